/* inkray compare: pairs up the files, and prints the report. */
#include "base/files.h"
#include "commands/command.h"
#include "image/comparison.h"

#include <dirent.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

static const Flag flags[] = {
    {NULL, NULL, "Flags"},
    {"--threshold", "ERROR", "a pixel differs if a channel differs by more (0)"},
    {"--allow", "SHARE", "the share of pixels, from 0 to 1, that may differ (0)"},
    {"--passes", "A,B", "compare only these"},
    {"--output", "FILE", "write a heat map; for folders, a folder of them"},
    {"--json", NULL, "print the report as JSON"},
};

static int is_image_name(const struct dirent *entry)
{
    static const char *const extensions[] = {"exr", "png", "jpg", "jpeg", "tif", "tiff", "hdr"};
    for (size_t i = 0; i < COUNT_OF(extensions) && entry->d_name[0] != '.'; i++)
        if (has_extension(entry->d_name, extensions[i]))
            return true;
    return false;
}

/* Adds the folder's images to the keys of `names`. */
static bool list_images(const char *folder, json_t *names)
{
    struct dirent **entries;
    int count = scandir(folder, &entries, is_image_name, alphasort);
    if (count < 0)
        return fail("Cannot read '%s': %s", folder, strerror(errno));
    for (int i = 0; i < count; i++) {
        json_object_set_new_nocheck(names, entries[i]->d_name, json_true());
        free(entries[i]);
    }
    free((void *)entries);
    return true;
}

static bool compare_folders(Arena *arena, const char *const *folders, const Tolerance *tolerance,
                            const char *heat_folder, json_t *images)
{
    if (heat_folder && !is_folder(heat_folder) && mkdir(heat_folder, 0777) != 0)
        return fail("Cannot make the folder '%s': %s", heat_folder, strerror(errno));
    json_t *names = json_object();
    if (list_images(folders[0], names) && list_images(folders[1], names) &&
        !json_object_size(names))
        record_failure(EXIT_FAILED, "There are no images in '%s' or '%s'", folders[0], folders[1]);
    const char *name;
    const json_t *unused;
    json_object_foreach (names, name, unused) {
        if (failed())
            break;
        const char *a = arena_print(arena, "%s/%s", folders[0], name);
        const char *b = arena_print(arena, "%s/%s", folders[1], name);
        const char *heat = heat_folder ? arena_print(arena, "%s/%s.png", heat_folder, name) : NULL;
        json_array_append_new(
            images, is_file(a) && is_file(b)
                        ? compare_images(a, b, tolerance, heat)
                        : json_pack("{ss ss sb s[] ss}", "a", valid_text(arena, a), "b",
                                    valid_text(arena, b), "same", false, "passes", "problem",
                                    is_file(a) ? "only in the first" : "only in the second"));
    }
    json_decref(names);
    return !failed();
}

static const char *text_at(Arena *arena, const json_t *object, const char *key)
{
    const json_t *value = json_object_get(object, key);
    if (json_is_string(value))
        return printable_text(arena, json_string_value(value));
    return json_is_number(value) ? arena_print(arena, "%.4g", json_number_value(value)) : "inf";
}

static void print_image(Arena *arena, const json_t *image)
{
    printf("%s and %s", text_at(arena, image, "a"), text_at(arena, image, "b"));
    if (json_object_get(image, "problem")) {
        printf(": %s\n", text_at(arena, image, "problem"));
        return;
    }
    printf("\n  %-18s %11s %11s %9s %15s\n", "pass", "max error", "RMSE", "PSNR", "past threshold");
    size_t i;
    const json_t *pass;
    json_array_foreach (json_object_get(image, "passes"), i, pass) {
        printf("  %-18s ", text_at(arena, pass, "name"));
        if (json_object_get(pass, "problem"))
            printf("%s\n", text_at(arena, pass, "problem"));
        else
            printf("%11s %11s %9s %14.4g%%  %s\n", text_at(arena, pass, "max_error"),
                   text_at(arena, pass, "rmse"),
                   json_is_null(json_object_get(pass, "rmse")) ? "-inf"
                                                               : text_at(arena, pass, "psnr"),
                   100 * json_number_value(json_object_get(pass, "share")),
                   json_is_true(json_object_get(pass, "same")) ? "same" : "DIFFERENT");
    }
}

static bool run(Arguments *arguments)
{
    const char *const *paths = arguments->operands;
    const char *heat = flag_value(arguments, "--output");
    Tolerance tolerance = {.passes = flag_value(arguments, "--passes")};
    if (!flag_numbers(arguments, "--threshold", (NumberForm){1, "", 0, 1e9, false},
                      &tolerance.threshold) ||
        !flag_numbers(arguments, "--allow", (NumberForm){1, "", 0, 1, false}, &tolerance.allowed))
        return false;
    json_t *images = json_array();
    if (is_folder(paths[0]) || is_folder(paths[1]))
        compare_folders(&arguments->arena, paths, &tolerance, heat, images);
    else
        json_array_append_new(images, compare_images(paths[0], paths[1], &tolerance, heat));

    size_t i, different = 0;
    const json_t *image;
    bool as_json = flag_value(arguments, "--json") != NULL;
    json_array_foreach (images, i, image) {
        different += !json_is_true(json_object_get(image, "same"));
        if (!as_json)
            print_image(&arguments->arena, image);
    }
    json_t *report = json_pack("{sb sf so}", "same", !different, "threshold", tolerance.threshold,
                               "images", images);
    if (as_json && !failed())
        print_json(report);
    json_decref(report);
    return !failed() && (!different || fail("'%s' and '%s' differ", paths[0], paths[1]));
}

const Command compare_command = {
    .name = "compare",
    .usage = "A B [FLAGS]",
    .summary = "Compare two images or two folders, pass by pass. Exits 1 if they differ.",
    .examples = "  inkray compare before.exr after.exr -o heat.png\n"
                "  inkray compare reference/ renders/ --threshold 0.01 --allow 0.001 --json\n",
    .flags = flags,
    .flag_count = COUNT_OF(flags),
    .least_operands = 2,
    .most_operands = 2,
    .run = run};
