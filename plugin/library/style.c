/* A style as a list of entries. */
#include "plugin/library/style.h"

#include <stdlib.h>

InkStatus style_new(InkStyle **style, InkError *error)
{
    *style = memory_zeroed(&(Memory){0}, 1, sizeof **style);
    return *style ? INK_OK : FAIL_MEMORY(error);
}

void inkStyleDestroy(InkStyle *style)
{
    if (!style)
        return;
    const Memory memory = style->memory;
    for (size_t i = 0; i < style->entries.count; i++) {
        memory_free(&memory, style->entries.items[i].match);
        memory_free(&memory, style->entries.items[i].text);
    }
    memory_free(&memory, style->entries.items);
    memory_free(&memory, style->extends);
    free(style->written);
    memory_free(&memory, style);
}

static const char *copy_text(const Memory *memory, const char *text)
{
    return text ? memory_copy(memory, text, strlen(text) + 1, 1) : NULL;
}

InkStatus inkStyleAdd(InkStyle *style, const InkStyleEntry *given, InkError *error)
{
    REQUIRE(style, error);
    READ_STRUCT(InkStyleEntry, entry, given, error);
    const InkKind kind = entry.kind;
    if (kind != INK_KIND_SCENE && kind != INK_KIND_MATERIAL && kind != INK_KIND_OBJECT &&
        kind != INK_KIND_LIGHT)
        return FAIL(error, INK_ERROR_ARGUMENT, "A style has no entries of kind %d.", kind);
    ParamIndex index = 0;
    TRY(param_find_for(entry.key, kind, &index, error));
    const InkParamInfo *param = &param_table[index].info;
    if (entry.text && param->type != INK_TYPE_MAP)
        TRY(inkParamCheck(entry.key, entry.text, error));

    const Memory *memory = &style->memory;
    const char *match =
        copy_text(memory, kind != INK_KIND_SCENE && entry.match ? entry.match : "*");
    const char *text = copy_text(memory, entry.text);
    if (!match || (entry.text && !text) || !LIST_RESERVE(memory, style->entries, 1)) {
        memory_free(memory, match);
        memory_free(memory, text);
        return FAIL_MEMORY(error);
    }
    style->entries.items[style->entries.count++] =
        INK_INIT(InkStyleEntry, .kind = kind, .match = match, .key = param->key, .text = text);
    return INK_OK;
}

uint32_t inkStyleCount(const InkStyle *style)
{
    return style ? (uint32_t)style->entries.count : 0;
}

InkStatus inkStyleAt(const InkStyle *style, uint32_t index, InkStyleEntry *entry, InkError *error)
{
    if (index >= inkStyleCount(style))
        return FAIL(error, INK_ERROR_ARGUMENT, "The style has no entry number %u.", index);
    return WRITE_STRUCT(InkStyleEntry, entry, &style->entries.items[index], error);
}
