/* Lays runs down so that no line is there twice. */
#ifndef CORE_CHAINS_PIECES_H
#define CORE_CHAINS_PIECES_H

#include "core/chains/cover.h"

/* Adds what is not yet in `cover` to it, and to `pieces`. False if memory ran out. */
bool lay_pieces(const Frame *frame, const Chains *runs, Cover *cover, Chains *pieces);

#endif
