#include "tests/c/sample_graph.h"

#include "tests/c/sample.h"

InkLink sketch_node(Sketch *sketch, const char *operation, const InkLink *inputs, uint32_t count)
{
    const uint32_t index = sketch->node_count++;
    for (uint32_t i = 0; i < count; i++)
        sketch->links[index][i] = inputs[i];
    sketch->nodes[index] = INK_INIT(InkNode, .operation = operation, .inputs = sketch->links[index],
                                    .input_count = count);
    return (InkLink){index};
}

void sketch_feed(Sketch *sketch, const char *key, InkLink link)
{
    sketch->outputs[sketch->output_count++] = INK_INIT(InkGraphOutput, .key = key, .link = link);
}

InkStatus sketch_send(const Sketch *sketch, InkScene *target, InkId item)
{
    return inkSetGraph(target, item,
                       &INK_INIT(InkGraphDesc, .node_count = sketch->node_count,
                                 .output_count = sketch->output_count, .nodes = sketch->nodes,
                                 .outputs = sketch->outputs),
                       &error);
}

static InkStatus set_material_graph(InkScene *target, InkId material, InkId texture)
{
    static const float stops[] = {0, 0.1f, 0, 0.3f, 1, 0.4f, 1, 0.8f, 0.5f, 1};
    const InkLink zero = INK_NUMBER(0), one = INK_NUMBER(1);
    Sketch s = {0};
    const InkLink place = SOURCE(&s, "attribute");
    s.nodes[place.node].name = "place";
    const InkLink image = NODE(&s, "image", zero, zero, place, NODE(&s, "sine", place), one);
    s.nodes[image.node].texture = texture;
    const InkLink normal = NODE(&s, "bump", image, one, SOURCE(&s, "normal"), one);
    const InkLink band = NODE(&s, "ramp", zero, NODE(&s, "diffuse_light", normal));
    s.nodes[band.node].stops = stops;
    s.nodes[band.node].stop_count = 2;
    sketch_feed(&s, "surface.color", band);
    sketch_feed(&s, "surface.alpha", NODE(&s, "maximum", SOURCE(&s, "ray"), image));
    sketch_feed(&s, "aov.open", NODE(&s, "occlusion", zero, zero, normal, one));
    TRY(inkSet(target, material, "print.screen", "shade", &error));
    return sketch_send(&s, target, material);
}

InkStatus add_sample_graphs(InkScene *target, InkId texture)
{
    InkId mesh = INK_NONE, material = INK_NONE, object = INK_NONE, light = INK_NONE;
    const Matrix place = placed(1, -1, 1.5f, 0.5f);
    TRY(inkAdd(target, INK_KIND_MESH, "card", &mesh, &error));
    TRY(inkMeshSetTriangles(target, mesh, &square, &error));
    TRY(inkMeshSetNamedAttribute(target, mesh, "place", INK_PER_VERTEX, square_positions, 4, 3,
                                 &error));
    TRY(inkAdd(target, INK_KIND_MATERIAL, "nodes", &material, &error));
    TRY(set_material_graph(target, material, texture));
    TRY(inkAdd(target, INK_KIND_OBJECT, "card", &object, &error));
    TRY(inkObjectSetMesh(target, object, mesh, &material, 1, &error));
    TRY(inkSetTransforms(target, object, place.m, 1, &error));
    TRY(inkObjectSetAttribute(target, object, "spare", place.m, 2, &error));

    Sketch lamp = {0}, world = {0};
    sketch_feed(&lamp, "light.tint", NODE(&lamp, "absolute", SOURCE(&lamp, "incoming")));
    TRY(inkAdd(target, INK_KIND_LIGHT, "gobo", &light, &error));
    TRY(sketch_send(&lamp, target, light));
    sketch_feed(&world, "world.color", NODE(&world, "absolute", SOURCE(&world, "position")));
    return sketch_send(&world, target, INK_SCENE);
}
