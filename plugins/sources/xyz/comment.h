/* A frame's second line: pairs KEY=VALUE that give its columns, time and cell. */
#ifndef XYZ_COMMENT_H
#define XYZ_COMMENT_H

#include "common/columns.h"

/* Beside the ScreeColumns: ASE keeps momenta, not velocities. */
enum { COLUMN_MOMENTUM = SCREE_COLUMN_COUNT };

typedef struct {
    Columns columns; /* none for plain XYZ, which has no `Properties` */
    bool guessed;    /* that the first of four is a species */
    double time, lattice[9], origin[3];
    bool periodic[3];
} Comment;

/* Spoils the line. */
bool comment_read(Comment *comment, ScreeText *text);

/* Columns by their names, such as "- x y z radius". */
bool comment_name_columns(Comment *comment, ScreeText *text, const char *list);

#endif
