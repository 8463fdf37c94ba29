/* Scalar maths, on top of cglm's struct interface. */
#ifndef CORE_BASE_MATHS_H
#define CORE_BASE_MATHS_H

#include <cglm/struct/mat3.h>
#include <cglm/struct/vec3.h>
#include <float.h>
#include <math.h>
#include <stdint.h>
#include <string.h>

/* Embree ignores geometry and rejects rays with coordinates much past this. */
#define FARTHEST 1e17f

static inline vec3s vec3_of(const float v[3])
{
    return (vec3s){{v[0], v[1], v[2]}};
}

static inline int min_int(int a, int b)
{
    return a < b ? a : b;
}

static inline int max_int(int a, int b)
{
    return a > b ? a : b;
}

/* Rec. 709 */
#define LUMINANCE_WEIGHTS ((vec3s){{0.2126f, 0.7152f, 0.0722f}})

static inline float luminance(vec3s color)
{
    return glms_vec3_dot(LUMINANCE_WEIGHTS, color);
}

static inline float srgb_to_linear(float value)
{
    return value <= 0.04045f ? value / 12.92f : powf((value + 0.055f) / 1.055f, 2.4f);
}

/* False for NaN too. */
static inline bool all_within(const float *values, size_t count, float limit)
{
    bool within = true;
    for (size_t i = 0; i < count; i++)
        within &= fabsf(values[i]) <= limit;
    return within;
}

static inline vec3s to_y_up(vec3s v, bool z_up)
{
    return z_up ? (vec3s){{v.x, v.z, -v.y}} : v;
}

static inline vec3s from_y_up(vec3s v, bool z_up)
{
    return z_up ? (vec3s){{v.x, -v.z, v.y}} : v;
}

typedef struct Transform {
    mat3s linear;
    vec3s translation;
} Transform;

static inline Transform transform_of(const float matrix[16])
{
    Transform transform = {.translation = vec3_of(matrix + 12)};
    for (size_t i = 0; i < 3; i++)
        transform.linear.col[i] = vec3_of(matrix + 4 * i);
    return transform;
}

static inline vec3s transform_point(const Transform *transform, vec3s point)
{
    return glms_vec3_add(glms_mat3_mulv(transform->linear, point), transform->translation);
}

/* Whether it is finite, and has an inverse that is. */
static inline bool transform_is_usable(const Transform *transform)
{
    const mat3s inverse = glms_mat3_inv(transform->linear);
    bool usable = all_within(transform->translation.raw, 3, FARTHEST);
    for (int i = 0; i < 3; i++)
        usable = usable && all_within(transform->linear.raw[i], 3, 1e12f) &&
                 all_within(inverse.raw[i], 3, 1e12f);
    return usable;
}

/* Whether it is usable, after an axis that is scaled to nothing has been given a sliver of length:
 * that is how people flatten a thing into a card. */
static inline bool transform_repair(Transform *transform)
{
    vec3s *axes = transform->linear.col;
    for (int i = 0; i < 3; i++) {
        const vec3s across = glms_vec3_cross(axes[(i + 1) % 3], axes[(i + 2) % 3]);
        if (glms_vec3_norm2(axes[i]) == 0 && glms_vec3_norm2(across) > 0)
            axes[i] = glms_vec3_scale(across, 1e-4f / sqrtf(glms_vec3_norm(across)));
    }
    return transform_is_usable(transform);
}

typedef struct Box {
    vec3s low, high;
} Box;

static inline vec3s box_centre(Box box)
{
    return glms_vec3_center(box.low, box.high);
}

static inline float box_size(Box box)
{
    return glms_vec3_distance(box.low, box.high);
}

static inline bool box_holds(Box box, vec3s point)
{
    return glms_vec3_eqv(point, glms_vec3_minv(glms_vec3_maxv(point, box.low), box.high));
}

static inline Box box_transformed(Box box, const Transform *transform)
{
    const vec3s half = glms_vec3_scale(glms_vec3_sub(box.high, box.low), 0.5f);
    const vec3s centre = transform_point(transform, box_centre(box));
    vec3s reach = {{0}};
    for (int i = 0; i < 3; i++)
        for (int k = 0; k < 3; k++)
            reach.raw[k] += fabsf(transform->linear.raw[i][k]) * half.raw[i];
    return (Box){glms_vec3_sub(centre, reach), glms_vec3_add(centre, reach)};
}

/* FNV-1a. Start with HASH_SEED. */
#define HASH_SEED UINT64_C(0xcbf29ce484222325)
static inline uint64_t hash_bytes(uint64_t hash, const void *bytes, size_t count)
{
    for (size_t i = 0; i < count; i++)
        hash = (hash ^ ((const unsigned char *)bytes)[i]) * UINT64_C(0x100000001b3);
    return hash;
}

static inline uint64_t hash_text(const char *text)
{
    return hash_bytes(HASH_SEED, text, strlen(text));
}

#endif
