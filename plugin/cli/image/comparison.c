#include "image/comparison.h"

#include "base/files.h"
#include "base/job.h"
#include "image/picture.h"

#include <math.h>
#include <string.h>

/* Stands in for a difference that is no number, such as a NaN against 0. */
static const float BOUNDLESS = 1e30f;

/* One channel's values, within those of its part. */
typedef struct Plane {
    float *values;
    const Layout *part;
} Plane;

typedef struct Side {
    Decoder decoder;
    Plane *planes;
    uint32_t plane_count;
    json_t *passes; /* each pass's plane numbers, by their letters */
} Side;

typedef struct Comparison {
    Arena arena;
    Side sides[2];
    const Tolerance *tolerance;
    const char *heat_path;
} Comparison;

static const char *pass_of_channel(const Side *side, Arena *arena, const Layout *part,
                                   const char *name)
{
    const char *dot = strrchr(name, '.'), *letter = dot ? dot + 1 : name;
    const char *part_name = json_string_value(json_object_get(part->metadata, PART_NAME_ATTRIBUTE));
    const char *pass = strcmp(name, "Z") == 0 ? "depth" : "color";
    if (dot)
        pass = arena_print(arena, "%.*s", (int)(dot - name), name);
    else if (part != side->decoder.parts && part_name)
        pass = part_name;
    /* Parts may repeat each other's channels, as the two eyes of a stereo picture do. */
    while (json_object_get(json_object_get(side->passes, pass), letter))
        pass = arena_print(arena, "%s.%s", part_name ? part_name : "part", pass);
    return pass;
}

static void add_plane(Side *side, Arena *arena, Plane plane, uint32_t channel)
{
    const char *name = plane.part->channels[channel].name, *dot = strrchr(name, '.');
    const char *pass = pass_of_channel(side, arena, plane.part, name);
    if (!json_object_get(side->passes, pass))
        json_object_set_new(side->passes, pass, json_object());
    json_t *letters = json_object_get(side->passes, pass);
    bool grey = !side->plane_count && !dot && plane.part->channel_count <= 2 && *name != 'Z';
    for (int i = 0; i < (grey ? 3 : 1); i++)
        json_object_set_new(letters, grey ? (char[]){"RGB"[i], '\0'} : (dot ? dot + 1 : name),
                            json_integer(side->plane_count));
    side->planes[side->plane_count++] = plane;
}

static bool read_part(Side *side, Arena *arena, uint32_t index)
{
    const Layout *part = &side->decoder.parts[index];
    Window size = part->data;
    float *pixels =
        CLAIM(arena, float, (size_t)size.width *(size_t)size.height * part->channel_count);
    for (uint32_t c = 0; pixels && c < part->channel_count; c++)
        add_plane(side, arena, (Plane){pixels + c, part}, c);
    return pixels && decoder_read(&side->decoder, index, size.y, size.height, part->channel_count,
                                  SAMPLE_FLOAT, pixels);
}

static bool read_side(Side *side, Arena *arena, const char *path)
{
    if (!check_readable(path) || !decoder_open(&side->decoder, path, (Bytes){0}))
        return false;
    size_t channels = 0;
    double floats = 0;
    for (uint32_t i = 0; i < side->decoder.part_count; i++) {
        Window size = side->decoder.parts[i].data;
        channels += side->decoder.parts[i].channel_count;
        floats += (double)size.width * size.height * side->decoder.parts[i].channel_count;
        if (size.width > INK_MAX_PICTURE_SIZE || size.height > INK_MAX_PICTURE_SIZE ||
            4 * sizeof(float) * floats > memory_bytes())
            return fail("its %d x %d pixels are too many to compare", size.width, size.height);
    }
    side->planes = ALLOCATE(arena, Plane, channels);
    side->passes = json_object();
    for (uint32_t i = 0; i < side->decoder.part_count; i++)
        if (!read_part(side, arena, i))
            return false;
    return true;
}

