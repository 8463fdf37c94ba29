#include "core/settings/value.h"

#include "core/platform/platform.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>

enum { STEP_NUMBERS = sizeof(Step) / sizeof(float) };

typedef struct NumberText {
    char text[32];
} NumberText;

/* The shortest text that reads back as the same float. */
static NumberText number_text(float number)
{
    NumberText out;
    for (int digits = 6; digits <= 9; digits++) {
        const char *end = NULL;
        platform_format_number(out.text, sizeof out.text, digits, number);
        if ((float)platform_parse_number(out.text, &end) == number)
            break;
    }
    return out;
}

static const char *skip_space(const char *text)
{
    while (isspace((unsigned char)*text))
        text++;
    return text;
}

/* The position of a word in "a|b|c", ignoring case and outer spaces, or -1. */
static int find_word(const char *words, const char *text)
{
    text = skip_space(text);
    for (int position = 0; *words; position++) {
        const size_t length = strcspn(words, "|");
        size_t same = 0;
        while (same < length && tolower((unsigned char)text[same]) == words[same])
            same++;
        if (same == length && !*skip_space(text + length))
            return position;
        words += length + (words[length] == '|');
    }
    return -1;
}

/* The word at a position in "a|b|c", or NULL. */
static const char *word_at(const char *words, int position)
{
    for (; words && position > 0; position--) {
        words = strchr(words, '|');
        words = words ? words + 1 : NULL;
    }
    return words;
}

static InkStatus check_range(const InkParamInfo *param, float number, InkError *error)
{
    if (number >= (float)param->minimum && number <= (float)param->maximum)
        return INK_OK;
    return FAIL(error, INK_ERROR_VALUE, "%s must be from %s to %s, not %s.", param->key,
                number_text((float)param->minimum).text, number_text((float)param->maximum).text,
                number_text(number).text);
}

static InkStatus make_steps(const Memory *memory, const InkParamInfo *param, const float *numbers,
                            size_t count, Value *value, InkError *error)
{
    if (count % STEP_NUMBERS)
        return FAIL(error, INK_ERROR_VALUE, "%s takes five numbers for each step.", param->key);
    if (count / STEP_NUMBERS > INK_MAX_STEPS)
        return FAIL(error, INK_ERROR_LIMIT, "%s takes at most %d steps.", param->key,
                    INK_MAX_STEPS);
    for (size_t i = 0; i < count; i++)
        TRY(check_range(param, numbers[i], error));
    count /= STEP_NUMBERS;
    Step *steps = memory_copy(memory, numbers, count, sizeof *steps);
    if (!steps)
        return FAIL_MEMORY(error);
    for (size_t i = 1; i < count; i++)
        for (size_t j = i; j > 0 && steps[j].threshold < steps[j - 1].threshold; j--) {
            const Step later = steps[j - 1];
            steps[j - 1] = steps[j];
            steps[j] = later;
        }
    value->steps = (Steps){steps, (uint32_t)count};
    return INK_OK;
}

static InkStatus make_whole(const InkParamInfo *param, float number, Value *value, InkError *error)
{
    if (number != floorf(number))
        return FAIL(error, INK_ERROR_VALUE, "%s must be a whole number, not %s.", param->key,
                    number_text(number).text);
    if (param->type != INK_TYPE_ENUM)
        TRY(check_range(param, number, error));
    else if (number < 0 || number > 1000 || !word_at(param->choices, (int)number))
        return FAIL(error, INK_ERROR_VALUE, "%s has no choice number %s.", param->key,
                    number_text(number).text);
    if (param->type == INK_TYPE_BOOL)
        value->flag = number != 0;
    else
        value->integer = (int)number;
    return INK_OK;
}

InkStatus value_from_numbers(const Memory *memory, const InkParamInfo *param, const float *numbers,
                             size_t count, Value *value, InkError *error)
{
    *value = (Value){0};
    if (param->type == INK_TYPE_TEXT || param->type == INK_TYPE_MAP)
        return FAIL(error, INK_ERROR_VALUE, "%s does not take numbers.", param->key);
    if (param->type == INK_TYPE_STEPS)
        return make_steps(memory, param, numbers, count, value, error);
    if (count != param->components && count != 1)
        return FAIL(error, INK_ERROR_VALUE, "%s takes %u number%s, not %zu.", param->key,
                    param->components, param->components == 1 ? "" : "s", count);
    if (param->type == INK_TYPE_BOOL || param->type == INK_TYPE_INT || param->type == INK_TYPE_ENUM)
        return make_whole(param, numbers[0], value, error);
    for (size_t i = 0; i < param->components; i++) {
        value->numbers[i] = numbers[count == 1 ? 0 : i];
        TRY(check_range(param, value->numbers[i], error));
    }
    return INK_OK;
}

/* Reads "#rrggbb" as three linear numbers. */
static bool read_hex_color(const char *text, float numbers[3])
{
    if (*text != '#' || strspn(text + 1, "0123456789abcdefABCDEF") != 6)
        return false;
    const unsigned long bits = strtoul(text + 1, NULL, 16);
    for (int i = 0; i < 3; i++)
        numbers[i] = srgb_to_linear((float)(bits >> (16 - 8 * i) & 255) / 255);
    return true;
}

/* Reads numbers between commas up to a semicolon or the end. Returns how many, or 0 if malformed.
 */
