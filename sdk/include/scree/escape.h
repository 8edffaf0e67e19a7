/* Writes a user's text so that it stays text in another language. */
#ifndef SCREE_ESCAPE_H
#define SCREE_ESCAPE_H

#include <stdbool.h>
#include <stdio.h>
#include <string.h>

/* A JSON string with its quotes. It is also safe inside an HTML script element. */
static inline void scree_put_json(FILE *file, const char *text, size_t length) {
    fputc('"', file);
    for (size_t i = 0; i < length; i++) {
        unsigned char c = (unsigned char)text[i];
        if (c == '\n') {
            fputs("\\n", file);
        } else if (c == '"' || c == '\\') {
            fprintf(file, "\\%c", c);
        } else if (c < ' ' || c == '<') {
            fprintf(file, "\\u%04x", c);
        } else {
            fputc(c, file);
        }
    }
    fputc('"', file);
}

/* XML content or an attribute's value. XML has no way to write most control characters. */
static inline void scree_put_xml(FILE *file, const char *text) {
    for (; *text; text++) {
        unsigned char c = (unsigned char)*text;
        if (strchr("<>&\"'\t\r\n", c)) {
            fprintf(file, "&#%d;", c);
        } else {
            fputc(c < ' ' ? '?' : c, file);
        }
    }
}

/* Whether a spreadsheet would run it. Apostrophes are skipped, so that adding one can be undone. */
static inline bool scree_looks_like_formula(const char *text) {
    text += strspn(text, "' ");
    return *text && strchr("=+-@\t\r", *text);
}

/* The text that scree_put_csv_label was given, from its cell without the quotes. */
static inline const char *scree_csv_label_text(const char *cell) {
    return *cell == '\'' && scree_looks_like_formula(cell) ? cell + 1 : cell;
}

/* A quoted CSV cell. An apostrophe goes before what a spreadsheet would run. */
static inline void scree_put_csv_label(FILE *file, const char *text) {
    fputs(scree_looks_like_formula(text) ? "\"'" : "\"", file);
    for (; *text; text++) {
        if (*text == '"') {
            fputc('"', file);
        }
        fputc(*text, file);
    }
    fputc('"', file);
}

#endif
