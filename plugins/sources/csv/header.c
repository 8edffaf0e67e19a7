#include "header.h"

#define MOST_LINES_ABOVE 10000

static const char separators[] = {';', '\t', ',', '|', BLANKS};

/* What the lines so far have shown. */
typedef struct {
    Header *best;
    long stray;        /* the first line below the header that is no row */
    long numbers_line; /* the last line of nothing but numbers above it */
    size_t numbers;    /* how many that had */
} Search;

static bool is_length(int column) {
    return (column >= SCREE_COLUMN_X && column < SCREE_COLUMN_VX) ||
           column == SCREE_COLUMN_RADIUS || column == SCREE_COLUMN_DIAMETER;
}

static bool is_length_unit(const char *text) {
    ScreeKey key = scree_key(text);
    return scree_listed("|m|km|cm|mm|um|\xc2\xb5m|\xce\xbcm|\xb5m|nm|in|ft|au|", key.text,
                        key.length);
}

/* Cuts the unit off a name such as `x (mm)`, `x/mm` or `radius_mm`. NULL if there is none. */
static const char *take_unit(char *name) {
    char *at = strpbrk(name, "([/");
    if (at == NULL && scree_column(name) == SCREE_COLUMN_OTHER) {
        at = strpbrk(name, "_ ");
        while (at != NULL && !is_length_unit(at + 1) && !scree_same_word(at + 1, "kg") &&
               !scree_same_word(at + 1, "g") && !scree_same_word(at + 1, "m_s") &&
               !scree_same_word(at + 1, "rad_s") && !scree_same_word(at + 1, "kg_m3")) {
            at = strpbrk(at + 1, "_ ");
        }
    }
    if (at == NULL || at == name) {
        return NULL;
    }
    *at = '\0';
    return at + 1;
}

/* Scree converts no unit, so lengths in two would be misread. */
static void note_unit(Header *header, int column, const char *unit, ScreeKey *first) {
    if (unit == NULL || !is_length(column) || !is_length_unit(unit)) {
        return;
    }
    ScreeKey key = scree_key(unit);
    if (first->length == 0) {
        *first = key;
    } else if (strcmp(key.text, first->text) != 0) {
        (void)snprintf(header->fault, sizeof header->fault,
                       "lengths are in both %s and %s; bring them to one unit", first->text,
                       key.text);
    }
}

/* A letter gives way to a full name: `r` may be a colour, and `m` anything. */
static void claim(Header *header, const Cells *cells, size_t cell, int column, size_t *owner) {
    header->columns[header->count] = (unsigned char)column;
    if (column == SCREE_COLUMN_OTHER) {
        return;
    }
    bool letter = column >= SCREE_COLUMN_RADIUS && scree_key(cells->text[cell]).length == 1;
    size_t rank = letter ? 1 : 2;
    if (owner[column] == rank) {
        (void)snprintf(header->fault, sizeof header->fault,
                       "two columns give %s; rename or drop one", scree_column_name(column));
    } else if (owner[column] > rank) {
        header->columns[header->count] = SCREE_COLUMN_OTHER;
    } else if (owner[column] > 0) {
        *(unsigned char *)memchr(header->columns, column, header->count) = SCREE_COLUMN_OTHER;
    }
    header->known += owner[column] == 0;
    owner[column] = rank > owner[column] ? rank : owner[column];
}

/* Changes the cells. */
static void name_columns(Header *header, Cells *cells) {
    size_t owner[SCREE_COLUMN_COUNT] = {0};
    ScreeKey unit = {{0}, 0};
    for (size_t i = 0; i < cells->count; i++) {
        char *name = cells->text[i];
        if (header->separator == BLANKS && header->count > 0 && (*name == '(' || *name == '[')) {
            note_unit(header, header->columns[header->count - 1], name, &unit);
            continue;
        }
        const char *own_unit = take_unit(name);
        bool red = i + 2 < cells->count && scree_same_word(name, "r") &&
                   scree_same_word(cells->text[i + 1], "g") &&
                   scree_same_word(cells->text[i + 2], "b");
        int column = red ? SCREE_COLUMN_OTHER : scree_column(name);
        note_unit(header, column, own_unit, &unit);
        claim(header, cells, i, column, owner);
        header->count++;
    }
    for (int column = SCREE_COLUMN_X + 2; column >= SCREE_COLUMN_X; column--) {
        if (owner[column] == 0) {
            (void)snprintf(header->fault, sizeof header->fault, "no column is named %s",
                           scree_column_name(column));
        }
    }
}

/* The reading of a line as a header that knows most columns. */
static void read_names(Header *header, Cells *cells, const char *line) {
    memset(header, 0, sizeof *header);
    for (size_t i = 0; i < sizeof separators; i++) {
        if (cells_split(cells, line, separators[i]) == SPLIT_DONE && cells->count >= 2) {
            Header other = {.separator = separators[i]};
            size_t named = cells->count;
            while (named > 0 && cells->text[named - 1][0] == '\0') {
                named--;
            }
            other.padded = named < cells->count;
            cells->count = named;
            name_columns(&other, cells);
            if (other.known > header->known) {
                *header = other;
            }
        }
    }
}

static size_t count_numbers(Cells *cells, const char *line, char separator) {
    size_t numbers = 0;
    if (cells_split(cells, line, separator) == SPLIT_DONE) {
        for (size_t i = 0; i < cells->count; i++) {
            double value = 0;
            numbers += scree_parse_number(cells->text[i], '.', &value) ||
                       scree_parse_number(cells->text[i], ',', &value);
        }
    }
    return numbers;
}

/* The first separator that cuts three numbers out of the line; or 0. Blanks go before commas,
   which may be decimal ones. */
