/* The tree of records that both forms of FBX spell out. Lookups take NULL for a missing record. */
#ifndef CLI_FBX_RECORDS_H
#define CLI_FBX_RECORDS_H

#include "base/cursor.h"

enum { MAX_RECORD_DEPTH = 64 };

typedef struct Numbers {
    const double *values;
    size_t count;
} Numbers;

typedef enum ValueKind { VALUE_NUMBER, VALUE_TEXT, VALUE_NUMBERS, VALUE_STORED_ARRAY } ValueKind;

typedef struct Value {
    ValueKind kind;
    union {
        struct {
            double number;
            int64_t integer; /* exact, as ids need */
        };
        struct {
            const char *text; /* up to the first zero */
            Bytes bytes;
        };
        Numbers numbers;
        struct {
            Bytes bytes;
            uint32_t count;
            char type;
            bool deflated, big_endian;
        } stored;
    };
} Value;

typedef struct Record {
    const char *name;
    Value *values;
    size_t value_count;
    struct Record *children, *next;
} Record;

/* Both give `root` its children. */
bool parse_binary(Arena *arena, Bytes file, Record *root, uint32_t *version);
bool parse_text(Arena *arena, Bytes file, Record *root);

/* The first of that name among `record` and those after it. */
const Record *next_record(const Record *record, const char *name);
const Record *find_record(const Record *parent, const char *name);
#define FOR_EACH_RECORD(each, parent, name)                                                        \
    for (const Record *(each) = find_record(parent, name); (each);                                 \
         (each) = next_record((each)->next, name))

/* A missing value, or one of another kind, gives "" or the fallback. */
const char *record_text(const Record *record, size_t index);
double record_number(const Record *record, size_t index, double fallback);
/* None for a missing record, or after a failure. */
Numbers record_numbers(const Record *record, Arena *arena);
/* One of the binary form's numbers, by the lower-case letter of its type. */
double read_stored_number(Cursor *cursor, char type);
size_t stored_number_bytes(char type);

#endif
