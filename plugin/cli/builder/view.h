/* The camera: one of the file's, one that the user places, or one that frames the asset. */
#ifndef CLI_VIEW_H
#define CLI_VIEW_H

#include "asset/pose.h"

typedef struct ViewRequest {
    int camera; /* a node, or NONE for a camera of our own, which the rest describes */
    double azimuth, elevation, fov; /* degrees */
    double zoom;
    bool orthographic, spins;
    bool has_eye, has_target;
    double eye[3], target[3];
} ViewRequest;

typedef struct View {
    int node;
    InkCamera camera; /* but for the transform, if it follows a node */
    vec3 pivot, up;   /* of a turntable */
} View;

bool view_init(View *view, const ViewRequest *request, const Asset *asset, const Playback *playback,
               double aspect);
/* The camera at this pose, `turns` round the turntable. */
InkCamera view_camera(const View *view, const Pose *pose, double turns);

#endif
