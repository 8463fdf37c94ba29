/* The picture was mixed in linear light, but paint programs mix the sRGB values that they store. So
 * each layer is solved for: it is whatever turns the stack beneath it into the next stage. */
#include "core/page/stack.h"

/* Colours here run from 0 to 255. A layer stays empty rather than mend less than this. */
#define LEAST_CHANGE 0.99f

static vec3s color_of(Rgba rgba)
{
    return (vec3s){{rgba.v[0], rgba.v[1], rgba.v[2]}};
}

static float alpha_of(Rgba rgba)
{
    return (float)rgba.v[3] / 255;
}

static Rgba rounded(vec3s color, float alpha)
{
    Rgba rgba = {{0, 0, 0, (uint8_t)quantised(alpha, 255)}};
    for (int c = 0; c < 3; c++)
        rgba.v[c] = (uint8_t)quantised(color.raw[c] / 255, 255);
    return rgba;
}

static vec3s inverted(vec3s color)
{
    return glms_vec3_sub(glms_vec3_broadcast(255), color);
}

static float rounded_up(float alpha)
{
    return glm_clamp_zo(ceilf(alpha * 255 - 0.01f) / 255);
}

/* A normal layer, as near to `alpha` as can reach the target. */
static Rgba cover(vec3s *stack, vec3s target, float alpha)
{
    const vec3s change = glms_vec3_sub(target, *stack);
    alpha = (float)quantised(alpha, 255) / 255;
    for (int c = 0; c < 3; c++) {
        const float room = change.raw[c] < 0 ? stack->raw[c] : 255 - stack->raw[c];
        if (fabsf(change.raw[c]) - room * alpha > LEAST_CHANGE)
            alpha = rounded_up((fabsf(change.raw[c]) - 0.5f) / room);
    }
    if (alpha == 0)
        return (Rgba){0};
    const Rgba layer = rounded(glms_vec3_muladds(change, 1 / alpha, *stack), alpha);
    *stack = glms_vec3_lerp(*stack, color_of(layer), alpha);
    return layer;
}

/* The same for paint of a known colour, whose smooth edge should lie in its alpha. */
static Rgba cover_with(vec3s *stack, vec3s target, Rgba paint)
{
    float alpha = alpha_of(paint);
    if (alpha > 0 && alpha < 1) {
        const float trust = 100; /* keeps the true alpha where the paint hardly shows */
        const vec3s whole = glms_vec3_sub(color_of(paint), *stack);
        alpha = (glms_vec3_dot(glms_vec3_sub(target, *stack), whole) + trust * alpha) /
                (glms_vec3_norm2(whole) + trust);
    }
    return cover(stack, target, alpha);
}

/* A layer that multiplies, as transparent as it can be. */
static Rgba darken(vec3s *stack, vec3s target)
{
    if (glms_vec3_max(glms_vec3_sub(*stack, target)) < LEAST_CHANGE)
        return (Rgba){{255, 255, 255, 0}};
    /* A dark channel says little of the shade, and one that is to be lightened says nothing. They
     * follow the brightest as far as they can, so that the shade still fits a new colour beneath.
     */
    const int brightest =
        stack->g > stack->r ? 1 + (stack->b > stack->g) : 2 * (stack->b > stack->r);
    const float usual = target.raw[brightest] / stack->raw[brightest];
    vec3s taken;
    for (int c = 0; c < 3; c++) {
        const float goal = target.raw[c], like_brightest = usual * stack->raw[c];
        const bool is_lightened = goal > stack->raw[c] + LEAST_CHANGE;
        const float left =
            is_lightened ? like_brightest : glm_clamp(like_brightest, goal - 0.4f, goal + 0.4f);
        taken.raw[c] = glm_clamp_zo(1 - (stack->raw[c] > 0 ? left / stack->raw[c] : usual));
    }
    const float alpha = rounded_up(glms_vec3_max(taken));
    const Rgba layer = rounded(inverted(glms_vec3_scale(taken, 255 / alpha)), alpha);
    for (int c = 0; c < 3; c++)
        stack->raw[c] *= 1 - alpha * (1 - (float)layer.v[c] / 255);
    return layer;
}

/* A layer that screens. */
static Rgba lighten(vec3s *stack, vec3s target)
{
    vec3s negative = inverted(*stack);
    const Rgba layer = darken(&negative, inverted(target));
    *stack = inverted(negative);
    return rounded(inverted(color_of(layer)), alpha_of(layer));
}

/* Where the fill is see-through, a layer that multiplies would add to its alpha. So one layer holds
 * all of the fill there. */
