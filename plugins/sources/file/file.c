/* Runs a reader, and stands between it and the host to scale and complete what it reads. */
#include <scree/grains.h>

#include <stdlib.h>
#include <string.h>

#include <sys/stat.h>

typedef struct {
    double length, mass, time;
} Scale;

typedef struct {
    ScreeVec count, spacing;
} Repeat;

enum { IDS_KEEP, IDS_NEW };

typedef struct {
    const char *path, *format, *columns;
    Scale scale;
    ScreeVec offset, spin;
    Repeat repeat;
    double radius, mass, density, shrink;
    int64_t frame;
    int ids, decimal;
    const ScreeHost *host;
} File;

/* A particle to be repeated. Its properties and texts follow it in memory. */
typedef struct Kept {
    struct Kept *next;
    ScreeParticle particle;
    long line;
    double properties[];
} Kept;

typedef struct {
    ScreeSink sink; /* first, so that `add` finds the rest */
    ScreeSink *outer;
    const File *file;
    Kept *kept, **end;
} Filter;

static const ScreeParam scale_params[] = {
    SCREE_PARAM(Scale, length, SCREE_NUMBER, "(0, inf)", "1", "0.001 reads millimetres as metres"),
    SCREE_PARAM(Scale, mass, SCREE_NUMBER, "(0, inf)", "1", "0.001 reads grams as kilograms"),
    SCREE_PARAM(Scale, time, SCREE_NUMBER, "(0, inf)", "1", "divides velocities and spins"),
    SCREE_PARAMS_END,
};

static const ScreeParam repeat_params[] = {
    SCREE_PARAM(Repeat, count, SCREE_VECTOR, "[1, 1e6]", "[1, 1, 1]", "how many in x, y and z"),
    SCREE_PARAM(
        Repeat, spacing, SCREE_VECTOR, NULL, "none",
        "from one to the next in x, y and z, once scaled; by default the size of the file's box"),
    SCREE_PARAMS_END,
};

static const ScreeParam params[] = {
    SCREE_PARAM(File, path, SCREE_PATH, NULL, NULL, "the file; it may be gzipped"),
    SCREE_PARAM(File, format, SCREE_TEXT, NULL, "none",
                "the source that reads it, where the extension does not tell"),
    SCREE_PARAM_GROUP(File, scale, scale_params, "{}", "the file's units, in the config's"),
    SCREE_PARAM(File, offset, SCREE_VECTOR, NULL, "[0, 0, 0]", "added to positions, once scaled"),
    SCREE_PARAM(File, spin, SCREE_VECTOR, NULL, "[0, 0, 0]",
                "added: they turn as one body, about the file's origin"),
    SCREE_PARAM_GROUP(File, repeat, repeat_params, "{}", "copies side by side, which get new ids"),
    SCREE_PARAM(File, radius, SCREE_NUMBER, "(0, inf)", "none", "where the file gives none"),
    SCREE_PARAM(File, mass, SCREE_NUMBER, "(0, inf)", "none", "where the file gives none"),
    SCREE_PARAM(File, density, SCREE_NUMBER, "(0, inf)", "none", "where the file gives no mass"),
    SCREE_PARAM(File, shrink, SCREE_NUMBER, "[0, 1)", "0",
                "takes this fraction off each radius, so that soft spheres no longer overlap"),
    SCREE_PARAM(File, ids, SCREE_CHOICE, "keep|new", "keep", "`new` ignores the file's"),
    SCREE_PARAM(File, frame, SCREE_INTEGER, NULL, "-1",
                "of a file that has several: 0 is the first, -1 the last"),
    SCREE_PARAM(File, columns, SCREE_TEXT, NULL, "none",
                "a table's columns, such as `x y z - radius`, in place of its header"),
    SCREE_PARAM(File, decimal, SCREE_CHOICE, "auto|point|comma", "auto", "a table's decimal mark"),
    SCREE_PARAMS_END,
};

