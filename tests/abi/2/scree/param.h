/* A plugin's parameters. One table drives validation, `scree plugins NAME` and the manual. */
#ifndef SCREE_PARAM_H
#define SCREE_PARAM_H

#include <stddef.h>

/* Each type, and the C type of the field that receives it. */
typedef enum ScreeType {
    SCREE_NUMBER = 1, /* double */
    SCREE_AUTO,       /* double: a number, or `auto`, which arrives as NaN */
    SCREE_INTEGER,    /* int64_t */
    SCREE_FLAG,       /* bool */
    SCREE_VECTOR,     /* ScreeVec */
    SCREE_DIRECTION,  /* ScreeVec: not zero, and arrives with length 1 */
    SCREE_COLOR,      /* ScreeVec: red, green, blue from 0 to 1; a list, a name or "#rrggbb" */
    SCREE_TEXT,       /* const char * */
    SCREE_PATH,       /* const char *: written relative to the config, arrives absolute */
    SCREE_CHOICE,     /* int: the index of the word in `range` */
    SCREE_NUMBERS,    /* ScreeList of double; a single number is a list of one */
    SCREE_GROUP,      /* a struct, filled from a mapping by `members` */
    SCREE_ROWS        /* ScreeList of structs of `row_size` bytes, each filled by `members` */
} ScreeType;

/* The host owns lists and texts. They last as long as the instance. */
typedef struct ScreeList {
    size_t count;
    const void *items;
    const int *lines; /* where each item stands in the config, for messages */
} ScreeList;

/* A table ends with a row whose name is NULL. */
typedef struct ScreeParam {
    const char *name;
    ScreeType type;
    size_t offset; /* of the receiving field */

    /* An interval such as "[0, 1]" or "(0, inf)", which holds for each component or item; for a
       choice, words such as "fcc|cubic". NULL allows any finite value. */
    const char *range;

    /* The default, as YAML. NULL makes the parameter required. "none" lets it be absent: a number
       or vector then arrives as NaN, a text as NULL and a list empty. A group takes "{}". */
    const char *fallback;

    const char *help; /* one line */
    const struct ScreeParam *members;
    size_t row_size;
} ScreeParam;

/* A row for the field `field` of struct `Type`, named as the field is. */
#define SCREE_PARAM(Type, field, type, range, fallback, help)                                      \
    { #field, type, offsetof(Type, field), range, fallback, help, NULL, 0 }

#define SCREE_PARAM_GROUP(Type, field, members, fallback, help)                                    \
    { #field, SCREE_GROUP, offsetof(Type, field), NULL, fallback, help, members, 0 }

#define SCREE_PARAM_ROWS(Type, field, Row, members, fallback, help)                                \
    { #field, SCREE_ROWS, offsetof(Type, field), NULL, fallback, help, members, sizeof(Row) }

#define SCREE_PARAMS_END                                                                           \
    { NULL, SCREE_NUMBER, 0, NULL, NULL, NULL, NULL, 0 }

#endif
