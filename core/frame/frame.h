/* One render: what the scheduler and the kernel share. */
#ifndef CORE_FRAME_FRAME_H
#define CORE_FRAME_FRAME_H

#include "core/frame/camera.h"
#include "core/frame/marks.h"
#include "core/settings/passes.h"

/* Pixels from (x0, y0) up to (x1, y1), counted from the frame's top left. */
typedef struct Rect {
    int x0, y0, x1, y1;
} Rect;

static inline Rect rect_overlap(Rect a, Rect b)
{
    return (Rect){max_int(a.x0, b.x0), max_int(a.y0, b.y0), min_int(a.x1, b.x1),
                  min_int(a.y1, b.y1)};
}

static inline Rect rect_grown(Rect rect, int by)
{
    return (Rect){rect.x0 - by, rect.y0 - by, rect.x1 + by, rect.y1 + by};
}

static inline bool rect_contains(Rect rect, int x, int y)
{
    return x >= rect.x0 && x < rect.x1 && y >= rect.y0 && y < rect.y1;
}

static inline bool rect_is_empty(Rect rect)
{
    return rect.x0 >= rect.x1 || rect.y0 >= rect.y1;
}

typedef struct Output {
    float *pixels; /* NULL if the pass is not wanted */
    ptrdiff_t pixel_stride, row_stride;
} Output;

typedef struct Aovs {
    uint64_t names[INK_MAX_AOVS]; /* the hashes of their keys */
    Output outputs[INK_MAX_AOVS];
    int count;
} Aovs;

/* The least that any shader draws a line for. */
typedef struct LineLimits {
    bool any;
    float cos_shading, cos_geometric;
    float depth_step; /* in pixels */
} LineLimits;

/* What one ray of a first look round has met. */
typedef struct Spot {
    vec3s position, normal, view;
    float distance;
    float sun, lamp; /* the strongest light of each kind, at exposure 0 */
    bool is_hit, is_lit_by_model;
} Spot;

enum { SPOT_SIDE = 32, SPOT_COUNT = SPOT_SIDE * SPOT_SIDE, MAX_WALLS = 32 };

/* The points p where normal . p = offset. */
typedef struct Plane {
    vec3s normal;
    float offset;
} Plane;

/* The ceiling and walls round what the camera sees, facing inwards. None, out of doors. */
typedef struct Room {
    Plane walls[MAX_WALLS];
    int count;
} Room;

typedef struct Frame {
    const Stage *stage;
    const Memory *memory;
    atomic_bool *cancel;
    Camera camera;
    int width, height;
    float relative_pixel; /* pixels to a pixel at 1080 rows */
    Rect region;
    int side;    /* samples along each side of a pixel: 1, 2 or 4 */
    int repeats; /* of those 16 samples, shifted each time */
    bool adaptive;
    bool filters_maps;     /* a pixel's first sample reads colour maps for all the others */
    bool has_smooth_light; /* on some surface with such a map */
    int apron;             /* pixels that a tile samples before its own */
    int margin;            /* how far an edge can affect the ink, in pixels */
    float swell_cell;      /* in pixels; 0 if no line swells */
    LineLimits lines;
    int64_t number;  /* in an animation */
    const Pen *pens; /* for each shader, if there are strokes */
    int guard;       /* how far outside the frame strokes are followed, in pixels */
    bool finds_only_lines;
    const struct Drawing *drawing; /* NULL, or the strokes that stand in for its tiles' lines */
    Room room;
    Output outputs[PASS_COUNT];
    Aovs aovs;
    bool wants_data;   /* any pass other than colour, lines and fill */
    bool wants_extras; /* any pass from emission to material_index */
    bool wants_page;   /* any pass from paper on */
} Frame;

static inline float *pixel_of(const Frame *frame, const Output *output, int x, int y)
{
    return output->pixels + (y - frame->region.y0) * output->row_stride +
           (x - frame->region.x0) * output->pixel_stride;
}

static inline float *output_pixel(const Frame *frame, Pass pass, int x, int y)
{
    return pixel_of(frame, &frame->outputs[pass], x, y);
}

