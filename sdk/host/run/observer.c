/* What a run does while its simulation goes through a stage. */
#include "run/run.h"

#include <inttypes.h>

enum {
    CALL_STOP,
    CALL_CHECKPOINT,
    CALL_PROGRESS,
    CALL_WATCH,
    CALL_RECORDS,
    CALL_ENERGY,
    CALL_KINDS
};
_Static_assert((int)CALL_KINDS <= (int)CALL_COUNT, "the kernel passes on every call");

static double next_time(void *self) { return outputs_next_time(self); }

static void look(void *self, double up_to) { outputs_observe(self, up_to); }

static void run_ends(void *self) { checkpoint_save(self); }

static void feed(void *self) { inlets_feed(self); }

static void schedule_checkpoint(Run *run) {
    double every = run->setup->checkpoint_every;
    double time = cursor_time(&run->sim.cursor);
    run->sim.pause = isnan(every)
                         ? INFINITY
                         : (floor((time + 2 * time_slack(&run->sim, time)) / every) + 1) * every;
}

static void call(void *self, bool *calls) {
    const Run *run = self;
    const Progress *progress = &run->progress;
    calls[CALL_STOP] = progress_has_signal();
    calls[CALL_WATCH] = watch_is_due(&run->watch, &run->sim.world, &run->sim.totals);
    calls[CALL_ENERGY] = energy_is_due(run);
    calls[CALL_RECORDS] = run->absorbed.count + run->impacts.count >= RECORDS_BATCH_BYTES;
    if (is_leader(run)) {
        calls[CALL_CHECKPOINT] =
            real_time() - progress->last_checkpoint >= run->setup->checkpoint_seconds;
        calls[CALL_PROGRESS] = !run->options->quiet && progress_is_due(progress);
    }
}

static void attend(void *self, const bool *calls) {
    Run *run = self;
    const Simulation *sim = &run->sim;
    double time = cursor_time(&sim->cursor);
    summary_take_warnings(run);
    impacts_settle(run);
    if (calls[CALL_RECORDS] && !records_flush(run)) {
        return;
    }
    if (calls[CALL_ENERGY]) {
        energy_look(run);
    }
    if (calls[CALL_PROGRESS]) {
        progress_show(&run->progress, sim);
    }
    if (calls[CALL_WATCH] &&
        watch_sees_crush(&run->watch, run->ranks, &sim->world, &sim->totals, sim->cursor.now)) {
        halt_crush(run);
        return;
    }
    bool is_due = time + time_slack(sim, time) >= sim->pause;
    if (calls[CALL_STOP] || ((is_due || calls[CALL_CHECKPOINT]) && !is_step_cut(sim))) {
        checkpoint_save(run);
    }
    if (is_due) {
        schedule_checkpoint(run);
    }
    if (calls[CALL_STOP]) {
        fail(run->error, STATUS_STOPPED,
             "stopped by a signal at time %.9g; the same command with --resume goes on", time);
    }
}

static void drift_ends(void *self) {
    Run *run = self;
    const Wall *walls = run->sim.world.walls;
    Passage passage = watch_passage(&run->watch, run->ranks, &run->sim.world);
    if (isfinite(passage.time)) {
        summary_warn(run, format_text("at time %.6g particle %" PRId64 ", stuck to the wall '%s', "
                                      "passes into the wall '%s'. Stuck particles meet no walls, "
                                      "and cannot be released while they are in one",
                                      passage.time, passage.id, walls[passage.host].setup->name,
                                      walls[passage.wall].setup->name));
    }
}

bool stage_run(Run *run) {
    const Observer observer = {run, next_time, look, call, attend, drift_ends, run_ends, feed};
    schedule_checkpoint(run);
    absorbed_listen(run);
    run->sim.observer = &observer;
    bool is_complete = simulation_run_stage(&run->sim);
    run->sim.observer = NULL;
    if (run->sim.has_halted) {
        impacts_settle(run);
        halt_explain(run);
    }
    if (!is_complete && run->sim.long_step.status != STATUS_DONE) {
        halt_advise_step(run);
    }
    return is_complete && records_flush(run);
}
