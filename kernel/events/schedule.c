#include "events/schedule.h"

#include "events/choose.h"
#include "events/others.h"
#include "events/prefetch.h"
#include "events/schedule_grid.h"
#include "events/skin_end.h"

/* A respite is how long after its event a particle's second contact comes, at the least. It is kept
   as the upper half of a float. */
static inline uint16_t respite_of(double delay) {
    float rough = (float)lesser(0.999 * delay, FLT_MAX);
    uint32_t bits;
    memcpy(&bits, &rough, sizeof bits);
    return (uint16_t)(bits >> 16U);
}

static inline double respite_end(const Vicinity *vicinity) {
    uint32_t bits = (uint32_t)vicinity->respite << 16U;
    float delay;
    memcpy(&delay, &bits, sizeof delay);
    return vicinity->time + delay;
}

static inline void decide(Engine *engine, uint32_t index, Meeting first, double second,
                          double end) {
    Vicinity *vicinity = &engine->near->vicinities[index];
    vicinity->work += vicinity->pairs.count + 2U;
    choose(engine, index, first, (Meeting){cut_if_costly(engine, index, end), SKIN_END});
    if (!vicinity->large) {
        vicinity->respite = respite_of(second - first.time);
    }
    if (vicinity->flags == HAS_OTHERS) {
        meet_others(engine, index);
    }
}

__attribute__((flatten, noinline)) static void schedule_listed(Engine *engine, uint32_t index) {
    double end = skin_end(engine, index);
    double second = 0;
    Meeting first =
        engine->scans.one(engine->world, scanned(engine, index), engine->near->now, &second);
    decide(engine, index, first, second, end);
    enqueue(engine, index);
}

static inline void schedule_any(Engine *engine, uint32_t index, uint32_t parted) {
    if (engine->near->vicinities[index].in_grid) {
        schedule_in_grid(engine, index, parted, false);
    } else {
        schedule_listed(engine, index);
    }
}

void schedule(Engine *engine, uint32_t index) { schedule_any(engine, index, index); }

/* If its first contact has fallen through, a listed particle need not look again before the second,
   and by then it has mostly been struck. */
__attribute__((flatten)) void schedule_onward(Engine *engine, uint32_t index) {
    Vicinity *vicinity = &engine->near->vicinities[index];
    if (vicinity->in_grid) {
        schedule_onward_in_grid(engine, index);
        return;
    }
    double later = respite_end(vicinity);
    if (vicinity->large || !(later > vicinity->time)) {
        schedule_listed(engine, index);
        return;
    }
    look_again(vicinity, index, later);
    vicinity->respite = 0;
    end_sooner(engine, vicinity, skin_end(engine, index), SKIN_END);
    if (vicinity->flags == HAS_OTHERS) {
        meet_others(engine, index);
    }
    enqueue(engine, index);
}

__attribute__((flatten)) void schedule_both(Engine *engine, uint32_t first, uint32_t second) {
    if (engine->near->vicinities[first].in_grid || engine->near->vicinities[second].in_grid) {
        schedule_any(engine, first, second);
        schedule_any(engine, second, first);
        return;
    }
    Scanned pair[2] = {scanned(engine, first), scanned(engine, second)};
    Meeting meetings[2];
    double seconds[2];
    engine->scans.two(engine->world, pair, engine->near->now, meetings, seconds);
    double ends[2] = {skin_end(engine, first), skin_end(engine, second)};
    decide(engine, first, meetings[0], seconds[0], ends[0]);
    decide(engine, second, meetings[1], seconds[1], ends[1]);
    enqueue(engine, first);
    enqueue(engine, second);
}

void schedule_all(Engine *engine) {
    for (uint32_t index = 0; index < engine->world->count; index++) {
        if (!(engine->near->vicinities[index].flags & IS_GONE)) {
            schedule(engine, index);
        }
    }
}

__attribute__((flatten)) void schedule_again(Engine *engine) {
    for (uint32_t index = 0; index < engine->world->count; index++) {
        Vicinity *vicinity = &engine->near->vicinities[index];
        if (index + AHEAD_VICINITY < engine->world->count) {
            prefetch_others(engine, index + AHEAD_VICINITY);
        }
        if (vicinity->flags & IS_GONE) {
            continue;
        }
        double end = skin_end(engine, index);
        end = vicinity->flags ? cut_if_costly(engine, index, end) : end;
        end_sooner(engine, vicinity, end, SKIN_END);
        if (vicinity->in_grid) {
            Grid *grid = &engine->near->grid;
            end_sooner(engine, vicinity, grid_stay_end(grid, index, engine->near->now), STAY_END);
            grid->stays[index].clear = grid->stays[index].wall = 0;
        }
        if (vicinity->flags == HAS_OTHERS) {
            meet_others(engine, index);
        }
        enqueue(engine, index);
    }
}

void reschedule_around(Engine *engine, uint32_t index) {
    List list = engine->near->others[index];
    for (size_t i = 0; i < list.count; i++) {
        uint32_t other = list_items(&engine->near->lists, list)[i];
        engine->near->vicinities[other].has_new_others = true;
        reschedule(engine, other);
    }
}
