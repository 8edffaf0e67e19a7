/* An output watches made-up frames: twice straight through, and once across a checkpoint. All
   three must write the same bytes. */
#include "config/emit.h"
#include "conformance/exam.h"

#include <string.h>

enum { FRAMES = 12, SIDE = 6, PARTICLES = SIDE * SIDE * SIDE };

typedef struct {
    ScreeFrame frame; /* first, so that its callbacks find the rest */
    ScreeRandom random;
    int64_t next;
    ScreeParticle particle;
} Film;

typedef struct {
    ScreeWriter writer; /* likewise */
    Exam *exam;
    FILE *transcript;
    ARRAY(TextStream *) open;
} Desk;

static const ScreeParticle *next_particle(ScreeFrame *frame) {
    Film *film = (Film *)frame;
    if (film->next >= (int64_t)frame->particles) {
        return NULL;
    }
    int64_t id = film->next++;
    ScreeRandom random = scree_random(film->random.state, (uint64_t)id);
    int64_t cell[] = {id % SIDE, id / SIDE % SIDE, id / SIDE / SIDE};
    ScreeVec site = scree_vec((double)cell[0] - 2.5, (double)cell[1] - 2.5, (double)cell[2] + 0.5);
    ScreeParticle *particle = &film->particle;
    *particle = (ScreeParticle){.size = sizeof *particle, .id = id, .radius = 0.4};
    particle->position = scree_add_scaled(site, scree_random_direction(&random), 0.09);
    particle->mass = id % 2 ? 1 : 3;
    particle->stuck = id < (int64_t)frame->stuck ? "floor" : NULL;
    if (!particle->stuck) {
        particle->velocity = scree_gaussian_vec(&random);
        particle->spin = scree_gaussian_vec(&random);
    }
    return particle;
}

static void rewind_film(ScreeFrame *frame) { ((Film *)frame)->next = 0; }

static ScreeVec floor_nearest(const ScreeWallView *wall, ScreeVec point) {
    return scree_across(point, wall->axis);
}

static void floor_triangles(const ScreeWallView *wall, double reach, ScreeTriangleSink sink,
                            void *context) {
    (void)wall;
    scree_parallelogram(scree_vec(reach, 0, 0), scree_vec(0, reach, 0), sink, context);
}

/* The first frame is empty, as a run's may be before a stage adds particles. In the second, the
   wall gives no triangles. */
static Film film_at(const Exam *exam, int index, ScreeWallView *floor) {
    Film film = {.random = scree_random(exam->options->seed, (uint64_t)index)};
    *floor = (ScreeWallView){.size = sizeof *floor,
                             .name = "floor",
                             .type = "plane",
                             .color = {0.5, 0.5, 0.5},
                             .opacity = 0.5,
                             .axis = {0, 0, 1},
                             .bound = INFINITY,
                             .impulse = {0, 0, -index * index},
                             .collisions = (uint64_t)index,
                             .nearest = floor_nearest,
                             .tessellate = index == 1 ? NULL : floor_triangles};
    film.frame = (ScreeFrame){.size = sizeof film.frame,
                              .time = (double)index / FRAMES,
                              .duration = 1,
                              .stage = "",
                              .particles = index ? PARTICLES : 0,
                              .stuck = index ? SIDE : 0,
                              .wall_collisions = (uint64_t)index,
                              .kinetic_energy = scree_uniform(&film.random, 0, 600),
                              .gravity = {0, 0, -1},
                              .wall_count = 1,
                              .next = next_particle,
                              .rewind = rewind_film};
    return film;
}

static FILE *open_file(ScreeWriter *writer, const char *name) {
    Desk *desk = (Desk *)writer;
    fprintf(desk->transcript, "file %s\n", name);
    TextStream *stream = allocate(1, sizeof *stream);
    *ARRAY_PUSH(desk->open) = stream;
    return text_open(stream);
}

