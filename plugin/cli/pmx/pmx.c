/* A PMX has no animation, so its bones, morphs and physics, which come last, change nothing. */
#include "pmx/pmx.h"

#include "base/cursor.h"
#include "base/files.h"
#include "base/report.h"
#include "image/display.h"

enum { ENCODING, EXTRA_UVS, VERTEX_BYTES, TEXTURE_BYTES, MATERIAL_BYTES, BONE_BYTES, GLOBAL_COUNT };
enum { BOTH_SIDES = 0x1, HAS_EDGE = 0x10 };

typedef struct Pmx {
    Asset *asset;
    Mesh *mesh;
    Cursor cursor;
    const uint8_t *globals;
} Pmx;

typedef struct Part {
    uint32_t triangle_count;
    bool has_edge, is_shown;
} Part;

static bool check_whole(const Pmx *pmx, const char *section)
{
    return !failed() && (!pmx->cursor.overran || fail("the file is cut off in its %s", section));
}

static void skip(Pmx *pmx, size_t floats)
{
    cursor_bytes(&pmx->cursor, floats * sizeof(float));
}

/* None if the file is too short for that many. */
static uint32_t read_count(Pmx *pmx, size_t least_bytes)
{
    const uint64_t count = cursor_unsigned(&pmx->cursor, 4);
    pmx->cursor.overran |= count * least_bytes > pmx->cursor.rest.size;
    return pmx->cursor.overran ? 0 : (uint32_t)count;
}

static const char *read_text(Pmx *pmx)
{
    Arena *arena = &pmx->asset->arena;
    Bytes text = cursor_bytes(&pmx->cursor, read_count(pmx, 1));
    if (pmx->globals[ENCODING] == 0 && !failed() && !convert_to_utf8(arena, "UTF-16LE", &text)) {
        take_failure(); /* a name is not worth the model */
        return "";
    }
    return valid_text(arena, arena_print(arena, "%.*s", (int)text.size, text.data));
}

/* Each name comes in the author's language, and in English, which is often empty. */
static const char *read_name(Pmx *pmx, const char *fallback)
{
    const char *own = read_text(pmx), *english = read_text(pmx);
    return *own ? own : (*english ? english : fallback);
}

static bool read_header(Pmx *pmx, const char *path)
{
    if (starts_with(pmx->cursor.rest, "Pmd"))
        return fail("it is PMD, the format before PMX; save it as PMX with PMXEditor");
    if (!starts_with(cursor_bytes(&pmx->cursor, 4), "PMX"))
        return fail("it is not a PMX file");
    const float version = cursor_float(&pmx->cursor);
    const Bytes globals = cursor_bytes(&pmx->cursor, cursor_unsigned(&pmx->cursor, 1));
    if (!check_whole(pmx, "header"))
        return false;
    if (!(version >= 2 && version < 3) || globals.size < GLOBAL_COUNT)
        return fail("it is PMX %.1f, and only PMX 2 is read", version);
    pmx->globals = globals.data;
    for (int i = VERTEX_BYTES; i < GLOBAL_COUNT; i++)
        if (globals.data[i] != 1 && globals.data[i] != 2 && globals.data[i] != 4)
            return fail("its indices cannot have %d bytes", globals.data[i]);
    const char *name = read_name(pmx, valid_text(&pmx->asset->arena, file_name_of(path)));
    read_name(pmx, ""); /* the comments */
    pmx->mesh = asset_add_only_mesh(pmx->asset, name);
    return check_whole(pmx, "header");
}

static bool skip_weights(Pmx *pmx)
{
    static const struct {
        size_t bones, floats;
    } kinds[] = {{1, 0}, {2, 1}, {4, 4}, {2, 10}, {4, 4}};
    const uint64_t kind = cursor_unsigned(&pmx->cursor, 1);
    if (kind >= COUNT_OF(kinds))
        return fail("a vertex has weights of the unknown kind %d", (int)kind);
    cursor_bytes(&pmx->cursor, kinds[kind].bones * pmx->globals[BONE_BYTES]);
    skip(pmx, kinds[kind].floats);
    return true;
}

