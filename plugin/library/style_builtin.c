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

InkStatus inkStyleCreate(const char *name, InkStyle **style, InkError *error)
{
    REQUIRE(style, error);
    *style = NULL;
    if (!name)
        return style_new(style, error);
    char known[128];
    size_t used = 0;
    for (size_t i = 0; i < COUNT_OF(builtin); i++) {
        if (inkStyleMatches(builtin[i].name, name))
            return inkStyleParse(builtin[i].json, strlen(builtin[i].json), style, error);
        used += (size_t)snprintf(known + used, sizeof known - used, "%s%s", i ? ", " : "",
                                 builtin[i].name);
    }
    return FAIL(error, INK_ERROR_VALUE, "Unknown style '%s': the built-in ones are %s.", name,
                known);
}
