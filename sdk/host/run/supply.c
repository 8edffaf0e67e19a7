#include "run/supply.h"

#include "run/inserter.h"

/* Grows a ball just enough to hold a point. */
static void enclose(ScreeVec *centre, double *radius, ScreeVec point) {
    double distance = scree_distance(point, *centre);
    if (distance > *radius) {
        double growth = (distance - *radius) / 2;
        *centre = scree_add_scaled(*centre, scree_sub(point, *centre), growth / distance);
        *radius += growth;
    }
}

static void add_particle(ScreeSupply *supply, const Track *track, double mass) {
    if (supply->count++ == 0) {
        supply->centre = track->position;
        supply->velocity = track->velocity;
        supply->smallest_radius = track->radius;
    }
    enclose(&supply->centre, &supply->extent, track->position);
    enclose(&supply->velocity, &supply->speed_spread, track->velocity);
    supply->smallest_radius = lesser(supply->smallest_radius, track->radius);
    supply->mean_mass += (mass - supply->mean_mass) / supply->count;
    if (mass > supply->largest_mass) {
        supply->largest_mass = mass;
        supply->largest_radius = track->radius;
    }
}

static bool take(Inserter *inserter, const ScreeParticle *particle, Where where) {
    (void)where;
    if (!particle->stuck) {
        add_particle(inserter->context,
                     &(Track){particle->position, 0, particle->velocity, particle->radius},
                     particle->mass);
    }
    return true;
}

/* A source that fails here says so when its stage is tried or begun, which may be never. */
static void ask(Run *run, const Instance *source, ScreeSupply *supply) {
    Error before = *run->error;
    if (source->source.forecast) {
        ScreeFrame frame = view_bare_frame(&run->sim);
        source->source.forecast(source->self, &frame, supply);
    } else if (source->source.can_repeat && source->source.can_repeat(source->self)) {
        Inserter inserter = inserter_new(run->setup, take, supply, run->error);
        inserter.is_preview = true;
        inserter_run(&inserter, source);
    }
    *run->error = before;
}

static bool is_open(const Run *run, const Instance *source) {
    for (size_t i = 0; i < run->inlets.count; i++) {
        if (run->inlets.items[i].source == source) {
            return inlet_is_open(&run->inlets.items[i], run->sim.cursor.stage);
        }
    }
    return false;
}

static void keep(Supplies *supplies, Supply supply) {
    const ScreeSupply *found = &supply.particles;
    if (found->largest_mass > 0 && found->largest_radius > 0 && found->smallest_radius > 0 &&
        isfinite(found->largest_mass + found->largest_radius + found->extent +
                 found->speed_spread) &&
        scree_is_finite(scree_add(found->centre, found->velocity))) {
        *ARRAY_PUSH(*supplies) = supply;
    }
}

static void find_all(Run *run, const Bytes *entering, Supplies *supplies) {
    const Scene *scene = &run->setup->scene;
    for (size_t i = 0; i < scene->planned_stage_count; i++) {
        for (size_t k = 0; k < scene->stages[i].source_count; k++) {
            const Instance *source = scene->stages[i].sources[k];
            Supply supply = {{.size = sizeof(ScreeSupply)}, i, k, false};
            if (i > run->sim.cursor.stage || is_open(run, source)) {
                ask(run, source, &supply.particles);
                keep(supplies, supply);
            }
        }
    }
    Supply batch = {.stage = run->sim.cursor.stage, .source = SIZE_MAX};
    for (size_t at = 0; entering && at < entering->count;
         at += world_packed_size(&run->sim.world)) {
        const Grain *grain = (const Grain *)(const void *)(entering->items + at);
        add_particle(&batch.particles, &grain->track, grain->body.mass);
    }
    batch.particles.count = INFINITY;
    keep(supplies, batch);
}

Supplies supplies_find(Run *run, const Bytes *entering) {
    Supplies supplies = {0};
    if (is_leader(run)) {
        find_all(run, entering, &supplies);
    }
    ranks_broadcast(run->ranks, &supplies.count, sizeof supplies.count, 0);
    ARRAY_RESERVE(supplies, supplies.count + 1);
    ranks_broadcast(run->ranks, supplies.items, supplies.count * sizeof(Supply), 0);
    return supplies;
}

const Instance *supply_source(const Scene *scene, const Supply *supply) {
    return supply->source == SIZE_MAX ? NULL : scene->stages[supply->stage].sources[supply->source];
}
