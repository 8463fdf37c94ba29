/* Finds the values that need no program, because a setting and a map can stand for them. */
#ifndef CORE_GRAPH_SHORTCUTS_H
#define CORE_GRAPH_SHORTCUTS_H

#include "core/graph/lower.h"

typedef enum Source { NOT_FED, FROM_CONSTANT, FROM_MAP, FROM_PROGRAM } Source;

typedef struct Shortcut {
    Source source;
    /* The constant, what multiplies the map, or a factor that the program's result has in it. For a
     * normal map, its strength. */
    vec3s factor;
    Map map; /* with its texture not looked up */
} Shortcut;

Shortcut shortcut_for(const Dag *dag, Feed feed, Triple value);

/* Whether an alpha is only ever none or whole, as a cut-out's. */
bool is_all_or_nothing(const Dag *dag, Ref alpha);
/* Whether it is a map, cut at a threshold. */
bool find_cut_map(const Dag *dag, Ref alpha, Shortcut *shortcut, float *cutoff);

#endif
