#include "render/film.h"

#include "base/job.h"

#include <string.h>

bool isCryptomatte(const InkPassInfo *pass)
{
    return strncmp(pass->name, "crypto_", 7) == 0;
}

static bool isDepth(const InkPassInfo *pass)
{
    return strcmp(pass->name, "depth") == 0;
}

static bool needsFloats(const InkPassInfo *pass)
{
    return isDepth(pass) || isCryptomatte(pass);
}

/* Sets `wanted` if the list names the pass. Fails on any name that is no pass. */
static bool readList(const char *list, const InkPassInfo *pass, bool in_all, bool *wanted)
{
    Arena arena = {0};
    char *rest = NULL;
    for (char *name = strtok_r(arenaPrint(&arena, "%s", list), ", ", &rest); name && !failed();
         name = strtok_r(NULL, ", ", &rest)) {
        InkPassInfo named = INK_INIT(InkPassInfo);
        if (strcmp(name, "all") == 0)
            *wanted |= in_all;
        else if (succeeded(inkPassFind(name, &named, libraryError())))
            *wanted |= strcmp(named.name, pass->name) == 0;
    }
    arenaRelease(&arena);
    return !failed();
}

bool choosePasses(const char *list, const Encoding *encoding, PassSet *set)
{
    set->count = 0;
    for (uint32_t i = 0; i < inkPassCount() && i < MAX_PASSES; i++) {
        InkPassInfo pass = INK_INIT(InkPassInfo);
        if (!succeeded(inkPassAt(i, &pass, libraryError())))
            return false;
        bool wanted = i == 0, fits = encoding->format == FORMAT_EXR || !needsFloats(&pass);
        if (list && !readList(list, &pass, fits, &wanted))
            return false;
        if (!wanted)
            continue;
        if (!fits)
            return fail("The pass '%s' needs an .exr file", pass.name);
        if (isCryptomatte(&pass) && !checkKeepsIds(encoding))
            return false;
        set->passes[set->count++] = pass;
    }
    return true;
}

static const char *channelName(Arena *arena, const InkPassInfo *pass, bool first, uint32_t channel)
{
    if (isCryptomatte(pass))
        return arenaPrint(arena, "%s%02u.%c", pass->name, channel / 4, "RGBA"[channel % 4]);
    if (first || isDepth(pass))
        return arenaPrint(arena, "%c", pass->channels[channel]);
    return arenaPrint(arena, "%s.%c", pass->name, pass->channels[channel]);
}

bool filmOpen(Film *film, const PassSet *set, Window frame, Window region)
{
    *film = (Film){.set = set, .layout = {.data = region, .display = frame}};
    uint32_t stride = 0;
    for (uint32_t p = 0; p < set->count; p++)
        stride += set->passes[p].channel_count;
    size_t count = (size_t)region.width * (size_t)region.height * stride;
    double bytes = (double)count * sizeof(float);
    if (bytes > memoryBytes())
        return fail("A picture of %dx%d needs %.0f GB, more than this machine has; render it in "
                    "parts with --strip",
                    region.width, region.height, bytes / 1e9);
    film->pixels = CLAIM(&film->arena, float, count);
    if (!film->pixels)
        return failWithin("Cannot hold a picture of %dx%d", region.width, region.height);

    Layout *layout = &film->layout;
    layout->channels = ALLOCATE(&film->arena, Channel, stride);
    for (uint32_t p = 0; p < set->count; p++) {
        const InkPassInfo *pass = &set->passes[p];
        film->outputs[p] = INK_INIT(InkOutput, .pixel_stride = stride, .pass = pass->name,
                                    .pixels = film->pixels + layout->channel_count,
                                    .row_stride = (int64_t)region.width * stride);
        for (uint32_t c = 0; c < pass->channel_count; c++)
            layout->channels[layout->channel_count++] =
                (Channel){channelName(&film->arena, pass, p == 0, c), needsFloats(pass)};
    }
    return true;
}

static Content contentOf(const InkPassInfo *pass)
{
    if (pass->channel_count == 1)
        return CONTENT_FACTOR;
    return pass->channels[0] == 'X' ? CONTENT_DIRECTION : CONTENT_COLOR;
}

bool filmSave(const Film *film, const char *path, const Encoding *encoding)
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
                           .content = contentOf(pass)};
        ok = savePicture(p ? pathOfPass(&arena, path, pass->name) : path, &picture, encoding);
    }
    arenaRelease(&arena);
    return ok;
}

void filmClose(Film *film)
{
    json_decref(film->layout.metadata);
    arenaRelease(&film->arena);
    *film = (Film){0};
}
