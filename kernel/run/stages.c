/* Planning the stages, and beginning one: its walls, its new particles, and the checks on both. */
#include "config/bind.h"
#include "config/spelling.h"
#include "engine/overlap.h"
#include "run/intake.h"
#include "run/view.h"

#include <inttypes.h>
#include <string.h>
#include <sys/stat.h>

/* In a step, in radians of a turn or an oscillation. A chord then strays by 1e-5 of the radius. */
static const double CHORD_ANGLE = 0.01;

/* For a wall with a `move` of its own, and no frequency to go by. The config can give another. */
static const double OWN_MOTION_STEP = 1e-4;

/* The step that keeps a wall, and what may be stuck to it, near their true paths. */
static double chord_step(const Wall *wall, bool may_carry) {
    const ScreeMotion *motion = &wall->setup->motion;
    double step = INFINITY;
    if (wall->curves && motion->ramp > 0) {
        step = lesser(step, CHORD_ANGLE * motion->ramp);
    }
    if (motion->amplitude != 0 || wall->plugin->wall.move) {
        step = lesser(step, CHORD_ANGLE / fabs(motion->angular_frequency));
    }
    if (may_carry) {
        step = lesser(step, CHORD_ANGLE / fabs(motion->spin));
    }
    return wall->plugin->wall.move && isinf(step) ? OWN_MOTION_STEP : step;
}

static bool plan(Simulation *sim, const World *world, const uint64_t *riders) {
    const Stage *stage = world->stage;
    const Instance *integrator = stage->integrator;
    ScreePlan plan = {
        .size = sizeof plan, .varying_field = world->varying_field, .chord_step = INFINITY};
    for (size_t i = 0; i < stage->wall_count; i++) {
        const WallSetup *wall = &stage->walls[i];
        bool may_carry = wall->collision->collision.sticks || (riders && riders[wall->id]);
        plan.chord_step = lesser(plan.chord_step, chord_step(&world->walls[wall->id], may_carry));
    }
    if (!integrator->integrator.plan(integrator->self, &plan) || !(plan.step > 0)) {
        return fail_at(sim->error, integrator->where, "the integrator plugin '%s' (%s) set no step",
                       integrator->plugin.name, integrator->path);
    }
    if (stage->end + plan.step / 16 == stage->end) {
        return fail_at(sim->error, integrator->where,
                       "the step %g is too short to reach the time %g", plan.step, stage->end);
    }
    sim->step = plan.step;
    return true;
}

bool stages_rehearse(Simulation *sim) {
    World world;
    world_init(&world, sim->setup);
    for (size_t i = 0; i < sim->setup->stage_count; i++) {
        if (!world_enter_stage(&world, &sim->setup->stages[i], sim->error) ||
            !plan(sim, &world, NULL)) {
            break;
        }
    }
    world_free(&world);
    return all_agree(sim);
}

static bool discard(Intake *intake, const ScreeParticle *particle, Where where) {
    (void)intake, (void)particle, (void)where;
    return true;
}

/* Any source but `file` is promised a single call, and a pipe can be read only once. */
static bool may_run_twice(const Instance *source) {
    const ScreeParam *param =
        strcmp(source->plugin.name, "file") == 0 ? param_find(source->plugin.params, "path") : NULL;
    if (!param || param->type != SCREE_PATH) {
        return false;
    }
    const char *path = NULL;
    memcpy((void *)&path, (const char *)source->self + param->offset, sizeof path);
    struct stat status;
    return path && (stat(path, &status) != 0 || S_ISREG(status.st_mode) || S_ISDIR(status.st_mode));
}

bool stages_try_files(Simulation *sim) {
    for (size_t i = 1; is_leader(sim) && i < sim->setup->stage_count; i++) {
        const Stage *stage = &sim->setup->stages[i];
        for (size_t k = 0; sim->error->status == STATUS_DONE && k < stage->source_count; k++) {
            if (may_run_twice(stage->sources[k])) {
                Intake intake = intake_new(sim->setup, discard, NULL, sim->error);
                intake_run(&intake, stage->sources[k]);
            }
        }
    }
    return all_agree(sim);
}

