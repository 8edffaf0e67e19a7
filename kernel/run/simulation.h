/* A run in progress: what the files of this folder share. Unless a comment says otherwise, every
   rank makes each call here, and gets the same answer. */
#ifndef KERNEL_RUN_SIMULATION_H
#define KERNEL_RUN_SIMULATION_H

#include "parallel/domain.h"
#include "run/past.h"
#include "run/run.h"
#include "run/watch.h"
#include "run/writer.h"

/* An output's times are from + tick * every. */
typedef struct {
    double every, from;
    uint64_t tick, index;

    /* A resume with new times keeps to the old as far as the run had got, to lose no frame. */
    double new_every; /* 0 once the config's times hold */
    double old_until;
} OutputClock;

typedef struct {
    double started, earlier_seconds; /* real time: of this process's start, and before a resume */
    double loop_started, last_checkpoint, last_line;
    double time_at_start;
    uint64_t collisions_at_start;
    bool on_terminal, has_shown;
} Progress;

typedef struct {
    ScreeStepper stepper; /* first, so that its services find the rest */
    Setup *setup;
    const RunOptions *options;
    const Ranks *ranks;
    Error *error;

    World world;
    Tally tally; /* this rank's share */
    Domain domain;
    double step; /* as the stage's integrator planned it */
    int64_t next_id;
    double initial_energy;

    Cursor cursor;
    uint64_t calls;  /* that the integrator has made in this step */
    bool is_falling; /* the integrator leaves the uniform fields to this drift */
    bool is_last_step;
    double next_checkpoint;

    OutputClock *clocks;
    char *fingerprint; /* the setup's, as the run began; on the first rank */
    Folder folder;
    Measurements measurements;
    Progress progress;
    Watch watch;
    ARRAY(char *) warnings;
} Simulation;

static inline const Stage *current_stage(const Simulation *sim) {
    return &sim->setup->stages[sim->cursor.stage];
}

static inline bool is_leader(const Simulation *sim) { return sim->ranks->rank == 0; }
static inline bool all_agree(const Simulation *sim) { return ranks_agree(sim->ranks, sim->error); }

/* Between steps, puts walls and stuck particles where they truly are. */
static inline void stand_still(Simulation *sim) {
    if (!sim->cursor.in_drift) {
        world_begin_drift(&sim->world, cursor_time(&sim->cursor), 0, false);
    }
}

/* stages.c */
bool stages_try_files(Simulation *sim); /* finds the faults in later stages' particle files */
bool stages_rehearse(Simulation *sim);  /* finds what any stage's integrator or walls refuse */
bool stage_plan(Simulation *sim);
bool stage_begin(Simulation *sim, size_t stage);

/* steps.c: runs the present stage to its end. */
bool steps_run(Simulation *sim);

/* halt.c: sets the error for an engine that has halted. */
void halt_explain(Simulation *sim);
void halt_crush(Simulation *sim); /* the same for a bed that the watch has seen crushed */

/* outputs.c */
bool outputs_check_names(const Simulation *sim);
void outputs_start(Simulation *sim);
bool outputs_check_counts(const Simulation *sim); /* and the number of checkpoints */
void outputs_restore(Simulation *sim, const SavedState *state, double reached);
double output_count_left(const Simulation *sim, size_t i);
double output_frame_index(const OutputSetup *output, const char *name); /* -1 if not its frame */
bool output_has_file(const OutputSetup *output, const char *name);      /* as its manifest says */
void outputs_save(const Simulation *sim, SavedState *state);            /* on the first rank */
double outputs_next_time(const Simulation *sim);
bool outputs_observe(Simulation *sim, double up_to);
bool outputs_finish(Simulation *sim);
bool output_alone(Simulation *sim, const Instance *output, Folder *folder, const char *path);

/* checkpoints.c */
bool checkpoint_save(Simulation *sim);
PluginState plugin_state_save(const Instance *instance);
bool plugin_state_restore(const Instance *instance, PluginState state, Error *error);

/* resume.c */
bool checkpoint_resume(Simulation *sim, bool *found);

/* takeover.c: on the first rank */
bool takeover_lock(Simulation *sim);              /* refuses a used folder, and writes nothing */
bool takeover(Simulation *sim, const Past *past); /* with NULL, for a new run */

/* summary.c */
void summary_write(Simulation *sim);
void summary_warn(Simulation *sim, char *warning); /* says it now too, and takes the text */

/* progress.c */
double real_time(void);
double progress_seconds(const Simulation *sim);
void progress_catch_signals(void);
void progress_start(Simulation *sim);
void progress_calls(const Simulation *sim, bool *calls); /* on any rank, by itself */
void progress_show(Simulation *sim);
void progress_clear(Simulation *sim);

#endif
