/* A source starts two real runs, so the host judges its particles as it always does. */
#include "config/parse.h"
#include "conformance/exam.h"
#include "run/commands.h"

#include <errno.h>
#include <ftw.h>
#include <string.h>

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *place) {
    (void)status;
    (void)kind;
    (void)place;
    return remove(path);
}

static const char *callback_of(const Exam *exam) {
    return exam->instance->source.feed ? "feed" : "produce";
}

/* The text of final.csv, or NULL. */
static char *produce(Exam *exam) {
    Error *error = &exam->record->error;
    const char *temporary = getenv("TMPDIR");
    char *folder = format_text("%s/scree-XXXXXX", temporary && temporary[0] ? temporary : "/tmp");
    if (!mkdtemp(folder)) {
        fail_at(error, (Where){folder, 0}, "cannot make this folder: %s", strerror(errno));
        free(folder);
        return NULL;
    }
    Setup *setup = exam_load(exam, error);
    RunOptions options = {.folder = folder, .quiet = true};
    Ranks alone = {.count = 1};
    char *text = NULL;
    exam_calls(exam, callback_of(exam));
    if (setup && run_simulation(setup, &options, &alone, error)) {
        size_t length = 0;
        char *path = format_text("%s/final.csv", folder);
        text = config_read(path, &length, error);
        free(path);
    }
    setup_free(setup);
    nftw(folder, remove_entry, 8, FTW_DEPTH | FTW_PHYS);
    free(folder);
    return text;
}

bool examine_source(Exam *exam) {
    if (exam->instance->source.feed) {
        exam_scene(exam, "particles: [*plugin]\nduration: 1\n");
    }
    char *first = produce(exam);
    char *second = first ? produce(exam) : NULL;
    long rows = -1;
    for (const char *c = first; c && *c; c++) {
        rows += *c == '\n';
    }
    bool same = second && strcmp(first, second) == 0;
    free(first);
    free(second);
    if (!same) {
        return breach(
            exam, "`%s` gives other particles on replay; key random draws by the seed and the id",
            callback_of(exam));
    }
    return rows > 0 ? exam_passed(exam, "%ld particles: valid, no overlap, replay", rows)
                    : breach(exam, "`%s` gives no particle", callback_of(exam));
}
