/* How far an asset's vertices reach in given directions: all that framing needs to know of it. */
#ifndef CLI_REACH_H
#define CLI_REACH_H

#include "asset/pose.h"

enum { REACH_DIRECTIONS = 6 };

typedef struct Reach {
    double directions[REACH_DIRECTIONS][3];
    double origin[3];
    /* Whether each vertex sweeps a circle about the axis `up` through the origin. */
    bool spins;
    int up;
    double furthest[REACH_DIRECTIONS]; /* the result: -infinity if there is no vertex */
} Reach;

/* For a bounding box: +X, -X, +Y, -Y, +Z, -Z. */
#define AXIS_REACH                                                                                 \
    ((Reach){.directions = {{1, 0, 0}, {-1, 0, 0}, {0, 1, 0}, {0, -1, 0}, {0, 0, 1}, {0, 0, -1}}})

/* Over the whole of the playback, so that the result does not depend on the frame. */
bool measure_reach(const Asset *asset, const Playback *playback, Reach *reach);

#endif
