/* A count from the stroke's start would crawl whenever that start moved. Instead the object is cut
 * into slices, across whichever of 13 fixed directions the stroke follows best. Where that changes,
 * the count is eased from one set of slices to the next. */
#include "core/strokes/pace.h"

#include "core/geometry/triangles.h"

/* In pixels. */
#define LONGEST_EASING 24.0f
#define DIRECTION_ARM 4.0f

/* Towards the nearest face, edge or corner of a cube. */
static vec3s nearest_axis(vec3s way)
{
    const vec3s size = glms_vec3_abs(way);
    vec3s best = {{1, 0, 0}};
    float most = 0;
    for (int least = 0; least < 3; least++) {
        vec3s axis = {{0}};
        for (int k = 0; k < 3; k++)
            axis.raw[k] = size.raw[k] >= size.raw[least] ? copysignf(1, way.raw[k]) : 0;
        axis = glms_vec3_normalize(axis);
        if (glms_vec3_dot(axis, way) > most)
            most = glms_vec3_dot(axis, way), best = axis;
    }
    return best;
}

/* The length on the object of a pixel of the stroke. */
static float mean_stretch(const Trail *stroke)
{
    const Station *s = stroke->stations;
    double sum = 0;
    for (size_t i = 1; i < stroke->count; i++) {
        const float pixel = camera_footprint(&stroke->frame->camera, s[i].depth);
        const float stretch = glms_vec3_distance(s[i - 1].anchor, s[i].anchor) / stroke->step;
        sum += glm_clamp(stretch, pixel / 2, 6 * pixel);
    }
    return glm_max((float)(sum / (double)(stroke->count - 1)), 1e-30f);
}

/* Where each set of slices begins, so that no two objects or directions get the same grain. */
static vec3s start_of(const Trail *stroke)
{
    const Stage *stage = stroke->frame->stage;
    const Instance *instance = &stage->instances.items[stroke->stations->source->instance];
    const uint32_t bits =
        (stage->objects.items[instance->object].name_hash + instance->number) * 0x9e3779b1u;
    const vec3s whole = {
        {(float)(bits >> 22), (float)(bits >> 12 & 1023), (float)(bits >> 2 & 1023)}};
    return glms_vec3_divs(whole, 256);
}

Pace find_pace(const Trail *stroke, float period, bool regular)
{
    Station *s = stroke->stations;
    const Camera *camera = &stroke->frame->camera;
    const float stretch = mean_stretch(stroke);
    /* Slices are a power of two times a size that stays as the camera moves. */
    const float base = period * (camera->perspective ? 1 : camera->pixel_size);
    const float octaves = log2f(period * stretch / base), whole = floorf(octaves);
    const float halving = 1 - ramp_between(octaves - whole, 0.45f, 0.55f);
    const double slice = base * exp2((double)whole + (halving < 1));
    const Pace pace = {(float)slice / stretch, halving < 1 ? halving : 0};

    const size_t arm = steps_in(stroke, DIRECTION_ARM), last = stroke->count - 1;
    const double rate = stroke->step / pace.length;
    const vec3s start = start_of(stroke);
    double lead = 0; /* over an even count */
    for (size_t i = 0; i <= last; i++) {
        const vec3s way = glms_vec3_sub(s[i + arm < last ? i + arm : last].anchor,
                                        s[i > arm ? i - arm : 0].anchor);
        const vec3s axis = nearest_axis(direction_of(way));
        const double count = glms_vec3_dot(s[i].anchor, axis) / slice + glms_vec3_dot(start, axis);
        const double change = count - rate * (double)i - lead;
        /* A mesh that is collapsed at rest gives nothing to go by. */
        if (isfinite(change) && glms_vec3_norm(way) > 0.1f * stretch)
            lead += change - round(change);
        s[i].spare = (float)lead;
    }
    const float easing = glm_min(1.5f * pace.length, LONGEST_EASING * detail_of(stroke->frame));
    if (regular)
        SMOOTH(stroke, spare, (size_t)easing, ENDS_KEPT);
    for (size_t i = 0; i <= last; i++)
        s[i].spare += (float)(rate * (double)i);
    return pace;
}
