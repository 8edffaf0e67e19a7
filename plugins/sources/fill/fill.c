/* Random sequential addition (Widom, Journal of Chemical Physics, 1966), largest first. */
#include "grid.h"
#include "region.h"
#include "sizes.h"

#include <stdlib.h>
#include <string.h>

/* Each particle earns tries, and those left over are kept up to a limit. So a fill that cannot
   succeed ends in a time that is linear in its count. */
#define TRIES_EARNED 3000
#define TRIES_KEPT 2000000

typedef struct {
    int64_t count;
    Region region;
    ScreeList radius, shares;
    Sizes sizes;
    double mass, density, temperature;
    ScreeVec velocity;
    const char *stuck;
    const ScreeHost *host;
} Fill;

typedef struct {
    ScreeVec position;
    double radius;
    uint64_t id;
} Grain;

typedef struct {
    const Fill *fill;
    ScreeFrame *frame;
    Region region;
    const ScreeWallView *lined; /* the wall that `stuck` names */
    Grid grid;
    Grain *grains;
    size_t count;
} Job;

static const ScreeParam params[] = {
    SCREE_PARAM(Fill, count, SCREE_INTEGER, "[1, 2e9]", NULL, "how many"),
    SCREE_PARAM_GROUP(Fill, region, region_params, "{}", "particles lie wholly inside it"),
    SCREE_PARAM(Fill, radius, SCREE_NUMBERS, "(0, inf)", "none", "one, or a list; or give `sizes`"),
    SCREE_PARAM(Fill, shares, SCREE_NUMBERS, "(0, inf)", "none",
                "how many of each listed radius, in proportion; by default equal"),
    SCREE_PARAM_GROUP(Fill, sizes, sizes_params, "{}", "a distribution of radii"),
    SCREE_PARAM(Fill, mass, SCREE_NUMBER, "(0, inf)", "none", "of each; or give `density`"),
    SCREE_PARAM(Fill, density, SCREE_NUMBER, "(0, inf)", "none", "of each; or give `mass`"),
    SCREE_PARAM(Fill, temperature, SCREE_NUMBER, "[0, inf)", "0",
                "kT: the kinetic energy is exactly 3/2 N kT, with no net momentum"),
    SCREE_PARAM(Fill, velocity, SCREE_VECTOR, NULL, "[0, 0, 0]", "added to every particle's"),
    SCREE_PARAM(Fill, stuck, SCREE_TEXT, NULL, "none",
                "a wall to line: particles are set on it, and ride it"),
    SCREE_PARAMS_END,
};

static bool init(void *self, const ScreeHost *host) {
    Fill *fill = self;
    fill->host = host;
    if (fill->shares.count > 0 && fill->shares.count != fill->radius.count) {
        return host->fail(host, "shares", "`shares` needs one number for each `radius`");
    }
    if (fill->stuck != NULL && (fill->temperature > 0 || !scree_is_zero(fill->velocity))) {
        return host->fail(
            host, "stuck",
            "stuck particles move with their wall: drop `velocity` and `temperature`");
    }
    return region_check(&fill->region, host) && sizes_check(&fill->sizes, host) &&
           scree_one_of(host, "radius", fill->radius.count > 0, "sizes",
                        fill->sizes.type != SIZES_LISTED) &&
           scree_one_of(host, "mass", !isnan(fill->mass), "density", !isnan(fill->density));
}

static double share_of(const Fill *fill, size_t kind) {
    return fill->shares.count > 0 ? ((const double *)fill->shares.items)[kind] : 1;
}

static void choose_radii(Job *job, uint64_t first_id) {
    const Fill *fill = job->fill;
    double total = 0;
    for (size_t kind = 0; kind < fill->radius.count; kind++) {
        total += share_of(fill, kind);
    }
    size_t kind = 0;
    double covered = share_of(fill, 0);
    for (size_t i = 0; i < job->count; i++) {
        while (kind + 1 < fill->radius.count &&
               ((double)i + 0.5) / (double)job->count > covered / total) {
            covered += share_of(fill, ++kind);
        }
        ScreeRandom random = scree_random(fill->host->seed + 0x512e5, first_id + i);
        job->grains[i].id = first_id + i;
        job->grains[i].radius = fill->radius.count > 0 ? ((const double *)fill->radius.items)[kind]
                                                       : sizes_draw(&fill->sizes, &random);
    }
}

