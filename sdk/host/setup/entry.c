/* Entries of a config: mappings that name a plugin by `type`, and lists of them. */
#include "config/value.h"
#include "loader/library.h"
#include "setup/store.h"

#include <string.h>

static const char *owner_of(Loading *loading, const Manifest *manifest) {
    return ARENA_FORMAT(&loading->binder.scratch, "the %s '%s'", kind_name(manifest->kind),
                        manifest->name);
}

static Manifest *find_plugin(Loading *loading, ScreeKind kind, const Node *entry) {
    Error *error = loading->binder.error;
    const Node *node = node_get(entry, "type");
    const char *type =
        node ? node_get_text(entry, "type") : param_find(entry_keys(kind), "type")->fallback;
    if (node && !type) {
        value_refuse("type", node, "a plugin's name", error);
        return NULL;
    }
    if (!type) {
        fail_at(error, node_where(entry), "this %s needs a 'type'; `scree plugins` lists them",
                kind_name(kind));
        return NULL;
    }
    Where where = node_where(node ? node : entry);
    Manifest *manifest = catalog_find(&loading->setup->store->catalog, kind, type, where, error);
    return manifest && library_load(manifest, where, error) ? manifest : NULL;
}

/* A plugin from before materials may have a `material` of its own, and keeps it. */
static const ScreeParam *keys_beside(Arena *arena, const ScreeParam *own, const ScreeParam *table) {
    const ScreeParam *last = param_find(table, "material");
    if (!last || !param_find(own, "material")) {
        return table;
    }
    size_t count = (size_t)(last - table);
    return memcpy(arena_allocate(arena, count + 1, sizeof *table), table, count * sizeof *table);
}

Manifest *entry_begin(Loading *loading, ScreeKind kind, const Node *entry, void *keys,
                      Node *resolved) {
    return entry_begin_with(loading, kind, entry_keys(kind), entry, keys, resolved);
}

Manifest *entry_begin_with(Loading *loading, ScreeKind kind, const ScreeParam *table,
                           const Node *entry, void *keys, Node *resolved) {
    Binder *binder = &loading->binder;
    Manifest *manifest = find_plugin(loading, kind, entry);
    if (!manifest) {
        return NULL;
    }
    const ScreeParam *own = manifest->loaded->blank.plugin.params;
    table = keys_beside(&binder->scratch, own, table);
    for (const ScreeParam *key = table; key->name; key++) {
        if (param_find(own, key->name)) {
            fail_at(binder->error, node_where(entry),
                    "%s: the parameter name '%s' is taken: Scree reads that key itself",
                    manifest->library, key->name);
            return NULL;
        }
    }
    const char *owner = owner_of(loading, manifest);
    *resolved = node_collection(NODE_MAP, node_where(entry));
    bool good = bind_check_keys(binder, entry, own, table, owner) &&
                bind_members(binder, entry, table, owner, keys, resolved);
    return good ? manifest : NULL;
}

static void note_twin(Setup *setup, const Manifest *manifest) {
    const Manifest *twin = catalog_twin(&setup->store->catalog, manifest);
    if (twin && !strstr(setup->notes, manifest->path)) {
        setup->notes = ARENA_FORMAT(
            &setup->store->arena, "%sscree: two %s plugins are named '%s': using %s, not %s\n",
            setup->notes, kind_name(manifest->kind), manifest->name, manifest->path, twin->path);
    }
}

static void note_places(Instance *instance, const char *prefix, const Node *map) {
    for (size_t i = 0; i < map->count; i++) {
        const Node *item = &map->items[i];
        char *name = format_text("%s%s%s", prefix, *prefix ? "." : "", item->key);
        *ARRAY_PUSH(instance->places) = (ParamPlace){name, node_where(item)};
        if (item->kind == NODE_MAP) {
            note_places(instance, name, item);
        }
    }
}

Instance *entry_finish(Loading *loading, Manifest *manifest, const Node *entry, Node *resolved) {
    Setup *setup = loading->setup;
    SetupStore *store = setup->store;
    Instance *instance = instance_new(manifest, node_where(entry), loading->binder.error);
    note_places(instance, "", entry);
    instance->properties = &setup->scene.properties;
    instance->host.seed = setup->seed;
    instance->host.on_wall = loading->on_wall;
    instance->config = setup->path;
    *ARRAY_PUSH(store->instances) = instance;
    setup->instances = store->instances.items;
    setup->instance_count = store->instances.count;
    note_twin(setup, manifest);
    bool good = bind_members(&loading->binder, entry, instance->plugin.params,
                             owner_of(loading, manifest), instance->self, resolved) &&
                instance_init(instance);
    return good ? instance : NULL;
}

