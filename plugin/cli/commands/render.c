/* inkray render: its flags, and what they ask for. */
#include "base/job.h"
#include "builder/overrides.h"
#include "commands/command.h"
#include "render/pages.h"
#include "render/session.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

static const Flag flags[] = {
    {NULL, NULL, "Output"},
    {"--output", "FILE", ".exr, .png, .jpg, .tif, .svg or .psd; #### is the frame number"},
    {"--plates", NULL, "make the .tif CMYK, with a 1-bit file for each ink beside it"},
    {"--size", "WxH", "in pixels (1920x1080, or the shape of the file's camera)"},
    {"--passes", "A,B",
     "depth, normal, base_color, shadow, lines, fill, crypto_object,"
     "\n                           crypto_material, emission, environment, mist, position,"
     "\n                           uv, occlusion, object_index, material_index, or all;"
     "\n                           psd or plates, for pieces that merge will make those of"},
    {"--bits", "N", "to a channel: 16 or 32 in EXR; 1, 8 or 16 in PNG and TIFF"},
    {"--compression", "NAME", "such as zip, piz, dwaa:45, lzw or jpeg:90"},
    {"--region", "X,Y,W,H", "render only this part, from the top left"},
    {"--strip", "I/N", "render only strip I of N, from the top"},
    {"--skip-existing", NULL, "leave out the frames whose files exist"},
    {NULL, NULL, "Look"},
    {"--style", "NAME_OR_FILE",
     "anime (the default), manga, comic, newsprint, technical, authored"},
    {"--model", "NAME", "toon, halftone, cel, openlit, pbr or mtoon, on every material"},
    {"--set", "KEY=VALUE", "any setting, applied last; NAME:KEY=VALUE for named items"},
    {"--samples", "N", "in a pixel (16)"},
    {"--key-light", "AZ,EL", "turn on the key light, in degrees from the camera"},
    {"--world", "IMAGE", "an equirectangular image, as background and light"},
    {"--hide", "NAME", "leave out objects and lights; * and ? are wildcards"},
    {"--expression", "NAME=WEIGHT", "one of a VRM's expressions, from 0 to 1; may be repeated"},
    {NULL, NULL, "Camera"},
    {"--camera", "NAME", "one of the file's (the first), or auto to frame the model"},
    {"--orbit", "AZ,EL", "frame the model from these angles, in degrees (25,10)"},
    {"--eye", "X,Y,Z", "stand here"},
    {"--target", "X,Y,Z", "look at this point (the model's centre)"},
    {"--fov", "DEGREES", "vertical field of view (28)"},
    {"--ortho", NULL, "orthographic projection"},
    {"--zoom", "FACTOR", "magnify the view (1)"},
    {"--up", "AXIS", "y (the default) or z"},
    {NULL, NULL, "Animation"},
    {"--clip", "NAME", "the clip to play, or none for the rest pose"},
    {"--frames", "A-B", "a range, or one frame; frame N is at N / fps seconds"},
    {"--fps", "RATE", "frames a second (24)"},
    {"--loop", NULL, "repeat the clip rather than hold its last pose"},
    {"--turntable", "N", "circle the model once in N frames"},
    {NULL, NULL, "Running"},
    {"--threads", "N", "(every core)"},
    {"--stats", NULL, "print triangles and seconds as JSON"},
};

static const double FARTHEST = 1e30;

static bool exclusive(const Arguments *arguments, const char *a, const char *b)
{
    return !flag_value(arguments, a) || !flag_value(arguments, b) ||
           fail_usage("%s and %s cannot be used together", a, b);
}

static bool read_film(const Arguments *arguments, Request *request)
{
    double size[2] = {0}, region[4] = {0}, strip[2] = {1, 1};
    const double most = INK_MAX_PICTURE_SIZE;
    if (!flag_numbers(arguments, "--size", (NumberForm){2, "xX,", 1, most, true}, size) ||
        !flag_numbers(arguments, "--region", (NumberForm){4, ",", 0, most, true}, region) ||
        !flag_numbers(arguments, "--strip", (NumberForm){2, "/", 1, most, true}, strip) ||
        !exclusive(arguments, "--region", "--strip"))
        return false;
    if (strip[0] > strip[1])
        return fail("There is no strip %g of %g", strip[0], strip[1]);
    request->width = (int)size[0];
    request->height = (int)size[1];
    request->has_region = flag_value(arguments, "--region") != NULL;
    request->region = (Window){(int)region[0], (int)region[1], (int)region[2], (int)region[3]};
    request->strip = (int)strip[0];
    request->strip_count = (int)strip[1];
    const char *bits = flag_value(arguments, "--bits"), *passes = flag_value(arguments, "--passes");
    const char *compression = flag_value(arguments, "--compression");
    return choose_encoding(request->output, bits, compression, &request->encoding) &&
           check_page_flags(&request->encoding, flag_value(arguments, "--plates") != NULL,
                            bits || compression || passes) &&
           choose_passes(passes, &request->encoding, &request->passes);
}

