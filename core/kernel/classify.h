/* Decides whether a line runs between two samples, and of which kind. */
#ifndef CORE_KERNEL_CLASSIFY_H
#define CORE_KERNEL_CLASSIFY_H

#include "core/kernel/layers.h"

typedef struct Sample {
    const Layer *layer;
    int index;
} Sample;

typedef struct Line {
    Sample owner; /* the side whose settings it takes */
    LineKind kind;
    float strength; /* a factor on its width; 0 if there is no line */
} Line;

INLINE int32_t instance_of(Sample sample)
{
    return sample.layer->instance[sample.index];
}

INLINE float depth_of(Sample sample)
{
    return sample.layer->depth[sample.index];
}

INLINE const Shader *shader_of(const Stage *stage, Sample sample)
{
    return &stage->shaders.items[sample.layer->shader[sample.index]];
}

INLINE size_t primitive_of(Sample sample)
{
    return (size_t)(sample.layer->primitive[sample.index] & ~HAS_MARK);
}

#define VECTOR_OF(sample, field) SAMPLE3((sample).layer, field, (sample).index)

/* Depth is measured from each surface's tangent plane, so a floor has no steps at any angle. At a
 * bend, each point lies on the same side of the other's plane; at a step, on opposite sides. */
static float depth_step(const Stage *stage, Sample a, Sample b)
{
    const vec3s gap = glms_vec3_sub(VECTOR_OF(b, position), VECTOR_OF(a, position));
    const float above_a = glms_vec3_dot(gap, VECTOR_OF(a, geometric));
    const float above_b = -glms_vec3_dot(gap, VECTOR_OF(b, geometric));
    const float rounding = stage->instances.items[instance_of(a)].tolerance +
                           stage->instances.items[instance_of(b)].tolerance;
    return (above_a > 0) == (above_b > 0) ? 0 : glm_max(fabsf(above_a), fabsf(above_b)) - rounding;
}

/* By position, as seams and split normals duplicate vertices. */
static bool share_a_vertex(const Mesh *mesh, size_t first, size_t second)
{
    for (size_t i = 0; i < 3; i++)
        for (size_t j = 0; j < 3; j++)
            if (glms_vec3_eqv(vec3_of(attribute_at(&mesh->points, 3 * first + i)),
                              vec3_of(attribute_at(&mesh->points, 3 * second + j))))
                return true;
    return false;
}

/* Whether the way from one sample to the other leaves the first one's triangle by a marked edge. */
static bool leaves_by_mark(const Stage *stage, Sample from, Sample to)
{
    if (!(from.layer->primitive[from.index] & HAS_MARK))
        return false;
    const Instance *instance = &stage->instances.items[instance_of(from)];
    const Mesh *mesh = stage->objects.items[instance->object].mesh;
    const size_t primitive = primitive_of(from);
    vec3s sides[2];
    for (size_t k = 0; k < 2; k++)
        sides[k] = glms_mat3_mulv(
            instance->to_world.linear,
            glms_vec3_sub(vec3_of(attribute_at(&mesh->points, 3 * primitive + k + 1)),
                          vec3_of(attribute_at(&mesh->points, 3 * primitive))));
    const vec3s normal = glms_vec3_normalize(glms_vec3_cross(sides[0], sides[1]));
    const vec3s gap = glms_vec3_sub(VECTOR_OF(to, position), VECTOR_OF(from, position));
    const float du = glms_vec3_dot(glms_vec3_cross(gap, sides[1]), normal);
    const float dv = glms_vec3_dot(glms_vec3_cross(sides[0], gap), normal);
    const float u = from.layer->u[from.index], v = from.layer->v[from.index];
    /* Each edge is where the weight of the corner across from it reaches 0. */
    const float weights[3] = {v, 1 - u - v, u}, rates[3] = {dv, -du - dv, du};
    int crossed = -1;
    for (int edge = 0; edge < 3; edge++)
        if (rates[edge] < 0 &&
            (crossed < 0 || weights[edge] * rates[crossed] > weights[crossed] * rates[edge]))
            crossed = edge;
    return crossed >= 0 && mesh->marked_edges[primitive] >> crossed & 1;
}

