/* Each job is `scree run` in a process of its own, so that no failure reaches the others. */
#include "checkpoint/file.h"
#include "config/leaves.h"
#include "setup/installation.h"
#include "sweep/sweep.h"

#include <errno.h>
#include <signal.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#define MESSAGE_MARK "scree: "

typedef struct {
    Sweep *sweep;
    sigset_t awaited, before;
    size_t running, done;
    bool is_stopping;
} Pool;

static void note_complete(void *context, const char *key, const char *value) {
    *(bool *)context |= key && strcmp(key, "status") == 0 && strcmp(value, "complete") == 0;
}

static bool has_fingerprint(const Job *job, const Setup *setup) {
    char *path = format_text("%s/" CHECKPOINT_FILE, job->folder);
    FILE *file = is_checkpoint(path) ? fopen(path, "rbe") : NULL;
    Sections sections = {0};
    char *saved = NULL;
    if (file && !checkpoint_read_sections(file, &sections)) {
        codec_text(sections_get(&sections, "settings"), &saved);
    }
    char *fingerprint = setup_fingerprint(setup);
    bool has = saved && strcmp(saved, fingerprint) == 0;
    free(fingerprint);
    free(saved);
    sections_free(&sections);
    if (file) {
        fclose(file);
    }
    free(path);
    return has;
}

/* With this very config and input. Any other is for `scree run --resume` to lengthen or refuse. */
static bool is_complete(const Sweep *sweep, const Job *job) {
    bool is_done = false;
    visit_leaves(job->folder, SUMMARY_FILE, note_complete, &is_done);
    Error ignored = {0};
    Setup *setup = is_done ? job_setup(sweep, job, &ignored) : NULL;
    char *config = format_text("%s/" CONFIG_FILE, job->folder);
    is_done = setup && digests_match(digest_of(config, WHOLE_FILE), digest_of_text(setup->yaml)) &&
              has_fingerprint(job, setup);
    free(config);
    setup_free(setup);
    return is_done;
}

_Noreturn static void become_run(const Pool *pool, const Job *job) {
    const Sweep *sweep = pool->sweep;
    ARRAY(char *) words = {0};
    *ARRAY_PUSH(words) = installed_program();
    *ARRAY_PUSH(words) = "run";
    *ARRAY_PUSH(words) = "--quiet";
    *ARRAY_PUSH(words) = format_text("--out=%s", job->folder);
    if (sweep->resume || sweep->force) {
        *ARRAY_PUSH(words) = sweep->resume ? "--resume" : "--force";
    }
    for (size_t i = 0; i < job->settings.count; i++) {
        *ARRAY_PUSH(words) = format_text("--set=%s", job->settings.items[i]);
    }
    *ARRAY_PUSH(words) = "--";
    *ARRAY_PUSH(words) = copy_text(sweep->config);
    *ARRAY_PUSH(words) = NULL;
    prctl(PR_SET_PDEATHSIG, SIGTERM); /* if the sweep is killed, its runs stop with checkpoints */
    sigprocmask(SIG_SETMASK, &pool->before, NULL);
    dup2(fileno(job->said), STDERR_FILENO);
    execv(words.items[0], words.items);
    fprintf(stderr, MESSAGE_MARK "cannot start %s: %s\n", words.items[0], strerror(errno));
    _exit(STATUS_BAD_INPUT);
}

static void start(Pool *pool, Job *job) {
    int file = memfd_create("said", MFD_CLOEXEC);
    job->said = file < 0 ? NULL : fdopen(file, "r");
    job->process = job->said ? fork() : -1;
    if (job->process == 0) {
        become_run(pool, job);
    }
    if (job->process < 0) {
        fail(pool->sweep->error, STATUS_FAILED, "cannot start a run: %s", strerror(errno));
        job->process = 0;
        return;
    }
    pool->running++;
}

