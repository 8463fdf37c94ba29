#include "image/png_writer.h"

#include <math.h>
#include <png.h>
#include <string.h>

typedef struct Destination {
    OutputFile *file;
    int64_t offset;
} Destination;

static void put_bytes(png_structp png, png_bytep bytes, size_t count)
{
    Destination *destination = png_get_io_ptr(png);
    if (!output_write(destination->file, bytes, count, destination->offset))
        png_error(png, "the file cannot be written");
    destination->offset += (int64_t)count;
}

static void flush_nothing(png_structp png)
{
    (void)png;
}

static void give_up(png_structp png, const char *reason)
{
    record_failure(EXIT_FAILED, "%s", reason);
    png_longjmp(png, 1);
}

static void write_header(png_structp png, png_infop info, const EncoderDesc *desc)
{
    static const int color_types[] = {PNG_COLOR_TYPE_GRAY, PNG_COLOR_TYPE_GRAY_ALPHA,
                                      PNG_COLOR_TYPE_RGB, PNG_COLOR_TYPE_RGB_ALPHA};
    const Layout *layout = desc->layout;
    int bits = desc->type == SAMPLE_UINT8 ? 8 : 16;
    png_set_IHDR(png, info, (uint32_t)layout->data.width, (uint32_t)layout->data.height,
                 desc->one_bit ? 1 : bits, color_types[layout->channel_count - 1],
                 PNG_INTERLACE_NONE, PNG_COMPRESSION_TYPE_DEFAULT, PNG_FILTER_TYPE_DEFAULT);
    if (json_object_get(layout->metadata, "oiio:ColorSpace"))
        png_set_sRGB_gAMA_and_cHRM(png, info, PNG_sRGB_INTENT_PERCEPTUAL);
    uint32_t per_metre = (uint32_t)lround(desc->dpi / 0.0254);
    if (per_metre)
        png_set_pHYs(png, info, per_metre, per_metre, PNG_RESOLUTION_METER);
    const char *software = json_string_value(json_object_get(layout->metadata, "Software"));
    png_text text = {PNG_TEXT_COMPRESSION_NONE, "Software", (char *)software};
    png_set_text(png, info, &text, software ? 1 : 0);
    png_write_info(png, info);
    png_set_packing(png);
#if __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__
    png_set_swap(png);
#endif
}

static bool write_rows(png_structp png, const EncoderDesc *desc, int band_rows, SampleRows source,
                       void *user)
{
    Window data = desc->layout->data;
    size_t row_bytes =
        (size_t)data.width * desc->layout->channel_count * (desc->type == SAMPLE_UINT8 ? 1 : 2);
    for (int y = 0; y < data.height; y += band_rows) {
        int rows = data.height - y < band_rows ? data.height - y : band_rows;
        const uint8_t *band = source(user, y, rows);
        if (!band)
            return false;
        for (int row = 0; row < rows; row++)
            png_write_row(png, band + row * row_bytes);
    }
    return true;
}

bool write_png(OutputFile *file, const EncoderDesc *desc, int level, int band_rows,
               SampleRows source, void *user)
{
    Destination destination = {file, 0};
    png_structp png = png_create_write_struct(PNG_LIBPNG_VER_STRING, NULL, give_up, NULL);
    png_infop info = png_create_info_struct(png);
    if (!info) {
        record_failure(EXIT_FAILED, "there is not enough memory");
    } else if (setjmp(png_jmpbuf(png)) == 0) {
        png_set_write_fn(png, &destination, put_bytes, flush_nothing);
        png_set_compression_level(png, level);
        /* Flat colour gains nothing from trying every filter on every row. */
        png_set_filter(png, PNG_FILTER_TYPE_BASE, desc->one_bit ? PNG_FILTER_NONE : PNG_FILTER_UP);
        write_header(png, info, desc);
        if (write_rows(png, desc, band_rows, source, user))
            png_write_end(png, NULL);
    }
    png_destroy_write_struct(&png, &info);
    return !failed();
}
