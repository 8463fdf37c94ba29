#include "core/graph/dag.h"

enum { NOT_SIMPLER = -1, FIRST_TABLE_SIZE = 256 };

bool dag_init(Dag *dag, const Memory *memory, const NodeMachine *machine)
{
    *dag = (Dag){memory, machine};
    dag_constant(dag, 0);
    dag_constant(dag, 1);
    return dag->status == INK_OK;
}

void dag_free(Dag *dag)
{
    memory_free(dag->memory, dag->scalars.items);
    memory_free(dag->memory, dag->expressions.items);
    memory_free(dag->memory, dag->inputs.items);
    memory_free(dag->memory, dag->pending.items);
    memory_free(dag->memory, dag->table);
}

static uint64_t mixed(uint64_t hash, uint64_t word)
{
    hash = (hash ^ word) * UINT64_C(0x9e3779b97f4a7c15);
    return hash ^ hash >> 32;
}

static uint64_t hash_constant(float value)
{
    uint32_t bits = 0;
    memcpy(&bits, &value, sizeof bits);
    return mixed(mixed(1, bits), 0);
}

static uint64_t hash_expression(const Instruction *instruction, const Ref *in)
{
    uint32_t options = 0;
    memcpy(&options, instruction->options, sizeof options);
    uint64_t hash = mixed(mixed(instruction->operation, instruction->name), options);
    hash = mixed(hash, (uintptr_t)instruction->stops);
    for (int i = 0; i < instruction->input_count; i++)
        hash = mixed(hash, (uint32_t)in[i]);
    return hash;
}

static bool is_same(const Dag *dag, const Expression *known, const Instruction *b, const Ref *in)
{
    const Instruction *a = &known->instruction;
    return a->operation == b->operation && a->name == b->name && a->stops == b->stops &&
           memcmp(a->options, b->options, sizeof a->options) == 0 &&
           (!a->input_count || memcmp(inputs_of(dag, known), in, a->input_count * sizeof *in) == 0);
}

static bool grow_table(Dag *dag)
{
    const size_t size = dag->table_size ? 4 * dag->table_size : FIRST_TABLE_SIZE;
    Ref *table = memory_zeroed(dag->memory, size, sizeof *table);
    if (!table)
        return false;
    for (size_t i = 0; i < dag->table_size; i++) {
        const Ref ref = dag->table[i] - 1;
        if (ref < 0)
            continue;
        const Expression *known = expression_of(dag, ref);
        size_t at = known ? hash_expression(&known->instruction, inputs_of(dag, known))
                          : hash_constant(dag->scalars.items[ref].constant);
        while (table[at &= size - 1])
            at++;
        table[at] = ref + 1;
    }
    memory_free(dag->memory, dag->table);
    dag->table = table;
    dag->table_size = size;
    return true;
}

/* For one more constant or expression. */
static bool make_room(Dag *dag)
{
    if (dag->status == INK_OK && ++dag->work > MAX_WORK)
        dag->status = INK_ERROR_LIMIT;
    if (dag->status == INK_OK && !(LIST_RESERVE(dag->memory, dag->scalars, MAX_NUMBERS) &&
                                   LIST_RESERVE(dag->memory, dag->inputs, MAX_NUMBERS) &&
                                   LIST_RESERVE(dag->memory, dag->expressions, 1) &&
                                   (2 * dag->table_used < dag->table_size || grow_table(dag))))
        dag->status = INK_ERROR_MEMORY;
    return dag->status == INK_OK;
}

Ref dag_constant(Dag *dag, float value)
{
    value = value == 0 || isnan(value) ? 0 : value;
    if (!make_room(dag))
        return ZERO;
    size_t at = hash_constant(value);
    for (; dag->table[at &= dag->table_size - 1]; at++) {
        const Scalar *known = &dag->scalars.items[dag->table[at] - 1];
        if (known->expression < 0 && known->constant == value)
            return dag->table[at] - 1;
    }
    dag->scalars.items[dag->scalars.count++] = (Scalar){-1, 0, value};
    dag->table_used++;
    return (dag->table[at] = (Ref)dag->scalars.count) - 1;
}

