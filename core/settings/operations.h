/* The table of operations.def, and the list of what a graph can feed. */
#ifndef CORE_SETTINGS_OPERATIONS_H
#define CORE_SETTINGS_OPERATIONS_H

#include "core/settings/params.h"

typedef enum Operation {
#define OPERATION(name, ...) OP_##name,
#include "core/settings/operations.def"
#undef OPERATION
    OPERATION_COUNT
} Operation;

/* An operation's traits. */
enum {
    OP_PURE = 0,
    OP_WIRING = 1 << 0,   /* only regroups numbers */
    OP_EACH = 1 << 1,     /* given any vector, it works on each of the three parts */
    OP_WHOLE = 1 << 2,    /* gives whole numbers */
    OP_COSTLY = 1 << 3,   /* not worth running again only to filter a texture */
    OP_TABLE = 1 << 4,    /* reads the node's stops */
    OP_TEXTURE = 1 << 5,  /* reads the node's texture */
    OP_NAMED = 1 << 6,    /* reads the node's name */
    OP_MESH = 1 << 7,     /* needs no more of the point than its triangle and instance */
    OP_GEOMETRY = 1 << 8, /* needs the whole point, and its ray */
    OP_SLOPES = 1 << 9,   /* its outputs are followed by their change to the next pixel, and row */
    OP_TRACES = 1 << 10,  /* sends rays */
    OP_VARIES = OP_TEXTURE | OP_MESH | OP_GEOMETRY
};

enum { MAX_OPTIONS = 4, MAX_SOCKETS = 20, MAX_NUMBERS = 32 };

typedef struct Socket {
    uint8_t width;   /* 1 or 3; 0 for an option */
    uint8_t choices; /* of an option */
    uint8_t first;   /* among the operation's numbers, or its options */
} Socket;

typedef struct Sockets {
    Socket items[MAX_SOCKETS];
    uint8_t count, numbers;
} Sockets;

typedef struct Signature {
    Sockets inputs, outputs;
} Signature;

typedef struct OperationRow {
    InkOperationInfo info;
    unsigned traits;
} OperationRow;

extern const OperationRow operation_table[OPERATION_COUNT];

/* OPERATION_COUNT if there is none. */
Operation operation_find(const char *name);
Signature operation_signature(Operation operation);

typedef enum Feed {
    FEED_COLOR,
    FEED_EMISSION,
    FEED_NORMAL,
    FEED_ALPHA,
    FEED_SHADED,
    FEED_HOLDOUT,
    FEED_REFLECT,
    FEED_REFRACT,
    FEED_IOR,
    FEED_METALLIC,
    FEED_ROUGHNESS,
    FEED_LIGHT,
    FEED_WORLD,
    FEED_COUNT,
    FEED_AOV = FEED_COUNT /* any number of these, by name */
} Feed;

typedef struct FeedRow {
    const char *key;
    InkKind kind;
    int width;
    ParamIndex param, map; /* PARAM_COUNT where it has none */
} FeedRow;

extern const FeedRow feed_table[FEED_COUNT];

/* Of a graph's output, or of a pass. */
static inline bool is_aov_key(const char *key)
{
    return strncmp(key, "aov.", 4) == 0 && key[4];
}

#endif
