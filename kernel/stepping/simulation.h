/* Particles in a scene, moved on by its integrator. Every rank makes each call here, and gets the
   same answer. For each stage: enter it, add particles to the world, load, plan, and run. */
#ifndef KERNEL_STEPPING_SIMULATION_H
#define KERNEL_STEPPING_SIMULATION_H

#include "events/window.h"
#include "gravity/long_range.h"
#include "soft/soft.h"

/* Where a run is: between two steps, or in a drift within one. */
typedef struct {
    uint64_t stage;
    double grid_start; /* fixed steps count from here, so that their times do not drift */
    uint64_t grid_steps;
    double step_start, step_length;
    double planned_length; /* before the stage's end cut it short */
    bool in_drift;
    uint64_t calls_done; /* of the integrator's, in this step */
    double drifted, kicked;
    double now;         /* in the epoch */
    double into_drift;  /* the same, from the drift's start */
    double epoch_limit; /* 0 until it is needed */
} Cursor;

static inline double cursor_time(const Cursor *cursor) {
    return cursor->step_start + cursor->drifted + cursor->into_drift;
}

/* The same for soft spheres. Their kicks wait for the next drift, so that a step is one sweep. */
typedef struct {
    double owed;         /* the kick that waits */
    double elapsed;      /* since the last sweep */
    double contact_step; /* the least that any review of this stage has found safe */
    double largest_radius;
    uint64_t steps, next_review, next_reorder;
    uint64_t next_pull, hold; /* when the slow fields are due, and for how many steps to come */
    uint64_t warned;          /* a bit for each kind of warning */
    ScreeBlow blow; /* that laws are fitted to. The caller sets it once, before soft particles are
                       planned or inserted; until then its mass is 0 */
} SoftCursor;

enum { WARNED_OF_OVERLAP = 1, WARNED_OF_STEP = 2 };

typedef ARRAY(Slide) Slides;

/* What has been chosen for soft spheres, in words, and why. */
typedef struct {
    char stiffness[320];    /* empty if no law has chosen its own */
    const Instance *fitted; /* the law that it speaks of */
    const char *step;       /* NULL until there are particles */
    const char *hold;
    double longest_hold; /* of the slow fields, in steps */
} Choices;

/* Whoever looks on. Looking changes no trajectory; setting the error ends the stage. */
typedef struct {
    void *self;

    /* The next time to be looked at, or INFINITY; and looking at all that are due up to a time. */
    double (*next_time)(void *self);
    void (*look)(void *self, double up_to);

    /* Before each advance, on each rank by itself, raises any of CALL_COUNT flags. After it, all
       ranks attend to those that any has raised. */
    void (*call)(void *self, bool *calls);
    void (*attend)(void *self, const bool *calls);

    void (*drift_ends)(void *self);

    /* At the last state that a longer run would pass through too, or one with a shorter step. */
    void (*run_ends)(void *self);

    /* The one call that does change the trajectory. In a drift, at `feed_time`, which it moves on.
     */
    void (*feed)(void *self);
} Observer;

typedef struct {
    ScreeStepper stepper; /* first, so that its services find the rest */
    const Scene *scene;
    const Ranks *ranks;
    Error *error;
    const Observer *observer; /* may be NULL */
    double pause;             /* the observer's wish that an advance end at this time */
    double feed_time;         /* when particles next enter, or INFINITY */

    World world;
    Totals totals; /* this rank's share */
    Domain domain;
    Windows windows;
    VectorWidth width;

    Masses masses; /* as the slow fields last saw them */
    LongRange *long_range;

    Soft soft;
    SoftCursor soft_cursor;
    Slides true_slides;     /* while the world is being shown */
    double shown_at;        /* the time of that, or -1 if it is not to be used again; else NaN */
    bool has_soft_stage;    /* known once it has rehearsed */
    bool is_ready;          /* for a sweep */
    ARRAY(char *) warnings; /* for the caller to take */
    Choices choices;
    bool are_laws_fitted; /* in this stage */
    Error
        long_step; /* becomes the error between two steps, once the observer has seen the run end */

    Indices free_walls; /* of this stage, by id */
    Slides past_slides; /* as each earlier stage left its free walls */
    bool has_loads;     /* a free wall may be pulled, and so takes steps of its own */

    double step; /* as the stage's integrator planned it */
    Cursor cursor;
    uint64_t calls;  /* that the integrator has made in this step */
    bool is_falling; /* the integrator leaves the uniform fields to this drift */
    bool is_last_step;
    bool has_halted; /* some rank's engine has, and its `halt` says why */
} Simulation;

/* Free it also if this fails. No property can be registered from here on. */
bool simulation_init(Simulation *sim, Scene *scene, const Ranks *ranks, Error *error);
void simulation_free(Simulation *sim);

bool simulation_enter_stage(Simulation *sim, size_t stage);

/* Shares out the particles as they now stand, and builds the tree. */
bool simulation_load(Simulation *sim);

/* Frees the search, which leaves only this rank's own particles. */
void simulation_unload(Simulation *sim);

/* Has the integrator choose its step for the present stage. */
bool simulation_plan(Simulation *sim);

/* Between steps: counts fixed steps from now on, since their length has changed. */
static inline void simulation_restart_grid(Simulation *sim) {
    sim->cursor.grid_start = sim->cursor.step_start;
    sim->cursor.grid_steps = 0;
}

/* Finds what any stage's integrator or walls refuse, without particles. */
bool simulation_rehearse(Simulation *sim);

