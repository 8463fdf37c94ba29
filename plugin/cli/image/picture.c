#include "image/picture.h"

#include "base/files.h"
#include "image/png_writer.h"

#include <Imath/half.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { DEFAULT_PNG_LEVEL = 3 };

/* What the picture's own settings say about its file. */
typedef struct PrintSettings {
    float dpi;
    bool one_bit, transparent;
} PrintSettings;

typedef struct Saving {
    const Picture *picture;
    Display display;
    void *samples; /* a band of values as the file stores them */
} Saving;

static PrintSettings print_settings_of(const Layout *layout)
{
    const char *text = json_string_value(json_object_get(layout->metadata, SETTINGS_ATTRIBUTE));
    json_t *settings = text ? json_loads(text, 0, NULL) : NULL;
    const char *dpi = "0", *one_bit = "false", *transparent = "true";
    json_unpack(settings, "{s?s s?s s?s}", "print.dpi", &dpi, "print.one_bit", &one_bit,
                "film.transparent", &transparent);
    PrintSettings print = {strtof(dpi, NULL), strcmp(one_bit, "true") == 0,
                           strcmp(transparent, "true") == 0};
    json_decref(settings);
    return print;
}

static const float *linear_rows(const Picture *picture, int first, int rows)
{
    if (picture->rows)
        return picture->rows(picture->user, first, rows);
    return (float *)picture->user +
           (size_t)first * (size_t)picture->layout.data.width * picture->layout.channel_count;
}

/* OpenImageIO would convert them too, but takes longer over that than over compressing them. */
static const void *exr_rows(void *user, int first, int rows)
{
    const Saving *saving = user;
    const Layout layout = saving->picture->layout;
    const float *in = linear_rows(saving->picture, first, rows);
    if (!in)
        return NULL;
    uint8_t *out = saving->samples;
    for (size_t i = 0; i < (size_t)rows * (size_t)layout.data.width; i++) {
        for (uint32_t c = 0; c < layout.channel_count; c++, in++) {
            if (layout.channels[c].full_float) {
                out = mempcpy(out, in, sizeof *in);
                continue;
            }
            /* A value too bright for a half would be stored as infinity. */
            uint16_t half = imath_float_to_half(*in > HALF_MAX && isfinite(*in) ? HALF_MAX : *in);
            out = mempcpy(out, &half, sizeof half);
        }
    }
    return saving->samples;
}

static const void *display_rows(void *user, int first, int rows)
{
    const Saving *saving = user;
    const Picture *picture = saving->picture;
    const float *pixels = linear_rows(picture, first, rows);
    if (!pixels)
        return NULL;
    display_pixels(&saving->display, pixels + picture->first_shown,
                   (size_t)rows * (size_t)picture->layout.data.width, saving->samples);
    return saving->samples;
}

/* There is a saving for each part. */
static bool encode(OutputFile *file, const EncoderDesc *desc, SampleRows source, Saving *saving)
{
    Encoder *encoder = encoder_open(file, desc);
    if (!encoder)
        return false;
    bool ok = true;
    for (uint32_t part = 0; part <= desc->further_parts; part++) {
        int height = desc->layout[part].data.height;
        for (int y = 0; y < height && ok && !file->error; y += BAND_ROWS) {
            int rows = height - y < BAND_ROWS ? height - y : BAND_ROWS;
            const void *samples = source(&saving[part], y, rows);
            ok = samples && encoder_write(encoder, rows, samples);
        }
    }
    return encoder_close(encoder) && ok;
}

static Display display_for(const Picture *picture, const Encoding *encoding, PrintSettings print)
{
    bool color = picture->content == CONTENT_COLOR;
    bool one_bit = encoding->bits ? encoding->bits == 1
                                  : print.one_bit && picture->first_shown == 0 &&
                                        !print.transparent && encoding->format != FORMAT_JPEG;
    /* Printers expect no alpha in a TIFF unless it was asked for. */
    bool has_alpha =
        encoding->format == FORMAT_PNG ||
        (encoding->format == FORMAT_TIFF && (print.transparent || picture->first_shown));
    uint32_t channels = color && !has_alpha ? 3 : picture->shown_count;
    return (Display){.content = picture->content,
                     .stride = picture->layout.channel_count,
                     .in_channels = picture->shown_count,
                     .out_channels = one_bit ? 1 : channels,
                     .type = encoding->bits == 16 ? SAMPLE_UINT16 : SAMPLE_UINT8,
                     .one_bit = one_bit};
}

