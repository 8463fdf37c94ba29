#include "image/mosaic.h"

#include "base/files.h"

#include <stdlib.h>
#include <string.h>

typedef struct Piece {
    const char *path;
    Window place;  /* in the whole picture */
    int first_row; /* in its file */
    Decoder decoder;
} Piece;

typedef struct PartRows {
    Mosaic *mosaic;
    uint32_t part;
} PartRows;

static bool check_piece(const Decoder *decoder)
{
    if (!decoder->is_exr)
        return fail("the pieces of a picture must be EXR files");
    if (decoder->has_integer_channel)
        return fail("it has a channel of integers, and only floats can be merged");
    for (uint32_t part = 1; part < decoder->part_count; part++)
        if (memcmp(&decoder->parts[part].data, &decoder->parts[0].data, sizeof(Window)) != 0)
            return fail("its parts have different data windows");
    return true;
}

static bool open_piece(const char *path, Decoder *decoder)
{
    return (check_readable(path) && decoder_open(decoder, path, (Bytes){0}) &&
            check_piece(decoder)) ||
           fail_within("Cannot read '%s'", path);
}

static bool same_channels(const Layout *a, const Layout *b)
{
    bool same = a->channel_count == b->channel_count;
    for (uint32_t c = 0; c < a->channel_count && same; c++)
        same = strcmp(a->channels[c].name, b->channels[c].name) == 0 &&
               a->channels[c].full_float == b->channels[c].full_float;
    return same;
}

/* What shows that the two are not of one picture, or NULL. */
static const char *mismatch(const Layout *a, const Layout *b, bool stacked)
{
    static const char *const marks[] = {"inkray/scene",     "inkray/frame",     "inkray/clip",
                                        "inkray/view",      SETTINGS_ATTRIBUTE, "inkray/rules",
                                        PART_NAME_ATTRIBUTE};
    if (stacked ? a->data.width != b->data.width
                : memcmp(&a->display, &b->display, sizeof a->display) != 0)
        return "size";
    if (!same_channels(a, b))
        return "channels";
    for (size_t i = 0; i < COUNT_OF(marks); i++) {
        const json_t *first = json_object_get(a->metadata, marks[i]);
        const json_t *second = json_object_get(b->metadata, marks[i]);
        if (first && second && !json_equal(first, second))
            return file_name_of(marks[i]);
    }
    return NULL;
}

static bool is_inside(Window part, Window whole)
{
    return part.x >= whole.x && part.y >= whole.y &&
           (int64_t)part.x + part.width <= (int64_t)whole.x + whole.width &&
           (int64_t)part.y + part.height <= (int64_t)whole.y + whole.height;
}

static bool place_piece(Mosaic *mosaic, Piece *piece, bool stacked)
{
    const Layout *layout = piece->decoder.parts;
    const char *difference = piece->decoder.part_count == mosaic->first.part_count ? NULL : "parts";
    for (uint32_t part = 0; part < mosaic->first.part_count && !difference; part++)
        difference = mismatch(&mosaic->first.parts[part], &layout[part], stacked);
    if (difference)
        return fail("'%s' and '%s' are not of one picture: they differ in their %s",
                    mosaic->pieces[0].path, piece->path, difference);
    piece->first_row = layout->data.y;
    piece->place = layout->data;
    if (!stacked)
        mosaic->whole = layout->display;
    if (stacked && layout->data.height <= INK_MAX_PICTURE_SIZE) {
        piece->place = (Window){0, mosaic->whole.height, layout->data.width, layout->data.height};
        mosaic->whole = (Window){0, 0, layout->data.width, piece->place.y + piece->place.height};
    }
    if (mosaic->whole.width > INK_MAX_PICTURE_SIZE || mosaic->whole.height > INK_MAX_PICTURE_SIZE)
        return fail("With '%s' the picture is past the limit of %d pixels a side", piece->path,
                    INK_MAX_PICTURE_SIZE);
    if (!stacked && mosaic->count > 1 && is_inside(mosaic->whole, piece->place))
        return fail("'%s' is a whole picture, not a region; cropped strips need --stack",
                    piece->path);
    return is_inside(piece->place, mosaic->whole) ||
           fail("'%s' reaches outside the picture", piece->path);
}

