/* Turns expressions into a program: drops what is unused, and allots registers. */
#ifndef CORE_GRAPH_EMIT_H
#define CORE_GRAPH_EMIT_H

#include "core/graph/lower.h"

/* A failure goes to the Dag's status. Free the program either way. */
void program_emit(Program *program, Dag *dag, const Triple *results, size_t count);
void program_free(const Memory *memory, Program *program);

#endif
