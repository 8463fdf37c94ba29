/* One animated number. */
#ifndef CLI_FBX_CURVES_H
#define CLI_FBX_CURVES_H

#include "fbx/document.h"

typedef struct Curve {
    struct Key *keys;
    size_t key_count;
    double first, last; /* seconds */
    char before, after; /* the letters of what it does beyond its keys */
} Curve;

/* In the asset's memory. NULL if it has no keys, or after a failure. */
const Curve *read_curve(Fbx *fbx, const Object *object);
float curve_value(const Curve *curve, double seconds);

#endif
