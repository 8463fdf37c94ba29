/* PMX 2, the models of MikuMikuDance. */
#ifndef CLI_PMX_H
#define CLI_PMX_H

#include "asset/asset.h"

/* `file` holds the bytes at `path`. */
bool pmx_read(Asset *asset, Bytes file, const char *path);

#endif
