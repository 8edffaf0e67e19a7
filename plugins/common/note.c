#include "note.h"

#include <stdarg.h>
#include <stdio.h>

void note(const ScreeBytes *file, long line, const char *format, ...) {
    const ScreeHost *host = file->host;
    if (host->size <= offsetof(ScreeHost, note_at) || host->note_at == NULL) {
        return;
    }
    char text[2048];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    host->note_at(host, file->path, line, text);
}
