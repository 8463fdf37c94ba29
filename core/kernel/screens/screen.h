/* Halftone screens. A screen is filtered over the whole pixel, whichever sample asks, so dots need
 * no more rays than flat colour does. */
#ifndef CORE_KERNEL_SCREENS_SCREEN_H
#define CORE_KERNEL_SCREENS_SCREEN_H

#include "core/kernel/screens/hatching.h"

/* Straight lines vary one way only, and need half the taps. */
enum { SCREEN_TAPS = 16, LINE_TAPS = SCREEN_TAPS / 2 };

typedef struct Screen {
    vfloat threshold[SCREEN_TAPS];
    vfloat sharpness[SCREEN_TAPS]; /* 1 / how much the threshold changes across the tap */
    vfloat pressure[2];            /* of each layer of hatching */
    vfloat blur;
    vfloat grain; /* in one bit, the share above which the pixel is white */
    const Params *params;
    bool hard;
} Screen;

/* Where a deformed triangle's points were at rest, in the object's axes and the scene's units. */
static Patch resting_patch(const Surface *s, const Attribute *rest)
{
    const mat3s *linear = &s->instance->to_world.linear;
    const vec3s size = {{glms_vec3_norm(linear->col[0]), glms_vec3_norm(linear->col[1]),
                         glms_vec3_norm(linear->col[2])}};
    const Corners corners = corners_of(&s->triangles, rest, 3);
    const vvec first = tinted(corner_vector(&corners, 0), size);
    const vvec edge1 = sub(tinted(corner_vector(&corners, 1), size), first);
    const vvec edge2 = sub(tinted(corner_vector(&corners, 2), size), first);
    const vvec point = along(along(first, edge1, s->triangles.u), edge2, s->triangles.v);
    const vvec dx = along(scale(edge1, s->motion.du_dx), edge2, s->motion.dv_dx);
    const vvec dy = along(scale(edge1, s->motion.du_dy), edge2, s->motion.dv_dy);

    /* The normal is turned back with its triangle. */
    const vvec ahead = unit(s->edge1), up = unit(cross(ahead, unit(s->edge2)));
    const vvec was_ahead = unit(edge1), was_up = unit(cross(was_ahead, unit(edge2)));
    const float hand = glms_mat3_det(*linear) < 0 ? -1.0f : 1.0f;
    vvec normal = along(scale(was_ahead, dot(s->smooth, ahead)), was_up, hand * dot(s->smooth, up));
    normal = abs3(along(normal, cross(was_up, was_ahead), dot(s->smooth, cross(up, ahead))));
    const vint along_x = (normal.x > normal.y) & (normal.x > normal.z);
    const vint along_y = ~along_x & (normal.y > normal.z);
    return (Patch){choose(along_x, point.z, point.x), choose(along_y, point.z, point.y),
                   choose(along_x, dx.z, dx.x),       choose(along_y, dx.z, dx.y),
                   choose(along_x, dy.z, dy.x),       choose(along_y, dy.z, dy.y)};
}

