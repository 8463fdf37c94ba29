/* inkray merge: joins regions a band at a time, so that the whole picture is never in memory. */
#include "base/files.h"
#include "base/report.h"
#include "commands/command.h"
#include "image/picture.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

static const Flag flags[] = {
    {NULL, NULL, "Flags"},
    {"--output", "FILE", ".exr, .png, .jpg or .tif"},
    {"--stack", NULL, "the pieces are cropped strips, given from the top down"},
    {"--bits", "N", "as for render; an EXR keeps the pieces' own"},
    {"--compression", "NAME", "as for render"},
};

typedef struct Piece {
    const char *path;
    Window place;  /* in the whole picture */
    int first_row; /* in its file */
    Decoder decoder;
} Piece;

typedef struct Merge {
    Piece *pieces;
    int count;
    Decoder first; /* stays open for its channels and metadata */
    Window whole;
    float *band, *piece_band;
} Merge;

static bool open_piece(const char *path, Decoder *decoder)
{
    return (check_readable(path) && decoder_open(decoder, path, (Bytes){0}) &&
            (decoder->is_exr || fail("the pieces of a picture must be EXR files"))) ||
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
    static const char *const marks[] = {"inkray/scene", "inkray/frame",     "inkray/clip",
                                        "inkray/view",  SETTINGS_ATTRIBUTE, "inkray/rules"};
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

static bool place_piece(Merge *merge, Piece *piece, bool stacked)
{
    const Layout *layout = &piece->decoder.layout;
    const char *difference = mismatch(&merge->first.layout, layout, stacked);
    if (difference)
        return fail("'%s' and '%s' are not of one picture: they differ in their %s",
                    merge->pieces[0].path, piece->path, difference);
    piece->first_row = layout->data.y;
    piece->place = layout->data;
    if (!stacked)
        merge->whole = layout->display;
    if (stacked && layout->data.height <= INK_MAX_PICTURE_SIZE) {
        piece->place = (Window){0, merge->whole.height, layout->data.width, layout->data.height};
        merge->whole = (Window){0, 0, layout->data.width, piece->place.y + piece->place.height};
    }
    if (merge->whole.width > INK_MAX_PICTURE_SIZE || merge->whole.height > INK_MAX_PICTURE_SIZE)
        return fail("With '%s' the picture is past the limit of %d pixels a side", piece->path,
                    INK_MAX_PICTURE_SIZE);
    if (!stacked && merge->count > 1 && is_inside(merge->whole, piece->place))
        return fail("'%s' is a whole picture, not a region; cropped strips need --stack",
                    piece->path);
    return is_inside(piece->place, merge->whole) ||
           fail("'%s' reaches outside the picture", piece->path);
}

static int by_left_edge(const void *a, const void *b)
{
    const Window *first = &((const Piece *)a)->place, *second = &((const Piece *)b)->place;
    return first->x != second->x ? first->x - second->x : first->y - second->y;
}

static bool check_covered(Merge *merge)
{
    qsort(merge->pieces, (size_t)merge->count, sizeof *merge->pieces, by_left_edge);
    Window whole = merge->whole;
    for (int y = whole.y; y < whole.y + whole.height; y++) {
        int reached = whole.x;
        for (int i = 0; i < merge->count; i++) {
            Window place = merge->pieces[i].place;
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
static bool copy_rows(Merge *merge, Piece *piece, int top, int bottom)
{
    Window place = piece->place;
    int from = top > place.y ? top : place.y, end = place.y + place.height;
    int to = bottom < end ? bottom : end;
    if (from >= to)
        return true;
    if (from == place.y && !open_piece(piece->path, &piece->decoder))
        return false;
    size_t channels = merge->first.layout.channel_count, row = (size_t)place.width * channels;
    if (!decoder_read(&piece->decoder, piece->first_row + from - place.y, to - from,
                      (uint32_t)channels, SAMPLE_FLOAT, merge->piece_band))
        return fail_within("the piece '%s'", piece->path);
    for (int y = from; y < to; y++) {
        size_t pixel = (size_t)(y - top) * (size_t)merge->whole.width + place.x - merge->whole.x;
        memcpy(merge->band + pixel * channels, merge->piece_band + (size_t)(y - from) * row,
               row * sizeof(float));
    }
    if (to == end)
        decoder_close(&piece->decoder);
    return true;
}

static float *merged_rows(void *user, int first, int count)
{
    Merge *merge = user;
    int top = merge->whole.y + first;
    for (int i = 0; i < merge->count; i++)
        if (!copy_rows(merge, &merge->pieces[i], top, top + count))
            return NULL;
    return merge->band;
}

static bool save(Merge *merge, Arena *arena, const char *path, const Encoding *encoding)
{
    Picture picture = {.layout = merge->first.layout, .rows = merged_rows, .user = merge};
    const Layout *layout = &picture.layout;
    picture.layout.data = picture.layout.display = merge->whole;
    while (picture.shown_count < 4 && picture.shown_count < layout->channel_count &&
           strcmp(layout->channels[picture.shown_count].name,
                  (char[]){"RGBA"[picture.shown_count], '\0'}) == 0)
        picture.shown_count++;
    if (encoding->format != FORMAT_EXR && picture.shown_count < 3)
        return fail("Cannot write '%s': the pieces have no R, G and B, so it must be an EXR", path);
    if (encoding->format != FORMAT_EXR && picture.shown_count < layout->channel_count)
        warn("Only the colour goes into '%s'; an EXR would keep the other passes", path);
    const char *name;
    const json_t *value;
    json_object_foreach (layout->metadata, name, value)
        if (strncmp(name, "cryptomatte/", 12) == 0 && !check_keeps_ids(encoding))
            return false;
    size_t floats = (size_t)merge->whole.width * BAND_ROWS * layout->channel_count;
    merge->band = CLAIM(arena, float, floats);
    merge->piece_band = CLAIM(arena, float, floats);
    return !failed() && save_picture(path, &picture, encoding);
}

static bool run(Arguments *arguments)
{
    const char *output = flag_value(arguments, "--output");
    Encoding encoding;
    if (!output)
        return fail_usage("Name the picture to write with '-o FILE'");
    if (!choose_encoding(output, flag_value(arguments, "--bits"),
                         flag_value(arguments, "--compression"), &encoding))
        return false;
    Merge merge = {.count = arguments->operand_count};
    merge.pieces = ALLOCATE(&arguments->arena, Piece, (size_t)merge.count);
    bool ok = open_piece(arguments->operands[0], &merge.first);
    for (int i = 0; i < merge.count && ok; i++) {
        Piece *piece = &merge.pieces[i];
        piece->path = arguments->operands[i];
        ok = open_piece(piece->path, &piece->decoder) &&
             place_piece(&merge, piece, flag_value(arguments, "--stack") != NULL);
        decoder_close(&piece->decoder);
    }
    ok = ok && check_covered(&merge) && save(&merge, &arguments->arena, output, &encoding);
    for (int i = 0; i < merge.count; i++)
        decoder_close(&merge.pieces[i].decoder);
    decoder_close(&merge.first);
    return ok;
}

const Command merge_command = {
    .name = "merge",
    .usage = "PIECE.exr ... -o FILE [FLAGS]",
    .summary = "Join the regions of one picture, bit for bit.",
    .examples = "  inkray render city.glb -o top.exr --size 8000x6000 --region 0,0,8000,3000\n"
                "  inkray render city.glb -o bottom.exr --size 8000x6000 --strip 2/2\n"
                "  inkray merge top.exr bottom.exr -o city.exr\n",
    .flags = flags,
    .flag_count = COUNT_OF(flags),
    .least_operands = 1,
    .most_operands = INT_MAX,
    .run = run};
