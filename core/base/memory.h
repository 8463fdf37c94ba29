/* Every allocation of a scene goes through its host's functions. */
#ifndef CORE_BASE_MEMORY_H
#define CORE_BASE_MEMORY_H

#include <stdbool.h>
#include <stddef.h>

#define COUNT_OF(array) (sizeof(array) / sizeof(array)[0])

typedef struct Memory {
    void *(*allocate)(void *user, size_t bytes); /* NULL: malloc and free */
    void (*release)(void *user, void *memory);
    void *user;
} Memory;

/* These align to 64 bytes, and return NULL only when memory runs out. */
void *memory_alloc(const Memory *memory, size_t count, size_t size);
void *memory_zeroed(const Memory *memory, size_t count, size_t size);
void *memory_copy(const Memory *memory, const void *source, size_t count, size_t size);
void memory_free(const Memory *memory, const void *block);

/* A growing array: LIST(float) weights = {0}; */
#define LIST(Type)                                                                                 \
    struct {                                                                                       \
        Type *items; /* NOLINT(bugprone-macro-parentheses) */                                      \
        size_t count, capacity;                                                                    \
    }

/* Makes room for `extra` more items, or returns false. */
#define LIST_RESERVE(memory, list, extra)                                                          \
    memory_reserve(memory, &(list).items, &(list).capacity, (list).count, extra,                   \
                   sizeof *(list).items) /* NOLINT(bugprone-sizeof-expression) */

/* Adds the item that follows, or returns false. */
#define LIST_APPEND(memory, list, ...)                                                             \
    (((list).count < (list).capacity || LIST_RESERVE(memory, list, 1)) &&                          \
     ((list).items[(list).count] = (__VA_ARGS__), ((list).count += 1)))

bool memory_reserve(const Memory *memory, void *items_pointer, size_t *capacity, size_t count,
                    size_t extra, size_t size);

#endif
