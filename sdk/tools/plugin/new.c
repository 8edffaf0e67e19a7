/* `scree plugin new`. */
#include "cli/command.h"
#include "config/parse.h"
#include "setup/catalog.h"
#include "setup/installation.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

typedef struct {
    const char *mark, *value;
} Blank;

typedef struct {
    const char *template, *name;
    char *text;
} NewFile;

enum { BLANKS = 4, FILES = 5 };

/* As the value of a make variable that a recipe puts in double quotes. */
static const char *for_make(Arena *arena, char *path) {
    char *escaped = arena_allocate(arena, strlen(path) + 1, 3);
    char *end = escaped;
    for (const char *c = path; *c; c++) {
        end = stpcpy(end, strchr("$#\"`\\", *c) ? "\\" : "");
        end = stpcpy(end, *c == '$' ? "$" : "");
        *end++ = *c;
    }
    free(path);
    return escaped;
}

static bool write_file(const char *path, const char *text, const Blank *blanks, Error *error) {
    FILE *file = fopen(path, "wx");
    while (file && *text) {
        size_t i = 0;
        while (i < BLANKS && strncmp(text, blanks[i].mark, strlen(blanks[i].mark)) != 0) {
            i++;
        }
        if (i < BLANKS) {
            fputs(blanks[i].value, file);
            text += strlen(blanks[i].mark);
        } else {
            fputc(*text++, file);
        }
    }
    return (file && fclose(file) == 0) ||
           fail(error, STATUS_FAILED, "cannot write %s: %s", path, strerror(errno));
}

static bool write_folder(Arena *arena, const char *kind, const char *name, Error *error) {
    NewFile files[FILES] = {
        {ARENA_FORMAT(arena, "%s.c", kind), ARENA_FORMAT(arena, "%s.c", name), NULL},
        {ARENA_FORMAT(arena, "%s.ini", kind), ARENA_FORMAT(arena, "%s.ini", name), NULL},
        {ARENA_FORMAT(arena, "%s.yaml", kind), "sample.yaml", NULL},
        {"plugin.mk", "Makefile", NULL},
        {"plugin.md", "README.md", NULL},
    };
    const char *templates = arena_adopt(arena, installed_templates());
    for (size_t i = 0; i < FILES; i++) {
        size_t length = 0;
        const char *path = ARENA_FORMAT(arena, "%s/%s", templates, files[i].template);
        files[i].text = arena_adopt(arena, config_read(path, &length, error));
        if (!files[i].text) {
            return false;
        }
    }
    if (mkdir(name, 0777) != 0) {
        return fail(error, STATUS_BAD_INPUT, "cannot make the folder ./%s: %s", name,
                    errno == EEXIST ? "it already exists" : strerror(errno));
    }
    Blank blanks[BLANKS] = {
        {"@NAME@", name},
        {"@KIND@", kind},
        {"@SCREE@", for_make(arena, installed_program())},
        {"@INCLUDE@", for_make(arena, installed_headers())},
    };
    for (size_t i = 0; i < FILES; i++) {
        if (!write_file(ARENA_FORMAT(arena, "%s/%s", name, files[i].name), files[i].text, blanks,
                        error)) {
            return false;
        }
    }
    return true;
}

static void warn_of_shadowing(ScreeKind kind, const char *name) {
    Catalog catalog = {0};
    Error ignored = {0};
    catalog_add(&catalog, arena_adopt(&catalog.arena, installed_plugins()));
    if (catalog_find(&catalog, kind, name, (Where){name, 0}, &ignored)) {
        fprintf(stderr,
                "scree: warning: '%s' is the name of a built-in %s plugin, which yours will shadow "
                "wherever it is on the search path; choose another name unless you mean that\n",
                name, kind_name(kind));
    }
    catalog_free(&catalog);
}

static bool create(const Arguments *arguments, Error *error) {
    const char *kind = arguments->operands.items[0];
    const char *name = arguments->operands.items[1];
    Where where = {"plugin new", 0};
    /* A contact law is a collision plugin with a template of its own. */
    ScreeKind parsed = strcmp(kind, "law") == 0 ? SCREE_COLLISION : kind_parse(kind, where, error);
    if (!parsed) {
        return false;
    }
    if (!is_plugin_name(name)) {
        return fail_at(error, where, "'%.80s' cannot be a name: " PLUGIN_NAME_RULE, name);
    }
    warn_of_shadowing(parsed, name);
    Arena arena = {0};
    bool good = write_folder(&arena, kind, name, error);
    arena_free(&arena);
    if (good) {
        printf("Wrote ./%s/. Next:\n  cd %s\n  make\n  scree plugin test .\n"
               "  scree run sample.yaml\n",
               name, name);
    }
    return good;
}

const Command plugin_new_command = {
    .name = "plugin new",
    .operands = "KIND NAME",
    .least = 2,
    .most = 2,
    .summary = "start a plugin of your own in ./NAME/",
    .details = "Writes a small working plugin with its manifest, Makefile, sample config and "
               "README.\nKIND is wall, collision, integrator, field, source or output; or law, for "
               "the\ncontacts of soft spheres.",
    .run = create,
};
