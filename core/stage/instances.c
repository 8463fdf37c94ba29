#include "core/stage/instances.h"
#include "core/settings/passes.h"

#include "core/geometry/form.h"
#include "core/geometry/triangles.h"
#include "core/stage/shaders.h"

/* A few units in the last place of a float, as a share of its value. */
#define ROUNDING 4e-7f

static bool assign_shaders(Stage *stage, Scene *scene, const Item *item, Object *object)
{
    const size_t count = object->mesh->slot_count;
    if (!LIST_RESERVE(&scene->memory, stage->slot_shaders, count))
        return false;
    object->first_slot = stage->slot_shaders.count;
    int32_t shader = 0;
    for (size_t slot = 0; slot < count; slot++) {
        if (slot == 0 || slot < item->material_count)
            shader = stage_shader_for(
                stage, scene, item->material_count ? item->materials[slot] : INK_NONE, item);
        if (shader < 0)
            return false;
        stage->slot_shaders.items[stage->slot_shaders.count++] = shader;
    }
    return true;
}

static bool wants_hull(const Stage *stage, Scene *scene, const Item *item, const Object *object)
{
    const Mesh *mesh = object->mesh;
    bool wanted = false;
    for (size_t i = 0; i < mesh->slot_count; i++)
        wanted |= slot_shader(stage, object, i)->has_hull;
    wanted &= !object->holdout && !object->shadow_catcher;
    if (wanted && mesh->curves)
        scene_warn(scene, "Object '%s' gets no hull outline, because it is made of %s.", item->name,
                   mesh->spheres ? "spheres" : "curves");
    return wanted && !mesh->curves;
}

static void warn_of_missing_uvs(const Stage *stage, Scene *scene, const Item *item,
                                const Object *object)
{
    for (size_t slot = 0; slot < object->mesh->slot_count; slot++) {
        const Params *params = &slot_shader(stage, object, slot)->params;
        const Map *map = &params->surface_color_map;
        const bool dotted = params->surface_model == MODEL_HALFTONE || params->print_screen ||
                            params->print_one_bit;
        if ((map->texture && !object->mesh->attributes[ATTRIBUTE_UV + map->uv_set].values) ||
            (dotted && params->halftone_space == SPACE_UV &&
             !object->mesh->attributes[ATTRIBUTE_UV].values))
            scene_warn(scene, "Object '%s' lacks the UVs that its material reads.", item->name);
    }
}

static void set_visibility(const Stage *stage, Object *object, const Params *params)
{
    bool sheer = false, culled = false, has_sheets = false;
    for (size_t i = 0; i < object->mesh->slot_count; i++) {
        sheer |= slot_shader(stage, object, i)->lets_light_through;
        culled |= slot_shader(stage, object, i)->culls_back_faces ||
                  slot_shader(stage, object, i)->culls_front_faces;
        has_sheets |= slot_shader(stage, object, i)->is_sheet;
    }
    object->solid = !sheer && !culled;
    const uint32_t shadow = sheer ? RAY_SHADOW_SHEER : RAY_SHADOW_OPAQUE;
    object->ray_mask = (params->object_visible ? RAY_CAMERA : 0) |
                       (params->object_reflected ? RAY_BENT : 0) |
                       (params->object_cast_shadows ? shadow : 0);
    if (has_sheets && !object->mesh->curves)
        object->ray_mask |= (object->ray_mask & (RAY_CAMERA | RAY_BENT)) << RAY_SHEET_SHIFT;
}

/* Spares the search for overlays where the scene has no sheet, or only the object's own. */
static void mark_meetings(Stage *stage)
{
    enum { NONE = -1, SEVERAL = -2 };
    int32_t sheet = NONE;
    for (size_t i = 0; i < stage->slot_shaders.count; i++) {
        const int32_t shader = stage->slot_shaders.items[i];
        if (stage->shaders.items[shader].is_sheet)
            sheet = sheet == NONE || sheet == shader ? shader : SEVERAL;
    }
    stage->has_sheets = sheet != NONE;
    for (size_t i = 0; stage->has_sheets && i < stage->objects.count; i++) {
        Object *object = &stage->objects.items[i];
        for (size_t slot = 0; slot < object->mesh->slot_count && !object->mesh->curves; slot++)
            object->meets_sheets |= stage->slot_shaders.items[object->first_slot + slot] != sheet;
    }
}

static Box bounds_of_sheets(const Stage *stage)
{
    Box all = {glms_vec3_broadcast(FARTHEST), glms_vec3_broadcast(-FARTHEST)};
    for (size_t i = 0; stage->has_sheets && i < stage->instances.count; i++) {
        const Instance *instance = &stage->instances.items[i];
        if (stage->objects.items[instance->object].ray_mask >> RAY_SHEET_SHIFT)
            all = (Box){
                glms_vec3_minv(all.low, glms_vec3_subs(instance->bounds.low, instance->tolerance)),
                glms_vec3_maxv(all.high,
                               glms_vec3_adds(instance->bounds.high, instance->tolerance))};
    }
    return all;
}

