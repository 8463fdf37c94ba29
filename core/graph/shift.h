/* What a number would be a little to one side, for bumps and for filtering textures. */
#ifndef CORE_GRAPH_SHIFT_H
#define CORE_GRAPH_SHIFT_H

#include "core/graph/dag.h"

typedef enum Axis { ACROSS, DOWN } Axis;

/* Replaces each of `refs` by its value so many `pixels` along an axis of the frame. */
void dag_shift(Dag *dag, Ref *refs, int count, Axis axis, Ref pixels);

#endif
