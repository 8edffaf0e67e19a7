#include "engine/schedule.h"

#include "engine/giant.h"
#include "engine/leash.h"
#include "engine/prefetch.h"
#include "physics/pair.h"
#include "physics/predict.h"

/* What a scalar test costs, in neighbours of a vector scan. */
enum { FIXTURE_WORK = 8 };

static double time_of_fixture(Engine *engine, uint32_t index, uint32_t entry, double horizon) {
    const World *world = engine->world;
    const Track *track = &world->tracks[index];
    if (entry & WALL_BIT) {
        double time = wall_time(world, track, entry & ~WALL_BIT, engine->now, horizon);
        if (isnan(time)) {
            const Instance *plugin = world->walls[entry & ~WALL_BIT].plugin;
            engine_halt(engine, index, (Fault){plugin, "predicted NaN or a time in the past"});
        }
        return time;
    }
    Plan *other = &engine->plans[entry];
    if (other->flags & PLAN_STUCK) {
        other->work += other->work < UINT32_MAX / 2 ? FIXTURE_WORK : 0;
        return stuck_time(world, track, &world->tracks[entry], &world->bodies[entry], engine->now,
                          horizon);
    }
    if (other->giant) {
        giant_notice(giant_of(engine, entry), index);
    }
    return other->flags & PLAN_GONE
               ? INFINITY
               : pair_time(&world->space, track, &world->tracks[entry], engine->now);
}

static Meeting meet_each(Engine *engine, uint32_t index, const uint32_t *entries, size_t count,
                         Meeting first) {
    const World *world = engine->world;
    for (size_t i = 0; i < count; i++) {
        uint32_t entry = entries[i];
        double time = time_of_fixture(engine, index, entry, lesser(first.time, world->drift.end));
        if (!(time < world->drift.end)) {
            continue;
        }
        if (time < first.time || (time == first.time && (first.partner == LEASH_END ||
                                                         partner_rank(world, entry) <
                                                             partner_rank(world, first.partner)))) {
            first = (Meeting){time, entry};
        }
    }
    return first;
}

__attribute__((noinline, flatten)) static void meet_fixtures(Engine *engine, uint32_t index) {
    Plan *plan = &engine->plans[index];
    Meeting first = {plan->time, plan->partner};
    double until = INFINITY;
    size_t count = engine->fixtures[index].count;
    const uint32_t *entries = list_items(&engine->lists, engine->fixtures[index]);
    if (plan->giant) {
        const Giant *giant = giant_review(engine, index);
        entries = giant->shortlist.items;
        count = giant->shortlist.count;
        until = giant->until;
    } else {
        plan->work += FIXTURE_WORK * (uint32_t)count;
    }
    first = meet_each(engine, index, entries, count, first);
    plan->time = first.time;
    if (first.partner < WALL_BIT && first.partner != plan->partner) {
        plan->partner_stamp = engine->world->tracks[first.partner].stamp;
    }
    plan->partner = first.partner;
    if (first.time >= until && until < engine->world->drift.end) {
        /* An event that is stale from the start, so that the giant looks again then. */
        plan->time = until;
        plan->partner = index;
        plan->partner_stamp = NAN;
    }
}

/* Most leashes outlast a short step, which shows without a root. */
static inline bool outlasts_drift(const Engine *engine, uint32_t index) {
    const World *world = engine->world;
    const Plan *plan = &engine->plans[index];
    const Track *track = &world->tracks[index];
    if (world->space.periodic) {
        /* A flight of a whole period would end on the leash too, by way of its image. */
        ScreeVec chord = scree_add_scaled(scree_sub(world->drift.last_shift, world->frame.shift),
                                          track->velocity, drift_length(world));
        double most = 4 * engine->scales.longest_leash;
        if (!(scree_dot(chord, chord) < most * most)) {
            return false;
        }
    }
    ScreeVec last = scree_add(track_at(track, world->drift.end), world->drift.last_shift);
    ScreeVec offset = leash_offset(engine, plan, last);
    return scree_dot(offset, offset) < plan->leash * (double)plan->leash &&
           world->drift.sag < 2e-4 * plan->leash;
}

