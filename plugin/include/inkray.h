/* Inkray: an offline toon and halftone renderer. docs/c-api.md has a whole program.
 *
 * Conventions
 * - A call that can fail returns a status and, if `error` is not NULL, a sentence in it.
 *   A failed call changes nothing.
 * - Every struct starts with its size; fill it in with INK_INIT. Later releases only add fields.
 * - The library copies what it is given, and calls callbacks on the calling thread only.
 * - A scene takes one call at a time. Another, from a callback or a second thread, gets
 *   INK_ERROR_BUSY. Separate scenes share nothing.
 * - Text is UTF-8. Colours are linear. Matrices are 16 floats, column by column.
 *   Cameras and lights look down their -Z axis, with +Y up. UV (0, 0) is an image's bottom left.
 */
#ifndef INKRAY_H
#define INKRAY_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#if defined(_WIN32) && defined(INKRAY_EXPORTS)
#define INK_API __declspec(dllexport)
#elif defined(__GNUC__) && !defined(_WIN32)
#define INK_API __attribute__((visibility("default")))
#else
#define INK_API
#endif

/* InkMeshDesc mesh = INK_INIT(InkMeshDesc, .vertex_count = 3); */
#define INK_INIT(type, ...) ((type){.size = sizeof(type), __VA_ARGS__})

/* The release, such as "1.0.0". */
INK_API const char *inkVersion(void);

/* ---- Limits: anything larger is refused with INK_ERROR_LIMIT, before it is allocated ---- */

enum {
    INK_MAX_PICTURE_SIZE = 65536,  /* pixels a side */
    INK_MAX_TEXTURE_SIZE = 16384,  /* texels a side */
    INK_MAX_TRIANGLES = 100000000, /* in one mesh */
    INK_MAX_VERTICES = 300000000,  /* in one mesh; also corners */
    INK_MAX_INSTANCES = 100000000, /* in one scene */
    INK_MAX_SLOTS = 65536,         /* materials on one object */
    INK_MAX_UV_SETS = 8,
    INK_MAX_STEPS = 256,
    INK_MAX_THREADS = 1024,
    INK_MAX_NODES = 262144,      /* in one graph */
    INK_MAX_GRAPH_DEPTH = 16384, /* nodes in a chain */
    INK_MAX_GRAPH_OUTPUTS = 64,
    INK_MAX_STOPS = 1024, /* of one ramp */
    INK_MAX_AOVS = 32     /* in one graph, or one render */
};

/* ---- Errors ---- */

typedef enum InkStatus {
    INK_OK = 0,
    INK_ERROR_ARGUMENT = 1, /* a null pointer, a bad index, a malformed struct */
    INK_ERROR_HANDLE = 2,   /* an id that is stale or of the wrong kind */
    INK_ERROR_KEY = 3,      /* no such key or pass, or not on this kind of item */
    INK_ERROR_VALUE = 4,    /* a value that is malformed or out of range */
    INK_ERROR_LIMIT = 5,
    INK_ERROR_MEMORY = 6,
    INK_ERROR_BUSY = 7,
    INK_ERROR_CANCELLED = 8,
    INK_ERROR_SYSTEM = 9 /* Embree or the operating system failed */
} InkStatus;

typedef struct InkError {
    uint32_t size;
    InkStatus status;
    char message[512];
} InkError;

/* ---- The parameter table ---- */

/* The kinds of item. As bits, they also say where a key can be set. */
typedef enum InkKind {
    INK_KIND_SCENE = 1,
    INK_KIND_MATERIAL = 2,
    INK_KIND_OBJECT = 4,
    INK_KIND_LIGHT = 8,
    INK_KIND_MESH = 16,
    INK_KIND_TEXTURE = 32
} InkKind;

typedef enum InkType {
    INK_TYPE_BOOL = 0, /* "true" or "false"; also on, off, yes, no, 1, 0 */
    INK_TYPE_INT = 1,
    INK_TYPE_FLOAT = 2,
    INK_TYPE_ENUM = 3,   /* one of `choices`; as a number, its position, which never changes */
    INK_TYPE_COLOR = 4,  /* "r,g,b", one grey, or "#rrggbb" in sRGB */
    INK_TYPE_VECTOR = 5, /* `components` numbers: "x,y" or "x,y,z" */
    INK_TYPE_TEXT = 6,
    INK_TYPE_STEPS = 7, /* "threshold,level[,softness]; threshold,r,g,b[,softness]; ...".
                           As numbers, five to a step: threshold, r, g, b, softness */
    INK_TYPE_MAP = 8    /* a texture: see inkSetMap */
} InkType;

