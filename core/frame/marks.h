/* What lines are found as, and drawn as. Lengths are in pixels. */
#ifndef CORE_FRAME_MARKS_H
#define CORE_FRAME_MARKS_H

#include "core/stage/stage.h"

/* Whatever is asked for. */
enum { WIDEST_LINE = 2000 };

/* A point on a line. Without strokes, it is drawn as a disc. */
typedef struct Edge {
    float x, y, radius;
    float swell, shade; /* what full shade adds to the radius, and the share of that here */
    float depth;
    vec3s color;
    float opacity;
    int32_t owner; /* see Film */
} Edge;

typedef LIST(Edge) Edges;

/* Two neighbouring samples, by the frame's column and row of the first. */
typedef struct Site {
    int32_t column, row;
    bool downwards;
} Site;

/* A point on a line, to be chained into a stroke. */
typedef struct LinePoint {
    Edge edge;
    vec3s anchor; /* its place on the object at rest, at the scale of the world */
    int32_t instance, shader;
    Site site; /* if it is in sight */
    uint8_t kind;
    bool is_hidden;
    bool starts_run; /* if it is hidden: it does not go on from the point before */
} LinePoint;

typedef LIST(LinePoint) LinePoints;

/* A place on a mesh's edge, which may be a point on a hidden line. */
typedef struct EdgeSpot {
    float x, y, depth;
    uint32_t primitive;
    float u, v;
    LineKind kind;
    float strength;
    bool starts_run;
} EdgeSpot;

typedef LIST(EdgeSpot) EdgeSpots;

/* A shader's stroke settings, as they come out in one frame. */
typedef struct Pen {
    float unit;  /* pixels to one of the settings' lengths */
    float stray; /* how far a stroke can get from its edge */
    uint32_t seed;
    bool shapes_width;
    bool has_brush, brush_is_alpha;
    float brush_cover; /* the mean */
} Pen;

/* The built-in brushes repeat after this many of Pen.unit. */
enum { BRUSH_LENGTH = 1200 };

typedef struct Nib {
    float x, y, radius, depth;
    float along; /* in repeats of the brush */
} Nib;

/* A straight part of a stroke. */
typedef struct Segment {
    Nib from, to;
    vec3s color;
    int32_t owner, shader;
    float brush_length; /* of one repeat */
    float halving;      /* how far the brush has faded into one of half that length */
    bool is_hidden;
} Segment;

typedef LIST(Segment) Segments;

/* Lines taper from their threshold, so that none pops in or out. */
static inline float bend_strength(float cosine, LineAngle angle)
{
    return glm_clamp_zo((angle.cos_start - cosine) * angle.gain);
}

static inline const Shader *shader_of_primitive(const Stage *stage, const Object *object,
                                                size_t primitive)
{
    const size_t slot = object->first_slot + mesh_slot(object->mesh, primitive);
    return &stage->shaders.items[stage->slot_shaders.items[slot]];
}

#endif
