/* The event loop. */
#include "engine/leash.h"
#include "engine/neighbours.h"
#include "engine/prefetch.h"
#include "engine/schedule.h"

static inline uint32_t pop(Engine *engine) {
    uint32_t index = queue_pop(&engine->queue).index;
    prefetch(engine);
    return index;
}

static void note_change(const Engine *engine, uint32_t index, uint32_t partner) {
    Change *change = ARRAY_PUSH(engine->journal->changes);
    change->before = world_grain(engine->world, index);
    change->time = engine->now;
    change->index = index;
    change->partner = partner;
}

/* On several ranks, a contact counts once its window has held, on the rank that owns `index`. */
static inline void count(const Engine *engine, uint32_t index, const Impact *impact) {
    if (!engine->journal) {
        tally_add(engine->tally, impact);
    } else if (engine->world->bodies[index].role != ROLE_GHOST) {
        *ARRAY_PUSH(engine->journal->impacts) = (TimedImpact){engine->now, *impact};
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
    Fault fault = contact_pair(world, index, partner, engine->now, &impact);
    if (fault.cause) {
        engine_halt(engine, world->bodies[index].role == ROLE_GHOST ? partner : index, fault);
        return;
    }
    count(engine, world->bodies[index].id < world->bodies[partner].id ? index : partner, &impact);
    check_stall(engine, index);
    check_stall(engine, partner);
    schedule_both(engine, index, partner);
}

__attribute__((noinline)) static void collide_fixture(Engine *engine, uint32_t index,
                                                      uint32_t partner) {
    World *world = engine->world;
    if (engine->journal) {
        note_change(engine, index, partner);
    }
    Impact impact;
    Fault fault = partner & WALL_BIT
                      ? contact_wall(world, index, partner & ~WALL_BIT, engine->now, &impact)
                      : contact_stuck(world, index, partner, engine->now, &impact);
    if (fault.cause) {
        engine_halt(engine, index, fault);
        return;
    }
    count(engine, index, &impact);
    if (world->bodies[index].host == HOST_NONE) {
        check_stall(engine, index);
        schedule(engine, index);
    } else {
        Grain changed = world_grain(world, index);
        engine_replace(engine, index, &changed);
        engine_mend(engine, index, true);
    }
}

static inline void collide(Engine *engine, uint32_t index) {
    uint32_t partner = engine->plans[index].partner;
    if (partner < WALL_BIT && !is_stuck(&engine->world->bodies[partner])) {
        collide_pair(engine, index, partner);
    } else {
        collide_fixture(engine, index, partner);
    }
}

/* Whether the particle's event is a contact that is due now. If it is the end of its leash, or its
   partner has changed course, it gets a new event, which may be due now too. */
static inline bool is_due(Engine *engine, uint32_t index) {
    const Plan *plan = &engine->plans[index];
    if (plan->time != engine->now) {
        return false;
    }
    engine->events++;
    if (plan->partner == LEASH_END) {
        neighbours_relist(engine, index, leash_next_length(engine, index));
        if (plan->flags & PLAN_STUCK) {
            reschedule_around(engine, index);
        }
    } else if (plan->partner >= WALL_BIT ||
               plan->partner_stamp == engine->world->tracks[plan->partner].stamp) {
        return true;
    }
    reschedule(engine, index);
    return false;
}

/* Whether anything else is due now. Often the partner holds the same contact, which is no tie: its
   entry will be superseded. */
static inline bool is_tied(Engine *engine, uint32_t index) {
    Queue *queue = &engine->queue;
    if (queue_first_time(queue) != engine->now) {
        return false;
    }
    const Entry *next = queue_peek(queue, 0);
    if (next->time != engine->now || next->index != engine->plans[index].partner ||
        queue_peek(queue, 1)->time == engine->now || queue->late_time == engine->now) {
        return true;
    }
    return engine->plans[next->index].partner != index;
}

static inline Tie tie_of(const Engine *engine, uint32_t index) {
    int64_t own = engine->world->bodies[index].id;
    int64_t other = partner_rank(engine->world, engine->plans[index].partner);
    return (Tie){own < other ? own : other, own < other ? other : own, index};
}

static inline bool precedes(Tie a, Tie b) {
    return a.low != b.low ? a.low < b.low : a.high < b.high;
}

static void push_tie(Engine *engine, Tie tie) {
    size_t place = engine->ties.count;
    Tie *heap = ARRAY_PUSH(engine->ties) - place;
    for (; place > 0 && precedes(tie, heap[(place - 1) / 2]); place = (place - 1) / 2) {
        heap[place] = heap[(place - 1) / 2];
    }
    heap[place] = tie;
}

static Tie pop_tie(Engine *engine) {
    Tie *heap = engine->ties.items;
    Tie first = heap[0];
    size_t left = --engine->ties.count;
    size_t place = 0;
    for (size_t child = 1; child < left; child = 2 * place + 1) {
        child += child + 1 < left && precedes(heap[child + 1], heap[child]);
        if (!precedes(heap[child], heap[left])) {
            break;
        }
        heap[place] = heap[child];
        place = child;
    }
    heap[place] = heap[left];
    return first;
}

/* Runs all that is due at one time, in order of ids. `index` has a contact due. */
__attribute__((noinline)) static void run_ties(Engine *engine, uint32_t index) {
    push_tie(engine, tie_of(engine, index));
    do {
        while (queue_first_time(&engine->queue) == engine->now) {
            index = pop(engine);
            if (is_due(engine, index)) {
                push_tie(engine, tie_of(engine, index));
            }
        }
        if (engine->ties.count) {
            Tie tie = pop_tie(engine);
            if (is_due(engine, tie.index) && !precedes(tie, tie_of(engine, tie.index))) {
                collide(engine, tie.index);
            }
        }
    } while (engine->ties.count || queue_first_time(&engine->queue) == engine->now);
}

__attribute__((noinline)) static void start_year(Engine *engine) {
    const World *world = engine->world;
    queue_start_year(&engine->queue, engine->now, world->drift.end, world->count,
                     lookahead_for(world));
    for (uint32_t index = 0; index < world->count; index++) {
        queue_push(&engine->queue, engine->plans[index].time, index);
    }
}

__attribute__((flatten)) double engine_advance(Engine *engine, double until, uint64_t budget) {
    Queue *queue = &engine->queue;
    uint64_t last_event = engine->events + budget;

    engine->stop = lesser(until, engine->halt.time);
    for (;;) {
        double time = queue_first_time(queue);
        if (queue->overflowed || (time == INFINITY && !queue_reaches(queue, engine->stop))) {
            start_year(engine);
            continue;
        }
        if (time >= engine->near_walls.expiry && engine->near_walls.expiry < engine->stop) {
            engine->now = engine->near_walls.expiry;
            engine_check_walls(engine);
            continue;
        }
        if (time >= engine->stop || engine->events >= last_event) {
            engine->now = lesser(time, engine->stop);
            return engine->now;
        }

        engine->now = time;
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
