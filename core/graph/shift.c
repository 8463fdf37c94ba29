#include "core/graph/shift.h"

/* Rays and bumps are not redone, and a texture keeps its footprint. */
static int shifted_inputs(const Expression *expression)
{
    const Instruction *instruction = &expression->instruction;
    if (!(expression->traits & OP_SLOPES) || instruction->operation == OP_bump ||
        operation_table[instruction->operation].traits & OP_TRACES)
        return 0;
    return instruction->operation == OP_image ? IMAGE_INPUTS : instruction->input_count;
}

static bool is_done(const Dag *dag, Ref ref)
{
    return !expression_of(dag, ref) || dag->scalars.items[ref].stamp == dag->stamp;
}

static Ref result_for(const Dag *dag, Ref ref)
{
    return expression_of(dag, ref) ? dag->scalars.items[ref].shifted : ref;
}

/* Its inputs are done. */
static void shift_expression(Dag *dag, Expression expression, Axis axis, Ref pixels)
{
    const Instruction *instruction = &expression.instruction;
    const int count = instruction->output_count, moved = shifted_inputs(&expression);
    Ref in[MAX_NUMBERS] = {0}, out[MAX_NUMBERS];
    for (int i = 0; i < count; i++)
        out[i] = expression.first_output + i;
    if (operation_table[instruction->operation].traits & OP_SLOPES) {
        for (int i = 0; i < count / 3; i++)
            out[i] = DAG(dag, multiply_add, out[i + count / 3 * (1 + (int)axis)], pixels, out[i]);
    } else if (moved) {
        for (int i = 0; i < instruction->input_count; i++) {
            const Ref given = inputs_of(dag, &expression)[i];
            in[i] = i < moved ? result_for(dag, given) : given;
        }
        dag_apply(dag, instruction, in, out);
    }
    for (int i = 0; i < count; i++) {
        dag->scalars.items[expression.first_output + i].stamp = dag->stamp;
        dag->scalars.items[expression.first_output + i].shifted = out[i];
    }
}

static void push(Dag *dag, Ref ref)
{
    if (LIST_RESERVE(dag->memory, dag->pending, 1))
        dag->pending.items[dag->pending.count++] = ref;
    else
        dag->status = INK_ERROR_MEMORY;
}

void dag_shift(Dag *dag, Ref *refs, int count, Axis axis, Ref pixels)
{
    dag->stamp++;
    dag->pending.count = 0;
    for (int i = 0; i < count; i++)
        push(dag, refs[i]);
    while (dag->pending.count && dag->status == INK_OK) {
        const size_t waiting = dag->pending.count;
        const Ref ref = dag->pending.items[waiting - 1];
        if (is_done(dag, ref)) {
            dag->pending.count--;
            continue;
        }
        const Expression expression = *expression_of(dag, ref);
        for (int i = 0; i < shifted_inputs(&expression); i++)
            if (!is_done(dag, inputs_of(dag, &expression)[i]))
                push(dag, inputs_of(dag, &expression)[i]);
        if (dag->pending.count == waiting)
            shift_expression(dag, expression, axis, pixels);
    }
    for (int i = 0; i < count; i++)
        refs[i] = dag->status == INK_OK ? result_for(dag, refs[i]) : ZERO;
}
