#include "search/dilute.h"

#include "search/skin.h"

/* The tracks that a cell should hold, and within what shares of that a particle enters the grid and
   stays in it. */
static const double BEST_CROWD = 44;
static const double ENTER_ABOVE = 0.05, ENTER_BELOW = 2.2, STAY_BELOW = 3.5;

/* Lists are quicker beyond the second of these packings. The first keeps a particle from going to
   and fro. */
static const double DENSEST_ENTERING = 0.22, DENSEST = 0.32;

/* The furthest that a stay goes, in free paths. */
static const double FREE_PATHS = 4;

/* Skins in the grid: the first and the thickest, in cell widths, and what a new one costs, in
   entries that they take in the lists of others. */
static const double FIRST_SKIN = 2, THICKEST_SKIN = 8, SKIN_COST = 20;

/* A track lingers in a cell that it has left, so there are about this many more than spheres. */
static const double LINGERING = 1.5;

/* Fewer particles than this have short lists anyway. */
enum { FEWEST_PARTICLES = 64 };

/* A load leaves the particles below each node of the tree side by side. */
enum { GROUP = LEAF_FILL * TREE_FAN };

/* Short flights in one review, from which on lists are quicker: about half is a packing of 0.35. */
enum { HEMMED_IN = 12 };

/* Stays in a row without a contact, after which a skin that keeps growing costs less. */
enum { LONELY = 96 };

/* Skins and stays for each particle between two fits of the grid, at most. */
enum { FIT_INTERVAL = 128 };

/* The least share of all events that makes a grid worth the pairs across its edge. */
static const double WORTHWHILE = 0.05;

static const double BALL = 4.18879; /* its volume over the cube of its radius */

static double cube(double x) { return x * x * x; }

static bool is_forced(const Neighbours *near) { return near->method == SEARCH_CELLS; }

/* The tracks in a cell, over the packing. */
static double crowding(const Neighbours *near) {
    Axes radii = near->grid.side / near->scales.mean_radius + 2;
    return LINGERING * radii[0] * radii[1] * radii[2] / BALL;
}

static double width_for(const Neighbours *near, double packing) {
    double radii = cbrt(BEST_CROWD * BALL / (LINGERING * packing)) - 2;
    double width = near->scales.mean_radius * greater(radii, 4);
    for (int axis = 0; axis < 3; axis++) {
        double period = scree_component(near->world->space.period, axis);
        width = period > 0 ? lesser(width, period / (FEWEST_CELLS_ROUND + 0.01)) : width;
    }
    return width;
}

static bool fits_grid(const Neighbours *near, uint32_t index) {
    const Vicinity *vicinity = &near->vicinities[index];
    return near->sampling.is_worthwhile && is_plain(vicinity) && !(vicinity->flags & IS_GONE) &&
           near->world->tracks[index].radius <= LARGEST_IN_GRID * near->grid.width;
}

typedef struct {
    ScreeVec extent;
    double speed;
} Spread;

/* Of those in the grid; or while it has none, of all. */
static Spread measure(const Neighbours *near) {
    ScreeVec low = {INFINITY, INFINITY, INFINITY};
    ScreeVec high = scree_scale(low, -1);
    double speeds = 0;
    double count = DBL_MIN;
    for (uint32_t index = 0; index < near->world->count; index++) {
        const Vicinity *vicinity = &near->vicinities[index];
        if (!(vicinity->flags & IS_GONE) && (vicinity->in_grid || !near->populations[IN_GRID])) {
            Sphere sphere = world_sphere(near->world, index, near->now);
            ScreeVec at = space_wrap(&near->world->space, sphere.position);
            low = scree_vec(lesser(low.x, at.x), lesser(low.y, at.y), lesser(low.z, at.z));
            high = scree_vec(greater(high.x, at.x), greater(high.y, at.y), greater(high.z, at.z));
            speeds += scree_norm(sphere.velocity);
            count++;
        }
    }
    return (Spread){count < 1 ? scree_vec(0, 0, 0) : scree_sub(high, low), speeds / count};
}

