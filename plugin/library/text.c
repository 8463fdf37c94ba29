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

static int ascii_lower(char letter)
{
    return letter >= 'A' && letter <= 'Z' ? letter - 'A' + 'a' : letter;
}

static const char *next_character(const char *text)
{
    do
        text++;
    while (((unsigned char)*text & 0xC0) == 0x80);
    return text;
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
        } else if (*match == '?') {
            match++;
            name = next_character(name);
        } else if (ascii_lower(*match) == ascii_lower(*name)) {
            match++;
            name++;
        } else if (after_star) {
            match = after_star;
            name = resume = next_character(resume);
        } else {
            return 0;
        }
    }
    return match[strspn(match, "*")] == '\0';
}
