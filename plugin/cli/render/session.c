#include "render/session.h"

#include "base/files.h"
#include "base/job.h"
#include "base/report.h"
#include "builder/textures.h"
#include "formats/formats.h"
#include "render/metadata.h"
#include "render/pages.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

typedef enum Phase { LOAD, BUILD, RENDER, WRITE, PHASE_COUNT } Phase;

/* A frame on its way to the disk. */
typedef struct Delivery {
    Film film;
    const char *path;
    const Encoding *encoding;
} Delivery;

typedef struct Session {
    const Request *request;
    Arena arena;
    Asset asset;
    Shot shot;
    Builder builder;
    json_t *metadata;
    Delivery deliveries[2]; /* one is compressed while the next is rendered */
    Job writer;
    int frames_done;
    const char *label;
    double seconds[PHASE_COUNT], lap_start;
    InkStats stats;
} Session;

/* Charges the time since the last call to the phase. Passes `ok` through. */
static bool lap(Session *session, Phase phase, bool ok)
{
    double now = seconds_now();
    session->seconds[phase] += now - session->lap_start;
    session->lap_start = now;
    return ok;
}

static int on_progress(void *user, float done)
{
    show_progress(((const Session *)user)->label, done);
    return 0;
}

static bool is_wanted(const Request *request, int frame)
{
    Arena arena = {0};
    bool wanted = !request->skip_existing || !is_file(frame_path(&arena, request->output, frame));
    arena_release(&arena);
    if (!wanted)
        warn("Frames whose files exist are skipped");
    return wanted;
}

static bool send_asset(Session *session)
{
    const Request *request = session->request;
    TextureQueue textures;
    textures_start(&textures, &session->asset, request->threads);
    bool ok = builder_open(&session->builder, &session->asset, session->shot.playback,
                           request->threads) &&
              textures_finish(&textures, &session->builder);
    textures_close(&textures);
    return ok && look_apply(&request->look, &session->builder);
}

static bool commit(Session *session)
{
    lap(session, LOAD, true);
    return lap(session, BUILD,
               succeeded(inkCommit(session->builder.scene, on_progress, session, library_error())));
}

/* Measured at time 0 whichever frames are rendered, so that it holds still and machines agree. */
static bool fix_exposure(Session *session)
{
    InkScene *scene = session->builder.scene;
    char text[64];
    float stops;
    if (!succeeded(inkGet(scene, INK_SCENE, "film.exposure", text, sizeof text, library_error())))
        return false;
    if (strcmp(text, "auto") != 0)
        return true;
    if (!builder_pose(&session->builder, 0))
        return false;
    InkCamera camera = view_camera(&session->shot.view, &session->builder.pose, 0);
    return commit(session) &&
           succeeded(inkMeasureView(scene, &camera, NULL, NULL, &stops, library_error())) &&
           succeeded(inkSetNumbers(scene, INK_SCENE, "film.exposure", &stops, 1, library_error()));
}

static bool open_film(Session *session, Film *film)
{
    return film->pixels || is_page(&session->request->encoding) ||
           film_open(film, &session->request->passes, session->shot.frame, session->shot.region);
}

static bool load(Session *session)
{
    const Request *request = session->request;
    if (!asset_load(&session->asset, request->scene) ||
        !plan_shot(request, &session->asset, &session->shot) ||
        !check_page_size(&request->encoding, session->shot.region) ||
        !check_writable(frame_path(&session->arena, request->output, session->shot.first_frame)) ||
        !open_film(session, &session->deliveries[0].film) || !send_asset(session) ||
        !fix_exposure(session))
        return false;
    session->metadata = describe_render(request, &session->shot, &session->builder);
    return true;
}

static bool deliver(void *argument)
{
    const Delivery *delivery = argument;
    return film_save(&delivery->film, delivery->path, delivery->encoding);
}

static bool expose(Session *session, const InkCamera *camera, int number, const Film *film,
                   InkStrokes **strokes)
{
    Window frame = session->shot.frame, region = session->shot.region;
    InkRenderDesc desc =
        INK_INIT(InkRenderDesc, .width = (uint32_t)frame.width, .height = (uint32_t)frame.height,
                 .region_x = (uint32_t)region.x, .region_y = (uint32_t)region.y,
                 .region_width = (uint32_t)region.width, .region_height = (uint32_t)region.height,
                 .output_count = film->set->count, .outputs = film->outputs, .camera = camera,
                 .user = session, .progress = on_progress, .strokes = strokes, .frame = number);
    InkScene *scene = session->builder.scene;
    return lap(session, RENDER, succeeded(inkRender(scene, &desc, library_error()))) &&
           succeeded(inkGetStats(scene, &session->stats, library_error()));
}

