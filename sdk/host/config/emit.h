/* A bound tree as text. */
#ifndef HOST_CONFIG_EMIT_H
#define HOST_CONFIG_EMIT_H

#include "config/node.h"

#include <stdio.h>

/* Whether the scalars in this node are numbers, inside one for which the answer was `inherited`. */
bool holds_numbers(const Node *node, bool inherited);

/* As a YAML scalar, in quotes if any reader might take it for something else. */
void emit_text(FILE *file, const char *text);

/* On one line. */
void emit_flow(FILE *file, const Node *node);

void emit_document(FILE *file, const Node *map);

#endif
