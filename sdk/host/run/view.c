#include "run/view.h"

#include "physics/fields.h"
#include "physics/materials.h"

static const Grain *next_grain(View *view) {
    if (!view->part) {
        return stream_next(&view->stream);
    }
    if (view->taken == view->part->count) {
        return NULL;
    }
    const void *grain = view->part->items + view->taken;
    view->taken += world_packed_size(&view->sim->world);
    return grain;
}

static const ScreeParticle *next_particle(ScreeFrame *frame) {
    View *view = (View *)frame;
    const World *world = &view->sim->world;
    const Grain *grain = next_grain(view);
    while (grain && view->selection.hides[material_in(world, packed_properties(grain))]) {
        grain = next_grain(view);
    }
    if (!grain) {
        return NULL;
    }
    view->particle =
        simulation_particle(view->sim, &grain->track, &grain->body, packed_properties(grain));
    return &view->particle;
}

static void rewind_particles(ScreeFrame *frame) {
    View *view = (View *)frame;
    view->taken = 0;
    if (!view->part) {
        stream_rewind(&view->stream);
    }
}

static ScreeVec image(const ScreeWallView *table, ScreeVec point) {
    const WallView *view = (const WallView *)table;
    if (!view->wall->repeats) {
        return point;
    }
    ScreeVec arm = scree_sub(point, table->center);
    return scree_sub(point,
                     scree_sub(arm, wall_nearest_image(view->wall, view->space, view->angle, arm)));
}

static ScreeVec nearest(const ScreeWallView *table, ScreeVec point) {
    const WallView *view = (const WallView *)table;
    return scree_add(table->center,
                     wall_nearest(view->wall, view->angle, scree_sub(point, table->center)));
}

typedef struct {
    const ScreeWallView *wall;
    ScreeTriangleSink sink;
    void *context;
} Placing;

static ScreeVec place(const ScreeWallView *wall, ScreeVec point) {
    const WallView *view = (const WallView *)wall;
    return scree_add(wall->center, mount_place(view->wall, view->angle, point));
}

static void place_triangle(void *context, ScreeVec a, ScreeVec b, ScreeVec c) {
    const Placing *placing = context;
    const ScreeWallView *wall = placing->wall;
    placing->sink(placing->context, place(wall, a), place(wall, b), place(wall, c));
}

static void tessellate(const ScreeWallView *table, double reach, ScreeTriangleSink sink,
                       void *context) {
    const Instance *plugin = ((const WallView *)table)->wall->plugin;
    plugin->wall.tessellate(plugin->self, reach, place_triangle, &(Placing){table, sink, context});
}

/* A free wall's has in it all that its next answer will. */
static ScreeVec true_velocity(const View *view, const Wall *wall) {
    if (!wall_is_free(wall) || !view->sim->cursor.in_drift) {
        return wall->velocity;
    }
    double push = sum_value(&totals_sums(&view->totals, wall->setup->id)[SUM_PUSH]);
    double lag = view->sim->cursor.now - wall->slide.middle;
    return scree_add_scaled(wall->velocity, wall->line,
                            push / wall->mass + free_wall_pull(&view->sim->world, wall) * lag -
                                slide_catch_up(&wall->slide));
}

static void show_mounted(const Wall *wall, double now, ScreeWallView *table) {
    table->origin = wall_place(wall, now);
    table->axis = mount_turn(wall, table->angle, wall->mount.own_axis);
    table->velocity =
        scree_add(table->velocity,
                  scree_cross(table->angular_velocity, scree_sub(table->origin, table->center)));
    table->angle *= scree_dot(wall->shape.axis, table->axis);
    table->spin = scree_dot(table->angular_velocity, table->axis);
    table->bound = shape_of(wall->plugin).bound;
}