typedef enum InkParamFlag {
    INK_PARAM_HOST =
        1, /* describes the scene itself: a 3D application has its own control for it */
    INK_PARAM_AUTO = 2, /* also takes the text "auto" */
    INK_PARAM_DATA = 4  /* a map of numbers rather than colours: its image is not sRGB */
} InkParamFlag;

/* Its strings live as long as the library is loaded, and are empty rather than NULL. */
typedef struct InkParamInfo {
    uint32_t size;
    InkType type;
    const char *key;
    const char *default_text;
    const char *choices; /* separated by '|' */
    const char *unit;    /* "px", "degrees", "stops", "distance", "dpi", "factor" or "" */
    const char *help;
    const char *fallback; /* while this key is set nowhere, it takes the value of that one */
    double minimum, maximum;
    uint32_t components;
    uint32_t kinds; /* InkKind bits */
    uint32_t flags; /* InkParamFlag bits */
} InkParamInfo;

INK_API uint32_t inkParamCount(void);
INK_API InkStatus inkParamAt(uint32_t index, InkParamInfo *info, InkError *error);
/* The error for an unknown key suggests the nearest one. */
INK_API InkStatus inkParamFind(const char *key, InkParamInfo *info, InkError *error);
/* Checks `text` as inkSet would. */
INK_API InkStatus inkParamCheck(const char *key, const char *text, InkError *error);

/* ---- Scenes and their items ---- */

typedef struct InkScene InkScene;

/* Names an item of one scene. The id of a removed item is recognised as stale. */
typedef uint64_t InkId;
#define INK_NONE ((InkId)0)  /* no item */
#define INK_SCENE ((InkId)1) /* the scene itself, as the target of a setting */

typedef struct InkSceneDesc {
    uint32_t size;
    uint32_t threads; /* 0: every core */
    void *user;       /* passed to the three functions below, all of which may be NULL */
    /* Told of whatever is ignored or approximated. */
    void (*warn)(void *user, const char *message);
    /* In place of malloc and free; both or neither. These alone are called from any thread. */
    void *(*allocate)(void *user, size_t bytes);
    void (*release)(void *user, void *memory);
} InkSceneDesc;

/* `desc` may be NULL. */
INK_API InkStatus inkSceneCreate(const InkSceneDesc *desc, InkScene **scene, InkError *error);
/* Frees the scene and its items. As after free(), the pointer must not be used again. */
INK_API InkStatus inkSceneDestroy(InkScene *scene, InkError *error);

/* Adds an empty material, object, light, mesh or texture. Styles, warnings and Cryptomatte use
 * its name, which need not be unique. */
INK_API InkStatus inkAdd(InkScene *scene, InkKind kind, const char *name, InkId *id,
                         InkError *error);
/* Whatever still refers to the item carries on as if it referred to nothing. */
INK_API InkStatus inkRemove(InkScene *scene, InkId id, InkError *error);

/* ---- Settings ----
 * The most specific value holds: an object's, its material's, the scene's, the table's default.
 */

INK_API InkStatus inkSet(InkScene *scene, InkId target, const char *key, const char *text,
                         InkError *error);
/* For every type but text and maps. */
INK_API InkStatus inkSetNumbers(InkScene *scene, InkId target, const char *key,
                                const float *numbers, uint32_t count, InkError *error);
/* Takes back the target's own value, or all of them if `key` is NULL. */
INK_API InkStatus inkUnset(InkScene *scene, InkId target, const char *key, InkError *error);
/* Writes the value that holds for the target, as text that inkSet takes. A map gives its
 * texture's name. Fails with INK_ERROR_LIMIT if `capacity` is too small. */
INK_API InkStatus inkGet(InkScene *scene, InkId target, const char *key, char *text,
                         size_t capacity, InkError *error);

typedef enum InkWrap {
    INK_WRAP_REPEAT = 0,
    INK_WRAP_CLAMP = 1,
    INK_WRAP_MIRROR = 2,
    INK_WRAP_CLIP = 3 /* transparent black outside */
} InkWrap;

typedef enum InkFilter { INK_FILTER_LINEAR = 0, INK_FILTER_NEAREST = 1 } InkFilter;

typedef struct InkMapDesc {
    uint32_t size;
    uint32_t uv_set;
    InkId texture;
    InkWrap wrap_u, wrap_v;
    InkFilter filter;
    uint32_t channel; /* 0 to 3: what a map of one number reads */
    /* NULL, or six numbers: u' = t[0] u + t[1] v + t[2], v' = t[3] u + t[4] v + t[5] */
    const float *transform;
} InkMapDesc;

