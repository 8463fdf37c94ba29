#include "core/render/meter.h"

#include "core/stage/exposure.h"

#include <stdlib.h>

/* A little above the first threshold of the built-in styles. */
#define LIT_BAND 0.36f

enum { MIDDLE_WEIGHT = 4 };

typedef struct Levels {
    float values[MIDDLE_WEIGHT * SPOT_COUNT];
    size_t count;
} Levels;

static int rising(const void *a, const void *b)
{
    return (*(const float *)a > *(const float *)b) - (*(const float *)a < *(const float *)b);
}

/* The subject is more often in the middle of the frame, so a spot there counts more times. */
static int weight_of(int spot)
{
    const int x = abs(2 * (spot % SPOT_SIDE) + 1 - SPOT_SIDE),
              y = abs(2 * (spot / SPOT_SIDE) + 1 - SPOT_SIDE);
    return max_int(x, y) < SPOT_SIDE * 0.6f ? MIDDLE_WEIGHT : 1;
}

static void add_level(Levels *levels, float level, int weight)
{
    while (level > 0 && weight-- > 0)
        levels->values[levels->count++] = level;
}

static float percentile(const Levels *levels, size_t percent)
{
    return levels->count ? levels->values[levels->count * percent / 100] : 0;
}

/* Bands cannot burn out, so most of what the lamps reach is brought into the light, as long as
 * the brightest parts can still be told from the rest. */
static float exposure_for_lamps(const Levels *lamps, const Params *params)
{
    const float bright = percentile(lamps, 90);
    if (params->surface_model == MODEL_PBR || params->lighting_falloff == FALLOFF_PHYSICAL)
        return exposure_for(bright, false);
    return stops_to_white(glm_max(percentile(lamps, 40) / LIT_BAND, bright / 3), 0.75f, 3);
}

float metered_exposure(const Spot seen[SPOT_COUNT], const Params *params)
{
    Levels suns = {.count = 0}, lamps = {.count = 0};
    size_t count = 0, sunlit = 0;
    for (int i = 0; i < SPOT_COUNT; i++) {
        const int weight = seen[i].is_lit_by_model ? weight_of(i) : 0;
        count += (size_t)weight;
        sunlit += seen[i].sun > seen[i].lamp ? (size_t)weight : 0;
        add_level(&suns, seen[i].sun, weight);
        add_level(&lamps, seen[i].lamp, weight);
    }
    qsort(suns.values, suns.count, sizeof(float), rising);
    qsort(lamps.values, lamps.count, sizeof(float), rising);
    const bool has_lamps = lamps.count > count / 50;
    if (sunlit <= count / 50 || sunlit < lamps.count / 4)
        return has_lamps ? exposure_for_lamps(&lamps, params) : NAN;
    /* Lamps that rival the sun keep their bands: in those, the sun's own colour is limited. */
    const float sun = percentile(&suns, 90), by_sun = exposure_for(sun, true);
    const bool has_rivals =
        has_lamps && percentile(&lamps, 90) > 0.1f * sun && params->surface_model != MODEL_PBR;
    return has_rivals ? glm_clamp(exposure_for_lamps(&lamps, params), by_sun, by_sun + 2) : by_sun;
}
