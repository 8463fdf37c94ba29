#include "core/scene/graph.h"

void graph_free(const Memory *memory, Graph *graph)
{
    memory_free(memory, graph->nodes.items);
    memory_free(memory, graph->order.items);
    memory_free(memory, graph->inputs.items);
    memory_free(memory, graph->stops.items);
    memory_free(memory, graph->outputs.items);
    *graph = (Graph){0};
}

const GraphOutput *graph_output(const Graph *graph, Feed feed)
{
    for (size_t i = 0; i < graph->outputs.count; i++)
        if (graph->outputs.items[i].feed == feed)
            return &graph->outputs.items[i];
    return NULL;
}

static InkStatus add_stops(const Memory *memory, Graph *graph, const InkNode *node, InkError *error)
{
    const size_t index = graph->nodes.count, numbers = (size_t)node->stop_count * STOP_NUMBERS;
    if (node->stop_count > INK_MAX_STOPS)
        return FAIL(error, INK_ERROR_LIMIT, "Node %zu has %u stops, past the limit of %d.", index,
                    node->stop_count, INK_MAX_STOPS);
    if (!numbers || !node->stops)
        return FAIL(error, INK_ERROR_ARGUMENT, "Node %zu (%s) has no stops.", index,
                    node->operation);
    bool sound = all_within(node->stops, numbers, FARTHEST);
    for (size_t i = STOP_NUMBERS; i < numbers; i += STOP_NUMBERS)
        sound &= node->stops[i] >= node->stops[i - STOP_NUMBERS];
    if (!sound)
        return FAIL(error, INK_ERROR_VALUE,
                    "The stops of node %zu are not finite, or not in rising order.", index);
    if (!LIST_RESERVE(memory, graph->stops, numbers))
        return FAIL_MEMORY(error);
    memcpy(graph->stops.items + graph->stops.count, node->stops, numbers * sizeof *node->stops);
    graph->stops.count += numbers;
    return INK_OK;
}

InkStatus graph_add_node(const Memory *memory, Graph *graph, const InkNode *node,
                         const Signature *signatures, InkError *error)
{
    const size_t index = graph->nodes.count;
    const Operation operation = node->operation ? operation_find(node->operation) : OPERATION_COUNT;
    if (operation == OPERATION_COUNT)
        return FAIL(error, INK_ERROR_KEY, "Node %zu has the unknown operation '%s'.", index,
                    node->operation ? node->operation : "");
    const OperationRow *row = &operation_table[operation];
    const uint32_t count = signatures[operation].inputs.count;
    if (node->input_count != count || (count && !node->inputs))
        return FAIL(error, INK_ERROR_ARGUMENT, "Node %zu (%s) needs %u inputs: %s.", index,
                    row->info.name, count, row->info.inputs);
    if (row->traits & OP_NAMED && !node->name)
        return FAIL(error, INK_ERROR_ARGUMENT, "Node %zu (%s) needs a name.", index,
                    row->info.name);
    GraphNode made = {operation, 0, graph->inputs.count, graph->stops.count,
                      row->traits & OP_NAMED     ? hash_text(node->name)
                      : row->traits & OP_TEXTURE ? node->texture
                                                 : 0};
    if (row->traits & OP_TABLE) {
        TRY(add_stops(memory, graph, node, error));
        made.stop_count = node->stop_count;
    }
    if (!LIST_RESERVE(memory, graph->nodes, 1) || !LIST_RESERVE(memory, graph->inputs, count))
        return FAIL_MEMORY(error);
    for (uint32_t i = 0; i < count; i++)
        graph->inputs.items[graph->inputs.count++] = node->inputs[i];
    graph->nodes.items[graph->nodes.count++] = made;
    return INK_OK;
}

static InkStatus find_feed(const Graph *graph, const char *key, InkKind kind, GraphOutput *output,
                           InkError *error)
{
    if (!key)
        return FAIL(error, INK_ERROR_ARGUMENT, "An output of the graph has no key.");
    *output = (GraphOutput){.name = hash_text(key)};
    while (output->feed < FEED_COUNT && strcmp(feed_table[output->feed].key, key) != 0)
        output->feed++;
    const bool is_aov = output->feed == FEED_AOV;
    if (is_aov ? !is_aov_key(key) || kind != INK_KIND_MATERIAL
               : feed_table[output->feed].kind != kind)
        return FAIL(error, INK_ERROR_KEY, "The graph of %s cannot feed '%s'.", kind_name(kind),
                    key);
    size_t aovs = is_aov;
    for (size_t i = 0; i < graph->outputs.count; i++) {
        if (graph->outputs.items[i].name == output->name)
            return FAIL(error, INK_ERROR_ARGUMENT, "The graph feeds '%s' twice.", key);
        aovs += graph->outputs.items[i].feed == FEED_AOV;
    }
    if (aovs > INK_MAX_AOVS)
        return FAIL(error, INK_ERROR_LIMIT, "The graph is past the limit of %d AOVs.",
                    INK_MAX_AOVS);
    return INK_OK;
}

