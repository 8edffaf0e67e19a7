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

static bool has_prefix(const char *text, const char *prefix, size_t length) {
    while (*text && strncmp(text, prefix, length) != 0) {
        text = next_line(text);
    }
    return *text || length == 0;
}

/* Whether a line belongs to a default that `before` lacks, in a mapping that it has. */
static bool is_added(const char *line, const char *before, const char *defaults) {
    for (; *defaults; defaults = next_line(defaults)) {
        size_t length = line_length(defaults);
        const char *dot = memrchr(defaults, '.', length - 1);
        if (strncmp(line, defaults, length) == 0 && !has_prefix(before, defaults, length) &&
            has_prefix(before, defaults, dot ? (size_t)(dot + 1 - defaults) : 0)) {
            return true;
        }
    }
    return false;
}

char *settings_change(const char *before, const char *now, const char *defaults) {
    const char *old = before;
    const char *line = now;
    for (; *line; line = next_line(line)) {
        if (*old && same_line(line, old)) {
            old = next_line(old);
        } else if (!is_added(line, before, defaults)) {
            break;
        }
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

char *settings_sift_steps(const char *text, bool keeps_steps) {
    static const char key[] = "integrator.step=";
    TextStream stream;
    FILE *file = text_open(&stream);
    for (; *text; text = next_line(text)) {
        const char *found = strstr(text, key);
        if ((found && found < next_line(text)) == keeps_steps) {
            fwrite(text, 1, (size_t)(next_line(text) - text), file);
        }
    }
    return text_close(&stream);
}
