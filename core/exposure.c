/* film.exposure=auto. Files disagree on the unit of light by a factor of a thousand. */
#include "core/commit.h"

/* Blender's glTF export multiplies watts by this. */
#define LUMENS_PER_WATT 683.0f

enum { INSTANCES_TRIED = 64 }; /* of each object */

/* From a lamp to the middle of the nearest thing that it could light. */
static float subject_distance(InkScene *scene, vec3s lamp)
{
    float nearest = INFINITY;
    FOR_EACH_ITEM (object, scene, INK_KIND_OBJECT) {
        const Item *source = scene_find(scene, object->mesh_id, INK_KIND_MESH);
        if (!source || !source->mesh->primitive_count)
            continue;
        const uint32_t step = object->transform_count / INSTANCES_TRIED + 1;
        for (uint32_t i = 0; i < object->transform_count; i += step) {
            const Box box = box_transformed(source->mesh->bounds, &object->transforms[i]);
            const float distance = glms_vec3_distance(lamp, box_centre(box));
            const float size = glms_vec3_distance(box.low, box.high);
            const bool encloses =
                glms_vec3_eqv(lamp, glms_vec3_minv(glms_vec3_maxv(lamp, box.low), box.high));
            nearest = glm_min(nearest, encloses ? glm_max(distance, size / 4) : distance);
        }
    }
    return nearest;
}

float scene_auto_exposure(InkScene *scene)
{
    float sun = 0, lamp = 0;
    FOR_EACH_ITEM (item, scene, INK_KIND_LIGHT) {
        Params params;
        scene_resolve(scene, item, &params);
        if (!item->transform_count || params.light_type == LIGHT_PROBE)
            continue;
        const Light light = light_of(item, &params);
        const float level = glms_vec3_max(light.color);
        if (light.type == LIGHT_SUN) {
            sun = glm_max(sun, level);
        } else {
            const float distance = subject_distance(scene, light.position);
            lamp = glm_max(lamp, distance > 0 ? level / (distance * distance) : 0);
        }
    }
    /* A level that already looks right is kept exactly. A lamp's is only an estimate, so more
     * passes for right, and a sun that lights the scene at all decides. */
    const bool by_sun = sun > 0.05f * lamp;
    const float level = by_sun ? sun : lamp;
    const float low = by_sun ? 0.9f : 0.4f, high = by_sun ? 1.3f : 4;
    if (!(level > 0) || (level >= low && level <= high))
        return 0;
    if (level >= low * LUMENS_PER_WATT && level <= high * LUMENS_PER_WATT)
        return -log2f(LUMENS_PER_WATT);
    const InkParamInfo *range = &param_table[PARAM_film_exposure].info;
    return glm_clamp(-log2f(level), (float)range->minimum, (float)range->maximum);
}
