#include "builder/overrides.h"

#include "base/text.h"

#include <ctype.h>
#include <string.h>

static const InkKind item_kinds[] = {INK_KIND_MATERIAL, INK_KIND_OBJECT, INK_KIND_LIGHT};

static bool add_entry(InkStyle *style, InkKind kind, const char *match, const char *key,
                      const char *text)
{
    InkStyleEntry entry =
        INK_INIT(InkStyleEntry, .kind = kind, .match = match, .key = key, .text = text);
    return succeeded(inkStyleAdd(style, &entry, library_error()));
}

/* With no pattern, the items give up their own values and so follow the scene. Setting each one
 * instead would let an object's value beat a later one that is meant for a material. */
static bool assign(InkStyle *style, const char *pattern, const char *key, const char *text)
{
    InkParamInfo info = INK_INIT(InkParamInfo);
    if (!succeeded(inkParamFind(key, &info, library_error())))
        return false;
    if (info.type == INK_TYPE_MAP && text && !*text)
        text = NULL;
    if (pattern && !(info.kinds & ~(uint32_t)INK_KIND_SCENE))
        return fail("'%s' is a setting of the whole scene, so it cannot be set for '%s'", key,
                    pattern);
    bool through_scene = !pattern && (info.kinds & INK_KIND_SCENE);
    if (through_scene && !add_entry(style, INK_KIND_SCENE, "*", key, text))
        return false;
    /* A model that is named holds for MToon materials too. */
    if (through_scene && text && strcmp(key, "surface.model") == 0 &&
        !add_entry(style, INK_KIND_SCENE, "*", "surface.mtoon_replaces", NULL))
        return false;
    for (size_t i = 0; i < COUNT_OF(item_kinds); i++)
        if ((info.kinds & item_kinds[i]) &&
            !add_entry(style, item_kinds[i], pattern ? pattern : "*", key,
                       through_scene ? NULL : text))
            return false;
    return true;
}

bool override_value(InkStyle *overrides, const char *key, const char *text)
{
    return assign(overrides, NULL, key, text);
}

bool override_model(InkStyle *overrides, const char *model)
{
    const char *style;
    for (uint32_t i = 0; (style = inkStyleBuiltinName(i)); i++)
        if (strcasecmp(style, model) == 0)
            return fail("'%s' is a style, not a model: use '--style %s'", model, style);
    bool ok = override_value(overrides, "surface.model", model);
    size_t length = strlen(model);
    const bool is_from_files = strcasecmp(model, "mtoon") == 0; /* a VRM keeps its own values */
    for (uint32_t i = 0; i < inkParamCount() && ok; i++) {
        InkParamInfo info = INK_INIT(InkParamInfo);
        ok = succeeded(inkParamAt(i, &info, library_error()));
        if (ok && strncasecmp(info.key, model, length) == 0 && info.key[length] == '.' &&
            !(info.flags & INK_PARAM_HOST))
            ok = is_from_files ? add_entry(overrides, INK_KIND_SCENE, "*", info.key, NULL)
                               : override_value(overrides, info.key, NULL);
    }
    return ok;
}

static char *trim(char *text)
{
    while (isspace((unsigned char)*text))
        text++;
    for (size_t length = strlen(text); length && isspace((unsigned char)text[length - 1]);)
        text[--length] = '\0';
    return text;
}

bool override_from_text(InkStyle *overrides, const char *assignment)
{
    const char *equals = strchr(assignment, '=');
    if (!equals)
        return fail_usage("--set takes KEY=VALUE, and '%s' has no '='", assignment);
    Arena arena = {0};
    char *target = arena_print(&arena, "%.*s", (int)(equals - assignment), assignment);
    char *colon = strrchr(target, ':');
    if (colon)
        *colon = '\0';
    bool ok = assign(overrides, colon ? target : NULL, trim(colon ? colon + 1 : target),
                     trim(arena_print(&arena, "%s", equals + 1)));
    arena_release(&arena);
    return ok;
}
