#include "comment.h"

static char *cut_at(char **cursor, const char *ends) {
    char *start = *cursor;
    char *end = start + strcspn(start, ends);
    *cursor = *end == '\0' ? end : end + 1;
    *end = '\0';
    return start;
}

/* A word, or what stands in quotes or brackets. */
static char *take_value(char **cursor) {
    char *at = scree_skip_blanks(*cursor);
    const char *opening = *at == '\0' ? NULL : strchr("\"'[{", *at);
    if (opening == NULL) {
        *cursor = at;
        return cut_at(cursor, " \t");
    }
    char *end = at + 1;
    int depth = 1;
    for (; *end != '\0'; end += end[0] == '\\' && end[1] != '\0' ? 2 : 1) {
        bool bracket = *at == '[' || *at == '{';
        depth += bracket && *end == *at;
        depth -= *end == (bracket ? *at + 2 : *at);
        if (depth == 0) {
            break;
        }
    }
    *cursor = *end == '\0' ? end : end + 1;
    *end = '\0';
    return at + 1;
}

static char *next_item(char **cursor) {
    *cursor += strspn(*cursor, " \t,[]");
    return **cursor == '\0' ? NULL : cut_at(cursor, " \t,[]");
}

static bool read_numbers(ScreeText *text, char *value, const char *key, double *into, int count) {
    for (int i = 0; i < count; i++) {
        if (!scree_text_number(text, next_item(&value), key, &into[i])) {
            return false;
        }
    }
    return true;
}

static bool add_column(Comment *comment, ScreeText *text, int column) {
    if (comment->count == SCREE_COLUMN_LIMIT) {
        return scree_text_fail(text, "there are more than %d columns", SCREE_COLUMN_LIMIT);
    }
    if (column != SCREE_COLUMN_OTHER && memchr(comment->columns, column, comment->count) != NULL) {
        return scree_text_fail(text, "two columns give %s",
                               column >= COLUMN_MOMENTUM ? "momenta" : scree_column_name(column));
    }
    comment->columns[comment->count++] = (unsigned char)column;
    return true;
}

static bool check_position(const Comment *comment, ScreeText *text) {
    for (int column = SCREE_COLUMN_X; column < SCREE_COLUMN_VX; column++) {
        if (memchr(comment->columns, column, comment->count) == NULL) {
            return scree_text_fail(text, "no column gives the position's %s",
                                   scree_column_name(column));
        }
    }
    return true;
}

static int first_column(const char *name, int64_t width) {
    ScreeKey key = scree_key(name);
    if (width == 3 && scree_listed("|momenta|momentum|", key.text, key.length)) {
        return COLUMN_MOMENTUM;
    }
    if (width == 3) {
        return scree_vector_column(key.text, key.length);
    }
    return width == 1 ? scree_column(name) : SCREE_COLUMN_OTHER;
}

static bool read_properties(Comment *comment, ScreeText *text, char *value) {
    comment->count = 0;
    while (*value != '\0') {
        const char *name = cut_at(&value, ":");
        const char *type = cut_at(&value, ":");
        int64_t width = 0;
        if (strlen(type) != 1 || strchr("srilSRIL", *type) == NULL ||
            !scree_parse_integer(cut_at(&value, ":"), '.', &width) || width < 1) {
            return scree_text_fail(
                text, "Properties: '%.40s' needs a type and a width, as in pos:R:3", name);
        }
        int first = first_column(name, width);
        for (int i = 0; i < width; i++) {
            if (!add_column(comment, text, first == SCREE_COLUMN_OTHER ? first : first + i)) {
                return false;
            }
        }
    }
    return check_position(comment, text);
}

bool comment_name_columns(Comment *comment, ScreeText *text, const char *names) {
    comment->count = 0;
    for (names += strspn(names, " \t,"); *names != '\0'; names += strspn(names, " \t,")) {
        char name[64];
        size_t length = strcspn(names, " \t,");
        (void)snprintf(name, sizeof name, "%.*s", (int)(length < 63 ? length : 63), names);
        if (!add_column(comment, text, scree_column(name))) {
            return false;
        }
        names += length;
    }
    return check_position(comment, text);
}

static bool read_pair(Comment *comment, ScreeText *text, const char *key, char *value,
                      bool *has_pbc) {
    if (scree_same_word(key, "properties")) {
        return read_properties(comment, text, value);
    }
    if (scree_same_word(key, "origin")) {
        /* Other programs mean other things by it. */
        return strpbrk(value, "0123456789") == NULL || strpbrk(value, " ,") == NULL ||
               read_numbers(text, value, "a number of Origin", comment->origin, 3);
    }
    if (scree_same_word(key, "time") && !scree_parse_number(value, '.', &comment->time)) {
        comment->time = 0;
    }
    bool lattice = scree_same_word(key, "lattice");
    bool pbc = scree_same_word(key, "pbc");
    for (int axis = 0; axis < 3 && (pbc || (lattice && !*has_pbc)); axis++) {
        const char *flag = pbc ? next_item(&value) : "T";
        comment->periodic[axis] = flag != NULL && strchr("tT1", *flag) != NULL;
    }
    *has_pbc = *has_pbc || pbc;
    return !lattice || read_numbers(text, value, "a number of Lattice", comment->lattice, 9);
}

bool comment_read(Comment *comment, ScreeText *text) {
    memset(comment, 0, sizeof *comment);
    bool has_pbc = false;
    for (char *at = scree_skip_blanks(text->line); *at != '\0'; at = scree_skip_blanks(at)) {
        char *key = at;
        char *end = key + strcspn(key, " \t=");
        at = scree_skip_blanks(end);
        if (*at == '=') {
            *end = '\0';
            at++;
            if (!read_pair(comment, text, key, take_value(&at), &has_pbc)) {
                return false;
            }
        }
    }
    return true;
}