/* Repeats per pixel between which a pattern fades to its flat tone, before it can alias. */
#define FINEST_SHARP 0.35f
#define FINEST_VISIBLE 0.5f

static inline bool is_printed(const Params *params)
{
    return params->print_screen != PRINT_OFF || params->print_one_bit;
}

static inline float pitch_in_pixels(const Frame *frame, const Params *params)
{
    return params->halftone_unit == PITCH_LPI ? params->print_dpi / params->halftone_pitch
           : params->halftone_unit == PITCH_RELATIVE
               ? params->halftone_pitch * frame->relative_pixel
               : params->halftone_pitch;
}

/* A brush's bristles reach so many radii from the middle of a stroke. */
#define WIDEST_BRUSH 1.3f

static inline Rect bounds_of_segment(const Segment *segment)
{
    const Nib a = segment->from, b = segment->to;
    const float reach = WIDEST_BRUSH * glm_max(a.radius, b.radius);
    return (Rect){(int)floorf(glm_min(a.x, b.x) - reach), (int)floorf(glm_min(a.y, b.y) - reach),
                  (int)ceilf(glm_max(a.x, b.x) + reach), (int)ceilf(glm_max(a.y, b.y) + reach)};
}

/* A tile and its apron fill a grid of this many pixels a side. */
enum { GRID = 64, GRID_PIXELS = GRID * GRID };

/* A tile's picture, from when it is traced until it is inked. */
typedef struct Film {
    _Alignas(64) float fill[4][GRID_PIXELS];
    float hull[4][GRID_PIXELS];
    /* The nearest surface in each pixel, which hides the lines behind it: its depth, how much
     * that changes over a pixel, and its share of the pixel. */
    float depth[GRID_PIXELS], slope[GRID_PIXELS], share[GRID_PIXELS];
    /* Its instance and shader in one number. It does not hide its own lines: where a face is seen
     * edge on, they lie far behind the face next to it. */
    int32_t owner[GRID_PIXELS];
    float filtered[GRID_PIXELS]; /* above 0 where a first sample has its whole pixel's colour */
    struct Film *next_free;
} Film;

/* Tiles depend on the frame and its settings alone, never on the region or the threads. Each is
 * traced whole and by itself, which is why the bits are always the same. */
typedef struct Tile {
    Rect own;
    Film *film;
    Edges edges;
    Edges rim;          /* again, those that can reach other tiles */
    LinePoints *points; /* in place of those, if the frame finds only lines */
    int untraced;       /* tiles whose ink can reach this one, and that are still to come */
    int uninked;        /* tiles that are still to read its rim */
} Tile;

/* The memory and counters of one thread. */
typedef struct Worker {
    _Alignas(64) LIST(struct Layer *) chunks;
    size_t layers_used;
    LIST(int32_t) lights; /* those that can reach what the tile shows directly */
    Edges edges;
    LIST(uint64_t) order; /* of `edges`, nearest first: their indices are the low halves */
    LIST(const Segment *) segments;
    uint64_t camera_rays, shadow_rays;
    bool out_of_memory;
} Worker;

typedef struct Kernel {
    /* Fills the tile's film and edges, and writes its data passes. */
    void (*trace_tile)(const Frame *frame, Worker *worker, Tile *tile);
    /* Draws the worker's edges or segments over the film, and writes the colour passes. */
    void (*ink_tile)(const Frame *frame, const Worker *worker, const Tile *tile);
    /* Adds those of an instance's spots that lie behind a surface. */
    void (*trace_hidden)(const Frame *frame, Worker *worker, int32_t instance,
                         const EdgeSpots *spots, LinePoints *points);
    Harmonics (*trace_probe)(const Frame *frame, Worker *worker, vec3s position);
    /* SPOT_COUNT of them: all round a point, or across the frame if `from` is NULL. */
    void (*find_spots)(const Frame *frame, Worker *worker, const vec3s *from, bool meters,
                       Spot *spots);
} Kernel;

extern const Kernel kernel_baseline, kernel_avx2, kernel_avx512;

#endif
