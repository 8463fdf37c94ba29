/* The parameter table, and values as text and as numbers. */
#include "tests/c/fixture.h"

static InkParamInfo param_at(uint32_t index)
{
    InkParamInfo param = INK_INIT(InkParamInfo, .key = NULL);
    OK(inkParamAt(index, &param, &error));
    return param;
}

static InkId target_for(const InkParamInfo *param)
{
    return param->kinds & INK_KIND_SCENE ? INK_SCENE : add((InkKind)param->kinds, "item");
}

START_TEST(the_table_is_well_formed)
{
    for (uint32_t i = 0; i < inkParamCount(); i++) {
        const InkParamInfo param = param_at(i);
        InkParamInfo found = INK_INIT(InkParamInfo, .key = NULL);
        OK(inkParamFind(param.key, &found, &error));
        ck_assert_ptr_eq(found.help, param.help);
        ck_assert_msg(*param.help && param.kinds && param.minimum <= param.maximum, "%s",
                      param.key);
        ck_assert_int_eq(*param.choices != '\0', param.type == INK_TYPE_ENUM);
        OK(inkParamCheck(param.key, param.default_text, &error));
        if (*param.fallback) {
            OK(inkParamFind(param.fallback, &found, &error));
            ck_assert_int_eq(found.type, param.type);
        }
    }
    REFUSED(inkParamAt(inkParamCount(), &INK_INIT(InkParamInfo, .key = NULL), &error),
            INK_ERROR_ARGUMENT, "parameter");
}
END_TEST

START_TEST(every_range_is_enforced)
{
    for (uint32_t i = 0; i < inkParamCount(); i++) {
        const InkParamInfo param = param_at(i);
        if (param.type != INK_TYPE_INT && param.type != INK_TYPE_FLOAT &&
            param.type != INK_TYPE_COLOR && param.type != INK_TYPE_VECTOR)
            continue;
        const InkId target = target_for(&param);
        const float low = (float)param.minimum, high = (float)param.maximum;
        const float bad[] = {nextafterf(low, -INFINITY), nextafterf(high, INFINITY), NAN, INFINITY};
        OK(inkSetNumbers(scene, target, param.key, &low, 1, &error));
        ck_assert(strtof(get(target, param.key), NULL) == low);
        OK(inkSetNumbers(scene, target, param.key, &high, 1, &error));
        for (size_t k = 0; k < COUNT_OF(bad); k++)
            REFUSED(inkSetNumbers(scene, target, param.key, &bad[k], 1, &error), INK_ERROR_VALUE,
                    param.key);
        ck_assert(strtof(get(target, param.key), NULL) == high);
    }
}
END_TEST

static const struct {
    const char *key, *typed, *read;
} spellings[] = {
    {"lines.enabled", " OFF ", "false"},
    {"film.transparent", "yes", "true"},
    {"film.transparent", "1", "true"},
    {"film.samples", "6.4e1", "64"},
    {"film.exposure", "-1.5", "-1.5"},
    {"film.exposure", "Auto", "auto"},
    {"surface.model", "OpenLit", "openlit"},
    {"lines.width", "0.1", "0.1"},
    {"lines.width", "1.00000012", "1.0000001"},
    {"lines.color", "0.25", "0.25,0.25,0.25"},
    {"lines.color", " 1 , 0.5,0 ", "1,0.5,0"},
    {"lines.color", "#FF0000", "1,0,0"},
    {"surface.tiling", "-2,3", "-2,3"},
    {"lighting.groups", "顔, key", "顔, key"},
    {"toon.steps", "", ""},
    {"toon.steps", "0.6,1,0.1; 0.3,0.5;", "0.3,0.5,0.5,0.5,0; 0.6,1,1,1,0.1"},
    {"toon.steps", "0.5,#00ff00,0.2", "0.5,0,1,0,0.2"},
};

