#include "core/page/png.h"

#include "core/page/compress.h"

enum { FILTER_SUB = 1, RGB_ALPHA = 6, LONGEST_CHUNK = 1 << 24 };

static uint32_t crc32_of(const uint8_t *data, size_t count)
{
    uint32_t crc = UINT32_MAX;
    for (size_t i = 0; i < count; i++) {
        crc ^= data[i];
        for (int bit = 0; bit < 8; bit++)
            crc = crc >> 1 ^ (0xedb88320u & -(crc & 1));
    }
    return ~crc;
}

static void add_chunk(Bytes *out, const char *type, const uint8_t *data, size_t count)
{
    bytes_add_number(out, (uint32_t)count, 4);
    const size_t start = out->count;
    bytes_add_text(out, type);
    bytes_add(out, data, count);
    if (!out->failed)
        bytes_add_number(out, crc32_of(out->items + start, out->count - start), 4);
}

static InkStatus add_rows(Bytes *rows, Page *page, Pass pass, InkError *error)
{
    for (int y = 0; y < page->height; y++) {
        TRY(page_reach_row(page, y, error));
        uint8_t *to = bytes_extend(rows, 1 + 4 * (size_t)page->width);
        if (!to)
            return FAIL_MEMORY(error);
        *to++ = FILTER_SUB;
        Rgba left = {0};
        for (int x = 0; x < page->width; x++) {
            const float *pixel = page_pixel(page, pass, x, y);
            const Rgba rgba = page_rgba(page, pixel, pixel[3]);
            for (int c = 0; c < 4; c++)
                *to++ = (uint8_t)(rgba.v[c] - left.v[c]);
            left = rgba;
        }
    }
    return INK_OK;
}

InkStatus add_png(Bytes *out, Page *page, Pass pass, InkError *error)
{
    Bytes rows = {page->memory}, data = {page->memory};
    const InkStatus status = add_rows(&rows, page, pass, error);
    bytes_add_text(out, "\x89PNG\r\n\x1a\n");
    bytes_add_number(&data, (uint32_t)page->width, 4);
    bytes_add_number(&data, (uint32_t)page->height, 4);
    bytes_add(&data, (uint8_t[5]){8, RGB_ALPHA}, 5);
    add_chunk(out, "IHDR", data.items, data.count);
    data.count = 0;
    if (status == INK_OK)
        add_deflated(&data, rows.items, rows.count);
    for (size_t at = 0; at < data.count; at += LONGEST_CHUNK)
        add_chunk(out, "IDAT", data.items + at,
                  data.count - at < LONGEST_CHUNK ? data.count - at : LONGEST_CHUNK);
    add_chunk(out, "IEND", (const uint8_t *)"", 0);
    out->failed |= data.failed;
    bytes_free(&rows);
    bytes_free(&data);
    return status;
}
