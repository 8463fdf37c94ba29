#include "core/stage/lights.h"

#include "core/stage/graphs.h"
#include "core/stage/light_points.h"

#include <ctype.h>

/* A lamp with no range of its own ends where it would add less than this to a white surface. */
#define DIMMEST_LIGHT 0.0005f
#define BRIGHTEST_LIGHT 1e18f
#define BRIGHTEST_BAND_SUN 1.3f
#define WIDEST_SUN_DEGREES 160.0f
#define FULL_SPREAD_DEGREES 179.5f

enum { MAX_GROUPS = 64 };

typedef struct Groups {
    uint64_t names[MAX_GROUPS]; /* hashed */
    int count;
} Groups;

/* A bit for each name in "a, b". */
static uint64_t group_bits(Scene *scene, Groups *groups, const char *names)
{
    uint64_t bits = 0;
    while (*(names += strspn(names, ", \t"))) {
        const size_t span = strcspn(names, ",");
        size_t length = span;
        while (length && isspace((unsigned char)names[length - 1]))
            length--;
        const uint64_t name = hash_bytes(HASH_SEED, names, length);
        int bit = 0;
        while (bit < groups->count && groups->names[bit] != name)
            bit++;
        if (bit == MAX_GROUPS) {
            scene_warn(scene, "Light group '%.*s' is ignored: a scene can have %d.", (int)length,
                       names, MAX_GROUPS);
        } else {
            groups->names[bit] = name;
            groups->count = max_int(groups->count, bit + 1);
            bits |= UINT64_C(1) << bit;
        }
        names += span;
    }
    return bits;
}

static void stretch_cone(Light *light, const Transform *transform, vec3s scale)
{
    light->stretched = scale.x != 1 || scale.y != 1;
    light->side = glms_vec3_scale_as(transform->linear.col[0], 1 / glm_max(fabsf(scale.x), 1e-6f));
    light->up = glms_vec3_scale_as(transform->linear.col[1], 1 / glm_max(fabsf(scale.y), 1e-6f));
}

/* As in Cycles, the slats of a grid hide the light from the side, and its power stays the same. */
static void narrow_beam(Light *light, float spread_degrees)
{
    if (spread_degrees > FULL_SPREAD_DEGREES)
        return;
    const double half = glm_rad(spread_degrees) / 2, tangent = tan(half);
    light->narrowing = (float)(1 / tangent);
    light->beam_gain = (float)(tangent / (tangent - half));
}

Light light_of(const Item *item, const Params *params)
{
    const Transform *transform = &item->transforms[0];
    const vec3s back = glms_vec3_normalize(transform->linear.col[2]);
    Light light = {.type = params->light_type,
                   .shadows = params->light_shadows,
                   .fill = params->light_fill,
                   .ellipse = params->light_shape == SHAPE_ELLIPSE,
                   .position = transform->translation,
                   .axis = glms_vec3_negate(back),
                   .radius = params->light_radius,
                   .range = params->light_range,
                   .fades = params->light_range > 0,
                   .band_level = params->light_band_level};
    /* Cycles' units, as irradiance / pi. */
    float unit = 1 / (4 * GLM_PIf * GLM_PIf);
    if (light.type == LIGHT_SUN) {
        unit = 1 / GLM_PIf;
        light.axis = back;
        light.radius = tanf(glm_rad(glm_min(params->light_angle, WIDEST_SUN_DEGREES)) / 2);
    } else if (light.type == LIGHT_SPOT) {
        light.cos_cone = cosf(glm_rad(params->light_spot_angle) / 2);
        light.cone_cosine = params->light_spot_cosine;
        light.cone_blend = (1 - light.cos_cone) * params->light_spot_blend;
        stretch_cone(&light, transform, params->light_spot_scale);
    } else if (light.type == LIGHT_AREA) {
        unit = 1 / (GLM_PIf * GLM_PIf);
        light.side = glms_vec3_scale(transform->linear.col[0], fabsf(params->light_size.x) / 2);
        light.up = glms_vec3_scale(transform->linear.col[1], fabsf(params->light_size.y) / 2);
        light.radius = hypotf(glms_vec3_norm(light.side), glms_vec3_norm(light.up));
        narrow_beam(&light, params->light_spread);
    }
    light.color = glms_vec3_scale(params->light_color, params->light_strength * unit);
    return light;
}

