#include "conformance/exam.h"

#include "config/emit.h"

#include <string.h>

/* The sample keeps its line, so that a mistake in it is reported in the manifest. */
Setup *exam_load(const Exam *exam, Error *error) {
    TextStream stream;
    FILE *file = text_open(&stream);
    for (long line = 1; line < exam->sample.line; line++) {
        fputc('\n', file);
    }
    fprintf(file, "x-plugin: &plugin {type: \"%s\", <<: %s}\nplugin_path: [.]\nseed: %llu\n%s",
            exam->manifest->name, exam->sample.text, (unsigned long long)exam->options->seed,
            exam->record->scene);
    char *text = text_close(&stream);
    Setup *setup = setup_load_text(exam->manifest->path, text, stream.length, NULL, 0, error);
    free(text);
    return setup;
}

Instance *exam_instance(const Exam *exam, const Setup *setup) {
    /* The last, since the default collision model may be the same plugin. */
    Instance *found = NULL;
    for (size_t i = 0; i < setup->instance_count; i++) {
        const Manifest *manifest = setup->instances[i]->manifest;
        if (manifest->kind == exam->manifest->kind &&
            strcmp(manifest->name, exam->manifest->name) == 0) {
            found = setup->instances[i];
        }
    }
    return found;
}

void exam_scene(Exam *exam, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(exam->record->scene, sizeof exam->record->scene, format, arguments);
    va_end(arguments);
}

void exam_calls(Exam *exam, const char *callback) {
    exam->record->callback = callback;
    exam->record->progress++;
}

bool breach(Exam *exam, const char *format, ...) {
    Error *error = &exam->record->error;
    va_list arguments;
    va_start(arguments, format);
    if (error->status == STATUS_DONE) {
        vsnprintf(error->message, sizeof error->message, format, arguments);
    }
    va_end(arguments);
    error->status = STATUS_FAILED;
    return false;
}

bool exam_passed(Exam *exam, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(exam->record->verdict, sizeof exam->record->verdict, format, arguments);
    va_end(arguments);
    return true;
}

double draw_scale(Exam *exam, double low, double high) {
    return exp(scree_uniform(&exam->random, log(low), log(high)));
}

ScreeVec draw_vector(Exam *exam, double length) {
    return scree_scale(scree_random_direction(&exam->random), length);
}

bool draw_chance(Exam *exam, double chance) { return scree_uniform(&exam->random, 0, 1) < chance; }

bool same_bits(double a, double b) { return a == b && signbit(a) == signbit(b); }

bool same_vector_bits(ScreeVec a, ScreeVec b) {
    return same_bits(a.x, b.x) && same_bits(a.y, b.y) && same_bits(a.z, b.z);
}
