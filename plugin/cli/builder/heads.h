/* Tells the library where a character's head begins, from its skeleton. */
#ifndef CLI_HEADS_H
#define CLI_HEADS_H

#include "asset/pose.h"

typedef struct Heads {
    Pose rest;
    int *above; /* for each node, the head that it is or hangs under, or NONE */
} Heads;

/* Release `rest.arena` afterwards, even after a failure. */
bool heads_find(Heads *heads, const Asset *asset);
/* Sets the face's keys on the object that draws a node, if a head moves any of it. */
bool heads_send(const Heads *heads, const Asset *asset, int node, InkScene *scene, InkId object);

#endif
