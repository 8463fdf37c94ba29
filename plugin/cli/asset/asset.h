/* What a scene file holds, whatever its format. Readers check every index, so users need not. */
#ifndef CLI_ASSET_H
#define CLI_ASSET_H

#include "base/text.h"

#include <cglm/cglm.h>

enum { NONE = -1, MAX_NODE_DEPTH = 1000, MAX_SETTINGS = 56, MAX_MAPS = 20 };

typedef enum Attribute {
    POSITION,
    NORMAL,
    TANGENT,
    COLOR,
    LINE_WIDTH,
    UV,
    ATTRIBUTE_COUNT = UV + INK_MAX_UV_SETS
} Attribute;

/* Floats to a vertex. */
uint32_t attribute_width(int attribute);

/* Each array is NULL or has attribute_width floats for every vertex. */
typedef struct Vertices {
    float *values[ATTRIBUTE_COUNT];
} Vertices;

typedef struct Mesh {
    const char *name;
    uint32_t vertex_count, triangle_count, slot_count, target_count;
    Vertices vertices;
    uint32_t *triangles;
    uint32_t *slots;   /* NULL if there is only one */
    int *materials;    /* for each slot */
    Vertices *targets; /* morph targets, as differences */
    float *weights;    /* of the targets, at rest */
    uint32_t influences, joints_needed;
    uint32_t *joints; /* `influences` to a vertex, as are the weights */
    float *joint_weights;
    float *dual_shares; /* NULL, or how far each vertex is skinned by dual quaternions */
} Mesh;

typedef struct Skin {
    uint32_t joint_count;
    int *joints; /* nodes */
    mat4 *inverse_binds;
} Skin;

typedef enum RecipeKind {
    RECIPE_INVERSE,       /* one minus the first source, as roughness is of glossiness */
    RECIPE_GLOSSY_COLOR,  /* the base colour, from a diffuse and a specular-glossiness image */
    RECIPE_GLOSSY_SURFACE /* from the same, roughness in green and metallic in blue */
} RecipeKind;

/* How an image is worked out from others. */
typedef struct Recipe {
    RecipeKind kind;
    int sources[2]; /* NONE is white */
    vec4 factors[2];
} Recipe;

typedef struct Image {
    const char *name;
    const char *path; /* NULL if the image is embedded or missing */
    Bytes embedded;
    const Recipe *recipe;
    const char *problem; /* why there is none of the three */
} Image;

/* A value for one of the library's keys: text, or else numbers. */
typedef struct Setting {
    const char *key, *text;
    float numbers[3];
    uint32_t count;
} Setting;

typedef struct Map {
    const char *key;
    int image;
    InkMapDesc desc; /* all but its texture and transform */
    float transform[6];
    bool blends_if_transparent; /* the material does, if the image has any transparency */
    bool prefers_alpha;         /* to its channel, if the image has any transparency */
} Map;

/* A material or a light. */
typedef struct Item {
    const char *name;
    uint32_t setting_count, map_count;
    Setting settings[MAX_SETTINGS];
    Map maps[MAX_MAPS];
} Item;

typedef struct Lens {
    const char *name;
    bool orthographic;
    float half_height; /* at distance 1, unless orthographic */
    float aspect;      /* 0 if the file leaves it open */
    float clip_start, clip_end;
} Lens;

typedef struct Placement {
    versor rotation;
    vec3 translation, scale;
} Placement;

/* What a node takes of its parent's scale. The last two are FBX's, and never shear. */
typedef enum Inheritance { INHERIT_MATRIX, INHERIT_SCALE_BY_AXIS, INHERIT_NO_SCALE } Inheritance;

