#include "loader/instance.h"

#include "loader/library.h"

static Where place_of(const Instance *instance, const char *param) {
    for (size_t i = 0; param && i < instance->places.count; i++) {
        if (strcmp(instance->places.items[i].name, param) == 0) {
            return instance->places.items[i].where;
        }
    }
    return instance->where;
}

SCREE_PRINTF(3, 4)
static bool host_fail(const ScreeHost *host, const char *param, const char *format, ...) {
    const Instance *instance = (const Instance *)host;
    char cause[sizeof instance->error->message];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    return fail_at(instance->error, place_of(instance, param), "%s: %s", instance->plugin.name,
                   cause);
}

SCREE_PRINTF(4, 5)
static bool host_fail_at(const ScreeHost *host, const char *file, long line, const char *format,
                         ...) {
    const Instance *instance = (const Instance *)host;
    Where where = {file ? file : instance->config, line};
    va_list arguments;
    va_start(arguments, format);
    fail_at_list(instance->error, !file && line == 0 ? instance->where : where, format, arguments);
    va_end(arguments);
    return false;
}

static void host_note_at(const ScreeHost *host, const char *file, long line, const char *text) {
    Error note = {0};
    fail_at(&note, file ? (Where){file, line} : ((const Instance *)host)->where, "%s", text);
    fprintf(stderr, "scree: %s\n", note.message);
}

static bool is_built_in(const char *name) {
    char *word = format_text(" %s ", name);
    bool found = strstr(" id x y z vx vy vz wx wy wz radius mass stuck material ", word);
    free(word);
    return found;
}

static int host_property(const ScreeHost *host, const char *name, double fallback) {
    Properties *properties = ((const Instance *)host)->properties;
    if (!is_plugin_name(name) || is_built_in(name) || !isfinite(fallback)) {
        host_fail(host, NULL,
                  "the property '%.80s' needs a finite default, and a name that no column of "
                  "final.csv has (" PLUGIN_NAME_RULE ")",
                  name);
        return -1;
    }
    int index = properties ? properties_register(properties, name, fallback) : -1;
    if (index < 0) {
        host_fail(host, NULL, "the property '%s' is registered after the run has begun", name);
    }
    return index;
}

static const char *host_property_name(const ScreeHost *host, size_t index) {
    const Properties *known = ((const Instance *)host)->properties;
    const char *name = known && index < known->names.count ? known->names.items[index] : NULL;
    return name && is_plugin_name(name) && !is_built_in(name) ? name : NULL;
}

Instance *instance_new(const Manifest *manifest, Where where, Error *error) {
    Instance *instance = allocate(1, sizeof *instance);
    *instance = manifest->loaded->blank;
    instance->host = (ScreeHost){.size = sizeof(ScreeHost),
                                 .fail = host_fail,
                                 .fail_at = host_fail_at,
                                 .note_at = host_note_at,
                                 .property = host_property,
                                 .property_name = host_property_name};
    instance->self = allocate(1, instance->plugin.instance_size);
    instance->version = manifest->version;
    instance->path = manifest->library;
    instance->manifest = manifest;
    instance->where = where;
    instance->error = error;
    return instance;
}

bool instance_init(Instance *instance) {
    instance->is_initialised = true;
    if (instance->plugin.init && !instance->plugin.init(instance->self, &instance->host)) {
        return host_fail(&instance->host, NULL, "its init failed without giving a cause");
    }
    return true;
}

void instance_free(Instance *instance) {
    if (instance->is_initialised && instance->plugin.destroy) {
        instance->plugin.destroy(instance->self);
    }
    for (size_t i = 0; i < instance->places.count; i++) {
        free(instance->places.items[i].name);
    }
    free(instance->places.items);
    free(instance->self);
    free(instance);
}
