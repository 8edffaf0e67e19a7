/* Real time: the progress line, and signals. */
#ifndef HOST_RUN_PROGRESS_H
#define HOST_RUN_PROGRESS_H

#include "stepping/simulation.h"

typedef struct {
    double started, earlier_seconds; /* real time: of this process's start, and before a resume */
    double loop_started, last_checkpoint, last_line;
    double time_at_start;
    uint64_t collisions_at_start;
    bool on_terminal, has_shown;
} Progress;

double real_time(void);
double progress_seconds(const Progress *progress);

void progress_catch_signals(void);
bool progress_has_signal(void);

bool progress_is_due(const Progress *progress);

/* Every rank makes these two calls. */
void progress_start(Progress *progress, const Simulation *sim);
void progress_show(Progress *progress, const Simulation *sim);

void progress_clear(Progress *progress);

#endif
