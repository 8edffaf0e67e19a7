/* Runs a reader, and stands between it and the host to scale and complete what it reads. */
#include <scree/grains.h>

#include <string.h>

#include <sys/stat.h>

typedef struct {
    double length, mass, time;
} Scale;

enum { IDS_KEEP, IDS_NEW };

typedef struct {
    const char *path, *format, *columns;
    Scale scale;
    ScreeVec offset;
    double radius, mass, density, shrink;
    int64_t frame;
    int ids, decimal;
    const ScreeHost *host;
} File;

typedef struct {
    ScreeSink sink; /* first, so that `add` finds the rest */
    ScreeSink *outer;
    const File *file;
} Filter;

static const ScreeParam scale_params[] = {
    SCREE_PARAM(Scale, length, SCREE_NUMBER, "(0, inf)", "1", "0.001 reads millimetres as metres"),
    SCREE_PARAM(Scale, mass, SCREE_NUMBER, "(0, inf)", "1", "0.001 reads grams as kilograms"),
    SCREE_PARAM(Scale, time, SCREE_NUMBER, "(0, inf)", "1", "divides velocities and spins"),
    SCREE_PARAMS_END,
};

static const ScreeParam params[] = {
    SCREE_PARAM(File, path, SCREE_PATH, NULL, NULL, "the file; it may be gzipped"),
    SCREE_PARAM(File, format, SCREE_TEXT, NULL, "none",
                "the source that reads it, where the extension does not tell"),
    SCREE_PARAM_GROUP(File, scale, scale_params, "{}", "the file's units, in the config's"),
    SCREE_PARAM(File, offset, SCREE_VECTOR, NULL, "[0, 0, 0]", "added to positions, once scaled"),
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

static bool init(void *self, const ScreeHost *host) {
    ((File *)self)->host = host;
    return true;
}

/* An offset of zero must not cost -0 its sign. */
static double place(const File *file, double coordinate, double offset) {
    double scaled = coordinate * file->scale.length;
    return offset == 0 ? scaled : scaled + offset;
}

static bool add(ScreeSink *sink, const ScreeParticle *given, const char *path, long line) {
    const Filter *filter = (const Filter *)sink;
    const File *file = filter->file;
    const Scale *scale = &file->scale;
    ScreeParticle particle = scree_particle_copy(given);
    particle.id = file->ids == IDS_KEEP ? given->id : SCREE_NO_ID;
    particle.position = scree_vec(place(file, given->position.x, file->offset.x),
                                  place(file, given->position.y, file->offset.y),
                                  place(file, given->position.z, file->offset.z));
    particle.velocity = scree_scale(given->velocity, scale->length / scale->time);
    particle.spin = scree_scale(given->spin, 1 / scale->time);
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
    return added;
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
    Filter filter = {*sink, sink, file};
    filter.sink.size = sizeof filter.sink;
    filter.sink.add = add;
    filter.sink.reading = &reading;
    if (!sink->read(sink, file->path, file->format, &filter.sink)) {
        return false;
    }
    sink->time = filter.sink.time * file->scale.time;
    for (int axis = 0; axis < 3; axis++) {
        double offset = scree_component(file->offset, axis);
        sink->periodic[axis] = filter.sink.periodic[axis];
        sink->low[axis] = place(file, filter.sink.low[axis], offset);
        sink->high[axis] = place(file, filter.sink.high[axis], offset);
        sink->tilt[axis] = tilt[axis] * file->scale.length;
    }
    return true;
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
