#include "base/arena.h"

#include <malloc.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>

enum { ALIGNMENT = 32 /* cglm's matrices, under AVX */ };

/* With a block to each allocation, AddressSanitizer sees every overrun. */
#ifdef FUZZING_BUILD_MODE_UNSAFE_FOR_PRODUCTION
enum { SHARED_BLOCK_BYTES = 0 };
#else
enum { SHARED_BLOCK_BYTES = 1 << 16 };
#endif

typedef struct ArenaBlock {
    struct ArenaBlock *next;
} ArenaBlock;

/* Faulting a picture in by small pages takes a tenth as long as a preview of it. */
static void use_large_pages(char *block, size_t bytes)
{
    const size_t large = 2 << 20, before = -(uintptr_t)block % large;
    if (bytes >= before + large)
        madvise(block + before, (bytes - before) / large * large, MADV_HUGEPAGE);
}

static char *add_block(Arena *arena, size_t bytes)
{
    ArenaBlock *block = calloc(1, sizeof *block + ALIGNMENT + bytes);
    if (!block)
        return NULL;
    use_large_pages((char *)block, bytes);
    block->next = arena->blocks;
    arena->blocks = block;
    char *start = (char *)(block + 1);
    return start + (ALIGNMENT - (uintptr_t)start % ALIGNMENT);
}

static void *take(Arena *arena, size_t count, size_t size)
{
    if (size && count > SIZE_MAX / 2 / size)
        return NULL;
    if (count * size >= SHARED_BLOCK_BYTES / 4)
        return add_block(arena, count * size);
    size_t bytes = (count * size / ALIGNMENT + 1) * ALIGNMENT;
    if (bytes > arena->spare_bytes) {
        char *block = add_block(arena, SHARED_BLOCK_BYTES);
        if (!block)
            return NULL;
        arena->spare = block;
        arena->spare_bytes = SHARED_BLOCK_BYTES;
    }
    arena->spare += bytes;
    arena->spare_bytes -= bytes;
    return arena->spare - bytes;
}

void *arena_allocate(Arena *arena, size_t count, size_t size)
{
    void *memory = take(arena, count, size);
    if (!memory) {
        fputs("inkray: error: There is not enough memory.\n", stderr);
        exit(EXIT_FAILED);
    }
    return memory;
}

void *arena_claim(Arena *arena, size_t count, size_t size)
{
    double megabytes = (double)count * (double)size / 1e6;
    if (arena->allowance && size && count > (arena->allowance - arena->claimed) / size) {
        record_failure(EXIT_FAILED, "its counts call for %.0f MB, far more than the file can hold",
                       megabytes + (double)arena->claimed / 1e6);
        return NULL;
    }
    void *memory = take(arena, count, size);
    if (memory)
        arena->claimed += count * size;
    else
        record_failure(EXIT_FAILED, "there is not enough memory for another %.0f MB", megabytes);
    return memory;
}

char *arena_print(Arena *arena, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    int length = vsnprintf(NULL, 0, format, arguments);
    va_end(arguments);
    size_t bytes = length < 0 ? 1 : (size_t)length + 1;
    char *text = ALLOCATE(arena, char, bytes);
    va_start(arguments, format);
    vsnprintf(text, bytes, format, arguments);
    va_end(arguments);
    return text;
}

void arena_release(Arena *arena)
{
    while (arena->blocks) {
        ArenaBlock *next = arena->blocks->next;
        free(arena->blocks);
        arena->blocks = next;
    }
    *arena = (Arena){0};
}

void arena_return_freed(void)
{
#ifdef __GLIBC__
    malloc_trim(0);
#endif
}
