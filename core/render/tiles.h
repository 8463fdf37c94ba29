/* The order of work. A tile is inked as soon as every tile whose lines can reach it is traced, and
 * is then freed, so only a few rows of tiles are ever in memory. */
#ifndef CORE_RENDER_TILES_H
#define CORE_RENDER_TILES_H

#include "core/frame/frame.h"
#include "core/platform/platform.h"

typedef struct Tiles {
    const Frame *frame;
    const Kernel *kernel;
    Tile *items;
    int columns, rows;
    int reach;       /* of ink, in tiles */
    Monitor monitor; /* guards the tiles' counters and all below */
    Film *free_films;
    size_t *finished;
    size_t finished_count, reported_count, traced_count;
} Tiles;

/* False if memory ran out, in which case there is nothing to free. */
bool tiles_init(Tiles *tiles, const Frame *frame, const Kernel *kernel);
void tiles_free(Tiles *tiles);
size_t tiles_count(const Tiles *tiles);
/* Traces a tile, and inks those that were waiting for it. */
void tiles_render(Tiles *tiles, size_t index, Worker *worker);
bool tiles_take_finished(Tiles *tiles, Rect *finished);
float tiles_progress(Tiles *tiles);

#endif
