#include "run/view.h"

static ScreeParticle particle_of(const Simulation *sim, const Track *track, const Body *body) {
    const World *world = &sim->world;
    const Cursor *cursor = &sim->cursor;
    Flyer flyer = any_flyer(world, track, body, cursor->now);
    ScreeParticle particle = {
        .size = sizeof particle,
        .id = body->id,
        .position = space_wrap(&world->space, flyer.position),
        .velocity = flyer.velocity,
        .spin = body->spin,
        .radius = track->radius,
        .mass = body->mass,
    };
    if (is_stuck(body)) {
        const Wall *wall = &world->walls[body->host];
        particle.velocity =
            wall_carries(wall, scree_sub(flyer.position, wall_origin(wall, cursor->now)));
        particle.spin = scree_scale(wall->shape.axis, wall->spin);
        particle.stuck = wall->setup->name;
        return particle;
    }
    /* Within a step, kicks run ahead of drifts or behind them. */
    double lag = cursor->drifted - cursor->kicked + (sim->is_falling ? 0 : cursor->into_drift);
    if (lag != 0) {
        ScreeVec pull = world_acceleration(world, flyer.position, cursor_time(cursor));
        particle.velocity = scree_add_scaled(particle.velocity, pull, lag);
    }
    return particle;
}

static const ScreeParticle *next_particle(ScreeFrame *frame) {
    View *view = (View *)frame;
    const Grain *grain = stream_next(&view->stream);
    if (!grain) {
        return NULL;
    }
    view->particle = particle_of(view->sim, &grain->track, &grain->body);
    return &view->particle;
}

static void rewind_particles(ScreeFrame *frame) { stream_rewind(&((View *)frame)->stream); }

static ScreeVec nearest(const ScreeWallView *table, ScreeVec point) {
    const Wall *wall = ((const WallView *)table)->wall;
    return scree_add(table->origin,
                     wall_nearest(wall, table->angle, scree_sub(point, table->origin)));
}

typedef struct {
    const ScreeWallView *wall;
    ScreeTriangleSink sink;
    void *context;
} Placing;

static ScreeVec place(const ScreeWallView *wall, ScreeVec point) {
    return scree_add(wall->origin, scree_rotate(point, wall->axis, wall->angle));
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

static WallView wall_view(const View *view, size_t id) {
    const Wall *wall = &view->sim->world.walls[id];
    const Sum *impulse = &view->totals.impulses[3 * id];
    const uint64_t *counts = tally_of_wall(&view->totals, id);
    double now = view->sim->cursor.now;
    ScreeWallView table = {
        .size = sizeof table,
        .name = wall->setup->name,
        .type = wall->plugin->plugin.name,
        .color = wall->setup->color,
        .opacity = wall->setup->opacity,
        .origin = wall_origin(wall, now),
        .axis = wall->shape.axis,
        .velocity = wall->velocity,
        .angle = wall_angle(wall, now),
        .spin = wall->spin,
        .bound = wall->shape.bound,
        .impulse = {sum_value(&impulse[0]), sum_value(&impulse[1]), sum_value(&impulse[2])},
        .collisions = counts[COUNT_PAIR] + counts[COUNT_WALL],
        .absorbed = counts[COUNT_ABSORBED],
        .nearest = nearest,
        .tessellate = wall->plugin->wall.tessellate ? tessellate : NULL,
    };
    return (WallView){table, wall};
}

Tally tally_of_all(const Simulation *sim) {
    Tally totals;
    tally_init(&totals, sim->tally.wall_count);
    tally_copy(&totals, &sim->tally);
    ranks_add_counts(sim->ranks, totals.counts, tally_count_size(&totals));
    ranks_add_sums(sim->ranks, totals.impulses, 3 * totals.wall_count);
    ranks_max(sim->ranks, &totals.max_overlap, 1);
    return totals;
}

static void add_up_particles(const Simulation *sim, ScreeFrame *frame) {
    const World *world = &sim->world;
    Sum energies[3] = {0};
    uint64_t counts[2] = {0};
    for (uint32_t index = 0; index < world->count; index++) {
        const Body *body = &world->bodies[index];
        counts[0] += is_owned(body);
        counts[1] += is_owned(body) && is_stuck(body);
        if (is_owned(body) && !is_stuck(body)) {
            ScreeParticle p = particle_of(sim, &world->tracks[index], body);
            sum_add(&energies[0], 0.5 * p.mass * scree_dot(p.velocity, p.velocity));
            sum_add(&energies[1], 0.2 * p.mass * p.radius * p.radius * scree_dot(p.spin, p.spin));
            sum_add(&energies[2], p.mass * world_potential(world, p.position, frame->time));
        }
    }
    ranks_add_sums(sim->ranks, energies, COUNT_OF(energies));
    ranks_add_counts(sim->ranks, counts, COUNT_OF(counts));
    frame->particles = counts[0];
    frame->stuck = counts[1];
    frame->kinetic_energy = sum_value(&energies[0]);
    frame->spin_energy = sum_value(&energies[1]);
    frame->potential_energy = sum_value(&energies[2]);
}

bool view_open(View *view, Simulation *sim, double time) {
    const Stage *stage = sim->world.stage;
    const Box *box = &sim->setup->box;
    stand_still(sim);
    *view = (View){.sim = sim, .totals = tally_of_all(sim)};
    const uint64_t *counts = view->totals.counts;
    view->frame = (ScreeFrame){
        .size = sizeof view->frame,
        .time = time,
        .duration = sim->setup->duration,
        .stage = stage->name,
        .absorbed = counts[COUNT_ABSORBED],
        .pair_collisions = counts[COUNT_PAIR],
        .wall_collisions = counts[COUNT_WALL],
        .guarded_collisions = counts[COUNT_GUARDED],
        .max_overlap = view->totals.max_overlap,
        .gravity = sim->world.gravity,
        .wall_count = stage->wall_count,
        .next = next_particle,
        .rewind = rewind_particles,
    };
    for (int axis = 0; axis < 3; axis++) {
        view->frame.periodic[axis] = box->periodic[axis];
        view->frame.low[axis] = box->low[axis];
        view->frame.high[axis] = box->high[axis];
    }
    add_up_particles(sim, &view->frame);
    if (!stream_open(&view->stream, sim->ranks, &sim->world)) {
        tally_free(&view->totals);
        return false;
    }
    view->walls = allocate(stage->wall_count, sizeof *view->walls);
    view->wall_pointers = allocate(stage->wall_count, sizeof(const ScreeWallView *));
    view->frame.walls = view->wall_pointers;
    for (size_t i = 0; i < stage->wall_count; i++) {
        view->walls[i] = wall_view(view, stage->walls[i].id);
        view->wall_pointers[i] = &view->walls[i].table;
    }
    return true;
}

void view_close(View *view) {
    stream_close(&view->stream);
    tally_free(&view->totals);
    free(view->walls);
    free((void *)view->wall_pointers);
}
