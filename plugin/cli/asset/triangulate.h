/* Cuts a polygon into triangles. */
#ifndef CLI_TRIANGULATE_H
#define CLI_TRIANGULATE_H

#include "base/arena.h"

/* `points` are `count` indices into `positions`. Writes count - 2 triangles, each as three numbers
 * of corners from 0 to count - 1. A polygon that crosses itself gets as many, which overlap. */
void triangulate(const float *positions, const uint32_t *points, uint32_t count, uint32_t *corners);

#endif
