/* Each command declares its flags once, for both the parser and --help. */
#ifndef CLI_COMMAND_H
#define CLI_COMMAND_H

#include "base/arena.h"

#include <jansson.h>

/* An entry without a name is a heading in the help. */
typedef struct Flag {
    const char *name;
    const char *value; /* such as "WxH", or NULL for a switch */
    const char *help;
} Flag;

typedef struct Argument {
    const Flag *flag;
    const char *value;
} Argument;

typedef struct Arguments {
    Arena arena; /* lasts as long as the command runs */
    Argument *flags;
    const char **operands;
    int flag_count, operand_count;
    bool wants_help;
} Arguments;

typedef struct Command {
    const char *name, *usage, *summary, *examples;
    const Flag *flags;
    size_t flag_count;
    int least_operands, most_operands;
    bool (*run)(Arguments *arguments);
} Command;

extern const Command render_command, info_command, params_command, compare_command, merge_command;

bool parse_arguments(const Command *command, int count, char **words, Arguments *arguments);
void print_help(const Command *command);
void print_json(const json_t *value);
/* Keeps in `nearest` whichever candidate so far is the likeliest to have been meant by `word`. */
void suggest(const char *word, const char *candidate, const char **nearest);

/* The flag's last value, "" for a switch, or NULL if it was not given. */
const char *flag_value(const Arguments *arguments, const char *name);
/* Each of a repeatable flag's values in turn, from a `cursor` of 0; then NULL. */
const char *next_flag_value(const Arguments *arguments, const char *name, int *cursor);

typedef struct NumberForm {
    int count;
    const char *separators;
    double least, most;
    bool whole;
} NumberForm;

/* Leaves `numbers` as they are if the flag was not given. */
bool flag_numbers(const Arguments *arguments, const char *name, NumberForm form, double *numbers);

#endif
