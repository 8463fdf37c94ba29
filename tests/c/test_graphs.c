/* Graphs that are refused, and graphs of any shape that are not. */
#include "tests/c/faults.h"
#include "tests/c/random_scene.h"
#include "tests/c/sample.h"
#include "tests/c/sample_graph.h"

static InkId painted_square(void)
{
    InkId mesh = INK_NONE;
    const InkId object = add_square(&mesh), material = add(INK_KIND_MATERIAL, "paint");
    OK(inkObjectSetMesh(scene, object, mesh, &material, 1, &error));
    return material;
}

static uint64_t graphs_compiled(void)
{
    InkStats stats = INK_INIT(InkStats);
    OK(inkCommit(scene, NULL, NULL, &error));
    OK(inkGetStats(scene, &stats, &error));
    return stats.graphs_compiled;
}

START_TEST(a_bad_graph_is_refused_and_the_old_one_stays)
{
    const InkId material = painted_square();
    const InkLink one = INK_NUMBER(1);
    Sketch good = {0}, s;
    sketch_feed(&good, "surface.alpha", NODE(&good, "multiply", one, INK_NUMBER(0.5f)));
    OK(sketch_send(&good, scene, material));
#define BAD(change, status, words)                                                                 \
    s = good;                                                                                      \
    s.nodes[0].inputs = s.links[0];                                                                \
    (change);                                                                                      \
    REFUSED(sketch_send(&s, scene, material), status, words)
    BAD(s.links[0][0] = NODE(&s, "sine", (InkLink){0}), INK_ERROR_VALUE, "cycle");
    BAD(s.links[0][0].node = 0, INK_ERROR_VALUE, "cycle through node 0");
    BAD(s.links[0][1].node = 7, INK_ERROR_VALUE, "Input 1 of node 0 (multiply) reads a node");
    BAD(s.outputs[0].link.output = 1, INK_ERROR_VALUE, "an output that its node lacks");
    BAD(s.links[0][1].value[2] = NAN, INK_ERROR_VALUE, "not finite");
    BAD(s.nodes[0].operation = "times", INK_ERROR_KEY, "'times'");
    BAD(s.nodes[0].operation = NULL, INK_ERROR_KEY, "unknown operation");
    BAD(s.nodes[0].input_count = 1, INK_ERROR_ARGUMENT, "needs 2 inputs");
    BAD(s.nodes[0].size = 0, INK_ERROR_ARGUMENT, "INK_INIT");
    BAD(s.nodes[0].texture = material, INK_ERROR_HANDLE, "a material");
    BAD(NODE(&s, "uv", INK_NUMBER(8)), INK_ERROR_VALUE, "choices");
    BAD(NODE(&s, "uv", (InkLink){0}), INK_ERROR_VALUE, "choices");
    BAD(SOURCE(&s, "attribute"), INK_ERROR_ARGUMENT, "needs a name");
    BAD(NODE(&s, "ramp", one, one), INK_ERROR_ARGUMENT, "no stops");
    BAD(sketch_feed(&s, "world.color", one), INK_ERROR_KEY, "cannot feed 'world.color'");
    BAD(sketch_feed(&s, "surface.alpha", one), INK_ERROR_ARGUMENT, "twice");
    BAD(s.node_count = INK_MAX_NODES + 1, INK_ERROR_LIMIT, "limit");
#undef BAD
    REFUSED(sketch_send(&good, scene, add(INK_KIND_MESH, "")), INK_ERROR_HANDLE, "a mesh");
    ck_assert_float_eq_tol(coverage(), 0.125, 1e-6);
    OK(inkSetGraph(scene, material, NULL, &error));
    ck_assert_float_eq_tol(coverage(), 0.25, 1e-6);
}
END_TEST

