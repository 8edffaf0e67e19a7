#include "columns.h"
#include "note.h"

/* The best name so far for a ScreeColumn. */
typedef struct {
    Certainty certainty;
    size_t place, rival; /* from 1; the rival is as good */
} Claim;

/* For each vector, a bit for each component that names of these kinds give. */
typedef struct {
    unsigned uvw[SPIN + 1], numbered[SPIN + 1];
} Components;

static void append(char *list, size_t room, const char *name, const char *as) {
    size_t length = strlen(list);
    if (length + 100 < room) {
        (void)snprintf(list + length, room - length, "%s'%.64s'%s%s", length > 0 ? ", " : "", name,
                       as[0] ? " as " : "", as);
    } else if (list[length - 1] != '.') {
        (void)snprintf(list + length, room - length, ", ...");
    }
}

bool columns_have(const Columns *columns, int column) {
    return memchr(columns->kinds, column, columns->count) != NULL;
}

bool columns_give(const Columns *columns, Quantity quantity) {
    bool found = false;
    for (int column = SCREE_COLUMN_X; column < SCREE_COLUMN_ID; column++) {
        found = found || (quantity_of(column) == quantity && columns_have(columns, column));
    }
    return found;
}

static Components count_components(char *const *names, size_t count) {
    Components seen = {{0}, {0}};
    for (size_t i = 0; i < count; i++) {
        Meaning meaning = name_meaning(names[i]);
        if (meaning.certainty == UVW || meaning.certainty == NUMBERED) {
            unsigned *bits = meaning.certainty == UVW ? seen.uvw : seen.numbered;
            bits[quantity_of(meaning.column)] |= 1U << (unsigned)meaning.number;
        }
    }
    return seen;
}

/* A letter or a number is a component only beside the two others. */
static Meaning in_context(char *const *names, size_t count, size_t i, const Components *seen) {
    Meaning meaning = name_meaning(names[i]);
    if (meaning.certainty == UVW || meaning.certainty == NUMBERED) {
        Quantity vector = quantity_of(meaning.column);
        unsigned bits = meaning.certainty == UVW ? seen->uvw[vector] : seen->numbered[vector];
        bool paraview = bits < 8 && scree_column(names[i]) != SCREE_COLUMN_OTHER;
        meaning.column += meaning.number - (bits == 14);
        meaning.certainty = paraview ? FIRM : bits == 7 || bits == 14 ? meaning.certainty : UNKNOWN;
    }
    if (i + 2 < count && scree_same_word(names[i], "r") && scree_same_word(names[i + 1], "g") &&
        scree_same_word(names[i + 2], "b")) {
        meaning.certainty = UNKNOWN;
    }
    return meaning;
}

/* A loose name gives way to a sure one of its quantity: a loose diameter to `radius`. */
static bool gives_way(const Claim *claims, int column) {
    Quantity quantity = quantity_of(column);
    bool whole = quantity >= SIZE || claims[column].certainty < LOOSE;
    for (int other = SCREE_COLUMN_X; whole && other < SCREE_COLUMN_ID; other++) {
        if (quantity_of(other) == quantity && claims[column].certainty <= LOOSE &&
            claims[other].certainty > claims[column].certainty) {
            return true;
        }
    }
    return false;
}

/* A file may have several such columns. The first stands in for a material, if none gives that. */
static void find_type(Columns *columns, char *const *names) {
    for (size_t i = 0; i < columns->count && !columns_have(columns, SCREE_COLUMN_MATERIAL); i++) {
        ScreeKey key = scree_key(names[i]);
        if (scree_listed("|type|particletype|atomtype|species|materialid|materialname|", key.text,
                         key.length)) {
            columns->kinds[i] = SCREE_COLUMN_MATERIAL;
            columns->typed = true;
        }
    }
}

