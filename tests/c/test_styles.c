/* Styles: reading, writing, matching and applying. */
#include "tests/c/fixture.h"

#include <uchar.h>

/* JSON with single quotes, which need no escapes. */
static InkStatus parse(const char *quoted, InkStyle **style)
{
    char json[1024];
    const size_t length = strlen(quoted);
    ck_assert(length < sizeof json);
    for (size_t i = 0; i < length; i++)
        json[i] = (char)(quoted[i] == '\'' ? '"' : quoted[i]);
    return inkStyleParse(json, length, style, &error);
}

static void apply(const char *quoted, InkImageLoader loader)
{
    InkStyle *style = NULL;
    OK(parse(quoted, &style));
    OK(inkApplyStyle(scene, style, loader, NULL, &error));
    inkStyleDestroy(style);
}

static InkStyleEntry entry_at(const InkStyle *style, uint32_t index)
{
    InkStyleEntry entry = INK_INIT(InkStyleEntry, .key = NULL);
    OK(inkStyleAt(style, index, &entry, &error));
    return entry;
}

static InkStyle *written_and_read(InkStyle *style)
{
    const char *text = NULL;
    InkStyle *read = NULL;
    OK(inkStyleWrite(style, &text, &error));
    OK(inkStyleParse(text, strlen(text), &read, &error));
    ck_assert_uint_eq(inkStyleCount(read), inkStyleCount(style));
    return read;
}

START_TEST(rules_reach_the_items_that_they_name_in_order)
{
    const InkId hair = add(INK_KIND_MATERIAL, "Hair.001"), skin = add(INK_KIND_MATERIAL, "Skin");
    const InkId head = add(INK_KIND_OBJECT, "Hair"), sun = add(INK_KIND_LIGHT, "Sun");
    set(skin, "lines.tint", "1");
    apply("{'inkray_style': 1, 'name': 'mine', 'settings': {'toon.steps': [[0.2, 1], [0.5, 2]]},"
          " 'materials': [{'match': '*', 'settings': {'lines.width': 3, 'lines.tint': null}},"
          "               {'match': 'hair*', 'settings': {'lines.width': 5}}],"
          " 'objects': [{'match': 'hair', 'settings': {'object.self_shadow': false}}],"
          " 'lights': [{'match': 's?n', 'settings': {'light.color': [1, 0.5, 0]}}]}",
          NULL);
    ck_assert_str_eq(get(INK_SCENE, "toon.steps"), "0.2,1,1,1,0; 0.5,2,2,2,0");
    ck_assert_str_eq(get(hair, "lines.width"), "5");
    ck_assert_str_eq(get(skin, "lines.width"), "3");
    ck_assert_str_eq(get(skin, "lines.tint"), "0");
    ck_assert_str_eq(get(head, "lines.width"), "2");
    ck_assert_str_eq(get(head, "object.self_shadow"), "false");
    ck_assert_str_eq(get(sun, "light.color"), "1,0.5,0");
}
END_TEST

static InkId load_image(void *user, const char *key, const char *path)
{
    (void)user;
    ck_assert_str_eq(key, "toon.ramp");
    return strcmp(path, "missing.png") == 0 ? INK_NONE : add(INK_KIND_TEXTURE, path);
}

START_TEST(images_come_from_the_loader)
{
    apply("{'inkray_style': 1, 'settings': {'toon.ramp': 'ramp.png'}}", NULL);
    WARNED("ramp.png");
    apply("{'inkray_style': 1, 'settings': {'toon.ramp': 'ramp.png'}}", load_image);
    apply("{'inkray_style': 1, 'settings': {'toon.ramp': 'missing.png'}}", load_image);
    ck_assert_str_eq(get(INK_SCENE, "toon.ramp"), "ramp.png");
    apply("{'inkray_style': 1, 'settings': {'toon.ramp': ''}}", load_image);
    ck_assert_str_eq(get(INK_SCENE, "toon.ramp"), "");
}
END_TEST

