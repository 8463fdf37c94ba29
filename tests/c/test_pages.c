/* The writers of SVG, PSD and plates, when things go wrong. Python's tests read their files. */
#include "tests/c/faults.h"
#include "tests/c/sample.h"

enum { WIDTH = 70, HEIGHT = 66 }; /* two strips of a TIFF */

static const InkPageFormat formats[] = {INK_PAGE_SVG, INK_PAGE_PSD, INK_PAGE_CMYK, INK_PAGE_BLACK};

typedef struct Written {
    uint64_t hash, count;
    bool is_full;
} Written;

static Written written;
static Picture *picture;
static InkStrokes *strokes;

static int take_bytes(void *user, const void *bytes, size_t count)
{
    (void)user;
    for (size_t i = 0; i < count; i++)
        written.hash = written.hash * 31 + ((const uint8_t *)bytes)[i];
    written.count += count;
    return written.is_full;
}

static InkPageDesc render_page(InkPageFormat format)
{
    OK(build_sample(scene));
    set(INK_SCENE, "svg.fill", "true");
    set(INK_SCENE, "stroke.taper", "0.5");
    set(INK_SCENE, "lines.hidden", "dashed");
    set(add_square(NULL), "hull.enabled", "true");
    picture = picture_new(WIDTH, HEIGHT, true);
    picture->desc.strokes = &strokes;
    OK(inkRender(scene, &picture->desc, &error));
    return INK_INIT(InkPageDesc, .format = format, .width = WIDTH, .height = HEIGHT,
                    .pass_count = picture->desc.output_count, .passes = picture->outputs,
                    .strokes = strokes, .write = take_bytes);
}

static void free_page(void)
{
    inkStrokesDestroy(strokes);
    picture_free(picture);
}

START_TEST(each_allocation_of_a_page_can_fail)
{
    const InkPageDesc desc = render_page(formats[_i]);
    written = (Written){0};
    OK(inkWritePage(scene, &desc, &error));
    const Written whole = written;
    long nth = 1;
    for (;; nth++) {
        written = (Written){0};
        fault_arm(&scene_memory_fault, nth);
        const InkStatus status = inkWritePage(scene, &desc, &error);
        if (!fault_disarm(&scene_memory_fault))
            break;
        check_refusal(status, INK_ERROR_MEMORY, "memory", "inkWritePage");
    }
    ck_assert(nth > 5 && whole.count > 300 && written.hash == whole.hash);
    written.is_full = true;
    REFUSED(inkWritePage(scene, &desc, &error), INK_ERROR_CANCELLED, "Cancelled");
    written.is_full = false;
    free_page();
}
END_TEST

START_TEST(any_pixels_make_a_page)
{
    static const float odd[] = {NAN,  INFINITY, -INFINITY, -1, 0, 1e-30f,
                                0.3f, 0.5f,     1,         1,  1, 1e30f};
    const InkPageDesc desc = render_page(formats[_i]);
    uint32_t random = 1;
    for (size_t i = 0; i < picture->count; i++) {
        random = random * 1664525 + 1013904223;
        picture->pixels[i] = odd[(random >> 16) % COUNT_OF(odd)];
    }
    OK(inkWritePage(scene, &desc, &error));
    free_page();
}
END_TEST

START_TEST(a_page_is_checked_before_it_is_written)
{
    const InkPageDesc good = render_page(INK_PAGE_PSD);
    InkPageDesc desc;
    written = (Written){0};
#define CHANGED(change) (desc = good, (change), inkWritePage(scene, &desc, &error))
    REFUSED(CHANGED(desc.format = (InkPageFormat)7), INK_ERROR_ARGUMENT, "format 7");
    REFUSED(CHANGED(desc.write = NULL), INK_ERROR_ARGUMENT, "write");
    REFUSED(CHANGED(desc.height = 0), INK_ERROR_ARGUMENT, "empty");
    REFUSED(CHANGED(desc.width = INK_MAX_PSD_SIZE + 1), INK_ERROR_LIMIT, "30000");
    REFUSED(CHANGED(desc.pass_count = 1), INK_ERROR_ARGUMENT, "'lines'");
    REFUSED(CHANGED(desc.passes = NULL), INK_ERROR_ARGUMENT, "'color'");
    REFUSED(CHANGED((desc.format = INK_PAGE_SVG, desc.strokes = NULL)), INK_ERROR_ARGUMENT,
            "strokes");
#undef CHANGED
    REFUSED(inkWritePage(scene, NULL, &error), INK_ERROR_ARGUMENT, "null");
    REFUSED(inkPagePasses(NULL, INK_PAGE_SVG, &written.hash, &error), INK_ERROR_ARGUMENT, "scene");
    ck_assert(written.count == 0);
    free_page();
}
END_TEST

void add_page_tests(Suite *suite)
{
    ADD_FOR_EACH(each_allocation_of_a_page_can_fail, formats);
    ADD_FOR_EACH(any_pixels_make_a_page, formats);
    ADD(a_page_is_checked_before_it_is_written);
}
