#include "core/strokes/drawing.h"

#include <stdlib.h>

enum { BIN = 32 }; /* pixels a side */

void drawing_free(const Memory *memory, Drawing *drawing)
{
    if (!drawing)
        return;
    for (int i = 0; i < SHEET_COUNT; i++)
        sheet_free(memory, &drawing->sheets[i]);
    memory_free(memory, drawing->binned);
    memory_free(memory, drawing->bin_starts);
    memory_free(memory, drawing);
}

static Rect bins_of(Rect pixels)
{
    return (Rect){max_int(pixels.x0, 0) / BIN, max_int(pixels.y0, 0) / BIN, pixels.x1 / BIN + 1,
                  pixels.y1 / BIN + 1};
}

static size_t bin_at(const Drawing *drawing, int column, int row)
{
    const Rect bins = drawing->bins;
    return (size_t)(row - bins.y0) * (size_t)(bins.x1 - bins.x0) + (size_t)(column - bins.x0);
}

/* What begins outside goes in the nearest bin. */
static size_t bin_of(const Drawing *drawing, const Segment *segment)
{
    const Rect bins = drawing->bins;
    return bin_at(drawing, max_int(bins.x0, min_int((int)segment->from.x / BIN, bins.x1 - 1)),
                  max_int(bins.y0, min_int((int)segment->from.y / BIN, bins.y1 - 1)));
}

#define FOR_EACH_SEGMENT(segment, drawing)                                                         \
    for (const Sheet *sheet = (drawing)->sheets; sheet < (drawing)->sheets + SHEET_COUNT; sheet++) \
        for (size_t i = 0; i < sheet->segments.count && ((segment) = &sheet->segments.items[i]);   \
             i++)

bool drawing_index(const Frame *frame, Drawing *drawing)
{
    drawing->bins = bins_of(frame->region);
    const size_t bins = bin_at(drawing, drawing->bins.x0, drawing->bins.y1);
    uint32_t *starts = drawing->bin_starts = memory_zeroed(frame->memory, bins + 2, sizeof *starts);
    if (!starts)
        return false;
    const Segment *segment = NULL;
    FOR_EACH_SEGMENT(segment, drawing)
    {
        const Nib from = segment->from, to = segment->to;
        const float reach = glm_max(fabsf(to.x - from.x), fabsf(to.y - from.y)) +
                            WIDEST_BRUSH * glm_max(from.radius, to.radius);
        drawing->reach = max_int(drawing->reach, (int)reach + 2);
        starts[bin_of(drawing, segment) + 2]++;
    }
    for (size_t i = 0; i < bins; i++)
        starts[i + 2] += starts[i + 1];
    drawing->binned = memory_alloc(frame->memory, starts[bins + 1], sizeof(void *));
    if (!drawing->binned)
        return false;
    FOR_EACH_SEGMENT(segment, drawing)
    drawing->binned[starts[bin_of(drawing, segment) + 1]++] = segment;
    return true;
}

/* By nothing but what they are, so that a region has them in the order of the whole frame. */
static int compare_segments(const void *first, const void *second)
{
    const Segment *a = *(const Segment *const *)first, *b = *(const Segment *const *)second;
    if (a->is_hidden != b->is_hidden)
        return a->is_hidden - b->is_hidden;
    if (a->from.depth != b->from.depth)
        return a->from.depth < b->from.depth ? -1 : 1;
    return memcmp(a, b, offsetof(Segment, is_hidden));
}

bool drawing_gather(const Frame *frame, const Drawing *drawing, Rect shown, Worker *worker)
{
    const Rect bins = rect_overlap(bins_of(rect_grown(shown, drawing->reach)), drawing->bins);
    worker->segments.count = 0;
    for (int row = bins.y0; row < bins.y1; row++)
        for (size_t i = drawing->bin_starts[bin_at(drawing, bins.x0, row)];
             i < drawing->bin_starts[bin_at(drawing, bins.x1, row)]; i++) {
            const Segment *segment = drawing->binned[i];
            if (!rect_is_empty(rect_overlap(bounds_of_segment(segment), shown)) &&
                !LIST_APPEND(frame->memory, worker->segments, segment))
                return false;
        }
    if (worker->segments.count)
        qsort(worker->segments.items, worker->segments.count, sizeof(void *), compare_segments);
    return true;
}
