#include "core/page/psd.h"
#include "core/page/svg.h"
#include "core/page/tiff.h"
#include "core/render/commit.h"
#include "core/strokes/export.h"
#include "plugin/library/api.h"

#define BIT(pass) ((uint64_t)1 << (pass))

/* An SVG takes the hull pass too if it is given. */
static InkStatus needed_passes(InkPageFormat format, const Params *params, uint64_t *passes,
                               InkError *error)
{
    if ((unsigned)format > INK_PAGE_BLACK)
        return FAIL(error, INK_ERROR_ARGUMENT, "There is no page format %d.", (int)format);
    if (format == INK_PAGE_SVG)
        *passes = params->svg_fill ? BIT(PASS_FILL) : 0;
    else if (format == INK_PAGE_PSD)
        *passes = BIT(PASS_COLOR) | BIT(PASS_LINES) | BIT(PASS_FILL) | BIT(PASS_PAPER) |
                  BIT(PASS_FLAT) | BIT(PASS_UNPRINTED) | BIT(PASS_UNTONED);
    else
        *passes = BIT(PASS_PLATES);
    return INK_OK;
}

static InkStatus svg_passes(InkScene *scene, uint64_t *passes, InkError *error)
{
    TRY(stage_commit(&scene->stage, &scene->given, NULL, NULL, error));
    TRY(needed_passes(INK_PAGE_SVG, &scene->stage.params, passes, error));
    *passes |= scene->stage.has_hulls ? BIT(PASS_HULL) : 0;
    return INK_OK;
}

InkStatus inkPagePasses(InkScene *scene, InkPageFormat format, uint64_t *passes, InkError *error)
{
    REQUIRE(passes, error);
    if (format != INK_PAGE_SVG)
        return needed_passes(format, NULL, passes, error);
    READING(scene, error, svg_passes(scene, passes, error));
}

static InkStatus check_page_size(const InkPageDesc *desc, InkError *error)
{
    const bool is_psd = desc->format == INK_PAGE_PSD;
    const uint32_t most = is_psd ? INK_MAX_PSD_SIZE : INK_MAX_PICTURE_SIZE;
    if (!desc->width || !desc->height)
        return FAIL(error, INK_ERROR_ARGUMENT, "A page of %u x %u pixels is empty.", desc->width,
                    desc->height);
    if (desc->width > most || desc->height > most)
        return FAIL(error, INK_ERROR_LIMIT, "A %s of %u x %u is past the limit of %u a side.",
                    is_psd ? "PSD" : "page", desc->width, desc->height, most);
    return INK_OK;
}

static InkStatus read_pass(const InkOutput *given, Page *page, InkError *error)
{
    READ_STRUCT(InkOutput, output, given, error);
    Pass pass = 0;
    if (output.pass && is_aov_key(output.pass))
        return INK_OK;
    TRY(pass_find(output.pass, &pass, error));
    return api_read_pixels(&output, pass_table[pass].channel_count, page->width,
                           &page->passes[pass], error);
}

static InkStatus read_passes(Page *page, InkError *error)
{
    const InkPageDesc *desc = &page->desc;
    uint64_t needed = 0;
    TRY(needed_passes(desc->format, &page->params, &needed, error));
    for (size_t i = 0; desc->passes && i < desc->pass_count; i++)
        TRY(read_pass((const InkOutput *)((const char *)desc->passes + i * desc->passes->size),
                      page, error));
    for (int pass = 0; pass < PASS_COUNT; pass++)
        if (needed & BIT(pass) && !page->passes[pass].pixels)
            return FAIL(error, INK_ERROR_ARGUMENT, "The page needs the pass '%s'.",
                        pass_table[pass].name);
    return INK_OK;
}

static InkStatus encode(Page *page, InkError *error)
{
    const InkPageDesc *desc = &page->desc;
    TRY(read_passes(page, error));
    page_fill_table(page);
    switch (desc->format) {
    case INK_PAGE_SVG:
        REQUIRE(desc->strokes, error);
        return write_svg(page, desc->strokes->items, desc->strokes->count, error);
    case INK_PAGE_PSD:
        return write_psd(page, error);
    case INK_PAGE_CMYK:
        return write_plates(page, ALL_INKS, error);
    default:
        return write_plates(page, (int)desc->format - INK_PAGE_CYAN, error);
    }
}

static void warn_of_losses(Scene *scene, const Stage *stage, InkPageFormat format)
{
    if (format == INK_PAGE_SVG && stage->has_hulls)
        scene_warn(
            scene,
            "Hull outlines have no centre lines: an SVG has their shapes, traced from pixels.");
    for (size_t i = 0; i < stage->slot_shaders.count; i++) {
        const Shader *shader = &stage->shaders.items[stage->slot_shaders.items[i]];
        const Params *params = &shader->params;
        const bool has_grain = params->stroke_brush != BRUSH_PEN || params->stroke_brush_image.id;
        if (shader->has_lines && format == INK_PAGE_SVG && has_grain)
            scene_warn(scene, "An SVG has no brushes: their grain becomes an even opacity.");
        if (shader->has_lines && format >= INK_PAGE_CMYK && params->lines_opacity < 0.5f)
            scene_warn(scene, "Lines whose opacity is under a half are left off the plates.");
    }
}

static InkStatus write_page(Scene *scene, const Stage *stage, const InkPageDesc *given,
                            InkError *error)
{
    READ_STRUCT(InkPageDesc, desc, given, error);
    if (!desc.write)
        return FAIL(error, INK_ERROR_ARGUMENT, "The page has no function to write with.");
    TRY(check_page_size(&desc, error));
    Page *page = memory_zeroed(&scene->memory, 1, sizeof *page);
    if (!page)
        return FAIL_MEMORY(error);
    page->desc = desc;
    page->memory = &scene->memory;
    page->width = (int)desc.width;
    page->height = (int)desc.height;
    scene_resolve(scene, NULL, &page->params);
    const InkStatus status = encode(page, error);
    memory_free(&scene->memory, page);
    if (status == INK_OK && !scene->changed) /* or the stage may be half made */
        warn_of_losses(scene, stage, desc.format);
    return status;
}

InkStatus inkWritePage(InkScene *scene, const InkPageDesc *desc, InkError *error)
{
    READING(scene, error, write_page(&scene->given, &scene->stage, desc, error));
}
