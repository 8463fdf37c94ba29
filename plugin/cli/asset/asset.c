#include "asset/asset.h"

#include "base/files.h"
#include "base/search.h"

#include <assert.h>
#include <inttypes.h>
#include <string.h>

uint32_t attribute_width(int attribute)
{
    static const uint32_t widths[] = {
        [POSITION] = 3, [NORMAL] = 3, [TANGENT] = 4, [COLOR] = 4, [LINE_WIDTH] = 1};
    return attribute < UV ? widths[attribute] : 2;
}

void asset_init(Asset *asset)
{
    *asset = (Asset){.root = GLM_MAT4_IDENTITY_INIT};
}

void asset_release(Asset *asset)
{
    arena_release(&asset->arena);
    asset_init(asset);
}

size_t allowance_for(size_t file_bytes)
{
    return ((size_t)128 << 20) + 512 * file_bytes;
}

Node empty_node(const char *name)
{
    return (Node){.matrix = GLM_MAT4_IDENTITY_INIT,
                  .placement = {.rotation = {0, 0, 0, 1}, .scale = {1, 1, 1}},
                  .name = name,
                  .parent = NONE,
                  .mesh = NONE,
                  .skin = NONE,
                  .lens = NONE,
                  .light = NONE,
                  .aim = NONE,
                  .instance_count = 1};
}

void placement_matrix(const Placement *placement, mat4 matrix)
{
    Placement parts = *placement;
    glm_quat_normalize(parts.rotation);
    glm_quat_mat4(parts.rotation, matrix);
    glm_scale(matrix, parts.scale);
    glm_vec3_copy(parts.translation, matrix[3]);
}

bool asset_order_nodes(Asset *asset)
{
    enum { UNSEEN = 0, ON_PATH = -1 };
    int *depths = ALLOCATE(&asset->arena, int, asset->node_count);
    int *path = ALLOCATE(&asset->arena, int, asset->node_count);
    int *next = asset->order = ALLOCATE(&asset->arena, int, asset->node_count);
    for (uint32_t i = 0; i < asset->node_count; i++) {
        int length = 0, above = (int)i;
        for (; above != NONE && depths[above] == UNSEEN; above = asset->nodes[above].parent) {
            depths[above] = ON_PATH;
            path[length++] = above;
        }
        int depth = above == NONE ? 0 : depths[above];
        if (depth == ON_PATH)
            return fail("its nodes form a cycle through '%s'", asset->nodes[above].name);
        if (depth + length > MAX_NODE_DEPTH)
            return fail("its nodes are nested deeper than the limit of %d", MAX_NODE_DEPTH);
        while (length > 0) {
            *next = path[--length];
            depths[*next++] = ++depth;
        }
    }
    return true;
}

bool asset_hide(Asset *asset, const char *pattern)
{
    bool matched = false;
    for (uint32_t i = 0; i < asset->node_count; i++) {
        Node *node = &asset->nodes[asset->order[i]];
        bool matches = node->in_scene &&
                       (!strcmp(pattern, node->name) || inkStyleMatches(pattern, node->name));
        node->hidden |= matches || (node->parent != NONE && asset->nodes[node->parent].hidden);
        matched |= matches;
    }
    return matched;
}

bool node_is_shown(const Node *node)
{
    return node->in_scene && !node->hidden;
}

int asset_camera(const Asset *asset, uint32_t number)
{
    for (uint32_t i = 0; i < asset->node_count; i++)
        if (asset->nodes[i].in_scene && asset->nodes[i].lens != NONE && number-- == 0)
            return (int)i;
    return NONE;
}

uint64_t node_triangles(const Asset *asset, const Node *node)
{
    if (!node_is_shown(node) || node->mesh == NONE)
        return 0;
    return (uint64_t)asset->meshes[node->mesh].triangle_count * node->instance_count;
}

Mesh *asset_add_only_mesh(Asset *asset, const char *name)
{
    asset->node_count = asset->mesh_count = 1;
    asset->order = ALLOCATE(&asset->arena, int, 1);
    asset->nodes = ALLOCATE(&asset->arena, Node, 1);
    *asset->nodes = empty_node(name);
    asset->nodes->in_scene = true;
    asset->nodes->mesh = 0;
    asset->meshes = ALLOCATE(&asset->arena, Mesh, 1);
    asset->meshes->name = name;
    return asset->meshes;
}

bool mesh_allocate(Asset *asset, Mesh *mesh, uint64_t vertices, uint64_t triangles)
{
    if (triangles > INK_MAX_TRIANGLES)
        return fail("%" PRIu64 " triangles are past the limit of %d", triangles, INK_MAX_TRIANGLES);
    if (vertices > INK_MAX_VERTICES)
        return fail("%" PRIu64 " vertices are past the limit of %d", vertices, INK_MAX_VERTICES);
    if (mesh->slot_count > INK_MAX_SLOTS)
        return fail("%u parts are past the limit of %d", mesh->slot_count, INK_MAX_SLOTS);
    mesh->vertex_count = (uint32_t)vertices;
    mesh->triangle_count = (uint32_t)triangles;
    mesh->materials = ALLOCATE(&asset->arena, int, mesh->slot_count);
    mesh->triangles = CLAIM(&asset->arena, uint32_t, 3 * triangles);
    if (mesh->slot_count > 1)
        mesh->slots = CLAIM(&asset->arena, uint32_t, triangles);
    return !failed();
}

