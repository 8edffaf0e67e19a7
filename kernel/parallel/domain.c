#include "parallel/domain.h"

#include "base/pages.h"

static bool is_alone(const Domain *domain) { return domain->ranks->count == 1; }

bool domain_init(Domain *domain, const Ranks *ranks, const Setup *setup, World *world, Tally *tally,
                 Error *error) {
    *domain = (Domain){
        .ranks = ranks,
        .setup = setup,
        .pacing = pacing_new(&setup->tuning),
    };
    bool ready = engine_init(&domain->engine, world, tally, &setup->tuning, error);
    if (!is_alone(domain)) {
        border_init(&domain->border, ranks, &domain->engine);
        domain->verifier.border = &domain->border;
        domain->engine.journal = &domain->journal;
    }
    return ranks_agree(ranks, error) && ready;
}

void domain_free(Domain *domain) {
    if (!is_alone(domain)) {
        border_free(&domain->border);
        verifier_free(&domain->verifier);
    }
    engine_free(&domain->engine);
    pages_free(domain->activity);
    free(domain->journal.changes.items);
    free(domain->journal.replans.items);
    free(domain->journal.impacts.items);
}

static void forget_activity(Domain *domain) {
    pages_free(domain->activity);
    domain->activity = NULL;
    domain->activity_size = 0;
}

void domain_reserve_activity(Domain *domain) {
    if (domain->activity_size <= domain->engine.world->capacity) {
        domain->activity_size = domain->engine.world->capacity + 1;
        domain->activity = pages_resize(
            domain->activity, domain->activity_size / ACTIVITY_GROUP + 1, sizeof(uint32_t));
    }
}

void domain_unload(Domain *domain) {
    engine_unload(&domain->engine);
    forget_activity(domain);
    world_keep_owned(domain->engine.world);
}

/* The two largest radii on any rank, added. */
static double widest_pair(const Domain *domain, double largest) {
    const World *world = domain->engine.world;
    double second = 0;
    uint64_t as_large = 0;
    for (uint32_t index = 0; index < world->count; index++) {
        double radius = world->tracks[index].radius;
        as_large += radius == largest;
        second = radius < largest ? greater(second, radius) : second;
    }
    ranks_max(domain->ranks, &second, 1);
    ranks_add_counts(domain->ranks, &as_large, 1);
    return largest + (as_large > 1 ? largest : second);
}

/* Bursts that do end: a squeeze by a heavy body takes contacts as the root of the mass ratio, and
   one along a chain of spheres as its length. With a guard of the user's own, square both. */
static void measure_patience(Domain *domain) {
    enum { LIGHTEST, HEAVIEST, SMALLEST, LOW, HIGH = LOW + 3, EXTREMES = HIGH + 3 };
    World *world = domain->engine.world;
    double least[EXTREMES];
    Sum mass = {0};
    for (int i = 0; i < EXTREMES; i++) {
        least[i] = INFINITY;
    }
    for (uint32_t index = 0; index < world->count; index++) {
        const Track *track = &world->tracks[index];
        double own = world->bodies[index].mass;
        ScreeVec at = track->position;
        const double values[] = {own, -own, track->radius, at.x, at.y, at.z, -at.x, -at.y, -at.z};
        for (int i = 0; i < EXTREMES; i++) {
            least[i] = lesser(least[i], values[i]);
        }
        sum_add(&mass, own);
    }
    ranks_min(domain->ranks, least, EXTREMES);
    ranks_add_sums(domain->ranks, &mass, 1);
    double chain = 0;
    for (int axis = 0; axis < 3; axis++) {
        chain = greater(chain, -(least[HIGH + axis] + least[LOW + axis]) / (2 * least[SMALLEST]));
    }
    chain = lesser(chain, domain->particles);
    double squeeze = 64 * (chain + sqrt(sum_value(&mass) / least[LIGHTEST]));
    double slow = 4 * (chain * chain - least[HEAVIEST] / least[LIGHTEST]);
    double cheap = 0x1p20 / domain->particles;
    double burst = lesser(greater(squeeze, 0x1p18), 0x1p23);
    world->patience.burst = (unsigned)burst;
    world->patience.crush = (unsigned)lesser(greater(squeeze, slow + cheap), burst);
}

static bool measure_scales(Domain *domain, Error *error) {
    const World *world = domain->engine.world;
    Sum radii = {0};
    uint64_t count = world->count;
    double largest = 0;
    for (uint32_t index = 0; index < world->count; index++) {
        sum_add(&radii, world->tracks[index].radius);
        largest = greater(largest, world->tracks[index].radius);
    }
    ranks_add_sums(domain->ranks, &radii, 1);
    ranks_add_counts(domain->ranks, &count, 1);
    ranks_max(domain->ranks, &largest, 1);
    domain->particles = (double)count;
    domain->scales = (Scales){count ? sum_value(&radii) / (double)count : 1, largest, INFINITY};

    double pair = widest_pair(domain, largest);
    for (int axis = 0; axis < 3; axis++) {
        double period = scree_component(world->space.period, axis);
        if (period > 0 && period < 2.01 * pair) {
            return fail_at(
                error, (Where){domain->setup->path, 0},
                "periodic.%c: the period %g is too short; it must be at least %g, a little "
                "over the two largest diameters together",
                "xyz"[axis], period, 2.01 * pair);
        }
        if (period > 0) {
            domain->scales.longest_leash =
                lesser(domain->scales.longest_leash, 0.24 * (period / 2 - pair));
        }
    }
    return true;
}

static void lay_out(Domain *domain, double now) {
    Engine *engine = &domain->engine;
    Border *border = &domain->border;
    if (is_alone(domain)) {
        bool keep_leashes = engine->plans && engine->gone == 0;
        world_keep_owned(engine->world);
        engine_load(engine, domain->scales, now, keep_leashes);
        return;
    }
    engine_unload(engine);
    domain_reserve_activity(domain);
    /* A drift looks at every particle, at an eighth of the cost of its part in a collision. */
    double base = ACTIVITY_GROUP * (1 + domain->pacing.drifts / (8 * ACTIVITY_SAMPLE));
    bisect(domain->ranks, engine->world, now, base, domain->activity, border->cuts);
    forget_activity(domain);
    border->depth = domain->pacing.halo * 2 * domain->scales.mean_radius;
    border->margin = border->depth * 2 / 3;
    border_lay_out(border, domain->scales, now);
    pacing_restart(&domain->pacing, engine);
    domain->counts.layouts++;
}

bool domain_load(Domain *domain, double now, Error *error) {
    if (!measure_scales(domain, error)) {
        return false;
    }
    measure_patience(domain);
    lay_out(domain, now);
    return true;
}

void domain_lay_out_again(Domain *domain) {
    double now = domain->engine.now;
    lay_out(domain, now);
    engine_list(&domain->engine);
    engine_start(&domain->engine, now);
}

void domain_start_drift(Domain *domain, double now) {
    domain->pacing.drifts++;
    engine_start(&domain->engine, now);
}
