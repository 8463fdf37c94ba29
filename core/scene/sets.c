#include "core/scene/sets.h"

#include <ctype.h>

typedef struct Name {
    const char *text;
    size_t length;
} Name;

/* Takes the first name off a list. False if it has none. */
static bool take_name(const char **list, Name *name)
{
    const char *text = *list + strspn(*list, ", \t");
    *name = (Name){text, strcspn(text, ",")};
    *list = text + name->length;
    while (name->length && isspace((unsigned char)text[name->length - 1]))
        name->length--;
    return *text;
}

/* `sets->count` if it is not there. */
static int find_set(const SetNames *sets, Name name)
{
    const uint64_t hash = hash_bytes(HASH_SEED, name.text, name.length);
    int bit = 0;
    while (bit < sets->count && sets->names[bit] != hash)
        bit++;
    return bit;
}

Link link_of(Scene *scene, SetNames *sets, const char *list)
{
    Link link = {0};
    for (Name name; take_name(&list, &name);) {
        const bool excludes = *name.text == '-';
        name = (Name){name.text + excludes, name.length - excludes};
        const int bit = find_set(sets, name);
        if (bit == (int)COUNT_OF(sets->names)) {
            scene_warn(scene, "The link to '%.*s' is ignored: lights can name %d sets of objects.",
                       (int)name.length, name.text, bit);
            continue;
        }
        sets->names[bit] = hash_bytes(HASH_SEED, name.text, name.length);
        sets->count = max_int(sets->count, bit + 1);
        *(excludes ? &link.never : &link.only) |= UINT64_C(1) << bit;
    }
    return link;
}

uint64_t sets_among(const SetNames *sets, const char *names)
{
    uint64_t bits = 0;
    for (Name name; take_name(&names, &name);) {
        const int bit = find_set(sets, name);
        bits |= (uint64_t)(bit < sets->count) << bit;
    }
    return bits;
}
