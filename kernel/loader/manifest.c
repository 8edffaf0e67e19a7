#include "loader/manifest.h"

#include "base/spelling.h"
#include "loader/inifile.h"

#include <ctype.h>
#include <string.h>
#include <unistd.h>

static const char *const kinds[] = {"wall", "collision", "integrator", "field", "source", "output"};

enum { NAME, KIND, RELEASE, ABI, LIBRARY, SUMMARY, EXTENSIONS, FILES, KEY_COUNT };
static const char *const keys[KEY_COUNT] = {"name",    "kind",    "version",    "abi",
                                            "library", "summary", "extensions", "files"};

typedef struct {
    Arena *arena;
    const char *values[KEY_COUNT];
    Where places[KEY_COUNT];
    ARRAY(Sample) samples;
    const char *stem; /* of the file's name */
    bool has_keys, is_manifest;
} Reading;

const char *kind_name(ScreeKind kind) {
    return kind >= SCREE_WALL && kind <= SCREE_OUTPUT ? kinds[kind - SCREE_WALL] : "unknown";
}

ScreeKind kind_parse(const char *name, Where where, Error *error) {
    for (ScreeKind kind = SCREE_WALL; kind <= SCREE_OUTPUT; kind++) {
        if (strcmp(name, kind_name(kind)) == 0) {
            return kind;
        }
    }
    Spelling spelling = {.wrong = name};
    for (size_t i = 0; i < COUNT_OF(kinds); i++) {
        spelling_offer(&spelling, kinds[i]);
    }
    fail_at(error, where, "unknown kind '%.80s'%s", name, spelling_advice(&spelling));
    return 0;
}

bool is_plugin_name(const char *name) {
    const char *rest = name;
    while (isalnum((unsigned char)*rest) || *rest == '-' || *rest == '_') {
        rest++;
    }
    return !*rest && isalpha((unsigned char)name[0]) && rest - name <= 48;
}

/* Whether a line shows that its file is meant as a manifest, even under a wrong heading. */
static bool marks_manifest(const IniLine *line, const char *stem) {
    Error ignored = {0};
    return strcasecmp(line->section, "plugin") == 0 || strcasecmp(line->key, keys[ABI]) == 0 ||
           (strcasecmp(line->key, keys[NAME]) == 0 && strcmp(line->value, stem) == 0) ||
           (strcasecmp(line->key, keys[KIND]) == 0 &&
            kind_parse(line->value, line->where, &ignored));
}

/* Unknown keys pass, so that a manifest written for a later version still loads. */
static bool take_line(void *context, const IniLine *line, Error *error) {
    Reading *reading = context;
    reading->has_keys = true;
    reading->is_manifest = reading->is_manifest || marks_manifest(line, reading->stem);
    if (strcmp(line->section, "test") == 0 && strcmp(line->key, "sample") == 0) {
        *ARRAY_PUSH(reading->samples) =
            (Sample){arena_text(reading->arena, line->value), line->where.line};
    }
    if (strcmp(line->section, "plugin") != 0) {
        return true;
    }
    for (size_t i = 0; i < KEY_COUNT; i++) {
        if (strcmp(line->key, keys[i]) != 0) {
            continue;
        }
        if (reading->values[i]) {
            return fail_at(error, line->where, "repeated key '%s' in the manifest", line->key);
        }
        reading->values[i] = arena_text(reading->arena, line->value);
        reading->places[i] = line->where;
    }
    return true;
}

static bool check(const Reading *reading, Manifest *manifest, Error *error) {
    if (reading->values[KIND]) {
        manifest->kind = kind_parse(reading->values[KIND], reading->places[KIND], error);
    }
    for (size_t i = 0; i <= LIBRARY; i++) {
        if (!reading->values[i] || !reading->values[i][0]) {
            return fail_at(error, (Where){manifest->path, 0},
                           "the manifest's [plugin] section lacks '%s'", keys[i]);
        }
    }
    if (!is_plugin_name(reading->values[NAME])) {
        return fail_at(error, reading->places[NAME], PLUGIN_NAME_RULE);
    }
    char *end = NULL;
    if (strtol(reading->values[ABI], &end, 10) != SCREE_ABI || *end) {
        return fail_at(error, reading->places[ABI],
                       "plugin '%s' is for ABI %.20s, but this Scree has ABI %d; rebuild it with "
                       "this Scree's headers and set abi = %d",
                       manifest->name, reading->values[ABI], SCREE_ABI, SCREE_ABI);
    }
    return error->status == STATUS_DONE;
}

/* An INI file with a library of its name beside it was meant as a manifest. */
static bool has_library_beside(const char *path) {
    char *library = format_text("%.*sso", (int)strlen(path) - 3, path);
    bool found = access(library, F_OK) == 0;
    free(library);
    return found;
}

/* A bad name is most likely its first word, with quotes or a comment about it. */
static const char *intended_name(const Reading *reading) {
    const char *given = reading->values[NAME] ? reading->values[NAME] : "";
    given += strspn(given, "\"'");
    int length = (int)strcspn(given, "\"'#;, \t");
    return length ? ARENA_FORMAT(reading->arena, "%.*s", length, given) : reading->stem;
}

bool manifest_read(Arena *arena, const char *path, Manifest *manifest) {
    const char *base = basename(path);
    const char *dot = strrchr(base, '.');
    int folder_length = (int)(base - path);
    Reading reading = {.arena = arena,
                       .stem = arena_slice(arena, base, dot ? (size_t)(dot - base) : strlen(base))};
    Error error = {0};
    path = arena_text(arena, path);
    inifile_read(path, take_line, &reading, &error);
    const char **values = reading.values;
    *manifest = (Manifest){
        .path = path,
        .name = intended_name(&reading),
        .version = values[RELEASE],
        .summary = values[SUMMARY] ? values[SUMMARY] : "",
        .extensions = values[EXTENSIONS] ? values[EXTENSIONS] : "",
        .files = values[FILES],
        .samples = arena_adopt(arena, reading.samples.items),
        .sample_count = reading.samples.count,
    };
    if (check(&reading, manifest, &error)) {
        const char *library = values[LIBRARY];
        manifest->library = library[0] == '/'
                                ? library
                                : ARENA_FORMAT(arena, "%.*s%s", folder_length, path, library);
    } else {
        manifest->problem = arena_text(arena, error.message);
    }
    return reading.is_manifest || !reading.has_keys || has_library_beside(path);
}

bool manifest_claims(const Manifest *manifest, const char *extension) {
    for (const char *rest = manifest->extensions; *rest; rest += strspn(rest, " \t")) {
        size_t length = strcspn(rest, " \t");
        if (length == strlen(extension) && strncasecmp(rest, extension, length) == 0) {
            return true;
        }
        rest += length;
    }
    return false;
}