/* Returns the expression's first output. */
static Ref find_or_add(Dag *dag, const Instruction *instruction, const Ref *in)
{
    size_t at = hash_expression(instruction, in);
    for (; dag->table[at &= dag->table_size - 1]; at++) {
        const Expression *known = expression_of(dag, dag->table[at] - 1);
        if (known && is_same(dag, known, instruction, in))
            return known->first_output;
    }
    Expression made = {*instruction, dag->inputs.count, (Ref)dag->scalars.count,
                       operation_table[instruction->operation].traits};
    for (int i = 0; i < instruction->input_count; i++) {
        made.traits |= traits_of(dag, in[i]);
        dag->inputs.items[dag->inputs.count++] = in[i];
    }
    for (int i = 0; i < instruction->output_count; i++)
        dag->scalars.items[dag->scalars.count++] = (Scalar){(int32_t)dag->expressions.count, i};
    dag->expressions.items[dag->expressions.count++] = made;
    dag->table[at] = made.first_output + 1;
    dag->table_used++;
    return made.first_output;
}

static bool is_within_unit(const Dag *dag, Ref ref)
{
    return is_made_by(dag, ref, OP_saturate) || is_made_by(dag, ref, OP_less_than) ||
           is_made_by(dag, ref, OP_compare) || is_made_by(dag, ref, OP_backfacing);
}

/* NOLINTNEXTLINE(misc-no-recursion): each rule leads to a simpler operation */
static Ref simpler(Dag *dag, Operation operation, const Ref *in)
{
    switch (operation) {
    case OP_add:
        return in[0] == ZERO ? in[1] : in[1] == ZERO ? in[0] : NOT_SIMPLER;
    case OP_subtract:
        return in[1] == ZERO ? in[0] : in[0] == in[1] ? ZERO : NOT_SIMPLER;
    case OP_multiply:
        return in[0] == ZERO || in[1] == ZERO ? ZERO
               : in[0] == ONE                 ? in[1]
               : in[1] == ONE                 ? in[0]
                                              : NOT_SIMPLER;
    case OP_divide:
        return in[0] == ZERO || in[1] == ZERO ? ZERO : in[1] == ONE ? in[0] : NOT_SIMPLER;
    case OP_multiply_add:
        return in[0] <= ONE || in[1] <= ONE || in[2] == ZERO
                   ? DAG(dag, add, DAG(dag, multiply, in[0], in[1]), in[2])
                   : NOT_SIMPLER;
    case OP_mix:
        return in[2] <= ONE     ? in[in[2] == ONE]
               : in[0] == in[1] ? in[0]
               : in[0] == ZERO  ? DAG(dag, multiply, in[1], in[2])
                                : NOT_SIMPLER;
    case OP_choose:
        return in[1] == in[2] || !expression_of(dag, in[0]) ? in[1 + (in[0] == ZERO)] : NOT_SIMPLER;
    case OP_saturate:
        return is_within_unit(dag, in[0]) ? in[0] : NOT_SIMPLER;
    case OP_power:
        return in[1] == ONE ? in[0] : NOT_SIMPLER;
    default:
        return NOT_SIMPLER;
    }
}

static bool fold(Dag *dag, Instruction instruction, const Ref *in, Ref *out)
{
    if (operation_table[instruction.operation].traits & OP_VARIES)
        return false;
    float given[MAX_NUMBERS], found[MAX_NUMBERS];
    for (int i = 0; i < instruction.input_count; i++) {
        if (expression_of(dag, in[i]))
            return false;
        given[i] = dag->scalars.items[in[i]].constant;
    }
    instruction.wanted = ~0u;
    dag->machine->fold(&instruction, given, found);
    for (int i = 0; i < instruction.output_count; i++)
        out[i] = dag_constant(dag, found[i]);
    return true;
}

/* NOLINTNEXTLINE(misc-no-recursion) */
void dag_apply(Dag *dag, const Instruction *instruction, const Ref *in, Ref *out)
{
    if (fold(dag, *instruction, in, out) ||
        (out[0] = simpler(dag, instruction->operation, in)) != NOT_SIMPLER)
        return;
    const bool has_room = make_room(dag);
    const Ref first = has_room ? find_or_add(dag, instruction, in) : ZERO;
    for (int i = 0; i < instruction->output_count; i++)
        out[i] = has_room ? first + i : ZERO;
}

/* NOLINTNEXTLINE(misc-no-recursion) */
Ref dag_simple(Dag *dag, Operation operation, int count, const Ref *in)
{
    Ref given[MAX_NUMBERS] = {0}, out[MAX_NUMBERS] = {0};
    memcpy(given, in, (size_t)count * sizeof *in);
    dag_apply(dag, &(Instruction){(uint16_t)operation, (uint8_t)count, 1}, given, out);
    return out[0];
}
