/* What holds for any scene. INKRAY_SEEDS=N tries more; INKRAY_SEED=N runs one again. */
#include "tests/c/random_scene.h"

static int number_in(const char *variable, int otherwise)
{
    const char *text = getenv(variable);
    return text ? (int)strtol(text, NULL, 10) : otherwise;
}

static void open_random(int seed, uint32_t threads)
{
    reopen(threads);
    random_seed(seed);
    random_scene();
    set(INK_SCENE, "system.simd", kernel_names[seed % KERNEL_COUNT]);
}

/* Bit for bit: `part` is all of `whole`, or a region of it. */
static void check_equal(const Picture *part, const Picture *whole, int seed, const char *what)
{
    const InkRenderDesc *desc = &part->desc;
    const size_t width = desc->region_width ? desc->region_width : desc->width;
    for (size_t i = 0; i < part->count; i++) {
        const size_t x = i / part->channels % width + desc->region_x;
        const size_t y = i / part->channels / width + desc->region_y, channel = i % part->channels;
        const float *value = &part->pixels[i], *wanted = pixel_at(whole, x, y) + channel;
        if (!isfinite(*value) || memcmp((void *)value, (void *)wanted, sizeof *value) != 0)
            ck_abort_msg("Seed %d, %s: channel %zu at %zu,%zu is %.9g, and %.9g at first", seed,
                         what, channel, x, y, *value, *wanted);
    }
}

START_TEST(pixels_are_finite_and_the_same_for_any_region_and_thread_count)
{
    const int seed = number_in("INKRAY_SEED", _i);
    open_random(seed, 1);
    const uint32_t width = 40 + random_below(50), height = 1 + random_below(75);
    Picture *whole = picture_new(width, height, true), *again = picture_new(width, height, true);
    again->camera = whole->camera = random_camera();
    OK(inkRender(scene, &whole->desc, &error));
    check_equal(whole, whole, seed, "finite");

    const uint32_t x = random_below(width), y = random_below(height);
    const uint32_t columns = 1 + random_below(width - x), rows = 1 + random_below(height - y);
    Picture *part = picture_new(columns, rows, true);
    part->camera = whole->camera;
    part->desc = INK_INIT(InkRenderDesc, .width = width, .height = height, .region_x = x,
                          .region_y = y, .region_width = columns, .region_height = rows,
                          .output_count = part->desc.output_count, .outputs = part->outputs,
                          .camera = &part->camera);
    OK(inkRender(scene, &part->desc, &error));
    check_equal(part, whole, seed, "region");

    open_random(seed, 2 + random_below(6));
    OK(inkRender(scene, &again->desc, &error));
    check_equal(again, whole, seed, "threads");
    picture_free(whole);
    picture_free(again);
    picture_free(part);
}
END_TEST

void add_property_tests(Suite *suite)
{
#ifdef __SANITIZE_ADDRESS__
    const int usual = 12;
#else
    const int usual = 80;
#endif
    add_cases(suite, pixels_are_finite_and_the_same_for_any_region_and_thread_count,
              getenv("INKRAY_SEED") ? 1 : number_in("INKRAY_SEEDS", usual));
}
