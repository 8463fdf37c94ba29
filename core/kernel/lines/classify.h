/* Decides whether a line runs between two samples, and of which kind. */
#ifndef CORE_KERNEL_LINES_CLASSIFY_H
#define CORE_KERNEL_LINES_CLASSIFY_H

#include "core/kernel/lines/sample_pair.h"
#include "core/kernel/surface/rounding.h"

/* In pixels. */
enum { CLEAR_OF_HULL = 8 };
/* In pixels at 1080 rows: the thickness below which hair is a mass, and the gap that sets it off.
 */
enum { FINE_HAIR = 4, CLEAR_OF_HAIR = 40 };

/* A head's radius in line widths, where lines within its face begin and where they would be whole.
 */
enum { BARE_FACE = 15, INKED_FACE = 110 };

typedef struct Line {
    Sample owner; /* the side whose settings it takes */
    LineKind kind;
    float strength; /* a factor on its width; 0 if there is no line */
} Line;

INLINE bool differ_in_shade(const Stage *stage, Sample a, Sample b)
{
    return stage->has_shade_lines && shader_of(stage, a) == shader_of(stage, b) &&
           fabsf(a.layer->light[a.index] - b.layer->light[b.index]) > SHADE_STEP;
}

/* Eyes, lashes and lips are painted with lines of their own, and ours would clot them. So lines
 * within a face thin away as it gets small. A chin over its neck keeps its own. */
static float room_on_face(const Frame *frame, const Line *line, Sample other)
{
    const Stage *stage = frame->stage;
    const Shader *shader = shader_of(stage, line->owner);
    if (!is_on_face(shader) || instance_of(other) < 0 || !is_on_face(shader_of(stage, other)))
        return 1;
    const Head head =
        head_transformed(&shader->head, &stage->instances.items[instance_of(line->owner)].to_world);
    const float pixel = camera_footprint(&frame->camera, depth_of(line->owner));
    const int unit = shader->params.lines_unit;
    const float width =
        shader->params.lines_width * (unit == WIDTH_WORLD    ? 1
                                      : unit == WIDTH_PIXELS ? pixel
                                                             : pixel * frame->relative_pixel);
    const float widths = head_radius(&head) / width;
    /* A screen loses the painted lines, so there ours stay as hairlines. */
    const float least = shader->params.print_screen == PRINT_MONO ? 0.3f : 0;
    const float by_size = glm_clamp((widths - BARE_FACE) / (INKED_FACE - BARE_FACE), least, 0.7f);
    const float step = depth_of(other) - depth_of(line->owner);
    const bool is_skin = shader->part == PART_FACE && shader_of(stage, other)->part == PART_FACE;
    return glm_max(by_size, is_skin ? glm_clamp_zo(5 * step / head_radius(&head) - 1) : 0);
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
    const float pixel = camera_footprint(&frame->camera, depth_of(owner));
    const float threshold = shader->params.lines_depth_threshold * frame->relative_pixel * pixel;
    strengths[LINE_SILHOUETTE] = glm_clamp_zo(step / threshold - 1);
    strengths[LINE_MATERIAL] = shader->material != shader_of(stage, other)->material;
    const bool joined = step < 2 * threshold;
    strengths[LINE_SHADE] = joined && differ_in_shade(stage, owner, other);
    const float smooth = glms_vec3_dot(VECTOR_OF(owner, smooth), VECTOR_OF(other, smooth));
    const float crossing = joined ? bend_strength(smooth, shader->intersection) : 0;
    if (instance_of(owner) != instance_of(other)) {
        const uint64_t group = object->line_group;
        const bool apart = !group || group != object_of(stage, instance_of(other))->line_group;
        strengths[LINE_OBJECT] = apart;
        strengths[LINE_INTERSECTION] = apart ? crossing : 0;
        return;
    }
    if (!joined || primitive_of(owner) == primitive_of(other))
        return;
    strengths[LINE_MARKED] =
        leaves_by_mark(stage, owner, other) || leaves_by_mark(stage, other, owner);
    const float faces = glms_vec3_dot(VECTOR_OF(owner, geometric), VECTOR_OF(other, geometric));
    const float crease = bend_strength(
        shader->params.lines_crease_normals == CREASE_SHADING ? smooth : faces, shader->crease);
    if (crossing == 0 && crease == 0)
        return;
    /* Faces that meet at a vertex can be steeper to each other than any of its edges, and would put
     * a dot on it. A line that goes on there needs that point only in a chain, or at one sample. */
    const Contact contact = contact_between(stage, owner, other, pixel);
    if (contact == APART)
        strengths[LINE_INTERSECTION] = crossing;
    else if (contact == JOINED || frame->finds_only_lines || frame->side == 1)
        strengths[LINE_CREASE] = crease;
}

