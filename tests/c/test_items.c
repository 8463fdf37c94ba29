/* Handles and data that a host can get wrong. */
#include "tests/c/sample.h"

#define COVERS(share) ck_assert_float_eq_tol(coverage(), share, 0.004)

static const float white[4] = {1, 1, 1, 1};
static const InkTextureDesc texel = {sizeof texel, 1, 1, 4, INK_FORMAT_FLOAT, .pixels = white};
static const InkMapDesc no_map = {.size = sizeof no_map};

/* Each call that takes any kind of item. */
static void check_settings_refused(InkScene *given, InkId id, InkStatus status, const char *words)
{
    char text[8];
    REFUSED(inkSet(given, id, "lines.width", "1", &error), status, words);
    REFUSED(inkSetNumbers(given, id, "lines.width", white, 1, &error), status, words);
    REFUSED(inkSetMap(given, id, "lines.width_map", &no_map, &error), status, words);
    REFUSED(inkGet(given, id, "lines.width", text, sizeof text, &error), status, words);
    REFUSED(inkUnset(given, id, NULL, &error), status, words);
    REFUSED(inkRemove(given, id, &error), status, words);
}

/* Each call that takes one kind. */
static void check_data_refused(InkScene *given, InkId id, InkStatus status, const char *words)
{
    REFUSED(inkTextureSetPixels(given, id, &texel, &error), status, words);
    REFUSED(inkMeshSetTriangles(given, id, &square, &error), status, words);
    REFUSED(make_hair(given, id), status, words);
    REFUSED(inkMeshSetAttribute(given, id, 0, INK_PER_VERTEX, white, 1, 0, &error), status, words);
    REFUSED(inkObjectSetMesh(given, id, INK_NONE, NULL, 0, &error), status, words);
    REFUSED(inkSetTransforms(given, id, NULL, 0, &error), status, words);
}

START_TEST(null_is_refused)
{
    InkId id = INK_NONE;
    float stops = 0;
    check_settings_refused(NULL, INK_SCENE, INK_ERROR_ARGUMENT, "scene");
    check_data_refused(NULL, INK_SCENE, INK_ERROR_ARGUMENT, "scene");
    REFUSED(inkAdd(NULL, INK_KIND_MESH, "", &id, &error), INK_ERROR_ARGUMENT, "scene");
    REFUSED(inkCommit(NULL, NULL, NULL, &error), INK_ERROR_ARGUMENT, "scene");
    REFUSED(inkRender(NULL, NULL, &error), INK_ERROR_ARGUMENT, "scene");
    REFUSED(inkMeasureExposure(NULL, &stops, &error), INK_ERROR_ARGUMENT, "scene");
    REFUSED(inkSceneCreate(NULL, NULL, &error), INK_ERROR_ARGUMENT, "scene");
    REFUSED(inkAdd(scene, INK_KIND_MESH, "", NULL, &error), INK_ERROR_ARGUMENT, "id");
    REFUSED(inkRender(scene, NULL, &error), INK_ERROR_ARGUMENT, "InkRenderDesc");
    REFUSED(inkGetStats(scene, NULL, &error), INK_ERROR_ARGUMENT, "InkStats");
    REFUSED(inkMeasureExposure(scene, NULL, &error), INK_ERROR_ARGUMENT, "stops");
    REFUSED(inkGet(scene, INK_SCENE, "rim.tint", NULL, 9, &error), INK_ERROR_ARGUMENT, "text");
    REFUSED(inkPassFind(NULL, NULL, &error), INK_ERROR_ARGUMENT, "null");
    id = add(INK_KIND_OBJECT, NULL);
    REFUSED(inkSetTransforms(scene, id, NULL, 1, &error), INK_ERROR_ARGUMENT, "matrices");
    REFUSED(inkObjectSetMesh(scene, id, INK_NONE, NULL, 1, &error), INK_ERROR_ARGUMENT,
            "materials");
    ck_assert_int_eq(inkRender(NULL, NULL, NULL), INK_ERROR_ARGUMENT);
    OK(inkSceneDestroy(NULL, &error));
}
END_TEST

