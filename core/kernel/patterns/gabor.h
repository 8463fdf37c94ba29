/* Lagae et al., "Procedural Noise using Sparse Gabor Convolution", with the signed weights of
 * Tavernier et al., "Making Gabor Noise Fast and Normalized", and the complex sum of Tricard et
 * al., "Procedural Phasor Noise". */
#ifndef CORE_KERNEL_PATTERNS_GABOR_H
#define CORE_KERNEL_PATTERNS_GABOR_H

#include "core/kernel/patterns/sites.h"

enum { IMPULSES_PER_CELL = 8 };

typedef struct Gabor {
    vfloat frequency, isotropy, azimuth, inclination;
    vint lanes;
} Gabor;

typedef struct Phasor {
    vfloat real, imaginary;
} Phasor;

/* An impulse has three keys: its cell, followed by one of three numbers. */
INLINE vpoint impulse_key(vpoint cell, int dimensions, int number)
{
    cell.at[dimensions] = splat((float)number);
    return cell;
}

INLINE vpoint impulse_centre(vpoint key, int dimensions)
{
    const vfloat x = key.at[0], y = key.at[1], z = key.at[2];
    if (dimensions == 2)
        return (vpoint){{random_of(3, x, y, z, z), random_of(3, z, x, y, y)}};
    const vvec centre = random_color(key, 4);
    return (vpoint){{centre.x, centre.y, centre.z}};
}

INLINE vpoint impulse_direction(const Gabor *gabor, vpoint key, int dimensions)
{
    vfloat azimuth = gabor->azimuth, inclination = gabor->inclination;
    const vfloat spread = gabor->isotropy * GLM_PIf;
    if (dimensions == 2) {
        azimuth += (random_channel(key, 3, 0) - 0.5f) * spread;
    } else {
        inclination += random_channel(key, 4, 0) * spread;
        azimuth += random_channel(key, 4, 1) * spread;
    }
    vpoint direction = {0};
    vsincos(azimuth, &direction.at[1], &direction.at[0]);
    if (dimensions == 3) {
        vfloat level, up;
        vsincos(inclination, &level, &up);
        direction = scaled_point(direction, level);
        direction.at[2] = up;
    }
    return direction;
}

INLINE Phasor gabor_sum(const Gabor *gabor, vpoint point, int dimensions)
{
    Phasor sum = {0};
    const bool is_aligned = !any(gabor->lanes & (gabor->isotropy != 0));
    const vpoint common = impulse_direction(gabor, point, dimensions);
    for (int index = 0; index < block_size(1, dimensions); index++) {
        vpoint cell = block_step(splat((float)index), 1, dimensions), place = {0}, gap = {0};
        FOR_EACH_AXIS (axis, dimensions) {
            place.at[axis] = vfract(point.at[axis]) - cell.at[axis];
            cell.at[axis] += vfloor(point.at[axis]);
            gap.at[axis] = place.at[axis] - saturate(place.at[axis]);
        }
        if (!any(gabor->lanes & (point_dot(gap, gap, dimensions) < 1)))
            continue;
        for (int first = 0; first < 3 * IMPULSES_PER_CELL; first += 3) {
            const vpoint centre =
                impulse_centre(impulse_key(cell, dimensions, first + 1), dimensions);
            const vpoint span = point_difference(place, centre);
            const vfloat squared = point_dot(span, span, dimensions), arc = squared * GLM_PIf;
            if (!any(gabor->lanes & (squared < 1)))
                continue;
            const vpoint direction =
                is_aligned
                    ? common
                    : impulse_direction(gabor, impulse_key(cell, dimensions, first), dimensions);
            const vfloat sign =
                random_channel(impulse_key(cell, dimensions, first + 2), dimensions + 1, 0) - 0.5f;
            /* A Gaussian under a Hann window, so that it ends at the radius. */
            const vfloat envelope = with_sign_of(vexp(-arc) * (0.5f + 0.5f * vcos(arc)), sign);
            vfloat sine, cosine;
            vsincos(2 * GLM_PIf * gabor->frequency * point_dot(span, direction, dimensions), &sine,
                    &cosine);
            sum.real += only(squared < 1, envelope * cosine);
            sum.imaginary += only(squared < 1, envelope * sine);
        }
    }
    return sum;
}

OP(gabor)
{
    enum { SCALE = 3, FREQUENCY, ANISOTROPY, ANGLE, DIRECTION };
    const bool is_flat = option(call, 0) == 0;
    const vvec along = take3(in + DIRECTION);
    const Gabor gabor = {
        .frequency = at_least(in[FREQUENCY], 0.001f),
        .isotropy = 1 - saturate(in[ANISOTROPY]),
        .azimuth = is_flat ? in[ANGLE] : vatan2(along.y, along.x),
        .inclination = vatan2(vsqrt(along.x * along.x + along.y * along.y), along.z),
        .lanes = call->lanes,
    };
    const vpoint point = scaled_point((vpoint){{in[0], in[1], in[2]}}, in[SCALE]);
    const Phasor sum = is_flat ? gabor_sum(&gabor, point, 2) : gabor_sum(&gabor, point, 3);
    /* Six standard deviations: one is 1 in the plane, and 2 ^ (-1 / 4) in space. */
    const float range = is_flat ? 6 : 6 * 0.8408964f;
    out[0] = sum.imaginary * (0.5f / range) + 0.5f;
    out[1] = vatan2(sum.imaginary, sum.real) * (0.5f / GLM_PIf) + 0.5f;
    out[2] = vsqrt(sum.real * sum.real + sum.imaginary * sum.imaginary) / range;
}

#endif
