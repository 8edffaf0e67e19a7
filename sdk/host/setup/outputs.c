/* The config's `outputs`. */
#include "base/spelling.h"
#include "setup/store.h"

#include <string.h>

/* Without empty and "." parts, so that equal folders compare equal. NULL if it leaves the run's. */
static const char *inner_folder(Loading *loading, const char *folder) {
    const char *result = NULL;
    char *rest = arena_text(&loading->binder.scratch, folder);
    if (folder[0] == '/') {
        return NULL;
    }
    for (char *part = strsep(&rest, "/"); part; part = strsep(&rest, "/")) {
        if (strcmp(part, "..") == 0) {
            return NULL;
        }
        if (part[0] && strcmp(part, ".") != 0) {
            result = result ? ARENA_FORMAT(&loading->binder.scratch, "%s/%s", result, part) : part;
        }
    }
    return result ? arena_text(loading->binder.keep, result) : NULL;
}

static bool read_times(Loading *loading, const Node *entry, const OutputKeys *keys,
                       OutputSetup *output) {
    output->every = keys->every;
    output->from = keys->from;
    output->until = INFINITY;
    if (!keys->stage) {
        return true;
    }
    Spelling spelling = {.wrong = keys->stage};
    for (size_t i = 0; i < loading->stages_given; i++) {
        const Stage *stage = &loading->setup->scene.stages[i];
        if (strcmp(stage->name, keys->stage) == 0) {
            /* A stage that the duration cuts off never begins. */
            bool runs = i < loading->setup->scene.stage_count;
            output->from = runs ? stage->start + keys->from : INFINITY;
            output->until = runs ? stage->end : INFINITY;
            return true;
        }
        spelling_offer(&spelling, stage->name);
    }
    return fail_at(loading->binder.error, node_where(node_get(entry, "stage")),
                   "no stage is named '%.80s'%s", keys->stage, spelling_advice(&spelling));
}

/* An output that writes frames claims their extension. Others' files go by the output's name. */
static bool check_apart(const Setup *setup, const OutputSetup *output, Error *error) {
    const char *extensions = output->instance->manifest->extensions;
    for (const OutputSetup *other = setup->outputs; extensions[0] && other < output; other++) {
        if (strcmp(other->instance->manifest->extensions, extensions) == 0 &&
            strcmp(other->folder, output->folder) == 0 && other->gzip == output->gzip) {
            return fail_at(error, output->instance->where,
                           "the outputs '%s' and '%s' would write the same frames; give one "
                           "another 'folder'",
                           other->name, output->name);
        }
    }
    return true;
}

static void note_settings(Loading *loading, OutputSetup *output, const Node *resolved) {
    Node own = node_collection(NODE_MAP, node_where(resolved));
    for (size_t i = 0; i < resolved->count; i++) {
        const Node *item = &resolved->items[i];
        if (param_find(output->instance->plugin.params, item->key) || item->type == PARAM_NAMES) {
            node_put(&loading->binder.scratch, &own, item->key, *item);
        }
    }
    output->settings = physics_text(loading->binder.keep, &own, &output->defaults);
}

static const char **read_materials(Loading *loading, const Node *given) {
    size_t count = node_is_scalar(given) ? 1 : given->count;
    const char **names = arena_allocate(loading->binder.keep, count + 1, sizeof *names);
    for (size_t i = 0; i < count; i++) {
        names[i] = mention(loading, node_is_scalar(given) ? given : &given->items[i], false);
    }
    return names;
}

bool outputs_read(Loading *loading, const Node *list, Node *resolved) {
    Setup *setup = loading->setup;
    Binder *binder = &loading->binder;
    Node *items = entries_begin(loading, list, resolved);
    const char **names = arena_allocate(&binder->scratch, list->count, sizeof *names);
    setup->outputs = arena_allocate(binder->keep, list->count, sizeof *setup->outputs);
    for (size_t i = 0; items && i < list->count; i++) {
        const Node *entry = &list->items[i];
        OutputSetup *output = &setup->outputs[setup->output_count++];
        OutputKeys keys = {0};
        Manifest *manifest = entry_begin(loading, SCREE_OUTPUT, entry, &keys, &items[i]);
        if (!manifest || !read_times(loading, entry, &keys, output)) {
            return false;
        }
        output->name = names[i] =
            keys.name ? keys.name : entry_default_name(loading, list, i, keys.type, names, i);
        entry_set_name(loading, &items[i], output->name);
        output->gzip = keys.gzip;
        output->materials = keys.material ? read_materials(loading, keys.material) : NULL;
        output->folder = inner_folder(loading, keys.folder);
        if (!output->folder) {
            return fail_at(binder->error, node_where(node_get(entry, "folder")),
                           "'folder' must name a folder inside the run's, not '%.80s'",
                           keys.folder);
        }
        output->instance = entry_finish(loading, manifest, entry, &items[i]);
        if (!output->instance || !check_apart(setup, output, binder->error)) {
            return false;
        }
        if (keys.material && output->instance->output.needs_all) {
            return fail_at(binder->error, node_where(keys.material),
                           "the output '%s' measures all particles together, and cannot go by "
                           "'material'",
                           output->name);
        }
        note_settings(loading, output, &items[i]);
    }
    return items;
}
