#include "run/progress.h"

#include "system/crash.h"

#include <signal.h>
#include <time.h>
#include <unistd.h>

/* Seconds between progress lines, on a terminal and in a log. */
static const double TERMINAL_INTERVAL = 0.25;
static const double LOG_INTERVAL = 10;

/* A launcher may pass on a signal that the terminal has sent too. Within this many milliseconds
   the two count as one. */
enum { SIGNAL_ECHO = 250, CLOCK_PERIOD = 1 << 30 };

/* When the first signal came, in milliseconds on a clock that wraps; 0 before it. */
/* NOLINTNEXTLINE(cppcoreguidelines-avoid-non-const-global-variables): a signal has nowhere else. */
static volatile sig_atomic_t stop_requested;

static void request_stop(int signal_number) {
    int now = 1 + (int)((int64_t)(1000 * real_time()) % CLOCK_PERIOD);
    if (!stop_requested) {
        stop_requested = now;
    } else if ((now - stop_requested + CLOCK_PERIOD) % CLOCK_PERIOD > SIGNAL_ECHO) {
        crash_report("ended without a new checkpoint by a second signal");
        ranks_abort(128 + signal_number);
        die_of(signal_number);
    }
}

double real_time(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

double progress_seconds(const Progress *progress) {
    return progress->earlier_seconds + real_time() - progress->started;
}

static uint64_t all_collisions(const Simulation *sim) {
    uint64_t count = sim->totals.counts[COUNT_PAIR] + sim->totals.counts[COUNT_WALL];
    ranks_add_counts(sim->ranks, &count, 1);
    return count;
}

void progress_catch_signals(void) {
    struct sigaction action = {.sa_handler = request_stop, .sa_flags = SA_RESTART};
    sigaddset(&action.sa_mask, SIGINT);
    sigaddset(&action.sa_mask, SIGTERM);
    sigaction(SIGINT, &action, NULL);
    sigaction(SIGTERM, &action, NULL);
    signal(SIGXFSZ, SIG_IGN); /* a file size limit then fails the write, like a full disk */
}

void progress_start(Progress *progress, const Simulation *sim) {
    progress->last_checkpoint = progress->last_line = progress->loop_started = real_time();
    progress->time_at_start = cursor_time(&sim->cursor);
    progress->collisions_at_start = all_collisions(sim);
    progress->on_terminal = isatty(STDERR_FILENO);
}

bool progress_has_signal(void) { return stop_requested; }

bool progress_is_due(const Progress *progress) {
    double interval = progress->on_terminal ? TERMINAL_INTERVAL
                      : progress->has_shown ? LOG_INTERVAL
                                            : 1;
    return real_time() - progress->last_line >= interval;
}

void progress_show(Progress *progress, const Simulation *sim) {
    double collisions = (double)(all_collisions(sim) - progress->collisions_at_start);
    if (sim->ranks->rank > 0) {
        return;
    }
    progress->last_line = real_time();
    double seconds = progress->last_line - progress->loop_started;
    double time = cursor_time(&sim->cursor);
    double duration = sim->scene->duration;
    double left = fmin(seconds * (duration - time) / (time - progress->time_at_start), 3.6e9);
    const char *stage = current_stage(sim)->name;
    fprintf(stderr,
            "%s%s%stime %.4g of %.4g (%.0f%%), %.3g collisions/s, %.0f:%02.0f:%02.0f left%s",
            progress->on_terminal ? "\r" : "", stage, *stage ? ": " : "", time, duration,
            floor(100 * time / duration), collisions / seconds, floor(left / 3600),
            floor(fmod(left, 3600) / 60), floor(fmod(left, 60)),
            progress->on_terminal ? "\033[K" : "\n");
    progress->has_shown = true;
}

void progress_clear(Progress *progress) {
    if (progress->has_shown && progress->on_terminal) {
        fputs("\r\033[K", stderr);
    }
    progress->has_shown = false;
}
