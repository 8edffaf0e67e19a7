/* Random sequential addition (Widom, Journal of Chemical Physics, 1966), largest first. Where that
   finds no more room, the particles are grown instead. */
#include "grow.h"

#include <stdio.h>
#include <stdlib.h>

/* Each particle earns tries, and those left over are kept up to a limit. So a fill that cannot
   succeed ends in a time that is linear in its count. */
#define TRIES_EARNED 3000
#define TRIES_KEPT 2000000

/* Random addition of many equal spheres ends at a packing of 0.384, and in a plane at 0.547. Only a
 * single file in a narrow tube gets further. */
static const double HOPELESS_PACKING[] = {[2] = 0.62, [3] = 0.45};
enum { FEW = 200, MANY = 1000 };

/* In mean radii. A larger particle that has found room stays there while the others grow. */
static const double BOULDER = 12;

typedef struct {
    Recipe recipe;
    int64_t count;
    const char *stuck;
    ScreeVec spin;
} Fill;

typedef struct {
    const Fill *fill;
    const ScreeHost *host;
    Site site;
    const ScreeWallView *lined; /* the wall that `stuck` names */
    Grain *grains;
    size_t count;
} Job;

static const ScreeParam params[] = {
    SCREE_PARAM(Fill, count, SCREE_INTEGER, "[1, 2e9]", NULL, "how many"),
    RECIPE_PARAMS(
        "kT: the kinetic energy is exactly 3/2 N kT, or N kT in a plane, with no net momentum"),
    SCREE_PARAM(Fill, stuck, SCREE_TEXT, NULL, "none",
                "a wall to line: particles are set on it, and ride it"),
    SCREE_PARAM(Fill, spin, SCREE_VECTOR, NULL, "[0, 0, 0]",
                "added: they turn as one body, about their centre of mass"),
    SCREE_PARAMS_END,
};

static bool init(void *self, const ScreeHost *host) {
    Fill *fill = self;
    if (fill->stuck != NULL &&
        (fill->recipe.temperature > 0 || !scree_is_zero(fill->recipe.velocity) ||
         !scree_is_zero(fill->spin))) {
        return host->fail(
            host, "stuck",
            "stuck particles move with their wall: drop `velocity`, `spin` and `temperature`");
    }
    return recipe_check(&fill->recipe, host) &&
           (scree_is_zero(scree_cross(fill->spin, fill->recipe.region.across)) ||
            host->fail(host, "spin", "`spin` must be at right angles to the `plane`"));
}

