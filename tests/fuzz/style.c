#include "apply.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    InkStyle *style;
    if (inkStyleParse(data, size, &style, &INK_INIT(InkError)) == INK_OK) {
        check_style(style);
        inkStyleDestroy(style);
    }
    return 0;
}
