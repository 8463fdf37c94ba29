#include "core/render/meter.h"

#include "core/stage/exposure.h"

#include <stdlib.h>

/* A little above the first threshold of the built-in styles. */
#define LIT_BAND 0.36f

static int rising(const void *a, const void *b)
{
    return (*(const float *)a > *(const float *)b) - (*(const float *)a < *(const float *)b);
}

float metered_exposure(const Spot seen[SPOT_COUNT], const Params *params, float otherwise)
{
    float suns[SPOT_COUNT], lamps[SPOT_COUNT];
    size_t count = 0, sunlit = 0, lamplit = 0;
    for (const Spot *spot = seen; spot < seen + SPOT_COUNT; spot++) {
        count += spot->is_lit_by_model;
        if (spot->sun > spot->lamp)
            suns[sunlit++] = spot->sun;
        else if (spot->lamp > 0)
            lamps[lamplit++] = spot->lamp;
    }
    qsort(suns, sunlit, sizeof *suns, rising);
    qsort(lamps, lamplit, sizeof *lamps, rising);
    if (sunlit > lamplit / 2 && sunlit > count / 50)
        return exposure_for(suns[sunlit * 9 / 10], true);
    if (lamplit <= count / 50)
        return otherwise;
    /* Bands cannot burn out, so most of what the lamps reach is brought into the light. A lamp's
     * own pool must still be told from the rest. */
    const float bright = lamps[lamplit * 9 / 10];
    if (params->surface_model == MODEL_PBR || params->lighting_falloff == FALLOFF_PHYSICAL)
        return exposure_for(bright, false);
    const float level = glm_max(lamps[lamplit * 35 / 100] / LIT_BAND, bright / 5);
    return stops_to_white(level, 0.75f, 3);
}