static void stack_see_through(Stack *out, StackLayer holder, Rgba fill, Rgba line)
{
    const float under = alpha_of(fill), whole = alpha_of(out->picture);
    float over = alpha_of(line);
    if (fabsf(under + over * (1 - under) - whole) * 255 > LEAST_CHANGE && under < 1)
        over = rounded_up((whole - under) / (1 - under));
    const float shown = under * (1 - over);
    const vec3s sum = glms_vec3_scale(color_of(out->picture), over + shown);
    if (over > 0) {
        line = rounded(glms_vec3_divs(glms_vec3_muladds(color_of(fill), -shown, sum), over), over);
        out->layers[LAYER_LINES] = line;
    }
    const vec3s rest = glms_vec3_muladds(color_of(line), -over, sum);
    const vec3s missing = glms_vec3_abs(glms_vec3_muladds(color_of(fill), -shown, rest));
    if (shown > 0 && glms_vec3_max(missing) > LEAST_CHANGE * whole)
        fill = rounded(glms_vec3_divs(rest, shown), under);
    if (under > 0)
        out->layers[holder] = fill;
}

static Rgba pass_rgba(const Page *page, Pass pass, int x, int y)
{
    const float *pixel = page_pixel(page, pass, x, y);
    return page_rgba(page, pixel, pixel[3]);
}

Stack stack_at(const Page *page, int x, int y)
{
    const float *paper = page_pixel(page, PASS_PAPER, x, y),
                *flat = page_pixel(page, PASS_FLAT, x, y);
    const float *unprinted = page_pixel(page, PASS_UNPRINTED, x, y);
    const float *untoned = page_pixel(page, PASS_UNTONED, x, y);
    const Rgba fill = pass_rgba(page, PASS_FILL, x, y), line = pass_rgba(page, PASS_LINES, x, y);
    const bool is_clear = page->params.film_transparent, is_toned = untoned[3] > 0;
    Rgba paint = page_rgba(page, flat, flat[3]);
    Stack out = {.layers = {[LAYER_PAPER] = page_rgba(page, paper, 1),
                            [LAYER_SHADE] = {{255, 255, 255, 0}},
                            [LAYER_TONE] = {{255, 255, 255, 0}}},
                 .picture = pass_rgba(page, PASS_COLOR, x, y)};
    if (fill.v[3] < 255 || (is_clear && !paint.v[3])) {
        /* On an opaque film this is a holdout, which cuts the paper too. */
        out.layers[LAYER_PAPER].v[3] = is_clear ? 255 : 0;
        const StackLayer shadow = is_toned ? LAYER_TONE : LAYER_SHADE;
        stack_see_through(&out, paint.v[3] ? LAYER_FLAT : shadow, fill, line);
        return out;
    }

    vec3s stack = color_of(out.layers[LAYER_PAPER]), painted = color_of(paint);
    if (is_clear)
        paint.v[3] = 255;
    if (paint.v[3] < 255) {
        const vec3s sum = glms_vec3_muladds(vec3_of(paper), 1 - flat[3], vec3_of(flat));
        painted = paint.v[3] ? color_of(page_rgba(page, sum.raw, 1)) : stack;
    }
    out.layers[LAYER_FLAT] = cover_with(&stack, painted, paint);

    vec3s bare = color_of(fill);
    if (is_toned)
        bare = glms_vec3_maxv(bare, color_of(page_rgba(page, untoned, 1)));
    const vec3s shaded = unprinted[3] > 0 ? color_of(page_rgba(page, unprinted, 1)) : bare;
    out.layers[LAYER_SHADE] = darken(&stack, shaded);
    out.layers[LAYER_LIGHT] = lighten(&stack, shaded);
    if (unprinted[3] > 0)
        out.layers[LAYER_KNOCKOUT] = cover(&stack, bare, unprinted[3]);
    if (is_toned)
        out.layers[LAYER_TONE] = darken(&stack, color_of(fill));
    out.layers[LAYER_LINES] = cover_with(&stack, color_of(out.picture), line);
    return out;
}

bool stack_repeats(const Page *page, int x, int y)
{
    static const Pass passes[] = {PASS_COLOR, PASS_LINES,     PASS_FILL,   PASS_PAPER,
                                  PASS_FLAT,  PASS_UNPRINTED, PASS_UNTONED};
    bool is_same = x > 0;
    for (size_t i = 0; is_same && i < COUNT_OF(passes); i++) {
        const float *own = page_pixel(page, passes[i], x, y),
                    *left = page_pixel(page, passes[i], x - 1, y);
        for (uint32_t c = 0; c < pass_table[passes[i]].channel_count; c++)
            is_same &= own[c] == left[c];
    }
    return is_same;
}
