#include "checkpoint/snapshot.h"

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

Snapshot snapshot_take(const Simulation *sim) {
    return (Snapshot){sim->cursor, sim->world.frame, simulation_totals(sim),
                      plugin_state_save(current_stage(sim)->integrator)};
}

void snapshot_free(Snapshot *snapshot) {
    totals_free(&snapshot->totals);
    free(snapshot->integrator.values);
}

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

static void code_totals(Codec *codec, Totals *totals) {
    size_t walls = totals->wall_count;
    codec_count(codec, &walls, 3 * sizeof(int64_t) * SUM_DIGITS);
    if (codec->is_reading) {
        totals_init(totals, walls);
    }
    codec_double(codec, &totals->max_overlap);
    for (size_t i = 0; i < totals_count_size(totals); i++) {
        codec_u64(codec, &totals->counts[i]);
    }
    for (Sum *sum = totals->impulses; sum < totals->impulses + 3 * walls; sum++) {
        sum_carry(sum);
        for (int digit = 0; digit < SUM_DIGITS; digit++) {
            codec_i64(codec, &sum->digits[digit]);
        }
        codec_i64(codec, &sum->non_finite);
    }
}

void snapshot_code(Sections *sections, Snapshot *snapshot) {
    code_cursor(sections_get(sections, "cursor"), &snapshot->cursor);
    Codec *codec = sections_get(sections, "frame");
    codec_double(codec, &snapshot->frame.time);
    codec_vec(codec, &snapshot->frame.shift);
    codec_vec(codec, &snapshot->frame.boost);
    code_totals(sections_get(sections, "totals"), &snapshot->totals);
    codec_doubles(sections_get(sections, "integrator"), &snapshot->integrator.values,
                  &snapshot->integrator.count);
}

const char *snapshot_flaw(const Snapshot *snapshot) {
    const Cursor *cursor = &snapshot->cursor;
    const double times[] = {cursor->grid_start,   cursor->step_start,
                            cursor->step_length,  cursor->drifted,
                            cursor->now,          cursor->into_drift,
                            snapshot->frame.time, cursor->now - snapshot->frame.time};
    for (size_t i = 0; i < COUNT_OF(times); i++) {
        if (!(times[i] >= 0 && isfinite(times[i]))) {
            return "it holds an impossible time";
        }
    }
    if (!isfinite(cursor->kicked) ||
        !scree_is_finite(scree_add(snapshot->frame.shift, snapshot->frame.boost)) ||
        (cursor->in_drift && !(cursor->planned_length > 0))) {
        return "it holds an impossible step";
    }
    for (size_t i = 0; i < 3 * snapshot->totals.wall_count; i++) {
        for (int digit = 0; digit < SUM_DIGITS; digit++) {
            int64_t value = snapshot->totals.impulses[i].digits[digit];
            if (value < -(int64_t)UINT32_MAX || value > (int64_t)UINT32_MAX) {
                return "it holds an impossible sum";
            }
        }
    }
    return NULL;
}

void snapshot_restore(const Snapshot *snapshot, Simulation *sim) {
    sim->cursor = snapshot->cursor;
    for (size_t stage = 0; stage <= sim->cursor.stage; stage++) {
        world_enter_stage(&sim->world, &sim->scene->stages[stage], sim->error);
    }
    sim->world.frame = snapshot->frame;
    if (sim->ranks->rank == 0) {
        totals_copy(&sim->totals, &snapshot->totals);
    }
}

bool snapshot_resume(const Snapshot *snapshot, Simulation *sim) {
    if (!ranks_agree(sim->ranks, sim->error) || !simulation_plan(sim)) {
        return false;
    }
    plugin_state_restore(current_stage(sim)->integrator, snapshot->integrator, sim->error);
    /* Within a drift, the search is loaded once the integrator has said what kind it is. */
    return ranks_agree(sim->ranks, sim->error) && (sim->cursor.in_drift || simulation_load(sim));
}
