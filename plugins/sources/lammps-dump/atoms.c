#include "atoms.h"
#include "common/columns.h"

#include <scree/table.h>

typedef enum { AS_IS, SCALED, ANGULAR_MOMENTUM, TYPE } Form;

/* Names are exact: `v_x` is a variable, not a velocity. Of two for one column the first wins. */
static const struct {
    const char *names[3];
    int column;
    Form form;
} known[] = {
    {{"x", "y", "z"}, SCREE_COLUMN_X, AS_IS},
    {{"xu", "yu", "zu"}, SCREE_COLUMN_X, AS_IS},
    {{"xs", "ys", "zs"}, SCREE_COLUMN_X, SCALED},
    {{"xsu", "ysu", "zsu"}, SCREE_COLUMN_X, SCALED},
    {{"vx", "vy", "vz"}, SCREE_COLUMN_VX, AS_IS},
    {{"omegax", "omegay", "omegaz"}, SCREE_COLUMN_WX, AS_IS},
    {{"wx", "wy", "wz"}, SCREE_COLUMN_WX, AS_IS},
    {{"angmomx", "angmomy", "angmomz"}, SCREE_COLUMN_WX, ANGULAR_MOMENTUM},
    {{"radius"}, SCREE_COLUMN_RADIUS, AS_IS},
    {{"diameter"}, SCREE_COLUMN_DIAMETER, AS_IS},
    {{"mass"}, SCREE_COLUMN_MASS, AS_IS},
    {{"density"}, SCREE_COLUMN_DENSITY, AS_IS},
    {{"scree_id"}, SCREE_COLUMN_ID, AS_IS},
    {{"id"}, SCREE_COLUMN_ID, AS_IS},
    {{"material"}, SCREE_COLUMN_MATERIAL, AS_IS},
    {{"type"}, SCREE_COLUMN_MATERIAL, TYPE},
    {{"element"}, SCREE_COLUMN_MATERIAL, TYPE},
};

/* From a column named as stuck=NAME,NAME. */
typedef struct {
    size_t count;
    char *each[SCREE_COLUMN_LIMIT];
} Names;

typedef struct {
    size_t count;
    size_t time;                       /* the column scree_time, from 1; or 0 */
    size_t source[SCREE_COLUMN_COUNT]; /* of each ScreeColumn, from 1; or 0 */
    Form form[SCREE_COLUMN_COUNT];
    char *words[SCREE_COLUMN_LIMIT];
    Names hosts, materials;
    char names[];
} Layout;

static void match(Layout *layout, size_t kind, int axis) {
    int column = known[kind].column + axis;
    for (size_t i = 0; i < layout->count && layout->source[column] == 0; i++) {
        if (scree_same_word(layout->words[i], known[kind].names[axis])) {
            layout->source[column] = i + 1;
            layout->form[column] = known[kind].form;
        }
    }
}

static void find_names(Layout *layout, int column, Names *names) {
    size_t length = strlen(scree_column_name(column));
    for (size_t i = 0; i < layout->count && names->count == 0; i++) {
        char *word = layout->words[i];
        bool lists = strncmp(word, scree_column_name(column), length) == 0 && word[length] == '=';
        for (char *name = lists ? word + length + 1 : NULL;
             name != NULL && names->count < SCREE_COLUMN_LIMIT;) {
            char *comma = strchr(name, ',');
            if (comma != NULL) {
                *comma++ = '\0';
            }
            names->each[names->count++] = scree_unescape(name);
            layout->source[column] = i + 1;
            name = comma;
        }
    }
}

/* A frame without rows has its time in the column's name. */
static bool find_time(Layout *layout, ScreeText *text, ScreeSink *sink) {
    for (size_t i = 0; i < layout->count; i++) {
        const char *name = layout->words[i];
        if (strncmp(name, "scree_time=", 11) == 0) {
            scree_text_number(text, name + 11, "the time", &sink->time);
        }
        layout->time = strncmp(name, "scree_time", 10) == 0 ? i + 1 : layout->time;
    }
    return !scree_text_failed(text);
}

