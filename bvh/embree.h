/* What differs between Embree 3 and 4 when building. */
#ifndef BVH_EMBREE_H
#define BVH_EMBREE_H

#if EMBREE_MAJOR >= 4
#include <embree4/rtcore.h>
#define SCENE_FLAG_QUERY_FILTER RTC_SCENE_FLAG_FILTER_FUNCTION_IN_ARGUMENTS
#else
#include <embree3/rtcore.h>
#define SCENE_FLAG_QUERY_FILTER RTC_SCENE_FLAG_CONTEXT_FILTER_FUNCTION
#endif

#endif
