#include "core/scene/mesh.h"

void mesh_free(const Memory *memory, Mesh *mesh)
{
    memory_free(memory, mesh->points.values);
    memory_free(memory, mesh->points.indices);
    memory_free(memory, mesh->corners);
    memory_free(memory, mesh->slots);
    memory_free(memory, mesh->marked_edges);
    for (int i = 0; i < ATTRIBUTE_COUNT; i++)
        memory_free(memory, mesh->attributes[i].values);
    named_attributes_free(memory, &mesh->named);
    *mesh = (Mesh){0};
}

static uint32_t largest(const uint32_t *values, size_t count)
{
    uint32_t most = 0;
    for (size_t i = 0; i < count; i++)
        most = values[i] > most ? values[i] : most;
    return most;
}

static InkStatus check_limit(uint32_t count, uint32_t limit, const char *what, InkError *error)
{
    if (count > limit)
        return FAIL(error, INK_ERROR_LIMIT, "A mesh with %u %s is past the limit of %u.", count,
                    what, limit);
    return INK_OK;
}

static InkStatus check_indices(const uint32_t *indices, size_t count, uint32_t limit,
                               const char *what, InkError *error)
{
    const uint32_t most = largest(indices, count);
    if (count && most >= limit)
        return FAIL(error, INK_ERROR_ARGUMENT, "A triangle uses %s %u, but there are only %u.",
                    what, most, limit);
    return INK_OK;
}

/* Returns the index array, for the caller to fill, or NULL. */
static uint32_t *allocate_geometry(const Memory *memory, Mesh *mesh)
{
    const size_t numbers = (size_t)mesh->vertex_count * mesh->points.components;
    const size_t corners = (size_t)mesh->primitive_count * 3;
    float *points = memory_alloc(memory, numbers + BVH_PADDING, sizeof *points);
    uint32_t *indices = memory_alloc(memory, corners + BVH_PADDING, sizeof *indices);
    mesh->points.values = points;
    mesh->points.indices = indices;
    if (!points || !indices)
        return NULL;
    memset(points + numbers, 0, BVH_PADDING * sizeof *points);
    memset(indices + corners, 0, BVH_PADDING * sizeof *indices);
    return indices;
}

/* Finds the bounds, and turns bad vertices into NaN, which makes Embree skip their primitives. */
static void measure(Mesh *mesh)
{
    const size_t components = (size_t)mesh->points.components;
    Box box = {glms_vec3_broadcast(FARTHEST), glms_vec3_broadcast(-FARTHEST)};
    bool any_bad = false;
    for (size_t i = 0; i < mesh->vertex_count; i++) {
        float *point = mesh->points.values + i * components;
        const float radius = mesh->curves ? point[3] : 0;
        if (!all_within(point, components, FARTHEST) || radius < 0) {
            point[0] = point[1] = point[2] = NAN;
            any_bad = true;
            continue;
        }
        for (int k = 0; k < 3; k++) {
            box.low.raw[k] = glm_min(box.low.raw[k], point[k] - radius);
            box.high.raw[k] = glm_max(box.high.raw[k], point[k] + radius);
        }
    }
    mesh->bounds = box.low.x <= box.high.x ? box : (Box){0};
    for (size_t i = 0; any_bad && i < mesh->primitive_count; i++)
        mesh->skipped +=
            isnan(*attribute_at(&mesh->points, 3 * i) + *attribute_at(&mesh->points, 3 * i + 1) +
                  *attribute_at(&mesh->points, 3 * i + 2)) != 0;
}

static InkStatus replace(const Memory *memory, Mesh *mesh, Mesh *made, bool complete,
                         InkError *error)
{
    if (!complete) {
        mesh_free(memory, made);
        return FAIL_MEMORY(error);
    }
    measure(made);
    made->shape_revision = made->revision = mesh->revision + 1;
    mesh_free(memory, mesh);
    *mesh = *made;
    return INK_OK;
}