static bool is_given(const Layout *layout, int column) {
    bool given = layout->source[column] != 0;
    for (int other = SCREE_COLUMN_X; other < SCREE_COLUMN_ID; other++) {
        given = given || (layout->source[other] != 0 && quantity_of(other) == quantity_of(column));
    }
    return given;
}

/* Other programs write dumps with names of their own. Those of computes, fixes and variables begin
   with a letter and an underscore, and tell nothing. */
static bool match_the_rest(Layout *layout, ScreeText *text, const ScreeSink *sink) {
    static char skip[] = "-";
    char *names[SCREE_COLUMN_LIMIT];
    char **words = layout->words;
    for (int column = SCREE_COLUMN_X; column < SCREE_COLUMN_COUNT; column++) {
        if (layout->source[column] != 0) {
            words[layout->source[column] - 1] = skip;
        }
    }
    for (size_t i = 0; i < layout->count; i++) {
        bool raised_id = layout->source[SCREE_COLUMN_ID] != 0 && scree_same_word(words[i], "id");
        bool spare_type = layout->materials.count > 0 && scree_same_word(words[i], "type");
        words[i] = i + 1 == layout->time || raised_id || spare_type ? skip : words[i];
        names[i] = words[i][1] == '_' && strchr("cfvdi", words[i][0]) != NULL ? skip : words[i];
    }
    Columns columns;
    columns_assign(&columns, names, layout->count);
    for (size_t i = 0; i < layout->count; i++) {
        int column = columns.kinds[i];
        names[i] = quantity_of(column) == NO_QUANTITY || is_given(layout, column) ? skip : names[i];
    }
    columns_assign(&columns, names, layout->count);
    for (size_t i = 0; i < layout->count; i++) {
        layout->source[columns.kinds[i]] = i + 1;
    }
    for (int column = SCREE_COLUMN_X; column < SCREE_COLUMN_COUNT; column++) {
        if (layout->source[column] != 0) {
            columns.kinds[layout->source[column] - 1] = (unsigned char)column;
        } else if (column < SCREE_COLUMN_VX) {
            return scree_text_fail(text, "no column gives %s", scree_column_name(column));
        }
    }
    columns_list_rest(&columns, words);
    return columns_accept(&columns, text, text->number, sink);
}

static bool lay_out(Layout *layout, ScreeText *text, ScreeSink *sink) {
    char *cursor = layout->names;
    for (char *word = scree_word(&cursor); word != NULL; word = scree_word(&cursor)) {
        if (layout->count == SCREE_COLUMN_LIMIT) {
            return scree_text_fail(text, "there are more than %d columns", SCREE_COLUMN_LIMIT);
        }
        layout->words[layout->count++] = word;
    }
    for (size_t kind = 0; kind < sizeof known / sizeof known[0]; kind++) {
        for (int axis = 0; axis < 3 && known[kind].names[axis] != NULL; axis++) {
            match(layout, kind, axis);
        }
    }
    find_names(layout, SCREE_COLUMN_STUCK, &layout->hosts);
    find_names(layout, SCREE_COLUMN_MATERIAL, &layout->materials);
    if (!find_time(layout, text, sink) || !match_the_rest(layout, text, sink)) {
        return false;
    }
    for (int column = SCREE_COLUMN_X; column < SCREE_COLUMN_VX; column++) {
        if (layout->form[column] != layout->form[SCREE_COLUMN_X]) {
            return scree_text_fail(text, "some coordinates are scaled and some are not");
        }
    }
    return true;
}

static bool spin_from_momentum(double *values, int column, ScreeText *text) {
    double radius = fmax(values[SCREE_COLUMN_RADIUS], values[SCREE_COLUMN_DIAMETER] / 2);
    double mass = scree_mass(values[SCREE_COLUMN_MASS], values[SCREE_COLUMN_DENSITY], radius);
    values[column] /= 0.4 * mass * radius * radius;
    return isfinite(values[column]) ||
           scree_text_fail(text, "angular momentum gives no spin without a radius and a mass");
}