static Line line_owned_by(const Frame *frame, Sample owner, Sample other, float step)
{
    Line line = {.owner = owner};
    if (instance_of(owner) < 0)
        return line;
    const Shader *shader = shader_of(frame->stage, owner);
    if (!shader->has_lines || owner.layer->primitive[owner.index] & IS_HOLE)
        return line;
    float strengths[LINE_KIND_COUNT] = {0};
    weigh_kinds(frame, owner, other, step, strengths);
    for (int kind = 0; kind < LINE_KIND_COUNT; kind++)
        if (shader->lines[kind].width > 0 && strengths[kind] > line.strength) {
            line.kind = (LineKind)kind;
            line.strength = strengths[kind];
        }
    if (line.strength > 0 && line.kind != LINE_MARKED && line.kind != LINE_SHADE)
        line.strength *= room_on_face(frame, &line, other);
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

INLINE bool is_on_shell(const Stage *stage, Sample sample)
{
    return instance_of(sample) >= 0 && shader_of(stage, sample)->is_shell;
}

/* Lines round each of its strands would leave nothing but ink. */
static bool is_within_hair(const Frame *frame, Sample near, Sample far)
{
    if (!mesh_of(frame->stage, near)->curves)
        return false;
    const float pixel = frame->relative_pixel * camera_footprint(&frame->camera, depth_of(near));
    const float radius =
        attribute_at(&mesh_of(frame->stage, near)->points, 3 * primitive_of(near))[3];
    const mat3s *linear = &frame->stage->instances.items[instance_of(near)].to_world.linear;
    return 2 * radius * glms_vec3_norm(linear->col[0]) < FINE_HAIR * pixel &&
           (instance_of(near) == instance_of(far) ||
            depth_of(far) - depth_of(near) < CLEAR_OF_HAIR * pixel);
}

/* A solid decal has no line against the surface that it lies on, or that pokes through it. */
static bool is_edge_of_decal(const Stage *stage, Sample near, Sample far)
{
    const Shader *front = shader_of(stage, near), *back = shader_of(stage, far);
    if (!front->is_decal && (!back->is_decal || front->part == PART_HAIR))
        return false;
    const Sample decal = front->is_decal ? near : far;
    return depth_of(far) - depth_of(near) <
           (front->is_decal ? 0.1f : 0.01f) *
               box_size(stage->instances.items[instance_of(decal)].bounds);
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
        /* A hull is ink already, so where it cuts into a surface that needs no line. */
        const bool before_shell = is_on_shell(stage, far);
        if ((instance_of(far) == SAW_HULL || before_shell) &&
            depth_of(far) - depth_of(near) <
                CLEAR_OF_HULL * camera_footprint(&frame->camera, depth_of(near)))
            break;
        /* A modelled outline stands in for ours, on both of its sides. */
        if (is_on_shell(stage, near) || (before_shell && instance_of(near) >= 0 &&
                                         object_of(stage, instance_of(near))->is_outlined))
            break;
        if (first < 0 || second < 0)
            return line_owned_by(frame, near, far, 0);
        if (is_within_hair(frame, near, far) || is_edge_of_decal(stage, near, far))
            break;
        const DepthStep between = depth_step_between(stage, a, b);
        /* Where two faces lie in one place, rounding picks between them from sample to sample. */
        if (between.coplanar && !differ_in_shade(stage, a, b) &&
            (reaches(stage, a, b) || reaches(stage, b, a)))
            continue;
        const float step = between.size;
        const Line line = line_owned_by(frame, near, far, step);
        if (step > frame->lines.depth_step * camera_footprint(&frame->camera, depth_of(near)))
            return line;
        const bool alike = first == second && shader_of(stage, a) == shader_of(stage, b);
        const Line other =
            alike ? (Line){far, line.kind, line.strength} : line_owned_by(frame, far, near, step);
        const Line best = stronger(stage, line, other);
        if (best.strength > 0)
            return best;
    }
    return (Line){0};
}

#endif
