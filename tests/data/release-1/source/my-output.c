/* An output sees the particles at intervals, and writes through the writer's files. */
#include <scree/plot.h>
#include <scree/scree.h>

typedef struct {
    ScreeVec up;
    double record; /* the greatest height so far */
} Summit;

static const ScreeParam params[] = {
    SCREE_PARAM(Summit, up, SCREE_DIRECTION, NULL, "[0, 0, 1]", "the direction of height"),
    SCREE_PARAMS_END,
};

static bool init(void *self, const ScreeHost *host) {
    (void)host;
    ((Summit *)self)->record = -INFINITY;
    return true;
}

static bool observe(void *self, ScreeFrame *frame, ScreeWriter *writer) {
    Summit *summit = self;
    double height = -INFINITY;
    for (const ScreeParticle *each = frame->next(frame); each; each = frame->next(frame)) {
        height = fmax(height, scree_dot(each->position, summit->up));
    }
    summit->record = fmax(summit->record, height);

    FILE *file = scree_table(writer, NULL, "time,height\n"); /* named after the output */
    if (file) {
        scree_put_row(file, frame->time, &height, 1);
    }
    return file != NULL;
}

static bool finish(void *self, ScreeFrame *frame, ScreeWriter *writer) {
    const Summit *summit = self;
    (void)frame;
    writer->measure(writer, "greatest_height", summit->record);
    writer->say(writer, "The greatest height was %g.", summit->record);
    return true;
}

/* What an output gathers must pass through a checkpoint, or a resumed run would lose it. */
static size_t save(void *self, const double **values) {
    *values = &((Summit *)self)->record;
    return 1;
}

static bool restore(void *self, const double *values, size_t count) {
    if (count == 1) {
        ((Summit *)self)->record = values[0];
    }
    return count == 1;
}

static const ScreeOutput output = {.size = sizeof output, .observe = observe, .finish = finish};

const ScreePlugin scree_plugin = {
    SCREE_PLUGIN_HEAD,
    .kind = SCREE_OUTPUT,
    .name = "my-output",
    .table = &output,
    .instance_size = sizeof(Summit),
    .params = params,
    .init = init,
    .save = save,
    .restore = restore,
};
