/* Puts lines on the plates, and leaves every pixel of those inked or bare. */
#ifndef CORE_KERNEL_LINES_LINE_PLATES_H
#define CORE_KERNEL_LINES_LINE_PLATES_H

#include "core/kernel/shading/plates.h"

/* A screen would break up a dark line, and four inks would fringe it. So a line that is no
 * brighter than this, and no further from grey, is solid black. */
#define BRIGHTEST_BLACK_LINE 0.3f
#define MOST_COLOR_IN_BLACK_LINE 0.06f

/* For the pixels from (x, y) rightwards. `line` is premultiplied by `cover`. */
static void plate_lines(const Frame *frame, Rect shown, int x, int y, vvec line, vfloat cover)
{
    const vint columns = x + lane_numbers();
    const vint inside = (columns >= shown.x0) & (columns < shown.x1), on_line = cover >= 0.5f;
    const vvec color = scale(line, 1 / at_least(cover, 0.5f));
    const vfloat most = largest(color), least = vmin(color.x, vmin(color.y, color.z));
    const vint is_black = (most < BRIGHTEST_BLACK_LINE) & (most - least < MOST_COLOR_IN_BLACK_LINE);
    Inks plates = black_alone(splat(0));
    if (any(inside & on_line & ~is_black)) {
        const Path path = {.x = to_float(columns) + 0.5f, .y = splat((float)y + 0.5f)};
        plates = plates_of_color(&(Tracer){frame, frame->stage}, &path, color);
    }
    FOR_EACH_LANE (i, lane_bits(inside)) {
        float *inks = output_pixel(frame, PASS_PLATES, columns[i], y);
        for (int ink = 0; ink < INK_COUNT; ink++)
            inks[ink] = (float)(!on_line[i]   ? inks[ink] >= 0.5f
                                : is_black[i] ? ink == INK_BLACK
                                              : plates.bare[ink][i] == 0);
    }
}

#endif
