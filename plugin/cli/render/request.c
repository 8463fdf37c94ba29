#include "render/request.h"

#include "base/files.h"
#include "base/report.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

enum { DEFAULT_WIDTH = 1920, DEFAULT_HEIGHT = 1080 };

/* The last run of # in the name, or NULL. "\#", and a lone # before a digit, are not runs. */
static const char *find_number_place(const char *output)
{
    const char *place = NULL;
    for (const char *c = file_name_of(output); *c; c++) {
        if (c[0] == '\\' && c[1] == '#') {
            c++;
        } else if (c[0] == '#' && !isdigit((unsigned char)c[1])) {
            place = c;
            c += strspn(c, "#") - 1;
        }
    }
    return place;
}

bool is_sequence(const char *output)
{
    return find_number_place(output) != NULL;
}

const char *frame_path(Arena *arena, const char *output, int frame)
{
    const char *place = find_number_place(output);
    const int digits = place ? (int)strspn(place, "#") : 0;
    char *path = place ? arena_print(arena, "%.*s%0*d%s", (int)(place - output), output, digits,
                                     frame, place + digits)
                       : arena_print(arena, "%s", output);
    for (char *c = path + (file_name_of(path) - path); (c = strstr(c, "\\#")); c++)
        memmove(c, c + 1, strlen(c));
    return path;
}

/* By exact name, then in any letter case, then by the number that 'inkray info' shows. */
static int pick_name(const char *wanted, const char **names, uint32_t count)
{
    for (int exact = 1; exact >= 0; exact--)
        for (uint32_t i = 0; i < count; i++)
            if (exact ? strcmp(names[i], wanted) == 0 : same_letters(names[i], wanted))
                return (int)i;
    if (strspn(wanted, "0123456789") == strlen(wanted) && strtoull(wanted, NULL, 10) < count)
        return (int)strtol(wanted, NULL, 10);
    return NONE;
}

static bool fail_to_find(const char *kind, const char *wanted, const char **names, uint32_t count)
{
    Arena arena = {0};
    const char *list = NULL;
    /* A long list is cut short, so the names that contain the word go first. */
    for (int alike = 1; alike >= 0; alike--)
        for (uint32_t i = 0; i < count; i++)
            if ((strcasestr(names[i], wanted) != NULL) == alike)
                list = append_to_list(&arena, list, names[i]);
    record_failure(EXIT_FAILED, "There is no %s '%s': the file has %s", kind, wanted,
                   list ? list : "none");
    arena_release(&arena);
    return false;
}

static bool choose_camera(const Request *request, Asset *asset, int *node)
{
    *node = request->own_camera ? NONE : asset_camera(asset, 0);
    if (request->own_camera || !request->camera)
        return true;
    const char **names = ALLOCATE(&asset->arena, const char *, asset->node_count);
    const char **lens_names = ALLOCATE(&asset->arena, const char *, asset->node_count);
    uint32_t count = 0;
    for (int camera; (camera = asset_camera(asset, count)) != NONE; count++) {
        names[count] = asset->nodes[camera].name;
        lens_names[count] = asset->lenses[asset->nodes[camera].lens].name;
    }
    int number = pick_name(request->camera, names, count);
    if (number == NONE)
        number = pick_name(request->camera, lens_names, count);
    if (number == NONE)
        return fail_to_find("camera", request->camera, names, count);
    *node = asset_camera(asset, (uint32_t)number);
    return true;
}

static bool choose_playback(const Request *request, Asset *asset, Playback *playback)
{
    *playback = (Playback){0};
    if (request->clip) {
        const char **names = ALLOCATE(&asset->arena, const char *, asset->clip_count);
        for (uint32_t i = 0; i < asset->clip_count; i++)
            names[i] = asset->clips[i].name;
        int clip = pick_name(request->clip, names, asset->clip_count);
        if (clip == NONE)
            return strcmp(request->clip, "none") == 0 ||
                   fail_to_find("clip", request->clip, names, asset->clip_count);
        *playback = playback_of(&asset->clips[clip], 1);
    } else if (!request->turntable && (request->has_frames || is_sequence(request->output))) {
        bool all = asset->clip_count <= 1 || clips_are_independent(asset);
        *playback = playback_of(asset->clips, all ? asset->clip_count : 1);
        if (!all)
            warn("Playing '%s', the first of %u clips; choose another with --clip",
                 asset->clips[0].name, asset->clip_count);
    }
    return true;
}

