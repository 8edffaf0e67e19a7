/* In an ideal gas on a floor each particle has a mean energy of 5/2 kT, and those of mass m lie at
   exponentially distributed heights with mean kT / (m g). This sets a run beside that, as in
   section 3.1 of Richardson et al. (Icarus, 2011). */
#include "kolmogorov.h"

#include <scree/plot.h>
#include <scree/state.h>
#include <scree/tally.h>

#define MOST_CLASSES 12
#define SPREAD_CLASSES 6
#define SAME_MASS 1e-4 /* relative */

typedef struct {
    double mass;
    ScreeTally height, expected, probability;
} Class;

typedef struct {
    double floor, settle;
    const ScreeHost *host;
    Class classes[MOST_CLASSES];
    size_t class_count;
} Heights;

/* One class in one frame. */
typedef struct {
    double count, heights, inverse_masses;
    Kolmogorov test;
} Sums;

static const ScreeParam params[] = {
    SCREE_PARAM(Heights, floor, SCREE_NUMBER, NULL, "0",
                "the floor's level above the origin, measured against gravity"),
    SCREE_PARAM_SETTLE(Heights),
    SCREE_PARAMS_END,
};

static const ScreePlot plots[] = {
    {.title = "Mean height",
     .x = "time",
     .y_label = "height",
     .lines = "height",
     .dashes = "expected",
     .by = "mass"},
    {.title = "K-S test of the heights",
     .x = "time",
     .y_label = "probability",
     .dots = "ks_probability",
     .by = "mass"},
};

static const ScreeParticle *next_free(ScreeFrame *frame) {
    const ScreeParticle *particle = frame->next(frame);
    while (particle && particle->stuck) {
        particle = frame->next(frame);
    }
    return particle;
}

static double mass_ratio(double a, double b) { return a > b ? a / b : b / a; }

static size_t nearest_class(const Heights *self, double mass) {
    size_t best = 0;
    for (size_t i = 1; i < self->class_count; i++) {
        if (mass_ratio(mass, self->classes[i].mass) < mass_ratio(mass, self->classes[best].mass)) {
            best = i;
        }
    }
    return best;
}

static int by_mass(const void *a, const void *b) {
    double first = ((const Class *)a)->mass;
    double second = ((const Class *)b)->mass;
    return (first > second) - (first < second);
}

/* Each new mass gets a class. Where they are too many, the first frame's range is cut into equal
   ratios instead, and later masses join the nearest class. */
static void add_classes(Heights *self, ScreeFrame *frame) {
    size_t known = self->class_count;
    bool too_many = false;
    double least = INFINITY;
    double greatest = 0;
    frame->rewind(frame);
    for (const ScreeParticle *p = next_free(frame); p; p = next_free(frame)) {
        least = fmin(least, p->mass);
        greatest = fmax(greatest, p->mass);
        if (self->class_count > 0 &&
            mass_ratio(p->mass, self->classes[nearest_class(self, p->mass)].mass) < 1 + SAME_MASS) {
            continue;
        }
        if (self->class_count < MOST_CLASSES) {
            self->classes[self->class_count++].mass = p->mass;
        } else {
            too_many = true;
        }
    }
    if (too_many) {
        self->class_count = known > 0 ? known : SPREAD_CLASSES;
        for (size_t i = known; i < self->class_count; i++) {
            self->classes[i].mass =
                least * pow(greatest / least, ((double)i + 0.5) / SPREAD_CLASSES);
        }
    }
    if (self->class_count > known) {
        qsort(self->classes, self->class_count, sizeof(Class), by_mass);
    }
}

static double height_of(const Heights *self, const ScreeFrame *frame, const ScreeParticle *p) {
    ScreeVec up = scree_unit_or(scree_scale(frame->gravity, -1), scree_vec(0, 0, 1));
    return scree_dot(p->position, up) - p->radius - self->floor;
}

/* Returns kT / g, the scale height of a unit mass; NaN without gravity. */
static double sum_heights(const Heights *self, ScreeFrame *frame, Sums *sums) {
    double gravity = scree_norm(frame->gravity);
    double energy = 0;
    double count = 0;
    frame->rewind(frame);
    for (const ScreeParticle *p = next_free(frame); p; p = next_free(frame)) {
        Sums *own = &sums[nearest_class(self, p->mass)];
        double height = height_of(self, frame, p);
        own->count++;
        own->heights += height;
        own->inverse_masses += 1 / p->mass;
        energy += p->mass * (0.5 * scree_dot(p->velocity, p->velocity) + gravity * height);
        count++;
    }
    return gravity > 0 && energy > 0 ? energy / (2.5 * count * gravity) : NAN;
}

static bool test_heights(const Heights *self, ScreeFrame *frame, double unit_height, Sums *sums) {
    for (size_t i = 0; i < self->class_count; i++) {
        sums[i].test = kolmogorov_begin((size_t)sums[i].count);
        if (!sums[i].test.bins) {
            return self->host->fail(self->host, NULL, "out of memory");
        }
    }
    frame->rewind(frame);
    for (const ScreeParticle *p = next_free(frame); p; p = next_free(frame)) {
        kolmogorov_add(&sums[nearest_class(self, p->mass)].test,
                       -expm1(-height_of(self, frame, p) * p->mass / unit_height));
    }
    return true;
}

