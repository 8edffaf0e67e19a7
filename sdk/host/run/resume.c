/* Going on from the newest good checkpoint. */
#include "parallel/stream.h"
#include "run/run.h"
#include "system/path.h"

#include <errno.h>
#include <string.h>
#include <sys/stat.h>

static bool check_physics(const Run *run, const char *before, const char *now) {
    char *change = settings_change(before, now, run->setup->defaults);
    if (change) {
        fail_at(run->error, (Where){run->setup->path, 0},
                "cannot resume the run in %s with other physics: %s", run->folder.path, change);
    }
    free(change);
    return !change;
}

/* Soft spheres are saved between two steps, so they can go on with another. */
static bool check_saved_physics(const Run *run, const SavedState *state) {
    if (state->snapshot.contacts.history_size == 0) {
        return check_physics(run, state->physics, run->fingerprint);
    }
    char *before = settings_sift_steps(state->physics, false);
    char *now = settings_sift_steps(run->fingerprint, false);
    bool is_same = check_physics(run, before, now);
    free(before);
    free(now);
    return is_same;
}

/* The steps so far do not lie on the new one's grid. The summary keeps what they were. */
static void take_new_step(Run *run, const SavedState *state) {
    char *before = settings_sift_steps(state->physics, true);
    char *now = settings_sift_steps(run->setup->physics, true);
    char *change = settings_change(before, now, run->setup->defaults);
    free(before);
    free(now);
    if (change && state->snapshot.contacts.history_size > 0) {
        simulation_restart_grid(&run->sim);
        summary_warn(run, format_text("the run goes on from time %.9g with another step: %s",
                                      cursor_time(&run->sim.cursor), change));
    }
    free(change);
}

typedef struct {
    const SavedState *state;
    const World *world;
} Trial;

static bool is_known(void *context, const Grain *grain) {
    const Trial *trial = context;
    double material = packed_properties(grain)[trial->world->property_count - 1];
    return grain->body.id < trial->state->next_id && material >= 0 &&
           material <= (double)trial->state->materials.count;
}

static const char *read_file(const Run *run, const char *path, SavedState *state, GrainSink sink,
                             void *context) {
    struct stat status;
    if (stat(path, &status) == 0 && !S_ISREG(status.st_mode)) {
        return "it is not an ordinary file";
    }
    FILE *file = fopen(path, "rbe");
    if (!file) {
        return errno == EACCES ? "permission to read it is denied" : "it cannot be opened";
    }
    const char *flaw = state_read(file, state, &run->setup->scene.properties, sink, context);
    fclose(file);
    return flaw;
}

