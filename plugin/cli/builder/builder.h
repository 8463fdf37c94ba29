/* An asset as a scene of the library, kept in step with its pose. */
#ifndef CLI_BUILDER_H
#define CLI_BUILDER_H

#include "asset/pose.h"

/* One object of the library: all the nodes that have the same name and the same geometry. */
typedef struct Actor {
    InkId object, mesh;
    const int *nodes;
    uint32_t node_count;
    bool deforms; /* it has a single node, and a mesh of its own */
    float *rest;  /* its positions with no clip; NULL unless one deforms it */
} Actor;

typedef struct Builder {
    Arena arena;
    InkScene *scene;
    const Asset *asset;
    Playback playback;
    Pose pose, previous;
    bool posed;
    double seconds;   /* that the library has for moving UVs */
    InkId *materials; /* for each of the asset's; INK_NONE if it is not drawn */
    InkId *lights;    /* for each node */
    Actor *actors;
    uint32_t actor_count;
} Builder;

/* Sends all but the textures and whatever depends on the pose. Close it even after a failure. */
bool builder_open(Builder *builder, const Asset *asset, Playback playback, uint32_t threads);
/* Sends what differs from the last pose. */
bool builder_pose(Builder *builder, double seconds);
void builder_close(Builder *builder);

#endif
