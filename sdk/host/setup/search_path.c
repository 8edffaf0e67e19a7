#include "setup/search_path.h"

#include "loader/inifile.h"
#include "setup/installation.h"
#include "system/path.h"

#include <unistd.h>

/* An empty part is skipped, where a shell would take it for the working directory. */
static void add_list(Catalog *catalog, const char *base, const char *list) {
    char *rest = arena_text(&catalog->arena, list);
    for (char *part = strsep(&rest, ":"); part; part = strsep(&rest, ":")) {
        if (part[0]) {
            catalog_add(catalog, arena_adopt(&catalog->arena, path_absolute(base, part)));
        }
    }
}

static bool take_setting(void *context, const IniLine *line, Error *error) {
    Catalog *catalog = context;
    if (strcmp(line->key, "path") != 0 && strcmp(line->key, "plugin_path") != 0) {
        return fail_at(error, line->where, "unknown key '%.80s'; [plugins] takes 'path'",
                       line->key);
    }
    add_list(catalog, arena_adopt(&catalog->arena, path_folder(line->where.file)), line->value);
    return true;
}

static const char *settings_file(Arena *arena) {
    const char *folder = getenv("XDG_CONFIG_HOME");
    if (folder && folder[0] == '/') {
        return ARENA_FORMAT(arena, "%s/scree/scree.ini", folder);
    }
    folder = getenv("HOME");
    return folder && folder[0] == '/' ? ARENA_FORMAT(arena, "%s/.config/scree/scree.ini", folder)
                                      : NULL;
}

bool catalog_add_standard(Catalog *catalog, Error *error) {
    const char *list = getenv("SCREE_PLUGIN_PATH");
    add_list(catalog, NULL, list ? list : "");
    const char *settings = settings_file(&catalog->arena);
    if (settings && access(settings, F_OK) == 0 &&
        !inifile_read(settings, take_setting, catalog, error)) {
        return false;
    }
    catalog_add(catalog, arena_adopt(&catalog->arena, installed_plugins()));
    return true;
}
