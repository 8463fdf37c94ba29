/* Turns chains into styled strokes. */
#ifndef CORE_STROKES_STYLING_H
#define CORE_STROKES_STYLING_H

#include "core/chains/chains.h"
#include "core/strokes/sheet.h"

/* Those from `first` up to `end`. False if memory ran out. */
bool style_chains(const Frame *frame, const Chains *chains, size_t first, size_t end, Sheet *sheet);

#endif
