/* The event loop. */
#include "base/heap.h"
#include "events/prefetch.h"
#include "events/schedule.h"
#include "search/dilute.h"

static inline uint32_t pop(Engine *engine) {
    uint32_t index = queue_pop(&engine->queue).index;
    prefetch(engine);
    return index;
}

static void note_change(const Engine *engine, uint32_t index, uint32_t partner) {
    Change *change = ARRAY_PUSH(engine->journal->changes);
    prefetch_journal(engine->journal);
    change->before = world_grain(engine->world, index);
    change->time = engine->near->now;
    change->index = index;
    change->partner = partner;
}

/* On several ranks, a contact counts once its window has held, on the rank that owns `index`. */
static inline void count(const Engine *engine, uint32_t index, const Impact *impact) {
    if (!engine->journal) {
        totals_add(engine->totals, impact);
    } else if (engine->world->bodies[index].role != ROLE_GHOST) {
        *ARRAY_PUSH(engine->journal->impacts) = (TimedImpact){engine->near->now, *impact};
    }
}

static inline void check_stall(Engine *engine, uint32_t index) {
    const Body *body = &engine->world->bodies[index];
    if (has_stalled(engine->world, body) && body->role != ROLE_GHOST) {
        engine_halt(engine, index, (Fault){0});
    }
}

static inline void collide_pair(Engine *engine, uint32_t index, uint32_t partner) {
    World *world = engine->world;

    if (engine->journal) {
        note_change(engine, index, partner);
        note_change(engine, partner, index);
    }
    Impact impact;
    Fault fault = contact_pair(world, index, partner, engine->near->now, &impact);
    if (fault.cause) {
        engine_halt(engine, world->bodies[index].role == ROLE_GHOST ? partner : index, fault);
        return;
    }
    count(engine, world->bodies[index].id < world->bodies[partner].id ? index : partner, &impact);
    check_stall(engine, index);
    check_stall(engine, partner);
    schedule_both(engine, index, partner);
}

__attribute__((noinline)) static void collide_immovable(Engine *engine, uint32_t index,
                                                        uint32_t partner) {
    World *world = engine->world;
    if (engine->journal) {
        note_change(engine, index, partner);
    }
    Impact impact;
    Fault fault = partner & WALL_BIT
                      ? contact_wall(world, index, partner & ~WALL_BIT, engine->near->now, &impact)
                      : contact_stuck(world, index, partner, engine->near->now, &impact);
    if (fault.cause) {
        engine_halt(engine, index, fault);
        return;
    }
    count(engine, index, &impact);
    engine_heed(engine, &impact);
    if (world->bodies[index].host == HOST_NONE) {
        check_stall(engine, index);
        schedule(engine, index);
    } else {
        Grain changed = world_grain(world, index);
        neighbours_replace(engine->near, index, &changed);
        engine_mend(engine, index);
    }
}

static inline void collide(Engine *engine, uint32_t index) {
    uint32_t partner = engine->near->vicinities[index].partner;
    if (partner < WALL_BIT && !is_stuck(&engine->world->bodies[partner])) {
        collide_pair(engine, index, partner);
    } else {
        collide_immovable(engine, index, partner);
    }
}

static inline bool is_stale(const Engine *engine, const Vicinity *vicinity) {
    return vicinity->partner < WALL_BIT &&
           vicinity->partner_stamp != engine->world->tracks[vicinity->partner].stamp;
}

/* Whether the particle's event is a contact that is due now. If it leaves its skin or cells, or its
   partner has changed course, it gets a new event, which may be due now too. */
static inline bool is_due(Engine *engine, uint32_t index) {
    const Vicinity *vicinity = &engine->near->vicinities[index];
    if (vicinity->time != engine->near->now) {
        return false;
    }
    engine->events++;
    if (vicinity->partner == SKIN_END) {
        dilute_renew(engine->near, index);
        if (vicinity->flags & IS_STUCK) {
            reschedule_around(engine, index);
        }
        reschedule(engine, index);
    } else if (vicinity->partner == STAY_END || is_stale(engine, vicinity)) {
        note_prediction(engine, index);
        schedule_onward(engine, index);
    } else {
        return true;
    }
    return false;
}

/* Whether anything else is due now. Often the partner holds the same contact, which is no tie: its
   entry will be superseded. */
static inline bool is_tied(Engine *engine, uint32_t index) {
    Queue *queue = &engine->queue;
    if (queue_first_time(queue) != engine->near->now) {
        return false;
    }
    const Entry *next = queue_peek(queue, 0);
    if (next->time != engine->near->now || next->index != engine->near->vicinities[index].partner ||
        queue_peek(queue, 1)->time == engine->near->now || queue->late_time == engine->near->now) {
        return true;
    }
    return engine->near->vicinities[next->index].partner != index;
}

static inline Tie tie_of(const Engine *engine, uint32_t index) {
    int64_t own = engine->world->bodies[index].id;
    int64_t other = partner_rank(engine->world, engine->near->vicinities[index].partner);
    return (Tie){own < other ? own : other, own < other ? other : own, index};
}

static inline bool precedes(Tie a, Tie b) {
    return a.low != b.low ? a.low < b.low : a.high < b.high;
}

DEFINE_HEAP(ties, Ties, Tie, precedes)

/* Runs all that is due at one time, in order of ids. `index` has a contact due. */
__attribute__((noinline)) static void run_ties(Engine *engine, uint32_t index) {
    ties_push(&engine->ties, tie_of(engine, index));
    do {
        while (queue_first_time(&engine->queue) == engine->near->now) {
            index = pop(engine);
            if (is_due(engine, index)) {
                ties_push(&engine->ties, tie_of(engine, index));
            }
        }
        if (engine->ties.count) {
            Tie tie = ties_pop(&engine->ties);
            if (is_due(engine, tie.index) && !precedes(tie, tie_of(engine, tie.index))) {
                collide(engine, tie.index);
            }
        }
    } while (engine->ties.count || queue_first_time(&engine->queue) == engine->near->now);
}

__attribute__((noinline)) static void restart_queue(Engine *engine) {
    const World *world = engine->world;
    queue_restart(&engine->queue, engine->near->now, world->drift.end, world->count,
                  lookahead_for(world));
    for (uint32_t index = 0; index < world->count; index++) {
        queue_push(&engine->queue, engine->near->vicinities[index].time, index);
    }
}

__attribute__((flatten)) double engine_advance(Engine *engine, double until, uint64_t budget) {
    Queue *queue = &engine->queue;
    uint64_t last_event = engine->events + budget;

    engine->near->until = lesser(until, engine->halt.time);
    engine_check_grid(engine);
    for (;;) {
        double time = queue_first_time(queue);
        if (queue->overflowed || (time == INFINITY && !queue_reaches(queue, engine->near->until))) {
            engine_check_grid(engine);
            restart_queue(engine);
            continue;
        }
        if (time >= engine->near->walls.expiry &&
            engine->near->walls.expiry < engine->near->until) {
            engine->near->now = engine->near->walls.expiry;
            engine_check_walls(engine);
            continue;
        }
        if (time >= engine->near->until || engine->events >= last_event) {
            engine->near->now = lesser(time, engine->near->until);
            return engine->near->now;
        }

        engine->near->now = time;
        uint32_t index = pop(engine);
        if (!is_due(engine, index)) {
            continue;
        }
        if (is_tied(engine, index)) {
            run_ties(engine, index);
        } else {
            collide(engine, index);
        }
    }
}