static bool read_view(const Arguments *arguments, Request *request)
{
    static const char *const own_camera[] = {"--orbit", "--eye",   "--target",
                                             "--fov",   "--ortho", "--turntable"};
    request->camera = flag_value(arguments, "--camera");
    bool automatic = request->camera && strcmp(request->camera, "auto") == 0;
    for (size_t i = 0; i < COUNT_OF(own_camera); i++) {
        if (!automatic && !exclusive(arguments, "--camera", own_camera[i]))
            return false;
        request->own_camera |= automatic || flag_value(arguments, own_camera[i]);
    }
    request->up = flag_value(arguments, "--up");
    if (request->up && strcasecmp(request->up, "y") != 0 && strcasecmp(request->up, "z") != 0)
        return fail_usage("--up takes y or z, not '%s'", request->up);

    ViewRequest *view = &request->view;
    *view = (ViewRequest){.camera = NONE,
                          .fov = 28,
                          .zoom = 1,
                          .orthographic = flag_value(arguments, "--ortho") != NULL,
                          .spins = flag_value(arguments, "--turntable") != NULL,
                          .has_eye = flag_value(arguments, "--eye") != NULL,
                          .has_target = flag_value(arguments, "--target") != NULL};
    double orbit[2] = {25, 10};
    const NumberForm point = {3, ",", -FARTHEST, FARTHEST, false};
    bool ok =
        exclusive(arguments, "--orbit", "--eye") &&
        flag_numbers(arguments, "--orbit", (NumberForm){2, ",", -360, 360, false}, orbit) &&
        flag_numbers(arguments, "--eye", point, view->eye) &&
        flag_numbers(arguments, "--target", point, view->target) &&
        flag_numbers(arguments, "--fov", (NumberForm){1, "", 0.1, 179, false}, &view->fov) &&
        flag_numbers(arguments, "--zoom", (NumberForm){1, "", 0.001, 1e4, false}, &view->zoom);
    view->azimuth = orbit[0];
    view->elevation = orbit[1];
    return ok;
}

static bool read_timing(const Arguments *arguments, Request *request)
{
    const char *range = flag_value(arguments, "--frames");
    int count = range && strchr(range + 1, '-') ? 2 : 1;
    double frames[2] = {0}, turntable = 0;
    request->fps = 24;
    if (!flag_numbers(arguments, "--frames", (NumberForm){count, "-", 0, MAX_FRAME, true},
                      frames) ||
        !flag_numbers(arguments, "--fps", (NumberForm){1, "", 0.001, 1e5, false}, &request->fps) ||
        !flag_numbers(arguments, "--turntable", (NumberForm){1, "", 1, MAX_FRAME, true},
                      &turntable))
        return false;
    request->clip = flag_value(arguments, "--clip");
    request->loop = flag_value(arguments, "--loop") != NULL;
    request->turntable = (int)turntable;
    request->has_frames = range != NULL;
    request->first_frame = (int)frames[0];
    request->last_frame = (int)frames[count - 1];
    if (request->last_frame < request->first_frame)
        return fail("--frames %s runs backwards", range);
    bool several = range ? request->last_frame > request->first_frame : turntable > 1;
    return !several || is_sequence(request->output) ||
           fail_usage("Several frames need #### in the name '%s', for their numbers",
                      request->output);
}