static WallView wall_view(const View *view, size_t id) {
    const Wall *wall = &view->sim->world.walls[id];
    const uint64_t *counts = totals_of_wall(&view->totals, id);
    double now = view->sim->cursor.now;
    ScreeWallView table = {
        .size = sizeof table,
        .name = wall->setup->name,
        .type = wall->plugin->plugin.name,
        .color = wall->setup->color,
        .opacity = wall->setup->opacity,
        .origin = wall_origin(wall, now),
        .axis = wall->shape.axis,
        .velocity = true_velocity(view, wall),
        .angle = wall_angle(wall, now),
        .spin = wall->spin,
        .bound = wall->shape.bound,
        .impulse = sum_vector(&view->totals.impulses[3 * id]),
        .collisions = counts[COUNT_PAIR] + counts[COUNT_WALL],
        .absorbed = counts[COUNT_ABSORBED],
        .nearest = nearest,
        .image = image,
        .tessellate = wall->plugin->wall.tessellate ? tessellate : NULL,
        .center = wall_origin(wall, now),
        .angular_velocity = scree_add_scaled(scree_vec(0, 0, 0), wall->shape.axis, wall->spin),
        .angular_impulse = sum_vector(totals_sums(&view->totals, id) + SUM_TWIST),
        .mass = wall->mass,
    };
    if (wall->is_mounted) {
        show_mounted(wall, now, &table);
    }
    return (WallView){table, wall, &view->sim->world.space, wall_angle(wall, now)};
}

/* Only the motion along its line counts: whatever drives the rest pays for that. */
static void add_up_free_walls(View *view) {
    const World *world = &view->sim->world;
    for (size_t id = 0; id < world->wall_count; id++) {
        const Wall *wall = &world->walls[id];
        if (wall_is_free(wall)) {
            double speed = scree_dot(true_velocity(view, wall), wall->line);
            view->frame.kinetic_energy += 0.5 * wall->mass * speed * speed;
            view->frame.potential_energy += free_wall_potential(view->sim, wall);
        }
    }
}

static void add_up_particles(const Simulation *sim, const Selection *selection, ScreeFrame *frame) {
    const World *world = &sim->world;
    Sum energies[3] = {0};
    uint64_t counts[2] = {0};
    for (uint32_t index = 0; index < world->count; index++) {
        const Body *body = &world->bodies[index];
        bool is_seen = is_owned(body) && !selection->hides[material_of(world, index)];
        counts[0] += is_seen;
        counts[1] += is_seen && is_stuck(body);
        if (is_seen && !is_stuck(body)) {
            ScreeParticle p = simulation_particle(sim, &world->tracks[index], body,
                                                  world_properties(world, index));
            sum_add(&energies[0], 0.5 * p.mass * scree_dot(p.velocity, p.velocity));
            sum_add(&energies[1], 0.2 * p.mass * p.radius * p.radius * scree_dot(p.spin, p.spin));
            sum_add(&energies[2], p.mass * fields_potential(world, &p, frame->time));
        }
    }
    slow_fields_add_energy(sim, selection->hides, &energies[2]);
    ranks_add_sums(sim->ranks, energies, COUNT_OF(energies));
    ranks_add_counts(sim->ranks, counts, COUNT_OF(counts));
    frame->particles = counts[0];
    frame->stuck = counts[1];
    frame->kinetic_energy = sum_value(&energies[0]);
    frame->spin_energy = sum_value(&energies[1]);
    frame->potential_energy = sum_value(&energies[2]);
}

ScreeFrame view_bare_frame(const Simulation *sim) {
    const Scene *scene = sim->scene;
    ScreeFrame frame = {
        .size = sizeof frame,
        .duration = scene->duration,
        .stage = sim->world.stage->name,
        .gravity = sim->world.gravity,
        .property_count = sim->world.plugin_properties,
        .property_names = (const char *const *)scene->properties.names.items,
        .material_count = scene->materials.count,
        .materials = scene->materials.items,
        .has_soft_stage = sim->has_soft_stage,
        .spin = sim->world.spin,
    };
    for (size_t i = 0; i < sim->world.stage->field_count; i++) {
        ScreeFieldTraits traits = field_traits(sim->world.stage->fields[i]);
        frame.attraction += traits.strength;
        frame.softening = greater(frame.softening, traits.softening);
    }
    memcpy(frame.periodic, scene->box.periodic, sizeof frame.periodic);
    memcpy(frame.low, scene->box.low, sizeof frame.low);
    memcpy(frame.high, scene->box.high, sizeof frame.high);
    return frame;
}

