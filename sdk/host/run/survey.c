/* One survey of the whole config for the hardest blow, which an automatic stiffness must bear. It
   takes in stages beyond the duration too, so a longer run has the same stiffness. */
#include "physics/fields.h"
#include "physics/materials.h"
#include "run/supply.h"
#include "stepping/extremes.h"
#include "system/path.h"

/* In radii: how deep the blow is to go. */
static const double BLOW_DEPTH = 0.05;

/* Nobody knows how many particles an inflow will bring. A pile's escape speed grows only as the
   cube root of that. */
static const double PILE_FROM_INFLOW = 4096;

/* A free wall's energy counts up to this many times that of all particles at its speed. A heavier
   wall is as good as driven, and no stiffness would stop it. */
static const double HEAVIEST_WALL = 100;

/* Starting overlaps may hold this share of the energy of a fall. */
static const double CALM_SHARE = 0.05;

/* The squares of the speeds that make up a stage's hardest blow. */
typedef struct {
    const Stage *stage;
    double meeting; /* of particles and walls, as they move */
    const char *driver;
    double height, falling; /* what the fields add */
    double loading;         /* what free walls add */
} Blow;

typedef struct {
    Run *run;
    Supplies supplies;
    Extremes all; /* of the particles that are there, and of those to come */
    Specimen heaviest;
    const Instance *heaviest_source; /* NULL if it is there */
    double volume;                   /* the sum of the radii's cubes */
    Blow hardest;
} Survey;

static double cube(double length) { return length * length * length; }

static double square_of(Blow blow) { return blow.meeting + blow.falling + blow.loading; }

static void add_supply(Survey *survey, const Supply *supply) {
    const ScreeSupply *coming = &supply->particles;
    Extremes *all = &survey->all;
    ScreeVec centre = open_place(&survey->run->sim.world.space, coming->centre);
    if (all->count == 0) {
        all->places.mean = centre;
        all->velocities.mean = coming->velocity;
    }
    scatter_add(&all->places, scree_distance(centre, all->places.mean) + coming->extent);
    scatter_add(&all->places, coming->extent);
    scatter_add(&all->velocities,
                scree_distance(coming->velocity, all->velocities.mean) + coming->speed_spread);
    scatter_add(&all->velocities, coming->speed_spread);
    all->smallest_radius = lesser(all->smallest_radius, coming->smallest_radius);
    double count = isfinite(coming->count) ? greater(coming->count, 1) : PILE_FROM_INFLOW;
    double mass = count * (coming->mean_mass > 0 ? coming->mean_mass : coming->largest_mass);
    all->count += count;
    all->mass += mass;
    survey->volume += mass / coming->largest_mass * cube(coming->largest_radius);
    if (coming->largest_mass > survey->heaviest.mass) {
        survey->heaviest = (Specimen){coming->largest_mass, coming->largest_radius, NAN};
        survey->heaviest_source = supply_source(survey->run->sim.scene, supply);
    }
}

static void count_particles(Survey *survey) {
    const Simulation *sim = &survey->run->sim;
    const World *world = &sim->world;
    survey->all = find_extremes(sim);
    Specimen *specimens = find_specimens(sim, survey->all.largest_mass);
    survey->heaviest = specimens[world->stage->pairs.count + 1];
    free(specimens);
    /* Stuck particles attract too. */
    Sum sums[2] = {0};
    for (uint32_t index = 0; index < world->count; index++) {
        if (is_owned(&world->bodies[index])) {
            sum_add(&sums[0], world->bodies[index].mass);
            sum_add(&sums[1], cube(world->tracks[index].radius));
        }
    }
    ranks_add_sums(sim->ranks, sums, COUNT_OF(sums));
    survey->all.mass = sum_value(&sums[0]);
    survey->volume = sum_value(&sums[1]);
}

