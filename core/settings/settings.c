#include "core/settings/settings.h"

bool settings_has(const Settings *settings, ParamIndex param)
{
    for (size_t i = 0; i < settings->count; i++)
        if (settings->items[i].param == param)
            return true;
    return false;
}

void settings_remove(const Memory *memory, Settings *settings, ParamIndex param)
{
    for (size_t i = 0; i < settings->count; i++)
        if (settings->items[i].param == param) {
            value_free(memory, &param_table[param].info, &settings->items[i].value);
            settings->items[i] = settings->items[--settings->count];
            return;
        }
}

InkStatus settings_put(const Memory *memory, Settings *settings, ParamIndex param, Value value,
                       InkError *error)
{
    if (!LIST_RESERVE(memory, *settings, 1)) {
        value_free(memory, &param_table[param].info, &value);
        return FAIL_MEMORY(error);
    }
    settings_remove(memory, settings, param);
    settings->items[settings->count++] = (Setting){param, value};
    return INK_OK;
}

void settings_clear(const Memory *memory, Settings *settings)
{
    for (size_t i = 0; i < settings->count; i++)
        value_free(memory, &param_table[settings->items[i].param].info, &settings->items[i].value);
    memory_free(memory, settings->items);
    *settings = (Settings){0};
}

InkStatus settings_put_defaults(const Memory *memory, Settings *settings, InkError *error)
{
    if (!LIST_RESERVE(memory, *settings, PARAM_COUNT))
        return FAIL_MEMORY(error);
    for (int i = 0; i < PARAM_COUNT; i++) {
        const InkParamInfo *param = &param_table[i].info;
        Value value;
        TRY(value_parse(memory, param, param->default_text, &value, error));
        TRY(settings_put(memory, settings, (ParamIndex)i, value, error));
    }
    return INK_OK;
}

/* Passes a value on to the keys that fall back on it. */
static void set_followers(const Setting *setting, Params *params)
{
    const Param *leader = &param_table[setting->param];
    for (int i = 0; i < PARAM_COUNT; i++) {
        const Param *param = &param_table[i];
        if (param->info.fallback[0] && !params->is_set[i] &&
            strcmp(param->info.fallback, leader->info.key) == 0)
            memcpy((char *)params + param->offset, &setting->value, param->size);
    }
}

void settings_apply(const Settings *settings, Params *params)
{
    for (size_t i = 0; i < settings->count; i++) {
        const Setting *setting = &settings->items[i];
        const Param *param = &param_table[setting->param];
        memcpy((char *)params + param->offset, &setting->value, param->size);
        params->is_set[setting->param] = true;
        set_followers(setting, params);
    }
}