bool stage_plan(Simulation *sim) {
    const World *world = &sim->world;
    uint64_t *riders = allocate(world->wall_count, sizeof *riders);
    for (uint32_t index = 0; index < world->count; index++) {
        if (is_stuck(&world->bodies[index])) {
            riders[world->bodies[index].host]++;
        }
    }
    ranks_add_counts(sim->ranks, riders, world->wall_count);
    plan(sim, world, riders);
    free(riders);
    return all_agree(sim);
}

typedef struct {
    const World *world;
    View view;
    Origins origins;
} Arrivals;

static bool seat(const World *world, const char *name, Grain *grain, Where where, Error *error) {
    Spelling spelling = {.wrong = name};
    for (size_t i = 0; i < world->stage->wall_count; i++) {
        const WallSetup *setup = &world->stage->walls[i];
        if (strcmp(setup->name, name) == 0) {
            const Wall *wall = &world->walls[setup->id];
            ScreeVec arm = scree_sub(grain->track.position, wall->origin);
            grain->body.host = (int32_t)setup->id;
            grain->body.seat = wall_seat(wall, wall_nearest_image(wall, &world->space, arm), 0);
            return true;
        }
        spelling_offer(&spelling, setup->name);
    }
    return fail_at(error, where, "the particle is stuck to '%s', but no wall has that name%s", name,
                   world->stage->wall_count ? spelling_advice(&spelling) : "");
}

static bool take(Intake *intake, const ScreeParticle *particle, Where where) {
    Arrivals *arrivals = intake->context;
    const World *world = arrivals->world;
    Grain grain = {
        .track = {space_wrap(&world->space, particle->position), 0, particle->velocity,
                  particle->radius},
        .body = {.spin = particle->spin,
                 .mass = particle->mass,
                 .last_contact = -INFINITY,
                 .id = particle->id,
                 .host = HOST_NONE},
    };
    if (particle->stuck && !seat(world, particle->stuck, &grain, where, intake->error)) {
        return false;
    }
    origins_add(&arrivals->origins, particle->id, where);
    stream_add(&arrivals->view.stream, &grain);
    return true;
}

static bool check_ids(Simulation *sim, const Origins *origins) {
    Stream stream;
    if (stream_open(&stream, sim->ranks, &sim->world)) {
        int64_t last = -1;
        const Grain *grain = stream_next(&stream);
        for (; grain && grain->body.id != last; grain = stream_next(&stream)) {
            last = grain->body.id;
        }
        Where first = origins_find(origins, last, 0);
        Where second = origins_find(origins, last, 1);
        if (grain && second.file) {
            fail_at(sim->error, second, "the id %" PRId64 " is taken, at %s:%ld", last, first.file,
                    first.line);
        } else if (grain) {
            fail_at(sim->error, first, "the id %" PRId64 " is taken, in an earlier stage", last);
        }
        stream_close(&stream);
    }
    return all_agree(sim);
}

static bool add_particles(Simulation *sim, Arrivals *arrivals) {
    const Stage *stage = current_stage(sim);
    Intake intake = intake_new(sim->setup, take, arrivals, sim->error);
    intake.sink.next_id = sim->next_id;
    intake.sink.frame = &arrivals->view.frame;
    for (size_t i = 0; i < stage->source_count; i++) {
        if (view_open(&arrivals->view, sim, stage->start)) {
            intake_run(&intake, stage->sources[i]);
            view_close(&arrivals->view);
        }
        if (!all_agree(sim)) {
            return false;
        }
    }
    sim->next_id = intake.sink.next_id;
    ranks_broadcast(sim->ranks, &intake.out_of_order, sizeof intake.out_of_order, 0);
    return !intake.out_of_order || check_ids(sim, &arrivals->origins);
}

typedef ARRAY(int64_t) Ids;

typedef struct {
    double depth;
    int64_t id, other_id; /* the higher first; the other is negative for a wall */
    size_t wall;
    bool was_stuck; /* the stage has released one of them */
} Clash;

static void explain_release(Simulation *sim, Clash clash) {
    char *other = clash.other_id < 0
                      ? format_text("the wall '%s'", sim->world.walls[clash.wall].setup->name)
                      : format_text("particle %" PRId64, clash.other_id);
    fail_at(sim->error, (Where){sim->setup->path, 0},
            "at time %.9g particle %" PRId64 " overlaps %s by %.3g radii, as the stage "
            "releases stuck particles by removing their wall. Stuck particles pass through walls "
            "and each other, but "
            "cannot be released there: keep their wall, or remove it when they are clear",
            current_stage(sim)->start, clash.id, other, clash.depth);
    free(other);
}

