/* Velocities stand apart from the atoms, in any order, so this reader holds the whole file. */
#include <scree/record.h>
#include <scree/table.h>

typedef struct {
    ScreeRecord record;
    long line;
    bool moving; /* its row of Velocities has been read */
} Atom;

typedef struct {
    ScreeText text;
    int64_t promised; /* by the header; -1 until then */
    Atom *atoms;
    size_t count, capacity;
    bool has_atoms;

    /* From the comments of the lammps-data output. */
    double time;
    bool ids_raised;
    char *hosts[SCREE_COLUMN_LIMIT]; /* by type */
} Data;

static const ScreeParam params[] = SCREE_READER_PARAMS;

/* Cuts the comment off the line, and returns it. */
static char *take_comment(ScreeText *text) {
    char *mark = text->line + strcspn(text->line, "#");
    char *comment = *mark == '\0' ? mark : mark + 1;
    *mark = '\0';
    return comment;
}

static void read_note(Data *data, char *cursor) {
    if (!scree_same_word(scree_word(&cursor), "scree")) {
        return;
    }
    const char *subject = scree_word(&cursor);
    const char *value = scree_word(&cursor);
    const char *verb = scree_word(&cursor);
    char *object = scree_word(&cursor);
    int64_t type = 0;
    if (scree_same_word(subject, "time")) {
        scree_text_number(&data->text, value, "the time", &data->time);
    } else if (scree_same_word(subject, "ids") && scree_same_word(value, "raised")) {
        data->ids_raised = true;
    } else if (scree_same_word(subject, "type") && scree_same_word(verb, "rides") &&
               object != NULL && scree_text_count(&data->text, value, "a type", &type)) {
        if (type >= SCREE_COLUMN_LIMIT || data->hosts[type] != NULL) {
            scree_text_fail(&data->text, "this type is too high, or rides two walls");
            return;
        }
        data->hosts[type] = strdup(scree_unescape(object));
        if (data->hosts[type] == NULL) {
            scree_text_fail(&data->text, "out of memory");
        }
    }
}

static bool is_title(const char *line) {
    return scree_lower(*line) >= 'a' && scree_lower(*line) <= 'z';
}

/* Moves to a row of a section, and cuts off its comment. */
static bool next_row(Data *data, int64_t index) {
    ScreeText *text = &data->text;
    while (scree_text_next_row(text, index, data->promised)) {
        take_comment(text);
        const char *start = scree_skip_blanks(text->line);
        if (is_title(start)) {
            return scree_text_fail(text, "the section ends after %lld of %lld atoms",
                                   (long long)index, (long long)data->promised);
        }
        if (*start != '\0') {
            return true;
        }
    }
    return false;
}

static Atom *new_atom(Data *data) {
    if (data->count == data->capacity) {
        data->capacity = data->capacity > 0 ? 2 * data->capacity : 256;
        Atom *atoms = realloc(data->atoms, data->capacity * sizeof *atoms);
        if (atoms == NULL) {
            scree_text_fail(&data->text, "out of memory");
            return NULL;
        }
        data->atoms = atoms;
    }
    data->atoms[data->count] = (Atom){scree_record(), data->text.number, false};
    return &data->atoms[data->count++];
}

static bool read_atom(Data *data) {
    static const int columns[] = {SCREE_COLUMN_ID,      SCREE_COLUMN_OTHER, SCREE_COLUMN_DIAMETER,
                                  SCREE_COLUMN_DENSITY, SCREE_COLUMN_X,     SCREE_COLUMN_X + 1,
                                  SCREE_COLUMN_X + 2};
    ScreeText *text = &data->text;
    char *words[11];
    size_t count = 0;
    for (char *cursor = text->line; count < 11; count++) {
        words[count] = scree_word(&cursor);
        if (words[count] == NULL) {
            break;
        }
    }
    if (count != 7 && count != 10) {
        return scree_text_fail(text, "a row of atom style sphere has id, type, diameter, density, "
                                     "x, y, z and perhaps three image flags");
    }
    int64_t type = 0;
    Atom *atom = new_atom(data);
    if (atom == NULL || !scree_text_count(text, words[1], "the type", &type)) {
        return false;
    }
    atom->record.stuck = type < SCREE_COLUMN_LIMIT ? data->hosts[type] : NULL;
    for (size_t i = 0; i < 7; i++) {
        scree_record_set(&atom->record, text, columns[i], words[i]);
    }
    return !scree_text_failed(text);
}

static int by_id(const void *a, const void *b) {
    int64_t first = ((const Atom *)a)->record.id;
    int64_t second = ((const Atom *)b)->record.id;
    return (first > second) - (first < second);
}