InkStatus mesh_set_triangles(const Memory *memory, Mesh *mesh, const InkMeshDesc *desc,
                             InkError *error)
{
    TRY(check_limit(desc->triangle_count, INK_MAX_TRIANGLES, "triangles", error));
    TRY(check_limit(desc->vertex_count, INK_MAX_VERTICES, "vertices", error));
    TRY(check_limit(desc->corner_count, INK_MAX_VERTICES, "corners", error));
    const size_t count = desc->triangle_count;
    if ((desc->vertex_count && !desc->positions) || (count && !desc->triangles))
        return FAIL(error, INK_ERROR_ARGUMENT, "The mesh's positions or triangles are null.");
    TRY(check_indices(desc->triangles, 3 * count, desc->vertex_count, "vertex", error));
    if (desc->corners)
        TRY(check_indices(desc->corners, 3 * count, desc->corner_count, "corner", error));
    const uint32_t last_slot = desc->slots ? largest(desc->slots, count) : 0;
    if (last_slot >= INK_MAX_SLOTS)
        return FAIL(error, INK_ERROR_LIMIT, "Material slot %u is past the limit of %d.", last_slot,
                    INK_MAX_SLOTS - 1);

    Mesh made = {.vertex_count = desc->vertex_count,
                 .primitive_count = desc->triangle_count,
                 .corner_count = desc->corners ? desc->corner_count : 3 * desc->triangle_count,
                 .slot_count = last_slot + 1,
                 .points.components = 3};
    uint32_t *indices = allocate_geometry(memory, &made);
    if (indices && made.vertex_count)
        memcpy(made.points.values, desc->positions, sizeof(float) * 3 * made.vertex_count);
    if (indices && count)
        memcpy(indices, desc->triangles, sizeof *indices * 3 * count);
    if (desc->corners)
        made.corners = memory_copy(memory, desc->corners, 3 * count, sizeof *made.corners);
    if (last_slot)
        made.slots = memory_copy(memory, desc->slots, count, sizeof *made.slots);
    if (desc->marked_edges)
        made.marked_edges = memory_copy(memory, desc->marked_edges, count, 1);
    const bool complete = indices && (made.corners || !desc->corners) &&
                          (made.slots || !last_slot) && (made.marked_edges || !desc->marked_edges);
    return replace(memory, mesh, &made, complete, error);
}

InkStatus mesh_set_curves(const Memory *memory, Mesh *mesh, const InkCurvesDesc *desc,
                          InkError *error)
{
    TRY(check_limit(desc->point_count, INK_MAX_TRIANGLES, "curve points", error));
    TRY(check_limit(desc->curve_count, INK_MAX_TRIANGLES, "curves", error));
    if (desc->slot >= INK_MAX_SLOTS)
        return FAIL(error, INK_ERROR_LIMIT, "Material slot %u is past the limit of %d.", desc->slot,
                    INK_MAX_SLOTS - 1);
    if ((desc->point_count && (!desc->positions || !desc->radii)) ||
        (desc->curve_count && !desc->offsets))
        return FAIL(error, INK_ERROR_ARGUMENT, "The curves' positions, radii or offsets are null.");
    Mesh made = {.curves = true,
                 .vertex_count = desc->point_count,
                 .slot_count = desc->slot + 1,
                 .only_slot = desc->slot,
                 .points.components = 4};
    for (uint32_t i = 0; i < desc->curve_count; i++) {
        const uint32_t first = desc->offsets[i], end = desc->offsets[i + 1];
        if (end < first || end > desc->point_count)
            return FAIL(error, INK_ERROR_ARGUMENT, "Curve %u runs from point %u to %u of %u.", i,
                        first, end, desc->point_count);
        made.primitive_count += end > first ? end - first - 1 : 0;
    }
    uint32_t *indices = allocate_geometry(memory, &made);
    for (size_t i = 0; indices && i < desc->point_count; i++) {
        memcpy(made.points.values + 4 * i, desc->positions + 3 * i, 3 * sizeof(float));
        made.points.values[4 * i + 3] = desc->radii[i];
    }
    for (size_t i = 0, corner = 0; indices && i < desc->curve_count; i++)
        for (uint32_t point = desc->offsets[i]; point + 1 < desc->offsets[i + 1]; point++) {
            indices[corner++] = point;
            indices[corner++] = point + 1;
            indices[corner++] = point + 1;
        }
    return replace(memory, mesh, &made, indices, error);
}

