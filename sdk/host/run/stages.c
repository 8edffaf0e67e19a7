/* Beginning a stage: its walls, its new particles, and the checks on both. */
#include "base/spelling.h"
#include "run/inserter.h"
#include "run/run.h"
#include "run/view.h"
#include "search/overlap.h"

#include <inttypes.h>
#include <string.h>

static bool discard(Inserter *inserter, const ScreeParticle *particle, Where where) {
    (void)inserter, (void)particle, (void)where;
    return true;
}

bool stages_try_sources(Run *run) {
    for (size_t i = 1; is_leader(run) && i < run->setup->scene.stage_count; i++) {
        const Stage *stage = &run->setup->scene.stages[i];
        for (size_t k = 0; run->error->status == STATUS_DONE && k < stage->source_count; k++) {
            const Instance *source = stage->sources[k];
            if (source->source.can_repeat && source->source.can_repeat(source->self)) {
                Inserter inserter = inserter_new(run->setup, discard, NULL, run->error);
                inserter_run(&inserter, source);
            }
        }
    }
    return all_agree(run);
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
            grain->body.seat =
                wall_seat(wall, wall_nearest_image(wall, &world->space, wall->angle, arm), 0);
            return true;
        }
        spelling_offer(&spelling, setup->name);
    }
    return fail_at(error, where, "the particle is stuck to '%s', but no wall has that name%s", name,
                   world->stage->wall_count ? spelling_advice(&spelling) : "");
}

static bool take(Inserter *inserter, const ScreeParticle *particle, Where where) {
    Arrivals *arrivals = inserter->context;
    const World *world = arrivals->world;
    Grain grain = inserter_grain(world, particle);
    if (particle->stuck && !seat(world, particle->stuck, &grain, where, inserter->error)) {
        return false;
    }
    origins_add(&arrivals->origins, particle->id, where);
    stream_add(&arrivals->view.stream, &grain, particle->properties);
    return true;
}

static bool check_ids(Run *run, const Origins *origins) {
    Stream stream;
    if (stream_open(&stream, run->ranks, &run->sim.world)) {
        int64_t last = -1;
        const Grain *grain = stream_next(&stream);
        for (; grain && grain->body.id != last; grain = stream_next(&stream)) {
            last = grain->body.id;
        }
        Where first = origins_find(origins, last, 0);
        Where second = origins_find(origins, last, 1);
        if (grain && second.file) {
            fail_at(run->error, second, "the id %" PRId64 " is taken, at %s:%ld", last, first.file,
                    first.line);
        } else if (grain) {
            fail_at(run->error, first, "the id %" PRId64 " is taken, in an earlier stage", last);
        }
        stream_close(&stream);
    }
    return all_agree(run);
}

static bool add_particles(Run *run, Arrivals *arrivals) {
    const Stage *stage = current_stage(&run->sim);
    Inserter inserter = inserter_new(run->setup, take, arrivals, run->error);
    inserter.sink.next_id = run->next_id;
    inserter.sink.frame = &arrivals->view.frame;
    materials_open(run);
    inserter_warn_to(&inserter, run);
    for (size_t i = 0; i < stage->source_count; i++) {
        if (view_open_for_source(&arrivals->view, &run->sim, stage->start, stage->sources[i])) {
            inserter_run(&inserter, stage->sources[i]);
            view_close(&arrivals->view);
        }
        if (!all_agree(run)) {
            return false;
        }
    }
    run->next_id = inserter.sink.next_id;
    ranks_broadcast(run->ranks, &inserter.out_of_order, sizeof inserter.out_of_order, 0);
    return materials_close(run) && (!inserter.out_of_order || check_ids(run, &arrivals->origins));
}

typedef ARRAY(int64_t) Ids;

typedef struct {
    double depth;
    int64_t id, other_id; /* the higher first; the other is negative for a wall */
    size_t wall;
    bool was_stuck; /* the stage has released one of them */
} Clash;

/* Of the stage before. */
typedef struct {
    bool was_transparent, was_soft;
} Before;

static char *name_other(const Run *run, Clash clash) {
    return clash.other_id < 0
               ? format_text("the wall '%s'", run->sim.world.walls[clash.wall].setup->name)
               : format_text("particle %" PRId64, clash.other_id);
}

static void explain_hardening(Run *run, Clash clash) {
    const Stage *stage = current_stage(&run->sim);
    char *other = name_other(run, clash);
    fail_at(run->error, stage->collision->where,
            "at time %.9g particle %" PRId64 " overlaps %s by %.3g radii, and hard spheres need "
            "room. Give the stage '%s' `shrink: true`, which takes just enough off all radii",
            stage->start, clash.id, other, clash.depth, stage->name);
    free(other);
}

static void explain_release(Run *run, Clash clash) {
    char *other = name_other(run, clash);
    fail_at(
        run->error, (Where){run->setup->path, 0},
        "at time %.9g particle %" PRId64 " overlaps %s by %.3g radii, as the stage %s",
        current_stage(&run->sim)->start, clash.id, other, clash.depth,
        clash.was_stuck
            ? "releases stuck particles by removing their wall. Stuck particles pass through walls "
              "and each other, but "
              "cannot be released there: keep their wall, or remove it when they are clear"
            : "begins. If they were transparent to each other, keep them so, or begin it when they "
              "are clear; a stage's `pairs` replace all earlier ones");
    free(other);
}

