/* A model's polygons, and the layers of values that lie on them. */
#include "asset/polygons.h"
#include "base/report.h"
#include "fbx/deformers.h"
#include "fbx/transform.h"
#include "image/display.h"

#include <stdlib.h>

typedef enum Domain { BY_CORNER, BY_POINT, BY_FACE, BY_MESH } Domain;

typedef struct Layer {
    Domain domain;
    Numbers values, indices;
    bool indexed;
} Layer;

static bool read_faces(const Record *geometry, Arena *arena, Polygons *polygons)
{
    Numbers positions = record_numbers(find_record(geometry, "Vertices"), arena);
    Numbers corners = record_numbers(find_record(geometry, "PolygonVertexIndex"), arena);
    *polygons = (Polygons){.point_count = (uint32_t)(positions.count / 3),
                           .corner_count = (uint32_t)corners.count,
                           .sizes = CLAIM(arena, uint32_t, corners.count),
                           .points = CLAIM(arena, uint32_t, corners.count),
                           .at_points = {{[POSITION] = CLAIM(arena, float, positions.count)}}};
    if (failed())
        return false;
    for (size_t i = 0; i < positions.count; i++)
        polygons->at_points.values[POSITION][i] = (float)positions.values[i];
    for (size_t c = 0; c < corners.count; c++) {
        bool is_last = corners.values[c] < 0; /* which its complement marks */
        double point = is_last ? -corners.values[c] - 1 : corners.values[c];
        if (!is_index(point, polygons->point_count))
            return fail("index %.0f is past its %u vertices", point, polygons->point_count);
        polygons->points[c] = (uint32_t)point;
        polygons->sizes[polygons->face_count]++;
        polygons->face_count += is_last || c + 1 == corners.count;
    }
    return true;
}

static Layer open_layer(const Record *record, const char *values, const char *indices, Arena *arena)
{
    const char *mapping = record_text(find_record(record, "MappingInformationType"), 0);
    const char *reference = record_text(find_record(record, "ReferenceInformationType"), 0);
    Layer layer = {BY_CORNER, record_numbers(find_record(record, values), arena),
                   record_numbers(find_record(record, indices), arena)};
    layer.indexed = strncmp(reference, "Index", 5) == 0 && layer.indices.count;
    if (strncmp(mapping, "ByVert", 6) == 0 || strcmp(mapping, "ByControlPoint") == 0)
        layer.domain = BY_POINT;
    else if (strcmp(mapping, "ByPolygon") == 0)
        layer.domain = BY_FACE;
    else if (strcmp(mapping, "AllSame") == 0)
        layer.domain = BY_MESH;
    return layer;
}

/* NULL where the file has none, as for faces without UVs. */
static const double *layer_value(const Layer *layer, const size_t *places, size_t width)
{
    double index = (double)places[layer->domain];
    if (layer->indexed)
        index = is_index(index, layer->indices.count) ? layer->indices.values[(size_t)index] : -1;
    return is_index(index, layer->values.count / width)
               ? layer->values.values + (size_t)index * width
               : NULL;
}

static void read_attribute(Layer layer, int attribute, Arena *arena, Polygons *polygons)
{
    const size_t width = attribute_width(attribute);
    float *out = polygons->at_corners.values[attribute] =
        layer.values.count ? CLAIM(arena, float, polygons->corner_count *width) : NULL;
    for (size_t face = 0, corner = 0; out && face < polygons->face_count; face++) {
        for (size_t end = corner + polygons->sizes[face]; corner < end; corner++) {
            const size_t places[] = {corner, polygons->points[corner], face, 0};
            const double *value = layer_value(&layer, places, width);
            for (size_t c = 0; c < width; c++, out++) {
                *out = value && isfinite(value[c]) ? (float)value[c] : attribute == COLOR;
                *out = attribute == COLOR && c < 3 ? linear_from_srgb(*out) : *out;
            }
        }
    }
}

static bool read_attributes(const Record *geometry, Arena *arena, Polygons *polygons)
{
    const Record *normals = find_record(geometry, "LayerElementNormal");
    const Record *colors = find_record(geometry, "LayerElementColor");
    const char *indices = find_record(normals, "NormalIndex") ? "NormalIndex" : "NormalsIndex";
    read_attribute(open_layer(normals, "Normals", indices, arena), NORMAL, arena, polygons);
    read_attribute(open_layer(colors, "Colors", "ColorIndex", arena), COLOR, arena, polygons);
    int attribute = UV;
    FOR_EACH_RECORD (uvs, geometry, "LayerElementUV")
        if (attribute < ATTRIBUTE_COUNT)
            read_attribute(open_layer(uvs, "UV", "UVIndex", arena), attribute++, arena, polygons);
    return !failed();
}

