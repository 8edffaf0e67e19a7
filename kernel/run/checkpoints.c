/* Writing a checkpoint, and keeping the one before. */
#include "checkpoint/file.h"
#include "run/view.h"

#include <string.h>

PluginState plugin_state_save(const Instance *instance) {
    const double *values = NULL;
    size_t count = instance->plugin.save ? instance->plugin.save(instance->self, &values) : 0;
    PluginState state = {allocate(count, sizeof *values), count};
    if (count) {
        memcpy(state.values, values, count * sizeof *values);
    }
    return state;
}

bool plugin_state_restore(const Instance *instance, PluginState state, Error *error) {
    return !instance->plugin.restore ||
           instance->plugin.restore(instance->self, state.values, state.count) ||
           fail_at(error, instance->where,
                   "the plugin '%s' (%s) cannot take up its state from the checkpoint",
                   instance->plugin.name, instance->path);
}

static const Grain *next_grain(void *stream) { return stream_next(stream); }

static void write_file(Simulation *sim, SavedState *state, Stream *stream) {
    char *path = folder_path(&sim->folder, CHECKPOINT_FILE);
    char *earlier = folder_path(&sim->folder, EARLIER_CHECKPOINT_FILE);
    Draft draft;
    if (folder_mark(&sim->folder, state, sim->error) &&
        draft_open(&draft, path, DRAFT_WHOLE, sim->error)) {
        checkpoint_write(draft.file, state, next_grain, stream);
        if (draft_sync(&draft, sim->error)) {
            rename(path, earlier);
        }
        draft_close(&draft, sim->error);
    }
    free(path);
    free(earlier);
}

bool checkpoint_save(Simulation *sim) {
    View view;
    if (view_open(&view, sim, cursor_time(&sim->cursor))) {
        SavedState state = {
            .physics = copy_text(sim->fingerprint),
            .cursor = sim->cursor,
            .frame = sim->world.frame,
            .particles = view.frame.particles,
            .next_id = sim->next_id,
            .initial_energy = sim->initial_energy,
            .seconds = progress_seconds(sim),
            .integrator = plugin_state_save(current_stage(sim)->integrator),
        };
        tally_init(&state.tally, view.totals.wall_count);
        tally_copy(&state.tally, &view.totals);
        outputs_save(sim, &state);
        write_file(sim, &state, &view.stream);
        state_free(&state);
        view_close(&view);
    }
    sim->progress.last_checkpoint = real_time();
    return all_agree(sim);
}
