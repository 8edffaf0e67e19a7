#include "physics/fields.h"
#include "run/run.h"
#include "stepping/extremes.h"

/* A rise must exceed the sum of these: a share of the stir, a share of the energy of a fall through
   the scene, and a share of the potential, which slow fields give only to their tolerance. */
static const double STIR_SHARE = 0.05;
static const double FALL_SHARE = 0.02;
static const double SLOW_NOISE = 1e-3;
static const double ROUND_OFF = 1e-10;

/* A look costs about four steps, or with slow fields thirty. */
enum { STEPS = 512, SLOW_STEPS = 4096, CONTACTS_EACH = 128, FEWEST_CONTACTS = 4096 };

static bool does_work(const Wall *wall) {
    if (!wall->setup) {
        return false;
    }
    bool is_driven = wall_is_free(wall) ? scree_norm(scree_across(wall->velocity, wall->line)) >
                                              1e-9 * scree_norm(wall->velocity)
                                        : wall->moves;
    return is_driven || wall->curves || wall->spins || wall->setup->is_belt;
}

/* Whether a field that has no potential only ever brakes a particle, or turns it aside. */
static bool is_passive(const Instance *field, ScreeParticle particle, double time) {
    bool is_passive = scree_is_zero(field->field.acceleration_of(field->self, &particle, time));
    ScreeRandom random = scree_random(0, 0);
    for (int power = -12; power <= 12; power += 2) {
        particle.velocity = scree_scale(scree_gaussian_vec(&random), pow(4, power));
        ScreeVec pull = field->field.acceleration_of(field->self, &particle, time);
        is_passive &= scree_dot(pull, particle.velocity) <=
                      1e-9 * scree_norm(pull) * scree_norm(particle.velocity);
    }
    return is_passive;
}

/* Plugins do not say, so this tries the field on one particle at times all through the stage. */
static bool keeps_energy(const World *world, const Instance *instance,
                         const ScreeParticle *particle) {
    enum { TIMES = 32 };
    const ScreeField *field = &instance->field;
    const Stage *stage = world->stage;
    ScreeVec first = field_pull(instance, particle, stage->start);
    ScreeVec period = world->space.period;
    bool has_seam =
        field->uniform
            ? first.x * period.x != 0 || first.y * period.y != 0 || first.z * period.z != 0
            : world->space.periodic && (field->potential || field->potential_of) &&
                  scree_is_zero(field_traits(instance).spin);
    bool keeps = !has_seam && (!field->acceleration || field->potential) &&
                 (!field->acceleration_of || field->potential_of ||
                  is_passive(instance, *particle, stage->start));
    for (int i = 1; keeps && i <= TIMES; i++) {
        double time = stage->start + (stage->end - stage->start) * sqrt((double)i / TIMES);
        keeps = scree_is_zero(scree_sub(field_pull(instance, particle, time), first));
    }
    return keeps;
}

static uint64_t steps_of(const Simulation *sim) {
    return sim->world.is_soft ? sim->soft_cursor.steps : sim->cursor.grid_steps;
}

static uint64_t contacts_of(const Simulation *sim) {
    return sim->world.is_soft ? 0 : sim->totals.counts[COUNT_PAIR] + sim->totals.counts[COUNT_WALL];
}

static void schedule(Run *run) {
    const Simulation *sim = &run->sim;
    run->energy.next_step = steps_of(sim) + (sim->world.has_slow_fields ? SLOW_STEPS : STEPS);
    run->energy.next_contacts =
        contacts_of(sim) + FEWEST_CONTACTS + CONTACTS_EACH * (uint64_t)sim->world.count;
}

/* The kinetic energy of the centre of mass, where nothing can change it. */
static double find_drift(const Run *run) {
    const World *world = &run->sim.world;
    bool is_isolated = world->stage->wall_count == 0 && run->inlets.count == 0;
    for (size_t i = 0; i < world->stage->field_count; i++) {
        is_isolated &= world->stage->fields[i]->field.pull != NULL;
    }
    Sum sums[4] = {0};
    for (uint32_t index = 0; is_isolated && index < world->count; index++) {
        if (is_free_here(&world->bodies[index])) {
            sum_add_vector(sums,
                           scree_scale(world->tracks[index].velocity, world->bodies[index].mass));
            sum_add(&sums[3], world->bodies[index].mass);
        }
    }
    ranks_add_sums(run->ranks, sums, COUNT_OF(sums));
    return 0.5 * scree_dot(sum_vector(sums), sum_vector(sums)) / (sum_value(&sums[3]) + DBL_MIN);
}