static bool read_slots(const Record *geometry, Arena *arena, Polygons *polygons, const Mesh *mesh)
{
    const Layer layer =
        open_layer(find_record(geometry, "LayerElementMaterial"), "Materials", "", arena);
    polygons->slots = CLAIM(arena, uint32_t, polygons->face_count);
    for (size_t face = 0; polygons->slots && face < polygons->face_count; face++) {
        const double *slot = layer_value(&layer, (size_t[]){face, face, face, 0}, 1);
        polygons->slots[face] = slot && is_index(*slot, mesh->slot_count) ? (uint32_t)*slot : 0;
    }
    return !failed();
}

/* Keeps the slots that some face has, and gives them their materials. */
static void choose_materials(Fbx *fbx, const Object *geometry, const Link *first,
                             Polygons *polygons, Mesh *mesh, int *materials)
{
    uint32_t *places = ALLOCATE(&fbx->scratch, uint32_t, mesh->slot_count), kept = 0;
    for (size_t face = 0; face < polygons->face_count; face++)
        places[polygons->slots[face]] = 1;
    const Link *link = next_link(first, "Material", NULL);
    for (uint32_t slot = 0; slot < mesh->slot_count; slot++) {
        if (places[slot]) {
            materials[kept] = fbx_material(fbx, link ? link->object : NULL, geometry);
            places[slot] = kept++;
        }
        link = link ? next_link(link->next, "Material", NULL) : NULL;
    }
    for (size_t face = 0; face < polygons->face_count; face++)
        polygons->slots[face] = places[polygons->slots[face]];
    mesh->slot_count = kept;
}

static bool build_mesh(Fbx *fbx, const Object *model, const Object *geometry, Mesh *mesh)
{
    Arena arena = {.allowance = fbx->scratch.allowance};
    Polygons polygons;
    int *materials = ALLOCATE(&fbx->asset->arena, int, mesh->slot_count);
    bool ok = read_faces(geometry->record, &arena, &polygons) &&
              read_attributes(geometry->record, &arena, &polygons) &&
              read_slots(geometry->record, &arena, &polygons, mesh);
    if (ok)
        choose_materials(fbx, geometry, model->inputs, &polygons, mesh, materials);
    Points points = {polygons.point_count, NULL, &arena};
    ok = ok && mesh_from_polygons(fbx->asset, mesh, &polygons, &arena, &points.of_vertex) &&
         read_skin_weights(fbx, geometry, &points, mesh) &&
         read_blend_shapes(fbx, geometry, &points, mesh);
    mesh->materials = materials;
    arena_release(&arena);
    return ok;
}

/* Models with the same geometry and materials are instances of one mesh. */
static int find_or_build_mesh(Fbx *fbx, const Object *model, const Object *geometry)
{
    Asset *asset = fbx->asset;
    size_t count = 1;
    FOR_EACH_LINK (material, model->inputs, "Material", NULL)
        count++;
    const Object **key = ALLOCATE(&fbx->scratch, const Object *, count), **next = key;
    *next++ = geometry;
    FOR_EACH_LINK (material, model->inputs, "Material", NULL)
        *next++ = material->object;
    const size_t bytes = count * sizeof(Object *);
    const json_t *known = json_object_getn(fbx->meshes, (const char *)key, bytes);
    if (known)
        return (int)json_integer_value(known);
    json_object_setn_new_nocheck(fbx->meshes, (const char *)key, bytes,
                                 json_integer(asset->mesh_count));
    Mesh *mesh = &asset->meshes[asset->mesh_count++];
    *mesh = (Mesh){.name = asset->nodes[model->number].name,
                   .slot_count = count > 1 ? (uint32_t)count - 1 : 1};
    return build_mesh(fbx, model, geometry, mesh) ? (int)asset->mesh_count - 1 : NONE;
}

bool fbx_read_mesh(Fbx *fbx, Object *model, const Object *geometry)
{
    model->carrier = (int)fbx->asset->node_count;
    Node *carrier = fbx_add_carrier(fbx, model, geometric_placement(model));
    carrier->mesh = find_or_build_mesh(fbx, model, geometry);
    return carrier->mesh != NONE && read_skin_joints(fbx, geometry, carrier);
}
