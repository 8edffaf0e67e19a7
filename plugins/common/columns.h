/* What a header's names mean together, and what the user is told of those that are not read. */
#ifndef COMMON_COLUMNS_H
#define COMMON_COLUMNS_H

#include "names.h"

typedef struct {
    size_t count;
    unsigned char kinds[SCREE_COLUMN_LIMIT]; /* a ScreeColumn each */
    int known;                               /* how many are not SCREE_COLUMN_OTHER */
    bool typed;                              /* the material's column is a type or a species */
    Unit units[SCREE_COLUMN_COUNT];
    char fault[256]; /* why they cannot be used; or empty */

    /* Lists of names, for the user. */
    char ignored[1536], guessed[512];
    char missed[SIZE + 1][256]; /* ignored ones that suggest a quantity */
} Columns;

/* At most SCREE_COLUMN_LIMIT names. The name `-` skips a column without a word. */
void columns_name(Columns *columns, char *const *names, size_t count);

/* The same in two steps, for a format that knows some names itself and sets their kinds between. */
void columns_assign(Columns *columns, char *const *names, size_t count);
void columns_list_rest(Columns *columns, char *const *names);

/* Adds a column that is not read, and has no name. */
void columns_add_nameless(Columns *columns);

bool columns_have(const Columns *columns, int column);
bool columns_give(const Columns *columns, Quantity quantity);

/* Fails at the header's line on a fault or on units at odds. Else notes what is ignored. */
bool columns_accept(const Columns *columns, ScreeText *text, long line, const ScreeSink *sink);

#endif
