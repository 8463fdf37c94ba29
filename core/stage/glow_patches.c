#include "core/stage/glow_patches.h"

enum {
    FINE_PATCHES = 4096,    /* large triangles are cut up until there are about this many */
    MOST_TRIANGLES = 60000, /* of more, some stand for the others */
    BATCH = 64
};

typedef struct Cutter {
    Stage *stage;
    const Memory *memory;
    size_t triangles, stride, seen;
    double area;
    float patch_area;
    /* Patches of one instance and shader that wait for their colour */
    SurfacePoint samples[BATCH];
    size_t waiting;
    int32_t instance;
    const Shader *shader;
} Cutter;

static bool may_glow(const Shader *shader)
{
    const Params *p = &shader->params;
    if (!p->glow_enabled)
        return false;
    if (shader->graph && shader->graph->programs[USE_LIGHT].result_count)
        return true;
    const bool is_color = p->surface_unlit && p->surface_color_glows;
    const Texture *map = (is_color ? p->surface_color_map : p->surface_emission_map).texture;
    const float level = is_color
                            ? glms_vec3_max(p->surface_color)
                            : glms_vec3_max(p->surface_emission) * p->surface_emission_strength;
    return level > (map && map->is_float ? 0 : p->glow_threshold);
}

static bool object_may_glow(const Stage *stage, const Object *object)
{
    for (size_t slot = 0; slot < object->mesh->slot_count; slot++)
        if (may_glow(slot_shader(stage, object, slot)))
            return !object->mesh->curves && !object->holdout;
    return false;
}

static vec3s corner_of(const Mesh *mesh, size_t corner)
{
    return vec3_of(attribute_at(&mesh->points, corner));
}

/* 1 or -1 if the glowing triangles enclose a volume with their fronts or their backs; else 0. In a
 * closed surface each edge runs once each way, so the edges' hashes cancel. */
static float closed_side(const Stage *stage, const Object *object)
{
    const Mesh *mesh = object->mesh;
    uint64_t sum = 0;
    double volume = 0;
    for (size_t i = 0; i < mesh->primitive_count; i++) {
        if (!may_glow(slot_shader(stage, object, mesh_slot(mesh, i))))
            continue;
        vec3s points[3];
        uint64_t hashes[3];
        for (size_t k = 0; k < 3; k++) {
            points[k] = glms_vec3_sub(corner_of(mesh, 3 * i + k), mesh->bounds.low);
            hashes[k] = hash_bytes(HASH_SEED, &points[k], sizeof points[k]);
        }
        for (size_t k = 0; k < 3; k++)
            sum +=
                hashes[k] * (hashes[(k + 1) % 3] >> 17) - hashes[(k + 1) % 3] * (hashes[k] >> 17);
        volume += glms_vec3_dot(points[0], glms_vec3_cross(points[1], points[2]));
    }
    return sum ? 0 : (float)((volume > 0) - (volume < 0));
}

/* Colours the waiting patches, and drops those that are too dim. */
static void flush(Cutter *cutter)
{
    Glow *glow = &cutter->stage->glow;
    vec3s colors[BATCH];
    if (!cutter->waiting)
        return;
    cutter->stage->machine->sample_surface(cutter->stage, cutter->instance, cutter->shader, false,
                                           cutter->samples, cutter->waiting, colors);
    const GlowPatch *waiting = glow->patches.items + (glow->patches.count -= cutter->waiting);
    for (size_t i = 0; i < cutter->waiting; i++) {
        GlowPatch patch = waiting[i];
        const float level = glms_vec3_max(colors[i]);
        patch.hue = glms_vec3_divs(colors[i], level);
        patch.power *= level / GLM_PIf;
        if (level > cutter->shader->params.glow_threshold && patch.power > 0 && patch.power < 1e18f)
            glow->patches.items[glow->patches.count++] = patch;
    }
    cutter->waiting = 0;
}

