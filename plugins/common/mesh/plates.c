/* Plate models of small bodies: the counts, then a row for each vertex and for each triangle. Rows
   may begin with their number. The count of plates may stand on its own line, above them. */
#include "read.h"

#include <inttypes.h>

typedef struct {
    ScreeText *text;
    ScreeVec *vertices;
    size_t count, capacity;
    int64_t first; /* the number of the first vertex */
} Model;

static size_t count_words(char *at) {
    size_t words = 0;
    for (at = scree_skip_blanks(at); *at != '\0'; at = scree_skip_blanks(at)) {
        words++;
        while (*at != '\0' && scree_blank(at) == 0) {
            at++;
        }
    }
    return words;
}

/* Moves to a line that has more than a comment, and cuts that off. */
static bool next_line(ScreeText *text) {
    while (scree_text_next(text)) {
        text->line[strcspn(text->line, "#")] = '\0';
        if (count_words(text->line) > 0) {
            return true;
        }
    }
    return false;
}

/* Leaves the cursor at the row's three values. `number` stays as it is if the row has none. */
static bool next_row(ScreeText *text, const char *kind, int64_t index, int64_t count, char **cursor,
                     int64_t *number) {
    if (!next_line(text)) {
        return scree_text_fail(text,
                               "the file is cut short: it ends after %" PRId64 " of %" PRId64 " %s",
                               index, count, kind);
    }
    *cursor = text->line;
    size_t words = count_words(text->line);
    if (words != 3 && words != 4) {
        return scree_text_fail(
            text, "row %" PRId64 " of %" PRId64 " %s must have three values, after its number",
            index + 1, count, kind);
    }
    const char *label = words == 4 ? scree_word(cursor) : NULL;
    return label == NULL || scree_same_word(label, "v") || scree_same_word(label, "f") ||
           scree_text_count(text, label, "a row's number", number);
}

static bool read_vertices(Model *model, int64_t count) {
    ScreeText *text = model->text;
    for (int64_t i = 0; i < count; i++) {
        char *cursor = NULL;
        int64_t number = model->first + i;
        if (!next_row(text, "vertices", i, count, &cursor, &number)) {
            return false;
        }
        model->first = i == 0 && number == 0 ? 0 : model->first;
        if (number != model->first + i) {
            return scree_text_fail(text, "expected vertex %" PRId64 ", not %" PRId64,
                                   model->first + i, number);
        }
        ScreeVec *vertices =
            with_room(model->vertices, model->count, &model->capacity, sizeof *vertices);
        if (vertices == NULL) {
            return scree_text_fail(text, "out of memory");
        }
        model->vertices = vertices;
        if (!read_vertex(text, &cursor, &vertices[model->count++])) {
            return false;
        }
    }
    return true;
}

static bool read_plate(const Model *model, Soup *soup, char *cursor) {
    ScreeVec corners[3];
    for (int i = 0; i < 3; i++) {
        int64_t number = 0;
        if (!scree_text_count(model->text, scree_word(&cursor), "a plate's vertex", &number)) {
            return false;
        }
        if (number < model->first || (uint64_t)(number - model->first) >= model->count) {
            return scree_text_fail(model->text,
                                   "the plate names vertex %" PRId64
                                   ", but the %zu vertices count from %" PRId64,
                                   number, model->count, model->first);
        }
        corners[i] = model->vertices[number - model->first];
    }
    const char *cause = soup_add(soup, corners, 3);
    return cause == NULL || scree_text_fail(model->text, "%s", cause);
}

static bool read_model(Model *model, Soup *soup) {
    ScreeText *text = model->text;
    char *cursor = text->line;
    cursor[strcspn(cursor, "#")] = '\0';
    size_t counts = count_words(cursor);
    if (counts > 2) {
        return scree_text_fail(text,
                               "a plate model must begin with its counts of vertices and plates");
    }
    int64_t vertices = 0;
    int64_t plates = 0;
    if (!scree_text_count(text, scree_word(&cursor), "the count of vertices", &vertices) ||
        (counts == 2 &&
         !scree_text_count(text, scree_word(&cursor), "the count of plates", &plates)) ||
        !read_vertices(model, vertices)) {
        return false;
    }
    if (counts == 1) {
        cursor = text->line;
        bool alone = next_line(text) && count_words(cursor) == 1;
        scree_text_count(text, alone ? scree_word(&cursor) : NULL, "the count of plates", &plates);
    }
    for (int64_t i = 0; i < plates; i++) {
        int64_t number = 0;
        if (!next_row(text, "plates", i, plates, &cursor, &number) ||
            !read_plate(model, soup, cursor)) {
            return false;
        }
    }
    return !next_line(text) ||
           scree_text_fail(text, "there are more rows than the %" PRId64 " plates counted", plates);
}

void read_plates(Soup *soup, ScreeText *text) {
    Model model = {.text = text, .first = 1};
    read_model(&model, soup);
    free(model.vertices);
}
