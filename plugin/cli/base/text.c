#include "base/text.h"

#include <ctype.h>
#include <iconv.h>
#include <stdlib.h>
#include <string.h>
#include <utf8proc.h>

bool starts_with(Bytes bytes, const char *prefix)
{
    return bytes.size >= strlen(prefix) && memcmp(bytes.data, prefix, strlen(prefix)) == 0;
}

/* Without a mark, the zeros of the first two letters tell: every format here starts in ASCII. */
static const char *wide_encoding(Bytes text)
{
    const uint8_t *b = text.data;
    if (text.size < 4)
        return NULL;
    if (starts_with(text, "\xff\xfe"))
        return b[2] || b[3] ? "UTF-16LE" : "UTF-32LE";
    if (b[0] && !b[1] && b[2] && !b[3])
        return "UTF-16LE";
    if (starts_with(text, "\xfe\xff") || (!b[0] && b[1] && !b[2] && b[3]))
        return "UTF-16BE";
    return NULL;
}

bool convert_to_utf8(Arena *arena, const char *encoding, Bytes *text)
{
    size_t in_left = text->size, capacity = text->size / 2 * 3, out_left = capacity;
    char *in = (char *)text->data, *start = CLAIM(arena, char, capacity + 1), *out = start;
    if (!start)
        return false;
    iconv_t converter = iconv_open("UTF-8", encoding);
    if ((intptr_t)converter == -1)
        return fail("this system cannot convert %s text", encoding);
    size_t result = iconv(converter, &in, &in_left, &out, &out_left);
    iconv_close(converter);
    if (result == (size_t)-1)
        return fail("its %s text is damaged or cut off at byte %zu", encoding,
                    text->size - in_left);
    *text = (Bytes){(uint8_t *)start, capacity - out_left};
    return true;
}

bool decode_text(Arena *arena, Bytes *text)
{
    const char *encoding = wide_encoding(*text);
    if (encoding && !convert_to_utf8(arena, encoding, text))
        return false;
    while (starts_with(*text, "\xef\xbb\xbf"))
        *text = (Bytes){text->data + 3, text->size - 3};
    return true;
}

static int base64_digit(char c)
{
    if (c >= 'A' && c <= 'Z')
        return c - 'A';
    if (c >= 'a' && c <= 'z')
        return c - 'a' + 26;
    if (c >= '0' && c <= '9')
        return c - '0' + 52;
    if (c == '+' || c == '-')
        return 62;
    return c == '/' || c == '_' ? 63 : -1;
}

bool decode_base64(Arena *arena, const char *text, Bytes *bytes)
{
    uint8_t *out = CLAIM(arena, uint8_t, strlen(text) / 4 * 3 + 3);
    if (!out)
        return false;
    size_t size = 0;
    uint32_t pending = 0, bits = 0;
    for (; *text && *text != '='; text++) {
        int digit = base64_digit(*text);
        if (digit < 0 && isspace((unsigned char)*text))
            continue;
        if (digit < 0)
            return fail("its embedded data is not base64");
        pending = pending << 6 | (uint32_t)digit;
        bits += 6;
        if (bits >= 8) {
            bits -= 8;
            out[size++] = (uint8_t)(pending >> bits);
        }
    }
    *bytes = (Bytes){out, size};
    return true;
}

char *decode_percents(Arena *arena, const char *text)
{
    char *decoded = ALLOCATE(arena, char, strlen(text) + 1);
    for (char *out = decoded; *text; out++) {
        if (*text == '%' && isxdigit((unsigned char)text[1]) && isxdigit((unsigned char)text[2])) {
            *out = (char)strtol((char[]){text[1], text[2], '\0'}, NULL, 16);
            text += 3;
        } else {
            *out = *text++;
        }
    }
    return decoded;
}

static char *copy_as_utf8(Arena *arena, const char *text, bool keep_controls)
{
    const uint8_t *in = (const uint8_t *)text, *end = in + strlen(text);
    uint8_t *copy = ALLOCATE(arena, uint8_t, 2 * strlen(text) + 1), *out = copy;
    while (in < end) {
        utf8proc_int32_t letter;
        utf8proc_ssize_t length = utf8proc_iterate(in, end - in, &letter);
        if (length <= 0) {
            letter = *in;
            length = 1;
        }
        if (!keep_controls && utf8proc_category(letter) == UTF8PROC_CATEGORY_CC)
            letter = ' ';
        out += utf8proc_encode_char(letter, out);
        in += length;
    }
    return (char *)copy;
}

char *valid_text(Arena *arena, const char *text)
{
    return copy_as_utf8(arena, text, true);
}

char *printable_text(Arena *arena, const char *text)
{
    return copy_as_utf8(arena, text, false);
}

bool same_letters(const char *a, const char *b)
{
    char *folded_a = (char *)utf8proc_NFKC_Casefold((const uint8_t *)a);
    char *folded_b = (char *)utf8proc_NFKC_Casefold((const uint8_t *)b);
    bool same = strcmp(folded_a ? folded_a : a, folded_b ? folded_b : b) == 0;
    free(folded_a);
    free(folded_b);
    return same;
}

const char *append_to_list(Arena *arena, const char *list, const char *item)
{
    enum { LONGEST = 600 };
    if (!list)
        return item;
    size_t length = strlen(list);
    if (length < LONGEST)
        return arena_print(arena, "%s, %s", list, item);
    return strcmp(list + length - 3, "...") == 0 ? list : arena_print(arena, "%s, ...", list);
}
