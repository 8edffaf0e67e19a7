#include "config/emit.h"

#include <ctype.h>
#include <string.h>

bool holds_numbers(const Node *node, bool inherited) {
    if (!node->type) {
        return inherited;
    }
    return node->type <= SCREE_DIRECTION || node->type == SCREE_NUMBERS ||
           (node->type == SCREE_COLOR && node->kind == NODE_LIST);
}

static bool is_bare_word(const char *text) {
    static const char *const special[] = {"null", "none", "true", "false",
                                          "yes",  "no",   "on",   "off"};
    for (size_t i = 0; i < COUNT_OF(special); i++) {
        if (strcasecmp(text, special[i]) == 0) {
            return false;
        }
    }
    const char *rest = text;
    while (isalnum((unsigned char)*rest) || (*rest && strchr("-_./", *rest))) {
        rest++;
    }
    return !*rest && (isalpha((unsigned char)text[0]) || text[0] == '/');
}

void emit_text(FILE *file, const char *text) {
    if (is_bare_word(text)) {
        fputs(text, file);
        return;
    }
    fputc('"', file);
    for (const unsigned char *c = (const unsigned char *)text; *c; c++) {
        if (*c < ' ' || *c == 0x7f) {
            fprintf(file, "\\x%02x", *c);
        } else if (*c == 0xc2 && c[1] >= 0x80 && c[1] < 0xa0) {
            fprintf(file, "\\x%02x", *++c);
        } else if (*c == 0xe2 && c[1] == 0x80 && (c[2] == 0xa8 || c[2] == 0xa9)) {
            fputs(c[2] == 0xa8 ? "\\L" : "\\P", file);
            c += 2;
        } else if (*c == 0xef && c[1] == 0xbf && c[2] >= 0xbe) {
            fputs(c[2] == 0xbe ? "\\ufffe" : "\\uffff", file);
            c += 2;
        } else {
            fprintf(file, *c == '"' || *c == '\\' ? "\\%c" : "%c", *c);
        }
    }
    fputc('"', file);
}

/* The digits stay as given. YAML 1.1 readers want a point before an exponent, and a sign in it. */
static void emit_number(FILE *file, const char *text) {
    const char *exponent = strpbrk(text, "eE");
    if (!exponent || isalpha((unsigned char)text[0])) {
        fputs(text, file);
        return;
    }
    fprintf(file, "%.*s%se%s%s", (int)(exponent - text), text, strchr(text, '.') ? "" : ".0",
            isdigit((unsigned char)exponent[1]) ? "+" : "", exponent + 1);
}

static void flow(FILE *file, const Node *node, bool numbers) {
    numbers = holds_numbers(node, numbers);
    if (node_is_scalar(node)) {
        if (node_is_null(node)) {
            fputs("null", file);
        } else {
            (numbers ? emit_number : emit_text)(file, node->text);
        }
        return;
    }
    fputc(node->kind == NODE_MAP ? '{' : '[', file);
    for (size_t i = 0; i < node->count; i++) {
        fputs(i ? ", " : "", file);
        if (node->kind == NODE_MAP) {
            fputs(node->items[i].key, file);
            fputs(": ", file);
        }
        flow(file, &node->items[i], numbers);
    }
    fputc(node->kind == NODE_MAP ? '}' : ']', file);
}

void emit_flow(FILE *file, const Node *node) { flow(file, node, false); }

static bool fits_a_line(const Node *node) {
    return node_is_scalar(node) || node->count == 0 ||
           (node->kind == NODE_LIST && node_is_scalar(&node->items[0]));
}

/* The first line's indent is already written. A row of a table takes one line. */
static void block(FILE *file, const Node *node, int indent) {
    bool list = node->kind == NODE_LIST;
    for (size_t i = 0; i < node->count; i++) {
        const Node *item = &node->items[i];
        fprintf(file, "%*s%s%s", i ? indent : 0, "", list ? "-" : item->key, list ? "" : ":");
        if (fits_a_line(item) || node->type == SCREE_ROWS) {
            fputc(' ', file);
            emit_flow(file, item);
            fputc('\n', file);
        } else {
            fprintf(file, "%s%*s", list ? "" : "\n", list ? 1 : indent + 2, "");
            block(file, item, indent + 2);
        }
    }
}

void emit_document(FILE *file, const Node *map) { block(file, map, 0); }
