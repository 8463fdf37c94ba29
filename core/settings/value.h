/* One setting's value: read from text or numbers, checked, and written as text. */
#ifndef CORE_SETTINGS_VALUE_H
#define CORE_SETTINGS_VALUE_H

#include "core/base/memory.h"
#include "core/settings/params.h"

/* Its first bytes are laid out like the key's field in Params. It owns its text or steps. */
typedef union Value {
    Map map;
    bool flag;
    int integer;
    float numbers[3];
    const char *text;
    Steps steps;
} Value;

InkStatus value_parse(const Memory *memory, const InkParamInfo *param, const char *text,
                      Value *value, InkError *error);
InkStatus value_from_numbers(const Memory *memory, const InkParamInfo *param, const float *numbers,
                             size_t count, Value *value, InkError *error);
/* For any type but maps. False if the text does not fit. */
bool value_format(const InkParamInfo *param, const Value *value, char *text, size_t capacity);
void value_free(const Memory *memory, const InkParamInfo *param, const Value *value);

#endif
