/* The rough shape of the faces in each of a mesh's slots. */
#ifndef CORE_GEOMETRY_SURVEY_H
#define CORE_GEOMETRY_SURVEY_H

#include "core/scene/mesh.h"

enum { SURVEY_SAMPLES = 32 };

typedef struct Survey {
    uint32_t triangle_count;
    Box bounds;
    /* How far the faces' planes lie from their common centre, on average: a ball's radius, 0 for a
     * sheet, and below 0 if the fronts face inwards. */
    float bulge;
    uint32_t samples[SURVEY_SAMPLES]; /* triangles, spread evenly over the area */
    uint32_t sample_count;            /* 0 if it has no area */
} Survey;

/* One for each slot. NULL if memory ran out. */
Survey *survey_slots(const Memory *memory, const Mesh *mesh);

#endif
