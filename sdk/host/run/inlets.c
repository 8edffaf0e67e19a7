/* Calling the sources that feed, on the first rank, and sharing what they give. */
#include "run/inserter.h"
#include "run/run.h"
#include "run/view.h"

#include <inttypes.h>

void inlets_start(Run *run) {
    const Scene *scene = &run->setup->scene;
    for (size_t stage = 0; stage < scene->stage_count; stage++) {
        for (size_t i = 0; i < scene->stages[stage].source_count; i++) {
            const Instance *source = scene->stages[stage].sources[i];
            bool lasts = stage == 0 && i < run->setup->top_source_count;
            if (source->source.feed) {
                *ARRAY_PUSH(run->inlets) = (Inlet){
                    .source = source, .first_stage = stage, .last_stage = lasts ? SIZE_MAX : stage};
            }
        }
    }
}

static bool blame(const Run *run, const Inlet *inlet, const char *deed) {
    const Instance *source = inlet->source;
    return fail_at(run->error, source->where, "the source plugin '%s' (%s) %s", source->plugin.name,
                   source->path, deed);
}

static bool check_table(const Run *run, const Inlet *inlet) {
    const ScreeInlet *table = &inlet->table;
    ScreeVec size = scree_sub(table->high, table->low);
    if (!(scree_is_finite(size) && lesser(size.x, lesser(size.y, size.z)) >= 0 &&
          table->smallest_radius > 0 && table->smallest_radius <= table->largest_radius &&
          isfinite(table->largest_radius + table->speed) && table->speed >= 0 &&
          table->time >= 0)) {
        return blame(run, inlet, "gave its inlet an impossible box, radius, speed or time");
    }
    const Box *box = &run->setup->scene.box;
    for (int axis = 0; axis < 3; axis++) {
        double period = box->high[axis] - box->low[axis];
        if (box->periodic[axis] && period < 4.02 * table->largest_radius) {
            return fail_at(
                run->error, inlet->source->where,
                "periodic.%c: the period %g is too short for the radius %g that may enter "
                "here; it must be at least %g, a little over two such diameters",
                "xyz"[axis], period, table -> largest_radius, 4.02 * table -> largest_radius);
        }
    }
    return true;
}

/* `sim` is in the stage. */
static bool open_inlet(const Run *run, const Simulation *sim, Inlet *inlet) {
    const Instance *source = inlet->source;
    View view;
    view_open_part(&view, sim, sim->world.stage->start, source, &(Bytes){0});
    inlet->table = (ScreeInlet){.size = sizeof inlet->table,
                                .start = sim->scene->stages[inlet->first_stage].start};
    bool is_done = source->source.open_inlet(source->self, &view.frame, &inlet->table);
    view_close(&view);
    return is_done ? check_table(run, inlet) : blame(run, inlet, "failed without giving a cause");
}

bool inlets_rehearse(Run *run) {
    Simulation trial = {.scene = run->sim.scene};
    world_init(&trial.world, trial.scene);
    bool is_good = is_leader(run) && run->inlets.count;
    for (size_t stage = 0; is_good && stage < trial.scene->stage_count; stage++) {
        is_good = world_enter_stage(&trial.world, &trial.scene->stages[stage], run->error);
        for (size_t i = 0; is_good && i < run->inlets.count; i++) {
            Inlet copy = run->inlets.items[i];
            is_good = !inlet_is_open(&copy, stage) || open_inlet(run, &trial, &copy);
        }
    }
    world_free(&trial.world);
    return all_agree(run);
}

/* The first that is due, or NULL. Tells the simulation its time. */
static Inlet *schedule(Run *run) {
    Inlet *first = NULL;
    run->sim.feed_time = INFINITY;
    for (size_t i = 0; i < run->inlets.count; i++) {
        Inlet *inlet = &run->inlets.items[i];
        if (inlet_is_open(inlet, run->sim.cursor.stage) && inlet->table.time < run->sim.feed_time) {
            run->sim.feed_time = inlet->table.time;
            first = inlet;
        }
    }
    return first;
}

bool inlets_open(Run *run) {
    Coming coming = {.smallest_radius = INFINITY};
    for (size_t i = 0; i < run->inlets.count; i++) {
        Inlet *inlet = &run->inlets.items[i];
        if (!inlet_is_open(inlet, run->sim.cursor.stage)) {
            continue;
        }
        if (is_leader(run) && run->error->status == STATUS_DONE) {
            open_inlet(run, &run->sim, inlet);
        }
        ranks_broadcast(run->ranks, &inlet->table, sizeof inlet->table, 0);
        coming = (Coming){lesser(coming.smallest_radius, inlet->table.smallest_radius),
                          greater(coming.largest_radius, inlet->table.largest_radius),
                          greater(coming.speed, inlet->table.speed)};
    }
    run->sim.domain.coming = coming;
    schedule(run);
    return all_agree(run);
}

typedef struct {
    Run *run;
    Inlet *inlet;
    Bytes grains;
    double energy;
} Batch;

