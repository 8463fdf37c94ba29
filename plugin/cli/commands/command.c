#include "commands/command.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { LONGEST_WORD = 32, MOST_TYPOS = 3 };

static int edit_distance(const char *a, const char *b)
{
    size_t length = strlen(b);
    if (length > LONGEST_WORD)
        return LONGEST_WORD;
    int row[LONGEST_WORD + 1];
    for (size_t j = 0; j <= length; j++)
        row[j] = (int)j;
    for (; *a; a++) {
        int diagonal = row[0]++;
        for (size_t j = 1; j <= length; j++) {
            int swapped = diagonal + (*a != b[j - 1]);
            diagonal = row[j];
            row[j] = (int)fmin(swapped, fmin(row[j], row[j - 1]) + 1);
        }
    }
    return row[length];
}

void suggest(const char *word, const char *candidate, const char **nearest)
{
    if (edit_distance(word, candidate) < (*nearest ? edit_distance(word, *nearest) : MOST_TYPOS))
        *nearest = candidate;
}

static const Flag *find_flag(const Command *command, const char *name)
{
    const char *nearest = NULL;
    for (size_t i = 0; i < command->flag_count; i++) {
        const Flag *flag = &command->flags[i];
        if (flag->name && strcmp(flag->name, strcmp(name, "-o") ? name : "--output") == 0)
            return flag;
        if (flag->name)
            suggest(name, flag->name, &nearest);
    }
    if (nearest)
        record_failure(EXIT_USAGE, "There is no flag '%s'; did you mean '%s'?", name, nearest);
    record_failure(EXIT_USAGE, "There is no flag '%s'; see 'inkray %s --help'", name,
                   command->name);
    return NULL;
}

/* Returns how many words the flag took, or 0 on failure. */
static int parse_flag(const Command *command, char **words, Arguments *arguments)
{
    const char *equals = strchr(words[0], '=');
    const Flag *flag = find_flag(
        command, arena_print(&arguments->arena, "%.*s", (int)strcspn(words[0], "="), words[0]));
    if (!flag)
        return 0;
    if (!flag->value && equals)
        return fail_usage("%s takes no value", flag->name);
    const char *value = equals ? equals + 1 : words[1];
    if (flag->value && (!value || !*value))
        return fail_usage("%s needs a value: %s", flag->name, flag->value);
    arguments->flags[arguments->flag_count++] = (Argument){flag, flag->value ? value : ""};
    return flag->value && !equals ? 2 : 1;
}

bool parse_arguments(const Command *command, int count, char **words, Arguments *arguments)
{
    *arguments = (Arguments){0};
    arguments->flags = ALLOCATE(&arguments->arena, Argument, (size_t)count);
    arguments->operands = ALLOCATE(&arguments->arena, const char *, (size_t)count);
    bool flags_ended = false;
    for (int i = 0, taken = 1; i < count; i += taken) {
        taken = 1;
        if (flags_ended || words[i][0] != '-')
            arguments->operands[arguments->operand_count++] = words[i];
        else if (strcmp(words[i], "--") == 0)
            flags_ended = true;
        else if (strcmp(words[i], "--help") == 0 || strcmp(words[i], "-h") == 0)
            arguments->wants_help = true;
        else
            taken = parse_flag(command, words + i, arguments);
        if (!taken)
            return false;
    }
    if (arguments->wants_help)
        return true;
    const char *assignment = flag_value(arguments, "--set");
    if (arguments->operand_count > command->most_operands && assignment && !strchr(assignment, '='))
        return fail_usage("--set takes KEY=VALUE, with '=' and no space after '%s'", assignment);
    if (arguments->operand_count > command->most_operands)
        return fail_usage("'%s' is one argument too many for 'inkray %s %s'",
                          arguments->operands[command->most_operands], command->name,
                          command->usage);
    return arguments->operand_count >= command->least_operands ||
           fail_usage("An argument is missing from 'inkray %s %s'", command->name, command->usage);
}

void print_help(const Command *command)
{
    printf("Usage: inkray %s %s\n\n%s\n", command->name, command->usage, command->summary);
    for (size_t i = 0; i < command->flag_count; i++) {
        const Flag *flag = &command->flags[i];
        if (!flag->name) {
            printf("\n%s:\n", flag->help);
            continue;
        }
        int used = printf("  %s%s %s", strcmp(flag->name, "--output") ? "" : "-o, ", flag->name,
                          flag->value ? flag->value : "");
        printf("%*s %s\n", used < 26 ? 26 - used : 0, "", flag->help);
    }
    printf("\nExamples:\n%s", command->examples);
}

void print_json(const json_t *value)
{
    json_dumpf(value, stdout, JSON_INDENT(2) | JSON_REAL_PRECISION(7));
    putchar('\n');
}

static const Argument *next_argument(const Arguments *arguments, const char *name, int *cursor)
{
    while (*cursor < arguments->flag_count)
        if (strcmp(arguments->flags[(*cursor)++].flag->name, name) == 0)
            return &arguments->flags[*cursor - 1];
    return NULL;
}

static const Argument *last_argument(const Arguments *arguments, const char *name)
{
    const Argument *last = NULL, *next;
    for (int cursor = 0; (next = next_argument(arguments, name, &cursor));)
        last = next;
    return last;
}

const char *next_flag_value(const Arguments *arguments, const char *name, int *cursor)
{
    const Argument *argument = next_argument(arguments, name, cursor);
    return argument ? argument->value : NULL;
}

const char *flag_value(const Arguments *arguments, const char *name)
{
    const Argument *argument = last_argument(arguments, name);
    return argument ? argument->value : NULL;
}

bool flag_numbers(const Arguments *arguments, const char *name, NumberForm form, double *numbers)
{
    const Argument *argument = last_argument(arguments, name);
    if (!argument)
        return true;
    const char *text = argument->value;
    for (int i = 0; i < form.count; i++) {
        char *end;
        numbers[i] = form.whole ? (double)strtoll(text, &end, 10) : strtod(text, &end);
        bool parsed = end != text;
        end += strspn(end, " ");
        if (!parsed || (i + 1 < form.count ? !*end || !strchr(form.separators, *end) : *end != 0))
            return fail_usage("%s takes %s%s, not '%s'", name, argument->flag->value,
                              form.whole ? " in whole numbers" : "", argument->value);
        if (!(numbers[i] >= form.least && numbers[i] <= form.most))
            return fail("%s %s is out of range: it takes numbers from %.10g to %.10g", name,
                        argument->value, form.least, form.most);
        text = end + 1;
    }
    return true;
}
