#include "run/writer.h"

#include "run/lone_file.h"

#include <scree/plot.h>

#include <inttypes.h>
#include <string.h>

static FILE *begin_file(Writer *writer, const char *name, WriteMode mode) {
    PendingFile pending;
    if (writer->folder ? !folder_begin_file(writer->folder, name, mode, &pending, writer->error)
                       : !pending_open(&pending, name, mode, NULL, writer->error)) {
        return NULL;
    }
    pending.time = writer->time;
    *ARRAY_PUSH(writer->files) = pending;
    return pending.file;
}

/* Few formats hold their own time, so the folder lists it. */
static void note_frame_time(Writer *writer, const char *name) {
    PendingFile list;
    if (folder_begin_file(writer->folder, FRAME_TIMES_FILE, WRITE_APPENDED, &list, writer->error)) {
        fprintf(list.file, "%s%s,", ftello(list.file) == 0 ? "time,file\n" : "",
                scree_numeral(writer->time).text);
        scree_put_csv_label(list.file, name);
        fputc('\n', list.file);
        pending_close(&list, writer->error);
    }
}

static FILE *frame_file(ScreeWriter *table, const char *extension) {
    Writer *writer = (Writer *)table;
    char *name = table->alone ? copy_text(writer->path)
                              : format_text("%s/%06" PRIu64 ".%s%s", table->folder, table->index,
                                            extension, writer->gzip ? ".gz" : "");
    /* One that is there is from after the checkpoint, and has its row; or is another output's. */
    const LedgerEntry *old = table->alone || !folder_has(writer->folder, name)
                                 ? NULL
                                 : ledger_entry(&writer->folder->ledger, name);
    FILE *file = NULL;
    if (old && old->kind != ENTRY_GONE && !old->is_ahead) {
        fail(writer->error, STATUS_FAILED,
             "the output '%s' would replace %s, an earlier frame; give it another `folder`",
             table->name, old->path);
    } else {
        file = begin_file(writer, name, writer->gzip ? WRITE_GZIPPED : WRITE_WHOLE);
    }
    if (file && !table->alone && !old) {
        note_frame_time(writer, name);
    }
    free(name);
    return file;
}

static FILE *other_file(ScreeWriter *table, const char *name, WriteMode mode) {
    Writer *writer = (Writer *)table;
    if (table->alone) {
        fail(writer->error, STATUS_BAD_INPUT, "%s: this output cannot write a single file",
             writer->path);
        return NULL;
    }
    if (is_runs_own(name)) {
        fail(writer->error, STATUS_FAILED,
             "the output '%s' would write %s, which is the run's own; give it another name",
             table->name, name);
        return NULL;
    }
    return begin_file(writer, name, mode);
}

static FILE *whole_file(ScreeWriter *table, const char *name) {
    return other_file(table, name, WRITE_WHOLE);
}

static FILE *log_file(ScreeWriter *table, const char *name, const char *header) {
    FILE *file = other_file(table, name, WRITE_APPENDED);
    if (file && header && ftello(file) == 0) {
        size_t length = strlen(header);
        fprintf(file, length && header[length - 1] != '\n' ? "%s\n" : "%s", header);
    }
    return file;
}

static void measure(ScreeWriter *table, const char *name, double value) {
    Writer *writer = (Writer *)table;
    if (writer->measurements) {
        *ARRAY_PUSH(*writer->measurements) = (Measurement){table->name, copy_text(name), value};
    }
}

SCREE_PRINTF(2, 3) static void say(ScreeWriter *table, const char *format, ...) {
    if (!((Writer *)table)->quiet) {
        va_list arguments;
        va_start(arguments, format);
        vprintf(format, arguments);
        va_end(arguments);
        putchar('\n');
    }
}

Writer writer_for_run(Folder *folder, Error *error) {
    ScreeWriter table = {
        .size = sizeof table,
        .folder = "",
        .frame_file = frame_file,
        .whole_file = whole_file,
        .log_file = log_file,
        .measure = measure,
        .say = say,
        .name = "",
    };
    return (Writer){.table = table, .error = error, .folder = folder};
}

Writer writer_for_file(const char *path, Error *error) {
    Writer writer = writer_for_run(NULL, error);
    size_t length = strlen(path);
    writer.table.alone = true;
    writer.path = path;
    writer.gzip = length > 3 && strcasecmp(path + length - 3, ".gz") == 0;
    return writer;
}

bool writer_call(Writer *writer, const Instance *output, OutputCall call, ScreeFrame *frame) {
    writer->time = frame->time;
    bool done = call(output->self, frame, &writer->table);
    bool write_failed = false;
    for (size_t i = 0; i < writer->files.count; i++) {
        write_failed = write_failed || ferror(writer->files.items[i].file);
    }
    if (!done && !write_failed) {
        fail(writer->error, STATUS_FAILED,
             "the output plugin '%s' (%s) failed without giving a cause", output->plugin.name,
             output->path);
    }
    for (size_t i = 0; i < writer->files.count; i++) {
        pending_close(&writer->files.items[i], writer->error);
    }
    if (!writer->folder && writer->error->status == STATUS_DONE) {
        lone_file_stamp(writer->path);
    }
    free(writer->files.items);
    writer->files.items = NULL;
    writer->files.count = writer->files.capacity = 0;
    return writer->error->status == STATUS_DONE;
}
