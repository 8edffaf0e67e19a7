#include "header.h"
#include "yade.h"

#define MOST_LINES_ABOVE 10000

static const char separators[] = {';', '\t', ',', '|', BLANKS};

/* What the lines so far have shown. */
typedef struct {
    Header *best;
    ScreeSink *sink;
    long stray;        /* the first line below the header that is no row */
    long numbers_line; /* the last line of nothing but numbers above it */
    long sideways;     /* a line of numbers that is labelled x, as EDEM exports them */
    size_t numbers;    /* how many that had */
} Search;

/* Between blanks, `x (mm)` is two cells. */
static void join_units(Cells *cells) {
    size_t count = 1;
    bool within = false; /* brackets, as in (m s-1) */
    for (size_t i = 1; i < cells->count; i++) {
        char *cell = cells->text[i];
        if (within || *cell == '(' || *cell == '[') {
            within = strpbrk(cell, ")]") == NULL;
            char *end = strchr(cells->text[count - 1], '\0');
            *end = ' ';
            memmove(end + 1, cell, strlen(cell) + 1);
        } else {
            cells->text[count++] = cell;
        }
    }
    cells->count = count;
}

static const char *property_name(const ScreeHost *host, size_t index) {
    bool tells = host->size > offsetof(ScreeHost, property_name) && host->property_name != NULL;
    return tells && index < SCREE_COLUMN_LIMIT ? host->property_name(host, index) : NULL;
}

/* A property's exact name goes before any other meaning, so its column is then named `-`. Returns a
   name that two columns have, or NULL. */
static const char *claim_properties(Header *header, Cells *cells, const ScreeHost *host) {
    const char *twice = NULL;
    for (const char *name; (name = property_name(host, header->property_count)) != NULL;) {
        uint16_t *column = &header->properties[header->property_count++];
        for (size_t i = 0; i < cells->count; i++) {
            if (strcmp(cells->text[i], name) == 0) {
                twice = *column ? name : twice;
                *column = (uint16_t)(i + 1);
                stpcpy(cells->text[i], "-");
            }
        }
    }
    return twice;
}

static void name_columns(Header *header, Cells *cells, const ScreeHost *host) {
    if (header->separator == BLANKS && cells->count > 0) {
        join_units(cells);
    }
    const char *twice = claim_properties(header, cells, host);
    columns_name(&header->columns, cells->text, cells->count);
    if (twice != NULL) {
        (void)snprintf(header->columns.fault, sizeof header->columns.fault,
                       "two columns give %s; rename or drop one", twice);
    }
    for (size_t i = 0; i < cells->count; i++) {
        ScreeKey key = scree_key(cells->text[i]);
        bool timed = header->frame == 0 && scree_listed("|t|time|times|", key.text, key.length);
        if (timed || scree_listed("|frame|timestep|", key.text, key.length)) {
            header->frame = i + 1;
            header->timed = timed;
        }
    }
}

