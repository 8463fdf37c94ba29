/* A chain, at even steps along it. */
#ifndef CORE_STROKES_TRAIL_H
#define CORE_STROKES_TRAIL_H

#include "core/chains/chains.h"

typedef struct Station {
    const LinePoint *source; /* whose object, shader and kind it has */
    vec2s at;
    float radius, swell, shade, depth;
    vec3s color, anchor;
    int32_t owner;
    bool is_unseen;
    float lift;      /* how far the pen lifts here: 1 ends a stroke */
    float overshoot; /* the share of that setting, if one does end here */
    float bend;      /* in radians for each pixel */
    float variation; /* this and the wobble are within 1 */
    vec2s wobble;
    float along; /* in repeats of the brush */
    float spare; /* for each step of the work to use */
} Station;

typedef LIST(Station) Stations;

/* A loop is laid out thrice over. So it is worked on like any other, and one lap from the middle
 * is kept. */
typedef struct Trail {
    const Frame *frame;
    Station *stations;
    size_t count;
    size_t lap;   /* steps round a loop; 0 if it is open */
    float step;   /* in pixels, and about 1 */
    double *sums; /* room for smoothing */
} Trail;

/* Whoever makes trails keeps this from one to the next. */
typedef struct TrailRoom {
    Stations stations;
    LIST(double) sums;
} TrailRoom;

/* False if memory ran out. */
bool trail_reserve(const Memory *memory, TrailRoom *room, size_t count, Trail *trail);
void trail_room_free(const Memory *memory, TrailRoom *room);
/* `trail` has its frame already. False if memory ran out. */
bool trail_from_chain(const Chain *chain, const ChainLink *links, TrailRoom *room, Trail *trail);

static inline Trail trail_part(const Trail *trail, size_t first, size_t last)
{
    Trail part = *trail;
    part.stations += first;
    part.count = last + 1 - first;
    part.lap = 0;
    return part;
}

/* The steps that make up this many pixels of a picture of 1080 rows or fewer. */
static inline size_t steps_in(const Trail *trail, float pixels)
{
    return (size_t)(pixels * detail_of(trail->frame) + 0.5f);
}

static inline const Params *params_at(const Trail *trail, size_t at)
{
    return &trail->frame->stage->shaders.items[trail->stations[at].source->shader].params;
}

static inline const Pen *pen_at(const Trail *trail, size_t at)
{
    return &trail->frame->pens[trail->stations[at].source->shader];
}

typedef enum TrailEnds {
    ENDS_AVERAGED, /* over what there is */
    ENDS_KEPT      /* so that what rises evenly stays as it is */
} TrailEnds;

/* Blurs `count` floats of each station, from `offset`, over `reach` steps to either side. */
void trail_smooth(const Trail *trail, size_t offset, size_t count, size_t reach, TrailEnds ends);
#define SMOOTH(trail, field, reach, ends)                                                          \
    trail_smooth(trail, offsetof(Station, field), /* NOLINTNEXTLINE(bugprone-sizeof-expression) */ \
                 sizeof((Station){0}.field) / sizeof(float), reach, ends)

#endif
