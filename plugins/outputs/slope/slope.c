/* The angle of a least-squares line through the surface of a bed. */
#include "surface.h"

#include <scree/plot.h>
#include <scree/state.h>
#include <scree/tally.h>

#define MOST_BINS 200

/* Grains pile up at the foot of the slope, and arch over at its head. */
#define STRAIGHT_PART 0.6

typedef struct {
    ScreeList span;
    ScreeVec across;
    int64_t bins, neighbours;
    double within, settle;
    const ScreeHost *host;
    struct {
        ScreeTally angle, froude;
    } kept;
} Slope;

typedef struct {
    double gradient, intercept, points;
} Line;

static const ScreeParam params[] = {
    SCREE_PARAM(Slope, span, SCREE_NUMBERS, NULL, "none",
                "[low, high] along `across`; if absent, a drum's rising side to 0.6 of its radius, "
                "or else the whole bed"),
    SCREE_PARAM(Slope, across, SCREE_VECTOR, NULL, "none",
                "the level direction in which the bed falls; if absent, from a drum's spin, or x"),
    SCREE_PARAM(Slope, bins, SCREE_INTEGER, "[2, 200]", "9",
                "the span's parts, each of which gives its highest bed particle"),
    SCREE_PARAM(Slope, neighbours, SCREE_INTEGER, "[0, inf)", "4",
                "a free particle with this many others near it is part of the bed"),
    SCREE_PARAM(Slope, within, SCREE_NUMBER, "[1, inf)", "1.5",
                "how near, between centres, in the pair's mean diameters"),
    SCREE_PARAM_SETTLE(Slope),
    SCREE_PARAMS_END,
};

static const ScreePlot plots[] = {
    {.title = "Slope", .x = "time", .y_label = "degrees", .lines = "degrees"},
    {.title = "The bed's surface",
     .table = "-surface",
     .x = "position",
     .y_label = "height",
     .lines = "fit",
     .dots = "height",
     .snapshot = true},
    {.title = "Slope against Froude number",
     .x = "froude",
     .y_label = "degrees",
     .dots = "degrees",
     .across_runs = true},
};

static double inner_radius(const ScreeWallView *wall) {
    return scree_norm(
        scree_across(scree_sub(wall->nearest(wall, wall->origin), wall->origin), wall->axis));
}

/* A wall round a level axis: the first that spins, or else the first cylinder. */
static const ScreeWallView *find_drum(const ScreeFrame *frame, ScreeVec up) {
    const ScreeWallView *still = NULL;
    for (size_t i = 0; i < frame->wall_count; i++) {
        const ScreeWallView *wall = frame->walls[i];
        bool cylinder = strcmp(wall->type, "cylinder") == 0;
        if ((wall->spin == 0 && !cylinder) || fabs(scree_dot(wall->axis, up)) > 0.5 ||
            inner_radius(wall) <= 1e-9 * (scree_norm(wall->origin) + 1e-9)) {
            continue;
        }
        if (wall->spin != 0) {
            return wall;
        }
        still = still ? still : wall;
    }
    return still;
}

static ScreeVec downhill(const Slope *self, const ScreeWallView *drum, ScreeVec up) {
    ScreeVec across = scree_vec(1, 0, 0);
    if (scree_is_finite(self->across)) {
        across = self->across;
    } else if (drum) {
        across = scree_scale(scree_cross(drum->axis, up), drum->spin < 0 ? -1 : 1);
    }
    return scree_unit_or(scree_across(across, up), scree_perpendicular(up));
}

/* Also gives the Froude number, which is NaN without a drum. */
static Strip lay_strip(const Slope *self, ScreeFrame *frame, double *froude) {
    Strip strip = {.up = scree_unit_or(scree_scale(frame->gravity, -1), scree_vec(0, 0, 1)),
                   .low = INFINITY,
                   .high = -INFINITY,
                   .bins = (size_t)self->bins,
                   .neighbours = self->neighbours,
                   .within = self->within};
    const ScreeWallView *drum = find_drum(frame, strip.up);
    strip.across = downhill(self, drum, strip.up);

    double lining = 0;
    frame->rewind(frame);
    for (const ScreeParticle *p = frame->next(frame); p; p = frame->next(frame)) {
        strip.largest_radius = fmax(strip.largest_radius, p->radius);
        if (!p->stuck) {
            strip.low = fmin(strip.low, scree_dot(p->position, strip.across) - p->radius);
            strip.high = fmax(strip.high, scree_dot(p->position, strip.across) + p->radius);
        } else if (drum && strcmp(p->stuck, drum->name) == 0) {
            lining = fmax(lining, 2 * p->radius);
        }
    }
    *froude = NAN;
    if (drum) {
        double radius = inner_radius(drum) - lining;
        *froude = drum->spin * drum->spin * radius / scree_norm(frame->gravity);
        strip.high = scree_dot(drum->origin, strip.across);
        strip.low = strip.high - STRAIGHT_PART * radius;
    }
    if (self->span.count == 2) {
        strip.low = ((const double *)self->span.items)[0];
        strip.high = ((const double *)self->span.items)[1];
    }
    return strip;
}