static size_t read_numbers(const char **text, bool colors, float numbers[STEP_NUMBERS])
{
    for (size_t count = 0;;) {
        const char *start = skip_space(*text);
        if (colors && count + 3 <= STEP_NUMBERS && read_hex_color(start, numbers + count)) {
            count += 3;
            *text = start + sizeof "#rrggbb" - 1;
        } else {
            const double number = platform_parse_number(start, text);
            if (*text == start || count == STEP_NUMBERS)
                return 0;
            numbers[count++] = (float)number;
        }
        *text = skip_space(*text);
        if (**text != ',')
            return **text == ';' || !**text ? count : 0;
        ++*text;
    }
}

static InkStatus parse_steps(const Memory *memory, const InkParamInfo *param, const char *text,
                             Value *value, InkError *error)
{
    float numbers[(INK_MAX_STEPS + 1) * STEP_NUMBERS];
    size_t total = 0;
    for (const char *rest = text; *skip_space(rest) && total < COUNT_OF(numbers);) {
        float read[STEP_NUMBERS] = {0};
        const size_t count = read_numbers(&rest, true, read);
        if (count < 2)
            return FAIL(error, INK_ERROR_VALUE,
                        "%s takes steps such as '0.3,0.4; 0.6,1,0.9,0.8', not '%s'.", param->key,
                        text);
        const float grey[STEP_NUMBERS] = {read[0], read[1], read[1], read[1], read[2]};
        memcpy(numbers + total, count < 4 ? grey : read, sizeof read);
        total += STEP_NUMBERS;
        rest += *rest == ';';
    }
    return make_steps(memory, param, numbers, total, value, error);
}

InkStatus value_parse(const Memory *memory, const InkParamInfo *param, const char *text,
                      Value *value, InkError *error)
{
    *value = (Value){0};
    if (!text)
        return FAIL(error, INK_ERROR_ARGUMENT, "The value of %s is null.", param->key);
    switch (param->type) {
    case INK_TYPE_BOOL: {
        const int word = find_word("false|true|off|on|no|yes|0|1", text);
        value->flag = word % 2 == 1;
        return word >= 0 ? INK_OK
                         : FAIL(error, INK_ERROR_VALUE, "%s must be true or false, not '%s'.",
                                param->key, text);
    }
    case INK_TYPE_ENUM:
        value->integer = find_word(param->choices, text);
        return value->integer >= 0 ? INK_OK
                                   : FAIL(error, INK_ERROR_VALUE, "%s must be one of %s, not '%s'.",
                                          param->key, param->choices, text);
    case INK_TYPE_TEXT:
        value->text = memory_copy(memory, text, strlen(text) + 1, 1);
        return value->text ? INK_OK : FAIL_MEMORY(error);
    case INK_TYPE_STEPS:
        return parse_steps(memory, param, text, value, error);
    case INK_TYPE_MAP:
        return !*text ? INK_OK
                      : FAIL(error, INK_ERROR_VALUE, "%s takes a texture, not text.", param->key);
    default:
        break;
    }
    if (param->flags & INK_PARAM_AUTO && find_word("auto", text) == 0) {
        value->numbers[0] = NAN;
        return INK_OK;
    }
    float numbers[STEP_NUMBERS];
    const char *rest = text;
    const size_t count = read_numbers(&rest, param->type == INK_TYPE_COLOR, numbers);
    if (*rest || (count != 1 && count != param->components) || !count)
        return FAIL(error, INK_ERROR_VALUE, "%s takes %s, not '%s'.", param->key,
                    param->type == INK_TYPE_COLOR   ? "a colour such as 1,0.5,0 or #ffbc00"
                    : param->components == 3        ? "three numbers with commas between them"
                    : param->components == 2        ? "two numbers with a comma between them"
                    : param->flags & INK_PARAM_AUTO ? "a number or 'auto'"
                                                    : "a number",
                    text);
    return value_from_numbers(memory, param, numbers, count, value, error);
}

static bool format_numbers(const float *numbers, size_t count, char *text, size_t capacity)
{
    size_t used = 0;
    for (size_t i = 0; i < count && used < capacity; i++) {
        const char *separator = i == 0 ? "" : i % STEP_NUMBERS ? "," : "; ";
        used += (size_t)snprintf(text + used, capacity - used, "%s%s", separator,
                                 isnan(numbers[i]) ? "auto" : number_text(numbers[i]).text);
    }
    return used < capacity;
}

bool value_format(const InkParamInfo *param, const Value *value, char *text, size_t capacity)
{
    if (capacity == 0)
        return false;
    text[0] = '\0';
    switch (param->type) {
    case INK_TYPE_BOOL:
        return (size_t)snprintf(text, capacity, "%s", value->flag ? "true" : "false") < capacity;
    case INK_TYPE_INT:
        return (size_t)snprintf(text, capacity, "%d", value->integer) < capacity;
    case INK_TYPE_ENUM: {
        const char *word = word_at(param->choices, value->integer);
        return word &&
               (size_t)snprintf(text, capacity, "%.*s", (int)strcspn(word, "|"), word) < capacity;
    }
    case INK_TYPE_TEXT:
        return (size_t)snprintf(text, capacity, "%s", value->text) < capacity;
    case INK_TYPE_STEPS:
        return format_numbers((const float *)value->steps.items,
                              (size_t)value->steps.count * STEP_NUMBERS, text, capacity);
    default:
        return format_numbers(value->numbers, param->components, text, capacity);
    }
}

void value_free(const Memory *memory, const InkParamInfo *param, const Value *value)
{
    if (param->type == INK_TYPE_TEXT)
        memory_free(memory, value->text);
    else if (param->type == INK_TYPE_STEPS)
        memory_free(memory, value->steps.items);
}
