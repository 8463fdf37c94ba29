#include "fbx/records.h"

#include <math.h>
#include <zlib.h>

const Record *next_record(const Record *record, const char *name)
{
    while (record && strcmp(record->name, name) != 0)
        record = record->next;
    return record;
}

const Record *find_record(const Record *parent, const char *name)
{
    return parent ? next_record(parent->children, name) : NULL;
}

static const Value *value_of(const Record *record, size_t index, ValueKind kind)
{
    return record && index < record->value_count && record->values[index].kind == kind
               ? &record->values[index]
               : NULL;
}

const char *record_text(const Record *record, size_t index)
{
    const Value *value = value_of(record, index, VALUE_TEXT);
    return value ? value->text : "";
}

double record_number(const Record *record, size_t index, double fallback)
{
    const Value *value = value_of(record, index, VALUE_NUMBER);
    return value && isfinite(value->number) ? value->number : fallback;
}

size_t stored_number_bytes(char type)
{
    if (type == 'd' || type == 'l')
        return 8;
    if (type == 'f' || type == 'i')
        return 4;
    return type == 'y' ? 2 : type == 'b' || type == 'c' || type == 'z';
}

double read_stored_number(Cursor *cursor, char type)
{
    if (type == 'd')
        return cursor_double(cursor);
    return type == 'f' ? cursor_float(cursor)
                       : (double)cursor_signed(cursor, stored_number_bytes(type));
}

static bool unpack(const Value *array, double *numbers)
{
    Arena arena = {0};
    Cursor cursor = {array->stored.bytes, array->stored.big_endian};
    if (array->stored.deflated) {
        uLongf size = array->stored.count * stored_number_bytes(array->stored.type);
        uint8_t *plain = CLAIM(&arena, uint8_t, size);
        bool ok = plain && uncompress(plain, &size, cursor.rest.data, cursor.rest.size) == Z_OK;
        cursor.rest = (Bytes){plain, size};
        cursor.overran = !ok;
    }
    for (size_t i = 0; i < array->stored.count && !cursor.overran; i++)
        numbers[i] = read_stored_number(&cursor, array->stored.type);
    arena_release(&arena);
    return !cursor.overran || !array->stored.count;
}

Numbers record_numbers(const Record *record, Arena *arena)
{
    const Value *ready = value_of(record, 0, VALUE_NUMBERS);
    if (ready || !record)
        return ready ? ready->numbers : (Numbers){0};
    const Value *array = value_of(record, 0, VALUE_STORED_ARRAY);
    size_t count = array ? array->stored.count : record->value_count;
    double *numbers = CLAIM(arena, double, count);
    for (size_t i = 0; numbers && !array && i < count; i++)
        numbers[i] = record_number(record, i, 0);
    if (numbers && (!array || unpack(array, numbers) || fail("its %s are damaged", record->name)))
        return (Numbers){numbers, count};
    return (Numbers){0};
}
