#include "common/note.h"
#include "header.h"
#include "marks.h"

#include <scree/table.h>

typedef struct {
    ScreeText text;
    Header header;
    Marks marks;
    Cells cells;
    char frame[32];                        /* the first row's, if a column numbers frames */
    char joined[SCREE_LINE_LIMIT + 1];     /* the lines of a row that has a line break in quotes */
    double properties[SCREE_COLUMN_LIMIT]; /* of the present row */
} Table;

static const ScreeParam params[] = SCREE_READER_PARAMS;

static bool has_odd_quotes(const char *line) {
    bool odd = false;
    for (; *line != '\0'; line++) {
        odd = odd != (*line == '"');
    }
    return odd;
}

static Split split_across_lines(Table *table) {
    ScreeText *text = &table->text;
    long first = text->number;
    size_t length = text->length;
    memcpy(table->joined, text->line, length + 1);
    while (scree_text_next(text) && length + 1 + text->length <= SCREE_LINE_LIMIT) {
        table->joined[length++] = '\n';
        memcpy(table->joined + length, text->line, text->length + 1);
        length += text->length;
        if (has_odd_quotes(text->line)) {
            return cells_split(&table->cells, table->joined, table->header.separator);
        }
    }
    text->number = first;
    return SPLIT_OPEN_QUOTE;
}

/* R puts a quoted number before each row, and gives it no name. */
static bool has_label(const Cells *cells, const Header *header) {
    return cells->count == header->columns.count + 1 && !header->padded && cells->quoted[0] &&
           !cells->quoted[1] && scree_is_digit(cells->text[0][0]) &&
           cells->text[0][strspn(cells->text[0], "0123456789")] == '\0';
}

/* Leaves out what is in no column: a label, trailing empty cells, and a comment. */
static void trim_row(Cells *cells, const Header *header) {
    size_t columns = header->columns.count;
    if (has_label(cells, header)) {
        cells->count--;
        memmove((void *)cells->text, (void *)(cells->text + 1), columns * sizeof *cells->text);
        memmove(cells->quoted, cells->quoted + 1, columns * sizeof *cells->quoted);
    }
    if (cells->count > columns && cells->text[columns][0] == '#') {
        cells->count = columns;
    }
    while (cells->count > columns && cells->text[cells->count - 1][0] == '\0') {
        cells->count--;
    }
}

static bool split_row(Table *table) {
    ScreeText *text = &table->text;
    Cells *cells = &table->cells;
    const Header *header = &table->header;
    Split split = cells_split(cells, text->line, header->separator);
    if (split == SPLIT_OPEN_QUOTE) {
        split = split_across_lines(table);
    } else if (header->separator == '\t' && split == SPLIT_DONE) {
        /* Tabs may only be there to line things up. Without empty cells, blanks do as well. */
        trim_row(cells, header);
        if (cells->count > header->columns.count || cells->count == 1) {
            cells_split(cells, text->line, BLANKS);
            if (cells->count != header->columns.count) {
                split = cells_split(cells, text->line, '\t');
            }
        }
    }
    if (split == SPLIT_TOO_MANY) {
        return scree_text_fail(text, "the row has more than %d cells", SCREE_COLUMN_LIMIT);
    }
    if (split != SPLIT_DONE) {
        return scree_text_fail(text, "%s",
                               split == SPLIT_OPEN_QUOTE ? "a quote is not closed"
                                                         : "text follows a closing quote");
    }
    trim_row(cells, header);
    return true;
}

/* Only an empty `stuck` may be left out, and not where that would hide a file's being cut short. */
static bool check_width(Table *table) {
    const Cells *cells = &table->cells;
    const Header *header = &table->header;
    bool lacks_stuck = cells->count + 1 == header->columns.count &&
                       header->columns.kinds[cells->count] == SCREE_COLUMN_STUCK &&
                       (table->text.ended || header->separator == BLANKS);
    if (cells->count == header->columns.count || lacks_stuck) {
        return true;
    }
    const char *hint = "";
    if (cells->count > header->columns.count && header->separator == ',') {
        hint = "; decimal commas need quotes, or semicolons between cells";
    } else if (cells->count < header->columns.count && !table->text.ended) {
        hint = "; the file seems cut short";
    }
    return scree_text_fail(&table->text, "the row has %zu cells for %zu columns%s", cells->count,
                           header->columns.count, hint);
}