INK_API InkStatus inkSetMap(InkScene *scene, InkId target, const char *key, const InkMapDesc *map,
                            InkError *error);

/* ---- Textures ---- */

typedef enum InkFormat { INK_FORMAT_BYTE = 0, INK_FORMAT_FLOAT = 1 } InkFormat;

typedef struct InkTextureDesc {
    uint32_t size;
    uint32_t width, height;
    uint32_t channels; /* 1 grey, 2 grey and alpha, 3 RGB, 4 RGBA; alpha is not premultiplied */
    InkFormat format;
    uint32_t srgb;      /* nonzero if the colour channels are sRGB-encoded */
    const void *pixels; /* the bottom row */
    int64_t row_stride; /* bytes to the row above, which may be negative; 0: packed */
} InkTextureDesc;

INK_API InkStatus inkTextureSetPixels(InkScene *scene, InkId texture, const InkTextureDesc *desc,
                                      InkError *error);

/* ---- Meshes ---- */

typedef enum InkDomain { INK_PER_VERTEX = 0, INK_PER_CORNER = 1 } InkDomain;

typedef enum InkAttribute {
    INK_ATTRIBUTE_NORMAL = 0,        /* 3 floats; without it, faces are flat */
    INK_ATTRIBUTE_TANGENT = 1,       /* 4: xyz and the bitangent's sign; without it, from the UVs */
    INK_ATTRIBUTE_COLOR = 2,         /* 4: RGBA */
    INK_ATTRIBUTE_LINE_WIDTH = 3,    /* 1: a factor from 0 to 1 on line and hull widths */
    INK_ATTRIBUTE_REST_POSITION = 4, /* 3: before deforming, for triplanar screens and face maps */
    INK_ATTRIBUTE_UV = 16            /* 2; add the number of the UV set */
} InkAttribute;

/* Triangles with a vertex that is not finite are skipped, with a warning. */
typedef struct InkMeshDesc {
    uint32_t size;
    uint32_t vertex_count;
    uint32_t triangle_count;
    uint32_t corner_count;     /* the length of per-corner attributes, if `corners` is given */
    const float *positions;    /* 3 to a vertex */
    const uint32_t *triangles; /* 3 vertex indices each, anticlockwise from the front */
    /* 3 indices into per-corner attributes for each triangle. NULL: 0, 1, 2, 3, ... */
    const uint32_t *corners;
    const uint32_t *slots; /* NULL, or each triangle's material slot */
    /* NULL, or a byte for each triangle: bit i marks its edge from corner i to the next. */
    const uint8_t *marked_edges;
} InkMeshDesc;

/* Hair: chains of round segments. Attributes are per vertex, that is, per point. */
typedef struct InkCurvesDesc {
    uint32_t size;
    uint32_t point_count;
    uint32_t curve_count;
    uint32_t slot;
    const float *positions;  /* 3 to a point */
    const float *radii;      /* 1 to a point */
    const uint32_t *offsets; /* curve i has the points from offsets[i] up to offsets[i + 1] */
} InkCurvesDesc;

/* Each of these three replaces all that the mesh held, attributes included. */
INK_API InkStatus inkMeshSetTriangles(InkScene *scene, InkId mesh, const InkMeshDesc *desc,
                                      InkError *error);
INK_API InkStatus inkMeshSetCurves(InkScene *scene, InkId mesh, const InkCurvesDesc *desc,
                                   InkError *error);
/* A point cloud, in slot 0: 3 numbers and a radius to a sphere. Attributes are per vertex. */
INK_API InkStatus inkMeshSetSpheres(InkScene *scene, InkId mesh, const float *positions,
                                    const float *radii, uint32_t count, InkError *error);
/* `count` is the number of vertices or corners; `stride` the bytes between them, or 0: packed. */
INK_API InkStatus inkMeshSetAttribute(InkScene *scene, InkId mesh, uint32_t attribute,
                                      InkDomain domain, const float *values, uint32_t count,
                                      uint32_t stride, InkError *error);

/* For a graph's `attribute` nodes. Its values have 1 to 4 numbers each, packed: a grey, x and y, a
 * vector, or a colour and its alpha. */
INK_API InkStatus inkMeshSetNamedAttribute(InkScene *scene, InkId mesh, const char *name,
                                           InkDomain domain, const float *values, uint32_t count,
                                           uint32_t components, InkError *error);