/* MikuMikuDance is left-handed, and counts v from the top. */
static bool read_vertices(Pmx *pmx)
{
    enum { LEAST_BYTES = 38 };
    Mesh *mesh = pmx->mesh;
    mesh->vertex_count = read_count(pmx, LEAST_BYTES);
    float *position = mesh_attribute(pmx->asset, mesh, POSITION);
    float *normal = mesh_attribute(pmx->asset, mesh, NORMAL);
    float *uv = mesh_attribute(pmx->asset, mesh, UV);
    float *width = mesh_attribute(pmx->asset, mesh, LINE_WIDTH);
    for (uint32_t i = 0; i < mesh->vertex_count && !failed();
         i++, position += 3, normal += 3, uv += 2) {
        cursor_floats(&pmx->cursor, position, 3);
        cursor_floats(&pmx->cursor, normal, 3);
        cursor_floats(&pmx->cursor, uv, 2);
        position[2] = -position[2];
        normal[2] = -normal[2];
        uv[1] = 1 - uv[1];
        skip(pmx, 4 * (size_t)pmx->globals[EXTRA_UVS]);
        skip_weights(pmx);
        width[i] = fminf(fmaxf(cursor_float(&pmx->cursor), 0), 1);
    }
    return check_whole(pmx, "vertices");
}

static bool read_textures(Pmx *pmx, const char *folder)
{
    for (uint32_t left = read_count(pmx, 4); left && !pmx->cursor.overran; left--)
        asset_add_image(pmx->asset, referenced_image(&pmx->asset->arena, folder, read_text(pmx)));
    return check_whole(pmx, "textures");
}

static int read_image(Pmx *pmx)
{
    const int64_t index = cursor_signed(&pmx->cursor, pmx->globals[TEXTURE_BYTES]);
    return index >= 0 && index < pmx->asset->image_count ? (int)index : NONE;
}

static void read_sphere(Pmx *pmx, Item *material)
{
    enum { OFF, MULTIPLY, ADD };
    const int image = read_image(pmx);
    const uint64_t mode = cursor_unsigned(&pmx->cursor, 1);
    if (image == NONE || mode == OFF)
        return;
    if (mode > ADD) {
        warn("The sub-texture of '%s' is ignored", material->name);
        return;
    }
    InkMapDesc *map = &item_add_map(material, "matcap.map", image)->desc;
    map->wrap_u = map->wrap_v = INK_WRAP_CLAMP;
    item_set_text(material, "matcap.mode", mode == ADD ? "add" : "multiply");
}

static Part read_material(Pmx *pmx, Item *material)
{
    const float usual_light =
        0.6f; /* the lit colour is the ambient plus this much of the diffuse */
    float diffuse[4], color[3];
    material->name = read_name(pmx, "material");
    cursor_floats(&pmx->cursor, diffuse, 4);
    skip(pmx, 4); /* the highlight */
    for (int c = 0; c < 3; c++)
        color[c] =
            linear_from_srgb(fminf(cursor_float(&pmx->cursor) + usual_light * diffuse[c], 1));
    const uint64_t flags = cursor_unsigned(&pmx->cursor, 1);
    skip(pmx, 3); /* the edge's colour */
    const float edge_alpha = cursor_float(&pmx->cursor), edge_size = cursor_float(&pmx->cursor);
    const int image = read_image(pmx);
    read_sphere(pmx, material);
    const bool has_shared_toon = cursor_unsigned(&pmx->cursor, 1);
    cursor_bytes(&pmx->cursor, has_shared_toon ? 1 : pmx->globals[TEXTURE_BYTES]);
    read_text(pmx);

    item_set_color(material, "surface.color", color);
    item_set_number(material, "surface.two_sided", (flags & BOTH_SIDES) != 0);
    item_set_number(material, "surface.alpha", diffuse[3]);
    if (diffuse[3] < 1)
        item_set_text(material, "surface.alpha_mode", "blend");
    if (image != NONE)
        item_add_map(material, "surface.color_map", image)->blends_if_transparent = true;
    return (Part){(uint32_t)(cursor_unsigned(&pmx->cursor, 4) / 3),
                  (flags & HAS_EDGE) && edge_alpha > 0 && edge_size > 0, diffuse[3] > 0};
}

