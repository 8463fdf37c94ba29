#include "core/stage/world.h"

#include "core/stage/graphs.h"
#include "core/stage/lights.h"

/* Finer levels add nothing to order-2 harmonics. Coarser texels are cut up, as one direction cannot
 * stand for much of the sky: a gradient may be one texel wide. */
enum { PROJECTED_WIDTH = 256, FEWEST_PARTS = 64 };

/* What lies within this angle of the brightest texel, and outshines the mean so many times,
 * becomes the sun. */
#define SUN_REACH_DEGREES 25.0f
#define SUN_CONTRAST 2.5f

typedef struct Texel {
    vec3s direction; /* Y up */
    vec3s color;
    float solid_angle;
} Texel;

typedef struct Panorama {
    const Texture *texture;
    int level, width, height;
    int parts_x, parts_y; /* of each texel of that level */
    float rotation;
    vec3s scale;
} Panorama;

/* With Y up. */
static vec3s texel_direction(int index, int width, int height, float rotation)
{
    const int x = index % width, y = index / width;
    const float latitude = ((float)y + 0.5f) * (GLM_PIf / (float)height) - GLM_PI_2f;
    const float longitude = (((float)x + 0.5f) / (float)width - 0.5f) * 2 * GLM_PIf - rotation;
    const float ring = cosf(latitude);
    return (vec3s){{ring * cosf(longitude), sinf(latitude), ring * sinf(longitude)}};
}

static Texel panorama_texel(const Panorama *image, int index)
{
    const int x = index % image->width, y = index / image->width;
    const float step = GLM_PIf / (float)image->height;
    const float ring = cosf(((float)y + 0.5f) * step - GLM_PI_2f);
    float rgb[3];
    texture_read(image->texture, image->level, x / image->parts_x, y / image->parts_y, rgb);
    return (Texel){texel_direction(index, image->width, image->height, image->rotation),
                   glms_vec3_mul(glms_vec3_maxv(vec3_of(rgb), (vec3s){{0}}), image->scale),
                   4 * GLM_PIf / (float)image->width * ring * sinf(step / 2)};
}

/* Moves the light round `peak` out of the diffused harmonics and into a sun. */
static void extract_sun(World *world, const Panorama *image, vec3s peak)
{
    const float mean = luminance(world->light.c[0]), level = SUN_CONTRAST * mean;
    Harmonics rest = world->light;
    vec3s total = {{0}}, heading = {{0}};
    for (int i = 0; i < image->width * image->height; i++) {
        const Texel texel = panorama_texel(image, i);
        const float brightness = luminance(texel.color);
        if (brightness <= level ||
            glms_vec3_dot(texel.direction, peak) < cosf(glm_rad(SUN_REACH_DEGREES)))
            continue;
        const vec3s excess =
            glms_vec3_scale(texel.color, (1 - level / brightness) * texel.solid_angle);
        harmonics_add(&rest, texel.direction, glms_vec3_negate(excess));
        total = glms_vec3_add(total, excess);
        heading = glms_vec3_muladds(texel.direction, luminance(excess), heading);
    }
    if (!(luminance(total) > 0.1f * mean * GLM_PIf))
        return;
    /* The mean cosine over a cone is halfway between 1 and the cosine at its rim. */
    const float mean_cosine = glm_min(glms_vec3_norm(heading) / luminance(total), 1);
    world->diffused = rest;
    world->has_sun = true;
    world->sun = (Light){.type = LIGHT_SUN,
                         .shadows = true,
                         .from_world = true,
                         .axis = from_y_up(glms_vec3_normalize(heading), world->z_up),
                         .color = glms_vec3_scale(total, mean_cosine / GLM_PIf),
                         .radius = tanf(acosf(2 * mean_cosine - 1)),
                         .groups = ~UINT64_C(0)};
}

static void project_image(World *world, const Params *params)
{
    Panorama image = {.texture = world->panorama.texture,
                      .rotation = glm_rad(world->rotation),
                      .scale = world->light_color};
    while (image.texture->width >> image.level > PROJECTED_WIDTH &&
           image.texture->height >> image.level > FEWEST_PARTS)
        image.level++;
    image.width = level_size(image.texture->width, image.level);
    image.height = level_size(image.texture->height, image.level);
    image.parts_x = (FEWEST_PARTS + image.width - 1) / image.width;
    image.parts_y = (FEWEST_PARTS + image.height - 1) / image.height;
    image.width *= image.parts_x;
    image.height *= image.parts_y;
    Texel brightest = {0};
    for (int i = 0; i < image.width * image.height; i++) {
        const Texel texel = panorama_texel(&image, i);
        harmonics_add(&world->light, texel.direction,
                      glms_vec3_scale(texel.color, texel.solid_angle));
        if (luminance(texel.color) > luminance(brightest.color))
            brightest = texel;
    }
    world->diffused = world->light;
    if (params->world_sun)
        extract_sun(world, &image, brightest.direction);
}

