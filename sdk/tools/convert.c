/* `scree convert`: the `file` source feeds one output, with no run between them. */
#include "cli/command.h"
#include "loader/manifest.h"
#include "run/inserter.h"
#include "run/lone_file.h"
#include "run/writer.h"
#include "setup/file_source.h"

#include <string.h>

typedef struct {
    ScreeParticle particle;
    long line;
} Held;

typedef struct {
    ScreeFrame frame; /* first, so that its callbacks find the rest */
    Inserter inserter;
    ARRAY(Held) held;
    ARRAY(char *) hosts;
    size_t cursor;
} Conversion;

static const Option options[] = {
    {"from", "FORMAT", "the source that reads IN, such as lammps-dump", false},
    {"to", "FORMAT", "the output that writes OUT", false},
    {"scale-length", "X", "IN's unit of length, in OUT's: 0.001 turns mm into m", false},
    {"scale-mass", "X", "IN's unit of mass, in OUT's", false},
    {"scale-time", "X", "IN's unit of time, in OUT's", false},
    {"radius", "R", "where IN gives none, in OUT's units", false},
    {"mass", "M", "where IN gives none", false},
    {"density", "D", "where IN gives no mass", false},
    {"material", "NAME", "where IN gives none, and in place of its types", false},
    {"shrink", "F", "take this fraction off each radius", false},
    {"ids", "keep|new", "`new` numbers the particles from 0", false},
    {"frame", "N", "of several in IN: 0 is the first; by default -1, the last", false},
    {"columns", "NAMES", "IN's columns, such as 'x y z - radius'", false},
    {"decimal", "MARK", "a table's decimal mark: point or comma", false},
    {"force", NULL, "replace OUT, whatever it holds", false},
    {0},
};

static const char *keep_host(Conversion *conversion, const char *name) {
    /* Particles of one wall mostly stand together, and a name kept twice does no harm. */
    size_t count = conversion->hosts.count;
    if (count == 0 || strcmp(conversion->hosts.items[count - 1], name) != 0) {
        *ARRAY_PUSH(conversion->hosts) = copy_text(name);
    }
    return conversion->hosts.items[conversion->hosts.count - 1];
}

static bool hold(Inserter *inserter, const ScreeParticle *particle, Where where) {
    Conversion *conversion = inserter->context;
    Held *held = ARRAY_PUSH(conversion->held);
    *held = (Held){*particle, where.line};
    if (particle->stuck != NULL) {
        held->particle.stuck = keep_host(conversion, particle->stuck);
        conversion->frame.stuck++;
    }
    return true;
}

static const ScreeParticle *next_particle(ScreeFrame *frame) {
    Conversion *conversion = (Conversion *)frame;
    return conversion->cursor < frame->particles
               ? &conversion->held.items[conversion->cursor++].particle
               : NULL;
}

static void rewind_particles(ScreeFrame *frame) { ((Conversion *)frame)->cursor = 0; }

static int by_id_and_line(const void *a, const void *b) {
    const Held *first = a;
    const Held *second = b;
    if (first->particle.id != second->particle.id) {
        return first->particle.id < second->particle.id ? -1 : 1;
    }
    return (first->line > second->line) - (first->line < second->line);
}

/* Makes a frame of what was read. */
static bool settle(Conversion *conversion, const char *path) {
    Held *held = conversion->held.items;
    if (conversion->inserter.out_of_order) {
        qsort(held, conversion->held.count, sizeof *held, by_id_and_line);
    }
    for (size_t i = 1; i < conversion->held.count; i++) {
        if (held[i].particle.id == held[i - 1].particle.id) {
            return fail_at(conversion->inserter.error, (Where){path, held[i].line},
                           "id %lld is repeated; --ids new numbers the particles afresh",
                           (long long)held[i].particle.id);
        }
    }
    const ScreeSink *sink = &conversion->inserter.sink;
    ScreeFrame *frame = &conversion->frame;
    const Materials *materials = &conversion->inserter.setup->scene.materials;
    materials_tidy(conversion->inserter.setup);
    for (size_t i = 0; materials->count == 0 && i < conversion->held.count; i++) {
        held[i].particle.material = NULL;
    }
    frame->material_count = materials->count;
    frame->materials = materials->items;
    frame->particles = conversion->held.count;
    frame->time = frame->duration = sink->time;
    memcpy(frame->periodic, sink->periodic, sizeof frame->periodic);
    memcpy(frame->low, sink->low, sizeof frame->low);
    memcpy(frame->high, sink->high, sizeof frame->high);
    memcpy(frame->tilt, sink->tilt, sizeof frame->tilt);
    return true;
}

static Instance *open_source(Setup *setup, const Arguments *arguments, Error *error) {
    FileOption given[COUNT_OF(options)];
    size_t count = 0;
    for (const Option *option = options; option->name != NULL; option++) {
        const char *value = argument(arguments, option->name);
        const char *dash = strchr(option->name, '-');
        const char *key = strcmp(option->name, "from") == 0 ? "format" : option->name;
        if (value != NULL && option->value != NULL && strcmp(option->name, "to") != 0) {
            given[count++] = (FileOption){dash != NULL ? dash + 1 : key, value, dash != NULL};
        }
    }
    return setup_file_source(setup, arguments->operands.items[0], given, count, error);
}

static bool write_out(const Instance *output, ScreeFrame *frame, const char *path, Error *error) {
    Writer writer = writer_for_file(path, error);
    return writer_call(&writer, output, output->output.observe, frame);
}

static bool convert_with(Conversion *conversion, const Arguments *arguments) {
    const char *in = arguments->operands.items[0];
    const char *out = arguments->operands.items[1];
    Setup *setup = conversion->inserter.setup;
    Error *error = conversion->inserter.error;
    const Instance *output =
        setup_instance(setup, SCREE_OUTPUT, argument(arguments, "to"), out, NULL, error);
    if (output == NULL) {
        return false;
    }
    if (output->manifest->extensions[0] == '\0') {
        return fail(error, STATUS_BAD_INPUT, "the output '%s' is not a file format",
                    output->plugin.name);
    }
    bool is_free = argument(arguments, "force") != NULL || lone_file_is_stamped(out);
    if (!lone_file_check(out, (const char *[]){in, NULL}, is_free, error)) {
        return false;
    }
    const Instance *source = open_source(setup, arguments, error);
    return source != NULL && inserter_run(&conversion->inserter, source) &&
           settle(conversion, in) && write_out(output, &conversion->frame, out, error);
}

static bool convert(const Arguments *arguments, Error *error) {
    Setup *setup = setup_empty(error);
    Conversion conversion = {
        .frame = {.size = sizeof(ScreeFrame),
                  .stage = "",
                  .next = next_particle,
                  .rewind = rewind_particles},
        .inserter = inserter_new(setup, hold, &conversion, error),
    };
    conversion.inserter.sink.frame = &conversion.frame;
    bool done = setup != NULL && convert_with(&conversion, arguments);
    for (size_t i = 0; i < conversion.hosts.count; i++) {
        free(conversion.hosts.items[i]);
    }
    free((void *)conversion.hosts.items);
    free(conversion.held.items);
    setup_free(setup);
    return done;
}

const Command convert_command = {
    .name = "convert",
    .operands = "IN OUT",
    .least = 2,
    .most = 2,
    .summary = "convert between particle formats, by extension",
    .details = "Reads particles and writes them in another format: .csv, .tsv, .xyz, .dump, .data "
               "or .ss,\neach perhaps with .gz. OUT is replaced only once it is whole.",
    .options = options,
    .run = convert,
};