START_TEST(a_chain_may_be_as_long_as_the_limit)
{
    enum { COUNT = INK_MAX_GRAPH_DEPTH + 1 };
    static InkNode nodes[COUNT];
    static InkLink links[COUNT];
    nodes[0] = INK_INIT(InkNode, .operation = "window");
    for (uint32_t i = 1; i < COUNT; i++) {
        links[i] = (InkLink){i - 1};
        nodes[i] =
            INK_INIT(InkNode, .operation = "absolute", .inputs = &links[i], .input_count = 1);
    }
    const InkGraphOutput output =
        INK_INIT(InkGraphOutput, .key = "surface.alpha", .link = {COUNT - 2});
    InkGraphDesc desc = INK_INIT(InkGraphDesc, .node_count = COUNT, .nodes = nodes,
                                 .output_count = 1, .outputs = &output);
    const InkId material = painted_square();
    REFUSED(inkSetGraph(scene, material, &desc, &error), INK_ERROR_LIMIT, "chain");
    desc.node_count--;
    OK(inkSetGraph(scene, material, &desc, &error));
    OK(inkCommit(scene, NULL, NULL, &error));
}
END_TEST

START_TEST(only_a_graph_that_changed_is_compiled_again)
{
    const InkId materials[] = {painted_square(), painted_square(), painted_square()};
    Sketch s = {0};
    sketch_feed(&s, "surface.color", SOURCE(&s, "position"));
    for (size_t i = 0; i < COUNT_OF(materials); i++)
        OK(sketch_send(&s, scene, materials[i]));
    ck_assert_uint_eq(graphs_compiled(), 3);
    OK(sketch_send(&s, scene, materials[1]));
    ck_assert_uint_eq(graphs_compiled(), 1);
    set(materials[0], "lines.width", "5");
    OK(inkRemove(scene, materials[2], &error));
    ck_assert_uint_eq(graphs_compiled(), 0);
}
END_TEST

START_TEST(stats_still_fill_the_struct_that_ended_before_graphs)
{
    add_square(NULL);
    OK(inkCommit(scene, NULL, NULL, &error));
    InkStats stats = {.size = offsetof(InkStats, graphs_compiled), .graphs_compiled = 77};
    OK(inkGetStats(scene, &stats, &error));
    ck_assert(stats.triangles == 2 && stats.graphs_compiled == 77);
}
END_TEST

static InkLink random_link(const Sketch *s, const uint32_t *output_counts)
{
    static const float odd[] = {0, 1, -1, 0.5f, 3, 1e-30f, 1e30f, -3e38f};
    if (!s->node_count || random_below(3) == 0) {
        const float value = odd[random_below(COUNT_OF(odd))];
        return INK_NUMBER(value);
    }
    const uint32_t node = random_below(s->node_count);
    return (InkLink){node, random_below(output_counts[node])};
}

static uint32_t count_of(const char *text, const char *end, char letter)
{
    uint32_t count = 0;
    for (; text < end; text++)
        count += *text == letter;
    return count;
}

static void add_random_node(Sketch *s, uint32_t *output_counts, InkId texture)
{
    static const float stops[] = {0, 1, 2, 3, 4, 0, 0, 0, 0, 0, 1e9f, -1, 0, 1, 1};
    InkOperationInfo info = INK_INIT(InkOperationInfo);
    OK(inkOperationAt(random_below(inkOperationCount()), &info, &error));
    InkLink inputs[MOST_INPUTS];
    uint32_t count = 0;
    for (const char *word = info.inputs; *word; word += *word == ' ') {
        const char *end = word + strcspn(word, " ");
        const float choice = (float)random_below(1 + count_of(word, end, '|'));
        inputs[count++] =
            count_of(word, end, '=') ? INK_NUMBER(choice) : random_link(s, output_counts);
        word = end;
    }
    const uint32_t index = sketch_node(s, info.name, inputs, count).node;
    output_counts[index] = 1 + count_of(info.outputs, strchr(info.outputs, 0), ' ');
    s->nodes[index].name = "place";
    s->nodes[index].texture = texture;
    s->nodes[index].stops = stops;
    s->nodes[index].stop_count = 1 + random_below(3);
}

