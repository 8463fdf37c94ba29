/* Which parts of a frame can show anything but the background. */
#ifndef CORE_FRAME_SIGHT_H
#define CORE_FRAME_SIGHT_H

#include "core/frame/frame.h"

/* False only if no camera ray through these pixels can hit anything. */
bool may_show_objects(const Frame *frame, Rect pixels);

#endif
