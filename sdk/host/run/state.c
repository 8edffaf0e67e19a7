#include "run/state.h"

#include <string.h>

static void code_output(Codec *codec, OutputState *output) {
    codec_text(codec, &output->name);
    codec_text(codec, &output->type);
    codec_double(codec, &output->every);
    codec_double(codec, &output->from);
    codec_u64(codec, &output->tick);
    codec_u64(codec, &output->index);
    codec_doubles(codec, &output->plugin.values, &output->plugin.count);
}

void saved_materials_code(Codec *codec, SavedMaterials *materials) {
    codec_count(codec, &materials->count, 2 * sizeof(uint64_t));
    ARRAY_RESERVE(*materials, materials->count);
    for (size_t i = 0; i < materials->count; i++) {
        codec_text(codec, &materials->items[i].name);
        codec_u64(codec, &materials->items[i].use);
    }
}

void saved_materials_free(SavedMaterials *materials) {
    for (size_t i = 0; i < materials->count; i++) {
        free(materials->items[i].name);
    }
    free(materials->items);
}

static void code_inlets(Codec *codec, SavedState *state) {
    codec_count(codec, &state->inlets.count, 5 * sizeof(uint64_t));
    if (codec->is_reading) {
        state->inlets.items = allocate(state->inlets.count, sizeof(InletState));
    }
    for (size_t i = 0; i < state->inlets.count; i++) {
        InletState *inlet = &state->inlets.items[i];
        codec_double(codec, &inlet->entered);
        codec_double(codec, &inlet->mass);
        codec_double(codec, &inlet->shortfall);
        codec_double(codec, &inlet->mass_shortfall);
        codec_doubles(codec, &inlet->plugin.values, &inlet->plugin.count);
    }
}

void state_code(Sections *sections, SavedState *state) {
    snapshot_code(sections, &state->snapshot);
    codec_text(sections_get(sections, "settings"), &state->physics);
    Codec *codec = sections_get(sections, "run");
    codec_i64(codec, &state->next_id);
    codec_double(codec, &state->initial_energy);
    codec_double(codec, &state->seconds);

    codec = sections_get(sections, "warnings");
    codec_count(codec, &state->warnings.count, sizeof(uint64_t));
    ARRAY_RESERVE(state->warnings, state->warnings.count);
    for (size_t i = 0; i < state->warnings.count; i++) {
        codec_text(codec, &state->warnings.items[i]);
    }

    codec = sections_get(sections, "outputs");
    codec_count(codec, &state->outputs.count, 7 * sizeof(uint64_t));
    if (codec->is_reading) {
        state->outputs.items = allocate(state->outputs.count, sizeof(OutputState));
    }
    for (size_t i = 0; i < state->outputs.count; i++) {
        code_output(codec, &state->outputs.items[i]);
    }

    codec = sections_get(sections, "files");
    codec_count(codec, &state->logs.count, 2 * sizeof(uint64_t));
    if (codec->is_reading) {
        state->logs.items = allocate(state->logs.count, sizeof(LogState));
    }
    for (size_t i = 0; i < state->logs.count; i++) {
        codec_text(codec, &state->logs.items[i].name);
        codec_u64(codec, &state->logs.items[i].length);
    }
    codec_u64(codec, &state->ledger_length);
    saved_materials_code(sections_get(sections, "materials"), &state->materials);

    code_inlets(sections_get(sections, "inlets"), state);
}

void warnings_free(Warnings *warnings) {
    for (size_t i = 0; i < warnings->count; i++) {
        free(warnings->items[i]);
    }
    free((void *)warnings->items);
}

void state_free(SavedState *state) {
    for (size_t i = 0; i < state->outputs.count; i++) {
        free(state->outputs.items[i].name);
        free(state->outputs.items[i].type);
        free(state->outputs.items[i].plugin.values);
    }
    for (size_t i = 0; i < state->logs.count; i++) {
        free(state->logs.items[i].name);
    }
    for (size_t i = 0; i < state->inlets.count; i++) {
        free(state->inlets.items[i].plugin.values);
    }
    free(state->inlets.items);
    free(state->outputs.items);
    free(state->logs.items);
    free(state->physics);
    snapshot_free(&state->snapshot);
    warnings_free(&state->warnings);
    saved_materials_free(&state->materials);
    *state = (SavedState){0};
}

const OutputState *state_output(const SavedState *state, const char *name, const char *type) {
    for (size_t i = 0; i < state->outputs.count; i++) {
        const OutputState *saved = &state->outputs.items[i];
        if (strcmp(saved->name, name) == 0 && strcmp(saved->type, type) == 0) {
            return saved;
        }
    }
    return NULL;
}

/* Every format has had these. Were one read as zeros, a run would go on from a false state. */
static bool lacks_section(Sections *sections) {
    static const char *const needed[] = {"settings", "cursor",     "frame",   "particles", "run",
                                         "totals",   "integrator", "outputs", "files"};
    bool lacks = false;
    for (size_t i = 0; i < COUNT_OF(needed); i++) {
        lacks |= sections_get(sections, needed[i])->bytes.count == 0;
    }
    return lacks;
}

const char *state_read(FILE *file, SavedState *state, const Properties *properties, GrainSink sink,
                       void *context) {
    Sections sections = {0};
    const char *flaw = checkpoint_read_sections(file, &sections);
    if (!flaw) {
        state_code(&sections, state);
        flaw = sections_overran(&sections) ? "its parts do not add up"
               : lacks_section(&sections)  ? "it lacks a section"
               : state->next_id < 0        ? "it holds an impossible id"
                                           : snapshot_flaw(&state->snapshot);
    }
    flaw = flaw ? flaw
                : checkpoint_read_particles(file, &sections, properties, &state->snapshot, sink,
                                            context);
    sections_free(&sections);
    return flaw;
}
