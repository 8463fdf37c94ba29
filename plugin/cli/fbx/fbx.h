/* FBX 7, binary or text. */
#ifndef CLI_FBX_H
#define CLI_FBX_H

#include "asset/asset.h"

/* `file` holds the bytes at `path`, and then a zero. */
bool fbx_read(Asset *asset, Bytes file, const char *path);

#endif
