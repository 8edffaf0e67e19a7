/* What the format has no place for goes in comments, which the lammps-data source reads. */
#include <scree/grains.h>
#include <scree/survey.h>
#include <scree/table.h>

static bool init(void *self, const ScreeHost *host) {
    *(const ScreeHost **)self = host;
    return true;
}

static void write_header(FILE *file, const ScreeFrame *frame, const ScreeSurvey *survey,
                         bool raised) {
    (void)fprintf(file, "Particles from Scree, for atom_style sphere\n\n# scree time %s\n%s",
                  scree_numeral(frame->time).text, raised ? "# scree ids raised by 1\n" : "");
    for (size_t i = 0; i < survey->host_count; i++) {
        (void)fprintf(file, "# scree type %zu rides ", i + 2);
        scree_write_escaped(file, survey->hosts[i]);
        (void)fputc('\n', file);
    }
    (void)fprintf(file, "%llu atoms\n%zu atom types\n\n", (unsigned long long)frame->particles,
                  survey->host_count + 1);
    for (int axis = 0; axis < 3; axis++) {
        (void)fprintf(file, "%s %s %clo %chi\n", scree_numeral(survey->low[axis]).text,
                      scree_numeral(survey->high[axis]).text, "xyz"[axis], "xyz"[axis]);
    }
}

static char *print_atom(char *at, const ScreeParticle *particle, const ScreeSurvey *survey) {
    at = scree_print_field(at, ' ', (double)(1 + scree_survey_host(survey, particle->stuck)));
    at = scree_print_field(at, ' ', 2 * particle->radius);
    at = scree_print_field(at, ' ', particle->mass / scree_sphere_volume(particle->radius));
    return scree_print_vec(at, ' ', particle->position);
}

static bool observe(void *self, ScreeFrame *frame, ScreeWriter *writer) {
    FILE *file = writer->frame_file(writer, "data");
    ScreeSurvey survey;
    if (file == NULL || !scree_survey(&survey, frame, *(const ScreeHost **)self)) {
        return false;
    }
    bool raised = survey.lowest_id == 0 && survey.highest_id < INT64_MAX; /* LAMMPS has no id 0 */
    write_header(file, frame, &survey, raised);
    for (int section = 0; section < 2 && frame->particles > 0; section++) {
        (void)fputs(section == 0 ? "\nAtoms # sphere\n\n" : "\nVelocities\n\n", file);
        frame->rewind(frame);
        for (const ScreeParticle *p = frame->next(frame); p != NULL; p = frame->next(frame)) {
            char row[8 * SCREE_NUMBER_ROOM];
            char *at = scree_print_integer(row, p->id + raised);
            at = section == 0
                     ? print_atom(at, p, &survey)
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
