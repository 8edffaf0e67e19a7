/* `scree plugin test`. */
#include "cli/command.h"
#include "config/emit.h"
#include "conformance/conformance.h"
#include "setup/catalog.h"
#include "setup/search_path.h"
#include "system/path.h"

#include <string.h>
#include <unistd.h>

/* A path that does not exist is taken for the name of a plugin on the search path. */
static bool gather(Catalog *catalog, const char *path, const char **name, Error *error) {
    const char *absolute = arena_adopt(&catalog->arena, path_absolute(NULL, path));
    if (path_is_folder(absolute)) {
        catalog_add(catalog, absolute);
    } else if (access(absolute, F_OK) == 0) {
        Manifest *manifest = arena_allocate(&catalog->arena, 1, sizeof *manifest);
        if (!manifest_read(&catalog->arena, absolute, manifest)) {
            return fail_at(error, (Where){path, 0},
                           "not a manifest: it has no [plugin] section; give the .ini file or its "
                           "folder");
        }
        *ARRAY_PUSH(catalog->manifests) = manifest;
    } else {
        *name = path;
        bool good = catalog_add_standard(catalog, error);
        fputs(catalog_warnings(catalog), stderr);
        return good;
    }
    return true;
}

static bool test(const Arguments *arguments, Error *error) {
    const char *path = arguments->operands.items[0];
    const char *name = NULL;
    int64_t seed = 1;
    int64_t trials = 1000;
    int64_t patience = 20;
    Catalog catalog = {0};
    bool good = argument_count(arguments, "seed", "[0, inf)", &seed, error) &&
                argument_count(arguments, "trials", "[1, 1e12]", &trials, error) &&
                argument_count(arguments, "patience", "[1, 1e6]", &patience, error) &&
                gather(&catalog, path, &name, error);
    TestOptions options = {(uint64_t)seed, trials, (double)patience};

    /* After a failure the output is a config and nothing else, so passes wait until the end. */
    TextStream passes;
    text_open(&passes);
    size_t count = 0;
    for (size_t i = 0; good && i < catalog.manifests.count; i++) {
        const Manifest *manifest = catalog.manifests.items[i];
        if (!name || strcmp(name, manifest->name) == 0) {
            good = conformance_test(manifest, &options, passes.file, error);
            count++;
        }
    }
    char *text = text_close(&passes);
    if (good && count == 0) {
        good =
            fail_at(error, (Where){path, 0}, "%s",
                    name ? "there is no such folder, manifest or plugin"
                         : "this folder holds no manifest, an .ini file with a [plugin] section");
    }
    if (good) {
        printf("%s%zu plugin%s passed\n", text, count, count == 1 ? "" : "s");
    }
    free(text);
    catalog_free(&catalog);
    return good;
}

static const Option options[] = {
    {"seed", "N", "of the random trials; by default 1", false},
    {"trials", "N", "how many for each sample; by default 1000", false},
    {"patience", "SECONDS", "after which a callback counts as hung; by default 20", false},
    {0},
};

const Command plugin_test_command = {
    .name = "plugin test",
    .operands = "PATH",
    .least = 1,
    .most = 1,
    .summary = "check a plugin against its kind's contract",
    .details = "Tests the plugins in a folder, or the one with this manifest or name, with the "
               "parameters in\nthe manifest's [test] section. On a failure the exit status is 1, "
               "and the standard output is\na config that shows the case.",
    .options = options,
    .run = test,
};
