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

/* What one ink lets through. */
static vvec print_ink(Tracer *tracer, const Surface *s, vec3s ink, float degrees, vfloat bare)
{
    if (any(s->lanes & (bare > 0) & (bare < 1))) {
        Screen screen;
        screen_init(&screen, tracer, s, degrees);
        bare = screen_share(&screen, bare);
    }
    return mix3(splat3(ink), grey(splat(1)), bare);
}

/* How much paper to leave bare so that ink and paper together come to a share of the paper. */
INLINE vfloat bare_for(vfloat share, float ink)
{
    return saturate((share - ink) / glm_max(1 - ink, 1e-6f));
}

static vvec print_process(Tracer *tracer, const Surface *s, vvec wanted)
{
    /* Each ink stops a little of the other two's light, as printing inks do. */
    static const vec3s cyan = {{0, 0.62f, 0.92f}}, magenta = {{0.92f, 0, 0.5f}},
                       yellow = {{1, 0.92f, 0}};
    const Params *params = s->params;
    /* Screens at different angles overlap at random, so what they let through multiplies. Each
     * round corrects every ink for what the others stop. */
    const vvec white = grey(splat(1));
    vvec bare = white;
    vfloat black = splat(1);
    for (int round = 0; round < 5; round++) {
        const vvec c = mix3(splat3(cyan), white, bare.x), m = mix3(splat3(magenta), white, bare.y);
        const vvec y = mix3(splat3(yellow), white, bare.z);
        const vvec own = {wanted.x / (m.x * y.x), wanted.y / (c.y * y.y), wanted.z / (c.z * m.z)};
        black = 1 - params->print_black_generation * saturate(1 - largest(own));
        bare = clamp3(scale(own, 1 / at_least(black, 1e-6f)), 0, 1);
    }
    return mul(mul(print_ink(tracer, s, cyan, params->print_cyan_angle, bare.x),
                   print_ink(tracer, s, magenta, params->print_magenta_angle, bare.y)),
               mul(print_ink(tracer, s, yellow, params->print_yellow_angle, bare.z),
                   print_ink(tracer, s, params->print_ink, params->halftone_angle, black)));
}

static vvec print_in_shade(Tracer *tracer, const Surface *s, const Shade *shade)
{
    const vec3s ink = s->params->print_ink;
    const vfloat lit = brightness(shade->lit), share = brightness(shade->color) / lit;
    const vint shaded = (lit > 0) & (share < 0.999f);
    const vfloat bare = choose(shaded, tone_curve(s, bare_for(share, luminance(ink))), splat(1));
    const vvec dots = print_ink(tracer, s, ink, s->params->halftone_angle, bare);
    return choose3(shaded, mul(shade->lit, dots), shade->color);
}

static Shade print_shade(Tracer *tracer, const Surface *s, const Shade *shade)
{
    const Params *params = s->params;
    const bool one_bit = params->print_one_bit;
    const int screen = one_bit ? PRINT_MONO : params->print_screen;
    Shade printed = *shade;
    if (screen == PRINT_SHADE) {
        printed.color = print_in_shade(tracer, s, shade);
        return printed;
    }
    /* The curve makes edges of its own, which must be sampled as finely as any other. */
    if (screen == PRINT_CMYK) {
        printed.tone = color_curve(s, shade->tone);
        printed.color = print_process(tracer, s, color_curve(s, shade->color));
    } else {
        printed.tone = grey(tone_curve(s, brightness(shade->tone)));
        printed.color = print_ink(tracer, s, one_bit ? glms_vec3_zero() : params->print_ink,
                                  params->halftone_angle, tone_curve(s, brightness(shade->color)));
    }
    if (params->print_on_paper && !one_bit)
        printed.color = tinted(printed.color, params->film_paper);
    return printed;
}

#endif
