/* A render as its host sees it: arguments, progress, tiles and cancelling. */
#include "tests/c/sample.h"

#include <pthread.h>

#define REFUSES(field, value, status, words)                                                       \
    picture = picture_new(8, 8, false), picture->field = (value);                                  \
    REFUSED(inkRender(scene, &picture->desc, &error), status, words);                              \
    picture_free(picture)

START_TEST(a_bad_request_is_refused)
{
    Picture *picture = NULL;
    REFUSES(desc.width, 0, INK_ERROR_ARGUMENT, "empty");
    REFUSES(desc.height, INK_MAX_PICTURE_SIZE + 1, INK_ERROR_LIMIT, "65536");
    REFUSES(desc.region_x, UINT32_MAX, INK_ERROR_ARGUMENT, "region");
    REFUSES(desc.region_width, 4, INK_ERROR_ARGUMENT, "region");
    REFUSES(desc.output_count, 0, INK_ERROR_ARGUMENT, "outputs");
    REFUSES(desc.outputs, NULL, INK_ERROR_ARGUMENT, "outputs");
    REFUSES(desc.camera, NULL, INK_ERROR_ARGUMENT, "InkCamera");
    REFUSES(outputs[0].pass, "colour", INK_ERROR_KEY, "color");
    REFUSES(outputs[0].pixels, NULL, INK_ERROR_ARGUMENT, "no pixels");
    REFUSES(outputs[0].pixel_stride, 3, INK_ERROR_ARGUMENT, "overlap");
    REFUSES(outputs[0].row_stride, -31, INK_ERROR_ARGUMENT, "overlap");
    REFUSES(camera.transform[12], NAN, INK_ERROR_VALUE, "matrix");
    REFUSES(camera.transform[0], 0, INK_ERROR_VALUE, "matrix");
    REFUSES(camera.left, 2, INK_ERROR_VALUE, "frame");
    REFUSES(camera.top, INFINITY, INK_ERROR_VALUE, "frame");
    REFUSES(camera.clip_end, NAN, INK_ERROR_VALUE, "clip");
}
END_TEST

START_TEST(a_corner_of_the_largest_picture_renders)
{
    add_square(NULL);
    Picture *picture = picture_new(4, 4, true);
    InkRenderDesc *desc = &picture->desc;
    desc->width = desc->height = INK_MAX_PICTURE_SIZE;
    desc->region_x = desc->region_y = INK_MAX_PICTURE_SIZE - 4;
    desc->region_width = desc->region_height = 4;
    OK(inkRender(scene, desc, &error));
    ck_assert(is_finite(picture));
    desc->region_x++;
    REFUSED(inkRender(scene, desc, &error), INK_ERROR_ARGUMENT, "region");
    picture_free(picture);
}
END_TEST

START_TEST(rows_can_run_upwards)
{
    const Matrix above = placed(0, 1, 0, 1);
    OK(inkSetTransforms(scene, add_square(NULL), above.m, 1, &error));
    set(INK_SCENE, "film.transparent", "true");
    Picture *picture = picture_new(8, 8, false);
    picture->outputs[0].pixels += 7 * 32;
    picture->outputs[0].row_stride = -32;
    OK(inkRender(scene, &picture->desc, &error));
    ck_assert(is_finite(picture) && pixel_at(picture, 4, 1)[3] == 0 &&
              pixel_at(picture, 4, 6)[3] == 1);
    picture_free(picture);
}
END_TEST

static uint32_t meshes_built(void)
{
    InkStats stats = INK_INIT(InkStats, .triangles = 0);
    OK(inkCommit(scene, NULL, NULL, &error));
    OK(inkGetStats(scene, &stats, &error));
    return stats.meshes_built;
}

START_TEST(only_a_changed_mesh_is_built_again)
{
    InkId mesh = INK_NONE;
    const InkId object = add_square(&mesh);
    const Matrix larger = placed(0, 0, 0, 2);
    add_square(NULL);
    ck_assert_uint_eq(meshes_built(), 2);
    OK(inkSetTransforms(scene, object, larger.m, 1, &error));
    set(object, "lines.width", "3");
    ck_assert_uint_eq(meshes_built(), 0);
    ck_assert_float_eq_tol(coverage(), 1, 1e-6);
    InkMeshDesc half = square;
    half.triangle_count = 1;
    OK(inkMeshSetTriangles(scene, mesh, &half, &error));
    ck_assert_uint_eq(meshes_built(), 1);
    ck_assert_float_eq_tol(coverage(), 0.625, 0.005);
}
END_TEST

typedef struct Host {
    pthread_t thread;
    Picture *picture, *shown;
    float done;
    int calls, tiles, cancel_at_call;
    bool cancelled;
} Host;

static int on_progress(void *user, float done)
{
    Host *host = user;
    ck_assert(pthread_equal(host->thread, pthread_self()) && !host->cancelled);
    ck_assert(done >= host->done && done <= 1);
    host->done = done;
    return host->cancelled = ++host->calls == host->cancel_at_call;
}

/* Copies the tile, as a host does to show it. */
static void on_tile(void *user, uint32_t x, uint32_t y, uint32_t width, uint32_t height)
{
    Host *host = user;
    const InkRenderDesc *desc = &host->picture->desc;
    ck_assert(pthread_equal(host->thread, pthread_self()));
    ck_assert(width && height && x + width <= desc->width && y + height <= desc->height);
    bool fresh = true;
    for (size_t row = y; row < y + height; row++) {
        float *shown = (float *)pixel_at(host->shown, x, row);
        const size_t count = width * host->shown->channels;
        for (size_t i = 0; i < count; i++)
            fresh &= isnan(shown[i]) != 0;
        memcpy(shown, pixel_at(host->picture, x, row), count * sizeof *shown);
    }
    ck_assert_msg(fresh, "A pixel was reported twice");
    host->tiles++;
}

