/* The input is a graph of any shape. It is set, folded and committed, but not rendered. */
#include <inkray.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_NODES = 200, MOST_INPUTS = 20, MOST_OUTPUTS = 8 };

typedef struct Reader {
    const uint8_t *data;
    size_t size;
} Reader;

static uint8_t next_byte(Reader *reader)
{
    return reader->size ? (reader->size--, *reader->data++) : 0;
}

/* Mostly sound, so that most inputs reach the compiler. */
static InkLink next_link(Reader *reader, uint32_t earlier, int is_option)
{
    const uint8_t kind = next_byte(reader), value = next_byte(reader);
    if (kind == 255)
        return (InkLink){value, next_byte(reader)};
    if (kind == 254 && reader->size >= 12) {
        InkLink link = {INK_CONSTANT};
        memcpy(link.value, reader->data, 12);
        return link;
    }
    const float number = is_option ? (float)(value % 4) : (float)(int8_t)value / 4;
    return is_option || !earlier || kind < 80
               ? INK_NUMBER(number)
               : (InkLink){earlier - 1 - value % earlier, kind % 16 / 13};
}

static void require(InkStatus status, const InkError *error)
{
    if (status != INK_OK && !error->message[0])
        abort();
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const char *const keys[] = {
        "surface.color",   "surface.alpha", "surface.normal", "surface.emission",
        "surface.refract", "pbr.roughness", "aov.a",          "world.color"};
    static const float stops[] = {0, 1, 2, 3, 4, 0.5f, 0, 0, 0, 0, 0.25f, 1, 1, 1, 1};
    static InkScene *scene;
    static InkId material;
    static InkNode nodes[MOST_NODES];
    static InkLink links[MOST_NODES][MOST_INPUTS];
    InkError error = INK_INIT(InkError);
    if (!scene && (inkSceneCreate(&INK_INIT(InkSceneDesc, .threads = 1), &scene, NULL) ||
                   inkAdd(scene, INK_KIND_MATERIAL, "", &material, NULL) ||
                   inkSet(scene, material, "surface.model", "pbr", NULL) ||
                   inkSet(scene, material, "print.screen", "shade", NULL)))
        abort();
    Reader reader = {data, size};
    InkGraphOutput outputs[MOST_OUTPUTS];
    InkGraphDesc desc = INK_INIT(InkGraphDesc, .nodes = nodes, .outputs = outputs);
    const uint8_t fed = next_byte(&reader);
    for (uint32_t i = 0; reader.size > 2 * MOST_OUTPUTS && i < MOST_NODES; i = ++desc.node_count) {
        InkOperationInfo info = INK_INIT(InkOperationInfo);
        inkOperationAt(next_byte(&reader) % inkOperationCount(), &info, NULL);
        nodes[i] = INK_INIT(InkNode, .operation = info.name, .inputs = links[i], .name = "a",
                            .stops = stops, .stop_count = 1 + (uint32_t)(reader.size % 17 / 8));
        for (const char *word = info.inputs; *word; word += *word == ' ') {
            const size_t length = strcspn(word, " ");
            links[i][nodes[i].input_count++] = next_link(&reader, i, !!memchr(word, '=', length));
            word += length;
        }
    }
    for (int i = 0; i < MOST_OUTPUTS; i++)
        if (fed >> i & 1)
            outputs[desc.output_count++] = INK_INIT(InkGraphOutput, .key = keys[i],
                                                    .link = next_link(&reader, desc.node_count, 0));
    float values[3 * MOST_OUTPUTS];
    require(inkFoldGraph(scene, &desc, values, &error), &error);
    require(inkSetGraph(scene, material, &desc, &error), &error);
    require(inkCommit(scene, NULL, NULL, &error), &error);
    return 0;
}
