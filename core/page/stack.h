/* Takes a pixel apart into the layers of a paint program. */
#ifndef CORE_PAGE_STACK_H
#define CORE_PAGE_STACK_H

#include "core/page/page.h"

/* From the bottom up. Shade and tone multiply, light screens, and the rest are normal. */
typedef enum StackLayer {
    LAYER_PAPER, /* hidden, on a transparent film */
    LAYER_FLAT,
    LAYER_SHADE,
    LAYER_LIGHT,
    LAYER_KNOCKOUT, /* bare paper over whatever is printed in ink alone */
    LAYER_TONE,
    LAYER_LINES,
    LAYER_COUNT
} StackLayer;

typedef struct Stack {
    Rgba layers[LAYER_COUNT];
    Rgba picture;
} Stack;

Stack stack_at(const Page *page, int x, int y);
/* Most pixels have the stack of the one on their left. */
bool stack_repeats(const Page *page, int x, int y);

#endif
