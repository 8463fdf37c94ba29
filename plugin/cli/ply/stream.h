/* A PLY file's header, and then its numbers in order. */
#ifndef CLI_PLY_STREAM_H
#define CLI_PLY_STREAM_H

#include "base/cursor.h"

typedef struct NumberType {
    uint8_t bytes; /* 0: none */
    bool is_float, is_signed;
} NumberType;

typedef struct Field {
    const char *name;
    NumberType type, length_type; /* only a list has the second */
} Field;

typedef struct Element {
    const char *name;
    uint32_t count, field_count;
    Field *fields;
} Element;

typedef struct PlyHeader {
    Element *elements;
    const char **textures;
    uint32_t element_count, texture_count;
} PlyHeader;

typedef struct PlyStream {
    Cursor cursor;
    const uint8_t *start;
    bool is_text;
} PlyStream;

bool ply_open(Arena *arena, Bytes file, PlyHeader *header, PlyStream *stream);
/* Both record a failure if the number is not there. */
double ply_number(PlyStream *stream, NumberType type);
/* How many numbers the field has here. */
uint32_t ply_length(PlyStream *stream, const Field *field);
void ply_skip(PlyStream *stream, const Field *field);
void ply_end_item(PlyStream *stream);

#endif