/* The diffuse share goes into the colour, so that it moves the bands as power does. */
void share_out_light(Light *light, float diffuse, float specular)
{
    light->only_shines = diffuse < 1e-6f;
    light->extra_shine = light->only_shines ? 0 : specular / diffuse - 1;
    light->color = glms_vec3_scale(light->color, light->only_shines ? specular : diffuse);
}

static float brightest_gain_of(const Light *light)
{
    return glm_max(light->beam_gain, 1) * glm_max(1 + light->extra_shine, 1);
}

static bool add_light(Stage *stage, Scene *scene, Light light, float gain)
{
    light.color = glms_vec3_clamp(glms_vec3_scale(light.color, gain), 0, BRIGHTEST_LIGHT);
    const float level = glms_vec3_max(light.color);
    if (light.type != LIGHT_SUN) {
        const float visible_range =
            light.radius + sqrtf(level * brightest_gain_of(&light) / DIMMEST_LIGHT);
        light.range = light.fades ? light.range : light.tint ? FARTHEST : visible_range;
    }
    light.band_gain = level / light.band_level;
    light.band_color = glms_vec3_divs(light.color, light.band_gain);
    /* An exposure that suits a room's lamps must not let a sun flood their bands. */
    if (light.type == LIGHT_SUN)
        light.band_color = stage->params.film_metering == METER_VIEW && level > BRIGHTEST_BAND_SUN
                               ? glms_vec3_scale(light.color, BRIGHTEST_BAND_SUN / level)
                               : light.color;
    light.gain = gain;
    light.shadows &= stage->params.shadow_enabled;
    if (!(level > 0))
        return true;
    if (!LIST_RESERVE(&scene->memory, stage->lights, 1))
        return false;
    stage->lights.items[stage->lights.count++] = light;
    stage->has_fill_lights |= light.fill;
    return true;
}

/* Exposure raises a glow, but leaves it where it is only there to turn lumens into watts. */
static bool add_glows(Stage *stage, Scene *scene, float gain)
{
    for (const GlowHue *hue = stage->glow.hues; hue < stage->glow.hues + stage->glow.hue_count;
         hue++) {
        const Light light = {.type = LIGHT_GLOW,
                             .shadows = true,
                             .position = hue->centre,
                             .color = hue->color,
                             .radius = hue->radius,
                             .band_level = 1,
                             .clusters = stage->glow.clusters.items,
                             .root = hue->root,
                             .glow_power = hue->power,
                             .groups = ~UINT64_C(0)};
        if (!add_light(stage, scene, light, glm_max(gain, 1)))
            return false;
    }
    return true;
}

static bool add_key_light(Stage *stage, Scene *scene, bool has_lights, bool has_lamps, float gain)
{
    const Params *params = &stage->params;
    const bool has_image = stage->world.has_image;
    stage->key_light = -1;
    stage->world.ambient = glms_vec3_zero();
    stage->key_is_spare = params->key_mode == KEY_AUTO && (has_lights || has_image);
    if (params->key_mode == KEY_OFF || (stage->key_is_spare && (has_lamps || !params->key_indoors)))
        return true;
    if (stage->key_is_spare)
        gain = 1;
    else if (!has_image && !params->is_set[PARAM_world_color])
        stage->world.ambient = glms_vec3_scale(params->key_ambient, gain);
    const size_t index = stage->lights.count;
    const Light key = {
        .type = LIGHT_SUN, .shadows = true, .color = params->key_color, .groups = ~UINT64_C(0)};
    if (!add_light(stage, scene, key, gain))
        return false;
    stage->key_light = stage->lights.count > index ? (int32_t)index : -1;
    return true;
}

void stage_aim_key_light(Stage *stage, vec3s forward, vec3s up, bool indoors)
{
    if (stage->key_light < 0)
        return;
    stage->lights.items[stage->key_light].groups =
        stage->key_is_spare && !indoors ? 0 : ~UINT64_C(0);
    const Params *params = &stage->params;
    float azimuth = glm_rad(params->key_azimuth);
    if (params->key_space == KEY_FROM_CAMERA) {
        /* The camera's right-hand side stays level when it looks straight up or down. */
        const vec3s right = to_y_up(glms_vec3_cross(forward, up), stage->world.z_up);
        const vec3s ahead = to_y_up(forward, stage->world.z_up);
        azimuth += fabsf(ahead.y) < 0.999f ? atan2f(-ahead.x, -ahead.z) : atan2f(-right.z, right.x);
    }
    const float elevation = glm_rad(params->key_elevation), ring = cosf(elevation);
    stage->lights.items[stage->key_light].axis = from_y_up(
        (vec3s){{ring * sinf(azimuth), sinf(elevation), ring * cosf(azimuth)}}, stage->world.z_up);
}