static void add_supplies(Survey *survey, size_t stage) {
    for (size_t i = 0; i < survey->supplies.count; i++) {
        if (survey->supplies.items[i].stage <= stage && !survey->supplies.items[i].is_counted) {
            add_supply(survey, &survey->supplies.items[i]);
            survey->supplies.items[i].is_counted = true;
        }
    }
}

/* A body's pull is weak far off, and may be balanced by a frame's, so neither goes by its size at
   the particle. The first gives its escape speed elsewhere, and the second the frame's own speed.
 */
static double square_from_pull(const Stage *stage, const ScreeFieldTraits *traits,
                               const ScreeParticle *particle, double height) {
    ScreeVec others = {0, 0, 0};
    double turning = 0;
    for (size_t i = 0; i < stage->field_count; i++) {
        ScreeVec pull = traits[i].depth > 0 ? scree_vec(0, 0, 0)
                                            : field_pull(stage->fields[i], particle, stage->start);
        if (scree_is_zero(traits[i].spin)) {
            others = scree_add(others, pull);
        } else {
            turning = scree_dot(pull, pull) / scree_dot(traits[i].spin, traits[i].spin);
        }
    }
    return 2 * scree_norm(others) * height + turning;
}

/* A pull may grow on the way, as a point mass's does. This is for a drop onto each wall. */
static double square_from_potential(const World *world, const Instance *field, ScreeVec from) {
    double most = 0;
    for (size_t i = 0; field->field.potential && i < world->stage->wall_count; i++) {
        const Wall *wall = &world->walls[world->stage->walls[i].id];
        ScreeVec to =
            scree_add(wall->origin, wall_nearest(wall, wall->angle, scree_sub(from, wall->origin)));
        double drop = field->field.potential(field->self, from, world->stage->start) -
                      field->field.potential(field->self, to, world->stage->start);
        most = isfinite(drop) ? greater(most, 2 * drop) : most;
    }
    return most;
}

/* `world` has the stage's walls and fields; the particles are the simulation's. */
static double square_from_fall(const Survey *survey, const World *world, double height) {
    const Simulation *sim = &survey->run->sim;
    const Stage *stage = world->stage;
    ScreeFieldTraits *traits = allocate(stage->field_count, sizeof *traits);
    double depth = 0;
    double most = 0;
    for (size_t i = 0; i < stage->field_count; i++) {
        traits[i] = field_traits(stage->fields[i]);
        depth += traits[i].depth + traits[i].strength * survey->all.mass / cbrt(survey->volume);
        if (traits[i].depth == 0 && scree_is_zero(traits[i].spin)) {
            most = greater(most,
                           square_from_potential(world, stage->fields[i], survey->all.places.mean));
        }
    }
    for (uint32_t index = 0; index < sim->world.count; index++) {
        if (is_free_here(&sim->world.bodies[index])) {
            ScreeParticle particle = held_still(&sim->world, index);
            most = greater(most, square_from_pull(stage, traits, &particle, height));
        }
    }
    for (size_t i = 0; i < survey->supplies.count; i++) {
        const ScreeSupply *coming = &survey->supplies.items[i].particles;
        if (!survey->supplies.items[i].is_counted) {
            continue;
        }
        Sphere sphere = {.position = coming->centre, .radius = coming->largest_radius};
        ScreeParticle particle =
            particle_of(&sim->world, &sphere, &(Body){.mass = coming->largest_mass},
                        sim->scene->properties.fallbacks.items);
        most = greater(most, square_from_pull(stage, traits, &particle, height));
    }
    free(traits);
    ranks_max(sim->ranks, &most, 1);
    return most + 2 * depth;
}

/* One particle may have to bear a free wall's load, and all together take up its energy. */
static double square_from_load(const Survey *survey, const World *world, const Wall *wall,
                               Blow blow) {
    double pull = fabs(free_wall_load(world, wall));
    double speed = scree_distance(wall->velocity, survey->all.velocities.mean);
    double energy =
        speed * speed + 2 * pull * blow.height + (world->varying_field ? blow.falling : 0);
    double ratio = wall->mass / survey->heaviest.mass;
    return ratio * pull * BLOW_DEPTH * survey->heaviest.radius +
           lesser(ratio / survey->all.count, HEAVIEST_WALL) * energy;
}

