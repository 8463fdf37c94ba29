#include "tests/c/sample.h"

const float square_positions[12] = {-1, -1, 0, 1, -1, 0, 1, 1, 0, -1, 1, 0};
const uint32_t square_triangles[6] = {0, 1, 2, 0, 2, 3};
const InkMeshDesc square = {.size = sizeof square,
                            .vertex_count = 4,
                            .triangle_count = 2,
                            .positions = square_positions,
                            .triangles = square_triangles};

InkId add_square(InkId *mesh)
{
    const InkId shape = add(INK_KIND_MESH, "square"), object = add(INK_KIND_OBJECT, "card");
    OK(inkMeshSetTriangles(scene, shape, &square, &error));
    OK(inkObjectSetMesh(scene, object, shape, NULL, 0, &error));
    if (mesh)
        *mesh = shape;
    return object;
}

InkStatus make_sphere(InkScene *target, InkId mesh, uint32_t segments, uint32_t rings)
{
    const uint32_t columns = segments + 1, count = columns * (rings + 1);
    const uint32_t faces = 2 * segments * rings;
    float(*points)[3] = calloc(count, sizeof *points), (*uvs)[2] = calloc(count, sizeof *uvs);
    uint32_t(*triangles)[3] = calloc(faces, sizeof *triangles);
    uint32_t *slots = calloc(faces, sizeof *slots);
    uint8_t *marks = calloc(faces, 1);
    if (!points || !uvs || !triangles || !slots || !marks)
        abort();
    for (uint32_t i = 0; i < count; i++) {
        const uint32_t row = i / columns;
        const float u = uvs[i][0] = (float)(i % columns) / (float)segments;
        const float v = uvs[i][1] = (float)row / (float)rings;
        points[i][0] = sinf(M_PI * v) * sinf(2 * M_PI * u);
        points[i][1] = -cosf(M_PI * v);
        points[i][2] = sinf(M_PI * v) * cosf(2 * M_PI * u);
    }
    for (uint32_t i = 0; i < faces; i++) {
        const uint32_t first = triangles[i][0] = i / 2 / segments * columns + i / 2 % segments;
        triangles[i][1] = first + (i % 2 ? columns + 1 : 1);
        triangles[i][2] = first + (i % 2 ? columns : columns + 1);
        slots[i] = i > faces / 2;
        marks[i] = i % 17 == 0;
    }
    InkStatus status = inkMeshSetTriangles(
        target, mesh,
        &INK_INIT(InkMeshDesc, .vertex_count = count, .triangle_count = faces,
                  .corner_count = count, .positions = *points, .triangles = *triangles,
                  .corners = *triangles, .slots = slots, .marked_edges = marks),
        &error);
    if (status == INK_OK)
        status = inkMeshSetAttribute(target, mesh, INK_ATTRIBUTE_NORMAL, INK_PER_VERTEX, *points,
                                     count, 0, &error);
    if (status == INK_OK)
        status = inkMeshSetAttribute(target, mesh, INK_ATTRIBUTE_UV, INK_PER_CORNER, *uvs, count, 0,
                                     &error);
    free(points), free(uvs), free(triangles), free(slots), free(marks);
    return status;
}

InkStatus make_hair(InkScene *target, InkId mesh)
{
    static const float points[] = {-1, -1, 0, 0, 0, 0.5f, 1, 0, 0, 0, 1, 0, 1, 1, 1};
    static const float radii[] = {0.1f, 0.05f, 0, 0.02f, 0.2f};
    static const uint32_t offsets[] = {0, 3, 5};
    return inkMeshSetCurves(target, mesh,
                            &INK_INIT(InkCurvesDesc, .point_count = 5, .curve_count = 2,
                                      .positions = points, .radii = radii, .offsets = offsets),
                            &error);
}

static InkStatus add_object(InkScene *target, const char *name, InkId mesh, const InkId *materials,
                            const Matrix *places, uint32_t count)
{
    InkId object = INK_NONE;
    TRY(inkAdd(target, INK_KIND_OBJECT, name, &object, &error));
    TRY(inkObjectSetMesh(target, object, mesh, materials, materials ? 2 : 0, &error));
    return inkSetTransforms(target, object, places->m, count, &error);
}

