#include "parallel/domain.h"

#include "base/pages.h"

static bool is_alone(const Domain *domain) { return domain->ranks->count == 1; }

void domain_init(Domain *domain, const Ranks *ranks, const Scene *scene, World *world,
                 VectorWidth width) {
    *domain = (Domain){.ranks = ranks, .scene = scene};
    neighbours_init(&domain->near, world, width, scene->tuning.skin);
    if (!is_alone(domain)) {
        halo_init(&domain->halo, ranks, &domain->near);
    }
}

void domain_free(Domain *domain) {
    if (!is_alone(domain)) {
        halo_free(&domain->halo);
    }
    neighbours_free(&domain->near);
    pages_free(domain->activity);
}

static void forget_activity(Domain *domain) {
    pages_free(domain->activity);
    domain->activity = NULL;
    domain->activity_size = 0;
}

void domain_reserve_activity(Domain *domain) {
    if (domain->activity_size <= domain->near.world->capacity) {
        domain->activity_size = domain->near.world->capacity + 1;
        domain->activity = pages_resize(
            domain->activity, domain->activity_size / ACTIVITY_GROUP + 1, sizeof(uint32_t));
    }
}

void domain_unload(Domain *domain) {
    neighbours_unload(&domain->near);
    forget_activity(domain);
    world_keep_owned(domain->near.world);
}

/* The two largest radii on any rank, added. */
static double widest_pair(const Domain *domain, double largest) {
    const World *world = domain->near.world;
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
    World *world = domain->near.world;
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

bool domain_measure(Domain *domain, Error *error) {
    const World *world = domain->near.world;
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
    domain->inserted = 0;
    double coming = domain->coming.largest_radius;
    double mean = count ? sum_value(&radii) / (double)count : coming > 0 ? coming : 1;
    domain->scales = (Scales){mean, greater(largest, coming), INFINITY};

    measure_patience(domain);
    double pair = greater(widest_pair(domain, largest), domain->scales.largest_radius + coming);
    for (int axis = 0; axis < 3; axis++) {
        double period = scree_component(world->space.period, axis);
        if (period > 0 && period < 2.01 * pair) {
            return fail_at(
                error, (Where){domain->scene->path, 0},
                "periodic.%c: the period %g is too short; it must be at least %g, a little "
                "over the two largest diameters together",
                "xyz"[axis], period, 2.01 * pair);
        }
        if (period > 0) {
            domain->scales.longest_skin =
                lesser(domain->scales.longest_skin, 0.24 * (period / 2 - pair));
        }
    }
    return true;
}

void domain_lay_out(Domain *domain, double now, double base, double depth) {
    Neighbours *near = &domain->near;
    Halo *halo = &domain->halo;
    if (is_alone(domain)) {
        bool keep_skins = near->vicinities && near->gone == 0;
        world_keep_owned(near->world);
        neighbours_load(near, domain->scales, now, keep_skins);
        return;
    }
    neighbours_unload(near);
    domain_reserve_activity(domain);
    bisect(domain->ranks, near->world, now, ACTIVITY_GROUP * base, domain->activity, halo->cuts);
    forget_activity(domain);
    halo->depth = depth * 2 * domain->scales.mean_radius;
    halo->margin = halo->depth * 2 / 3;
    halo_lay_out(halo, domain->scales, now);
    domain->layouts++;
}
