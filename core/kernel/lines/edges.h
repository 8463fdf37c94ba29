/* Turns pairs of samples with a line between them into points on that line. */
#ifndef CORE_KERNEL_LINES_EDGES_H
#define CORE_KERNEL_LINES_EDGES_H

#include "core/kernel/lines/anchors.h"
#include "core/kernel/lines/classify.h"
#include "core/kernel/path/block.h"
#include "core/strokes/pen.h"

typedef struct End {
    Sample sample;
    float x, y;
} End;

typedef struct Pair {
    End a, b;
    Line line;
} Pair;

/* Pairs wait here until there are enough to fill packets. */
typedef struct Pairs {
    Pair items[16 * BLOCK];
    Site sites[16 * BLOCK];
    int count;
    Tile *tile;
} Pairs;

/* The factor from the mesh's attribute and the width map. */
static float painted_width(const Triangles *at, const Params *params)
{
    const Attribute *attribute = &at->mesh->attributes[INK_ATTRIBUTE_LINE_WIDTH];
    const Map *map = &params->lines_width_map;
    const bool by_vertex = params->lines_vertex_width && attribute->values;
    vfloat factor = splat(1);
    if (by_vertex) {
        const Corners corners = corners_of(at, attribute, 1);
        factor = saturate(interpolate(at, &corners, 0));
    }
    if (map->texture)
        factor *= saturate(sample_sharp(params, map, map->channel, at, splat_int(-1)));
    return factor[0];
}

/* 0 towards the main light, and 1 away from it. */
static float shade_at(const Stage *stage, Sample sample, const Shader *shader)
{
    const Light *light = &stage->lights.items[shader->main_light];
    const vec3s direction =
        light->type == LIGHT_SUN
            ? light->axis
            : glms_vec3_normalize(glms_vec3_sub(light->position, VECTOR_OF(sample, position)));
    return glm_clamp_zo(0.5f - glms_vec3_dot(VECTOR_OF(sample, smooth), direction));
}

/* In pixels, at `factor` times its own width. */
static float line_width(const Frame *frame, const Line *line, float factor)
{
    const Shader *shader = shader_of(frame->stage, line->owner);
    const float width = shader->lines[line->kind].width * line->strength * factor;
    return width_in_pixels(frame, &shader->params, width, depth_of(line->owner));
}

static vec3s line_color(const Stage *stage, const Line *line)
{
    const Shader *shader = shader_of(stage, line->owner);
    const Params *params = &shader->params;
    /* Darker, and half as far again from grey, as an artist would mix it. */
    const vec3s base = glms_vec3_clamp(VECTOR_OF(line->owner, base), 0, 1);
    const vec3s deeper = glms_vec3_divs(base, glm_max(glms_vec3_max(base), 1e-6f));
    const vec3s tint =
        glms_vec3_scale(glms_vec3_mul(base, glms_vec3_sqrt(deeper)), params->lines_tint_value);
    const vec3s ink = glms_vec3_lerp(shader->lines[line->kind].color, tint, params->lines_tint);
    if (!line->owner.layer->is_veiled)
        return ink;
    const vec3s seen =
        glms_vec3_muladd(ink, VECTOR_OF(line->owner, through), VECTOR_OF(line->owner, veil));
    return all_within(seen.raw, 3, BRIGHTEST_SAMPLE) ? glms_vec3_maxv(seen, glms_vec3_zero()) : ink;
}

static Edge edge_of(const Frame *frame, const Pair *pair)
{
    const Sample owner = pair->line.owner;
    const Shader *shader = shader_of(frame->stage, owner);
    const Triangles at = {splat_int((int32_t)primitive_of(owner)),
                          splat(owner.layer->u[owner.index]), splat(owner.layer->v[owner.index]),
                          mesh_of(frame->stage, owner)};
    const float painted = painted_width(&at, &shader->params);
    Edge edge = {.x = (pair->a.x + pair->b.x) / 2,
                 .y = (pair->a.y + pair->b.y) / 2,
                 .radius = line_width(frame, &pair->line, painted) / 2,
                 .depth = depth_of(owner),
                 .color = line_color(frame->stage, &pair->line),
                 .opacity = shader->params.lines_opacity,
                 .owner = owner_key(instance_of(owner), owner.layer->shader[owner.index])};
    const float swell = shader->params.lines_shadow_swell;
    if (swell > 0 && shader->main_light >= 0) {
        edge.swell = line_width(frame, &pair->line, painted * (1 + swell)) / 2 - edge.radius;
        edge.shade = shade_at(frame->stage, owner, shader);
    }
    return edge;
}