InkStatus graph_add_output(const Memory *memory, Graph *graph, const InkGraphOutput *output,
                           InkKind kind, InkError *error)
{
    GraphOutput made = {.feed = FEED_AOV};
    if (kind)
        TRY(find_feed(graph, output->key, kind, &made, error));
    if (!LIST_RESERVE(memory, graph->outputs, 1))
        return FAIL_MEMORY(error);
    made.link = output->link;
    graph->outputs.items[graph->outputs.count++] = made;
    return INK_OK;
}

/* NULL if the link is sound. */
static const char *link_fault(const Graph *graph, const Signature *signatures, const InkLink *link,
                              int choices)
{
    const float first = link->value[0];
    if (choices && (link->node != INK_CONSTANT || !(first >= 0 && first < (float)choices) ||
                    first != floorf(first)))
        return "is not the position of one of its choices";
    if (link->node == INK_CONSTANT)
        return all_within(link->value, 3, FLT_MAX) ? NULL : "is not finite";
    if (link->node >= graph->nodes.count)
        return "reads a node that is not there";
    if (link->output >= signatures[graph->nodes.items[link->node].operation].outputs.count)
        return "reads an output that its node lacks";
    return NULL;
}

static InkStatus check_links(const Graph *graph, const Signature *signatures, InkError *error)
{
    const char *fault = NULL;
    for (size_t i = 0; i < graph->nodes.count; i++) {
        const GraphNode *node = &graph->nodes.items[i];
        const Sockets *sockets = &signatures[node->operation].inputs;
        for (int k = 0; k < sockets->count; k++)
            if ((fault = link_fault(graph, signatures, &graph->inputs.items[node->first_input + k],
                                    sockets->items[k].choices)))
                return FAIL(error, INK_ERROR_VALUE, "Input %d of node %zu (%s) %s.", k, i,
                            operation_table[node->operation].info.name, fault);
    }
    for (size_t i = 0; i < graph->outputs.count; i++)
        if ((fault = link_fault(graph, signatures, &graph->outputs.items[i].link, 0)))
            return FAIL(error, INK_ERROR_VALUE, "Output %zu of the graph %s.", i, fault);
    return INK_OK;
}

/* Of a walk that goes depth first, with no recursion: the host's stack may be small. */
typedef struct Visit {
    uint32_t reader; /* the node that the walk came from */
    uint32_t depth;  /* of the longest chain that ends here */
    uint8_t inputs_done;
    bool begun, done;
} Visit;

static InkStatus order_from(Graph *graph, const Signature *signatures, Visit *visits, uint32_t at,
                            InkError *error)
{
    for (visits[at].reader = INK_CONSTANT; at != INK_CONSTANT;) {
        const GraphNode *node = &graph->nodes.items[at];
        Visit *visit = &visits[at];
        visit->begun = true;
        if (visit->inputs_done == signatures[node->operation].inputs.count) {
            if (++visit->depth > INK_MAX_GRAPH_DEPTH)
                return FAIL(error, INK_ERROR_LIMIT,
                            "Node %u ends a chain that is past the limit of %d nodes.", at,
                            INK_MAX_GRAPH_DEPTH);
            visit->done = true;
            graph->order.items[graph->order.count++] = at;
            at = visit->reader;
            continue;
        }
        const uint32_t source = graph->inputs.items[node->first_input + visit->inputs_done].node;
        if (source == INK_CONSTANT || visits[source].done) {
            visit->inputs_done++;
            if (source != INK_CONSTANT && visits[source].depth > visit->depth)
                visit->depth = visits[source].depth;
        } else if (visits[source].begun) {
            return FAIL(error, INK_ERROR_VALUE, "The graph has a cycle through node %u.", source);
        } else {
            visits[source].reader = at;
            at = source;
        }
    }
    return INK_OK;
}

InkStatus graph_finish(const Memory *memory, Graph *graph, const Signature *signatures,
                       InkError *error)
{
    TRY(check_links(graph, signatures, error));
    Visit *visits = LIST_RESERVE(memory, graph->order, graph->nodes.count)
                        ? memory_zeroed(memory, graph->nodes.count, sizeof *visits)
                        : NULL;
    if (!visits)
        return FAIL_MEMORY(error);
    InkStatus status = INK_OK;
    for (uint32_t i = 0; i < graph->nodes.count && status == INK_OK; i++)
        if (!visits[i].done)
            status = order_from(graph, signatures, visits, i, error);
    memory_free(memory, visits);
    return status;
}
