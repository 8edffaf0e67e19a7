#include <scree/plot.h>

static const ScreePlot plots[] = {
    {.title = "Energy", .x = "time", .y_label = "energy", .lines = "total kinetic spin potential"},
    {.title = "Collisions",
     .x = "time",
     .y_label = "collisions so far",
     .lines = "pair_collisions wall_collisions",
     .dashes = "guarded"},
    {.title = "Particles", .x = "time", .y_label = "particles", .lines = "free stuck absorbed"},
};

static bool observe(void *self, ScreeFrame *frame, ScreeWriter *writer) {
    (void)self;
    FILE *file = scree_table(writer, NULL,
                             "time,kinetic,spin,potential,total,pair_collisions,wall_collisions,"
                             "guarded,free,stuck,absorbed,max_overlap\n");
    if (!file) {
        return false;
    }
    double row[] = {
        frame->kinetic_energy,
        frame->spin_energy,
        frame->potential_energy,
        frame->kinetic_energy + frame->spin_energy + frame->potential_energy,
        (double)frame->pair_collisions,
        (double)frame->wall_collisions,
        (double)frame->guarded_collisions,
        (double)(frame->particles - frame->stuck),
        (double)frame->stuck,
        (double)frame->absorbed,
        frame->max_overlap,
    };
    scree_put_row(file, frame->time, row, sizeof row / sizeof row[0]);
    return scree_describe_plots(writer, plots, sizeof plots / sizeof plots[0]);
}

static const ScreeOutput output = {.size = sizeof output, .observe = observe};

const ScreePlugin scree_plugin = {
    SCREE_PLUGIN_HEAD,
    .kind = SCREE_OUTPUT,
    .name = "log",
    .table = &output,
};
