#include "yade.h"
#include "common/box.h"

#include <scree/text.h>

static bool read_cell(char *cursor, ScreeSink *sink) {
    Box box = {.periodic = {true, true, true}};
    for (int axis = 0; axis < 3; axis++) {
        const char *word = scree_word(&cursor);
        if (word == NULL || !scree_parse_number(word, '.', &box.high[axis])) {
            return false;
        }
    }
    box_pass_on(&box, sink);
    return true;
}

bool yade_names(const char *comment, char *names, bool *open, ScreeSink *sink) {
    char copy[YADE_NAMES_ROOM];
    (void)snprintf(copy, sizeof copy, "%s", comment);
    char *cursor = copy;
    const char *word = scree_word(&cursor);
    if (scree_same_word(word, "periodic::")) {
        *open = true; /* for the number of a clump */
        stpcpy(names, "x y z r");
        return read_cell(cursor, sink);
    }
    const char *format = scree_same_word(word, "format") ? scree_word(&cursor) : NULL;
    if (format == NULL || strcasestr(format, "x_y_z") == NULL) {
        return false;
    }
    stpcpy(names, format);
    char *attributes = strcasestr(names, "_attrs");
    *open = attributes != NULL;
    if (*open) {
        *attributes = '\0';
    }
    for (char *at = strchr(names, '_'); at != NULL; at = strchr(at, '_')) {
        *at = ' ';
    }
    return true;
}
