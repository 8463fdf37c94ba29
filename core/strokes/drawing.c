#include "core/strokes/drawing.h"

InkStrokes *drawing_export(const Frame *frame)
{
    return memory_copy(frame->memory, &(InkStrokes){*frame->memory}, 1, sizeof(InkStrokes));
}

void exported_free(InkStrokes *strokes)
{
    if (!strokes)
        return;
    const Memory memory = strokes->memory;
    memory_free(&memory, strokes->items);
    memory_free(&memory, strokes);
}
