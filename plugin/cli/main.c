#include "base/output_file.h"
#include "base/report.h"
#include "commands/command.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

static const Command *const commands[] = {&render_command,  &info_command,  &params_command,
                                          &compare_command, &merge_command, NULL};

static void print_overview(FILE *stream)
{
    fputs("Usage: inkray COMMAND ...\n\nInkray is an offline toon and halftone renderer.\n\n",
          stream);
    for (size_t i = 0; commands[i]; i++)
        fprintf(stream, "  %-9s%s\n", commands[i]->name, commands[i]->summary);
    fputs("\nExamples:\n"
          "  inkray render knight.glb -o knight.png\n"
          "  inkray render knight.glb -o page.tif --style manga\n"
          "  inkray info knight.glb\n\n"
          "'inkray COMMAND --help' has each command's flags, and 'inkray --version' the release.\n"
          "Exit status: 0 done, 1 bad input or failed, 2 wrong usage.\n",
          stream);
}

static const Command *find_command(const char *name)
{
    const char *nearest = NULL;
    for (size_t i = 0; commands[i]; i++) {
        if (strcmp(commands[i]->name, name) == 0)
            return commands[i];
        suggest(name, commands[i]->name, &nearest);
    }
    if (nearest)
        record_failure(EXIT_USAGE, "There is no command '%s'; did you mean '%s'?", name, nearest);
    record_failure(EXIT_USAGE, "There is no command '%s'; see 'inkray --help'", name);
    return NULL;
}

static void run_command(const Command *command, int count, char **words)
{
    Arguments arguments;
    if (parse_arguments(command, count, words, &arguments)) {
        if (arguments.wants_help)
            print_help(command);
        else
            command->run(&arguments);
    }
    arena_release(&arguments.arena);
}

int main(int argc, char **argv)
{
    if (argc < 2) {
        print_overview(stderr);
        return EXIT_USAGE;
    }
    guard_output_files();
    bool help = !strcmp(argv[1], "--help") || !strcmp(argv[1], "-h") || !strcmp(argv[1], "help");
    if (strcmp(argv[1], "--version") == 0) {
        printf("inkray %s\n", inkVersion());
    } else if (help && argc == 2) {
        print_overview(stdout);
    } else {
        const Command *command = find_command(argv[help ? 2 : 1]);
        if (command && help)
            print_help(command);
        else if (command)
            run_command(command, argc - 2, argv + 2);
    }
    if (fflush(stdout) != 0 || ferror(stdout))
        record_failure(EXIT_FAILED, "Cannot write to standard output: %s", strerror(errno));
    Failure failure = take_failure();
    if (failure.status != EXIT_DONE)
        print_failure(&failure);
    return failure.status;
}
