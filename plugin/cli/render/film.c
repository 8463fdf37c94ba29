#include "render/film.h"

#include "base/job.h"

#include <string.h>

bool is_cryptomatte(const InkPassInfo *pass)
{
    return strncmp(pass->name, "crypto_", 7) == 0;
}

static bool is_depth(const InkPassInfo *pass)
{
    return strcmp(pass->name, "depth") == 0;
}

static bool is_among(const InkPassInfo *pass, const char *const *names, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (strcmp(pass->name, names[i]) == 0)
            return true;
    return false;
}

/* What only SVG, PSD and plates are made of. These cost as much as a second render. */
static bool is_for_pages(const InkPassInfo *pass)
{
    static const char *const names[] = {"hull", "paper", "flat", "unprinted", "untoned", "plates"};
    return is_among(pass, names, COUNT_OF(names));
}

/* Its fourth channel is not alpha. */
static bool is_no_picture(const InkPassInfo *pass)
{
    return pass->channel_count == 4 && pass->channels[3] != 'A';
}

static bool needs_floats(const InkPassInfo *pass)
{
    static const char *const exact[] = {"depth", "position", "uv", "object_index",
                                        "material_index"};
    return is_among(pass, exact, COUNT_OF(exact)) || is_cryptomatte(pass);
}

/* Sets `wanted` if the list names the pass. Fails on any name that is no pass. */
static bool read_list(const char *list, const InkPassInfo *pass, bool in_all, bool in_psd,
                      bool *wanted)
{
    Arena arena = {0};
    char *rest = NULL;
    for (char *name = strtok_r(arena_print(&arena, "%s", list), ", ", &rest); name && !failed();
         name = strtok_r(NULL, ", ", &rest)) {
        InkPassInfo named = INK_INIT(InkPassInfo);
        if (strcmp(name, "all") == 0)
            *wanted |= in_all;
        else if (strcmp(name, "psd") == 0)
            *wanted |= in_psd;
        else if (succeeded(inkPassFind(name, &named, library_error())))
            *wanted |= strcmp(named.name, pass->name) == 0;
    }
    arena_release(&arena);
    return !failed();
}

bool choose_passes(const char *list, const Encoding *encoding, PassSet *set)
{
    uint64_t of_psd = 0;
    if (!succeeded(inkPagePasses(NULL, INK_PAGE_PSD, &of_psd, library_error())))
        return false;
    set->count = 0;
    for (uint32_t i = 0; i < inkPassCount() && i < MAX_PASSES; i++) {
        InkPassInfo pass = INK_INIT(InkPassInfo);
        if (!succeeded(inkPassAt(i, &pass, library_error())))
            return false;
        bool wanted = i == 0;
        bool fits =
            encoding->format == FORMAT_EXR || !(needs_floats(&pass) || is_no_picture(&pass));
        if (list && !read_list(list, &pass, fits && !is_for_pages(&pass), of_psd >> i & 1, &wanted))
            return false;
        if (!wanted)
            continue;
        if (!fits)
            return fail("The pass '%s' needs an .exr file", pass.name);
        if (is_cryptomatte(&pass) && !check_keeps_ids(encoding))
            return false;
        set->passes[set->count++] = pass;
    }
    return true;
}

static const char *channel_name(Arena *arena, const InkPassInfo *pass, bool first, uint32_t channel)
{
    if (is_cryptomatte(pass))
        return arena_print(arena, "%s%02u.%c", pass->name, channel / 4, "RGBA"[channel % 4]);
    if (first || is_depth(pass))
        return arena_print(arena, "%c", pass->channels[channel]);
    return arena_print(arena, "%s.%c", pass->name, pass->channels[channel]);
}

bool film_open(Film *film, const PassSet *set, Window frame, Window region)
{
    *film = (Film){.set = set, .layout = {.data = region, .display = frame}};
    uint32_t stride = 0;
    for (uint32_t p = 0; p < set->count; p++)
        stride += set->passes[p].channel_count;
    size_t count = (size_t)region.width * (size_t)region.height * stride;
    double bytes = (double)count * sizeof(float);
    if (bytes > memory_bytes())
        return fail("A picture of %dx%d needs %.0f GB, more than this machine has; render it in "
                    "parts with --strip",
                    region.width, region.height, bytes / 1e9);
    if (!count)
        return true;
    film->pixels = CLAIM(&film->arena, float, count);
    if (!film->pixels)
        return fail_within("Cannot hold a picture of %dx%d", region.width, region.height);

    Layout *layout = &film->layout;
    layout->channels = ALLOCATE(&film->arena, Channel, stride);
    for (uint32_t p = 0; p < set->count; p++) {
        const InkPassInfo *pass = &set->passes[p];
        film->outputs[p] = INK_INIT(InkOutput, .pixel_stride = stride, .pass = pass->name,
                                    .pixels = film->pixels + layout->channel_count,
                                    .row_stride = (int64_t)region.width * stride);
        for (uint32_t c = 0; c < pass->channel_count; c++)
            layout->channels[layout->channel_count++] =
                (Channel){channel_name(&film->arena, pass, p == 0, c), needs_floats(pass)};
    }
    return true;
}

static Content content_of(const InkPassInfo *pass)
{
    if (pass->channel_count == 1)
        return CONTENT_FACTOR;
    return pass->channels[0] == 'X' ? CONTENT_DIRECTION : CONTENT_COLOR;
}

bool film_save(const Film *film, const char *path, const Encoding *encoding)
{
    /* Other formats take a file for each pass. The colour goes last, as the mark of a done frame.
     */
    Arena arena = {0};
    bool ok = true;
    for (uint32_t p = encoding->format == FORMAT_EXR ? 1 : film->set->count; ok && p-- > 0;) {
        const InkPassInfo *pass = &film->set->passes[p];
        Picture picture = {.layout = film->layout,
                           .user = film->pixels,
                           .first_shown = (uint32_t)(film->outputs[p].pixels - film->pixels),
                           .shown_count = pass->channel_count,
                           .content = content_of(pass)};
        ok = save_picture(p ? path_of_pass(&arena, path, pass->name) : path, &picture, encoding);
    }
    arena_release(&arena);
    return ok;
}

void film_close(Film *film)
{
    json_decref(film->layout.metadata);
    arena_release(&film->arena);
    *film = (Film){0};
}