static int by_id(const void *a, const void *b) {
    uint64_t first = ((const Grain *)a)->id;
    uint64_t second = ((const Grain *)b)->id;
    return (first > second) - (first < second);
}

static int largest_first(const void *a, const void *b) {
    double first = ((const Grain *)a)->radius;
    double second = ((const Grain *)b)->radius;
    return first == second ? by_id(a, b) : (first < second) - (first > second);
}

static bool out_of_memory(const Job *job) {
    return job->fill->host->fail(job->fill->host, "count", "out of memory");
}

static bool find_lined_wall(Job *job) {
    const Fill *fill = job->fill;
    for (size_t i = 0; fill->stuck != NULL && i < job->frame->wall_count; i++) {
        if (strcmp(job->frame->walls[i]->name, fill->stuck) == 0) {
            job->lined = job->frame->walls[i];
        }
    }
    return fill->stuck == NULL || job->lined != NULL ||
           fill->host->fail(fill->host, "stuck", "there is no wall named '%s'", fill->stuck);
}

static bool reaches_region(const Job *job, const ScreeParticle *particle) {
    double reach = particle->radius + job->grains[0].radius;
    ScreeVec below = scree_sub(job->region.low, particle->position);
    ScreeVec above = scree_sub(particle->position, job->region.high);
    for (int axis = 0; axis < 3; axis++) {
        if (!job->frame->periodic[axis] &&
            fmax(scree_component(below, axis), scree_component(above, axis)) > reach) {
            return false;
        }
    }
    return true;
}

/* Makes the grid, with the particles that were there before. */
static bool note_neighbours(Job *job) {
    ScreeFrame *frame = job->frame;
    uint64_t total = job->count;
    for (const ScreeParticle *p = frame->next(frame); p != NULL; p = frame->next(frame)) {
        total += reaches_region(job, p);
    }
    double edge =
        fmin(cbrt(region_volume(&job->region) / (double)total), 4 * job->grains[0].radius);
    if (!grid_init(&job->grid, total, edge)) {
        return out_of_memory(job);
    }
    frame->rewind(frame);
    for (const ScreeParticle *p = frame->next(frame); p != NULL; p = frame->next(frame)) {
        if (reaches_region(job, p)) {
            grid_add(&job->grid, p->position, p->radius);
        }
    }
    return true;
}

static ScreeVec wrapped(const ScreeFrame *frame, ScreeVec point) {
    double at[3] = {point.x, point.y, point.z};
    for (int axis = 0; axis < 3; axis++) {
        if (frame->periodic[axis]) {
            double period = frame->high[axis] - frame->low[axis];
            at[axis] -= period * floor((at[axis] - frame->low[axis]) / period);
        }
    }
    return scree_vec(at[0], at[1], at[2]);
}

/* The nearest image of any sphere is that of the centre or of its shifts towards the far faces. */
static bool meets_particle(const Job *job, ScreeVec centre, double radius) {
    const ScreeFrame *frame = job->frame;
    double reach = radius + job->grid.largest_of_all;
    double shift[3] = {0, 0, 0};
    unsigned shifted = 0;
    for (int axis = 0; axis < 3; axis++) {
        double below = scree_component(centre, axis) - frame->low[axis];
        double period = frame->high[axis] - frame->low[axis];
        if (frame->periodic[axis] && (below < reach || period - below < reach)) {
            shift[axis] = below < period / 2 ? period : -period;
            shifted |= 1U << (unsigned)axis;
        }
    }
    for (unsigned image = 0; image <= shifted; image++) {
        ScreeVec by = scree_vec(image & 1U ? shift[0] : 0, image & 2U ? shift[1] : 0,
                                image & 4U ? shift[2] : 0);
        if ((image & ~shifted) == 0 && grid_overlaps(&job->grid, scree_add(centre, by), radius)) {
            return true;
        }
    }
    return false;
}

static bool meets_wall(const ScreeFrame *frame, ScreeVec centre, double radius) {
    for (size_t i = 0; i < frame->wall_count; i++) {
        const ScreeWallView *wall = frame->walls[i];
        if (!wall->transparent && scree_distance(centre, wall->origin) < wall->bound + radius &&
            scree_distance(centre, wall->nearest(wall, centre)) < radius) {
            return true;
        }
    }
    return false;
}

