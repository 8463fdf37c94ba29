/* An area light whose spread is less than full. From a point in front of it, only a disc of its
 * plane can be seen, brightest straight ahead and dark at the rim. */
#ifndef CORE_KERNEL_LIGHT_BEAM_H
#define CORE_KERNEL_LIGHT_BEAM_H

#include "core/kernel/trace/tracer.h"

/* What multiplies the light at an angle to its axis. */
INLINE vfloat beam_share(const Light *light, vfloat tangent)
{
    return light->beam_gain * at_least(1 - tangent * light->narrowing, 0);
}

INLINE vfloat sine_at(vfloat aside, vfloat ahead)
{
    return aside / vsqrt(aside * aside + ahead * ahead);
}

/* As area_irradiance. Gauss's rule runs over the part of the light within the disc, in the sines of
 * two angles, so that it holds however narrow the beam or near the light. */
static vvec beam_irradiance(const Light *light, vvec to_centre)
{
    static const float places[] = {-0.9324695f, -0.6612094f, -0.2386192f,
                                   0.2386192f,  0.6612094f,  0.9324695f};
    static const float weights[] = {0.1713245f, 0.3607616f, 0.4679139f,
                                    0.4679139f, 0.3607616f, 0.1713245f};
    const float width = glms_vec3_norm(light->side), height = glms_vec3_norm(light->up);
    const vvec side = splat3(glms_vec3_divs(light->side, width)),
               up = splat3(glms_vec3_divs(light->up, height));
    const vvec centre = {dot(to_centre, side), dot(to_centre, up),
                         at_least(-dot(to_centre, splat3(light->axis)), 1e-12f)};
    const vfloat radius = centre.z / light->narrowing;
    const vfloat left = sine_at(vmax(centre.x - width, -radius), centre.z);
    const vfloat across = at_least(sine_at(vmin(centre.x + width, radius), centre.z) - left, 0) / 2;
    if (!any(across > 0))
        return (vvec){0};
    vvec sum = {0};
    for (size_t i = 0; i < COUNT_OF(places); i++) {
        const vfloat sine = left + across * (1 + places[i]);
        const vfloat cosine = vsqrt(at_least(1 - sine * sine, 1e-9f));
        const vfloat ahead = centre.z / cosine, x = sine * ahead, off = (x - centre.x) / width;
        const vfloat chord = vsqrt(at_least(radius * radius - x * x, 0));
        const vfloat half =
            light->ellipse ? height * vsqrt(at_least(1 - off * off, 0)) : splat(height);
        const vfloat low = sine_at(vmax(centre.y - half, -chord), ahead);
        const vfloat rise = at_least(sine_at(vmin(centre.y + half, chord), ahead) - low, 0) / 2;
        const vfloat strip = weights[i] * across * rise / cosine;
        for (size_t k = 0; k < COUNT_OF(places); k++) {
            const vfloat y = low + rise * (1 + places[k]), ring = vsqrt(at_least(1 - y * y, 1e-9f));
            const vvec way = {sine * ring, y, cosine * ring};
            const vfloat share = beam_share(light, vsqrt(way.x * way.x + y * y) / way.z);
            sum = along(sum, way, weights[k] * strip * share);
        }
    }
    const float area = width * height * (light->ellipse ? GLM_PIf : 4);
    return scale(along(along(scale(side, sum.x), up, sum.y), splat3(light->axis), -sum.z),
                 splat(1 / area));
}

/* Along one axis the disc's light is near a triangle. This is its integral, from -1 to 1. */
INLINE vfloat triangle_sum(vfloat place)
{
    place = at_most(at_least(place, -1), 1);
    return place * (2 - vabs(place));
}

/* Moves a place, from -1 to 1 along one of the light's half axes, to where the light comes from. */
INLINE vfloat place_in_beam(const Light *light, vec3s half_axis, vvec to_centre, vfloat place)
{
    const float length = glm_max(glms_vec3_norm(half_axis), 1e-9f);
    const vfloat nearest = -dot(to_centre, splat3(half_axis)) / (length * length);
    const vfloat radius = vabs(dot(to_centre, splat3(light->axis))) / (light->narrowing * length);
    const vfloat sum = mix(triangle_sum((-1 - nearest) / radius),
                           triangle_sum((1 - nearest) / radius), (place + 1) / 2);
    return at_most(at_least(nearest + radius * sum / (1 + vsqrt(saturate(1 - vabs(sum)))), -1), 1);
}

#endif
