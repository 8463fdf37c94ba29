/* inkray merge: what becomes of the pieces' passes, and of the pieces. */
#include "base/report.h"
#include "commands/command.h"
#include "image/mosaic.h"
#include "render/pages.h"

#include <errno.h>
#include <limits.h>
#include <math.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static const Flag flags[] = {
    {NULL, NULL, "Flags"},
    {"--output", "FILE", ".exr, .png, .jpg or .tif; .psd, from pieces with --passes psd"},
    {"--plates", NULL, "as for render, from pieces with --passes plates"},
    {"--stack", NULL, "the pieces are cropped strips, given from the top down"},
    {"--remove-pieces", NULL, "once the picture is read back, and has all their passes"},
    {"--bits", "N", "as for render; an EXR keeps the pieces' own"},
    {"--compression", "NAME", "as for render"},
};

/* How many of R, G, B and A follow each other from that channel on, under the prefix. */
static uint32_t color_channels(const Layout *layout, uint32_t first, size_t prefix)
{
    uint32_t count = 0;
    for (; count < 4 && first + count < layout->channel_count; count++) {
        const char *name = layout->channels[first + count].name;
        if (strncmp(name, layout->channels[first].name, prefix) != 0 ||
            strcmp(name + prefix, (char[]){"RGBA"[count], '\0'}) != 0)
            break;
    }
    return count;
}

/* Blender's names are "Composite.Combined.R", and one such as "ViewLayer.Combined.R" to a layer. */
static int color_rank(const char *name)
{
    if (strcmp(name, "R") == 0)
        return 3;
    const char *ending = strstr(name, ".Combined.R");
    if (!ending || strlen(ending) != strlen(".Combined.R"))
        return 0;
    return strcmp(name, "Composite.Combined.R") == 0 ? 2 : 1;
}

static bool find_color(Mosaic *mosaic, Picture *picture)
{
    int best = 0;
    for (uint32_t part = 0; part < mosaic->first.part_count; part++) {
        const Layout *layout = &mosaic->first.parts[part];
        for (uint32_t c = 0; c < layout->channel_count; c++) {
            const char *name = layout->channels[c].name;
            int rank = color_rank(name);
            uint32_t count = rank > best ? color_channels(layout, c, strlen(name) - 1) : 0;
            if (count < 3)
                continue;
            best = rank;
            *picture = mosaic_part(mosaic, part);
            picture->first_shown = c;
            picture->shown_count = count;
        }
    }
    return best > 0;
}

static bool save_color(Mosaic *mosaic, const char *path, const Encoding *encoding, bool *complete)
{
    Picture picture;
    if (!find_color(mosaic, &picture))
        return fail("Cannot write '%s': the pieces have no R, G and B, so it must be an EXR", path);
    *complete =
        mosaic->first.part_count == 1 && picture.shown_count == picture.layout.channel_count;
    if (!*complete)
        warn("Only the colour goes into '%s'; an EXR would keep the other passes", path);
    return save_picture(path, &picture, encoding);
}

static bool save_all(Mosaic *mosaic, const char *path, const Encoding *encoding)
{
    Picture *parts = ALLOCATE(&mosaic->arena, Picture, mosaic->first.part_count);
    for (uint32_t part = 0; part < mosaic->first.part_count; part++) {
        parts[part] = mosaic_part(mosaic, part);
        const char *name;
        const json_t *value;
        json_object_foreach (parts[part].layout.metadata, name, value)
            if (strncmp(name, "cryptomatte/", 12) == 0 && !check_keeps_ids(encoding))
                return false;
    }
    return save_parts(path, parts, mosaic->first.part_count, encoding);
}

static bool same_values(const float *a, const float *b, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (a[i] != b[i] && !(isnan(a[i]) && isnan(b[i])))
            return false;
    return true;
}

/* Reads the part to its end. An EXR's must have the pieces' channels, and if `exact` their values.
 */
