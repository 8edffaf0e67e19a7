#include "plugin/describe.h"

#include "loader/library.h"
#include "setup/keys.h"

#include <string.h>

static const char *type_name(ScreeType type) {
    static const char *const names[] = {
        [SCREE_NUMBER] = "number",   [SCREE_AUTO] = "number or auto",
        [SCREE_INTEGER] = "integer", [SCREE_FLAG] = "true or false",
        [SCREE_VECTOR] = "vector",   [SCREE_DIRECTION] = "direction",
        [SCREE_COLOR] = "colour",    [SCREE_TEXT] = "text",
        [SCREE_PATH] = "path",       [SCREE_CHOICE] = "one of",
        [SCREE_NUMBERS] = "numbers", [SCREE_GROUP] = "mapping",
        [SCREE_ROWS] = "list",
    };
    if (type >= PARAM_ENTRY) {
        return type == PARAM_ENTRY ? "mapping" : type == PARAM_NAMES ? "names" : "list";
    }
    return names[type];
}

static void print_values(const ScreeParam *param) {
    fputs(type_name(param->type), stdout);
    if (param->range) {
        fputs(param->type == SCREE_CHOICE ? " " : " in ", stdout);
        for (const char *c = param->range; *c; c++) {
            printf(*c == '|' ? ", " : "%c", *c);
        }
    }
}

static void print_plain(const char *name, const ScreeParam *param) {
    printf("  %-24s ", name);
    print_values(param);
    if (!param->fallback || param_is_optional(param)) {
        printf("; %s\n", param->fallback ? "optional" : "required");
    } else {
        printf("; default %s\n", param->fallback);
    }
    printf("  %-24s %s\n", "", param->help);
}

static void print_markdown(const char *name, const ScreeParam *param) {
    printf("| `%s` | ", name);
    print_values(param);
    if (!param->fallback || param_is_optional(param)) {
        printf(" | %s | ", param->fallback ? "optional" : "required");
    } else {
        printf(" | `%s` | ", param->fallback);
    }
    for (const char *c = param->help; *c; c++) {
        printf(strchr("|<*", *c) ? "\\%c" : "%c", *c);
    }
    puts(" |");
}

static void walk(const ScreeParam *table, const char *prefix,
                 void (*print)(const char *name, const ScreeParam *param)) {
    for (const ScreeParam *param = table; param->name; param++) {
        char *name = format_text("%s%s", prefix, param->name);
        print(name, param);
        if (param->type == SCREE_GROUP || param->type == SCREE_ROWS) {
            char *inner = format_text("%s%s", name, param->type == SCREE_ROWS ? ".N." : ".");
            walk(param->members, inner, print);
            free(inner);
        }
        free(name);
    }
}

void describe_params(const ScreeParam *table) { walk(table, "", print_plain); }

static void print_table(const ScreeParam *table) {
    if (table->name) {
        puts("\n| key | value | default | meaning |\n|---|---|---|---|");
        walk(table, "", print_markdown);
    }
}

static bool print_kind(Catalog *catalog, ScreeKind kind, Error *error) {
    static const char *const titles[] = {
        [SCREE_WALL] = "Walls",
        [SCREE_COLLISION] = "Collisions",
        [SCREE_INTEGRATOR] = "Integrators",
        [SCREE_FIELD] = "Fields",
        [SCREE_SOURCE] = "Sources",
        [SCREE_OUTPUT] = "Outputs",
    };
    printf("\n## %s\n\nEvery %s takes these keys, beside those of its type.\n", titles[kind],
           kind_name(kind));
    print_table(entry_keys(kind));
    for (size_t i = 0; i < catalog->manifests.count; i++) {
        Manifest *manifest = catalog->manifests.items[i];
        if (manifest->kind != kind || manifest->problem) {
            continue;
        }
        if (!library_load(manifest, (Where){manifest->path, 0}, error)) {
            return false;
        }
        printf("\n### %s `%s`\n\n%s.\n", kind_name(kind), manifest->name, manifest->summary);
        if (manifest->extensions[0]) {
            printf("File extensions: %s.\n", manifest->extensions);
        }
        print_table(manifest->loaded->blank.plugin.params);
    }
    return true;
}

bool describe_reference(Catalog *catalog, Error *error) {
    puts("# Config reference\n\n"
         "Every key of a config, from the tables that validate it. [config.md](config.md) explains "
         "the\nsyntax and the types of value. `make reference` writes this page.\n\n"
         "## Top level");
    print_table(top_keys());
    puts("\n## Stages\n\nEach item of `stages` keeps what it does not change.");
    print_table(stage_keys());
    puts("\n## Pairs\n\nEach item of `pairs` takes these keys, beside those of its type.");
    print_table(pair_keys());
    for (ScreeKind kind = SCREE_WALL; kind <= SCREE_OUTPUT; kind++) {
        if (!print_kind(catalog, kind, error)) {
            return false;
        }
    }
    return true;
}
