/* The parameter table of params.def, and a struct with a field for each of its keys. */
#ifndef CORE_SETTINGS_PARAMS_H
#define CORE_SETTINGS_PARAMS_H

#include "core/base/error.h"
#include "core/base/maths.h"

typedef struct Step {
    float threshold, color[3], softness;
} Step;

typedef struct Steps {
    const Step *items; /* by rising threshold */
    uint32_t count;
} Steps;

typedef struct Map {
    InkId id;
    const struct Texture *texture; /* looked up when a scene is committed; NULL: no map */
    float transform[6];
    uint8_t uv_set, wrap_u, wrap_v, filter, channel;
    bool ignores_alpha; /* as a colour map: a graph says itself where alpha comes from */
} Map;

/* The choices of params.def, in their order. */
enum { BACKGROUND_AUTO, BACKGROUND_WORLD, BACKGROUND_PAPER };
enum { METER_LIGHTS, METER_VIEW, METER_UNITS };
enum { OCCLUSION_OFF, OCCLUSION_INDOORS, OCCLUSION_ON };
enum { UP_Y, UP_Z };
enum { KEY_AUTO, KEY_ON, KEY_OFF };
enum { KEY_FROM_CAMERA, KEY_FROM_WORLD };
enum { MODEL_TOON, MODEL_HALFTONE, MODEL_CEL, MODEL_OPENLIT, MODEL_PBR, MODEL_MTOON };
enum { ALPHA_OPAQUE, ALPHA_CUTOUT, ALPHA_BLEND };
enum { CHANGES_UNKNOWN, CHANGES_NEVER, CHANGES_OFTEN };
enum { SHELL_AUTO, SHELL_ON, SHELL_OFF };
enum { DECAL_AUTO, DECAL_ON, DECAL_OFF };
enum { COMBINE_ADD, COMBINE_MAX };
enum { FALLOFF_BANDS, FALLOFF_PHYSICAL };
enum { PATTERN_DOTS, PATTERN_LINES, PATTERN_CROSSHATCH, PATTERN_DITHER, PATTERN_HATCHING };
enum { SPACE_SCREEN, SPACE_UV, SPACE_TRIPLANAR };
enum { PITCH_RELATIVE, PITCH_PIXELS, PITCH_LPI };
enum { CEL_SHADOW_SHADE, CEL_SHADOW_BLACK };
enum { OVERRIDE_WORLD, OVERRIDE_OBJECT };
enum { LOBE_GGX, LOBE_ORIGINAL };
enum { MTOON_VRM1, MTOON_VRM0 };
enum { OUTLINE_OFF, OUTLINE_WORLD, OUTLINE_SCREEN };
enum { MATCAP_ADD, MATCAP_MULTIPLY };
enum { RIM_ALL, RIM_LIT, RIM_SHADE };
enum { PRINT_OFF, PRINT_SHADE, PRINT_MONO, PRINT_CMYK };
enum { WIDTH_RELATIVE, WIDTH_PIXELS, WIDTH_WORLD };
enum { CREASE_SHADING, CREASE_GEOMETRIC };
enum { HIDDEN_OFF, HIDDEN_DASHED, HIDDEN_SOLID };
enum { BRUSH_PEN, BRUSH_PENCIL, BRUSH_DRY };
enum { LIGHT_SUN, LIGHT_POINT, LIGHT_SPOT, LIGHT_AREA, LIGHT_PROBE, LIGHT_GLOW /* no choice */ };
enum { SHAPE_RECTANGLE, SHAPE_ELLIPSE };
enum { MIST_QUADRATIC, MIST_LINEAR, MIST_INVERSE_QUADRATIC };

/* Whoever includes params.def defines PARAM(type, field type, group, name, where, default,
 * components, minimum, maximum, unit, choices, fallback, help). */
#define BOOL(g, n, where, value, help)                                                             \
    PARAM(INK_TYPE_BOOL, bool, g, n, where, #value, 1, 0, 1, "", "", "", help)
#define INT(g, n, where, value, low, high, unit, help)                                             \
    PARAM(INK_TYPE_INT, int, g, n, where, #value, 1, low, high, unit, "", "", help)
#define FLOAT(g, n, where, value, low, high, unit, help)                                           \
    PARAM(INK_TYPE_FLOAT, float, g, n, where, #value, 1, low, high, unit, "", "", help)
#define ENUM(g, n, where, value, choices, help)                                                    \
    PARAM(INK_TYPE_ENUM, int, g, n, where, #value, 1, 0, 0, "", choices, "", help)
#define COLOR(g, n, where, value, help)                                                            \
    PARAM(INK_TYPE_COLOR, vec3s, g, n, where, value, 3, 0, 1e6, "", "", "", help)
#define VECTOR(g, n, where, count, value, help)                                                    \
    PARAM(INK_TYPE_VECTOR, vec3s, g, n, where, value, count, -1e9, 1e9, "", "", "", help)
#define TEXT(g, n, where, value, help)                                                             \
    PARAM(INK_TYPE_TEXT, const char *, g, n, where, value, 0, 0, 0, "", "", "", help)
#define STEPS(g, n, where, value, help)                                                            \
    PARAM(INK_TYPE_STEPS, Steps, g, n, where, value, 5, 0, 1e6, "", "", "", help)
#define MAP(g, n, where, help) PARAM(INK_TYPE_MAP, Map, g, n, where, "", 0, 0, 0, "", "", "", help)
#define LINE_KIND(kind, on, what)                                                                  \
    PARAM(INK_TYPE_BOOL, bool, lines, kind, LINES, #on, 1, 0, 1, "", "", "", "Draw " what)         \
    FLOAT(lines, kind##_width, LINES, 1, 0, 100, "", "Multiplies the width on " what)              \
    PARAM(INK_TYPE_COLOR, vec3s, lines, kind##_color, LINES, "0,0,0", 3, 0, 1e6, "", "",           \
          "lines.color", "Colour on " what)

typedef enum ParamIndex {
#define PARAM(type, Field, group, name, ...) PARAM_##group##_##name,
#include "core/settings/params.def"
#undef PARAM
    PARAM_COUNT
} ParamIndex;

/* The values that hold for one item. A float that is "auto" is NaN. */
typedef struct Params { /* NOLINT(clang-analyzer-optin.performance.Padding): the table's order */
#define PARAM(type, Field, group, name, ...) Field group##_##name;
#include "core/settings/params.def"
#undef PARAM
    bool is_set[PARAM_COUNT]; /* by the host, at any level */
} Params;

typedef struct Param {
    InkParamInfo info;
    size_t offset, size; /* of its field in Params */
} Param;

extern const Param param_table[PARAM_COUNT];

InkStatus param_find(const char *key, ParamIndex *index, InkError *error);
/* Also checks that an item of this kind takes the key. */
InkStatus param_find_for(const char *key, InkKind kind, ParamIndex *index, InkError *error);
/* With its article: "a material". */
const char *kind_name(InkKind kind);

#endif
