#include "core/page/psd.h"

#include "core/page/compress.h"
#include "core/page/stack.h"

static const struct {
    const char *name, *blend;
    bool is_optional; /* left out if it is empty */
} layer_table[LAYER_COUNT] = {
    [LAYER_PAPER] = {"Paper", "norm"},
    [LAYER_FLAT] = {"Flat colour", "norm"},
    [LAYER_SHADE] = {"Shade", "mul "},
    [LAYER_LIGHT] = {"Light", "scrn", true},
    [LAYER_KNOCKOUT] = {"Knockout", "norm", true},
    [LAYER_TONE] = {"Tone", "mul "},
    [LAYER_LINES] = {"Lines", "norm"},
};

enum { PICTURE = LAYER_COUNT, IMAGE_COUNT };
enum { RGB_MODE = 3, PACKBITS = 1, RESOLUTION_RESOURCE = 1005, HIDDEN_FLAG = 2 };

typedef struct Channel {
    Bytes lengths, rows;
} Channel;

/* The file has one channel after another, so all are packed before any is sent. */
typedef struct Psd {
    Page *page;
    Channel channels[IMAGE_COUNT][4];
    bool is_kept[LAYER_COUNT];
    bool has_alpha;
    Rgba *rows; /* one of each image */
    Bytes head;
} Psd;

/* Readers take the white out again. */
static Rgba on_white(Rgba pixel)
{
    for (int c = 0; c < 3; c++)
        pixel.v[c] = (uint8_t)(255 - ((255 - pixel.v[c]) * pixel.v[3] + 127) / 255);
    return pixel;
}

/* Returns false if memory has run out. */
static bool pack_row(Psd *psd, int y)
{
    const size_t width = (size_t)psd->page->width;
    Stack stack = {0};
    for (size_t x = 0; x < width; x++) {
        if (!stack_repeats(psd->page, (int)x, y))
            stack = stack_at(psd->page, (int)x, y);
        for (size_t i = 0; i < LAYER_COUNT; i++) {
            psd->rows[i * width + x] = stack.layers[i];
            psd->is_kept[i] |= stack.layers[i].v[3] > 0;
        }
        psd->rows[PICTURE * width + x] = on_white(stack.picture);
        psd->has_alpha |= stack.picture.v[3] < 255;
    }
    for (size_t i = 0; i < IMAGE_COUNT; i++)
        for (size_t c = 0; c < 4; c++) {
            Channel *channel = &psd->channels[i][c];
            const size_t before = channel->rows.count;
            add_packbits(&channel->rows, (const uint8_t *)(psd->rows + i * width) + c, width, 4);
            bytes_add_number(&channel->lengths, (uint32_t)(channel->rows.count - before), 2);
            if (channel->rows.failed || channel->lengths.failed)
                return false;
        }
    return true;
}

static size_t channel_size(const Channel *channel)
{
    return 2 + channel->lengths.count + channel->rows.count;
}

static void add_header(Psd *psd)
{
    Bytes *out = &psd->head;
    bytes_add_text(out, "8BPS");
    bytes_add_number(out, 1, 2); /* the version */
    bytes_extend(out, 6);
    bytes_add_number(out, psd->has_alpha ? 4 : 3, 2);
    bytes_add_number(out, (uint32_t)psd->page->height, 4);
    bytes_add_number(out, (uint32_t)psd->page->width, 4);
    bytes_add_number(out, 8, 2); /* bits */
    bytes_add_number(out, RGB_MODE, 2);
    bytes_add_number(out, 0, 4); /* no palette */

    bytes_add_number(out, 28, 4); /* the size of the one resource */
    bytes_add_text(out, "8BIM");
    bytes_add_number(out, RESOLUTION_RESOURCE, 2);
    bytes_extend(out, 2); /* no name */
    bytes_add_number(out, 16, 4);
    for (int axis = 0; axis < 2; axis++) {
        bytes_add_number(out, (uint32_t)lround(psd->page->params.print_dpi * 65536.0), 4);
        bytes_add_number(out, 0x00010001, 4); /* both shown in inches */
    }
}