void energy_begin(Run *run) {
    const World *world = &run->sim.world;
    EnergyWatch *watch = &run->energy;
    *watch = (EnergyWatch){.is_on = true, .has_warned = watch->has_warned};
    schedule(run);
    for (size_t id = 0; id < world->wall_count; id++) {
        watch->is_on &= !does_work(&world->walls[id]);
    }
    watch->drift = find_drift(run);
    if (!watch->is_on || world->stage->field_count == 0) {
        return;
    }
    Extremes found = find_extremes(&run->sim);
    if (found.count == 0) {
        found.smallest_radius = run->sim.domain.scales.mean_radius;
    }
    watch->allowed =
        FALL_SHARE * found.mass * found.strongest_pull * find_impacts(world, &found).fall;
    ScreeVec aside =
        scree_scale(scree_vec(0.36, 0.48, 0.8), found.places.farthest + found.smallest_radius);
    Sphere sphere = {.position = scree_add(found.places.mean, aside),
                     .radius = found.smallest_radius};
    ScreeParticle particle =
        particle_of(world, &sphere, &(Body){.mass = found.count > 0 ? found.largest_mass : 1},
                    run->sim.scene->properties.fallbacks.items);
    for (size_t i = 0; i < world->stage->field_count; i++) {
        watch->is_on &= keeps_energy(world, world->stage->fields[i], &particle);
    }
}

bool energy_is_due(const Run *run) {
    return run->energy.is_on && (steps_of(&run->sim) >= run->energy.next_step ||
                                 contacts_of(&run->sim) >= run->energy.next_contacts);
}

static char *likely_cause(const Simulation *sim) {
    const char *model = current_stage(sim)->collision->plugin.name;
    if (sim->world.is_soft) {
        bool is_long = sim->step > 1.01 * sim->soft_cursor.contact_step;
        return is_long
                   ? format_text("the step %g is too long: shorten it to %.3g, or make it auto",
                                 sim->step, sim->soft_cursor.contact_step)
                   : format_text("a contact law such as '%s' gives back more than it takes, which "
                                 "`scree plugin test` would show; or the step %.3g is too long "
                                 "for so little damping, and halving it would show that",
                                 model, sim->step);
    }
    if (isfinite(sim->step) && current_stage(sim)->field_count > 0) {
        return format_text(
            "the step %g is too long, and the kicks of the fields heat the particles: "
            "halve it",
            sim->step);
    }
    return format_text("a collision model such as '%s' gives back more than it takes%s", model,
                       sim->free_walls.count ? "; or a free wall squeezes far lighter particles"
                                             : "");
}

void energy_note(Run *run, const ScreeFrame *frame) {
    EnergyWatch *watch = &run->energy;
    EnergySample now = {frame->time,
                        frame_energy(frame),
                        fabs(frame->kinetic_energy - watch->drift) + frame->spin_energy +
                            fabs(frame->elastic_energy),
                        fabs(frame->potential_energy) *
                                (run->sim.world.has_slow_fields ? SLOW_NOISE : ROUND_OFF) +
                            ROUND_OFF * watch->drift,
                        {frame->particles, frame->stuck, frame->absorbed, (uint64_t)run->next_id}};
    const EnergySample *lowest = &watch->lowest;
    if (!watch->has_lowest || now.total < lowest->total ||
        memcmp(now.population, lowest->population, sizeof now.population) != 0) {
        watch->lowest = now;
        watch->has_lowest = true;
    }
    double rise = now.total - lowest->total;
    if (watch->is_on && !watch->has_warned &&
        rise > watch->allowed + now.noise + STIR_SHARE * greater(now.stir, lowest->stir)) {
        char *cause = likely_cause(&run->sim);
        summary_warn(
            run, format_text("by time %.6g the total energy has risen from %.6g at time %.6g to "
                             "%.6g, though no wall, source or field does work. Most likely %s",
                             now.time, lowest->total, lowest->time, now.total, cause));
        free(cause);
        watch->has_warned = true;
    }
}

void energy_look(Run *run) {
    View view;
    schedule(run);
    if (run->energy.is_on && view_open(&view, &run->sim, cursor_time(&run->sim.cursor))) {
        energy_note(run, &view.frame);
        view_close(&view);
    }
}