/* ---- Objects and lights ---- */

/* A slot that is INK_NONE has the scene's settings. Slots past the end use the last one. */
INK_API InkStatus inkObjectSetMesh(InkScene *scene, InkId object, InkId mesh,
                                   const InkId *materials, uint32_t material_count,
                                   InkError *error);
/* Places an object once for each matrix, as true instances; a light takes exactly one. Both start
 * with one identity. A matrix that is not finite or has no inverse is skipped, with a warning. */
INK_API InkStatus inkSetTransforms(InkScene *scene, InkId target, const float *matrices,
                                   uint32_t count, InkError *error);

/* For a graph's `attribute` nodes, on an object or a light: four numbers for each of its matrices.
 * Matrices past the end take the last four. A count of 0 removes it. */
INK_API InkStatus inkObjectSetAttribute(InkScene *scene, InkId object, const char *name,
                                        const float *values, uint32_t count, InkError *error);

/* ---- Node graphs: see docs/graphs.md ---- */

/* Its strings live as long as the library is loaded. */
typedef struct InkOperationInfo {
    uint32_t size;
    const char *name;
    /* Separated by spaces: "x" is a number, "x:3" a vector or colour, and "x=a|b" an option, which
     * takes the position of its choice as a constant. */
    const char *inputs, *outputs;
    const char *help;
} InkOperationInfo;

INK_API uint32_t inkOperationCount(void);
INK_API InkStatus inkOperationAt(uint32_t index, InkOperationInfo *info, InkError *error);

/* A node's output, or a constant. Every value has three parts: a number is the same thrice, and
 * what takes a number reads the first. This struct never grows, so it has no size. */
typedef struct InkLink {
    uint32_t node; /* its place among the graph's nodes, or INK_CONSTANT */
    uint32_t output;
    float value[3]; /* of a constant */
} InkLink;

#define INK_CONSTANT UINT32_MAX
#define INK_NUMBER(x) ((InkLink){INK_CONSTANT, 0, {x, x, x}})

typedef struct InkNode {
    uint32_t size;
    uint32_t input_count;
    const char *operation;
    const InkLink *inputs;
    const char *name;   /* for `attribute` */
    InkId texture;      /* for `image`; with none, it is white */
    const float *stops; /* for `ramp`: position, r, g, b and alpha of each, by rising position */
    uint32_t stop_count;
} InkNode;

typedef struct InkGraphOutput {
    uint32_t size;
    InkLink link;
    const char *key; /* what it feeds, such as "surface.color" */
} InkGraphOutput;

typedef struct InkGraphDesc {
    uint32_t size;
    uint32_t node_count, output_count;
    const InkNode *nodes; /* in any order */
    const InkGraphOutput *outputs;
} InkGraphDesc;

/* Gives a material, a light or the scene its graph, or takes it away if `desc` is NULL. A value
 * that is set on the same item comes before what the graph feeds. */
INK_API InkStatus inkSetGraph(InkScene *scene, InkId target, const InkGraphDesc *desc,
                              InkError *error);
/* Works out each output as three numbers, or NaN where it varies. Keys and textures are not read.
 */
INK_API InkStatus inkFoldGraph(InkScene *scene, const InkGraphDesc *desc, float *values,
                               InkError *error);

/* ---- Styles: see docs/styles.md ---- */

typedef struct InkStyle InkStyle;

/* Its strings live until the style is changed or destroyed. */
typedef struct InkStyleEntry {
    uint32_t size;
    InkKind kind;      /* scene, material, object or light */
    const char *match; /* names, in any letter case, with * and ?; unused for the scene */
    const char *key;
    const char *text; /* as for inkSet, or a map's image path. NULL takes the value back */
} InkStyleEntry;

/* The name of a built-in style, or NULL past the last. The first is the default. */
INK_API const char *inkStyleBuiltinName(uint32_t index);
/* Makes a built-in style, or an empty one if `name` is NULL. */
INK_API InkStatus inkStyleCreate(const char *name, InkStyle **style, InkError *error);
/* Reads the bytes of a style file: JSON in UTF-8 or UTF-16. It may extend a built-in style. */
INK_API InkStatus inkStyleParse(const void *bytes, size_t count, InkStyle **style, InkError *error);
/* Reads a style file, which may also extend other files. The path is UTF-8. The paths of all
 * images then count from this file's folder. */
