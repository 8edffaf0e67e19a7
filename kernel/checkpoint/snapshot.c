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
    Snapshot snapshot = {sim->cursor,
                         sim->world.frame,
                         simulation_totals(sim),
                         plugin_state_save(current_stage(sim)->integrator),
                         {0},
                         sim->soft_cursor,
                         {.history_size = sim->soft.is_loaded ? sim->soft.history_size : 0},
                         !sim->world.rebounds_off_chords};
    for (size_t i = 0; i < sim->past_slides.count; i++) {
        *ARRAY_PUSH(snapshot.slides) = sim->past_slides.items[i];
    }
    free_walls_list(&sim->world, &snapshot.slides);
    return snapshot;
}

void snapshot_free(Snapshot *snapshot) {
    totals_free(&snapshot->totals);
    free(snapshot->integrator.values);
    free(snapshot->slides.items);
    memos_free(&snapshot->contacts);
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

static void code_sums(Codec *codec, Sum *sums, size_t count) {
    for (Sum *sum = sums; sum < sums + count; sum++) {
        sum_carry(sum);
        for (int digit = 0; digit < SUM_DIGITS; digit++) {
            codec_i64(codec, &sum->digits[digit]);
        }
        codec_i64(codec, &sum->non_finite);
    }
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
    code_sums(codec, totals->impulses, 3 * walls);
}

static void code_slides(Codec *codec, Slides *slides) {
    codec_count(codec, &slides->count, 5 * sizeof(double));
    ARRAY_RESERVE(*slides, slides->count);
    for (size_t i = 0; i < slides->count; i++) {
        Slide *slide = &slides->items[i];
        codec_double(codec, &slide->travel);
        codec_double(codec, &slide->since);
        codec_double(codec, &slide->speed);
        codec_double(codec, &slide->middle);
        codec_double(codec, &slide->due);
    }
}

static void code_wall_sums(Codec *codec, const Totals *totals, size_t first, size_t end) {
    for (size_t wall = 0; wall < totals->wall_count; wall++) {
        code_sums(codec, totals_sums(totals, wall) + first, end - first);
    }
}

/* What release 2 did not keep of free walls. */
static void code_recoils(Codec *codec, Snapshot *snapshot) {
    for (size_t i = 0; i < snapshot->slides.count; i++) {
        Slide *slide = &snapshot->slides.items[i];
        codec_double(codec, &slide->owed);
        codec_double(codec, &slide->repay);
        codec_double(codec, &slide->pull);
        codec_double(codec, &slide->attraction);
    }
    if (snapshot->slides.count > 0) {
        code_wall_sums(codec, &snapshot->totals, SUM_MOMENT, SUM_KINDS);
    }
}

static void code_soft(Codec *codec, SoftCursor *cursor, Memos *contacts) {
    double *numbers[] = {&cursor->owed,           &cursor->elapsed,     &cursor->contact_step,
                         &cursor->largest_radius, &cursor->blow.radius, &cursor->blow.mass,
                         &cursor->blow.speed,     &cursor->blow.depth};
    uint64_t history_size = contacts->history_size;
    uint64_t *counts[] = {&cursor->steps,  &cursor->next_review, &cursor->next_reorder,
                          &cursor->warned, &history_size,        &cursor->next_pull,
                          &cursor->hold};
    for (size_t i = 0; i < COUNT_OF(numbers); i++) {
        codec_double(codec, numbers[i]);
    }
    for (size_t i = 0; i < COUNT_OF(counts); i++) {
        codec_u64(codec, counts[i]);
    }
    codec_double(codec, &cursor->blow.smallest_radius);
    contacts->history_size = history_size;
    cursor->blow.size = sizeof cursor->blow;
}

void snapshot_code(Sections *sections, Snapshot *snapshot) {
    code_cursor(sections_get(sections, "cursor"), &snapshot->cursor);
    Codec *codec = sections_get(sections, "frame");
    codec_double(codec, &snapshot->frame.time);
    codec_vec(codec, &snapshot->frame.shift);
    codec_vec(codec, &snapshot->frame.boost);
    code_totals(sections_get(sections, "totals"), &snapshot->totals);
    code_wall_sums(sections_get(sections, "wall sums"), &snapshot->totals, 0, SUM_MOMENT);
    code_slides(sections_get(sections, "free walls"), &snapshot->slides);
    code_recoils(sections_get(sections, "recoils"), snapshot);
    codec_bool(sections_get(sections, "method"), &snapshot->rebounds_truly);
    code_soft(sections_get(sections, "soft"), &snapshot->soft, &snapshot->contacts);
    codec_doubles(sections_get(sections, "integrator"), &snapshot->integrator.values,
                  &snapshot->integrator.count);
}

static bool are_carried(const Sum *sums, size_t count) {
    for (size_t i = 0; i < count * SUM_DIGITS; i++) {
        int64_t value = sums[i / SUM_DIGITS].digits[i % SUM_DIGITS];
        if (value < -(int64_t)UINT32_MAX || value > (int64_t)UINT32_MAX) {
            return false;
        }
    }
    return true;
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
    const SoftCursor *soft = &snapshot->soft;
    if (!isfinite(soft->owed + soft->elapsed) ||
        snapshot->contacts.history_size > SCREE_MOST_HISTORY ||
        (soft->next_reorder && (!(soft->contact_step > 0) || cursor->in_drift))) {
        return "it holds an impossible step of soft spheres";
    }
    for (size_t i = 0; i < snapshot->slides.count; i++) {
        const Slide *slide = &snapshot->slides.items[i];
        if (!isfinite(slide->travel + slide->since + slide->speed + slide->middle + slide->owed +
                      slide->repay + slide->pull + slide->attraction) ||
            !(slide->due >= slide->since && slide->repay >= 0)) {
            return "it holds an impossible wall";
        }
    }
    const Totals *totals = &snapshot->totals;
    return are_carried(totals->impulses, 3 * totals->wall_count) &&
                   are_carried(totals->sums, SUM_KINDS * totals->wall_count)
               ? NULL
               : "it holds an impossible sum";
}

void snapshot_restore(const Snapshot *snapshot, Simulation *sim) {
    sim->cursor = snapshot->cursor;
    sim->soft_cursor = snapshot->soft;
    sim->world.rebounds_off_chords = !snapshot->rebounds_truly;
    for (size_t stage = 0; stage <= sim->cursor.stage; stage++) {
        free_walls_list(&sim->world, &sim->past_slides);
        world_enter_stage(&sim->world, &sim->scene->stages[stage], sim->error);
        for (size_t id = 0, next = sim->past_slides.count; id < sim->world.wall_count; id++) {
            if (wall_is_free(&sim->world.walls[id]) && next < snapshot->slides.count) {
                sim->world.walls[id].slide = snapshot->slides.items[next++];
            } else if (wall_is_free(&sim->world.walls[id])) {
                fail(sim->error, STATUS_BAD_INPUT,
                     "the checkpoint is damaged: it lacks a free wall");
            }
        }
    }
    sim->world.frame = snapshot->frame;
    if (sim->ranks->rank == 0) {
        totals_copy(&sim->totals, &snapshot->totals);
    }
}

bool snapshot_resume(Snapshot *snapshot, Simulation *sim) {
    sim->soft.memos = snapshot->contacts;
    snapshot->contacts.bytes = (Bytes){0};
    if (!ranks_agree(sim->ranks, sim->error) || !simulation_plan(sim)) {
        return false;
    }
    plugin_state_restore(current_stage(sim)->integrator, snapshot->integrator, sim->error);
    /* Within a drift, the search is loaded once the integrator has said what kind it is. */
    return ranks_agree(sim->ranks, sim->error) &&
           (sim->cursor.in_drift || sim->world.is_soft || simulation_load(sim));
}
