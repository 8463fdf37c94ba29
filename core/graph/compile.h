/* Compiles a graph: into settings where it can, and into programs for the rest. */
#ifndef CORE_GRAPH_COMPILE_H
#define CORE_GRAPH_COMPILE_H

#include "core/graph/shortcuts.h"

typedef struct Compiler {
    const Memory *memory;
    const NodeMachine *machine;
    const Signature *signatures;
} Compiler;

/* What an item's settings leave to its graph. */
typedef struct GraphNeeds {
    unsigned feeds;
    bool alpha_mode;
    bool brightest;
    unsigned glowing; /* the feed that lights others, if any */
} GraphNeeds;

typedef struct CompiledGraph {
    Shortcut shortcuts[FEED_COUNT];
    Program programs[USE_COUNT];      /* with no results where none is needed */
    uint64_t aov_names[INK_MAX_AOVS]; /* of the results of USE_AOVS */
    int alpha_mode;                   /* if it was left to the graph, which feeds alpha; else -1 */
    float alpha_cutoff;               /* of a cut-out */
    bool hides_front, hides_back;     /* its alpha there is 0, for the camera */
} CompiledGraph;

/* `compiled` borrows the graph's stops. After a failure there is nothing to free. */
InkStatus graph_compile(const Compiler *compiler, const Graph *graph, GraphNeeds needs,
                        CompiledGraph *compiled);
void compiled_graph_free(const Memory *memory, CompiledGraph *compiled);

/* Three numbers for each output: NaN where one varies. */
InkStatus graph_fold(const Compiler *compiler, const Graph *graph, float *values);

/* The error for what either of them returned. */
InkStatus graph_fail(InkStatus status, const char *owner, InkError *error);

#endif
