#include "config/emit.h"
#include "config/override.h"
#include "config/parse.h"
#include "config/value.h"
#include "loader/library.h"
#include "setup/search_path.h"
#include "setup/store.h"
#include "system/path.h"

#include <string.h>

Loading loading_begin(Setup *setup, const char *folder, Error *error) {
    return (Loading){.setup = setup,
                     .binder = {.keep = &setup->store->arena, .folder = folder, .error = error}};
}

void loading_end(Loading *loading) {
    binder_free(&loading->binder);
    free(loading->walls.items);
}

static Setup *setup_new(const char *path) {
    Setup *setup = allocate(1, sizeof *setup);
    setup->store = allocate(1, sizeof *setup->store);
    setup->path = arena_text(&setup->store->arena, path);
    setup->scene.path = setup->path;
    setup->name = arena_adopt(&setup->store->arena, path_stem(path));
    setup->seed = 1;
    setup->yaml = setup->physics = setup->notes = "";
    return setup;
}

void setup_free(Setup *setup) {
    if (!setup) {
        return;
    }
    SetupStore *store = setup->store;
    for (size_t i = store->instances.count; i > 0; i--) {
        instance_free(store->instances.items[i - 1]);
    }
    properties_free(&setup->scene.properties);
    free((void *)setup->scene.materials.items);
    free(setup->materials.mentions.items);
    catalog_free(&store->catalog);
    arena_free(&store->arena);
    free(store->instances.items);
    free(store->wall_names.items);
    free(store->inputs.items);
    free(store->output_inputs.items);
    free(store);
    free(setup);
}

static bool read_plugin_path(Loading *loading, const Node *list, Node *resolved) {
    Binder *binder = &loading->binder;
    if (list->count > MAX_FOLDERS) {
        return fail_at(binder->error, node_where(list),
                       "'plugin_path' has more than the limit of %d folders", MAX_FOLDERS);
    }
    Node folders = node_collection(NODE_LIST, node_where(list));
    for (size_t i = 0; i < list->count; i++) {
        const Node *item = &list->items[i];
        if (!node_is_scalar(item) || !item->text[0]) {
            return value_refuse("plugin_path", item, "a list of folders", binder->error);
        }
        char *folder = arena_adopt(&binder->scratch, path_absolute(binder->folder, item->text));
        if (!path_is_folder(folder)) {
            return fail_at(binder->error, node_where(item), "'plugin_path': %s is not a folder",
                           folder);
        }
        catalog_add(&loading->setup->store->catalog, folder);
        node_put_at(&binder->scratch, &folders, i,
                    node_scalar(NODE_QUOTED, folder, node_where(item)));
    }
    node_put(&binder->scratch, resolved, "plugin_path", folders);
    return true;
}

static bool read_box(const TopKeys *top, const Node *root, Box *box, Error *error) {
    static const char *const axes[] = {"x", "y", "z"};
    const Node *periodic = node_get(root, "periodic");
    for (size_t axis = 0; axis < 3; axis++) {
        const double *ends = top->periodic[axis].items;
        if (!ends) {
            continue;
        }
        if (top->periodic[axis].count != 2 || !(ends[0] < ends[1]) || isinf(ends[1] - ends[0])) {
            return fail_at(error, node_where(node_get(periodic, axes[axis])),
                           "periodic '%s' must be [low, high], with low below high", axes[axis]);
        }
        box->periodic[axis] = true;
        box->low[axis] = ends[0];
        box->high[axis] = ends[1];
    }
    return true;
}

/* The keys that `table` has, in its order; or with NULL, all but those that only hold anchors. */
static Node pick_keys(Arena *arena, const Node *map, const ScreeParam *table) {
    Node picked = node_collection(NODE_MAP, node_where(map));
    for (size_t i = 0; table ? table[i].name != NULL : i < map->count; i++) {
        const Node *item = table ? node_get(map, table[i].name) : &map->items[i];
        if (item && strncmp(item->key, "x-", 2) != 0) {
            node_put(arena, &picked, item->key, *item);
        }
    }
    return picked;
}

static bool finish_catalog(Setup *setup, Error *error) {
    bool good = catalog_add_standard(&setup->store->catalog, error);
    setup->notes = catalog_warnings(&setup->store->catalog);
    return good;
}

