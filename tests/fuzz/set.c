/* Each line of the input is the value of one --set. */
#include "apply.h"
#include "builder/overrides.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    InkStyle *style;
    InkError error = INK_INIT(InkError);
    require(inkStyleCreate(NULL, &style, &error), &error);
    char *text = strndup((const char *)data, size), *rest = NULL;
    for (char *line = strtok_r(text, "\n", &rest); line; line = strtok_r(NULL, "\n", &rest))
        if (!override_from_text(style, line) && !take_failure().message[0])
            abort();
    check_style(style);
    inkStyleDestroy(style);
    free(text);
    return 0;
}