START_TEST(text_is_read_and_given_back)
{
    set(INK_SCENE, spellings[_i].key, spellings[_i].typed);
    ck_assert_str_eq(get(INK_SCENE, spellings[_i].key), spellings[_i].read);
    set(INK_SCENE, spellings[_i].key, spellings[_i].read);
    ck_assert_str_eq(get(INK_SCENE, spellings[_i].key), spellings[_i].read);
}
END_TEST

START_TEST(hex_colours_are_srgb)
{
    set(INK_SCENE, "lines.color", "#808080");
    ck_assert_float_eq_tol(strtof(get(INK_SCENE, "lines.color"), NULL),
                           pow((128 / 255.0 + 0.055) / 1.055, 2.4), 1e-6);
}
END_TEST

static const char *const malformed[][2] = {
    {"lines.enabled", "maybe"}, {"lines.enabled", ""},       {"film.samples", "1.5"},
    {"film.samples", "4097"},   {"film.samples", "16 rays"}, {"lines.width", ""},
    {"lines.width", "2,5"},     {"lines.width", "nan"},      {"lines.width", "1e999"},
    {"lines.width", "auto"},    {"film.exposure", "nan"},    {"surface.model", "to"},
    {"surface.model", "toons"}, {"lines.color", "1,0"},      {"lines.color", "1,0,0,1"},
    {"lines.color", "1,0,"},    {"lines.color", "#12345"},   {"lines.color", "#1234567"},
    {"lines.color", "-1"},      {"toon.steps", "0.5"},       {"toon.steps", "1,1,1,1,1,1"},
    {"toon.steps", "0.5,1;;"},  {"toon.steps", "0.5,inf"},   {"toon.ramp", "ramp.png"},
};

START_TEST(malformed_text_is_refused_and_changes_nothing)
{
    const char *key = malformed[_i][0], *text = malformed[_i][1];
    char before[256];
    OK(inkGet(scene, INK_SCENE, key, before, sizeof before, &error));
    REFUSED(inkSet(scene, INK_SCENE, key, text, &error), INK_ERROR_VALUE, key);
    REFUSED(inkParamCheck(key, text, &error), INK_ERROR_VALUE, key);
    ck_assert_str_eq(get(INK_SCENE, key), before);
}
END_TEST

START_TEST(wrong_numbers_are_refused)
{
    const float numbers[] = {5, 0, 0, 0};
    REFUSED(inkSetNumbers(scene, INK_SCENE, "lines.unit", numbers, 1, &error), INK_ERROR_VALUE,
            "5");
    REFUSED(inkSetNumbers(scene, INK_SCENE, "lines.width", numbers, 0, &error), INK_ERROR_VALUE,
            "0");
    REFUSED(inkSetNumbers(scene, INK_SCENE, "lines.color", numbers, 4, &error), INK_ERROR_VALUE,
            "4");
    REFUSED(inkSetNumbers(scene, INK_SCENE, "toon.steps", numbers, 4, &error), INK_ERROR_VALUE,
            "five");
    REFUSED(inkSetNumbers(scene, INK_SCENE, "toon.ramp", numbers, 1, &error), INK_ERROR_VALUE,
            "ramp");
    REFUSED(inkSetNumbers(scene, INK_SCENE, "lines.width", NULL, 1, &error), INK_ERROR_ARGUMENT,
            "null");
}
END_TEST

START_TEST(steps_have_a_limit)
{
    char text[6 * (INK_MAX_STEPS + 2) + 1] = "";
    for (size_t i = 0; i < INK_MAX_STEPS + 2; i++) {
        memcpy(text + 6 * i, "0.5,1;", 7);
        ck_assert_int_eq(inkSet(scene, INK_SCENE, "toon.steps", text, &error),
                         i < INK_MAX_STEPS ? INK_OK : INK_ERROR_LIMIT);
    }
}
END_TEST