static bool encode_for_display(OutputFile *file, const Picture *picture, const Encoding *encoding)
{
    PrintSettings print = print_settings_of(&picture->layout);
    Saving saving = {picture, display_for(picture, encoding, print), NULL};
    Layout layout = {.data = picture->layout.data, .channel_count = saving.display.out_channels};
    saving.samples =
        CLAIM(&file->arena, uint16_t, (size_t)layout.data.width * BAND_ROWS * layout.channel_count);
    if (!saving.samples)
        return false;
    layout.metadata = json_pack("{ss+}", "Software", "Inkray ", inkVersion());
    if (picture->content == CONTENT_COLOR && !saving.display.one_bit)
        json_object_set_new(layout.metadata, "oiio:ColorSpace", json_string("sRGB"));
    EncoderDesc desc = {format_name(encoding->format), encoding->compression,  &layout,
                        saving.display.type,           saving.display.one_bit, print.dpi};
    bool ok = encoding->format == FORMAT_PNG
                  ? write_png(file, &desc, compression_level(encoding, DEFAULT_PNG_LEVEL),
                              BAND_ROWS, display_rows, &saving)
                  : encode(file, &desc, display_rows, &saving);
    json_decref(layout.metadata);
    return ok;
}

static Picture as_stored(Arena *arena, Picture picture, const Encoding *encoding)
{
    const Channel *channels = picture.layout.channels;
    picture.layout.channels = ALLOCATE(arena, Channel, picture.layout.channel_count);
    for (uint32_t c = 0; c < picture.layout.channel_count; c++) {
        picture.layout.channels[c] = channels[c];
        picture.layout.channels[c].full_float |= encoding->bits == 32;
    }
    return picture;
}

static bool encode_exr(OutputFile *file, const Picture *parts, uint32_t count,
                       const Encoding *encoding)
{
    Picture *stored = ALLOCATE(&file->arena, Picture, count);
    Layout *layouts = ALLOCATE(&file->arena, Layout, count);
    Saving *savings = ALLOCATE(&file->arena, Saving, count);
    for (uint32_t i = 0; i < count; i++) {
        stored[i] = as_stored(&file->arena, parts[i], encoding);
        layouts[i] = stored[i].layout;
        size_t floats = (size_t)layouts[i].data.width * BAND_ROWS * layouts[i].channel_count;
        savings[i] = (Saving){.picture = &stored[i], .samples = CLAIM(&file->arena, float, floats)};
    }
    EncoderDesc desc = {.format = format_name(FORMAT_EXR),
                        .compression = encoding->compression,
                        .layout = layouts,
                        .type = SAMPLE_FLOAT,
                        .dpi = print_settings_of(layouts).dpi,
                        .further_parts = count - 1};
    return !failed() && encode(file, &desc, exr_rows, savings);
}

bool save_parts(const char *path, const Picture *parts, uint32_t count, const Encoding *encoding)
{
    OutputFile file;
    if (output_open(&file, path)) {
        bool ok = encoding->format == FORMAT_EXR ? encode_exr(&file, parts, count, encoding)
                                                 : encode_for_display(&file, parts, encoding);
        if (output_close(&file, ok))
            return true;
    }
    return fail_within("Cannot write '%s'", path);
}

bool save_picture(const char *path, const Picture *picture, const Encoding *encoding)
{
    return save_parts(path, picture, 1, encoding);
}

const char *path_of_pass(Arena *arena, const char *path, const char *pass)
{
    const char *extension = extension_of(path);
    return arena_print(arena, "%.*s%s.%s", (int)(strlen(path) - strlen(extension)), path, pass,
                       extension);
}
