/* Writes tables that spreadsheets and Scree read back as they were. */
#ifndef SCREE_TABLE_H
#define SCREE_TABLE_H

#include <scree/escape.h>
#include <scree/output.h>
#include <scree/print.h>

#define SCREE_PLAIN_LETTERS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-."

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
    if (text[strspn(text, SCREE_PLAIN_LETTERS)] == '\0' && !scree_means_nothing(text) &&
        !scree_looks_like_formula(text)) {
        (void)fputs(text, file);
    } else {
        scree_put_csv_label(file, text);
    }
}

/* A name for formats that know no quotes: what is not plain becomes %XX, as in a URL. */
static inline void scree_write_escaped(FILE *file, const char *name) {
    for (const char *at = name; *at != '\0'; at++) {
        if (strchr(SCREE_PLAIN_LETTERS, *at) != NULL && !(at == name && *at == '-')) {
            (void)fputc(*at, file);
        } else {
            (void)fprintf(file, "%%%02X", (unsigned char)*at);
        }
    }
}

/* Undoes that, in place. */
static inline char *scree_unescape(char *word) {
    char *end = word;
    for (const char *at = word; *at != '\0'; at++) {
        const char *hex = "0123456789ABCDEF";
        bool escape = at[0] == '%' && at[1] != '\0' && at[2] != '\0';
        const char *high = escape ? strchr(hex, at[1]) : NULL;
        const char *low = escape ? strchr(hex, at[2]) : NULL;
        if (high != NULL && low != NULL && (high > hex || low > hex)) {
            *end++ = (char)(16 * (high - hex) + (low - hex));
            at += 2;
        } else {
            *end++ = *at;
        }
    }
    *end = '\0';
    return word;
}

/* Position, velocity, spin, radius and mass: eleven fields. */
static inline char *scree_print_state(char *at, char separator, const ScreeParticle *particle) {
    at = scree_print_vec(at, separator, particle->position);
    at = scree_print_vec(at, separator, particle->velocity);
    at = scree_print_vec(at, separator, particle->spin);
    at = scree_print_field(at, separator, particle->radius);
    return scree_print_field(at, separator, particle->mass);
}

/* The frame's particles, under the header of final.csv. With a NULL file returns false. */
static inline bool scree_write_particles(FILE *file, ScreeFrame *frame, char separator) {
    if (file == NULL) {
        return false;
    }
    for (const char *at = "id,x,y,z,vx,vy,vz,wx,wy,wz,radius,mass,stuck"; *at != '\0'; at++) {
        (void)fputc(*at == ',' ? separator : *at, file);
    }
    if (frame->material_count > 0) {
        (void)fprintf(file, "%cmaterial", separator);
    }
    for (size_t i = 0; i < frame->property_count; i++) {
        (void)fprintf(file, "%c%s", separator, frame->property_names[i]);
    }
    (void)fputc('\n', file);
    for (const ScreeParticle *p = frame->next(frame); p != NULL; p = frame->next(frame)) {
        char row[13 * SCREE_NUMBER_ROOM];
        char *at = scree_print_state(scree_print_integer(row, p->id), separator, p);
        *at++ = separator;
        (void)fwrite(row, 1, (size_t)(at - row), file);
        if (p->stuck != NULL) {
            scree_write_cell(file, p->stuck);
        }
        if (frame->material_count > 0) {
            (void)fputc(separator, file);
        }
        if (p->material != NULL) {
            scree_write_cell(file, p->material);
        }
        for (size_t i = 0; i < frame->property_count; i++) {
            at = scree_print_field(row, separator, p->properties[i]);
            (void)fwrite(row, 1, (size_t)(at - row), file);
        }
        (void)fputc('\n', file);
    }
    return true;
}

#endif