/* To meet a PNG, linear colour is shown as a PNG would show it. */
static void encode_color(Side *side)
{
    const Layout *layout = side->decoder.parts;
    if (layout->channel_count < 3 || strcmp(layout->channels[0].name, "R") != 0)
        return;
    bool has_alpha = layout->channel_count > 3 && strcmp(layout->channels[3].name, "A") == 0;
    for (size_t i = 0; i < (size_t)layout->data.width * (size_t)layout->data.height; i++) {
        float *pixel = side->planes->values + i * layout->channel_count;
        for (int c = 0; c < 3; c++)
            pixel[c] = srgb_from_linear(has_alpha && pixel[3] > 0 ? pixel[c] / pixel[3] : pixel[c]);
    }
}

/* A channel that one side lacks counts as 0, or as 1 if it is alpha. */
static float sample_of(const Side *side, const json_t *number, const char *letter, size_t pixel)
{
    if (!number)
        return strcmp(letter, "A") == 0 ? 1 : 0;
    const Plane *plane = &side->planes[json_integer_value(number)];
    return plane->values[pixel * plane->part->channel_count];
}

static bool has_size(const Side *side, json_t *letters, Window size)
{
    const char *letter;
    const json_t *number;
    json_object_foreach (letters, letter, number) {
        Window own = side->planes[json_integer_value(number)].part->data;
        if (own.width != size.width || own.height != size.height)
            return false;
    }
    return true;
}

static void gather_pass(const Comparison *comparison, const char *pass, json_t *letters,
                        size_t count, float *a, float *b)
{
    const Side *sides = comparison->sides;
    size_t stride = json_object_size(letters), c = 0;
    const char *letter;
    const json_t *unused;
    json_object_foreach (letters, letter, unused) {
        const json_t *in_a = json_object_get(json_object_get(sides[0].passes, pass), letter);
        const json_t *in_b = json_object_get(json_object_get(sides[1].passes, pass), letter);
        bool is_id = strcasestr(pass, "crypto") && strchr("RBrb", *letter);
        for (size_t i = 0; i < count; i++) {
            float x = sample_of(&sides[0], in_a, letter, i),
                  y = sample_of(&sides[1], in_b, letter, i);
            bool plain = !is_id && isfinite(x) && isfinite(y);
            float gap = is_id ? 1 : BOUNDLESS;
            a[i * stride + c] = plain ? x : 0;
            b[i * stride + c] = plain ? y : (x == y || (isnan(x) && isnan(y)) ? 0 : gap);
        }
        c++;
    }
}

static bool save_heat(const char *path, Window size, float *heat)
{
    Channel channels[] = {{"R"}, {"G"}, {"B"}};
    Window window = {0, 0, size.width, size.height};
    Picture picture = {.layout = {window, window, 3, channels}, .user = heat, .shown_count = 3};
    Encoding encoding;
    return choose_encoding(path, NULL, NULL, &encoding) && save_picture(path, &picture, &encoding);
}

/* JSON has no infinity. */
static json_t *figure(double value, bool meaningful)
{
    return meaningful && isfinite(value) ? json_real(value) : json_null();
}

