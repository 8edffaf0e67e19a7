#include "report/report.h"

#include "base/memory.h"
#include "report/parts.h"

#include <errno.h>
#include <unistd.h>

/* In bytes, shared among the runs. */
#define FILM_BUDGET 12000000
#define TABLE_BUDGET 3000000
#define TEXT_BUDGET 2000000
#define LEAST_TEXT 50000

static bool holds(const char *folder, const char *name) {
    char *path = format_text("%s/%s", folder, name);
    bool found = access(path, R_OK) == 0;
    free(path);
    return found;
}

static bool check_folder(const char *folder, Error *error) {
    if (access(folder, R_OK) != 0) {
        return fail_at(error, (Where){folder, 0}, "%s", strerror(errno));
    }
    return holds(folder, "summary.json") || holds(folder, "config.yaml") ||
           fail_at(error, (Where){folder, 0},
                   "this is not a run's folder: it holds no summary.json or config.yaml");
}

static void put_run(FILE *page, Setup *setup, const char *folder, size_t runs) {
    size_t text = TEXT_BUDGET / runs > LEAST_TEXT ? TEXT_BUDGET / runs : LEAST_TEXT;
    char *whole_path = realpath(folder, NULL);
    fputs("{\"folder\": ", page);
    put_text(page, folder);
    fputs(",\n\"name\": ", page);
    put_text(page, whole_path ? strrchr(whole_path, '/') + 1 : folder);
    free(whole_path);
    fputs(",\n\"summary\": ", page);
    put_file(page, folder, "summary.json", TEXT_BUDGET);
    fputs(",\n\"config\": ", page);
    put_file(page, folder, "config.yaml", text / 2);
    fputs(",\n\"settings\": ", page);
    put_yaml_tokens(page, folder, "config.yaml", text / 2);
    fputs(",\n", page);
    put_tables(page, folder, TABLE_BUDGET / runs);
    fputs(",\n", page);
    put_films(page, setup, folder, FILM_BUDGET / runs);
    fputc('}', page);
}

static void put_page(FILE *page, Setup *setup, const char *const *folders, size_t count) {
    const char *text = (const char *)report_page;
    const char *mark = strstr(text, "@RUNS@");
    fwrite(text, 1, (size_t)(mark - text), page);
    for (size_t i = 0; i < count; i++) {
        fputs(i == 0 ? "[" : ",\n", page);
        put_run(page, setup, folders[i], count);
    }
    fprintf(page, "]%s", mark + strlen("@RUNS@"));
}

bool write_report(const char *const *folders, size_t count, const char *path, Error *error) {
    for (size_t i = 0; i < count; i++) {
        if (!check_folder(folders[i], error)) {
            return false;
        }
    }
    Setup *setup = setup_empty(error);
    if (!setup) {
        return false;
    }
    char *draft = format_text("%s.%ld.part", path, (long)getpid());
    FILE *page = fopen(draft, "w");
    bool written = page != NULL;
    if (page) {
        put_page(page, setup, folders, count);
        written = fflush(page) == 0 && !ferror(page);
        written = fclose(page) == 0 && written && rename(draft, path) == 0;
    }
    if (!written) {
        fail(error, STATUS_FAILED, "cannot write %s: %s", path, strerror(errno));
        remove(draft);
    }
    free(draft);
    setup_free(setup);
    return written;
}
