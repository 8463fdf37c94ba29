/* Fails each allocation and each new thread in turn. */
#include "tests/c/faults.h"
#include "tests/c/sample.h"

#include <jansson.h>
#include <stdlib.h>

enum { WIDTH = 66, HEIGHT = 12 }; /* two tiles */

START_TEST(each_allocation_of_describing_a_scene_can_fail)
{
    fixture_close();
    long nth = 1;
    for (;; nth++) {
        fault_arm(&scene_memory_fault, nth);
        InkStatus status = create_scene(1, &scene);
        if (status == INK_OK)
            status = build_sample(scene);
        if (!fault_disarm(&scene_memory_fault))
            break;
        check_refusal(status, INK_ERROR_MEMORY, "memory", "build_sample");
        if (scene)
            OK(inkCommit(scene, NULL, NULL, &error));
        fixture_close();
    }
    ck_assert_int_gt(nth, 60);
}
END_TEST

START_TEST(a_failed_change_keeps_what_was_there)
{
    InkId mesh = INK_NONE;
    add_square(&mesh);
    set(INK_SCENE, "toon.steps", "0.5,1");
    fault_arm(&scene_memory_fault, 1);
    REFUSED(inkSet(scene, INK_SCENE, "toon.steps", "0.1,2", &error), INK_ERROR_MEMORY, "memory");
    ck_assert_str_eq(get(INK_SCENE, "toon.steps"), "0.5,1,1,1,0");
    for (long nth = 1; nth <= 5; nth++) {
        fault_arm(&scene_memory_fault, nth);
        REFUSED(make_sphere(scene, mesh, 8, 4), INK_ERROR_MEMORY, "memory");
        ck_assert_float_eq_tol(coverage(), 0.25, 1e-6);
    }
}
END_TEST

static const struct {
    Fault *fault;
    bool lasting;
    uint32_t threads;
    InkStatus status;
    const char *words;
    long least; /* calls that the render is known to make */
} render_faults[] = {
    {&scene_memory_fault, false, 1, INK_ERROR_MEMORY, "Out of memory", 30},
    {&scene_memory_fault, true, 3, INK_ERROR_MEMORY, "Out of memory", 30},
    {&embree_memory_fault, false, 1, INK_ERROR_MEMORY, "Embree ran out of memory", 5},
    {&thread_fault, false, 1, INK_ERROR_SYSTEM, "thread", 4},
};

START_TEST(a_failed_render_says_why_and_the_next_is_right)
{
    Fault *fault = render_faults[_i].fault;
    fault->lasting = render_faults[_i].lasting;
    Picture *expected = render_sample(WIDTH, HEIGHT), *picture = picture_new(WIDTH, HEIGHT, true);
    long nth = 1;
    for (;; nth++) {
        reopen(render_faults[_i].threads);
        OK(build_sample(scene));
        fault_arm(fault, nth);
        const InkStatus status = inkRender(scene, &picture->desc, &error);
        if (!fault_disarm(fault))
            break;
        check_refusal(status, render_faults[_i].status, render_faults[_i].words, "inkRender");
        picture_clear(picture);
        OK(inkRender(scene, &picture->desc, &error));
        ck_assert_msg(is_same(picture, expected), "After failing call %ld", nth);
    }
    ck_assert_int_gt(nth, render_faults[_i].least);
    picture_free(expected);
    picture_free(picture);
}
END_TEST

START_TEST(fewer_threads_than_asked_for_are_enough)
{
    Picture *expected = render_sample(WIDTH, HEIGHT), *picture = picture_new(WIDTH, HEIGHT, true);
    OK(build_sample(scene));
    fault_arm(&thread_fault, 2);
    OK(inkRender(scene, &picture->desc, &error));
    ck_assert(fault_disarm(&thread_fault) && is_same(picture, expected));
    picture_free(expected);
    picture_free(picture);
}
END_TEST

START_TEST(embree_can_refuse_to_build)
{
    add_square(NULL);
    embree_config = "tri_accel=unknown";
    REFUSED(inkCommit(scene, NULL, NULL, &error), INK_ERROR_SYSTEM, "Embree failed");
}
END_TEST

START_TEST(each_allocation_of_a_style_can_fail)
{
    json_set_alloc_funcs(malloc, free); /* ours is wrapped, and the JSON library's is not */
    InkStyle *whole = NULL;
    const char *expected = NULL;
    OK(inkStyleCreate("manga", &whole, &error));
    OK(inkStyleWrite(whole, &expected, &error));
    long nth = 1;
    for (;; nth++) {
        InkStyle *style = NULL;
        const char *text = NULL;
        fault_arm(&malloc_fault, nth);
        InkStatus status = inkStyleCreate("manga", &style, &error);
        if (status == INK_OK)
            status = inkStyleWrite(style, &text, &error);
        const bool struck = fault_disarm(&malloc_fault);
        if (status == INK_OK)
            ck_assert_str_eq(text, expected);
        else
            check_refusal(status, INK_ERROR_MEMORY, "memory", "A style");
        inkStyleDestroy(style);
        if (!struck)
            break;
    }
    ck_assert_int_gt(nth, 100);
    inkStyleDestroy(whole);
}
END_TEST

void add_fault_tests(Suite *suite)
{
    ADD(each_allocation_of_describing_a_scene_can_fail);
    ADD(a_failed_change_keeps_what_was_there);
    ADD_FOR_EACH(a_failed_render_says_why_and_the_next_is_right, render_faults);
    ADD(fewer_threads_than_asked_for_are_enough);
    ADD(embree_can_refuse_to_build);
    ADD(each_allocation_of_a_style_can_fail);
}