static Patch triplanar_patch(const Surface *s)
{
    const Attribute *rest = &s->object->mesh->attributes[INK_ATTRIBUTE_REST_POSITION];
    if (rest->values && !s->object->mesh->curves)
        return resting_patch(s, rest);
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

static vfloat image_at(const Surface *s, const Patch *at, float dx, float dy)
{
    const Map *map = &s->params->halftone_image;
    const Patch point = affine(map->transform, (Patch){at->u + at->du_dx * dx + at->du_dy * dy,
                                                       at->v + at->dv_dx * dx + at->dv_dy * dy});
    return channel_of(sample_texture(map, &point, 0, s->lanes), map->channel);
}

INLINE vfloat repeats_per_pixel(vfloat d_dx, vfloat d_dy)
{
    return vsqrt(d_dx * d_dx + d_dy * d_dy);
}

/* Across lines, a pixel is two boxes convolved: the taps span the wider, each ramp the narrower.
 * Lines under 7 pixels apart get a wider ramp, or their harmonics would beat with the pixels. */
static void tap_lines(Screen *screen, int first, vfloat at, vfloat d_dx, vfloat d_dy)
{
    const vfloat rate = repeats_per_pixel(d_dx, d_dy), span = vmax(vabs(d_dx), vabs(d_dy));
    const vfloat ramp = vmax(vmax(vmin(vabs(d_dx), vabs(d_dy)), span / (float)LINE_TAPS),
                             0.8f * rate * saturate(7 * rate - 1));
    const vfloat sharpness = 1 / at_most(at_least(2 * ramp, 1e-5f), 1);
    for (int k = 0; k < LINE_TAPS; k++) {
        screen->threshold[first + k] = stripe(at + span * (((float)k + 0.5f) / LINE_TAPS - 0.5f));
        screen->sharpness[first + k] = sharpness;
    }
}

static void tap_cells(Screen *screen, const Patch *at, vfloat rate)
{
    for (int k = 0; k < SCREEN_TAPS; k++) {
        /* A sheared grid, with one tap in each of 16 rows and columns. */
        const int column = k % 4, row = k / 4;
        const float dx = ((float)(4 * column + row) - 7.5f) / 16;
        const float dy = ((float)(4 * row - column) - 4.5f) / 16;
        vfloat slope;
        screen->threshold[k] = saturate(
            pattern_at(screen->params->halftone_pattern, at->u + at->du_dx * dx + at->du_dy * dy,
                       at->v + at->dv_dx * dx + at->dv_dy * dy, &slope));
        screen->sharpness[k] = 1 / at_most(at_least(slope * rate * 0.25f, 1e-5f), 1);
    }
}

/* The second layer crosses the first at 60 degrees. */
static void tap_hatching(Screen *screen, const Patch *at, vfloat grain)
{
    const Patch layers[2] = {*at, affine((const float[]){0.5f, 0.866f, 0, -0.866f, 0.5f, 0}, *at)};
    for (int k = 0; k < 2; k++) {
        const Hatch hatch = hatch_at(layers[k].u, layers[k].v, (float)k, grain);
        tap_lines(screen, k * LINE_TAPS, layers[k].v + hatch.shift, layers[k].dv_dx,
                  layers[k].dv_dy);
        screen->pressure[k] = hatch.pressure;
    }
}

static void screen_init(Screen *screen, Tracer *tracer, const Surface *s, float degrees)
{
    const Params *params = screen->params = s->params;
    const Patch at = pattern_patch(tracer->frame, s, degrees);
    const vfloat rate =
        vmax(repeats_per_pixel(at.du_dx, at.du_dy), repeats_per_pixel(at.dv_dx, at.dv_dy));
    const int pattern = params->halftone_pattern;
    tracer->screened = true;
    screen->hard = !params->halftone_antialias;
    screen->grain = params->print_one_bit ? pixel_grain(s->path) : splat(0);
    screen->blur = smooth((rate - FINEST_SHARP) / (FINEST_VISIBLE - FINEST_SHARP));
    if (params->halftone_image.texture) {
        screen->threshold[0] = image_at(s, &at, 0, 0);
        const vfloat change = vabs(image_at(s, &at, 0.5f, 0) - image_at(s, &at, -0.5f, 0)) +
                              vabs(image_at(s, &at, 0, 0.5f) - image_at(s, &at, 0, -0.5f));
        screen->sharpness[0] = 1 / at_least(change, 1e-6f);
    } else if (pattern == PATTERN_HATCHING) {
        tap_hatching(screen, &at, pixel_grain(s->path));
    } else if (screen->hard) {
        vfloat slope;
        const vfloat threshold = pattern_at(pattern, at.u, at.v, &slope);
        screen->threshold[0] = at_most(at_least(threshold, 1e-5f), 1 - 1e-5f);
    } else if (pattern == PATTERN_LINES || pattern == PATTERN_CROSSHATCH) {
        tap_lines(screen, 0, at.v, at.dv_dx, at.dv_dy);
        if (pattern == PATTERN_CROSSHATCH)
            tap_lines(screen, LINE_TAPS, at.u, at.du_dx, at.du_dy);
    } else {
        tap_cells(screen, &at, rate);
    }
}

/* Each tap is a ramp. What would fall below 0 or above 1 is folded back, so that paper stays clean
 * and solids stay solid. */
INLINE vfloat mean_of_taps(const Screen *screen, int first, int count, vfloat tone)
{
    vfloat sum = {0};
    for (int k = first; k < first + count; k++) {
        const vfloat t = screen->threshold[k], sharpness = screen->sharpness[k];
        sum += saturate((tone - t) * sharpness + 0.5f) - saturate(0.5f - (tone + t) * sharpness) +
               saturate((tone + t - 2) * sharpness + 0.5f);
    }
    return choose((tone > 0) & (tone < 1), saturate(sum / (float)count), tone);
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
    if (params->halftone_pattern == PATTERN_HATCHING && !params->halftone_image.texture) {
        const vfloat first = first_hatching(saturate(level));
        const vfloat second = saturate(level / at_least(first, 1e-6f));
        share = mean_of_taps(screen, 0, LINE_TAPS, pressed(first, screen->pressure[0])) *
                mean_of_taps(screen, LINE_TAPS, LINE_TAPS, pressed(second, screen->pressure[1]));
        share = screen->hard ? one_if(share >= 0.5f) : share;
    } else if (screen->hard) {
        share = one_if(level >= screen->threshold[0]);
    } else if (params->halftone_image.texture) {
        share = smooth((level - screen->threshold[0]) * screen->sharpness[0] + 0.5f);
    } else if (params->halftone_pattern == PATTERN_LINES) {
        share = mean_of_taps(screen, 0, LINE_TAPS, saturate(level));
    } else if (params->halftone_pattern == PATTERN_CROSSHATCH) {
        const vfloat each = vsqrt(saturate(level));
        share = mean_of_taps(screen, 0, LINE_TAPS, each) *
                mean_of_taps(screen, LINE_TAPS, LINE_TAPS, each);
    } else {
        share = mean_of_taps(screen, 0, SCREEN_TAPS, saturate(level));
    }
    if (!screen->hard)
        share = mix(share, saturate(level), screen->blur);
    if (params->print_one_bit)
        share = one_if(share > screen->grain);
    return gain < 0 ? 1 - share : share;
}

#endif
