/* What the user asks of a render, and the shot that it comes to for a given asset. */
#ifndef CLI_REQUEST_H
#define CLI_REQUEST_H

#include "asset/avatar.h"
#include "builder/look.h"
#include "builder/view.h"
#include "render/film.h"

enum { MAX_FRAME = 10000000 };

typedef struct Request {
    const char *scene, *output;
    Encoding encoding;
    PassSet passes;
    int width, height; /* 0: to suit the camera */
    bool has_region;
    Window region;
    int strip, strip_count;
    Look look;
    const char **hidden;
    int hidden_count;
    ExpressionWeight *expressions;
    int expression_count;
    const char *camera, *up;
    bool own_camera;
    ViewRequest view;
    const char *clip;
    bool has_frames, loop;
    int first_frame, last_frame, turntable;
    double fps;
    uint32_t threads;
    bool skip_existing, stats;
} Request;

typedef struct Shot {
    Window frame, region;
    Playback playback;
    int first_frame, last_frame;
    View view;
} Shot;

/* Also hides what the request hides, and sets the asset's expressions and up axis. */
bool plan_shot(const Request *request, Asset *asset, Shot *shot);
double frame_seconds(const Request *request, const Shot *shot, int frame);

/* Whether the file's name has a run of # for the frame number. */
bool is_sequence(const char *output);
const char *frame_path(Arena *arena, const char *output, int frame);

#endif
