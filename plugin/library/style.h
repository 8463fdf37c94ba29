#ifndef PLUGIN_LIBRARY_STYLE_H
#define PLUGIN_LIBRARY_STYLE_H

#include "plugin/library/api.h"

enum { LARGEST_STYLE = 16 << 20 }; /* bytes */

struct InkStyle {
    Memory memory;
    LIST(InkStyleEntry) entries; /* checked; they own `match` and `text` */
    char *written;               /* what inkStyleWrite last gave out */
    char *extends; /* NULL, or the style whose entries are still to be put before these */
};

/* With no entries. */
InkStatus style_new(InkStyle **style, InkError *error);
/* A file's own entries. */
InkStatus style_parse(const void *bytes, size_t count, InkStyle **style, InkError *error);
/* The text of a built-in style's file, or NULL. */
const char *style_builtin(const char *name);
/* Their names, between commas. */
void style_list_builtin(char *text, size_t capacity);

#endif