static char separator_of_row(Cells *cells, const char *line) {
    for (const char *at = ";|\t ,"; *at != '\0'; at++) {
        if (count_numbers(cells, line, *at) >= 3 && (*at != BLANKS || !strstr(line, ", "))) {
            return *at;
        }
    }
    return 0;
}

/* A row of units may follow the names. */
static bool take_units(Header *header, Cells *cells, const char *line) {
    if (cells_split(cells, line, header->separator) != SPLIT_DONE) {
        return false;
    }
    ScreeKey unit = {{0}, 0};
    for (size_t i = 0; i < cells->count && i < header->count; i++) {
        note_unit(header, header->columns[i], cells->text[i], &unit);
    }
    return unit.length > 0;
}

static bool is_usable(const Header *header) {
    return memchr(header->columns, SCREE_COLUMN_X, header->count) != NULL &&
           memchr(header->columns, SCREE_COLUMN_X + 1, header->count) != NULL &&
           memchr(header->columns, SCREE_COLUMN_X + 2, header->count) != NULL;
}

/* Takes in one line. True if it is the first row. */
static bool consider(Search *search, ScreeText *text, Cells *cells) {
    Header *best = search->best;
    const char *comment = comment_of(text->line);
    Header other;
    read_names(&other, cells, comment != NULL ? comment : text->line);
    other.line = text->number;
    /* A comment may well mention x, y and z, so it must know more than the header above it. */
    if (other.known >= 2 && (is_usable(&other) || !is_usable(best)) &&
        (other.known >= best->known + (comment != NULL && is_usable(best)) ||
         (is_usable(&other) && !is_usable(best)))) {
        *best = other;
        search->stray = 0;
        return false;
    }
    if (comment != NULL) {
        return false;
    }
    if (separator_of_row(cells, text->line) != 0) {
        if (is_usable(best)) {
            return true;
        }
        search->numbers = cells->count;
        search->numbers_line = text->number;
    } else if (search->stray == 0 && is_usable(best) && !take_units(best, cells, text->line) &&
               text->line[strspn(text->line, "-=+|:,; \t")] != '\0') {
        search->stray = text->number;
        return cells_split(cells, text->line, best->separator) == SPLIT_OPEN_QUOTE;
    }
    return false;
}

static bool refuse(ScreeText *text, long line, const char *cause) {
    text->number = line;
    return scree_text_fail(text, "%s", cause);
}

static bool accept_header(const Search *search, ScreeText *text) {
    const Header *header = search->best;
    if (header->line == 0) {
        return refuse(text, search->numbers_line,
                      text->number == 0 ? "the file is empty"
                                        : "no header names the columns x, y and z: add one, or "
                                          "list the columns in the option `columns`");
    }
    if (header->fault[0] != '\0') {
        return refuse(text, header->line, header->fault);
    }
    if (search->numbers == header->count) {
        return refuse(text, search->numbers_line, "this row stands above the header");
    }
    return search->stray == 0 || search->stray == text->number ||
           refuse(text, search->stray, "this is neither a row of numbers nor a comment");
}

static bool next_line(ScreeText *text) {
    while (scree_text_next(text)) {
        if (text->number > MOST_LINES_ABOVE) {
            return false;
        }
        if (strncmp(text->line, "ITEM:", 5) == 0 || strstr(text->line, "Properties=") != NULL) {
            return scree_text_fail(text,
                                   "this is not a plain table: set the option `format` to `%s`",
                                   text->line[0] == 'I' ? "lammps-dump" : "xyz");
        }
        if (!line_is_empty(text->line)) {
            return true;
        }
    }
    return false;
}

/* With names from the user, all above the first row of numbers is a title. */
static bool find_row(Header *header, ScreeText *text, Cells *cells, const char *names) {
    if (strlen(names) > SCREE_LINE_LIMIT) {
        return scree_text_fail(text, "the option `columns` is too long");
    }
    read_names(header, cells, names);
    if (header->known == 0 || header->fault[0] != '\0') {
        return scree_text_fail(text, "in the option `columns`, %s",
                               header->known == 0 ? "no column is named x" : header->fault);
    }
    while (next_line(text)) {
        if (comment_of(text->line) != NULL) {
            continue;
        }
        header->separator = separator_of_row(cells, text->line);
        if (header->separator != 0) {
            return true;
        }
        if (count_numbers(cells, text->line, ',') + 1 >= header->count ||
            count_numbers(cells, text->line, BLANKS) + 1 >= header->count) {
            return scree_text_fail(text, "this row lacks a number");
        }
    }
    return refuse(text, 0, "there is no row of numbers");
}

bool header_find(Header *header, ScreeText *text, Cells *cells, const char *names) {
    if (names != NULL) {
        return find_row(header, text, cells, names);
    }
    memset(header, 0, sizeof *header);
    Search search = {.best = header};
    bool found = false;
    while (!found && next_line(text)) {
        found = consider(&search, text, cells);
    }
    if (!found && is_usable(header) && text->number > MOST_LINES_ABOVE) {
        return scree_text_fail(text, "no row in the first %d lines", MOST_LINES_ABOVE);
    }
    if (!found && search.stray != 0) {
        text->number = 0;
    }
    return accept_header(&search, text) && found;
}

bool header_repeats(const Header *header, const Cells *cells) {
    if (cells->count < header->count) {
        return false;
    }
    for (size_t i = 0; i < header->count; i++) {
        int column = header->columns[i];
        if (column != SCREE_COLUMN_OTHER &&
            (scree_is_digit(cells->text[i][0]) || scree_column(cells->text[i]) != column)) {
            return false;
        }
    }
    return true;
}
