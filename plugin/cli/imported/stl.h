/* Checks that an STL file holds what its header promises. */
#ifndef CLI_IMPORTED_STL_H
#define CLI_IMPORTED_STL_H

#include "base/text.h"

bool is_binary_stl(Bytes file);
/* Assimp trusts the count in the header, and pads a file that is cut off. */
bool check_stl(Bytes file);
/* Assimp refuses a text file for one of them. */
Bytes without_empty_solids(Arena *arena, Bytes text);

#endif
