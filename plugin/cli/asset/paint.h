/* A material as the formats older than glTF describe it: a texture stands in for its value. */
#ifndef CLI_PAINT_H
#define CLI_PAINT_H

#include "asset/asset.h"

#include <jansson.h>

typedef enum Role {
    ROLE_COLOR,
    ROLE_EMISSION,
    ROLE_NORMAL,
    ROLE_OPACITY,
    ROLE_METALLIC,
    ROLE_ROUGHNESS,
    ROLE_GLOSSINESS,
    ROLE_OCCLUSION,
    ROLE_COUNT
} Role;

typedef struct Paint {
    vec3 color, emission;
    float emission_strength, opacity;
    float metallic, roughness, normal_strength; /* NAN: left to the style */
    Map maps[ROLE_COUNT];                       /* the image is NONE where there is none */
} Paint;

/* Opaque, of one grey, with no maps. */
Paint plain_paint(float grey);
/* The material has its name. */
void paint_material(Asset *asset, const Paint *paint, Item *material);

/* The number of the image in that file. `known` has those that were added before, by reference. */
int image_for_reference(Asset *asset, json_t *known, const char *folder, const char *reference);

#endif
