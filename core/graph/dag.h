/* Expressions on single numbers. Equal ones are stored once, and constant ones are worked out. */
#ifndef CORE_GRAPH_DAG_H
#define CORE_GRAPH_DAG_H

#include "core/graph/program.h"

typedef int32_t Ref; /* a number's place in Dag.scalars */

enum { ZERO, ONE };          /* in every Dag */
enum { MAX_WORK = 4000000 }; /* the expressions that one Dag may be asked for */

typedef struct Scalar {
    int32_t expression; /* -1 for a constant */
    int32_t output;
    float constant;
    uint32_t stamp; /* Dag.stamp, once the walk under way has been here */
    Ref shifted;    /* shift.c's */
} Scalar;

/* They come after those that they read. */
typedef struct Expression {
    Instruction instruction;
    size_t first_input;
    Ref first_output;
    unsigned traits; /* its own, and those of all that it reads */
} Expression;

typedef struct Dag {
    const Memory *memory;
    const NodeMachine *machine;
    LIST(Scalar) scalars;
    LIST(Expression) expressions;
    LIST(Ref) inputs;
    LIST(Ref) pending; /* shift.c's */
    Ref *table;        /* hashed: a constant or an expression's first output, plus 1 */
    size_t table_size, table_used;
    uint32_t work, stamp;
    InkStatus status; /* after a failure, every result is ZERO */
} Dag;

/* False if memory ran out. Free it either way. */
bool dag_init(Dag *dag, const Memory *memory, const NodeMachine *machine);
void dag_free(Dag *dag);

Ref dag_constant(Dag *dag, float value);
/* The instruction's `wanted` and `texture` must be 0. */
void dag_apply(Dag *dag, const Instruction *instruction, const Ref *in, Ref *out);
/* For an operation with no options and one output. */
Ref dag_simple(Dag *dag, Operation operation, int count, const Ref *in);

#define DAG(dag, name, ...)                                                                        \
    dag_simple(dag, OP_##name, (int)COUNT_OF(((Ref[]){__VA_ARGS__})), (Ref[]){__VA_ARGS__})

/* NULL for a constant. It lasts until the Dag grows. */
static inline const Expression *expression_of(const Dag *dag, Ref ref)
{
    const int32_t index = dag->scalars.items[ref].expression;
    return index < 0 ? NULL : &dag->expressions.items[index];
}

static inline const Ref *inputs_of(const Dag *dag, const Expression *expression)
{
    return dag->inputs.items + expression->first_input;
}

static inline unsigned traits_of(const Dag *dag, Ref ref)
{
    const Expression *expression = expression_of(dag, ref);
    return expression ? expression->traits : 0;
}

static inline bool is_made_by(const Dag *dag, Ref ref, Operation operation)
{
    const Expression *expression = expression_of(dag, ref);
    return expression && expression->instruction.operation == operation;
}

#endif
