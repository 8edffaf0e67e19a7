#include "setup/file_source.h"

#include "setup/store.h"

Instance *setup_file_source(Setup *setup, const char *path, const FileOption *options, size_t count,
                            Error *error) {
    Loading loading = loading_begin(setup, NULL, error);
    Arena *arena = &loading.binder.scratch;
    Where where = {setup->path, 0};
    Node entry = node_collection(NODE_MAP, where);
    Node scale = entry;
    Node resolved = entry;
    node_put(arena, &entry, "type", node_scalar(NODE_QUOTED, "file", where));
    node_put(arena, &entry, "path", node_scalar(NODE_QUOTED, path, where));
    for (size_t i = 0; i < count; i++) {
        node_put(arena, options[i].in_scale ? &scale : &entry, options[i].key,
                 node_scalar(NODE_PLAIN, options[i].value, where));
    }
    node_put(arena, &entry, "scale", scale);
    Instance *instance = entry_read(&loading, SCREE_SOURCE, &entry, &resolved);
    loading_end(&loading);
    return instance;
}
