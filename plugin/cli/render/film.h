/* The pixels of one frame in all its passes, and how they are named and saved. */
#ifndef CLI_FILM_H
#define CLI_FILM_H

#include "image/picture.h"

enum { MAX_PASSES = 32 };

/* In the library's order, which starts with the colour. */
typedef struct PassSet {
    InkPassInfo passes[MAX_PASSES];
    uint32_t count;
} PassSet;

/* From a list such as "depth,lines", or NULL. The colour is always among them. */
bool choose_passes(const char *list, const Encoding *encoding, PassSet *set);
bool is_cryptomatte(const InkPassInfo *pass);

typedef struct Film {
    Arena arena;
    const PassSet *set;
    Layout layout; /* the metadata is the film's to release */
    float *pixels;
    InkOutput outputs[MAX_PASSES];
} Film;

/* Close it even after a failure. */
bool film_open(Film *film, const PassSet *set, Window frame, Window region);
bool film_save(const Film *film, const char *path, const Encoding *encoding);
void film_close(Film *film);

#endif
