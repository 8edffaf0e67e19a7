/* A few particles over time. Heights are against gravity, or along z. */
#include <scree/bounds.h>
#include <scree/plot.h>
#include <scree/state.h>
#include <scree/tally.h>

#define MOST_UNCHOSEN 1000
#define MOST_MEASURED 12

typedef struct {
    double id, deepest;
    ScreeTally depth;
} Record;

typedef struct {
    ScreeList ids;
    double surface, settle;
    const ScreeHost *host;
    double *sorted;
    struct {
        double has_surface, surface;
        Record records[MOST_MEASURED]; /* of the first that were seen; unused ones have the id -1 */
    } kept;
} Track;

static const ScreeParam params[] = {
    SCREE_PARAM(Track, ids, SCREE_NUMBERS, "[0, 9007199254740992)", "none",
                "the particles to follow; if absent, all that the output's `material` lets it see"),
    SCREE_PARAM(Track, surface, SCREE_AUTO, NULL, "auto",
                "the height that depth counts from; auto is the top of the other particles at the "
                "first observation, or 0"),
    SCREE_PARAM_SETTLE(Track),
    SCREE_PARAMS_END,
};

static const ScreePlot plots[] = {
    {.title = "Depth below the surface",
     .x = "time",
     .y_label = "depth",
     .lines = "depth",
     .by = "id"},
    {.title = "Position along x", .x = "time", .y_label = "x", .lines = "x", .by = "id"},
    {.title = "Position along y", .x = "time", .y_label = "y", .lines = "y", .by = "id"},
    {.title = "Position along z", .x = "time", .y_label = "z", .lines = "z", .by = "id"},
    {.title = "Speed", .x = "time", .y_label = "speed", .lines = "speed", .by = "id"},
};

static bool is_chosen(const Track *self, const ScreeParticle *particle) {
    double id = (double)particle->id;
    return !self->sorted || bsearch(&id, self->sorted, self->ids.count, sizeof id, scree_rising_);
}

/* The heights in a level bed are spread evenly, so its quartiles give its top, whatever strays. */
static double find_surface(const Track *self, ScreeFrame *frame, ScreeVec up) {
    ScreeSample heights;
    scree_sample_begin(&heights);
    for (const ScreeParticle *p = frame->next(frame); p; p = frame->next(frame)) {
        if (!p->stuck && !is_chosen(self, p)) {
            scree_sample_add(&heights, scree_dot(p->position, up));
        }
    }
    frame->rewind(frame);
    double low = 0;
    double high = 0;
    if (heights.count > 0) {
        scree_sample_range(&heights, 0.25, &low, &high);
    }
    return high + (high - low) / 2;
}

static void note_depth(Track *self, double id, double time, double depth) {
    for (Record *record = self->kept.records; record < self->kept.records + MOST_MEASURED;
         record++) {
        if (record->id < 0 || record->id == id) {
            record->deepest = record->id < 0 ? depth : fmax(record->deepest, depth);
            record->id = id;
            scree_tally_add(&record->depth, self->settle, time, depth, 1);
            return;
        }
    }
}

static bool observe(void *instance, ScreeFrame *frame, ScreeWriter *writer) {
    Track *self = instance;
    if (!self->sorted && frame->particles > MOST_UNCHOSEN) {
        return self->host->fail(self->host, NULL,
                                "it would follow over %d particles; choose some with `ids` or "
                                "`material`, or write frames with `csv`",
                                MOST_UNCHOSEN);
    }
    FILE *file = scree_table(writer, NULL, "time,id,x,y,z,vx,vy,vz,wx,wy,wz,speed,depth\n");
    if (!file) {
        return false;
    }
    ScreeVec up = scree_unit_or(scree_scale(frame->gravity, -1), scree_vec(0, 0, 1));
    if (self->kept.has_surface == 0) {
        self->kept.surface = isnan(self->surface) ? find_surface(self, frame, up) : self->surface;
        self->kept.has_surface = 1;
    }
    for (const ScreeParticle *p = frame->next(frame); p; p = frame->next(frame)) {
        if (is_chosen(self, p)) {
            double depth = self->kept.surface - (scree_dot(p->position, up) - p->radius);
            double cells[] = {p->position.x, p->position.y,           p->position.z, p->velocity.x,
                              p->velocity.y, p->velocity.z,           p->spin.x,     p->spin.y,
                              p->spin.z,     scree_norm(p->velocity), depth};
            fprintf(file, "%s,%lld", scree_numeral(frame->time).text, (long long)p->id);
            scree_put_cells(file, cells, sizeof cells / sizeof cells[0]);
            fputc('\n', file);
            note_depth(self, (double)p->id, frame->time, depth);
        }
    }
    return scree_describe_plots(writer, plots, sizeof plots / sizeof plots[0]);
}

static void measure(ScreeWriter *writer, const char *what, double id, const char *ending,
                    double value) {
    char name[64];
    snprintf(name, sizeof name, "%s_%.0f%s", what, id, ending);
    writer->measure(writer, name, value);
}

static bool finish(void *instance, ScreeFrame *frame, ScreeWriter *writer) {
    (void)frame;
    const Track *self = instance;
    size_t seen = 0;
    for (; seen < MOST_MEASURED && self->kept.records[seen].id >= 0; seen++) {
        const Record *record = &self->kept.records[seen];
        ScreeMean depth = scree_tally_mean(&record->depth, self->settle);
        measure(writer, "depth", record->id, "", depth.weight > 0 ? depth.mean : NAN);
        measure(writer, "depth", record->id, "_scatter", scree_mean_scatter(depth));
        measure(writer, "deepest", record->id, "", record->deepest);
    }
    writer->measure(writer, "surface", self->kept.surface);
    if (seen < MOST_MEASURED && (seen == 0 || seen < self->ids.count)) {
        writer->say(writer, "%s: only %zu of the chosen particles were ever seen", writer->name,
                    seen);
    }
    return true;
}

static bool init(void *instance, const ScreeHost *host) {
    Track *self = instance;
    self->host = host;
    for (size_t i = 0; i < MOST_MEASURED; i++) {
        self->kept.records[i].id = -1;
    }
    size_t count = self->ids.count;
    if (count == 0) {
        return true;
    }
    self->sorted = malloc(count * sizeof(double));
    if (!self->sorted) {
        return host->fail(host, NULL, "out of memory");
    }
    memcpy(self->sorted, self->ids.items, count * sizeof(double));
    qsort(self->sorted, count, sizeof(double), scree_rising_);
    for (size_t i = 0; i < count; i++) {
        double id = self->sorted[i];
        if (id != floor(id) || (i > 0 && id == self->sorted[i - 1])) {
            return host->fail(host, "ids", "%.16g is %s", id,
                              id != floor(id) ? "not a whole number" : "given twice");
        }
    }
    return true;
}

static void destroy(void *instance) { free(((Track *)instance)->sorted); }

static size_t save(void *instance, const double **values) {
    const Track *self = instance;
    *values = (const double *)&self->kept;
    return sizeof self->kept / sizeof(double);
}

static bool restore(void *instance, const double *values, size_t count) {
    Track *self = instance;
    return scree_restore_fixed(self->host, &self->kept, sizeof self->kept, values, count);
}

static const ScreeOutput output = {.size = sizeof output, .observe = observe, .finish = finish};

const ScreePlugin scree_plugin = {
    SCREE_PLUGIN_HEAD,
    .kind = SCREE_OUTPUT,
    .name = "track",
    .table = &output,
    .instance_size = sizeof(Track),
    .params = params,
    .init = init,
    .destroy = destroy,
    .save = save,
    .restore = restore,
};
