/* `scree plugins`. */
#include "base/spelling.h"
#include "cli/command.h"
#include "loader/library.h"
#include "plugin/describe.h"
#include "setup/keys.h"
#include "setup/search_path.h"

#include <string.h>
#include <unistd.h>

static bool report_problem(const Catalog *catalog, const Manifest *manifest) {
    const Manifest *twin = catalog_twin(catalog, manifest);
    if (manifest->problem) {
        fprintf(stderr, "scree: %s\n", manifest->problem);
        return true;
    }
    if (twin) {
        fprintf(stderr, "scree: two %s plugins are named '%s': %s %s %s\n",
                kind_name(manifest->kind), manifest->name, manifest->path,
                twin->rank == manifest->rank ? "and" : "hides", twin->path);
    }
    return twin && twin->rank == manifest->rank;
}

static bool list(const Catalog *catalog, Error *error) {
    for (ScreeKind kind = SCREE_WALL; kind <= SCREE_OUTPUT; kind++) {
        for (size_t i = 0; i < catalog->manifests.count; i++) {
            const Manifest *manifest = catalog->manifests.items[i];
            if (manifest->kind == kind && !manifest->problem) {
                printf("%-10s  %-16s  %-7s  %s%s\n", kind_name(kind), manifest->name,
                       manifest->version, manifest->summary,
                       access(manifest->library, F_OK) ? " (its library is missing)" : "");
            }
        }
    }
    fflush(stdout);
    size_t problems = 0;
    for (size_t i = 0; i < catalog->manifests.count; i++) {
        problems += report_problem(catalog, catalog->manifests.items[i]);
    }
    return problems == 0 ||
           fail(error, STATUS_BAD_INPUT, "%zu of the plugins found cannot be used", problems);
}

static bool show(const Catalog *catalog, ScreeKind kind, const char *name, Error *error) {
    Where where = {"plugins", 0};
    Manifest *manifest = catalog_find(catalog, kind, name, where, error);
    if (!manifest || !library_load(manifest, where, error)) {
        return false;
    }
    report_problem(catalog, manifest);
    printf("%s (%s, version %s)\n%s\n\nLibrary:  %s\nManifest: %s\n", name, kind_name(kind),
           manifest->version, manifest->summary, manifest->library, manifest->path);
    if (manifest->extensions[0]) {
        printf("File extensions: %s\n", manifest->extensions);
    }
    const ScreeParam *params = manifest->loaded->blank.plugin.params;
    printf("\nParameters:%s\n", params->name ? "" : " none");
    describe_params(params);
    printf("\nAs every %s, it also takes:", kind_name(kind));
    for (const ScreeParam *key = entry_keys(kind); key->name; key++) {
        printf(" %s%s", key->name, key[1].name ? "," : "\n");
    }
    return true;
}

/* A name may serve in several kinds. */
static bool show_all(const Catalog *catalog, const char *name, Error *error) {
    Spelling spelling = {.wrong = name};
    unsigned shown = 0;
    for (size_t i = 0; i < catalog->manifests.count; i++) {
        const Manifest *manifest = catalog->manifests.items[i];
        spelling_offer(&spelling, manifest->name);
        if (strcmp(manifest->name, name) != 0 || shown & (1U << manifest->kind)) {
            continue;
        }
        fputs(shown ? "\n" : "", stdout);
        shown |= 1U << manifest->kind;
        if (!show(catalog, manifest->kind, name, error)) {
            return false;
        }
    }
    return shown || fail(error, STATUS_BAD_INPUT, "no plugin is named '%.80s'%s", name,
                         spelling_advice(&spelling));
}

static bool plugins(const Arguments *arguments, Error *error) {
    Catalog catalog = {0};
    bool good = catalog_add_standard(&catalog, error);
    if (good && arguments->operands.count) {
        fputs(catalog_warnings(&catalog), stderr);
        good = show_all(&catalog, arguments->operands.items[0], error);
    } else if (good) {
        good = argument(arguments, "reference") ? describe_reference(&catalog, error)
                                                : list(&catalog, error);
    }
    catalog_free(&catalog);
    return good;
}

static const Option options[] = {
    {"reference", NULL, "load them all, and print every key of a config as Markdown", false},
    {0},
};

const Command plugins_command = {
    .name = "plugins",
    .operands = "[NAME]",
    .most = 1,
    .summary = "list the plugins, or show one's parameters",
    .details = "Lists the plugins from their manifests, running none of their code. With NAME, "
               "loads that one\nand shows its parameters, defaults and path. Plugins are looked "
               "for in SCREE_PLUGIN_PATH, then\nthe path in ~/.config/scree/scree.ini, then the "
               "built-in folder.",
    .options = options,
    .run = plugins,
};