/* A model without any edge was made for other shaders, and gets the style's lines everywhere. */
static void apply_edges(Pmx *pmx, const Part *parts)
{
    Asset *asset = pmx->asset;
    bool any = false;
    for (uint32_t i = 0; i < asset->material_count; i++)
        any |= parts[i].has_edge;
    for (uint32_t i = 0; i < asset->material_count && any; i++)
        if (!parts[i].has_edge)
            item_set_text(&asset->materials[i], "lines.enabled", "false");
    if (!any)
        pmx->mesh->vertices.values[LINE_WIDTH] = NULL;
}

/* A part that is wholly clear waits for a morph to show it. */
static bool make_triangles(Pmx *pmx, Cursor indices, const Part *parts)
{
    Mesh *mesh = pmx->mesh;
    const size_t bytes = pmx->globals[VERTEX_BYTES];
    uint64_t all = 0, shown = 0;
    mesh->slot_count = pmx->asset->material_count;
    for (uint32_t i = 0; i < mesh->slot_count; i++) {
        all += parts[i].triangle_count;
        shown += parts[i].is_shown ? parts[i].triangle_count : 0;
    }
    if (3 * all * bytes > indices.rest.size)
        return fail("its materials call for more faces than it has");
    if (!mesh_allocate(pmx->asset, mesh, mesh->vertex_count, shown))
        return false;
    for (size_t slot = 0, triangle = 0; slot < mesh->slot_count; slot++) {
        mesh->materials[slot] = (int)slot;
        Cursor own = {cursor_bytes(&indices, 3 * bytes * parts[slot].triangle_count)};
        for (; parts[slot].is_shown && own.rest.size; triangle++) {
            for (int c = 2; c >= 0; c--) {
                uint32_t index = mesh->triangles[3 * triangle + c] =
                    (uint32_t)cursor_unsigned(&own, bytes);
                if (index >= mesh->vertex_count)
                    return fail("index %u is past its %u vertices", index, mesh->vertex_count);
            }
            if (mesh->slots)
                mesh->slots[triangle] = (uint32_t)slot;
        }
    }
    return true;
}

bool pmx_read(Asset *asset, Bytes file, const char *path)
{
    enum { LEAST_MATERIAL_BYTES = 86 };
    asset->arena.allowance = allowance_for(file.size);
    Pmx pmx = {asset, .cursor = {file}};
    if (!read_header(&pmx, path) || !read_vertices(&pmx))
        return false;
    const size_t bytes = pmx.globals[VERTEX_BYTES];
    const Cursor indices = {cursor_bytes(&pmx.cursor, bytes * read_count(&pmx, bytes))};
    if (!check_whole(&pmx, "faces") || !read_textures(&pmx, folder_of(&asset->arena, path)))
        return false;
    const uint32_t count = read_count(&pmx, LEAST_MATERIAL_BYTES);
    Part *parts = ALLOCATE(&asset->arena, Part, count);
    asset->materials = CLAIM(&asset->arena, Item, count);
    for (; asset->material_count < count && !failed(); asset->material_count++)
        parts[asset->material_count] =
            read_material(&pmx, &asset->materials[asset->material_count]);
    if (!check_whole(&pmx, "materials") || !make_triangles(&pmx, indices, parts))
        return false;
    apply_edges(&pmx, parts);
    warn("The style takes the place of PMX's toon textures, highlights, shadow flags, and edge "
         "colours and sizes");
    return true;
}
