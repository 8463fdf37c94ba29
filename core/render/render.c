/* Sets a frame up, and gives its tiles to threads. */
#include "core/render/render.h"

#include "core/base/jobs.h"
#include "core/render/commit.h"
#include "core/render/line_pass.h"
#include "core/render/line_plan.h"
#include "core/render/meter.h"
#include "core/render/room.h"
#include "core/render/tiles.h"
#include "core/stage/exposure.h"
#include "core/stage/lights.h"
#include "core/strokes/export.h"

/* The share of a render's progress that finding strokes stands for. */
#define LINE_PASS_SHARE 0.25f

static const Kernel *kernel_for(Simd simd)
{
    switch (simd) {
#ifdef HAS_WIDE_KERNELS
    case SIMD_AVX512:
        return &kernel_avx512;
    case SIMD_AVX2:
        return &kernel_avx2;
#endif
    default:
        return &kernel_baseline;
    }
}

/* Not in a preview of one sample, which a viewport renders small on purpose. */
static void warn_of_faded_screens(Scene *scene, const Frame *frame)
{
    const Stage *stage = frame->stage;
    for (size_t i = 0; i < stage->slot_shaders.count && frame->side > 1; i++) {
        const Params *params = &stage->shaders.items[stage->slot_shaders.items[i]].params;
        const bool screened = params->surface_model == MODEL_HALFTONE || is_printed(params);
        const float pitch = pitch_in_pixels(frame, params);
        if (screened && params->halftone_space == SPACE_SCREEN && !params->halftone_image.texture &&
            params->halftone_antialias && 2 / pitch > FINEST_SHARP + FINEST_VISIBLE)
            scene_warn(
                scene,
                "The screen is too fine for a picture of this size, and fades to a flat tone: "
                "render larger, or change halftone.pitch.");
    }
}

static bool has_flat_bands(const Params *params)
{
    bool is_flat = params->surface_model == MODEL_TOON && !params->toon_ramp.texture &&
                   params->lighting_falloff == FALLOFF_BANDS;
    for (uint32_t i = 0; i < params->toon_steps.count; i++)
        is_flat &= params->toon_steps.items[i].softness == 0;
    return is_flat || params->surface_unlit;
}

static void plan_filtering(Frame *frame)
{
    const Stage *stage = frame->stage;
    for (size_t i = 0; i < stage->slot_shaders.count; i++) {
        const Shader *shader = &stage->shaders.items[stage->slot_shaders.items[i]];
        const Params *params = &shader->params;
        if (!is_printed(params) && (has_paint_graph(shader) || params->surface_color_map.texture ||
                                    params->surface_emission_map.texture)) {
            frame->filters_maps = true;
            frame->has_smooth_light |= !has_flat_bands(params);
        }
    }
}

static void plan_sampling(Frame *frame)
{
    const int samples = frame->stage->params.film_samples;
    frame->side = samples == 1 ? 1 : samples <= 4 ? 2 : 4;
    frame->repeats = (samples + 15) / 16;
    frame->adaptive = frame->stage->params.film_adaptive && samples > 1;
    frame->apron = frame->adaptive ? 2 : 0;
    if (frame->adaptive && frame->repeats == 1)
        plan_filtering(frame);
}

typedef struct Render {
    Stage *stage;
    Scene *scene;
    const InkRenderDesc *desc;
    Frame frame;
    const Kernel *kernel;
    Worker *workers;
    Harmonics *probe_light;
    Spot *spots;
    Tiles tiles;
    Pen *pens;
    Drawing *drawing;
    float done_before_tiles; /* as a share of the progress */
} Render;

static void run_probe(void *context, size_t index, unsigned worker)
{
    Render *render = context;
    const vec3s position = render->frame.stage->probes.items[index].position;
    render->probe_light[index] =
        render->kernel->trace_probe(&render->frame, &render->workers[worker], position);
}

static bool poll_probes(void *context)
{
    const InkRenderDesc *desc = ((const Render *)context)->desc;
    return desc->progress && desc->progress(desc->user, 0);
}

static void run_tile(void *context, size_t index, unsigned worker)
{
    Render *render = context;
    tiles_render(&render->tiles, index, &render->workers[worker]);
    if (render->workers[worker].out_of_memory)
        atomic_store(render->frame.cancel, true);
}

static bool poll_tiles(void *context)
{
    Render *render = context;
    const InkRenderDesc *desc = render->desc;
    for (Rect done; tiles_take_finished(&render->tiles, &done);)
        if (desc->tile_done)
            desc->tile_done(desc->user, (uint32_t)done.x0, (uint32_t)done.y0,
                            (uint32_t)(done.x1 - done.x0), (uint32_t)(done.y1 - done.y0));
    const float done = 1 - (1 - render->done_before_tiles) * (1 - tiles_progress(&render->tiles));
    return desc->progress && desc->progress(desc->user, done);
}