static void add_layer_record(Psd *psd, StackLayer layer)
{
    Bytes *out = &psd->head;
    bytes_extend(out, 8); /* top and left */
    bytes_add_number(out, (uint32_t)psd->page->height, 4);
    bytes_add_number(out, (uint32_t)psd->page->width, 4);
    bytes_add_number(out, 4, 2);
    for (uint32_t c = 0; c < 4; c++) {
        bytes_add_number(out, c < 3 ? c : 0xffff, 2);
        bytes_add_number(out, (uint32_t)channel_size(&psd->channels[layer][c]), 4);
    }
    const bool is_hidden = layer == LAYER_PAPER && psd->page->params.film_transparent;
    bytes_add_text(out, "8BIM");
    bytes_add_text(out, layer_table[layer].blend);
    bytes_add(out, (uint8_t[]){255, 0, is_hidden ? HIDDEN_FLAG : 0, 0}, 4); /* opaque, unclipped */
    const uint32_t length = (uint32_t)strlen(layer_table[layer].name), padding = 3 - length % 4;
    bytes_add_number(out, 8 + 1 + length + padding, 4);
    bytes_extend(out, 8); /* no mask, and no ranges to blend in */
    bytes_add_number(out, length, 1);
    bytes_add_text(out, layer_table[layer].name);
    bytes_extend(out, padding);
}

/* Sends what has gathered in the head, and then these channels as one run of data. */
static InkStatus send_channels(Psd *psd, const Channel *channels, int count, InkError *error)
{
    bytes_add_number(&psd->head, PACKBITS, 2);
    TRY(page_send(psd->page, &psd->head, error));
    psd->head.count = 0;
    for (int c = 0; c < count; c++)
        TRY(page_send(psd->page, &channels[c].lengths, error));
    for (int c = 0; c < count; c++)
        TRY(page_send(psd->page, &channels[c].rows, error));
    return INK_OK;
}

static InkStatus send_file(Psd *psd, InkError *error)
{
    Bytes *head = &psd->head;
    add_header(psd);
    const size_t start = head->count;
    bytes_extend(head, 10);
    size_t size = 0;
    int count = 0;
    for (StackLayer layer = 0; layer < LAYER_COUNT; layer++) {
        if (!psd->is_kept[layer])
            continue;
        add_layer_record(psd, layer);
        for (int c = 0; c < 4; c++)
            size += channel_size(&psd->channels[layer][c]);
        count++;
    }
    size += head->count - start - 8;
    const size_t padding = -size % 4;
    if (size > INT32_MAX)
        return FAIL(error, INK_ERROR_LIMIT, "The layers are past a PSD's limit of 2 GB.");
    bytes_set_number(head, start, (uint32_t)(4 + size + padding + 4), 4);
    bytes_set_number(head, start + 4, (uint32_t)(size + padding), 4);
    /* A negative count says that the picture's fourth channel is its transparency. */
    bytes_set_number(head, start + 8, (uint32_t)(psd->has_alpha ? -count : count), 2);
    for (StackLayer layer = 0; layer < LAYER_COUNT; layer++)
        for (int c = 0; c < 4 && psd->is_kept[layer]; c++)
            TRY(send_channels(psd, &psd->channels[layer][c], 1, error));
    bytes_extend(head, padding + 4); /* no global mask */
    return send_channels(psd, psd->channels[PICTURE], psd->has_alpha ? 4 : 3, error);
}

static InkStatus pack_and_send(Psd *psd, InkError *error)
{
    for (int y = 0; y < psd->page->height; y++) {
        TRY(page_reach_row(psd->page, y, error));
        if (!pack_row(psd, y))
            return FAIL_MEMORY(error);
    }
    return send_file(psd, error);
}

InkStatus write_psd(Page *page, InkError *error)
{
    const Memory *memory = page->memory;
    Psd psd = {.page = page, .head = {memory}, .has_alpha = page->params.film_transparent};
    for (StackLayer layer = 0; layer < LAYER_COUNT; layer++)
        psd.is_kept[layer] = !layer_table[layer].is_optional;
    for (int i = 0; i < IMAGE_COUNT * 4; i++)
        psd.channels[i / 4][i % 4] = (Channel){{memory}, {memory}};
    psd.rows = memory_alloc(memory, (size_t)page->width * IMAGE_COUNT, sizeof *psd.rows);
    const InkStatus status = psd.rows ? pack_and_send(&psd, error) : FAIL_MEMORY(error);
    for (int i = 0; i < IMAGE_COUNT * 4; i++) {
        bytes_free(&psd.channels[i / 4][i % 4].lengths);
        bytes_free(&psd.channels[i / 4][i % 4].rows);
    }
    bytes_free(&psd.head);
    memory_free(memory, psd.rows);
    return status;
}