/* Passes on what the run said, and returns its last message, on one line. */
static char *relay(const Job *job, bool aloud) {
    char *line = NULL;
    char *last = NULL;
    size_t capacity = 0;
    rewind(job->said);
    while (getline(&line, &capacity, job->said) > 0) {
        line[strcspn(line, "\n")] = '\0';
        bool begins = strncmp(line, MESSAGE_MARK, strlen(MESSAGE_MARK)) == 0;
        const char *text = begins ? line + strlen(MESSAGE_MARK) : line;
        char *longer = begins || !last ? copy_text(text) : format_text("%s %s", last, text);
        free(last);
        last = longer;
        if (aloud) {
            fprintf(stderr, MESSAGE_MARK "%s: %s\n", job->name, text);
        }
    }
    free(line);
    return last;
}

static void conclude(Pool *pool, Job *job, int wait_status) {
    int status = WIFEXITED(wait_status) ? WEXITSTATUS(wait_status) : -1;
    int signal_number = WIFSIGNALED(wait_status) ? WTERMSIG(wait_status) : 0;
    bool is_stopped =
        status == STATUS_STOPPED || signal_number == SIGINT || signal_number == SIGTERM;
    job->status = status == STATUS_DONE ? "complete" : is_stopped ? "stopped" : "failed";
    char *message = relay(job, !is_stopped);
    if (status != STATUS_DONE && !is_stopped) {
        job->error = message && signal_number != SIGKILL ? copy_text(message)
                     : signal_number
                         ? format_text("ended by a signal: %s", strsignal(signal_number))
                         : format_text("ended with status %d", status);
    }
    free(message);
    fclose(job->said);
    job->process = 0;
    pool->running--;
    /* After any other end, the folder's summary may be that of an earlier run. */
    if (status == STATUS_DONE) {
        job_read_results(pool->sweep, job);
    }
    if (!pool->sweep->quiet) {
        printf("%zu of %zu: %s %s\n", ++pool->done, pool->sweep->jobs.count, job->name,
               job->status);
        fflush(stdout);
    }
}

static void await_news(Pool *pool) {
    Sweep *sweep = pool->sweep;
    siginfo_t info;
    int signal_number = sigwaitinfo(&pool->awaited, &info);
    bool stops = signal_number == SIGINT || signal_number == SIGTERM;
    pool->is_stopping |= stops;
    for (Job *job = sweep->jobs.items; job < sweep->jobs.items + sweep->jobs.count; job++) {
        int status = 0;
        if (job->process && waitpid(job->process, &status, WNOHANG) == job->process) {
            conclude(pool, job, status);
            sweep_write_table(sweep);
        } else if (job->process && stops && info.si_code != SI_KERNEL) {
            /* Ctrl-C comes from the kernel, and has reached the runs by itself. */
            kill(job->process, SIGTERM);
        }
    }
}

bool sweep_run_jobs(Sweep *sweep) {
    Pool pool = {.sweep = sweep};
    for (Job *job = sweep->jobs.items; job < sweep->jobs.items + sweep->jobs.count; job++) {
        if (sweep->resume && is_complete(sweep, job)) {
            job->status = "complete";
            job_read_results(sweep, job);
            pool.done++;
        }
    }
    sweep_write_table(sweep);
    signal(SIGCHLD, SIG_DFL); /* if it is ignored, no status is kept */
    sigemptyset(&pool.awaited);
    sigaddset(&pool.awaited, SIGCHLD);
    sigaddset(&pool.awaited, SIGINT);
    sigaddset(&pool.awaited, SIGTERM);
    sigprocmask(SIG_BLOCK, &pool.awaited, &pool.before);
    for (size_t next = 0;;) {
        bool may_start =
            next < sweep->jobs.count && !pool.is_stopping && sweep->error->status == STATUS_DONE;
        if (may_start && pool.running < sweep->most_at_once) {
            Job *job = &sweep->jobs.items[next++];
            if (strcmp(job->status, "waiting") == 0) {
                start(&pool, job);
            }
        } else if (pool.running > 0) {
            await_news(&pool);
        } else {
            return sweep->error->status == STATUS_DONE;
        }
    }
}