static void record(Class *class, const Sums *sums, double unit_height, double settle, double time,
                   FILE *file) {
    double height = sums->heights / sums->count;
    double expected = unit_height * sums->inverse_masses / sums->count;
    double distance = sums->test.bins ? kolmogorov_distance(&sums->test) : NAN;
    double probability = kolmogorov_probability(distance, sums->count);
    double row[] = {class->mass, sums->count, height, expected, distance, probability};
    scree_put_row(file, time, row, sizeof row / sizeof row[0]);
    scree_tally_add(&class->height, settle, time, height, 1);
    scree_tally_add(&class->expected, settle, time, expected, 1);
    scree_tally_add(&class->probability, settle, time, probability, 1);
}

static bool observe(void *instance, ScreeFrame *frame, ScreeWriter *writer) {
    Heights *self = instance;
    FILE *file =
        scree_table(writer, NULL, "time,mass,count,height,expected,ks_distance,ks_probability\n");
    if (!file) {
        return false;
    }
    add_classes(self, frame);
    Sums sums[MOST_CLASSES] = {0};
    double unit_height = sum_heights(self, frame, sums);
    bool tested = isnan(unit_height) || test_heights(self, frame, unit_height, sums);
    for (size_t i = 0; i < self->class_count; i++) {
        if (tested && sums[i].count > 0) {
            record(&self->classes[i], &sums[i], unit_height, self->settle, frame->time, file);
        }
        free(sums[i].test.bins);
    }
    return tested && scree_describe_plots(writer, plots, sizeof plots / sizeof plots[0]);
}

static void measure(ScreeWriter *writer, const char *what, double mass, const char *suffix,
                    double value) {
    char name[80];
    snprintf(name, sizeof name, "%s_%g%s", what, mass, suffix);
    writer->measure(writer, name, value);
}

static void conclude(const Class *class, double settle, ScreeWriter *writer) {
    ScreeMean height = scree_tally_mean(&class->height, settle);
    ScreeMean expected = scree_tally_mean(&class->expected, settle);
    double scatter = scree_mean_scatter(height);
    measure(writer, "height", class->mass, "", height.mean);
    measure(writer, "height", class->mass, "_scatter", scatter);
    if (expected.weight == 0) {
        writer->say(writer, "  %10g %10.4g %10.2g", class->mass, height.mean, scatter);
        return;
    }
    double probability = scree_tally_mean(&class->probability, settle).mean;
    measure(writer, "expected", class->mass, "", expected.mean);
    measure(writer, "ks_probability", class->mass, "", probability);
    writer->say(writer, "  %10g %10.4g %10.2g %10.4g %10.2f", class->mass, height.mean, scatter,
                expected.mean, probability);
}

static bool finish(void *instance, ScreeFrame *frame, ScreeWriter *writer) {
    (void)frame;
    const Heights *self = instance;
    double from = INFINITY;
    for (size_t i = 0; i < self->class_count; i++) {
        if (self->classes[i].height.samples > 0) {
            from = fmin(from, scree_tally_mean(&self->classes[i].height, self->settle).from);
        }
    }
    if (isinf(from)) {
        writer->say(writer, "%s: no free particle was observed after the settling time",
                    writer->name);
        return true;
    }
    writer->measure(writer, "averaged_from", from);
    writer->say(writer, "Mean heights from t = %g:", from);
    writer->say(writer, "  %10s %10s %10s %10s %10s", "mass", "measured", "scatter", "expected",
                "K-S p");
    for (size_t i = 0; i < self->class_count; i++) {
        if (self->classes[i].height.samples > 0) {
            conclude(&self->classes[i], self->settle, writer);
        }
    }
    return true;
}

static bool init(void *instance, const ScreeHost *host) {
    ((Heights *)instance)->host = host;
    return true;
}

static size_t save(void *instance, const double **values) {
    const Heights *self = instance;
    *values = (const double *)self->classes;
    return self->class_count * sizeof(Class) / sizeof(double);
}

static bool restore(void *instance, const double *values, size_t count) {
    Heights *self = instance;
    size_t classes = count * sizeof(double) / sizeof(Class);
    self->class_count = classes < MOST_CLASSES ? classes : MOST_CLASSES;
    return scree_restore_fixed(self->host, self->classes, self->class_count * sizeof(Class), values,
                               count);
}

static const ScreeOutput output = {.size = sizeof output, .observe = observe, .finish = finish};

const ScreePlugin scree_plugin = {
    SCREE_PLUGIN_HEAD,
    .kind = SCREE_OUTPUT,
    .name = "heights",
    .table = &output,
    .instance_size = sizeof(Heights),
    .params = params,
    .init = init,
    .save = save,
    .restore = restore,
};
