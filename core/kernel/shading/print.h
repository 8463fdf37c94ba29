/* Prints a shaded colour through screens: in its shade alone, in one ink, or in four. */
#ifndef CORE_KERNEL_SHADING_PRINT_H
#define CORE_KERNEL_SHADING_PRINT_H

#include "core/kernel/models/model.h"
#include "core/kernel/screens/screen.h"

INLINE bool prints_everything(const Params *params)
{
    return params->print_screen == PRINT_MONO || params->print_screen == PRINT_CMYK ||
           params->print_one_bit;
}

/* The share of paper left bare for a tone. */
static vfloat tone_curve(const Surface *s, vfloat tone)
{
    const Params *params = s->params;
    const float span = glm_max(params->print_white_point - params->print_black_point, 1e-6f);
    tone = saturate((tone - params->print_black_point) / span);
    if (params->print_gamma != 1)
        tone = vpow(tone, 1 / params->print_gamma);
    if (params->print_tones > 0) {
        const float steps = (float)params->print_tones + 1;
        tone = vfloor(tone * steps + 0.5f) / steps;
    }
    return tone;
}

INLINE vvec color_curve(const Surface *s, vvec color)
{
    return (vvec){tone_curve(s, color.x), tone_curve(s, color.y), tone_curve(s, color.z)};
}

enum { INK_CYAN, INK_MAGENTA, INK_YELLOW, INK_BLACK, INK_COUNT };

/* The share of the paper that each ink leaves bare. */
typedef struct Inks {
    vfloat bare[INK_COUNT];
} Inks;

INLINE Inks black_alone(vfloat bare)
{
    return (Inks){{splat(1), splat(1), splat(1), bare}};
}

/* Each stops a little of the other two's light, as printing inks do. */
static const vec3s process_colors[] = {{{0, 0.62f, 0.92f}}, {{0.92f, 0, 0.5f}}, {{1, 0.92f, 0}}};

INLINE vec3s paper_between_dots(const Params *params)
{
    return params->print_on_paper && !params->print_one_bit ? params->film_paper : glms_vec3_one();
}

/* The share of this pixel that an ink's screen leaves bare. */
static vfloat screened(Tracer *tracer, const Surface *s, int ink, vfloat bare)
{
    if (!any(s->lanes & (bare > 0) & (bare < 1)))
        return bare;
    const Params *params = s->params;
    const float degrees[INK_COUNT] = {params->print_cyan_angle, params->print_magenta_angle,
                                      params->print_yellow_angle, params->halftone_angle};
    Screen screen;
    screen_init(&screen, tracer, s, degrees[ink]);
    return screen_share(&screen, bare);
}

/* What one ink lets through. */
INLINE vvec print_ink(Tracer *tracer, const Surface *s, int ink, vfloat bare)
{
    const vec3s color = ink != INK_BLACK           ? process_colors[ink]
                        : s->params->print_one_bit ? glms_vec3_zero()
                                                   : s->params->print_ink;
    return mix3(splat3(color), grey(splat(1)), screened(tracer, s, ink, bare));
}

/* How much paper to leave bare so that ink and paper together come to a share of the paper. */
INLINE vfloat bare_for(vfloat share, float ink)
{
    return saturate((share - ink) / glm_max(1 - ink, 1e-6f));
}

static Inks process_inks(const Params *params, vvec wanted)
{
    /* Screens at different angles overlap at random, so what they let through multiplies. Each
     * round corrects every ink for what the others stop. */
    const vvec white = grey(splat(1));
    vvec bare = white;
    vfloat black = splat(1);
    for (int round = 0; round < 5; round++) {
        const vvec c = mix3(splat3(process_colors[INK_CYAN]), white, bare.x);
        const vvec m = mix3(splat3(process_colors[INK_MAGENTA]), white, bare.y);
        const vvec y = mix3(splat3(process_colors[INK_YELLOW]), white, bare.z);
        const vvec own = {wanted.x / (m.x * y.x), wanted.y / (c.y * y.y), wanted.z / (c.z * m.z)};
        black = 1 - params->print_black_generation * saturate(1 - largest(own));
        bare = clamp3(scale(own, 1 / at_least(black, 1e-6f)), 0, 1);
    }
    return (Inks){{bare.x, bare.y, bare.z, black}};
}

INLINE vint is_shaded(const Shade *shade)
{
    const vfloat lit = brightness(shade->lit);
    return (lit > 0) & (brightness(shade->color) / lit < 0.999f);
}

INLINE bool prints_in_four(const Params *params)
{
    return params->print_screen == PRINT_CMYK && !params->print_one_bit;
}

INLINE Inks inks_for(const Surface *s, const Shade *shade)
{
    const Params *params = s->params;
    if (prints_in_four(params))
        return process_inks(params, color_curve(s, shade->color));
    if (prints_everything(params))
        return black_alone(tone_curve(s, brightness(shade->color)));
    const vfloat share = brightness(shade->color) / brightness(shade->lit);
    const vfloat bare = tone_curve(s, bare_for(share, luminance(params->print_ink)));
    return black_alone(choose(is_shaded(shade), bare, splat(1)));
}

static Shade print_shade(Tracer *tracer, const Surface *s, const Shade *shade)
{
    const Params *params = s->params;
    const Inks inks = inks_for(s, shade);
    const vvec black = print_ink(tracer, s, INK_BLACK, inks.bare[INK_BLACK]);
    Shade printed = *shade;
    if (!prints_everything(params)) {
        printed.color = choose3(is_shaded(shade), mul(shade->lit, black), shade->color);
        return printed;
    }
    /* The curve makes edges of its own, which must be sampled as finely as any other. */
    if (prints_in_four(params)) {
        printed.tone = color_curve(s, shade->tone);
        printed.color = mul(mul(print_ink(tracer, s, INK_CYAN, inks.bare[INK_CYAN]),
                                print_ink(tracer, s, INK_MAGENTA, inks.bare[INK_MAGENTA])),
                            mul(print_ink(tracer, s, INK_YELLOW, inks.bare[INK_YELLOW]), black));
    } else {
        printed.tone = grey(tone_curve(s, brightness(shade->tone)));
        printed.color = black;
    }
    printed.color = tinted(printed.color, paper_between_dots(params));
    return printed;
}

/* As the picture shows it. */
INLINE Shade as_printed(Tracer *tracer, const Surface *s, const Shade *shade)
{
    if (!tracer->unprinted && is_printed(s->params))
        return print_shade(tracer, s, shade);
    Shade shown = *shade;
    if (tracer->unprinted)
        shown.color = shade->tone;
    return shown;
}

#endif