static void explain_clash(Simulation *sim, const Origins *origins, Clash clash) {
    Where where = origins_find(origins, clash.id, 0);
    if (!where.file && clash.was_stuck) {
        explain_release(sim, clash);
        return;
    }
    if (clash.other_id < 0) {
        const Wall *wall = &sim->world.walls[clash.wall];
        fail_at(sim->error, where.file ? where : wall->plugin->where,
                "particle %" PRId64 " starts overlapping the wall '%s' (%s:%ld) by %.3g radii",
                clash.id, wall->setup->name, wall->plugin->where.file, wall->plugin->where.line,
                clash.depth);
        return;
    }
    bool is_from_file = where.file && strcmp(where.file, sim->setup->path) != 0;
    Where other = origins_find(origins, clash.other_id, 0);
    char *other_place =
        other.file ? format_text(" (%s:%ld)", other.file, other.line) : copy_text("");
    fail_at(sim->error, where.file ? where : (Where){sim->setup->path, 0},
            "particle %" PRId64 " starts overlapping particle %" PRId64 "%s by %.3g radii%s",
            clash.id, clash.other_id, other_place, clash.depth,
            is_from_file && clash.depth < 0.2 ? "; for soft spheres, set the file's `shrink`" : "");
    free(other_place);
}

static bool check_overlaps(Simulation *sim, const Origins *origins, const Ids *released) {
    const Body *bodies = sim->world.bodies;
    Overlap overlap = overlap_find(&sim->domain.engine, true);
    double finder = overlap.excessive ? (double)sim->ranks->rank : INFINITY;
    ranks_min(sim->ranks, &finder, 1);
    if (isinf(finder)) {
        sim->tally.max_overlap = greater(sim->tally.max_overlap, overlap.depth);
        return true;
    }
    Clash clash = {0};
    if (overlap.excessive) {
        int64_t id = bodies[overlap.index].id;
        int64_t other = overlap.partner & WALL_BIT ? -1 : bodies[overlap.partner].id;
        clash = (Clash){overlap.depth, id > other ? id : other, id > other ? other : id,
                        overlap.partner & ~WALL_BIT, false};
    }
    ranks_broadcast(sim->ranks, &clash, sizeof clash, (int)finder);
    double was_stuck = 0;
    for (size_t i = 0; i < released->count; i++) {
        was_stuck += released->items[i] == clash.id || released->items[i] == clash.other_id;
    }
    ranks_max(sim->ranks, &was_stuck, 1);
    clash.was_stuck = was_stuck > 0;
    if (is_leader(sim)) {
        explain_clash(sim, origins, clash);
    }
    return all_agree(sim);
}

/* This rank's particles that are stuck to a wall which the stage lacks. */
static Ids find_released(const World *world, const Stage *stage) {
    Ids released = {0};
    for (size_t i = 0; i < world->stuck.count; i++) {
        const Body *body = &world->bodies[world->stuck.items[i]];
        size_t wall = 0;
        while (wall < stage->wall_count && stage->walls[wall].id != (size_t)body->host) {
            wall++;
        }
        if (wall == stage->wall_count) {
            *ARRAY_PUSH(released) = body->id;
        }
    }
    return released;
}

bool stage_begin(Simulation *sim, size_t index) {
    const Stage *stage = &sim->setup->stages[index];
    sim->cursor = (Cursor){.stage = index, .grid_start = stage->start, .step_start = stage->start};
    sim->watch = (Watch){0};
    domain_unload(&sim->domain);
    Ids released = find_released(&sim->world, stage);
    world_enter_stage(&sim->world, stage, sim->error);
    Arrivals arrivals = {.world = &sim->world};
    bool ready = all_agree(sim) && add_particles(sim, &arrivals);
    if (ready) {
        stand_still(sim);
        ready = domain_load(&sim->domain, 0, sim->error) &&
                check_overlaps(sim, &arrivals.origins, &released);
    }
    free(released.items);
    origins_free(&arrivals.origins);
    return ready && stage_plan(sim);
}
