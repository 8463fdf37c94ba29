/* Joins pieces end to end: through crossings, and across what briefly hides them. */
#ifndef CORE_CHAINS_JOINS_H
#define CORE_CHAINS_JOINS_H

#include "core/chains/chains.h"

/* Adds to `chains`. False if memory ran out. */
bool join_pieces(const Frame *frame, const Chains *pieces, Chains *chains);

#endif
