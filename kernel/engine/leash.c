#include "engine/leash.h"

#include "engine/prefetch.h"

/* Lengths, in the radius of the particle or of the mean one, whichever is less. */
static const double FIRST_LENGTH = 0.4;
static const double SHORTEST = 0.08;

/* What a new leash costs, in neighbours tested: to begin with, and for each neighbour. Beyond the
 * cache it is twice as much. */
static const double RELIST_COST = 300;
static const double RELIST_COST_EACH = 5;

/* How far ahead an anchor goes, in leashes, and how quickly collisions take that away. */
static const double LEAD = 0.95;
static const double LEAD_FADE = 0.04;

/* Longer lists than this cost more memory than they save time. */
enum { ROOMY_LIST = 32 };

static double unit_of(const Engine *engine, double radius) {
    return lesser(radius, engine->scales.mean_radius);
}

double leash_first_length(const Engine *engine, double radius) {
    return isnan(engine->skin) ? FIRST_LENGTH * unit_of(engine, radius) : engine->skin * radius;
}

bool leash_can_shrink(const Engine *engine, uint32_t index) {
    const Plan *plan = &engine->plans[index];
    double shortest = SHORTEST * unit_of(engine, engine->world->tracks[index].radius);
    bool has_choice = plan->pairs.count > LIST_BLOCK || (plan->flags & PLAN_FIXTURES);
    return isnan(engine->skin) && !plan->giant && has_choice && plan->leash > 1.2 * shortest;
}

/* A longer leash runs out less often, but has more neighbours to test. The length goes the way in
   which the sum of the two costs falls. */
double leash_next_length(const Engine *engine, uint32_t index) {
    const Plan *plan = &engine->plans[index];
    double radius = engine->world->tracks[index].radius;
    if (!isnan(engine->skin)) {
        return engine->skin * radius;
    }
    double unit = unit_of(engine, radius);
    double length = plan->leash;
    double neighbours = is_plain(plan) ? plan->pairs.count : engine->fixtures[index].count;
    double list_growth = 3 * length / (unit + length);
    double list_cost = plan->work + RELIST_COST_EACH * neighbours;
    double relist_cost = is_beyond_cache(engine->world) ? 2 * RELIST_COST : RELIST_COST;
    double balance = (relist_cost + RELIST_COST_EACH * neighbours) / (list_growth * list_cost + 1);
    if (neighbours > ROOMY_LIST && length > FIRST_LENGTH * unit) {
        balance = lesser(balance, 0.5);
    }
    double factor = scree_clamp(1 + 0.3 * (balance - 1) / (balance + 1), 0.75, 1.3);
    return greater(length * (neighbours == 0 && balance > 4 ? 2 : factor), SHORTEST * unit);
}

void leash_anchor(Engine *engine, uint32_t index, const Flyer *flyer, double length) {
    Plan *plan = &engine->plans[index];
    ScreeVec position = space_wrap(&engine->world->space, flyer->position);

    /* A particle that was seldom turned aside will fly on, so its anchor goes ahead of it. */
    double predictions = plan->flags & PLAN_STUCK ? 0 : plan->work / (plan->pairs.count + 2.0);
    double lead = plan->work ? LEAD / (1 + LEAD_FADE * predictions * predictions) : 0;

    /* Far from the origin, a leash must stay longer than round-off. */
    double size = fabs(position.x) + fabs(position.y) + fabs(position.z);
    length = lesser(greater(length, 1e-12 * size), engine->scales.longest_leash);
    if (engine->room && engine->world->bodies[index].role != ROLE_GHOST) {
        length = lesser(length, engine->room(engine->room_context, index, position) / (1 + lead));
    }
    plan->leash = (float)scree_clamp(length * (1 - FLT_EPSILON), FLT_MIN, FLT_MAX);

    double speed = scree_norm(flyer->velocity);
    ScreeVec ahead = scree_scale(flyer->velocity, speed > 0 ? lead * plan->leash / speed : 0);
    plan->anchor = space_wrap(&engine->world->space, scree_add(position, ahead));
}
