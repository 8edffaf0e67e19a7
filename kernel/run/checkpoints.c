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
    Draft draft;
    if (folder_begin_checkpoint(&sim->folder, state, &draft, sim->error)) {
        checkpoint_write(draft.file, state, next_grain, stream);
        folder_end_checkpoint(&sim->folder, &draft, sim->error);
    }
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
