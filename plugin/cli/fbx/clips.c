/* Takes. Their curves are kept as they are, and turned into placements for each frame. */
#include "fbx/curves.h"
#include "fbx/deformers.h"
#include "fbx/transform.h"

typedef enum Driven { MOVE, TURN, STRETCH, SHOW, SLIDE, DRIVEN_COUNT } Driven;
static const char *const driven_names[] = {"Lcl Translation", "Lcl Rotation", "Lcl Scaling",
                                           "Visibility", "DeformPercent"};

/* What one layer of a take does to one property. */
typedef struct Drive {
    const Curve *curves[3], *weight_curve;
    vec3 still;   /* where there is no curve; NAN: the value below */
    float weight; /* in percent */
    bool adds, composes;
    const double *start; /* of the take */
    struct Drive *above;
} Drive;

/* The lowest layer of each property of one object. */
typedef struct Drives {
    Drive *of[DRIVEN_COUNT];
} Drives;

typedef struct Motion {
    Transform rest;
    Drives drives;
} Motion;

typedef struct Morph {
    const Slider *sliders;
    uint32_t count;
    const Drive **drives; /* of each slider */
} Morph;

typedef struct Take {
    Drives *drives; /* of each object */
    double first_key, last_key;
    double *start;
    bool repeats;
} Take;

static float drive_weight(const Drive *drive, double seconds)
{
    return (drive->weight_curve ? curve_value(drive->weight_curve, seconds) : drive->weight) / 100;
}

static void compose_turn(const float *angles, int order, float weight, versor layered)
{
    versor whole, part, below;
    rotation_from_degrees(angles, order, whole);
    if (whole[3] < 0)
        glm_vec4_negate(whole);
    glm_quat_slerp(GLM_QUAT_IDENTITY, whole, weight, part);
    glm_quat_copy(layered, below);
    glm_quat_mul(below, part, layered);
}

/* `turned` is NULL unless the value is a rotation. */
static void apply_drives(const Drive *drive, double seconds, float *value, const Transform *turned,
                         versor layered)
{
    for (; drive; drive = drive->above) {
        const double time = seconds + *drive->start;
        const float weight = drive_weight(drive, time);
        vec3 own;
        for (int i = 0; i < 3; i++) {
            own[i] = drive->curves[i] ? curve_value(drive->curves[i], time) : drive->still[i];
            if (isnan(own[i]))
                own[i] = drive->adds ? drive->composes && !turned : value[i];
        }
        if (turned && !drive->adds)
            glm_quat_slerp(layered, GLM_QUAT_IDENTITY, weight, layered);
        if (turned && drive->adds && drive->composes) {
            compose_turn(own, turned->order, weight, layered);
            continue;
        }
        for (int i = 0; i < 3; i++) {
            if (!drive->adds)
                value[i] = weight == 1 ? own[i] : glm_lerp(value[i], own[i], weight);
            else if (drive->composes)
                value[i] *= copysignf(powf(fabsf(own[i]), weight), own[i]);
            else
                value[i] += weight * own[i];
        }
    }
}

static void sample_placement(const void *source, double seconds, void *out)
{
    const Motion *motion = source;
    Transform transform = motion->rest;
    versor layered = GLM_QUAT_IDENTITY_INIT;
    apply_drives(motion->drives.of[MOVE], seconds, transform.translation, NULL, NULL);
    apply_drives(motion->drives.of[TURN], seconds, transform.angles, &transform, layered);
    apply_drives(motion->drives.of[STRETCH], seconds, transform.scale, NULL, NULL);
    *(Placement *)out = transform_placement(transform, layered);
}

static void sample_visibility(const void *source, double seconds, void *out)
{
    vec3 value = {1};
    apply_drives(source, seconds, value, NULL, NULL);
    *(float *)out = value[0] > 0;
}

static void sample_weights(const void *source, double seconds, void *out)
{
    const Morph *morph = source;
    float *weights = out;
    for (uint32_t i = 0; i < morph->count; weights += morph->sliders[i++].shape_count) {
        vec3 percent = {morph->sliders[i].percent};
        apply_drives(morph->drives[i], seconds, percent, NULL, NULL);
        slider_weights(&morph->sliders[i], percent[0], weights);
    }
}

static void read_curves(Fbx *fbx, const Object *curves, Driven driven, Take *take, Drive *drive)
{
    static const char *const axes[] = {"d|X", "d|Y", "d|Z"};
    for (int i = 0; i < 3; i++) {
        const char *name =
            driven < SHOW ? axes[i] : arena_print(&fbx->scratch, "d|%s", driven_names[driven]);
        const Object *source = driven < SHOW
                                   ? input_to(curves, name, "AnimationCurve")
                                   : linked_object(curves->inputs, "AnimationCurve", NULL);
        drive->still[i] = property_number(curves, name, NAN);
        const Curve *curve = drive->curves[i] =
            source && (driven < SHOW || i == 0) ? read_curve(fbx, source) : NULL;
        if (!curve)
            continue;
        take->first_key = fmin(take->first_key, curve->first);
        take->last_key = fmax(take->last_key, curve->last);
        take->repeats |= curve->after && curve->after != 'C';
    }
}

