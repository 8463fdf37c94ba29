/* The light of glowing meshes, before any shadow. Each lane opens the clusters that look large from
 * where it lies, and does so gradually, so that no seam shows. */
#ifndef CORE_KERNEL_LIGHT_GLOW_H
#define CORE_KERNEL_LIGHT_GLOW_H

#include "core/kernel/surface/surface.h"

enum { MOST_GLOW_CLUSTERS = 256, ALWAYS_OPENED = 3 /* levels of the tree */ };

/* A cluster's spread over its squared distance, where it begins to open and where it is open. */
#define BEGINS_TO_OPEN 0.02f
#define WHOLLY_OPEN 0.035f

/* The clusters that stand for a glow, and the light that each lane has from each. */
typedef struct GlowCut {
    vfloat light[MOST_GLOW_CLUSTERS];
    const GlowCluster *clusters[MOST_GLOW_CLUSTERS];
    int count;
} GlowCut;

/* Returns the vector of irradiance. */
static vvec cut_glow(const Surface *s, const GlowCluster *clusters, int32_t root, GlowCut *cut)
{
    struct {
        vfloat share;
        int32_t index, depth;
    } pending[MAX_GLOW_DEPTH + 2];
    pending[0].share = one_if(s->lanes);
    pending[0].index = root;
    pending[0].depth = cut->count = 0;
    vvec sum = {0};
    for (int waiting = 1; waiting > 0;) {
        const int32_t index = pending[--waiting].index, depth = pending[waiting].depth;
        const GlowCluster *cluster = &clusters[index];
        const vvec offset = sub(splat3(cluster->centre), s->position);
        const vfloat nearness = 1 / at_least(dot(offset, offset), 2 * cluster->spread);
        vfloat share = pending[waiting].share;
        if (cluster->second && cut->count + waiting + 3 <= MOST_GLOW_CLUSTERS) {
            const vfloat size = cluster->spread * nearness - BEGINS_TO_OPEN;
            const vfloat opened =
                depth < ALWAYS_OPENED
                    ? share
                    : share * saturate(size * (1 / (WHOLLY_OPEN - BEGINS_TO_OPEN)));
            for (int child = 0; child < 2 && any(opened > 0); child++, waiting++) {
                pending[waiting].share = opened;
                pending[waiting].index = child ? index + 1 : cluster->second;
                pending[waiting].depth = depth + 1;
            }
            share -= opened;
            if (!any(share > 0))
                continue;
        }
        const vvec turned = {offset.y, offset.z, offset.x};
        const vfloat facing = dot(mul(offset, offset), splat3(cluster->squares)) +
                              dot(mul(offset, turned), splat3(cluster->products));
        const vfloat sent =
            cluster->power * vsqrt(at_least(facing, 0)) - dot(offset, splat3(cluster->lean));
        /* The second-order term of the mean of 1 / distance^4 over a cluster that lies flat. */
        const vfloat extent = 1 + vmin(cluster->spread * nearness, splat(WHOLLY_OPEN)) *
                                      (4 - 6 * saturate(facing * nearness));
        const vfloat height = dot(offset, s->normal);
        const vfloat weight =
            only(height > 0, share * at_least(sent, 0) * nearness * nearness * extent);
        /* A cluster that sets takes its pull to the side along gradually, or bands would fray. */
        const vfloat risen = saturate(5 * height * vsqrt(nearness));
        sum = along(along(sum, offset, weight * risen), s->normal, weight * height * (1 - risen));
        cut->light[cut->count] = weight * height;
        cut->clusters[cut->count++] = cluster;
    }
    return sum;
}

#endif
