#include "grow.h"

#include "swarm.h"

#include <stdlib.h>

/* Over 1, for round-off. */
static const double FULL_SCALE = 1 + 1e-9;

/* The particles start at the first of these scales at which random addition is easy. */
static const double SEED_FACTOR = 0.9;
static const double LEAST_SEED = 0.3;
enum { SEED_TRIES_EARNED = 12, SITE_TRIES_EARNED = 3000, TRIES_KEPT = 200000 };

/* In mean radii. */
static const double LEASH_LENGTH = 0.25;

/* How fast a typical diameter grows, in thermal speeds. Fast growth leaves no time to crystallise,
   but jams early; so it slows where a jam is near. */
static const double FASTEST = 0.16;
static const double SLOWEST = 0.01;

/* Shares of the radii by which they could still grow. */
static const double TIGHT_ROOM = 0.02;
static const double JAMMED_ROOM = 0.004;

/* Slower growth gains less than this share of the radii. Where more is lacking, it is only left to
   find out how far they get. */
static const double BEYOND_HOPE = 0.012;
static const double HOPELESS_PACE = 0.04;

enum { EVENTS_EACH = 12, FEWEST_EVENTS = 4000, ROUNDS_TO_BE_SURE = 3, MOST_ROUNDS = 3000 };

typedef struct {
    uint32_t mover;
    Link link;
} Pair;

typedef struct {
    Swarm swarm;
    Site *site;
    Grain *grains;
    int dimensions;
    double mean_radius, largest_radius;
    double typical_radius; /* weighted by surface */

    Grid grid;
    Pair *pairs;
    size_t pair_count, pair_capacity;
    uint32_t seeker, first_other; /* while the pairs are sought */
} Growth;

static bool seed_at(Growth *growth, double scale) {
    Site *site = growth->site;
    long tries = TRIES_KEPT;
    long site_tries = 10L * TRIES_KEPT;
    grid_keep(&growth->grid, 0);
    for (Grain *grain = growth->grains; grain < growth->grains + growth->swarm.count; grain++) {
        ScreeRandom random = scree_random(site->recipe->host->seed, grain->id);
        tries += tries < TRIES_KEPT ? SEED_TRIES_EARNED : 0;
        site_tries += site_tries < 10L * TRIES_KEPT ? SITE_TRIES_EARNED : 0;
        for (;;) {
            grain->position = region_draw(&site->region, grain->radius, &random);
            ScreeVec centre = grid_wrap(site->frame, grain->position);
            if (grid_search(&growth->grid, centre, scale * grain->radius, NULL, NULL)) {
                tries--;
            } else if (site_has_room(site, centre, grain->radius)) {
                grid_add(&growth->grid, centre, scale * grain->radius);
                break;
            }
            if (tries == 0 || --site_tries == 0) {
                growth->swarm.scale = site_tries == 0 ? 0 : scale;
                return false;
            }
        }
    }
    return true;
}

/* Large ones first, so that none searches the fine cells of smaller ones; then by place. */
static int in_order_of_search(const void *a, const void *b, void *context) {
    const Grain *first = a;
    const Grain *second = b;
    const Growth *growth = context;
    double row = 4 * growth->mean_radius;
    double keys[] = {
        logb(fmax(second->radius / row, 0.5)) - logb(fmax(first->radius / row, 0.5)),
        floor(first->position.z / row) - floor(second->position.z / row),
        floor(first->position.y / row) - floor(second->position.y / row),
        first->position.x - second->position.x,
    };
    for (size_t i = 0; i < sizeof keys / sizeof *keys; i++) {
        if (keys[i] != 0) {
            return keys[i] > 0 ? 1 : -1;
        }
    }
    return (first->id > second->id) - (first->id < second->id);
}

