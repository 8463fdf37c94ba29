/* The stretches of line about which there is no doubt. */
#ifndef CORE_CHAINS_RUNS_H
#define CORE_CHAINS_RUNS_H

#include "core/chains/chains.h"

/* Each returns false if memory ran out. */

/* For points between samples, in any order. A run stops wherever lines meet. */
bool runs_between_samples(const Memory *memory, const LinePoints *points, Chains *runs);
/* For points along a mesh's edges, which are in order already. */
bool runs_along_edges(const Memory *memory, const LinePoints *points, Chains *runs);

#endif