/* Runs to the stage's end. False if the error is set, or it `has_halted`. */
bool simulation_run_stage(Simulation *sim);

/* A particle as it now is in the laboratory, or as it was absorbed. On any rank, by itself. */
ScreeParticle simulation_particle(const Simulation *sim, const Track *track, const Body *body,
                                  const double *properties);

/* These three are for the observer's `feed`. The first rank gets the particles that reach into a
   box, packed and in order of id. */
void simulation_gather(Simulation *sim, ScreeVec low, ScreeVec high, Bytes *into);

/* Adds free particles, packed, as the laboratory sees them. Returns the id of one of this rank's
   that overlaps something, or -1. */
int64_t simulation_insert(Simulation *sim, const Bytes *grains);

/* Loads the run again if more particles have entered than it had at the last load. */
bool simulation_tidy(Simulation *sim);

/* All ranks' totals together, for the caller to free. */
Totals simulation_totals(const Simulation *sim);

/* plan.c: the integrator's step for the stage, if soft spheres are safe with `contact_step`. */
bool simulation_choose_step(Simulation *sim, double contact_step);

/* soft_plan.c */

bool soft_plan(Simulation *sim);

/* Shortens an `auto` step if the contacts have become quicker, and checks any other. */
bool soft_review(Simulation *sim);

/* soft_steps.c */

/* Brings ghosts, walls and lists up to date, and has the ranks agree on any fault. */
bool soft_get_ready(Simulation *sim);

void soft_kick(Simulation *sim, double time, ScreeKick rule, const void *context);
void soft_drift(Simulation *sim, double time, bool falling);

/* Between two steps: feeds, reviews, and lets the observer attend. */
bool soft_between_steps(Simulation *sim);

/* Gives the particles the kick that they are owed, and leaves the state in the world. */
void soft_end_stage(Simulation *sim);

/* These do nothing unless soft spheres are loaded. The first puts into the world what a look at the
   particles should see; `hides` and `links` are as for a SoftSweep. The second
   puts there the stored state, from which the run goes on. */
void simulation_show(Simulation *sim, const bool *hides, Bytes *links);
void simulation_store(Simulation *sim);

/* slow_fields.c */

/* If any stage has slow fields, gives the particles the properties that hold their pull. */
void slow_fields_register(Scene *scene);

/* Evaluates them where the particles now are: as a stage begins, and as each drift ends. */
bool slow_fields_update(Simulation *sim);

/* The same for soft spheres, if it is due. */
void slow_fields_renew(Simulation *sim);

/* Adds this rank's share of the long-range potential energy, but for the materials hidden. */
void slow_fields_add_energy(const Simulation *sim, const bool *hides, Sum *energy);

/* free_walls.c */

typedef enum { ANSWER_FIRST, ANSWER_WITHIN, ANSWER_LAST } Answer; /* of a drift */

void free_walls_find(Simulation *sim);
void free_walls_answer(Simulation *sim, Answer answer);
void free_walls_attend(Simulation *sim); /* after an advance: answers if that is due */
double free_walls_step(const Simulation *sim);

/* For soft spheres: takes the pushes of a sweep, with its kick and drift. */
void free_walls_sweep(Simulation *sim, double kick, double drift);

/* The rest are for any rank by itself. */
double free_wall_load(const World *world, const Wall *wall); /* of its force and uniform weight */
void free_walls_list(const World *world, Slides *slides);    /* appends their states */

/* The acceleration along its line. */
static inline double free_wall_pull(const World *world, const Wall *wall) {
    return free_wall_load(world, wall) + wall->slide.pull;
}

static inline double free_walls_due(const Simulation *sim) {
    double due = INFINITY;
    for (size_t i = 0; i < sim->free_walls.count; i++) {
        due = lesser(due, slide_next_answer(&sim->world.walls[sim->free_walls.items[i]].slide));
    }
    return due;
}

/* free_wall_fields.c */

/* Sets the slide's `pull`. */
void free_wall_feel_fields(Simulation *sim, Wall *wall);

/* In its load and all fields, but for long-range laws. */
double free_wall_potential(const Simulation *sim, const Wall *wall);

/* Adds the wall's share of a long-range law to this rank's particles, as it will lie after `lead`.
   Returns the wall's acceleration. */
double free_wall_attract(const Simulation *sim, const Wall *wall, const Instance *field,
                         const Masses *own, double lead);

static inline const Stage *current_stage(const Simulation *sim) {
    return &sim->scene->stages[sim->cursor.stage];
}

/* Within a step, kicks run ahead of drifts or behind them, by this time. */
static inline double kick_lag(const Simulation *sim, double into_drift) {
    const Cursor *cursor = &sim->cursor;
    return cursor->drifted - cursor->kicked + (sim->is_falling ? 0 : into_drift) +
           sim->soft_cursor.owed;
}

/* Two times closer than this are one: an output's, say, and the end of a step. */
static inline double time_slack(const Simulation *sim, double time) {
    return 8 * DBL_EPSILON * time + (isinf(sim->step) ? 0 : 1e-9 * lesser(sim->step, time));
}

/* The last fixed step is cut to fit the duration, so a longer run does not pass through it. */
static inline bool is_step_cut(const Simulation *sim) {
    return sim->is_last_step && (isfinite(sim->step) || sim->has_loads);
}

/* Between steps, puts walls and stuck particles where they truly are. */
static inline void stand_still(Simulation *sim) {
    if (!sim->cursor.in_drift) {
        world_begin_drift(&sim->world, cursor_time(&sim->cursor), 0, false);
    }
}

#endif