START_TEST(stale_foreign_and_made_up_ids_are_refused)
{
    InkScene *other = NULL;
    InkId ids[] = {INK_NONE, add(INK_KIND_MESH, "gone"), INK_NONE, 2, UINT64_MAX};
    OK(inkRemove(scene, ids[1], &error));
    add(INK_KIND_MESH, "in its place");
    OK(inkSceneCreate(NULL, &other, &error));
    OK(inkAdd(other, INK_KIND_MESH, "foreign", &ids[0], &error));
    const InkId object = add(INK_KIND_OBJECT, "object");
    for (size_t i = 0; i < COUNT_OF(ids); i++) {
        check_settings_refused(scene, ids[i], INK_ERROR_HANDLE, "no item");
        check_data_refused(scene, ids[i], INK_ERROR_HANDLE, "no item");
    }
    REFUSED(inkObjectSetMesh(scene, object, ids[1], NULL, 0, &error), INK_ERROR_HANDLE, "no item");
    REFUSED(inkObjectSetMesh(scene, object, INK_NONE, ids, 1, &error), INK_ERROR_HANDLE, "no item");
    OK(inkSceneDestroy(other, &error));
}
END_TEST

START_TEST(the_wrong_kind_is_refused)
{
    InkId id = add(INK_KIND_MATERIAL, "skin");
    check_data_refused(scene, id, INK_ERROR_HANDLE, "a material");
    check_data_refused(scene, INK_SCENE, INK_ERROR_HANDLE, "the scene");
    REFUSED(inkRemove(scene, INK_SCENE, &error), INK_ERROR_HANDLE, "the scene");
    REFUSED(inkSetMap(scene, id, "toon.ramp", &INK_INIT(InkMapDesc, .texture = id), &error),
            INK_ERROR_HANDLE, "a material");
    REFUSED(inkSetMap(scene, id, "toon.floor", &no_map, &error), INK_ERROR_KEY, "toon.floor");
    REFUSED(inkAdd(scene, INK_KIND_SCENE, "", &id, &error), INK_ERROR_ARGUMENT, "kind");
}
END_TEST

START_TEST(structs_may_be_longer_but_not_shorter)
{
    struct {
        InkStats stats;
        uint64_t later;
    } longer = {{.size = sizeof longer}, 7};
    add_square(NULL);
    OK(inkCommit(scene, NULL, NULL, &error));
    OK(inkGetStats(scene, &longer.stats, &error));
    ck_assert(longer.stats.triangles == 2 && longer.stats.size == sizeof longer &&
              longer.later == 7);
    REFUSED(inkGetStats(scene, &(InkStats){0}, &error), INK_ERROR_ARGUMENT, "INK_INIT");
    InkError unsized = {0};
    ck_assert_int_eq(inkRemove(scene, INK_NONE, &unsized), INK_ERROR_HANDLE);
    ck_assert_str_eq(unsized.message, "");
}
END_TEST

START_TEST(removed_items_leave_nothing_dangling)
{
    InkId mesh = INK_NONE;
    const InkId object = add_square(&mesh), material = add(INK_KIND_MATERIAL, "clear");
    const InkId texture = add(INK_KIND_TEXTURE, "clear");
    InkTextureDesc clear = texel;
    clear.pixels = (float[4]){0};
    OK(inkTextureSetPixels(scene, texture, &clear, &error));
    OK(inkSetMap(scene, material, "surface.color_map", &INK_INIT(InkMapDesc, .texture = texture),
                 &error));
    set(material, "surface.alpha_mode", "blend");
    set(material, "surface.alpha", "0.5");
    OK(inkObjectSetMesh(scene, object, mesh, &material, 1, &error));
    COVERS(0);
    OK(inkRemove(scene, texture, &error));
    COVERS(0.125);
    OK(inkRemove(scene, material, &error));
    COVERS(0.25);
    OK(inkRemove(scene, mesh, &error));
    OK(inkMeshSetTriangles(scene, add(INK_KIND_MESH, "in its place"), &square, &error));
    COVERS(0);
}
END_TEST

#define REFUSES_MESH(field, value, status, words)                                                  \
    desc = square, desc.field = (value);                                                           \
    REFUSED(inkMeshSetTriangles(scene, mesh, &desc, &error), status, words)

