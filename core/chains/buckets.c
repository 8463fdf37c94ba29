#include "core/chains/buckets.h"

/* So many that the rows of one search never share a bucket. */
enum { FEWEST_BUCKETS = 1 << 14 };

bool buckets_init(const Memory *memory, Buckets *buckets, size_t capacity, float cell)
{
    size_t count = FEWEST_BUCKETS;
    while (count < capacity)
        count *= 2;
    *buckets = (Buckets){.heads = memory_zeroed(memory, count, sizeof(uint32_t)),
                         .next = memory_alloc(memory, capacity, sizeof(uint32_t)),
                         .mask = (uint32_t)(count - 1),
                         .per_pixel = 1 / cell};
    return buckets->heads && buckets->next;
}

void buckets_free(const Memory *memory, Buckets *buckets)
{
    memory_free(memory, buckets->heads);
    memory_free(memory, buckets->next);
    *buckets = (Buckets){0};
}

static int cell_at(const Buckets *buckets, float position)
{
    const float scaled = position * buckets->per_pixel;
    return (int)scaled - (scaled < 0);
}

void buckets_add(Buckets *buckets, size_t item, vec2s place)
{
    uint32_t *head =
        &buckets->heads[bucket_of(buckets, cell_at(buckets, place.x), cell_at(buckets, place.y))];
    buckets->next[item] = *head;
    *head = (uint32_t)item + 1;
}

Nearby buckets_near(const Buckets *buckets, vec2s place, float reach)
{
    const Rect cells = {cell_at(buckets, place.x - reach), cell_at(buckets, place.y - reach),
                        cell_at(buckets, place.x + reach) + 1,
                        cell_at(buckets, place.y + reach) + 1};
    return (Nearby){buckets, cells, cells.x0, cells.y0};
}
