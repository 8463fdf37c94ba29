#include "plugin/library/text.h"

#include <string.h>

static size_t put_utf8(char *out, uint32_t code)
{
    static const unsigned char leads[] = {0, 0, 0xC0, 0xE0, 0xF0};
    const size_t length = code < 0x80 ? 1 : code < 0x800 ? 2 : code < 0x10000 ? 3 : 4;
    for (size_t i = length - 1; i > 0; i--, code >>= 6)
        out[i] = (char)(0x80 | (code & 0x3F));
    out[0] = (char)(leads[length] | code);
    return length;
}

static uint32_t utf16_unit(const unsigned char *bytes, bool big_endian)
{
    return big_endian ? (uint32_t)bytes[0] << 8 | bytes[1] : (uint32_t)bytes[1] << 8 | bytes[0];
}

InkStatus text_to_utf8(const Memory *memory, const unsigned char *bytes, size_t count, char **text,
                       size_t *length, InkError *error)
{
    /* JSON begins with an ASCII character, so a zero byte gives UTF-16 away. */
    const bool big = count >= 2 && (bytes[0] == 0 || (bytes[0] == 0xFE && bytes[1] == 0xFF));
    const bool little =
        count >= 2 && !big && (bytes[1] == 0 || (bytes[0] == 0xFF && bytes[1] == 0xFE));
    char *out = memory_alloc(memory, count + 1, 2);
    if (!out)
        return FAIL_MEMORY(error);
    size_t used = 0;
    if (!big && !little && count)
        memcpy(out, bytes, used = count);
    for (size_t at = 0; (big || little) && at + 1 < count; at += 2) {
        uint32_t code = utf16_unit(bytes + at, big);
        const uint32_t next = at + 3 < count ? utf16_unit(bytes + at + 2, big) : 0;
        if (code >> 10 == 0x36 && next >> 10 == 0x37) {
            code = 0x10000 + ((code & 0x3FF) << 10 | (next & 0x3FF));
            at += 2;
        }
        used += put_utf8(out + used, code);
    }
    const size_t mark = used >= 3 && memcmp(out, "\xEF\xBB\xBF", 3) == 0 ? 3 : 0;
    *length = used - mark;
    *text = memmove(out, out + mark, *length);
    return INK_OK;
}

/* Lowers Latin, Greek and Cyrillic capitals, whatever locale the host has set. */
static uint32_t lower_case(uint32_t code)
{
    static const struct {
        uint16_t first, last, step, shift;
    } capitals[] = {
        {'A', 'Z', 1, 32},     {0xC0, 0xD6, 1, 32},   {0xD8, 0xDE, 1, 32},   {0x100, 0x12E, 2, 1},
        {0x139, 0x147, 2, 1},  {0x14A, 0x176, 2, 1},  {0x179, 0x17D, 2, 1},  {0x386, 0x386, 1, 38},
        {0x388, 0x38A, 1, 37}, {0x38C, 0x38C, 1, 64}, {0x38E, 0x38F, 1, 63}, {0x391, 0x3AB, 1, 32},
        {0x3C2, 0x3C2, 1, 1},  {0x400, 0x40F, 1, 80}, {0x410, 0x42F, 1, 32}, {0x490, 0x4BE, 2, 1}};
    for (size_t i = 0; i < COUNT_OF(capitals) && code >= capitals[i].first; i++)
        if (code <= capitals[i].last && (code - capitals[i].first) % capitals[i].step == 0)
            return code + capitals[i].shift;
    return code;
}

static const char *next_character(const char *text)
{
    do
        text++;
    while (((unsigned char)*text & 0xC0) == 0x80);
    return text;
}

/* Equal for the same character in either case. Only those of one or two bytes have a case. */
static uint32_t folded(const char *text)
{
    const unsigned char *bytes = (const unsigned char *)text;
    if (bytes[0] < 0x80)
        return lower_case(bytes[0]);
    const size_t length = (size_t)(next_character(text) - text);
    if (length == 2)
        return lower_case((bytes[0] & 0x1Fu) << 6 | (bytes[1] & 0x3Fu));
    uint32_t packed = 0;
    memcpy(&packed, bytes, length < sizeof packed ? length : sizeof packed);
    return packed;
}

int inkStyleMatches(const char *match, const char *name)
{
    if (!match || !name)
        return 0;
    /* Only the last star needs to be tried at a greater length. */
    const char *after_star = NULL, *resume = NULL;
    while (*name) {
        if (*match == '*') {
            after_star = ++match;
            resume = name;
        } else if (*match == '?' || (*match && folded(match) == folded(name))) {
            match = next_character(match);
            name = next_character(name);
        } else if (after_star) {
            match = after_star;
            name = resume = next_character(resume);
        } else {
            return 0;
        }
    }
    return match[strspn(match, "*")] == '\0';
}
