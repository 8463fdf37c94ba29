/* The settings that a program has worked out for each lane. */
#ifndef CORE_KERNEL_SURFACE_FED_H
#define CORE_KERNEL_SURFACE_FED_H

#include "core/kernel/simd/vectors.h"
#include "core/settings/operations.h"

typedef struct Fed {
    vvec values[FEED_COUNT]; /* the program's results */
    unsigned feeds;          /* a bit for each Feed among them */
} Fed;

INLINE bool is_fed(const Fed *fed, Feed feed)
{
    return fed->feeds >> feed & 1;
}

INLINE vvec fed_value(const Fed *fed, Feed feed)
{
    return fed->values[__builtin_popcount(fed->feeds & ((1u << feed) - 1))];
}

INLINE vvec fed_color(const Fed *fed, Feed feed)
{
    return clamp3(fed_value(fed, feed), 0, 1e6f);
}

/* From 0 to 1. */
INLINE vfloat fed_share(const Fed *fed, Feed feed, float otherwise)
{
    return is_fed(fed, feed) ? saturate(fed_value(fed, feed).x) : splat(otherwise);
}

#endif
