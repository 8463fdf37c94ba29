#include "core/stage/harmonics.h"

void harmonics_add(Harmonics *harmonics, vec3s direction, vec3s light)
{
    /* Each basis function's squared norm constant, times the cosine lobe's 1, 2/3 or 1/4 for its
     * order (Ramamoorthi and Hanrahan 2001). In units of 1 / pi. */
    static const float scale[HARMONIC_COUNT] = {1 / 4.0f,  1 / 2.0f,   1 / 2.0f,
                                                1 / 2.0f,  15 / 16.0f, 15 / 16.0f,
                                                5 / 64.0f, 15 / 16.0f, 15 / 64.0f};
    const float x = direction.x, y = direction.y, z = direction.z;
    const float basis[HARMONIC_COUNT] = {
        1, y, z, x, x * y, y * z, 3 * z * z - 1, x * z, x * x - y * y};
    for (int i = 0; i < HARMONIC_COUNT; i++)
        harmonics->c[i] = glms_vec3_muladds(light, basis[i] * scale[i] / GLM_PIf, harmonics->c[i]);
}