static bool choose_frames(const Request *request, Shot *shot)
{
    shot->first_frame = request->first_frame;
    shot->last_frame = request->last_frame;
    double length = shot->playback.duration * request->fps, clip_end = floor(length + 0.01);
    if (length > 0 && !request->loop && !request->turntable && shot->last_frame > ceil(length))
        warn("The clip ends at frame %.0f, and then holds its last pose; --loop repeats it",
             clip_end);
    if (request->has_frames || !is_sequence(request->output))
        return true;
    /* A loop's last pose is its first again. */
    double last = request->loop ? fmax(ceil(length - 0.01) - 1, 0) : clip_end;
    if (request->turntable)
        last = request->turntable - 1;
    if (last > MAX_FRAME)
        return fail("The clip's %g frames are past the limit of %d", last, MAX_FRAME);
    shot->last_frame = (int)last;
    return true;
}

static bool choose_windows(const Request *request, float aspect, Shot *shot)
{
    Window frame = {0, 0, request->width, request->height}, part = request->region;
    if (!frame.width) {
        bool shaped = aspect > 0.1f && aspect < 10;
        frame.height = DEFAULT_HEIGHT;
        frame.width = shaped ? (int)lroundf(aspect * DEFAULT_HEIGHT) : DEFAULT_WIDTH;
    }
    if (request->strip_count > frame.height)
        return fail("%d rows do not make %d strips", frame.height, request->strip_count);
    if (!request->has_region) {
        int top = (int)((int64_t)frame.height * (request->strip - 1) / request->strip_count);
        int bottom = (int)((int64_t)frame.height * request->strip / request->strip_count);
        part = (Window){0, top, frame.width, bottom - top};
    }
    if (!part.width || !part.height || part.x + part.width > frame.width ||
        part.y + part.height > frame.height)
        return fail("--region %d,%d,%d,%d is not a part of the %dx%d picture", part.x, part.y,
                    part.width, part.height, frame.width, frame.height);
    shot->frame = frame;
    shot->region = part;
    return check_fits(&request->encoding, part.width, part.height);
}

static bool has_triangles(const Asset *asset)
{
    for (uint32_t i = 0; i < asset->mesh_count; i++)
        if (asset->meshes[i].triangle_count)
            return true;
    return false;
}

static bool shows_triangles(const Asset *asset)
{
    for (uint32_t i = 0; i < asset->node_count; i++)
        if (node_triangles(asset, &asset->nodes[i]))
            return true;
    return false;
}

bool plan_shot(const Request *request, Asset *asset, Shot *shot)
{
    if (!has_triangles(asset))
        return fail("'%s' has no triangles to draw", request->scene);
    for (int i = 0; i < request->hidden_count; i++)
        if (!asset_hide(asset, request->hidden[i]))
            warn("Nothing to hide is named '%s'; 'inkray info' lists the names",
                 request->hidden[i]);
    if (!shows_triangles(asset))
        warn("Every object in '%s' is hidden, so the picture is empty", request->scene);
    if (request->up)
        asset->z_up = same_letters(request->up, "z");

    ViewRequest view = request->view;
    if (!asset_express(asset, request->expressions, request->expression_count) ||
        !choose_camera(request, asset, &view.camera))
        return false;
    float aspect = view.camera == NONE ? 0 : asset->lenses[asset->nodes[view.camera].lens].aspect;
    return choose_windows(request, aspect, shot) &&
           choose_playback(request, asset, &shot->playback) && choose_frames(request, shot) &&
           view_init(&shot->view, &view, asset, &shot->playback,
                     (double)shot->frame.width / shot->frame.height);
}

double frame_seconds(const Request *request, const Shot *shot, int frame)
{
    double seconds = frame / request->fps, duration = shot->playback.duration;
    if (!request->loop || duration <= 0)
        return seconds;
    /* The duration is rounded, so a frame on the seam may seem to fall just short of it. */
    return fmax(seconds - duration * floor(seconds / duration + 1e-5), 0);
}
