#include "engine/giant.h"

/* In mean radii. */
static const double SMALLEST_GIANT = 10;
static const double LEAST_LEEWAY = 1e-7;

void giant_consider(Engine *engine, uint32_t index) {
    double unit = engine->scales.mean_radius;
    if (engine->world->tracks[index].radius >= SMALLEST_GIANT * unit &&
        engine->giants.count < UINT16_MAX) {
        *ARRAY_PUSH(engine->giants) =
            (Giant){.until = -INFINITY, .span = INFINITY, .leeway = 1e-3 * unit};
        engine->plans[index].giant = (uint16_t)engine->giants.count;
    }
}

void giants_free(Engine *engine) {
    for (size_t i = 0; i < engine->giants.count; i++) {
        free(engine->giants.items[i].shortlist.items);
    }
    free(engine->giants.items);
    engine->giants.items = NULL;
    engine->giants.count = engine->giants.capacity = 0;
}

static bool keeps_promise(const Giant *giant, const Track *track, double now) {
    return scree_distance(track_at(track, now), track_at(&giant->line, now)) <= giant->leeway &&
           scree_distance(track_at(track, giant->until), track_at(&giant->line, giant->until)) <=
               giant->leeway;
}

/* Whether a grain's present course comes within `reach` of the line before the promise ends. */
static bool comes_near(const World *world, const Giant *giant, const Track *grain, double now,
                       double reach) {
    ScreeVec offset =
        space_shortest(&world->space, scree_sub(track_at(grain, now), track_at(&giant->line, now)));
    ScreeVec velocity = scree_sub(grain->velocity, giant->line.velocity);
    double closest = -scree_dot(offset, velocity) / (scree_dot(velocity, velocity) + DBL_MIN);
    offset = scree_add_scaled(offset, velocity, greater(lesser(closest, giant->until - now), 0));
    reach += grain->radius;
    return scree_dot(offset, offset) <= reach * reach;
}

static void draw_up(Engine *engine, uint32_t index, Giant *giant) {
    const World *world = engine->world;
    double now = engine->now;
    giant->line = world->tracks[index];
    giant->since = now;
    giant->until = after_tick(now, lesser(giant->span, 64 * drift_length(world)));
    giant->shortlist.count = 0;

    double round_off =
        1e-9 * giant->line.radius + 64 * DBL_EPSILON * scree_norm(track_at(&giant->line, now));
    double reach = giant->line.radius + 1.01 * giant->leeway + round_off;
    List list = engine->fixtures[index];
    for (size_t i = 0; i < list.count; i++) {
        uint32_t entry = list_items(&engine->lists, list)[i];
        if (entry & WALL_BIT || !is_plain(&engine->plans[entry]) ||
            comes_near(world, giant, &world->tracks[entry], now, reach)) {
            *ARRAY_PUSH(giant->shortlist) = entry;
        }
    }
    /* A list that grows by the root of the whole costs about as much to test as to draw up. */
    giant->longest = giant->shortlist.count + 8 + (size_t)(4 * sqrt(list.count));
}

const Giant *giant_review(Engine *engine, uint32_t index) {
    Giant *giant = giant_of(engine, index);
    double unit = engine->scales.mean_radius;
    double now = engine->now;
    if (now >= giant->until) {
        giant->span *= giant->until > -INFINITY ? 1.5 : 1;
        giant->leeway = greater(0.8 * giant->leeway, LEAST_LEEWAY * unit);
    } else if (giant->shortlist.count > giant->longest) {
        giant->span = greater(now - giant->since, DBL_EPSILON * engine->world->drift.end);
        giant->leeway = greater(0.8 * giant->leeway, LEAST_LEEWAY * unit);
    } else if (!keeps_promise(giant, &engine->world->tracks[index], now)) {
        giant->span = 0.7 * (giant->until - giant->since);
        giant->leeway = lesser(2 * giant->leeway, unit);
    } else {
        return giant;
    }
    draw_up(engine, index, giant);
    return giant;
}
