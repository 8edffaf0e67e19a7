/* Writes tables that spreadsheets and Scree read back as they were. */
#ifndef SCREE_TABLE_H
#define SCREE_TABLE_H

#include <scree/output.h>
#include <scree/print.h>

/* What other programs put in an empty cell. In quotes each is a text like any other. */
static inline bool scree_means_nothing(const char *text) {
    static const char *const words[] = {"",    "-",    "NA",   "N/A",  "#N/A",   "NaN",
                                        "nan", "None", "null", "NULL", "missing"};
    for (size_t i = 0; i < sizeof words / sizeof words[0]; i++) {
        if (strcmp(text, words[i]) == 0) {
            return true;
        }
    }
    return false;
}

/* One cell of text, in quotes unless it is a plain word. */
static inline void scree_write_cell(FILE *file, const char *text) {
    const char *plain = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-.";
    if (text[strspn(text, plain)] == '\0' && !scree_means_nothing(text)) {
        (void)fputs(text, file);
        return;
    }
    (void)fputc('"', file);
    for (; *text != '\0'; text++) {
        if (*text == '"') {
            (void)fputc('"', file);
        }
        (void)fputc(*text, file);
    }
    (void)fputc('"', file);
}

/* The frame's particles, under the header of final.csv. With a NULL file returns false. */
static inline bool scree_write_particles(FILE *file, ScreeFrame *frame, char separator) {
    if (file == NULL) {
        return false;
    }
    for (const char *at = "id,x,y,z,vx,vy,vz,wx,wy,wz,radius,mass,stuck\n"; *at != '\0'; at++) {
        (void)fputc(*at == ',' ? separator : *at, file);
    }
    for (const ScreeParticle *p = frame->next(frame); p != NULL; p = frame->next(frame)) {
        char row[13 * SCREE_NUMBER_ROOM];
        char *at = scree_print_integer(row, p->id);
        at = scree_print_vec(at, separator, p->position);
        at = scree_print_vec(at, separator, p->velocity);
        at = scree_print_vec(at, separator, p->spin);
        at = scree_print_field(at, separator, p->radius);
        at = scree_print_field(at, separator, p->mass);
        *at++ = separator;
        (void)fwrite(row, 1, (size_t)(at - row), file);
        if (p->stuck != NULL) {
            scree_write_cell(file, p->stuck);
        }
        (void)fputc('\n', file);
    }
    return true;
}

#endif
