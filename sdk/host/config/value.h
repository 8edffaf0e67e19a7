/* One value of a parameter, from its node. A failure names the parameter. */
#ifndef HOST_CONFIG_VALUE_H
#define HOST_CONFIG_VALUE_H

#include "config/node.h"
#include "loader/params.h"

#include <scree/vec.h>

/* "'NAME' must be WANTED, not WHAT IT IS". */
bool value_refuse(const char *name, const Node *node, const char *wanted, Error *error);

/* True if all of `text` is a number as a config may write it. It need not be finite. */
bool value_parse_number(const char *text, double *value);

bool value_number(const ScreeParam *param, const Node *node, double *value, Error *error);
bool value_integer(const ScreeParam *param, const Node *node, int64_t *value, Error *error);
bool value_flag(const ScreeParam *param, const Node *node, bool *value, Error *error);
bool value_vector(const ScreeParam *param, const Node *node, ScreeVec *value, Error *error);
bool value_direction(const ScreeParam *param, const Node *node, ScreeVec *value, Error *error);
bool value_color(const ScreeParam *param, const Node *node, ScreeVec *value, Error *error);
bool value_choice(const ScreeParam *param, const Node *node, int *value, Error *error);

#endif