static int by_left_edge(const void *a, const void *b)
{
    const Window *first = &((const Piece *)a)->place, *second = &((const Piece *)b)->place;
    return first->x != second->x ? first->x - second->x : first->y - second->y;
}

static bool check_covered(Mosaic *mosaic)
{
    qsort(mosaic->pieces, (size_t)mosaic->count, sizeof *mosaic->pieces, by_left_edge);
    Window whole = mosaic->whole;
    for (int y = whole.y; y < whole.y + whole.height; y++) {
        int reached = whole.x;
        for (int i = 0; i < mosaic->count; i++) {
            Window place = mosaic->pieces[i].place;
            if (y >= place.y && y < place.y + place.height && place.x <= reached &&
                place.x + place.width > reached)
                reached = place.x + place.width;
        }
        if (reached < whole.x + whole.width)
            return fail("A region is missing: none covers the pixel at %d,%d", reached, y);
    }
    return true;
}

/* A piece is open only while the band passes over it, as there may be thousands. */
static bool copy_rows(Mosaic *mosaic, Piece *piece, uint32_t part, int top, int bottom)
{
    Window place = piece->place;
    int from = top > place.y ? top : place.y, end = place.y + place.height;
    int to = bottom < end ? bottom : end;
    if (from >= to)
        return true;
    if (from == place.y && !open_piece(piece->path, &piece->decoder))
        return false;
    size_t channels = mosaic->first.parts[part].channel_count, row = (size_t)place.width * channels;
    if (!decoder_read(&piece->decoder, part, piece->first_row + from - place.y, to - from,
                      (uint32_t)channels, SAMPLE_FLOAT, mosaic->piece_band))
        return fail_within("the piece '%s'", piece->path);
    for (int y = from; y < to; y++) {
        size_t pixel = (size_t)(y - top) * (size_t)mosaic->whole.width + place.x - mosaic->whole.x;
        memcpy(mosaic->band + pixel * channels, mosaic->piece_band + (size_t)(y - from) * row,
               row * sizeof(float));
    }
    if (to == end)
        decoder_close(&piece->decoder);
    return true;
}

static float *merged_rows(void *user, int first, int count)
{
    const PartRows *rows = user;
    Mosaic *mosaic = rows->mosaic;
    int top = mosaic->whole.y + first;
    for (int i = 0; i < mosaic->count; i++)
        if (!copy_rows(mosaic, &mosaic->pieces[i], rows->part, top, top + count))
            return NULL;
    return mosaic->band;
}

static bool allocate_bands(Mosaic *mosaic)
{
    uint32_t channels = 0;
    for (uint32_t part = 0; part < mosaic->first.part_count; part++)
        if (mosaic->first.parts[part].channel_count > channels)
            channels = mosaic->first.parts[part].channel_count;
    size_t floats = (size_t)mosaic->whole.width * BAND_ROWS * channels;
    mosaic->band = CLAIM(&mosaic->arena, float, floats);
    mosaic->piece_band = CLAIM(&mosaic->arena, float, floats);
    return !failed();
}

bool mosaic_open(Mosaic *mosaic, const char *const *paths, int count, bool stacked)
{
    *mosaic = (Mosaic){.count = count};
    mosaic->pieces = ALLOCATE(&mosaic->arena, Piece, (size_t)count);
    bool ok = open_piece(paths[0], &mosaic->first);
    for (int i = 0; i < count && ok; i++) {
        Piece *piece = &mosaic->pieces[i];
        piece->path = paths[i];
        ok = open_piece(piece->path, &piece->decoder) && place_piece(mosaic, piece, stacked);
        decoder_close(&piece->decoder);
    }
    return ok && check_covered(mosaic) && allocate_bands(mosaic);
}

Picture mosaic_part(Mosaic *mosaic, uint32_t part)
{
    PartRows *rows = ALLOCATE(&mosaic->arena, PartRows, 1);
    *rows = (PartRows){mosaic, part};
    Picture picture = {.layout = mosaic->first.parts[part], .rows = merged_rows, .user = rows};
    picture.layout.data = picture.layout.display = mosaic->whole;
    return picture;
}

void mosaic_close(Mosaic *mosaic)
{
    for (int i = 0; i < mosaic->count; i++)
        decoder_close(&mosaic->pieces[i].decoder);
    decoder_close(&mosaic->first);
    arena_release(&mosaic->arena);
}