static bool cut_triangle(Cutter *cutter, size_t primitive, const vec3s corners[3], float side)
{
    Glow *glow = &cutter->stage->glow;
    const vec3s edge1 = glms_vec3_sub(corners[1], corners[0]);
    const vec3s edge2 = glms_vec3_sub(corners[2], corners[0]),
                across = glms_vec3_cross(edge1, edge2);
    const float area = glms_vec3_norm(across) / 2;
    const int cuts = (int)glm_clamp(ceilf(sqrtf(area / cutter->patch_area)), 1, 64);
    if (!LIST_RESERVE(cutter->memory, glow->patches, (size_t)cuts * cuts))
        return false;
    /* The centres of cuts^2 like triangles: the half of a square grid that lies outside is folded
     * in, where it falls on those that point the other way. */
    for (int i = 0; i < cuts * cuts; i++) {
        const int column = i % cuts, row = i / cuts;
        const bool folded = column + row >= cuts;
        float u = ((float)column + 1 / 3.0f) / (float)cuts,
              v = ((float)row + 1 / 3.0f) / (float)cuts;
        u = folded ? 1 - u : u;
        v = folded ? 1 - v : v;
        const vec3s centre = glms_vec3_muladds(edge1, u, glms_vec3_muladds(edge2, v, corners[0]));
        const vec3s normal = glms_vec3_divs(across, side < 0 ? -2 * area : 2 * area);
        const float share = area / (float)(cuts * cuts);
        glow->patches.items[glow->patches.count++] =
            (GlowPatch){centre, normal, .power = share * (float)cutter->stride, .area = share,
                        .one_sided = side != 0};
        cutter->samples[cutter->waiting++] =
            (SurfacePoint){centre, normal, (int32_t)primitive, u, v};
        if (cutter->waiting == BATCH)
            flush(cutter);
    }
    return true;
}

/* Goes through every `stride`th glowing triangle: to add up their area, or else to cut them. */
static bool visit_instance(Cutter *cutter, int32_t index, float side, bool cuts)
{
    const Stage *stage = cutter->stage;
    const Instance *instance = &stage->instances.items[index];
    const Object *object = &stage->objects.items[instance->object];
    const Mesh *mesh = object->mesh;
    side *= glms_mat3_det(instance->to_world.linear) < 0 ? -1.0f : 1.0f;
    for (; cutter->seen < mesh->primitive_count; cutter->seen += cutter->stride) {
        const Shader *shader = slot_shader(stage, object, mesh_slot(mesh, cutter->seen));
        if (!may_glow(shader))
            continue;
        vec3s corners[3];
        for (size_t k = 0; k < 3; k++)
            corners[k] =
                transform_point(&instance->to_world, corner_of(mesh, 3 * cutter->seen + k));
        const float area = glms_vec3_norm(glms_vec3_cross(glms_vec3_sub(corners[1], corners[0]),
                                                          glms_vec3_sub(corners[2], corners[0])));
        if (!(area > 1e-30f && area < 1e18f))
            continue;
        cutter->area += area / 2;
        if (cuts && (shader != cutter->shader || index != cutter->instance))
            flush(cutter);
        cutter->shader = shader;
        cutter->instance = index;
        if (cuts && !cut_triangle(cutter, cutter->seen, corners, side))
            return false;
    }
    cutter->seen -= mesh->primitive_count;
    return true;
}

static bool encloses_another(const Stage *stage, size_t index)
{
    const Box box = stage->instances.items[index].bounds;
    const size_t step = stage->instances.count / 64 + 1;
    for (size_t i = 0; i < stage->instances.count; i += step) {
        const vec3s centre = box_centre(stage->instances.items[i].bounds);
        if (i != index && box_holds(box, centre) &&
            box_size(stage->instances.items[i].bounds) < box_size(box))
            return true;
    }
    return false;
}

static bool visit_all(Cutter *cutter, bool counts, bool cuts)
{
    const Stage *stage = cutter->stage;
    const Object *last = NULL;
    bool glows = false;
    float side = 0;
    cutter->seen = 0;
    for (size_t i = 0; i < stage->instances.count; i++) {
        const Object *object = &stage->objects.items[stage->instances.items[i].object];
        if (object != last) {
            glows = object_may_glow(stage, last = object);
            side = glows && cuts ? closed_side(stage, object) : 0;
        }
        if (glows && counts)
            cutter->triangles += object->mesh->primitive_count;
        else if (glows && !visit_instance(cutter, (int32_t)i,
                                          side != 0 && encloses_another(stage, i) ? 0 : side, cuts))
            return false;
    }
    return true;
}

bool cut_glow_patches(Stage *stage, const Memory *memory)
{
    Cutter cutter = {stage, memory};
    stage->glow.patches.count = 0;
    visit_all(&cutter, true, false);
    if (!cutter.triangles)
        return true;
    /* An odd stride takes both triangles of quads in turn. */
    cutter.stride = cutter.triangles / MOST_TRIANGLES | 1;
    visit_all(&cutter, false, false);
    cutter.patch_area = (float)(cutter.area / FINE_PATCHES);
    if (!visit_all(&cutter, false, true))
        return false;
    flush(&cutter);
    return true;
}
