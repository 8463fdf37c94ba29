/* PLY, text or binary. */
#ifndef CLI_PLY_H
#define CLI_PLY_H

#include "asset/asset.h"

/* `file` holds the bytes at `path`, and then a zero. */
bool ply_read(Asset *asset, Bytes file, const char *path);

#endif
