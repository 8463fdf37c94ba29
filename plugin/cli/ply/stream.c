#include "ply/stream.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <strings.h>

static const char SPACES[] = " \t", LINE_ENDS[] = "\r\n";

static const char *text_at(const PlyStream *stream)
{
    return (const char *)stream->cursor.rest.data;
}

static void skip_any(PlyStream *stream, const char *characters)
{
    cursor_bytes(&stream->cursor, strspn(text_at(stream), characters));
}

static const char *take_until(Arena *arena, PlyStream *stream, const char *ends)
{
    skip_any(stream, SPACES);
    Bytes text = cursor_bytes(&stream->cursor, strcspn(text_at(stream), ends));
    while (text.size && isspace(text.data[text.size - 1]))
        text.size--;
    return arena_print(arena, "%.*s", (int)text.size, text.data);
}

static const char *take_word(Arena *arena, PlyStream *stream)
{
    return take_until(arena, stream, " \t\r\n");
}

static void next_line(PlyStream *stream)
{
    cursor_bytes(&stream->cursor, strcspn(text_at(stream), LINE_ENDS));
    skip_any(stream, " \t\r\n");
}

static bool read_type(const char *word, NumberType *type)
{
    static const struct {
        const char *name, *sized_name;
        NumberType type;
    } types[] = {{"char", "int8", {1, false, true}},    {"uchar", "uint8", {1}},
                 {"short", "int16", {2, false, true}},  {"ushort", "uint16", {2}},
                 {"int", "int32", {4, false, true}},    {"uint", "uint32", {4}},
                 {"long", "int64", {8, false, true}},   {"ulong", "uint64", {8}},
                 {"float", "float32", {4, true, true}}, {"double", "float64", {8, true, true}}};
    for (size_t i = 0; i < COUNT_OF(types); i++) {
        *type = types[i].type;
        if (!strcasecmp(word, types[i].name) || !strcasecmp(word, types[i].sized_name))
            return true;
    }
    return fail("its header has the unknown type '%s'", word);
}

static bool read_field(Arena *arena, PlyStream *stream, Field *field)
{
    const char *type = take_word(arena, stream);
    if (strcasecmp(type, "list") == 0) {
        read_type(take_word(arena, stream), &field->length_type);
        type = take_word(arena, stream);
    }
    field->name = take_word(arena, stream);
    return read_type(type, &field->type) && !failed();
}

static bool read_element(Arena *arena, PlyStream *stream, Element *element)
{
    element->name = take_word(arena, stream);
    const char *word = take_word(arena, stream);
    const uint64_t count = strtoull(word, NULL, 10);
    element->count = (uint32_t)count;
    return (count <= stream->cursor.rest.size && count <= UINT32_MAX) ||
           fail("the file is cut off, as its header promises %s of the element '%s'", word,
                element->name);
}

static bool read_format(const char *format, PlyStream *stream)
{
    stream->is_text = strcasecmp(format, "ascii") == 0;
    stream->cursor.big_endian = strcasecmp(format, "binary_big_endian") == 0;
    return stream->is_text || stream->cursor.big_endian ||
           strcasecmp(format, "binary_little_endian") == 0 ||
           fail("its format '%s' is not one that is read", format);
}

/* Binary data may well start with a line feed, so the first line says how lines end. */
static void end_header(PlyStream *stream)
{
    const char *first_end = strpbrk((const char *)stream->start, LINE_ENDS);
    skip_any(stream, stream->is_text ? " \t\r\n" : SPACES);
    const char *end = text_at(stream);
    if (stream->is_text || !*end || !first_end)
        return;
    bool only_returns = first_end[0] == '\r' && first_end[1] != '\n';
    cursor_bytes(&stream->cursor, end[0] == '\r' && end[1] == '\n' && !only_returns ? 2 : 1);
}

