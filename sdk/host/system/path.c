#include "system/path.h"

#include "base/memory.h"

#include <string.h>
#include <sys/stat.h>

const char *path_base(const char *path) {
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

bool path_is_folder(const char *path) {
    struct stat status;
    return stat(path, &status) == 0 && S_ISDIR(status.st_mode);
}

char *path_folder(const char *path) {
    int length = (int)(path_base(path) - path);
    char *given = length ? format_text("%.*s", length > 1 ? length - 1 : 1, path) : copy_text(".");
    char *real = realpath(given, NULL);
    if (!real) {
        return given;
    }
    free(given);
    return real;
}

char *path_absolute(const char *folder, const char *path) {
    if (strncmp(path, "~/", 2) == 0 && getenv("HOME")) {
        folder = getenv("HOME");
        path += 2;
    }
    char *joined =
        path[0] == '/' ? copy_text(path) : format_text("%s/%s", folder ? folder : ".", path);
    char *result = path_is_folder(joined) ? realpath(joined, NULL) : NULL;
    if (!result) {
        char *parent = path_folder(joined);
        result = format_text("%s/%s", strcmp(parent, "/") != 0 ? parent : "", path_base(joined));
        free(parent);
    }
    free(joined);
    return result;
}

char *path_stem(const char *path) {
    char *stem = copy_text(path_base(path));
    char *dot = strrchr(stem, '.');
    if (dot && dot > stem + strspn(stem, ".")) {
        *dot = '\0';
    }
    return stem;
}