static InkStatus run_jobs(Render *render, Jobs jobs, InkError *error)
{
    Scene *scene = render->scene;
    jobs.threads = scene_thread_count(scene);
    jobs.context = render;
    jobs.cancel = render->frame.cancel;
    return jobs_run(&jobs, &scene->memory, error);
}

static void run_room_finder(void *context, size_t index, unsigned worker)
{
    (void)index;
    Render *render = context;
    Frame *frame = &render->frame;
    vec3s standpoint;
    render->kernel->find_spots(frame, &render->workers[worker], NULL, false, render->spots);
    if (!find_standpoint(render->spots, &standpoint))
        return;
    render->kernel->find_spots(frame, &render->workers[worker], &standpoint, false, render->spots);
    frame->room = find_room(render->spots, frame->stage->world.z_up);
}

static InkStatus look_for_room(Render *render, InkError *error)
{
    Stage *stage = render->stage;
    const Camera *camera = &render->frame.camera;
    bool matters = stage->key_light >= 0 && stage->params.key_indoors;
    for (size_t i = 0; i < stage->shaders.count; i++)
        matters |= stage->shaders.items[i].params.occlusion_mode == OCCLUSION_INDOORS;
    if (matters)
        TRY(run_jobs(render, (Jobs){.count = 1, .run = run_room_finder, .poll = poll_probes},
                     error));
    stage_aim_key_light(stage, camera->forward, camera->up, render->frame.room.count);
    return INK_OK;
}

static void run_meter(void *context, size_t index, unsigned worker)
{
    (void)index;
    Render *render = context;
    render->kernel->find_spots(&render->frame, &render->workers[worker], NULL, true, render->spots);
}

/* Lamps reach as far as their exposure lets them, so it starts from the lights' own estimate,
 * and looks again with more if none reaches the view. */
static InkStatus meter(Render *render, float *stops, InkError *error)
{
    Stage *stage = render->stage;
    *stops = scene_auto_exposure(render->scene);
    const bool by_key = stage->key_light >= 0 && !stage->key_is_spare;
    if (stage->params.film_metering != METER_VIEW || by_key)
        return INK_OK;
    float found = NAN;
    for (int boost = 0; boost <= 24 && isnan(found) && !atomic_load(&stage->cancel); boost += 8) {
        TRY(stage_expose(stage, render->scene, *stops + (float)boost, error));
        TRY(run_jobs(render, (Jobs){.count = 1, .run = run_meter, .poll = poll_probes}, error));
        if (!atomic_load(&stage->cancel))
            found = metered_exposure(render->spots, &stage->params);
    }
    *stops = isnan(found) ? *stops : found;
    const float set = stage->params.film_exposure;
    return stage_expose(stage, render->scene, isnan(set) ? *stops : set, error);
}

/* Probes see the scene lit by the world alone, so that none depends on another. */
static InkStatus trace_probes(Render *render, InkError *error)
{
    Stage *stage = render->stage;
    const size_t count = stage->probes.count;
    if (!count)
        return INK_OK;
    render->probe_light = memory_zeroed(render->frame.memory, count, sizeof(Harmonics));
    if (!render->probe_light)
        return FAIL_MEMORY(error);
    TRY(run_jobs(render, (Jobs){.count = count, .run = run_probe, .poll = poll_probes}, error));
    for (size_t i = 0; i < count; i++)
        stage->probes.items[i].light = render->probe_light[i];
    return INK_OK;
}

static InkStatus find_strokes(Render *render, bool are_drawn, InkError *error)
{
    Frame *frame = &render->frame;
    render->pens = plan_strokes(render->scene, frame);
    render->drawing = memory_zeroed(frame->memory, 1, sizeof *render->drawing);
    if (!render->pens || !render->drawing)
        return FAIL_MEMORY(error);
    render->done_before_tiles = render->desc->output_count ? LINE_PASS_SHARE : 1;
    const LineJob job = {render->kernel, render->workers, scene_thread_count(render->scene),
                         render->desc,   are_drawn,       render->done_before_tiles};
    TRY(run_line_pass(frame, &job, render->drawing, error));
    if (are_drawn) {
        frame->drawing = render->drawing;
        frame->lines = (LineLimits){0};
        frame->margin = 0;
    }
    return INK_OK;
}

static InkStatus trace_picture(Render *render, InkError *error)
{
    if (!tiles_init(&render->tiles, &render->frame, render->kernel))
        return FAIL_MEMORY(error);
    const InkStatus status = run_jobs(
        render, (Jobs){.count = tiles_count(&render->tiles), .run = run_tile, .poll = poll_tiles},
        error);
    tiles_free(&render->tiles);
    return status;
}

