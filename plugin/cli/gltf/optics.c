/* Lights and cameras. */
#include "gltf/document.h"

static void readCone(const json_t *spot, Item *light)
{
    double outer = fieldNumber(spot, "outerConeAngle", GLM_PI_4);
    double inner = fmin(fieldNumber(spot, "innerConeAngle", 0), outer);
    double blend = cos(outer) < 1 ? (cos(inner) - cos(outer)) / (1 - cos(outer)) : 0;
    itemSetNumber(light, "light.spot_angle", (float)(outer * 360 / GLM_PI));
    itemSetNumber(light, "light.spot_blend", (float)blend);
}

static void readLight(const json_t *source, Item *light)
{
    enum { DIRECTIONAL, POINT, SPOT };
    static const char *const types[] = {"directional", "point", "spot", NULL};
    static const char *const our_types[] = {"sun", "point", "spot"};

    int type = fieldChoice(source, "type", types);
    float color[3] = {1, 1, 1}, intensity = (float)fieldNumber(source, "intensity", 1);
    fieldNumbers(source, "color", color, 3);
    itemSetText(light, "light.type", our_types[type]);
    itemSetColor(light, "light.color", color);
    /* Lux is irradiance already; candela is power per steradian. */
    itemSetNumber(light, "light.strength",
                  type == DIRECTIONAL ? intensity : 4 * GLM_PIf * intensity);
    if (type != DIRECTIONAL && json_object_get(source, "range"))
        itemSetNumber(light, "light.range", (float)fieldNumber(source, "range", 0));
    if (type == SPOT)
        readCone(json_object_get(source, "spot"), light);
}

bool gltfReadLights(Gltf *gltf)
{
    Model *model = gltf->model;
    const json_t *lights = fieldArray(extensionData(gltf->root, "KHR_lights_punctual"), "lights");
    model->lights = CLAIM(&model->arena, Item, json_array_size(lights));
    if (failed())
        return false;
    model->light_count = (uint32_t)json_array_size(lights);
    size_t i;
    const json_t *source;
    json_array_foreach (lights, i, source) {
        model->lights[i].name = nameOf(gltf, source, "light", i);
        readLight(source, &model->lights[i]);
        if (failed())
            return failWithin("in '%s'", model->lights[i].name);
    }
    return true;
}

static void readLens(const json_t *source, Lens *lens)
{
    static const char *const types[] = {"perspective", "orthographic", NULL};
    int type = fieldChoice(source, "type", types);
    const json_t *values = json_object_get(source, types[type]);
    lens->orthographic = type == 1;
    lens->clip_start = (float)fieldNumber(values, "znear", 0);
    lens->clip_end = (float)fieldNumber(values, "zfar", INFINITY);
    if (lens->orthographic) {
        lens->half_height = fabsf((float)fieldNumber(values, "ymag", 0));
        lens->aspect = fabsf((float)fieldNumber(values, "xmag", 0)) / lens->half_height;
    } else {
        double angle = fieldNumber(values, "yfov", 0);
        lens->half_height = angle < GLM_PI ? (float)tan(angle / 2) : 0;
        lens->aspect = (float)fieldNumber(values, "aspectRatio", 0);
    }
}

bool gltfReadLenses(Gltf *gltf)
{
    Model *model = gltf->model;
    const json_t *cameras = fieldArray(gltf->root, "cameras"), *source;
    model->lens_count = (uint32_t)json_array_size(cameras);
    model->lenses = ALLOCATE(&model->arena, Lens, model->lens_count);
    size_t i;
    json_array_foreach (cameras, i, source) {
        model->lenses[i].name = nameOf(gltf, source, "camera", i);
        readLens(source, &model->lenses[i]);
        if (failed())
            return failWithin("in '%s'", model->lenses[i].name);
    }
    return !failed();
}
