/* Changes one value of the JSON at the start of an input. Random bytes seldom get past a parser. */
#include <jansson.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

size_t LLVMFuzzerMutate(uint8_t *data, size_t size, size_t capacity);

/* Collects every value as [container, key or index, value]. */
static void collect(json_t *container, json_t *places)
{
    size_t index;
    const char *key;
    json_t *value;
    json_array_foreach (container, index, value) {
        json_array_append_new(places, json_pack("[OIO]", container, (json_int_t)index, value));
        collect(value, places);
    }
    json_object_foreach (container, key, value) {
        json_array_append_new(places, json_pack("[OsO]", container, key, value));
        collect(value, places);
    }
}

static json_t *any_place(const json_t *places, unsigned *seed)
{
    return json_array_get(places, (size_t)rand_r(seed) % json_array_size(places));
}

/* NULL removes the value. */
static json_t *replacement(const json_t *old, const json_t *places, unsigned *seed)
{
    static const double edges[] = {-1,   0.5,  255,  256,    65535,  65536,  5120, 5121, 5122,
                                   5123, 5125, 5126, 0x1p31, 0x1p32, 0x1p53, 3e38, 1e-40};
    switch (rand_r(seed) % 6) {
    case 0:
        return NULL;
    case 1:
        return json_real(edges[(size_t)rand_r(seed) % (sizeof edges / sizeof *edges)]);
    case 2:
        return json_real(json_number_value(old) + (rand_r(seed) % 2 ? 1 : -1));
    case 3:
        return json_integer(rand_r(seed) % 20);
    default:
        return json_deep_copy(json_array_get(any_place(places, seed), 2));
    }
}

static void mutate(const json_t *places, unsigned *seed)
{
    const json_t *place = any_place(places, seed);
    json_t *container = json_array_get(place, 0);
    json_t *value = replacement(json_array_get(place, 2), places, seed);
    size_t index = (size_t)json_integer_value(json_array_get(place, 1));
    const char *key = json_string_value(json_array_get(place, 1));
    if (!value && key)
        json_object_del(container, key);
    else if (!value)
        json_array_remove(container, index);
    else if (key)
        json_object_set_new(container, key, value);
    else
        json_array_set_new(container, index, value);
}

size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t capacity, unsigned seed)
{
    size_t length = strnlen((const char *)data, size), tail = size - length;
    json_t *root = rand_r(&seed) % 3 ? json_loadb((const char *)data, length, 0, NULL) : NULL;
    json_t *places = json_array();
    char *text = NULL;
    collect(root, places);
    if (json_array_size(places)) {
        mutate(places, &seed);
        text = json_dumps(root, JSON_COMPACT);
    }
    size_t new_length = text ? strlen(text) : 0;
    if (text && new_length + tail <= capacity) {
        memmove(data + new_length, data + length, tail);
        /* NOLINTNEXTLINE(bugprone-not-null-terminated-result): the tail follows at once */
        memcpy(data, text, new_length);
        size = new_length + tail;
    } else {
        size = LLVMFuzzerMutate(data, size, capacity);
    }
    free(text);
    json_decref(places);
    json_decref(root);
    return size;
}
