/* Velocities stand apart from the atoms, in any order, so this reader holds the whole file. */
#include "common/names.h"
#include "common/note.h"
#include "header.h"
#include "mercury.h"

#include <scree/print.h>

typedef struct {
    ScreeRecord record;
    int64_t type;
    long line;
    bool moving; /* its row of Velocities has been read */
} Atom;

typedef struct {
    ScreeText text;
    Header header;
    Atom *atoms;
    size_t count, capacity;
    bool has_atoms, has_style;
    long masses; /* the line of that section; or 0 */
} Data;

static const ScreeParam params[] = SCREE_READER_PARAMS;

/* Cuts the comment off the line, and returns it. */
static char *take_comment(ScreeText *text) {
    char *mark = text->line + strcspn(text->line, "#");
    char *comment = *mark == '\0' ? mark : mark + 1;
    *mark = '\0';
    return comment;
}

static bool is_title(const char *line) {
    return scree_lower(*line) >= 'a' && scree_lower(*line) <= 'z';
}

/* Moves to a row of a section, and cuts off its comment. */
static bool next_row(Data *data, int64_t index) {
    ScreeText *text = &data->text;
    while (scree_text_next_row(text, index, data->header.promised)) {
        take_comment(text);
        const char *start = scree_skip_blanks(text->line);
        if (is_title(start)) {
            return scree_text_fail(text, "the section ends after %lld of %lld atoms",
                                   (long long)index, (long long)data->header.promised);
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
    data->atoms[data->count] = (Atom){scree_record(), 0, data->text.number, false};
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
    atom->type = type;
    atom->record.stuck = type < SCREE_COLUMN_LIMIT ? data->header.hosts[type] : NULL;
    for (size_t i = 0; i < 7; i++) {
        scree_record_set(&atom->record, text, columns[i], words[i]);
    }
    /* The format does not say which directions are periodic, but only those have images. */
    for (size_t i = 7; i < count; i++) {
        int64_t image = 0;
        data->header.box.periodic[i - 7] |=
            scree_parse_integer(words[i], '.', &image) && image != 0;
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
    if (data->header.promised < 0 || data->has_atoms) {
        return scree_text_fail(text, "%s",
                               data->has_atoms ? "there is a second Atoms section"
                                               : "the header lacks a line such as `100 atoms`");
    }
    if (style != NULL && !scree_same_word(style, "sphere") && !scree_same_word(style, "granular")) {
        return scree_text_fail(text, "the atom style must be sphere, not %.40s", style);
    }
    data->has_atoms = true;
    data->has_style = style != NULL;
    for (int64_t i = 0; i < data->header.promised; i++) {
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
    for (int64_t i = 0; i < data->header.promised; i++) {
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
    ScreeText *text = &data->text;
    data->masses = scree_same_word(title, "masses") ? text->number : data->masses;
    /* A fix may add a section of any name. One that may hold what is wanted is not passed over. */
    ScreeKey key = scree_key(title);
    if (!text->ended || name_suggests(title) != NO_QUANTITY ||
        scree_listed("|ellipsoids|lines|triangles|bodies|", key.text, key.length)) {
        scree_text_fail(text, "%s section '%.40s'",
                        text->ended ? "cannot read the" : "the file is cut short at the", title);
    } else {
        note(&text->bytes, text->number, "ignored the section '%.40s'", title);
    }
    return IN_OTHER_SECTION;
}

/* From the text's present line. */
static void read_sections(Data *data) {
    ScreeText *text = &data->text;
    Place place = IN_HEADER;
    for (bool more = !scree_text_failed(text); more; more = scree_text_next(text)) {
        char *comment = take_comment(text);
        char *cursor = text->line;
        const char *word = scree_word(&cursor);
        if (word == NULL) {
            header_read_comment(&data->header, text, comment);
        } else if (is_title(word)) {
            place = read_section(data, word, comment);
        } else if (place == AFTER_ROWS) {
            scree_text_fail(text, "there are more rows than the header's %lld atoms",
                            (long long)data->header.promised);
        } else if (place == IN_HEADER) {
            header_read_line(&data->header, text, word, cursor);
        }
    }
    if (!data->has_atoms && data->header.promised != 0) {
        scree_text_fail(text, "there is no Atoms section");
    }
    /* Atom style full has seven columns too, and would pass for spheres. */
    if (data->masses > 0 && !data->has_style) {
        text->number = data->masses;
        scree_text_fail(text, "a Masses section means that the atom style is not sphere");
    }
}

static void add_atom(Data *data, const Atom *atom, ScreeSink *sink) {
    ScreeRecord record = atom->record;
    char type[24];
    record.id -= data->header.ids_raised;
    record.material = atom->type < SCREE_COLUMN_LIMIT ? data->header.materials[atom->type] : NULL;
    if (record.material == NULL && !data->header.has_riders) {
        *scree_print_integer(type, atom->type) = '\0';
        scree_record_type(&record, type);
    }
    data->text.number = atom->line;
    scree_record_add(&record, &data->text, sink);
}

static bool produce(void *self, ScreeSink *sink) {
    const ScreeReader *reader = self;
    Data data = {.header.promised = -1};
    scree_text_open(&data.text, reader->host, reader->path);
    if (is_mercury(&data.text)) {
        return scree_text_close(&data.text) && mercury_produce(self, sink);
    }
    read_sections(&data);
    sink->time = data.header.time;
    box_pass_on(&data.header.box, sink);
    for (size_t i = 0; i < data.count && !scree_text_failed(&data.text); i++) {
        add_atom(&data, &data.atoms[i], sink);
    }
    header_free(&data.header);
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
