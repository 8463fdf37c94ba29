/* Halftone screens. A screen is filtered over the whole pixel, whichever sample asks, so dots need
 * no more rays than flat colour does. */
#ifndef CORE_KERNEL_SCREEN_H
#define CORE_KERNEL_SCREEN_H

#include "core/kernel/surface.h"

enum { SCREEN_TAPS = 16 };

/* Repeats per pixel between which a pattern fades to its flat tone, before it can alias. */
#define FINEST_SHARP 0.35f
#define FINEST_VISIBLE 0.5f

typedef struct Screen {
    vfloat threshold[SCREEN_TAPS];
    vfloat sharpness[SCREEN_TAPS]; /* 1 / how much the threshold changes across the tap */
    vfloat blur;
    const Params *params;
    bool hard;
} Screen;

static Patch triplanar_patch(const Surface *s)
{
    const Transform *to_world = &s->instance->to_world;
    const vvec offset = sub(s->position, splat3(to_world->translation));
    vvec axes[3];
    vfloat facing[3];
    for (int k = 0; k < 3; k++) {
        axes[k] = splat3(glms_vec3_normalize(to_world->linear.col[k]));
        facing[k] = vabs(dot(s->smooth, axes[k]));
    }
    /* One plane at a time: blending two would print both sets of dots. */
    const vint along_x = (facing[0] > facing[1]) & (facing[0] > facing[2]);
    const vint along_y = ~along_x & (facing[1] > facing[2]);
    const vvec u = choose3(along_x, axes[2], axes[0]), v = choose3(along_y, axes[2], axes[1]);
    return (Patch){dot(offset, u),   dot(offset, v),   dot(s->dp_dx, u),
                   dot(s->dp_dx, v), dot(s->dp_dy, u), dot(s->dp_dy, v)};
}

static float pitch_in_pixels(const Frame *frame, const Params *params)
{
    return params->halftone_unit == PITCH_LPI ? params->print_dpi / params->halftone_pitch
           : params->halftone_unit == PITCH_RELATIVE
               ? params->halftone_pitch * frame->relative_pixel
               : params->halftone_pitch;
}

/* The pixel's centre in repeats of the pattern. */
static Patch pattern_patch(const Frame *frame, const Surface *s, float degrees)
{
    const Params *params = s->params;
    const bool image = params->halftone_image.texture;
    const vfloat x = vfloor(s->path->x) + 0.5f, y = vfloor(s->path->y) + 0.5f;
    const float width = (float)frame->width, height = (float)frame->height;
    vec3s tiling = params->halftone_tiling, offset = params->halftone_offset;
    Patch at = {.u = x, .v = height - y, .du_dx = splat(1), .dv_dy = splat(-1)};
    if (params->halftone_space != SPACE_SCREEN) {
        at = params->halftone_space == SPACE_UV ? mesh_uv(&s->triangles, &s->motion, 0)
                                                : triplanar_patch(s);
        at.u += at.du_dx * (x - s->path->x) + at.du_dy * (y - s->path->y);
        at.v += at.dv_dx * (x - s->path->x) + at.dv_dy * (y - s->path->y);
    } else if (image) {
        tiling = glms_vec3_divs(tiling, height);
        offset.x *= width / height;
    } else {
        tiling = glms_vec3_broadcast(1 / pitch_in_pixels(frame, params));
    }
    at = tiled(at, tiling, offset);
    if (image && degrees == params->halftone_angle)
        return at;
    /* An image keeps its own angle; the other inks of four turn relative to it. */
    const float angle = glm_rad(image ? degrees - params->halftone_angle : degrees);
    const float cosine = cosf(angle), sine = sinf(angle);
    return affine((const float[]){cosine, sine, 0, -sine, cosine, 0}, at);
}

/* The share of a unit square within a distance of its centre, and its derivative. */
INLINE vfloat dot_area(vfloat squared, vfloat *slope)
{
    /* Past a radius of 1/2, four caps fall outside. acos(1 / 2r) = atan(2 chord), fitted on 0..1.
     */
    const vfloat chord = vsqrt(at_least(4 * squared - 1, 0)), c2 = chord * chord;
    const vfloat cap = chord * (0.999214f + c2 * (-0.321175f + c2 * (0.146264f - 0.038905f * c2)));
    *slope = 2 * vsqrt(squared) * at_least(GLM_PIf - 4 * cap, 0);
    return squared * (GLM_PIf - 4 * cap) + chord;
}