static void survey_stage(Survey *survey, const World *world) {
    Impacts impacts = find_impacts(world, &survey->all);
    Blow blow = {.stage = world->stage,
                 .meeting = impacts.speed * impacts.speed,
                 .driver = impacts.driver ? impacts.driver->setup->name : NULL,
                 .height = impacts.fall,
                 .falling = square_from_fall(survey, world, impacts.fall)};
    for (const Wall *wall = world->walls; wall < world->walls + world->wall_count; wall++) {
        blow.loading += wall_is_free(wall) ? square_from_load(survey, world, wall, blow) : 0;
    }
    if (!survey->hardest.stage || square_of(blow) > square_of(survey->hardest)) {
        survey->hardest = blow;
    }
}

enum { NOTE_SIZE = 256 };

/* The first of a stage's laws that has an automatic stiffness, and its note. A law is fitted only
 * once, so this tries a copy. */
static const Instance *find_automatic(const Simulation *sim, const World *world, ScreeBlow blow,
                                      char note[NOTE_SIZE]) {
    *note = '\0';
    for (ModelUse use = {0}; next_model(world, &use);) {
        if (use.model->collision.fit) {
            size_t size = use.model->plugin.instance_size;
            void *copy = memcpy(allocate(1, size), use.model->self, size);
            use.model->collision.fit(copy, &blow, note, NOTE_SIZE);
            free(copy);
        }
        if (*note || use.model == sim->choices.fitted) {
            return use.model;
        }
    }
    return NULL;
}

static ScreeBlow blow_of(const Survey *survey) {
    double square = square_of(survey->hardest);
    double radius = survey->heaviest.radius;
    return (ScreeBlow){sizeof(ScreeBlow),     radius,
                       survey->heaviest.mass, square > 0 ? sqrt(square) : radius,
                       BLOW_DEPTH * radius,   survey->all.smallest_radius};
}

/* It counts as far as the last stage with an automatic law. Its `hardest` has no stage if there is
 * neither a particle nor a soft stage to come. */
static Survey take_survey(Run *run, const Bytes *entering) {
    const Simulation *sim = &run->sim;
    Survey survey = {.run = run, .supplies = supplies_find(run, entering)};
    count_particles(&survey);
    Survey so_far = survey;
    World later;
    Error ignored = {0};
    world_init(&later, sim->scene);
    for (size_t i = 0; i < sim->scene->planned_stage_count &&
                       world_enter_stage(&later, &sim->scene->stages[i], &ignored);
         i++) {
        add_supplies(&so_far, i);
        if (later.is_soft && i >= sim->cursor.stage && so_far.all.count > 0) {
            char note[NOTE_SIZE];
            survey_stage(&so_far, i == sim->cursor.stage ? &sim->world : &later);
            survey = !survey.hardest.stage || find_automatic(sim, &later, blow_of(&so_far), note)
                         ? so_far
                         : survey;
        }
    }
    world_free(&later);
    free(survey.supplies.items);
    survey.supplies = (Supplies){0};
    return survey;
}

void survey_set_blow(Run *run, const Bytes *entering) {
    if (run->sim.world.is_soft && run->sim.soft_cursor.blow.mass == 0) {
        Survey survey = take_survey(run, entering);
        if (survey.hardest.stage) {
            run->sim.soft_cursor.blow = blow_of(&survey);
        }
    }
}

