#include "events/others.h"

#include "events/choose.h"
#include "events/large.h"
#include "physics/pair.h"
#include "physics/predict.h"

/* What a scalar test costs, in neighbours of a vector scan. */
enum { OTHER_WORK = 8 };

static double time_of_other(Engine *engine, uint32_t index, uint32_t entry, double horizon) {
    const World *world = engine->world;
    const Track *track = &world->tracks[index];
    if (entry & WALL_BIT) {
        double time = wall_time(world, track, entry & ~WALL_BIT, engine->near->now, horizon);
        if (isnan(time)) {
            const Instance *plugin = world->walls[entry & ~WALL_BIT].plugin;
            engine_halt(engine, index, (Fault){plugin, "predicted NaN or a time in the past"});
        }
        return time;
    }
    Vicinity *other = &engine->near->vicinities[entry];
    if (other->flags & IS_STUCK) {
        other->work += other->work < UINT32_MAX / 2 ? OTHER_WORK : 0;
        return stuck_time(world, track, &world->tracks[entry], &world->bodies[entry],
                          engine->near->now, horizon);
    }
    if (other->large) {
        shortlist_notice(shortlist_of(engine, entry), index);
    }
    return other->flags & IS_GONE
               ? INFINITY
               : pair_time(&world->space, track, &world->tracks[entry], engine->near->now);
}

static Meeting meet_each(Engine *engine, uint32_t index, const uint32_t *entries, size_t count,
                         Meeting first) {
    const World *world = engine->world;
    for (size_t i = 0; i < count; i++) {
        uint32_t entry = entries[i];
        double time = time_of_other(engine, index, entry, lesser(first.time, world->drift.end));
        if (!(time < world->drift.end)) {
            continue;
        }
        if (time < first.time || (time == first.time && (first.partner >= STAY_END ||
                                                         partner_rank(world, entry) <
                                                             partner_rank(world, first.partner)))) {
            first = (Meeting){time, entry};
        }
    }
    return first;
}

__attribute__((flatten)) void meet_others(Engine *engine, uint32_t index) {
    Vicinity *vicinity = &engine->near->vicinities[index];
    Meeting first = {vicinity->time, vicinity->partner};
    double until = INFINITY;
    size_t count = engine->near->others[index].count;
    const uint32_t *entries = list_items(&engine->near->lists, engine->near->others[index]);
    if (vicinity->large) {
        const Shortlist *shortlist = shortlist_review(engine, index);
        entries = shortlist->entries.items;
        count = shortlist->entries.count;
        until = shortlist->until;
    } else {
        vicinity->work += OTHER_WORK * (uint32_t)count;
    }
    first = meet_each(engine, index, entries, count, first);
    vicinity->time = first.time;
    if (first.partner < WALL_BIT && first.partner != vicinity->partner) {
        vicinity->partner_stamp = engine->world->tracks[first.partner].stamp;
        vicinity->respite &= vicinity->large ? UINT16_MAX : 0; /* it counts from a plain contact */
    }
    vicinity->partner = first.partner;
    if (first.time >= until && until < engine->world->drift.end) {
        look_again(vicinity, index, until);
    }
}

__attribute__((flatten)) Meeting first_of_others(Engine *engine, uint32_t index, double horizon) {
    Neighbours *near = engine->near;
    List others = near->others[index];
    near->vicinities[index].work += OTHER_WORK * others.count;
    Meeting none = {horizon, SKIN_END};
    return meet_each(engine, index, list_items(&near->lists, others), others.count, none);
}