START_TEST(a_bad_mesh_is_refused_and_the_old_one_kept)
{
    InkId mesh = INK_NONE;
    InkMeshDesc desc;
    add_square(&mesh);
    REFUSES_MESH(vertex_count, 3, INK_ERROR_ARGUMENT, "vertex 3");
    REFUSES_MESH(corners, square_triangles, INK_ERROR_ARGUMENT, "corner 3");
    REFUSES_MESH(positions, NULL, INK_ERROR_ARGUMENT, "null");
    REFUSES_MESH(triangles, NULL, INK_ERROR_ARGUMENT, "null");
    REFUSES_MESH(slots, ((uint32_t[]){0, INK_MAX_SLOTS}), INK_ERROR_LIMIT, "slot");
    REFUSES_MESH(triangle_count, INK_MAX_TRIANGLES + 1, INK_ERROR_LIMIT, "triangles");
    REFUSES_MESH(vertex_count, UINT32_MAX, INK_ERROR_LIMIT, "vertices");
    InkCurvesDesc curves = INK_INIT(InkCurvesDesc, .point_count = 2, .curve_count = 1,
                                    .positions = square_positions, .offsets = (uint32_t[]){0, 3});
    REFUSED(inkMeshSetCurves(scene, mesh, &curves, &error), INK_ERROR_ARGUMENT, "null");
    curves.radii = white;
    REFUSED(inkMeshSetCurves(scene, mesh, &curves, &error), INK_ERROR_ARGUMENT, "Curve 0");
    REFUSED(inkMeshSetSpheres(scene, mesh, square_positions, NULL, 2, &error), INK_ERROR_ARGUMENT,
            "null");
    const float *values = square_positions;
    REFUSED(inkMeshSetAttribute(scene, mesh, 0, INK_PER_CORNER, values, 4, 0, &error),
            INK_ERROR_ARGUMENT, "6 corners");
    REFUSED(inkMeshSetAttribute(scene, mesh, 0, INK_PER_VERTEX, values, 4, 8, &error),
            INK_ERROR_ARGUMENT, "stride");
    REFUSED(inkMeshSetAttribute(scene, mesh, 0, INK_PER_VERTEX, NULL, 4, 0, &error),
            INK_ERROR_ARGUMENT, "null");
    REFUSED(inkMeshSetAttribute(scene, mesh, INK_ATTRIBUTE_UV + INK_MAX_UV_SETS, INK_PER_VERTEX,
                                values, 4, 0, &error),
            INK_ERROR_ARGUMENT, "attribute");
    COVERS(0.25);
}
END_TEST

#define REFUSES_TEXTURE(field, value, status, words)                                               \
    desc = texel, desc.field = (value);                                                            \
    REFUSED(inkTextureSetPixels(scene, texture, &desc, &error), status, words)
#define REFUSES_MAP(field, value, status)                                                          \
    map = no_map, map.field = (value);                                                             \
    REFUSED(inkSetMap(scene, INK_SCENE, "toon.ramp", &map, &error), status, "toon.ramp")

START_TEST(a_bad_texture_or_map_is_refused)
{
    const InkId texture = add(INK_KIND_TEXTURE, "paint");
    InkTextureDesc desc;
    InkMapDesc map;
    REFUSES_TEXTURE(width, 0, INK_ERROR_ARGUMENT, "empty");
    REFUSES_TEXTURE(height, 0, INK_ERROR_ARGUMENT, "empty");
    REFUSES_TEXTURE(height, INK_MAX_TEXTURE_SIZE + 1, INK_ERROR_LIMIT, "16384");
    REFUSES_TEXTURE(channels, 5, INK_ERROR_ARGUMENT, "channels");
    REFUSES_TEXTURE(pixels, NULL, INK_ERROR_ARGUMENT, "null");
    REFUSES_TEXTURE(row_stride, -15, INK_ERROR_ARGUMENT, "stride");
    REFUSES_MAP(uv_set, INK_MAX_UV_SETS, INK_ERROR_LIMIT);
    REFUSES_MAP(channel, 4, INK_ERROR_VALUE);
    REFUSES_MAP(transform, ((float[6]){NAN}), INK_ERROR_VALUE);
}
END_TEST

START_TEST(counts_past_the_limits_are_refused_before_they_are_read)
{
    InkScene *other = NULL;
    const InkId object = add(INK_KIND_OBJECT, "many");
    REFUSED(inkSetTransforms(scene, object, white, INK_MAX_INSTANCES + 1, &error), INK_ERROR_LIMIT,
            "instances");
    REFUSED(inkObjectSetMesh(scene, object, INK_NONE, &object, INK_MAX_SLOTS + 1, &error),
            INK_ERROR_LIMIT, "materials");
    REFUSED(create_scene(INK_MAX_THREADS + 1, &other), INK_ERROR_LIMIT, "threads");
}
END_TEST

