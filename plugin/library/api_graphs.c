/* Node graphs, and the attributes that they read. */
#include "core/kernel/nodes/machine.h"
#include "plugin/library/api.h"

uint32_t inkOperationCount(void)
{
    return OPERATION_COUNT;
}

InkStatus inkOperationAt(uint32_t index, InkOperationInfo *info, InkError *error)
{
    if (index >= OPERATION_COUNT)
        return FAIL(error, INK_ERROR_ARGUMENT, "There is no operation number %u.", index);
    return WRITE_STRUCT(InkOperationInfo, info, &operation_table[index].info, error);
}

/* An array's stride is the host's size of the struct. */
#define ELEMENT(array, index) ((const char *)(array) + (size_t)(index) * (array)->size)

static InkStatus read_graph(Scene *scene, const InkGraphDesc *given, InkKind kind, Graph *graph,
                            InkError *error)
{
    READ_STRUCT(InkGraphDesc, desc, given, error);
    if (desc.node_count > INK_MAX_NODES || desc.output_count > INK_MAX_GRAPH_OUTPUTS)
        return FAIL(error, INK_ERROR_LIMIT,
                    "A graph of %u nodes and %u outputs is past the limit of %d and %d.",
                    desc.node_count, desc.output_count, INK_MAX_NODES, INK_MAX_GRAPH_OUTPUTS);
    if ((desc.node_count && !desc.nodes) || (desc.output_count && !desc.outputs))
        return FAIL(error, INK_ERROR_ARGUMENT, "The graph's nodes or outputs are null.");
    for (uint32_t i = 0; i < desc.node_count; i++) {
        READ_STRUCT(InkNode, node, ELEMENT(desc.nodes, i), error);
        TRY(graph_add_node(&scene->memory, graph, &node, scene->signatures, error));
        Item *texture = NULL;
        if (kind && node.texture != INK_NONE)
            TRY(api_find(scene, node.texture, INK_KIND_TEXTURE, &texture, error));
    }
    for (uint32_t i = 0; i < desc.output_count; i++) {
        READ_STRUCT(InkGraphOutput, output, ELEMENT(desc.outputs, i), error);
        TRY(graph_add_output(&scene->memory, graph, &output, kind, error));
    }
    return graph_finish(&scene->memory, graph, scene->signatures, error);
}

static InkStatus set_graph(Scene *scene, InkId id, const InkGraphDesc *desc, InkError *error)
{
    Item *item = NULL;
    TRY(api_find(scene, id, INK_KIND_SCENE | INK_KIND_MATERIAL | INK_KIND_LIGHT, &item, error));
    Graph graph = {0};
    const InkStatus status = desc ? read_graph(scene, desc, item->kind, &graph, error) : INK_OK;
    graph_free(&scene->memory, status == INK_OK ? &item->graph : &graph);
    if (status == INK_OK && desc) {
        item->graph = graph;
        item->graph.revision = ++scene->graph_revision;
    }
    return status;
}

InkStatus inkSetGraph(InkScene *scene, InkId target, const InkGraphDesc *desc, InkError *error)
{
    CHANGING(scene, error, set_graph(&scene->given, target, desc, error));
}

static InkStatus fold_graph(Scene *scene, const InkGraphDesc *desc, float *values, InkError *error)
{
    REQUIRE(values, error);
    Graph graph = {0};
    InkStatus status = read_graph(scene, desc, 0, &graph, error);
    const Compiler compiler = {&scene->memory, &node_machine, scene->signatures};
    if (status == INK_OK && (status = graph_fold(&compiler, &graph, values)) != INK_OK)
        graph_fail(status, "this call", error);
    graph_free(&scene->memory, &graph);
    return status;
}

InkStatus inkFoldGraph(InkScene *scene, const InkGraphDesc *desc, float *values, InkError *error)
{
    READING(scene, error, fold_graph(&scene->given, desc, values, error));
}

static InkStatus set_object_attribute(Scene *scene, InkId id, const char *name, const float *values,
                                      uint32_t count, InkError *error)
{
    Item *item = NULL;
    TRY(api_find(scene, id, INK_KIND_OBJECT | INK_KIND_LIGHT, &item, error));
    REQUIRE(name, error);
    if (count > INK_MAX_INSTANCES)
        return FAIL(error, INK_ERROR_LIMIT, "%u values are past the limit of %d instances.", count,
                    INK_MAX_INSTANCES);
    if (count)
        REQUIRE(values, error);
    if (!all_within(values, 4 * (size_t)count, FLT_MAX))
        return FAIL(error, INK_ERROR_VALUE, "The attribute '%s' is not finite.", name);
    NamedAttribute made = {hash_text(name), count, {.components = 4}};
    if (count && !(made.attribute.values = memory_copy(&scene->memory, values, count, 16)))
        return FAIL_MEMORY(error);
    return named_attributes_put(&scene->memory, &item->attributes, made, error);
}

InkStatus inkObjectSetAttribute(InkScene *scene, InkId object, const char *name,
                                const float *values, uint32_t count, InkError *error)
{
    CHANGING(scene, error, set_object_attribute(&scene->given, object, name, values, count, error));
}
