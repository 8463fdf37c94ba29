#include "core/render/tiles.h"

#include "core/strokes/drawing.h"
#include "core/strokes/swell.h"

size_t tiles_count(const Tiles *tiles)
{
    return (size_t)tiles->columns * (size_t)tiles->rows;
}

static Rect shown_part(const Tiles *tiles, const Tile *tile)
{
    return rect_overlap(tile->own, tiles->frame->region);
}

/* The `n`th of the tiles within reach of one, itself included, or NULL past the last. */
static Tile *neighbour(const Tiles *tiles, const Tile *tile, int n)
{
    const int index = (int)(tile - tiles->items);
    const int x = index % tiles->columns, y = index / tiles->columns;
    const Rect near = rect_overlap(rect_grown((Rect){x, y, x + 1, y + 1}, tiles->reach),
                                   (Rect){0, 0, tiles->columns, tiles->rows});
    const int width = near.x1 - near.x0, row = near.y0 + n / width;
    return row < near.y1 ? &tiles->items[row * tiles->columns + near.x0 + n % width] : NULL;
}

bool tiles_init(Tiles *tiles, const Frame *frame, const Kernel *kernel)
{
    /* Lines need the samples of the next pixel; a block of samples can span two. */
    const int size = GRID - frame->apron - (frame->adaptive || frame->side == 2 ? 2 : 1);
    /* What lies just outside the frame is traced too, as its lines reach in. The start is a
     * multiple of four, which keeps the pattern of samples in place for any line width. */
    const int start = -((frame->margin + 3) / 4 * 4);
    const Rect all = {start, start, frame->width + frame->margin, frame->height + frame->margin};
    const Rect needed = rect_grown(frame->region, frame->margin);
    const int first_x = (needed.x0 - start) / size, first_y = (needed.y0 - start) / size;
    *tiles = (Tiles){.frame = frame,
                     .kernel = kernel,
                     .columns = (needed.x1 - 1 - start) / size + 1 - first_x,
                     .rows = (needed.y1 - 1 - start) / size + 1 - first_y,
                     .reach = (frame->margin + size - 1) / size};
    const size_t count = tiles_count(tiles);
    tiles->items = memory_zeroed(frame->memory, count, sizeof *tiles->items);
    tiles->finished = memory_alloc(frame->memory, count, sizeof *tiles->finished);
    if (!tiles->items || !tiles->finished || !monitor_init(&tiles->monitor)) {
        memory_free(frame->memory, tiles->items);
        memory_free(frame->memory, tiles->finished);
        return false;
    }
    for (int i = 0; i < (int)count; i++) {
        const int x = start + (first_x + i % tiles->columns) * size;
        const int y = start + (first_y + i / tiles->columns) * size;
        Tile *tile = &tiles->items[i], *other = NULL;
        tile->own = rect_overlap((Rect){x, y, x + size, y + size}, all);
        while ((other = neighbour(tiles, tile, tile->untraced)))
            tile->untraced++, other->uninked++;
    }
    return true;
}

void tiles_free(Tiles *tiles)
{
    const Memory *memory = tiles->frame->memory;
    for (size_t i = 0; i < tiles_count(tiles); i++) {
        memory_free(memory, tiles->items[i].film);
        memory_free(memory, tiles->items[i].edges.items);
        memory_free(memory, tiles->items[i].rim.items);
    }
    for (Film *film = tiles->free_films, *next = NULL; film; film = next) {
        next = film->next_free;
        memory_free(memory, film);
    }
    monitor_destroy(&tiles->monitor);
    memory_free(memory, tiles->items);
    memory_free(memory, tiles->finished);
}

static Film *take_film(Tiles *tiles)
{
    monitor_lock(&tiles->monitor);
    Film *film = tiles->free_films;
    if (film)
        tiles->free_films = film->next_free;
    monitor_unlock(&tiles->monitor);
    return film ? film : memory_alloc(tiles->frame->memory, 1, sizeof *film);
}

/* Rises with the depth, negative ones included. */
static uint32_t depth_key(const Edge *edge)
{
    uint32_t bits = 0;
    memcpy(&bits, &edge->depth, sizeof bits);
    return bits >> 31 ? ~bits : bits | 1u << 31;
}

/* A radix sort, as it must be stable for a region to give the bits of the whole frame. `order` has
 * room for twice the edges. */
static void sort_by_depth(const Edges *edges, uint64_t *order)
{
    /* An even number of rounds ends in `order`. Depths within 1 in 30,000 count as equal. */
    enum { ROUNDS = 4, FIRST_BIT = 40, BITS = 6, DIGITS = 1 << BITS };
    uint64_t *spare = order + edges->count;
    uint32_t starts[ROUNDS][DIGITS + 1] = {0};
    for (size_t i = 0; i < edges->count; i++) {
        order[i] = (uint64_t)depth_key(&edges->items[i]) << 32 | i;
        for (int round = 0; round < ROUNDS; round++)
            starts[round][(order[i] >> (FIRST_BIT + round * BITS)) % DIGITS + 1]++;
    }
    for (int round = 0; round < ROUNDS; round++) {
        uint32_t *start = starts[round];
        for (int digit = 1; digit < DIGITS; digit++)
            start[digit] += start[digit - 1];
        for (size_t i = 0; i < edges->count; i++)
            spare[start[(order[i] >> (FIRST_BIT + round * BITS)) % DIGITS]++] = order[i];
        uint64_t *sorted = spare;
        spare = order;
        order = sorted;
    }
}

