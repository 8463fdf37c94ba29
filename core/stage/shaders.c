#include "core/stage/shaders.h"
#include "core/settings/passes.h"
#include "core/stage/graphs.h"

static LineAngle line_angle(float degrees)
{
    const float start = cosf(glm_rad(degrees)),
                whole = cosf(glm_rad(glm_min(degrees + glm_min(0.06f * degrees, 2.5f), 180)));
    return (LineAngle){start, 1 / glm_max(start - whole, 1e-6f)};
}

static void derive_lines(Shader *shader)
{
    const Params *p = &shader->params;
#define STYLE(kind)                                                                                \
    ((LineStyle){p->lines_##kind ? p->lines_width * p->lines_##kind##_width : 0,                   \
                 p->lines_##kind##_color})
    shader->lines[LINE_MARKED] = STYLE(marked);
    shader->lines[LINE_SILHOUETTE] = STYLE(silhouette);
    shader->lines[LINE_INTERSECTION] = STYLE(intersection);
    shader->lines[LINE_CREASE] = STYLE(crease);
    shader->lines[LINE_OBJECT] = STYLE(object);
    shader->lines[LINE_MATERIAL] = STYLE(material);
    shader->lines[LINE_SHADE] = STYLE(shade);
#undef STYLE
    shader->has_mtoon_outline = p->surface_model == MODEL_MTOON &&
                                p->mtoon_outline_mode != OUTLINE_OFF && p->mtoon_outline_width > 0;
    if (shader->has_mtoon_outline)
        shader->lines[LINE_SILHOUETTE].width = shader->lines[LINE_OBJECT].width = 0;
    shader->has_lines = false;
    for (int kind = 0; kind < LINE_KIND_COUNT; kind++)
        shader->has_lines |= shader->lines[kind].width > 0;
    shader->has_lines &= p->lines_enabled && p->lines_opacity > 0;
    shader->crease = line_angle(p->lines_crease_angle);
    shader->intersection = line_angle(p->lines_intersection_angle);
    const unsigned feeds = shader->graph ? shader->graph->programs[USE_SURFACE].feeds : 0;
    const bool is_hole = p->surface_holdout == 1 && !(feeds >> FEED_HOLDOUT & 1);
    shader->has_hull =
        (shader->has_mtoon_outline || (p->hull_enabled && p->hull_width > 0)) && !is_hole;
}

static bool has_any_map(const Params *params)
{
    for (int i = 0; i < PARAM_COUNT; i++)
        if (param_table[i].info.type == INK_TYPE_MAP &&
            param_table[i].info.kinds & INK_KIND_MATERIAL &&
            ((const Map *)((const char *)params + param_table[i].offset))->texture)
            return true;
    return false;
}

static bool has_programs(const CompiledGraph *graph)
{
    for (Use use = 0; graph && use < USE_COUNT; use++)
        if (graph->programs[use].result_count)
            return true;
    return false;
}

static void derive_mtoon(Shader *shader, const Item *material)
{
    enum { Z_WRITE_QUEUE = 2501, BLEND_QUEUE = 3000 }; /* Unity's */
    Params *p = &shader->params;
    const bool names_model = material && settings_has(&material->settings, PARAM_surface_model);
    /* That key's choices are the models, after "none". */
    if (p->mtoon_authored && !names_model && p->surface_mtoon_replaces == p->surface_model + 1)
        p->surface_model = MODEL_MTOON;
    if (p->mtoon_scroll.x == 0 && p->mtoon_scroll.y == 0 && p->mtoon_spin == 0)
        p->mtoon_time = 0;
    /* An author who chose both colours does not want one of them raised. */
    if (p->surface_model == MODEL_MTOON && !p->mtoon_base_in_shade)
        p->lighting_lift = 0;
    shader->draw_order =
        p->mtoon_render_order + (p->mtoon_z_write ? Z_WRITE_QUEUE - BLEND_QUEUE : 0);
}

static void note_own_keys(Shader *shader, const Item *item)
{
    static const ParamIndex keys[OWN_KEY_COUNT] = {PARAM_face_clean, PARAM_face_feature,
                                                   PARAM_surface_hair, PARAM_face_forward,
                                                   PARAM_face_up};
    for (int i = 0; i < OWN_KEY_COUNT; i++)
        shader->own_keys[i] |= settings_has(&item->settings, keys[i]);
}

static InkStatus add_material(Stage *stage, Scene *scene, const Item *material, InkError *error)
{
    if (!LIST_RESERVE(&scene->memory, stage->shaders, 1))
        return FAIL_MEMORY(error);
    const int32_t index = (int32_t)stage->shaders.count++;
    Shader *shader = &stage->shaders.items[index];
    *shader = (Shader){.params = stage->params,
                       .material = index,
                       .name = material ? material->name : "default",
                       .name_hash = cryptomatte_id(material ? material->name : "default")};
    const Params *p = &shader->params;
    const CompiledGraph *graph = NULL;
    if (material)
        scene_overlay(scene, material, &shader->params);
    derive_mtoon(shader, material);
    if (material) {
        TRY(stage_apply_graph(stage, scene, material, &shader->params, &graph, error));
        stage->material_shaders.items[item_slot(material)] = index;
        note_own_keys(shader, material);
        shader->named_part = p->face_find ? part_named(material->name) : PART_OTHER;
    }
    shader->graph = has_programs(graph) ? graph : NULL;
    shader->needs_derivatives = has_any_map(p) || p->halftone_space != SPACE_SCREEN;
    for (Use use = 0; shader->graph && use < USE_COUNT; use++)
        shader->needs_derivatives |= (graph->programs[use].traits & OP_SLOPES) != 0;
    /* A ray that went into glass must find its way out. */
    shader->culls_back_faces =
        !p->surface_two_sided && (p->surface_refract == 0 || p->surface_ior == 1);
    shader->lets_light_through = p->surface_alpha_mode != ALPHA_OPAQUE || p->surface_refract > 0 ||
                                 (graph && graph->programs[USE_SHADOW].result_count);
    shader->culls_front_faces = !p->surface_front;
    shader->shows_front = !(graph && graph->hides_front) && !shader->culls_front_faces;
    shader->shows_back = !(graph && graph->hides_back) && !shader->culls_back_faces;
    shader->is_decal = p->surface_decal == DECAL_ON;
    shader->lets_light_through |= shader->is_decal;
    shader->is_sheet =
        p->surface_refract > 0 ? p->surface_ior == 1 : p->surface_alpha_mode != ALPHA_OPAQUE;
    derive_lines(shader);
    return INK_OK;
}

InkStatus stage_shaders(Stage *stage, Scene *scene, InkError *error)
{
    stage->shaders.count = 0;
    if (!LIST_RESERVE(&scene->memory, stage->material_shaders, scene->slots.count))
        return FAIL_MEMORY(error);
    TRY(add_material(stage, scene, NULL, error));
    FOR_EACH_ITEM (material, scene, INK_KIND_MATERIAL)
        TRY(add_material(stage, scene, material, error));
    return INK_OK;
}

static bool overrides_materials(const Item *object)
{
    for (size_t i = 0; i < object->settings.count; i++)
        if (param_table[object->settings.items[i].param].info.kinds & INK_KIND_MATERIAL ||
            object->settings.items[i].param == PARAM_object_sets)
            return true;
    return false;
}

int32_t stage_shader_for(Stage *stage, Scene *scene, InkId material_id, const Item *object)
{
    const Item *material = scene_find(scene, material_id, INK_KIND_MATERIAL);
    const int32_t plain = material ? stage->material_shaders.items[item_slot(material)] : 0;
    if (!overrides_materials(object))
        return plain;
    if (!LIST_RESERVE(&scene->memory, stage->shaders, 1))
        return -1;
    Shader *shader = &stage->shaders.items[stage->shaders.count];
    *shader = stage->shaders.items[plain];
    scene_overlay(scene, object, &shader->params);
    note_own_keys(shader, object);
    derive_lines(shader);
    return (int32_t)stage->shaders.count++;
}

Shader *stage_own_shader(Stage *stage, Scene *scene, const Object *object, size_t slot)
{
    if (!LIST_RESERVE(&scene->memory, stage->shaders, 1))
        return NULL;
    int32_t *index = &stage->slot_shaders.items[object->first_slot + slot];
    stage->shaders.items[stage->shaders.count] = stage->shaders.items[*index];
    *index = (int32_t)stage->shaders.count++;
    return &stage->shaders.items[*index];
}
