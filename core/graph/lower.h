/* Turns a graph's nodes into expressions on single numbers, as one kind of ray needs them. */
#ifndef CORE_GRAPH_LOWER_H
#define CORE_GRAPH_LOWER_H

#include "core/graph/dag.h"
#include "core/scene/graph.h"

typedef enum Use {
    USE_SURFACE,   /* all that the picture shows */
    USE_ALPHA,     /* whether a surface is there. It filters no texture and sends no ray */
    USE_SHADOW,    /* how much of a shadow ray it stops; likewise */
    USE_BRIGHTEST, /* its colour if it faced every light, for a screen in the shade alone */
    USE_AOVS,
    USE_LIGHT, /* what a world, a light or a glow sheds on others */
    USE_PAINT, /* its colour alone, if that can be averaged over a pixel without more rays */
    USE_PLACE, /* for such a colour: see paint.h */
    USE_COUNT,
    /* These get no program: the alpha of one side, for a ray from the camera. */
    USE_FRONT,
    USE_BACK
} Use;

/* A number is the same thrice. */
typedef struct Triple {
    Ref part[3];
} Triple;

/* Gives the value of each of `links`. Nodes that those do not read are passed over. */
void lower_graph(Dag *dag, const Graph *graph, const Signature *signatures, Use use,
                 const InkLink *links, size_t count, Triple *values);

#endif