static bool check_fit(const Run *run, const SavedState *state) {
    const Setup *setup = run->setup;
    double time = cursor_time(&state->snapshot.cursor);
    if (!check_saved_physics(run, state)) {
        return false;
    }
    if (state->snapshot.totals.wall_count > setup->scene.wall_count ||
        state->snapshot.cursor.stage >= setup->scene.stage_count ||
        time > setup->scene.duration * (1 + 8 * DBL_EPSILON)) {
        return fail_at(
            run->error, (Where){setup->path, 0},
            "cannot resume the run in %s: it has reached time %.9g, beyond the duration %.9g",
            run->folder.path, time, setup->scene.duration);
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
static void check_unsaved_run(Run *run) {
    Ledger *ledger = &run->folder.ledger;
    if (ledger->length == 0) {
        return;
    }
    bool has_results = ledger_latest_time(ledger) >= 0 || ledger->notes.count == 0;
    Error ignored = {0};
    Setup *before = past_load_setup(&run->folder, &ignored);
    if (folder_has(&run->folder, FINAL_FILE) &&
        ledger_entry(ledger, FINAL_FILE)->kind != ENTRY_GONE) {
        fail(run->error, STATUS_BAD_INPUT,
             "the run in %s is complete, but its checkpoints are gone; --force runs it anew",
             run->folder.path);
    } else if ((!before || check_physics(run, before->physics, run->setup->physics)) &&
               has_results && !(before && keeps_outputs(before, run->setup))) {
        fail(run->error, STATUS_BAD_INPUT,
             "the run in %s has no checkpoint, and starting again %s would delete what its outputs "
             "wrote; --force does that",
             run->folder.path, before ? "with other outputs" : "without its config.yaml");
    }
    setup_free(before);
}

/* On the first rank. Returns the path of the one to use, for the caller to free; or NULL. */
static char *choose(Run *run, SavedState *state) {
    static const char *const names[] = {CHECKPOINT_FILE, EARLIER_CHECKPOINT_FILE};
    bool any = false;
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        if (!folder_has(&run->folder, names[i])) {
            continue;
        }
        char *path = folder_path(&run->folder, names[i]);
        const char *flaw = read_file(run, path, state, is_known, &(Trial){state, &run->sim.world});
        if (!flaw) {
            return path;
        }
        if (flaw == CHECKPOINT_IS_LATER || flaw == CHECKPOINT_HAS_PROPERTY) {
            /* Going back to the earlier one would discard good results. */
            if (!state->physics || check_physics(run, state->physics, run->fingerprint)) {
                fail(run->error, STATUS_BAD_INPUT, "cannot resume from %s: %s", path, flaw);
            }
            free(path);
            return NULL;
        }
        fprintf(stderr, "scree: the checkpoint %s is damaged: %s\n", path, flaw);
        any = true;
        state_free(state);
        free(path);
    }
    if (any) {
        fail(run->error, STATUS_BAD_INPUT, "%s has no good checkpoint; --force starts the run anew",
             run->folder.path);
    } else {
        check_unsaved_run(run);
    }
    return NULL;
}

/* How far the outputs had got. Release 1 did not record it, but ended within a step. */
static double time_reached(Run *run) {
    double reached =
        greater(cursor_time(&run->sim.cursor), ledger_latest_time(&run->folder.ledger));
    if (is_leader(run) && ledger_entry(&run->folder.ledger, FINAL_FILE)->kind == ENTRY_LISTED &&
        isfinite(run->sim.step)) {
        reached += run->sim.step;
    }
    ranks_broadcast(run->ranks, &reached, sizeof reached, 0);
    return reached;
}

/* On the first rank. */
static void take_folder(Run *run, const SavedState *state, const char *path) {
    Past past;
    past_open(&past, &run->folder, run->setup, state);
    past.is_newest_damaged = strcmp(path_base(path), CHECKPOINT_FILE) != 0;
    if (past_check_averages(&past, run->setup, run->error) && takeover(run, &past)) {
        past_tell_of_changed_plugins(&past, run->setup);
    }
    past_close(&past);
}

void share_codec(const Run *run, Codec *codec) {
    ranks_broadcast(run->ranks, &codec->bytes.count, sizeof codec->bytes.count, 0);
    ARRAY_RESERVE(codec->bytes, codec->bytes.count);
    ranks_broadcast(run->ranks, codec->bytes.items, codec->bytes.count, 0);
    codec->is_reading = true;
}

/* Returns whether the first rank has one. */
static bool share_state(const Run *run, SavedState *state, bool found) {
    Codec codec = {0};
    Sections sections = {0};
    if (found) {
        state_code(&sections, state);
        sections_code(&codec, &sections);
    }
    share_codec(run, &codec);
    if (!is_leader(run) && codec.bytes.count) {
        sections_code(&codec, &sections);
        state_code(&sections, state);
    }
    sections_free(&sections);
    free(codec.bytes.items);
    return codec.bytes.count > 0;
}

typedef struct {
    Stream stream;
    bool lacks_wall;
} Loading;

static bool load_grain(void *context, const Grain *grain) {
    Loading *loading = context;
    const World *world = loading->stream.world;
    size_t host = (size_t)grain->body.host;
    if (is_stuck(&grain->body) && (host >= world->wall_count || !world->walls[host].setup)) {
        loading->lacks_wall = true;
    } else {
        stream_add(&loading->stream, grain, packed_properties(grain));
    }
    return true;
}

static void load_particles(Run *run, const char *path) {
    Loading loading = {0};
    if (stream_open(&loading.stream, run->ranks, &run->sim.world) && path) {
        SavedState again = {0};
        const char *flaw = read_file(run, path, &again, load_grain, &loading);
        if (flaw || loading.lacks_wall) {
            fail(run->error, STATUS_BAD_INPUT, "the checkpoint %s is damaged: %s", path,
                 flaw ? flaw : "a particle is stuck to a wall that is not there");
        }
        state_free(&again);
        stream_close(&loading.stream);
    }
}

static bool restore(Run *run, SavedState *state, const char *path) {
    run->next_id = state->next_id;
    run->initial_energy = state->initial_energy;
    run->progress.earlier_seconds = state->seconds;
    run->warnings = state->warnings;
    state->warnings = (Warnings){0};
    if (!materials_restore(run, &state->materials, state->snapshot.cursor.stage)) {
        return false;
    }
    snapshot_restore(&state->snapshot, &run->sim);
    load_particles(run, path);
    if (!inlets_restore(run, state) || !snapshot_resume(&state->snapshot, &run->sim)) {
        return false;
    }
    /* A fixed step that has begun cannot be cut short. */
    double step_end = run->sim.cursor.step_start + run->sim.cursor.step_length;
    if (run->sim.cursor.in_drift && isfinite(run->sim.step) &&
        step_end > run->setup->scene.duration * (1 + 8 * DBL_EPSILON) + 1e-9 * run->sim.step) {
        return fail_at(run->error, (Where){run->setup->path, 0},
                       "cannot resume the run in %s: it is in a step that ends at time %.9g, "
                       "beyond the duration %.9g",
                       run->folder.path, step_end, run->setup->scene.duration);
    }
    take_new_step(run, state);
    energy_begin(run);
    outputs_restore(run, state, time_reached(run));
    outputs_check_counts(run);
    if (!all_agree(run)) {
        return false;
    }
    if (path) {
        take_folder(run, state, path);
    }
    return all_agree(run);
}

bool checkpoint_resume(Run *run, bool *found) {
    SavedState state = {0};
    materials_open(run);
    char *path = is_leader(run) ? choose(run, &state) : NULL;
    if (path) {
        check_fit(run, &state);
    }
    *found = all_agree(run) && share_state(run, &state, path != NULL);
    bool done = *found ? restore(run, &state, path) : run->error->status == STATUS_DONE;
    state_free(&state);
    free(path);
    return done;
}