/* Its encoders use the scene, so they cannot run beside the next frame. */
static bool render_page(Session *session, const InkCamera *camera, int frame)
{
    const Request *request = session->request;
    InkScene *scene = session->builder.scene;
    PassSet passes;
    Film film = {0};
    InkStrokes *strokes = NULL;
    bool ok = choose_page_passes(scene, &request->encoding, &passes) &&
              film_open(&film, &passes, session->shot.frame, session->shot.region) &&
              expose(session, camera, frame, &film,
                     request->encoding.format == FORMAT_SVG ? &strokes : NULL) &&
              save_page(scene, &film, strokes, frame_path(&session->arena, request->output, frame),
                        &request->encoding);
    inkStrokesDestroy(strokes);
    film_close(&film);
    session->frames_done++;
    return lap(session, WRITE, ok);
}

static bool render_frame(Session *session, int frame)
{
    const Request *request = session->request;
    const Shot *shot = &session->shot;
    bool overlaps = request->threads > 1;
    Delivery *delivery = &session->deliveries[overlaps ? session->frames_done % 2 : 0];
    if (shot->last_frame > shot->first_frame)
        session->label = arena_print(&session->arena, "Frame %d of %d-%d", frame, shot->first_frame,
                                     shot->last_frame);
    if (!open_film(session, &delivery->film) ||
        !builder_pose(&session->builder, frame_seconds(request, shot, frame)))
        return false;
    double turns = request->turntable ? (double)frame / request->turntable : 0;
    InkCamera camera = view_camera(&shot->view, &session->builder.pose, turns);
    if (frame == shot->last_frame) /* the library has its own copy, and the film needs the room */
        asset_release(&session->asset);
    if (!commit(session))
        return false;
    if (frame == shot->last_frame)
        arena_return_freed();
    if (is_page(&request->encoding))
        return render_page(session, &camera, frame);
    if (!expose(session, &camera, frame, &delivery->film, NULL))
        return false;

    json_decref(delivery->film.layout.metadata);
    delivery->film.layout.metadata = describe_frame(session->metadata, frame, &camera);
    delivery->path = frame_path(&session->arena, request->output, frame);
    delivery->encoding = &request->encoding;
    bool ok = job_finish(&session->writer);
    if (ok)
        job_start(&session->writer, deliver, delivery, overlaps && frame < shot->last_frame);
    session->frames_done++;
    return lap(session, WRITE, ok);
}

static bool render_frames(Session *session)
{
    const Request *request = session->request;
    bool any = !request->has_frames && is_sequence(request->output);
    for (int frame = request->first_frame; frame <= request->last_frame && !any; frame++)
        any = is_wanted(request, frame);
    if (!any)
        return true;
    bool ok = load(session);
    for (int frame = session->shot.first_frame; frame <= session->shot.last_frame && ok; frame++)
        ok = !is_wanted(request, frame) || render_frame(session, frame);
    return lap(session, WRITE, job_finish(&session->writer)) && ok;
}

static void print_stats(const Session *session)
{
    const double *seconds = session->seconds;
    printf("{\"triangles\": %" PRIu64 ", \"instances\": %" PRIu64 ", \"camera_rays\": %" PRIu64
           ", \"shadow_rays\": %" PRIu64 ", \"frames\": %d, "
           "\"load\": %.6f, \"build\": %.6f, \"render\": %.6f, \"write\": %.6f}\n",
           session->stats.triangles, session->stats.instances, session->stats.camera_rays,
           session->stats.shadow_rays, session->frames_done, seconds[LOAD], seconds[BUILD],
           seconds[RENDER], seconds[WRITE]);
}

bool render_request(const Request *request)
{
    Session session = {.request = request,
                       .label = "Rendering",
                       .lap_start = seconds_now(),
                       .stats = INK_INIT(InkStats)};
    codec_set_threads(request->threads);
    bool ok = render_frames(&session);
    hide_progress();
    if (ok && request->stats)
        print_stats(&session);
    for (size_t i = 0; i < COUNT_OF(session.deliveries); i++)
        film_close(&session.deliveries[i].film);
    json_decref(session.metadata);
    builder_close(&session.builder);
    asset_release(&session.asset);
    arena_release(&session.arena);
    return ok;
}