static InkStatus bake(Stage *stage, const Memory *memory, const Program *program, InkError *error)
{
    enum { WIDTH = PROJECTED_WIDTH, HEIGHT = WIDTH / 2, COUNT = WIDTH * HEIGHT };
    vec3s *directions = memory_alloc(memory, 2, COUNT * sizeof *directions);
    if (!directions)
        return FAIL_MEMORY(error);
    vec3s *colors = directions + COUNT;
    for (int i = 0; i < COUNT; i++)
        directions[i] = from_y_up(texel_direction(i, WIDTH, HEIGHT, 0), stage->world.z_up);
    stage->machine->sample_world(program, directions, COUNT, GLM_PIf / HEIGHT, colors);
    const InkTextureDesc desc =
        INK_INIT(InkTextureDesc, .width = WIDTH, .height = HEIGHT, .channels = 3,
                 .format = INK_FORMAT_FLOAT, .pixels = colors);
    size_t repaired = 0;
    const InkStatus status =
        texture_set_pixels(memory, &stage->baked_world, &desc, &repaired, error);
    memory_free(memory, directions);
    atomic_bool never_cancelled = false;
    if (status == INK_OK)
        texture_build_mips(&stage->baked_world, &never_cancelled);
    return status;
}

/* A graph can show the camera one thing, and light the scene with another. */
static InkStatus use_graph(Stage *stage, const Memory *memory, const CompiledGraph *graph,
                           InkError *error)
{
    World *world = &stage->world;
    const Program *shown = &graph->programs[USE_SURFACE], *shed = &graph->programs[USE_LIGHT];
    const Params *params = &stage->params;
    const vec3s gain = glms_vec3_broadcast(params->world_strength * params->world_light);
    if (shown->result_count) {
        world->background = shown;
        world->color = glms_vec3_broadcast(params->world_strength);
    }
    world->has_image = shed->traits & OP_TEXTURE;
    if (shed->instructions.count) {
        world->panorama = (Map){.texture = &stage->baked_world};
        world->rotation = 0;
        world->light_color = gain;
        return bake(stage, memory, shed, error);
    }
    for (int k = 0; k < 3; k++)
        world->light_color.raw[k] = gain.x * glm_clamp(shed->operands.items[k].constant, 0, 1e6f);
    return INK_OK;
}

static void share_out_world(World *world, const Params *params)
{
    if (params->world_reflected) {
        world->glossy_light = world->light;
        world->glossy_diffused = world->diffused;
    }
    if (!params->world_diffuse)
        world->light = world->diffused = (Harmonics){0};
    share_out_light(&world->sun, params->world_diffuse, params->world_reflected);
}

InkStatus stage_world(Stage *stage, Scene *scene, InkError *error)
{
    Params *params = &stage->params;
    const CompiledGraph *graph = NULL;
    TRY(stage_apply_graph(stage, scene, &scene->self, params, &graph, error));
    const bool has_image = params->world_image.texture;
    const bool is_set = has_image || params->is_set[PARAM_world_color];
    World *world = &stage->world;
    *world = (World){.z_up = params->world_up == UP_Z,
                     .show_paper = params->film_background == BACKGROUND_PAPER ||
                                   (params->film_background == BACKGROUND_AUTO && !is_set),
                     .color = glms_vec3_scale(has_image ? glms_vec3_one() : params->world_color,
                                              params->world_strength),
                     .panorama = params->world_image,
                     .rotation = params->world_rotation,
                     .has_image = has_image};
    world->light_color = glms_vec3_scale(world->color, params->world_light);
    if (graph && graph->programs[USE_LIGHT].result_count && !has_image)
        TRY(use_graph(stage, &scene->memory, graph, error));
    world->panorama.wrap_u = INK_WRAP_REPEAT;
    world->panorama.wrap_v = INK_WRAP_CLAMP;
    if (world->panorama.texture) {
        project_image(world, params);
    } else {
        world->light.c[0] = world->light_color;
        world->diffused = world->light;
    }
    share_out_world(world, params);
    return INK_OK;
}
