#include "render/session.h"

#include "base/files.h"
#include "base/job.h"
#include "render/metadata.h"
#include "stage/textures.h"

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
    Model model;
    Shot shot;
    Stage stage;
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
    double now = secondsNow();
    session->seconds[phase] += now - session->lap_start;
    session->lap_start = now;
    return ok;
}

static int onProgress(void *user, float done)
{
    showProgress(((const Session *)user)->label, done);
    return 0;
}

static bool isWanted(const Request *request, int frame)
{
    Arena arena = {0};
    bool wanted = !request->skip_existing || !isFile(framePath(&arena, request->output, frame));
    arenaRelease(&arena);
    return wanted;
}

static bool sendModel(Session *session)
{
    const Request *request = session->request;
    TextureQueue textures;
    texturesStart(&textures, &session->model, request->threads);
    bool ok =
        stageOpen(&session->stage, &session->model, session->shot.playback, request->threads) &&
        texturesFinish(&textures, &session->stage);
    texturesClose(&textures);
    return ok && lookApply(&request->look, &session->stage);
}

static bool commit(Session *session)
{
    lap(session, LOAD, true);
    return lap(session, BUILD,
               succeeded(inkCommit(session->stage.scene, onProgress, session, libraryError())));
}

/* Measured at time 0 whichever frames are rendered, so that it holds still and machines agree. */
static bool fixExposure(Session *session)
{
    InkScene *scene = session->stage.scene;
    char text[64];
    float stops;
    if (!succeeded(inkGet(scene, INK_SCENE, "film.exposure", text, sizeof text, libraryError())))
        return false;
    return strcmp(text, "auto") != 0 ||
           (stagePose(&session->stage, 0) && commit(session) &&
            succeeded(inkMeasureExposure(scene, &stops, libraryError())) &&
            succeeded(inkSetNumbers(scene, INK_SCENE, "film.exposure", &stops, 1, libraryError())));
}

static bool openFilm(Session *session, Film *film)
{
    return film->pixels ||
           filmOpen(film, &session->request->passes, session->shot.frame, session->shot.region);
}

static bool load(Session *session)
{
    const Request *request = session->request;
    if (!modelLoad(&session->model, request->scene) ||
        !planShot(request, &session->model, &session->shot) ||
        !checkWritable(framePath(&session->arena, request->output, session->shot.first_frame)) ||
        !openFilm(session, &session->deliveries[0].film) || !sendModel(session) ||
        !fixExposure(session))
        return false;
    session->metadata = describeRender(request, &session->shot, &session->stage);
    return true;
}

static bool deliver(void *argument)
{
    const Delivery *delivery = argument;
    return filmSave(&delivery->film, delivery->path, delivery->encoding);
}

static bool expose(Session *session, const InkCamera *camera, const Film *film)
{
    Window frame = session->shot.frame, region = session->shot.region;
    InkRenderDesc desc =
        INK_INIT(InkRenderDesc, .width = (uint32_t)frame.width, .height = (uint32_t)frame.height,
                 .region_x = (uint32_t)region.x, .region_y = (uint32_t)region.y,
                 .region_width = (uint32_t)region.width, .region_height = (uint32_t)region.height,
                 .output_count = film->set->count, .outputs = film->outputs, .camera = camera,
                 .user = session, .progress = onProgress);
    return lap(session, RENDER, succeeded(inkRender(session->stage.scene, &desc, libraryError())));
}

static bool renderFrame(Session *session, int frame)
{
    const Request *request = session->request;
    const Shot *shot = &session->shot;
    bool overlaps = request->threads > 1;
    Delivery *delivery = &session->deliveries[overlaps ? session->frames_done % 2 : 0];
    if (shot->last_frame > shot->first_frame)
        session->label = arenaPrint(&session->arena, "Frame %d of %d-%d", frame, shot->first_frame,
                                    shot->last_frame);
    if (!openFilm(session, &delivery->film) ||
        !stagePose(&session->stage, frameSeconds(request, shot, frame)))
        return false;
    double turns = request->turntable ? (double)frame / request->turntable : 0;
    InkCamera camera = viewCamera(&shot->view, &session->stage.pose, turns);
    if (frame == shot->last_frame) /* the library has its own copy, and the film needs the room */
        modelRelease(&session->model);
    if (!commit(session) || !expose(session, &camera, &delivery->film) ||
        !succeeded(inkGetStats(session->stage.scene, &session->stats, libraryError())))
        return false;

    json_decref(delivery->film.layout.metadata);
    delivery->film.layout.metadata = describeFrame(session->metadata, frame, &camera);
    delivery->path = framePath(&session->arena, request->output, frame);
    delivery->encoding = &request->encoding;
    bool ok = jobFinish(&session->writer);
    if (ok)
        jobStart(&session->writer, deliver, delivery, overlaps && frame < shot->last_frame);
    session->frames_done++;
    return lap(session, WRITE, ok);
}

static bool renderFrames(Session *session)
{
    const Request *request = session->request;
    bool any = !request->has_frames && isSequence(request->output);
    for (int frame = request->first_frame; frame <= request->last_frame && !any; frame++)
        any = isWanted(request, frame);
    if (!any)
        return true;
    bool ok = load(session);
    for (int frame = session->shot.first_frame; frame <= session->shot.last_frame && ok; frame++)
        ok = !isWanted(request, frame) || renderFrame(session, frame);
    return lap(session, WRITE, jobFinish(&session->writer)) && ok;
}

static void printStats(const Session *session)
{
    const double *seconds = session->seconds;
    printf("{\"triangles\": %" PRIu64 ", \"instances\": %" PRIu64 ", \"camera_rays\": %" PRIu64
           ", \"shadow_rays\": %" PRIu64 ", \"frames\": %d, "
           "\"load\": %.6f, \"build\": %.6f, \"render\": %.6f, \"write\": %.6f}\n",
           session->stats.triangles, session->stats.instances, session->stats.camera_rays,
           session->stats.shadow_rays, session->frames_done, seconds[LOAD], seconds[BUILD],
           seconds[RENDER], seconds[WRITE]);
}

bool renderRequest(const Request *request)
{
    Session session = {.request = request,
                       .label = "Rendering",
                       .lap_start = secondsNow(),
                       .stats = INK_INIT(InkStats)};
    codecSetThreads(request->threads);
    bool ok = renderFrames(&session);
    hideProgress();
    if (ok && request->stats)
        printStats(&session);
    for (size_t i = 0; i < COUNT_OF(session.deliveries); i++)
        filmClose(&session.deliveries[i].film);
    json_decref(session.metadata);
    stageClose(&session.stage);
    modelRelease(&session.model);
    arenaRelease(&session.arena);
    return ok;
}