InkStatus mesh_set_spheres(const Memory *memory, Mesh *mesh, const float *positions,
                           const float *radii, uint32_t count, InkError *error)
{
    TRY(check_limit(count, INK_MAX_TRIANGLES, "spheres", error));
    if (count && (!positions || !radii))
        return FAIL(error, INK_ERROR_ARGUMENT, "The spheres' positions or radii are null.");
    Mesh made = {.curves = true,
                 .spheres = true,
                 .vertex_count = count,
                 .primitive_count = count,
                 .slot_count = 1,
                 .points.components = 4};
    uint32_t *indices = allocate_geometry(memory, &made);
    for (size_t i = 0; indices && i < count; i++) {
        memcpy(made.points.values + 4 * i, positions + 3 * i, 3 * sizeof(float));
        made.points.values[4 * i + 3] = radii[i];
        indices[3 * i] = indices[3 * i + 1] = indices[3 * i + 2] = (uint32_t)i;
    }
    return replace(memory, mesh, &made, indices, error);
}

InkStatus mesh_set_attribute(const Memory *memory, Mesh *mesh, const AttributeSource *source,
                             size_t *repaired, InkError *error)
{
    static const int widths[ATTRIBUTE_UV] = {3, 4, 4, 1, 3};
    const uint32_t uv_set = source->attribute - INK_ATTRIBUTE_UV;
    const bool is_uv = uv_set < INK_MAX_UV_SETS;
    if (!is_uv && source->attribute >= ATTRIBUTE_UV)
        return FAIL(error, INK_ERROR_ARGUMENT, "There is no attribute %u.", source->attribute);
    const size_t components = source->name ? source->components
                              : is_uv      ? 2
                                           : (size_t)widths[source->attribute];
    if (components < 1 || components > 4)
        return FAIL(error, INK_ERROR_ARGUMENT, "An attribute has 1 to 4 components, not %zu.",
                    components);
    const bool per_vertex = source->domain == INK_PER_VERTEX;
    if (!per_vertex && (source->domain != INK_PER_CORNER || mesh->curves))
        return FAIL(error, INK_ERROR_ARGUMENT, "This mesh has no domain %d.", source->domain);
    const uint32_t count = per_vertex ? mesh->vertex_count : mesh->corner_count;
    if (source->count != count)
        return FAIL(error, INK_ERROR_ARGUMENT, "An attribute has %u values for %u %s.",
                    source->count, count, per_vertex ? "vertices" : "corners");
    const size_t packed = components * sizeof(float);
    if ((count && !source->values) || (source->stride && source->stride < packed))
        return FAIL(error, INK_ERROR_ARGUMENT, "An attribute is null, or its stride too short.");

    const bool strided = source->stride > packed;
    float *values = strided ? memory_alloc(memory, count, packed)
                            : memory_copy(memory, source->values, count, packed);
    if (!values)
        return FAIL_MEMORY(error);
    for (size_t i = 0; strided && i < count; i++)
        memcpy(values + i * components, (const char *)source->values + i * source->stride, packed);
    *repaired = 0;
    for (size_t i = 0; i < count * components; i++)
        if (!(fabsf(values[i]) <= 1e12f)) {
            values[i] = 0;
            ++*repaired;
        }
    const Attribute made = {values, per_vertex ? mesh->points.indices : mesh->corners,
                            (int)components};
    if (source->name)
        return named_attributes_put(memory, &mesh->named,
                                    (NamedAttribute){hash_text(source->name), count, made}, error);
    Attribute *attribute = &mesh->attributes[is_uv ? ATTRIBUTE_UV + uv_set : source->attribute];
    memory_free(memory, attribute->values);
    *attribute = made;
    mesh->revision++;
    return INK_OK;
}