/* Every built-in pattern takes each value from 0 to 1 equally often, so it keeps tone. */
INLINE vfloat pattern_at(int pattern, vfloat u, vfloat v, vfloat *slope)
{
    const vfloat a = u - vfloor(u) - 0.5f, b = v - vfloor(v) - 0.5f;
    if (pattern == PATTERN_DOTS)
        return 1 - dot_area(a * a + b * b, slope);
    if (pattern == PATTERN_LINES) {
        *slope = splat(2);
        return 1 - 2 * vabs(b);
    }
    if (pattern == PATTERN_CROSSHATCH) {
        const vfloat gap = 1 - 2 * vmin(vabs(a), vabs(b));
        *slope = 4 * gap;
        return gap * gap;
    }
    /* Bayer's 8 x 8 matrix, two squares to a pitch: interleaved bits of x ^ y and y, reversed. */
    const vint y = to_int(saturate(v / 4 - vfloor(v / 4)) * 8);
    const vint x = to_int(saturate(u / 4 - vfloor(u / 4)) * 8) ^ y;
    const vint rank =
        (x & 1) << 5 | (y & 1) << 4 | (x & 2) << 2 | (y & 2) << 1 | (x & 4) >> 1 | (y & 4) >> 2;
    *slope = splat(0);
    return (to_float(rank) + 0.5f) / 64;
}

static vfloat image_at(const Surface *s, const Patch *at, float dx, float dy)
{
    const Map *map = &s->params->halftone_image;
    const Patch point = affine(map->transform, (Patch){at->u + at->du_dx * dx + at->du_dy * dy,
                                                       at->v + at->dv_dx * dx + at->dv_dy * dy});
    return channel_of(sample_texture(map, &point, 0, s->lanes), map->channel);
}

static void screen_init(Screen *screen, Tracer *tracer, const Surface *s, float degrees)
{
    const Params *params = screen->params = s->params;
    const Patch at = pattern_patch(tracer->frame, s, degrees);
    const vfloat rate = vsqrt(
        vmax(at.du_dx * at.du_dx + at.du_dy * at.du_dy, at.dv_dx * at.dv_dx + at.dv_dy * at.dv_dy));
    tracer->screened = true;
    screen->hard = !params->halftone_antialias || params->print_one_bit;
    screen->blur = smooth((rate - FINEST_SHARP) / (FINEST_VISIBLE - FINEST_SHARP));
    vfloat slope;
    if (params->halftone_image.texture) {
        screen->threshold[0] = image_at(s, &at, 0, 0);
        const vfloat change = vabs(image_at(s, &at, 0.5f, 0) - image_at(s, &at, -0.5f, 0)) +
                              vabs(image_at(s, &at, 0, 0.5f) - image_at(s, &at, 0, -0.5f));
        screen->sharpness[0] = 1 / at_least(change, 1e-6f);
    } else if (screen->hard) {
        const vfloat threshold = pattern_at(params->halftone_pattern, at.u, at.v, &slope);
        screen->threshold[0] = at_most(at_least(threshold, 1e-5f), 1 - 1e-5f);
    } else {
        for (int k = 0; k < SCREEN_TAPS; k++) {
            /* A lattice, with one tap in each of 16 rows and columns. */
            const float dx = ((float)k + 0.5f) / 16 - 0.5f;
            const float dy = ((float)((7 * k + 3) % 16) + 0.5f) / 16 - 0.5f;
            screen->threshold[k] =
                saturate(pattern_at(params->halftone_pattern, at.u + at.du_dx * dx + at.du_dy * dy,
                                    at.v + at.dv_dx * dx + at.dv_dy * dy, &slope));
            screen->sharpness[k] = 1 / at_most(at_least(slope * rate * 0.25f, 1e-5f), 1);
        }
    }
}

/* The share of the pixel that is lit at an intensity. */
static vfloat screen_share(const Screen *screen, vfloat intensity)
{
    const Params *params = screen->params;
    /* The thresholds' range is applied to the intensity instead, backwards. */
    const float in_span = params->halftone_in_max - params->halftone_in_min;
    const float out_span = params->halftone_out_max - params->halftone_out_min;
    if (in_span == 0 || out_span == 0)
        return one_if(intensity >= params->halftone_out_min);
    const float gain = in_span / out_span;
    const vfloat level = params->halftone_in_min + (intensity - params->halftone_out_min) * gain;
    vfloat share = {0};
    if (screen->hard) {
        share = one_if(level >= screen->threshold[0]);
    } else if (params->halftone_image.texture) {
        share = smooth((level - screen->threshold[0]) * screen->sharpness[0] + 0.5f);
    } else {
        /* Each tap is a ramp. What would fall below 0 or above 1 is folded back, so that paper
         * stays clean and solids stay solid. */
        const vfloat tone = saturate(level);
        for (int k = 0; k < SCREEN_TAPS; k++) {
            const vfloat t = screen->threshold[k], sharpness = screen->sharpness[k];
            share += saturate((tone - t) * sharpness + 0.5f) -
                     saturate(0.5f - (tone + t) * sharpness) +
                     saturate((tone + t - 2) * sharpness + 0.5f);
        }
        share = choose((tone > 0) & (tone < 1), saturate(share / (float)SCREEN_TAPS), tone);
    }
    if (!screen->hard)
        share = mix(share, saturate(level), screen->blur);
    return gain < 0 ? 1 - share : share;
}

#endif