/* A posed card with edited normals, its outline shell, and two spheres. */
static InkStatus add_character(InkScene *target)
{
    static const float points[] = {0, 0, 0,     1, 0, 0,     0, 1, 0,
                                   0, 0, 0.01f, 0, 1, 0.01f, 1, 0, 0.01f};
    static const float normals[] = {1, 0, 1, 1, 0, 1, 1, 0, 1, 1, 0, 1, 1, 0, 1, 1, 0, 1};
    static const uint32_t triangles[] = {0, 1, 2, 3, 4, 5}, slots[] = {0, 1};
    InkId card = INK_NONE, dust = INK_NONE, materials[2] = {0};
    TRY(inkAdd(target, INK_KIND_MATERIAL, "ink", &materials[1], &error));
    TRY(inkSet(target, materials[1], "surface.two_sided", "false", &error));
    TRY(inkSet(target, materials[1], "surface.color", "0", &error));
    TRY(inkAdd(target, INK_KIND_MESH, "card", &card, &error));
    TRY(inkMeshSetTriangles(target, card,
                            &INK_INIT(InkMeshDesc, .vertex_count = 6, .triangle_count = 2,
                                      .positions = points, .triangles = triangles, .slots = slots),
                            &error));
    TRY(inkMeshSetAttribute(target, card, INK_ATTRIBUTE_NORMAL, INK_PER_VERTEX, normals, 6, 0,
                            &error));
    TRY(inkMeshSetAttribute(target, card, INK_ATTRIBUTE_REST_POSITION, INK_PER_VERTEX, points, 6, 0,
                            &error));
    TRY(inkAdd(target, INK_KIND_MESH, "dust", &dust, &error));
    TRY(inkMeshSetSpheres(target, dust, points, (const float[]){0.3f, 0.2f}, 2, &error));
    const Matrix place = placed(-0.9f, -0.9f, 1, 0.3f);
    TRY(add_object(target, "card", card, materials, &place, 1));
    return add_object(target, "dust", dust, NULL, &place, 1);
}

static InkStatus add_geometry(InkScene *target)
{
    InkId ball = INK_NONE, wall = INK_NONE, hair = INK_NONE, materials[2] = {0};
    TRY(inkAdd(target, INK_KIND_MATERIAL, "glass", &materials[0], &error));
    TRY(inkAdd(target, INK_KIND_MATERIAL, "leaf", &materials[1], &error));
    TRY(inkAdd(target, INK_KIND_MESH, "ball", &ball, &error));
    TRY(inkAdd(target, INK_KIND_MESH, "wall", &wall, &error));
    TRY(inkAdd(target, INK_KIND_MESH, "hair", &hair, &error));
    TRY(make_sphere(target, ball, 12, 6));
    TRY(inkMeshSetTriangles(target, wall, &square, &error));
    TRY(make_hair(target, hair));
    const Matrix places[] = {placed(-0.8f, 0, 0, 1), placed(0.6f, 0.5f, 0, -0.7f),
                             placed(0, 0, -1, 1.8f), placed(0, -0.5f, 1, 1)};
    TRY(add_object(target, "balls", ball, materials, places, 2));
    TRY(add_object(target, "wall", wall, NULL, places + 2, 1));
    return add_object(target, "hair", hair, NULL, places + 3, 1);
}

static InkStatus add_lights(InkScene *target)
{
    static const char *const types[] = {"sun", "point", "spot", "area", "probe"};
    for (size_t i = 0; i < COUNT_OF(types); i++) {
        InkId light = INK_NONE;
        const Matrix place = placed((float)i - 2, 1, 3, 1);
        TRY(inkAdd(target, INK_KIND_LIGHT, types[i], &light, &error));
        TRY(inkSet(target, light, "light.type", types[i], &error));
        TRY(inkSetTransforms(target, light, place.m, 1, &error));
    }
    return INK_OK;
}

static InkId same_texture(void *user, const char *key, const char *path)
{
    (void)key, (void)path;
    return *(InkId *)user;
}

InkStatus build_sample(InkScene *target)
{
    static const char look[] =
        "{\"inkray_style\": 1, \"settings\": {\"lines.unit\": \"pixels\", \"film.samples\": 4,"
        " \"shadow.samples\": 4, \"film.bounces\": 2, \"world.image\": \"sky\","
        " \"toon.steps\": \"0.2,0.5; 0.7,1\"},"
        " \"materials\": [{\"match\": \"glass\", \"settings\": {\"surface.refract\": 0.5,"
        " \"surface.reflect\": 0.3, \"surface.model\": \"openlit\"}},"
        " {\"match\": \"leaf\", \"settings\": {\"surface.color_map\": \"leaf\","
        " \"surface.alpha_mode\": \"blend\", \"lighting.groups\": \"default, other\"}}],"
        " \"objects\": [{\"match\": \"balls\", \"settings\": {\"hull.enabled\": true}}]}";
    static const uint8_t texels[] = {255, 0, 0, 255, 0, 255, 0, 128, 0, 0, 255, 0, 9, 9, 9, 255};
    InkId texture = INK_NONE;
    TRY(inkAdd(target, INK_KIND_TEXTURE, "checks", &texture, &error));
    TRY(inkTextureSetPixels(
        target, texture,
        &INK_INIT(InkTextureDesc, .width = 2, .height = 2, .channels = 4, .pixels = texels),
        &error));
    TRY(add_geometry(target));
    TRY(add_character(target));
    TRY(add_lights(target));
    InkStyle *style = NULL;
    TRY(inkStyleParse(look, strlen(look), &style, &error));
    const InkStatus status = inkApplyStyle(target, style, same_texture, &texture, &error);
    inkStyleDestroy(style);
    return status;
}

Picture *render_sample(uint32_t width, uint32_t height)
{
    InkScene *own = NULL;
    Picture *picture = picture_new(width, height, true);
    OK(create_scene(1, &own));
    OK(build_sample(own));
    OK(inkRender(own, &picture->desc, &error));
    OK(inkSceneDestroy(own, &error));
    ck_assert(is_finite(picture));
    return picture;
}
