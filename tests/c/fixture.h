/* What every C test starts with: an empty scene that counts its memory and keeps its warnings. */
#ifndef TESTS_C_FIXTURE_H
#define TESTS_C_FIXTURE_H

#include "core/base/error.h"
#include "core/base/memory.h"

#include <check.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

extern InkScene *scene;
extern InkError error;
extern char warnings[4096]; /* one to a line */

enum { KERNEL_COUNT = 3 };
extern const char *const kernel_names[KERNEL_COUNT]; /* as system.simd has them */

void fixture_open(void);
/* Fails the test if a scene has leaked. */
void fixture_close(void);
InkStatus create_scene(uint32_t threads, InkScene **created);
/* Replaces `scene` with an empty one. */
void reopen(uint32_t threads);
long live_blocks(void);

#define OK(call) ck_assert_msg((call) == INK_OK, "%s: %s", #call, error.message)
/* The call gives this status, and a sentence that holds these words. */
#define REFUSED(call, status, words)                                                               \
    (mark_point(), error.message[0] = '\0', check_refusal(call, status, words, #call))
void check_refusal(InkStatus given, InkStatus wanted, const char *words, const char *call);
#define WARNED(words) ck_assert_msg(strstr(warnings, words), "Warnings: %s", warnings)

InkId add(InkKind kind, const char *name);
void set(InkId target, const char *key, const char *text);
/* Lives until the next call. */
const char *get(InkId target, const char *key);

typedef struct Matrix {
    float m[16];
} Matrix;

Matrix placed(float x, float y, float z, float scale);

/* All the passes that were asked for, pixel by pixel, with the colour first. */
typedef struct Picture {
    InkRenderDesc desc;
    InkCamera camera;
    InkOutput outputs[32];
    size_t channels, count;
    float *pixels; /* NaN until they are rendered */
} Picture;

/* The camera stands at z = 5 and sees from -2 to 2 each way, without perspective. */
Picture *picture_new(uint32_t width, uint32_t height, bool all_passes);
void picture_free(Picture *picture);
void picture_clear(Picture *picture);
const float *pixel_at(const Picture *picture, size_t x, size_t y);
bool is_finite(const Picture *picture);
bool is_same(const Picture *a, const Picture *b);
/* The share of the frame that `scene` covers. */
float coverage(void);

void add_cases(Suite *suite, const TTest *test, int count);
#define ADD(test) add_cases(suite, test, 1)
#define ADD_FOR_EACH(test, table) add_cases(suite, test, (int)COUNT_OF(table))

void add_value_tests(Suite *suite);
void add_style_tests(Suite *suite);
void add_item_tests(Suite *suite);
void add_graph_tests(Suite *suite);
void add_render_tests(Suite *suite);
void add_thread_tests(Suite *suite);
void add_fault_tests(Suite *suite);
void add_property_tests(Suite *suite);
void add_page_tests(Suite *suite);
void add_stroke_tests(Suite *suite);

#endif
