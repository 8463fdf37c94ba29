#include "core/page/tiff.h"

#include "core/page/compress.h"

enum { STRIP_ROWS = 64, MOST_STRIPS = INK_MAX_PICTURE_SIZE / STRIP_ROWS };
enum { TEXT_TYPE = 2, SHORT_TYPE = 3, LONG_TYPE = 4, RATIO_TYPE = 5 };
enum { DEFLATE = 8, PACKBITS = 32773, WHITE_IS_ZERO = 0, SEPARATED = 5, INCHES = 2 };

typedef struct Tiff {
    Page *page;
    int ink;
    Bytes file, strip, directory;
    uint32_t starts[MOST_STRIPS], sizes[MOST_STRIPS];
    uint32_t strip_count;
} Tiff;

static void add_cmyk_row(Tiff *tiff, int y)
{
    const Page *page = tiff->page;
    uint8_t *row = bytes_extend(&tiff->strip, (size_t)page->width * 4);
    for (int x = 0; row && x < page->width; x++)
        for (int ink = 0; ink < 4; ink++)
            *row++ = page_pixel(page, PASS_PLATES, x, y)[ink] >= 0.5f ? 255 : 0;
}

static void add_one_bit_row(Tiff *tiff, int y)
{
    const Page *page = tiff->page;
    uint8_t row[INK_MAX_PICTURE_SIZE / 8] = {0};
    for (int x = 0; x < page->width; x++)
        if (page_pixel(page, PASS_PLATES, x, y)[tiff->ink] >= 0.5f)
            row[x / 8] |= 128 >> x % 8;
    add_packbits(&tiff->strip, row, ((size_t)page->width + 7) / 8, 1);
}

static void end_strip(Tiff *tiff)
{
    Bytes *file = &tiff->file;
    const size_t start = file->count;
    if (tiff->ink == ALL_INKS)
        add_deflated(file, tiff->strip.items, tiff->strip.count);
    else
        bytes_add(file, tiff->strip.items, tiff->strip.count);
    tiff->starts[tiff->strip_count] = (uint32_t)start;
    tiff->sizes[tiff->strip_count++] = (uint32_t)(file->count - start);
    tiff->strip.count = 0;
    file->failed |= tiff->strip.failed;
}

/* Returns where the field's value goes: in the directory if it fits, and else in the file. */
static Bytes *start_field(Tiff *tiff, uint32_t tag, uint32_t type, uint32_t count, size_t size)
{
    bytes_add_number(&tiff->directory, tag, 2);
    bytes_add_number(&tiff->directory, type, 2);
    bytes_add_number(&tiff->directory, count, 4);
    if (size <= 4)
        return &tiff->directory;
    bytes_extend(&tiff->file, tiff->file.count % 2);
    bytes_add_number(&tiff->directory, (uint32_t)tiff->file.count, 4);
    return &tiff->file;
}

static void add_field(Tiff *tiff, uint32_t tag, uint32_t type, const uint32_t *values,
                      uint32_t count)
{
    const int size = type == SHORT_TYPE ? 2 : 4;
    Bytes *out =
        start_field(tiff, tag, type, type == RATIO_TYPE ? count / 2 : count, (size_t)size * count);
    for (uint32_t i = 0; i < count; i++)
        bytes_add_number(out, values[i], size);
    bytes_extend(&tiff->directory, -tiff->directory.count % 4);
}

static void add_number(Tiff *tiff, uint32_t tag, uint32_t type, uint32_t value)
{
    add_field(tiff, tag, type, &value, 1);
}

/* Of four letters or more. */
static void add_text(Tiff *tiff, uint32_t tag, const char *text)
{
    const size_t size = strlen(text) + 1;
    bytes_add(start_field(tiff, tag, TEXT_TYPE, (uint32_t)size, size), text, size);
}

static void add_directory(Tiff *tiff)
{
    static const char *const names[] = {"Cyan", "Magenta", "Yellow", "Black"};
    const Page *page = tiff->page;
    const bool is_cmyk = tiff->ink == ALL_INKS;
    const uint32_t inks = is_cmyk ? 4 : 1, bits = is_cmyk ? 8 : 1;
    const uint32_t dpi[] = {(uint32_t)lround(page->params.print_dpi * 1000.0), 1000};
    add_number(tiff, 256, LONG_TYPE, (uint32_t)page->width);
    add_number(tiff, 257, LONG_TYPE, (uint32_t)page->height);
    add_field(tiff, 258, SHORT_TYPE, (uint32_t[]){bits, bits, bits, bits}, inks);
    add_number(tiff, 259, SHORT_TYPE, is_cmyk ? DEFLATE : PACKBITS);
    add_number(tiff, 262, SHORT_TYPE, is_cmyk ? SEPARATED : WHITE_IS_ZERO);
    add_field(tiff, 273, LONG_TYPE, tiff->starts, tiff->strip_count);
    add_number(tiff, 277, SHORT_TYPE, inks);
    add_number(tiff, 278, LONG_TYPE, STRIP_ROWS);
    add_field(tiff, 279, LONG_TYPE, tiff->sizes, tiff->strip_count);
    add_field(tiff, 282, RATIO_TYPE, dpi, 2);
    add_field(tiff, 283, RATIO_TYPE, dpi, 2);
    add_number(tiff, 284, SHORT_TYPE, 1); /* a pixel's inks lie together */
    if (!is_cmyk)
        add_text(tiff, 285, names[tiff->ink]); /* the page's name */
    add_number(tiff, 296, SHORT_TYPE, INCHES);
    add_text(tiff, 305, "Inkray"); /* the software */

    Bytes *file = &tiff->file;
    bytes_extend(file, file->count % 2);
    bytes_set_number(file, 4, (uint32_t)file->count, 4);
    bytes_add_number(file, (uint32_t)tiff->directory.count / 12, 2);
    bytes_add(file, tiff->directory.items, tiff->directory.count);
    bytes_extend(file, 4); /* no other directory follows */
    file->failed |= tiff->directory.failed;
}

static InkStatus pack_and_send(Tiff *tiff, InkError *error)
{
    Page *page = tiff->page;
    bytes_add(&tiff->file, (uint8_t[8]){'M', 'M', 0, 42}, 8);
    for (int y = 0; y < page->height; y++) {
        TRY(page_reach_row(page, y, error));
        (tiff->ink == ALL_INKS ? add_cmyk_row : add_one_bit_row)(tiff, y);
        if ((y + 1) % STRIP_ROWS == 0 || y + 1 == page->height)
            end_strip(tiff);
    }
    add_directory(tiff);
    if (tiff->file.count > UINT32_MAX)
        return FAIL(error, INK_ERROR_LIMIT, "The plates are past a TIFF's limit of 4 GB.");
    return page_send(page, &tiff->file, error);
}

InkStatus write_plates(Page *page, int ink, InkError *error)
{
    Tiff tiff = {page, ink, {page->memory}, {page->memory}, {page->memory}};
    const InkStatus status = pack_and_send(&tiff, error);
    bytes_free(&tiff.file);
    bytes_free(&tiff.strip);
    bytes_free(&tiff.directory);
    return status;
}
