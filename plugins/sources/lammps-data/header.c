#include "header.h"
#include "common/note.h"

#include <scree/table.h>

void header_read_line(Header *header, ScreeText *text, const char *first, char *cursor) {
    const char *words[4] = {first};
    for (int i = 1; i < 4; i++) {
        words[i] = scree_word(&cursor);
    }
    if (scree_same_word(words[1], "atoms")) {
        scree_text_count(text, first, "the number of atoms", &header->promised);
    }
    static const char *const lows[] = {"xlo", "ylo", "zlo"};
    for (int axis = 0; axis < 3; axis++) {
        if (scree_same_word(words[2], lows[axis])) {
            scree_text_number(text, first, "a lower bound", &header->box.low[axis]);
            scree_text_number(text, words[1], "an upper bound", &header->box.high[axis]);
        } else if (scree_same_word(words[3], "xy")) {
            scree_text_number(text, words[axis], "a tilt", &header->box.tilt[axis]);
        }
    }
    if (scree_same_word(words[3], "avec")) {
        note(&text->bytes, text->number, "ignored the box, which is general triclinic");
    }
}

void header_read_comment(Header *header, ScreeText *text, char *cursor) {
    if (!scree_same_word(scree_word(&cursor), "scree")) {
        return;
    }
    const char *subject = scree_word(&cursor);
    const char *value = scree_word(&cursor);
    const char *verb = scree_word(&cursor);
    char *object = scree_word(&cursor);
    int64_t type = 0;
    bool rides = scree_same_word(verb, "rides");
    if (scree_same_word(subject, "time")) {
        scree_text_number(text, value, "the time", &header->time);
    } else if (scree_same_word(subject, "ids") && scree_same_word(value, "raised")) {
        header->ids_raised = true;
    } else if (scree_same_word(subject, "boundary")) {
        header->box.periodic[0] = scree_same_word(value, "p");
        header->box.periodic[1] = scree_same_word(verb, "p");
        header->box.periodic[2] = scree_same_word(object, "p");
    } else if (scree_same_word(subject, "type") && (rides || scree_same_word(verb, "is")) &&
               object != NULL && scree_text_count(text, value, "a type", &type)) {
        char **names = rides ? header->hosts : header->materials;
        if (type >= SCREE_COLUMN_LIMIT || names[type] != NULL) {
            scree_text_fail(text, "this type is too high, or %s",
                            rides ? "rides two walls" : "is two materials");
            return;
        }
        header->has_riders |= rides;
        names[type] = strdup(strcmp(object, "-") == 0 ? "" : scree_unescape(object));
        if (names[type] == NULL) {
            scree_text_fail(text, "out of memory");
        }
    }
}

void header_free(Header *header) {
    for (size_t type = 0; type < SCREE_COLUMN_LIMIT; type++) {
        free(header->hosts[type]);
        free(header->materials[type]);
    }
}