static double copies_of(const File *file) {
    return file->repeat.count.x * file->repeat.count.y * file->repeat.count.z;
}

static bool init(void *self, const ScreeHost *host) {
    File *file = self;
    ScreeVec count = file->repeat.count;
    file->host = host;
    return (count.x == floor(count.x) && count.y == floor(count.y) && count.z == floor(count.z)) ||
           host->fail(host, "repeat.count", "`count` takes whole numbers");
}

/* Returns the copy, and moves `into` past it. */
static const char *copy_text(const char *text, char **into) {
    if (text == NULL) {
        return NULL;
    }
    char *copy = memcpy(*into, text, strlen(text) + 1);
    *into += strlen(text) + 1;
    return copy;
}

static size_t text_size(const char *text) { return text == NULL ? 0 : strlen(text) + 1; }

static bool keep(Filter *filter, const ScreeParticle *particle, long line) {
    size_t numbers = particle->property_count * sizeof(double);
    Kept *kept =
        malloc(sizeof *kept + numbers + text_size(particle->stuck) + text_size(particle->material));
    if (kept == NULL) {
        return filter->file->host->fail(filter->file->host, "repeat", "out of memory");
    }
    *kept = (Kept){NULL, *particle, line};
    kept->particle.id = SCREE_NO_ID;
    kept->particle.properties =
        numbers ? memcpy(kept->properties, particle->properties, numbers) : NULL;
    char *texts = (char *)kept->properties + numbers;
    kept->particle.stuck = copy_text(particle->stuck, &texts);
    kept->particle.material = copy_text(particle->material, &texts);
    *filter->end = kept;
    filter->end = &kept->next;
    return true;
}

/* An offset of zero must not cost -0 its sign. */
static double place(const File *file, double coordinate, double offset) {
    double scaled = coordinate * file->scale.length;
    return offset == 0 ? scaled : scaled + offset;
}

static bool add(ScreeSink *sink, const ScreeParticle *given, const char *path, long line) {
    Filter *filter = (Filter *)sink;
    const File *file = filter->file;
    const Scale *scale = &file->scale;
    ScreeParticle particle = scree_particle_copy(given);
    particle.id = file->ids == IDS_KEEP ? given->id : SCREE_NO_ID;
    particle.position = scree_vec(place(file, given->position.x, file->offset.x),
                                  place(file, given->position.y, file->offset.y),
                                  place(file, given->position.z, file->offset.z));
    particle.velocity = scree_scale(given->velocity, scale->length / scale->time);
    particle.spin = scree_scale(given->spin, 1 / scale->time);
    scree_add_turning(&particle, file->spin, file->offset);
    particle.radius = isnan(given->radius) ? file->radius : given->radius * scale->length;
    particle.mass = isnan(given->mass) ? scree_mass(file->mass, file->density, particle.radius)
                                       : given->mass * scale->mass;
    if (isnan(particle.radius)) {
        return file->host->fail_at(file->host, path, line,
                                   "no radius or diameter: add one, or set the option `radius`");
    }
    if (isnan(particle.mass)) {
        return file->host->fail_at(
            file->host, path, line,
            "no mass or density: add one, or set the option `mass` or `density`");
    }
    particle.radius *= 1 - file->shrink;
    bool added = filter->outer->add(filter->outer, &particle, path, line);
    sink->next_id = filter->outer->next_id;
    return added && (copies_of(file) == 1 || keep(filter, &particle, line));
}