static bool check_part(Mosaic *mosaic, Decoder *saved, uint32_t part, bool exact)
{
    const Picture picture = mosaic_part(mosaic, part);
    const Layout *layout = &saved->parts[part];
    const Window window = layout->data;
    if (window.width != mosaic->whole.width || window.height != mosaic->whole.height ||
        (saved->is_exr && layout->channel_count != picture.layout.channel_count))
        return fail("its size or channels are not those of the pieces");
    const size_t row = (size_t)window.width * layout->channel_count;
    Arena arena = {0};
    float *band = CLAIM(&arena, float, row *BAND_ROWS);
    for (int y = 0; y < window.height && !failed(); y += BAND_ROWS) {
        int rows = window.height - y < BAND_ROWS ? window.height - y : BAND_ROWS;
        bool read = decoder_read(saved, part, window.y + y, rows, layout->channel_count,
                                 SAMPLE_FLOAT, band);
        const float *wanted = read && exact ? picture.rows(picture.user, y, rows) : NULL;
        if (wanted && !same_values(band, wanted, row * (size_t)rows))
            record_failure(EXIT_FAILED, "its pixels are not those of the pieces");
    }
    arena_release(&arena);
    return !failed();
}

static bool is_lossless_exr(const Encoding *encoding)
{
    return encoding->format == FORMAT_EXR && strncmp(encoding->compression, "b44", 3) != 0 &&
           strncmp(encoding->compression, "dwa", 3) != 0 &&
           strcmp(encoding->compression, "pxr24") != 0;
}

static bool check_saved(Mosaic *mosaic, const char *path, const Encoding *encoding)
{
    Decoder saved;
    bool ok = decoder_open(&saved, path, (Bytes){0}) &&
              (saved.part_count == mosaic->first.part_count || fail("it lacks some of the parts"));
    for (uint32_t part = 0; ok && part < saved.part_count; part++)
        ok = check_part(mosaic, &saved, part, is_lossless_exr(encoding));
    decoder_close(&saved);
    return ok || fail_within("The pieces are kept, as '%s' does not read back", path);
}

static bool is_same_file(const char *a, const char *b)
{
    struct stat first, second;
    return stat(a, &first) == 0 && stat(b, &second) == 0 && first.st_dev == second.st_dev &&
           first.st_ino == second.st_ino;
}

static bool remove_pieces(const Arguments *arguments)
{
    for (int i = 0; i < arguments->operand_count; i++)
        if (unlink(arguments->operands[i]) != 0 && errno != ENOENT)
            return fail("Cannot remove '%s': %s", arguments->operands[i], strerror(errno));
    return true;
}

static bool save(Mosaic *mosaic, const char *path, const Encoding *encoding, bool *complete)
{
    if (encoding->format == FORMAT_EXR)
        return save_all(mosaic, path, encoding);
    if (!is_page(encoding))
        return save_color(mosaic, path, encoding, complete);
    const Picture picture = mosaic_part(mosaic, 0);
    *complete = false;
    return save_page_of_picture(&picture, path, encoding);
}

static bool run(Arguments *arguments)
{
    const char *output = flag_value(arguments, "--output");
    const bool removes = flag_value(arguments, "--remove-pieces") != NULL;
    if (!output)
        return fail_usage("Name the picture to write with '-o FILE'");
    for (int i = 0; i < arguments->operand_count && removes; i++)
        if (is_same_file(output, arguments->operands[i]))
            return fail_usage("With --remove-pieces, the picture cannot replace the piece '%s'",
                              arguments->operands[i]);
    Encoding encoding;
    const char *bits = flag_value(arguments, "--bits");
    const char *compression = flag_value(arguments, "--compression");
    if (!choose_encoding(output, bits, compression, &encoding) ||
        !check_page_flags(&encoding, flag_value(arguments, "--plates") != NULL,
                          bits || compression))
        return false;
    Mosaic mosaic;
    bool complete = true;
    bool ok = mosaic_open(&mosaic, arguments->operands, arguments->operand_count,
                          flag_value(arguments, "--stack") != NULL) &&
              check_fits(&encoding, mosaic.whole.width, mosaic.whole.height) &&
              save(&mosaic, output, &encoding, &complete);
    if (ok && removes && !complete)
        warn("The pieces are kept, as they hold passes that '%s' does not", output);
    else if (ok && removes)
        ok = check_saved(&mosaic, output, &encoding) && remove_pieces(arguments);
    mosaic_close(&mosaic);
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
