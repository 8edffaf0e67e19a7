#include "mercury.h"
#include "common/box.h"
#include "common/note.h"

enum { X = SCREE_COLUMN_X, V = SCREE_COLUMN_VX, W = SCREE_COLUMN_WX, R = SCREE_COLUMN_RADIUS };

/* The columns that are not read hold the orientation, and last the species. */
static const int solid[] = {X, X + 1, X + 2, V, V + 1, V + 2, R, 0, 0, 0, W, W + 1, W + 2, 0};
static const int flat[] = {X, X + 1, V, V + 1, R, 0, W + 2, 0};

/* 2 or 3; or 0 if the line does not begin a frame. */
static size_t read_head(const char *line, double numbers[8]) {
    char copy[512];
    if (strlen(line) >= sizeof copy) {
        return 0;
    }
    char *cursor = memcpy(copy, line, strlen(line) + 1);
    size_t count = 0;
    for (const char *word = scree_word(&cursor); word != NULL; word = scree_word(&cursor)) {
        if (count == 8 || !scree_parse_number(word, '.', &numbers[count++])) {
            return 0;
        }
    }
    bool counts = (count == 6 || count == 8) && numbers[0] >= 0 && numbers[0] < 1e15 &&
                  numbers[0] == floor(numbers[0]);
    return counts ? count / 2 - 1 : 0;
}

bool is_mercury(ScreeText *text) {
    double numbers[8];
    bool begins = scree_text_next(text) && read_head(text->line, numbers) > 0;
    if (!scree_text_next_filled(text)) {
        return begins;
    }
    /* Below a title that happens to be numbers come words, such as `atoms`. */
    return begins && strpbrk(text->line, "#os") == NULL;
}

/* `width` is that of the frame's rows, or 0 before the first. Drivers add columns of their own. */
static bool read_row(ScreeText *text, size_t dimensions, size_t *width, ScreeSink *sink) {
    const int *columns = dimensions == 3 ? solid : flat;
    size_t named = dimensions == 3 ? sizeof solid / sizeof *solid : sizeof flat / sizeof *flat;
    ScreeRecord record = scree_record();
    size_t count = 0;
    char *cursor = text->line;
    for (const char *word = scree_word(&cursor); word != NULL; word = scree_word(&cursor)) {
        scree_record_set(&record, text, count < named ? columns[count] : 0, word);
        if (++count == named) {
            scree_record_type(&record, word);
        }
    }
    size_t wanted = *width > 0 ? *width : named;
    if (count < wanted || (*width > 0 && count > wanted)) {
        return scree_text_fail(text, "the row has %zu values for MercuryDPM's %zu columns%s", count,
                               wanted, text->ended ? "" : "; the file seems cut short");
    }
    if (*width == 0) {
        note(&text->bytes, text->number, "ignored columns: MercuryDPM's orientation%s",
             count > named ? ", and all after the species" : "");
    }
    *width = count;
    if (dimensions == 2) { /* it is stored clockwise */
        record.values[W + 2] = 0 - record.values[W + 2];
    }
    return !scree_text_failed(text) && scree_record_add(&record, text, sink);
}

static bool read_frame(ScreeText *text, ScreeSink *sink) {
    if (!scree_text_next_filled(text)) {
        return false;
    }
    double head[8];
    size_t dimensions = read_head(text->line, head);
    if (dimensions == 0) {
        return scree_text_fail(text, "a frame of MercuryDPM must begin with its count, time and "
                                     "box; are there more rows than the count above says?");
    }
    if (sink != NULL) {
        Box box = {.low = {0}};
        memcpy(box.low, head + 2, dimensions * sizeof *head);
        memcpy(box.high, head + 2 + dimensions, dimensions * sizeof *head);
        box_pass_on(&box, sink);
        sink->time = head[1];
    }
    int64_t count = (int64_t)head[0];
    size_t width = 0;
    for (int64_t i = 0; i < count && scree_text_next_row(text, i, count); i++) {
        if (sink != NULL) {
            read_row(text, dimensions, &width, sink);
        }
    }
    return !scree_text_failed(text);
}

bool mercury_produce(void *self, ScreeSink *sink) {
    return scree_read_frame(self, sink, read_frame);
}
