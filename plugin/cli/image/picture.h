/* Saves linear pixels in any of the output formats, a band of rows at a time. */
#ifndef CLI_PICTURE_H
#define CLI_PICTURE_H

#include "image/display.h"
#include "image/encoding.h"

/* A multiple of every EXR compression's block, and enough blocks for several threads. */
enum { BAND_ROWS = 256 };

/* The metadata that holds a picture's settings, as a JSON object of texts. */
#define SETTINGS_ATTRIBUTE "inkray/settings"

typedef struct Picture {
    Layout layout;
    /* Gives up to BAND_ROWS rows, counted from the data window's top, with all their channels
     * interleaved, or fails with NULL. If it is NULL, `user` is the whole picture. */
    float *(*rows)(void *user, int first, int count);
    void *user;
    /* The channels that a format other than EXR shows. */
    uint32_t first_shown, shown_count;
    Content content;
} Picture;

bool save_picture(const char *path, const Picture *picture, const Encoding *encoding);
/* Only an EXR can have more than one. */
bool save_parts(const char *path, const Picture *parts, uint32_t count, const Encoding *encoding);
/* "shot.lines.png" from "shot.png" and "lines". */
const char *path_of_pass(Arena *arena, const char *path, const char *pass);

#endif
