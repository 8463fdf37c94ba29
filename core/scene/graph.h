/* A node graph as the host gave it, checked. */
#ifndef CORE_SCENE_GRAPH_H
#define CORE_SCENE_GRAPH_H

#include "core/base/memory.h"
#include "core/settings/operations.h"

enum { STOP_NUMBERS = 5 }; /* position, red, green, blue, alpha */

typedef struct GraphNode {
    Operation operation;
    uint32_t stop_count;
    size_t first_input, first_stop;
    uint64_t name; /* the hash of its name, or its texture's id */
} GraphNode;

typedef struct GraphOutput {
    Feed feed;
    uint64_t name; /* the hash of an AOV's whole key */
    InkLink link;
} GraphOutput;

typedef struct Graph {
    LIST(GraphNode) nodes;
    LIST(uint32_t) order; /* every node, after those that it reads */
    LIST(InkLink) inputs;
    LIST(float) stops;
    LIST(GraphOutput) outputs;
    uint64_t revision; /* no other graph of the scene has had it; 0 for none */
} Graph;

/* A graph is built by these, in this order. Free it even after a failure. */
InkStatus graph_add_node(const Memory *memory, Graph *graph, const InkNode *node,
                         const Signature *signatures, InkError *error);
/* With a `kind` of 0, the key is not read. */
InkStatus graph_add_output(const Memory *memory, Graph *graph, const InkGraphOutput *output,
                           InkKind kind, InkError *error);
InkStatus graph_finish(const Memory *memory, Graph *graph, const Signature *signatures,
                       InkError *error);
void graph_free(const Memory *memory, Graph *graph);

/* NULL unless the graph feeds it. */
const GraphOutput *graph_output(const Graph *graph, Feed feed);

#endif