static void choose_radii(Job *job, uint64_t first_id) {
    for (size_t i = 0; i < job->count; i++) {
        job->grains[i].id = first_id + i;
        job->grains[i].radius =
            recipe_radius(&job->fill->recipe, ((double)i + 0.5) / (double)job->count,
                          scree_random(job->host->seed + 0x512e5, first_id + i));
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

static bool find_lined_wall(Job *job) {
    const ScreeFrame *frame = job->site.frame;
    const char *name = job->fill->stuck;
    for (size_t i = 0; name != NULL && i < frame->wall_count; i++) {
        if (strcmp(frame->walls[i]->name, name) == 0) {
            job->lined = frame->walls[i];
        }
    }
    job->site.is_lining = job->lined != NULL;
    return name == NULL || job->lined != NULL ||
           job->host->fail(job->host, "stuck", "there is no wall named '%s'", name);
}

static bool try_place(Job *job, Grain *grain, ScreeRandom *random) {
    const Region *region = &job->site.region;
    ScreeVec centre = region_draw(region, grain->radius, random);
    if (job->lined != NULL) {
        ScreeVec foot = job->lined->nearest(job->lined, centre);
        ScreeVec normal = scree_unit_or(scree_sub(centre, foot), job->lined->axis);
        ScreeVec seat = scree_add_scaled(foot, normal, grain->radius * (1 + 1e-10));
        if (!region_contains(region, seat) ||
            scree_dot(scree_sub(seat, centre), region->across) != 0) {
            return false;
        }
        centre = seat;
    }
    grain->position = centre;
    return site_has_room(&job->site, centre, grain->radius);
}

static double packing_of(const Job *job, size_t count) {
    double volume = 0;
    for (size_t i = 0; i < count; i++) {
        volume += region_taken_by(&job->site.region, job->grains[i].radius);
    }
    return volume / region_volume(&job->site.region);
}

static bool check_volume(const Job *job) {
    double packing = packing_of(job, job->count);
    return packing < 1 || job->site.frame->transparent ||
           job->host->fail(
               job->host, "count", "%zu particles do not fit: their %s is %.3g times the region's",
               job->count, region_dimensions(&job->site.region) == 3 ? "volume" : "area", packing);
}

/* Returns how many have found room. */
static size_t add_at_random(Job *job) {
    long tries = TRIES_KEPT;
    long cost =
        job->site.region.hull.room > 0 ? 32 : 1; /* a try in a mesh takes that much longer */
    for (size_t i = 0; i < job->count; i++) {
        Grain *grain = &job->grains[i];
        ScreeRandom random = scree_random(job->host->seed, grain->id);
        tries = tries < TRIES_KEPT ? tries + TRIES_EARNED : tries;
        while (!try_place(job, grain, &random)) {
            tries -= cost;
            if (tries <= 0) {
                return i;
            }
        }
        site_take(&job->site, grain->position, grain->radius);
    }
    return job->count;
}

static size_t count_boulders(const Job *job, size_t placed) {
    double sum = 0;
    for (size_t i = 0; i < job->count; i++) {
        sum += job->grains[i].radius;
    }
    size_t count = 0;
    while (count < placed && job->grains[count].radius > BOULDER * sum / (double)job->count) {
        count++;
    }
    return count;
}

static bool explain_crowd(const Job *job, size_t placed) {
    return job->host->fail(
        job->host, "count", "only %zu of %zu particles fit, filling %.3g of the region%s", placed,
        job->count, packing_of(job, placed),
        job->lined ? ". At random, equal spheres cover about 0.5 of a wall: ask for fewer"
                   : ": ask for fewer, or give them more room");
}

static bool explain_jam(const Job *job, double reached, double packing, bool has_earlier) {
    return job->host->fail(
        job->host, "count",
        "only %.0f of %zu particles fit: they jam at a packing of %.3f of the region, and "
        "%.3f is asked for. Equal spheres reach about %s of free space, and less "
        "beside walls and faces: ask for fewer, or enlarge the region%s",
        floor((double)job->count * reached / packing), job->count, reached, packing,
        region_dimensions(&job->site.region) == 3 ? "0.63" : "0.84",
        has_earlier ? ". Earlier particles are in the way, since a fill cannot move them" : "");
}

static bool place_all(Job *job) {
    int dimensions = region_dimensions(&job->site.region);
    uint32_t earlier = job->site.grid.count;
    double packing = packing_of(job, job->count);
    bool can_grow = job->lined == NULL && !job->site.frame->transparent;
    bool must_grow = can_grow && job->count > FEW &&
                     region_room(&job->site.region) > 2 * job->grains[0].radius &&
                     packing > HOPELESS_PACKING[dimensions] &&
                     job->grains[0].radius == job->grains[job->count - 1].radius;
    size_t placed = must_grow ? 0 : add_at_random(job);
    if (placed == job->count) {
        return true;
    }
    if (!can_grow || (placed == 0 && !must_grow)) {
        return explain_crowd(job, placed);
    }
    size_t boulders = count_boulders(job, placed);
    double added = packing_of(job, placed);
    double fixed = packing_of(job, boulders);
    grid_keep(&job->site.grid, earlier + (uint32_t)boulders);
    double scale = grow(&job->site, job->grains + boulders, job->count - boulders);
    if (isnan(scale)) {
        return site_out_of_memory(&job->site);
    }
    if (scale == 0) {
        return explain_crowd(job, must_grow ? add_at_random(job) : placed);
    }
    return scale >= 1 ||
           explain_jam(job, fmax(added, fixed + (packing - fixed) * pow(scale, dimensions)),
                       packing, earlier > 0);
}

static void warn_of_side(const Job *job, SiteWall *wall, ScreeSink *sink) {
    const char *name = wall->enclosure.wall->name;
    size_t sealed = site_count_sealed(wall, job->grains, job->count);
    char text[1024];
    if (sealed > 0) {
        (void)snprintf(
            text, sizeof text,
            "%zu particles are inside the closed wall '%s', and %zu outside it. " SIDE_ADVICE,
            sealed, name, job->count - sealed, name, name);
        sink->warn(sink, text);
    } else if (wall->stay == STAY_OUTSIDE && !wall->has_barred && job->count >= MANY) {
        (void)snprintf(text, sizeof text,
                       "`outside` has changed nothing for the wall '%s', which seems to enclose no "
                       "room in the region",
                       name);
        sink->warn(sink, text);
    }
}

/* Earlier particles in a plane just beside this one would knock both lots out of theirs. */
static void warn_of_plane(const Job *job, ScreeSink *sink) {
    ScreeFrame *frame = sink->frame;
    ScreeVec across = job->site.region.across;
    if (sink->warn == NULL || scree_is_zero(across)) {
        return;
    }
    double own = scree_dot(grid_wrap(frame, job->grains->position), across);
    frame->rewind(frame);
    for (const ScreeParticle *p = frame->next(frame); p != NULL; p = frame->next(frame)) {
        double gap = fabs(scree_dot(p->position, across) - own);
        if (gap > 0 && gap < p->radius + job->grains->radius) {
            char text[256];
            (void)snprintf(text, sizeof text,
                           "its `plane` lies at %g, and an earlier particle %g beside that, so the "
                           "run will not stay "
                           "planar. Give all regions the same middle",
                           own, gap);
            sink->warn(sink, text);
            return;
        }
    }
}

static bool add_all(Job *job, ScreeSink *sink) {
    const Recipe *recipe = &job->fill->recipe;
    for (size_t i = 0; sink->warn != NULL && i < sink->frame->wall_count; i++) {
        warn_of_side(job, &job->site.walls[i], sink);
    }
    warn_of_plane(job, sink);
    qsort(job->grains, job->count, sizeof *job->grains, by_id);
    ScreeThermal thermal = scree_thermal(job->host->seed, recipe->temperature);
    thermal.across = recipe->region.across;
    ScreeVec moment = {0, 0, 0};
    double total = 0;
    for (const Grain *grain = job->grains; grain < job->grains + job->count; grain++) {
        double mass = recipe_mass(recipe, grain->radius);
        scree_thermal_count(&thermal, grain->id, mass);
        moment = scree_add_scaled(moment, grain->position, mass);
        total += mass;
    }
    for (const Grain *grain = job->grains; grain < job->grains + job->count; grain++) {
        double mass = recipe_mass(recipe, grain->radius);
        ScreeParticle particle = scree_particle(grain->position, grain->radius, mass);
        particle.velocity =
            scree_add(recipe->velocity, scree_thermal_velocity(&thermal, grain->id, mass));
        scree_add_turning(&particle, job->fill->spin, scree_scale(moment, 1 / total));
        particle.position = grid_wrap(sink->frame, grain->position);
        particle.stuck = job->fill->stuck;
        if (!sink->add(sink, &particle, NULL, 0)) {
            return false;
        }
    }
    return true;
}

static bool produce(void *self, ScreeSink *sink) {
    const Fill *fill = self;
    Job job = {.fill = fill, .host = fill->recipe.host, .count = (size_t)fill->count};
    job.grains = calloc(job.count, sizeof *job.grains);
    if (job.grains == NULL) {
        return job.host->fail(job.host, "count", "out of memory");
    }
    choose_radii(&job, (uint64_t)sink->next_id);
    qsort(job.grains, job.count, sizeof *job.grains, largest_first);
    double largest = job.grains[0].radius;
    bool added =
        site_open(&job.site, &fill->recipe, sink->frame, fmax((double)job.count, MANY), largest) &&
        find_lined_wall(&job) && check_volume(&job) &&
        site_survey(&job.site, sink->frame, job.count, largest) && place_all(&job) &&
        add_all(&job, sink);
    site_close(&job.site);
    free(job.grains);
    return added;
}

static void forecast(const void *self, const ScreeFrame *frame, ScreeSupply *supply) {
    const Fill *fill = self;
    if (fill->stuck == NULL) {
        recipe_forecast(&fill->recipe, frame, supply);
        supply->count = (double)fill->count;
        supply->speed_spread += scree_norm(fill->spin) * supply->extent;
    }
}

static const ScreeSource source = {.size = sizeof source, .produce = produce, .forecast = forecast};

const ScreePlugin scree_plugin = {
    SCREE_PLUGIN_HEAD, .kind = SCREE_SOURCE,          .name = "fill",
    .table = &source,  .instance_size = sizeof(Fill), .params = params,
    .init = init,      .destroy = recipe_destroy,
};
