/* The oracle: Scree with this file linked in place of kernel/events/loop.c.

   For every event it tests every pair, every periodic image and every wall. It uses no skin, list,
   tree, queue or vector lane, and remembers nothing from one event to the next. */
#include "events/engine.h"
#include "physics/materials.h"
#include "physics/pair.h"
#include "physics/predict.h"

typedef struct {
    double time;
    int64_t low, high; /* ids; walls come after all particles, in their order */
    uint32_t index, partner;
} Event;

static void offer(Event *first, Event event) {
    bool is_lower = event.low != first->low ? event.low < first->low : event.high < first->high;
    if (event.time < first->time || (event.time == first->time && is_lower)) {
        *first = event;
    }
}

/* `index` is free. */
static double time_over_images(const World *world, uint32_t index, uint32_t other, double now,
                               double horizon) {
    const Space *space = &world->space;
    Grain grain = world_grain(world, other);
    ScreeVec here = world_sphere(world, index, now).position;
    ScreeVec there = world_sphere(world, other, now).position;
    ScreeVec middle =
        space_turns(space, is_stuck(&grain.body) ? scree_sub(here, there) : scree_sub(there, here));
    int span[3] = {space->period.x > 0, space->period.y > 0, space->period.z > 0};
    double first = INFINITY;
    for (int x = -span[0]; x <= span[0]; x++) {
        for (int y = -span[1]; y <= span[1]; y++) {
            for (int z = -span[2]; z <= span[2]; z++) {
                ScreeVec turns = scree_add(middle, scree_vec(x, y, z));
                const Track *track = &world->tracks[index];
                first = lesser(first, is_stuck(&grain.body)
                                          ? stuck_time_of_image(world, track, &grain.track,
                                                                &grain.body, turns, horizon)
                                          : pair_time_of_image(space, track, &grain.track, turns));
            }
        }
    }
    return first;
}

static Event first_event(const World *world, double now, double horizon) {
    Event first = {.time = INFINITY};
    for (uint32_t i = 0; i < world->count; i++) {
        int64_t id = world->bodies[i].id;
        if (world->bodies[i].host != HOST_NONE) {
            continue;
        }
        for (uint32_t j = 0; j < world->count; j++) {
            const Body *other = &world->bodies[j];
            if ((is_stuck(other) || (j > i && !is_gone(other))) && can_meet(world, i, j)) {
                offer(&first, (Event){time_over_images(world, i, j, now, horizon),
                                      id < other->id ? id : other->id,
                                      id < other->id ? other->id : id, i, j});
            }
        }
        for (uint32_t wall = 0; wall < world->wall_count; wall++) {
            if (world->walls[wall].setup && can_meet_wall(world, i, wall)) {
                offer(&first, (Event){wall_time(world, &world->tracks[i], wall, now, horizon), id,
                                      INT64_MAX / 2 + wall, i, WALL_BIT | wall});
            }
        }
    }
    return first;
}

/* How long nothing can fly beyond the images next to its nearest. */
static double safe_span(const World *world, double now) {
    ScreeVec inverse = world->space.inverse;
    double periods = greater(inverse.x, greater(inverse.y, inverse.z));
    double speed = sqrt(world->gravity_strength / greater(periods, DBL_MIN));
    for (uint32_t i = 0; i < world->count; i++) {
        speed = greater(speed, scree_norm(world_sphere(world, i, now).velocity));
    }
    for (size_t wall = 0; wall < world->wall_count; wall++) {
        speed = greater(speed, scree_norm(world->walls[wall].velocity));
    }
    return periods > 0 ? 0.05 / (periods * speed) : INFINITY;
}

static Fault carry_out(World *world, Event event, Impact *impact) {
    if (event.partner & WALL_BIT) {
        return contact_wall(world, event.index, event.partner & ~WALL_BIT, event.time, impact);
    }
    return is_stuck(&world->bodies[event.partner])
               ? contact_stuck(world, event.index, event.partner, event.time, impact)
               : contact_pair(world, event.index, event.partner, event.time, impact);
}

void neighbours_within(Neighbours *near, ScreeVec low, ScreeVec high, Indices *into) {
    (void)low, (void)high;
    for (uint32_t i = 0; i < near->world->count; i++) {
        *ARRAY_PUSH(*into) = i;
    }
}

double engine_advance(Engine *engine, double until, uint64_t budget) {
    (void)budget;
    World *world = engine->world;
    engine->near->until = until;
    while (engine->near->now < engine->near->until && isinf(engine->halt.time)) {
        double horizon =
            lesser(engine->near->until, engine->near->now + safe_span(world, engine->near->now));
        Event event = first_event(world, engine->near->now, horizon);
        engine->near->now = lesser(event.time, horizon);
        if (event.time < horizon) {
            Impact impact;
            Fault fault = carry_out(world, event, &impact);
            if (fault.cause || has_stalled(world, &world->bodies[event.index])) {
                engine_halt(engine, event.index, fault);
            } else {
                totals_add(engine->totals, &impact);
                engine_heed(engine, &impact);
            }
            if (is_gone(&world->bodies[event.index])) {
                /* Or the checks for overlaps would still find it. */
                neighbours_remove(engine->near, event.index);
            }
        }
    }
    return engine->near->now;
}