static double leash_end(const Engine *engine, uint32_t index) {
    const World *world = engine->world;
    const Plan *plan = &engine->plans[index];
    double delay;
    if (plan->flags & PLAN_STUCK) {
        Flyer flyer = world_flyer(world, index, engine->now);
        delay = leash_delay(engine, plan, &flyer, !scree_is_zero(flyer.acceleration));
    } else {
        if (world->frame.time > 0 && outlasts_drift(engine, index)) {
            return INFINITY;
        }
        Flyer flyer = free_flyer(world, &world->tracks[index], engine->now);
        delay = leash_delay(engine, plan, &flyer, world->drift.falling);
    }
    return after_tick(engine->now, delay);
}

static inline Scanned scanned(const Engine *engine, uint32_t index) {
    List pairs = engine->plans[index].pairs;
    return (Scanned){list_items(&engine->lists, pairs), pairs.count, index};
}

/* A leash that is seldom outrun may still be too long, so one that has cost much ends early. */
static inline double cut_if_costly(const Engine *engine, uint32_t index, double end) {
    Plan *plan = &engine->plans[index];
    if (plan->work <= LEASH_WORK_LIMIT + 64U * plan->pairs.count) {
        return end;
    }
    plan->work = LEASH_WORK_LIMIT;
    if (leash_can_shrink(engine, index)) {
        return after_tick(engine->now, 0);
    }
    plan->work = LEASH_WORK_LIMIT / 2;
    return end;
}

static inline void decide(Engine *engine, uint32_t index, Meeting first, double end) {
    const World *world = engine->world;
    Plan *plan = &engine->plans[index];
    plan->work += plan->pairs.count + 2U;
    end = cut_if_costly(engine, index, end);
    end = end < world->drift.end ? end : INFINITY;
    uint32_t misses = 0 - (uint32_t)(first.time > end);
    plan->partner_stamp = world->tracks[first.partner].stamp;
    plan->time = lesser(first.time, end);
    plan->partner = first.partner | misses;
    if (plan->flags == PLAN_FIXTURES) {
        meet_fixtures(engine, index);
    }
}

static inline void enqueue(Engine *engine, uint32_t index) {
    queue_push(&engine->queue, engine->plans[index].time, index);
}

__attribute__((flatten)) void schedule(Engine *engine, uint32_t index) {
    double end = leash_end(engine, index);
    decide(engine, index, engine->scans.one(engine->world, scanned(engine, index), engine->now),
           end);
    enqueue(engine, index);
}

__attribute__((flatten)) void schedule_both(Engine *engine, uint32_t first, uint32_t second) {
    Scanned pair[2] = {scanned(engine, first), scanned(engine, second)};
    Meeting meetings[2];
    engine->scans.two(engine->world, pair, engine->now, meetings);
    double ends[2] = {leash_end(engine, first), leash_end(engine, second)};
    decide(engine, first, meetings[0], ends[0]);
    decide(engine, second, meetings[1], ends[1]);
    enqueue(engine, first);
    enqueue(engine, second);
}

void schedule_all(Engine *engine) {
    for (uint32_t index = 0; index < engine->world->count; index++) {
        if (!(engine->plans[index].flags & PLAN_GONE)) {
            schedule(engine, index);
        }
    }
}

__attribute__((flatten)) void schedule_again(Engine *engine) {
    for (uint32_t index = 0; index < engine->world->count; index++) {
        Plan *plan = &engine->plans[index];
        if (index + AHEAD_PLAN < engine->world->count) {
            prefetch_fixtures(engine, index + AHEAD_PLAN);
        }
        if (plan->flags & PLAN_GONE) {
            continue;
        }
        double end = leash_end(engine, index);
        end = plan->flags ? cut_if_costly(engine, index, end) : end;
        if (end < plan->time && end < engine->world->drift.end) {
            plan->time = end;
            plan->partner = LEASH_END;
        }
        if (plan->flags == PLAN_FIXTURES) {
            meet_fixtures(engine, index);
        }
        enqueue(engine, index);
    }
}

void reschedule_around(Engine *engine, uint32_t index) {
    List list = engine->fixtures[index];
    for (size_t i = 0; i < list.count; i++) {
        uint32_t other = list_items(&engine->lists, list)[i];
        giant_forget(engine, other);
        reschedule(engine, other);
    }
}
