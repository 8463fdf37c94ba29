/* The thin layer over OpenImageIO. Its functions fail with only the reason. */
#ifndef CLI_CODEC_H
#define CLI_CODEC_H

#include "base/output_file.h"
#include "base/text.h"

#include <jansson.h>

typedef struct Window {
    int x, y, width, height;
} Window;

typedef struct Channel {
    const char *name;
    bool full_float; /* rather than half, in an EXR */
} Channel;

/* The metadata that names one part of an EXR. */
#define PART_NAME_ATTRIBUTE "name"

typedef struct Layout {
    Window data, display;
    uint32_t channel_count;
    Channel *channels;
    json_t *metadata; /* text by name */
} Layout;

typedef enum SampleType { SAMPLE_UINT8, SAMPLE_UINT16, SAMPLE_FLOAT } SampleType;

void codec_set_threads(uint32_t threads);

/* ---- Reading. Values come as they are stored: alpha is neither applied nor removed ---- */

typedef struct Decoder {
    Layout *parts; /* only an EXR has more than one */
    uint32_t part_count;
    SampleType type; /* the least that holds the first part's values */
    bool is_exr, is_webp, has_integer_channel;
    bool premultiplied; /* the colours that are read, if there is alpha */
    Arena arena;
    struct DecoderState *state;
} Decoder;

/* Opens the file at `name`, or `embedded` if that has data. Close it even after a failure. */
bool decoder_open(Decoder *decoder, const char *name, Bytes embedded);
/* Reads the first channels of rows of a part's data window, packed. */
bool decoder_read(Decoder *decoder, uint32_t part, int y, int rows, uint32_t channels,
                  SampleType type, void *out);
void decoder_close(Decoder *decoder);

/* ---- Writing ---- */

typedef struct EncoderDesc {
    const char *format, *compression; /* in OpenImageIO's words */
    const Layout *layout;
    SampleType type; /* of the rows; floats come as halves unless their channel is full */
    bool one_bit;
    float dpi;              /* 0: none */
    uint32_t further_parts; /* of an EXR: their layouts follow the first, and so do their rows */
} EncoderDesc;

typedef struct Encoder Encoder;

Encoder *encoder_open(OutputFile *file, const EncoderDesc *desc);
bool encoder_write(Encoder *encoder, int rows, const void *samples);
bool encoder_close(Encoder *encoder);

/* ---- Comparing ---- */

typedef struct Difference {
    double max_error, mean_error, rmse, psnr;
    uint64_t pixels_over;
} Difference;

/* Both images are packed floats. `heat`, unless NULL, gets a linear RGB heat map. */
bool measure_difference(const float *a, const float *b, Window size, uint32_t channels,
                        float threshold, Difference *difference, float *heat);

#endif
