#include "image/encoding.h"

#include "base/files.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

/* Lists are separated by ", ". The first compression is the default. */
static const struct {
    const char *name, *extensions, *bits, *compressions;
} formats[] = {
    [FORMAT_EXR] = {"openexr", "exr", "16, 32",
                    "zip, zips, piz, rle, none, pxr24, b44, b44a, dwaa, dwab"},
    [FORMAT_PNG] = {"png", "png", "1, 8, 16", "zip"},
    [FORMAT_JPEG] = {"jpeg", "jpg, jpeg", "8", "jpeg"},
    [FORMAT_TIFF] = {"tiff", "tif, tiff", "1, 8, 16", "lzw, zip, packbits, none"},
    [FORMAT_SVG] = {"an SVG", "svg"},
    [FORMAT_PSD] = {"a PSD", "psd"},
    [FORMAT_PLATES] = {"plates", ""},
};

static const struct {
    const char *name;
    long highest;
} levels[] = {{"zip", 9}, {"zips", 9}, {"dwaa", 1000}, {"dwab", 1000}, {"jpeg", 100}};

/* The list's own spelling of the word, or NULL. */
static const char *find_word(const char *list, const char *word, size_t length)
{
    for (; *list; list += strspn(list, ", ")) {
        size_t entry = strcspn(list, ",");
        if (entry == length && strncasecmp(list, word, length) == 0)
            return list;
        list += entry;
    }
    return NULL;
}

static bool append_level(Encoding *encoding, const char *text)
{
    for (size_t i = 0; i < COUNT_OF(levels); i++) {
        if (strcmp(levels[i].name, encoding->compression) != 0)
            continue;
        char *end;
        long level = strtol(text, &end, 10);
        if (*end || level < 1 || level > levels[i].highest)
            return fail("The level of %s compression must be from 1 to %ld, not '%s'",
                        levels[i].name, levels[i].highest, text);
        snprintf(encoding->compression, sizeof encoding->compression, "%s:%d", levels[i].name,
                 (int)level);
        return true;
    }
    return fail("The compression '%s' has no levels", encoding->compression);
}

bool choose_encoding(const char *path, const char *bits, const char *compression,
                     Encoding *encoding)
{
    const char *extension = extension_of(path);
    size_t format = 0;
    while (!find_word(formats[format].extensions, extension, strlen(extension)))
        if (++format == COUNT_OF(formats))
            return fail(
                "Cannot write '%s': its name must end in .exr, .png, .jpg, .tif, .svg or .psd",
                path);
    *encoding = (Encoding){.format = (FileFormat)format};
    if (!formats[format].bits)
        return true;

    if (bits && !find_word(formats[format].bits, bits, strlen(bits)))
        return fail("A .%s file cannot have --bits %s, only %s", extension, bits,
                    formats[format].bits);
    encoding->bits = bits ? (int)strtol(bits, NULL, 10) : 0;

    const char *choices = formats[format].compressions;
    const char *name =
        compression ? find_word(choices, compression, strcspn(compression, ":")) : choices;
    if (!name)
        return fail("A .%s file cannot have the compression '%s', only %s", extension, compression,
                    choices);
    snprintf(encoding->compression, sizeof encoding->compression, "%.*s", (int)strcspn(name, ","),
             name);
    const char *colon = compression ? strchr(compression, ':') : NULL;
    return colon ? append_level(encoding, colon + 1)
                 : format != FORMAT_JPEG || append_level(encoding, "95");
}

int compression_level(const Encoding *encoding, int fallback)
{
    const char *colon = strchr(encoding->compression, ':');
    return colon ? (int)strtol(colon + 1, NULL, 10) : fallback;
}

bool check_keeps_ids(const Encoding *encoding)
{
    const char *name = encoding->compression;
    return !find_word("pxr24, dwaa, dwab", name, strcspn(name, ":")) ||
           fail("The lossy compression '%s' would spoil Cryptomatte's IDs; use zip", name);
}

bool check_fits(const Encoding *encoding, int width, int height)
{
    enum { LONGEST_JPEG_SIDE = 65500 };
    return encoding->format != FORMAT_JPEG ||
           (width <= LONGEST_JPEG_SIDE && height <= LONGEST_JPEG_SIDE) ||
           fail("A JPEG has at most %d pixels a side, and the size is %dx%d; write a PNG or TIFF",
                LONGEST_JPEG_SIDE, width, height);
}

const char *format_name(FileFormat format)
{
    return formats[format].name;
}
