#include "fbx/deformers.h"

#include "base/report.h"

enum { MAX_INFLUENCES = 16 };

typedef struct Influences {
    uint32_t count, joints[MAX_INFLUENCES];
    float weights[MAX_INFLUENCES];
} Influences;

static Numbers numbers_of(const Object *object, const char *name, Arena *arena)
{
    return record_numbers(find_record(object->record, name), arena);
}

/* The first, from `link` on, to a cluster that has a bone. */
static const Link *next_cluster(const Link *link)
{
    FOR_EACH_LINK (cluster, link, "Deformer", "Cluster")
        if (linked_object(cluster->object->inputs, "Model", NULL))
            return cluster;
    return NULL;
}

static void add_influence(Influences *point, uint32_t joint, float weight)
{
    uint32_t place = point->count;
    if (place == MAX_INFLUENCES) {
        warn("Joints past the strongest %d on a vertex are ignored", MAX_INFLUENCES);
        place = 0;
        for (uint32_t i = 1; i < MAX_INFLUENCES; i++)
            place = point->weights[i] < point->weights[place] ? i : place;
        if (point->weights[place] > weight)
            return;
    } else {
        point->count++;
    }
    point->joints[place] = joint;
    point->weights[place] = weight;
}

static bool read_dual_shares(Fbx *fbx, const Object *skin, const Points *points, Mesh *mesh)
{
    const char *type = record_text(find_record(skin->record, "SkinningType"), 0);
    bool all = strcmp(type, "DualQuaternion") == 0;
    if (!all && strcmp(type, "Blend") != 0)
        return true;
    Numbers indices = numbers_of(skin, "Indexes", points->scratch);
    Numbers weights = numbers_of(skin, "BlendWeights", points->scratch);
    float *shares = CLAIM(points->scratch, float, points->count);
    mesh->dual_shares = CLAIM(&fbx->asset->arena, float, mesh->vertex_count);
    if (failed())
        return false;
    for (size_t i = 0; i < indices.count && i < weights.count; i++)
        if (is_index(indices.values[i], points->count))
            shares[(size_t)indices.values[i]] = glm_clamp_zo((float)weights.values[i]);
    for (size_t v = 0; v < mesh->vertex_count; v++)
        mesh->dual_shares[v] = all ? 1 : shares[points->of_vertex[v]];
    return true;
}

static uint32_t gather_influences(const Object *skin, const Points *points, Influences *influences)
{
    uint32_t joint = 0, most = 0;
    for (const Link *link = next_cluster(skin->inputs); link; link = next_cluster(link->next)) {
        Numbers indices = numbers_of(link->object, "Indexes", points->scratch);
        Numbers weights = numbers_of(link->object, "Weights", points->scratch);
        for (size_t i = 0; i < indices.count && i < weights.count; i++) {
            if (!is_index(indices.values[i], points->count) || !(weights.values[i] > 0))
                continue;
            Influences *point = &influences[(size_t)indices.values[i]];
            add_influence(point, joint, (float)weights.values[i]);
            most = point->count > most ? point->count : most;
        }
        joint++;
    }
    return most;
}

bool read_skin_weights(Fbx *fbx, const Object *geometry, const Points *points, Mesh *mesh)
{
    const Link *skin = next_link(geometry->inputs, "Deformer", "Skin");
    if (!skin)
        return true;
    if (next_link(skin->next, "Deformer", "Skin"))
        warn("Only the first skin of '%s' is used", mesh->name);
    Influences *influences = CLAIM(points->scratch, Influences, points->count);
    const size_t width = mesh->influences =
        influences ? gather_influences(skin->object, points, influences) : 0;
    mesh->joints = CLAIM(&fbx->asset->arena, uint32_t, mesh->vertex_count * width);
    mesh->joint_weights = CLAIM(&fbx->asset->arena, float, mesh->vertex_count *width);
    if (!influences || failed())
        return false;
    for (size_t v = 0; v < mesh->vertex_count; v++) {
        const Influences *point = &influences[points->of_vertex[v]];
        memcpy(mesh->joints + v * width, point->joints, width * sizeof(uint32_t));
        memcpy(mesh->joint_weights + v * width, point->weights, width * sizeof(float));
    }
    return read_dual_shares(fbx, skin->object, points, mesh);
}

bool read_skin_joints(Fbx *fbx, const Object *geometry, Node *carrier)
{
    Asset *asset = fbx->asset;
    if (!asset->meshes[carrier->mesh].influences)
        return true;
    const Link *first = next_cluster(linked_object(geometry->inputs, "Deformer", "Skin")->inputs);
    size_t count = 0;
    for (const Link *link = first; link; link = next_cluster(link->next))
        count++;
    carrier->skin = (int)asset->skin_count++;
    Skin *skin = &asset->skins[carrier->skin];
    skin->joints = CLAIM(&asset->arena, int, count);
    skin->inverse_binds = CLAIM(&asset->arena, mat4, count);
    for (const Link *link = first; link && !failed(); link = next_cluster(link->next)) {
        /* In the file, unlike in Autodesk's library, this leads from the mesh to the bone. */
        Numbers numbers = numbers_of(link->object, "Transform", &fbx->scratch);
        mat4 to_bone = GLM_MAT4_IDENTITY_INIT;
        for (size_t i = 0; i < 16 && numbers.count >= 16; i++)
            to_bone[i / 4][i % 4] = (float)numbers.values[i];
        glm_mat4_mul(to_bone, carrier->matrix, skin->inverse_binds[skin->joint_count]);
        skin->joints[skin->joint_count++] =
            linked_object(link->object->inputs, "Model", NULL)->number;
    }
    return !failed();
}

