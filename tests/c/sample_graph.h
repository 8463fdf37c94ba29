/* Builds node graphs in few words. */
#ifndef TESTS_C_SAMPLE_GRAPH_H
#define TESTS_C_SAMPLE_GRAPH_H

#include "tests/c/fixture.h"

enum { MOST_NODES = 64, MOST_INPUTS = 20 };

/* Starts as {0}. */
typedef struct Sketch {
    InkNode nodes[MOST_NODES];
    InkLink links[MOST_NODES][MOST_INPUTS];
    InkGraphOutput outputs[16];
    uint32_t node_count, output_count;
} Sketch;

/* Returns the new node's first output. */
InkLink sketch_node(Sketch *sketch, const char *operation, const InkLink *inputs, uint32_t count);
void sketch_feed(Sketch *sketch, const char *key, InkLink link);
InkStatus sketch_send(const Sketch *sketch, InkScene *target, InkId item);

#define NODE(sketch, operation, ...)                                                               \
    sketch_node(sketch, operation, (InkLink[]){__VA_ARGS__}, COUNT_OF(((InkLink[]){__VA_ARGS__})))
#define SOURCE(sketch, operation) sketch_node(sketch, operation, NULL, 0)

/* A material with a program for every use, a light and a world, each with a graph. */
InkStatus add_sample_graphs(InkScene *target, InkId texture);

#endif
