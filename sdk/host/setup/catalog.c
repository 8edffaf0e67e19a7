#include "setup/catalog.h"

#include "base/spelling.h"
#include "loader/library.h"
#include "system/path.h"

#include <dirent.h>
#include <errno.h>
#include <string.h>
#include <sys/stat.h>

enum { SEARCH_DEPTH = 2 };

static void add_manifest(Catalog *catalog, const char *path) {
    for (size_t i = 0; i < catalog->manifests.count; i++) {
        if (strcmp(catalog->manifests.items[i]->path, path) == 0) {
            return;
        }
    }
    Manifest *manifest = arena_allocate(&catalog->arena, 1, sizeof *manifest);
    if (manifest_read(&catalog->arena, path, manifest)) {
        manifest->rank = catalog->folders.count;
        *ARRAY_PUSH(catalog->manifests) = manifest;
    }
}

static int is_visible(const struct dirent *entry) { return entry->d_name[0] != '.'; }

static void scan(Catalog *catalog, const char *folder, int depth) {
    struct dirent **entries = NULL;
    int count = scandir(folder, &entries, is_visible, alphasort);
    if (count < 0 && errno != ENOENT && errno != ENOTDIR) {
        *ARRAY_PUSH(catalog->unread) =
            ARENA_FORMAT(&catalog->arena, "%s: cannot read it: %s", folder, strerror(errno));
    }
    for (int i = 0; i < count; i++) {
        const char *extension = strrchr(entries[i]->d_name, '.');
        bool ini = extension && strcmp(extension, ".ini") == 0;
        char *path = format_text("%s/%s", folder, entries[i]->d_name);
        struct stat status;
        bool found = (ini || entries[i]->d_type != DT_REG) && stat(path, &status) == 0;
        if (ini && (!found || S_ISREG(status.st_mode))) {
            add_manifest(catalog, path); /* a link that leads nowhere is a broken one */
        } else if (found && S_ISDIR(status.st_mode) && depth < SEARCH_DEPTH) {
            scan(catalog, arena_adopt(&catalog->arena, path_absolute(NULL, path)), depth + 1);
        }
        free(path);
        free(entries[i]);
    }
    free(entries);
}

void catalog_add(Catalog *catalog, const char *folder) {
    *ARRAY_PUSH(catalog->folders) = arena_text(&catalog->arena, folder);
    scan(catalog, folder, 0);
}

const char *catalog_warnings(Catalog *catalog) {
    TextStream stream;
    FILE *file = text_open(&stream);
    for (size_t i = 0; i < catalog->manifests.count; i++) {
        const char *problem = catalog->manifests.items[i]->problem;
        if (problem) {
            fprintf(file, "scree: passed over a broken manifest: %s\n", problem);
        }
    }
    for (size_t i = 0; i < catalog->unread.count; i++) {
        fprintf(file, "scree: passed over a folder of plugins: %s\n", catalog->unread.items[i]);
    }
    return arena_adopt(&catalog->arena, text_close(&stream));
}

static bool answers_to(const Manifest *manifest, ScreeKind kind, const char *name) {
    return (manifest->kind == kind || !manifest->kind) && strcmp(manifest->name, name) == 0;
}

const Manifest *catalog_twin(const Catalog *catalog, const Manifest *manifest) {
    bool passed = false;
    for (size_t i = 0; i < catalog->manifests.count; i++) {
        const Manifest *other = catalog->manifests.items[i];
        if (passed && answers_to(other, manifest->kind, manifest->name)) {
            return other;
        }
        passed = passed || other == manifest;
    }
    return NULL;
}

