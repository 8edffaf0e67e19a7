#include "run/inserter.h"

#include "run/run.h"

#include <inttypes.h>
#include <string.h>

/* Products of four lengths or speeds must neither overflow nor vanish. */
static const double LARGEST = 1e60;
static const double SMALLEST_MASS = 1e-60;
static const double SMALLEST_RADIUS = 1e-30;
static const double LARGEST_RADIUS = 1e30;

/* Of a source that was built for release 1. */
enum { FIRST_TABLE_SIZE = offsetof(ScreeSource, can_repeat) + sizeof(void *) };

static bool is_in_range(ScreeVec vector) {
    return fabs(vector.x) <= LARGEST && fabs(vector.y) <= LARGEST && fabs(vector.z) <= LARGEST;
}

static bool check(const ScreeParticle *particle, Where where, Error *error) {
    const char *vector = !is_in_range(particle->position)   ? "position"
                         : !is_in_range(particle->velocity) ? "velocity"
                         : !is_in_range(particle->spin)     ? "spin"
                                                            : NULL;
    if (vector) {
        return fail_at(error, where, "the particle's %s is NaN, infinite or beyond %g", vector,
                       LARGEST);
    }
    if (!(particle->radius >= SMALLEST_RADIUS && particle->radius <= LARGEST_RADIUS)) {
        return fail_at(error, where,
                       "the particle's radius is %g; it must be positive, from %g to %g",
                       particle->radius, SMALLEST_RADIUS, LARGEST_RADIUS);
    }
    if (!(particle->mass >= SMALLEST_MASS && particle->mass <= LARGEST)) {
        return fail_at(error, where,
                       "the particle's mass is %g; it must be positive, from %g to %g",
                       particle->mass, SMALLEST_MASS, LARGEST);
    }
    if (particle->id < 0 || particle->id > LARGEST_ID) {
        return fail_at(error, where,
                       "the particle's id is %" PRId64 "; it must be from 0 to %" PRId64,
                       particle->id, LARGEST_ID);
    }
    return true;
}

/* Gives the particle all of the run's properties. */
static bool complete(Inserter *inserter, ScreeParticle *particle, Where where) {
    const Properties *known = &inserter->setup->scene.properties;
    ARRAY_RESERVE(inserter->properties, known->names.count);
    for (size_t i = 0; i < known->names.count; i++) {
        double given = i < particle->property_count ? particle->properties[i] : NAN;
        if (isinf(given)) {
            return fail_at(inserter->error, where, "the particle's %s is infinite",
                           known->names.items[i]);
        }
        inserter->properties.items[i] = isnan(given) ? known->fallbacks.items[i] : given;
    }
    particle->properties = inserter->properties.items;
    particle->property_count = known->names.count;
    return true;
}

/* Gives the particle the run's own copy of its material's name. */
static bool name_material(Inserter *inserter, ScreeParticle *particle, Where where) {
    const Materials *names = &inserter->setup->scene.materials;
    size_t number = inserter->source->material;
    if (particle->material && *particle->material &&
        (!number || particle->naming == SCREE_CHOSEN)) {
        MaterialUse use = particle->naming == SCREE_UNTYPED ? MATERIAL_STAND_IN : MATERIAL_HAD;
        number = materials_add(inserter->setup, particle->material, use, where, inserter->error);
        if (!number) {
            return false;
        }
    }
    particle->material = number ? names->items[number - 1] : NULL;
    int column = properties_find(&inserter->setup->scene.properties, "material");
    if (column >= 0) {
        inserter->properties.items[column] = (double)number;
    }
    return true;
}

static bool add(ScreeSink *sink, const ScreeParticle *given, const char *file, long line) {
    Inserter *inserter = (Inserter *)sink;
    Where where = {file ? file : inserter->source->config, line};
    if (!file && line == 0) {
        where = inserter->source->where;
    }
    ScreeParticle particle = {0};
    if (inserter->source->table_size > FIRST_TABLE_SIZE) {
        particle = scree_particle_copy(given);
    } else {
        /* Its copy of a frame's particle is shorter than the `size` that came with it. */
        memcpy(&particle, given, offsetof(ScreeParticle, property_count));
        particle.size = sizeof particle;
    }
    particle.id = particle.id == SCREE_NO_ID ? sink->next_id : particle.id;
    particle.stuck = particle.stuck && *particle.stuck ? particle.stuck : NULL;
    if (!check(&particle, where, inserter->error) || !complete(inserter, &particle, where) ||
        (!inserter->is_preview && !name_material(inserter, &particle, where))) {
        return false;
    }
    inserter->out_of_order = inserter->out_of_order || particle.id < sink->next_id;
    sink->next_id = particle.id < sink->next_id ? sink->next_id : particle.id + 1;
    return inserter->take(inserter, &particle, where);
}

/* With an inlet it feeds. */
static bool produce(const Instance *source, ScreeSink *sink, ScreeInlet *inlet, Error *error) {
    if (inlet ? !source->source.feed(source->self, sink, inlet)
              : source->source.produce && !source->source.produce(source->self, sink)) {
        fail_at(error, source->where, "the source plugin '%s' (%s) failed without giving a cause",
                source->plugin.name, source->path);
    }
    return error->status == STATUS_DONE;
}

static bool read_file(ScreeSink *sink, const char *path, const char *format, ScreeSink *into) {
    Inserter *inserter = (Inserter *)sink;
    const Instance *reader =
        setup_instance(inserter->setup, SCREE_SOURCE, format, path, path, inserter->error);
    return reader && produce(reader, into, NULL, inserter->error);
}

Inserter inserter_new(Setup *setup, InsertRule take, void *context, Error *error) {
    return (Inserter){
        .sink = {.size = sizeof(ScreeSink), .add = add, .read = read_file},
        .setup = setup,
        .error = error,
        .take = take,
        .context = context,
    };
}

static void warn(ScreeSink *sink, const char *text) {
    const Inserter *inserter = (Inserter *)sink;
    summary_warn_at(inserter->run, inserter->source, copy_text(text));
}

void inserter_warn_to(Inserter *inserter, struct Run *run) {
    inserter->run = run;
    inserter->sink.warn = warn;
}

bool inserter_run(Inserter *inserter, const Instance *source) {
    return inserter_feed(inserter, source, NULL);
}

bool inserter_feed(Inserter *inserter, const Instance *source, ScreeInlet *inlet) {
    inserter->source = source;
    bool done = produce(source, &inserter->sink, inlet, inserter->error);
    free(inserter->properties.items);
    inserter->properties.items = NULL;
    inserter->properties.capacity = 0;
    return done;
}

Grain inserter_grain(const World *world, const ScreeParticle *particle) {
    return (Grain){
        .track = {space_wrap(&world->space, particle->position), 0, particle->velocity,
                  particle->radius},
        .body = {.spin = particle->spin,
                 .mass = particle->mass,
                 .last_contact = -INFINITY,
                 .id = particle->id,
                 .host = HOST_NONE},
    };
}