/* The half of a pair that has the line. If neither has one, the surface was only curving. */
static Pair half_with_line(const Frame *frame, const Pair *pair, End middle, bool last)
{
    /* Most often the middle is on the triangle of one end, which settles it for now. */
    const bool like_a = on_one_triangle(middle.sample, pair->a.sample);
    if (like_a != on_one_triangle(middle.sample, pair->b.sample) && pair->line.kind != LINE_SHADE) {
        Pair half = {like_a ? middle : pair->a, like_a ? pair->b : middle, pair->line};
        if (last)
            half.line = line_between(frame, half.a.sample, half.b.sample);
        return half;
    }
    const Line first = line_between(frame, pair->a.sample, middle.sample);
    const Line second = line_between(frame, middle.sample, pair->b.sample);
    /* A sliver between the two has a line on both sides, and the wider one covers the other. For a
     * chain to stay on one of them, so does the nearer. */
    const float width = first.strength * nominal_width(frame->stage, &first);
    const float second_width = second.strength * nominal_width(frame->stage, &second);
    const bool is_nearer = frame->finds_only_lines && second_width == width && width > 0 &&
                           depth_of(second.owner) < depth_of(first.owner);
    return second_width > width || is_nearer ? (Pair){middle, pair->b, second}
                                             : (Pair){pair->a, middle, first};
}

static void halve_pairs(Tracer *tracer, Pairs *pairs, bool last)
{
    /* A ray that runs exactly along an edge between pixels can lose its line, and cut a chain. */
    const float nudge = tracer->frame->finds_only_lines ? 0.003f : 0;
    int kept = 0;
    for (int first = 0; first < pairs->count; first += BLOCK) {
        const int count = min_int(pairs->count - first, BLOCK);
        Places middles = {0};
        for (int i = 0; i < count; i++) {
            const Pair *pair = &pairs->items[first + i];
            middles.x[i] = (pair->a.x + pair->b.x) / 2 + nudge;
            middles.y[i] = (pair->a.y + pair->b.y) / 2 + nudge;
        }
        Layer *layers = new_layer(tracer);
        if (!layers)
            break;
        trace_block(tracer, &middles, count, layers, NULL);
        for (int i = 0; i < count; i++) {
            const End middle = {{layers, i}, middles.x[i], middles.y[i]};
            const Pair half = half_with_line(tracer->frame, &pairs->items[first + i], middle, last);
            if (half.line.strength > 0) {
                pairs->sites[kept] = pairs->sites[first + i];
                pairs->items[kept++] = half;
            }
        }
    }
    pairs->count = kept;
}

static bool keep_pair(const Frame *frame, const Pair *pair, Site site, Tile *tile)
{
    const Edge edge = edge_of(frame, pair);
    const Sample owner = pair->line.owner;
    if (!(edge.radius > 0))
        return true;
    if (!tile->points)
        return LIST_APPEND(frame->memory, tile->edges, edge);
    return LIST_APPEND(frame->memory, *tile->points,
                       (LinePoint){edge, anchor_of(frame, owner, pair->line.kind),
                                   instance_of(owner), owner.layer->shader[owner.index], site,
                                   (uint8_t)pair->line.kind});
}

static void flush_pairs(const Tracer *picture_tracer, Pairs *pairs)
{
    Tracer tracer = *picture_tracer;
    tracer.purpose = FOR_LINES;
    Worker *worker = tracer.worker;
    const size_t layers_used = worker->layers_used;
    /* That places a line within 1/32 of a pixel, or 1/8 at one sample. */
    for (int round = tracer.frame->side == 2 ? 3 : 2; round > 0; round--)
        halve_pairs(&tracer, pairs, round == 1);
    for (int i = 0; i < pairs->count && !worker->out_of_memory; i++)
        worker->out_of_memory =
            !keep_pair(tracer.frame, &pairs->items[i], pairs->sites[i], pairs->tile);
    worker->layers_used = layers_used;
    pairs->count = 0;
}

static void add_pair(const Tracer *tracer, Pairs *pairs, End a, End b, Site site)
{
    const Line line = line_between(tracer->frame, a.sample, b.sample);
    if (line.strength == 0)
        return;
    pairs->sites[pairs->count] = site;
    pairs->items[pairs->count++] = (Pair){a, b, line};
    if (pairs->count == COUNT_OF(pairs->items))
        flush_pairs(tracer, pairs);
}

#endif