static InkStatus render_for(Host *host, Picture *picture, Picture *shown, int cancel_at_call)
{
    *host = (Host){pthread_self(), picture, shown, .cancel_at_call = cancel_at_call};
    picture_clear(picture);
    picture_clear(shown);
    picture->desc.user = host;
    picture->desc.progress = on_progress;
    picture->desc.tile_done = on_tile;
    return inkRender(scene, &picture->desc, &error);
}

START_TEST(progress_rises_and_each_pixel_is_reported_once_it_is_final)
{
    Host host;
    Picture *picture = picture_new(200, 150, true), *shown = picture_new(200, 150, true);
    OK(build_sample(scene));
    set(INK_SCENE, "lines.width", "12");
    OK(render_for(&host, picture, shown, 0));
    ck_assert(host.done == 1 && host.tiles > 4);
    ck_assert(is_finite(shown) && is_same(shown, picture));
    picture_free(picture);
    picture_free(shown);
}
END_TEST

/* Each stage calls the host as it starts and ends: meshes, instances, probes and tiles. */
START_TEST(cancelling_at_each_stage_leaves_the_scene_whole)
{
    enum { STAGE_CALLS = 8 };
    Host host;
    Picture *expected = render_sample(70, 20);
    Picture *picture = picture_new(70, 20, true), *shown = picture_new(70, 20, true);
    int call = 1;
    for (;; call += 1 + call / (2 * STAGE_CALLS)) {
        reopen(2);
        OK(build_sample(scene));
        const InkStatus status = render_for(&host, picture, shown, call);
        if (!host.cancelled)
            break;
        ck_assert_int_eq(status, INK_ERROR_CANCELLED);
        OK(render_for(&host, picture, shown, 0));
        ck_assert_msg(is_same(picture, expected), "After cancelling at call %d", call);
    }
    ck_assert_int_gt(call, STAGE_CALLS);
    picture_free(expected);
    picture_free(picture);
    picture_free(shown);
}
END_TEST

static int cancel_on_second_call(void *calls, float done)
{
    (void)done;
    return ++*(int *)calls == 2;
}

START_TEST(a_long_build_can_be_cancelled_and_resumed)
{
    InkId mesh = INK_NONE;
    int calls = 0;
    add_square(&mesh);
    OK(make_sphere(scene, mesh, 600, 300));
    REFUSED(inkCommit(scene, cancel_on_second_call, &calls, &error), INK_ERROR_CANCELLED,
            "Cancelled");
    ck_assert_float_eq_tol(coverage(), M_PI / 16, 0.002);
}
END_TEST

/* This would take hours: the test's time limit is its check. */
START_TEST(cancelling_does_not_wait_for_a_tile)
{
    int calls = 0;
    OK(build_sample(scene));
    OK(inkCommit(scene, NULL, NULL, &error));
    set(INK_SCENE, "film.samples", "4096");
    set(INK_SCENE, "film.adaptive", "false");
    set(INK_SCENE, "shadow.samples", "256");
    set(INK_SCENE, "film.bounces", "32");
    set(INK_SCENE, "surface.reflect", "0.5");
    set(INK_SCENE, "surface.refract", "0.9");
    Picture *picture = picture_new(64, 64, false);
    picture->desc.progress = cancel_on_second_call;
    picture->desc.user = &calls;
    calls = -25;
    REFUSED(inkRender(scene, &picture->desc, &error), INK_ERROR_CANCELLED, "Cancelled");
    picture_free(picture);
}
END_TEST

static int try_to_change(void *object, float done)
{
    (void)done;
    REFUSED(inkRemove(scene, *(InkId *)object, &error), INK_ERROR_BUSY, "busy");
    REFUSED(inkSet(scene, INK_SCENE, "film.samples", "1", &error), INK_ERROR_BUSY, "busy");
    REFUSED(inkCommit(scene, NULL, NULL, &error), INK_ERROR_BUSY, "busy");
    REFUSED(inkSceneDestroy(scene, &error), INK_ERROR_BUSY, "busy");
    return 0;
}

START_TEST(a_change_from_a_callback_is_refused)
{
    InkId object = add_square(NULL);
    Picture *picture = picture_new(8, 8, false);
    picture->desc.progress = try_to_change;
    picture->desc.user = &object;
    OK(inkRender(scene, &picture->desc, &error));
    ck_assert_int_eq(error.status, INK_ERROR_BUSY);
    ck_assert_float_eq_tol(coverage(), 0.25, 1e-6);
    picture_free(picture);
}
END_TEST

void add_render_tests(Suite *suite)
{
    ADD(a_bad_request_is_refused);
    ADD(a_corner_of_the_largest_picture_renders);
    ADD(rows_can_run_upwards);
    ADD(only_a_changed_mesh_is_built_again);
    ADD(progress_rises_and_each_pixel_is_reported_once_it_is_final);
    ADD(cancelling_at_each_stage_leaves_the_scene_whole);
    ADD(a_long_build_can_be_cancelled_and_resumed);
    ADD(cancelling_does_not_wait_for_a_tile);
    ADD(a_change_from_a_callback_is_refused);
}
