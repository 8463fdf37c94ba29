/* What the parts of the Assimp reader share. */
#ifndef CLI_IMPORTED_CONVERT_H
#define CLI_IMPORTED_CONVERT_H

#include "asset/paint.h"

#include <assimp/scene.h>
#include <jansson.h>

enum { MAX_INFLUENCES = 8 };
#define PLAIN_GREY 0.6f

typedef struct NamedPaint {
    Paint paint;
    const char *name;
    struct NamedPaint *next;
} NamedPaint;

typedef struct Import {
    Asset *asset;
    Arena scratch;
    const char *path, *folder;
    Bytes file;
    const char *missing_companion; /* the first other file that Assimp sought in vain */
    bool found_companion;
    NamedPaint *library; /* an OBJ's materials, the last first */
    const struct aiScene *scene;
    json_t *node_numbers, *image_numbers, *mesh_users; /* indices by name */
} Import;

/* Runs Assimp on the file, and on those it names, as Inkray finds and decodes them. */
bool import_scene(Import *import);
/* Adds a .mtl file to the library. Returns a stand-in for Assimp, which has only the names. */
Bytes read_material_library(Import *import, Bytes text);

bool convert_materials(Import *import);
/* Joins the node's meshes, of one material each, into one. */
bool convert_meshes(Import *import, const struct aiNode *source, Node *node);
bool convert_clips(Import *import);

void convert_matrix(const struct aiMatrix4x4 *source, mat4 matrix);
/* NONE if there is none of that name. */
int number_of(const json_t *numbers, const char *name);

#endif
