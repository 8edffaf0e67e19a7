/* Lacey's index (J. Appl. Chem. 4, 257), by number, in cubic cells that may hold unequal counts. */
#include <scree/plot.h>
#include <scree/state.h>
#include <scree/tally.h>

#include <stdlib.h>

#define AUTO_CELL_IN_RADII 6

typedef struct {
    const char *of;
    double cell, settle;
    const ScreeHost *host;
    struct {
        double cell, material; /* 0 until they are chosen */
        ScreeTally index, separation;
    } kept;
} Mixing;

typedef struct {
    double cell[3];
    bool is_marked;
} Grain;

static const ScreeParam params[] = {
    SCREE_PARAM(Mixing, of, SCREE_TEXT, NULL, "none",
                "the material to tell from the others; by default that of the first free particle"),
    SCREE_PARAM(Mixing, cell, SCREE_AUTO, "(0, inf)", "auto",
                "the side of the cubes that are compared; auto is three mean diameters"),
    SCREE_PARAM_SETTLE(Mixing),
    SCREE_PARAMS_END,
};

static const ScreePlot plots[] = {
    {.title = "Mixing index", .x = "time", .y_label = "index", .lines = "index"},
    {.title = "Height above the others",
     .x = "time",
     .y_label = "separation",
     .lines = "separation"},
};

static void choose(Mixing *self, ScreeFrame *frame) {
    double radii = 0;
    for (const ScreeParticle *p = frame->next(frame); p; p = frame->next(frame)) {
        radii += p->stuck ? 0 : p->radius;
        if (self->kept.material == 0 && !p->stuck && p->material &&
            (!self->of || strcmp(self->of, p->material) == 0)) {
            self->kept.material = (double)scree_material_number(frame, p->material);
        }
    }
    frame->rewind(frame);
    double automatic = AUTO_CELL_IN_RADII * radii / (double)(frame->particles - frame->stuck);
    self->kept.cell = isnan(self->cell) ? automatic : self->cell;
}

static int by_cell(const void *a, const void *b) {
    for (int axis = 0; axis < 3; axis++) {
        double step = ((const Grain *)a)->cell[axis] - ((const Grain *)b)->cell[axis];
        if (step != 0) {
            return step < 0 ? -1 : 1;
        }
    }
    return 0;
}

/* The variance of the marked share among cells, as a part of the way from that of full segregation
   to that which a random shuffle of the marks gives on average. */
static double lacey_index(Grain *grains, size_t count, double share) {
    qsort(grains, count, sizeof *grains, by_cell);
    double cells = 0;
    double squares = 0;
    for (size_t first = 0, end = 0; first < count; first = end) {
        double marked = 0;
        for (; end < count && by_cell(&grains[first], &grains[end]) == 0; end++) {
            marked += grains[end].is_marked;
        }
        double excess = marked - share * (double)(end - first);
        squares += excess * excess / (double)(end - first);
        cells++;
    }
    double segregation = squares / ((double)count * share * (1 - share));
    return cells > 1 ? (1 - segregation) / (1 - (cells - 1) / ((double)count - 1)) : NAN;
}

/* The index, the separation, and the marked share. */
static void compare(const Mixing *self, ScreeFrame *frame, Grain *grains, double cells[3]) {
    ScreeVec up = scree_unit_or(scree_scale(frame->gravity, -1), scree_vec(0, 0, 1));
    double counts[2] = {0, 0};
    double heights[2] = {0, 0};
    size_t count = 0;
    for (const ScreeParticle *p = frame->next(frame); p; p = frame->next(frame)) {
        if (!p->stuck) {
            Grain *grain = &grains[count++];
            grain->is_marked =
                (double)scree_material_number(frame, p->material) == self->kept.material;
            for (int axis = 0; axis < 3; axis++) {
                grain->cell[axis] = floor(scree_component(p->position, axis) / self->kept.cell);
            }
            counts[grain->is_marked]++;
            heights[grain->is_marked] += scree_dot(p->position, up);
        }
    }
    cells[2] = counts[1] / (double)count;
    cells[1] = heights[1] / counts[1] - heights[0] / counts[0];
    cells[0] = counts[0] > 0 && counts[1] > 0 ? lacey_index(grains, count, cells[2]) : NAN;
}

static bool observe(void *instance, ScreeFrame *frame, ScreeWriter *writer) {
    Mixing *self = instance;
    FILE *file = scree_table(writer, NULL, "time,index,separation,share\n");
    if (!file) {
        return false;
    }
    if (self->kept.material == 0) {
        choose(self, frame);
    }
    double cells[] = {NAN, NAN, NAN};
    if (self->kept.material > 0) {
        Grain *grains = malloc((frame->particles + 1) * sizeof *grains);
        if (!grains) {
            return self->host->fail(self->host, NULL, "out of memory");
        }
        compare(self, frame, grains, cells);
        free(grains);
    }
    scree_put_row(file, frame->time, cells, 3);
    scree_tally_add(&self->kept.index, self->settle, frame->time, cells[0], 1);
    scree_tally_add(&self->kept.separation, self->settle, frame->time, cells[1], 1);
    return scree_describe_plots(writer, plots, sizeof plots / sizeof plots[0]);
}

static bool finish(void *instance, ScreeFrame *frame, ScreeWriter *writer) {
    const Mixing *self = instance;
    ScreeMean index = scree_tally_mean(&self->kept.index, self->settle);
    ScreeMean separation = scree_tally_mean(&self->kept.separation, self->settle);
    size_t material = (size_t)self->kept.material;
    if (index.weight == 0 || material == 0 || material > frame->material_count) {
        writer->say(writer,
                    "%s: no index, since after the settling time no cells held %.80s among others",
                    writer->name, self->of ? self->of : "one material");
        return true;
    }
    writer->measure(writer, "index", index.mean);
    writer->measure(writer, "index_scatter", scree_mean_scatter(index));
    writer->measure(writer, "separation", separation.mean);
    writer->measure(writer, "separation_scatter", scree_mean_scatter(separation));
    writer->measure(writer, "averaged_from", index.from);
    writer->say(writer, "Mixing index of %s from t = %g: %.3f +- %.3f",
                frame->materials[material - 1], index.from, index.mean, scree_mean_scatter(index));
    return true;
}

static bool init(void *instance, const ScreeHost *host) {
    ((Mixing *)instance)->host = host;
    return true;
}

static size_t save(void *instance, const double **values) {
    const Mixing *self = instance;
    *values = (const double *)&self->kept;
    return sizeof self->kept / sizeof(double);
}

static bool restore(void *instance, const double *values, size_t count) {
    Mixing *self = instance;
    return scree_restore_fixed(self->host, &self->kept, sizeof self->kept, values, count);
}

static const ScreeOutput output = {.size = sizeof output, .observe = observe, .finish = finish};

const ScreePlugin scree_plugin = {
    SCREE_PLUGIN_HEAD,
    .kind = SCREE_OUTPUT,
    .name = "mixing",
    .table = &output,
    .instance_size = sizeof(Mixing),
    .params = params,
    .init = init,
    .save = save,
    .restore = restore,
};
