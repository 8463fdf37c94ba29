/* The glTF 2.0 reader: .gltf, .glb and .vrm. */
#ifndef CLI_GLTF_H
#define CLI_GLTF_H

#include "asset/asset.h"

/* `folder` is where the files that it refers to are sought. */
bool gltf_read(Asset *asset, Bytes file, const char *folder);

#endif
