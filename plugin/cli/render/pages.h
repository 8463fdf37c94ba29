/* The files that the library itself encodes: SVG, PSD and plates. */
#ifndef CLI_PAGES_H
#define CLI_PAGES_H

#include "render/film.h"

bool is_page(const Encoding *encoding);
/* For --plates, and the flags that these files have no use for. */
bool check_page_flags(Encoding *encoding, bool plates, bool has_options);
bool check_page_size(const Encoding *encoding, Window region);
/* Only an SVG needs the scene. */
bool choose_page_passes(InkScene *scene, const Encoding *encoding, PassSet *set);

bool save_page(InkScene *scene, const Film *film, const InkStrokes *strokes, const char *path,
               const Encoding *encoding);
/* From the channels and settings of an EXR that is read a band at a time. */
bool save_page_of_picture(const Picture *picture, const char *path, const Encoding *encoding);

#endif
