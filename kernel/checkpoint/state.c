#include "checkpoint/state.h"

#include <string.h>

static void code_cursor(Codec *codec, Cursor *cursor) {
    codec_u64(codec, &cursor->stage);
    codec_double(codec, &cursor->grid_start);
    codec_u64(codec, &cursor->grid_steps);
    codec_double(codec, &cursor->step_start);
    codec_double(codec, &cursor->step_length);
    codec_double(codec, &cursor->planned_length);
    codec_bool(codec, &cursor->in_drift);
    codec_u64(codec, &cursor->calls_done);
    codec_double(codec, &cursor->drifted);
    codec_double(codec, &cursor->kicked);
    codec_double(codec, &cursor->now);
    codec_double(codec, &cursor->into_drift);
    codec_double(codec, &cursor->epoch_limit);
}

static void code_tally(Codec *codec, Tally *tally) {
    size_t walls = tally->wall_count;
    codec_count(codec, &walls, 3 * sizeof(int64_t) * SUM_DIGITS);
    if (codec->is_reading) {
        tally_init(tally, walls);
    }
    codec_double(codec, &tally->max_overlap);
    for (size_t i = 0; i < tally_count_size(tally); i++) {
        codec_u64(codec, &tally->counts[i]);
    }
    for (Sum *sum = tally->impulses; sum < tally->impulses + 3 * walls; sum++) {
        sum_carry(sum);
        for (int digit = 0; digit < SUM_DIGITS; digit++) {
            codec_i64(codec, &sum->digits[digit]);
        }
        codec_i64(codec, &sum->non_finite);
    }
}

static void code_output(Codec *codec, OutputState *output) {
    codec_text(codec, &output->name);
    codec_text(codec, &output->type);
    codec_double(codec, &output->every);
    codec_double(codec, &output->from);
    codec_u64(codec, &output->tick);
    codec_u64(codec, &output->index);
    codec_doubles(codec, &output->plugin.values, &output->plugin.count);
}

void state_code(Codec *codec, SavedState *state) {
    codec_text(codec, &state->physics);
    code_cursor(codec, &state->cursor);
    codec_double(codec, &state->frame.time);
    codec_vec(codec, &state->frame.shift);
    codec_vec(codec, &state->frame.boost);
    codec_u64(codec, &state->particles);
    codec_i64(codec, &state->next_id);
    codec_double(codec, &state->initial_energy);
    codec_double(codec, &state->seconds);
    code_tally(codec, &state->tally);
    codec_doubles(codec, &state->integrator.values, &state->integrator.count);

    codec_count(codec, &state->outputs.count, 7 * sizeof(uint64_t));
    if (codec->is_reading) {
        state->outputs.items = allocate(state->outputs.count, sizeof(OutputState));
    }
    for (size_t i = 0; i < state->outputs.count; i++) {
        code_output(codec, &state->outputs.items[i]);
    }
    codec_count(codec, &state->logs.count, 2 * sizeof(uint64_t));
    if (codec->is_reading) {
        state->logs.items = allocate(state->logs.count, sizeof(LogState));
    }
    for (size_t i = 0; i < state->logs.count; i++) {
        codec_text(codec, &state->logs.items[i].name);
        codec_u64(codec, &state->logs.items[i].length);
    }
    codec_u64(codec, &state->ledger_length);
}

void state_free(SavedState *state) {
    for (size_t i = 0; i < state->outputs.count; i++) {
        free(state->outputs.items[i].name);
        free(state->outputs.items[i].type);
        free(state->outputs.items[i].plugin.values);
    }
    for (size_t i = 0; i < state->logs.count; i++) {
        free(state->logs.items[i].name);
    }
    free(state->outputs.items);
    free(state->logs.items);
    free(state->physics);
    free(state->integrator.values);
    tally_free(&state->tally);
    *state = (SavedState){0};
}

const OutputState *state_output(const SavedState *state, const char *name, const char *type) {
    for (size_t i = 0; i < state->outputs.count; i++) {
        const OutputState *saved = &state->outputs.items[i];
        if (strcmp(saved->name, name) == 0 && strcmp(saved->type, type) == 0) {
            return saved;
        }
    }
    return NULL;
}

const char *state_flaw(const SavedState *state) {
    const Cursor *cursor = &state->cursor;
    const double times[] = {cursor->grid_start,  cursor->step_start,
                            cursor->step_length, cursor->drifted,
                            cursor->now,         cursor->into_drift,
                            state->frame.time,   cursor->now - state->frame.time};
    for (size_t i = 0; i < COUNT_OF(times); i++) {
        if (!(times[i] >= 0 && isfinite(times[i]))) {
            return "it holds an impossible time";
        }
    }
    if (!isfinite(cursor->kicked) ||
        !scree_is_finite(scree_add(state->frame.shift, state->frame.boost)) ||
        (cursor->in_drift && !(cursor->planned_length > 0))) {
        return "it holds an impossible step";
    }
    for (size_t i = 0; i < 3 * state->tally.wall_count; i++) {
        for (int digit = 0; digit < SUM_DIGITS; digit++) {
            int64_t value = state->tally.impulses[i].digits[digit];
            if (value < -(int64_t)UINT32_MAX || value > (int64_t)UINT32_MAX) {
                return "it holds an impossible sum";
            }
        }
    }
    return state->next_id < 0 ? "it holds an impossible id" : NULL;
}
