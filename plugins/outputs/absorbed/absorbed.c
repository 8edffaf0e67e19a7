#include <scree/plot.h>
#include <scree/table.h>

static FILE *open_table(ScreeWriter *writer) {
    return scree_table(writer, NULL, "time,id,material,wall,x,y,z,vx,vy,vz,wx,wy,wz,radius,mass\n");
}

/* So that the table is there also if nothing is absorbed. */
static bool observe(void *self, ScreeFrame *frame, ScreeWriter *writer) {
    (void)self;
    (void)frame;
    return open_table(writer) != NULL;
}

static bool absorb(void *self, ScreeFrame *frame, ScreeWriter *writer) {
    (void)self;
    FILE *file = open_table(writer);
    for (const ScreeParticle *p = frame->next(frame); file && p; p = frame->next(frame)) {
        fprintf(file, "%s,%lld,", scree_numeral(frame->time).text, (long long)p->id);
        if (p->material) {
            scree_write_cell(file, p->material);
        }
        fputc(',', file);
        scree_write_cell(file, p->stuck);
        char row[12 * SCREE_NUMBER_ROOM];
        char *end = scree_print_state(row, ',', p);
        *end++ = '\n';
        fwrite(row, 1, (size_t)(end - row), file);
    }
    return file != NULL;
}

static const ScreeOutput output = {.size = sizeof output, .observe = observe, .absorb = absorb};

const ScreePlugin scree_plugin = {
    SCREE_PLUGIN_HEAD,
    .kind = SCREE_OUTPUT,
    .name = "absorbed",
    .table = &output,
};
