/* A committed scene: what the kernel reads, and nothing that it writes. */
#ifndef CORE_STAGE_STAGE_H
#define CORE_STAGE_STAGE_H

#include "core/geometry/head.h"
#include "core/graph/compile.h"
#include "core/platform/processor.h"
#include "core/scene/sets.h"
#include "core/stage/harmonics.h"
#include "core/stage/part_names.h"
#include "core/stage/shapes.h"

/* In order of precedence, where more than one fits an edge. */
typedef enum LineKind {
    LINE_MARKED,
    LINE_SILHOUETTE,
    LINE_INTERSECTION,
    LINE_CREASE,
    LINE_OBJECT,
    LINE_MATERIAL,
    LINE_SHADE,
    LINE_KIND_COUNT
} LineKind;

typedef struct LineStyle {
    float width; /* in lines.unit; 0 if the kind is off */
    vec3s color;
} LineStyle;

/* A line begins at one angle between normals, and has its whole width a little later. */
typedef struct LineAngle {
    float cos_start;
    float gain; /* 1 / the fall of the cosine until then */
} LineAngle;

/* Keys that are guessed at, unless they are set. */
enum { OWN_CLEAN, OWN_FEATURE, OWN_HAIR, OWN_FORWARD, OWN_UP, OWN_KEY_COUNT };

/* A material, with the line settings of an object over it if that has any. */
typedef struct Shader {
    Params params;
    const CompiledGraph *graph; /* NULL if the settings say it all */
    int32_t material;           /* the shader that it was made from, or itself */
    const char *name;
    uint32_t name_hash;
    bool has_lines, has_hull;
    bool has_mtoon_outline; /* as its hull */
    int32_t draw_order;     /* of a blended one, as Unity's render queue less 3000 */
    bool needs_derivatives; /* of UVs */
    bool lets_light_through, culls_back_faces, culls_front_faces;
    bool shows_front, shows_back; /* to the camera, anywhere */
    bool is_sheet;                /* rays can pass straight through, so it may lie on a surface */
    bool is_shell;                /* a modelled outline, which has no shadow and no lines */
    bool is_shell_ink;            /* a shell was made from it */
    bool is_decal;                /* paint on a surface, with no shadow and no lines either */
    Part named_part;              /* what the material's name suggests */
    bool own_keys[OWN_KEY_COUNT]; /* set by the material or the object */
    Part part;                    /* other, face, feature or hair */
    Head head;                    /* that it belongs to, in its object's space */
    Head rest_head;               /* the same before deforming, if its mesh has that face */
    LineStyle lines[LINE_KIND_COUNT];
    LineAngle crease, intersection;
    uint64_t light_groups;
    uint64_t sets;      /* of its object: one that is in any has shaders of its own */
    int32_t main_light; /* the brightest sun, else the strongest lamp, else -1 */
    int32_t main_sun;   /* the brightest sun that is not part of the world image, else -1 */
} Shader;

typedef struct Object {
    const Mesh *mesh;
    const Shape *shape;
    const NamedAttributes *attributes;
    size_t first_slot;   /* in Stage.slot_shaders */
    uint64_t line_group; /* 0: none */
    const char *name;
    uint32_t name_hash;
    uint32_t ray_mask;
    bool solid; /* every hit on it counts */
    bool holdout, receive_shadows, self_shadow;
    bool wants_hull;
    bool is_outlined;  /* by a shell */
    bool meets_sheets; /* one of another shader could lie on it */
    float terminator_offset;
    float neck; /* NAN if it is not known */
    bool shadow_catcher;
    bool only_catchers_cast; /* on the copy with which a catcher is shaded for comparison */
    int32_t index;           /* for its pass */
    int changes;
} Object;

/* The first two hold triangles in world space, which spares each ray the way into an instance. */
typedef enum TreeKind { TREE_STILL, TREE_MOVING, TREE_OF_INSTANCES, TREE_COUNT } TreeKind;

