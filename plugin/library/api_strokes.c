#include "core/strokes/export.h"
#include "plugin/library/api.h"

uint32_t inkStrokesCount(const InkStrokes *strokes)
{
    return strokes ? strokes->count : 0;
}

InkStatus inkStrokesAt(const InkStrokes *strokes, uint32_t index, InkStroke *stroke,
                       InkError *error)
{
    REQUIRE(strokes, error);
    if (index >= strokes->count)
        return FAIL(error, INK_ERROR_ARGUMENT, "There is no stroke %u.", index);
    return WRITE_STRUCT(InkStroke, stroke, &strokes->items[index], error);
}

void inkStrokesDestroy(InkStrokes *strokes)
{
    exported_free(strokes);
}
