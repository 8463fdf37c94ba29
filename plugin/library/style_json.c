/* The style file, as docs/styles.md describes it. */
#include "core/platform/platform.h"
#include "plugin/library/style.h"
#include "plugin/library/text.h"

#include <errno.h>
#include <jansson.h>
#include <stdio.h>
#include <stdlib.h>

enum { FORMAT_VERSION = 1, LONGEST_VALUE = 32768 };

static const char version_key[] = "inkray_style";

static const struct {
    const char *name;
    InkKind kind;
} sections[] = {
    {"materials", INK_KIND_MATERIAL}, {"objects", INK_KIND_OBJECT}, {"lights", INK_KIND_LIGHT}};

typedef struct ValueText {
    char text[LONGEST_VALUE];
    size_t used;
    const char *problem; /* why it cannot be spelt */
} ValueText;

static bool append(ValueText *out, const char *text)
{
    const size_t length = strlen(text);
    if (out->used + length >= sizeof out->text)
        return false;
    memcpy(out->text + out->used, text, length + 1);
    out->used += length;
    return true;
}

/* Spells a value as inkSet takes it: [1, 0, 0] as "1,0,0", and [[0.3, 1], [0.6, 2]] as steps. */
/* NOLINTNEXTLINE(misc-no-recursion): two levels at most */
static bool spell(ValueText *out, const json_t *value, int depth)
{
    if (json_is_number(value)) {
        char number[32];
        platform_format_number(number, sizeof number, 9, json_number_value(value));
        return append(out, number);
    }
    if (json_is_string(value))
        return append(out, json_string_value(value));
    if (json_is_boolean(value))
        return append(out, json_is_true(value) ? "true" : "false");
    if (!json_is_array(value) || depth == 2) {
        out->problem = json_is_null(value)     ? "has a null in place of a number"
                       : json_is_object(value) ? "is in { }, where a list is in [ ]"
                                               : "is nested too deeply";
        return false;
    }
    for (size_t i = 0; i < json_array_size(value); i++) {
        const json_t *item = json_array_get(value, i);
        if (!append(out, i == 0                ? ""
                         : json_is_array(item) ? "; "
                                               : ",") ||
            !spell(out, item, depth + 1))
            return false;
    }
    return true;
}

static InkStatus read_settings(InkStyle *style, json_t *settings, InkKind kind, const char *match,
                               InkError *error)
{
    if (!json_is_object(settings))
        return FAIL(error, INK_ERROR_VALUE,
                    "The style's 'settings' must be keys and values in { }.");
    const char *key = NULL;
    json_t *value = NULL;
    json_object_foreach (settings, key, value) {
        ValueText spelt;
        spelt.text[spelt.used = 0] = '\0';
        spelt.problem = "is too long";
        if (!json_is_null(value) && !spell(&spelt, value, 0))
            return FAIL(error, INK_ERROR_VALUE, "The style's value for %s %s.", key, spelt.problem);
        TRY(inkStyleAdd(style,
                        &INK_INIT(InkStyleEntry, .kind = kind, .match = match, .key = key,
                                  .text = json_is_null(value) ? NULL : spelt.text),
                        error));
    }
    return INK_OK;
}

static InkStatus read_rules(InkStyle *style, const json_t *rules, size_t section, InkError *error)
{
    const char *name = sections[section].name;
    if (!json_is_array(rules))
        return FAIL(error, INK_ERROR_VALUE, "The style's '%s' must be a list of rules in [ ].",
                    name);
    for (size_t i = 0; i < json_array_size(rules); i++) {
        const json_t *rule = json_array_get(rules, i);
        const char *match = json_string_value(json_object_get(rule, "match"));
        json_t *settings = json_object_get(rule, "settings");
        if (!match || !settings || json_object_size(rule) != 2)
            return FAIL(error, INK_ERROR_VALUE,
                        "Rule %zu of the style's '%s' must have just 'match' and 'settings'.",
                        i + 1, name);
        TRY(read_settings(style, settings, sections[section].kind, match, error));
    }
    return INK_OK;
}

static InkStatus read_extends(InkStyle *style, const json_t *name, InkError *error)
{
    if (!json_string_length(name))
        return FAIL(error, INK_ERROR_VALUE,
                    "The style's 'extends' must be the name of one built-in style or file.");
    style->extends =
        memory_copy(&style->memory, json_string_value(name), json_string_length(name) + 1, 1);
    return style->extends ? INK_OK : FAIL_MEMORY(error);
}

static InkStatus read_style(InkStyle *style, json_t *root, InkError *error)
{
    const double version = json_number_value(json_object_get(root, version_key));
    if (version > FORMAT_VERSION)
        return FAIL(error, INK_ERROR_VALUE,
                    "The style has format version %g, which needs a later Inkray than %s.", version,
                    inkVersion());
    if (json_is_string(json_object_get(root, version_key)))
        return FAIL(error, INK_ERROR_VALUE, "The style's \"%s\" is text: a number has no quotes.",
                    version_key);
    if (version != FORMAT_VERSION)
        return FAIL(error, INK_ERROR_VALUE, "This is not a style: it lacks \"%s\": %d.",
                    version_key, FORMAT_VERSION);
    const char *key = NULL;
    json_t *value = NULL;
    json_object_foreach (root, key, value) {
        size_t section = 0;
        while (section < COUNT_OF(sections) && strcmp(key, sections[section].name) != 0)
            section++;
        if (section < COUNT_OF(sections))
            TRY(read_rules(style, value, section, error));
        else if (strcmp(key, "settings") == 0)
            TRY(read_settings(style, value, INK_KIND_SCENE, NULL, error));
        else if (strcmp(key, "extends") == 0)
            TRY(read_extends(style, value, error));
        else if (strcmp(key, version_key) != 0 && strcmp(key, "name") != 0 &&
                 strcmp(key, "description") != 0)
            return FAIL(error, INK_ERROR_KEY,
                        "The style has an unknown part '%s': its parts are name, description, "
                        "extends, settings, materials, objects and lights.",
                        key);
    }
    return INK_OK;
}

