/* Going on from the newest good checkpoint. */
#include "checkpoint/file.h"
#include "config/path.h"
#include "parallel/stream.h"
#include "run/simulation.h"

#include <errno.h>
#include <string.h>
#include <sys/stat.h>

static bool check_physics(const Simulation *sim, const char *before, const char *now) {
    char *change = settings_change(before, now);
    if (change) {
        fail_at(sim->error, (Where){sim->setup->path, 0},
                "cannot resume the run in %s with other physics: %s", sim->folder.path, change);
    }
    free(change);
    return !change;
}

static const char *read_file(const char *path, SavedState *state, GrainSink sink, void *context) {
    struct stat status;
    if (stat(path, &status) == 0 && !S_ISREG(status.st_mode)) {
        return "it is not an ordinary file";
    }
    FILE *file = fopen(path, "rbe");
    if (!file) {
        return errno == EACCES ? "permission to read it is denied" : "it cannot be opened";
    }
    const char *flaw = checkpoint_read(file, state, sink, context);
    fclose(file);
    return flaw;
}

static bool check_fit(const Simulation *sim, const SavedState *state) {
    const Setup *setup = sim->setup;
    double time = cursor_time(&state->cursor);
    if (!check_physics(sim, state->physics, sim->fingerprint)) {
        return false;
    }
    if (state->tally.wall_count > setup->wall_name_count ||
        state->cursor.stage >= setup->stage_count ||
        time > setup->duration * (1 + 8 * DBL_EPSILON)) {
        return fail_at(
            sim->error, (Where){setup->path, 0},
            "cannot resume the run in %s: it has reached time %.9g, beyond the duration %.9g",
            sim->folder.path, time, setup->duration);
    }
    return true;
}

static bool keeps_outputs(const Setup *before, const Setup *now) {
    size_t kept = 0;
    for (const OutputSetup *a = before->outputs; a < before->outputs + before->output_count; a++) {
        for (const OutputSetup *b = now->outputs; b < now->outputs + now->output_count; b++) {
            kept += strcmp(a->name, b->name) == 0 && strcmp(a->folder, b->folder) == 0 &&
                    strcmp(a->instance->plugin.name, b->instance->plugin.name) == 0 &&
                    a->gzip == b->gzip && a->from == b->from &&
                    (a->every == b->every || (isnan(a->every) && isnan(b->every)));
        }
    }
    return kept == before->output_count;
}

/* A run that was killed before its first checkpoint starts again, if it is the same run. */
static void check_unsaved_run(Simulation *sim) {
    Ledger *ledger = &sim->folder.ledger;
    if (ledger->length == 0) {
        return;
    }
    bool has_results = ledger_latest_time(ledger) >= 0 || ledger->notes.count == 0;
    Error ignored = {0};
    Setup *before = past_load_setup(&sim->folder, &ignored);
    if (folder_has(&sim->folder, FINAL_FILE) &&
        ledger_entry(ledger, FINAL_FILE)->kind != ENTRY_GONE) {
        fail(sim->error, STATUS_BAD_INPUT,
             "the run in %s is complete, but its checkpoints are gone; --force runs it anew",
             sim->folder.path);
    } else if ((!before || check_physics(sim, before->physics, sim->setup->physics)) &&
               has_results && !(before && keeps_outputs(before, sim->setup))) {
        fail(sim->error, STATUS_BAD_INPUT,
             "the run in %s has no checkpoint, and starting again %s would delete what its outputs "
             "wrote; --force does that",
             sim->folder.path, before ? "with other outputs" : "without its config.yaml");
    }
    setup_free(before);
}

/* On the first rank. Returns the path of the one to use, for the caller to free; or NULL. */
static char *choose(Simulation *sim, SavedState *state) {
    static const char *const names[] = {CHECKPOINT_FILE, EARLIER_CHECKPOINT_FILE};
    bool any = false;
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        if (!folder_has(&sim->folder, names[i])) {
            continue;
        }
        char *path = folder_path(&sim->folder, names[i]);
        const char *flaw = read_file(path, state, NULL, NULL);
        if (!flaw) {
            return path;
        }
        fprintf(stderr, "scree: the checkpoint %s is damaged: %s\n", path, flaw);
        any = true;
        state_free(state);
        free(path);
    }
    if (any) {
        fail(sim->error, STATUS_BAD_INPUT, "%s has no good checkpoint; --force starts the run anew",
             sim->folder.path);
    } else {
        check_unsaved_run(sim);
    }
    return NULL;
}

/* How far the outputs had got. Release 1 did not record it, but ended within a step. */
static double time_reached(Simulation *sim) {
    double reached = greater(cursor_time(&sim->cursor), ledger_latest_time(&sim->folder.ledger));
    if (is_leader(sim) && ledger_entry(&sim->folder.ledger, FINAL_FILE)->kind == ENTRY_LISTED &&
        isfinite(sim->step)) {
        reached += sim->step;
    }
    ranks_broadcast(sim->ranks, &reached, sizeof reached, 0);
    return reached;
}