/* How strongly each kind of line fits between two samples, by the owner's settings. */
static void weigh_kinds(const Frame *frame, Sample owner, Sample other, float step,
                        float strengths[LINE_KIND_COUNT])
{
    const Stage *stage = frame->stage;
    if (instance_of(other) < 0) {
        strengths[LINE_SILHOUETTE] = 1;
        return;
    }
    const Shader *shader = shader_of(stage, owner);
    const Object *object = object_of(stage, instance_of(owner));
    const float threshold = shader->params.lines_depth_threshold * frame->relative_pixel *
                            camera_footprint(&frame->camera, depth_of(owner));
    /* A silhouette tapers as its step shrinks, so it never pops in or out. */
    strengths[LINE_SILHOUETTE] = glm_clamp_zo(step / threshold - 1);
    strengths[LINE_MATERIAL] = shader->material != shader_of(stage, other)->material;
    const bool joined = step < 2 * threshold;
    const float smooth = glms_vec3_dot(VECTOR_OF(owner, smooth), VECTOR_OF(other, smooth));
    const bool crossing = joined && smooth < shader->cos_intersection;
    if (instance_of(owner) != instance_of(other)) {
        const uint64_t group = object->line_group;
        const bool apart = !group || group != object_of(stage, instance_of(other))->line_group;
        strengths[LINE_OBJECT] = apart;
        strengths[LINE_INTERSECTION] = apart && crossing;
        return;
    }
    if (!joined || primitive_of(owner) == primitive_of(other))
        return;
    strengths[LINE_MARKED] =
        leaves_by_mark(stage, owner, other) || leaves_by_mark(stage, other, owner);
    const float bend =
        shader->params.lines_crease_normals == CREASE_SHADING
            ? smooth
            : glms_vec3_dot(VECTOR_OF(owner, geometric), VECTOR_OF(other, geometric));
    if (!crossing && bend >= shader->cos_crease)
        return;
    const bool connected = share_a_vertex(object->mesh, primitive_of(owner), primitive_of(other));
    strengths[LINE_CREASE] = connected && bend < shader->cos_crease;
    strengths[LINE_INTERSECTION] = !connected && crossing;
}

static Line line_owned_by(const Frame *frame, Sample owner, Sample other, float step)
{
    Line line = {.owner = owner};
    if (instance_of(owner) < 0)
        return line;
    const Shader *shader = shader_of(frame->stage, owner);
    if (!shader->has_lines || object_of(frame->stage, instance_of(owner))->holdout)
        return line;
    float strengths[LINE_KIND_COUNT] = {0};
    weigh_kinds(frame, owner, other, step, strengths);
    for (int kind = 0; kind < LINE_KIND_COUNT; kind++)
        if (shader->lines[kind].width > 0 && strengths[kind] > line.strength) {
            line.kind = (LineKind)kind;
            line.strength = strengths[kind];
        }
    return line;
}

INLINE float nominal_width(const Stage *stage, const Line *line)
{
    return line->strength > 0 ? shader_of(stage, line->owner)->lines[line->kind].width : 0;
}

/* Where surfaces meet, neither is nearer, so the choice must not depend on depth or it would
 * flicker: the wider line wins, then the darker surface. */
static Line stronger(const Stage *stage, Line a, Line b)
{
    const float width_a = nominal_width(stage, &a), width_b = nominal_width(stage, &b);
    if (width_a != width_b || width_a == 0)
        return width_a >= width_b ? a : b;
    const float darker = luminance(VECTOR_OF(b.owner, base)) - luminance(VECTOR_OF(a.owner, base));
    if (darker != 0)
        return darker > 0 ? a : b;
    return a.owner.layer->shader[a.owner.index] <= b.owner.layer->shader[b.owner.index] ? a : b;
}

/* The line in the first layer that has one. */
static Line line_between(const Frame *frame, Sample a, Sample b)
{
    const Stage *stage = frame->stage;
    for (; a.layer && b.layer; a.layer = a.layer->next, b.layer = b.layer->next) {
        const int32_t first = instance_of(a), second = instance_of(b);
        if (first == SAW_NOTHING || second == SAW_NOTHING)
            break;
        const bool a_nearer = depth_of(a) <= depth_of(b);
        const Sample near = a_nearer ? a : b, far = a_nearer ? b : a;
        if (first < 0 || second < 0)
            return line_owned_by(frame, near, far, 0);
        const float step = depth_step(stage, a, b);
        const Line line = line_owned_by(frame, near, far, step);
        if (step > frame->lines.depth_step * camera_footprint(&frame->camera, depth_of(near)))
            return line;
        const Line best = stronger(stage, line, line_owned_by(frame, far, near, step));
        if (best.strength > 0)
            return best;
    }
    return (Line){0};
}

#endif
