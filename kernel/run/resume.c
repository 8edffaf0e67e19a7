/* Going on from the newest good checkpoint. */
#include "checkpoint/file.h"
#include "parallel/stream.h"
#include "run/simulation.h"

#include <errno.h>
#include <string.h>

static size_t line_length(const char *line) { return strcspn(line, "\n"); }

static const char *next_line(const char *line) {
    line += line_length(line);
    return *line ? line + 1 : line;
}

/* The value of the setting that `line` names, in another text; or NULL. */
static const char *value_in(const char *text, const char *line) {
    size_t name = strcspn(line, "=\n") + 1;
    for (; *text; text = next_line(text)) {
        if (strncmp(text, line, name) == 0) {
            return line[name - 1] ? text + name : NULL;
        }
    }
    return NULL;
}

static bool same_line(const char *a, const char *b) {
    return line_length(a) == line_length(b) && strncmp(a, b, line_length(a)) == 0;
}

static bool check_physics(const Simulation *sim, const char *before, const char *now) {
    const char *old = before;
    const char *line = now;
    while (*line && *old && same_line(line, old)) {
        line = next_line(line);
        old = next_line(old);
    }
    if (!*line && !*old) {
        return true;
    }
    line = !*line || (*old && !value_in(now, old)) ? old : line;
    const char *was = value_in(before, line);
    const char *is = value_in(now, line);
    was = was ? was : "not set";
    is = is ? is : "not set";
    return fail_at(sim->error, (Where){sim->setup->path, 0},
                   "cannot resume the run in %s with other physics: %.*s was %.*s, and is now %.*s",
                   sim->folder.path, (int)strcspn(line, "=\n"), line, (int)line_length(was), was,
                   (int)line_length(is), is);
}

static const char *read_file(const char *path, SavedState *state, GrainSink sink, void *context) {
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

/* A run that was killed before its first checkpoint starts again, if it is the same run. */
static void check_unsaved_run(Simulation *sim) {
    char *path = folder_path(&sim->folder, CONFIG_FILE);
    Error ignored = {0};
    Setup *before = setup_load(path, NULL, 0, &ignored);
    if (folder_has(&sim->folder, FINAL_FILE)) {
        fail(sim->error, STATUS_BAD_INPUT,
             "the run in %s is complete, but its checkpoints are gone; --force runs it anew",
             sim->folder.path);
    } else if (before) {
        check_physics(sim, before->physics, sim->setup->physics);
    }
    setup_free(before);
    free(path);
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

/* So that the next checkpoint does not make it the earlier one, in place of a good one. */
static void set_damaged_aside(const Folder *folder, const char *chosen) {
    char *newest = folder_path(folder, CHECKPOINT_FILE);
    char *aside = format_text("%s.damaged", newest);
    if (strcmp(chosen, newest) != 0 && rename(newest, aside) == 0) {
        fprintf(stderr, "scree: going on from %s\n", chosen);
    }
    free(newest);
    free(aside);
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
    if (stream_open(&loading.stream, sim->ranks, &sim->world)) {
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
    outputs_restore(sim, state);
    if (!all_agree(sim)) {
        return false;
    }
    if (path) {
        set_damaged_aside(&sim->folder, path);
        folder_rewind(&sim->folder, state, sim->error);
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
