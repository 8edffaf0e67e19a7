#include "cells.h"

static char *skip_padding(char *at, char separator) {
    while (scree_blank(at) > 0 && (separator == BLANKS || *at != separator)) {
        at += scree_blank(at);
    }
    return at;
}

static bool ends_cell(const char *at, char separator) {
    return *at == '\0' || (separator == BLANKS ? scree_blank(at) > 0 : *at == separator);
}

/* Both return where the cell's text ends, and move the cursor past the cell. */
static char *take_plain(char **cursor, char separator) {
    char *at = *cursor;
    char *end = at;
    while (!ends_cell(at, separator)) {
        size_t blank = scree_blank(at);
        at += blank > 0 ? blank : 1;
        end = blank > 0 ? end : at;
    }
    *cursor = at;
    return end;
}

/* NULL if the quote does not close. */
static char *take_quoted(char **cursor) {
    char *end = *cursor;
    char *at = *cursor + 1;
    for (; at[0] != '"' || at[1] == '"'; at += *at == '"' ? 2 : 1) {
        if (*at == '\0') {
            return NULL;
        }
        *end++ = *at;
    }
    *cursor = at + 1;
    return end;
}

Split cells_split(Cells *cells, const char *line, char separator) {
    char *at = memcpy(cells->store, line, strlen(line) + 1);
    cells->count = 0;
    for (bool more = true; more;) {
        at = skip_padding(at, separator);
        if (separator == BLANKS && *at == '\0') {
            break;
        }
        if (cells->count == SCREE_COLUMN_LIMIT) {
            return SPLIT_TOO_MANY;
        }
        bool quoted = *at == '"';
        cells->quoted[cells->count] = quoted;
        cells->text[cells->count++] = at;
        char *end = quoted ? take_quoted(&at) : take_plain(&at, separator);
        if (end == NULL) {
            return SPLIT_OPEN_QUOTE;
        }
        at = separator == BLANKS ? at : skip_padding(at, separator);
        if (!ends_cell(at, separator)) {
            return SPLIT_TEXT_AFTER_QUOTE;
        }
        more = *at != '\0';
        at += separator == BLANKS ? scree_blank(at) : 1;
        *end = '\0';
    }
    return SPLIT_DONE;
}

bool line_is_empty(const char *line) { return line[strspn(line, " \t\f\v,;|\"\xc2\xa0")] == '\0'; }

/* A spreadsheet's error in the first cell does not make its row a comment. */
static bool begins_with_error(const char *line) {
    return scree_listed("|#DIV/0!|#N/A|#NAME?|#NULL!|#NUM!|#REF!|#VALUE!|#SPILL!|#ERROR!|", line,
                        strcspn(line, ",;| \t"));
}

char *comment_of(char *line) {
    line = scree_skip_blanks(line);
    if (begins_with_error(line)) {
        return NULL;
    }
    size_t marks = strspn(line, strncmp(line, "//", 2) == 0 ? "/" : "#%!");
    return marks > 0 ? line + marks : NULL;
}
