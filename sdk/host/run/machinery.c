/* What a stage's walls and inlets cannot do with its particles, or would do in vain. */
#include "physics/materials.h"
#include "run/run.h"
#include "soft/probe.h"

/* Whether a contact that slips can tell. */
static bool feels_slip(Run *run, const Instance *model) {
    if (model->collision.transparent) {
        return false;
    }
    if (model->collision.press) {
        return law_rubs(run->sim.soft.part, model, run->sim.domain.scales.mean_radius);
    }
    if (model->collision.needs_meeting || model->collision.sticks) {
        return true;
    }
    ScreeBody wall = {.since_contact = INFINITY};
    ScreeBody ball = {
        .velocity = {1, 0, -1}, .radius = 1, .inverse_mass = 1, .since_contact = INFINITY};
    ScreeContact contact = {
        .size = sizeof contact, .a = &wall, .b = &ball, .normal = {0, 0, 1}, .calm = INFINITY};
    model->collision.collide(model->self, &contact);
    return ball.velocity.x != 1;
}

static void check_belt(Run *run, const Wall *wall) {
    const World *world = &run->sim.world;
    const WallSetup *setup = wall->setup;
    double riders = 0;
    for (uint32_t index = 0; index < world->count; index++) {
        riders += world->bodies[index].host == (int32_t)setup->id;
    }
    ranks_max(run->ranks, &riders, 1);
    if (!wall->conveys && (riders > 0 || is_sticky(world, setup->id))) {
        fail_at(run->error, wall->plugin->where, "the wall '%s': " BELT_RIDERS, setup->name);
    }
    bool grips = riders > 0;
    for (size_t material = 0; material <= world->stage->pairs.count; material++) {
        grips = grips || feels_slip(run, model_with_wall(world, material, setup->id));
    }
    const char *flaw = NULL;
    if (wall->conveys &&
        scree_norm(scree_across(setup->belt, wall->line)) < 1e-9 * scree_norm(setup->belt)) {
        flaw = "its 'surface_velocity' is along its normal, and only the tangential part is felt";
    } else if (!grips) {
        flaw = world->is_soft ? "its collisions are smooth. Give them `friction: 0.5`, or the like"
                              : "its collisions are smooth. Give it `collisions: {type: walton, "
                                "friction: 0.5}`, or "
                                "the like";
    }
    if (flaw && setup->motion_changed) {
        summary_warn_at(
            run, wall->plugin,
            format_text("the belt '%s' will move nothing, since %s", setup->name, flaw));
    }
}

/* Whether another wall passes through the places that a few scattered points find on this one. */
static bool lies_in(const World *world, const Wall *wall, const Wall *other, double radius) {
    ScreeRandom random = scree_random(0, 0);
    double size = isfinite(wall->shape.bound) ? wall->shape.bound : 1000 * radius;
    for (int i = 0; i < 16; i++) {
        ScreeVec point =
            wall_nearest(wall, wall->angle, scree_scale(scree_gaussian_vec(&random), size));
        point = scree_add(point, scree_sub(wall->origin, other->origin));
        if (wall_distance(other, &world->space, other->angle, point) > 1e-9 * size) {
            return false;
        }
    }
    return true;
}

/* Where two walls coincide the earlier one acts, so a belt or a turntable can be lost in a floor.
 */
static void check_hidden(Run *run, size_t place) {
    const World *world = &run->sim.world;
    const Wall *wall = &world->walls[world->stage->walls[place].id];
    bool stays_in_its_surface =
        wall->setup->is_belt || (wall->spins && wall->shape.symmetric) ||
        (wall->moves && !wall->curves && scree_dot(wall->velocity, wall->line) == 0);
    if (!stays_in_its_surface || wall_is_free(wall) || !wall->setup->motion_changed ||
        !(wall->shape.bound > 0) || world->stage->pairs.count > 0) {
        return;
    }
    for (size_t i = 0; i < place; i++) {
        const Wall *other = &world->walls[world->stage->walls[i].id];
        if (!wall_is_free(other) && !other->moves && !other->spins &&
            !other->setup->collision->collision.transparent &&
            lies_in(world, wall, other, run->sim.domain.scales.mean_radius)) {
            summary_warn_at(
                run, wall->plugin,
                format_text("the wall '%s' lies in the wall '%s', which is listed before it and so "
                            "takes all contacts there. List '%s' first",
                            wall->setup->name, other->setup->name, wall->setup->name));
            return;
        }
    }
}

static void check_course(Run *run, const Wall *wall) {
    const WallCourse *course = wall->setup->course;
    double left = run->setup->scene.duration - run->sim.world.stage->start;
    if (wall->setup->motion_changed && left > 0 && (course->from >= left || course->until <= 0)) {
        summary_warn_at(run, wall->plugin,
                        format_text("the table of the wall '%s' will not move it: its times are "
                                    "%.12g to %.12g, and the run has 0 to %.12g, "
                                    "counted from the start of the motion",
                                    wall->setup->name, course->from, course->until, left));
    }
}

/* The first file that a plugin reads, or NULL. */
static const char *file_of(const Instance *plugin) {
    const ScreeParam *param = plugin->plugin.params;
    while (param && param->name && param->type != SCREE_PATH) {
        param++;
    }
    return param && param->name
               ? *(const char *const *)(const void *)((const char *)plugin->self + param->offset)
               : NULL;
}

