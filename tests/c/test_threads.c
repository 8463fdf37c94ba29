/* Our own threading. These matter most under ThreadSanitizer. */
#include "tests/c/sample.h"

#include <pthread.h>
#include <sched.h>
#include <stdatomic.h>

START_TEST(many_threads_share_tiles_and_wide_lines)
{
    static const uint32_t counts[] = {1, 3, 16};
    Picture *pictures[COUNT_OF(counts)];
    for (size_t i = 0; i < COUNT_OF(counts); i++) {
        reopen(counts[i]);
        OK(build_sample(scene));
        set(INK_SCENE, "lines.width", "20");
        set(INK_SCENE, "system.simd", kernel_names[_i]);
        pictures[i] = picture_new(190, 130, true);
        OK(inkRender(scene, &pictures[i]->desc, &error));
        ck_assert(is_finite(pictures[i]) && is_same(pictures[i], pictures[0]));
    }
    for (size_t i = 0; i < COUNT_OF(counts); i++)
        picture_free(pictures[i]);
}
END_TEST

START_TEST(a_scene_can_change_kernels_between_renders)
{
    OK(build_sample(scene));
    Picture *changed = picture_new(100, 70, true), *fresh = picture_new(100, 70, true);
    for (int i = 1; i <= KERNEL_COUNT; i++) {
        set(INK_SCENE, "system.simd", kernel_names[(_i + i) % KERNEL_COUNT]);
        OK(inkRender(scene, &changed->desc, &error));
    }
    reopen(2);
    OK(build_sample(scene));
    set(INK_SCENE, "system.simd", kernel_names[_i]);
    OK(inkRender(scene, &fresh->desc, &error));
    ck_assert(is_same(changed, fresh));
    picture_free(changed);
    picture_free(fresh);
}
END_TEST

typedef struct Job {
    InkScene *scene;
    Picture *picture;
    InkStatus status;
    atomic_bool started, may_finish;
} Job;

static void *render_job(void *argument)
{
    Job *job = argument;
    job->status = inkRender(job->scene, &job->picture->desc, NULL);
    return NULL;
}

START_TEST(separate_scenes_render_at_once)
{
    Picture *expected = render_sample(100, 70);
    Job jobs[3] = {0};
    pthread_t threads[COUNT_OF(jobs)];
    for (size_t i = 0; i < COUNT_OF(jobs); i++) {
        jobs[i].picture = picture_new(100, 70, true);
        OK(create_scene(2, &jobs[i].scene));
        OK(build_sample(jobs[i].scene));
    }
    for (size_t i = 0; i < COUNT_OF(jobs); i++)
        ck_assert_int_eq(pthread_create(&threads[i], NULL, render_job, &jobs[i]), 0);
    for (size_t i = 0; i < COUNT_OF(jobs); i++) {
        pthread_join(threads[i], NULL);
        ck_assert(jobs[i].status == INK_OK && is_same(jobs[i].picture, expected));
        OK(inkSceneDestroy(jobs[i].scene, &error));
        picture_free(jobs[i].picture);
    }
    picture_free(expected);
}
END_TEST

static int hold_render(void *user, float done)
{
    Job *job = user;
    job->started |= done > 0;
    while (job->started && !job->may_finish)
        sched_yield();
    return 0;
}

START_TEST(a_change_from_another_thread_is_refused_until_the_render_ends)
{
    Picture *expected = render_sample(100, 70);
    Job job = {scene, picture_new(100, 70, true)};
    job.picture->desc.progress = hold_render;
    job.picture->desc.user = &job;
    OK(build_sample(scene));
    pthread_t thread;
    ck_assert_int_eq(pthread_create(&thread, NULL, render_job, &job), 0);
    while (!job.started)
        sched_yield();
    REFUSED(inkUnset(scene, INK_SCENE, NULL, &error), INK_ERROR_BUSY, "busy");
    REFUSED(inkSceneDestroy(scene, &error), INK_ERROR_BUSY, "busy");
    job.may_finish = true;
    while (inkUnset(scene, INK_SCENE, NULL, &error) == INK_ERROR_BUSY)
        sched_yield();
    ck_assert_str_eq(get(INK_SCENE, "film.samples"), "16");
    pthread_join(thread, NULL);
    ck_assert(job.status == INK_OK && is_same(job.picture, expected));
    picture_free(job.picture);
    picture_free(expected);
}
END_TEST

void add_thread_tests(Suite *suite)
{
    ADD_FOR_EACH(many_threads_share_tiles_and_wide_lines, kernel_names);
    ADD_FOR_EACH(a_scene_can_change_kernels_between_renders, kernel_names);
    ADD(separate_scenes_render_at_once);
    ADD(a_change_from_another_thread_is_refused_until_the_render_ends);
}