static bool seed(Growth *growth) {
    Swarm *swarm = &growth->swarm;
    swarm->scale = SEED_FACTOR;
    while (!seed_at(growth, swarm->scale)) {
        swarm->scale *= SEED_FACTOR;
        if (swarm->scale < LEAST_SEED) {
            return false;
        }
    }
    qsort_r(growth->grains, swarm->count, sizeof(Grain), in_order_of_search, growth);
    for (uint32_t i = 0; i < swarm->count; i++) {
        const Grain *grain = &growth->grains[i];
        ScreeRandom random = scree_random(growth->site->recipe->host->seed + 0x6e0, grain->id);
        ScreeVec velocity = scree_across(scree_gaussian_vec(&random), growth->site->region.across);
        swarm->movers[i] = (Mover){grain->position, velocity, 0, grain->radius};
    }
    return true;
}

static bool note_pair(void *context, uint32_t sphere, unsigned image) {
    Growth *growth = context;
    if (growth->pair_count == growth->pair_capacity) {
        Pair *more = realloc(growth->pairs, 2 * growth->pair_capacity * sizeof *more);
        if (more == NULL) {
            return true;
        }
        growth->pairs = more;
        growth->pair_capacity *= 2;
    }
    growth->pairs[growth->pair_count++] =
        (Pair){growth->seeker, {growth->first_other + sphere - 1, image}};
    return false;
}

static bool find_pairs(Growth *growth) {
    Swarm *swarm = &growth->swarm;
    growth->pair_count = 0;
    grid_keep(&growth->grid, 0);
    for (uint32_t i = 0; i < swarm->count; i++) {
        Mover *mover = &swarm->movers[i];
        ScreeVec wrapped = grid_wrap(growth->site->frame, mover->position);
        swarm->unwraps[i] = scree_add(swarm->unwraps[i], scree_sub(mover->position, wrapped));
        mover->position = wrapped;
        double reach = 1.001 * (mover->radius + swarm->leash);
        growth->seeker = i;
        growth->first_other = 0;
        bool has_failed = grid_search(&growth->grid, wrapped, reach, note_pair, growth);
        growth->first_other = swarm->count + 1;
        if (has_failed || grid_search(&growth->site->grid, wrapped, reach, note_pair, growth)) {
            return false;
        }
        grid_add(&growth->grid, wrapped, reach);
    }
    return true;
}

/* Gives each mover its pairs, from both sides. False without memory. */
static bool link_pairs(Growth *growth) {
    Swarm *swarm = &growth->swarm;
    Plan *plans = swarm->plans;
    Link *links = realloc(swarm->links, (2 * growth->pair_count + 1) * sizeof *links);
    if (links == NULL) {
        return false;
    }
    swarm->links = links;
    memset(plans, 0, ((size_t)swarm->count + 1) * sizeof *plans);
    const Pair *end = growth->pairs + growth->pair_count;
    for (const Pair *pair = growth->pairs; pair < end; pair++) {
        plans[pair->mover].first_link++;
        if (pair->link.other < swarm->count) {
            plans[pair->link.other].first_link++;
        }
    }
    for (uint32_t i = 0; i < swarm->count; i++) {
        plans[i + 1].first_link += plans[i].first_link;
    }
    for (const Pair *pair = growth->pairs; pair < end; pair++) {
        links[--plans[pair->mover].first_link] = pair->link;
        if (pair->link.other < swarm->count) {
            links[--plans[pair->link.other].first_link] =
                (Link){pair->mover, GRID_IMAGES - 1 - pair->link.image};
        }
    }
    return true;
}

/* Growth heats. Brings the thermal speed back to 1, and returns what it was. */
static double cool(const Growth *growth) {
    const Swarm *swarm = &growth->swarm;
    double sum = 0;
    for (uint32_t i = 0; i < swarm->count; i++) {
        sum += scree_dot(swarm->movers[i].velocity, swarm->movers[i].velocity);
    }
    double speed = sqrt(sum / swarm->count / growth->dimensions);
    for (uint32_t i = 0; i < swarm->count; i++) {
        swarm->movers[i].velocity = scree_scale(swarm->movers[i].velocity, 1 / speed);
    }
    return speed;
}

/* Returns how much further the scale could rise before a jam, which is the inverse of the reduced
   pressure; and that follows from the rate of collisions, as in Enskog's theory. */
