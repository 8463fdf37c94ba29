/* Picks the reader for a file. */
#ifndef CLI_FORMATS_H
#define CLI_FORMATS_H

#include "asset/asset.h"

/* Reads any supported format. Release the asset even after a failure. */
bool asset_load(Asset *asset, const char *path);

#endif