void survey_check_overlaps(Run *run, int64_t arrivals) {
    const Stage *stage = current_stage(&run->sim);
    if (!*run->sim.choices.stiffness || !run->sim.world.is_soft || stage->source_count == 0) {
        return;
    }
    Survey survey = {.run = run};
    count_particles(&survey);
    View view;
    /* Among those that were there before, the overlaps are the run's own. */
    if (survey.all.deepest_overlap == 0 || 2 * (double)arrivals <= survey.all.count) {
        return;
    }
    survey_stage(&survey, &run->sim.world);
    double holding = survey.hardest.falling + survey.hardest.loading;
    if (!view_open(&view, &run->sim, stage->start)) {
        return;
    }
    double square = 2 * view.frame.elastic_energy / survey.all.mass;
    bool is_pile = holding > 0 || 2 * (double)view.frame.contacts >= survey.all.count;
    if (is_pile && square > CALM_SHARE * holding) {
        summary_warn_at(
            run, stage->collision,
            format_text("at this stiffness the overlaps that the particles start with will "
                        "throw them apart at about %.2g, where a fall gives %.2g. They "
                        "come from a softer law. Give their file `shrink: %.2g`, or give "
                        "the law the stiffness that they were settled with",
                        sqrt(square), sqrt(holding), 1.05 * survey.all.deepest_overlap));
    }
    view_close(&view);
}

static void print_blow(const Survey *survey) {
    const Blow *blow = &survey->hardest;
    const Instance *source = survey->heaviest_source;
    printf("    It lets the heaviest particle, of mass %.3g", survey->heaviest.mass);
    if (source) {
        printf(" from the '%s' at %s:%ld", source->plugin.name, path_base(source->where.file),
               source->where.line);
    }
    printf(", sink %g%% of its radius into a wall at the speed %.3g.\n", 100 * BLOW_DEPTH,
           blow_of(survey).speed);
    if (*blow->stage->name) {
        printf("    The hardest stage is '%s'.\n", blow->stage->name);
    }
    printf("    The speed combines %.3g at which things meet", sqrt(blow->meeting));
    if (blow->driver) {
        printf(", with the wall '%s'", blow->driver);
    }
    printf("; %.3g from a fall of %.3g in the fields; and %.3g for free walls.\n",
           sqrt(blow->falling), blow->height, sqrt(blow->loading));
}

/* Returns whether any stiffness is automatic. */
static bool print_stiffnesses(const Survey *survey) {
    const Simulation *sim = &survey->run->sim;
    ScreeBlow blow = blow_of(survey);
    bool has_any = *sim->choices.stiffness;
    if (has_any) {
        printf("  %s.\n", sim->choices.stiffness);
    }
    World later;
    Error ignored = {0};
    const Instance *last = NULL;
    world_init(&later, sim->scene);
    for (size_t i = 0;
         i < sim->scene->stage_count && world_enter_stage(&later, &sim->scene->stages[i], &ignored);
         i++) {
        char note[NOTE_SIZE];
        const Instance *law = later.is_soft ? find_automatic(sim, &later, blow, note) : NULL;
        if (law && law != last && *note) {
            printf("  In the stage '%s', %s: %s%s.\n", later.stage->name, law->plugin.name, note,
                   sim->world.is_soft ? "" : ", if the particles then lie and move as they do now");
            has_any = true;
        }
        last = law;
    }
    world_free(&later);
    return has_any;
}

void survey_print(Run *run) {
    const Simulation *sim = &run->sim;
    if (!sim->has_soft_stage) {
        return;
    }
    simulation_store(&run->sim);
    Survey survey = take_survey(run, NULL);
    if (!is_leader(run) || !survey.hardest.stage) {
        return;
    }
    puts("What the survey of soft spheres finds:");
    if (print_stiffnesses(&survey)) {
        print_blow(&survey);
    } else {
        puts("  Every stiffness is given.");
    }
    const Choices *choices = &sim->choices;
    if (!sim->world.is_soft || !choices->step) {
        puts("  The step is found once soft particles are there, and reviewed as they move.");
        return;
    }
    printf("  The first step is %.3g. An automatic one is at most %.3g, %s.\n", sim->step,
           sim->soft_cursor.contact_step, choices->step);
    if (sim->world.has_slow_fields) {
        printf("  Slow fields are at first evaluated at least every %.0f steps, %s.\n",
               choices->longest_hold, choices->hold);
    }
}