/* The reading of a line as a header that knows most columns. */
static void read_names(Header *header, Cells *cells, const char *line, const ScreeHost *host) {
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
            name_columns(&other, cells, host);
            if (other.columns.known > header->columns.known) {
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
    Columns *columns = &header->columns;
    bool any = false;
    for (int taking = 0; taking < 2; taking++) {
        for (size_t i = 0; i < cells->count && i < columns->count; i++) {
            int column = columns->kinds[i];
            Unit unit = unit_read(cells->text[i], column);
            any = any || unit.known;
            if (taking && any && quantity_of(column) != NO_QUANTITY && unit.text[0] != '\0') {
                columns->units[column] = unit;
            }
        }
    }
    return any;
}

/* In a comment only a unit under each coordinate tells them from other words. */
static bool is_row_of_units(const Header *header, Cells *cells, const char *comment) {
    const Columns *columns = &header->columns;
    bool all = cells_split(cells, comment, header->separator) == SPLIT_DONE &&
               cells->count >= columns->count;
    for (size_t i = 0; all && i < columns->count; i++) {
        all = quantity_of(columns->kinds[i]) != POSITION ||
              unit_read(cells->text[i], columns->kinds[i]).known;
    }
    return all;
}

static bool is_usable(const Header *header) {
    const Columns *columns = &header->columns;
    return columns_have(columns, SCREE_COLUMN_X) && columns_have(columns, SCREE_COLUMN_X + 1) &&
           columns_have(columns, SCREE_COLUMN_X + 2);
}

/* A comment may well mention x, y and z, so it must know more than the header above it. */
static bool is_better(const Header *other, const Header *best, bool is_comment) {
    int known = other->columns.known;
    if (known < 2 || is_usable(other) != is_usable(best)) {
        return known >= 2 && is_usable(other);
    }
    return known >= best->columns.known + (is_comment && is_usable(best) && !best->open);
}

/* Takes in one line. True if it is the first row. */
static bool consider(Search *search, ScreeText *text, Cells *cells) {
    Header *best = search->best;
    const char *comment = comment_of(text->line);
    Header other;
    char names[YADE_NAMES_ROOM];
    bool open = false;
    if (comment != NULL && yade_names(comment, names, &open, search->sink)) {
        read_names(&other, cells, names, text->bytes.host);
        other.open = open;
    } else {
        read_names(&other, cells, comment != NULL ? comment : text->line, text->bytes.host);
    }
    other.line = text->number;
    if (is_better(&other, best, comment != NULL)) {
        *best = other;
        search->stray = 0;
        return false;
    }
    if (comment != NULL && is_usable(best) && is_row_of_units(best, cells, comment)) {
        take_units(best, cells, comment);
    }
    /* Trackers repeat the names in other words. */
    if (comment != NULL || (is_usable(&other) && other.columns.count == best->columns.count)) {
        return false;
    }
    if (separator_of_row(cells, text->line) != 0) {
        if (is_usable(best)) {
            return true;
        }
        Meaning label = name_meaning(cells->text[0]);
        if (label.column == SCREE_COLUMN_X && search->sideways == 0) {
            search->sideways = text->number;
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
    if (!is_usable(header) && search->sideways != 0) {
        return refuse(text, search->sideways,
                      "this table has a row for each quantity: transpose it, to a row a particle");
    }
    if (header->line == 0) {
        return refuse(text, search->numbers_line,
                      text->number == 0 ? "the file is empty"
                                        : "no header names the columns x, y and z: add one, or "
                                          "list the columns in the option `columns`");
    }
    if (!columns_accept(&header->columns, text, header->line, search->sink)) {
        return false;
    }
    if (search->numbers == header->columns.count) {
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
static bool find_row(Header *header, ScreeText *text, Cells *cells, const ScreeSink *sink) {
    const char *names = scree_reading(sink).columns;
    if (strlen(names) > SCREE_LINE_LIMIT) {
        return scree_text_fail(text, "the option `columns` is too long");
    }
    read_names(header, cells, names, text->bytes.host);
    if (header->columns.known == 0) {
        return scree_text_fail(text, "in the option `columns`, no column is named x");
    }
    if (!columns_accept(&header->columns, text, 0, sink)) {
        return false;
    }
    while (next_line(text)) {
        if (comment_of(text->line) != NULL) {
            continue;
        }
        header->separator = separator_of_row(cells, text->line);
        if (header->separator != 0) {
            return true;
        }
        if (count_numbers(cells, text->line, ',') + 1 >= header->columns.count ||
            count_numbers(cells, text->line, BLANKS) + 1 >= header->columns.count) {
            return scree_text_fail(text, "this row lacks a number");
        }
    }
    return refuse(text, 0, "there is no row of numbers");
}

bool header_find(Header *header, ScreeText *text, Cells *cells, ScreeSink *sink) {
    if (scree_reading(sink).columns != NULL) {
        return find_row(header, text, cells, sink);
    }
    memset(header, 0, sizeof *header);
    Search search = {.best = header, .sink = sink};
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
    if (found && header->open && cells_split(cells, text->line, BLANKS) == SPLIT_DONE) {
        while (header->columns.count < cells->count) {
            columns_add_nameless(&header->columns);
        }
    }
    return accept_header(&search, text) && found;
}

bool header_repeats(const Header *header, const Cells *cells) {
    const Columns *columns = &header->columns;
    if (cells->count < columns->count) {
        return false;
    }
    for (size_t i = 0; i < columns->count; i++) {
        const char *cell = cells->text[i];
        if (columns->kinds[i] == SCREE_COLUMN_OTHER || columns->kinds[i] == SCREE_COLUMN_MATERIAL) {
            continue;
        }
        if (scree_is_digit(cell[cell[0] == '-'])) {
            return false;
        }
        Meaning meaning = name_meaning(cell);
        bool component = meaning.certainty == UVW || meaning.certainty == NUMBERED;
        const Unit *unit = &columns->units[columns->kinds[i]];
        if ((component ? quantity_of(meaning.column) != quantity_of(columns->kinds[i])
                       : meaning.column != columns->kinds[i]) ||
            (meaning.unit.known && strcmp(meaning.unit.text, unit->text) != 0)) {
            return false;
        }
    }
    return true;
}
