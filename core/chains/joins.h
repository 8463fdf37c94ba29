/* Joins pieces end to end: through crossings, and across what briefly hides them. */
#ifndef CORE_CHAINS_JOINS_H
#define CORE_CHAINS_JOINS_H

#include "core/chains/cover.h"

/* Adds to `chains`. False if memory ran out. */
bool join_pieces(const Frame *frame, const Chains *pieces, const Cover *cover, Chains *chains);

#endif