static bool read_atoms(Data *data, const char *style) {
    ScreeText *text = &data->text;
    if (data->promised < 0 || data->has_atoms) {
        return scree_text_fail(text, "%s",
                               data->has_atoms ? "there is a second Atoms section"
                                               : "the header lacks a line such as `100 atoms`");
    }
    if (style != NULL && !scree_same_word(style, "sphere") && !scree_same_word(style, "granular")) {
        return scree_text_fail(text, "the atom style must be sphere, not %.40s", style);
    }
    data->has_atoms = true;
    for (int64_t i = 0; i < data->promised; i++) {
        if (!next_row(data, i) || !read_atom(data)) {
            return false;
        }
    }
    if (data->count > 0) {
        qsort(data->atoms, data->count, sizeof *data->atoms, by_id);
    }
    for (const Atom *atom = data->atoms; data->count > 0 && atom + 1 < data->atoms + data->count;
         atom++) {
        if (atom[0].record.id == atom[1].record.id) {
            text->number = atom[0].line > atom[1].line ? atom[0].line : atom[1].line;
            return scree_text_fail(text, "id %lld is repeated", (long long)atom->record.id);
        }
    }
    return true;
}

static bool read_velocities(Data *data) {
    ScreeText *text = &data->text;
    if (!data->has_atoms) {
        return scree_text_fail(text, "Velocities must come after Atoms");
    }
    for (int64_t i = 0; i < data->promised; i++) {
        char *words[7];
        Atom key = {.moving = false};
        if (!next_row(data, i) || !scree_text_words(text, words, 7) ||
            !scree_text_count(text, words[0], "id", &key.record.id)) {
            return false;
        }
        Atom *atom = bsearch(&key, data->atoms, data->count, sizeof key, by_id);
        if (atom == NULL || atom->moving) {
            return scree_text_fail(text, "id %.40s %s", words[0],
                                   atom == NULL ? "is not among the atoms" : "is repeated");
        }
        atom->moving = true;
        for (int k = 0; k < 6; k++) {
            scree_record_set(&atom->record, text, SCREE_COLUMN_VX + k, words[k + 1]);
        }
    }
    return !scree_text_failed(text);
}

typedef enum { IN_HEADER, AFTER_ROWS, IN_OTHER_SECTION } Place;

static Place read_section(Data *data, const char *title, char *comment) {
    if (scree_same_word(title, "atoms")) {
        read_atoms(data, scree_word(&comment));
        return AFTER_ROWS;
    }
    if (scree_same_word(title, "velocities")) {
        read_velocities(data);
        return AFTER_ROWS;
    }
    /* Atom style full has seven columns too, and would pass for spheres. */
    if (scree_same_word(title, "masses")) {
        scree_text_fail(&data->text, "a Masses section means that the atom style is not sphere");
    }
    ScreeKey key = scree_key(title);
    if (!scree_listed(
            "|pair|pairij|bond|angle|dihedral|improper|bonds|angles|dihedrals|impropers|atom|",
            key.text, key.length)) {
        scree_text_fail(&data->text, "unknown section '%.40s'", title);
    }
    return IN_OTHER_SECTION;
}

static void read_sections(Data *data) {
    ScreeText *text = &data->text;
    Place place = IN_HEADER;
    scree_text_next(text); /* the title */
    while (scree_text_next(text)) {
        char *comment = take_comment(text);
        char *cursor = text->line;
        const char *word = scree_word(&cursor);
        if (word == NULL) {
            read_note(data, comment);
        } else if (is_title(word)) {
            place = read_section(data, word, comment);
        } else if (place == AFTER_ROWS) {
            scree_text_fail(text, "there are more rows than the header's %lld atoms",
                            (long long)data->promised);
        } else if (place == IN_HEADER && scree_same_word(scree_word(&cursor), "atoms")) {
            scree_text_count(text, word, "the number of atoms", &data->promised);
        }
    }
    if (!data->has_atoms && data->promised != 0) {
        scree_text_fail(text, "there is no Atoms section");
    }
}

static bool produce(void *self, ScreeSink *sink) {
    const ScreeReader *reader = self;
    Data data = {.promised = -1};
    scree_text_open(&data.text, reader->host, reader->path);
    read_sections(&data);
    sink->time = data.time;
    for (size_t i = 0; i < data.count && !scree_text_failed(&data.text); i++) {
        data.text.number = data.atoms[i].line;
        data.atoms[i].record.id -= data.ids_raised;
        scree_record_add(&data.atoms[i].record, &data.text, sink);
    }
    for (size_t type = 0; type < SCREE_COLUMN_LIMIT; type++) {
        free(data.hosts[type]);
    }
    free(data.atoms);
    return scree_text_close(&data.text);
}

static const ScreeSource source = {.size = sizeof source, .produce = produce};

const ScreePlugin scree_plugin = {
    SCREE_PLUGIN_HEAD,
    .kind = SCREE_SOURCE,
    .name = "lammps-data",
    .table = &source,
    .instance_size = sizeof(ScreeReader),
    .params = params,
    .init = scree_reader_init,
};
