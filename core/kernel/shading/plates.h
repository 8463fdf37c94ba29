/* Plates: where each of the four inks is laid down, with nothing between ink and none. */
#ifndef CORE_KERNEL_SHADING_PLATES_H
#define CORE_KERNEL_SHADING_PLATES_H

#include "core/kernel/shading/print.h"

/* No press holds a smaller dot, and rounding must not speckle an empty plate. */
#define SMALLEST_DOT 0.004f

/* Screens shares of bare paper into 0 and 1, by the rule of print.one_bit. */
static Inks plates_of(Tracer *tracer, const Surface *s, Inks inks)
{
    /* The picture's own screens decide how it is sampled; these must not. */
    const bool was_screened = tracer->screened;
    const vint is_solid_black = inks.bare[INK_BLACK] < SMALLEST_DOT;
    const vfloat grain = pixel_grain(s->path);
    for (int ink = 0; ink < INK_COUNT; ink++) {
        const vint is_empty =
            (inks.bare[ink] > 1 - SMALLEST_DOT) | (is_solid_black & mask_if(ink != INK_BLACK));
        const vfloat bare =
            choose(is_empty, splat(1), only(inks.bare[ink] >= SMALLEST_DOT, inks.bare[ink]));
        inks.bare[ink] = one_if(screened(tracer, s, ink, bare) > grain);
    }
    tracer->screened = was_screened;
    return inks;
}

/* For a colour that has no screen of its own: the scene's, laid on the picture. */
static Inks plates_of_color(Tracer *tracer, const Path *path, vvec color)
{
    const Params *params = &tracer->stage->params;
    color = clamp3(color, 0, 1);
    if (params->print_one_bit)
        return black_alone(one_if(brightness(color) > 0.5f));
    if (!any(largest(sub(grey(splat(1)), color)) >= SMALLEST_DOT))
        return black_alone(splat(1));
    Params on_picture;
    if (params->halftone_space != SPACE_SCREEN) {
        on_picture = *params;
        on_picture.halftone_space = SPACE_SCREEN;
        params = &on_picture;
    }
    const Surface sheet = {.lanes = splat_int(-1), .path = path, .params = params};
    return plates_of(tracer, &sheet,
                     params->print_screen == PRINT_MONO ? black_alone(brightness(color))
                                                        : process_inks(params, color));
}

#endif