static json_t *compare_pass(const Comparison *comparison, const char *pass)
{
    json_t *in_a = json_object_get(comparison->sides[0].passes, pass);
    json_t *in_b = json_object_get(comparison->sides[1].passes, pass);
    if (!in_a || !in_b)
        return json_pack("{ss sb ss}", "name", pass, "same", false, "problem",
                         in_a ? "only in the first" : "only in the second");
    const Side *sides = comparison->sides;
    const json_t *first = json_object_iter_value(json_object_iter(in_a));
    Window size = sides[0].planes[json_integer_value(first)].part->data;
    if (!has_size(&sides[0], in_a, size) || !has_size(&sides[1], in_b, size))
        return json_pack("{ss sb ss}", "name", pass, "same", false, "problem", "the sizes differ");
    Arena arena = {0};
    json_t *letters = json_copy(in_a), *report = NULL;
    json_object_update(letters, in_b);
    size_t count = (size_t)size.width * (size_t)size.height, channels = json_object_size(letters);
    float *a = CLAIM(&arena, float, count *channels), *b = CLAIM(&arena, float, count *channels);
    const char *heat_path = comparison->heat_path;
    float *heat = heat_path ? CLAIM(&arena, float, count * 3) : NULL;
    if (heat_path && strcmp(pass, "color") != 0) {
        char *label = arena_print(&arena, "%s", pass);
        for (char *slash; (slash = strchr(label, '/'));)
            *slash = '_';
        heat_path = path_of_pass(&arena, heat_path, label);
    }
    Difference d;
    if (!failed())
        gather_pass(comparison, pass, letters, count, a, b);
    if (!failed() &&
        measure_difference(a, b, size, (uint32_t)channels, (float)comparison->tolerance->threshold,
                           &d, heat) &&
        (!heat || save_heat(heat_path, size, heat))) {
        double share = (double)d.pixels_over / (double)count;
        bool bounded = d.max_error < BOUNDLESS / 2;
        report =
            json_pack("{ss sb so so so so sf ss*}", "name", pass, "same",
                      share <= comparison->tolerance->allowed, "max_error",
                      figure(d.max_error, bounded), "mean_error", figure(d.mean_error, bounded),
                      "rmse", figure(d.rmse, bounded), "psnr", figure(d.psnr, bounded), "share",
                      share, "heat_map", heat ? valid_text(&arena, heat_path) : NULL);
    }
    json_decref(letters);
    arena_release(&arena);
    return report;
}

/* A Cryptomatte's name stands for all its numbered layers. */
static bool is_chosen(const char *list, const char *pass)
{
    for (const char *name = list; name && *name; name += strspn(name, ", ")) {
        size_t length = strcspn(name, ",");
        if (strncmp(name, pass, length) == 0 && !pass[length + strspn(pass + length, "0123456789")])
            return true;
        name += length;
    }
    return !list;
}

static bool compare_passes(Comparison *comparison, json_t *report)
{
    Side *sides = comparison->sides;
    Window a = sides[0].decoder.parts->data, b = sides[1].decoder.parts->data;
    if (a.width != b.width || a.height != b.height) {
        json_object_set_new(
            report, "problem",
            json_sprintf("the sizes are %dx%d and %dx%d", a.width, a.height, b.width, b.height));
        return true;
    }
    for (int i = 0; i < 2; i++)
        if (sides[i].decoder.type == SAMPLE_FLOAT && sides[1 - i].decoder.type != SAMPLE_FLOAT)
            encode_color(&sides[i]);
    json_t *names = json_copy(sides[0].passes), *passes = json_object_get(report, "passes");
    json_object_update(names, sides[1].passes);
    bool same = true;
    const char *name;
    const json_t *unused;
    json_object_foreach (names, name, unused) {
        if (failed() || !is_chosen(comparison->tolerance->passes, name))
            continue;
        json_t *pass = compare_pass(comparison, name);
        same &= json_is_true(json_object_get(pass, "same"));
        json_array_append_new(passes, pass);
    }
    json_decref(names);
    json_object_set_new(report, "same", json_boolean(same));
    return !failed() && (json_array_size(passes) || fail("Neither image has a pass among '%s'",
                                                         comparison->tolerance->passes));
}

json_t *compare_images(const char *a, const char *b, const Tolerance *tolerance,
                       const char *heat_path)
{
    Comparison comparison = {.tolerance = tolerance, .heat_path = heat_path};
    Arena *arena = &comparison.arena;
    json_t *report = json_pack("{ss ss sb s[]}", "a", valid_text(arena, a), "b",
                               valid_text(arena, b), "same", false, "passes");
    bool ok = (read_side(&comparison.sides[0], arena, a) || fail_within("Cannot read '%s'", a)) &&
              (read_side(&comparison.sides[1], arena, b) || fail_within("Cannot read '%s'", b)) &&
              compare_passes(&comparison, report);
    for (int i = 0; i < 2; i++) {
        decoder_close(&comparison.sides[i].decoder);
        json_decref(comparison.sides[i].passes);
    }
    arena_release(arena);
    if (!ok)
        json_decref(report);
    return ok ? report : NULL;
}