INK_API InkStatus inkStyleLoad(const char *path, InkStyle **style, InkError *error);
INK_API void inkStyleDestroy(InkStyle *style);
INK_API InkStatus inkStyleAdd(InkStyle *style, const InkStyleEntry *entry, InkError *error);
INK_API uint32_t inkStyleCount(const InkStyle *style);
INK_API InkStatus inkStyleAt(const InkStyle *style, uint32_t index, InkStyleEntry *entry,
                             InkError *error);
/* The style as a file's text, which lives until the style is changed or destroyed. */
INK_API InkStatus inkStyleWrite(InkStyle *style, const char **text, InkError *error);
/* Nonzero if an entry's `match` fits the name. */
INK_API int inkStyleMatches(const char *match, const char *name);

/* Returns a texture of the scene for a map's image, or INK_NONE to leave the map as it is.
 * Unlike other callbacks, it may call the library. */
typedef InkId (*InkImageLoader)(void *user, const char *key, const char *path);

/* Sets each entry in turn on the scene or on the items that it has now. If memory runs out, the
 * earlier entries stay set. Without a loader, maps are skipped with a warning. */
INK_API InkStatus inkApplyStyle(InkScene *scene, const InkStyle *style, InkImageLoader loader,
                                void *user, InkError *error);

/* ---- Rendering ---- */

typedef enum InkProjection { INK_PERSPECTIVE = 0, INK_ORTHOGRAPHIC = 1 } InkProjection;

typedef struct InkCamera {
    uint32_t size;
    InkProjection projection;
    float transform[16]; /* camera to world; its scale is ignored */
    /* The frame's edges in camera space: at distance 1, or anywhere if orthographic. */
    float left, right, bottom, top;
    float clip_start, clip_end; /* depths; the end may be infinite */
} InkCamera;

typedef struct InkPassInfo {
    uint32_t size;
    uint32_t channel_count;
    const char *name;
    const char *channels; /* a letter each, such as "RGBA". Cryptomatte: (id, coverage) pairs */
    const char *help;
} InkPassInfo;

/* color, depth, normal, base_color, shadow, lines, fill, crypto_object, crypto_material, emission,
 * environment, mist, position, uv, occlusion, object_index, material_index, hull, paper, flat,
 * unprinted, untoned, plates. A render also takes "aov.NAME", as RGBA, for what materials' graphs
 * feed under that key. */
INK_API uint32_t inkPassCount(void);
INK_API InkStatus inkPassAt(uint32_t index, InkPassInfo *info, InkError *error);
INK_API InkStatus inkPassFind(const char *name, InkPassInfo *info, InkError *error);
/* The bits of the float that stands for a name in a Cryptomatte pass, as its manifest lists them.
 */
INK_API uint32_t inkCryptomatteId(const char *name);

typedef struct InkOutput {
    uint32_t size;
    uint32_t pixel_stride; /* floats from a pixel to the next; 0: packed */
    const char *pass;
    float *pixels;      /* the region's top left pixel */
    int64_t row_stride; /* floats to the row below, which may be negative; 0: packed */
} InkOutput;

/* A frame's lines as curves: see "Strokes" below. */
typedef struct InkStrokes InkStrokes;

/* Called about 50 times a second with the share done, 0 while building. Nonzero cancels. */
typedef int (*InkProgress)(void *user, float done);

typedef struct InkRenderDesc {
    uint32_t size;
    uint32_t width, height; /* the whole frame */
    /* The part to render, from the frame's top left; all zero: the whole frame. Its pixels are
     * those of the whole frame, bit for bit. */
    uint32_t region_x, region_y, region_width, region_height;
    uint32_t output_count;
    const InkOutput *outputs;
    const InkCamera *camera;
    void *user;
    InkProgress progress; /* may be NULL */
    /* May be NULL. These pixels, counted from the frame's top left, are final in every output. */
    void (*tile_done)(void *user, uint32_t x, uint32_t y, uint32_t width, uint32_t height);
    /* NULL, or where a successful render leaves the strokes of the whole frame, whatever the region
     * and the stroke settings. With this, a render needs no outputs. */
    InkStrokes **strokes;
    int64_t frame; /* its number in an animation, which stroke.boil counts */
} InkRenderDesc;

/* Builds what has changed since the last time. inkRender does so too; `progress` may be NULL. */
INK_API InkStatus inkCommit(InkScene *scene, InkProgress progress, void *user, InkError *error);
/* Returns when the picture is done or cancelled. */
INK_API InkStatus inkRender(InkScene *scene, const InkRenderDesc *desc, InkError *error);

