/* Text as people's editors save it, and names as they type them. */
#ifndef PLUGIN_LIBRARY_TEXT_H
#define PLUGIN_LIBRARY_TEXT_H

#include "core/base/error.h"
#include "core/base/memory.h"

/* Gives UTF-8 with no byte-order mark from UTF-8 or UTF-16 with or without one. */
InkStatus text_to_utf8(const Memory *memory, const unsigned char *bytes, size_t count, char **text,
                       size_t *length, InkError *error);

#endif
