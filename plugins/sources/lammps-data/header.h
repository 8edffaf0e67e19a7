/* What a data file says besides its sections. */
#ifndef LAMMPS_DATA_HEADER_H
#define LAMMPS_DATA_HEADER_H

#include "common/box.h"

#include <scree/record.h>

typedef struct {
    int64_t promised; /* atoms; -1 until the header says */
    Box box;

    /* From the comments of the lammps-data output. */
    double time;
    bool ids_raised;
    char *hosts[SCREE_COLUMN_LIMIT];     /* by type */
    char *materials[SCREE_COLUMN_LIMIT]; /* likewise; empty for none */
    bool has_riders;                     /* so the types are not materials themselves */
} Header;

/* A line above the sections, of which `first` is the first word. */
void header_read_line(Header *header, ScreeText *text, const char *first, char *cursor);

/* A comment that stands alone on its line. */
void header_read_comment(Header *header, ScreeText *text, char *cursor);

void header_free(Header *header);

#endif