InkStatus style_parse(const void *bytes, size_t count, InkStyle **style, InkError *error)
{
    *style = NULL;
    if (count == 0)
        return FAIL(error, INK_ERROR_VALUE, "The style is empty.");
    REQUIRE(bytes, error);
    if (count > LARGEST_STYLE)
        return FAIL(error, INK_ERROR_LIMIT, "The style is past the limit of %d MB.",
                    LARGEST_STYLE >> 20);
    const Memory memory = {0};
    char *text = NULL;
    TRY(text_to_utf8(&memory, bytes, count, &text, &count, error));
    json_error_t fault;
    errno = 0;
    json_t *root = json_loadb(text, count, JSON_REJECT_DUPLICATES, &fault);
    /* Jansson reports a failed allocation as a bad token, or as nothing. */
    const bool exhausted = !root && errno == ENOMEM;
    memory_free(&memory, text);
    if (exhausted)
        return FAIL_MEMORY(error);
    if (!root && json_error_code(&fault) == json_error_invalid_utf8)
        return FAIL(error, INK_ERROR_VALUE,
                    "Line %d of the style is in an older encoding: save it as UTF-8.", fault.line);
    if (!root)
        return FAIL(error, INK_ERROR_VALUE, "The style is not valid JSON at line %d: %s.",
                    fault.line, fault.text);
    InkStatus status = style_new(style, error);
    if (status == INK_OK)
        status = read_style(*style, root, error);
    json_decref(root);
    if (status != INK_OK) {
        inkStyleDestroy(*style);
        *style = NULL;
    }
    return status;
}

/* The object that an entry goes into. Entries in a row with the same `match` share a rule. */
static json_t *settings_for(json_t *root, const InkStyleEntry *entry)
{
    for (size_t i = 0; i < COUNT_OF(sections); i++) {
        if (sections[i].kind != entry->kind)
            continue;
        if (!json_object_get(root, sections[i].name))
            json_object_set_new(root, sections[i].name, json_array());
        json_t *rules = json_object_get(root, sections[i].name);
        json_t *rule = json_array_get(rules, json_array_size(rules) - 1);
        if (!rule || strcmp(json_string_value(json_object_get(rule, "match")), entry->match) != 0) {
            rule = json_pack("{s:s, s:{}}", "match", entry->match, "settings");
            if (json_array_append_new(rules, rule) != 0)
                return NULL;
        }
        return json_object_get(rule, "settings");
    }
    return json_object_get(root, "settings");
}

/* Numbers, lists of them and switches are written as JSON's own; the rest as text. */
static json_t *value_for(const InkStyleEntry *entry)
{
    InkParamInfo param = INK_INIT(InkParamInfo, .key = NULL);
    if (!entry->text || inkParamFind(entry->key, &param, NULL) != INK_OK)
        return json_null();
    json_t *value = NULL;
    if (param.type == INK_TYPE_COLOR || param.type == INK_TYPE_VECTOR) {
        char list[128];
        if ((size_t)snprintf(list, sizeof list, "[%s]", entry->text) < sizeof list)
            value = json_loads(list, 0, NULL);
    } else if (param.type == INK_TYPE_BOOL || param.type == INK_TYPE_INT ||
               param.type == INK_TYPE_FLOAT) {
        value = json_loads(entry->text, JSON_DECODE_ANY, NULL);
    }
    return value || errno == ENOMEM ? value : json_string(entry->text);
}

InkStatus inkStyleWrite(InkStyle *style, const char **text, InkError *error)
{
    REQUIRE(style, error);
    REQUIRE(text, error);
    json_t *root = json_pack("{s:i, s:{}}", version_key, FORMAT_VERSION, "settings");
    for (size_t i = 0; root && i < style->entries.count; i++) {
        const InkStyleEntry *entry = &style->entries.items[i];
        errno = 0;
        json_t *value = value_for(entry);
        if (json_object_set_new(settings_for(root, entry), entry->key, value) != 0) {
            const bool exhausted = errno == ENOMEM;
            json_decref(root);
            return exhausted ? FAIL_MEMORY(error)
                             : FAIL(error, INK_ERROR_VALUE,
                                    "The style's entry for %s is not UTF-8.", entry->key);
        }
    }
    const size_t flags = JSON_INDENT(2) | JSON_REAL_PRECISION(9);
    const size_t length = root ? json_dumpb(root, NULL, 0, flags) : 0;
    char *written = length ? malloc(length + 2) : NULL;
    if (written && json_dumpb(root, written, length, flags) != length) {
        free(written);
        written = NULL;
    }
    if (written) {
        memcpy(written + length, "\n", 2);
        free(style->written);
        *text = style->written = written;
    }
    json_decref(root);
    return written ? INK_OK : FAIL_MEMORY(error);
}