static bool take(Inserter *inserter, const ScreeParticle *particle, Where where) {
    (void)where;
    Batch *batch = inserter->context;
    const World *world = &batch->run->sim.world;
    const ScreeInlet *table = &batch->inlet->table;
    Region box = {{table->low.x, table->low.y, table->low.z},
                  {table->high.x, table->high.y, table->high.z}};
    if (particle->stuck || inserter->out_of_order) {
        return blame(batch->run, batch->inlet,
                     "fed a particle that is stuck, or whose id may be taken");
    }
    if (particle->radius > table->largest_radius ||
        region_distance(&box, &world->space, particle->position) > 1e-3 * particle->radius) {
        return blame(batch->run, batch->inlet,
                     "fed a particle outside its inlet, or larger than it had said");
    }
    Grain grain = inserter_grain(world, particle);
    bytes_append(&batch->grains, &grain, sizeof grain);
    bytes_append(&batch->grains, particle->properties, world->property_count * sizeof(double));
    batch->inlet->entered++;
    batch->inlet->mass += particle->mass;
    batch->energy += particle->mass * (0.5 * scree_dot(particle->velocity, particle->velocity) +
                                       world_potential(world, grain.track.position, table->time));
    return true;
}

static void call_feed(Batch *batch, const Bytes *present) {
    Run *run = batch->run;
    Inlet *inlet = batch->inlet;
    ScreeInlet table = inlet->table;
    View view;
    view_open_part(&view, &run->sim, table.time, inlet->source, present);
    Inserter inserter = inserter_new(run->setup, take, batch, run->error);
    inserter.sink.next_id = run->next_id;
    inserter.sink.frame = &view.frame;
    inserter_warn_to(&inserter, run);
    if (inserter_feed(&inserter, inlet->source, &table) && !(table.time > inlet->table.time)) {
        blame(run, inlet, "gave a time for its next feed that is not later than the last");
    }
    view_close(&view);
    run->next_id = inserter.sink.next_id;
    inlet->table.time = table.time;
    inlet->table.shortfall = table.shortfall;
    inlet->table.mass_shortfall = table.mass_shortfall;
}

void inlets_feed(Run *run) {
    Batch batch = {.run = run, .inlet = schedule(run)};
    if (!batch.inlet) {
        return;
    }
    ScreeInlet *table = &batch.inlet->table;
    double time = table->time;
    ScreeVec margin = scree_scale(scree_vec(1, 1, 1), 1.01 * table->largest_radius);
    Bytes present = {0};
    simulation_gather(&run->sim, scree_sub(table->low, margin), scree_add(table->high, margin),
                      &present);
    if (is_leader(run)) {
        call_feed(&batch, &present);
    }
    free(present.items);

    double news[] = {table->time, batch.energy,
                     run->error->status == STATUS_DONE ? (double)batch.grains.count : 0};
    ranks_broadcast(run->ranks, news, sizeof news, 0);
    table->time = news[0];
    /* It is no sign of a crush. */
    run->watch.calmest.energy += news[1];
    batch.grains.count = (size_t)news[2];
    if (batch.grains.count) {
        ARRAY_RESERVE(batch.grains, batch.grains.count);
        ranks_broadcast(run->ranks, batch.grains.items, batch.grains.count, 0);
        survey_set_blow(run, &batch.grains);
        int64_t id = simulation_insert(&run->sim, &batch.grains);
        if (id >= 0) {
            char *deed = format_text("fed particle %" PRId64
                                     " at time %.9g where it overlaps another or a wall",
                                     id, time);
            blame(run, batch.inlet, deed);
            free(deed);
        }
    }
    free(batch.grains.items);
    if (all_agree(run) && simulation_tidy(&run->sim)) {
        schedule(run);
    }
}

void inlets_save(const Run *run, SavedState *state) {
    for (size_t i = 0;
         i < run->inlets.count && run->inlets.items[i].first_stage <= run->sim.cursor.stage; i++) {
        const Inlet *inlet = &run->inlets.items[i];
        *ARRAY_PUSH(state->inlets) =
            (InletState){inlet->entered, inlet->mass, inlet->table.shortfall,
                         inlet->table.mass_shortfall, plugin_state_save(inlet->source)};
    }
}

bool inlets_restore(Run *run, const SavedState *state) {
    for (size_t i = 0; is_leader(run) && i < run->inlets.count && i < state->inlets.count; i++) {
        Inlet *inlet = &run->inlets.items[i];
        const InletState *saved = &state->inlets.items[i];
        inlet->entered = saved->entered;
        inlet->mass = saved->mass;
        inlet->table.shortfall = saved->shortfall;
        inlet->table.mass_shortfall = saved->mass_shortfall;
        plugin_state_restore(inlet->source, saved->plugin, run->error);
    }
    return all_agree(run) && inlets_open(run);
}

void inlets_warn(Run *run) {
    for (size_t i = 0; is_leader(run) && i < run->inlets.count; i++) {
        const Inlet *inlet = &run->inlets.items[i];
        if (inlet->table.shortfall > 0) {
            summary_warn_at(
                run, inlet->source,
                format_text("the inlet was blocked: %.0f particles entered, and the "
                            "shortfall is %.0f, of mass %.4g. Lower the rate, enlarge the region, "
                            "or carry particles out of it faster with `velocity`",
                            inlet->entered, inlet->table.shortfall, inlet->table.mass_shortfall));
        } else if (inlet->entered == 0 && run->error->status == STATUS_DONE) {
            summary_warn_at(run, inlet->source,
                            copy_text("no particle was due before its stage or the run ended"));
        }
    }
}
