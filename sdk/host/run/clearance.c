#include "run/clearance.h"

#include "search/overlap.h"

#include <inttypes.h>
#include <string.h>

typedef struct {
    double depth;
    int64_t id, other_id; /* the higher first; the other is negative for a wall */
    size_t wall;
    bool was_stuck; /* the stage has released one of them */
} Clash;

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

static void explain_clash(Run *run, const Origins *origins, Clash clash, const Before *before) {
    Where where = origins_find(origins, clash.id, 0);
    bool was_transparent = before->was_transparent;
    if (!where.file && before->was_soft && !run->sim.world.is_soft) {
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

bool clearance_check(Run *run, const Origins *origins, const Before *before) {
    const Ids *released = &before->released;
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

/* Two radii that lose the overlap's share of the smaller are clear of each other. */
bool clearance_make(Run *run) {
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

void clearance_warn(Run *run) {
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

static double stir_of(Run *run) {
    View view;
    if (!run->sim.world.is_soft || !view_open(&view, &run->sim, cursor_time(&run->sim.cursor))) {
        return 0;
    }
    double stir =
        view.frame.kinetic_energy + view.frame.spin_energy + fabs(view.frame.elastic_energy);
    view_close(&view);
    return stir;
}

Before clearance_note(Run *run, const Stage *stage) {
    const World *world = &run->sim.world;
    return (Before){find_released(world, stage),
                    world->has_transparent_pairs || world->has_transparent_walls, world->is_soft,
                    stir_of(run)};
}

void clearance_compare(Run *run, const Before *before) {
    View view;
    const Stage *stage = current_stage(&run->sim);
    if (!before->was_soft || !run->sim.world.is_soft ||
        !view_open(&view, &run->sim, stage->start)) {
        return;
    }
    if (view.frame.elastic_energy > 3 * before->stir) {
        summary_warn_at(
            run, stage->collision,
            format_text("as the stage '%s' begins, the overlaps hold an energy of %.3g, "
                        "where contacts and motion had %.3g. That will throw the grains "
                        "apart. To go on with a stiffer law, give the stage `shrink: true`",
                        stage->name, view.frame.elastic_energy, before->stir));
    }
    view_close(&view);
}
