#include <scree/survey.h>
#include <scree/table.h>

static bool init(void *self, const ScreeHost *host) {
    *(const ScreeHost **)self = host;
    return true;
}

static void write_cell(FILE *file, const ScreeFrame *frame, const ScreeSurvey *box) {
    (void)fprintf(file, " Lattice=\"%s 0 0 %s %s 0 %s %s %s\" Origin=\"%s %s %s\"",
                  scree_numeral(box->high[0] - box->low[0]).text,
                  scree_numeral(frame->tilt[0]).text,
                  scree_numeral(box->high[1] - box->low[1]).text,
                  scree_numeral(frame->tilt[1]).text, scree_numeral(frame->tilt[2]).text,
                  scree_numeral(box->high[2] - box->low[2]).text, scree_numeral(box->low[0]).text,
                  scree_numeral(box->low[1]).text, scree_numeral(box->low[2]).text);
    (void)fprintf(file, " pbc=\"%c %c %c\"", "FT"[frame->periodic[0]], "FT"[frame->periodic[1]],
                  "FT"[frame->periodic[2]]);
}

static void write_name(FILE *file, const char *name) {
    (void)fputs(name == NULL ? " -" : " ", file);
    scree_write_escaped(file, name == NULL ? "" : name);
}

static bool observe(void *self, ScreeFrame *frame, ScreeWriter *writer) {
    FILE *file = writer->frame_file(writer, "xyz");
    ScreeSurvey survey;
    if (file == NULL || !scree_survey(&survey, frame, *(const ScreeHost **)self)) {
        return false;
    }
    /* A column of text is left out where it can be, since not every viewer takes one. */
    bool hosts = survey.host_count > 0;
    (void)fprintf(file,
                  "%llu\nProperties=species:S:1:pos:R:3:velo:R:3:angular_velocity:R:3:radius:R:1:"
                  "masses:R:1:id:I:1%s%s Time=%s",
                  (unsigned long long)frame->particles, hosts ? ":stuck:S:1" : "",
                  frame->material_count > 0 ? ":material:S:1" : "",
                  scree_numeral(frame->time).text);
    write_cell(file, frame, &survey);
    (void)fputc('\n', file);
    for (const ScreeParticle *p = frame->next(frame); p != NULL; p = frame->next(frame)) {
        char row[13 * SCREE_NUMBER_ROOM];
        row[0] = 'X'; /* no element */
        char *at = scree_print_state(row + 1, ' ', p);
        *at++ = ' ';
        at = scree_print_integer(at, p->id);
        (void)fwrite(row, 1, (size_t)(at - row), file);
        if (hosts) {
            write_name(file, p->stuck);
        }
        if (frame->material_count > 0) {
            write_name(file, p->material);
        }
        (void)fputc('\n', file);
    }
    scree_survey_free(&survey);
    return true;
}

static const ScreeOutput output = {.size = sizeof output, .observe = observe};

const ScreePlugin scree_plugin = {
    SCREE_PLUGIN_HEAD,
    .kind = SCREE_OUTPUT,
    .name = "xyz",
    .table = &output,
    .instance_size = sizeof(const ScreeHost *),
    .init = init,
};
