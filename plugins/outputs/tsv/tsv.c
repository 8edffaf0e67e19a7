#include <scree/table.h>

static bool observe(void *self, ScreeFrame *frame, ScreeWriter *writer) {
    (void)self;
    return scree_write_particles(writer->frame_file(writer, "tsv"), frame, '\t');
}

static const ScreeOutput output = {.size = sizeof output, .observe = observe};

const ScreePlugin scree_plugin = {
    SCREE_PLUGIN_HEAD,
    .kind = SCREE_OUTPUT,
    .name = "tsv",
    .table = &output,
};
