#include "core/render/commit.h"
#include "core/render/render.h"
#include "core/stage/exposure.h"
#include "plugin/library/api.h"

static InkStatus read_region(const InkRenderDesc *desc, Rect *region, InkError *error)
{
    if (desc->width == 0 || desc->height == 0)
        return FAIL(error, INK_ERROR_ARGUMENT, "A picture of %u x %u pixels is empty.", desc->width,
                    desc->height);
    if (desc->width > INK_MAX_PICTURE_SIZE || desc->height > INK_MAX_PICTURE_SIZE)
        return FAIL(error, INK_ERROR_LIMIT, "A picture of %u x %u is past the limit of %d a side.",
                    desc->width, desc->height, INK_MAX_PICTURE_SIZE);
    const uint64_t x = desc->region_x, y = desc->region_y;
    const uint64_t width = desc->region_width, height = desc->region_height;
    if (!(x | y | width | height))
        *region = (Rect){0, 0, (int)desc->width, (int)desc->height};
    else if (width && height && x + width <= desc->width && y + height <= desc->height)
        *region = (Rect){(int)x, (int)y, (int)(x + width), (int)(y + height)};
    else
        return FAIL(error, INK_ERROR_ARGUMENT,
                    "The region %u,%u,%u,%u is empty or leaves the picture of %u x %u.",
                    desc->region_x, desc->region_y, desc->region_width, desc->region_height,
                    desc->width, desc->height);
    return INK_OK;
}

/* Where a pass goes. One that is asked for twice has pixels already. */
static InkStatus find_output(const char *name, RenderRequest *request, Output **found,
                             int64_t *channels, InkError *error)
{
    if (!name || !is_aov_key(name)) {
        Pass pass = 0;
        TRY(pass_find(name, &pass, error));
        *found = &request->outputs[pass];
        *channels = pass_table[pass].channel_count;
        return INK_OK;
    }
    Aovs *aovs = &request->aovs;
    int at = 0;
    while (at < aovs->count && aovs->names[at] != hash_text(name))
        at++;
    if (at == INK_MAX_AOVS)
        return FAIL(error, INK_ERROR_LIMIT, "A render is past the limit of %d AOVs.", INK_MAX_AOVS);
    aovs->names[at] = hash_text(name);
    aovs->count = max_int(aovs->count, at + 1);
    *found = &aovs->outputs[at];
    *channels = 4;
    return INK_OK;
}

InkStatus api_read_pixels(const InkOutput *output, int64_t channels, int width, Output *target,
                          InkError *error)
{
    if (!output->pixels || target->pixels)
        return FAIL(error, INK_ERROR_ARGUMENT,
                    "The pass '%s' has no pixels, or is asked for twice.", output->pass);
    const int64_t pixel = output->pixel_stride ? output->pixel_stride : channels;
    const int64_t packed = pixel * width;
    const int64_t row = output->row_stride ? output->row_stride : packed;
    const int64_t shortest = packed - pixel + channels;
    if (pixel < channels || (row < shortest && row > -shortest))
        return FAIL(error, INK_ERROR_ARGUMENT, "The strides of pass '%s' make its pixels overlap.",
                    output->pass);
    *target = (Output){output->pixels, pixel, row};
    return INK_OK;
}

static InkStatus read_output(const InkOutput *given, RenderRequest *request, InkError *error)
{
    READ_STRUCT(InkOutput, output, given, error);
    Output *target = NULL;
    int64_t channels = 0;
    TRY(find_output(output.pass, request, &target, &channels, error));
    return api_read_pixels(&output, channels, request->region.x1 - request->region.x0, target,
                           error);
}

static InkStatus render(InkScene *scene, const InkRenderDesc *given, InkError *error)
{
    /* A program that was built before strokes has the shorter struct. */
    InkRenderDesc desc = {0};
    const size_t size =
        given && given->size < sizeof desc ? offsetof(InkRenderDesc, strokes) : sizeof desc;
    TRY(api_read_struct(&desc, size, given, "InkRenderDesc", error));
    READ_STRUCT(InkCamera, camera, desc.camera, error);
    RenderRequest request = {desc, camera};
    TRY(read_region(&desc, &request.region, error));
    if (desc.output_count ? !desc.outputs : !desc.strokes)
        return FAIL(error, INK_ERROR_ARGUMENT, "The render has no outputs.");
    /* The array's stride is the host's size of the struct. */
    for (size_t i = 0; i < desc.output_count; i++)
        TRY(read_output((const InkOutput *)((const char *)desc.outputs + i * desc.outputs->size),
                        &request, error));
    return render_frame(&scene->stage, &scene->given, &request, error);
}

InkStatus inkRender(InkScene *scene, const InkRenderDesc *desc, InkError *error)
{
    READING(scene, error, render(scene, desc, error));
}

InkStatus inkCommit(InkScene *scene, InkProgress progress, void *user, InkError *error)
{
    READING(scene, error, stage_commit(&scene->stage, &scene->given, progress, user, error));
}

InkStatus inkMeasureExposure(InkScene *scene, float *stops, InkError *error)
{
    REQUIRE(stops, error);
    READING(scene, error, (*stops = scene_auto_exposure(&scene->given), INK_OK));
}

InkStatus inkMeasureView(InkScene *scene, const InkCamera *given, InkProgress progress, void *user,
                         float *stops, InkError *error)
{
    REQUIRE(stops, error);
    READ_STRUCT(InkCamera, camera, given, error);
    const RenderRequest request = {
        {.width = SPOT_SIDE, .height = SPOT_SIDE, .user = user, .progress = progress}, camera};
    READING(scene, error, render_meter(&scene->stage, &scene->given, &request, stops, error));
}

InkStatus inkGetStats(InkScene *scene, InkStats *stats, InkError *error)
{
    /* A program that was built before graphs has the shorter struct. */
    const size_t size =
        stats && stats->size < sizeof *stats ? offsetof(InkStats, graphs_compiled) : sizeof *stats;
    READING(scene, error, api_write_struct(stats, &scene->stage.stats, size, "InkStats", error));
}
