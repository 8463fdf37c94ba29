#include "builder/view.h"

#include "builder/reach.h"

#include <string.h>

/* The share of the frame's shorter side that stays clear at each edge, for lines and for air. */
static const double MARGIN = 0.05;

enum { RIGHT, UP, BACK };

/* A camera's axes and position, in doubles for assets far from the origin. */
typedef struct Frame {
    double axes[3][3], eye[3];
} Frame;

static double radians(double degrees)
{
    return degrees * GLM_PI / 180;
}

static void set_window(InkCamera *camera, double half_height, double aspect)
{
    camera->top = (float)half_height;
    camera->right = (float)(half_height * aspect);
    camera->bottom = -camera->top;
    camera->left = -camera->right;
}

static bool use_lens(View *view, const Node *node, const Lens *lens, double zoom, double aspect)
{
    if (!(lens->half_height > 0) || lens->clip_start < 0 || !(lens->clip_end > lens->clip_start))
        return fail("The camera '%s' has an impossible field of view or clipping range; frame the "
                    "model with '--camera auto'",
                    node->name);
    view->camera.projection = lens->orthographic ? INK_ORTHOGRAPHIC : INK_PERSPECTIVE;
    view->camera.clip_start = lens->clip_start;
    view->camera.clip_end = lens->clip_end;
    set_window(&view->camera, lens->half_height / zoom, aspect);
    return true;
}

/* The front is +Z when Y is up, as in glTF, and -Y when Z is up, as in Blender. */
static void aim(Frame *frame, double azimuth, double elevation, bool z_up)
{
    double sa = sin(azimuth), ca = cos(azimuth), se = sin(elevation), ce = cos(elevation);
    const double y_up[3][3] = {{ca, 0, -sa}, {-se * sa, ce, -se * ca}, {ce * sa, se, ce * ca}};
    for (int i = 0; i < 3; i++) {
        frame->axes[i][0] = y_up[i][0];
        frame->axes[i][1] = z_up ? -y_up[i][2] : y_up[i][1];
        frame->axes[i][2] = z_up ? y_up[i][1] : y_up[i][2];
    }
}

static void move_along(Frame *frame, int axis, double distance)
{
    for (int i = 0; i < 3; i++)
        frame->eye[i] += distance * frame->axes[axis][i];
}

static bool find_bounds(const Asset *asset, const Playback *playback, double *centre, double *size)
{
    Reach reach = AXIS_REACH;
    if (!measure_reach(asset, playback, &reach))
        return false;
    *size = 0;
    for (int i = 0; i < 3; i++) {
        double high = reach.furthest[2 * i], low = -reach.furthest[2 * i + 1];
        centre[i] = high >= low ? (high + low) / 2 : 0;
        *size = hypot(*size, fmax(high - low, 0));
    }
    if (*size == 0)
        *size = 1;
    return true;
}

/* Lays each side of the view against the asset: the eye stands where opposite sides meet. */
static bool fit(Frame *frame, InkCamera *camera, const ViewRequest *request, const Asset *asset,
                const Playback *playback, double size)
{
    double half[2] = {camera->right, camera->top}, usable[2], slope[2];
    Reach reach = {.spins = request->spins, .up = asset->z_up ? 2 : 1};
    memcpy(reach.origin, frame->eye, sizeof reach.origin);
    for (int axis = RIGHT; axis <= UP; axis++) {
        usable[axis] = half[axis] - 2 * MARGIN * fmin(half[RIGHT], half[UP]);
        slope[axis] = request->orthographic ? 0 : usable[axis];
    }
    for (int d = 0; d < REACH_DIRECTIONS; d++)
        for (int i = 0; i < 3; i++)
            reach.directions[d][i] = (d % 2 ? -1 : 1) * frame->axes[d / 2][i] +
                                     (d / 2 == BACK ? 0 : slope[d / 2] * frame->axes[BACK][i]);
    if (!measure_reach(asset, playback, &reach))
        return false;

    double needed = 0; /* the distance, or for parallel rays the scale of the window */
    for (int axis = RIGHT; axis <= UP && isfinite(reach.furthest[0]); axis++) {
        double ahead = reach.furthest[2 * axis], behind = reach.furthest[2 * axis + 1];
        double shift = request->has_target ? 0 : (ahead - behind) / 2;
        move_along(frame, axis, shift);
        needed = fmax(needed, fmax(ahead - shift, behind + shift) / usable[axis]);
    }
    if (needed == 0)
        needed = size;
    double nearest = fmax(reach.furthest[2 * BACK], 0);
    move_along(frame, BACK, fmax(needed, nearest + size / 20));
    if (request->orthographic)
        set_window(camera, needed * half[UP], half[RIGHT] / half[UP]);
    return true;
}

