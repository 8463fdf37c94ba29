#include "core/settings/params.h"

#include <ctype.h>

/* The third column of params.def: InkKind bits, with InkParamFlag bits above them. */
enum {
    FLAG_SHIFT = 8,
    SCENE = INK_KIND_SCENE,
    MATERIAL = INK_KIND_SCENE | INK_KIND_MATERIAL,
    LINES = INK_KIND_SCENE | INK_KIND_MATERIAL | INK_KIND_OBJECT,
    OBJECT = INK_KIND_OBJECT,
    LIGHT = INK_KIND_LIGHT,
    HOST = INK_PARAM_HOST << FLAG_SHIFT,
    AUTO = INK_PARAM_AUTO << FLAG_SHIFT,
    DATA = INK_PARAM_DATA << FLAG_SHIFT
};

const Param param_table[PARAM_COUNT] = {
#define PARAM(type, Field, group, name, where, value, components, low, high, unit, choices,        \
              fallback, help)                                                                      \
    {{sizeof(InkParamInfo), type, #group "." #name, value, choices, unit, help, fallback, low,     \
      high, components, (where) % (1 << FLAG_SHIFT), (where) >> FLAG_SHIFT},                       \
     offsetof(Params, group##_##name),                                                             \
     sizeof(Field)},
#include "core/settings/params.def"
#undef PARAM
};

enum { LONGEST_COMPARED = 64 };

/* Levenshtein distance, ignoring case. */
static int edit_distance(const char *typed, const char *key)
{
    const int length = min_int((int)strlen(key), LONGEST_COMPARED);
    int row[LONGEST_COMPARED + 1];
    for (int j = 0; j <= LONGEST_COMPARED; j++)
        row[j] = j;
    for (int i = 0; i < LONGEST_COMPARED && typed[i]; i++) {
        int diagonal = row[0]++;
        for (int j = 1; j <= length; j++) {
            const int replaced = diagonal + (tolower((unsigned char)typed[i]) != key[j - 1]);
            diagonal = row[j];
            row[j] = min_int(replaced, min_int(row[j], row[j - 1]) + 1);
        }
    }
    return row[length];
}

static const char *nearest_key(const char *typed)
{
    const char *nearest = NULL;
    int least = INT32_MAX;
    for (int i = 0; i < PARAM_COUNT; i++) {
        const char *key = param_table[i].info.key;
        /* People leave the group out. */
        const int distance =
            min_int(edit_distance(typed, key), edit_distance(typed, strchr(key, '.') + 1) + 1);
        if (distance < least) {
            least = distance;
            nearest = key;
        }
    }
    return nearest;
}

InkStatus param_find(const char *key, ParamIndex *index, InkError *error)
{
    if (!key)
        return FAIL(error, INK_ERROR_ARGUMENT, "The key is null.");
    for (int i = 0; i < PARAM_COUNT; i++)
        if (strcmp(key, param_table[i].info.key) == 0) {
            *index = (ParamIndex)i;
            return INK_OK;
        }
    return FAIL(error, INK_ERROR_KEY, "Unknown key '%s': did you mean '%s'?", key,
                nearest_key(key));
}

InkStatus param_find_for(const char *key, InkKind kind, ParamIndex *index, InkError *error)
{
    TRY(param_find(key, index, error));
    if (!(param_table[*index].info.kinds & kind))
        return FAIL(error, INK_ERROR_KEY, "The key '%s' cannot be set on %s.", key,
                    kind_name(kind));
    return INK_OK;
}

const char *kind_name(InkKind kind)
{
    switch (kind) {
    case INK_KIND_SCENE:
        return "the scene";
    case INK_KIND_MATERIAL:
        return "a material";
    case INK_KIND_OBJECT:
        return "an object";
    case INK_KIND_LIGHT:
        return "a light";
    case INK_KIND_MESH:
        return "a mesh";
    case INK_KIND_TEXTURE:
        return "a texture";
    default:
        return "another kind of item";
    }
}