float *mesh_attribute(Asset *asset, Mesh *mesh, int attribute)
{
    float **values = &mesh->vertices.values[attribute];
    if (*values)
        return *values;
    size_t count = (size_t)mesh->vertex_count * attribute_width(attribute);
    *values = CLAIM(&asset->arena, float, count);
    if (*values && (attribute == COLOR || attribute == LINE_WIDTH))
        for (size_t i = 0; i < count; i++)
            (*values)[i] = 1;
    return *values;
}

Image referenced_image(Arena *arena, const char *folder, const char *reference)
{
    const char *path = find_referenced_file(arena, folder, reference);
    path = path ? path : search_for_file(arena, folder, reference);
    return (Image){.name = valid_text(arena, reference),
                   .path = path,
                   .problem = path ? NULL : "there is no such file"};
}

int asset_add_image(Asset *asset, Image image)
{
    if (asset->image_count >= asset->image_capacity) {
        asset->image_capacity = 2 * asset->image_count + 1;
        Image *images = ALLOCATE(&asset->arena, Image, asset->image_capacity);
        for (uint32_t i = 0; i < asset->image_count; i++)
            images[i] = asset->images[i];
        asset->images = images;
    }
    asset->images[asset->image_count] = image;
    return (int)asset->image_count++;
}

int asset_add_recipe(Asset *asset, Recipe recipe)
{
    Image image = {.name = ""};
    for (int i = 1; i >= 0; i--) {
        const Image *source = recipe.sources[i] == NONE ? NULL : &asset->images[recipe.sources[i]];
        if (source && !source->path && !source->embedded.data)
            return recipe.sources[i];
        image.name = source ? source->name : image.name;
    }
    image.recipe = memcpy(ALLOCATE(&asset->arena, Recipe, 1), &recipe, sizeof recipe);
    return asset_add_image(asset, image);
}

static float brightness(const float *c)
{
    return sqrtf(0.299f * c[0] * c[0] + 0.587f * c[1] * c[1] + 0.114f * c[2] * c[2]);
}

/* Solves diffuse (1 - specular) = base (1 - m) (1 - f) and specular = f (1 - m) + base m for m,
 * as in the appendix of KHR_materials_pbrSpecularGlossiness. */
float metal_from_specular(const float *diffuse, const float *specular, float *base)
{
    const float f = 0.04f, shine = brightness(specular);
    const float matte = (1 - glm_vec3_max((float *)specular)) / (1 - f);
    const float b = brightness(diffuse) * matte + shine - 2 * f;
    const float root = sqrtf(fmaxf(b * b - 4 * f * (f - shine), 0));
    const float m = shine > f ? glm_clamp_zo((root - b) / (2 * f)) : 0;
    for (int c = 0; c < 3; c++)
        base[c] = glm_clamp_zo(glm_lerp(diffuse[c] * matte / fmaxf(1 - m, 1e-6f),
                                        (specular[c] - f * (1 - m)) / fmaxf(m, 1e-6f), m * m));
    return m;
}

Map plain_map(const char *key, int image)
{
    return (Map){key, image, INK_INIT(InkMapDesc), {1, 0, 0, 0, 1, 0}};
}

Setting *item_setting(Item *item, const char *key)
{
    for (uint32_t i = 0; i < item->setting_count; i++)
        if (strcmp(item->settings[i].key, key) == 0)
            return &item->settings[i];
    return NULL;
}

void item_set(Item *item, Setting setting)
{
    Setting *earlier = item_setting(item, setting.key);
    assert(earlier || item->setting_count < MAX_SETTINGS);
    *(earlier ? earlier : &item->settings[item->setting_count++]) = setting;
}

void item_set_text(Item *item, const char *key, const char *text)
{
    item_set(item, (Setting){.key = key, .text = text});
}

void item_set_number(Item *item, const char *key, float number)
{
    item_set(item, (Setting){.key = key, .numbers = {number}, .count = 1});
}

void item_set_color(Item *item, const char *key, const float *rgb)
{
    item_set(item, (Setting){.key = key, .numbers = {rgb[0], rgb[1], rgb[2]}, .count = 3});
}

Map *item_add_map(Item *item, const char *key, int image)
{
    Map *map = item->maps;
    while (map < item->maps + item->map_count && strcmp(map->key, key) != 0)
        map++;
    assert(map < item->maps + MAX_MAPS);
    item->map_count += map == item->maps + item->map_count;
    *map = plain_map(key, image);
    return map;
}
