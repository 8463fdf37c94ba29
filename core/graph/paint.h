/* Colours that a graph makes of images, and that one ray can average over its pixel. */
#ifndef CORE_GRAPH_PAINT_H
#define CORE_GRAPH_PAINT_H

#include "core/graph/lower.h"

/* False if the colour is costly, or reads what cannot be moved across a pixel. Otherwise `place`
 * gets a number that jumps where anything that the colour reads of the point does, then its change
 * to the next pixel and to the next row. */
bool find_paint_place(Dag *dag, Triple color, Triple *place);

#endif
