#include "comment.h"

#include <scree/table.h>

static const ScreeParam params[] = SCREE_READER_PARAMS;

/* Only a cell along the axes is a box. */
static void pass_on(const Comment *comment, ScreeSink *sink) {
    const double *cell = comment->lattice;
    bool upright = cell[1] == 0 && cell[2] == 0 && cell[3] == 0 && cell[5] == 0 && cell[6] == 0 &&
                   cell[7] == 0;
    sink->time = comment->time;
    for (size_t axis = 0; axis < 3; axis++) {
        sink->periodic[axis] = upright && comment->periodic[axis] && cell[4 * axis] > 0;
        sink->low[axis] = comment->origin[axis];
        sink->high[axis] = comment->origin[axis] + cell[4 * axis];
    }
}

/* Plain XYZ names no columns, and programs disagree on those after the fourth. */
static bool guess_columns(Comment *comment, ScreeText *text) {
    size_t words = 0;
    for (const char *at = text->line; *at != '\0'; at++) {
        words += scree_blank(at) == 0 && (at == text->line || scree_blank(at - 1) > 0);
    }
    if (words > 4) {
        return scree_text_fail(text,
                               "there is no `Properties` to say what the %zu columns hold: list "
                               "them in the option `columns`, such as `- x y z radius`",
                               words);
    }
    return comment_name_columns(comment, text, words == 3 ? "x y z" : "- x y z");
}

static bool apply_momentum(ScreeRecord *record, ScreeText *text, const double *momentum) {
    for (int axis = 0; axis < 3; axis++) {
        record->values[SCREE_COLUMN_VX + axis] = momentum[axis] / record->values[SCREE_COLUMN_MASS];
    }
    return !isnan(record->values[SCREE_COLUMN_MASS]) ||
           scree_text_fail(text, "momenta give no velocity without a column of masses");
}

static bool read_row(const Comment *comment, ScreeText *text, ScreeSink *sink) {
    char *words[SCREE_COLUMN_LIMIT];
    if (!scree_text_words(text, words, comment->count)) {
        return false;
    }
    ScreeRecord record = scree_record();
    double momentum[3] = {0, 0, 0};
    bool has_velocity = false;
    for (size_t i = 0; i < comment->count && !scree_text_failed(text); i++) {
        int column = comment->columns[i];
        has_velocity = has_velocity || column == SCREE_COLUMN_VX;
        if (column >= COLUMN_MOMENTUM) {
            scree_text_number(text, words[i], "a momentum", &momentum[column - COLUMN_MOMENTUM]);
        } else if (column == SCREE_COLUMN_STUCK) {
            record.stuck = strcmp(words[i], "-") == 0 ? NULL : scree_unescape(words[i]);
        } else {
            scree_record_set(&record, text, column, words[i]);
        }
    }
    if (!has_velocity && (momentum[0] != 0 || momentum[1] != 0 || momentum[2] != 0)) {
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

static bool read_frame(ScreeText *text, ScreeSink *sink) {
    int64_t count = 0;
    if (!read_count(text, &count)) {
        return false;
    }
    if (!scree_text_next(text)) {
        return scree_text_fail(text, "the file is cut short: it ends after a count of particles");
    }
    Comment comment;
    if (sink != NULL) {
        const char *names = scree_reading(sink).columns;
        if (!comment_read(&comment, text) ||
            (names != NULL && !comment_name_columns(&comment, text, names))) {
            return false;
        }
        pass_on(&comment, sink);
    }
    for (int64_t i = 0; i < count && scree_text_next_row(text, i, count); i++) {
        if (sink != NULL && (comment.count > 0 || guess_columns(&comment, text))) {
            read_row(&comment, text, sink);
        }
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
