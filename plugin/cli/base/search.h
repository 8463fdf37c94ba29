/* Finds a texture that is no longer where its scene says. */
#ifndef CLI_SEARCH_H
#define CLI_SEARCH_H

#include "base/text.h"

enum { SEARCH_DEPTH = 3, SEARCH_ENTRIES = 20000 };

/* The file of that name in the subfolders, or in a "textures" folder beside `folder`, or NULL. Of
 * several, it is the one whose folders are most like the reference's, and then the nearest. */
const char *search_for_file(Arena *arena, const char *folder, const char *reference);

#endif