static void check_own_field(Run *run, const Wall *wall) {
    const Stage *stage = run->sim.world.stage;
    const char *shape = file_of(wall->plugin);
    for (size_t i = 0; shape && i < stage->field_count; i++) {
        const char *body = file_of(stage->fields[i]);
        if (body && field_traits(stage->fields[i]).depth > 0 && strcmp(body, shape) == 0) {
            summary_warn_at(
                run, wall->plugin,
                format_text("the wall '%s' moves, but the field '%s' of its shape stays "
                            "still. For a body that spins, leave the wall at rest and "
                            "add the field `rotating-frame`",
                            wall->setup->name, stage->fields[i]->plugin.name));
        }
    }
}

static void check_weight(Run *run, const Wall *wall, double mean, const char *whose) {
    if (wall->mass < mean * (1 - 1e-9)) {
        fail_at(run->error, wall->plugin->where,
                "the free wall '%s' is too light to be stable: its mass is %g, and an average "
                "%s's %g. Give it at least that 'mass'; 'force' can take the added "
                "weight off again",
                wall->setup->name, wall->mass, whose, mean);
    }
}

static void check_felt_fields(Run *run) {
    const Stage *stage = run->sim.world.stage;
    for (size_t i = 0; i < stage->field_count; i++) {
        const Instance *field = stage->fields[i];
        if (field->field.acceleration_of && scree_is_zero(field_traits(field).spin)) {
            summary_warn_at(
                run, field,
                copy_text("this field goes by a particle's own size or state, so it does "
                          "not act on free walls"));
        }
    }
}

static void check_free_walls(Run *run) {
    const World *world = &run->sim.world;
    check_felt_fields(run);
    Sum mass = {0};
    uint64_t count = 0;
    for (uint32_t index = 0; index < world->count; index++) {
        const Body *body = &world->bodies[index];
        if (is_free_here(body)) {
            sum_add(&mass, body->mass);
            count++;
        }
    }
    ranks_add_sums(run->ranks, &mass, 1);
    ranks_add_counts(run->ranks, &count, 1);
    for (size_t i = 0; i < run->sim.free_walls.count; i++) {
        const Wall *wall = &world->walls[run->sim.free_walls.items[i]];
        check_weight(run, wall, sum_value(&mass) / (double)count, "particle");
        for (size_t k = 0; k < run->inlets.count; k++) {
            const Inlet *inlet = &run->inlets.items[k];
            if (inlet_is_open(inlet, run->sim.cursor.stage) &&
                !model_with_wall(world, inlet->source->material, wall->setup->id)
                     ->collision.transparent) {
                check_weight(run, wall, inlet->table.mean_mass, "entering particle");
            }
        }
    }
}

/* Of the plane that all particles lie in, or else NaN. */
static double common_level(const Run *run, ScreeVec across) {
    const World *world = &run->sim.world;
    double extremes[] = {-INFINITY, -INFINITY};
    for (uint32_t index = 0; index < world->count; index++) {
        if (is_owned(&world->bodies[index])) {
            ScreeParticle particle =
                simulation_particle(&run->sim, &world->tracks[index], &world->bodies[index],
                                    world_properties(world, index));
            double level = scree_dot(particle.position, across);
            extremes[0] = greater(extremes[0], level);
            extremes[1] = greater(extremes[1], -level);
        }
    }
    ranks_max(run->ranks, extremes, 2);
    return extremes[0] == -extremes[1] ? extremes[0] : NAN;
}

static void check_plane(Run *run, const Inlet *inlet) {
    const ScreeInlet *table = &inlet->table;
    double level = common_level(run, table->across);
    for (const Inlet *other = run->inlets.items; isnan(level) && other < inlet; other++) {
        if (inlet_is_open(other, run->sim.cursor.stage) &&
            scree_dot(other->table.across, table->across) == 1) {
            level = other->table.level;
        }
    }
    double gap = fabs(level - table->level);
    if (gap > 0) {
        summary_warn_at(run, inlet->source,
                        format_text("its `plane` lies at %g, and that of the other particles %g "
                                    "beside it, so the run will not stay "
                                    "planar. Give all regions the same middle",
                                    table->level, gap));
    }
}

bool machinery_check(Run *run) {
    const World *world = &run->sim.world;
    for (size_t i = 0; i < world->stage->wall_count; i++) {
        const Wall *wall = &world->walls[world->stage->walls[i].id];
        if (wall->setup->is_belt) {
            check_belt(run, wall);
        }
        check_hidden(run, i);
        if (wall->setup->course) {
            check_course(run, wall);
        }
        if (wall->moves || wall->spins) {
            check_own_field(run, wall);
        }
    }
    if (run->sim.free_walls.count) {
        check_free_walls(run);
    }
    for (size_t i = 0; i < run->inlets.count; i++) {
        const Inlet *inlet = &run->inlets.items[i];
        if (inlet_is_open(inlet, run->sim.cursor.stage) && !scree_is_zero(inlet->table.across)) {
            check_plane(run, inlet);
        }
    }
    return all_agree(run);
}
