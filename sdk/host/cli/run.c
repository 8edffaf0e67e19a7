/* `scree run` and `scree check`. */
#include "cli/command.h"
#include "run/commands.h"

#include <errno.h>
#include <string.h>

/* On every rank, or on none. */
static Setup *load(const Arguments *arguments, Error *error) {
    const char **overrides = allocate(arguments->options.count, sizeof *overrides);
    size_t count = 0;
    for (size_t i = 0; i < arguments->options.count; i++) {
        if (strcmp(arguments->options.items[i].name, "set") == 0) {
            overrides[count++] = arguments->options.items[i].value;
        }
    }
    Setup *setup = setup_load(arguments->operands.items[0], overrides, count, error);
    free(overrides);
    if (!ranks_agree(arguments->ranks, error) || !setup) {
        setup_free(setup);
        return NULL;
    }
    if (arguments->ranks->rank == 0) {
        fputs(setup->notes, stderr);
    }
    return setup;
}

static void put_word(FILE *file, const char *before, const char *word) {
    static const char plain[] =
        "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_+-=./";
    const char *quote = *word && !word[strspn(word, plain)] ? "" : "'";
    fprintf(file, "%s%s", before, quote);
    for (; *word; word++) {
        *word == '\'' ? fputs("'\\''", file) : fputc(*word, file);
    }
    fputs(quote, file);
}

/* For the caller to free. */
static char *command_again(const Arguments *arguments, const char *folder) {
    TextStream stream;
    FILE *file = text_open(&stream);
    if (arguments->ranks->count > 1) {
        fprintf(file, "mpiexec.mpich -n %d ", arguments->ranks->count);
    }
    put_word(file, "", program_invocation_name);
    put_word(file, " run ", arguments->operands.items[0]);
    put_word(file, " --out ", folder);
    for (size_t i = 0; i < arguments->options.count; i++) {
        if (strcmp(arguments->options.items[i].name, "set") == 0) {
            put_word(file, " --set ", arguments->options.items[i].value);
        }
    }
    return text_close(&stream);
}

static bool run(const Arguments *arguments, Error *error) {
    RunOptions options = {
        .folder = argument(arguments, "out"),
        .resume = argument(arguments, "resume"),
        .force = argument(arguments, "force"),
        .quiet = argument(arguments, "quiet"),
    };
    if (options.resume && options.force) {
        return fail(error, STATUS_BAD_INPUT,
                    "--resume goes on with a run and --force replaces it; give only one");
    }
    Setup *setup = load(arguments, error);
    if (!setup) {
        return false;
    }
    char *default_folder = format_text("out/%s", setup->name);
    options.folder = options.folder ? options.folder : default_folder;
    char *command = command_again(arguments, options.folder);
    options.command = command;
    bool done = run_simulation(setup, &options, arguments->ranks, error);
    free(command);
    free(default_folder);
    setup_free(setup);
    return done;
}

static bool check(const Arguments *arguments, Error *error) {
    Setup *setup = load(arguments, error);
    bool good = setup && run_check(setup, argument(arguments, "picture"),
                                   argument(arguments, "force"), arguments->ranks, error);
    setup_free(setup);
    return good;
}

#define SET_OPTION                                                                                 \
    { "set", "KEY=VALUE", "change the config, such as walls.drum.motion.spin=4; may repeat", true }

static const Option run_options[] = {
    {"out", "DIR", "where the results go; by default out/<config's name>", false},
    SET_OPTION,
    {"resume", NULL, "go on from the newest good checkpoint in DIR", false},
    {"force", NULL, "replace the run that DIR holds", false},
    {"quiet", NULL, "print only errors", false},
    {0},
};

static const Option check_options[] = {
    {"picture", "FILE", "draw the start into FILE, such as start.png", false},
    {"force", NULL, "replace FILE, whatever it holds", false},
    SET_OPTION,
    {0},
};

const Command run_command = {
    .name = "run",
    .operands = "CONFIG",
    .least = 1,
    .most = 1,
    .summary = "run a simulation",
    .details = "Runs a YAML config, and writes final.csv, summary.json, config.yaml and the "
               "config's outputs.\nCtrl-C stops it with a checkpoint.",
    .options = run_options,
    .all_ranks = true,
    .run = run,
};

const Command check_command = {
    .name = "check",
    .operands = "CONFIG",
    .least = 1,
    .most = 1,
    .summary = "find what a run would refuse, without running",
    .details = "Reads a config, loads its plugins and makes its first particles, without "
               "running.\nFor soft spheres it prints the automatic settings, with their reasons.",
    .options = check_options,
    .all_ranks = true,
    .run = check,
};