static bool read_cell(Table *table, size_t cell, int column, ScreeRecord *record) {
    char *word = table->cells.text[cell];
    if (column == SCREE_COLUMN_OTHER) {
        return true;
    }
    if (column == SCREE_COLUMN_STUCK || column == SCREE_COLUMN_MATERIAL) {
        bool is_blank = table->cells.quoted[cell] ? *word == '\0' : scree_means_nothing(word);
        scree_record_set(record, &table->text, column,
                         is_blank ? NULL : scree_csv_label_text(word));
        if (table->header.columns.typed) {
            scree_record_type(record, record->material);
        }
        return true;
    }
    if (table->cells.quoted[cell]) {
        char *cursor = word;
        word = scree_word(&cursor);
        if (word != NULL && scree_word(&cursor) != NULL) {
            return scree_text_fail(&table->text, "%s must be one number",
                                   scree_column_name(column));
        }
    }
    if (word == NULL || *word == '\0') {
        return (column >= SCREE_COLUMN_RADIUS && column < SCREE_COLUMN_ID) ||
               scree_text_fail(&table->text, "%s is empty", scree_column_name(column));
    }
    return marks_normalise(&table->marks, &table->text, word) &&
           scree_record_set(record, &table->text, column, word);
}

/* An empty cell, like a missing column, leaves a property to its default. */
static bool read_properties(Table *table, ScreeRecord *record) {
    ScreeText *text = &table->text;
    const ScreeHost *host = text->bytes.host;
    record->properties = table->properties;
    record->property_count = table->header.property_count;
    for (size_t i = 0; i < record->property_count; i++) {
        size_t column = table->header.properties[i];
        char *word = column > 0 ? table->cells.text[column - 1] : NULL;
        table->properties[i] = NAN;
        if (word != NULL && *word != '\0' &&
            !(marks_normalise(&table->marks, text, word) &&
              scree_text_number(text, word, host->property_name(host, i), &table->properties[i]))) {
            return false;
        }
    }
    return true;
}

/* A tracker lists each particle once a frame, and all of them together are no scene. */
static bool check_frame(Table *table) {
    size_t column = table->header.frame;
    if (column == 0 || column > table->cells.count) {
        return true;
    }
    const char *frame = table->cells.text[column - 1];
    if (table->frame[0] == '\0') {
        (void)snprintf(table->frame, sizeof table->frame, "%s", frame);
    }
    if (strncmp(table->frame, frame, sizeof table->frame - 1) == 0) {
        return true;
    }
    if (table->header.timed) {
        note(&table->text.bytes, table->text.number,
             "the time changes here, but the rows of all times are read as one set of particles");
        table->header.frame = 0;
    }
    return table->header.timed ||
           scree_text_fail(&table->text,
                           "the table holds several frames, %s and %.40s: keep the rows of one, or "
                           "skip that column with the option `columns` to read them all",
                           table->frame, frame);
}

static bool read_row(Table *table, ScreeSink *sink) {
    if (line_is_empty(table->text.line) || comment_of(table->text.line) != NULL) {
        return true;
    }
    if (!split_row(table) || !check_width(table)) {
        return false;
    }
    if (header_repeats(&table->header, &table->cells)) {
        return true;
    }
    ScreeRecord record = scree_record();
    for (size_t cell = 0; cell < table->cells.count; cell++) {
        if (!read_cell(table, cell, table->header.columns.kinds[cell], &record)) {
            return false;
        }
    }
    return read_properties(table, &record) && check_frame(table) &&
           scree_record_add(&record, &table->text, sink);
}

static bool produce(void *self, ScreeSink *sink) {
    const ScreeReader *reader = self;
    Table *table = malloc(sizeof *table);
    if (table == NULL) {
        return reader->host->fail(reader->host, NULL, "out of memory");
    }
    ScreeReading reading = scree_reading(sink);
    table->frame[0] = '\0';
    table->marks = (Marks){.mark = reading.decimal, .given = reading.decimal != 0};
    if (scree_text_open(&table->text, reader->host, reader->path) &&
        header_find(&table->header, &table->text, &table->cells, sink)) {
        while (read_row(table, sink) && scree_text_next(&table->text)) {
        }
        marks_check(&table->marks, &table->text, table->header.separator);
    }
    bool read = scree_text_close(&table->text);
    free(table);
    return read;
}

static const ScreeSource source = {.size = sizeof source, .produce = produce};

const ScreePlugin scree_plugin = {
    SCREE_PLUGIN_HEAD,
    .kind = SCREE_SOURCE,
    .name = "csv",
    .table = &source,
    .instance_size = sizeof(ScreeReader),
    .params = params,
    .init = scree_reader_init,
};
