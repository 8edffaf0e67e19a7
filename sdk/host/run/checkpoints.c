/* Writing a checkpoint, and keeping the one before. */
#include "parallel/stream.h"
#include "run/run.h"

static const Grain *next_grain(void *stream) { return stream_next(stream); }

static void write_file(Run *run, SavedState *state, uint64_t count, Stream *stream) {
    PendingFile pending;
    if (folder_begin_checkpoint(&run->folder, state, &pending, run->error)) {
        Sections sections = {0};
        state_code(&sections, state);
        checkpoint_write(pending.file, &sections, &run->setup->scene.properties, count, next_grain,
                         stream);
        sections_free(&sections);
        folder_end_checkpoint(&run->folder, &pending, run->error);
    }
}

bool checkpoint_save(Run *run) {
    const World *world = &run->sim.world;
    if (!records_flush(run)) {
        return false;
    }
    stand_still(&run->sim);
    SavedState state = {.snapshot = snapshot_take(&run->sim)};
    uint64_t count = 0;
    for (uint32_t index = 0; index < world->count; index++) {
        count += is_owned(&world->bodies[index]);
    }
    ranks_add_counts(run->ranks, &count, 1);
    Stream stream;
    if (stream_open(&stream, run->ranks, &run->sim.world)) {
        state.physics = copy_text(run->fingerprint);
        state.next_id = run->next_id;
        state.initial_energy = run->initial_energy;
        state.seconds = progress_seconds(&run->progress);
        for (size_t i = 0; i < run->warnings.count; i++) {
            *ARRAY_PUSH(state.warnings) = copy_text(run->warnings.items[i]);
        }
        materials_save(run, &state.materials);
        outputs_save(run, &state);
        inlets_save(run, &state);
        write_file(run, &state, count, &stream);
        stream_close(&stream);
    }
    state_free(&state);
    run->progress.last_checkpoint = real_time();
    return all_agree(run);
}
