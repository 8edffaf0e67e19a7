/* Finds out a table's decimal mark from its numbers. 1,234 and 1.234 alone do not tell it, since
   either might be a thousand and more. */
#ifndef CSV_MARKS_H
#define CSV_MARKS_H

#include <scree/text.h>

typedef struct {
    char mark;        /* the one in use; 0 before the first */
    bool given;       /* by the user */
    bool certain;     /* some number's mark cannot be one that groups thousands */
    long line;        /* of the first number with the mark */
    char example[24]; /* that number */
} Marks;

/* Notes a number's mark, and turns it into a point. Fails if the table mixes both marks. */
bool marks_normalise(Marks *marks, ScreeText *text, char *word);

/* At the table's end: fails if the mark is still in doubt. */
bool marks_check(const Marks *marks, ScreeText *text, char separator);

#endif
