#include "core/graph/shortcuts.h"

/* offset + the sum of weights[i] * terms[i] */
typedef struct Linear {
    float offset, weights[2];
    Ref terms[2];
    int count; /* past 2 if they did not fit */
    int budget;
} Linear;

static float constant_of(const Dag *dag, Ref ref)
{
    return dag->scalars.items[ref].constant;
}

static void add_term(Linear *form, Ref ref, float weight)
{
    int at = 0;
    while (at < min_int(form->count, 2) && form->terms[at] != ref)
        at++;
    form->count = max_int(form->count, at + 1);
    if (at < 2) {
        form->terms[at] = ref;
        form->weights[at] += weight;
    }
}

/* NOLINTNEXTLINE(misc-no-recursion): bounded by the budget */
static void accumulate(const Dag *dag, Linear *form, Ref ref, float weight)
{
    const Expression *expression = expression_of(dag, ref);
    if (!expression) {
        form->offset += weight * constant_of(dag, ref);
        return;
    }
    const int operation = --form->budget < 0 ? OPERATION_COUNT : expression->instruction.operation;
    const Ref *in = inputs_of(dag, expression);
    const bool is_product = operation == OP_multiply || operation == OP_multiply_add;
    if (operation == OP_add || operation == OP_subtract) {
        accumulate(dag, form, in[0], weight);
        accumulate(dag, form, in[1], operation == OP_add ? weight : -weight);
    } else if (is_product && !(expression_of(dag, in[0]) && expression_of(dag, in[1]))) {
        const int varying = !expression_of(dag, in[0]);
        accumulate(dag, form, in[varying], weight * constant_of(dag, in[!varying]));
        if (operation == OP_multiply_add)
            accumulate(dag, form, in[2], weight);
    } else if (operation == OP_divide && !expression_of(dag, in[1])) {
        accumulate(dag, form, in[0], weight / constant_of(dag, in[1]));
    } else if (operation == OP_mix && !expression_of(dag, in[2])) {
        accumulate(dag, form, in[0], weight * (1 - constant_of(dag, in[2])));
        accumulate(dag, form, in[1], weight * constant_of(dag, in[2]));
    } else {
        add_term(form, ref, weight);
    }
}

static Linear linear_form(const Dag *dag, Ref ref)
{
    Linear form = {.budget = 200};
    accumulate(dag, &form, ref, 1);
    if (!all_within(form.weights, 2, 1e12f) || !all_within(&form.offset, 1, 1e12f))
        form.count = 3;
    return form;
}

/* Whether `ref` is a channel of an image that lies in UV space as a map can. */
static bool find_map(const Dag *dag, Ref ref, Map *map)
{
    if (!is_made_by(dag, ref, OP_image))
        return false;
    const Instruction *image = &expression_of(dag, ref)->instruction;
    const Ref *in = inputs_of(dag, expression_of(dag, ref));
    const uint8_t wrap = image->options[0], filter = image->options[1];
    *map = (Map){image->name,
                 .wrap_u = wrap,
                 .wrap_v = wrap,
                 .filter = filter,
                 .channel = (uint8_t)dag->scalars.items[ref].output,
                 .ignores_alpha = true};
    const Expression *uv = NULL;
    for (int row = 0; row < 2; row++) {
        const Linear form = linear_form(dag, in[row]);
        map->transform[3 * row + 2] = form.offset;
        for (int i = 0; i < form.count; i++) {
            if (i == 2 || !is_made_by(dag, form.terms[i], OP_uv) ||
                (uv && uv != expression_of(dag, form.terms[i])) ||
                dag->scalars.items[form.terms[i]].output > 1)
                return false;
            uv = expression_of(dag, form.terms[i]);
            map->uv_set = uv->instruction.options[0];
            map->transform[3 * row + dag->scalars.items[form.terms[i]].output] = form.weights[i];
        }
    }
    return uv && wrap != WRAP_LONGITUDE && filter != FILTER_CUBIC && in[IMAGE_INPUTS - 1] == ONE;
}

/* Whether the parts that vary are the red, green and blue of one map. */
static bool find_color_map(const Dag *dag, const Linear forms[3], Map *map)
{
    Ref red = ZERO;
    for (int k = 0; k < 3; k++) {
        if (!forms[k].count)
            continue;
        const Ref term = forms[k].terms[0];
        if (forms[k].count > 1 || dag->scalars.items[term].output != k ||
            (red != ZERO && term != red + k))
            return false;
        red = term - k;
    }
    return find_map(dag, red, map);
}

