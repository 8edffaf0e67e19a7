/* A run: a simulation with its config, its folder and its outputs. Unless a comment says otherwise,
   every rank makes each call here, and gets the same answer. */
#ifndef HOST_RUN_RUN_H
#define HOST_RUN_RUN_H

#include "run/commands.h"
#include "run/energy.h"
#include "run/inlets.h"
#include "run/past.h"
#include "run/progress.h"
#include "run/records.h"
#include "run/view.h"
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

typedef struct Run {
    Simulation sim;
    Setup *setup;
    const RunOptions *options;
    const Ranks *ranks;
    Error *error;

    int64_t next_id;
    double initial_energy;
    Inlets inlets;
    OutputClock *clocks;
    char *fingerprint; /* the setup's, as the run began; on the first rank */
    Folder folder;
    Measurements measurements;
    Warnings warnings;
    Progress progress;
    Watch watch;
    EnergyWatch energy;
    Bytes absorbed, impacts; /* on this rank, since the last flush */
} Run;

static inline bool is_leader(const Run *run) { return run->ranks->rank == 0; }
static inline bool all_agree(const Run *run) { return ranks_agree(run->ranks, run->error); }

/* stages.c */
bool stages_try_sources(Run *run); /* finds the faults in later stages' particle files */
bool stage_begin(Run *run, size_t stage);

/* materials.c. Particles are added, by sources or from a checkpoint, after `materials_open`. */
void materials_open(Run *run);
bool materials_close(Run *run); /* gives all ranks the first's, and checks the config's names */
void materials_save(const Run *run, SavedMaterials *saved);
bool materials_restore(Run *run, const SavedMaterials *saved, size_t stage); /* closes too */

/* inlets.c */
void inlets_start(Run *run);
bool inlets_rehearse(Run *run); /* finds the faults of all stages' */
bool inlets_open(Run *run);     /* for the present stage, before it is loaded */
void inlets_feed(Run *run);
void inlets_save(const Run *run, SavedState *state);    /* on the first rank */
bool inlets_restore(Run *run, const SavedState *state); /* and opens them */
void inlets_warn(Run *run);                             /* of shortfalls, as the run ends */

/* machinery.c: once the stage is planned. It refuses, or warns. */
bool machinery_check(Run *run);

/* resolution.c: likewise. */
void resolution_warn(Run *run);

/* survey.c */

/* Before soft particles are planned, or `entering` ones inserted. It acts once in a run. */
void survey_set_blow(Run *run, const Bytes *entering);
void survey_check_overlaps(Run *run, int64_t arrivals); /* once the stage is planned */
void survey_print(Run *run); /* the automatic settings, with their reasons */

/* energy.c */
void energy_begin(Run *run);        /* once the stage is planned */
bool energy_is_due(const Run *run); /* on any rank, by itself */
void energy_look(Run *run);
void energy_note(Run *run, const ScreeFrame *frame); /* in place of a look, on the first rank */

/* observer.c: runs the present stage to its end, with its outputs and checkpoints. */
bool stage_run(Run *run);

/* halt.c: these set the error, for an engine that has halted and for a bed that is crushed. */
void halt_explain(Run *run);
void halt_crush(Run *run);
void halt_advise_step(Run *run); /* adds to the error how to go on, after a step that is too long */

/* outputs.c */
bool outputs_check_names(const Run *run);
void outputs_start(Run *run);
bool outputs_check_counts(const Run *run); /* and the number of checkpoints */
void outputs_warn(Run *run);               /* of averages that will be empty */
void outputs_restore(Run *run, const SavedState *state, double reached);
double output_count_left(const Run *run, size_t i);
double output_frame_index(const OutputSetup *output, const char *name); /* -1 if not its frame */
bool output_has_file(const OutputSetup *output, const char *name);      /* as its manifest says */
void outputs_save(const Run *run, SavedState *state);                   /* on the first rank */
Selection output_selection(const Setup *setup, const OutputSetup *output);
void output_call(Run *run, size_t i, OutputCall call, ScreeFrame *frame); /* on the first rank */
double outputs_next_time(const Run *run);
bool outputs_observe(Run *run, double up_to);
bool outputs_finish(Run *run);
bool output_alone(Run *run, const Instance *output, Folder *folder, const char *path);

/* absorbed.c */
void absorbed_listen(Run *run);
bool absorbed_flush(Run *run);

/* impacts.c */
void impacts_listen(Run *run); /* before the first stage */
void impacts_settle(Run *run); /* after an advance: forgets those that were taken back */
void impacts_flush(Run *run);

/* Hands the outputs what has happened since the last call. */
static inline bool records_flush(Run *run) {
    impacts_flush(run);
    return absorbed_flush(run);
}

/* checkpoints.c */
bool checkpoint_save(Run *run);

/* resume.c */
bool checkpoint_resume(Run *run, bool *found);
void share_codec(const Run *run, Codec *codec); /* what the first rank wrote, for all to read */

/* takeover.c: on the first rank */
bool takeover_lock(Run *run);              /* refuses a used folder, and writes nothing */
bool takeover(Run *run, const Past *past); /* with NULL, for a new run */

/* summary.c */
void summary_write(Run *run);
void summary_warn(Run *run, char *warning); /* says it now too, and takes the text */
void summary_take_warnings(Run *run);       /* the simulation's */
void summary_warn_at(Run *run, const Instance *plugin,
                     char *warning); /* after its place and type */

#endif
