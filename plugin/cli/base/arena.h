/* Memory that is released all at once. */
#ifndef CLI_ARENA_H
#define CLI_ARENA_H

#include "base/failure.h"

#include <stddef.h>

#define COUNT_OF(array) (sizeof(array) / sizeof *(array))

/* Starts as {0}. */
typedef struct Arena {
    struct ArenaBlock *blocks;
    char *spare;
    size_t spare_bytes;
    size_t claimed;
    size_t allowance; /* the most that arena_claim hands out; 0: no limit */
} Arena;

/* Zeroed memory for something small. If even that is not to be had, the process ends. */
void *arena_allocate(Arena *arena, size_t count, size_t size) __attribute__((returns_nonnull));
/* Zeroed memory of a size that the input dictates. Fails past the allowance. */
void *arena_claim(Arena *arena, size_t count, size_t size);
char *arena_print(Arena *arena, const char *format, ...) PRINTF_LIKE(2)
    __attribute__((returns_nonnull));
void arena_release(Arena *arena);
/* Gives the system back what has been freed, which malloc would keep. */
void arena_return_freed(void);

#define ALLOCATE(arena, type, count) ((type *)arena_allocate(arena, count, sizeof(type)))
#define CLAIM(arena, type, count) ((type *)arena_claim(arena, count, sizeof(type)))

#endif
