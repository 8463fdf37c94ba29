/* Records are "Name: value, value { records }". An array is "*count { a: number, number }". */
#include "fbx/records.h"

#include <ctype.h>
#include <stdlib.h>

typedef struct Parser {
    Arena *arena;
    const char *start, *at, *end; /* a zero follows the end */
    Value *values;                /* those of the record being read */
    size_t capacity;
} Parser;

static bool fail_here(const Parser *parser)
{
    size_t line = 1;
    for (const char *c = parser->start; c < parser->at; c++)
        line += *c == '\n';
    return fail(
        parser->at < parser->end ? "line %zu is not FBX" : "the file is cut off at line %zu", line);
}

/* Skips spaces, commas and comments, and returns the next character. */
static char peek(Parser *parser)
{
    for (;; parser->at++) {
        if (*parser->at == ';')
            parser->at += strcspn(parser->at, "\r\n");
        if (*parser->at != ',' && *parser->at != '\x1a' && !isspace((unsigned char)*parser->at))
            return *parser->at;
    }
}

static size_t word_length(const char *text)
{
    return strcspn(text, " \t\r\n,:;{}\"");
}

static bool is_at_name(Parser *parser)
{
    peek(parser);
    const char *after = parser->at + word_length(parser->at);
    return after > parser->at && after[strspn(after, " \t")] == ':';
}

static const char *take_name(Parser *parser)
{
    const char *name = arena_print(parser->arena, "%.*s", (int)word_length(parser->at), parser->at);
    parser->at = strchr(parser->at, ':') + 1;
    return name;
}

/* Windows writes such as -1.#IND, which is taken for the number that it starts with. */
static bool take_number(Parser *parser, double *number)
{
    char *end;
    *number = strtod(parser->at, &end);
    if (end == parser->at)
        return false;
    parser->at = end + word_length(end);
    return true;
}

static bool parse_array(Parser *parser, Value *value)
{
    parser->at += word_length(parser->at);
    if (peek(parser) != '{')
        return fail_here(parser);
    parser->at++;
    if (is_at_name(parser))
        take_name(parser);
    size_t most = 1, count = 0;
    for (const char *c = parser->at; *c && *c != '}'; c++)
        most += *c == ',' || *c == '\n';
    double *numbers = CLAIM(parser->arena, double, most);
    for (; numbers && peek(parser) != '}'; count++)
        if (count == most || !take_number(parser, &numbers[count]))
            return fail_here(parser);
    parser->at++;
    *value = (Value){VALUE_NUMBERS, .numbers = {numbers, count}};
    return numbers != NULL;
}

static bool parse_value(Parser *parser, Value *value)
{
    if (*parser->at == '*')
        return parse_array(parser, value);
    *value = (Value){VALUE_NUMBER, .integer = strtoll(parser->at, NULL, 10)};
    if (take_number(parser, &value->number))
        return true;
    bool quoted = *parser->at == '"';
    const char *text = parser->at + quoted;
    size_t length = quoted ? strcspn(text, "\"") : word_length(text);
    parser->at = text + length;
    if (quoted ? *parser->at != '"' : !length)
        return fail_here(parser);
    parser->at += quoted;
    char *copy = CLAIM(parser->arena, char, length + 1);
    if (copy)
        *value = (Value){VALUE_TEXT, .text = memcpy(copy, text, length)};
    return copy != NULL;
}

static bool parse_values(Parser *parser, Record *record)
{
    size_t count = 0;
    for (; !is_at_name(parser) && !strchr("{}", *parser->at); count++) {
        if (count == parser->capacity) {
            Value *more = CLAIM(parser->arena, Value, parser->capacity *= 2);
            if (!more)
                return false;
            parser->values = memcpy(more, parser->values, count * sizeof *more);
        }
        if (!parse_value(parser, &parser->values[count]))
            return false;
    }
    record->values =
        memcpy(ALLOCATE(parser->arena, Value, count), parser->values, count * sizeof(Value));
    record->value_count = count;
    return true;
}

static bool parse_children(Parser *parser, Record *parent, int depth)
{
    for (Record **tail = &parent->children; is_at_name(parser); tail = &(*tail)->next) {
        Record *record = *tail = ALLOCATE(parser->arena, Record, 1);
        record->name = take_name(parser);
        if (!parse_values(parser, record))
            return false;
        if (*parser->at != '{')
            continue;
        parser->at++;
        if (depth == MAX_RECORD_DEPTH || !parse_children(parser, record, depth + 1) ||
            *parser->at != '}')
            return fail_here(parser);
        parser->at++;
    }
    return true;
}

bool parse_text(Arena *arena, Bytes file, Record *root)
{
    enum { USUAL_VALUES = 16 };
    const char *text = (const char *)file.data;
    Parser parser = {
        arena, text, text, text + file.size, ALLOCATE(arena, Value, USUAL_VALUES), USUAL_VALUES};
    return parse_children(&parser, root, 0) && (!peek(&parser) || fail_here(&parser));
}
