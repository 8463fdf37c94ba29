/* Lights and cameras. */
#include "gltf/document.h"

static void read_cone(const json_t *spot, Item *light)
{
    double outer = field_number(spot, "outerConeAngle", GLM_PI_4);
    double inner = fmin(field_number(spot, "innerConeAngle", 0), outer);
    double blend = cos(outer) < 1 ? (cos(inner) - cos(outer)) / (1 - cos(outer)) : 0;
    item_set_number(light, "light.spot_angle", (float)(outer * 360 / GLM_PI));
    item_set_number(light, "light.spot_blend", (float)blend);
}

static void read_light(const json_t *source, Item *light)
{
    enum { DIRECTIONAL, POINT, SPOT };
    static const char *const types[] = {"directional", "point", "spot", NULL};
    static const char *const our_types[] = {"sun", "point", "spot"};

    int type = field_choice(source, "type", types);
    float color[3] = {1, 1, 1}, intensity = (float)field_number(source, "intensity", 1);
    field_numbers(source, "color", color, 3);
    item_set_text(light, "light.type", our_types[type]);
    item_set_color(light, "light.color", color);
    /* Lux is irradiance already; candela is power per steradian. */
    item_set_number(light, "light.strength",
                    type == DIRECTIONAL ? intensity : 4 * GLM_PIf * intensity);
    if (type != DIRECTIONAL && json_object_get(source, "range"))
        item_set_number(light, "light.range", (float)field_number(source, "range", 0));
    if (type == SPOT)
        read_cone(json_object_get(source, "spot"), light);
}

bool gltf_read_lights(Gltf *gltf)
{
    Asset *asset = gltf->asset;
    const json_t *lights = field_array(extension_data(gltf->root, "KHR_lights_punctual"), "lights");
    asset->lights = CLAIM(&asset->arena, Item, json_array_size(lights));
    if (failed())
        return false;
    asset->light_count = (uint32_t)json_array_size(lights);
    size_t i;
    const json_t *source;
    json_array_foreach (lights, i, source) {
        asset->lights[i].name = name_of(gltf, source, "light", i);
        read_light(source, &asset->lights[i]);
        if (failed())
            return fail_within("in '%s'", asset->lights[i].name);
    }
    return true;
}

static void read_lens(const json_t *source, Lens *lens)
{
    static const char *const types[] = {"perspective", "orthographic", NULL};
    int type = field_choice(source, "type", types);
    const json_t *values = json_object_get(source, types[type]);
    lens->orthographic = type == 1;
    lens->clip_start = (float)field_number(values, "znear", 0);
    lens->clip_end = (float)field_number(values, "zfar", INFINITY);
    if (lens->orthographic) {
        lens->half_height = fabsf((float)field_number(values, "ymag", 0));
        lens->aspect = fabsf((float)field_number(values, "xmag", 0)) / lens->half_height;
    } else {
        double angle = field_number(values, "yfov", 0);
        lens->half_height = angle < GLM_PI ? (float)tan(angle / 2) : 0;
        lens->aspect = (float)field_number(values, "aspectRatio", 0);
    }
}

bool gltf_read_lenses(Gltf *gltf)
{
    Asset *asset = gltf->asset;
    const json_t *cameras = field_array(gltf->root, "cameras"), *source;
    asset->lens_count = (uint32_t)json_array_size(cameras);
    asset->lenses = ALLOCATE(&asset->arena, Lens, asset->lens_count);
    size_t i;
    json_array_foreach (cameras, i, source) {
        asset->lenses[i].name = name_of(gltf, source, "camera", i);
        read_lens(source, &asset->lenses[i]);
        if (failed())
            return fail_within("in '%s'", asset->lenses[i].name);
    }
    return !failed();
}