static void reset_grid(Neighbours *near, double width, double packing, Spread spread) {
    double speed = spread.speed + sqrt(near->world->gravity_strength * width);
    grid_reset(&near->grid, width, speed, spread.extent, near->capacity);
    /* By Carnahan and Starling's contact value. */
    double free_path = 0.236 * near->scales.mean_radius * cube(1 - lesser(packing, 0.5)) / packing;
    near->grid.furthest =
        lesser(lesser(FREE_PATHS * free_path, 3 * width), 1.9 * near->scales.longest_skin);
}

/* Thick skins are seldom left, but lengthen the lists of all that they cover. This keeps the two
   costs level. */
static void weigh_skins(Neighbours *near, double gain) {
    double factor = greater(1 + gain / (2 * SKIN_COST * near->world->count), 0.5);
    near->thickest_in_grid =
        scree_clamp(factor * near->thickest_in_grid, 2 * THINNEST_IN_GRID, THICKEST_SKIN);
}

static double first_skin(const Neighbours *near, uint32_t index) {
    return isnan(near->fixed_skin) ? near->grid.width
                                   : near->fixed_skin * near->world->tracks[index].radius;
}

typedef struct {
    double packing;
    double by_number; /* the same, if all had the mean radius */
} Density;

/* Of a group that the load has put together. It fills the box that would spread as widely. */
static Density density_from(const Neighbours *near, uint32_t first) {
    uint32_t end = first + GROUP < near->world->count ? first + GROUP : near->world->count;
    first = end > GROUP ? end - GROUP : 0;
    double count = end - first;
    double unit = near->scales.mean_radius;
    double solid = 0;
    Axes sums = {0};
    Axes squares = {0};
    for (uint32_t index = first; index < end; index++) {
        ScreeVec at = scree_sub(near->vicinities[index].anchor, near->vicinities[first].anchor);
        Axes offset = (Axes){at.x, at.y, at.z, 0} / unit;
        sums += offset;
        squares += offset * offset;
        solid += cube(near->world->tracks[index].radius / unit);
    }
    Axes sides = 12 * (squares - sums * sums / count) / count;
    double volume = sqrt(greater(sides[0], 4) * greater(sides[1], 4) * greater(sides[2], 4));
    return (Density){BALL * solid / volume, BALL * count / volume};
}

static bool is_dilute(const Neighbours *near, Density density) {
    return density.packing < DENSEST || is_forced(near);
}

void dilute_start(Neighbours *near, uint64_t events) {
    const World *world = near->world;
    /* A field that is not uniform changes every track at every step. */
    bool could_gain =
        near->method == SEARCH_AUTO && world->count >= FEWEST_PARTICLES && !world->varying_field;
    if (!world->count || !(could_gain || is_forced(near))) {
        near->sampling.due = INFINITY;
        return;
    }
    near->sampling =
        (Sampling){.due = 2.0 * world->count, .events_before = events, .is_worthwhile = true};
    near->thickest_in_grid = FIRST_SKIN;
    double packing = 0;
    double groups = 0;
    for (uint32_t first = 0; first < world->count; first += GROUP) {
        Density density = density_from(near, first);
        packing += is_dilute(near, density) ? density.by_number : 0;
        groups += is_dilute(near, density);
    }
    packing /= groups;
    if (3 * GROUP * groups <= world->count || !(packing > 1e-12)) {
        return;
    }
    reset_grid(near, width_for(near, packing), packing, measure(near));
    bool enters = false;
    for (uint32_t index = 0; index < world->count; index++) {
        if (index % GROUP == 0) {
            Density density = density_from(near, index);
            enters =
                is_dilute(near, density) &&
                (density.by_number * crowding(near) < STAY_BELOW * BEST_CROWD || is_forced(near));
        }
        if (enters && fits_grid(near, index)) {
            Sphere sphere = world_sphere(world, index, near->now);
            near->vicinities[index].in_grid = true;
            near->populations[LISTED]--;
            near->populations[IN_GRID]++;
            skin_anchor(near, index, &sphere, first_skin(near, index));
        }
    }
    neighbours_plant_tree(near, LISTED);
    neighbours_plant_tree(near, IN_GRID);
}

