#include "core/stage/exposure.h"

#include "core/stage/lights.h"

/* Blender's glTF export multiplies watts by this. */
#define LUMENS_PER_WATT 683.0f
#define SURELY_LUMENS 50.0f
/* About the lowest threshold of the models and styles. */
#define DIM_LAMP 0.25f

/* Some of the scene's instances, evenly picked. */
typedef struct Subjects {
    Box boxes[256];
    size_t count;
} Subjects;

static const Mesh *drawn_mesh(Scene *scene, const Item *object)
{
    const Item *source = scene_find(scene, object->mesh_id, INK_KIND_MESH);
    return source && source->mesh->primitive_count ? source->mesh : NULL;
}

static void pick_subjects(Scene *scene, Subjects *subjects)
{
    size_t total = 0, next = 0;
    FOR_EACH_ITEM (object, scene, INK_KIND_OBJECT)
        total += drawn_mesh(scene, object) ? object->transform_count : 0;
    const size_t step = total / COUNT_OF(subjects->boxes) + 1;
    subjects->count = 0;
    FOR_EACH_ITEM (object, scene, INK_KIND_OBJECT) {
        const Mesh *mesh = drawn_mesh(scene, object);
        if (!mesh)
            continue;
        for (; next < object->transform_count; next += step)
            subjects->boxes[subjects->count++] =
                box_transformed(mesh->bounds, &object->transforms[next]);
        next -= object->transform_count;
    }
}

/* From a lamp to the middle of the nearest thing that it could light. */
static float subject_distance(const Subjects *subjects, vec3s lamp)
{
    float nearest = INFINITY;
    for (size_t i = 0; i < subjects->count; i++) {
        const Box box = subjects->boxes[i];
        const float distance = glms_vec3_distance(lamp, box_centre(box));
        nearest = glm_min(nearest,
                          box_holds(box, lamp) ? glm_max(distance, box_size(box) / 4) : distance);
    }
    return nearest;
}

void warn_if_lamps_are_dim(const Stage *stage, Scene *scene)
{
    if (stage->params.film_metering == METER_VIEW && isnan(stage->params.film_exposure))
        return;
    if (stage->params.surface_model == MODEL_PBR || stage->params.lighting_falloff != FALLOFF_BANDS)
        return;
    for (size_t i = 0; i < stage->lights.count; i++)
        if (stage->lights.items[i].type == LIGHT_SUN || stage->lights.items[i].fill ||
            stage->lights.items[i].narrowing > 0)
            return;
    Subjects subjects;
    pick_subjects(scene, &subjects);
    float best = 0;
    for (size_t i = 0; i < stage->lights.count; i++) {
        const Light *light = &stage->lights.items[i];
        const float distance = subject_distance(&subjects, light->position);
        if (light->type != LIGHT_GLOW)
            best = glm_max(best, light->band_gain / (distance * distance));
    }
    if (best > 0 && best < DIM_LAMP)
        scene_warn(scene, "The lamps seem too dim to light a band: raise their power or "
                          "film.exposure, or lower light.band_level.");
}

float stops_to_white(float level, float low, float high)
{
    if (!(level > 0) || (level >= low && level <= high))
        return 0;
    if (level >= low * LUMENS_PER_WATT && level <= high * LUMENS_PER_WATT)
        return -log2f(LUMENS_PER_WATT);
    const InkParamInfo *range = &param_table[PARAM_film_exposure].info;
    return glm_clamp(-log2f(level), (float)range->minimum, (float)range->maximum);
}

/* A lamp's level is only an estimate, so more passes for right. */
float exposure_for(float level, bool of_sun)
{
    return of_sun ? stops_to_white(level, 0.9f, 1.3f) : stops_to_white(level, 0.4f, 4);
}

float scene_auto_exposure(Scene *scene)
{
    Subjects subjects;
    pick_subjects(scene, &subjects);
    float sun = 0, lamp = 0;
    FOR_EACH_ITEM (item, scene, INK_KIND_LIGHT) {
        Params params;
        scene_resolve(scene, item, &params);
        if (!item->transform_count || params.light_type == LIGHT_PROBE)
            continue;
        const Light light = light_of(item, &params);
        const float level = glms_vec3_max(light.color) * params.light_diffuse;
        if (light.type == LIGHT_SUN) {
            sun = glm_max(sun, level);
        } else {
            const float distance = subject_distance(&subjects, light.position);
            lamp = glm_max(lamp, distance > 0 ? level / (distance * distance) : 0);
        }
    }
    /* A sun that lights the scene at all decides. */
    const bool by_sun = sun > 0.05f * lamp;
    const float level = by_sun ? sun : lamp;
    Params params;
    scene_resolve(scene, NULL, &params);
    if (params.film_metering == METER_UNITS)
        return level > SURELY_LUMENS ? -log2f(LUMENS_PER_WATT) : 0;
    return exposure_for(level, by_sun);
}