Node entry_with_law(Loading *loading, const Node *entry) {
    Node whole = *entry;
    bool follows = loading->law && entry->kind == NODE_MAP && !node_get(entry, "type");
    for (size_t i = 0; follows && i < loading->law->count; i++) {
        const Node *item = &loading->law->items[i];
        if (!node_get(entry, item->key)) {
            node_put(&loading->binder.scratch, &whole, item->key, *item);
        }
    }
    return whole;
}

static bool note_materials(Loading *loading, Instance *source, const char *given) {
    Error *error = loading->binder.error;
    if (given) {
        source->material = materials_add(loading->setup, given, MATERIAL_HAD, source->where, error);
    }
    bool good = !given || source->material;
    const char *name = NULL;
    for (size_t i = 0;
         good && source->source.material && (name = source->source.material(source->self, i));
         i++) {
        good = materials_add(loading->setup, name, MATERIAL_HAD, source->where, error);
    }
    return good;
}

Instance *entry_read(Loading *loading, ScreeKind kind, const Node *entry, Node *resolved) {
    EntryKeys keys = {0};
    Manifest *manifest = entry_begin(loading, kind, entry, &keys, resolved);
    Instance *instance = manifest ? entry_finish(loading, manifest, entry, resolved) : NULL;
    bool good =
        !instance || kind != SCREE_SOURCE || note_materials(loading, instance, keys.material);
    return good ? instance : NULL;
}

const char *entry_name(const Node *entry) {
    const Node *node = node_get(entry, "name");
    return node && !node_is_word(node, "none") ? node_get_text(entry, "name") : NULL;
}

bool is_printable_name(const char *name) {
    bool printable = name[0] && name[0] != ' ' && name[strlen(name) - 1] != ' ';
    for (const char *c = name; *c; c++) {
        printable = printable && (unsigned char)*c >= ' ';
    }
    return printable;
}

static bool check_name(const Node *list, const char **names, size_t index, Error *error) {
    const char *name = names[index];
    Where where = node_where(node_get(&list->items[index], "name"));
    if (!is_printable_name(name)) {
        return fail_at(error, where, "a name must be one line of text, with no space at its ends");
    }
    for (size_t i = 0; i < index; i++) {
        if (names[i] && strcmp(names[i], name) == 0) {
            return fail_at(error, where, "the name '%.80s' is used twice in '%s'", name, list->key);
        }
    }
    return true;
}

Node *entries_begin(Loading *loading, const Node *list, Node *parent) {
    Binder *binder = &loading->binder;
    if (list->count > MAX_ENTRIES) {
        fail_at(binder->error, node_where(list), "'%s' has more than the limit of %d items",
                list->key, MAX_ENTRIES);
        return NULL;
    }
    const char **names = arena_allocate(&binder->scratch, list->count, sizeof *names);
    for (size_t i = 0; i < list->count; i++) {
        if (list->items[i].kind != NODE_MAP) {
            value_refuse(list->key, &list->items[i], "a list of mappings, as {key: value}",
                         binder->error);
            return NULL;
        }
        names[i] = entry_name(&list->items[i]);
        if (names[i] && !check_name(list, names, i, binder->error)) {
            return NULL;
        }
    }
    Node *items = arena_allocate(&binder->scratch, list->count, sizeof *items);
    Node resolved = *list;
    resolved.items = items;
    node_put(&binder->scratch, parent, list->key, resolved);
    return items;
}

static bool is_taken(const char *name, const Node *list, const char *const *taken, size_t count) {
    for (size_t i = 0; i < count; i++) {
        if (strcmp(taken[i], name) == 0) {
            return true;
        }
    }
    for (size_t i = 0; i < list->count; i++) {
        const char *other = entry_name(&list->items[i]);
        if (other && strcmp(other, name) == 0) {
            return true;
        }
    }
    return false;
}

const char *entry_default_name(Loading *loading, const Node *list, size_t index, const char *base,
                               const char *const *taken, size_t taken_count) {
    const char *name = base;
    while (is_taken(name, list, taken, taken_count)) {
        name = ARENA_FORMAT(&loading->binder.scratch, "%s-%zu", name, index);
    }
    return arena_text(loading->binder.keep, name);
}

void entry_set_name(Loading *loading, Node *resolved, const char *name) {
    Node *items = arena_allocate(&loading->binder.scratch, resolved->count + 1, sizeof *items);
    items[0] = node_scalar(NODE_QUOTED, name, node_where(resolved));
    items[0].key = "name";
    uint32_t count = 1;
    for (size_t i = 0; i < resolved->count; i++) {
        if (strcmp(resolved->items[i].key, "name") != 0) {
            items[count++] = resolved->items[i];
        }
    }
    resolved->items = items;
    resolved->count = count;
}