typedef struct Node {
    mat4 matrix;         /* relative to the parent, at rest */
    Placement placement; /* the same in parts, for animation */
    const char *name;
    int parent, mesh, skin, lens, light;
    int aim; /* NONE, or the node at which this camera or light is turned */
    Inheritance inheritance;
    bool in_scene, hidden;
    bool invisible;      /* at rest: unlike `hidden`, a clip can change it */
    bool own_visibility; /* an invisible parent does not make it so */
    float *weights;      /* NULL, or in place of the mesh's */
    float *expressed;    /* NULL, or the part of those that expressions add, to a clip's too */
    uint32_t instance_count;
    mat4 *instances; /* NULL, or relative to the node */
} Node;

typedef enum Property { TRANSLATION, ROTATION, SCALE, WEIGHTS, PLACEMENT, VISIBILITY } Property;
typedef enum Interpolation { LINEAR, STEP, CUBIC } Interpolation;

typedef struct Track {
    int node;
    Property property;
    Interpolation interpolation;
    uint32_t key_count, width;
    float *times;
    float *values; /* `width` to a key; cubic keys have in-tangent, value and out-tangent */
    /* NULL, or in place of the keys. It writes a Placement, or the property's floats. */
    void (*sample)(const void *source, double seconds, void *out);
    const void *source;
} Track;

typedef struct Clip {
    const char *name;
    float duration;
    uint32_t track_count;
    Track *tracks;
} Clip;

typedef struct Asset {
    mat4 root; /* parent of the nodes that have none */
    Arena arena;
    bool z_up;
    uint32_t node_count, mesh_count, skin_count, image_count;
    uint32_t material_count, light_count, lens_count, clip_count;
    Node *nodes;
    int *order; /* the nodes, parents first */
    Mesh *meshes;
    Skin *skins;
    Image *images;
    uint32_t image_capacity;
    Item *materials, *lights;
    Lens *lenses;
    Clip *clips;
    struct Avatar *avatar; /* NULL unless it is a VRM */
    bool has_moving_uvs;
} Asset;

void asset_release(Asset *asset);

/* Hides the nodes that match, with all below them. Returns whether any did. */
bool asset_hide(Asset *asset, const char *pattern);
bool node_is_shown(const Node *node);
/* The node that is the scene's camera of that number, or NONE past the last. */
int asset_camera(const Asset *asset, uint32_t number);
uint64_t node_triangles(const Asset *asset, const Node *node);

/* For readers. */
void asset_init(Asset *asset);
/* The most memory that honest files of this size can unpack to. */
size_t allowance_for(size_t file_bytes);
Node empty_node(const char *name);
void placement_matrix(const Placement *placement, mat4 matrix);
/* Fills in `order` from the parents. Fails on a cycle or too deep a tree. */
bool asset_order_nodes(Asset *asset);
/* For a format that holds nothing else: an empty mesh, on a node of its own. */
Mesh *asset_add_only_mesh(Asset *asset, const char *name);
/* Gives the mesh room for its triangles and slots, if its counts are within the limits. */
bool mesh_allocate(Asset *asset, Mesh *mesh, uint64_t vertices, uint64_t triangles);
/* The attribute's array, made on first use and filled with its neutral value. */
float *mesh_attribute(Asset *asset, Mesh *mesh, int attribute);
/* Finds the file of an image that the scene in `folder` refers to. */
Image referenced_image(Arena *arena, const char *folder, const char *reference);
/* Both return the new image's number, and may move the others. */
int asset_add_image(Asset *asset, Image image);
int asset_add_recipe(Asset *asset, Recipe recipe);
/* The metallic value and the base colour that look most like these two colours. */
float metal_from_specular(const float *diffuse, const float *specular, float *base);
Map plain_map(const char *key, int image);
/* NULL if the item has no value for the key. */
Setting *item_setting(Item *item, const char *key);
/* These replace an earlier value or map. */
void item_set(Item *item, Setting setting);
void item_set_text(Item *item, const char *key, const char *text);
void item_set_number(Item *item, const char *key, float number);
void item_set_color(Item *item, const char *key, const float *rgb);
Map *item_add_map(Item *item, const char *key, int image);

#endif
