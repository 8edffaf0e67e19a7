#include "results.h"

#include <scree/plot.h>
#include <scree/tally.h>

/* The table's columns after `position`. */
enum {
    PACKING,
    VELOCITY,
    TEMPERATURE = VELOCITY + 3,
    PRESSURE,
    STRESS,
    DENSITY = STRESS + 6,
    PARTICLES,
    COLUMNS
};

/* By the shape. */
static const char *const VELOCITIES[] = {"vx vy vz", "vr vt va", "vr vt vp"};
static const char *const STRESSES[] = {"sxx syy szz sxy sxz syz", "srr stt saa srt sra sta",
                                       "srr stt spp srt srp stp"};

enum { MOST_COLUMN_NAMES = 128 };

static void name_columns(const Bins *bins, char names[MOST_COLUMN_NAMES]) {
    snprintf(names, MOST_COLUMN_NAMES, "packing %s temperature pressure %s density count",
             VELOCITIES[bins->shape], STRESSES[bins->shape]);
}

bool describe_plots(const Bins *bins, ScreeWriter *writer) {
    char names[MOST_COLUMN_NAMES];
    name_columns(bins, names);
    const ScreePlot map = {.title = "Map", .x = "position", .y = "second", .colors = names};
    const ScreePlot plots[] = {
        {.title = "Packing", .x = "position", .y_label = "packing", .lines = "packing"},
        {.title = "Velocity",
         .x = "position",
         .y_label = "velocity",
         .lines = VELOCITIES[bins->shape]},
        {.title = "Granular temperature",
         .x = "position",
         .y_label = "temperature",
         .lines = "temperature"},
        {.title = "Stress", .x = "position", .y_label = "stress", .lines = STRESSES[bins->shape]},
    };
    return is_grid(bins) ? scree_describe_plots(writer, &map, 1)
                         : scree_describe_plots(writer, plots, sizeof plots / sizeof plots[0]);
}

static void average(const Spell *spell, size_t bin, double volume, double cells[COLUMNS]) {
    static const int pairs[6][2] = {{0, 0}, {1, 1}, {2, 2}, {0, 1}, {0, 2}, {1, 2}};
    const double *sums = spell->sums[bin];
    double per_volume = 1 / (spell->samples * volume);
    /* One sample tells the stress of soft spheres, but not that of hard ones. */
    double per_time = spell->duration > 0 ? 1 / spell->duration : spell->links > 0 ? 0 : NAN;
    cells[PACKING] = sums[VOLUME] * per_volume;
    cells[DENSITY] = sums[MASS] * per_volume;
    cells[PARTICLES] = sums[COUNT] / spell->samples;
    double heat = sums[MOTION];
    for (int axis = 0; axis < 3; axis++) {
        cells[VELOCITY + axis] = sums[MOMENTUM + axis] / sums[MASS];
        heat -= sums[MOMENTUM + axis] * cells[VELOCITY + axis];
    }
    cells[TEMPERATURE] = sums[COUNT] > 0 ? fmax(heat, 0) / (3 * sums[COUNT]) : NAN;
    for (int i = 0; i < 6; i++) {
        double carried =
            sums[COUNT] > 0 ? sums[MOMENTUM + pairs[i][0]] * cells[VELOCITY + pairs[i][1]] : 0;
        cells[STRESS + i] =
            (sums[FLUX + i] - carried) * per_volume + sums[CONTACT + i] * per_time / volume;
    }
    cells[PRESSURE] = (cells[STRESS] + cells[STRESS + 1] + cells[STRESS + 2]) / 3;
}

bool write_table(const Bins *bins, const Spell *whole, ScreeWriter *writer) {
    char name[256];
    scree_own_file(writer, NULL, "csv", name);
    FILE *file = writer->whole_file(writer, name);
    if (!file) {
        return false;
    }
    char names[MOST_COLUMN_NAMES];
    name_columns(bins, names);
    for (char *space = strchr(names, ' '); space; space = strchr(space, ' ')) {
        *space = ',';
    }
    fprintf(file, "position,%s%s\n", names, is_grid(bins) ? ",second" : "");
    double section = bins_section(bins);
    for (size_t bin = 0; bin < bins->total; bin++) {
        double cells[COLUMNS + 1];
        average(whole, bin, section * bins_volume(bins, bin), cells);
        cells[COLUMNS] = bins_middle(bins, bin, 1);
        scree_put_row(file, bins_middle(bins, bin, 0), cells, (size_t)COLUMNS + is_grid(bins));
    }
    return true;
}

/* The columns up to the pressure, and then the centre of mass. */
enum { POSITION = PRESSURE + 1, MEANS };

/* Each is what the mean particle sees: by mass for position and velocity, and else by number. So
   none depends on how much empty room the range takes in. */
static void mean_of_bins(const Bins *bins, const Spell *spell, double means[MEANS]) {
    double section = bins_section(bins);
    double totals[MEANS] = {0};
    memset(means, 0, sizeof totals);
    for (size_t bin = 0; bin < bins->total; bin++) {
        const double *sums = spell->sums[bin];
        double cells[COLUMNS];
        average(spell, bin, section * bins_volume(bins, bin), cells);
        cells[POSITION] = bins_middle(bins, bin, 0);
        for (int i = 0; sums[COUNT] > 0 && i < MEANS; i++) {
            double weight =
                sums[i == POSITION || (i >= VELOCITY && i < TEMPERATURE) ? MASS : COUNT];
            means[i] += weight * cells[i];
            totals[i] += weight;
        }
    }
    for (int i = 0; i < MEANS; i++) {
        means[i] /= totals[i];
    }
}

void measure_means(const Bins *bins, const Spell *whole, const Spell *const *spells, size_t count,
                   ScreeWriter *writer) {
    double means[MEANS];
    ScreeMean among[MEANS] = {0};
    for (size_t k = 0; k < count; k++) {
        mean_of_bins(bins, spells[k], means);
        for (int i = 0; i < MEANS; i++) {
            double weight = isfinite(means[i]) ? spells[k]->samples : 0;
            among[i] = scree_mean_join(among[i], (ScreeMean){0, weight, means[i], 0});
        }
    }
    mean_of_bins(bins, whole, means);
    char names[MOST_COLUMN_NAMES];
    name_columns(bins, names);
    char *rest = names;
    for (int i = 0; i < MEANS; i++) {
        const char *name = i == POSITION ? "position" : strsep(&rest, " ");
        char scatter[MOST_COLUMN_NAMES + sizeof "_scatter"];
        snprintf(scatter, sizeof scatter, "%s_scatter", name);
        writer->measure(writer, name, means[i]);
        writer->measure(writer, scatter, count > 1 ? scree_mean_scatter(among[i]) : NAN);
    }
    writer->measure(writer, "section", bins_section(bins));
    writer->measure(writer, "averaged_from", whole->from);
}
