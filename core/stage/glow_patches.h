/* Cuts whatever glows into small patches of even colour. */
#ifndef CORE_STAGE_GLOW_PATCHES_H
#define CORE_STAGE_GLOW_PATCHES_H

#include "core/stage/stage.h"

/* Fills `stage->glow.patches`. False if memory ran out. */
bool cut_glow_patches(Stage *stage, const Memory *memory);

#endif
