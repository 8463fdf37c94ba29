/* The strokes that a render hands over. What they look like is tested in tests/picture. */
#include "tests/c/faults.h"
#include "tests/c/sample.h"

enum { SIZE = 32 };

/* A card, 16 pixels square, with a smaller one behind it. */
static void add_cards(void)
{
    static const char *const settings[][2] = {
        {"lines.unit", "pixels"},  {"lines.hidden", "dashed"}, {"lines.hidden_dash", "2"},
        {"lines.hidden_gap", "1"}, {"stroke.taper", "1"},      {"stroke.brush", "pencil"},
        {"film.samples", "1"}};
    for (size_t i = 0; i < COUNT_OF(settings); i++)
        set(INK_SCENE, settings[i][0], settings[i][1]);
    const Matrix places[] = {placed(0, 0, 0, 1), placed(0, 0, -1, 0.5f)};
    OK(inkSetTransforms(scene, add_square(NULL), places->m, 2, &error));
}

START_TEST(strokes_need_no_picture_and_outlive_their_scene)
{
    add_cards();
    Picture *picture = picture_new(SIZE, SIZE, false);
    InkStrokes *strokes = NULL;
    picture->desc.output_count = 0;
    REFUSED(inkRender(scene, &picture->desc, &error), INK_ERROR_ARGUMENT, "no outputs");
    picture->desc.strokes = &strokes;
    OK(inkRender(scene, &picture->desc, &error));
    OK(inkSceneDestroy(scene, &error));
    scene = NULL;

    const uint32_t count = inkStrokesCount(strokes);
    InkStroke stroke = INK_INIT(InkStroke);
    float lengths[2] = {0};
    for (uint32_t i = 0; i < count; i++) {
        OK(inkStrokesAt(strokes, i, &stroke, &error));
        ck_assert_str_eq(stroke.object, "card");
        ck_assert_int_eq(stroke.dash_count > 0, (stroke.flags & INK_STROKE_HIDDEN) != 0);
        lengths[stroke.dash_count > 0] += stroke.length;
    }
    ck_assert_float_eq_tol(lengths[0], 64, 4);
    ck_assert_float_eq_tol(lengths[1], 32, 3);
    REFUSED(inkStrokesAt(strokes, count, &stroke, &error), INK_ERROR_ARGUMENT, "no stroke");
    REFUSED(inkStrokesAt(strokes, 0, NULL, &error), INK_ERROR_ARGUMENT, "null");
    REFUSED(inkStrokesAt(NULL, 0, &stroke, &error), INK_ERROR_ARGUMENT, "null");
    ck_assert_int_eq(inkStrokesCount(NULL), 0);
    inkStrokesDestroy(NULL);
    inkStrokesDestroy(strokes);
    picture_free(picture);
}
END_TEST

START_TEST(a_program_from_before_strokes_gets_none)
{
    add_cards();
    Picture *picture = picture_new(SIZE, SIZE, false);
    InkStrokes *strokes = NULL;
    picture->desc.strokes = &strokes;
    picture->desc.size = offsetof(InkRenderDesc, strokes);
    OK(inkRender(scene, &picture->desc, &error));
    ck_assert(is_finite(picture) && !strokes);
    picture_free(picture);
}
END_TEST

START_TEST(each_allocation_of_strokes_can_fail)
{
    add_cards();
    Picture *expected = picture_new(SIZE, SIZE, false), *picture = picture_new(SIZE, SIZE, false);
    OK(inkRender(scene, &expected->desc, &error));
    InkStrokes *strokes = NULL;
    picture->desc.strokes = &strokes;
    long nth = 1;
    for (;; nth++) {
        fault_arm(&scene_memory_fault, nth);
        const InkStatus status = inkRender(scene, &picture->desc, &error);
        if (!fault_disarm(&scene_memory_fault))
            break;
        check_refusal(status, INK_ERROR_MEMORY, "Out of memory", "inkRender");
        ck_assert_ptr_null(strokes);
    }
    ck_assert(nth > 60 && strokes && is_same(picture, expected));
    inkStrokesDestroy(strokes);
    picture_free(expected);
    picture_free(picture);
}
END_TEST

static int cancel_in_time(void *user, float done)
{
    (void)done;
    return --*(int *)user < 0;
}

START_TEST(strokes_can_be_cancelled_at_each_step)
{
    add_cards();
    OK(inkCommit(scene, NULL, NULL, &error));
    Picture *picture = picture_new(SIZE, SIZE, false);
    InkStrokes *strokes = NULL;
    int polls = 0, left = 0;
    picture->desc.strokes = &strokes;
    picture->desc.progress = cancel_in_time;
    picture->desc.user = &left;
    for (; inkRender(scene, &picture->desc, &error) != INK_OK; left = ++polls)
        ck_assert(error.status == INK_ERROR_CANCELLED && !strokes);
    ck_assert(polls >= 10 && inkStrokesCount(strokes) > 0);
    inkStrokesDestroy(strokes);
    picture_free(picture);
}
END_TEST

void add_stroke_tests(Suite *suite)
{
    ADD(strokes_need_no_picture_and_outlive_their_scene);
    ADD(a_program_from_before_strokes_gets_none);
    ADD(each_allocation_of_strokes_can_fail);
    ADD(strokes_can_be_cancelled_at_each_step);
}