/* Turns the word of such a column into the name that it counts. */
static bool look_up(const Names *names, ScreeText *text, int column, const char **word) {
    int64_t number = 0;
    if (names->count == 0 || !scree_text_count(text, *word, scree_column_name(column), &number)) {
        return names->count == 0;
    }
    if ((uint64_t)number > names->count) {
        return scree_text_fail(text, "%s is %lld, but its column names only %zu %s",
                               scree_column_name(column), (long long)number, names->count,
                               column == SCREE_COLUMN_STUCK ? "walls" : "materials");
    }
    *word = number == 0 ? NULL : names->each[number - 1];
    return true;
}

static bool read_row(Layout *layout, ScreeText *text, const Box *box, ScreeSink *sink) {
    if (!scree_text_words(text, layout->words, layout->count)) {
        return false;
    }
    if (layout->time != 0 &&
        !scree_text_number(text, layout->words[layout->time - 1], "the time", &sink->time)) {
        return false;
    }
    ScreeRecord record = scree_record();
    for (int column = SCREE_COLUMN_X; column < SCREE_COLUMN_COUNT; column++) {
        size_t source = layout->source[column];
        if (source > 0 && !scree_record_set(&record, text, column, layout->words[source - 1])) {
            return false;
        }
    }
    if (layout->form[SCREE_COLUMN_X] == SCALED) {
        box_to_position(box, &record.values[SCREE_COLUMN_X]);
    }
    for (int column = SCREE_COLUMN_WX; column < SCREE_COLUMN_WX + 3; column++) {
        if (layout->form[column] == ANGULAR_MOMENTUM &&
            !spin_from_momentum(record.values, column, text)) {
            return false;
        }
    }
    if (layout->materials.count == 0 && layout->form[SCREE_COLUMN_MATERIAL] == TYPE) {
        /* Without materials, Scree's own types only tell the stuck from the free. */
        scree_record_type(&record, layout->hosts.count > 0 ? NULL : record.material);
    }
    return look_up(&layout->hosts, text, SCREE_COLUMN_STUCK, &record.stuck) &&
           look_up(&layout->materials, text, SCREE_COLUMN_MATERIAL, &record.material) &&
           scree_record_add(&record, text, sink);
}

static size_t last_word_length(const ScreeText *text) {
    size_t end = text->length;
    while (end > 0 && text->line[end - 1] <= ' ') {
        end--;
    }
    size_t start = end;
    while (start > 0 && text->line[start - 1] > ' ') {
        start--;
    }
    return end - start;
}

/* Moves to a row, and fails if the item ends too soon. */
static bool next_row(ScreeText *text, int64_t index, int64_t count, size_t *last_length) {
    if (!scree_text_next_row(text, index, count)) {
        return false;
    }
    if (strncmp(text->line, "ITEM:", 5) == 0) {
        return scree_text_fail(text, "the frame ends after %lld of %lld particles",
                               (long long)index, (long long)count);
    }
    /* LAMMPS ends every line. An editor may drop the last end; a killed job leaves half a number.
     */
    size_t usual = *last_length;
    *last_length = last_word_length(text);
    return text->ended || *last_length >= usual ||
           scree_text_fail(text, "the file seems cut short: its last line has no end");
}

bool atoms_skip(ScreeText *text, int64_t count) {
    size_t last_length = 0;
    for (int64_t i = 0; i < count; i++) {
        if (!next_row(text, i, count, &last_length)) {
            return false;
        }
    }
    return true;
}

bool atoms_read(ScreeText *text, const char *names, const Box *box, int64_t count,
                ScreeSink *sink) {
    Layout *layout = calloc(1, sizeof *layout + strlen(names) + 1);
    if (layout == NULL) {
        return scree_text_fail(text, "out of memory");
    }
    memcpy(layout->names, names, strlen(names) + 1);
    bool read = lay_out(layout, text, sink);
    size_t last_length = 0;
    for (int64_t i = 0; read && i < count; i++) {
        read = next_row(text, i, count, &last_length) && read_row(layout, text, box, sink);
    }
    free(layout);
    return read;
}