static Shortcut normal_shortcut(const Dag *dag, Triple value)
{
    Shortcut shortcut = {FROM_PROGRAM};
    const Ref first = value.part[0];
    const Expression *source = expression_of(dag, first);
    if (!source || first != source->first_output || value.part[1] != first + 1 ||
        value.part[2] != first + 2)
        return shortcut;
    if (source->instruction.operation == OP_normal)
        return (Shortcut){NOT_FED};
    if (source->instruction.operation != OP_tangent_normal)
        return shortcut;
    Linear forms[3];
    for (int k = 0; k < 3; k++)
        forms[k] = linear_form(dag, inputs_of(dag, source)[k]);
    const float strength = -forms[0].offset;
    bool fits = find_color_map(dag, forms, &shortcut.map) && fabsf(strength) <= 100;
    for (int k = 0; k < 3; k++) {
        const float gain = k < 2 ? strength : 1;
        fits &= forms[k].count == 1 && forms[k].weights[0] == 2 * gain && forms[k].offset == -gain;
    }
    /* A map's tangents follow its transform, and a graph's do not. */
    const float *t = shortcut.map.transform;
    if (fits && shortcut.map.uv_set == source->instruction.options[0] && t[0] > 0 && t[4] > 0 &&
        t[1] == 0 && t[3] == 0)
        return (Shortcut){FROM_MAP, glms_vec3_broadcast(strength), shortcut.map};
    return shortcut;
}

/* The kernel holds an alpha within 0 and 1 anyway. */
static Linear alpha_form(const Dag *dag, Ref alpha)
{
    Linear form = linear_form(dag, alpha);
    if (form.count != 1 || !is_made_by(dag, form.terms[0], OP_saturate))
        return form;
    const Linear inner = linear_form(dag, *inputs_of(dag, expression_of(dag, form.terms[0])));
    if (inner.count != 1 || !((inner.offset == 0 && inner.weights[0] == 1) ||
                              (inner.offset == 1 && inner.weights[0] == -1)))
        return form;
    form.offset += form.weights[0] * inner.offset;
    form.weights[0] *= inner.weights[0];
    form.terms[0] = inner.terms[0];
    return form;
}

Shortcut shortcut_for(const Dag *dag, Feed feed, Triple value)
{
    if (feed == FEED_NORMAL)
        return normal_shortcut(dag, value);
    const FeedRow *row = &feed_table[feed];
    Shortcut shortcut = {FROM_CONSTANT};
    Linear forms[3];
    bool is_product = true;
    for (int k = 0; k < 3; k++) {
        const Ref part = value.part[row->width == 3 ? k : 0];
        const Linear *form = &forms[k];
        forms[k] = feed == FEED_ALPHA ? alpha_form(dag, part) : linear_form(dag, part);
        if (expression_of(dag, part))
            shortcut.source = FROM_PROGRAM;
        shortcut.factor.raw[k] =
            expression_of(dag, part) ? form->weights[0] : constant_of(dag, part);
        is_product &= form->count <= 1 && form->offset == 0 && shortcut.factor.raw[k] >= 0 &&
                      shortcut.factor.raw[k] <= (row->width == 3 ? 1e6f : 1);
    }
    if (shortcut.source == FROM_CONSTANT)
        return shortcut;
    if (!is_product)
        shortcut.factor = glms_vec3_one();
    else if (row->map != PARAM_COUNT &&
             (row->width == 3 ? find_color_map(dag, forms, &shortcut.map)
                              : find_map(dag, forms[0].terms[0], &shortcut.map)))
        shortcut.source = FROM_MAP;
    return shortcut;
}

bool is_all_or_nothing(const Dag *dag, Ref alpha)
{
    const Linear form = alpha_form(dag, alpha);
    return form.count == 1 && fabsf(form.weights[0]) == 1 && form.offset == floorf(form.offset) &&
           operation_table[expression_of(dag, form.terms[0])->instruction.operation].traits &
               OP_WHOLE;
}

bool find_cut_map(const Dag *dag, Ref alpha, Shortcut *shortcut, float *cutoff)
{
    const Linear form = alpha_form(dag, alpha);
    const bool plain = form.offset == 0 && form.weights[0] == 1;
    if (form.count != 1 || !(plain || (form.offset == 1 && form.weights[0] == -1)))
        return false;
    const Ref step = form.terms[0], *in = inputs_of(dag, expression_of(dag, step));
    Ref value = ZERO;
    if (plain && is_made_by(dag, step, OP_round)) {
        value = in[0];
        *cutoff = 0.5f;
    } else if (is_made_by(dag, step, OP_less_than) && !expression_of(dag, in[!plain])) {
        /* Either cutoff < value, or not value < cutoff. */
        value = in[plain];
        *cutoff = constant_of(dag, in[!plain]);
        *cutoff = plain ? glm_max(nextafterf(*cutoff, 2), 1e-30f) : *cutoff;
    }
    const Shortcut found = shortcut_for(dag, FEED_ALPHA, (Triple){{value, value, value}});
    if (found.source != FROM_MAP || constant_of(dag, in[0]) < 0)
        return false;
    *shortcut = found;
    return true;
}