typedef struct Tree {
    Bvh *bvh;      /* NULL if it is empty */
    uint32_t mask; /* of all the rays that can hit anything in it */
    uint64_t key;  /* a hash of what it was built from */
    Box bounds;
} Tree;

typedef struct Instance {
    Transform to_world;
    mat3s normal_to_world;
    Box bounds;
    float tolerance; /* how far rounding can move a point of it */
    uint32_t object;
    uint32_t number; /* among the matrices that the host gave */
    const Hull *hull;
    TreeKind tree;
    bool is_mirrored;
} Instance;

static inline Transform instance_inverse(const Instance *instance)
{
    const mat3s linear = glms_mat3_transpose(instance->normal_to_world);
    return (Transform){linear,
                       glms_vec3_negate(glms_mat3_mulv(linear, instance->to_world.translation))};
}

/* Which rays see an instance. */
enum {
    RAY_CAMERA = 1,
    RAY_BENT = 2,
    RAY_SHADOW_OPAQUE = 4,
    RAY_SHADOW_SHEER = 8,
    RAY_SHEET_SHIFT = 6, /* an object with sheets has its first two bits again, up here */
    RAY_HULL_SHIFT = 4   /* a hull has its object's first two bits, moved up by this */
};

typedef struct Light {
    int type;
    bool shadows, fill, ellipse, from_world;
    vec3s position;
    vec3s axis;     /* towards a sun; the way a spot or area light faces */
    vec3s side, up; /* half the width and height of an area light; a spot's axes over its scale */
    vec3s color;    /* what a white surface shows: under a sun, or 1 unit from a lamp */
    float radius;   /* of a lamp, or the tangent of a sun's half angle */
    float range;    /* nothing is lit beyond it */
    bool fades;     /* towards the range */
    float cos_cone, cone_blend;
    bool cone_cosine;
    float band_level;
    vec3s band_color;                   /* a lamp's colour at that level */
    float band_gain;                    /* `color` over `band_color` */
    float gain;                         /* the exposure that is in its colour */
    const struct GlowCluster *clusters; /* of a glow, whose tree begins at `root` */
    int32_t root;
    float glow_power; /* of all its patches */
    uint64_t groups;
    Link receivers, blockers;
    bool only_shines;    /* it gives highlights and nothing else */
    float extra_shine;   /* its highlights have 1 + this times its colour */
    bool stretched;      /* a spot whose cone is not round */
    float narrowing;     /* 1 / the tangent of half an area light's spread; 0 if that is full */
    float beam_gain;     /* what that multiplies its light by, straight ahead */
    const Program *tint; /* NULL, or what multiplies its colour */
    const Item *item;    /* which that reads */
} Light;

typedef struct GlowPatch {
    vec3s position, normal, hue;
    float power; /* what a white surface shows, 1 unit in front of it */
    float area;
    bool one_sided;
} GlowPatch;

/* Towards the unit vector w, it sends power * sqrt(squares . w w + products . w (w.yzx)) + lean .
 * w. */
typedef struct GlowCluster {
    vec3s centre, squares, products, lean;
    float power;
    float spread;         /* the mean of the squared distance from the centre */
    int32_t first, count; /* of its patches */
    int32_t second;       /* child; the first comes right after it. 0 for a leaf */
} GlowCluster;

typedef struct GlowHue {
    vec3s color, centre;
    float power, radius;
    int32_t root;
} GlowHue;

enum { MAX_GLOW_HUES = 6, MAX_GLOW_DEPTH = 40 };

typedef struct Glow {
    LIST(GlowPatch) patches;
    LIST(GlowCluster) clusters;
    GlowHue hues[MAX_GLOW_HUES];
    int hue_count;
} Glow;

typedef struct Probe {
    vec3s position;
    float range; /* 0: unlimited */
    Harmonics light;
} Probe;

