/* Comparing two lists of settings, a line "dotted.path=value" each. */
#include "base/memory.h"
#include "setup/setup.h"

#include <string.h>

static size_t line_length(const char *line) { return strcspn(line, "\n"); }

static const char *next_line(const char *line) {
    line += line_length(line);
    return *line ? line + 1 : line;
}

const char *setting_value(const char *text, const char *line) {
    size_t name = strcspn(line, "=\n") + 1;
    for (; *text; text = next_line(text)) {
        if (strncmp(text, line, name) == 0) {
            return line[name - 1] ? text + name : NULL;
        }
    }
    return NULL;
}

static bool same_line(const char *a, const char *b) {
    return line_length(a) == line_length(b) && strncmp(a, b, line_length(a)) == 0;
}

char *settings_change(const char *before, const char *now) {
    const char *old = before;
    const char *line = now;
    while (*line && *old && same_line(line, old)) {
        line = next_line(line);
        old = next_line(old);
    }
    if (!*line && !*old) {
        return NULL;
    }
    line = !*line || (*old && !setting_value(now, old)) ? old : line;
    const char *was = setting_value(before, line);
    const char *is = setting_value(now, line);
    was = was ? was : "not set";
    is = is ? is : "not set";
    return format_text("%.*s was %.*s, and is now %.*s", (int)strcspn(line, "=\n"), line,
                       (int)line_length(was), was, (int)line_length(is), is);
}
