/* Reads a text file line by line, however it was saved: gzipped or not; UTF-8, UTF-16 or UTF-32,
   with or without a byte-order mark; LF, CRLF or CR. Other encodings pass through as bytes.
   A plugin that includes this links with zlib (-lz).

       ScreeText text;
       scree_text_open(&text, host, path);
       while (scree_text_next(&text)) {
           ... text.line ...   on a fault: scree_text_fail(&text, "cause")
       }
       return scree_text_close(&text);
*/
#ifndef SCREE_TEXT_H
#define SCREE_TEXT_H

#include <scree/bytes.h>
#include <scree/number.h>

#include <stdarg.h>

#define SCREE_LINE_LIMIT 1048576
#define SCREE_TEXT_BLOCK 65536

typedef struct ScreeText {
    char *line;    /* in UTF-8, without its end; the caller may change it */
    size_t length; /* as it was read */
    long number;   /* from 1 */
    bool ended;    /* false for a last line without a line end, which may have been cut short */

    ScreeBytes bytes;
    unsigned char *block;
    size_t taken, filled;
    size_t width; /* of a code unit */
    bool big_endian, after_return;
} ScreeText;

static inline bool scree_text_failed(const ScreeText *text) { return text->bytes.failed; }

/* Gives the host a cause at the present line, unless it has one. Reading ends. Returns false. */
static inline SCREE_PRINTF(2, 3) bool scree_text_fail(ScreeText *text, const char *format, ...) {
    if (!text->bytes.failed) {
        char cause[1024];
        va_list arguments;
        va_start(arguments, format);
        (void)vsnprintf(cause, sizeof cause, format, arguments);
        va_end(arguments);
        text->bytes.host->fail_at(text->bytes.host, text->bytes.path, text->number, "%s", cause);
    }
    text->bytes.failed = true;
    return false;
}

static inline bool scree_text_refill_(ScreeText *text) {
    if (text->taken == text->filled) {
        text->taken = 0;
        text->filled = scree_bytes_read(&text->bytes, text->block, SCREE_TEXT_BLOCK);
    }
    return text->taken < text->filled;
}

/* Without a mark, wide text shows by the zeros in its first two characters. */
static inline void scree_text_detect_(ScreeText *text) {
    const unsigned char *b = text->block;
    text->width = 1;
    if (text->filled < 4) {
        text->width = text->filled == 2 && b[0] + b[1] == 0xff + 0xfe ? 2 : 1;
        text->big_endian = text->width == 2 && b[0] == 0xfe;
    } else if (memcmp(b, "\xff\xfe\0\0", 4) == 0 || memcmp(b, "\0\0\xfe\xff", 4) == 0) {
        text->width = 4;
        text->big_endian = b[0] == 0;
    } else if (memcmp(b, "\xff\xfe", 2) == 0 || (b[0] && !b[1] && b[2] && !b[3])) {
        text->width = 2;
    } else if (memcmp(b, "\xfe\xff", 2) == 0 || (!b[0] && b[1] && !b[2] && b[3])) {
        text->width = 2;
        text->big_endian = true;
    }
}

/* After a failure there are no lines, and `scree_text_close` is still due. */
static inline bool scree_text_open(ScreeText *text, const ScreeHost *host, const char *path) {
    memset(text, 0, sizeof *text);
    if (!scree_bytes_open(&text->bytes, host, path)) {
        return false;
    }
    text->block = (unsigned char *)calloc(SCREE_TEXT_BLOCK, 1);
    text->line = (char *)malloc(SCREE_LINE_LIMIT + 8);
    if (text->block == NULL || text->line == NULL) {
        scree_text_fail(text, "out of memory");
        return false;
    }
    text->line[0] = '\0';
    scree_text_refill_(text);
    scree_text_detect_(text);
    return !scree_text_failed(text);
}

/* The next code unit, or -1. Blocks hold whole units, but for a damaged last one. */
static inline int64_t scree_text_unit_(ScreeText *text) {
    if (!scree_text_refill_(text)) {
        return -1;
    }
    if (text->filled - text->taken < text->width) {
        scree_text_fail(text, "the file is cut short within a character");
        return -1;
    }
    uint64_t unit = 0;
    for (size_t i = 0; i < text->width; i++) {
        unit = unit << 8U | text->block[text->taken + (text->big_endian ? i : text->width - 1 - i)];
    }
    text->taken += text->width;
    return (int64_t)unit;
}

static inline void scree_text_append_(ScreeText *text, uint32_t code) {
    if (text->width == 1 || code < 0x80) {
        text->line[text->length++] = (char)code;
        return;
    }
    if (text->width == 2 && code >= 0xd800 && code < 0xdc00) {
        int64_t low = scree_text_unit_(text);
        if (low >= 0xdc00 && low < 0xe000) {
            code = 0x10000 + ((code - 0xd800) << 10U) + (uint32_t)(low - 0xdc00);
        }
    }
    if (code > 0x10ffff || (code >= 0xd800 && code < 0xe000)) {
        scree_text_fail(text, "this is not valid UTF-%d", (int)(8 * text->width));
        return;
    }
    unsigned tail = code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
    text->line[text->length++] = (char)((0xff80U >> tail) | code >> (6 * tail));
    while (tail-- > 0) {
        text->line[text->length++] = (char)(0x80U | (code >> (6 * tail) & 0x3fU));
    }
}

