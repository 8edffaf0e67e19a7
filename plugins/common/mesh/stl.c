/* STL, as text and as binary. Stored normals are ignored: a wall has two sides. */
#include "read.h"

#define RECORD_SIZE 50

typedef enum { OUTSIDE, IN_SOLID, IN_FACET, IN_LOOP, AFTER_LOOP } Place;

typedef struct {
    const char *word;
    Place from, to;
} Statement;

static const Statement statements[] = {
    {"vertex", IN_LOOP, IN_LOOP},       {"facet", IN_SOLID, IN_FACET},
    {"outer", IN_FACET, IN_LOOP},       {"endloop", IN_LOOP, AFTER_LOOP},
    {"endfacet", AFTER_LOOP, IN_SOLID}, {"solid", OUTSIDE, IN_SOLID},
    {"endsolid", IN_SOLID, OUTSIDE},    {"color", IN_SOLID, IN_SOLID},
};

static const char *const expected[] = {
    [OUTSIDE] = "'solid'",       [IN_SOLID] = "'facet' or 'endsolid'",
    [IN_FACET] = "'outer loop'", [IN_LOOP] = "'vertex' or 'endloop'",
    [AFTER_LOOP] = "'endfacet'",
};

typedef struct {
    Place place;
    ScreeVec corners[CORNER_LIMIT];
    size_t count;
} Reader;

/* Some exporters write "end solid" and "end loop". */
static const Statement *find_statement(const char *word, char **cursor, Place place) {
    bool split = scree_same_word(word, "end");
    word = split ? scree_word(cursor) : word;
    for (size_t i = 0; i < sizeof statements / sizeof statements[0]; i++) {
        const char *name = statements[i].word;
        if (statements[i].from == place && (!split || name[0] == 'e') &&
            scree_same_word(word, split ? name + 3 : name)) {
            return &statements[i];
        }
    }
    return NULL;
}

static bool add_corner(Reader *reader, ScreeText *text, char *cursor) {
    if (reader->count == CORNER_LIMIT) {
        return scree_text_fail(text, "a face may have at most %d vertices", CORNER_LIMIT);
    }
    if (!read_vertex(text, &cursor, &reader->corners[reader->count++])) {
        return false;
    }
    const char *extra = scree_word(&cursor);
    return extra == NULL || *extra == '#' ||
           scree_text_fail(text, "'%.40s' follows the vertex's three coordinates", extra);
}

static bool read_statement(Reader *reader, Soup *soup, ScreeText *text) {
    char *cursor = text->line;
    const char *word = scree_word(&cursor);
    if (word == NULL || *word == '#') {
        return true;
    }
    const Statement *statement = find_statement(word, &cursor, reader->place);
    if (statement == NULL) {
        return scree_text_fail(text, "expected %s, not '%.40s'%s", expected[reader->place], word,
                               text->ended ? "" : ": the file may be cut short");
    }
    reader->place = statement->to;
    if (statement->from != IN_LOOP) {
        reader->count = 0;
        return true;
    }
    if (statement->to == IN_LOOP) {
        return add_corner(reader, text, cursor);
    }
    const char *cause = soup_add(soup, reader->corners, reader->count);
    return cause == NULL || scree_text_fail(text, "%s", cause);
}

void read_ascii_stl(Soup *soup, ScreeText *text) {
    Reader reader = {.place = OUTSIDE};
    while (read_statement(&reader, soup, text) && scree_text_next(text)) {
    }
    if (reader.place != OUTSIDE) {
        scree_text_fail(text, "the file is cut short: %s should follow", expected[reader.place]);
    }
}

static uint32_t little_endian(const unsigned char *at) {
    return at[0] | (uint32_t)at[1] << 8U | (uint32_t)at[2] << 16U | (uint32_t)at[3] << 24U;
}

static double single(const unsigned char *at) {
    uint32_t bits = little_endian(at);
    float value = 0;
    memcpy(&value, &bits, sizeof value);
    return value;
}

/* Memory grows with the triangles that arrive, whatever the header promises. */
static bool read_records(Soup *soup, ScreeBytes *bytes) {
    const ScreeHost *host = bytes->host;
    unsigned char data[STL_HEAD_SIZE];
    if (scree_bytes_read(bytes, data, STL_HEAD_SIZE) < STL_HEAD_SIZE) {
        return !bytes->failed &&
               host->fail_at(host, bytes->path, 0,
                             "the file is cut short within a binary STL's header");
    }
    size_t count = little_endian(data + STL_HEAD_SIZE - 4);
    for (size_t i = 0; i < count; i++) {
        if (scree_bytes_read(bytes, data, RECORD_SIZE) < RECORD_SIZE) {
            return !bytes->failed &&
                   host->fail_at(host, bytes->path, 0,
                                 "the file is cut short, or is no binary STL: its header counts "
                                 "%zu triangles, and it holds %zu",
                                 count, i);
        }
        ScreeVec corners[3];
        for (size_t corner = 0; corner < 3; corner++) {
            const unsigned char *at = data + 12 * (corner + 1);
            corners[corner] = scree_vec(single(at), single(at + 4), single(at + 8));
        }
        const char *cause = soup_add(soup, corners, 3);
        if (cause != NULL) {
            return host->fail_at(host, bytes->path, 0, "binary STL, triangle %zu: %s", i + 1,
                                 cause);
        }
    }
    /* A few bytes of padding are common. Room for a triangle means that the count is wrong. */
    return scree_bytes_read(bytes, data, RECORD_SIZE) < RECORD_SIZE ||
           host->fail_at(host, bytes->path, 0,
                         "the file is damaged, or is no binary STL: more data follows the %zu "
                         "triangles that its header counts",
                         count);
}

bool read_binary_stl(Soup *soup, const ScreeHost *host, const char *path) {
    ScreeBytes bytes;
    bool done = scree_bytes_open(&bytes, host, path) && read_records(soup, &bytes);
    return scree_bytes_close(&bytes) && done;
}
