#include "polydata.h"

#include <scree/plot.h>
#include <scree/state.h>

typedef struct {
    double index, time;
} Entry;

/* Only doubles, for checkpoints. */
typedef struct {
    ScreeBounds region;
    Entry entries[];
} Series;

typedef struct {
    bool walls, contacts;
    const ScreeHost *host;
    Series *series;
    size_t count; /* of its entries */
} Vtk;

static const ScreeParam params[] = {
    SCREE_PARAM(Vtk, walls, SCREE_FLAG, NULL, "true", "also write the walls, as a second series"),
    SCREE_PARAM(Vtk, contacts, SCREE_FLAG, NULL, "true",
                "and the contacts of soft spheres, as lines with their forces"),
    SCREE_PARAMS_END,
};

static size_t series_bytes(size_t count) { return sizeof(Series) + count * sizeof(Entry); }

static bool resize(Vtk *self, size_t count) {
    Series *series =
        self->series ? realloc(self->series, series_bytes(count)) : calloc(1, series_bytes(count));
    if (!series) {
        self->host->fail(self->host, NULL, "out of memory");
        return false;
    }
    self->series = series;
    self->count = count;
    return true;
}

static bool write_collection(const Vtk *self, ScreeWriter *writer, const char *suffix,
                             const char *extension) {
    char name[256];
    scree_own_file(writer, suffix, "pvd", name);
    FILE *file = writer->whole_file(writer, name);
    if (!file) {
        return false;
    }
    fputs("<?xml version=\"1.0\"?>\n<VTKFile type=\"Collection\" version=\"0.1\">\n<Collection>\n",
          file);
    for (size_t i = 0; i < self->count; i++) {
        const Entry *entry = &self->series->entries[i];
        fprintf(file, "<DataSet timestep=\"%s\" file=\"", scree_numeral(entry->time).text);
        scree_put_xml(file, writer->folder);
        fprintf(file, "/%06.0f.%s\"/>\n", entry->index, extension);
    }
    fputs("</Collection>\n</VTKFile>\n", file);
    return true;
}

static bool write_collections(void *instance, ScreeFrame *frame, ScreeWriter *writer) {
    const Vtk *self = instance;
    return write_collection(self, writer, NULL, "vtp") &&
           (!self->contacts || !frame->has_soft_stage ||
            write_collection(self, writer, "-contacts", "contacts.vtp")) &&
           (!self->walls || write_collection(self, writer, "-walls", "walls.vtp"));
}

static bool observe(void *instance, ScreeFrame *frame, ScreeWriter *writer) {
    Vtk *self = instance;
    FILE *file = writer->frame_file(writer, "vtp");
    if (!file) {
        return false;
    }
    write_particles(file, frame);
    if (writer->alone) {
        return true;
    }
    if (!resize(self, self->count + 1)) {
        return false;
    }
    self->series->entries[self->count - 1] = (Entry){(double)writer->index, frame->time};
    if (self->walls) {
        file = writer->frame_file(writer, "walls.vtp");
        if (!file) {
            return false;
        }
        scree_keep_bounds(&self->series->region, frame);
        write_walls(file, frame, &self->series->region);
    }
    if (self->contacts && frame->has_soft_stage) {
        file = writer->frame_file(writer, "contacts.vtp");
        if (!file) {
            return false;
        }
        write_contacts(file, frame);
    }
    /* A collection is written whole, so a long one is brought up to date less often. */
    return self->count % (1 + self->count / 256) != 0 || write_collections(self, frame, writer);
}

static bool init(void *instance, const ScreeHost *host) {
    Vtk *self = instance;
    self->host = host;
    return resize(self, 0);
}

static void destroy(void *instance) { free(((Vtk *)instance)->series); }

static size_t save(void *instance, const double **values) {
    const Vtk *self = instance;
    *values = (const double *)self->series;
    return series_bytes(self->count) / sizeof(double);
}

static bool restore(void *instance, const double *values, size_t count) {
    Vtk *self = instance;
    size_t bytes = count * sizeof(double);
    return resize(self, bytes > sizeof(Series) ? (bytes - sizeof(Series)) / sizeof(Entry) : 0) &&
           scree_restore_fixed(self->host, self->series, series_bytes(self->count), values, count);
}

static bool needs_links(const void *self) { return ((const Vtk *)self)->contacts; }

static const ScreeOutput output = {
    .size = sizeof output,
    .observe = observe,
    .finish = write_collections,
    .needs_links = needs_links,
};

const ScreePlugin scree_plugin = {
    SCREE_PLUGIN_HEAD,  .kind = SCREE_OUTPUT,         .name = "vtk",
    .table = &output,   .instance_size = sizeof(Vtk), .params = params,
    .init = init,       .destroy = destroy,           .save = save,
    .restore = restore,
};