static bool outranks(const Stage *stage, const Light *light, int32_t other_index)
{
    if (other_index < 0)
        return true;
    const Light *other = &stage->lights.items[other_index];
    if ((light->type == LIGHT_SUN) != (other->type == LIGHT_SUN))
        return light->type == LIGHT_SUN;
    return luminance(light->color) > luminance(other->color);
}

static void choose_main_lights(const Stage *stage, Shader *shader)
{
    shader->main_light = shader->main_sun = -1;
    for (int32_t i = 0; i < (int32_t)stage->lights.count; i++) {
        const Light *light = &stage->lights.items[i];
        if (light->fill || (i == stage->key_light && stage->key_is_spare) ||
            !(light->groups & shader->light_groups) || light->only_shines ||
            !is_linked(light->receivers, shader->sets))
            continue;
        if (outranks(stage, light, shader->main_light))
            shader->main_light = i;
        if (light->type == LIGHT_SUN && !light->from_world &&
            outranks(stage, light, shader->main_sun))
            shader->main_sun = i;
    }
}

static InkStatus tint_light(Stage *stage, Scene *scene, const Item *item, Params *params,
                            Light *light, InkError *error)
{
    const CompiledGraph *graph = NULL;
    TRY(stage_apply_graph(stage, scene, item, params, &graph, error));
    const Source source = graph ? graph->shortcuts[FEED_LIGHT].source : NOT_FED;
    if (source == FROM_CONSTANT)
        light->color = glms_vec3_mul(
            light->color, glms_vec3_clamp(graph->shortcuts[FEED_LIGHT].factor, 0, 1e12f));
    light->tint = source == FROM_PROGRAM ? &graph->programs[USE_SURFACE] : NULL;
    light->item = item;
    return INK_OK;
}

InkStatus stage_lights(Stage *stage, Scene *scene, float gain, InkError *error)
{
    Groups groups = {0};
    SetNames sets = {0};
    bool has_lights = false, has_lamps = false;
    stage->lights.count = stage->probes.count = 0;
    stage->has_fill_lights = false;
    FOR_EACH_ITEM (item, scene, INK_KIND_LIGHT) {
        if (!item->transform_count)
            continue;
        Params params = stage->params;
        settings_apply(&item->settings, &params);
        Light light = light_of(item, &params);
        if (light.type == LIGHT_PROBE) {
            if (!LIST_RESERVE(&scene->memory, stage->probes, 1))
                return FAIL_MEMORY(error);
            stage->probes.items[stage->probes.count++] = (Probe){light.position, light.range};
            continue;
        }
        has_lights = true;
        has_lamps |= light.type != LIGHT_SUN;
        TRY(tint_light(stage, scene, item, &params, &light, error));
        light.groups = group_bits(scene, &groups, params.light_groups);
        light.receivers = link_of(scene, &sets, params.light_receivers);
        light.blockers = link_of(scene, &sets, params.light_blockers);
        share_out_light(&light, params.light_diffuse, params.light_specular);
        if (!add_light(stage, scene, light, gain))
            return FAIL_MEMORY(error);
    }
    if ((stage->world.has_sun && !add_light(stage, scene, stage->world.sun, 1)) ||
        !add_key_light(stage, scene, has_lights, has_lamps, gain) ||
        !add_glows(stage, scene, gain) || !stage_light_points(stage, scene))
        return FAIL_MEMORY(error);
    for (size_t i = 0; i < stage->shaders.count; i++) {
        Shader *shader = &stage->shaders.items[i];
        shader->light_groups = group_bits(scene, &groups, shader->params.lighting_groups);
        shader->sets = sets_among(&sets, shader->params.object_sets);
        choose_main_lights(stage, shader);
    }
    return INK_OK;
}

InkStatus stage_expose(Stage *stage, Scene *scene, float stops, InkError *error)
{
    const InkStatus status = stage_lights(stage, scene, exp2f(stops), error);
    scene->changed |= status != INK_OK;
    return status;
}
