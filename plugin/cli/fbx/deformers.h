/* Skins and blend shapes. */
#ifndef CLI_FBX_DEFORMERS_H
#define CLI_FBX_DEFORMERS_H

#include "fbx/document.h"

/* The file's points, each of which has become any number of the mesh's vertices. */
typedef struct Points {
    uint32_t count;
    const uint32_t *of_vertex;
    Arena *scratch;
} Points;

bool read_skin_weights(Fbx *fbx, const Object *geometry, const Points *points, Mesh *mesh);
/* Gives the node, which carries that mesh, the joints that the weights refer to. */
bool read_skin_joints(Fbx *fbx, const Object *geometry, Node *carrier);
bool read_blend_shapes(Fbx *fbx, const Object *geometry, const Points *points, Mesh *mesh);

/* One slider, which passes through one or more shapes. Each shape is a morph target. */
typedef struct Slider {
    const Object *channel;
    uint32_t shape_count;
    float *stops;  /* the percentage at which each shape is whole */
    float percent; /* at rest */
} Slider;

/* The geometry's sliders, in the order of their targets. */
Slider *sliders_of(Fbx *fbx, const Object *geometry, uint32_t *count);
void slider_weights(const Slider *slider, float percent, float *weights);

#endif
