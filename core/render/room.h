/* Finds the room that the camera looks into: the planes that have all else on one side. */
#ifndef CORE_RENDER_ROOM_H
#define CORE_RENDER_ROOM_H

#include "core/frame/frame.h"

/* A point in the open, just before what the camera sees. False if it sees too little. */
bool find_standpoint(const Spot seen[SPOT_COUNT], vec3s *point);
/* From the spots all round that point. It has no planes unless it has a ceiling. */
Room find_room(const Spot around[SPOT_COUNT], bool z_up);

#endif
