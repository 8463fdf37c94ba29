/* Runs one suite. CK_RUN_CASE picks a single test of it. */
#include "tests/c/fixture.h"

#include <stdio.h>

static const struct {
    const char *name;
    void (*add_tests)(Suite *suite);
} suites[] = {{"values", add_value_tests},   {"styles", add_style_tests},
              {"items", add_item_tests},     {"render", add_render_tests},
              {"threads", add_thread_tests}, {"faults", add_fault_tests},
              {"graphs", add_graph_tests},   {"properties", add_property_tests},
              {"pages", add_page_tests},     {"strokes", add_stroke_tests}};

void add_cases(Suite *suite, const TTest *test, int count)
{
    TCase *own = tcase_create(test->name);
    tcase_set_timeout(own, 300);
    tcase_add_checked_fixture(own, fixture_open, fixture_close);
    tcase_add_loop_test(own, test, 0, count);
    suite_add_tcase(suite, own);
}

static int run(Suite *suite, const char *name)
{
    SRunner *runner = srunner_create(suite);
    const char *folder = getenv("INKRAY_TAP_FOLDER");
    char path[4096];
    if (folder) {
        snprintf(path, sizeof path, "%s/%s.tap", folder, name);
        srunner_set_tap(runner, path);
    }
    srunner_run_all(runner, CK_ENV);
    const bool good = srunner_ntests_run(runner) > 0 && srunner_ntests_failed(runner) == 0;
    srunner_free(runner);
    return good ? EXIT_SUCCESS : EXIT_FAILURE;
}

int main(int count, char **arguments)
{
    for (size_t i = 0; count == 2 && i < COUNT_OF(suites); i++)
        if (strcmp(arguments[1], suites[i].name) == 0) {
            Suite *suite = suite_create(suites[i].name);
            suites[i].add_tests(suite);
            return run(suite, suites[i].name);
        }
    fprintf(stderr, "Usage: %s SUITE\n", arguments[0]);
    return 2;
}
