#include "run/origins.h"

#include <string.h>

void origins_free(Origins *origins) {
    for (size_t i = 0; i < origins->files.count; i++) {
        free(origins->files.items[i]);
    }
    free((void *)origins->files.items);
    free(origins->runs.items);
}

static bool extend(OriginRun *run, int64_t id, uint32_t file, long line) {
    if (run->file != file || id != run->first_id + run->count || run->count == UINT32_MAX) {
        return false;
    }
    run->lines_each = run->count == 1 ? line - run->line : run->lines_each;
    bool follows = line == run->line + run->lines_each * run->count;
    run->count += follows;
    return follows;
}

void origins_add(Origins *origins, int64_t id, Where where) {
    size_t files = origins->files.count;
    if (!files || strcmp(origins->files.items[files - 1], where.file) != 0) {
        *ARRAY_PUSH(origins->files) = copy_text(where.file);
    }
    uint32_t file = (uint32_t)origins->files.count - 1;
    size_t runs = origins->runs.count;
    if (!runs || !extend(&origins->runs.items[runs - 1], id, file, where.line)) {
        *ARRAY_PUSH(origins->runs) = (OriginRun){id, 1, file, where.line, 0};
    }
}

Where origins_find(const Origins *origins, int64_t id, size_t skip) {
    for (size_t i = 0; i < origins->runs.count; i++) {
        const OriginRun *run = &origins->runs.items[i];
        if (id >= run->first_id && id - run->first_id < run->count && skip-- == 0) {
            return (Where){origins->files.items[run->file],
                           run->line + run->lines_each * (long)(id - run->first_id)};
        }
    }
    return (Where){0};
}
