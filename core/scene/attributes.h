/* Numbers that vary over a mesh, or from one instance to the next. */
#ifndef CORE_SCENE_ATTRIBUTES_H
#define CORE_SCENE_ATTRIBUTES_H

#include "core/base/error.h"
#include "core/base/memory.h"

typedef struct Attribute {
    float *values;           /* NULL if the mesh has none */
    const uint32_t *indices; /* 3 to a primitive; NULL: 0, 1, 2, 3, ... */
    int components;
} Attribute;

/* One that graphs read. */
typedef struct NamedAttribute {
    uint64_t name; /* hashed */
    uint32_t count;
    Attribute attribute;
} NamedAttribute;

typedef LIST(NamedAttribute) NamedAttributes;

/* Takes the values over, even if it fails. With none, it removes the name. */
InkStatus named_attributes_put(const Memory *memory, NamedAttributes *list, NamedAttribute added,
                               InkError *error);
void named_attributes_free(const Memory *memory, NamedAttributes *list);

/* NULL if there is none. */
static inline NamedAttribute *named_attribute(const NamedAttributes *list, uint64_t name)
{
    for (size_t i = 0; i < list->count; i++)
        if (list->items[i].name == name)
            return &list->items[i];
    return NULL;
}

#endif
