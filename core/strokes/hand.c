#include "core/strokes/hand.h"

/* Three numbers from -1 to 1, by the finaliser of SplitMix64. */
static vec3s random_at(uint64_t key)
{
    key = (key ^ key >> 30) * UINT64_C(0xbf58476d1ce4e5b9);
    key = (key ^ key >> 27) * UINT64_C(0x94d049bb133111eb);
    key ^= key >> 31;
    const vec3s whole = {
        {(float)(key & 0xffff), (float)(key >> 16 & 0xffff), (float)(key >> 32 & 0xffff)}};
    return glms_vec3_subs(glms_vec3_scale(whole, 2.0f / 0xffff), 1);
}

static vec3s value_noise(vec3s place, uint64_t seed)
{
    static const uint64_t strides[3] = {UINT64_C(0x9e3779b97f4a7c15), UINT64_C(0xc2b2ae3d27d4eb4f),
                                        UINT64_C(0x165667b19e3779f9)};
    /* Turned, as models tend to run along their axes and through their origin. */
    static const mat3s turn = {{{0.36f, 0.48f, -0.8f}, {-0.8f, 0.6f, 0}, {0.48f, 0.64f, 0.6f}}};
    place = glms_vec3_adds(glms_mat3_mulv(turn, place), 0.37f);
    if (!all_within(place.raw, 3, 1e15f))
        return glms_vec3_zero();
    float shares[3];
    for (int k = 0; k < 3; k++) {
        const float cell = floorf(place.raw[k]);
        shares[k] = glm_smooth(place.raw[k] - cell);
        seed += (uint64_t)(int64_t)cell * strides[k];
    }
    vec3s sum = {{0}};
    for (int corner = 0; corner < 8; corner++) {
        uint64_t key = seed;
        float weight = 1;
        for (int k = 0; k < 3; k++) {
            key += corner >> k & 1 ? strides[k] : 0;
            weight *= corner >> k & 1 ? shares[k] : 1 - shares[k];
        }
        sum = glms_vec3_muladds(random_at(key), weight, sum);
    }
    return sum;
}

/* Waves have a length in the picture but a place on the object. So of all the sizes that are powers
 * of two, the two nearest are blended (Benard et al. 2009, "Dynamic solid textures"). */
static vec3s noise_at(const Trail *trail, size_t at, float wavelength)
{
    const Stage *stage = trail->frame->stage;
    const Station *station = &trail->stations[at];
    const Instance *instance = &stage->instances.items[station->source->instance];
    const Pen *pen = pen_at(trail, at);
    const uint64_t seed = ((uint64_t)pen->seed << 32 | instance->number) * 0x2545f491u +
                          stage->objects.items[instance->object].name_hash;
    const float footprint = camera_footprint(&trail->frame->camera, station->depth);
    int octave = 0;
    const float share = 2 * frexpf(footprint * wavelength * pen->unit / 2, &octave) - 1;
    vec3s sum = {{0}};
    for (int k = 0; k < 2; k++) {
        const vec3s place = glms_vec3_scale(station->anchor, ldexpf(1, 1 - octave - k));
        sum = glms_vec3_muladds(value_noise(place, seed + (uint64_t)(octave + k) * 0x632be5abu),
                                k ? share : 1 - share, sum);
    }
    return glms_vec3_scale(sum, 2.2f / sqrtf(share * share + (1 - share) * (1 - share)));
}

/* Over an eighth of a wave: enough to hide where a trail passes to another object. */
static size_t reach_for(float wavelength)
{
    return (size_t)glm_min(wavelength / 8, 64);
}

void find_tremor(const Trail *trail)
{
    float varies = 0, wobbles = 0; /* the longest waves */
    for (size_t i = 0; i < trail->count; i++) {
        Station *station = &trail->stations[i];
        const Params *params = params_at(trail, i);
        const float unit = pen_at(trail, i)->unit;
        if (params->stroke_variation > 0) {
            const float noise = noise_at(trail, i, params->stroke_variation_length).z;
            station->variation = noise / sqrtf(1 + noise * noise);
            varies = glm_max(varies, params->stroke_variation_length * unit);
        }
        if (params->stroke_wobble > 0) {
            const vec2s noise = glms_vec2(noise_at(trail, i, params->stroke_wobble_length));
            station->wobble = glms_vec2_divs(noise, sqrtf(1 + glms_vec2_norm2(noise)));
            wobbles = glm_max(wobbles, params->stroke_wobble_length * unit);
        }
    }
    if (varies > 0)
        SMOOTH(trail, variation, reach_for(varies), ENDS_AVERAGED);
    if (wobbles > 0)
        SMOOTH(trail, wobble, reach_for(wobbles), ENDS_AVERAGED);
}
