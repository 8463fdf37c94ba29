/* PNG, through libpng: OpenImageIO cannot write one bit to a pixel. */
#ifndef CLI_PNG_WRITER_H
#define CLI_PNG_WRITER_H

#include "image/codec.h"

/* Gives rows of samples from the top, as `desc` describes them, or fails with NULL. */
typedef const void *(*SampleRows)(void *user, int first, int rows);

bool write_png(OutputFile *file, const EncoderDesc *desc, int level, int band_rows,
               SampleRows source, void *user);

#endif
