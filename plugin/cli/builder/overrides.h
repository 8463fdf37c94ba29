/* Turns --model and --set into entries of a style, to be applied after the chosen one. */
#ifndef CLI_OVERRIDES_H
#define CLI_OVERRIDES_H

#include "base/failure.h"

/* The model on every material, with that model's own defaults. */
bool override_model(InkStyle *overrides, const char *model);
/* The value everywhere, whatever the file or the style gave to single items. */
bool override_value(InkStyle *overrides, const char *key, const char *text);
/* "KEY=VALUE" or "PATTERN:KEY=VALUE". */
bool override_from_text(InkStyle *overrides, const char *assignment);

#endif
