/* One sample's normal says little about a line: at an outline a ray may meet a sliver or a back
 * face, and either surface can own a contact. Each such sample would be a blot. So the shade is
 * averaged on a grid that is fixed to the frame, and is therefore the same for every tile. */
#include "core/strokes/swell.h"

/* The most cells across a line, and the nodes that a tile and its margin then need. */
enum { CELLS_TO_A_LINE = 16, NODES = GRID / 2 + CELLS_TO_A_LINE + 2 * SWELL_REACH + 6 };

typedef struct Node {
    float shade, weight;
} Node;

typedef struct Grid {
    Node nodes[NODES][NODES];
    int first_column, first_row;
    float cell;
} Grid;

/* The four nodes round an edge. */
typedef struct Corners {
    Node *nodes[4];
    float weights[4];
} Corners;

float swell_cell_for(const Frame *frame, float widest_line)
{
    return glm_max(glm_max(3 * frame->relative_pixel, 2), widest_line / CELLS_TO_A_LINE);
}

/* False for an edge that does not swell, or lies off the grid. */
static bool find_corners(Grid *grid, const Edge *edge, Corners *corners)
{
    if (edge->swell == 0)
        return false;
    const float x = edge->x / grid->cell, y = edge->y / grid->cell;
    const float across = x - floorf(x), down = y - floorf(y);
    const int column = (int)floorf(x) - grid->first_column, row = (int)floorf(y) - grid->first_row;
    if (!rect_contains((Rect){0, 0, NODES - 1, NODES - 1}, column, row))
        return false;
    for (int k = 0; k < 4; k++) {
        corners->nodes[k] = &grid->nodes[row + k / 2][column + k % 2];
        corners->weights[k] = (k % 2 ? across : 1 - across) * (k / 2 ? down : 1 - down);
    }
    return true;
}

void swell_edges(const Frame *frame, Rect shown, Edges *edges)
{
    const float cell = frame->swell_cell;
    Grid grid = {.first_column = (int)floorf((float)(shown.x0 - frame->margin) / cell),
                 .first_row = (int)floorf((float)(shown.y0 - frame->margin) / cell),
                 .cell = cell};
    Corners corners;
    for (size_t i = 0; i < edges->count; i++) {
        const Edge *edge = &edges->items[i];
        if (!find_corners(&grid, edge, &corners))
            continue;
        for (int k = 0; k < 4; k++) {
            corners.nodes[k]->shade += corners.weights[k] * edge->shade;
            corners.nodes[k]->weight += corners.weights[k];
        }
    }
    for (size_t i = 0; i < edges->count; i++) {
        Edge *edge = &edges->items[i];
        if (!find_corners(&grid, edge, &corners))
            continue;
        float shade = 0, weight = 0;
        for (int k = 0; k < 4; k++) {
            shade += corners.weights[k] * corners.nodes[k]->shade;
            weight += corners.weights[k] * corners.nodes[k]->weight;
        }
        edge->radius += edge->swell * shade / weight;
    }
}
