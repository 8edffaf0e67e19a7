/* A bound tree as text. */
#ifndef KERNEL_CONFIG_EMIT_H
#define KERNEL_CONFIG_EMIT_H

#include "config/node.h"

#include <stdio.h>

/* A stream into memory. `text_close` gives the text, for the caller to free. */
typedef struct {
    FILE *file;
    char *text;
    size_t length;
} TextStream;

FILE *text_open(TextStream *stream);
char *text_close(TextStream *stream);

/* Whether the scalars in this node are numbers, inside one for which the answer was `inherited`. */
bool holds_numbers(const Node *node, bool inherited);

/* The fewest digits that read back to the same bits. */
typedef struct {
    char text[32];
} Digits;
Digits shortest(double value);

/* As a YAML scalar, in quotes if any reader might take it for something else. */
void emit_text(FILE *file, const char *text);

/* On one line. */
void emit_flow(FILE *file, const Node *node);

void emit_document(FILE *file, const Node *map);

#endif
