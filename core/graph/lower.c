#include "core/graph/lower.h"

#include "core/graph/shift.h"

/* The step of the differences that give a texture's footprint. It is short, so that few samples
 * straddle a jump in the coordinates. */
#define FOOTPRINT_PIXELS (1 / 32.0f)

enum { RAY_IS_SHADOW, RAY_IS_DIFFUSE, RAY_LENGTH = 4 }; /* among the outputs of `ray` */

typedef struct Lowering {
    Dag *dag;
    const Graph *graph;
    const Signature *signatures;
    Use use;
    bool may_trace;
    size_t *starts; /* of each node's outputs in `outputs`, plus 1; 0 if it is not read */
    LIST(Triple) outputs;
} Lowering;

static Triple thrice(Ref ref)
{
    return (Triple){{ref, ref, ref}};
}

static Triple value_of(Lowering *lowering, const InkLink *link)
{
    if (link->node != INK_CONSTANT)
        return lowering->outputs.items[lowering->starts[link->node] - 1 + link->output];
    Triple value = thrice(dag_constant(lowering->dag, link->value[0]));
    for (int k = 1; k < 3; k++)
        if (link->value[k] != link->value[0])
            value.part[k] = dag_constant(lowering->dag, link->value[k]);
    return value;
}

static Triple apply_to_each(Dag *dag, Operation operation, const Triple *in, int count)
{
    Triple result;
    for (int k = 0; k < 3; k++) {
        Ref parts[MAX_SOCKETS] = {0};
        bool as_first = k > 0;
        for (int i = 0; i < count; i++) {
            parts[i] = in[i].part[k];
            as_first &= parts[i] == in[i].part[0];
        }
        result.part[k] = as_first ? result.part[0] : dag_simple(dag, operation, count, parts);
    }
    return result;
}

static void add_footprint(Lowering *lowering, Instruction *instruction, Ref *in)
{
    Dag *dag = lowering->dag;
    const unsigned traits = traits_of(dag, in[0]) | traits_of(dag, in[1]);
    instruction->input_count += IMAGE_FOOTPRINT;
    if (lowering->use == USE_ALPHA || lowering->use == USE_SHADOW ||
        traits & (OP_COSTLY | OP_TEXTURE))
        return;
    for (Axis axis = ACROSS; axis <= DOWN; axis++) {
        Ref moved[2] = {in[0], in[1]};
        dag_shift(dag, moved, 2, axis, dag_constant(dag, FOOTPRINT_PIXELS));
        for (int k = 0; k < 2; k++)
            in[IMAGE_INPUTS + 2 * (int)axis + k] =
                DAG(dag, multiply, DAG(dag, subtract, moved[k], in[k]),
                    dag_constant(dag, 1 / FOOTPRINT_PIXELS));
    }
}

static void add_neighbours(Dag *dag, Instruction *instruction, Ref *in)
{
    instruction->input_count += BUMP_NEIGHBOURS;
    for (Axis axis = ACROSS; axis <= DOWN; axis++) {
        in[BUMP_INPUTS + axis] = in[0];
        dag_shift(dag, &in[BUMP_INPUTS + axis], 1, axis, in[BUMP_INPUTS - 1]);
    }
}

/* `in` and `out` come full of ZERO. */
static void apply(Lowering *lowering, Instruction *instruction, Ref *in, Ref *out)
{
    const Operation operation = instruction->operation;
    const Use use = lowering->use;
    if (use == USE_BRIGHTEST && operation == OP_diffuse_light) {
        instruction->options[OPTION_FULLY_LIT] = 1;
    } else if (operation_table[operation].traits & OP_TRACES && !lowering->may_trace) {
        /* As in the open, under white light. */
        if (operation == OP_diffuse_light || operation == OP_occlusion)
            out[0] = out[1] = out[2] = ONE;
        return;
    } else if (use > USE_COUNT && (operation == OP_backfacing || operation == OP_ray)) {
        if (operation == OP_ray)
            dag_apply(lowering->dag, instruction, in, out);
        for (int i = 0; i < instruction->output_count; i++)
            if (i != RAY_LENGTH)
                out[i] = operation == OP_backfacing && use == USE_BACK ? ONE : ZERO;
        return;
    } else if (operation == OP_image) {
        if (in[IMAGE_INPUTS - 1] == ZERO)
            return;
        add_footprint(lowering, instruction, in);
    } else if (operation == OP_bump) {
        add_neighbours(lowering->dag, instruction, in);
    }
    dag_apply(lowering->dag, instruction, in, out);
    if (operation != OP_ray)
        return;
    for (int i = 0; i < instruction->output_count; i++)
        if (i != RAY_LENGTH && (use == USE_SHADOW || use == USE_LIGHT))
            out[i] = ZERO;
    out[RAY_IS_SHADOW] = use == USE_SHADOW ? ONE : ZERO;
    out[RAY_IS_DIFFUSE] = use == USE_LIGHT ? ONE : ZERO;
}

