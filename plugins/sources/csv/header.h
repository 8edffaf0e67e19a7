/* Finds a table's header among titles and comments, and from it the separator and the columns. */
#ifndef CSV_HEADER_H
#define CSV_HEADER_H

#include "cells.h"

typedef struct {
    char separator;
    size_t count;                              /* of columns */
    unsigned char columns[SCREE_COLUMN_LIMIT]; /* a ScreeColumn each */
    int known;                                 /* how many are not SCREE_COLUMN_OTHER */
    bool padded;                               /* empty cells follow its names */
    long line;
    char fault[256]; /* why it cannot be used; or empty */
} Header;

/* Reads up to the first row, which stays as the text's line. `names`, unless NULL, stand in for
   the file's own. False after a failure, and at the end of a table without rows. */
bool header_find(Header *header, ScreeText *text, Cells *cells, const char *names);

/* Whether these cells repeat the header, as in files that were joined. */
bool header_repeats(const Header *header, const Cells *cells);

#endif