static const float poisons[] = {NAN, INFINITY, -INFINITY, 3e38f};

START_TEST(a_bad_vertex_costs_its_triangle)
{
    InkId mesh = INK_NONE;
    set(add_square(&mesh), "hull.enabled", "true");
    float positions[12];
    memcpy(positions, square_positions, sizeof positions);
    positions[10] = poisons[_i];
    InkMeshDesc desc = square;
    desc.positions = positions;
    OK(inkMeshSetTriangles(scene, mesh, &desc, &error));
    WARNED("'square' has 1 triangles");
    COVERS(0.125);
}
END_TEST

START_TEST(a_bad_matrix_costs_its_instance)
{
    const InkId object = add_square(NULL), light = add(INK_KIND_LIGHT, "sun");
    Matrix places[] = {placed(-1, 0, 0, 1), placed(1, 0, 0, 1), placed(1, 0, 0, 0),
                       placed(poisons[_i], 0, 0, 1)};
    places[1].m[5] = poisons[_i];
    OK(inkSetTransforms(scene, object, (float *)places, COUNT_OF(places), &error));
    OK(inkSetTransforms(scene, light, places[1].m, 1, &error));
    WARNED("'card'");
    WARNED("'sun'");
    COVERS(0.25);
}
END_TEST

START_TEST(bad_attributes_and_texels_reach_no_pixel)
{
    InkId mesh = INK_NONE;
    add_square(&mesh);
    float values[16];
    for (size_t i = 0; i < COUNT_OF(values); i++)
        values[i] = i % 2 ? poisons[_i] : NAN;
    for (uint32_t attribute = 0; attribute <= INK_ATTRIBUTE_LINE_WIDTH + 1; attribute++)
        OK(inkMeshSetAttribute(scene, mesh,
                               attribute > INK_ATTRIBUTE_LINE_WIDTH ? INK_ATTRIBUTE_UV : attribute,
                               INK_PER_VERTEX, values, 4, 0, &error));
    const InkMapDesc map = INK_INIT(InkMapDesc, .texture = add(INK_KIND_TEXTURE, "paint"));
    OK(inkTextureSetPixels(scene, map.texture,
                           &(InkTextureDesc){sizeof texel, 2, 2, 4, INK_FORMAT_FLOAT, 1, values},
                           &error));
    OK(inkSetMap(scene, INK_SCENE, "surface.color_map", &map, &error));
    OK(inkSetMap(scene, INK_SCENE, "surface.normal_map", &map, &error));
    OK(inkSetMap(scene, INK_SCENE, "world.image", &map, &error));
    WARNED("Mesh 'square'");
    WARNED("Texture 'paint'");
    COVERS(0.25);
}
END_TEST

START_TEST(degenerate_and_empty_things_draw_nothing)
{
    InkId mesh = INK_NONE;
    COVERS(0);
    set(add_square(&mesh), "hull.enabled", "true");
    InkMeshDesc desc = square;
    desc.triangles = (uint32_t[]){0, 0, 0, 0, 2, 2};
    OK(inkMeshSetTriangles(scene, mesh, &desc, &error));
    COVERS(0);
    OK(inkMeshSetTriangles(scene, mesh, &INK_INIT(InkMeshDesc, .vertex_count = 0), &error));
    COVERS(0);
    OK(inkMeshSetCurves(scene, mesh, &INK_INIT(InkCurvesDesc, .point_count = 0), &error));
    COVERS(0);
    OK(inkSetTransforms(scene, add_square(NULL), NULL, 0, &error));
    COVERS(0);
}
END_TEST

void add_item_tests(Suite *suite)
{
    ADD(null_is_refused);
    ADD(stale_foreign_and_made_up_ids_are_refused);
    ADD(the_wrong_kind_is_refused);
    ADD(structs_may_be_longer_but_not_shorter);
    ADD(removed_items_leave_nothing_dangling);
    ADD(a_bad_mesh_is_refused_and_the_old_one_kept);
    ADD(a_bad_texture_or_map_is_refused);
    ADD(counts_past_the_limits_are_refused_before_they_are_read);
    ADD_FOR_EACH(a_bad_vertex_costs_its_triangle, poisons);
    ADD_FOR_EACH(a_bad_matrix_costs_its_instance, poisons);
    ADD_FOR_EACH(bad_attributes_and_texels_reach_no_pixel, poisons);
    ADD(degenerate_and_empty_things_draw_nothing);
}