static bool read_header(Arena *arena, PlyStream *stream, PlyHeader *header, Field *fields)
{
    for (Element *element = NULL; !failed() && *text_at(stream); next_line(stream)) {
        const char *word = take_word(arena, stream);
        if (strcasecmp(word, "end_header") == 0) {
            end_header(stream);
            return true;
        }
        if (strcasecmp(word, "format") == 0) {
            read_format(take_word(arena, stream), stream);
        } else if (strcasecmp(word, "element") == 0) {
            element = &header->elements[header->element_count++];
            element->fields = fields;
            read_element(arena, stream, element);
        } else if (strcasecmp(word, "property") == 0 && element) {
            element->field_count++;
            read_field(arena, stream, fields++);
        } else if (strcasecmp(take_word(arena, stream), "TextureFile") == 0) {
            header->textures[header->texture_count++] = take_until(arena, stream, LINE_ENDS);
        }
    }
    return fail("the file is cut off before its 'end_header'");
}

bool ply_open(Arena *arena, Bytes file, PlyHeader *header, PlyStream *stream)
{
    if (!decode_text(arena, &file))
        return false;
    *stream = (PlyStream){{file}, file.data, true};
    skip_any(stream, " \t\r\n");
    if (strncasecmp(text_at(stream), "ply", 3) != 0)
        return fail("it is not a PLY file, as it does not start with 'ply'");
    size_t lines = 1;
    PlyStream ahead = *stream;
    for (; *text_at(&ahead) && strcasecmp(take_word(arena, &ahead), "end_header") != 0; lines++)
        next_line(&ahead);
    *header = (PlyHeader){CLAIM(arena, Element, lines), CLAIM(arena, const char *, lines)};
    Field *fields = CLAIM(arena, Field, lines);
    return !failed() && read_header(arena, stream, header, fields);
}

static double fail_to_find_number(const PlyStream *stream)
{
    size_t line = 1;
    for (const uint8_t *c = stream->start; c < stream->cursor.rest.data && !failed(); c++)
        line += *c == '\n' || (*c == '\r' && c[1] != '\n');
    const char *text = text_at(stream);
    const int length = (int)fmin((double)strcspn(text, " \t\r\n"), 40);
    if (!stream->is_text || !stream->cursor.rest.size)
        record_failure(EXIT_FAILED, "the file is cut off before all that its header promises");
    else if (length)
        record_failure(EXIT_FAILED, "'%.*s' in line %zu is not a number", length, text, line);
    else
        record_failure(EXIT_FAILED, "line %zu has too few numbers", line);
    return 0;
}

static double text_number(PlyStream *stream)
{
    skip_any(stream, SPACES);
    const char *text = text_at(stream);
    char *end = (char *)text;
    double number = isspace((unsigned char)*text) ? 0 : strtod(text, &end);
    if (end == text || (*end && !isspace((unsigned char)*end) && *end != '\x1a'))
        return fail_to_find_number(stream);
    cursor_bytes(&stream->cursor, (size_t)(end - text));
    return number;
}

double ply_number(PlyStream *stream, NumberType type)
{
    Cursor *cursor = &stream->cursor;
    if (stream->is_text)
        return text_number(stream);
    if (cursor->rest.size < type.bytes)
        return fail_to_find_number(stream);
    if (type.is_float)
        return type.bytes == sizeof(float) ? cursor_float(cursor) : cursor_double(cursor);
    return type.is_signed ? (double)cursor_signed(cursor, type.bytes)
                          : (double)cursor_unsigned(cursor, type.bytes);
}

uint32_t ply_length(PlyStream *stream, const Field *field)
{
    const double length = field->length_type.bytes ? ply_number(stream, field->length_type) : 1;
    if (length >= 0 && length <= fmin((double)stream->cursor.rest.size + 1, UINT32_MAX))
        return (uint32_t)length;
    record_failure(EXIT_FAILED, "a list of %g numbers is more than the file holds", length);
    return 0;
}

void ply_skip(PlyStream *stream, const Field *field)
{
    /* Some writers of text leave out the last fields. */
    const char *next = stream->is_text ? text_at(stream) + strspn(text_at(stream), SPACES) : "";
    if (*next == '\r' || *next == '\n')
        return;
    for (uint32_t left = ply_length(stream, field); left && !failed(); left--)
        ply_number(stream, field->type);
}

void ply_end_item(PlyStream *stream)
{
    if (stream->is_text)
        next_line(stream);
}
