#include "gltf/document.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Some exporters write null for what they have not got. */
static json_t *field(const json_t *object, const char *key)
{
    json_t *value = json_object_get(object, key);
    return json_is_null(value) ? NULL : value;
}

static bool is_count(const json_t *value)
{
    double number = json_number_value(value);
    return json_is_number(value) && number >= 0 && number <= 0x1p53 && number == floor(number);
}

static bool is_float(const json_t *value)
{
    return json_is_number(value) && fabs(json_number_value(value)) <= FLT_MAX;
}

static const char *kind_of(const json_t *value)
{
    static const char *const kinds[] = {
        [JSON_OBJECT] = "an object", [JSON_ARRAY] = "a list",  [JSON_STRING] = "text",
        [JSON_INTEGER] = "a number", [JSON_REAL] = "a number", [JSON_TRUE] = "true",
        [JSON_FALSE] = "false",      [JSON_NULL] = "null"};
    return kinds[json_typeof(value)];
}

static bool fail_as_not(const json_t *value, const char *place, const char *wanted)
{
    const char *text = json_string_value(value);
    char *end = NULL;
    if (text && *text && isfinite(strtod(text, &end)) && !*end && strstr(wanted, "number"))
        return fail("%s is the text \"%s\": a number must have no quotes", place, text);
    if (json_is_number(value))
        return fail("%s is %.15g, which is not %s", place, json_number_value(value), wanted);
    return fail("%s is %s, not %s", place, kind_of(value), wanted);
}

static bool expect(bool holds, const json_t *value, const char *key, const char *wanted)
{
    char place[128];
    if (!holds)
        snprintf(place, sizeof place, "\"%s\"", key);
    return holds || fail_as_not(value, place, wanted);
}

double field_number(const json_t *object, const char *key, double fallback)
{
    const json_t *value = field(object, key);
    return value && expect(is_float(value), value, key, "a number in range")
               ? json_number_value(value)
               : fallback;
}

uint64_t field_count(const json_t *object, const char *key, uint64_t fallback)
{
    const json_t *value = field(object, key);
    return value && expect(is_count(value), value, key, "a whole number in range")
               ? (uint64_t)json_number_value(value)
               : fallback;
}

const char *field_text(const json_t *object, const char *key, const char *fallback)
{
    const json_t *value = field(object, key);
    return value && expect(json_is_string(value), value, key, "text") ? json_string_value(value)
                                                                      : fallback;
}

json_t *field_array(const json_t *object, const char *key)
{
    json_t *value = field(object, key);
    return value && expect(json_is_array(value), value, key, "a list") ? value : NULL;
}

bool field_numbers(const json_t *object, const char *key, float *numbers, size_t count)
{
    const json_t *array = field_array(object, key);
    if (!array)
        return false;
    if (json_array_size(array) < count)
        return fail("\"%s\" has %zu numbers, and needs %zu", key, json_array_size(array), count);
    for (size_t i = 0; i < count; i++) {
        if (!is_float(json_array_get(array, i))) {
            char place[128];
            snprintf(place, sizeof place, "item %zu of \"%s\"", i + 1, key);
            return fail_as_not(json_array_get(array, i), place, "a number in range");
        }
        numbers[i] = (float)json_number_value(json_array_get(array, i));
    }
    return true;
}

int field_choice(const json_t *object, const char *key, const char *const *choices)
{
    const char *text = field_text(object, key, choices[0]);
    for (int i = 0; choices[i]; i++)
        if (strcmp(text, choices[i]) == 0)
            return i;
    record_failure(EXIT_FAILED, "\"%s\" cannot be \"%s\"", key, text);
    return 0;
}

int index_into(const Gltf *gltf, const json_t *value, const char *array)
{
    size_t count = json_array_size(json_object_get(gltf->root, array));
    if (is_count(value) && json_number_value(value) < (double)count)
        return (int)json_number_value(value);
    if (json_is_number(value))
        record_failure(EXIT_FAILED, "it refers to number %.15g of \"%s\", of which there are %zu",
                       json_number_value(value), array, count);
    else if (value)
        fail_as_not(value, arena_print(&gltf->asset->arena, "a reference to \"%s\"", array),
                    "a number");
    else
        record_failure(EXIT_FAILED, "a reference to \"%s\" is missing", array);
    return NONE;
}

int field_index(const Gltf *gltf, const json_t *object, const char *key, const char *array)
{
    const json_t *value = field(object, key);
    if (value && !expect(json_is_number(value), value, key, "a number"))
        return NONE;
    return value ? index_into(gltf, value, array) : NONE;
}

json_t *element_of(const Gltf *gltf, const char *array, int index)
{
    return index == NONE ? NULL : json_array_get(json_object_get(gltf->root, array), (size_t)index);
}

json_t *extension_data(const json_t *object, const char *name)
{
    return field(field(object, "extensions"), name);
}

const char *name_of(const Gltf *gltf, const json_t *object, const char *kind, size_t index)
{
    const char *name = json_string_value(field(object, "name"));
    return name && *name ? arena_print(&gltf->asset->arena, "%s", name)
                         : arena_print(&gltf->asset->arena, "%s %zu", kind, index);
}
