#include "conformance/exam.h"

#include <errno.h>
#include <poll.h>
#include <signal.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

static const struct {
    const char *scene;
    bool (*examine)(Exam *exam);
} kinds[] = {
    [SCREE_WALL] = {WALL_SCENE, examine_wall},
    [SCREE_COLLISION] = {COLLISION_SCENE, examine_collision},
    [SCREE_INTEGRATOR] = {INTEGRATOR_SCENE, examine_integrator},
    [SCREE_FIELD] = {FIELD_SCENE, examine_field},
    [SCREE_SOURCE] = {SOURCE_SCENE, examine_source},
    [SCREE_OUTPUT] = {OUTPUT_SCENE, examine_output},
};

static void sit(Exam *exam) {
    Record *record = exam->record;
    exam_scene(exam, "%s", kinds[exam->manifest->kind].scene);
    exam_calls(exam, "init");
    Setup *setup = exam_load(exam, &record->error);
    if (setup) {
        exam->instance = exam_instance(exam, setup);
        exam->random = scree_random(exam->options->seed, (uint64_t)exam->sample.line);
        kinds[exam->manifest->kind].examine(exam);
        exam_calls(exam, "destroy");
        setup_free(setup);
    }
}

static void print_case(Exam *exam) {
    Error error = {0};
    Setup *setup = exam_load(exam, &error);
    if (setup) {
        printf("# A case in which '%s' fails. Save it, and try it with `scree run`.\n%s",
               exam->manifest->name, setup->yaml);
    }
}

/* False if it had to be killed. The pipe closes when the child ends. */
static bool await(const Exam *exam, pid_t child, int pipe_end, int *status) {
    struct pollfd watch = {.fd = pipe_end, .events = POLLIN};
    int patience = (int)fmin(1000 * exam->options->patience, 2e9);
    uint64_t seen = 0;
    bool alive = true;
    while (alive && poll(&watch, 1, patience) == 0) {
        alive = exam->record->progress != seen;
        seen = exam->record->progress;
    }
    if (!alive) {
        kill(child, SIGKILL);
    }
    waitpid(child, status, 0);
    return alive;
}

/* The plugin's code runs only in a child, so a crash or a hang is a finding like any other. */
static void apart(Exam *exam, void (*work)(Exam *exam)) {
    Record *record = exam->record;
    int ends[2];
    int status = 0;
    record->finished = false;
    fflush(stdout);
    pid_t child = pipe(ends) == 0 ? fork() : -1;
    if (child < 0) {
        fail(&record->error, STATUS_FAILED, "cannot start a process: %s", strerror(errno));
        return;
    }
    if (child == 0) {
        work(exam);
        fflush(stdout);
        record->finished = true;
        _exit(0);
    }
    close(ends[1]);
    if (!await(exam, child, ends[0], &status)) {
        breach(exam, "`%s` did not return within %g s", record->callback, exam->options->patience);
    } else if (!record->finished) {
        breach(exam, "`%s` crashed: %s", record->callback,
               WIFSIGNALED(status) ? strsignal(WTERMSIG(status)) : "it ended the process");
    }
    close(ends[0]);
}

static bool test_sample(Exam *exam, FILE *passes, Error *error) {
    const Manifest *manifest = exam->manifest;
    const Record *record = exam->record;
    apart(exam, sit);
    if (record->error.status == STATUS_DONE) {
        fprintf(passes, "ok  %s %s %s\n      %s\n", kind_name(manifest->kind), manifest->name,
                exam->sample.text, record->verdict);
        return true;
    }
    if (record->error.status == STATUS_BAD_INPUT) {
        bool hint = !manifest->sample_count && strstr(record->error.message, " needs '");
        return fail(error, STATUS_BAD_INPUT, "%s%s", record->error.message,
                    hint ? "\n  give values to test with in the manifest: a section [test], with "
                           "a line sample = {key: value}"
                         : "");
    }
    fail(error, STATUS_FAILED, "the %s plugin '%s' fails with %s: %s", kind_name(manifest->kind),
         manifest->name, exam->sample.text, record->error.message);
    apart(exam, print_case);
    return false;
}

bool conformance_test(const Manifest *manifest, const TestOptions *options, FILE *passes,
                      Error *error) {
    if (manifest->problem) {
        return fail(error, STATUS_BAD_INPUT, "%s", manifest->problem);
    }
    Record *record =
        mmap(NULL, sizeof *record, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    if (record == MAP_FAILED) {
        out_of_memory(sizeof *record);
    }
    bool good = true;
    for (size_t i = 0; good && (i == 0 || i < manifest->sample_count); i++) {
        *record = (Record){.callback = "init"};
        Exam exam = {.manifest = manifest, .options = options, .record = record};
        exam.sample = manifest->sample_count ? manifest->samples[i] : (Sample){"{}", 1};
        good = test_sample(&exam, passes, error);
    }
    munmap(record, sizeof *record);
    return good;
}