static Line fit_line(const Top *tops, size_t count) {
    Top mean = {0, 0};
    double points = 0;
    double spread = 0;
    double covariance = 0;
    for (size_t i = 0; i < count; i++) {
        if (isfinite(tops[i].height)) {
            double step = tops[i].position - mean.position;
            points++;
            mean.position += step / points;
            mean.height += (tops[i].height - mean.height) / points;
            spread += step * (tops[i].position - mean.position);
            covariance += step * (tops[i].height - mean.height);
        }
    }
    double gradient = spread > 0 ? covariance / spread : NAN;
    return (Line){gradient, mean.height - gradient * mean.position, points};
}

static bool observe(void *instance, ScreeFrame *frame, ScreeWriter *writer) {
    Slope *self = instance;
    double froude;
    Strip strip = lay_strip(self, frame, &froude);
    Top tops[MOST_BINS];
    if (!find_surface(&strip, frame, tops)) {
        return self->host->fail(self->host, NULL, "out of memory");
    }
    Line line = fit_line(tops, strip.bins);
    double degrees = -atan(line.gradient) * 180 / SCREE_PI;
    scree_tally_add(&self->kept.angle, self->settle, frame->time, degrees, 1);
    scree_tally_add(&self->kept.froude, self->settle, frame->time, froude, 1);

    FILE *angles = scree_table(writer, NULL, "time,degrees,points,froude\n");
    FILE *surface = scree_table(writer, "-surface", "time,position,height,fit\n");
    if (!angles || !surface) {
        return false;
    }
    scree_put_row(angles, frame->time, (double[]){degrees, line.points, froude}, 3);
    for (const Top *top = tops; top < tops + strip.bins; top++) {
        if (isfinite(top->height)) {
            double fit = line.intercept + line.gradient * top->position;
            scree_put_row(surface, frame->time, (double[]){top->position, top->height, fit}, 3);
        }
    }
    return scree_describe_plots(writer, plots, sizeof plots / sizeof plots[0]);
}

static bool finish(void *instance, ScreeFrame *frame, ScreeWriter *writer) {
    (void)frame;
    const Slope *self = instance;
    ScreeMean angle = scree_tally_mean(&self->kept.angle, self->settle);
    ScreeMean froude = scree_tally_mean(&self->kept.froude, self->settle);
    if (froude.weight > 0) {
        writer->measure(writer, "froude", froude.mean);
    }
    if (angle.weight == 0) {
        writer->say(writer, "%s: no bed was observed after the settling time", writer->name);
        return true;
    }
    writer->measure(writer, "degrees", angle.mean);
    writer->measure(writer, "degrees_scatter", scree_mean_scatter(angle));
    writer->measure(writer, "averaged_from", angle.from);
    writer->say(writer, "Slope from t = %g: %.1f degrees, with a scatter of %.1f", angle.from,
                angle.mean, scree_mean_scatter(angle));
    return true;
}

static bool init(void *instance, const ScreeHost *host) {
    Slope *self = instance;
    self->host = host;
    const double *span = self->span.items;
    if (self->span.count > 0 && (self->span.count != 2 || span[0] >= span[1])) {
        return host->fail(host, "span", "span must be [low, high], with low below high");
    }
    return !scree_is_zero(self->across) || host->fail(host, "across", "across must not be zero");
}

static size_t save(void *instance, const double **values) {
    const Slope *self = instance;
    *values = (const double *)&self->kept;
    return sizeof self->kept / sizeof(double);
}

static bool restore(void *instance, const double *values, size_t count) {
    Slope *self = instance;
    return scree_restore_fixed(self->host, &self->kept, sizeof self->kept, values, count);
}

static const ScreeOutput output = {.size = sizeof output, .observe = observe, .finish = finish};

const ScreePlugin scree_plugin = {
    SCREE_PLUGIN_HEAD,
    .kind = SCREE_OUTPUT,
    .name = "slope",
    .table = &output,
    .instance_size = sizeof(Slope),
    .params = params,
    .init = init,
    .save = save,
    .restore = restore,
};