static void describe(View *view, double time) {
    const Stage *stage = view->sim->world.stage;
    view->frame = view_bare_frame(view->sim);
    const uint64_t *counts = view->totals.counts;
    ScreeFrame *frame = &view->frame;
    frame->time = time;
    frame->absorbed = counts[COUNT_ABSORBED];
    frame->pair_collisions = counts[COUNT_PAIR];
    frame->wall_collisions = counts[COUNT_WALL];
    frame->guarded_collisions = counts[COUNT_GUARDED];
    frame->max_overlap = view->totals.max_overlap;
    frame->wall_count = stage->wall_count;
    frame->next = next_particle;
    frame->rewind = rewind_particles;
}

static void add_walls(View *view) {
    const Stage *stage = view->sim->world.stage;
    view->walls = allocate(stage->wall_count, sizeof *view->walls);
    view->wall_pointers = allocate(stage->wall_count, sizeof(const ScreeWallView *));
    view->frame.walls = view->wall_pointers;
    for (size_t i = 0; i < stage->wall_count; i++) {
        view->walls[i] = wall_view(view, stage->walls[i].id);
        view->wall_pointers[i] = &view->walls[i].table;
    }
}

bool view_open_some(View *view, Simulation *sim, double time, const Selection *selection) {
    *view = (View){.sim = sim, .selection = *selection};
    simulation_show(sim, selection->hides[0] ? selection->hides : NULL,
                    selection->with_links ? &view->links : NULL);
    stand_still(sim);
    view->totals = simulation_totals(sim);
    describe(view, time);
    view_add_contacts(view);
    add_up_particles(sim, selection, &view->frame);
    if (!selection->hides[0]) {
        add_up_free_walls(view);
    }
    if (!stream_open(&view->stream, sim->ranks, &sim->world)) {
        totals_free(&view->totals);
        free(view->links.items);
        return false;
    }
    add_walls(view);
    return true;
}

bool view_open(View *view, Simulation *sim, double time) {
    return view_open_some(view, sim, time, &(Selection){0});
}

static void hide_from(View *view, const Instance *source) {
    const World *world = &view->sim->world;
    for (size_t other = 0; other <= MAX_MATERIALS; other++) {
        view->selection.hides[other] =
            model_between(world, source->material, other)->collision.transparent;
    }
}

static void mark_transparent(View *view, const Instance *source) {
    const World *world = &view->sim->world;
    view->frame.transparent = view->selection.hides[source->material];
    for (size_t i = 0; i < world->stage->wall_count; i++) {
        view->walls[i].table.transparent =
            model_with_wall(world, source->material, world->stage->walls[i].id)
                ->collision.transparent;
    }
}

bool view_open_for_source(View *view, Simulation *sim, double time, const Instance *source) {
    View blank = {.sim = sim};
    hide_from(&blank, source);
    if (!view_open_some(view, sim, time, &blank.selection)) {
        return false;
    }
    mark_transparent(view, source);
    return true;
}

void view_open_part(View *view, const Simulation *sim, double time, const Instance *source,
                    const Bytes *part) {
    *view = (View){.sim = sim, .part = part};
    totals_init(&view->totals, sim->world.wall_count);
    describe(view, time);
    add_walls(view);
    hide_from(view, source);
    mark_transparent(view, source);
}

void view_close(View *view) {
    if (!view->part) {
        stream_close(&view->stream);
    }
    totals_free(&view->totals);
    free(view->links.items);
    free(view->walls);
    free((void *)view->wall_pointers);
}
