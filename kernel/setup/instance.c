#include "setup/instance.h"

#include "config/node.h"
#include "loader/library.h"

#include <stdio.h>
#include <string.h>

typedef struct ParamPlace {
    const char *name; /* dotted, inside a group */
    Where where;
} ParamPlace;

typedef struct InstanceStore {
    Arena arena;
    ARRAY(ParamPlace) places;
    bool initialised;
} InstanceStore;

static void note_places(InstanceStore *store, const char *prefix, const Node *map) {
    for (size_t i = 0; i < map->count; i++) {
        const Node *item = &map->items[i];
        const char *name =
            ARENA_FORMAT(&store->arena, "%s%s%s", prefix, *prefix ? "." : "", item->key);
        *ARRAY_PUSH(store->places) = (ParamPlace){name, node_where(item)};
        if (item->kind == NODE_MAP) {
            note_places(store, name, item);
        }
    }
}

static Where place_of(const Instance *instance, const char *param) {
    for (size_t i = 0; param && i < instance->store->places.count; i++) {
        if (strcmp(instance->store->places.items[i].name, param) == 0) {
            return instance->store->places.items[i].where;
        }
    }
    return instance->where;
}

SCREE_PRINTF(3, 4)
static bool host_fail(const ScreeHost *host, const char *param, const char *format, ...) {
    const Instance *instance = (const Instance *)host;
    char cause[sizeof instance->error->message];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    return fail_at(instance->error, place_of(instance, param), "%s: %s", instance->plugin.name,
                   cause);
}

SCREE_PRINTF(4, 5)
static bool host_fail_at(const ScreeHost *host, const char *file, long line, const char *format,
                         ...) {
    const Instance *instance = (const Instance *)host;
    Where where = {file ? file : instance->config, line};
    va_list arguments;
    va_start(arguments, format);
    fail_at_list(instance->error, !file && line == 0 ? instance->where : where, format, arguments);
    va_end(arguments);
    return false;
}

static void host_note_at(const ScreeHost *host, const char *file, long line, const char *text) {
    Error note = {0};
    fail_at(&note, file ? (Where){file, line} : ((const Instance *)host)->where, "%s", text);
    fprintf(stderr, "scree: %s\n", note.message);
}

Instance *instance_new(const Manifest *manifest, const Node *entry, Error *error) {
    const Library *library = manifest->loaded;
    Instance *instance = allocate(1, sizeof *instance);
    instance->host = (ScreeHost){.size = sizeof(ScreeHost),
                                 .fail = host_fail,
                                 .fail_at = host_fail_at,
                                 .note_at = host_note_at};
    instance->self = allocate(1, library->plugin.instance_size);
    instance->plugin = library->plugin;
    memcpy((char *)instance + offsetof(Instance, wall), &library->table, sizeof library->table);
    instance->version = manifest->version;
    instance->path = manifest->library;
    instance->manifest = manifest;
    instance->where = node_where(entry);
    instance->error = error;
    instance->store = allocate(1, sizeof *instance->store);
    note_places(instance->store, "", entry);
    return instance;
}

bool instance_init(Instance *instance) {
    instance->store->initialised = true;
    if (instance->plugin.init && !instance->plugin.init(instance->self, &instance->host)) {
        return host_fail(&instance->host, NULL, "its init failed without giving a cause");
    }
    return true;
}

void instance_free(Instance *instance) {
    if (instance->store->initialised && instance->plugin.destroy) {
        instance->plugin.destroy(instance->self);
    }
    arena_free(&instance->store->arena);
    free(instance->store->places.items);
    free(instance->store);
    free(instance->self);
    free(instance);
}
