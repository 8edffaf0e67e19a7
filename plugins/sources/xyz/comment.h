/* A frame's second line: pairs KEY=VALUE that give its columns, time and cell. */
#ifndef XYZ_COMMENT_H
#define XYZ_COMMENT_H

#include <scree/record.h>

/* Beside the ScreeColumns: ASE keeps momenta, not velocities. */
enum { COLUMN_MOMENTUM = SCREE_COLUMN_COUNT };

typedef struct {
    unsigned char columns[SCREE_COLUMN_LIMIT];
    size_t count; /* 0 for plain XYZ, which has no `Properties` */
    double time, lattice[9], origin[3];
    bool periodic[3];
} Comment;

bool comment_read(Comment *comment, ScreeText *text);

/* Columns by their names, such as "- x y z radius". */
bool comment_name_columns(Comment *comment, ScreeText *text, const char *names);

#endif