static const struct {
    const char *json;
    InkStatus status;
    const char *words;
} bad_styles[] = {
    {"", INK_ERROR_VALUE, "empty"},
    {"\xEF\xBB\xBF", INK_ERROR_VALUE, "JSON"},
    {"{\n'inkray_style': 1,\n'settings': {", INK_ERROR_VALUE, "line 3"},
    {"[1]", INK_ERROR_VALUE, "not a style"},
    {"{'settings': {}}", INK_ERROR_VALUE, "inkray_style"},
    {"{'inkray_style': 2}", INK_ERROR_VALUE, "later Inkray"},
    {"{'inkray_style': 1, 'name': '\xE9'}", INK_ERROR_VALUE, "UTF-8"},
    {"{'inkray_style': 1, 'material': []}", INK_ERROR_KEY, "'material'"},
    {"{'inkray_style': 1, 'settings': []}", INK_ERROR_VALUE, "settings"},
    {"{'inkray_style': 1, 'settings': {'lines.widht': 1}}", INK_ERROR_KEY, "lines.width"},
    {"{'inkray_style': 1, 'settings': {'lines.width': -1}}", INK_ERROR_VALUE, "lines.width"},
    {"{'inkray_style': 1, 'settings': {'lines.width': {}}}", INK_ERROR_VALUE, "lines.width"},
    {"{'inkray_style': 1, 'settings': {'toon.steps': [[[1]]]}}", INK_ERROR_VALUE, "nested"},
    {"{'inkray_style': '1'}", INK_ERROR_VALUE, "no quotes"},
    {"{'inkray_style': 1, 'settings': {'lines.color': [1, null, 0]}}", INK_ERROR_VALUE,
     "lines.color has a null"},
    {"{'inkray_style': 1, 'settings': {'rim.tint': 1, 'rim.tint': 0}}", INK_ERROR_VALUE,
     "rim.tint"},
    {"{'inkray_style': 1, 'materials': {}}", INK_ERROR_VALUE, "list"},
    {"{'inkray_style': 1, 'materials': [{'match': 1, 'settings': {}}]}", INK_ERROR_VALUE, "Rule 1"},
    {"{'inkray_style': 1, 'lights': [{'match': '*', 'settings': {'rim.tint': 1}}]}", INK_ERROR_KEY,
     "a light"},
};

START_TEST(a_bad_file_is_refused_with_its_cause)
{
    InkStyle *style = NULL;
    REFUSED(parse(bad_styles[_i].json, &style), bad_styles[_i].status, bad_styles[_i].words);
    ck_assert_ptr_null(style);
}
END_TEST

START_TEST(a_huge_or_deep_file_is_refused)
{
    enum { SIZE = 17 << 20 };
    static char brackets[SIZE];
    memset(brackets, '[', SIZE);
    InkStyle *style = NULL;
    REFUSED(inkStyleParse(brackets, SIZE, &style, &error), INK_ERROR_LIMIT, "16 MB");
    REFUSED(inkStyleParse(brackets, 1 << 20, &style, &error), INK_ERROR_VALUE, "depth");
}
END_TEST

#define FOREIGN(prefix)                                                                            \
    prefix##"\uFEFF{\"inkray_style\": 1,\r\n\"settings\": {\"lighting.groups\": \"é顔😀\"}}"

/* Bit 0: with a byte-order mark. The rest: UTF-8, or UTF-16 in either order. */
START_TEST(every_encoding_is_read_and_no_cut_off_file)
{
    static const char narrow[] = FOREIGN(u8);
    static const char16_t wide[] = FOREIGN(u);
    const size_t encoding = (size_t)_i / 2, skipped = _i % 2 ? 0 : encoding ? 2 : 3;
    const size_t size = encoding ? sizeof wide - 2 : sizeof narrow - 1;
    unsigned char bytes[sizeof wide];
    for (size_t i = 0; i < size; i++)
        bytes[i] = (unsigned char)(encoding ? wide[i / 2] >> 8 * ((i + encoding) % 2) : narrow[i]);
    InkStyle *style = NULL;
    for (size_t cut = skipped; cut < size; cut++)
        ck_assert_int_eq(inkStyleParse(bytes + skipped, cut - skipped, &style, NULL),
                         INK_ERROR_VALUE);
    OK(inkStyleParse(bytes + skipped, size - skipped, &style, &error));
    ck_assert_str_eq(entry_at(style, 0).text, "é顔😀");
    inkStyleDestroy(style);
}
END_TEST

START_TEST(entries_survive_writing)
{
    static const InkStyleEntry entries[] = {
        {sizeof *entries, INK_KIND_SCENE, "*", "lines.color", "#ff8000"},
        {sizeof *entries, INK_KIND_SCENE, "*", "film.exposure", "auto"},
        {sizeof *entries, INK_KIND_SCENE, "*", "lines.width", "1.00000012"},
        {sizeof *entries, INK_KIND_SCENE, "*", "lighting.groups", "007"},
        {sizeof *entries, INK_KIND_MATERIAL, "\"顔\\\n", "toon.ramp", "C:\\a b.png"},
        {sizeof *entries, INK_KIND_MATERIAL, "*", "toon.steps", "0.1,1; 0.5,2"},
        {sizeof *entries, INK_KIND_MATERIAL, "*", "surface.tiling", "2,-0.5"},
        {sizeof *entries, INK_KIND_OBJECT, "*", "lines.width", NULL},
        {sizeof *entries, INK_KIND_LIGHT, "key", "light.fill", "true"},
    };
    InkStyle *style = NULL;
    OK(inkStyleCreate(NULL, &style, &error));
    for (size_t i = 0; i < COUNT_OF(entries); i++)
        OK(inkStyleAdd(style, &entries[i], &error));
    InkStyle *read = written_and_read(style);
    for (uint32_t i = 0; i < COUNT_OF(entries); i++) {
        const InkStyleEntry entry = entry_at(read, i);
        ck_assert_int_eq(entry.kind, entries[i].kind);
        ck_assert_str_eq(entry.match, entries[i].match);
        ck_assert_str_eq(entry.key, entries[i].key);
        ck_assert_pstr_eq(entry.text, entries[i].text);
    }
    inkStyleDestroy(read);
    inkStyleDestroy(style);
}
END_TEST