void columns_assign(Columns *columns, char *const *names, size_t count) {
    memset(columns, 0, sizeof *columns);
    columns->count = count;
    Components seen = count_components(names, count);
    Claim claims[SCREE_COLUMN_COUNT] = {{UNKNOWN, 0, 0}};
    for (size_t i = 0; i < count; i++) {
        Meaning meaning = in_context(names, count, i, &seen);
        Claim *claim = &claims[meaning.certainty == UNKNOWN ? SCREE_COLUMN_OTHER : meaning.column];
        if (meaning.certainty > claim->certainty) {
            *claim = (Claim){meaning.certainty, i + 1, 0};
            columns->units[meaning.column] = meaning.unit;
        } else if (meaning.certainty == claim->certainty) {
            claim->rival = i + 1;
        }
    }
    for (int column = SCREE_COLUMN_X; column < SCREE_COLUMN_COUNT; column++) {
        const Claim *claim = &claims[column];
        if (claim->certainty == UNKNOWN || gives_way(claims, column)) {
            columns->units[column] = (Unit){.known = false};
            continue;
        }
        const char *name = names[claim->place - 1];
        columns->kinds[claim->place - 1] = (unsigned char)column;
        columns->known++;
        if (claim->rival > 0 && columns->fault[0] == '\0') {
            (void)snprintf(columns->fault, sizeof columns->fault,
                           "two columns give %s, '%.64s' and '%.64s'; rename or drop one",
                           scree_column_name(column), name, names[claim->rival - 1]);
        }
        if (claim->certainty <= LOOSE) {
            append(columns->guessed, sizeof columns->guessed, name, scree_column_name(column));
        }
    }
    find_type(columns, names);
}

static void list_nameless(Columns *columns, size_t place) {
    char name[32];
    (void)snprintf(name, sizeof name, "column %zu", place + 1);
    append(columns->ignored, sizeof columns->ignored, name, "");
}

void columns_add_nameless(Columns *columns) { list_nameless(columns, columns->count++); }

void columns_list_rest(Columns *columns, char *const *names) {
    for (size_t i = 0; i < columns->count; i++) {
        if (columns->kinds[i] != SCREE_COLUMN_OTHER || strcmp(names[i], "-") == 0) {
            continue;
        }
        if (names[i][0] == '\0') {
            list_nameless(columns, i);
        } else {
            append(columns->ignored, sizeof columns->ignored, names[i], "");
            append(columns->missed[name_suggests(names[i])], sizeof *columns->missed, names[i], "");
        }
    }
    for (int column = SCREE_COLUMN_X + 2; column >= SCREE_COLUMN_X; column--) {
        if (!columns_have(columns, column)) {
            (void)snprintf(columns->fault, sizeof columns->fault, "no column is named %s",
                           scree_column_name(column));
        }
    }
}

void columns_name(Columns *columns, char *const *names, size_t count) {
    columns_assign(columns, names, count);
    columns_list_rest(columns, names);
}

bool columns_accept(const Columns *columns, ScreeText *text, long line, const ScreeSink *sink) {
    long present = text->number;
    text->number = line;
    ScreeReading reading = scree_reading(sink);
    if (columns->fault[0] != '\0') {
        return scree_text_fail(text, "%s%s", reading.columns ? "in the option `columns`, " : "",
                               columns->fault);
    }
    if (!units_check(columns->units, text, &reading)) {
        return false;
    }
    text->number = present;
    if (columns->guessed[0] != '\0') {
        note(&text->bytes, line, "read %s", columns->guessed);
    }
    if (columns->ignored[0] != '\0') {
        note(&text->bytes, line, "ignored columns: %s", columns->ignored);
    }
    static const char *const words[] = {[VELOCITY] = "velocity", [SPIN] = "spin", [SIZE] = "size"};
    for (Quantity quantity = VELOCITY; quantity <= SIZE; quantity++) {
        if (columns->missed[quantity][0] != '\0' && !columns_give(columns, quantity)) {
            note(&text->bytes, line,
                 "no %s is read, though %s may hold one; the option `columns` renames columns",
                 words[quantity], columns->missed[quantity]);
        }
    }
    return true;
}