static void report_missing(const Catalog *catalog, ScreeKind kind, const char *name, Where where,
                           Error *error) {
    Spelling spelling = {.wrong = name};
    for (size_t i = 0; i < catalog->manifests.count; i++) {
        const Manifest *manifest = catalog->manifests.items[i];
        if (manifest->kind == kind && !catalog_twin(catalog, manifest)) {
            spelling_offer(&spelling, manifest->name);
        }
    }
    Spelling folders = {.wrong = ""};
    for (size_t i = 0; i < catalog->folders.count; i++) {
        spelling_offer(&folders, catalog->folders.items[i]);
    }
    fail_at(error, where, "unknown %s type '%.80s'%s\n  looked for the plugin in: %s",
            kind_name(kind), name, spelling_advice(&spelling), folders.all);
}

Manifest *catalog_find(const Catalog *catalog, ScreeKind kind, const char *name, Where where,
                       Error *error) {
    for (size_t i = 0; i < catalog->manifests.count; i++) {
        Manifest *manifest = catalog->manifests.items[i];
        if (!answers_to(manifest, kind, name)) {
            continue;
        }
        const Manifest *twin = catalog_twin(catalog, manifest);
        if (manifest->problem) {
            fail_at(error, where, "%s", manifest->problem);
        } else if (twin && twin->rank == manifest->rank) {
            fail_at(error, where, "two %s plugins are named '%s': %s and %s; rename or remove one",
                    kind_name(kind), name, manifest->path, twin->path);
        } else {
            return manifest;
        }
        return NULL;
    }
    report_missing(catalog, kind, name, where, error);
    return NULL;
}

/* LAMMPS and pkdgrav put the format first, as in dump.bed and ss.00100. */
static const Manifest *find_by_prefix(const Catalog *catalog, const char *name) {
    char *prefix = format_text("%.*s", (int)strcspn(name, "."), name);
    const Manifest *found = NULL;
    for (size_t i = 0; i < catalog->manifests.count && !found; i++) {
        const Manifest *manifest = catalog->manifests.items[i];
        bool claims = manifest->kind == SCREE_SOURCE && manifest_claims(manifest, prefix);
        found = claims ? manifest : NULL;
    }
    free(prefix);
    return found;
}

Manifest *catalog_find_format(const Catalog *catalog, ScreeKind kind, const char *file,
                              Error *error) {
    char *name = copy_text(path_base(file));
    char *dot = strrchr(name, '.');
    if (dot && strcasecmp(dot, ".gz") == 0) {
        *dot = '\0';
        dot = strrchr(name, '.');
    }
    /* MercuryDPM numbers a series after the extension, as in bed.data.12. */
    if (kind == SCREE_SOURCE && dot && dot - name > 5 && strncmp(dot - 5, ".data", 5) == 0 &&
        dot[1 + strspn(dot + 1, "0123456789")] == '\0') {
        *dot = '\0';
        dot -= 5;
    }
    Where where = {file, 0};
    Spelling known = {.wrong = ""};
    const Manifest *found = NULL;
    for (size_t i = 0; i < catalog->manifests.count && !found; i++) {
        const Manifest *manifest = catalog->manifests.items[i];
        if (manifest->kind == kind && manifest->extensions[0]) {
            found = dot && manifest_claims(manifest, dot + 1) ? manifest : NULL;
            spelling_offer(&known, manifest->extensions);
        }
    }
    if (!found && kind == SCREE_SOURCE && dot) {
        found = find_by_prefix(catalog, name);
    }
    if (!found) {
        fail_at(error, where, "no plugin %s files %s%.40s (known extensions: %s)",
                kind == SCREE_SOURCE ? "reads" : "writes",
                dot ? "that end in " : "without an extension", dot ? dot : "", known.all);
    }
    free(name);
    return found ? catalog_find(catalog, kind, found->name, where, error) : NULL;
}

void catalog_free(Catalog *catalog) {
    for (size_t i = 0; i < catalog->manifests.count; i++) {
        library_close(catalog->manifests.items[i]->loaded);
    }
    free(catalog->manifests.items);
    free(catalog->folders.items);
    free(catalog->unread.items);
    arena_free(&catalog->arena);
}
