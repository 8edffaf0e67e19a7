/* Bounces on their way to the outputs that ask for them. */
#include "physics/materials.h"
#include "run/run.h"

typedef struct {
    Moment moment;
    size_t material;
    ScreeImpact impact;
} Bounce;

static const Bounce *bounce_at(const Run *run, size_t byte) {
    return (const Bounce *)(const void *)(run->impacts.items + byte);
}

static bool is_listening(const Run *run, size_t i) {
    const OutputSetup *output = &run->setup->outputs[i];
    return output->instance->output.impact && run->clocks[i].index > 0 &&
           run->sim.world.stage->start < output->until;
}

static void note_impact(void *listener, uint32_t index, double time, ScreeVec normal,
                        ScreeVec kick) {
    Run *run = listener;
    const World *world = &run->sim.world;
    const Body *body = &world->bodies[index];
    size_t first = 0;
    while (first < run->setup->output_count && !is_listening(run, first)) {
        first++;
    }
    if (first < run->setup->output_count && is_owned(body)) {
        Sphere sphere = free_sphere(world, &world->tracks[index], time);
        *(Bounce *)bytes_extend(&run->impacts, sizeof(Bounce)) =
            (Bounce){{world->drift.start, time, body->id},
                     material_of(world, index),
                     {sizeof(ScreeImpact), world_time(world, time), body->id,
                      space_wrap(&world->space, sphere.position),
                      scree_scale(normal, -sphere.radius), scree_scale(kick, body->mass)}};
    }
}

void impacts_listen(Run *run) {
    for (size_t i = 0; i < run->setup->output_count; i++) {
        if (run->setup->outputs[i].instance->output.impact) {
            run->sim.world.on_impact = note_impact;
            run->sim.world.listener = run;
        }
    }
}

void impacts_settle(Run *run) {
    while (run->ranks->count > 1 && run->impacts.count > 0) {
        const Moment *last = &bounce_at(run, run->impacts.count - sizeof(Bounce))->moment;
        if (last->drift_start < run->sim.world.drift.start || last->stamp < run->sim.cursor.now) {
            return;
        }
        run->impacts.count -= sizeof(Bounce);
    }
}

static void deliver(const Run *run, const OutputSetup *output) {
    Selection selection = output_selection(run->setup, output);
    for (size_t at = 0; at < run->impacts.count; at += sizeof(Bounce)) {
        const Bounce *bounce = bounce_at(run, at);
        if (!selection.hides[bounce->material]) {
            output->instance->output.impact(output->instance->self, &bounce->impact);
        }
    }
}

void impacts_flush(Run *run) {
    if (run->sim.world.on_impact && records_gather(run->ranks, &run->impacts, sizeof(Bounce))) {
        for (size_t i = 0; i < run->setup->output_count; i++) {
            if (is_listening(run, i)) {
                deliver(run, &run->setup->outputs[i]);
            }
        }
    }
    run->impacts.count = 0;
}
