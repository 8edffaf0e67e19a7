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

/* Whether a value is a list of numbers. In a free comment `lattice = 4.05 A` is only words. */
static bool lists_numbers(const char *value) {
    return strpbrk(value, "0123456789") != NULL && strpbrk(value, " \t,") != NULL &&
           strchr("0123456789+-.", value[strspn(value, " \t[")]) != NULL;
}

typedef struct {
    char text[SCREE_COLUMN_LIMIT][64];
    char *each[SCREE_COLUMN_LIMIT];
    size_t count;
} Names;

/* Room for one more name; NULL after a failure. */
static char *add_name(Names *names, ScreeText *text) {
    if (names->count == SCREE_COLUMN_LIMIT) {
        scree_text_fail(text, "there are more than %d columns", SCREE_COLUMN_LIMIT);
        return NULL;
    }
    names->each[names->count] = names->text[names->count];
    return names->each[names->count++];
}

static void take_names(Columns *columns, const Names *names) {
    columns_assign(columns, names->each, names->count);
    for (size_t i = 0; i < names->count && !columns_give(columns, VELOCITY); i++) {
        ScreeKey key = scree_key(names->each[i]);
        if (scree_listed("|momenta0|momentum0|momenta1|momentum1|momenta2|momentum2|", key.text,
                         key.length)) {
            columns->kinds[i] = (unsigned char)(COLUMN_MOMENTUM + key.text[key.length - 1] - '0');
        }
    }
    columns_list_rest(columns, names->each);
}

static bool read_properties(Comment *comment, ScreeText *text, char *value) {
    Names names;
    names.count = 0;
    while (*value != '\0') {
        const char *name = cut_at(&value, ":");
        const char *type = cut_at(&value, ":");
        int64_t width = 0;
        if (strlen(type) != 1 || strchr("srilSRIL", *type) == NULL ||
            !scree_parse_integer(cut_at(&value, ":"), '.', &width) || width < 1) {
            return scree_text_fail(
                text, "Properties: '%.40s' needs a type and a width, as in pos:R:3", name);
        }
        for (int i = 0; i < width; i++) {
            char *room = add_name(&names, text);
            if (room == NULL) {
                return false;
            }
            /* Only a property of three is a vector. */
            int length = snprintf(room, sizeof *names.text, "%.48s", name);
            if (width > 1) {
                (void)snprintf(room + length, 16, ":%0*d", width == 3 ? 1 : 2, i);
            }
        }
    }
    take_names(&comment->columns, &names);
    return true;
}

bool comment_name_columns(Comment *comment, ScreeText *text, const char *list) {
    Names names;
    names.count = 0;
    for (list += strspn(list, " \t,#"); *list != '\0'; list += strspn(list, " \t,")) {
        size_t length = strcspn(list, " \t,");
        char *room = add_name(&names, text);
        if (room == NULL) {
            return false;
        }
        (void)snprintf(room, sizeof *names.text, "%.*s", (int)(length < 63 ? length : 63), list);
        list += length;
    }
    take_names(&comment->columns, &names);
    return true;
}

static bool read_pair(Comment *comment, ScreeText *text, const char *key, char *value,
                      bool *has_pbc) {
    if (scree_same_word(key, "properties") && strchr(value, ':') != NULL) {
        return read_properties(comment, text, value);
    }
    if (scree_same_word(key, "origin")) {
        return !lists_numbers(value) ||
               read_numbers(text, value, "a number of Origin", comment->origin, 3);
    }
    if (scree_same_word(key, "time") && !scree_parse_number(value, '.', &comment->time)) {
        comment->time = 0;
    }
    bool lattice = scree_same_word(key, "lattice") && lists_numbers(value);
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
