#include <scree/plot.h>

static const ScreePlot plots[] = {
    {.title = "Where each wall is",
     .x = "time",
     .y_label = "origin",
     .lines = "x y z",
     .by = "wall"},
};

static bool observe(void *self, ScreeFrame *frame, ScreeWriter *writer) {
    (void)self;
    FILE *file = scree_table(writer, NULL, "time,wall,x,y,z,vx,vy,vz,wx,wy,wz,nx,ny,nz\n");
    if (!file) {
        return false;
    }
    for (size_t i = 0; i < frame->wall_count; i++) {
        const ScreeWallView *wall = frame->walls[i];
        const ScreeVec vectors[] = {wall->origin, wall->velocity, wall->angular_velocity,
                                    wall->axis};
        fprintf(file, "%s,", scree_numeral(frame->time).text);
        scree_put_csv_label(file, wall->name);
        for (size_t k = 0; k < sizeof vectors / sizeof vectors[0]; k++) {
            scree_put_cells(file, (const double[]){vectors[k].x, vectors[k].y, vectors[k].z}, 3);
        }
        fputc('\n', file);
    }
    return scree_describe_plots(writer, plots, sizeof plots / sizeof plots[0]);
}

static const ScreeOutput output = {.size = sizeof output, .observe = observe};

const ScreePlugin scree_plugin = {
    SCREE_PLUGIN_HEAD,
    .kind = SCREE_OUTPUT,
    .name = "walls",
    .table = &output,
};
