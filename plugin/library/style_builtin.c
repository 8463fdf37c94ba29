/* The styles that are compiled in. */
#include "plugin/library/style.h"

#include <stdio.h>

static const struct {
    const char *name, *json;
} builtin[] = {
#include "builtin_styles.inc"
};

const char *inkStyleBuiltinName(uint32_t index)
{
    return index < COUNT_OF(builtin) ? builtin[index].name : NULL;
}

const char *style_builtin(const char *name)
{
    for (size_t i = 0; i < COUNT_OF(builtin); i++)
        if (inkStyleMatches(builtin[i].name, name))
            return builtin[i].json;
    return NULL;
}

void style_list_builtin(char *text, size_t capacity)
{
    for (size_t i = 0, used = 0; i < COUNT_OF(builtin) && used < capacity; i++)
        used +=
            (size_t)snprintf(text + used, capacity - used, "%s%s", i ? ", " : "", builtin[i].name);
}
