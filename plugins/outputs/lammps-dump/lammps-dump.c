/* LAMMPS counts from 1, so ids that begin at 0 are raised, and stand as they were in `scree_id`.
   Every value is a number: the names of the walls and of materials are in columns' names.
   LIGGGHTS counts the lines of a header and knows no ITEM: TIME, so the time is a column too. */
#include "common/box.h"
#include "common/types.h"

#include <scree/survey.h>
#include <scree/table.h>

typedef struct {
    const ScreeHost *host;
    double raise; /* 1 once id 0 has been seen, so that ids hold when that particle is absorbed */
} Dump;

static bool init(void *self, const ScreeHost *host) {
    ((Dump *)self)->host = host;
    return true;
}

static size_t save(void *self, const double **values) {
    *values = &((Dump *)self)->raise;
    return 1;
}

static bool restore(void *self, const double *values, size_t count) {
    ((Dump *)self)->raise = count > 0 ? values[0] : 0;
    return true;
}

static void write_box(FILE *file, const ScreeFrame *frame, const ScreeSurvey *survey) {
    bool tilted = is_tilted(frame->tilt);
    (void)fprintf(file, "ITEM: BOX BOUNDS%s", tilted ? " xy xz yz" : "");
    for (int axis = 0; axis < 3; axis++) {
        (void)fputs(frame->periodic[axis] ? " pp" : " ff", file);
    }
    double below[3];
    double above[3];
    box_overhang(frame->tilt, below, above);
    for (int axis = 0; axis < 3; axis++) {
        (void)fprintf(file, "\n%s %s", scree_numeral(survey->low[axis] - below[axis]).text,
                      scree_numeral(survey->high[axis] + above[axis]).text);
        if (tilted) {
            (void)fprintf(file, " %s", scree_numeral(frame->tilt[axis]).text);
        }
    }
}

static void write_header(FILE *file, const ScreeFrame *frame, const ScreeSurvey *survey,
                         uint64_t step, bool raised) {
    (void)fprintf(file, "ITEM: TIMESTEP\n%llu\nITEM: NUMBER OF ATOMS\n%llu\n",
                  (unsigned long long)step, (unsigned long long)frame->particles);
    write_box(file, frame, survey);
    (void)fprintf(file, "\nITEM: ATOMS id type x y z vx vy vz omegax omegay omegaz radius mass%s",
                  raised ? " scree_id" : "");
    for (size_t i = 0; i < survey->host_count; i++) {
        (void)fputs(i == 0 ? " stuck=" : ",", file);
        scree_write_escaped(file, survey->hosts[i]);
    }
    for (size_t i = 0; i < frame->material_count; i++) {
        (void)fputs(i == 0 ? " material=" : ",", file);
        scree_write_escaped(file, frame->materials[i]);
    }
    if (frame->time != 0) {
        (void)fputs(" scree_time", file);
    }
    if (frame->time != 0 && frame->particles == 0) {
        (void)fprintf(file, "=%s", scree_numeral(frame->time).text);
    }
    (void)fputc('\n', file);
}

static void write_row(FILE *file, const ScreeFrame *frame, const ScreeParticle *particle,
                      const ScreeSurvey *survey, const Types *types, bool raised,
                      const char *time) {
    char row[17 * SCREE_NUMBER_ROOM];
    char *at = scree_print_integer(row, particle->id + raised);
    size_t material = scree_material_number(frame, particle->material);
    *at++ = ' ';
    at = scree_print_integer(at, types->of[material] +
                                     (frame->material_count == 0 && particle->stuck != NULL));
    at = scree_print_state(at, ' ', particle);
    if (raised) {
        *at++ = ' ';
        at = scree_print_integer(at, particle->id);
    }
    if (survey->host_count > 0) {
        at = scree_print_field(at, ' ', (double)scree_survey_host(survey, particle->stuck));
    }
    if (frame->material_count > 0) {
        at = scree_print_field(at, ' ', (double)material);
    }
    if (time != NULL) {
        *at++ = ' ';
        at = stpcpy(at, time);
    }
    *at++ = '\n';
    (void)fwrite(row, 1, (size_t)(at - row), file);
}

static bool observe(void *self, ScreeFrame *frame, ScreeWriter *writer) {
    Dump *dump = self;
    FILE *file = writer->frame_file(writer, "dump");
    ScreeSurvey survey;
    if (file == NULL || !scree_survey(&survey, frame, dump->host)) {
        return false;
    }
    dump->raise = survey.lowest_id == 0 ? 1 : dump->raise;
    bool raised = dump->raise > 0 && survey.highest_id < INT64_MAX;
    write_header(file, frame, &survey, writer->index, raised);
    Types types;
    types_assign(&types, frame, 1, 1);
    ScreeNumeral time = scree_numeral(frame->time);
    for (const ScreeParticle *p = frame->next(frame); p != NULL; p = frame->next(frame)) {
        write_row(file, frame, p, &survey, &types, raised, frame->time != 0 ? time.text : NULL);
    }
    scree_survey_free(&survey);
    return true;
}

static const ScreeOutput output = {.size = sizeof output, .observe = observe};

const ScreePlugin scree_plugin = {
    SCREE_PLUGIN_HEAD,
    .kind = SCREE_OUTPUT,
    .name = "lammps-dump",
    .table = &output,
    .instance_size = sizeof(Dump),
    .init = init,
    .save = save,
    .restore = restore,
};
