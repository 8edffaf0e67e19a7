/* What the format has no place for goes in comments, which the lammps-data source reads. */
#include "common/box.h"
#include "common/types.h"

#include <scree/record.h>
#include <scree/survey.h>
#include <scree/table.h>

static bool init(void *self, const ScreeHost *host) {
    *(const ScreeHost **)self = host;
    return true;
}

/* LAMMPS refuses an atom outside an open direction's bounds, so those give way. */
static Box box_round_all(ScreeFrame *frame, const ScreeSurvey *survey) {
    Box box;
    memcpy(box.low, survey->low, sizeof box.low);
    memcpy(box.high, survey->high, sizeof box.high);
    memcpy(box.tilt, frame->tilt, sizeof box.tilt);
    memcpy(box.periodic, frame->periodic, sizeof box.periodic);
    for (const ScreeParticle *p = frame->next(frame); p != NULL; p = frame->next(frame)) {
        for (int axis = 0; axis < 3 && !is_tilted(box.tilt); axis++) {
            double at = scree_component(p->position, axis);
            if (!box.periodic[axis]) {
                box.low[axis] = at < box.low[axis] ? at - p->radius : box.low[axis];
                box.high[axis] = at > box.high[axis] ? at + p->radius : box.high[axis];
            }
        }
    }
    return box;
}

static void write_box(FILE *file, const Box *box) {
    for (int axis = 0; axis < 3; axis++) {
        (void)fprintf(file, "%s %s %clo %chi\n", scree_numeral(box->low[axis]).text,
                      scree_numeral(box->high[axis]).text, "xyz"[axis], "xyz"[axis]);
    }
    if (is_tilted(box->tilt)) {
        (void)fprintf(file, "%s %s %s xy xz yz\n", scree_numeral(box->tilt[XY]).text,
                      scree_numeral(box->tilt[XZ]).text, scree_numeral(box->tilt[YZ]).text);
    }
}

static void write_meaning(FILE *file, int64_t type, const char *verb, const char *name) {
    (void)fprintf(file, "# scree type %lld %s %s", (long long)type, verb, name == NULL ? "-" : "");
    scree_write_escaped(file, name == NULL ? "" : name);
    (void)fputc('\n', file);
}

/* The free particles' types repeat for each wall that has riders. Returns the highest one named. */
static int64_t write_types(FILE *file, const ScreeFrame *frame, const ScreeSurvey *survey,
                           const Types *types) {
    int64_t highest = 0;
    for (size_t host = 0; host <= survey->host_count; host++) {
        for (size_t i = types->of[0] > types->highest; i <= frame->material_count; i++) {
            const char *name = i > 0 ? frame->materials[i - 1] : NULL;
            int64_t type = types->of[i] + types->highest * (int64_t)host;
            bool is_plain = survey->host_count == 0 && name != NULL && type_named(name) == type;
            if (frame->material_count > 0 && !is_plain) {
                write_meaning(file, type, "is", name);
            }
            if (host > 0) {
                write_meaning(file, type, "rides", survey->hosts[host - 1]);
            }
            highest = is_plain || type < highest ? highest : type;
        }
    }
    return highest;
}

static bool write_header(FILE *file, const ScreeFrame *frame, const ScreeSurvey *survey,
                         const Types *types, bool raised) {
    (void)fprintf(file, "Particles from Scree, for atom_style sphere\n\n# scree time %s\n%s",
                  scree_numeral(frame->time).text, raised ? "# scree ids raised by 1\n" : "");
    if (frame->periodic[0] || frame->periodic[1] || frame->periodic[2]) {
        (void)fprintf(file, "# scree boundary %c %c %c\n", "fp"[frame->periodic[0]],
                      "fp"[frame->periodic[1]], "fp"[frame->periodic[2]]);
    }
    bool fits = write_types(file, frame, survey, types) < SCREE_COLUMN_LIMIT;
    (void)fprintf(file, "%llu atoms\n%zu atom types\n\n", (unsigned long long)frame->particles,
                  (size_t)types->highest * (survey->host_count + 1));
    return fits;
}

static char *print_atom(char *at, const ScreeParticle *particle, int64_t type) {
    *at++ = ' ';
    at = scree_print_integer(at, type);
    at = scree_print_field(at, ' ', 2 * particle->radius);
    at = scree_print_field(at, ' ', particle->mass / scree_sphere_volume(particle->radius));
    return scree_print_vec(at, ' ', particle->position);
}

static bool observe(void *self, ScreeFrame *frame, ScreeWriter *writer) {
    const ScreeHost *host = *(const ScreeHost **)self;
    FILE *file = writer->frame_file(writer, "data");
    ScreeSurvey survey;
    if (file == NULL || !scree_survey(&survey, frame, host)) {
        return false;
    }
    bool raised = survey.lowest_id == 0 && survey.highest_id < INT64_MAX; /* LAMMPS has no id 0 */
    Types types;
    types_assign(&types, frame, 1, 1);
    if (!write_header(file, frame, &survey, &types, raised)) {
        scree_survey_free(&survey);
        return host->fail(host, NULL,
                          "the materials and the walls that they ride need more than %d types",
                          SCREE_COLUMN_LIMIT - 1);
    }
    Box box = box_round_all(frame, &survey);
    write_box(file, &box);
    for (int axis = 0; axis < 3 && host->note_at != NULL; axis++) {
        if (box.low[axis] != survey.low[axis] || box.high[axis] != survey.high[axis]) {
            host->note_at(host, NULL, 0, "the box is widened, since particles lie outside it");
            break;
        }
    }
    for (int section = 0; section < 2 && frame->particles > 0; section++) {
        (void)fputs(section == 0 ? "\nAtoms # sphere\n\n" : "\nVelocities\n\n", file);
        frame->rewind(frame);
        for (const ScreeParticle *p = frame->next(frame); p != NULL; p = frame->next(frame)) {
            char row[8 * SCREE_NUMBER_ROOM];
            char *at = scree_print_integer(row, p->id + raised);
            int64_t rider = (int64_t)scree_survey_host(&survey, p->stuck);
            at = section == 0
                     ? print_atom(at, p, type_of(&types, frame, p) + types.highest * rider)
                     : scree_print_vec(scree_print_vec(at, ' ', p->velocity), ' ', p->spin);
            *at++ = '\n';
            (void)fwrite(row, 1, (size_t)(at - row), file);
        }
    }
    scree_survey_free(&survey);
    return true;
}

static const ScreeOutput output = {.size = sizeof output, .observe = observe};

const ScreePlugin scree_plugin = {
    SCREE_PLUGIN_HEAD,
    .kind = SCREE_OUTPUT,
    .name = "lammps-data",
    .table = &output,
    .instance_size = sizeof(const ScreeHost *),
    .init = init,
};
