#include "fbx/curves.h"

#include "base/report.h"

enum {
    KEY_CONSTANT = 0x2,
    KEY_CUBIC = 0x8,
    KEY_HOLDS_NEXT = 0x100, /* of a constant key */
    KEY_TCB = 0x200,
    KEY_OWN_TANGENTS = 0x400,
    KEY_CLAMPED = 0x1000,
    KEY_NO_OVERSHOOT = 0x4000,
    KEY_WEIGHTED_OUT = 0x1000000,
    KEY_WEIGHTED_NEXT_IN = 0x2000000
};

enum { IN, OUT };

typedef struct Key {
    double time;
    float value;
    float slopes[2], reaches[2]; /* of its handles; a reach is a share of the time between keys */
    uint32_t flags;
} Key;

/* Keys share their attributes in runs. Each run has flags, and four floats. */
typedef struct Runs {
    Numbers lengths, flags, data;
    bool data_are_bits; /* text spells each float as the integer of its bits */
} Runs;

static uint32_t low_bits(double number)
{
    return fabs(number) <= UINT32_MAX ? (uint32_t)(int64_t)number : 0;
}

static uint32_t bits_at(const Runs *runs, size_t index)
{
    const double number = index < runs->data.count ? runs->data.values[index] : 0;
    const float single = (float)number;
    uint32_t bits;
    memcpy(&bits, &single, sizeof bits);
    return runs->data_are_bits ? low_bits(number) : bits;
}

static float slope_at(const Runs *runs, size_t index)
{
    const uint32_t bits = bits_at(runs, index);
    float slope;
    memcpy(&slope, &bits, sizeof slope);
    return isfinite(slope) ? slope : 0;
}

static void apply_run(const Runs *runs, size_t run, Key *key, Key *next)
{
    const float reach_unit = 1e-4f;
    const uint32_t reaches = bits_at(runs, 4 * run + 2);
    key->flags = run < runs->flags.count ? low_bits(runs->flags.values[run]) : 0;
    key->slopes[OUT] = slope_at(runs, 4 * run);
    next->slopes[IN] = slope_at(runs, 4 * run + 1);
    if (key->flags & KEY_WEIGHTED_OUT)
        key->reaches[OUT] = fminf((float)(reaches & 0xffff) * reach_unit, 1);
    if (key->flags & KEY_WEIGHTED_NEXT_IN)
        next->reaches[IN] = fminf((float)(reaches >> 16) * reach_unit, 1);
}

static float slope_between(const Key *a, const Key *b)
{
    return b->time > a->time ? (float)((b->value - a->value) / (b->time - a->time)) : 0;
}

/* The file leaves these to the reader: along the line between the neighbours. */
static float automatic_slope(const Key *before, const Key *key, const Key *after)
{
    const float slope = slope_between(before, after);
    const float in = slope_between(before, key), out = slope_between(key, after);
    if ((key->flags & KEY_CLAMPED) && ((before != key && in == 0) || (after != key && out == 0)))
        return 0;
    if (!(key->flags & KEY_NO_OVERSHOOT))
        return slope;
    const float steepest = fminf(fabsf(in) / key->reaches[IN], fabsf(out) / key->reaches[OUT]);
    return in * out > 0 ? copysignf(fminf(fabsf(slope), steepest), slope) : 0;
}

static void read_tangents(const Fbx *fbx, const Record *record, Arena *arena, Curve *curve)
{
    Runs runs = {record_numbers(find_record(record, "KeyAttrRefCount"), arena),
                 record_numbers(find_record(record, "KeyAttrFlags"), arena),
                 record_numbers(find_record(record, "KeyAttrDataFloat"), arena), fbx->is_text};
    for (size_t i = 0; i < runs.data.count; i++) /* but FBX 7.1's spells them as floats */
        runs.data_are_bits &= runs.data.values[i] == floor(runs.data.values[i]);
    Key *keys = curve->keys, *last = keys + curve->key_count - 1, *key = keys;
    for (size_t run = 0; run < runs.lengths.count; run++)
        for (uint32_t left = low_bits(runs.lengths.values[run]); left && key <= last; left--, key++)
            apply_run(&runs, run, key, key + 1);
    for (key = keys; key <= last; key++) {
        if (!(key->flags & KEY_CUBIC) || (key->flags & KEY_OWN_TANGENTS))
            continue;
        if (key->flags & KEY_TCB)
            warn("The tension, continuity and bias of animation keys are ignored");
        key->slopes[IN] = key->slopes[OUT] =
            automatic_slope(key - (key > keys), key, key + (key < last));
    }
}

