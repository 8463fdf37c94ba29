/* Cameras and lights. */
#include "asset/pose.h"
#include "base/report.h"
#include "fbx/document.h"

static const float MILLIMETRES_AN_INCH = 25.4f;

static float half_tangent(const Object *camera, const char *name)
{
    return tanf(glm_rad(property_number(camera, name, 40)) / 2);
}

static float picture_aspect(const Object *camera, float film_aspect)
{
    enum { WINDOW, FIXED_RATIO, FIXED_RESOLUTION, FIXED_WIDTH, FIXED_HEIGHT, MODE_COUNT };
    const Object own = {.properties = camera->properties};
    const int mode = property_choice(camera, "AspectRatioMode", MODE_COUNT, WINDOW);
    if (mode == WINDOW && !find_property(&own, "AspectWidth") &&
        !find_property(&own, "AspectHeight"))
        return film_aspect; /* the default is no one's choice */
    const float width = property_number(camera, "AspectWidth", 0);
    const float height = property_number(camera, "AspectHeight", 0);
    const float aspects[] = {width / height, width, width / height, 1 / height, width};
    const float aspect = aspects[mode];
    return aspect > 0.1f && aspect < 10 ? aspect : film_aspect;
}

static Lens read_lens(const Fbx *fbx, const Object *camera, const char *name)
{
    enum { BOTH_ANGLES, HORIZONTAL_ANGLE, VERTICAL_ANGLE, FOCAL_LENGTH, APERTURE_COUNT };
    enum { FIT_NONE, FIT_VERTICAL, FIT_HORIZONTAL, FIT_FILL, FIT_OVERSCAN, FIT_COUNT };
    const float film_height = property_number(camera, "FilmHeight", 0.612f);
    const float film_aspect = property_number(camera, "FilmWidth", 0.816f) / film_height;
    const float half_heights[] = {
        half_tangent(camera, "FieldOfViewY"), half_tangent(camera, "FieldOfView") / film_aspect,
        half_tangent(camera, "FieldOfView"),
        film_height * MILLIMETRES_AN_INCH / 2 / property_number(camera, "FocalLength", 35)};
    Lens lens = {.name = name,
                 .orthographic = property_number(camera, "CameraProjectionType", 0) == 1,
                 .aspect = picture_aspect(camera, film_aspect),
                 .clip_start = property_number(camera, "NearPlane", 0),
                 .clip_end = property_number(camera, "FarPlane", INFINITY)};
    const float across = film_aspect / lens.aspect;
    const float fits[] = {1, 1, across, fminf(across, 1), fmaxf(across, 1)};
    lens.half_height =
        half_heights[property_choice(camera, "ApertureMode", APERTURE_COUNT, VERTICAL_ANGLE)] *
        fits[property_choice(camera, "GateFit", FIT_COUNT, FIT_NONE)];
    if (fbx->by_blender && lens.aspect < 1) /* it fits the longer side, whatever it writes */
        lens.half_height *= lens.aspect;
    if (lens.orthographic) {
        const float unit = fbx->by_blender ? (float)fbx->units_a_metre : 30;
        lens.half_height =
            property_number(camera, "OrthoZoom", 1) * unit / 2 / fmaxf(lens.aspect, 1);
    }
    /* Planes that the exporter left alone would cut most scenes. */
    const Object own = {.properties = camera->properties};
    if (!find_property(&own, "FarPlane") || !(lens.clip_end > lens.clip_start))
        lens.clip_end = INFINITY;
    if (!find_property(&own, "NearPlane") || lens.clip_start < 0)
        lens.clip_start = 0;
    if (property_number(camera, "FilmOffsetX", 0) != 0 ||
        property_number(camera, "FilmOffsetY", 0) != 0)
        warn("The film offset of the camera '%s' is ignored", name);
    return lens;
}

/* From the centre of their box, unless the lamp is in their midst. */
static float distance_to_meshes(const float *lamp, vec3 *box)
{
    vec3 centre;
    glm_vec3_center(box[0], box[1], centre);
    float distance = fmaxf(glm_vec3_distance((float *)lamp, centre), glm_aabb_radius(box) / 2);
    return glm_aabb_isvalid(box) && distance > 0 ? distance : 1;
}

/* An intensity of 100 shows white as white: for a lamp that fades, at a distance of one unit. */
static float strength_of(const Fbx *fbx, const Object *light, bool is_sun, float distance,
                         const char *name)
{
    const float level = property_number(light, "Intensity", 100) / 100;
    if (fbx->by_blender) /* its own strength, or watts */
        return is_sun ? level : level * (float)(fbx->units_a_metre * fbx->units_a_metre);
    const int decay = property_choice(light, "DecayType", 4, 0);
    if (is_sun)
        return GLM_PIf * level;
    if (decay != 2)
        warn("The lamp '%s' fades with the square of the distance, and matches the file at the "
             "model's centre",
             name);
    return 4 * GLM_PIf * GLM_PIf * level * powf(distance, (float)(2 - decay));
}