static bool read_top(Loading *loading, const Node *document) {
    Setup *setup = loading->setup;
    Binder *binder = &loading->binder;
    Node root = pick_keys(&binder->scratch, document, NULL);
    Node resolved = node_collection(NODE_MAP, node_where(&root));
    TopKeys top = {0};
    if (!bind_check_keys(binder, &root, top_keys(), NULL, "the config") ||
        !bind_members(binder, &root, top_keys(), "the config", &top, &resolved)) {
        return false;
    }
    setup->seed = (uint64_t)top.seed;
    setup->scene.stuck_prediction = top.stuck_prediction;
    setup->scene.tuning = top.engine;
    setup->checkpoint_every = top.checkpoint_every;
    setup->checkpoint_seconds = top.checkpoint_seconds;
    if (!read_box(&top, &root, &setup->scene.box, binder->error) ||
        (top.plugin_path && !read_plugin_path(loading, top.plugin_path, &resolved)) ||
        !finish_catalog(setup, binder->error) || !stages_read(loading, &top, &resolved) ||
        (top.outputs && !outputs_read(loading, top.outputs, &resolved))) {
        return false;
    }
    resolved = pick_keys(&binder->scratch, &resolved, top_keys());
    TextStream yaml;
    emit_document(text_open(&yaml), &resolved);
    setup->yaml = arena_adopt(binder->keep, text_close(&yaml));
    setup->physics = physics_text(binder->keep, &resolved, &setup->defaults);
    physics_note_inputs(setup->store, &resolved);
    return true;
}

static bool read_document(Loading *loading, const char *text, size_t length,
                          const char *const *overrides, size_t override_count) {
    Binder *binder = &loading->binder;
    Node root = {0};
    if (!config_parse(&binder->scratch, text, length, (Where){loading->setup->path, 1}, &root,
                      binder->error)) {
        return false;
    }
    if (root.kind != NODE_MAP) {
        return fail_at(binder->error, node_where(&root),
                       "%s; it needs keys such as 'particles:' and 'duration:'",
                       node_is_null(&root) ? "the config is empty" : "this is not a config");
    }
    for (size_t i = 0; i < override_count; i++) {
        const char *origin = ARENA_FORMAT(binder->keep, "--set %.120s", overrides[i]);
        if (!config_override(&binder->scratch, &root, overrides[i], origin, binder->error)) {
            return false;
        }
    }
    return read_top(loading, &root);
}

Setup *setup_load_text(const char *path, const char *text, size_t length,
                       const char *const *overrides, size_t override_count, Error *error) {
    Setup *setup = setup_new(path);
    Loading loading =
        loading_begin(setup, arena_adopt(&setup->store->arena, path_folder(path)), error);
    bool good = read_document(&loading, text, length, overrides, override_count);
    loading_end(&loading);
    if (!good) {
        /* The cause may be that another plugin stood in for the one that was meant. */
        size_t used = strlen(error->message);
        if (setup->notes[0]) {
            snprintf(error->message + used, sizeof error->message - used, "\n%.*s",
                     (int)strlen(setup->notes) - 1, setup->notes);
        }
        setup_free(setup);
        return NULL;
    }
    return setup;
}

Setup *setup_load(const char *path, const char *const *overrides, size_t override_count,
                  Error *error) {
    size_t length = 0;
    char *text = config_read(path, &length, error);
    Setup *setup =
        text ? setup_load_text(path, text, length, overrides, override_count, error) : NULL;
    free(text);
    return setup;
}

Setup *setup_empty(Error *error) {
    Setup *setup = setup_new("the command line");
    if (!finish_catalog(setup, error)) {
        setup_free(setup);
        return NULL;
    }
    fputs(setup->notes, stderr);
    return setup;
}

Instance *setup_instance(Setup *setup, ScreeKind kind, const char *name, const char *file,
                         const char *path, Error *error) {
    SetupStore *store = setup->store;
    const char *subject = file ? file : path;
    Where where = {subject ? arena_text(&store->arena, subject) : setup->path, 0};
    Manifest *manifest = name ? catalog_find(&store->catalog, kind, name, where, error)
                              : catalog_find_format(&store->catalog, kind, where.file, error);
    if (!manifest || !library_load(manifest, where, error)) {
        return NULL;
    }
    if (path && !param_find(manifest->loaded->blank.plugin.params, "path")) {
        fail_at(error, where, "the %s '%s' is not a file format: it takes no 'path'",
                kind_name(kind), manifest->name);
        return NULL;
    }
    Loading loading = loading_begin(setup, NULL, error);
    Node entry = node_collection(NODE_MAP, where);
    Node resolved = entry;
    if (path) {
        node_put(&loading.binder.scratch, &entry, "path", node_scalar(NODE_QUOTED, path, where));
    }
    Instance *instance = entry_finish(&loading, manifest, &entry, &resolved);
    loading_end(&loading);
    return instance;
}
