/* OBJ, STL, Collada, 3DS and 3MF, through Assimp. */
#ifndef CLI_IMPORTED_IMPORT_H
#define CLI_IMPORTED_IMPORT_H

#include "asset/asset.h"

/* `file` holds the bytes at `path`. */
bool assimp_read(Asset *asset, Bytes file, const char *path);

#endif