static bool place(Frame *frame, InkCamera *camera, const ViewRequest *request, bool z_up)
{
    double back[3];
    for (int i = 0; i < 3; i++)
        back[i] = request->eye[i] - frame->eye[i];
    double height = back[z_up ? 2 : 1], front = z_up ? -back[1] : back[2];
    double level = hypot(back[0], front), distance = hypot(level, height);
    if (distance == 0)
        return fail("The camera cannot look at the point where it stands");
    aim(frame, level > 0 ? atan2(back[0], front) : 0, atan2(height, level), z_up);
    memcpy(frame->eye, request->eye, sizeof frame->eye);
    if (request->orthographic)
        set_window(camera, distance * camera->top, camera->right / camera->top);
    return true;
}

bool view_init(View *view, const ViewRequest *request, const Asset *asset, const Playback *playback,
               double aspect)
{
    *view = (View){.node = request->camera, .camera = INK_INIT(InkCamera)};
    if (view->node != NONE) {
        const Node *node = &asset->nodes[view->node];
        return use_lens(view, node, &asset->lenses[node->lens], request->zoom, aspect);
    }
    Frame frame;
    double centre[3], size;
    if (!find_bounds(asset, playback, centre, &size))
        return false;
    memcpy(frame.eye, request->has_target ? request->target : centre, sizeof frame.eye);
    for (int i = 0; i < 3; i++)
        view->pivot[i] = (float)frame.eye[i];
    view->up[asset->z_up ? 2 : 1] = 1;

    InkCamera *camera = &view->camera;
    camera->projection = request->orthographic ? INK_ORTHOGRAPHIC : INK_PERSPECTIVE;
    set_window(camera, tan(radians(request->fov) / 2), aspect);
    aim(&frame, radians(request->azimuth), radians(request->elevation), asset->z_up);
    if (!(request->has_eye ? place(&frame, camera, request, asset->z_up)
                           : fit(&frame, camera, request, asset, playback, size)))
        return false;
    set_window(camera, camera->top / request->zoom, aspect);

    double away = 0, to_pivot = 0;
    for (int i = 0; i < 3; i++) {
        for (int axis = 0; axis < 3; axis++)
            camera->transform[4 * axis + i] = (float)frame.axes[axis][i];
        camera->transform[12 + i] = (float)frame.eye[i];
        away = hypot(away, frame.eye[i] - centre[i]);
        to_pivot = hypot(to_pivot, frame.eye[i] - view->pivot[i]);
    }
    camera->transform[15] = 1;
    camera->clip_start = (float)(fmin(size, to_pivot) / 100);
    camera->clip_end = (float)(100 * (away + to_pivot + size));
    return true;
}

InkCamera view_camera(const View *view, const Pose *pose, double turns)
{
    InkCamera camera = view->camera;
    mat4 transform;
    memcpy(transform, view->node == NONE ? camera.transform : (float *)pose->world[view->node],
           sizeof transform);
    double share = turns - floor(turns);
    if (share > 0) {
        mat4 orbit;
        glm_rotate_atm(orbit, (float *)view->pivot, (float)(2 * GLM_PI * share), (float *)view->up);
        glm_mat4_mul(orbit, transform, transform);
    }
    memcpy(camera.transform, transform, sizeof transform);
    return camera;
}