static bool read_look(Arguments *arguments, bool one_bit, Look *look)
{
    const char *style = flag_value(arguments, "--style"), *model = flag_value(arguments, "--model");
    const char *samples = flag_value(arguments, "--samples");
    const char *world = flag_value(arguments, "--world");
    double key[2];
    if (!look_open(look, style || model ? style : inkStyleBuiltinName(0)) ||
        (model && !override_model(look->overrides, model)) ||
        (one_bit && !override_value(look->overrides, "print.one_bit", "true")) ||
        (samples && !override_value(look->overrides, "film.samples", samples)) ||
        (world && !override_value(look->overrides, "world.image", world)) ||
        !flag_numbers(arguments, "--key-light", (NumberForm){2, ",", -360, 360, false}, key))
        return false;
    Arena *arena = &arguments->arena;
    if (flag_value(arguments, "--key-light") &&
        !(override_value(look->overrides, "key.mode", "on") &&
          override_value(look->overrides, "key.azimuth", arena_print(arena, "%.9g", key[0])) &&
          override_value(look->overrides, "key.elevation", arena_print(arena, "%.9g", key[1]))))
        return false;
    const char *assignment;
    for (int cursor = 0; (assignment = next_flag_value(arguments, "--set", &cursor));)
        if (!override_from_text(look->overrides, assignment))
            return false;
    return true;
}

static bool read_expressions(Arguments *arguments, Request *request)
{
    Arena *arena = &arguments->arena;
    request->expressions = ALLOCATE(arena, ExpressionWeight, (size_t)arguments->flag_count);
    const char *text;
    for (int cursor = 0; (text = next_flag_value(arguments, "--expression", &cursor));) {
        const char *equals = strrchr(text, '=');
        char *end = NULL;
        const float weight = equals ? strtof(equals + 1, &end) : 0;
        if (!equals || equals == text || end == equals + 1 || *end)
            return fail_usage("--expression takes NAME=WEIGHT, such as happy=1, not '%s'", text);
        if (!(weight >= 0 && weight <= 1))
            return fail("--expression %s is out of range: it takes weights from 0 to 1", text);
        request->expressions[request->expression_count++] =
            (ExpressionWeight){arena_print(arena, "%.*s", (int)(equals - text), text), weight};
    }
    return true;
}

static bool run(Arguments *arguments)
{
    Request request = {.scene = arguments->operands[0],
                       .output = flag_value(arguments, "--output"),
                       .skip_existing = flag_value(arguments, "--skip-existing") != NULL,
                       .stats = flag_value(arguments, "--stats") != NULL};
    if (!request.output)
        return fail_usage("Name the picture to write with '-o FILE'");
    request.hidden = ALLOCATE(&arguments->arena, const char *, (size_t)arguments->flag_count);
    for (int cursor = 0;
         (request.hidden[request.hidden_count] = next_flag_value(arguments, "--hide", &cursor));)
        request.hidden_count++;

    double threads = 0;
    bool ok = flag_numbers(arguments, "--threads", (NumberForm){1, "", 0, INK_MAX_THREADS, true},
                           &threads) &&
              read_film(arguments, &request) && read_view(arguments, &request) &&
              read_timing(arguments, &request) && read_expressions(arguments, &request) &&
              read_look(arguments, request.encoding.bits == 1, &request.look);
    request.threads = threads ? (uint32_t)threads : core_count();
    ok = ok && render_request(&request);
    look_close(&request.look);
    return ok;
}

const Command render_command = {
    .name = "render",
    .usage = "SCENE -o FILE [FLAGS]",
    .summary = "Render a glTF, VRM, FBX, PMX, OBJ, PLY, STL, Collada, 3DS or 3MF file.",
    .examples =
        "  inkray render knight.glb -o knight.png --hide '*Shield*' --orbit -30,10\n"
        "  inkray render knight.glb -o page.tif --style manga --size 4300x6070 --bits 1 \\\n"
        "      --set print.dpi=600 --set halftone.unit=lpi --set halftone.pitch=60\n"
        "  inkray render knight.glb -o page.psd --style comic\n"
        "  inkray render part.stl -o part.svg --style technical --set lines.hidden=dashed\n"
        "  inkray render knight.glb -o walk_####.exr --clip Walking_A --passes all\n"
        "  inkray render part.stl -o turn_###.png --up z --style technical --turntable 48\n"
        "  inkray render car.glb -o car.png --world sky.hdr --set 'Glass:lines.width=1'\n",
    .flags = flags,
    .flag_count = COUNT_OF(flags),
    .least_operands = 1,
    .most_operands = 1,
    .run = run};
