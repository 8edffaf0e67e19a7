#include "events/large.h"

/* In mean radii. */
static const double LEAST_LEEWAY = 1e-7;

void shortlists_reserve(Engine *engine) {
    while (engine->shortlists.count < engine->near->large_count) {
        *ARRAY_PUSH(engine->shortlists) =
            (Shortlist){.until = -INFINITY,
                        .span = INFINITY,
                        .leeway = 1e-3 * engine->near->scales.mean_radius};
    }
}

void shortlists_free(Engine *engine) {
    for (size_t i = 0; i < engine->shortlists.count; i++) {
        free(engine->shortlists.items[i].entries.items);
    }
    free(engine->shortlists.items);
    engine->shortlists.items = NULL;
    engine->shortlists.count = engine->shortlists.capacity = 0;
}

static bool keeps_promise(const Shortlist *shortlist, const Track *track, double now) {
    return scree_distance(track_at(track, now), track_at(&shortlist->line, now)) <=
               shortlist->leeway &&
           scree_distance(track_at(track, shortlist->until),
                          track_at(&shortlist->line, shortlist->until)) <= shortlist->leeway;
}

/* Whether a grain's present course comes within `reach` of the line before the promise ends. */
static bool comes_near(const World *world, const Shortlist *shortlist, const Track *grain,
                       double now, double reach) {
    ScreeVec offset = space_shortest(
        &world->space, scree_sub(track_at(grain, now), track_at(&shortlist->line, now)));
    ScreeVec velocity = scree_sub(grain->velocity, shortlist->line.velocity);
    double closest = -scree_dot(offset, velocity) / (scree_dot(velocity, velocity) + DBL_MIN);
    offset =
        scree_add_scaled(offset, velocity, greater(lesser(closest, shortlist->until - now), 0));
    reach += grain->radius;
    return scree_dot(offset, offset) <= reach * reach;
}

static void draw_up(Engine *engine, uint32_t index, Shortlist *shortlist) {
    const World *world = engine->world;
    double now = engine->near->now;
    shortlist->line = world->tracks[index];
    shortlist->since = now;
    shortlist->until = after_tick(now, lesser(shortlist->span, 64 * drift_length(world)));
    shortlist->entries.count = 0;

    double round_off = 1e-9 * shortlist->line.radius +
                       64 * DBL_EPSILON * scree_norm(track_at(&shortlist->line, now));
    double reach = shortlist->line.radius + 1.01 * shortlist->leeway + round_off;
    List list = engine->near->others[index];
    for (size_t i = 0; i < list.count; i++) {
        uint32_t entry = list_items(&engine->near->lists, list)[i];
        if (entry & WALL_BIT || !is_plain(&engine->near->vicinities[entry]) ||
            comes_near(world, shortlist, &world->tracks[entry], now, reach)) {
            *ARRAY_PUSH(shortlist->entries) = entry;
        }
    }
    /* A list that grows by the root of the whole costs about as much to test as to draw up. */
    shortlist->longest = shortlist->entries.count + 8 + (size_t)(4 * sqrt(list.count));
}

const Shortlist *shortlist_review(Engine *engine, uint32_t index) {
    Shortlist *shortlist = shortlist_of(engine, index);
    double unit = engine->near->scales.mean_radius;
    double now = engine->near->now;
    if (engine->near->vicinities[index].has_new_others) {
        engine->near->vicinities[index].has_new_others = false;
    } else if (now >= shortlist->until) {
        shortlist->span *= shortlist->until > -INFINITY ? 1.5 : 1;
        shortlist->leeway = greater(0.8 * shortlist->leeway, LEAST_LEEWAY * unit);
    } else if (shortlist->entries.count > shortlist->longest) {
        shortlist->span = greater(now - shortlist->since, DBL_EPSILON * engine->world->drift.end);
        shortlist->leeway = greater(0.8 * shortlist->leeway, LEAST_LEEWAY * unit);
    } else if (!keeps_promise(shortlist, &engine->world->tracks[index], now)) {
        shortlist->span = 0.7 * (shortlist->until - shortlist->since);
        shortlist->leeway = lesser(2 * shortlist->leeway, unit);
    } else {
        return shortlist;
    }
    draw_up(engine, index, shortlist);
    return shortlist;
}
