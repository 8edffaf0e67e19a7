/* An output's tables, and how `scree report` is to plot them. */
#ifndef SCREE_PLOT_H
#define SCREE_PLOT_H

#include <scree/escape.h>
#include <scree/output.h>
#include <scree/print.h>

/* Only `title`, `x` and some columns are required. Lists of columns are separated by spaces. */
typedef struct ScreePlot {
    const char *title;
    const char *table; /* the suffix given to scree_table */
    const char *x, *y_label;
    const char *lines, *dashes, *dots; /* the columns to draw in each style */
    const char *by;                    /* a column: one curve for each of its values */
    bool snapshot;                     /* only the rows of one time, which the player chooses */
    bool across_runs;                  /* the columns are measurements, and each run is one point */
    const char *y,
        *colors; /* a map: `x` and `y` place cells, and one of these columns fills them */
} ScreePlot;

/* The output's name and an ending, as the name of a file in the run's folder. */
static inline void scree_own_file(const ScreeWriter *writer, const char *suffix,
                                  const char *extension, char name[256]) {
    snprintf(name, 256, "%.180s%.60s.%.12s", writer->name, suffix ? suffix : "", extension);
    for (char *slash = strchr(name, '/'); slash; slash = strchr(slash, '/')) {
        *slash = '_';
    }
}

/* NAME.csv, or NAMESUFFIX.csv, to append to. Its first column should be the time. */
static inline FILE *scree_table(ScreeWriter *writer, const char *suffix, const char *header) {
    char name[256];
    scree_own_file(writer, suffix, "csv", name);
    return writer->log_file(writer, name, header);
}

/* Numbers that read back to the same bits, each after a comma. One that is unknown stays empty. */
static inline void scree_put_cells(FILE *file, const double *values, size_t count) {
    for (size_t i = 0; i < count; i++) {
        fputc(',', file);
        if (isfinite(values[i])) {
            fputs(scree_numeral(values[i]).text, file);
        }
    }
}

/* A whole row of numbers. */
static inline void scree_put_row(FILE *file, double time, const double *values, size_t count) {
    fputs(scree_numeral(time).text, file);
    scree_put_cells(file, values, count);
    fputc('\n', file);
}

/* Call from `observe`. Writes NAME.plots.json at the first observation. */
static inline bool scree_describe_plots(ScreeWriter *writer, const ScreePlot *plots, size_t count) {
    if (writer->index > 0) {
        return true;
    }
    char name[256];
    scree_own_file(writer, NULL, "plots.json", name);
    FILE *file = writer->whole_file(writer, name);
    if (!file) {
        return false;
    }
    for (size_t i = 0; i < count; i++) {
        const ScreePlot *plot = &plots[i];
        scree_own_file(writer, plot->table, "csv", name);
        const char *texts[][2] = {
            {"output", writer->name}, {"title", plot->title},     {"table", name},
            {"x", plot->x},           {"y_label", plot->y_label}, {"lines", plot->lines},
            {"dashes", plot->dashes}, {"dots", plot->dots},       {"by", plot->by},
            {"y", plot->y},           {"colors", plot->colors}};
        fputs(i == 0 ? "[{" : ",\n {", file);
        for (size_t k = 0; k < sizeof texts / sizeof texts[0]; k++) {
            if (texts[k][1]) {
                fprintf(file, "\"%s\": ", texts[k][0]);
                scree_put_json(file, texts[k][1], strlen(texts[k][1]));
                fputs(", ", file);
            }
        }
        fprintf(file, "\"snapshot\": %s, \"across_runs\": %s}", plot->snapshot ? "true" : "false",
                plot->across_runs ? "true" : "false");
    }
    fputs(count > 0 ? "]\n" : "[]\n", file);
    return true;
}

#endif
