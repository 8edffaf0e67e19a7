/* Finds a table's header among titles and comments, and from it the separator and the columns. */
#ifndef CSV_HEADER_H
#define CSV_HEADER_H

#include "cells.h"
#include "common/columns.h"

typedef struct {
    char separator;
    Columns columns;
    bool padded;  /* empty cells follow its names */
    bool open;    /* rows may have further columns, which it does not name */
    size_t frame; /* the column that numbers frames, from 1; or 0 */
    bool timed;   /* that column is a time, which may also be each particle's own */
    long line;

    /* For each of the run's properties, its column from 1; or 0. */
    uint16_t properties[SCREE_COLUMN_LIMIT];
    size_t property_count;
} Header;

/* Reads up to the first row, which stays as the text's line. The option `columns` stands in for the
   file's own names. False after a failure, and at the end of a table without rows. */
bool header_find(Header *header, ScreeText *text, Cells *cells, ScreeSink *sink);

/* Whether these cells repeat the header, as in files that were joined. */
bool header_repeats(const Header *header, const Cells *cells);

#endif
