/* The values that have been set on one item. */
#ifndef CORE_SETTINGS_SETTINGS_H
#define CORE_SETTINGS_SETTINGS_H

#include "core/settings/value.h"

typedef struct Setting {
    ParamIndex param;
    Value value;
} Setting;

typedef LIST(Setting) Settings;

/* Takes the value over, even if it fails. */
InkStatus settings_put(const Memory *memory, Settings *settings, ParamIndex param, Value value,
                       InkError *error);
bool settings_has(const Settings *settings, ParamIndex param);
void settings_remove(const Memory *memory, Settings *settings, ParamIndex param);
void settings_clear(const Memory *memory, Settings *settings);
/* Puts in the table's default for every key. */
InkStatus settings_put_defaults(const Memory *memory, Settings *settings, InkError *error);

/* Lays the settings over `params`, which then borrows their text and steps. */
void settings_apply(const Settings *settings, Params *params);

#endif
