#include "gltf/document.h"

#include <string.h>

/* Some exporters write null for what they have not got. */
static json_t *field(const json_t *object, const char *key)
{
    json_t *value = json_object_get(object, key);
    return json_is_null(value) ? NULL : value;
}

static bool isCount(const json_t *value)
{
    double number = json_number_value(value);
    return json_is_number(value) && number >= 0 && number <= 0x1p53 && number == floor(number);
}

static bool isFloat(const json_t *value)
{
    return json_is_number(value) && fabs(json_number_value(value)) <= FLT_MAX;
}

static bool expect(bool holds, const char *key, const char *what)
{
    return holds || fail("\"%s\" is not %s", key, what);
}

double fieldNumber(const json_t *object, const char *key, double fallback)
{
    const json_t *value = field(object, key);
    return value && expect(isFloat(value), key, "a number in range") ? json_number_value(value)
                                                                     : fallback;
}

uint64_t fieldCount(const json_t *object, const char *key, uint64_t fallback)
{
    const json_t *value = field(object, key);
    return value && expect(isCount(value), key, "a whole number in range")
               ? (uint64_t)json_number_value(value)
               : fallback;
}

const char *fieldText(const json_t *object, const char *key, const char *fallback)
{
    const json_t *value = field(object, key);
    return value && expect(json_is_string(value), key, "text") ? json_string_value(value)
                                                               : fallback;
}

json_t *fieldArray(const json_t *object, const char *key)
{
    json_t *value = field(object, key);
    return value && expect(json_is_array(value), key, "a list") ? value : NULL;
}

bool fieldNumbers(const json_t *object, const char *key, float *numbers, size_t count)
{
    const json_t *array = fieldArray(object, key);
    if (!array)
        return false;
    for (size_t i = 0; i < count; i++) {
        if (!isFloat(json_array_get(array, i)))
            return fail("\"%s\" is not a list of %zu numbers", key, count);
        numbers[i] = (float)json_number_value(json_array_get(array, i));
    }
    return true;
}

int fieldChoice(const json_t *object, const char *key, const char *const *choices)
{
    const char *text = fieldText(object, key, choices[0]);
    for (int i = 0; choices[i]; i++)
        if (strcmp(text, choices[i]) == 0)
            return i;
    recordFailure(EXIT_FAILED, "\"%s\" cannot be \"%s\"", key, text);
    return 0;
}

int indexInto(const Gltf *gltf, const json_t *value, const char *array)
{
    size_t count = json_array_size(json_object_get(gltf->root, array));
    if (isCount(value) && json_number_value(value) < (double)count)
        return (int)json_number_value(value);
    if (json_is_number(value))
        recordFailure(EXIT_FAILED, "it refers to number %.15g of \"%s\", of which there are %zu",
                      json_number_value(value), array, count);
    else
        recordFailure(EXIT_FAILED, "a reference to \"%s\" is missing or not a number", array);
    return NONE;
}

int fieldIndex(const Gltf *gltf, const json_t *object, const char *key, const char *array)
{
    const json_t *value = field(object, key);
    return value ? indexInto(gltf, value, array) : NONE;
}

json_t *elementOf(const Gltf *gltf, const char *array, int index)
{
    return index == NONE ? NULL : json_array_get(json_object_get(gltf->root, array), (size_t)index);
}

json_t *extensionData(const json_t *object, const char *name)
{
    return field(field(object, "extensions"), name);
}

const char *nameOf(const Gltf *gltf, const json_t *object, const char *kind, size_t index)
{
    const char *name = json_string_value(field(object, "name"));
    return name && *name ? arenaPrint(&gltf->model->arena, "%s", name)
                         : arenaPrint(&gltf->model->arena, "%s %zu", kind, index);
}
