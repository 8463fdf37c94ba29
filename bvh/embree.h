/* What differs between Embree 3 and 4 when building, and what building needs of tracing. */
#ifndef BVH_EMBREE_H
#define BVH_EMBREE_H

#if EMBREE_MAJOR >= 4
#include <embree4/rtcore.h>
#define SCENE_FLAG_QUERY_FILTER RTC_SCENE_FLAG_FILTER_FUNCTION_IN_ARGUMENTS
#else
#include <embree3/rtcore.h>
#define SCENE_FLAG_QUERY_FILTER RTC_SCENE_FLAG_CONTEXT_FILTER_FUNCTION
#endif

/* What a part calls for each hit, by its sides. */
void bvh_keep_front(const struct RTCFilterFunctionNArguments *arguments);
void bvh_keep_back(const struct RTCFilterFunctionNArguments *arguments);
void bvh_filter_part(const struct RTCFilterFunctionNArguments *arguments);

#endif
