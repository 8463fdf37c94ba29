/* Decodes images, several at a time and while the meshes are sent, into the library's textures. */
#ifndef CLI_TEXTURES_H
#define CLI_TEXTURES_H

#include "builder/builder.h"

typedef struct TextureQueue {
    Arena arena;
    struct TextureLoad *loads;
    struct TextureLoad **by_image;
    uint32_t count, started, threads;
} TextureQueue;

/* Starts on the images of the materials that are drawn. Close the queue in any case. */
void textures_start(TextureQueue *queue, const Asset *asset, uint32_t threads);
/* Gives the builder's materials their maps. An image that cannot be read gets a warning. */
bool textures_finish(TextureQueue *queue, const Builder *builder);
void textures_close(TextureQueue *queue);

/* Loads a single image for one of the library's map keys. One that is not `required` and cannot
 * be read gives a warning and INK_NONE. */
bool load_texture(InkScene *scene, const Image *image, const char *key, bool required, InkId *id);

#endif