static bool is_within(const Edge *edge, float reach, Rect rect)
{
    return edge->x + reach > (float)rect.x0 && edge->x - reach < (float)rect.x1 &&
           edge->y + reach > (float)rect.y0 && edge->y - reach < (float)rect.y1;
}

/* Discs too small to join up are drawn larger and fainter. */
static void widen_to_join(const Frame *frame, Edge *edge)
{
    const float drawn = glm_max(edge->radius, 0.7f / (float)frame->side);
    edge->opacity = edge->opacity * edge->radius / drawn;
    edge->radius = drawn;
}

static bool list_rim(const Frame *frame, Tile *tile)
{
    bool ok = true;
    for (size_t i = 0; ok && i < tile->edges.count; i++)
        if (!is_within(&tile->edges.items[i], -(float)frame->margin, tile->own))
            ok = LIST_APPEND(frame->memory, tile->rim, tile->edges.items[i]);
    return ok;
}

/* Leaves the edges that touch the tile in `worker->edges` and `worker->order`, or its strokes in
 * `worker->segments`, nearest first. */
static bool gather_edges(const Tiles *tiles, const Tile *tile, Worker *worker)
{
    const Frame *frame = tiles->frame;
    const Rect shown = shown_part(tiles, tile);
    if (frame->drawing)
        return drawing_gather(frame, frame->drawing, shown, worker);
    Edges *edges = &worker->edges;
    edges->count = 0;
    const Tile *other = NULL;
    for (int n = 0; (other = neighbour(tiles, tile, n)); n++) {
        const Edges *theirs = other == tile ? &other->edges : &other->rim;
        if (!LIST_RESERVE(frame->memory, *edges, theirs->count))
            return false;
        for (size_t i = 0; i < theirs->count; i++)
            if (is_within(&theirs->items[i], (float)frame->margin, shown))
                edges->items[edges->count++] = theirs->items[i];
    }
    if (frame->swell_cell > 0 && edges->count)
        swell_edges(frame, shown, edges);
    for (size_t i = 0; i < edges->count; i++)
        widen_to_join(frame, &edges->items[i]);
    if (edges->count > UINT32_MAX || !LIST_RESERVE(frame->memory, worker->order, 2 * edges->count))
        return false;
    if (edges->count)
        sort_by_depth(edges, worker->order.items);
    return true;
}

static void ink(Tiles *tiles, Tile *tile, Worker *worker)
{
    const bool shown = !rect_is_empty(shown_part(tiles, tile));
    if (shown) {
        if (!gather_edges(tiles, tile, worker)) {
            worker->out_of_memory = true;
            return;
        }
        tiles->kernel->ink_tile(tiles->frame, worker, tile);
    }
    memory_free(tiles->frame->memory, tile->edges.items);
    tile->edges = (Edges){0};
    monitor_lock(&tiles->monitor);
    tile->film->next_free = tiles->free_films;
    tiles->free_films = tile->film;
    tile->film = NULL;
    Tile *other = NULL;
    for (int n = 0; (other = neighbour(tiles, tile, n)); n++)
        if (--other->uninked == 0) {
            memory_free(tiles->frame->memory, other->rim.items);
            other->rim = (Edges){0};
        }
    if (shown)
        tiles->finished[tiles->finished_count++] = (size_t)(tile - tiles->items);
    monitor_unlock(&tiles->monitor);
}

static bool must_stop(const Tiles *tiles, const Worker *worker)
{
    return worker->out_of_memory || atomic_load(tiles->frame->cancel);
}

void tiles_render(Tiles *tiles, size_t index, Worker *worker)
{
    Tile *tile = &tiles->items[index], *other = NULL;
    tile->film = take_film(tiles);
    if (tile->film)
        tiles->kernel->trace_tile(tiles->frame, worker, tile);
    if (!tile->film || !list_rim(tiles->frame, tile))
        worker->out_of_memory = true;
    for (int n = 0; !must_stop(tiles, worker) && (other = neighbour(tiles, tile, n)); n++) {
        monitor_lock(&tiles->monitor);
        const bool ready = --other->untraced == 0;
        tiles->traced_count += other == tile;
        monitor_unlock(&tiles->monitor);
        if (ready)
            ink(tiles, other, worker);
    }
}

bool tiles_take_finished(Tiles *tiles, Rect *finished)
{
    monitor_lock(&tiles->monitor);
    const bool any = tiles->reported_count < tiles->finished_count;
    if (any)
        *finished = shown_part(tiles, &tiles->items[tiles->finished[tiles->reported_count++]]);
    monitor_unlock(&tiles->monitor);
    return any;
}

float tiles_progress(Tiles *tiles)
{
    monitor_lock(&tiles->monitor);
    const size_t traced = tiles->traced_count;
    monitor_unlock(&tiles->monitor);
    return (float)traced / (float)tiles_count(tiles);
}
