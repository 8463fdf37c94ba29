#ifndef CORE_RENDER_RENDER_H
#define CORE_RENDER_RENDER_H

#include "core/frame/frame.h"

/* The host's description, checked and in today's layout. */
typedef struct RenderRequest {
    InkRenderDesc desc;
    InkCamera camera;
    Rect region;
    Output outputs[PASS_COUNT];
    Aovs aovs;
} RenderRequest;

InkStatus render_frame(Stage *stage, Scene *scene, const RenderRequest *request, InkError *error);
/* The stops that film.exposure=auto stands for. */
InkStatus render_meter(Stage *stage, Scene *scene, const RenderRequest *request, float *stops,
                       InkError *error);

#endif