static void read_layer(Fbx *fbx, const Object *layer, bool is_base, Take *take)
{
    const Object *weights = input_to(layer, "Weight", "AnimationCurveNode");
    const Object *weight = weights ? linked_object(weights->inputs, "AnimationCurve", NULL) : NULL;
    const Drive common = {.weight_curve = weight && !is_base ? read_curve(fbx, weight) : NULL,
                          .weight = is_base ? 100 : property_number(layer, "Weight", 100),
                          .adds = !is_base && property_number(layer, "BlendMode", 0) == 0,
                          .start = take->start};
    const bool composes[DRIVEN_COUNT] = {
        [TURN] = property_number(layer, "RotationAccumulationMode", 0) == 0,
        [STRETCH] = property_number(layer, "ScaleAccumulationMode", 0) == 0};
    FOR_EACH_LINK (curves, layer->inputs, "AnimationCurveNode", NULL) {
        for (const Link *target = curves->object->outputs; target; target = target->next) {
            Driven driven = 0;
            while (driven < DRIVEN_COUNT && strcmp(target->property, driven_names[driven]) != 0)
                driven++;
            if (driven == DRIVEN_COUNT)
                continue;
            Drive **top = &take->drives[target->object - fbx->objects].of[driven];
            while (*top)
                top = &(*top)->above;
            *top = CLAIM(&fbx->asset->arena, Drive, 1);
            if (!*top)
                return;
            **top = common;
            (*top)->composes = composes[driven];
            read_curves(fbx, curves->object, driven, take, *top);
        }
    }
}

static const Morph *morph_of(Fbx *fbx, const Object *model, const Take *take)
{
    Morph morph = {0};
    morph.sliders = sliders_of(fbx, linked_object(model->inputs, "Geometry", "Mesh"), &morph.count);
    morph.drives = ALLOCATE(&fbx->asset->arena, const Drive *, morph.count);
    bool any = false;
    for (uint32_t i = 0; i < morph.count; i++) {
        morph.drives[i] = take->drives[morph.sliders[i].channel - fbx->objects].of[SLIDE];
        any |= morph.drives[i] != NULL;
    }
    return any ? memcpy(ALLOCATE(&fbx->asset->arena, Morph, 1), &morph, sizeof morph) : NULL;
}

static void add_tracks(Fbx *fbx, const Object *model, const Take *take, Clip *clip)
{
    Asset *asset = fbx->asset;
    const Drives *drives = &take->drives[model - fbx->objects];
    if (drives->of[MOVE] || drives->of[TURN] || drives->of[STRETCH]) {
        Motion *motion = ALLOCATE(&asset->arena, Motion, 1);
        *motion = (Motion){transform_of(model), *drives};
        clip->tracks[clip->track_count++] =
            (Track){model->number, PLACEMENT, .sample = sample_placement, .source = motion};
    }
    if (drives->of[SHOW] && model->animates_visibility)
        clip->tracks[clip->track_count++] = (Track){
            model->number, VISIBILITY, .sample = sample_visibility, .source = drives->of[SHOW]};
    const bool morphs =
        model->carrier != NONE && asset->meshes[asset->nodes[model->carrier].mesh].target_count;
    const Morph *morph = morphs ? morph_of(fbx, model, take) : NULL;
    if (morph)
        clip->tracks[clip->track_count++] =
            (Track){model->carrier, WEIGHTS, .sample = sample_weights, .source = morph};
}

/* A clip starts where its take does, and ends at its last key. A take without keys is no clip. */
static void read_take(Fbx *fbx, const Object *stack, Take *take)
{
    Asset *asset = fbx->asset;
    bool is_base = true;
    FOR_EACH_LINK (layer, stack->inputs, "AnimationLayer", NULL) {
        if (property_number(layer->object, "Mute", 0) == 0)
            read_layer(fbx, layer->object, is_base, take);
        is_base = false;
    }
    if (take->first_key > take->last_key)
        return;
    double start = record_number(find_property(stack, "LocalStart"), FIRST_PROPERTY_VALUE, 0) /
                   fbx->ticks_a_second;
    double stop = record_number(find_property(stack, "LocalStop"), FIRST_PROPERTY_VALUE, 0) /
                  fbx->ticks_a_second;
    if (stop <= start) {
        start = take->first_key;
        stop = take->last_key;
    }
    *take->start = start;
    Clip *clip = &asset->clips[asset->clip_count++];
    clip->name = stack->name;
    clip->duration = (float)fmax((take->repeats ? stop : fmin(stop, take->last_key)) - start, 0);
    clip->tracks = CLAIM(&asset->arena, Track, 2 * (size_t)asset->node_count);
    FOR_EACH_OBJECT (model, fbx, "Model", NULL)
        if (clip->tracks)
            add_tracks(fbx, model, take, clip);
}

bool fbx_read_clips(Fbx *fbx)
{
    size_t count = 0;
    FOR_EACH_OBJECT (stack, fbx, "AnimationStack", NULL)
        count++;
    fbx->asset->clips = ALLOCATE(&fbx->asset->arena, Clip, count);
    FOR_EACH_OBJECT (stack, fbx, "AnimationStack", NULL) {
        Arena arena = {0};
        Take take = {ALLOCATE(&arena, Drives, fbx->object_count), INFINITY, -INFINITY,
                     ALLOCATE(&fbx->asset->arena, double, 1)};
        read_take(fbx, stack, &take);
        arena_release(&arena);
        if (failed())
            return fail_within("in the take '%s'", stack->name);
    }
    return true;
}
