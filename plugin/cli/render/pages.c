#include "render/pages.h"

#include <stdio.h>
#include <string.h>

typedef struct Delivery {
    OutputFile file;
    int64_t offset;
    /* If rows are loaded: from these channels of the picture, into the band. */
    const Picture *picture;
    uint32_t places[4 * MAX_PASSES];
    Film band;
} Delivery;

bool is_page(const Encoding *encoding)
{
    return encoding->format >= FORMAT_SVG;
}

static InkPageFormat page_format(const Encoding *encoding)
{
    return encoding->format == FORMAT_SVG   ? INK_PAGE_SVG
           : encoding->format == FORMAT_PSD ? INK_PAGE_PSD
                                            : INK_PAGE_CMYK;
}

bool check_page_flags(Encoding *encoding, bool plates, bool has_options)
{
    if (plates && encoding->format != FORMAT_TIFF)
        return fail_usage("--plates writes TIFF files, so the name must end in .tif");
    if (plates)
        encoding->format = FORMAT_PLATES;
    return !is_page(encoding) || !has_options ||
           fail_usage("--bits, --compression and --passes do not apply to %s",
                      format_name(encoding->format));
}

bool check_page_size(const Encoding *encoding, Window region)
{
    return encoding->format != FORMAT_PSD ||
           (region.width <= INK_MAX_PSD_SIZE && region.height <= INK_MAX_PSD_SIZE) ||
           fail("A PSD cannot be %dx%d: its limit is %d pixels a side", region.width, region.height,
                INK_MAX_PSD_SIZE);
}

bool choose_page_passes(InkScene *scene, const Encoding *encoding, PassSet *set)
{
    uint64_t wanted = 0;
    bool ok = succeeded(inkPagePasses(scene, page_format(encoding), &wanted, library_error()));
    set->count = 0;
    for (uint32_t i = 0; ok && i < inkPassCount(); i++) {
        if (!(wanted >> i & 1))
            continue;
        set->passes[set->count] = INK_INIT(InkPassInfo);
        ok = succeeded(inkPassAt(i, &set->passes[set->count++], library_error()));
    }
    return ok;
}

static int write_bytes(void *user, const void *bytes, size_t count)
{
    Delivery *delivery = user;
    delivery->offset += (int64_t)count;
    return !output_write(&delivery->file, bytes, count, delivery->offset - (int64_t)count);
}

static bool save_file(InkScene *scene, const InkPageDesc *desc, const char *path)
{
    Delivery *delivery = desc->user;
    delivery->offset = 0;
    return (output_open(&delivery->file, path) &&
            output_close(&delivery->file, succeeded(inkWritePage(scene, desc, library_error())))) ||
           fail_within("Cannot write '%s'", path);
}

static bool save_files(InkScene *scene, InkPageDesc desc, const char *path,
                       const Encoding *encoding)
{
    static const char *const inks[] = {"cyan", "magenta", "yellow", "black"};
    Arena arena = {0};
    bool ok = true;
    desc.write = write_bytes;
    for (size_t i = 0; ok && encoding->format == FORMAT_PLATES && i < COUNT_OF(inks); i++) {
        desc.format = (InkPageFormat)(INK_PAGE_CYAN + i);
        ok = save_file(scene, &desc, path_of_pass(&arena, path, inks[i]));
    }
    arena_release(&arena);
    /* The file that was named goes last, as the mark of a done frame. */
    desc.format = page_format(encoding);
    return ok && save_file(scene, &desc, path);
}

bool save_page(InkScene *scene, const Film *film, const InkStrokes *strokes, const char *path,
               const Encoding *encoding)
{
    const Window region = film->layout.data;
    Delivery delivery = {0};
    return save_files(scene,
                      INK_INIT(InkPageDesc, .x = (uint32_t)region.x, .y = (uint32_t)region.y,
                               .width = (uint32_t)region.width, .height = (uint32_t)region.height,
                               .pass_count = film->set->count, .passes = film->outputs,
                               .strokes = strokes, .user = &delivery),
                      path, encoding);
}

/* The file's channel for each of those that the passes have, in turn. */
static bool find_channels(const Layout *layout, const PassSet *set, uint32_t *places)
{
    for (const InkPassInfo *pass = set->passes; pass < set->passes + set->count; pass++)
        for (uint32_t c = 0; c < pass->channel_count; c++, places++) {
            char name[64];
            snprintf(name, sizeof name, "%s.%c", pass->name, pass->channels[c]);
            const char *wanted = strcmp(pass->name, "color") == 0 ? strchr(name, '.') + 1 : name;
            *places = 0;
            while (*places < layout->channel_count &&
                   strcmp(layout->channels[*places].name, wanted) != 0)
                ++*places;
            if (*places == layout->channel_count)
                return fail("the pieces have no '%s' pass; render them with --passes %s",
                            pass->name, set->count > 1 ? "psd" : pass->name);
        }
    return true;
}

static int load_rows(void *user, uint32_t first, uint32_t count)
{
    const Delivery *delivery = user;
    const Picture *picture = delivery->picture;
    const float *in = picture->rows(picture->user, (int)first, (int)count);
    float *out = delivery->band.pixels;
    const uint32_t channels = delivery->band.layout.channel_count;
    for (size_t i = 0; in && i < (size_t)count * (size_t)picture->layout.data.width; i++)
        for (uint32_t c = 0; c < channels; c++)
            *out++ = in[i * picture->layout.channel_count + delivery->places[c]];
    return !in;
}

static bool copy_settings(const Layout *layout, InkScene *scene)
{
    static const char *const keys[] = {"print.dpi", "film.transparent"};
    const char *text = json_string_value(json_object_get(layout->metadata, SETTINGS_ATTRIBUTE));
    json_t *settings = text ? json_loads(text, 0, NULL) : NULL;
    for (size_t i = 0; i < COUNT_OF(keys); i++) {
        const char *value = json_string_value(json_object_get(settings, keys[i]));
        if (value)
            succeeded(inkSet(scene, INK_SCENE, keys[i], value, library_error()));
    }
    json_decref(settings);
    return !failed();
}

bool save_page_of_picture(const Picture *picture, const char *path, const Encoding *encoding)
{
    _Static_assert(BAND_ROWS - INK_PAGE_BAND >= 0, "a picture gives a whole band at once");
    if (encoding->format == FORMAT_SVG)
        return fail("Cannot write '%s': pieces hold no strokes, so render the SVG whole", path);
    const Window whole = picture->layout.data, band = {0, 0, whole.width, INK_PAGE_BAND};
    Delivery delivery = {.picture = picture};
    PassSet set;
    InkScene *scene = NULL;
    bool ok = check_page_size(encoding, whole) && choose_page_passes(NULL, encoding, &set) &&
              (find_channels(&picture->layout, &set, delivery.places) ||
               fail_within("Cannot write '%s'", path)) &&
              film_open(&delivery.band, &set, band, band) &&
              succeeded(inkSceneCreate(NULL, &scene, library_error())) &&
              copy_settings(&picture->layout, scene) &&
              save_files(scene,
                         INK_INIT(InkPageDesc, .width = (uint32_t)whole.width,
                                  .height = (uint32_t)whole.height, .pass_count = set.count,
                                  .passes = delivery.band.outputs, .user = &delivery,
                                  .load_rows = load_rows),
                         path, encoding);
    inkSceneDestroy(scene, NULL);
    film_close(&delivery.band);
    return ok;
}