static void lower_node(Lowering *lowering, const GraphNode *node, Triple *results)
{
    const Graph *graph = lowering->graph;
    const Signature *signature = &lowering->signatures[node->operation];
    const unsigned traits = operation_table[node->operation].traits;
    Instruction instruction = {(uint16_t)node->operation,
                               signature->inputs.numbers,
                               signature->outputs.numbers * (traits & OP_SLOPES ? 3 : 1),
                               .stop_count = node->stop_count,
                               .stops =
                                   node->stop_count ? graph->stops.items + node->first_stop : NULL,
                               .name = node->name};
    Triple given[MAX_SOCKETS];
    Ref in[MAX_NUMBERS] = {0}, out[MAX_NUMBERS] = {0};
    for (int i = 0; i < signature->inputs.count; i++) {
        const Socket socket = signature->inputs.items[i];
        const InkLink *link = &graph->inputs.items[node->first_input + i];
        given[i] = value_of(lowering, link);
        if (socket.choices)
            instruction.options[socket.first] = (uint8_t)link->value[0];
        for (int k = 0; k < socket.width; k++)
            in[socket.first + k] = given[i].part[k];
    }
    if (traits & OP_EACH) {
        results[0] = apply_to_each(lowering->dag, node->operation, given, signature->inputs.count);
        return;
    }
    if (!(traits & OP_WIRING))
        apply(lowering, &instruction, in, out);
    for (int i = 0; i < signature->outputs.count; i++) {
        const Socket socket = signature->outputs.items[i];
        const Ref *first = (traits & OP_WIRING ? in : out) + socket.first;
        results[i] = socket.width == 3 ? (Triple){{first[0], first[1], first[2]}} : thrice(*first);
    }
}

/* Gives each node that is read its place in `outputs`. */
static bool mark_read(Lowering *lowering, const InkLink *links, size_t count)
{
    const Graph *graph = lowering->graph;
    size_t *starts = lowering->starts, total = 0;
    for (size_t i = 0; i < count; i++)
        if (links[i].node != INK_CONSTANT)
            starts[links[i].node] = 1;
    for (size_t i = graph->order.count; i-- > 0;) {
        const uint32_t index = graph->order.items[i];
        if (!starts[index])
            continue;
        const GraphNode *node = &graph->nodes.items[index];
        const Signature *signature = &lowering->signatures[node->operation];
        for (int k = 0; k < signature->inputs.count; k++)
            if (graph->inputs.items[node->first_input + k].node != INK_CONSTANT)
                starts[graph->inputs.items[node->first_input + k].node] = 1;
        starts[index] = total + 1;
        total += signature->outputs.count;
    }
    return LIST_RESERVE(lowering->dag->memory, lowering->outputs, total);
}

void lower_graph(Dag *dag, const Graph *graph, const Signature *signatures, Use use,
                 const InkLink *links, size_t count, Triple *values)
{
    Lowering lowering = {dag,
                         graph,
                         signatures,
                         use,
                         (use == USE_SURFACE || use == USE_AOVS) &&
                             !graph_output(graph, FEED_WORLD),
                         memory_zeroed(dag->memory, graph->nodes.count, sizeof(size_t))};
    if (!lowering.starts || !mark_read(&lowering, links, count))
        dag->status = INK_ERROR_MEMORY;
    for (size_t i = 0; i < graph->order.count && dag->status == INK_OK; i++) {
        const uint32_t index = graph->order.items[i];
        if (lowering.starts[index])
            lower_node(&lowering, &graph->nodes.items[index],
                       lowering.outputs.items + lowering.starts[index] - 1);
    }
    for (size_t i = 0; i < count; i++)
        values[i] = dag->status == INK_OK ? value_of(&lowering, &links[i]) : thrice(ZERO);
    memory_free(dag->memory, lowering.starts);
    memory_free(dag->memory, lowering.outputs.items);
}
