#include "loader/inifile.h"

#include <ctype.h>
#include <errno.h>
#include <ini.h>
#include <string.h>

typedef struct {
    FILE *file;
    Where where;
    IniVisitor visit;
    void *context;
    Error *error;
} Reader;

/* Drops indents, which inih would take for the continuation of the line before. */
static char *next_line(char *line, int size, void *stream) {
    Reader *reader = stream;
    if (!fgets(line, size, reader->file)) {
        return NULL;
    }
    reader->where.line++;
    if (!strchr(line, '\n') && !feof(reader->file)) {
        fail_at(reader->error, reader->where, "not a line of UTF-8 text of at most %d bytes",
                size - 2);
        return NULL;
    }
    size_t indent = strspn(line, " \t");
    return memmove(line, line + indent, strlen(line + indent) + 1);
}

static int take_pair(void *user, const char *section, const char *key, const char *value) {
    Reader *reader = user;
    IniLine line = {section, key, value ? value : "", reader->where};
    reader->visit(reader->context, &line, reader->error);
    return 1;
}

bool inifile_read(const char *path, IniVisitor visit, void *context, Error *error) {
    Reader reader = {fopen(path, "r"), {path, 0}, visit, context, error};
    if (!reader.file) {
        return fail_at(error, reader.where, "cannot read it: %s", strerror(errno));
    }
#if HAVE_DECL_INI_MAX_LINE
    ini_max_line = 8192; /* from 200, which a search path soon passes */
#endif
    int bad_line = ini_parse_stream(next_line, &reader, take_pair, &reader);
    fclose(reader.file);
    if (bad_line) {
        fail_at(error, (Where){path, bad_line}, "expected [section] or key = value");
    }
    return error->status == STATUS_DONE;
}
