#include "setup/installation.h"

#include "base/memory.h"
#include "system/path.h"

#include <string.h>
#include <sys/auxv.h>

char *installed_program(void) {
    char *program = realpath("/proc/self/exe", NULL);
    if (!program) {
        /* NOLINTNEXTLINE(performance-no-int-to-ptr): a chroot may lack /proc */
        program = realpath((const char *)getauxval(AT_EXECFN), NULL);
    }
    return program ? program : copy_text(INSTALLED_PROGRAMS "/scree");
}

static char *program_folder(void) {
    char *program = installed_program();
    char *folder = path_folder(program);
    free(program);
    return folder;
}

/* Takes the way that leads from the configured program folder to `configured`. */
static char *moved(const char *folder, const char *configured) {
    const char *programs = INSTALLED_PROGRAMS "/";
    size_t shared = 0;
    for (size_t i = 0; programs[i] && programs[i] == configured[i]; i++) {
        shared = programs[i] == '/' ? i + 1 : shared;
    }
    char *place = copy_text(folder);
    for (size_t i = shared; programs[i]; i++) {
        if (programs[i] == '/' && i > 0 && programs[i - 1] != '/' && strchr(place, '/')) {
            *strrchr(place, '/') = '\0';
        }
    }
    char *result = format_text("%s/%s", place, configured + shared);
    free(place);
    return result;
}

static char *locate(const char *in_build, const char *configured) {
    char *folder = program_folder();
    char *mark = format_text("%s/builtin", folder);
    char *result =
        path_is_folder(mark) ? path_absolute(folder, in_build) : moved(folder, configured);
    free(mark);
    free(folder);
    if (!path_is_folder(result)) {
        free(result);
        return copy_text(configured);
    }
    return result;
}

char *installed_plugins(void) { return locate("builtin", INSTALLED_LIBRARIES "/plugins"); }

char *installed_headers(void) { return locate(SOURCE_FOLDER "/sdk/include", INSTALLED_HEADERS); }

char *installed_templates(void) {
    return locate(SOURCE_FOLDER "/sdk/templates", INSTALLED_DATA "/templates");
}
