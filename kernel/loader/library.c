#include "loader/library.h"

#include "loader/params.h"

#include <dlfcn.h>
#include <link.h>
#include <string.h>
#include <unistd.h>

/* Every struct of the ABI begins with its size. */
static void copy_sized(void *to, size_t size, const void *from) {
    size_t given = *(const size_t *)from;
    memcpy(to, from, given < size ? given : size);
    *(size_t *)to = size;
}

static size_t table_size(ScreeKind kind) {
    static const size_t sizes[] = {
        [SCREE_WALL] = sizeof(ScreeWall),
        [SCREE_COLLISION] = sizeof(ScreeCollision),
        [SCREE_INTEGRATOR] = sizeof(ScreeIntegrator),
        [SCREE_FIELD] = sizeof(ScreeField),
        [SCREE_SOURCE] = sizeof(ScreeSource),
        [SCREE_OUTPUT] = sizeof(ScreeOutput),
    };
    return sizes[kind];
}

static const char *missing_of_field(const ScreeField *field) {
    if (field->pull && !field->uniform) {
        return field->describe ? NULL : "describe";
    }
    return field->acceleration || (field->acceleration_of && !field->uniform) ? NULL
                                                                              : "acceleration";
}

static const char *missing_callback(const ScreePlugin *plugin, const Instance *table) {
    if (!plugin->save != !plugin->restore) {
        return plugin->save ? "restore" : "save";
    }
    switch (plugin->kind) {
    case SCREE_WALL:
        return table->wall.nearest ? NULL : "nearest";
    case SCREE_COLLISION:
        return table->collision.collide || table->collision.press ? NULL : "collide";
    case SCREE_INTEGRATOR:
        if (!table->integrator.plan) {
            return "plan";
        }
        return table->integrator.advance ? NULL : "advance";
    case SCREE_FIELD:
        return missing_of_field(&table->field);
    case SCREE_SOURCE:
        if (table->source.feed || table->source.open_inlet) {
            return !table->source.feed ? "feed" : table->source.open_inlet ? NULL : "open_inlet";
        }
        return table->source.produce ? NULL : "produce";
    case SCREE_OUTPUT:
        return table->output.observe ? NULL : "observe";
    }
    return NULL;
}

static bool adopt(Library *library, const Manifest *manifest, const ScreePlugin *exported,
                  Error *error) {
    Where where = {manifest->library, 0};
    ScreePlugin *plugin = &library->blank.plugin;
    if (exported->size < offsetof(ScreePlugin, instance_size)) {
        return fail_at(error, where, "scree_plugin must begin with SCREE_PLUGIN_HEAD");
    }
    if (exported->abi != SCREE_ABI) {
        return fail_at(error, where,
                       "built for ABI %u, but this Scree has ABI %d; rebuild it with this Scree's "
                       "headers",
                       exported->abi, SCREE_ABI);
    }
    copy_sized(plugin, sizeof *plugin, exported);
    if (plugin->kind != manifest->kind || !plugin->name ||
        strcmp(plugin->name, manifest->name) != 0) {
        return fail_at(error, where, "it holds the %s '%s', but %s describes the %s '%s'",
                       kind_name(plugin->kind), plugin->name ? plugin->name : "", manifest->path,
                       kind_name(manifest->kind), manifest->name);
    }
    if (!plugin->table || *(const size_t *)plugin->table <= sizeof(size_t)) {
        return fail_at(error, where, "scree_plugin needs a .table, with its .size set");
    }
    library->blank.table_size = *(const size_t *)plugin->table;
    copy_sized(&library->blank.wall, table_size(plugin->kind), plugin->table);
    plugin->table = &library->blank.wall;
    const char *missing = missing_callback(plugin, &library->blank);
    if (missing) {
        return fail_at(error, where, "it lacks the callback '%s'", missing);
    }
    return params_adopt(&library->arena, plugin, where, error);
}

/* The dynamic linker crashes on a file that ends before one of its segments does. */
static bool is_cut_short(const char *path) {
    FILE *file = fopen(path, "rb");
    ElfW(Ehdr) header;
    ElfW(Phdr) segment;
    bool cut = false;
    if (file && fread(&header, sizeof header, 1, file) == 1 &&
        memcmp(header.e_ident, ELFMAG, SELFMAG) == 0 && header.e_phentsize == sizeof segment) {
        fseek(file, 0, SEEK_END);
        size_t size = (size_t)ftell(file);
        fseek(file, (long)header.e_phoff, SEEK_SET);
        for (int i = 0; !cut && i < header.e_phnum; i++) {
            cut = fread(&segment, sizeof segment, 1, file) != 1 ||
                  segment.p_offset + segment.p_filesz > size;
        }
    }
    if (file) {
        fclose(file);
    }
    return cut;
}

static bool open_library(Library *library, const Manifest *manifest, Error *error) {
    Where where = {manifest->library, 0};
    if (access(manifest->library, F_OK) != 0) {
        return fail_at(error, where, "the library that %s names is missing; has it been built?",
                       manifest->path);
    }
    if (is_cut_short(manifest->library)) {
        return fail_at(error, where, "the library is cut short; build or copy it again");
    }
    library->handle = dlopen(manifest->library, RTLD_NOW | RTLD_LOCAL);
    if (!library->handle) {
        return fail(error, STATUS_BAD_INPUT, "%s", dlerror());
    }
    const ScreePlugin *exported = dlsym(library->handle, "scree_plugin");
    if (!exported) {
        return fail_at(error, where, "it does not export the symbol 'scree_plugin'");
    }
    return adopt(library, manifest, exported, error);
}

bool library_load(Manifest *manifest, Where where, Error *error) {
    if (manifest->loaded) {
        return true;
    }
    Library *library = allocate(1, sizeof *library);
    Error cause = {0};
    if (!open_library(library, manifest, &cause)) {
        library_close(library);
        return fail_at(error, where, "cannot load the %s plugin '%s': %s",
                       kind_name(manifest->kind), manifest->name, cause.message);
    }
    manifest->loaded = library;
    return true;
}

void library_close(Library *library) {
    if (!library) {
        return;
    }
    /* Closing would leave a leak checker without the plugin's symbols. */
#ifndef __SANITIZE_ADDRESS__
    if (library->handle) {
        dlclose(library->handle);
    }
#endif
    arena_free(&library->arena);
    free(library);
}
