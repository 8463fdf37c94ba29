#include "core/strokes/looks.h"

/* In pixels. */
#define SHORTEST_LOOK 6.0f

static bool look_alike(const Frame *frame, const LinePoint *a, const LinePoint *b)
{
    if (a->instance != b->instance || a->shader != b->shader)
        return false;
    /* A pen that changes its width anyway passes smoothly from one kind's to the next. */
    const LineStyle *lines = frame->stage->shaders.items[a->shader].lines;
    return a->kind == b->kind ||
           ((a->is_hidden || glms_vec3_eqv(lines[a->kind].color, lines[b->kind].color)) &&
            (lines[a->kind].width == lines[b->kind].width || frame->pens[a->shader].shapes_width));
}

size_t end_of_look(const Trail *trail, size_t first)
{
    size_t end = first + 1;
    while (end < trail->count &&
           look_alike(trail->frame, trail->stations[first].source, trail->stations[end].source))
        end++;
    return end;
}

static void take_look(Station *station, const Station *from)
{
    if (station->source->instance != from->source->instance)
        station->anchor = from->anchor;
    station->source = from->source;
    station->radius = from->radius;
    station->swell = from->swell;
    station->color = from->color;
}

void settle_looks(const Trail *trail)
{
    Station *stations = trail->stations;
    size_t start = 0, longest = 0;
    for (size_t first = 0, end = 0; first < trail->count; first = end) {
        end = end_of_look(trail, first);
        if (end - first > longest)
            start = first, longest = end - first;
        if (longest >= steps_in(trail, SHORTEST_LOOK))
            break;
    }
    for (size_t i = 0; i < start; i++)
        take_look(&stations[i], &stations[start]);
    for (size_t first = start + longest, end = 0; first < trail->count; first = end) {
        end = end_of_look(trail, first);
        for (size_t i = first; end - first < steps_in(trail, SHORTEST_LOOK) && i < end; i++)
            take_look(&stations[i], &stations[first - 1]);
    }
}