static FILE *open_log(ScreeWriter *writer, const char *name, const char *header) {
    (void)header;
    return open_file(writer, name);
}

static void measure(ScreeWriter *writer, const char *name, double value) {
    fprintf(((Desk *)writer)->transcript, "%s = %a\n", name, value);
}

SCREE_PRINTF(2, 3) static void say(ScreeWriter *writer, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    vfprintf(((Desk *)writer)->transcript, format, arguments);
    va_end(arguments);
}

/* The frame after the last is the one for `finish`. */
static bool show(Desk *desk, const Instance *instance, int index) {
    ScreeWallView floor;
    const ScreeWallView *walls[] = {&floor};
    Film film = film_at(desk->exam, index, &floor);
    film.frame.walls = walls;
    desk->writer.index = (uint64_t)index;
    const char *name = index < FRAMES ? "observe" : "finish";
    bool (*callback)(void *, ScreeFrame *, ScreeWriter *) =
        index < FRAMES ? instance->output.observe : instance->output.finish;
    exam_calls(desk->exam, name);
    bool good = !callback || callback(instance->self, &film.frame, &desk->writer);
    for (size_t i = 0; i < desk->open.count; i++) {
        char *text = text_close(desk->open.items[i]);
        fwrite(text, 1, desk->open.items[i]->length, desk->transcript);
        free(text);
        free(desk->open.items[i]);
    }
    desk->open.count = 0;
    return good || breach(desk->exam, "`%s` fails without giving the host a cause", name);
}

/* Hands what `old` has saved to a new instance. NULL on failure. */
static Setup *resume(Exam *exam, Setup *old) {
    Setup *setup = exam_load(exam, &exam->record->error);
    const Instance *from = exam_instance(exam, old);
    if (setup && from->plugin.save) {
        const double *values = NULL;
        exam_calls(exam, "save");
        size_t count = from->plugin.save(from->self, &values);
        exam_calls(exam, "restore");
        if (!from->plugin.restore(exam_instance(exam, setup)->self, values, count)) {
            breach(exam, "`restore` refuses what `save` gave");
        }
    }
    setup_free(old);
    return setup;
}

static void watch(Exam *exam, int resume_at, TextStream *transcript) {
    Desk desk = {.exam = exam, .transcript = text_open(transcript)};
    desk.writer = (ScreeWriter){.size = sizeof desk.writer,
                                .folder = "frames",
                                .frame_file = open_file,
                                .whole_file = open_file,
                                .log_file = open_log,
                                .measure = measure,
                                .say = say,
                                .name = exam->manifest->name};
    Error *error = &exam->record->error;
    Setup *setup = exam_load(exam, error);
    for (int i = 0; i <= FRAMES && setup && error->status == STATUS_DONE; i++) {
        if (show(&desk, exam_instance(exam, setup), i) && i + 1 == resume_at) {
            setup = resume(exam, setup);
        }
    }
    setup_free(setup);
    free(desk.open.items);
    text_close(transcript);
}

static bool writes_the_same(Exam *exam, int resume_at, const TextStream *first) {
    TextStream other;
    watch(exam, resume_at, &other);
    bool same = other.length == first->length && memcmp(other.text, first->text, other.length) == 0;
    free(other.text);
    return same && exam->record->error.status == STATUS_DONE;
}

bool examine_output(Exam *exam) {
    TextStream first;
    watch(exam, 0, &first);
    if (!writes_the_same(exam, 0, &first)) {
        breach(exam, "it writes other bytes on replay");
    } else if (!writes_the_same(exam, FRAMES / 2, &first) ||
               !writes_the_same(exam, FRAMES, &first)) {
        breach(exam, "it writes other bytes after a resume; pass what it gathers through `save` "
                     "and `restore`");
    }
    free(first.text);
    return exam->record->error.status == STATUS_DONE &&
           exam_passed(exam, "%d frames, %zu bytes: the same on replay and after a resume", FRAMES,
                       first.length);
}
