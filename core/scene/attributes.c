#include "core/scene/attributes.h"

InkStatus named_attributes_put(const Memory *memory, NamedAttributes *list, NamedAttribute added,
                               InkError *error)
{
    if (!LIST_RESERVE(memory, *list, 1)) {
        memory_free(memory, added.attribute.values);
        return FAIL_MEMORY(error);
    }
    NamedAttribute *old = named_attribute(list, added.name);
    if (old) {
        memory_free(memory, old->attribute.values);
        *old = list->items[--list->count];
    }
    if (added.attribute.values)
        list->items[list->count++] = added;
    return INK_OK;
}

void named_attributes_free(const Memory *memory, NamedAttributes *list)
{
    for (size_t i = 0; i < list->count; i++)
        memory_free(memory, list->items[i].attribute.values);
    memory_free(memory, list->items);
    *list = (NamedAttributes){0};
}
