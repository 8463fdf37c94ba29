/* What a VRM knows of its character beyond the meshes. */
#ifndef CLI_AVATAR_H
#define CLI_AVATAR_H

#include "asset/asset.h"

typedef enum BindKind { BIND_MORPH, BIND_COLOR, BIND_UV } BindKind;

/* One thing that an expression moves, and where to at a weight of 1. */
typedef struct Bind {
    BindKind kind;
    int owner;       /* a mesh's node, or else a material */
    uint32_t target; /* among the morph targets */
    const char *key; /* of the colour */
    /* A weight; a colour and alpha; or the scale and then the offset of UVs, with v upwards. NaN
     * leaves one as it is. */
    float values[4];
} Bind;

/* The expressions that others can hold back. */
typedef enum Feature { MOUTH, BLINK, GAZE, FEATURE_COUNT } Feature;
typedef enum Override { OVERRIDE_NONE, OVERRIDE_BLOCK, OVERRIDE_BLEND } Override;

typedef struct Expression {
    const char *name;
    const char *preset, *old_preset; /* its names in VRM 1.0 and 0.x; NULL for a custom one */
    Feature feature;                 /* or FEATURE_COUNT */
    Override overrides[FEATURE_COUNT];
    bool is_binary;
    uint32_t bind_count, broken_count; /* the broken ones are left out */
    Bind *binds;
} Expression;

typedef struct Avatar {
    int head; /* the node, or NONE */
    uint32_t expression_count;
    Expression *expressions;
} Avatar;

typedef struct ExpressionWeight {
    const char *name;
    float weight;
} ExpressionWeight;

/* Moves the asset's morph weights and materials. Fails on a name that it does not have. */
bool asset_express(Asset *asset, const ExpressionWeight *wanted, int count);

#endif
