/* The settings that the user lays over a file's own: a style, then the command line's. */
#ifndef CLI_LOOK_H
#define CLI_LOOK_H

#include "builder/builder.h"

#include <jansson.h>

typedef struct Look {
    const char *style_name; /* NULL if there is no style */
    const char *style_folder;
    InkStyle *style, *overrides;
    Arena arena;
} Look;

/* Takes a built-in style's name, a file, or NULL. Close the look even after a failure. */
bool look_open(Look *look, const char *style);
bool look_apply(const Look *look, const Builder *builder);
void look_close(Look *look);

/* Every key's value for the scene as a whole, as an object of texts. */
json_t *scene_settings(InkScene *scene);

#endif
