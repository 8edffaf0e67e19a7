/* Absorbed particles on their way to the outputs that record them. */
#include "physics/materials.h"
#include "run/run.h"

/* Its properties follow it. */
typedef struct {
    Moment moment;
    double time;
    size_t wall;
    ScreeParticle particle;
} Absorbed;

typedef struct {
    ScreeFrame frame; /* first, so that its callbacks find the rest */
    const Run *run;
    const OutputSetup *output;
    Selection selection;
    size_t at;
    ScreeParticle particle;
} Batch;

static size_t absorbed_size(const World *world) {
    return sizeof(Absorbed) + world->property_count * sizeof(double);
}

static void note_absorbed(void *listener, const Impact *impact) {
    Run *run = listener;
    const World *world = &run->sim.world;
    const Track *track = &world->tracks[impact->index];
    const double *properties = world_properties(world, impact->index);
    Absorbed absorbed = {
        {world->drift.start, track->stamp, world->bodies[impact->index].id},
        world_time(world, track->stamp),
        (size_t)impact->wall,
        simulation_particle(&run->sim, track, &world->bodies[impact->index], properties)};
    bytes_append(&run->absorbed, &absorbed, sizeof absorbed);
    if (properties) {
        bytes_append(&run->absorbed, properties, world->property_count * sizeof(double));
    }
}

void absorbed_listen(Run *run) {
    for (size_t i = 0; i < run->setup->output_count; i++) {
        if (run->setup->outputs[i].instance->output.absorb) {
            run->sim.totals.on_absorbed = note_absorbed;
            run->sim.totals.listener = run;
        }
    }
}

static const ScreeParticle *next_absorbed(ScreeFrame *frame) {
    Batch *batch = (Batch *)frame;
    const Run *run = batch->run;
    const World *world = &run->sim.world;
    while (batch->at < run->absorbed.count) {
        const Absorbed *absorbed =
            (const Absorbed *)(const void *)(run->absorbed.items + batch->at);
        const double *properties = (const double *)(const void *)(absorbed + 1);
        size_t material = material_in(world, properties);
        batch->at += absorbed_size(world);
        if (!batch->selection.hides[material] && absorbed->time >= batch->output->from &&
            absorbed->time <= batch->output->until) {
            frame->time = absorbed->time;
            batch->particle = absorbed->particle;
            batch->particle.properties = properties;
            batch->particle.material = material_name(world, material);
            batch->particle.stuck = run->setup->wall_names[absorbed->wall];
            return &batch->particle;
        }
    }
    return NULL;
}

static void rewind_batch(ScreeFrame *frame) { ((Batch *)frame)->at = 0; }

static void deliver(Run *run, size_t i) {
    const OutputSetup *output = &run->setup->outputs[i];
    Batch batch = {view_bare_frame(&run->sim),           run, output,
                   output_selection(run->setup, output), 0,   {0}};
    batch.frame.next = next_absorbed;
    batch.frame.rewind = rewind_batch;
    while (next_absorbed(&batch.frame)) {
        batch.frame.particles++;
    }
    if (batch.frame.particles > 0) {
        output_call(run, i, output->instance->output.absorb, &batch.frame);
    }
}

bool absorbed_flush(Run *run) {
    if (!run->sim.totals.on_absorbed) {
        return true;
    }
    if (records_gather(run->ranks, &run->absorbed, absorbed_size(&run->sim.world))) {
        for (size_t i = 0; i < run->setup->output_count; i++) {
            if (run->setup->outputs[i].instance->output.absorb) {
                deliver(run, i);
            }
        }
    }
    run->absorbed.count = 0;
    return all_agree(run);
}