/* Copies a run of ordinary bytes at once. */
static inline void scree_text_copy_(ScreeText *text) {
    size_t room = SCREE_LINE_LIMIT - text->length;
    size_t most = text->filled - text->taken < room ? text->filled - text->taken : room;
    const unsigned char *from = text->block + text->taken;
    size_t count = 0;
    while (count < most && from[count] >= ' ') {
        count++;
    }
    memcpy(text->line + text->length, from, count);
    text->length += count;
    text->taken += count;
    text->after_return = text->after_return && count == 0;
}

static inline void scree_text_gather_(ScreeText *text) {
    while (!text->ended && !scree_text_failed(text)) {
        if (text->width == 1) {
            scree_text_copy_(text);
        }
        int64_t code = scree_text_unit_(text);
        if (code < 0) {
            return;
        }
        bool skipped = (code == '\n' && text->after_return) || code == 0x1a; /* DOS's end mark */
        text->after_return = code == '\r';
        if (skipped) {
            continue;
        }
        if (code == '\n' || code == '\r') {
            text->ended = true;
        } else if (code == 0) {
            scree_text_fail(text, "this is not a text file: it holds a zero byte");
        } else {
            scree_text_append_(text, (uint32_t)code);
        }
        if (text->length > SCREE_LINE_LIMIT) {
            scree_text_fail(text, "the line is longer than %d bytes", SCREE_LINE_LIMIT);
        }
    }
}

/* False at the end of the file, where `number` stays the last line's, and after any failure. */
static inline bool scree_text_next(ScreeText *text) {
    if (scree_text_failed(text) || text->line == NULL) {
        return false;
    }
    text->number++;
    text->length = 0;
    text->ended = false;
    scree_text_gather_(text);
    text->line[text->length] = '\0';
    size_t marks = 0; /* on any line, since files get joined */
    while (strncmp(text->line + marks, "\xef\xbb\xbf", 3) == 0) {
        marks += 3;
    }
    if (marks > 0) {
        text->length -= marks;
        memmove(text->line, text->line + marks, text->length + 1);
    }
    if (text->length == 0 && !text->ended) {
        text->number--;
        return false;
    }
    return !scree_text_failed(text);
}

/* Returns false if anything has failed. */
static inline bool scree_text_close(ScreeText *text) {
    free(text->block);
    free(text->line);
    text->block = NULL;
    text->line = NULL;
    return scree_bytes_close(&text->bytes);
}

/* The length of the blank at `at`, or 0. A no-break space is one too. */
static inline size_t scree_blank(const char *at) {
    if (*at == ' ' || *at == '\t' || *at == '\f' || *at == '\v') {
        return 1;
    }
    return at[0] == '\xc2' && at[1] == '\xa0' ? 2 : 0;
}

static inline char *scree_skip_blanks(char *at) {
    while (scree_blank(at) > 0) {
        at += scree_blank(at);
    }
    return at;
}

/* Cuts the next word out of a line, and moves the cursor past it. NULL if none is left. */
static inline char *scree_word(char **cursor) {
    char *word = scree_skip_blanks(*cursor);
    char *end = word;
    while (*end != '\0' && scree_blank(end) == 0) {
        end++;
    }
    *cursor = end + scree_blank(end);
    *end = '\0';
    return end > word ? word : NULL;
}

/* Tells UTF-8 from the text of older code pages. */
static inline bool scree_is_utf8(const char *text) {
    for (const unsigned char *at = (const unsigned char *)text; *at != 0;) {
        unsigned lead = *at++;
        if (lead >= 0x80 && (lead < 0xc2 || lead > 0xf4)) {
            return false;
        }
        for (int tail = (lead >= 0xc2) + (lead >= 0xe0) + (lead >= 0xf0); tail > 0; tail--) {
            if ((*at++ & 0xc0U) != 0x80) {
                return false;
            }
        }
    }
    return true;
}

static inline char scree_lower(char c) { return (char)(c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c); }

/* Equal but for the case of ASCII letters, in any locale. `word` may be NULL. */
static inline bool scree_same_word(const char *word, const char *other) {
    while (word != NULL && *word != '\0' && scree_lower(*word) == scree_lower(*other)) {
        word++;
        other++;
    }
    return word != NULL && *word == '\0' && *other == '\0';
}

/* `word` as a finite number. If it is none, or NULL, fails and names it as `what`. */
static inline bool scree_text_number(ScreeText *text, const char *word, const char *what,
                                     double *value) {
    *value = 0;
    if (word == NULL) {
        return scree_text_fail(text, "%s is missing", what);
    }
    return scree_parse_number(word, '.', value) ||
           scree_text_fail(text, "%s must be a finite number, not '%.40s'", what, word);
}

/* The same for a whole number that is not negative. */
static inline bool scree_text_count(ScreeText *text, const char *word, const char *what,
                                    int64_t *value) {
    *value = 0;
    if (word == NULL) {
        return scree_text_fail(text, "%s is missing", what);
    }
    return (scree_parse_integer(word, '.', value) && *value >= 0) ||
           scree_text_fail(text, "%s must be a whole number from 0, not '%.40s'", what, word);
}

#endif