void dilute_review(Neighbours *near, uint32_t index) {
    const World *world = near->world;
    Sphere sphere = free_sphere(world, &world->tracks[index], near->now);
    double crowd = greater(grid_crowd(&near->grid, sphere.position) - 1.0, 0);
    near->sampling.packing += crowd / crowding(near) * STAYS_IN_REVIEW;
    near->sampling.samples += STAYS_IN_REVIEW;
    Stay *stay = &near->grid.stays[index];
    if (!is_forced(near) && (crowd > STAY_BELOW * BEST_CROWD || stay->hemmed >= HEMMED_IN ||
                             stay->ended >= LONELY || !near->sampling.is_worthwhile)) {
        grid_remove(&near->grid, index);
    }
    stay->hemmed = 0;
}

/* From the skin that a listed particle has just left. Those in the grid count by their cell, since
   their skins reach far. */
static bool should_enter(Neighbours *near, uint32_t index) {
    const Vicinity *vicinity = &near->vicinities[index];
    const uint32_t *neighbours = list_items(&near->lists, vicinity->pairs);
    uint32_t in_grid = 0;
    for (size_t i = 0; near->populations[IN_GRID] && i < vicinity->pairs.count; i++) {
        in_grid += near->vicinities[neighbours[i]].in_grid;
    }
    if (in_grid) {
        weigh_skins(near, -(double)in_grid);
    }
    double reach = 2 * (near->world->tracks[index].radius + vicinity->skin);
    double packing = (vicinity->pairs.count - in_grid) * cube(near->scales.mean_radius / reach);
    packing += in_grid ? grid_crowd(&near->grid, vicinity->anchor) / crowding(near) : 0;
    double flight = 2 * vicinity->skin * (vicinity->pairs.count + 2.0) / (vicinity->work + 1);
    if (!is_forced(near) &&
        (packing > DENSEST_ENTERING || flight < SHORT_FLIGHT * near->world->tracks[index].radius)) {
        return false;
    }
    near->sampling.packing += packing;
    near->sampling.samples++;
    double crowd = packing * crowding(near) / BEST_CROWD;
    return fits_grid(near, index) && crowd < ENTER_BELOW &&
           (crowd > ENTER_ABOVE || in_grid > LIST_BLOCK || is_forced(near));
}

void dilute_renew(Neighbours *near, uint32_t index) {
    Vicinity *vicinity = &near->vicinities[index];
    double length = skin_next_length(near, index);
    if (!vicinity->in_grid) {
        if (isfinite(near->sampling.due) && is_plain(vicinity) && should_enter(near, index)) {
            length = first_skin(near, index);
            neighbours_unlist(near, index);
            vicinity->in_grid = true;
            near->grid.stays[index] = (Stay){0};
        }
    } else if (!near->grid.stays[index].placed) {
        length = skin_first_length(near, near->world->tracks[index].radius);
        neighbours_unlist(near, index);
    } else if (isnan(near->fixed_skin)) {
        weigh_skins(near, SKIN_COST);
        length = scree_clamp(length / near->grid.width, THINNEST_IN_GRID, near->thickest_in_grid) *
                 near->grid.width;
    }
    neighbours_relist(near, index, length);
}

bool dilute_refit(Neighbours *near, uint64_t events) {
    Sampling *sampling = &near->sampling;
    if (sampling->samples < sampling->due) {
        return false;
    }
    double old = near->grid.width;
    double packing = sampling->packing / sampling->samples + 1e-12;
    double width =
        lesser(width_for(near, packing), old > 0 ? 3 * old : 64 * near->scales.mean_radius);
    double count = near->world->count;
    bool is_settled = fabs(width - old) < 0.15 * width;
    double share = sampling->samples / (double)(events - sampling->events_before + 1);
    *sampling =
        (Sampling){.due = is_settled ? lesser(4 * sampling->due, FIT_INTERVAL * count) : 4 * count,
                   .events_before = events,
                   .is_worthwhile = share > WORTHWHILE || is_forced(near)};
    if (!sampling->is_worthwhile) {
        sampling->due = count / 2;
        return false;
    }
    reset_grid(near, width, packing, measure(near));
    return true;
}
