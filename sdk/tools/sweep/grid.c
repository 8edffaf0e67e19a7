/* From the values of --vary to jobs with names. */
#include "sweep/sweep.h"

#include <ctype.h>
#include <inttypes.h>

enum { MOST_JOBS = 10000, LONGEST_NAME = 100 };

static const char NAME_MARKS[] = ".+-_=";

void texts_free(Texts *texts) {
    for (size_t i = 0; i < texts->count; i++) {
        free(texts->items[i]);
    }
    free((void *)texts->items);
    *texts = (Texts){0};
}

/* Up to the next comma that is not in brackets or quotes. */
static size_t value_length(const char *text) {
    int depth = 0;
    char quote = 0;
    size_t at = 0;
    for (; text[at] && (quote || depth > 0 || text[at] != ','); at++) {
        char c = text[at];
        if (quote) {
            at += quote == '"' && c == '\\' && text[at + 1];
            quote = c == quote ? 0 : quote;
        } else if ((c == '"' || c == '\'') && (at == 0 || strchr("[{,:' ", text[at - 1]))) {
            quote = c;
        } else {
            depth += (c == '[' || c == '{') - (c == ']' || c == '}');
        }
    }
    return at;
}

bool sweep_add_axis(Sweep *sweep, const char *text) {
    Where where = {"--vary", 0};
    const char *rest = strchr(text, '=');
    if (!rest || rest == text) {
        return fail_at(sweep->error, where, "write KEY=A,B,C, such as seed=1,2,3, not '%.80s'",
                       text);
    }
    Axis *axis = ARRAY_PUSH(sweep->axes);
    *axis = (Axis){.key = format_text("%.*s", (int)(rest - text), text)};
    for (const Axis *other = sweep->axes.items; other < axis; other++) {
        if (strcmp(other->key, axis->key) == 0) {
            return fail_at(sweep->error, where, "'%.80s' is varied twice", axis->key);
        }
    }
    while (*rest) {
        rest += 1 + strspn(rest + 1, " ");
        size_t length = value_length(rest);
        char *value = format_text("%.*s", (int)length, rest);
        rest += length;
        while (length > 0 && value[length - 1] == ' ') {
            value[--length] = '\0';
        }
        bool is_new = true;
        for (size_t i = 0; i < axis->values.count; i++) {
            is_new = is_new && strcmp(axis->values.items[i], value) != 0;
        }
        *ARRAY_PUSH(axis->values) = value;
        if (length == 0 || !is_new) {
            return fail_at(sweep->error, where, "'%.80s' has %s%.80s", axis->key,
                           is_new ? "an empty value" : "this value twice: ", value);
        }
    }
    return true;
}

/* A key's last word, with any indices after it; or all of it, if another key ends alike. */
static const char *short_key(const Sweep *sweep, const Axis *axis) {
    const char *start = axis->key + strlen(axis->key);
    while (start > axis->key && (start[-1] != '.' || !isalpha((unsigned char)*start))) {
        start--;
    }
    for (const Axis *other = sweep->axes.items; other < sweep->axes.items + sweep->axes.count;
         other++) {
        size_t length = strlen(other->key);
        if (other != axis && length >= strlen(start) &&
            strcmp(other->key + length - strlen(start), start) == 0) {
            return axis->key;
        }
    }
    return start;
}

/* It depends on the job's own values alone, so that a resumed sweep may have more of them. Where
   they do not fit a file's name, or could be read in two ways, a checksum tells them apart. */
static char *safe_name(char *name, size_t axes) {
    uint32_t checksum = digest_of_text(name).crc;
    bool fits = strlen(name) <= LONGEST_NAME;
    size_t equals = 0;
    for (char *at = name; *at; at++) {
        equals += *at == '=';
        if (!isalnum((unsigned char)*at) && (at == name || !strchr(NAME_MARKS, *at))) {
            *at = '_';
            fits = false;
        }
    }
    char *safe = fits && equals == axes
                     ? copy_text(name)
                     : format_text("%.*s_%08" PRIx32, LONGEST_NAME, name, checksum);
    free(name);
    return safe;
}

/* The last axis varies fastest. */
static Job job_at(const Sweep *sweep, size_t index, size_t count) {
    Job job = {.status = "waiting"};
    for (size_t i = 0; i < sweep->common.count; i++) {
        *ARRAY_PUSH(job.settings) = copy_text(sweep->common.items[i]);
    }
    TextStream name;
    text_open(&name);
    for (size_t i = 0; i < sweep->axes.count; i++) {
        const Axis *axis = &sweep->axes.items[i];
        count /= axis->values.count;
        const char *value = axis->values.items[index / count % axis->values.count];
        *ARRAY_PUSH(job.settings) = format_text("%s=%s", axis->key, value);
        fprintf(name.file, "%s%s=%s", i > 0 ? "_" : "", short_key(sweep, axis), value);
    }
    job.name = safe_name(text_close(&name), sweep->axes.count);
    job.folder = folder_path(&sweep->folder, job.name);
    return job;
}

bool sweep_make_jobs(Sweep *sweep) {
    double count = 1;
    for (size_t i = 0; i < sweep->axes.count; i++) {
        count *= (double)sweep->axes.items[i].values.count;
    }
    if (count > MOST_JOBS) {
        return fail(sweep->error, STATUS_BAD_INPUT,
                    "the sweep would have %.0f runs, and the limit is %d", count, MOST_JOBS);
    }
    for (size_t i = 0; i < (size_t)count; i++) {
        *ARRAY_PUSH(sweep->jobs) = job_at(sweep, i, (size_t)count);
    }
    return true;
}

Setup *job_setup(const Sweep *sweep, const Job *job, Error *error) {
    return setup_load(sweep->config, (const char *const *)job->settings.items, job->settings.count,
                      error);
}

void sweep_free(Sweep *sweep) {
    for (size_t i = 0; i < sweep->jobs.count; i++) {
        Job *job = &sweep->jobs.items[i];
        free(job->name);
        free(job->folder);
        free(job->error);
        texts_free(&job->settings);
        texts_free(&job->results);
    }
    for (size_t i = 0; i < sweep->axes.count; i++) {
        free(sweep->axes.items[i].key);
        texts_free(&sweep->axes.items[i].values);
    }
    free(sweep->jobs.items);
    free(sweep->axes.items);
    texts_free(&sweep->common);
    texts_free(&sweep->columns);
    ledger_close(&sweep->folder.ledger);
}
