#include <scree/plot.h>

static const ScreePlot plots[] = {
    {.title = "Energy", .x = "time", .y_label = "energy", .lines = "total kinetic spin potential"},
    {.title = "Collisions",
     .x = "time",
     .y_label = "collisions so far",
     .lines = "pair_collisions wall_collisions",
     .dashes = "guarded"},
    {.title = "Particles", .x = "time", .y_label = "particles", .lines = "free stuck absorbed"},
    /* These two, and the last four columns, are for soft spheres. */
    {.title = "Elastic energy", .x = "time", .y_label = "energy", .lines = "elastic"},
    {.title = "Overlap", .x = "time", .y_label = "radii", .lines = "overlap mean_overlap"},
};

#define COLUMNS                                                                                    \
    "time,kinetic,spin,potential,total,pair_collisions,wall_collisions,guarded,free,stuck,"        \
    "absorbed,max_overlap"

static bool observe(void *self, ScreeFrame *frame, ScreeWriter *writer) {
    (void)self;
    bool is_soft = frame->has_soft_stage;
    FILE *file = scree_table(
        writer, NULL, is_soft ? COLUMNS ",elastic,contacts,overlap,mean_overlap\n" : COLUMNS "\n");
    if (!file) {
        return false;
    }
    double row[] = {
        frame->kinetic_energy,
        frame->spin_energy,
        frame->potential_energy,
        frame->kinetic_energy + frame->spin_energy + frame->potential_energy +
            frame->elastic_energy,
        (double)frame->pair_collisions,
        (double)frame->wall_collisions,
        (double)frame->guarded_collisions,
        (double)(frame->particles - frame->stuck),
        (double)frame->stuck,
        (double)frame->absorbed,
        frame->max_overlap,
        frame->elastic_energy,
        (double)frame->contacts,
        frame->overlap,
        frame->mean_overlap,
    };
    scree_put_row(file, frame->time, row, sizeof row / sizeof row[0] - (is_soft ? 0 : 4));
    return scree_describe_plots(writer, plots, sizeof plots / sizeof plots[0] - (is_soft ? 0 : 2));
}

static const ScreeOutput output = {.size = sizeof output, .observe = observe};

const ScreePlugin scree_plugin = {
    SCREE_PLUGIN_HEAD,
    .kind = SCREE_OUTPUT,
    .name = "log",
    .table = &output,
};
