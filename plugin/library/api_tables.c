/* The public view of the parameter and pass tables. */
#include "core/settings/passes.h"
#include "plugin/library/api.h"

uint32_t inkParamCount(void)
{
    return PARAM_COUNT;
}

InkStatus inkParamAt(uint32_t index, InkParamInfo *info, InkError *error)
{
    if (index >= PARAM_COUNT)
        return FAIL(error, INK_ERROR_ARGUMENT, "There is no parameter number %u.", index);
    return WRITE_STRUCT(InkParamInfo, info, &param_table[index].info, error);
}

InkStatus inkParamFind(const char *key, InkParamInfo *info, InkError *error)
{
    ParamIndex index = 0;
    TRY(param_find(key, &index, error));
    return inkParamAt(index, info, error);
}

InkStatus inkParamCheck(const char *key, const char *text, InkError *error)
{
    const Memory memory = {0};
    ParamIndex index = 0;
    Value value;
    TRY(param_find(key, &index, error));
    TRY(value_parse(&memory, &param_table[index].info, text, &value, error));
    value_free(&memory, &param_table[index].info, &value);
    return INK_OK;
}

uint32_t inkPassCount(void)
{
    return PASS_COUNT;
}

InkStatus inkPassAt(uint32_t index, InkPassInfo *info, InkError *error)
{
    if (index >= PASS_COUNT)
        return FAIL(error, INK_ERROR_ARGUMENT, "There is no pass number %u.", index);
    return WRITE_STRUCT(InkPassInfo, info, &pass_table[index], error);
}

InkStatus inkPassFind(const char *name, InkPassInfo *info, InkError *error)
{
    Pass pass = 0;
    TRY(pass_find(name, &pass, error));
    return inkPassAt(pass, info, error);
}

uint32_t inkCryptomatteId(const char *name)
{
    return cryptomatte_id(name ? name : "");
}