START_TEST(wrong_keys_are_explained)
{
    REFUSED(inkSet(scene, INK_SCENE, "lines.widht", "1", &error), INK_ERROR_KEY, "'lines.width'");
    REFUSED(inkSet(scene, INK_SCENE, "bounces", "1", &error), INK_ERROR_KEY, "'film.bounces'");
    REFUSED(inkSet(scene, INK_SCENE, "light.type", "sun", &error), INK_ERROR_KEY, "the scene");
    REFUSED(inkSet(scene, INK_SCENE, NULL, "1", &error), INK_ERROR_ARGUMENT, "null");
    REFUSED(inkSet(scene, INK_SCENE, "lines.width", NULL, &error), INK_ERROR_ARGUMENT, "null");
}
END_TEST

START_TEST(a_long_message_is_cut_between_characters)
{
    char key[1024] = "";
    memset(key, 'x', (size_t)_i);
    for (size_t at = (size_t)_i; at + 4 < sizeof key; at += 3)
        memcpy(key + at, "語", 4);
    ck_assert_int_eq(inkSet(scene, INK_SCENE, key, "1", &error), INK_ERROR_KEY);
    ck_assert_str_eq(error.message + strlen(error.message) - 3, "語");
}
END_TEST

START_TEST(the_most_specific_value_holds)
{
    const InkId material = add(INK_KIND_MATERIAL, "skin");
    ck_assert_str_eq(get(material, "lines.width"), "2");
    set(INK_SCENE, "lines.width", "3");
    ck_assert_str_eq(get(material, "lines.width"), "3");
    set(material, "lines.width", "4");
    set(material, "lines.tint", "1");
    ck_assert_str_eq(get(material, "lines.width"), "4");
    ck_assert_str_eq(get(INK_SCENE, "lines.width"), "3");
    OK(inkUnset(scene, material, "lines.width", &error));
    ck_assert_str_eq(get(material, "lines.width"), "3");
    ck_assert_str_eq(get(material, "lines.tint"), "1");
    OK(inkUnset(scene, material, NULL, &error));
    ck_assert_str_eq(get(material, "lines.tint"), "0");
}
END_TEST

START_TEST(a_key_follows_its_fallback_until_it_is_set)
{
    set(INK_SCENE, "lines.color", "1,0,0");
    ck_assert_str_eq(get(INK_SCENE, "lines.crease_color"), "1,0,0");
    set(INK_SCENE, "lines.crease_color", "0,1,0");
    set(INK_SCENE, "lines.color", "0,0,1");
    ck_assert_str_eq(get(INK_SCENE, "lines.crease_color"), "0,1,0");
}
END_TEST

START_TEST(reading_stays_within_the_buffer)
{
    set(INK_SCENE, "lines.color", "1,0.5,0");
    for (size_t capacity = 0; capacity <= sizeof "1,0.5,0"; capacity++) {
        char text[16];
        memset(text, '#', sizeof text);
        ck_assert_int_eq(inkGet(scene, INK_SCENE, "lines.color", text, capacity, &error),
                         capacity == sizeof "1,0.5,0" ? INK_OK : INK_ERROR_LIMIT);
        ck_assert_int_eq(text[capacity], '#');
    }
}
END_TEST

void add_value_tests(Suite *suite)
{
    ADD(the_table_is_well_formed);
    ADD(every_range_is_enforced);
    ADD_FOR_EACH(text_is_read_and_given_back, spellings);
    ADD(hex_colours_are_srgb);
    ADD_FOR_EACH(malformed_text_is_refused_and_changes_nothing, malformed);
    ADD(wrong_numbers_are_refused);
    ADD(steps_have_a_limit);
    ADD(wrong_keys_are_explained);
    add_cases(suite, a_long_message_is_cut_between_characters, 3);
    ADD(the_most_specific_value_holds);
    ADD(a_key_follows_its_fallback_until_it_is_set);
    ADD(reading_stays_within_the_buffer);
}
