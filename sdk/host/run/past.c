#include "run/past.h"

#include "config/emit.h"
#include "config/value.h"
#include "loader/manifest.h"
#include "system/path.h"

#include <inttypes.h>
#include <string.h>

#define OUTPUTS_KEY "outputs"

/* Names may hold anything, so notes go by their checksums. */
static uint32_t hash(const char *text) { return digest_of_text(text).crc; }

static char *output_line(const OutputSetup *output) {
    return format_text("%s %08" PRIx32 " %08" PRIx32 " %d\n", output->instance->plugin.name,
                       hash(output->name), hash(output->folder), output->gzip);
}

static char *output_lines(const Setup *setup) {
    TextStream stream;
    FILE *file = text_open(&stream);
    for (size_t i = 0; setup && i < setup->output_count; i++) {
        char *line = output_line(&setup->outputs[i]);
        fputs(line, file);
        free(line);
    }
    return text_close(&stream);
}

static char *settings_key(const OutputSetup *output) {
    return format_text("settings %08" PRIx32, hash(output->name));
}

static char *plugin_key(const Instance *instance) {
    return format_text("%s plugin %s", kind_name(instance->plugin.kind), instance->plugin.name);
}

static char *plugin_checksum(const Instance *instance) {
    return format_text("%08" PRIx32, digest_of(instance->path, WHOLE_FILE).crc);
}

static bool is_first_use(const Setup *setup, size_t i) {
    size_t first = 0;
    while (setup->instances[first]->manifest != setup->instances[i]->manifest) {
        first++;
    }
    return first == i;
}

Setup *past_load_setup(const Folder *folder, Error *ignored) {
    char *path = folder_path(folder, folder_has(folder, SPARE_CONFIG_FILE) ? SPARE_CONFIG_FILE
                                                                           : CONFIG_FILE);
    Setup *setup = setup_load(path, NULL, 0, ignored);
    free(path);
    return setup;
}

void past_open(Past *past, const Folder *folder, const Setup *now, const SavedState *state) {
    *past = (Past){.state = state, .ledger = &folder->ledger};
    const uint64_t places[] = {state->ledger_length, UINT64_MAX};
    char *wanted = output_lines(now);
    past->has_same_outputs = true;
    for (size_t i = 0; i < COUNT_OF(places); i++) {
        const char *note = ledger_recall(past->ledger, OUTPUTS_KEY, places[i]);
        if (!note && i == 0) {
            past->setup = past_load_setup(folder, &past->ignored);
        }
        past->outputs[i] = note ? copy_text(note) : output_lines(past->setup);
        past->has_same_outputs &= (note || past->setup) && strcmp(past->outputs[i], wanted) == 0;
    }
    free(wanted);
}

void past_close(Past *past) {
    setup_free(past->setup);
    free(past->outputs[0]);
    free(past->outputs[1]);
}

bool past_has_output(const Past *past, const OutputSetup *output) {
    char *line = output_line(output);
    bool has = strstr(past->outputs[0], line) || strstr(past->outputs[1], line) ||
               (!*past->outputs[0] &&
                state_output(past->state, output->name, output->instance->plugin.name));
    free(line);
    return has;
}

static const char *old_settings(const Past *past, const OutputSetup *output) {
    char *key = settings_key(output);
    const char *settings = ledger_recall(past->ledger, key, past->state->ledger_length);
    free(key);
    for (size_t i = 0; !settings && past->setup && i < past->setup->output_count; i++) {
        if (strcmp(past->setup->outputs[i].name, output->name) == 0) {
            settings = past->setup->outputs[i].settings;
        }
    }
    return settings;
}

/* `auto` reads as 0: it keeps every sample. */
static double settle_in(const char *settings) {
    const char *value = setting_value(settings, "settle=");
    char *word = format_text("%.*s", value ? (int)strcspn(value, "\n") : 0, value ? value : "");
    double settle = 0;
    value_parse_number(word, &settle);
    free(word);
    return settle;
}

bool past_check_averages(const Past *past, const Setup *now, Error *error) {
    double time = cursor_time(&past->state->snapshot.cursor);
    for (const OutputSetup *output = now->outputs; output < now->outputs + now->output_count;
         output++) {
        const OutputState *saved =
            state_output(past->state, output->name, output->instance->plugin.name);
        const char *old = saved && saved->index > 0 ? old_settings(past, output) : NULL;
        if (!old || !setting_value(output->settings, "settle=") ||
            fmin(settle_in(old), settle_in(output->settings)) * (1 - 1e-12) > time) {
            continue;
        }
        char *change = settings_change(old, output->settings, output->defaults);
        if (change) {
            fail_at(error, output->instance->where,
                    "cannot resume the averages of the output '%s', which have begun: %s; give it "
                    "another `name` to begin new ones",
                    output->name, change);
        }
        free(change);
    }
    return error->status == STATUS_DONE;
}

void past_tell_of_changed_plugins(const Past *past, const Setup *now) {
    for (size_t i = 0; i < now->instance_count; i++) {
        const Instance *instance = now->instances[i];
        if (!is_first_use(now, i)) {
            continue;
        }
        char *key = plugin_key(instance);
        char *checksum = plugin_checksum(instance);
        const char *old = ledger_recall(past->ledger, key, past->state->ledger_length);
        if (old && strcmp(old, checksum) != 0) {
            fprintf(stderr,
                    "scree: the binary of the %s plugin '%s' (%s) has changed since the "
                    "checkpoint; the run goes on with the new one\n",
                    kind_name(instance->plugin.kind), instance->plugin.name, instance->path);
        }
        free(key);
        free(checksum);
    }
}

/* Frees both. */
static void note(Folder *folder, char *key, char *value, Error *error) {
    ledger_note(&folder->ledger, key, value, error);
    free(key);
    free(value);
}

bool past_leave_notes(Folder *folder, const Setup *now, Error *error) {
    note(folder, copy_text(OUTPUTS_KEY), output_lines(now), error);
    for (const char *const *input = folder->inputs; *input; input++) {
        note(folder, copy_text(INPUT_KEY), path_absolute(NULL, *input), error);
    }
    for (size_t i = 0; i < now->output_count; i++) {
        note(folder, settings_key(&now->outputs[i]), copy_text(now->outputs[i].settings), error);
    }
    for (size_t i = 0; i < now->instance_count; i++) {
        if (is_first_use(now, i)) {
            note(folder, plugin_key(now->instances[i]), plugin_checksum(now->instances[i]), error);
        }
    }
    return error->status == STATUS_DONE;
}
