/* Traces the surroundings of a light probe into harmonics. */
#ifndef CORE_KERNEL_PATH_PROBE_H
#define CORE_KERNEL_PATH_PROBE_H

#include "core/kernel/path/path.h"

enum { PROBE_RAYS = 1024 };

static Harmonics trace_probe(const Frame *frame, Worker *worker, vec3s position)
{
    Tracer tracer = {frame, frame->stage, worker, FOR_PROBE, .unprinted = true};
    Harmonics light = {0};
    for (int first = 0; first < PROBE_RAYS; first += LANES) {
        /* As bent rays, which neither the camera's clipping nor a transparent film affects. */
        Path path = {
            .origin = splat3(position), .through = grey(splat(1)), .bounces = splat_int(1)};
        for (int lane = 0; lane < LANES; lane++) {
            /* The Fibonacci sphere. */
            const float k = (float)(first + lane), height = 1 - (2 * k + 1) / PROBE_RAYS;
            const float ring = sqrtf(1 - height * height), angle = 2.39996323f * k;
            path.direction.x[lane] = ring * cosf(angle);
            path.direction.y[lane] = height;
            path.direction.z[lane] = ring * sinf(angle);
        }
        const vvec direction = y_up(path.direction, frame->stage->world.z_up);
        PathRecord record = {0};
        trace_path(&tracer, &path, splat_int(-1), 0, &record);
        const vvec radiance = clamp3(record.color, 0, 1e12f);
        for (int lane = 0; lane < LANES; lane++)
            harmonics_add(&light, lane3(direction, lane),
                          glms_vec3_scale(lane3(radiance, lane), 4 * GLM_PIf / PROBE_RAYS));
    }
    return light;
}

#endif
