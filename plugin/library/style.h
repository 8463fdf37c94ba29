#ifndef PLUGIN_LIBRARY_STYLE_H
#define PLUGIN_LIBRARY_STYLE_H

#include "plugin/library/api.h"

struct InkStyle {
    Memory memory;
    LIST(InkStyleEntry) entries; /* checked; they own `match` and `text` */
    char *written;               /* what inkStyleWrite last gave out */
};

/* With no entries. */
InkStatus style_new(InkStyle **style, InkError *error);

#endif
