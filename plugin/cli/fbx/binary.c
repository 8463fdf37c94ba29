#include "fbx/records.h"

#include <ctype.h>

enum { SIGNATURE_BYTES = 22, FIRST_WIDE_VERSION = 7500, LONGEST_TEXT = 1 << 14 };

typedef struct Parser {
    Arena *arena;
    Bytes file;
    Cursor cursor;
    size_t offset_bytes;
} Parser;

static size_t position(const Parser *parser)
{
    return (size_t)(parser->cursor.rest.data - parser->file.data);
}

static bool fail_here(const Parser *parser)
{
    return parser->cursor.overran ? fail("the file is cut off after %zu bytes", parser->file.size)
                                  : fail("it is damaged at byte %zu", position(parser));
}

/* What is longer is an embedded file, and not text. */
static const char *text_of(Arena *arena, Bytes bytes)
{
    size_t size = bytes.size > LONGEST_TEXT ? 0 : bytes.size;
    return memcpy(ALLOCATE(arena, char, size + 1), bytes.data, size);
}

static bool parse_value(Parser *parser, Value *value)
{
    Cursor *cursor = &parser->cursor;
    int letter = (int)cursor_unsigned(cursor, 1);
    char type = (char)tolower(letter);
    if (letter == 'S' || letter == 'R') {
        Bytes bytes = cursor_bytes(cursor, cursor_unsigned(cursor, 4));
        *value = (Value){VALUE_TEXT, .text = text_of(parser->arena, bytes), .bytes = bytes};
    } else if (!stored_number_bytes(type)) {
        return fail_here(parser);
    } else if (isupper(letter)) {
        Cursor again = *cursor;
        *value = (Value){VALUE_NUMBER, .number = read_stored_number(cursor, type)};
        value->integer = cursor_signed(&again, stored_number_bytes(type));
    } else {
        *value = (Value){VALUE_STORED_ARRAY, .stored = {.type = type}};
        value->stored.big_endian = cursor->big_endian;
        value->stored.count = (uint32_t)cursor_unsigned(cursor, 4);
        value->stored.deflated = cursor_unsigned(cursor, 4) != 0;
        value->stored.bytes = cursor_bytes(cursor, cursor_unsigned(cursor, 4));
    }
    return !cursor->overran || fail_here(parser);
}

/* A list ends with an empty record, or where its parent does. */
static bool parse_children(Parser *parser, Record *parent, size_t limit, int depth)
{
    Cursor *cursor = &parser->cursor;
    for (Record **tail = &parent->children; position(parser) < limit; tail = &(*tail)->next) {
        uint64_t end = cursor_unsigned(cursor, parser->offset_bytes);
        uint64_t count = cursor_unsigned(cursor, parser->offset_bytes);
        cursor_bytes(cursor, parser->offset_bytes);
        Bytes name = cursor_bytes(cursor, cursor_unsigned(cursor, 1));
        cursor->overran |= end > parser->file.size;
        if (!end && !cursor->overran)
            return true;
        if (cursor->overran || end > limit || end < position(parser) ||
            count > end - position(parser) || depth > MAX_RECORD_DEPTH)
            return fail_here(parser);
        Record *record = *tail = ALLOCATE(parser->arena, Record, 1);
        *record = (Record){text_of(parser->arena, name), CLAIM(parser->arena, Value, count), count};
        for (size_t i = 0; i < count; i++)
            if (!record->values || !parse_value(parser, &record->values[i]))
                return false;
        if (!parse_children(parser, record, end, depth + 1))
            return false;
        if (position(parser) > end)
            return fail_here(parser);
        cursor_bytes(cursor, end - position(parser));
    }
    return true;
}

bool parse_binary(Arena *arena, Bytes file, Record *root, uint32_t *version)
{
    Parser parser = {arena, file, {file}};
    cursor_bytes(&parser.cursor, SIGNATURE_BYTES);
    parser.cursor.big_endian = cursor_unsigned(&parser.cursor, 1) != 0;
    *version = (uint32_t)cursor_unsigned(&parser.cursor, 4);
    parser.offset_bytes = *version < FIRST_WIDE_VERSION ? 4 : 8;
    return parser.cursor.overran ? fail_here(&parser) : parse_children(&parser, root, file.size, 0);
}
