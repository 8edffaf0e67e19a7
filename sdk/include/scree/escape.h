/* Writes a user's text so that it stays text in another language. */
#ifndef SCREE_ESCAPE_H
#define SCREE_ESCAPE_H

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

/* A quoted CSV cell for people to read: an apostrophe goes before what a spreadsheet would run. */
static inline void scree_put_csv_label(FILE *file, const char *text) {
    fputs(*text && strchr("=+-@\t\r", *text) ? "\"'" : "\"", file);
    for (; *text; text++) {
        if (*text == '"') {
            fputc('"', file);
        }
        fputc(*text, file);
    }
    fputc('"', file);
}

#endif
