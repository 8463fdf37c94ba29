/* inkray params: the parameter table as text, JSON or Markdown. */
#include "base/text.h"
#include "commands/command.h"

#include <jansson.h>
#include <stdio.h>
#include <string.h>

static const Flag flags[] = {
    {NULL, NULL, "Flags"},
    {"--json", NULL, "print a JSON list"},
    {"--markdown", NULL, "print the manual's page of settings"},
};

static const char *const type_names[] = {
    [INK_TYPE_BOOL] = "bool", [INK_TYPE_INT] = "int",     [INK_TYPE_FLOAT] = "float",
    [INK_TYPE_ENUM] = "enum", [INK_TYPE_COLOR] = "color", [INK_TYPE_VECTOR] = "vector",
    [INK_TYPE_TEXT] = "text", [INK_TYPE_STEPS] = "steps", [INK_TYPE_MAP] = "map"};

/* In the order of InkKind's bits. */
static const char *const kind_names[] = {"scene", "material", "object", "light"};

static const char MARKDOWN_HEAD[] =
    "# Settings\n\n"
    "<!-- Written by `inkray params --markdown`. Change core/settings/params.def, not this page. "
    "-->\n\n"
    "Set these with `--set KEY=VALUE` or in a style file. The most specific value holds: an\n"
    "object's, its material's, the scene's, the default.\n\n"
    "| Value | How to write it |\n|---|---|\n"
    "| colour | Linear `r,g,b`, one grey, or `#rrggbb` in sRGB |\n"
    "| steps | `threshold,level[,softness]` or `threshold,r,g,b[,softness]`, separated by `;` |\n"
    "| image | The path of an image file. A data image is not decoded from sRGB |\n";

static bool is_number(const InkParamInfo *info)
{
    return info->type == INK_TYPE_INT || info->type == INK_TYPE_FLOAT;
}

static json_t *choices_of(const InkParamInfo *info)
{
    json_t *choices = json_array();
    for (const char *rest = info->choices; *rest; rest += *rest == '|') {
        json_array_append_new(choices, json_stringn(rest, strcspn(rest, "|")));
        rest += strcspn(rest, "|");
    }
    return choices;
}

static json_t *kinds_of(const InkParamInfo *info)
{
    json_t *kinds = json_array();
    for (size_t i = 0; i < COUNT_OF(kind_names); i++)
        if (info->kinds & 1u << i)
            json_array_append_new(kinds, json_string(kind_names[i]));
    return kinds;
}

/* Takes over the array. */
static const char *joined(Arena *arena, json_t *words)
{
    const char *list = NULL;
    for (size_t i = 0; i < json_array_size(words); i++)
        list = append_to_list(
            arena, list, arena_print(arena, "%s", json_string_value(json_array_get(words, i))));
    json_decref(words);
    return list ? list : "";
}

static const char *values_of(Arena *arena, const InkParamInfo *info)
{
    switch (info->type) {
    case INK_TYPE_BOOL:
        return "true, false";
    case INK_TYPE_INT:
    case INK_TYPE_FLOAT: {
        bool has_unit = *info->unit && strcmp(info->unit, "factor") != 0;
        return arena_print(
            arena, "%g to %g%s%s%s", info->minimum, info->maximum, has_unit ? " " : "",
            strcmp(info->unit, "distance") ? (has_unit ? info->unit : "") : "scene units",
            info->flags & INK_PARAM_AUTO ? ", or auto" : "");
    }
    case INK_TYPE_ENUM:
        return joined(arena, choices_of(info));
    case INK_TYPE_COLOR:
        return "colour";
    case INK_TYPE_VECTOR:
        return info->components == 2 ? "x,y" : "x,y,z";
    case INK_TYPE_MAP:
        return info->flags & INK_PARAM_DATA ? "data image" : "image";
    default:
        return type_names[info->type];
    }
}

static void print_text(Arena *arena, const InkParamInfo *info)
{
    printf("%s = %s%s  (%s; on %s)\n    %s\n", info->key, *info->fallback ? "as " : "",
           *info->fallback ? info->fallback : info->default_text, values_of(arena, info),
           joined(arena, kinds_of(info)), info->help);
}

static void print_markdown(Arena *arena, const InkParamInfo *info, const char *previous_key)
{
    int group = (int)strcspn(info->key, ".");
    if (strncmp(info->key, previous_key, (size_t)group + 1) != 0)
        printf(
            "\n## %.*s\n\n| Key | Default | Values | Set on | Meaning |\n|---|---|---|---|---|\n",
            group, info->key);
    const char *start =
        *info->default_text ? arena_print(arena, "`%s`", info->default_text) : "none";
    printf("| `%s` | %s | %s | %s | %s |\n", info->key,
           *info->fallback ? arena_print(arena, "as `%s`", info->fallback) : start,
           values_of(arena, info), joined(arena, kinds_of(info)), info->help);
}

static json_t *as_json(const InkParamInfo *info)
{
    return json_pack("{ss ss ss ss* so* so* so* ss so sb sb ss}", "key", info->key, "type",
                     type_names[info->type], "default", info->default_text, "fallback",
                     *info->fallback ? info->fallback : NULL, "minimum",
                     is_number(info) ? json_real(info->minimum) : NULL, "maximum",
                     is_number(info) ? json_real(info->maximum) : NULL, "choices",
                     *info->choices ? choices_of(info) : NULL, "unit", info->unit, "kinds",
                     kinds_of(info), "auto", (info->flags & INK_PARAM_AUTO) != 0, "data",
                     (info->flags & INK_PARAM_DATA) != 0, "help", info->help);
}

static bool any_key_contains(const char *word)
{
    InkParamInfo info = INK_INIT(InkParamInfo);
    for (uint32_t i = 0; i < inkParamCount(); i++)
        if (inkParamAt(i, &info, NULL) == INK_OK && strcasestr(info.key, word))
            return true;
    return false;
}

static bool run(Arguments *arguments)
{
    const char *word = arguments->operand_count ? arguments->operands[0] : "", *previous_key = "";
    bool markdown = flag_value(arguments, "--markdown") != NULL;
    json_t *list = flag_value(arguments, "--json") ? json_array() : NULL;
    if (markdown && !list)
        fputs(MARKDOWN_HEAD, stdout);
    bool by_key = any_key_contains(word);
    InkParamInfo info = INK_INIT(InkParamInfo);
    for (uint32_t i = 0; i < inkParamCount() && inkParamAt(i, &info, NULL) == INK_OK; i++) {
        if (!strcasestr(by_key ? info.key : info.help, word))
            continue;
        if (list)
            json_array_append_new(list, as_json(&info));
        else if (markdown)
            print_markdown(&arguments->arena, &info, previous_key);
        else
            print_text(&arguments->arena, &info);
        previous_key = info.key;
    }
    if (list && *previous_key)
        print_json(list);
    json_decref(list);
    return *previous_key || succeeded(inkParamFind(word, &info, library_error()));
}

const Command params_command = {
    .name = "params",
    .usage = "[WORD] [--json | --markdown]",
    .summary = "List every key, or those with a word in their name, or else in their help.",
    .examples = "  inkray params lines\n  inkray params --json\n",
    .flags = flags,
    .flag_count = COUNT_OF(flags),
    .most_operands = 1,
    .run = run};