static char extrapolation(const Record *record, const char *name)
{
    const Record *type = find_record(find_record(record, name), "Type");
    return *record_text(type, 0) ? *record_text(type, 0)
                                 : (char)low_bits(record_number(type, 0, 0));
}

const Curve *read_curve(Fbx *fbx, const Object *object)
{
    Arena arena = {.allowance = fbx->scratch.allowance};
    Numbers times = record_numbers(find_record(object->record, "KeyTime"), &arena);
    Numbers values = record_numbers(find_record(object->record, "KeyValueFloat"), &arena);
    const size_t count = times.count < values.count ? times.count : values.count;
    /* The last key's attributes speak of a next one too. */
    Key *keys = count ? CLAIM(&fbx->asset->arena, Key, count + 1) : NULL;
    Curve *curve = keys ? ALLOCATE(&fbx->asset->arena, Curve, 1) : NULL;
    for (size_t i = 0; curve && i < count; i++)
        keys[i] = (Key){isfinite(times.values[i]) ? times.values[i] / fbx->ticks_a_second : 0,
                        isfinite(values.values[i]) ? (float)values.values[i] : 0,
                        .reaches = {1.0f / 3, 1.0f / 3}};
    if (curve) {
        *curve = (Curve){keys,
                         count,
                         keys->time,
                         keys[count - 1].time,
                         extrapolation(object->record, "Pre-Extrapolation"),
                         extrapolation(object->record, "Post-Extrapolation")};
        read_tangents(fbx, object->record, &arena, curve);
    }
    arena_release(&arena);
    return curve;
}

static float value_between(const Key *a, const Key *b, double seconds)
{
    const float span = (float)(b->time - a->time);
    float t = glm_clamp_zo((float)(seconds - a->time) / span);
    if (a->flags & KEY_CONSTANT)
        return (a->flags & KEY_HOLDS_NEXT) && t > 1e-5f ? b->value : a->value;
    if (!(a->flags & KEY_CUBIC))
        return glm_lerp(a->value, b->value, t);
    if (a->flags & (KEY_WEIGHTED_OUT | KEY_WEIGHTED_NEXT_IN)) {
        /* Time is then a Bezier curve too, which only rises. */
        const float share = t;
        t = 0.5f;
        for (int halvings = 2; halvings < 24; halvings++)
            t += ldexpf(glm_bezier(t, 0, a->reaches[OUT], 1 - b->reaches[IN], 1) < share ? 1 : -1,
                        -halvings);
    }
    return glm_bezier(t, a->value, a->value + a->slopes[OUT] * a->reaches[OUT] * span,
                      b->value - b->slopes[IN] * b->reaches[IN] * span, b->value);
}

static float value_within(const Curve *curve, double seconds)
{
    /* A key meant for this very frame must not be missed by a rounding. */
    const double reach = seconds + 1e-6;
    size_t low = 0, high = curve->key_count;
    while (high - low > 1) {
        size_t middle = low + (high - low) / 2;
        *(curve->keys[middle].time <= reach ? &low : &high) = middle;
    }
    const Key *key = &curve->keys[low];
    return low + 1 == curve->key_count || seconds <= key->time || key[1].time <= key->time
               ? key->value
               : value_between(key, key + 1, seconds);
}

float curve_value(const Curve *curve, double seconds)
{
    enum { REPEAT = 'R', ACCUMULATE = 'A', MIRROR = 'M', KEEP_SLOPE = 'K' };
    const double length = curve->last - curve->first;
    const bool is_early = seconds < curve->first;
    const int beyond = is_early ? curve->before : curve->after;
    if (length <= 0 || (!is_early && seconds <= curve->last + 1e-6))
        return value_within(curve, seconds);
    const Key *first = curve->keys, *last = first + curve->key_count - 1;
    if (beyond == KEEP_SLOPE)
        return is_early ? first->value + first->slopes[OUT] * (float)(seconds - first->time)
                        : last->value + last->slopes[IN] * (float)(seconds - last->time);
    if (beyond != REPEAT && beyond != ACCUMULATE && beyond != MIRROR)
        return value_within(curve, seconds);
    const double laps = floor((seconds - curve->first) / length + 1e-9);
    double into = seconds - curve->first - laps * length;
    into = beyond == MIRROR && fmod(laps, 2) != 0 ? length - into : into;
    return value_within(curve, curve->first + into) +
           (beyond == ACCUMULATE ? (float)laps * (last->value - first->value) : 0);
}
