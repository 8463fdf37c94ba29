#include "core/base/memory.h"

#include "core/platform/platform.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

enum { ALIGNMENT = 64 };

void *memory_alloc(const Memory *memory, size_t count, size_t size)
{
    if (size && count > (SIZE_MAX - ALIGNMENT) / size)
        return NULL;
    const size_t bytes = count * size + ALIGNMENT;
    unsigned char *raw = memory->allocate ? memory->allocate(memory->user, bytes) : malloc(bytes);
    if (!raw)
        return NULL;
    if (!memory->allocate)
        platform_use_large_pages(raw, bytes);
    /* The byte before the block says how far it was moved. */
    const size_t shift = ALIGNMENT - (uintptr_t)raw % ALIGNMENT;
    raw[shift - 1] = (unsigned char)shift;
    return raw + shift;
}

void *memory_zeroed(const Memory *memory, size_t count, size_t size)
{
    void *block = memory_alloc(memory, count, size);
    return block ? memset(block, 0, count * size) : NULL;
}

void *memory_copy(const Memory *memory, const void *source, size_t count, size_t size)
{
    void *block = memory_alloc(memory, count, size);
    return block && count ? memcpy(block, source, count * size) : block;
}

void memory_free(const Memory *memory, const void *block)
{
    if (!block)
        return;
    unsigned char *raw = (unsigned char *)block - ((const unsigned char *)block)[-1];
    if (memory->release)
        memory->release(memory->user, raw);
    else
        free(raw);
}

bool memory_reserve(const Memory *memory, void *items_pointer, size_t *capacity, size_t count,
                    size_t extra, size_t size)
{
    if (count + extra <= *capacity)
        return true;
    const size_t wanted = count + extra > 2 * count ? count + extra : 2 * count;
    void *grown = memory_alloc(memory, wanted, size);
    if (!grown)
        return false;
    void *old = NULL;
    memcpy(&old, items_pointer, sizeof old);
    if (count)
        memcpy(grown, old, count * size);
    memory_free(memory, old);
    memcpy(items_pointer, &grown, sizeof grown);
    *capacity = wanted;
    return true;
}