/* On the first rank. */
static void take_folder(Simulation *sim, const SavedState *state, const char *path) {
    Past past;
    past_open(&past, &sim->folder, sim->setup, state);
    past.is_newest_damaged = strcmp(path_base(path), CHECKPOINT_FILE) != 0;
    if (past_check_averages(&past, sim->setup, sim->error) && takeover(sim, &past)) {
        past_tell_of_changed_plugins(&past, sim->setup);
    }
    past_close(&past);
}

/* Returns whether the first rank has one. */
static bool share_state(const Simulation *sim, SavedState *state, bool found) {
    Codec codec = {0};
    if (found) {
        state_code(&codec, state);
    }
    ranks_broadcast(sim->ranks, &codec.bytes.count, sizeof codec.bytes.count, 0);
    ARRAY_RESERVE(codec.bytes, codec.bytes.count);
    ranks_broadcast(sim->ranks, codec.bytes.items, codec.bytes.count, 0);
    codec.is_reading = true;
    if (!is_leader(sim) && codec.bytes.count) {
        state_code(&codec, state);
    }
    free(codec.bytes.items);
    return codec.bytes.count > 0;
}

typedef struct {
    Stream stream;
    bool lacks_wall;
} Loading;

static void load_grain(void *context, const Grain *grain) {
    Loading *loading = context;
    const World *world = loading->stream.world;
    size_t host = (size_t)grain->body.host;
    if (is_stuck(&grain->body) && (host >= world->wall_count || !world->walls[host].setup)) {
        loading->lacks_wall = true;
    } else {
        stream_add(&loading->stream, grain);
    }
}

static void load_particles(Simulation *sim, const char *path) {
    Loading loading = {0};
    if (stream_open(&loading.stream, sim->ranks, &sim->world) && path) {
        SavedState again = {0};
        const char *flaw = read_file(path, &again, load_grain, &loading);
        if (flaw || loading.lacks_wall) {
            fail(sim->error, STATUS_BAD_INPUT, "the checkpoint %s is damaged: %s", path,
                 flaw ? flaw : "a particle is stuck to a wall that is not there");
        }
        state_free(&again);
        stream_close(&loading.stream);
    }
}

static bool restore(Simulation *sim, const SavedState *state, const char *path) {
    sim->cursor = state->cursor;
    sim->next_id = state->next_id;
    sim->initial_energy = state->initial_energy;
    sim->progress.earlier_seconds = state->seconds;
    for (size_t stage = 0; stage <= sim->cursor.stage; stage++) {
        world_enter_stage(&sim->world, &sim->setup->stages[stage], sim->error);
    }
    sim->world.frame = state->frame;
    if (is_leader(sim)) {
        tally_copy(&sim->tally, &state->tally);
    }
    load_particles(sim, path);
    if (!all_agree(sim) || !stage_plan(sim)) {
        return false;
    }
    /* A fixed step that has begun cannot be cut short. */
    double step_end = sim->cursor.step_start + sim->cursor.step_length;
    if (sim->cursor.in_drift && isfinite(sim->step) &&
        step_end > sim->setup->duration * (1 + 8 * DBL_EPSILON) + 1e-9 * sim->step) {
        return fail_at(sim->error, (Where){sim->setup->path, 0},
                       "cannot resume the run in %s: it is in a step that ends at time %.9g, "
                       "beyond the duration %.9g",
                       sim->folder.path, step_end, sim->setup->duration);
    }
    plugin_state_restore(current_stage(sim)->integrator, state->integrator, sim->error);
    outputs_restore(sim, state, time_reached(sim));
    outputs_check_counts(sim);
    if (!all_agree(sim)) {
        return false;
    }
    if (path) {
        take_folder(sim, state, path);
    }
    /* Within a drift, the engine is loaded once the integrator has said what kind it is. */
    if (all_agree(sim) && !sim->cursor.in_drift) {
        stand_still(sim);
        if (domain_load(&sim->domain, sim->cursor.now, sim->error)) {
            engine_list(&sim->domain.engine);
        }
    }
    return sim->error->status == STATUS_DONE;
}

bool checkpoint_resume(Simulation *sim, bool *found) {
    SavedState state = {0};
    char *path = is_leader(sim) ? choose(sim, &state) : NULL;
    if (path) {
        check_fit(sim, &state);
    }
    *found = all_agree(sim) && share_state(sim, &state, path != NULL);
    bool done = *found ? restore(sim, &state, path) : sim->error->status == STATUS_DONE;
    state_free(&state);
    free(path);
    return done;
}
