/* Wavefront OBJ: vertices and faces. What only affects looks is skipped. */
#include "read.h"

#include <inttypes.h>

typedef struct {
    ScreeText *text;
    ScreeVec *vertices;
    size_t count, capacity;
} Reader;

static bool has_no_surface(const char *word) {
    static const char *const words[] = {"vt",     "vn",         "vp",        "g",        "o",
                                        "s",      "l",          "p",         "mg",       "usemtl",
                                        "mtllib", "usemap",     "maplib",    "c_interp", "d_interp",
                                        "lod",    "shadow_obj", "trace_obj", "bevel"};
    for (size_t i = 0; i < sizeof words / sizeof words[0]; i++) {
        if (scree_same_word(word, words[i])) {
            return true;
        }
    }
    return false;
}

/* Drops a comment, and joins the lines that end in a backslash. NULL on failure. */
static char *whole_statement(ScreeText *text, char *joined) {
    size_t length = 0;
    for (;;) {
        size_t part = strcspn(text->line, "#");
        while (part > 0 && scree_blank(text->line + part - 1) == 1) {
            part--;
        }
        text->line[part] = '\0';
        bool goes_on = part > 0 && text->line[part - 1] == '\\';
        if (length == 0 && !goes_on) {
            return text->line;
        }
        if (length + part > SCREE_LINE_LIMIT) {
            scree_text_fail(text, "the statement is longer than %d bytes", SCREE_LINE_LIMIT);
            return NULL;
        }
        memcpy(joined + length, text->line, part + 1);
        length += part;
        if (!goes_on) {
            return joined;
        }
        joined[length - 1] = ' ';
        if (!scree_text_next(text)) {
            scree_text_fail(text, "the file is cut short after a backslash");
            return NULL;
        }
    }
}

/* A weight or a colour may follow the coordinates. */
static bool add_vertex(Reader *reader, char *cursor) {
    if (reader->count == 3 * (size_t)TRIANGLE_LIMIT) {
        return scree_text_fail(reader->text, "a mesh may have at most %zu vertices", reader->count);
    }
    ScreeVec *vertices =
        with_room(reader->vertices, reader->count, &reader->capacity, sizeof *vertices);
    if (vertices == NULL) {
        return scree_text_fail(reader->text, "out of memory");
    }
    reader->vertices = vertices;
    return read_vertex(reader->text, &cursor, &vertices[reader->count++]);
}

/* A word such as 7, 7/2/5 or -1, which counts back from the latest vertex. */
static bool find_corner(const Reader *reader, char *word, ScreeVec *corner) {
    word[strcspn(word, "/")] = '\0';
    int64_t number = 0;
    if (!scree_parse_integer(word, '.', &number)) {
        return scree_text_fail(reader->text, "a face's vertex must be a whole number, not '%.40s'",
                               word);
    }
    int64_t count = (int64_t)reader->count;
    if (reader->vertices == NULL || number == 0 || number > count || number < -count) {
        return scree_text_fail(reader->text,
                               "the face names vertex %" PRId64 ", but vertices count from 1 and "
                               "%" PRId64 " come before it",
                               number, count);
    }
    *corner = reader->vertices[number > 0 ? number - 1 : count + number];
    return true;
}

static bool add_face(const Reader *reader, Soup *soup, char *cursor) {
    ScreeVec corners[CORNER_LIMIT];
    size_t count = 0;
    for (char *word = scree_word(&cursor); word != NULL; word = scree_word(&cursor)) {
        if (count == CORNER_LIMIT) {
            return scree_text_fail(reader->text, "a face may have at most %d vertices",
                                   CORNER_LIMIT);
        }
        if (!find_corner(reader, word, &corners[count++])) {
            return false;
        }
    }
    const char *cause = soup_add(soup, corners, count);
    return cause == NULL || scree_text_fail(reader->text, "%s", cause);
}

static bool read_statement(Reader *reader, Soup *soup, char *cursor) {
    if (cursor == NULL) {
        return false;
    }
    const char *word = scree_word(&cursor);
    if (scree_same_word(word, "v")) {
        return add_vertex(reader, cursor);
    }
    if (scree_same_word(word, "f") || scree_same_word(word, "fo")) {
        return add_face(reader, soup, cursor);
    }
    if (scree_same_word(word, "cstype") || scree_same_word(word, "surf")) {
        return scree_text_fail(reader->text, "free-form surfaces are not read: export polygons");
    }
    return word == NULL || has_no_surface(word) ||
           scree_text_fail(reader->text, "'%.40s' is no OBJ statement; a mesh is STL or OBJ", word);
}

void read_obj(Soup *soup, ScreeText *text) {
    Reader reader = {.text = text};
    char *joined = malloc(SCREE_LINE_LIMIT + 1);
    if (joined == NULL) {
        scree_text_fail(text, "out of memory");
        return;
    }
    while (read_statement(&reader, soup, whole_statement(text, joined)) && scree_text_next(text)) {
    }
    free(joined);
    free(reader.vertices);
}