static bool draw_orders_differ(const Stage *stage)
{
    const Shader *first = NULL;
    for (size_t i = 0; i < stage->slot_shaders.count; i++) {
        const Shader *shader = &stage->shaders.items[stage->slot_shaders.items[i]];
        if (shader->params.surface_alpha_mode != ALPHA_BLEND)
            continue;
        if (first && first->draw_order != shader->draw_order)
            return true;
        first = shader;
    }
    return false;
}

static float largest_coordinate(Box box)
{
    return glms_vec3_max(glms_vec3_maxv(box.high, glms_vec3_negate(box.low)));
}

/* Its determinant could leave the range of floats. */
static bool is_mirroring(mat3s linear)
{
    for (int i = 0; i < 3; i++)
        linear.col[i] = direction_of(linear.col[i]);
    return glms_mat3_det(linear) < 0;
}

static Instance place(const Mesh *mesh, const Transform *transform, uint32_t object)
{
    float scale = 0;
    for (int i = 0; i < 3; i++)
        scale = glm_max(scale, glms_vec3_norm(transform->linear.col[i]));
    const Box bounds = box_transformed(mesh->bounds, transform);
    const float magnitude =
        glm_max(largest_coordinate(bounds), scale * largest_coordinate(mesh->bounds));
    return (Instance){.to_world = *transform,
                      .normal_to_world = glms_mat3_transpose(glms_mat3_inv(transform->linear)),
                      .bounds = bounds,
                      .tolerance = ROUNDING * magnitude,
                      .object = object,
                      .is_mirrored = is_mirroring(transform->linear)};
}

static InkStatus add_object(Stage *stage, Scene *scene, const Item *item, Shape *shape,
                            InkError *error)
{
    const Mesh *mesh = shape->mesh;
    if (stage->instances.count + item->transform_count > INK_MAX_INSTANCES)
        return FAIL(error, INK_ERROR_LIMIT, "Object '%s' takes the scene past %d instances.",
                    item->name, INK_MAX_INSTANCES);
    Params params = stage->params;
    settings_apply(&item->settings, &params);
    const char *group = params.object_line_group;
    Object object = {.mesh = mesh,
                     .shape = shape,
                     .attributes = &item->attributes,
                     .line_group = *group ? hash_text(group) | 1 : 0,
                     .name = item->name,
                     .name_hash = cryptomatte_id(item->name),
                     .holdout = params.object_holdout,
                     .shadow_catcher = params.object_shadow_catcher && !params.object_holdout,
                     .index = params.object_index,
                     .changes = params.object_changes,
                     .receive_shadows = params.object_receive_shadows,
                     .self_shadow = params.object_self_shadow,
                     .neck = params.face_neck,
                     .terminator_offset = params.object_terminator_offset};
    shape->knows_form = shape->knows_form || find_form_normals(&scene->memory, mesh, &shape->form);
    if (!shape->knows_form || !assign_shaders(stage, scene, item, &object) ||
        !LIST_RESERVE(&scene->memory, stage->objects, 1) ||
        !LIST_RESERVE(&scene->memory, stage->instances, item->transform_count))
        return FAIL_MEMORY(error);
    warn_of_missing_uvs(stage, scene, item, &object);
    object.wants_hull = wants_hull(stage, scene, item, &object);
    shape->copies += item->transform_count;
    set_visibility(stage, &object, &params);
    stage->has_sheer_casters |= (object.ray_mask & RAY_SHADOW_SHEER) != 0;

    for (uint32_t i = 0; i < item->transform_count; i++) {
        Instance instance = place(mesh, &item->transforms[i], (uint32_t)stage->objects.count);
        instance.number = item->transform_numbers ? item->transform_numbers[i] : 0;
        if (!(largest_coordinate(instance.bounds) <= FARTHEST)) {
            scene_warn(scene, "Object '%s' is skipped where it lies too far out.", item->name);
            continue;
        }
        stage->instances.items[stage->instances.count++] = instance;
        stage->stats.triangles += mesh->curves ? 0 : mesh->primitive_count - mesh->skipped;
    }
    stage->objects.items[stage->objects.count++] = object;
    return INK_OK;
}

InkStatus stage_instances(Stage *stage, Scene *scene, InkError *error)
{
    stage->objects.count = stage->instances.count = stage->slot_shaders.count = 0;
    stage->has_sheer_casters = false;
    stage->stats.triangles = 0;
    if (!shapes_update(&stage->shapes, scene))
        return FAIL_MEMORY(error);
    FOR_EACH_ITEM (object, scene, INK_KIND_OBJECT) {
        const Item *source = scene_find(scene, object->mesh_id, INK_KIND_MESH);
        if (source && source->mesh->primitive_count > source->mesh->skipped &&
            object->transform_count)
            TRY(add_object(stage, scene, object, &stage->shapes.items[item_slot(source)], error));
    }
    mark_meetings(stage);
    stage->sheet_bounds = bounds_of_sheets(stage);
    stage->has_shade_lines = false;
    for (size_t i = 0; i < stage->slot_shaders.count; i++)
        stage->has_shade_lines |=
            has_shade_line(&stage->shaders.items[stage->slot_shaders.items[i]]);
    stage->has_draw_order = draw_orders_differ(stage);
    stage->stats.instances = stage->instances.count;
    return INK_OK;
}