static void read_light(const Fbx *fbx, const Object *source, float distance, Item *light)
{
    enum { POINT, SUN, SPOT, AREA, VOLUME, TYPE_COUNT };
    static const char *const types[] = {"point", "sun", "spot", "area", "point"};
    const int type = property_choice(source, "LightType", TYPE_COUNT, POINT);
    vec3 color = {1, 1, 1};
    property_vector(source, "Color", color);
    item_set_text(light, "light.type", types[type]);
    item_set_color(light, "light.color", color);
    /* An area light sends four times as much straight ahead as a point of the same watts. */
    item_set_number(light, "light.strength",
                    strength_of(fbx, source, type == SUN, distance, light->name) /
                        (type == AREA && !fbx->by_blender ? 4 : 1));
    if (type != SPOT)
        return;
    const float inner = property_number(source, "InnerAngle", 0);
    const float outer = fmaxf(property_number(source, "OuterAngle", 45), inner);
    item_set_number(light, "light.spot_angle", outer);
    item_set_number(light, "light.spot_blend", outer > 0 ? 1 - inner / outer : 0);
}

static Node *add_turned_carrier(Fbx *fbx, const Object *model, vec3 axis)
{
    Placement placement = {.scale = {1, 1, 1}};
    glm_quatv(placement.rotation, -GLM_PI_2f, axis);
    Node *node = fbx_add_carrier(fbx, model, placement);
    const Object *target = input_to(model, "LookAtProperty", "Model");
    node->aim = target ? target->number : NONE;
    return node;
}

static void warn_if_animated(const Object *attribute, const char *name)
{
    FOR_EACH_LINK (curves, attribute->inputs, "AnimationCurveNode", NULL)
        FOR_EACH_LINK (curve, curves->object->inputs, "AnimationCurve", NULL) {
            Arena arena = {0};
            Numbers keys =
                record_numbers(find_record(curve->object->record, "KeyValueFloat"), &arena);
            for (size_t i = 1; i < keys.count; i++)
                if (keys.values[i] != keys.values[i - 1])
                    warn("The animation of the %s of '%s' is ignored", curves->property, name);
            arena_release(&arena);
        }
}

static void measure_meshes(const Asset *asset, const Pose *pose, vec3 *box)
{
    glm_aabb_invalidate(box);
    for (int i = 0; i < (int)asset->node_count; i++) {
        const Mesh *mesh =
            node_triangles(asset, &asset->nodes[i]) ? &asset->meshes[asset->nodes[i].mesh] : NULL;
        for (size_t v = 0; mesh && v < mesh->vertex_count; v += 1 + mesh->vertex_count / 256) {
            vec3 point;
            glm_mat4_mulv3(pose->world[i], mesh->vertices.values[POSITION] + 3 * v, 1, point);
            glm_vec3_minv(box[0], point, box[0]);
            glm_vec3_maxv(box[1], point, box[1]);
        }
    }
}

static void add_optics(Fbx *fbx, const Object *model, const Pose *pose, vec3 *box)
{
    Asset *asset = fbx->asset;
    const char *name = asset->nodes[model->number].name;
    const Object *camera = linked_object(model->inputs, "NodeAttribute", "Camera");
    const Object *light = linked_object(model->inputs, "NodeAttribute", "Light");
    /* MotionBuilder saves its viewports too. A camera looks along +X, and a light along -Y. */
    if (camera && strncmp(name, "Producer ", 9) != 0) {
        add_turned_carrier(fbx, model, GLM_YUP)->lens = (int)asset->lens_count;
        asset->lenses[asset->lens_count++] = read_lens(fbx, camera, name);
        warn_if_animated(camera, name);
    } else if (light && property_number(light, "CastLightOnObject", 1) != 0 &&
               property_number(light, "CastLight", 1) != 0) {
        add_turned_carrier(fbx, model, GLM_XUP)->light = (int)asset->light_count;
        Item *item = &asset->lights[asset->light_count++];
        item->name = name;
        read_light(fbx, light, distance_to_meshes(pose->world[model->number][3], box), item);
        warn_if_animated(light, name);
    }
}

bool fbx_read_optics(Fbx *fbx)
{
    Asset *asset = fbx->asset;
    size_t lenses = 0, lights = 0;
    FOR_EACH_OBJECT (model, fbx, "Model", NULL) {
        lenses += linked_object(model->inputs, "NodeAttribute", "Camera") != NULL;
        lights += linked_object(model->inputs, "NodeAttribute", "Light") != NULL;
    }
    if (!lenses && !lights)
        return true;
    asset->lenses = ALLOCATE(&asset->arena, Lens, lenses);
    asset->lights = CLAIM(&asset->arena, Item, lights);
    const Playback still = playback_of(NULL, 0);
    Pose pose = {0};
    if (asset->lights && asset_order_nodes(asset) && pose_init(&pose, asset, &still)) {
        vec3 box[2];
        pose_evaluate(&pose, asset, &still, 0);
        measure_meshes(asset, &pose, box);
        FOR_EACH_OBJECT (model, fbx, "Model", NULL)
            add_optics(fbx, model, &pose, box);
    }
    arena_release(&pose.arena);
    return !failed();
}