typedef struct World {
    bool z_up;
    bool show_paper;
    vec3s color;                             /* the background, or what multiplies its image */
    Harmonics light;                         /* all of it */
    Harmonics diffused;                      /* without the part that became a sun */
    Harmonics glossy_light, glossy_diffused; /* the same two, for highlights */
    vec3s ambient;                           /* of the key light */
    bool has_sun;
    Light sun;
    const Program *background; /* NULL, or what multiplies `color` in each direction */
    Map panorama;              /* what lights the scene, if that has a texture */
    float rotation;            /* of the panorama, in degrees */
    vec3s light_color;         /* what lights the scene, or multiplies the panorama */
    bool has_image;
} World;

typedef struct LightPoint {
    float place[2];     /* on a light's shape, from -1 to 1 */
    uint8_t nearest[4]; /* of the coarse points, to a fine one */
} LightPoint;

enum { MAX_COARSE_POINTS = 256, RIM_LIGHT_POINTS = 16, FINE_LIGHT_POINTS = 24 };
enum { MAX_LIGHT_CORNERS = MAX_COARSE_POINTS + RIM_LIGHT_POINTS };

typedef struct LightEdge {
    uint16_t ends[2];
} LightEdge;

typedef struct LightFacet {
    uint16_t corners[3];
    uint16_t edges[3]; /* across from each corner */
    float area;
} LightFacet;

/* It has shadow.samples coarse points, then those on its rim, then FINE_LIGHT_POINTS for each
 * coarse one. Facets between the first two kinds cover it. */
typedef struct LightShape {
    LIST(LightPoint) points;
    LIST(LightEdge) edges;
    LIST(LightFacet) facets;
} LightShape;

typedef struct KeptGraph {
    uint64_t revision;
    GraphNeeds needs;
    CompiledGraph *compiled; /* NULL if there is none */
} KeptGraph;

typedef struct Stage {
    Params params;
    LIST(Shader) shaders;           /* the first has the scene's own settings */
    LIST(int32_t) material_shaders; /* by the material's slot in the scene */
    LIST(int32_t) slot_shaders;
    LIST(Object) objects;
    LIST(Instance) instances;
    LIST(Light) lights;
    LIST(Probe) probes;
    LightShape light_shapes[2]; /* by light.shape */
    Glow glow;
    int32_t key_light; /* or -1 */
    bool key_is_spare; /* it shines only in a room */
    World world;
    bool has_hulls, has_sheer_casters, has_fill_lights;
    bool has_sheets, has_shade_lines, has_faces;
    Box sheet_bounds;
    bool features_show;    /* through hair */
    bool has_draw_order;   /* blended materials differ in it */
    bool has_screen_hulls; /* which depend on the camera */
    HullView hull_view;
    bool hull_view_changed;
    /* Hits name an instance, or its hull as the instance plus the number of instances. */
    Tree trees[TREE_COUNT];
    Shapes shapes;
    LIST(KeptGraph) graphs; /* the scene's own, then one for each of its slots */
    Texture baked_world;
    const NodeMachine *machine;
    BvhDevice *device;
    Simd simd;          /* that the device is for */
    atomic_bool cancel; /* of the commit or render under way */
    atomic_int failure; /* a BvhStatus, if that is what cancelled the commit */
    InkStats stats;
} Stage;

static inline bool has_shade_line(const Shader *shader)
{
    return shader->has_lines && shader->lines[LINE_SHADE].width > 0;
}

/* Whether its graph gives a colour that one ray can average over a pixel. */
static inline bool has_paint_graph(const Shader *shader)
{
    return shader->graph && shader->graph->programs[USE_PAINT].result_count;
}

static inline const Shader *slot_shader(const Stage *stage, const Object *object, size_t slot)
{
    return &stage->shaders.items[stage->slot_shaders.items[object->first_slot + slot]];
}

void kept_graph_free(const Memory *memory, KeptGraph *kept);
void stage_note_build(Stage *stage, BvhStatus status);
void tree_drop(Tree *tree);
void stage_drop_trees(Stage *stage);
void stage_free(const Memory *memory, Stage *stage);

#endif
