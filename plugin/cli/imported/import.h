/* OBJ, FBX, PLY and STL, through Assimp. */
#ifndef CLI_IMPORTED_IMPORT_H
#define CLI_IMPORTED_IMPORT_H

#include "asset/asset.h"

bool is_assimp_format(const char *path);
/* `file` holds the bytes at `path`. */
bool assimp_read(Asset *asset, Bytes file, const char *path);

#endif
