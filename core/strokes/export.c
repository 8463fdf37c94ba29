#include "core/strokes/export.h"

#include <stdlib.h>

typedef struct Placed {
    const Stroke *stroke;
    const Sheet *sheet;
    size_t number;
} Placed;

static int compare_for_painting(const void *first, const void *second)
{
    const Placed *a = first, *b = second;
    const int hidden = (int)(b->stroke->described.flags & INK_STROKE_HIDDEN) -
                       (int)(a->stroke->described.flags & INK_STROKE_HIDDEN);
    if (hidden)
        return hidden;
    if (a->stroke->depth != b->stroke->depth)
        return a->stroke->depth > b->stroke->depth ? -1 : 1;
    return (a->number > b->number) - (a->number < b->number);
}

/* Copies to `*to`, and moves that on. Returns the copy. */
static void *put(char **to, const void *from, size_t bytes)
{
    *to += bytes;
    return bytes ? memcpy(*to - bytes, from, bytes) : NULL;
}

static void fill(InkStrokes *strokes, const Placed *order)
{
    char *points = (char *)strokes->points, *dashes = (char *)strokes->dashes;
    char *names = strokes->names;
    for (uint32_t i = 0; i < strokes->count; i++) {
        const Stroke *stroke = order[i].stroke;
        const Sheet *sheet = order[i].sheet;
        InkStroke *copy = &strokes->items[i];
        *copy = stroke->described;
        copy->points = put(&points, &sheet->points.items[stroke->first_point],
                           copy->point_count * sizeof *copy->points);
        if (copy->dash_count)
            copy->dashes = put(&dashes, &sheet->dashes.items[stroke->first_dash],
                               copy->dash_count * sizeof *copy->dashes);
        copy->object = put(&names, copy->object, strlen(copy->object) + 1);
        copy->material = put(&names, copy->material, strlen(copy->material) + 1);
    }
}

InkStatus export_strokes(const Memory *memory, const Drawing *drawing, InkStrokes **result,
                         InkError *error)
{
    LIST(Placed) order = {0};
    size_t points = 0, dashes = 0, letters = 0;
    bool ok = true;
    for (int number = 0; drawing && number < SHEET_COUNT; number++)
        for (size_t i = 0; ok && i < drawing->sheets[number].strokes.count; i++) {
            const Sheet *sheet = &drawing->sheets[number];
            const Stroke *stroke = &sheet->strokes.items[i];
            const Placed placed = {stroke, sheet, order.count};
            ok = LIST_APPEND(memory, order, placed);
            points += stroke->described.point_count;
            dashes += stroke->described.dash_count;
            letters += strlen(stroke->described.object) + strlen(stroke->described.material) + 2;
        }
    InkStrokes *strokes = ok ? memory_alloc(memory, 1, sizeof *strokes) : NULL;
    if (strokes) {
        *strokes = (InkStrokes){*memory,
                                memory_alloc(memory, order.count, sizeof(InkStroke)),
                                (uint32_t)order.count,
                                memory_alloc(memory, points, sizeof(InkStrokePoint)),
                                memory_alloc(memory, dashes, sizeof(InkDash)),
                                memory_alloc(memory, letters, 1)};
        ok = strokes->items && strokes->points && strokes->dashes && strokes->names;
    }
    if (ok && strokes && order.count) {
        qsort(order.items, order.count, sizeof *order.items, compare_for_painting);
        fill(strokes, order.items);
    }
    memory_free(memory, order.items);
    if (!ok || !strokes) {
        exported_free(strokes);
        return FAIL_MEMORY(error);
    }
    *result = strokes;
    return INK_OK;
}

void exported_free(InkStrokes *strokes)
{
    if (!strokes)
        return;
    const Memory memory = strokes->memory;
    memory_free(&memory, strokes->items);
    memory_free(&memory, strokes->points);
    memory_free(&memory, strokes->dashes);
    memory_free(&memory, strokes->names);
    memory_free(&memory, strokes);
}
