#include "tests/c/random_scene.h"

#include "tests/c/sample.h"

enum { TEXTURES = 3, MESHES = 4, MATERIALS = 4, MOST_VALUES = 4096 };

static uint64_t state;
static bool extreme; /* values may lie anywhere in their range, and at its ends */
static InkId textures[TEXTURES];

/* Knuth's MMIX generator: the same on every machine, as rand() is not. */
uint32_t random_below(uint32_t limit)
{
    state = state * 6364136223846793005u + 1442695040888963407u;
    return (uint32_t)((state >> 32) * limit >> 32);
}

void random_seed(int seed)
{
    state = (uint64_t)seed * 0x9E3779B97F4A7C15u;
    extreme = seed % 2;
}

static float between(float low, float high)
{
    return low + (high - low) * (float)random_below(1 << 20) / (1 << 20);
}

static const float *random_values(size_t count, float low, float high)
{
    static const float odd[] = {0, -0.0f, 1e-40f, 1e-12f, 1e11f, -1e11f, 1e30f, INFINITY, NAN};
    static float values[MOST_VALUES];
    ck_assert(count <= MOST_VALUES);
    const bool spoilt = extreme && !random_below(3);
    for (size_t i = 0; i < count; i++)
        values[i] =
            spoilt && !random_below(8) ? odd[random_below(COUNT_OF(odd))] : between(low, high);
    return values;
}

/* These multiply the work. */
static float affordable_maximum(const InkParamInfo *param)
{
    static const struct {
        const char *key;
        float most;
    } limits[] = {{"film.samples", 20}, {"film.bounces", 3},       {"shadow.samples", 6},
                  {"lines.width", 9},   {"lines.shadow_swell", 1}, {"lines.max_width", 200}};
    for (size_t i = 0; i < COUNT_OF(limits); i++)
        if (strcmp(param->key, limits[i].key) == 0)
            return limits[i].most;
    const bool kind_width = strncmp(param->key, "lines.", 6) == 0 && strstr(param->key, "_width");
    return kind_width ? 2 : (float)param->maximum;
}

static float random_number(const InkParamInfo *param)
{
    const float low = (float)param->minimum, high = affordable_maximum(param);
    const float usual = fmaxf(1, 2 * fabsf(strtof(param->default_text, NULL)));
    const float ends[] = {low, high, 0, 1e-30f, between(low, high)};
    const float number = extreme && random_below(2) ? ends[random_below(COUNT_OF(ends))]
                                                    : between(low < 0 ? -usual : 0, usual);
    return fminf(fmaxf(param->type == INK_TYPE_INT ? roundf(number) : number, low), high);
}

static void set_random_map(InkId target, const char *key)
{
    InkMapDesc map = INK_INIT(InkMapDesc, .texture = textures[random_below(TEXTURES)]);
    map.uv_set = !random_below(4);
    map.wrap_u = (InkWrap)random_below(4);
    map.wrap_v = (InkWrap)random_below(4);
    map.filter = (InkFilter)random_below(2);
    map.channel = random_below(4);
    float transform[6];
    const float reach = extreme && !random_below(4) ? 1e12f : 3;
    for (size_t i = 0; i < 6; i++)
        transform[i] = between(-reach, reach);
    map.transform = random_below(2) ? transform : NULL;
    OK(inkSetMap(scene, target, key, &map, &error));
}

static void set_random_value(InkId target, const InkParamInfo *param)
{
    static const char *const texts[] = {"default", "default, a", "a", "", " ,,"};
    float numbers[15] = {0};
    uint32_t count = 1, choices = param->type == INK_TYPE_BOOL ? 2 : 1;
    switch (param->type) {
    case INK_TYPE_MAP:
        set_random_map(target, param->key);
        return;
    case INK_TYPE_TEXT:
        set(target, param->key, texts[random_below(COUNT_OF(texts))]);
        return;
    case INK_TYPE_BOOL:
    case INK_TYPE_ENUM:
        for (const char *letter = param->choices; *letter; letter++)
            choices += *letter == '|';
        numbers[0] = (float)random_below(choices);
        break;
    default:
        count = param->components * (param->type == INK_TYPE_STEPS ? random_below(4) : 1);
        for (size_t i = 0; i < count; i++)
            numbers[i] = random_number(param);
    }
    OK(inkSetNumbers(scene, target, param->key, numbers, count, &error));
}

/* Sets about one key in `rarity`, and choices more often, as they lead to different code. */
static InkId with_random_settings(InkId target, InkKind kind, uint32_t rarity)
{
    for (uint32_t i = 0; i < inkParamCount(); i++) {
        InkParamInfo param = INK_INIT(InkParamInfo, .key = NULL);
        inkParamAt(i, &param, NULL);
        if (param.kinds & kind && !random_below(param.type == INK_TYPE_ENUM ? 2 : rarity))
            set_random_value(target, &param);
    }
    return target;
}