/* Adds up what the workers did, and frees them. */
static InkStatus retire_workers(Stage *stage, const Memory *memory, Worker *workers, unsigned count,
                                InkStatus status, InkError *error)
{
    stage->stats.camera_rays = stage->stats.shadow_rays = 0;
    for (Worker *worker = workers; worker < workers + count; worker++) {
        stage->stats.camera_rays += worker->camera_rays;
        stage->stats.shadow_rays += worker->shadow_rays;
        if (worker->out_of_memory && status == INK_OK)
            status = FAIL_MEMORY(error);
        for (size_t i = 0; i < worker->chunks.count; i++)
            memory_free(memory, worker->chunks.items[i]);
        memory_free(memory, worker->chunks.items);
        memory_free(memory, worker->lights.items);
        memory_free(memory, worker->edges.items);
        memory_free(memory, worker->order.items);
        memory_free(memory, worker->segments.items);
    }
    memory_free(memory, workers);
    return status == INK_OK && atomic_load(&stage->cancel) ? FAIL_CANCELLED(error) : status;
}

static InkStatus draw(Render *render, InkError *error)
{
    Frame *frame = &render->frame;
    float stops = 0;
    plan_sampling(frame);
    const InkRenderDesc *desc = render->desc;
    const bool draws_strokes = plan_lines(render->scene, frame) && desc->output_count;
    warn_of_faded_screens(render->scene, frame);
    if (isnan(frame->stage->params.film_exposure) &&
        frame->stage->params.film_metering == METER_VIEW)
        TRY(meter(render, &stops, error));
    TRY(look_for_room(render, error));
    render->workers->camera_rays = render->workers->shadow_rays = 0;
    TRY(trace_probes(render, error));
    if (draws_strokes || (desc->strokes && frame->lines.any))
        TRY(find_strokes(render, draws_strokes, error));
    return desc->output_count ? trace_picture(render, error) : INK_OK;
}

/* Draws the picture, or only measures its exposure if there is a place for `stops`. */
static InkStatus run(Stage *stage, Scene *scene, const RenderRequest *request, float *stops,
                     InkError *error)
{
    const InkRenderDesc *desc = &request->desc;
    Render render = {.stage = stage,
                     .scene = scene,
                     .desc = desc,
                     .frame = {.stage = stage,
                               .memory = &scene->memory,
                               .cancel = &stage->cancel,
                               .width = (int)desc->width,
                               .height = (int)desc->height,
                               .relative_pixel = (float)desc->height / 1080,
                               .region = request->region,
                               .side = 1,
                               .number = desc->frame}};
    Frame *frame = &render.frame;
    TRY(camera_init(&frame->camera, &request->camera, frame->width, frame->height, error));
    const Camera *camera = &frame->camera;
    if (!stops)
        stage_set_view(stage, (HullView){camera->position, camera->forward,
                                         request->camera.top - request->camera.bottom,
                                         camera->perspective});
    TRY(stage_commit(stage, scene, desc->progress, desc->user, error));
    for (int pass = 0; pass < PASS_COUNT; pass++) {
        frame->outputs[pass] = request->outputs[pass];
        frame->wants_data |= request->outputs[pass].pixels && pass != PASS_COLOR &&
                             pass != PASS_LINES && pass != PASS_FILL && pass != PASS_HULL;
        frame->wants_extras |=
            request->outputs[pass].pixels && pass >= PASS_EMISSION && pass < PASS_HULL;
        frame->wants_page |= request->outputs[pass].pixels && pass >= PASS_PAPER;
    }
    frame->aovs = request->aovs;
    frame->wants_data |= frame->aovs.count > 0;
    render.kernel = kernel_for(stage->simd);

    const unsigned threads = scene_thread_count(scene);
    render.workers = memory_zeroed(&scene->memory, threads, sizeof *render.workers);
    if (!render.workers)
        return FAIL_MEMORY(error);
    render.spots = memory_alloc(&scene->memory, SPOT_COUNT, sizeof *render.spots);
    InkStatus status = !render.spots ? FAIL_MEMORY(error)
                       : stops       ? meter(&render, stops, error)
                                     : draw(&render, error);
    memory_free(&scene->memory, render.spots);
    memory_free(&scene->memory, render.probe_light);
    memory_free(&scene->memory, render.pens);
    status = retire_workers(stage, &scene->memory, render.workers, threads, status, error);
    if (status == INK_OK && desc->strokes)
        status = export_strokes(&scene->memory, render.drawing, desc->strokes, error);
    drawing_free(&scene->memory, render.drawing);
    return status;
}

InkStatus render_frame(Stage *stage, Scene *scene, const RenderRequest *request, InkError *error)
{
    return run(stage, scene, request, NULL, error);
}

InkStatus render_meter(Stage *stage, Scene *scene, const RenderRequest *request, float *stops,
                       InkError *error)
{
    return run(stage, scene, request, stops, error);
}
