/* Reading a wall's path: a header that names the columns, and a row of numbers for each time. */
#include "setup/motion.h"

#include <scree/text.h>

enum { TIME, X, Y, Z, ANGLE, COLUMN_KINDS };

static const char *const NAMES[COLUMN_KINDS] = {"time", "x", "y", "z", "angle"};

#define HEADER_RULE                                                                                \
    "the first row must name the columns: time, and any of x, y, z (displacements, not "           \
    "accelerations) and angle"

typedef struct {
    ScreeText text;
    char separator; /* 0 for blanks */
    char mark;      /* the decimal one, once a number has shown it */
    int columns[COLUMN_KINDS];
    size_t column_count;
    bool has_header; /* one in a comment counts only if no other follows */
} Reader;

/* Cuts the next cell out of a line, without blanks and quotes. NULL if none is left. */
static char *next_cell(const Reader *reader, char **cursor) {
    char *cell =
        reader->separator ? strsep(cursor, (char[]){reader->separator, '\0'}) : scree_word(cursor);
    if (!cell) {
        return NULL;
    }
    cell = scree_skip_blanks(cell);
    char *end = cell;
    for (char *at = cell; *at; at = scree_skip_blanks(at + 1)) {
        end = at + 1;
    }
    bool is_quoted = end - cell >= 2 && *cell == '"' && end[-1] == '"';
    end[-is_quoted] = '\0';
    return cell + is_quoted;
}

static bool is_empty(const char *rest) { return !rest || !rest[strspn(rest, " \t,;\"")]; }

/* Returns NULL, or the cell that is wrong. */
static const char *read_header(Reader *reader, char *line) {
    const char *separator = strpbrk(line, ";,\t|");
    reader->separator = separator && *separator != '\t' ? *separator : '\0';
    reader->column_count = 0;
    bool has[COLUMN_KINDS] = {0};
    while (!is_empty(line)) {
        const char *cell = next_cell(reader, &line);
        int kind = 0;
        while (kind < COLUMN_KINDS && !scree_same_word(cell, NAMES[kind])) {
            kind++;
        }
        kind = scree_same_word(cell, "t") ? TIME : kind;
        if (kind == COLUMN_KINDS || has[kind]) {
            reader->column_count = 0;
            return cell ? cell : "";
        }
        has[kind] = true;
        reader->columns[reader->column_count++] = kind;
    }
    reader->column_count = has[TIME] && reader->column_count > 1 ? reader->column_count : 0;
    return NULL;
}

static bool read_number(Reader *reader, const char *cell, int kind, double *value) {
    if (!cell || !*cell) {
        return scree_text_fail(&reader->text, "%s is missing", NAMES[kind]);
    }
    const char *mark = strpbrk(cell, reader->separator == ';' ? ".," : ".");
    if (mark && !reader->mark) {
        reader->mark = *mark;
    }
    return scree_parse_number(cell, reader->mark == ',' ? ',' : '.', value) ||
           scree_text_fail(&reader->text,
                           "%s must be a finite number with a decimal %s, not '%.40s'", NAMES[kind],
                           reader->mark == ',' ? "comma" : "point", cell);
}

static bool read_row(Reader *reader, char *line, Waypoints *points) {
    double values[COLUMN_KINDS] = {0};
    for (size_t i = 0; i < reader->column_count; i++) {
        int kind = reader->columns[i];
        if (!read_number(reader, next_cell(reader, &line), kind, &values[kind])) {
            return false;
        }
    }
    if (!is_empty(line)) {
        return scree_text_fail(&reader->text, "the row has more cells than the header's %zu",
                               reader->column_count);
    }
    if (points->count && !(values[TIME] > points->items[points->count - 1].time)) {
        return scree_text_fail(&reader->text, "times must rise, and %.12g follows %.12g",
                               values[TIME], points->items[points->count - 1].time);
    }
    *ARRAY_PUSH(*points) =
        (Waypoint){values[TIME], {values[X], values[Y], values[Z]}, values[ANGLE]};
    return true;
}

/* A row whose first cell is a spreadsheet's error, such as #REF!, is none. */
static bool is_comment(char *line) {
    if (line[0] != '#' || !(line[1] == '#' || (line[1] >= 'A' && line[1] <= 'Z'))) {
        return line[0] == '#';
    }
    const char *next = line + strcspn(line, ",;|\t");
    return !scree_is_digit(next[strspn(next, ",;|\t \"+-.")]);
}

static void read_line(Reader *reader, Waypoints *points) {
    char *line = scree_skip_blanks(reader->text.line);
    if (is_comment(line)) {
        /* NumPy writes the header as a comment. */
        Reader trial = *reader;
        if (!reader->has_header && !read_header(&trial, line + 1) && trial.column_count) {
            *reader = trial;
        }
    } else if (is_empty(line)) {
        return;
    } else if (reader->has_header || (reader->column_count && !strpbrk(line, "tT"))) {
        reader->has_header = true;
        read_row(reader, line, points);
    } else {
        const char *wrong = read_header(reader, line);
        reader->has_header = true;
        if (wrong) {
            scree_text_fail(&reader->text, HEADER_RULE "; '%.40s' is unknown or repeated", wrong);
        } else if (!reader->column_count) {
            scree_text_fail(&reader->text, HEADER_RULE);
        }
    }
}

bool waypoints_read(const ScreeHost *host, const char *path, Waypoints *points) {
    Reader reader = {0};
    scree_text_open(&reader.text, host, path);
    while (scree_text_next(&reader.text)) {
        read_line(&reader, points);
    }
    if (points->count < 2) {
        scree_text_fail(&reader.text, "a path needs a header and at least two rows");
    }
    return scree_text_close(&reader.text);
}
