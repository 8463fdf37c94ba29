/* The file's objects, with their properties and connections, and what the reader's parts share. */
#ifndef CLI_FBX_DOCUMENT_H
#define CLI_FBX_DOCUMENT_H

#include "asset/paint.h"
#include "fbx/records.h"

typedef struct Object Object;

typedef struct Link {
    Object *object;       /* at the other end */
    const char *property; /* of the receiving object, or "" */
    struct Link *next;
} Link;

struct Object {
    const Record *record;
    const Record *properties, *defaults;
    const char *name, *kind, *subtype; /* such as "Hips", "Model" and "LimbNode" */
    Link *inputs, *last_input, *outputs;
    int number;  /* NONE, or the node, material or image that it became */
    int carrier; /* a model's: NONE, or the node below it that holds its mesh */
    bool animates_visibility;
};

typedef struct Fbx {
    Asset *asset;
    Arena scratch;
    const char *path, *folder;
    Record root;
    Object *objects;
    uint32_t object_count;
    Object settings;
    bool is_text, by_blender;
    double ticks_a_second, units_a_metre;
    int default_materials[2];           /* without and with vertex colours */
    json_t *meshes, *images, *embedded; /* numbers by geometry and materials, and by file name */
} Fbx;

bool fbx_read_objects(Fbx *fbx);
/* A NULL subtype stands for any. */
bool object_is(const Object *object, const char *kind, const char *subtype);

#define FOR_EACH_OBJECT(each, fbx, kind, subtype)                                                  \
    for (Object * (each) = (fbx)->objects; (each) < (fbx)->objects + (fbx)->object_count;          \
         (each)++)                                                                                 \
        if (object_is(each, kind, subtype))

/* The first, from `link` on, to an object of that kind. */
const Link *next_link(const Link *link, const char *kind, const char *subtype);
#define FOR_EACH_LINK(each, first, kind, subtype)                                                  \
    for (const Link *(each) = next_link(first, kind, subtype); (each);                             \
         (each) = next_link((each)->next, kind, subtype))
Object *linked_object(const Link *first, const char *kind, const char *subtype);
Object *input_to(const Object *object, const char *property, const char *kind);

/* The object's own, or else the default of its kind, or NULL. */
const Record *find_property(const Object *object, const char *name);
float property_number(const Object *object, const char *name, float fallback);
/* One of the numbers from 0 to count - 1. */
int property_choice(const Object *object, const char *name, int count, int fallback);
/* Returns whether it is there; if not, `vector` stays as it is. One number fills all three. */
bool property_vector(const Object *object, const char *name, float *vector);
enum { FIRST_PROPERTY_VALUE = 4 }; /* after its name, two types and flags */

/* Whether a number from the file is an index below `count`. */
static inline bool is_index(double number, size_t count)
{
    return number >= 0 && number < (double)count;
}

Node *fbx_add_node(Asset *asset, const char *name, Placement placement);
/* A node below the model's, for what only it takes: a mesh's offset, or a camera's axes. */
Node *fbx_add_carrier(Fbx *fbx, const Object *model, Placement placement);

/* ---- textures.c and materials.c. The geometry gives the numbers of named UV sets ---- */

void fbx_find_embedded_images(Fbx *fbx);
/* The image is NONE if no file is behind the texture. */
Map fbx_map(Fbx *fbx, const Object *texture, const Object *geometry);
/* The number of the material. NULL stands for the default. */
int fbx_material(Fbx *fbx, Object *material, const Object *geometry);

/* ---- The rest ---- */

bool fbx_read_nodes(Fbx *fbx);
/* These two need every model to have its node. */
bool fbx_read_mesh(Fbx *fbx, Object *model, const Object *geometry);
bool fbx_read_optics(Fbx *fbx);
bool fbx_read_clips(Fbx *fbx);

#endif
