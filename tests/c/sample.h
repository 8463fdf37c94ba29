/* Geometry, and a scene that uses every part of the library. */
#ifndef TESTS_C_SAMPLE_H
#define TESTS_C_SAMPLE_H

#include "tests/c/fixture.h"

/* From -1 to 1 in X and Y, facing +Z: a quarter of what the fixture's camera sees. */
extern const float square_positions[12];
extern const uint32_t square_triangles[6];
extern const InkMeshDesc square;

/* Adds a square to `scene`, and returns its object. */
InkId add_square(InkId *mesh);
/* A unit sphere with normals, UVs, two slots and marked edges. */
InkStatus make_sphere(InkScene *target, InkId mesh, uint32_t segments, uint32_t rings);
InkStatus make_hair(InkScene *target, InkId mesh);

/* Stops at the first call that fails. */
InkStatus build_sample(InkScene *target);
/* The sample, rendered with every pass in a scene of its own. */
Picture *render_sample(uint32_t width, uint32_t height);

#endif