static bool try_place(const Job *job, Grain *grain, ScreeRandom *random) {
    ScreeVec centre = region_draw(&job->region, grain->radius, random);
    if (job->lined != NULL) {
        ScreeVec foot = job->lined->nearest(job->lined, centre);
        ScreeVec normal = scree_unit_or(scree_sub(centre, foot), job->lined->axis);
        centre = scree_add_scaled(foot, normal, grain->radius * (1 + 1e-10));
        if (!region_contains(&job->region, centre)) {
            return false;
        }
    }
    grain->position = wrapped(job->frame, centre);
    return !meets_particle(job, grain->position, grain->radius) &&
           !meets_wall(job->frame, grain->position, grain->radius);
}

static double packing_of(const Job *job, size_t count) {
    double volume = 0;
    for (size_t i = 0; i < count; i++) {
        volume += scree_sphere_volume(job->grains[i].radius);
    }
    return volume / region_volume(&job->region);
}

static bool check_room(const Job *job) {
    const ScreeHost *host = job->fill->host;
    if (job->grains[0].radius > region_room(&job->region)) {
        return host->fail(host, "region", "a particle of radius %g does not fit in the region",
                          job->grains[0].radius);
    }
    if (job->grains[0].radius < 1e-12 * cbrt(region_volume(&job->region))) {
        return host->fail(host, "region", "the region is over 1e12 radii wide: check the units");
    }
    double packing = packing_of(job, job->count);
    return packing < 1 || job->frame->transparent ||
           host->fail(host, "count",
                      "%zu particles do not fit: their volume is %.3g times the "
                      "region's",
                      job->count, packing);
}

static bool place_all(Job *job) {
    const ScreeHost *host = job->fill->host;
    long tries = TRIES_KEPT;
    for (size_t i = 0; i < job->count; i++) {
        Grain *grain = &job->grains[i];
        ScreeRandom random = scree_random(host->seed, grain->id);
        tries = tries < TRIES_KEPT ? tries + TRIES_EARNED : tries;
        while (!try_place(job, grain, &random)) {
            if (--tries == 0) {
                return host->fail(host, "count",
                                  "only %zu of %zu particles fit, filling %.3g of the region. At "
                                  "random, equal spheres fill about 0.33 of free space or 0.5 of a "
                                  "wall: ask for fewer, or enlarge the region and let them settle",
                                  i, job->count, packing_of(job, i));
            }
        }
        if (!job->frame->transparent) {
            grid_add(&job->grid, grain->position, grain->radius);
        }
    }
    return true;
}

static bool add_all(const Job *job, ScreeSink *sink) {
    const Fill *fill = job->fill;
    qsort(job->grains, job->count, sizeof *job->grains, by_id);
    ScreeThermal thermal = scree_thermal(fill->host->seed, fill->temperature);
    for (const Grain *grain = job->grains; grain < job->grains + job->count; grain++) {
        scree_thermal_count(&thermal, grain->id,
                            scree_mass(fill->mass, fill->density, grain->radius));
    }
    for (const Grain *grain = job->grains; grain < job->grains + job->count; grain++) {
        double mass = scree_mass(fill->mass, fill->density, grain->radius);
        ScreeParticle particle = scree_particle(grain->position, grain->radius, mass);
        particle.velocity =
            scree_add(fill->velocity, scree_thermal_velocity(&thermal, grain->id, mass));
        particle.stuck = fill->stuck;
        if (!sink->add(sink, &particle, NULL, 0)) {
            return false;
        }
    }
    return true;
}

static bool produce(void *self, ScreeSink *sink) {
    const Fill *fill = self;
    Job job = {
        .fill = fill, .frame = sink->frame, .region = fill->region, .count = (size_t)fill->count};
    if (!region_settle(&job.region, job.frame, fill->host) || !find_lined_wall(&job)) {
        return false;
    }
    job.grains = calloc(job.count, sizeof *job.grains);
    if (job.grains == NULL) {
        return out_of_memory(&job);
    }
    choose_radii(&job, (uint64_t)sink->next_id);
    qsort(job.grains, job.count, sizeof *job.grains, largest_first);
    bool placed = check_room(&job) && note_neighbours(&job) && place_all(&job);
    grid_free(&job.grid);
    bool added = placed && add_all(&job, sink);
    free(job.grains);
    return added;
}

static const ScreeSource source = {.size = sizeof source, .produce = produce};

const ScreePlugin scree_plugin = {
    SCREE_PLUGIN_HEAD, .kind = SCREE_SOURCE,          .name = "fill",
    .table = &source,  .instance_size = sizeof(Fill), .params = params,
    .init = init,
};
