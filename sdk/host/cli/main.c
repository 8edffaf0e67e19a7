#include "base/spelling.h"
#include "cli/command.h"
#include "system/crash.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

static const Command *const commands[] = {
    &run_command,   &check_command,   &sweep_command,      &convert_command,     &report_command,
    &movie_command, &plugins_command, &plugin_new_command, &plugin_test_command,
};

static void print_overview(void) {
    puts("Scree simulates granular matter as hard or soft spheres.\n\nUsage:");
    for (size_t i = 0; i < COUNT_OF(commands); i++) {
        int width = printf("  scree %s %s", commands[i]->name, commands[i]->operands);
        printf("%*s%s\n", width < 32 ? 32 - width : 1, "", commands[i]->summary);
    }
    puts("  scree COMMAND --help          its options\n"
         "  scree --version\n\n"
         "On several cores: mpiexec.mpich -n 2 scree run CONFIG\n"
         "Exit status: 0 done; 1 failed while running; 2 bad usage or input; 3 stopped, "
         "resumable.");
}

static void print_help(const Command *command) {
    printf("Usage: scree %s %s%s\n\n%s\n", command->name, command->operands,
           command->options ? " [OPTIONS]" : "", command->details);
    for (const Option *option = command->options; option && option->name; option++) {
        fputs(option == command->options ? "\nOptions:\n" : "", stdout);
        int width = printf("  --%s %s", option->name, option->value ? option->value : "");
        printf("%*s%s\n", width < 20 ? 20 - width : 1, "", option->help);
    }
}

/* How many of the words are the command's name, or 0. */
static int name_length(const Command *command, int count, char *const *words) {
    size_t first = strcspn(command->name, " ");
    if (strlen(words[0]) != first || strncmp(words[0], command->name, first) != 0) {
        return 0;
    }
    if (!command->name[first]) {
        return 1;
    }
    return count > 1 && strcmp(words[1], command->name + first + 1) == 0 ? 2 : 0;
}

static bool is_help(const char *word) {
    return strcmp(word, "--help") == 0 || strcmp(word, "-h") == 0 || strcmp(word, "help") == 0;
}

static void perform(const Command *command, int count, char *const *words, Arguments *arguments,
                    Error *error) {
    bool first = arguments->ranks->rank == 0;
    if (!arguments->help && !arguments_parse(command, count, words, arguments, error)) {
        return;
    }
    if (arguments->help && first) {
        print_help(command);
    } else if (!arguments->help && (first || command->all_ranks)) {
        command->run(arguments, error);
    }
}

static void dispatch(int count, char *const *words, const Ranks *ranks, Error *error) {
    Arguments arguments = {.ranks = ranks, .help = count > 0 && is_help(words[0])};
    count -= arguments.help;
    words += arguments.help;
    Spelling spelling = {.wrong = count > 0 ? words[0] : ""};
    for (size_t i = 0; i < COUNT_OF(commands); i++) {
        int length = count > 0 ? name_length(commands[i], count, words) : 0;
        if (length) {
            perform(commands[i], count - length, words + length, &arguments, error);
            arguments_free(&arguments);
            return;
        }
        spelling_offer(&spelling, commands[i]->name);
    }
    if (count > 0 && strcmp(words[0], "--version") == 0) {
        if (ranks->rank == 0) {
            printf("scree %s (plugin ABI %d)\n", PACKAGE_VERSION, SCREE_ABI);
        }
    } else if (arguments.help || (count > 0 && is_help(words[count - 1]))) {
        if (ranks->rank == 0) {
            print_overview();
        }
    } else if (count == 0) {
        fail(error, STATUS_BAD_INPUT, "give a command: %s. 'scree --help' says what they do",
             spelling.all);
    } else {
        fail(error, STATUS_BAD_INPUT, "unknown command '%.80s'%s", words[0],
             spelling_advice(&spelling));
    }
}

int main(int argc, char **argv) {
    Error error = {0};
    Ranks ranks = {0};
    bool started = ranks_start(&ranks, &error);
    if (started) {
        crash_watch();
        dispatch(argc - 1, argv + 1, &ranks, &error);
        if (fflush(stdout) != 0) {
            fail(&error, STATUS_FAILED, "cannot write to standard output: %s", strerror(errno));
        }
        ranks_agree(&ranks, &error);
    }
    ranks_stop(&ranks, error.status);
    if (error.status != STATUS_DONE && ranks.rank == 0) {
        fprintf(stderr, "scree: %s\n", error.message);
    }
    return (int)error.status;
}
