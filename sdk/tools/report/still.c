/* A sample of a frame's particles, read by whichever source plugin claims the file. */
#include "base/memory.h"
#include "report/parts.h"

#include <limits.h>

#define FIELDS 6

typedef struct {
    uint64_t lot;
    float fields[FIELDS];
    size_t material;
} Kept;

typedef struct {
    ScreeSink sink; /* first, so that its callbacks find the rest */
    Setup *setup;
    Error *error;
    ScreeVec *origin;
    ARRAY(Kept) kept;
    size_t most;
    uint64_t total, highest_lot;
} Sampler;

static const ScreeParticle *no_particle(ScreeFrame *frame) {
    (void)frame;
    return NULL;
}

static void stay(ScreeFrame *frame) { (void)frame; }

static void thin(Sampler *sampler) {
    sampler->highest_lot -= sampler->highest_lot / 8;
    size_t count = 0;
    for (size_t i = 0; i < sampler->kept.count; i++) {
        if (sampler->kept.items[i].lot < sampler->highest_lot) {
            sampler->kept.items[count++] = sampler->kept.items[i];
        }
    }
    sampler->kept.count = count;
}

/* Each particle draws a lot from its id, and those with low lots stay. */
static bool add(ScreeSink *sink, const ScreeParticle *given, const char *file, long line) {
    const ScreeParticle copy = scree_particle_copy(given);
    const ScreeParticle *particle = &copy;
    Sampler *sampler = (Sampler *)sink;
    uint64_t id = particle->id == SCREE_NO_ID ? sampler->total : (uint64_t)particle->id;
    uint64_t lot = id * UINT64_C(0x9e3779b97f4a7c15);
    sink->next_id = (int64_t)++sampler->total;
    if (lot >= sampler->highest_lot || sampler->kept.count > sampler->most) {
        return true;
    }
    if (!scree_is_finite(*sampler->origin)) {
        *sampler->origin = particle->position;
    }
    ScreeVec at = scree_sub(particle->position, *sampler->origin);
    float speed = particle->stuck ? -1 : (float)scree_norm(particle->velocity);
    size_t material = 0;
    if (particle->material && *particle->material) {
        material = materials_add(sampler->setup, particle->material, MATERIAL_HAD,
                                 (Where){file, line}, &(Error){0});
    }
    *ARRAY_PUSH(sampler->kept) = (Kept){lot,
                                        {(float)at.x, (float)at.y, (float)at.z,
                                         (float)particle->radius, (float)particle->mass, speed},
                                        material};
    while (sampler->kept.count > sampler->most && sampler->highest_lot >= 8) {
        thin(sampler);
    }
    return true;
}

static bool read_file(ScreeSink *sink, const char *path, const char *format, ScreeSink *into) {
    Sampler *sampler = (Sampler *)sink;
    Instance *source =
        setup_instance(sampler->setup, SCREE_SOURCE, format, path, path, sampler->error);
    if (source) {
        source->host.note_at = NULL; /* a picture needs few of a frame's columns */
    }
    return source && source->source.produce(source->self, into);
}

bool read_still(Setup *setup, const char *path, size_t most, ScreeVec *origin, Still *still,
                Error *error) {
    ScreeFrame frame = {.size = sizeof frame, .stage = "", .next = no_particle, .rewind = stay};
    Sampler sampler = {
        .sink = {.size = sizeof(ScreeSink),
                 .frame = &frame,
                 .add = add,
                 .read = read_file,
                 .time = NAN},
        .setup = setup,
        .error = error,
        .origin = origin,
        .most = most,
        .highest_lot = UINT64_MAX,
    };
    bool whole = read_file(&sampler.sink, path, NULL, &sampler.sink);
    *still = (Still){.total = sampler.total, .time = sampler.sink.time};
    still->bytes = allocate(sampler.kept.count + 1, FIELDS * sizeof(float) + 1);
    still->count = sampler.kept.count;
    still->materials = still->bytes + still->count * FIELDS * sizeof(float);
    for (size_t i = 0; i < still->count; i++) {
        size_t material = sampler.kept.items[i].material;
        still->materials[i] = material <= UCHAR_MAX ? (unsigned char)material : 0;
    }
    for (size_t i = 0; i < sampler.kept.count * FIELDS; i++) {
        uint32_t bits;
        memcpy(&bits, &sampler.kept.items[i / FIELDS].fields[i % FIELDS], sizeof bits);
        for (unsigned shift = 0; shift < 32; shift += 8) {
            still->bytes[still->size++] = (unsigned char)(bits >> shift);
        }
    }
    free(sampler.kept.items);
    return whole;
}
