/* `scree sweep`. */
#include "cli/command.h"
#include "report/report.h"
#include "run/lone_file.h"
#include "sweep/sweep.h"
#include "system/path.h"

#include <sched.h>

static bool read_options(Sweep *sweep, const Arguments *arguments) {
    Error *error = sweep->error;
    for (size_t i = 0; i < arguments->options.count && error->status == STATUS_DONE; i++) {
        const GivenOption *option = &arguments->options.items[i];
        if (strcmp(option->name, "vary") == 0) {
            sweep_add_axis(sweep, option->value);
        } else if (strcmp(option->name, "set") == 0) {
            *ARRAY_PUSH(sweep->common) = copy_text(option->value);
        }
    }
    cpu_set_t cores;
    int64_t jobs = sched_getaffinity(0, sizeof cores, &cores) == 0 ? CPU_COUNT(&cores) : 1;
    if (argument_count(arguments, "jobs", "[1, 1000]", &jobs, error)) {
        sweep->most_at_once = (size_t)jobs;
    }
    if (sweep->axes.count == 0) {
        fail(error, STATUS_BAD_INPUT, "give at least one --vary KEY=A,B,C");
    } else if (sweep->resume && sweep->force) {
        fail(error, STATUS_BAD_INPUT,
             "--resume goes on with a sweep and --force replaces it; give only one");
    } else if (arguments->ranks->launched) {
        fail(error, STATUS_BAD_INPUT,
             "a sweep starts its own runs; leave out mpiexec, and give --jobs");
    }
    return error->status == STATUS_DONE;
}

/* A value that is refused fails its own run. If all are, the fault is the command's. */
static Setup *first_good_setup(const Sweep *sweep, Error *latest) {
    Error first = {0};
    for (size_t i = 0; i < sweep->jobs.count; i++) {
        *latest = (Error){0};
        Setup *setup = job_setup(sweep, &sweep->jobs.items[i], latest);
        if (setup) {
            return setup;
        }
        first = i == 0 ? *latest : first;
    }
    *sweep->error = first;
    return NULL;
}

static bool take_folder(Sweep *sweep, const char *report) {
    Folder *folder = &sweep->folder;
    Error *error = sweep->error;
    if (folder_has(folder, SUMMARY_FILE) || folder_has_checkpoint(folder)) {
        return fail(error, STATUS_BAD_INPUT, "%s holds a single run; give the sweep another --out",
                    folder->path);
    }
    if (!ledger_open(&folder->ledger, false, error)) {
        return false;
    }
    if (folder->ledger.length > 0 && !sweep->resume && !sweep->force) {
        return fail(error, STATUS_BAD_INPUT,
                    "%s holds a sweep already; --resume goes on with it, --force replaces it, and "
                    "--out names another folder",
                    folder->path);
    }
    Error refusal = {0};
    if (!lone_file_check(report, folder->inputs, report_is_stamped(report), &refusal)) {
        return fail_at(error, (Where){report, 0},
                       "it is not a report as Scree wrote it, so it is not replaced; move it away");
    }
    return folder_may_change(folder, ledger_entry(&folder->ledger, SWEEP_FILE), error) &&
           make_folder(folder->path, error) && ledger_open(&folder->ledger, true, error);
}

static size_t count_of(const Sweep *sweep, const char *status) {
    size_t count = 0;
    for (size_t i = 0; i < sweep->jobs.count; i++) {
        count += strcmp(sweep->jobs.items[i].status, status) == 0;
    }
    return count;
}

static void close_sweep(const Sweep *sweep, const char *report) {
    const char *folder = sweep->folder.path;
    size_t complete = count_of(sweep, "complete");
    size_t failed = count_of(sweep, "failed");
    Texts runs = {0};
    sweep_list_runs(folder, &runs);
    if (runs.count > 0 && write_report(&folder, 1, report, false, sweep->error) && !sweep->quiet) {
        printf("The table is %s/" SWEEP_FILE ". Open the report in a browser: %s\n", folder,
               report);
    }
    texts_free(&runs);
    if (complete + failed < sweep->jobs.count) {
        fail(sweep->error, STATUS_STOPPED,
             "stopped by a signal with %zu of %zu runs complete; the same command with --resume "
             "goes on",
             complete, sweep->jobs.count);
    } else if (failed > 0) {
        fail(sweep->error, STATUS_FAILED, "%zu of %zu runs failed; %s/" SWEEP_FILE " says why",
             failed, sweep->jobs.count, folder);
    }
}

static bool run_sweep(const Arguments *arguments, Error *error) {
    const char *config = arguments->operands.items[0];
    const char *out = argument(arguments, "out");
    char *stem = path_stem(config);
    char *path = out ? copy_text(out) : format_text("out/%s-sweep", stem);
    Sweep sweep = {
        .config = config,
        .resume = argument(arguments, "resume"),
        .force = argument(arguments, "force"),
        .quiet = argument(arguments, "quiet"),
        .folder = {path, {.folder = path}, NULL},
        .error = error,
    };
    char *report = folder_path(&sweep.folder, REPORT_FILE);
    Error loading;
    Setup *setup = read_options(&sweep, arguments) && sweep_make_jobs(&sweep)
                       ? first_good_setup(&sweep, &loading)
                       : NULL;
    if (setup) {
        sweep.folder.inputs = setup_inputs(setup);
        if (take_folder(&sweep, report) && sweep_run_jobs(&sweep)) {
            close_sweep(&sweep, report);
        }
        free((void *)sweep.folder.inputs);
        setup_free(setup);
    }
    sweep_free(&sweep);
    free(report);
    free(path);
    free(stem);
    return error->status == STATUS_DONE;
}

static const Option options[] = {
    {"vary", "KEY=A,B,C", "a key as for --set, and its values; several make a grid", true},
    {"set", "KEY=VALUE", "change the config for every run; may repeat", true},
    {"jobs", "N", "how many run at once; by default one for each core", false},
    {"out", "DIR", "where the results go; by default out/<config's name>-sweep", false},
    {"resume", NULL, "keep the complete runs in DIR, and go on with the others", false},
    {"force", NULL, "replace the runs that DIR holds", false},
    {"quiet", NULL, "print only errors", false},
    {0},
};

const Command sweep_command = {
    .name = "sweep",
    .operands = "CONFIG",
    .least = 1,
    .most = 1,
    .summary = "run a grid of settings, and compare the results",
    .details =
        "Runs a config with every combination of the values, each in a folder of its own, and "
        "writes\nsweep.csv and report.html. A run that fails is marked, and the others go on.",
    .options = options,
    .run = run_sweep,
};
