/* Chooses the exposure from the light that reaches what the camera sees. */
#ifndef CORE_RENDER_METER_H
#define CORE_RENDER_METER_H

#include "core/frame/frame.h"

/* In stops; NaN if next to no light reaches it. */
float metered_exposure(const Spot seen[SPOT_COUNT], const Params *params);

#endif
