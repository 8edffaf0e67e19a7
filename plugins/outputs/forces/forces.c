/* Hard spheres give impulses, so a force is the impulse of an interval over its length. */
#include <scree/plot.h>
#include <scree/state.h>
#include <scree/tally.h>

#include <stdlib.h>

#define MOST_SAID 8
#define TORQUE_MARK '\n'

/* Only doubles, so that a checkpoint can hold it. The wall's name follows, a double a byte, since
   the wall may be gone when the run ends. Its torque has a record of its own, whose name begins
   with TORQUE_MARK, as no wall's can. */
typedef struct {
    ScreeVec impulse;
    ScreeTally force[3];
    double name_length;
    double name[];
} Record;

#define RECORD_HEAD (sizeof(Record) / sizeof(double))

typedef struct {
    double settle;
    bool torque;
    const ScreeHost *host;
    double *state; /* the time of the last observation, then the records */
    size_t state_count;
} Forces;

static const ScreeParam params[] = {
    SCREE_PARAM_SETTLE(Forces),
    SCREE_PARAM(Forces, torque, SCREE_FLAG, NULL, "none",
                "also the torque, about each wall's origin or center"),
    SCREE_PARAMS_END,
};

static const ScreePlot plots[] = {
    {.title = "Force on each wall",
     .x = "time",
     .y_label = "force",
     .lines = "force",
     .by = "wall"},
    {.title = "Torque on each wall",
     .x = "time",
     .y_label = "torque",
     .lines = "torque",
     .by = "wall"},
};

static Record *record_at(const Forces *self, size_t place) { return (Record *)&self->state[place]; }

static size_t after(const Forces *self, size_t place) {
    return place + RECORD_HEAD + (size_t)record_at(self, place)->name_length;
}

static bool is_torque(const Record *record) {
    return record->name_length > 0 && record->name[0] == TORQUE_MARK;
}

static bool is_named(const Record *record, const char *name, bool torque) {
    size_t i = torque;
    for (; *name && (double)i < record->name_length && record->name[i] == (unsigned char)*name;
         name++) {
        i++;
    }
    return !*name && (double)i == record->name_length && is_torque(record) == torque;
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
static Record *record_of(Forces *self, const char *name, bool torque, size_t *place) {
    size_t starts[] = {*place, 1};
    for (int pass = 0; pass < 2; pass++) {
        for (size_t at = starts[pass]; at < self->state_count; at = after(self, at)) {
            if (is_named(record_at(self, at), name, torque)) {
                *place = after(self, at);
                return record_at(self, at);
            }
        }
    }
    size_t end = self->state_count;
    size_t length = torque + strlen(name);
    if (!grow(self, RECORD_HEAD + length)) {
        return NULL;
    }
    Record *record = record_at(self, end);
    record->name_length = (double)length;
    for (size_t i = 0; i < length; i++) {
        record->name[i] = i < torque ? TORQUE_MARK : (unsigned char)name[i - torque];
    }
    *place = self->state_count;
    return record;
}

static void log_rate(const Forces *self, Record *record, ScreeVec impulse, double time,
                     FILE *file) {
    double since = self->state[0];
    ScreeVec force = scree_scale(scree_sub(impulse, record->impulse), 1 / (time - since));
    double cells[] = {force.x, force.y, force.z, scree_norm(force)};
    scree_put_cells(file, cells, sizeof cells / sizeof cells[0]);
    for (int axis = 0; axis < 3; axis++) {
        scree_tally_add(&record->force[axis], self->settle, since, cells[axis], time - since);
    }
}

/* With no file, it only notes the impulses. */
static bool observe_wall(Forces *self, const ScreeWallView *wall, double time, size_t *place,
                         FILE *file) {
    if (file) {
        fprintf(file, "%s,", scree_numeral(time).text);
        scree_put_csv_label(file, wall->name);
    }
    for (int torque = 0; torque <= self->torque; torque++) {
        Record *record = record_of(self, wall->name, torque, place);
        if (!record) {
            return false;
        }
        ScreeVec impulse = torque ? wall->angular_impulse : wall->impulse;
        if (file) {
            log_rate(self, record, impulse, time, file);
        }
        record->impulse = impulse;
    }
    if (file) {
        fputc('\n', file);
    }
    return true;
}

static bool observe(void *instance, ScreeFrame *frame, ScreeWriter *writer) {
    Forces *self = instance;
    FILE *file = scree_table(writer, NULL,
                             self->torque ? "time,wall,fx,fy,fz,force,tx,ty,tz,torque\n"
                                          : "time,wall,fx,fy,fz,force\n");
    bool first = self->state_count == 0;
    if (!file || (first && !grow(self, 1))) {
        return false;
    }
    size_t place = 1;
    bool has_interval = !first && frame->time > self->state[0];
    for (size_t i = 0; i < frame->wall_count; i++) {
        if (!observe_wall(self, frame->walls[i], frame->time, &place, has_interval ? file : NULL)) {
            return false;
        }
    }
    self->state[0] = frame->time;
    return scree_describe_plots(writer, plots, self->torque ? 2 : 1);
}

static bool conclude(const Forces *self, const Record *record, bool aloud, ScreeWriter *writer) {
    bool torque = is_torque(record);
    size_t length = (size_t)record->name_length - torque;
    char *key = calloc(length + sizeof "_fx", 1);
    if (!key) {
        return self->host->fail(self->host, NULL, "out of memory");
    }
    for (size_t i = 0; i < length; i++) {
        key[i] = (char)(unsigned char)record->name[i + torque];
    }
    ScreeMean mean[3];
    for (int axis = 0; axis < 3; axis++) {
        mean[axis] = scree_tally_mean(&record->force[axis], self->settle);
        snprintf(key + length, sizeof "_fx", "_%c%c", torque ? 't' : 'f', "xyz"[axis]);
        writer->measure(writer, key, mean[axis].mean);
    }
    if (aloud) {
        writer->say(writer, "Mean %s on %.*s from t = %g: [%.5g, %.5g, %.5g]",
                    torque ? "torque" : "force", (int)length, key, mean[0].from, mean[0].mean,
                    mean[1].mean, mean[2].mean);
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
        count += record->force[0].samples > 0 && !is_torque(record);
        if (record->force[0].samples > 0 && !conclude(self, record, count <= MOST_SAID, writer)) {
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
    bool had_torque = false;
    while (at + RECORD_HEAD <= count && record_at(self, at)->name_length >= 0 &&
           record_at(self, at)->name_length < (double)count) {
        had_torque |= after(self, at) <= count && is_torque(record_at(self, at));
        at = after(self, at);
    }
    if (at == count && count > 1 && had_torque != self->torque) {
        return self->host->fail(self->host, "torque",
                                "a resumed table cannot change its columns; for `torque`, add an "
                                "output with another `name`");
    }
    return at == count || scree_refuse_state(self->host);
}

static const ScreeOutput output = {
    .size = sizeof output, .observe = observe, .finish = finish, .needs_all = true};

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
