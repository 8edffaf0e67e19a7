/* Writing a checkpoint, and keeping the one before. */
#include "checkpoint/contacts.h"
#include "parallel/stream.h"
#include "run/run.h"

static const Grain *next_grain(void *stream) { return stream_next(stream); }

/* Leaves the file open for the contacts. */
static bool begin_file(Run *run, SavedState *state, uint64_t count, Stream *stream,
                       PendingFile *pending) {
    if (!folder_begin_checkpoint(&run->folder, state, pending, run->error)) {
        return false;
    }
    Sections sections = {0};
    state_code(&sections, state);
    checkpoint_write(pending->file, &sections, &run->setup->scene.properties, count, next_grain,
                     stream);
    sections_free(&sections);
    return true;
}

bool checkpoint_save(Run *run) {
    const World *world = &run->sim.world;
    if (!records_flush(run)) {
        return false;
    }
    summary_take_warnings(run);
    simulation_store(&run->sim);
    stand_still(&run->sim);
    SavedState state = {.snapshot = snapshot_take(&run->sim)};
    uint64_t count = 0;
    for (uint32_t index = 0; index < world->count; index++) {
        count += is_owned(&world->bodies[index]);
    }
    ranks_add_counts(run->ranks, &count, 1);
    Stream stream;
    PendingFile pending;
    bool is_open = false;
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
        is_open = begin_file(run, &state, count, &stream, &pending);
        stream_close(&stream);
    }
    if (state.snapshot.contacts.history_size) {
        checkpoint_write_contacts(is_open ? pending.file : NULL, &run->sim.soft);
    }
    if (is_open) {
        folder_end_checkpoint(&run->folder, &pending, run->error);
    }
    state_free(&state);
    run->progress.last_checkpoint = real_time();
    return all_agree(run);
}