static InkId random_texture(void)
{
    const InkId texture = add(INK_KIND_TEXTURE, "texture");
    InkTextureDesc desc = INK_INIT(InkTextureDesc, .width = 1 + random_below(19));
    desc.height = 1 + random_below(19);
    desc.channels = 1 + random_below(4);
    desc.format = (InkFormat)random_below(2);
    desc.srgb = random_below(2);
    desc.pixels = random_values((size_t)desc.width * desc.height * desc.channels, 0, 1.2f);
    OK(inkTextureSetPixels(scene, texture, &desc, &error));
    return texture;
}

static InkId random_mesh(void)
{
    static const uint32_t attributes[] = {INK_ATTRIBUTE_NORMAL, INK_ATTRIBUTE_TANGENT,
                                          INK_ATTRIBUTE_COLOR,  INK_ATTRIBUTE_LINE_WIDTH,
                                          INK_ATTRIBUTE_UV,     INK_ATTRIBUTE_UV + 1};
    const InkId mesh = add(INK_KIND_MESH, "mesh");
    uint32_t vertices = 4, soup[3 * 8];
    switch (random_below(5)) {
    case 0:
        OK(inkMeshSetTriangles(scene, mesh, &square, &error));
        break;
    case 1:
        OK(make_hair(scene, mesh));
        vertices = 5;
        break;
    case 2:
        vertices = 12;
        for (size_t i = 0; i < COUNT_OF(soup); i++)
            soup[i] = random_below(vertices);
        OK(inkMeshSetTriangles(scene, mesh,
                               &INK_INIT(InkMeshDesc, .vertex_count = vertices, .triangle_count = 8,
                                         .positions = random_values(36, -1, 1), .triangles = soup),
                               &error));
        break;
    default:
        OK(make_sphere(scene, mesh, 10, 6));
        vertices = 11 * 7;
    }
    for (size_t i = 0; i < COUNT_OF(attributes); i++)
        if (!random_below(3))
            OK(inkMeshSetAttribute(scene, mesh, attributes[i], INK_PER_VERTEX,
                                   random_values(4 * (size_t)vertices, -0.3f, 1), vertices, 16,
                                   &error));
    return mesh;
}

static void place_at_random(InkId item, uint32_t count)
{
    float matrices[3 * 16];
    memcpy(matrices, random_values(COUNT_OF(matrices), -1.3f, 1.3f), sizeof matrices);
    OK(inkSetTransforms(scene, item, matrices, count, &error));
}

void random_scene(void)
{
    InkId meshes[MESHES], materials[MATERIALS + 1] = {0};
    for (size_t i = 0; i < TEXTURES; i++)
        textures[i] = random_texture();
    for (size_t i = 0; i < MESHES; i++)
        meshes[i] = random_mesh();
    set(INK_SCENE, "shadow.samples", "4");
    set(INK_SCENE, "film.bounces", "2");
    with_random_settings(INK_SCENE, INK_KIND_SCENE, 6);
    for (size_t i = 0; i < MATERIALS; i++)
        materials[i] =
            with_random_settings(add(INK_KIND_MATERIAL, "material"), INK_KIND_MATERIAL, 5);
    for (char name[] = "a"; *name <= 'e'; ++*name) {
        const InkId object = with_random_settings(add(INK_KIND_OBJECT, name), INK_KIND_OBJECT, 8);
        const InkId *slots = materials + random_below(MATERIALS);
        OK(inkObjectSetMesh(scene, object, meshes[random_below(MESHES)], slots, 2, &error));
        place_at_random(object, 1 + random_below(3));
    }
    for (uint32_t left = random_below(5); left > 0; left--)
        place_at_random(with_random_settings(add(INK_KIND_LIGHT, "light"), INK_KIND_LIGHT, 3), 1);
}

InkCamera random_camera(void)
{
    InkCamera camera = INK_INIT(InkCamera, .projection = (InkProjection)random_below(2));
    const float half = camera.projection == INK_PERSPECTIVE ? 0.6f : 2;
    const Matrix eye = placed(0, 0, random_below(5) ? 4 : 0.5f, 1);
    memcpy(camera.transform, eye.m, sizeof eye.m);
    camera.left = -half * between(0.5f, 1);
    camera.bottom = -half * between(0.5f, 1);
    camera.right = camera.top = half;
    camera.clip_start = random_below(2) ? 0 : between(0, 3);
    camera.clip_end = random_below(2) ? INFINITY : between(4, 9);
    return camera;
}