START_TEST(built_in_styles_load_and_survive_writing)
{
    ck_assert_str_eq(inkStyleBuiltinName(0), "anime");
    InkStyle *style = NULL;
    for (uint32_t i = 0; inkStyleBuiltinName(i); i++) {
        OK(inkStyleCreate(inkStyleBuiltinName(i), &style, &error));
        ck_assert_uint_gt(inkStyleCount(style), 0);
        InkStyle *read = written_and_read(style);
        OK(inkApplyStyle(scene, read, NULL, NULL, &error));
        inkStyleDestroy(read);
        inkStyleDestroy(style);
    }
    ck_assert_str_eq(warnings, "");
    REFUSED(inkStyleCreate("mango", &style, &error), INK_ERROR_VALUE, "manga");
}
END_TEST

START_TEST(bad_arguments_are_refused)
{
    InkStyle *style = NULL;
    const char *text = NULL;
    InkStyleEntry entry = INK_INIT(InkStyleEntry, .kind = INK_KIND_MESH, .key = "lines.width");
    REFUSED(inkStyleCreate(NULL, NULL, &error), INK_ERROR_ARGUMENT, "style");
    REFUSED(inkStyleParse(NULL, 1, &style, &error), INK_ERROR_ARGUMENT, "bytes");
    REFUSED(inkStyleAdd(NULL, &entry, &error), INK_ERROR_ARGUMENT, "style");
    REFUSED(inkStyleWrite(NULL, &text, &error), INK_ERROR_ARGUMENT, "style");
    REFUSED(inkApplyStyle(scene, NULL, NULL, NULL, &error), INK_ERROR_ARGUMENT, "style");
    OK(inkStyleCreate(NULL, &style, &error));
    REFUSED(inkStyleAdd(style, &entry, &error), INK_ERROR_ARGUMENT, "kind");
    REFUSED(inkStyleAt(style, 0, &entry, &error), INK_ERROR_ARGUMENT, "entry");
    entry.kind = INK_KIND_OBJECT;
    entry.match = "\xFF";
    OK(inkStyleAdd(style, &entry, &error));
    REFUSED(inkStyleWrite(style, &text, &error), INK_ERROR_VALUE, "UTF-8");
    inkStyleDestroy(style);
    inkStyleDestroy(NULL);
}
END_TEST

static const struct {
    const char *match, *name;
    int fits;
} matches[] = {
    {"*", "", 1},
    {"", "a", 0},
    {"face", "FACE", 1},
    {"face", "faces", 0},
    {"*eye*", "L_Eye", 1},
    {"*ab", "aab", 1},
    {"a*b*c", "abbac", 1},
    {"a*b", "abc", 0},
    {"?", "顔", 1},
    {"??", "顔", 0},
    {"*顔", "頭顔", 1},
    {"?", "", 0},
    {"Кожа*", "кОЖА.001", 1},
    {"ÄRMEL", "ärmel", 1},
    {"ΔΈΡΜΑ", "δέρμα", 1},
    {"é", "è", 0},
    {"*\xE9", "a\xE9", 1},
    {NULL, "a", 0},
    {"*", NULL, 0},
};

START_TEST(names_match)
{
    ck_assert_int_eq(inkStyleMatches(matches[_i].match, matches[_i].name) != 0, matches[_i].fits);
}
END_TEST

START_TEST(bytes_can_extend_a_built_in_style_but_no_file)
{
    apply("{'inkray_style': 1, 'settings': {'lines.width': 9}, 'extends': 'manga'}", NULL);
    ck_assert_str_eq(get(INK_SCENE, "print.screen"), "mono");
    ck_assert_str_eq(get(INK_SCENE, "lines.width"), "9");
    InkStyle *style = NULL;
    ck_assert_int_eq(parse("{'inkray_style': 1, 'extends': 'a.json'}", &style), INK_ERROR_VALUE);
    ck_assert_ptr_nonnull(strstr(error.message, "loaded from a file"));
    ck_assert_int_eq(inkStyleLoad("no such style.json", &style, &error), INK_ERROR_VALUE);
    ck_assert_int_eq(inkStyleLoad(NULL, &style, &error), INK_ERROR_ARGUMENT);
    ck_assert_ptr_null(style);
}
END_TEST

void add_style_tests(Suite *suite)
{
    ADD(rules_reach_the_items_that_they_name_in_order);
    ADD(images_come_from_the_loader);
    ADD_FOR_EACH(a_bad_file_is_refused_with_its_cause, bad_styles);
    ADD(a_huge_or_deep_file_is_refused);
    add_cases(suite, every_encoding_is_read_and_no_cut_off_file, 6);
    ADD(entries_survive_writing);
    ADD(bytes_can_extend_a_built_in_style_but_no_file);
    ADD(built_in_styles_load_and_survive_writing);
    ADD(bad_arguments_are_refused);
    ADD_FOR_EACH(names_match, matches);
}
