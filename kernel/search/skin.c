#include "search/skin.h"

/* Thicknesses, in the radius of the particle or of the mean one, whichever is less. */
static const double FIRST_LENGTH = 0.4;
static const double SHORTEST = 0.08;

/* What a new skin costs, in neighbours tested: to begin with, and for each neighbour. Beyond the
   cache it is twice as much. */
static const double RELIST_COST = 300;
static const double RELIST_COST_EACH = 5;

/* How far ahead an anchor goes, in skins, and how quickly collisions take that away. */
static const double LEAD = 0.95;
static const double LEAD_IN_GRID = 0.5;
static const double LEAD_FADE = 0.04;

/* Longer lists than this cost more memory than they save time. */
enum { ROOMY_LIST = 32 };

static double unit_of(const Neighbours *near, double radius) {
    return lesser(radius, near->scales.mean_radius);
}

double skin_first_length(const Neighbours *near, double radius) {
    return isnan(near->fixed_skin) ? FIRST_LENGTH * unit_of(near, radius)
                                   : near->fixed_skin * radius;
}

bool skin_can_shrink(const Neighbours *near, uint32_t index) {
    const Vicinity *vicinity = &near->vicinities[index];
    double shortest = SHORTEST * unit_of(near, near->world->tracks[index].radius);
    bool has_choice = vicinity->pairs.count > LIST_BLOCK || (vicinity->flags & HAS_OTHERS);
    return isnan(near->fixed_skin) && !vicinity->large && has_choice &&
           vicinity->skin > 1.2 * shortest;
}

/* A thicker skin is left less often, but has more neighbours to test. The thickness goes the way
   in which the sum of the two costs falls. */
double skin_next_length(const Neighbours *near, uint32_t index) {
    const Vicinity *vicinity = &near->vicinities[index];
    double radius = near->world->tracks[index].radius;
    if (!isnan(near->fixed_skin)) {
        return near->fixed_skin * radius;
    }
    double unit = unit_of(near, radius);
    double length = vicinity->skin;
    double neighbours = is_plain(vicinity) ? vicinity->pairs.count : near->others[index].count;
    double list_growth = 3 * length / (unit + length);
    double list_cost = vicinity->work + RELIST_COST_EACH * neighbours;
    double relist_cost = is_beyond_cache(near->world) ? 2 * RELIST_COST : RELIST_COST;
    double balance = (relist_cost + RELIST_COST_EACH * neighbours) / (list_growth * list_cost + 1);
    if (neighbours > ROOMY_LIST && length > FIRST_LENGTH * unit) {
        balance = lesser(balance, 0.5);
    }
    double factor = scree_clamp(1 + 0.3 * (balance - 1) / (balance + 1), 0.75, 1.3);
    return greater(length * (neighbours == 0 && balance > 4 ? 2 : factor), SHORTEST * unit);
}

void skin_anchor(Neighbours *near, uint32_t index, const Sphere *sphere, double length) {
    Vicinity *vicinity = &near->vicinities[index];
    ScreeVec position = space_wrap(&near->world->space, sphere->position);

    /* A particle that was seldom turned aside will fly on, so its anchor goes ahead of it. */
    double predictions =
        vicinity->flags & IS_STUCK ? 0 : vicinity->work / (vicinity->pairs.count + 2.0);
    double lead = vicinity->work ? LEAD / (1 + LEAD_FADE * predictions * predictions) : 0;
    lead = vicinity->in_grid ? LEAD_IN_GRID : lead;

    /* Far from the origin, a skin must stay thicker than round-off. */
    double size = fabs(position.x) + fabs(position.y) + fabs(position.z);
    length = greater(length, 1e-12 * size);

    /* One in the grid is predicted again before it has flown as far as a listed one may. So its
       skin need only be too thin to meet two images of a listed one's. */
    length = lesser(length, (vicinity->in_grid ? 3 : 1) * near->scales.longest_skin);
    if (near->room && near->world->bodies[index].role != ROLE_GHOST) {
        length = lesser(length, near->room(near->room_context, index, position) / (1 + lead));
    }
    vicinity->skin = (float)scree_clamp(length * (1 - FLT_EPSILON), FLT_MIN, FLT_MAX);

    double speed = scree_norm(sphere->velocity);
    ScreeVec ahead = scree_scale(sphere->velocity, speed > 0 ? lead * vicinity->skin / speed : 0);
    vicinity->anchor = space_wrap(&near->world->space, scree_add(position, ahead));
}
