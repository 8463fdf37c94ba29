#include "core/graph/paint.h"

/* With any more, running the graph again costs about as much as the rays that it would save. */
enum { MOST_PAINT_STEPS = 100 };

static bool is_read(const Dag *dag, Ref ref)
{
    return dag->scalars.items[ref].stamp == dag->stamp;
}

static bool is_any_read(const Dag *dag, const Expression *expression)
{
    bool found = false;
    for (int i = 0; i < expression->instruction.output_count; i++)
        found |= is_read(dag, expression->first_output + i);
    return found;
}

/* The weights make a slant that no layout of islands is likely to follow. */
static void add_to_place(Dag *dag, Expression source, float *weight, Triple *place)
{
    const int count = source.instruction.output_count / 3;
    for (int i = 0; i < count; i++) {
        if (!is_read(dag, source.first_output + i))
            continue;
        const Ref factor = dag_constant(dag, *weight);
        for (int k = 0; k < 3; k++)
            place->part[k] =
                DAG(dag, multiply_add, source.first_output + k * count + i, factor, place->part[k]);
        *weight *= *weight < 0.5f ? 2.3f : 0.618f;
    }
}

bool find_paint_place(Dag *dag, Triple color, Triple *place)
{
    unsigned traits = 0;
    dag->stamp++;
    for (int k = 0; k < 3; k++) {
        traits |= traits_of(dag, color.part[k]);
        dag->scalars.items[color.part[k]].stamp = dag->stamp;
    }
    if (!(traits & OP_TEXTURE) || traits & (OP_COSTLY | OP_TRACES))
        return false;
    *place = (Triple){{ZERO, ZERO, ZERO}};
    float weight = 1;
    int steps = 0;
    for (size_t at = dag->expressions.count; at-- && dag->status == INK_OK;) {
        const Expression expression = dag->expressions.items[at];
        if (!is_any_read(dag, &expression))
            continue;
        const Operation operation = expression.instruction.operation;
        const unsigned own = operation_table[operation].traits;
        if (++steps > MOST_PAINT_STEPS || (own & OP_GEOMETRY && operation != OP_position))
            return false;
        if (own & OP_SLOPES)
            add_to_place(dag, expression, &weight, place);
        const int count = operation == OP_image ? IMAGE_INPUTS : expression.instruction.input_count;
        for (int i = 0; i < count; i++)
            dag->scalars.items[inputs_of(dag, &expression)[i]].stamp = dag->stamp;
    }
    return dag->status == INK_OK;
}