/* The stops that film.exposure=auto stands for as the scene is now. To hold an animation's
 * exposure still, measure once and set the number. */
INK_API InkStatus inkMeasureExposure(InkScene *scene, float *stops, InkError *error);
/* The same for one view, which film.metering=view needs. It commits; `progress` may be NULL. */
INK_API InkStatus inkMeasureView(InkScene *scene, const InkCamera *camera, InkProgress progress,
                                 void *user, float *stops, InkError *error);

typedef struct InkStats {
    uint32_t size;
    uint32_t meshes_built; /* by the last commit or render */
    uint64_t triangles;    /* as drawn: instances count */
    uint64_t instances;
    uint64_t camera_rays, shadow_rays; /* of the last render */
    uint64_t graphs_compiled;          /* by the last commit or render */
} InkStats;

INK_API InkStatus inkGetStats(InkScene *scene, InkStats *stats, InkError *error);

/* ---- Strokes: see docs/strokes.md ----
 * Lengths are in pixels, and places count from the frame's top left corner. A stroke is all that
 * a disc covers as it moves straight from point to point, so its ends and joins are round.
 */

/* These two never grow, so they have no size. */
typedef struct InkStrokePoint {
    float x, y, width;
} InkStrokePoint;

/* The part of a stroke between two distances along it. They are equal for a dot. */
typedef struct InkDash {
    float from, to;
} InkDash;

typedef enum InkStrokeFlag {
    INK_STROKE_CLOSED = 1, /* its last point repeats the first */
    INK_STROKE_HIDDEN = 2, /* it lies behind a surface */
    INK_STROKE_EVEN = 4    /* all its points have the same width */
} InkStrokeFlag;

/* What it points to lives until the strokes are destroyed. */
typedef struct InkStroke {
    uint32_t size;
    uint32_t flags;   /* InkStrokeFlag bits */
    const char *kind; /* as in the keys: "silhouette", "crease" and so on */
    const char *object, *material;
    const InkStrokePoint *points; /* at least two */
    const InkDash *dashes;        /* in order; with none, it is solid */
    uint32_t point_count, dash_count;
    float length;
    float width, color[3]; /* means along it */
    float opacity;         /* times the share of it that its brush covers */
} InkStroke;

INK_API uint32_t inkStrokesCount(const InkStrokes *strokes);
/* In the order to paint them: the hidden ones, and then the others from far to near. */
INK_API InkStatus inkStrokesAt(const InkStrokes *strokes, uint32_t index, InkStroke *stroke,
                               InkError *error);
/* Strokes can outlive their scene, and be read on any thread. They use its `release`. */
INK_API void inkStrokesDestroy(InkStrokes *strokes);

/* ---- Pages: files for the artist's next tool. See docs/pages.md ---- */

typedef enum InkPageFormat {
    INK_PAGE_SVG = 0,
    INK_PAGE_PSD = 1,
    INK_PAGE_CMYK = 2, /* the four plates in one TIFF; the rest are one each, in a 1-bit TIFF */
    INK_PAGE_CYAN = 3,
    INK_PAGE_MAGENTA = 4,
    INK_PAGE_YELLOW = 5,
    INK_PAGE_BLACK = 6
} InkPageFormat;

enum {
    INK_MAX_PSD_SIZE = 30000, /* pixels a side */
    INK_PAGE_BAND = 256       /* rows */
};

/* The passes that a format is made of: bit i stands for inkPassAt(i). Those of an SVG depend on the
 * scene, which this commits; for the others it may be NULL. */
INK_API InkStatus inkPagePasses(InkScene *scene, InkPageFormat format, uint64_t *passes,
                                InkError *error);

typedef struct InkPageDesc {
    uint32_t size;
    InkPageFormat format;
    uint32_t x, y, width, height; /* the region that was rendered */
    uint32_t pass_count;
    const InkOutput *passes;   /* as a render filled them; more than are needed do no harm */
    const InkStrokes *strokes; /* for an SVG */
    void *user;
    /* Takes the file's next bytes. Nonzero, from either function, cancels. */
    int (*write)(void *user, const void *bytes, size_t count);
    /* NULL, or the passes hold only INK_PAGE_BAND rows, and this fills them with these. */
    int (*load_rows)(void *user, uint32_t first, uint32_t count);
} InkPageDesc;

/* Of the scene, it reads print.dpi, film.transparent, film.paper and the svg keys. */
INK_API InkStatus inkWritePage(InkScene *scene, const InkPageDesc *desc, InkError *error);

#ifdef __cplusplus
}
#endif

#endif