static void explain_clash(Run *run, const Origins *origins, Clash clash, Before before) {
    Where where = origins_find(origins, clash.id, 0);
    bool was_transparent = before.was_transparent;
    if (!where.file && before.was_soft && !run->sim.world.is_soft) {
        explain_hardening(run, clash);
        return;
    }
    if (!where.file && (clash.was_stuck || was_transparent)) {
        explain_release(run, clash);
        return;
    }
    if (clash.other_id < 0) {
        const Wall *wall = &run->sim.world.walls[clash.wall];
        fail_at(run->error, where.file ? where : wall->plugin->where,
                "particle %" PRId64 " starts overlapping the wall '%s' (%s:%ld) by %.3g radii",
                clash.id, wall->setup->name, wall->plugin->where.file, wall->plugin->where.line,
                clash.depth);
        return;
    }
    bool is_from_file = where.file && strcmp(where.file, run->setup->path) != 0;
    Where other = origins_find(origins, clash.other_id, 0);
    char *other_place =
        other.file ? format_text(" (%s:%ld)", other.file, other.line) : copy_text("");
    fail_at(run->error, where.file ? where : (Where){run->setup->path, 0},
            "particle %" PRId64 " starts overlapping particle %" PRId64 "%s by %.3g radii%s",
            clash.id, clash.other_id, other_place, clash.depth,
            run->sim.world.is_soft              ? "; soft spheres may start with up to 0.1"
            : is_from_file && clash.depth < 0.2 ? "; for soft spheres, set the file's `shrink`"
                                                : "");
    free(other_place);
}

static bool check_overlaps(Run *run, const Origins *origins, const Ids *released, Before before) {
    const Body *bodies = run->sim.world.bodies;
    double deepest = run->sim.totals.max_overlap;
    ranks_max(run->ranks, &deepest, 1);
    run->sim.domain.near.overlap_allowed =
        run->sim.world.is_soft ? greater(DEEP_OVERLAP, 1.1 * deepest) : 0;
    Overlap overlap = overlap_find(&run->sim.domain.near, true);
    double finder = overlap.excessive ? (double)run->ranks->rank : INFINITY;
    ranks_min(run->ranks, &finder, 1);
    if (isinf(finder)) {
        run->sim.totals.max_overlap = greater(run->sim.totals.max_overlap, overlap.depth);
        return true;
    }
    Clash clash = {0};
    if (overlap.excessive) {
        int64_t id = bodies[overlap.index].id;
        int64_t other = overlap.partner & WALL_BIT ? -1 : bodies[overlap.partner].id;
        clash = (Clash){overlap.depth, id > other ? id : other, id > other ? other : id,
                        overlap.partner & ~WALL_BIT, false};
    }
    ranks_broadcast(run->ranks, &clash, sizeof clash, (int)finder);
    double was_stuck = 0;
    for (size_t i = 0; i < released->count; i++) {
        was_stuck += released->items[i] == clash.id || released->items[i] == clash.other_id;
    }
    ranks_max(run->ranks, &was_stuck, 1);
    clash.was_stuck = was_stuck > 0;
    if (is_leader(run)) {
        explain_clash(run, origins, clash, before);
    }
    return all_agree(run);
}

/* Masses stay. Two radii that lose the overlap's share of the smaller are clear of each other. */
static bool make_room(Run *run) {
    World *world = &run->sim.world;
    if (!current_stage(&run->sim)->shrinks) {
        return true;
    }
    if (!simulation_load(&run->sim)) {
        return false;
    }
    double share = overlap_find(&run->sim.domain.near, false).depth;
    ranks_max(run->ranks, &share, 1);
    simulation_unload(&run->sim);
    for (uint32_t index = 0; index < world->count; index++) {
        world->tracks[index].radius *= 1 - lesser(1.001 * share, FATAL_OVERLAP);
    }
    if (share > 0) {
        summary_warn(run, format_text("the stage '%s' has shrunk all radii by %.3g%%",
                                      world->stage->name, 100.1 * share));
    }
    return true;
}

/* While it can still be mended without the loss of a run. */
static void warn_of_hardening(Run *run) {
    const Scene *scene = &run->setup->scene;
    for (const Stage *stage = scene->stages + 1; stage < scene->stages + scene->stage_count;
         stage++) {
        if (stage[-1].collision->collision.press && !stage->collision->collision.press &&
            !stage->collision->collision.transparent && !stage->shrinks) {
            summary_warn_at(run, stage->collision,
                            format_text("the stage '%s' goes back to hard spheres, and will fail "
                                        "if any then overlap, unless it has `shrink: true`",
                                        stage->name));
        }
    }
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
        if (is_owned(body) && is_stuck(body) && wall == stage->wall_count) {
            *ARRAY_PUSH(released) = body->id;
        }
    }
    return released;
}

bool stage_begin(Run *run, size_t index) {
    const Stage *stage = &run->setup->scene.stages[index];
    run->watch = (Watch){0};
    if (index == 0) {
        warn_of_hardening(run);
    }
    const World *world = &run->sim.world;
    Before before = {world->has_transparent_pairs || world->has_transparent_walls, world->is_soft};
    Ids released = find_released(&run->sim.world, stage);
    Arrivals arrivals = {.world = &run->sim.world};
    bool ready = simulation_enter_stage(&run->sim, index) && make_room(run) &&
                 add_particles(run, &arrivals) && inlets_open(run) && simulation_load(&run->sim) &&
                 check_overlaps(run, &arrivals.origins, &released, before);
    free(released.items);
    origins_free(&arrivals.origins);
    ready = ready && simulation_plan(&run->sim) && machinery_check(run);
    summary_take_warnings(run);
    return ready;
}
