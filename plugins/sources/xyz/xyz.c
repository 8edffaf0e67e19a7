#include "comment.h"
#include "common/box.h"
#include "common/note.h"

#include <scree/table.h>

static const ScreeParam params[] = SCREE_READER_PARAMS;

static void pass_on(const Comment *comment, const ScreeText *text, ScreeSink *sink) {
    const double *cell = comment->lattice;
    sink->time = comment->time;
    if (cell[1] != 0 || cell[2] != 0 || cell[5] != 0 || fmin(cell[0], fmin(cell[4], cell[8])) < 0) {
        note(&text->bytes, text->number,
             "ignored Lattice: a box has its first edge along x, and its second in the plane of x "
             "and y");
        return;
    }
    Box box = {.tilt = {cell[3], cell[6], cell[7]}};
    for (size_t axis = 0; axis < 3; axis++) {
        box.periodic[axis] = comment->periodic[axis];
        box.low[axis] = comment->origin[axis];
        box.high[axis] = comment->origin[axis] + cell[4 * axis];
    }
    box_pass_on(&box, sink);
}

/* Plain XYZ names no columns, unless its title happens to, and programs disagree on those after the
   fourth. */
static bool guess_columns(Comment *comment, ScreeText *text, const char *title) {
    size_t words = 0;
    for (const char *at = text->line; *at != '\0'; at++) {
        words += scree_blank(at) == 0 && (at == text->line || scree_blank(at - 1) > 0);
    }
    const Columns *named = &comment->columns;
    if (comment_name_columns(comment, text, title) && named->count == words &&
        named->fault[0] == '\0' && (words > 4 || named->known == 4)) {
        return true;
    }
    if (words > 4) {
        return scree_text_fail(text,
                               "there is no `Properties` to say what the %zu columns hold: list "
                               "them in the option `columns`, such as `- x y z radius`",
                               words);
    }
    comment->guessed = words == 4;
    return comment_name_columns(comment, text, words == 3 ? "x y z" : "species x y z");
}

/* Four numbers are a type and a position as LAMMPS writes them, or else a position and a size. */
static bool check_species(const char *word, ScreeText *text, bool first) {
    double value = 0;
    if (!scree_parse_number(word, '.', &value)) {
        return true;
    }
    if (word[strspn(word, "0123456789")] != '\0') {
        return scree_text_fail(text,
                               "'%.40s' is no species: list the columns in the option `columns`, "
                               "such as `x y z radius`",
                               word);
    }
    if (first) {
        note(&text->bytes, text->number,
             "read column 1 as a species; if it is x, set the option `columns`");
    }
    return true;
}

static bool apply_momentum(ScreeRecord *record, ScreeText *text, const double *momentum) {
    for (int axis = 0; axis < 3; axis++) {
        record->values[SCREE_COLUMN_VX + axis] = momentum[axis] / record->values[SCREE_COLUMN_MASS];
    }
    return !isnan(record->values[SCREE_COLUMN_MASS]) ||
           scree_text_fail(text, "momenta give no velocity without a column of masses");
}

static bool read_row(const Comment *comment, ScreeText *text, ScreeSink *sink, bool first) {
    char *words[SCREE_COLUMN_LIMIT];
    words[0] = text->line;
    if (!scree_text_words(text, words, comment->columns.count) ||
        (comment->guessed && !check_species(words[0], text, first))) {
        return false;
    }
    ScreeRecord record = scree_record();
    double momentum[3] = {0, 0, 0};
    for (size_t i = 0; i < comment->columns.count && !scree_text_failed(text); i++) {
        int column = comment->columns.kinds[i];
        if (column >= COLUMN_MOMENTUM) {
            scree_text_number(text, words[i], "a momentum", &momentum[column - COLUMN_MOMENTUM]);
        } else if (column == SCREE_COLUMN_STUCK || column == SCREE_COLUMN_MATERIAL) {
            scree_record_set(&record, text, column,
                             strcmp(words[i], "-") == 0 ? NULL : scree_unescape(words[i]));
        } else {
            scree_record_set(&record, text, column, words[i]);
        }
    }
    if (comment->columns.typed) {
        scree_record_type(&record, record.material);
    }
    if (momentum[0] != 0 || momentum[1] != 0 || momentum[2] != 0) {
        apply_momentum(&record, text, momentum);
    }
    return !scree_text_failed(text) && scree_record_add(&record, text, sink);
}

static bool read_count(ScreeText *text, int64_t *count) {
    do {
        if (!scree_text_next_filled(text)) {
            return false;
        }
    } while (*scree_skip_blanks(text->line) == '#');
    char *cursor = text->line;
    return scree_text_count(text, scree_word(&cursor), "a frame's count of particles", count) &&
           (scree_word(&cursor) == NULL ||
            scree_text_fail(text, "a frame's count of particles must stand alone on its line; are "
                                  "there more rows than the count above says?"));
}

/* From the comment line on. */
static bool read_particles(ScreeText *text, int64_t count, ScreeSink *sink) {
    char title[512];
    (void)snprintf(title, sizeof title, "%s", text->line);
    long line = text->number;
    const char *names = scree_reading(sink).columns;
    Comment comment;
    if (!comment_read(&comment, text) ||
        (names != NULL && !comment_name_columns(&comment, text, names))) {
        return false;
    }
    pass_on(&comment, text, sink);
    for (int64_t i = 0; i < count && scree_text_next_row(text, i, count); i++) {
        if (i > 0 || ((comment.columns.count > 0 || guess_columns(&comment, text, title)) &&
                      columns_accept(&comment.columns, text, line, sink))) {
            read_row(&comment, text, sink, i == 0);
        }
    }
    return !scree_text_failed(text);
}

static bool read_frame(ScreeText *text, ScreeSink *sink) {
    int64_t count = 0;
    if (!read_count(text, &count)) {
        return false;
    }
    if (!scree_text_next(text)) {
        return scree_text_fail(text, "the file is cut short: it ends after a count of particles");
    }
    if (sink != NULL) {
        return read_particles(text, count, sink);
    }
    for (int64_t i = 0; i < count && scree_text_next_row(text, i, count); i++) {
    }
    return !scree_text_failed(text);
}

static bool produce(void *self, ScreeSink *sink) {
    return scree_read_frame(self, sink, read_frame);
}

static const ScreeSource source = {.size = sizeof source, .produce = produce};

const ScreePlugin scree_plugin = {
    SCREE_PLUGIN_HEAD,
    .kind = SCREE_SOURCE,
    .name = "xyz",
    .table = &source,
    .instance_size = sizeof(ScreeReader),
    .params = params,
    .init = scree_reader_init,
};
