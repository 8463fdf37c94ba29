#include "tests/c/fixture.h"

#include "tests/c/faults.h"

#include <stdio.h>

const char *const kernel_names[KERNEL_COUNT] = {"baseline", "avx2", "avx512"};

InkScene *scene;
InkError error = {.size = sizeof error};
char warnings[4096];

static atomic_long live;

/* The library aligns its blocks within a little slack. Aligning them here leaves none of that at
 * the end, where it would hide an overrun from AddressSanitizer. */
static void *allocate(void *user, size_t bytes)
{
    (void)user;
    void *block = NULL;
    if (fault_strikes(&scene_memory_fault) || posix_memalign(&block, 64, bytes) != 0)
        return NULL;
    /* As floats these are NaN, and as indices far out of range. */
    memset(block, 0xFF, bytes);
    atomic_fetch_add_explicit(&live, 1, memory_order_relaxed);
    return block;
}

static void release(void *user, void *block)
{
    (void)user;
    atomic_fetch_sub_explicit(&live, 1, memory_order_relaxed);
    free(block);
}

static void warn(void *user, const char *message)
{
    (void)user;
    const size_t used = strlen(warnings);
    snprintf(warnings + used, sizeof warnings - used, "%s\n", message);
}

long live_blocks(void)
{
    return live;
}

InkStatus create_scene(uint32_t threads, InkScene **created)
{
    return inkSceneCreate(&INK_INIT(InkSceneDesc, .threads = threads, .warn = warn,
                                    .allocate = allocate, .release = release),
                          created, &error);
}

void fixture_open(void)
{
    reopen(2);
}

void fixture_close(void)
{
    OK(inkSceneDestroy(scene, &error));
    scene = NULL;
    ck_assert_int_eq(live_blocks(), 0);
}

void reopen(uint32_t threads)
{
    fixture_close();
    warnings[0] = '\0';
    OK(create_scene(threads, &scene));
}

void check_refusal(InkStatus given, InkStatus wanted, const char *words, const char *call)
{
    const size_t length = strlen(error.message);
    ck_assert_msg(given == wanted && error.status == wanted, "%s gave %d, not %d: %s", call, given,
                  wanted, error.message);
    ck_assert_msg(length && strchr(".?", error.message[length - 1]) && strstr(error.message, words),
                  "%s said: %s", call, error.message);
}

InkId add(InkKind kind, const char *name)
{
    InkId id = INK_NONE;
    OK(inkAdd(scene, kind, name, &id, &error));
    return id;
}

void set(InkId target, const char *key, const char *text)
{
    OK(inkSet(scene, target, key, text, &error));
}

const char *get(InkId target, const char *key)
{
    static char text[32768];
    OK(inkGet(scene, target, key, text, sizeof text, &error));
    return text;
}

Matrix placed(float x, float y, float z, float scale)
{
    return (Matrix){{scale, 0, 0, 0, 0, scale, 0, 0, 0, 0, scale, 0, x, y, z, 1}};
}

Picture *picture_new(uint32_t width, uint32_t height, bool all_passes)
{
    Picture *picture = calloc(1, sizeof *picture);
    ck_assert(picture && inkPassCount() <= COUNT_OF(picture->outputs));
    const uint32_t pass_count = all_passes ? inkPassCount() : 1;
    size_t starts[COUNT_OF(picture->outputs)];
    for (uint32_t i = 0; i < pass_count; i++) {
        InkPassInfo pass = INK_INIT(InkPassInfo, .name = NULL);
        OK(inkPassAt(i, &pass, &error));
        picture->outputs[i] = INK_INIT(InkOutput, .pass = pass.name);
        starts[i] = picture->channels;
        picture->channels += pass.channel_count;
    }
    picture->count = picture->channels * width * height;
    ck_assert(picture->count > 0);
    picture->pixels = calloc(picture->count, sizeof(float));
    ck_assert(picture->pixels);
    picture_clear(picture);
    for (uint32_t i = 0; i < pass_count; i++) {
        picture->outputs[i].pixels = picture->pixels + starts[i];
        picture->outputs[i].pixel_stride = (uint32_t)picture->channels;
    }
    picture->camera = INK_INIT(InkCamera, .projection = INK_ORTHOGRAPHIC, .left = -2, .right = 2,
                               .bottom = -2, .top = 2, .clip_end = INFINITY);
    const Matrix eye = placed(0, 0, 5, 1);
    memcpy(picture->camera.transform, eye.m, sizeof eye.m);
    picture->desc =
        INK_INIT(InkRenderDesc, .width = width, .height = height, .output_count = pass_count,
                 .outputs = picture->outputs, .camera = &picture->camera);
    return picture;
}

void picture_free(Picture *picture)
{
    free(picture->pixels);
    free(picture);
}

void picture_clear(Picture *picture)
{
    memset(picture->pixels, 0xFF, picture->count * sizeof(float));
}

const float *pixel_at(const Picture *picture, size_t x, size_t y)
{
    const InkRenderDesc *desc = &picture->desc;
    const size_t width = desc->region_width ? desc->region_width : desc->width;
    return picture->pixels + (y * width + x) * picture->channels;
}

bool is_finite(const Picture *picture)
{
    bool finite = true;
    for (size_t i = 0; i < picture->count; i++)
        finite &= isfinite(picture->pixels[i]) != 0;
    return finite;
}

bool is_same(const Picture *a, const Picture *b)
{
    return a->count == b->count &&
           memcmp((void *)a->pixels, (void *)b->pixels, a->count * sizeof(float)) == 0;
}

float coverage(void)
{
    enum { SIDE = 32 };
    set(INK_SCENE, "film.transparent", "true");
    set(INK_SCENE, "lines.enabled", "false");
    Picture *picture = picture_new(SIDE, SIDE, true);
    OK(inkRender(scene, &picture->desc, &error));
    ck_assert(is_finite(picture));
    float sum = 0;
    for (size_t i = 3; i < picture->count; i += picture->channels)
        sum += picture->pixels[i];
    picture_free(picture);
    return sum / (SIDE * SIDE);
}
