/* The commands of the program, and their arguments. */
#ifndef HOST_CLI_COMMAND_H
#define HOST_CLI_COMMAND_H

#include "base/memory.h"
#include "parallel/ranks.h"

typedef struct {
    const char *name;  /* without its dashes */
    const char *value; /* what it takes, as help shows it; NULL for a flag */
    const char *help;
    bool repeats;
} Option;

typedef struct {
    const char *name, *value;
} GivenOption;

typedef struct {
    const char *command;
    ARRAY(const char *) operands;
    ARRAY(GivenOption) options;
    bool help;
    const Ranks *ranks;
} Arguments;

typedef struct {
    const char *name;     /* one word or two */
    const char *operands; /* as help shows them */
    size_t least, most;   /* how many of them */
    const char *summary, *details;
    const Option *options; /* ends with a NULL name; may be NULL */
    bool all_ranks;        /* else only the first runs it */
    bool (*run)(const Arguments *arguments, Error *error);
} Command;

extern const Command run_command, check_command, convert_command, report_command, plugins_command;
extern const Command plugin_new_command, plugin_test_command, sweep_command, movie_command;

bool arguments_parse(const Command *command, int count, char *const *words, Arguments *arguments,
                     Error *error);
void arguments_free(Arguments *arguments);

/* Its value, "" for a flag, or NULL if it was not given. */
const char *argument(const Arguments *arguments, const char *option);

/* A whole number in a range such as "[1, 9]". If it was not given, `value` stays. */
bool argument_count(const Arguments *arguments, const char *option, const char *range,
                    int64_t *value, Error *error);

#endif