/* In x first. The sink has the file's box, which grows with the copies. */
static bool add_copies(const File *file, const Kept *first, ScreeSink *sink) {
    const ScreeHost *host = file->host;
    double rows = 0;
    for (const Kept *kept = first; kept != NULL; kept = kept->next) {
        rows++;
    }
    if (rows * copies_of(file) > 2e9) {
        return host->fail(host, "repeat.count", "this makes %g particles; the limit is 2e9",
                          rows * copies_of(file));
    }
    double spacing[3];
    for (int axis = 0; axis < 3; axis++) {
        double count = scree_component(file->repeat.count, axis);
        double given = scree_component(file->repeat.spacing, axis);
        spacing[axis] = isnan(given) ? sink->high[axis] - sink->low[axis] : given;
        if (count > 1 &&
            (spacing[axis] == 0 ||
             (isnan(given) && (sink->tilt[0] != 0 || sink->tilt[1] != 0 || sink->tilt[2] != 0)))) {
            return host->fail(host, "repeat", "copies in %c need a `spacing` that is not 0%s",
                              "xyz"[axis],
                              isnan(given) ? ", since the file has no upright box" : "");
        }
        (spacing[axis] > 0 ? sink->high : sink->low)[axis] += (count - 1) * spacing[axis];
    }
    for (int64_t copy = 1; first != NULL && (double)copy < copies_of(file); copy++) {
        double by[3];
        int64_t left = copy;
        for (int axis = 0; axis < 3; axis++) {
            int64_t count = (int64_t)scree_component(file->repeat.count, axis);
            by[axis] = (double)(left % count) * spacing[axis];
            left /= count;
        }
        for (const Kept *kept = first; kept != NULL; kept = kept->next) {
            ScreeParticle particle = kept->particle;
            particle.position = scree_add(particle.position, scree_vec(by[0], by[1], by[2]));
            if (!sink->add(sink, &particle, file->path, kept->line)) {
                return false;
            }
        }
    }
    return true;
}

static bool produce(void *self, ScreeSink *sink) {
    const File *file = self;
    if (!isnan(file->mass) && !isnan(file->density)) {
        return scree_one_of(file->host, "mass", true, "density", true);
    }
    if (file->format != NULL && strcmp(file->format, "file") == 0) {
        return file->host->fail(file->host, "format", "`file` is no format; `csv` is one");
    }
    double tilt[3] = {0, 0, 0};
    ScreeReading reading = {
        .size = sizeof reading,
        .columns = file->columns,
        .decimal = "\0.,"[file->decimal],
        .frame = file->frame,
        .radius = file->radius / file->scale.length,
        .mass_scale = file->scale.mass,
        .time_scale = file->scale.time,
        .tilt = tilt,
    };
    Filter filter = {*sink, sink, file, NULL, &filter.kept};
    filter.sink.size = sizeof filter.sink;
    filter.sink.add = add;
    filter.sink.warn = NULL;
    filter.sink.reading = &reading;
    bool added = sink->read(sink, file->path, file->format, &filter.sink);
    sink->time = filter.sink.time * file->scale.time;
    for (int axis = 0; axis < 3; axis++) {
        double offset = scree_component(file->offset, axis);
        sink->periodic[axis] = filter.sink.periodic[axis];
        sink->low[axis] = place(file, filter.sink.low[axis], offset);
        sink->high[axis] = place(file, filter.sink.high[axis], offset);
        sink->tilt[axis] = tilt[axis] * file->scale.length;
    }
    added = added && add_copies(file, filter.kept, sink);
    while (filter.kept != NULL) {
        Kept *next = filter.kept->next;
        free(filter.kept);
        filter.kept = next;
    }
    return added;
}

/* A pipe can be read only once. */
static bool can_repeat(const void *self) {
    struct stat status;
    return stat(((const File *)self)->path, &status) != 0 || S_ISREG(status.st_mode) ||
           S_ISDIR(status.st_mode);
}

static const ScreeSource source = {
    .size = sizeof source, .produce = produce, .can_repeat = can_repeat};

const ScreePlugin scree_plugin = {
    SCREE_PLUGIN_HEAD, .kind = SCREE_SOURCE,          .name = "file",
    .table = &source,  .instance_size = sizeof(File), .params = params,
    .init = init,
};
