/* A line cut into cells, with quotes as in RFC 4180. */
#ifndef CSV_CELLS_H
#define CSV_CELLS_H

#include <scree/record.h>

/* As a separator: any run of spaces and tabs. */
#define BLANKS ' '

typedef enum { SPLIT_DONE, SPLIT_OPEN_QUOTE, SPLIT_TEXT_AFTER_QUOTE, SPLIT_TOO_MANY } Split;

typedef struct {
    char *text[SCREE_COLUMN_LIMIT]; /* trimmed, and without quotes */
    bool quoted[SCREE_COLUMN_LIMIT];
    size_t count;
    char store[SCREE_LINE_LIMIT + 1];
} Cells;

/* The line is at most SCREE_LINE_LIMIT bytes long. */
Split cells_split(Cells *cells, const char *line, char separator);

/* Nothing but blanks, separators and quotes. */
bool line_is_empty(const char *line);

/* What follows a comment mark (#, %, ! or //) at the start of the line; NULL without one. */
char *comment_of(char *line);

#endif
