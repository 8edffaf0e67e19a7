/* Hard spheres give impulses, so a force is the impulse of an interval over its length. */
#include <scree/plot.h>
#include <scree/state.h>
#include <scree/tally.h>

#include <stdlib.h>

#define MOST_SAID 8

/* Only doubles, so that a checkpoint can hold it. The wall's name follows, a double a byte, since
   the wall may be gone when the run ends. */
typedef struct {
    ScreeVec impulse;
    ScreeTally force[3];
    double name_length;
    double name[];
} Record;

#define RECORD_HEAD (sizeof(Record) / sizeof(double))

typedef struct {
    double settle;
    const ScreeHost *host;
    double *state; /* the time of the last observation, then the records */
    size_t state_count;
} Forces;

static const ScreeParam params[] = {SCREE_PARAM_SETTLE(Forces), SCREE_PARAMS_END};

static const ScreePlot plots[] = {
    {.title = "Force on each wall",
     .x = "time",
     .y_label = "force",
     .lines = "force",
     .by = "wall"},
};

static Record *record_at(const Forces *self, size_t place) { return (Record *)&self->state[place]; }

static size_t after(const Forces *self, size_t place) {
    return place + RECORD_HEAD + (size_t)record_at(self, place)->name_length;
}

static bool is_named(const Record *record, const char *name) {
    size_t i = 0;
    while (name[i] && (double)i < record->name_length &&
           record->name[i] == (unsigned char)name[i]) {
        i++;
    }
    return !name[i] && (double)i == record->name_length;
}

static bool grow(Forces *self, size_t added) {
    double *state = realloc(self->state, (self->state_count + added) * sizeof(double));
    if (!state) {
        self->host->fail(self->host, NULL, "out of memory");
        return false;
    }
    memset(state + self->state_count, 0, added * sizeof(double));
    self->state = state;
    self->state_count += added;
    return true;
}

/* Walls keep their order, so the search begins at `*place`, which is left at the next record. */
static Record *record_of(Forces *self, const char *name, size_t *place) {
    size_t starts[] = {*place, 1};
    for (int pass = 0; pass < 2; pass++) {
        for (size_t at = starts[pass]; at < self->state_count; at = after(self, at)) {
            if (is_named(record_at(self, at), name)) {
                *place = after(self, at);
                return record_at(self, at);
            }
        }
    }
    size_t end = self->state_count;
    size_t length = strlen(name);
    if (!grow(self, RECORD_HEAD + length)) {
        return NULL;
    }
    Record *record = record_at(self, end);
    record->name_length = (double)length;
    for (size_t i = 0; i < length; i++) {
        record->name[i] = (unsigned char)name[i];
    }
    *place = self->state_count;
    return record;
}

static void log_force(const Forces *self, Record *record, const ScreeWallView *wall, double time,
                      FILE *file) {
    double since = self->state[0];
    ScreeVec force = scree_scale(scree_sub(wall->impulse, record->impulse), 1 / (time - since));
    double cells[] = {force.x, force.y, force.z, scree_norm(force)};
    fprintf(file, "%s,", scree_numeral(time).text);
    scree_put_csv_label(file, wall->name);
    scree_put_cells(file, cells, sizeof cells / sizeof cells[0]);
    fputc('\n', file);
    for (int axis = 0; axis < 3; axis++) {
        scree_tally_add(&record->force[axis], self->settle, since, cells[axis], time - since);
    }
}

static bool observe(void *instance, ScreeFrame *frame, ScreeWriter *writer) {
    Forces *self = instance;
    FILE *file = scree_table(writer, NULL, "time,wall,fx,fy,fz,force\n");
    bool first = self->state_count == 0;
    if (!file || (first && !grow(self, 1))) {
        return false;
    }
    size_t place = 1;
    for (size_t i = 0; i < frame->wall_count; i++) {
        Record *record = record_of(self, frame->walls[i]->name, &place);
        if (!record) {
            return false;
        }
        if (!first && frame->time > self->state[0]) {
            log_force(self, record, frame->walls[i], frame->time, file);
        }
        record->impulse = frame->walls[i]->impulse;
    }
    self->state[0] = frame->time;
    return scree_describe_plots(writer, plots, sizeof plots / sizeof plots[0]);
}

static bool conclude(const Forces *self, const Record *record, bool aloud, ScreeWriter *writer) {
    size_t length = (size_t)record->name_length;
    char *key = calloc(length + sizeof "_fx", 1);
    if (!key) {
        return self->host->fail(self->host, NULL, "out of memory");
    }
    for (size_t i = 0; i < length; i++) {
        key[i] = (char)(unsigned char)record->name[i];
    }
    ScreeMean mean[3];
    for (int axis = 0; axis < 3; axis++) {
        mean[axis] = scree_tally_mean(&record->force[axis], self->settle);
        snprintf(key + length, sizeof "_fx", "_f%c", "xyz"[axis]);
        writer->measure(writer, key, mean[axis].mean);
    }
    if (aloud) {
        writer->say(writer, "Mean force on %.*s from t = %g: [%.5g, %.5g, %.5g]", (int)length, key,
                    mean[0].from, mean[0].mean, mean[1].mean, mean[2].mean);
    }
    free(key);
    return true;
}

static bool finish(void *instance, ScreeFrame *frame, ScreeWriter *writer) {
    (void)frame;
    const Forces *self = instance;
    size_t count = 0;
    for (size_t at = 1; at < self->state_count; at = after(self, at)) {
        const Record *record = record_at(self, at);
        if (record->force[0].samples > 0 && !conclude(self, record, count++ < MOST_SAID, writer)) {
            return false;
        }
    }
    if (count == 0) {
        writer->say(writer, "%s: no wall was observed twice after the settling time", writer->name);
    } else if (count > MOST_SAID) {
        writer->say(writer, "summary.json has the forces on %zu more walls", count - MOST_SAID);
    }
    return true;
}

static bool init(void *instance, const ScreeHost *host) {
    ((Forces *)instance)->host = host;
    return true;
}

static void destroy(void *instance) { free(((Forces *)instance)->state); }

static size_t save(void *instance, const double **values) {
    const Forces *self = instance;
    *values = self->state;
    return self->state_count;
}

static bool restore(void *instance, const double *values, size_t count) {
    Forces *self = instance;
    self->state_count = 0;
    if (count == 0) {
        return true;
    }
    if (!grow(self, count)) {
        return false;
    }
    memcpy(self->state, values, count * sizeof(double));
    size_t at = 1;
    while (at + RECORD_HEAD <= count && record_at(self, at)->name_length >= 0 &&
           record_at(self, at)->name_length < (double)count) {
        at = after(self, at);
    }
    return at == count || scree_refuse_state(self->host);
}

static const ScreeOutput output = {.size = sizeof output, .observe = observe, .finish = finish};

const ScreePlugin scree_plugin = {
    SCREE_PLUGIN_HEAD,
    .kind = SCREE_OUTPUT,
    .name = "forces",
    .table = &output,
    .instance_size = sizeof(Forces),
    .params = params,
    .init = init,
    .destroy = destroy,
    .save = save,
    .restore = restore,
};