static Slider read_slider(Fbx *fbx, const Object *channel)
{
    double percent = record_number(find_record(channel->record, "DeformPercent"), 0, 0);
    const Object own = {.properties = channel->properties};
    Slider slider = {channel, .percent = property_number(&own, "DeformPercent", (float)percent)};
    FOR_EACH_LINK (shape, channel->inputs, "Geometry", "Shape")
        slider.shape_count++;
    slider.stops = ALLOCATE(&fbx->asset->arena, float, slider.shape_count);
    /* Blender keeps a weight for each vertex there. */
    Numbers stops =
        fbx->by_blender ? (Numbers){0} : numbers_of(channel, "FullWeights", &fbx->scratch);
    for (uint32_t i = 0; i < slider.shape_count; i++)
        slider.stops[i] = stops.count == slider.shape_count
                              ? (float)stops.values[i]
                              : 100 * (float)(i + 1) / (float)slider.shape_count;
    return slider;
}

Slider *sliders_of(Fbx *fbx, const Object *geometry, uint32_t *count)
{
    size_t most = 0;
    FOR_EACH_LINK (deformer, geometry->inputs, "Deformer", "BlendShape")
        FOR_EACH_LINK (channel, deformer->object->inputs, "Deformer", "BlendShapeChannel")
            most++;
    Slider *sliders = CLAIM(&fbx->asset->arena, Slider, most);
    *count = 0;
    FOR_EACH_LINK (deformer, sliders ? geometry->inputs : NULL, "Deformer", "BlendShape")
        FOR_EACH_LINK (channel, deformer->object->inputs, "Deformer", "BlendShapeChannel")
            sliders[(*count)++] = read_slider(fbx, channel->object);
    return sliders;
}

/* Blends the two stops nearest the value on its side of zero, where the base shape is. */
void slider_weights(const Slider *slider, float percent, float *weights)
{
    enum { BASE = -1, UNSET = -2 };
    int below = UNSET, above = UNSET;
    float low = -INFINITY, high = INFINITY;
    memset(weights, 0, slider->shape_count * sizeof *weights);
    float least = 0, most = 0;
    for (uint32_t i = 0; i < slider->shape_count; i++) {
        least = fminf(least, slider->stops[i]);
        most = fmaxf(most, slider->stops[i]);
    }
    /* Past either end, the last two stops are extended. */
    const float within = fminf(fmaxf(percent, least), nextafterf(most, -INFINITY));
    for (int i = BASE; i < (int)slider->shape_count; i++) {
        const float stop = i == BASE ? 0 : slider->stops[i];
        if (stop <= within && stop > low) {
            low = stop;
            below = i;
        } else if (stop > within && stop < high) {
            high = stop;
            above = i;
        }
    }
    if (below == UNSET || above == UNSET)
        return;
    const float share = (percent - low) / (high - low);
    if (below != BASE)
        weights[below] = 1 - share;
    if (above != BASE)
        weights[above] = share;
}

static bool read_differences(Fbx *fbx, const Object *shape, const char *name, const Points *points,
                             const Mesh *mesh, float **differences)
{
    Arena arena = {.allowance = points->scratch->allowance};
    Numbers indices = numbers_of(shape, "Indexes", &arena),
            values = numbers_of(shape, name, &arena);
    const double **at_point = CLAIM(&arena, const double *, points->count);
    bool any = false;
    for (size_t i = 0; at_point && i < indices.count && i < values.count / 3; i++) {
        const double *value = values.values + 3 * i;
        if (is_index(indices.values[i], points->count) && (value[0] || value[1] || value[2])) {
            at_point[(size_t)indices.values[i]] = value;
            any = true;
        }
    }
    *differences = any ? CLAIM(&fbx->asset->arena, float, 3 * (size_t)mesh->vertex_count) : NULL;
    for (size_t v = 0; *differences && v < mesh->vertex_count; v++)
        for (size_t c = 0; c < 3 && at_point[points->of_vertex[v]]; c++)
            (*differences)[3 * v + c] = (float)at_point[points->of_vertex[v]][c];
    arena_release(&arena);
    return !failed();
}

bool read_blend_shapes(Fbx *fbx, const Object *geometry, const Points *points, Mesh *mesh)
{
    uint32_t count;
    const Slider *sliders = sliders_of(fbx, geometry, &count);
    size_t targets = 0;
    for (uint32_t i = 0; i < count; i++)
        targets += sliders[i].shape_count;
    mesh->targets = CLAIM(&fbx->asset->arena, Vertices, targets);
    mesh->weights = CLAIM(&fbx->asset->arena, float, targets);
    for (uint32_t i = 0; i < count && !failed(); i++) {
        slider_weights(&sliders[i], sliders[i].percent, mesh->weights + mesh->target_count);
        FOR_EACH_LINK (shape, sliders[i].channel->inputs, "Geometry", "Shape") {
            float **values = mesh->targets[mesh->target_count++].values;
            if (!read_differences(fbx, shape->object, "Vertices", points, mesh,
                                  &values[POSITION]) ||
                !read_differences(fbx, shape->object, "Normals", points, mesh, &values[NORMAL]))
                return false;
        }
    }
    return !failed();
}
