#include "atoms.h"
#include "common/note.h"

typedef struct {
    int64_t count; /* -1 until it is given */
    double time;
    bool has_box;
    bool skipping; /* the lines of an item that is not known */
    Box box;
} Items;

static const ScreeParam params[] = SCREE_READER_PARAMS;

/* The line after an item's title. NULL after a failure. */
static char *next_value(ScreeText *text) {
    if (!scree_text_next_filled(text)) {
        scree_text_fail(text, "the file is cut short within a frame's header");
        return NULL;
    }
    return text->line;
}

static const char *next_word(ScreeText *text) {
    char *cursor = next_value(text);
    return cursor == NULL ? NULL : scree_word(&cursor);
}

/* A tilted cell's bounds are those of the upright box round it. */
static void remove_tilts(Box *box) {
    double below[3];
    double above[3];
    box_overhang(box->tilt, below, above);
    for (int axis = 0; axis < 3; axis++) {
        box->low[axis] += below[axis];
        box->high[axis] -= above[axis];
    }
}

static bool read_bounds(Items *items, ScreeText *text, char *flags) {
    bool tilted = false;
    int axis = 0;
    for (const char *flag = scree_word(&flags); flag != NULL; flag = scree_word(&flags)) {
        if (scree_same_word(flag, "abc")) {
            return scree_text_fail(text, "general triclinic dumps are not read; dump without "
                                         "`triclinic/general`");
        }
        if (scree_same_word(flag, "xy") || scree_same_word(flag, "xz") ||
            scree_same_word(flag, "yz")) {
            tilted = true;
        } else if (strlen(flag) == 2 && axis < 3) {
            items->box.periodic[axis++] = scree_same_word(flag, "pp");
        }
    }
    Box *box = &items->box;
    for (axis = 0; axis < 3; axis++) {
        char *cursor = next_value(text);
        if (cursor == NULL ||
            !scree_text_number(text, scree_word(&cursor), "a lower bound", &box->low[axis]) ||
            !scree_text_number(text, scree_word(&cursor), "an upper bound", &box->high[axis]) ||
            (tilted && !scree_text_number(text, scree_word(&cursor), "a tilt", &box->tilt[axis]))) {
            return false;
        }
    }
    remove_tilts(box);
    items->has_box = true;
    return true;
}

static bool read_atoms(const Items *items, ScreeText *text, const char *names, ScreeSink *sink) {
    if (items->count < 0 || !items->has_box) {
        return scree_text_fail(text, "ITEM: %s must come before ITEM: ATOMS",
                               items->count < 0 ? "NUMBER OF ATOMS" : "BOX BOUNDS");
    }
    if (sink == NULL) {
        return atoms_skip(text, items->count);
    }
    sink->time = items->time;
    box_pass_on(&items->box, sink);
    const char *given = scree_reading(sink).columns;
    return atoms_read(text, given != NULL ? given : names, &items->box, items->count, sink);
}

/* Any item but ATOMS. The cursor is past the first word of its title. */
static bool read_item(Items *items, ScreeText *text, const char *title, char *cursor) {
    items->skipping = false;
    if (scree_same_word(title, "box")) {
        return read_bounds(items, text, cursor);
    }
    if (scree_same_word(title, "time")) {
        return scree_text_number(text, next_word(text), "the time", &items->time);
    }
    if (scree_same_word(title, "number")) {
        scree_word(&cursor);
        if (!scree_same_word(scree_word(&cursor), "atoms")) {
            return scree_text_fail(text, "this is not a dump of atoms");
        }
        return scree_text_count(text, next_word(text), "the number of atoms", &items->count);
    }
    if (scree_same_word(title, "timestep") || scree_same_word(title, "units")) {
        return next_value(text) != NULL;
    }
    items->skipping = true;
    return title != NULL || scree_text_fail(text, "this ITEM: has no name");
}

static bool read_frame(ScreeText *text, ScreeSink *sink) {
    Items items = {.count = -1};
    bool begun = false;
    while (scree_text_next_filled(text)) {
        char *cursor = text->line;
        const char *word = scree_word(&cursor);
        if (*word == '#' || (items.skipping && !scree_same_word(word, "item:"))) {
            continue;
        }
        if (!scree_same_word(word, "item:")) {
            return scree_text_fail(text, "expected ITEM:, not '%.40s'%s", word,
                                   begun || text->number == 1
                                       ? ""
                                       : "; are there more rows than NUMBER OF ATOMS says?");
        }
        begun = true;
        const char *title = scree_word(&cursor);
        if (scree_same_word(title, "atoms")) {
            return read_atoms(&items, text, cursor, sink);
        }
        if (read_item(&items, text, title, cursor) && items.skipping && sink != NULL) {
            note(&text->bytes, text->number, "ignored ITEM: %.40s", title);
        }
    }
    return begun && scree_text_fail(text, "the file is cut short: a frame has no ITEM: ATOMS");
}

static bool produce(void *self, ScreeSink *sink) {
    return scree_read_frame(self, sink, read_frame);
}

static const ScreeSource source = {.size = sizeof source, .produce = produce};

const ScreePlugin scree_plugin = {
    SCREE_PLUGIN_HEAD,
    .kind = SCREE_SOURCE,
    .name = "lammps-dump",
    .table = &source,
    .instance_size = sizeof(ScreeReader),
    .params = params,
    .init = scree_reader_init,
};
