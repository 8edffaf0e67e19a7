/* Beginning a stage: its walls, its new particles, and the checks on both. */
#include "base/spelling.h"
#include "run/clearance.h"
#include "run/inserter.h"
#include "run/run.h"
#include "run/view.h"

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

bool stage_begin(Run *run, size_t index) {
    const Stage *stage = &run->setup->scene.stages[index];
    run->watch = (Watch){0};
    if (index == 0) {
        clearance_warn(run);
        outputs_warn(run);
    }
    Before before = clearance_note(run, stage);
    Arrivals arrivals = {.world = &run->sim.world};
    int64_t first_id = run->next_id;
    bool ready = simulation_enter_stage(&run->sim, index) && clearance_make(run) &&
                 add_particles(run, &arrivals) && inlets_open(run) && simulation_load(&run->sim) &&
                 clearance_check(run, &arrivals.origins, &before);
    free(before.released.items);
    origins_free(&arrivals.origins);
    ready = ready && slow_fields_update(&run->sim);
    if (ready) {
        survey_set_blow(run, NULL);
    }
    ready = ready && simulation_plan(&run->sim) && machinery_check(run);
    summary_take_warnings(run);
    if (ready) {
        clearance_compare(run, &before);
        survey_check_overlaps(run, run->next_id - first_id);
        resolution_warn(run);
        energy_begin(run);
    }
    return ready;
}
