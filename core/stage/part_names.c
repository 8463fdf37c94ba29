#include "core/stage/part_names.h"

#include "core/base/memory.h"

#include <string.h>

/* Each Latin word stands between spaces, or only after one if it may go on. */
static const struct {
    Part part;
    const char *words[24];
} vocabulary[] = {
    {PART_HAIR,
     {" hair", " bangs ", " fringe ", " ponytail", "髪", "髮", "头发", "刘海", "ヘア", "머리카락",
      "헤어"}},
    {PART_FEATURE, {" eye",   " brow ",  " brows ", " lash ", " lashes ", " iris", " pupil",
                    " mouth", " teeth ", " tongue", "目",     "眼",       "瞳",    "眉",
                    "睫",     "まつ",    "まゆ",    "口",     "歯",       "舌",    "눈"}},
    {PART_FACE, {" face ", "顔", "脸", "臉", "フェイス", "얼굴"}},
    {PART_HEAD, {" head ", "頭", "头"}},
    {PART_SKIN, {" skin ", " body ", "肌", "皮肤", "体"}},
};

static bool is_lower(char c)
{
    return c >= 'a' && c <= 'z';
}

static bool is_upper(char c)
{
    return c >= 'A' && c <= 'Z';
}

/* "F00_FaceBrow.001" becomes " f face brow ". */
static void spell_out(const char *name, char *words, size_t size)
{
    size_t count = 0;
    words[count++] = ' ';
    for (const char *at = name; *at && count + 4 < size; at++) {
        const bool is_latin = is_lower(*at) || is_upper(*at);
        const bool after_latin = is_lower(words[count - 1]);
        if (is_latin ? !after_latin || (is_upper(*at) && is_lower(at[-1])) : after_latin)
            words[count++] = ' ';
        if (is_latin || *at & 0x80)
            words[count++] = (char)(is_latin ? *at | 0x20 : *at);
    }
    words[count++] = ' ';
    words[count] = 0;
}

Part part_named(const char *name)
{
    char words[256];
    spell_out(name, words, sizeof words);
    for (size_t i = 0; i < COUNT_OF(vocabulary); i++)
        for (const char *const *word = vocabulary[i].words; *word; word++)
            if (strstr(words, *word))
                return vocabulary[i].part;
    return PART_OTHER;
}