static double run_round(Growth *growth, double pace) {
    Swarm *swarm = &growth->swarm;
    swarm->rate = pace / (2 * growth->typical_radius);
    double to_full = (FULL_SCALE - swarm->scale) / swarm->rate;
    /* The leashes must leave room to give way. */
    double end = fmin(to_full, swarm->leash / (2 * growth->largest_radius * swarm->rate));
    double time = swarm_run(swarm, end, FEWEST_EVENTS + EVENTS_EACH * (uint64_t)swarm->count);
    swarm->scale = time == to_full ? FULL_SCALE : swarm->scale + swarm->rate * time;
    double flight = time * (1 + cool(growth)) / 2 * swarm->count / (swarm->hits + 1);
    return growth->dimensions * flight / (sqrt(SCREE_PI) * growth->mean_radius);
}

static double run_rounds(Growth *growth) {
    Swarm *swarm = &growth->swarm;
    double pace = FASTEST;
    int doubts = 0;
    for (int round = 0;
         round < MOST_ROUNDS && doubts < ROUNDS_TO_BE_SURE && swarm->scale < FULL_SCALE; round++) {
        if (!find_pairs(growth) || !link_pairs(growth)) {
            return NAN;
        }
        double room = run_round(growth, pace);
        double needed = FULL_SCALE - swarm->scale;
        double slowest = needed > room + BEYOND_HOPE ? HOPELESS_PACE : SLOWEST;
        bool has_jammed = pace <= slowest && room < JAMMED_ROOM && 3 * room < needed;
        doubts = has_jammed ? doubts + 1 : 0;
        pace = room < TIGHT_ROOM && room < needed ? fmax(pace / 2, slowest)
                                                  : fmin(pace * 1.25, FASTEST);
    }
    for (uint32_t i = 0; i < swarm->count; i++) {
        growth->grains[i].position = scree_add(swarm->movers[i].position, swarm->unwraps[i]);
    }
    return swarm->scale;
}

static void measure(Growth *growth, size_t count) {
    double volume = 0;
    double surface = 0;
    growth->largest_radius = growth->grains[0].radius;
    for (const Grain *grain = growth->grains; grain < growth->grains + count; grain++) {
        double taken = region_taken_by(&growth->site->region, grain->radius);
        growth->mean_radius += grain->radius / (double)count;
        volume += taken;
        surface += taken / grain->radius;
    }
    growth->typical_radius = volume / surface;
}

double grow(Site *site, Grain *grains, size_t count) {
    Growth growth = {.site = site,
                     .grains = grains,
                     .dimensions = region_dimensions(&site->region),
                     .pairs = malloc(count * sizeof(Pair)),
                     .pair_capacity = count};
    measure(&growth, count);
    Swarm *swarm = &growth.swarm;
    *swarm = (Swarm){
        .site = site,
        .count = (uint32_t)count,
        .movers = aligned_alloc(sizeof(Mover), count * sizeof(Mover)),
        .unwraps = calloc(count, sizeof(ScreeVec)),
        .plans = calloc(count + 1, sizeof(Plan)),
        .turns = calloc(2 * count, sizeof(Turn)),
        .faces = calloc(REGION_FACES + site->frame->wall_count, sizeof(Face)),
        .leash = LEASH_LENGTH * growth.mean_radius,
    };
    for (unsigned image = 0; image < GRID_IMAGES; image++) {
        swarm->shifts[image] = grid_shift(site->frame, image);
    }
    double scale = NAN;
    if (grid_init(&growth.grid, site->frame, count, 2.01 * (growth.mean_radius + swarm->leash)) &&
        growth.pairs && swarm->movers && swarm->unwraps && swarm->plans && swarm->turns &&
        swarm->faces) {
        scale = seed(&growth) ? run_rounds(&growth) : 0;
    }
    grid_free(&growth.grid);
    free(growth.pairs);
    free(swarm->movers);
    free(swarm->unwraps);
    free(swarm->plans);
    free(swarm->links);
    free(swarm->turns);
    free(swarm->faces);
    return scale;
}
