/* Whether an edge of a mesh is a line from where the camera stands, and of which kind. */
#ifndef CORE_CHAINS_FEATURES_H
#define CORE_CHAINS_FEATURES_H

#include "core/frame/frame.h"
#include "core/geometry/mesh_edges.h"

typedef struct Feature {
    uint32_t corner;      /* it runs from this corner of a triangle to the next */
    uint32_t vertices[2]; /* welded */
    LineKind kind;
    float strength; /* a factor on its width */
} Feature;

typedef LIST(Feature) Features;

static inline bool draws_hidden_lines(const Shader *shader)
{
    return shader->params.lines_hidden != HIDDEN_OFF && shader->params.lines_hidden_width > 0 &&
           shader->has_lines && !shader->is_shell && !shader->is_decal &&
           shader->params.surface_holdout < 1;
}

/* Adds those of the shaders that draw hidden lines. False if memory ran out. */
bool find_features(const Frame *frame, const Instance *instance, const MeshEdges *edges,
                   Features *features);

#endif
