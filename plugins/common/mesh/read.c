#include "read.h"

static bool read_coordinate(ScreeText *text, char **cursor, const char *name, double *value) {
    const char *word = scree_word(cursor);
    /* Some exporters follow the locale. Blanks part the numbers, so a comma can only be the mark.
     */
    return (word != NULL && scree_parse_number(word, ',', value)) ||
           scree_text_number(text, word, name, value);
}

bool read_vertex(ScreeText *text, char **cursor, ScreeVec *vertex) {
    return read_coordinate(text, cursor, "the vertex's x", &vertex->x) &&
           read_coordinate(text, cursor, "the vertex's y", &vertex->y) &&
           read_coordinate(text, cursor, "the vertex's z", &vertex->z);
}

/* A binary STL may begin with "solid" too, but it has zero bytes, and not as UTF-16 has them. */
static bool looks_like_text(const unsigned char *head, size_t size) {
    if (size >= 4 && (head[0] + head[1] == 0xff + 0xfe || memcmp(head, "\0\0\xfe\xff", 4) == 0)) {
        return true;
    }
    size_t zeros[2] = {0, 0};
    for (size_t i = 0; i < size; i++) {
        zeros[i % 2] += head[i] == 0;
    }
    return zeros[0] + zeros[1] == 0 || (zeros[0] == 0 && zeros[1] > size / 4) ||
           (zeros[1] == 0 && zeros[0] > size / 4);
}

static bool begins_with(const char *line, const char *word) {
    while (*word != '\0' && scree_lower(*line) == *word) {
        line++;
        word++;
    }
    return *word == '\0';
}

static bool read_text(Soup *soup, const ScreeHost *host, const char *path) {
    ScreeText text;
    scree_text_open(&text, host, path);
    while (scree_text_next(&text)) {
        const char *line = scree_skip_blanks(text.line);
        if (*line != '\0' && *line != '#') {
            bool stl = begins_with(line, "solid") || begins_with(line, "facet");
            (stl ? read_ascii_stl : scree_is_digit(*line) ? read_plates : read_obj)(soup, &text);
            break;
        }
    }
    return scree_text_close(&text);
}

bool read_mesh(Soup *soup, const ScreeHost *host, const char *path) {
    unsigned char head[512];
    ScreeBytes bytes;
    scree_bytes_open(&bytes, host, path);
    size_t size = scree_bytes_read(&bytes, head, sizeof head);
    if (!scree_bytes_close(&bytes)) {
        return false;
    }
    if (size == 0) {
        return host->fail_at(host, path, 0, "the file is empty");
    }
    if (size >= 4 && memcmp(head, "PK\3\4", 4) == 0) {
        return host->fail_at(host, path, 0, "this is a zip archive (or 3MF), not STL or OBJ");
    }
    return (looks_like_text(head, size) ? read_text : read_binary_stl)(soup, host, path) &&
           (soup->count > 0 || host->fail_at(host, path, 0, "the file has no faces"));
}
