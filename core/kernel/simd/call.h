/* What the function of a node's operation is handed. */
#ifndef CORE_KERNEL_SIMD_CALL_H
#define CORE_KERNEL_SIMD_CALL_H

#include "core/graph/program.h"
#include "core/kernel/simd/functions.h"
#include "core/kernel/simd/vectors.h"

typedef struct Call Call;

/* `in` has the inputs but the options, and `out` the outputs, a number at a time. Any lane may hold
 * any bits, NaN included, and must still take bounded time and read nothing out of bounds. */
typedef void OperationFunction(const Call *call, const vfloat *in, vfloat *out);

#define OP(name)                                                                                   \
    static void op_##name(__attribute__((unused)) const Call *call,                                \
                          __attribute__((unused)) const vfloat *in, vfloat *out)

struct Call {
    vint lanes; /* those that count */
    const Instruction *instruction;
    const struct Surface *surface;
    const struct Frame *frame; /* NULL outside a render */
    OperationFunction *trace;  /* for the operations that send rays */
    void *tracing;
};

INLINE int option(const Call *call, int index)
{
    return call->instruction->options[index];
}

/* Whether any of these numbers of `out` is read. The others need not be written. */
INLINE bool is_wanted(const Call *call, int first, int count)
{
    return call->instruction->wanted >> first & ((1u << count) - 1);
}

INLINE vvec take3(const vfloat *from)
{
    return (vvec){from[0], from[1], from[2]};
}

INLINE void put3(vfloat *to, vvec value)
{
    to[0] = value.x;
    to[1] = value.y;
    to[2] = value.z;
}

#endif