static void send_random_graph(InkId item, InkId texture, const char *const *keys, size_t count)
{
    Sketch s = {0};
    uint32_t output_counts[MOST_NODES];
    for (uint32_t left = 4 + random_below(40); left > 0; left--)
        add_random_node(&s, output_counts, texture);
    for (size_t i = 0; i < count; i++)
        if (i == 0 || random_below(2))
            sketch_feed(&s, keys[i], random_link(&s, output_counts));
    OK(sketch_send(&s, scene, item));
}

START_TEST(any_graph_gives_finite_pixels)
{
    static const char *const keys[] = {"surface.color",   "surface.alpha",   "surface.emission",
                                       "surface.normal",  "surface.shaded",  "surface.holdout",
                                       "surface.reflect", "surface.refract", "surface.ior",
                                       "pbr.metallic",    "pbr.roughness",   "aov.any"};
    static const uint8_t texels[] = {255, 0, 0, 255, 0, 255, 0, 128, 0, 0, 255, 0, 9, 9, 9, 255};
    random_seed(_i);
    const InkId texture = add(INK_KIND_TEXTURE, ""), mesh = add(INK_KIND_MESH, "");
    const InkId object = add(INK_KIND_OBJECT, ""), material = add(INK_KIND_MATERIAL, "");
    const InkId light = add(INK_KIND_LIGHT, "");
    OK(inkTextureSetPixels(
        scene, texture,
        &INK_INIT(InkTextureDesc, .width = 2, .height = 2, .channels = 4, .pixels = texels),
        &error));
    OK(_i % 4 ? make_sphere(scene, mesh, 6, 4) : make_hair(scene, mesh));
    OK(inkObjectSetMesh(scene, object, mesh, &material, 1, &error));
    set(light, "light.angle", "20");
    set(INK_SCENE, "film.samples", "1");
    set(INK_SCENE, "shadow.samples", "4");
    set(INK_SCENE, "surface.model", _i % 2 ? "pbr" : "toon");
    set(INK_SCENE, "system.simd", kernel_names[_i % KERNEL_COUNT]);
    Picture *picture = picture_new(12, 12, true);
    for (int round = 0; round < 10; round++) {
        send_random_graph(material, texture, keys, COUNT_OF(keys));
        send_random_graph(light, texture, (const char *[]){"light.tint"}, 1);
        if (round == 9)
            send_random_graph(INK_SCENE, texture, (const char *[]){"world.color"}, 1);
        OK(inkRender(scene, &picture->desc, &error));
        ck_assert_msg(is_finite(picture), "Seed %d, round %d", _i, round);
    }
    picture_free(picture);
}
END_TEST

START_TEST(each_allocation_of_setting_and_compiling_graphs_can_fail)
{
    long nth = 1;
    for (bool struck = true; struck; nth++) {
        reopen(1);
        add_square(NULL);
        fault_arm(&scene_memory_fault, nth);
        InkStatus status = add_sample_graphs(scene, INK_NONE);
        if (status == INK_OK)
            status = inkCommit(scene, NULL, NULL, &error);
        if ((struck = fault_disarm(&scene_memory_fault)))
            check_refusal(status, INK_ERROR_MEMORY, "memory", "A graph");
        OK(inkCommit(scene, NULL, NULL, &error));
    }
    ck_assert_int_gt(nth, 100);
}
END_TEST

void add_graph_tests(Suite *suite)
{
    ADD(a_bad_graph_is_refused_and_the_old_one_stays);
    ADD(a_chain_may_be_as_long_as_the_limit);
    ADD(only_a_graph_that_changed_is_compiled_again);
    ADD(stats_still_fill_the_struct_that_ended_before_graphs);
    add_cases(suite, any_graph_gives_finite_pixels, getenv("INKRAY_THOROUGH") ? 3000 : 36);
    ADD(each_allocation_of_setting_and_compiling_graphs_can_fail);
}
