#include "config/leaves.h"

#include "base/memory.h"
#include "config/parse.h"

#include <sys/stat.h>
#include <yaml.h>

typedef struct {
    yaml_parser_t parser;
    LeafSink sink;
    void *context;
} Walk;

/* Visits the next node. False at the end of its collection, and on any fault. */
static bool visit(Walk *walk, const char *key, int depth) {
    yaml_event_t event;
    if (depth > CONFIG_MAX_DEPTH || !yaml_parser_parse(&walk->parser, &event)) {
        return false;
    }
    yaml_event_type_t type = event.type;
    if (type == YAML_SCALAR_EVENT) {
        walk->sink(walk->context, key, (const char *)event.data.scalar.value);
    }
    yaml_event_delete(&event);
    while (type == YAML_SEQUENCE_START_EVENT && visit(walk, NULL, depth + 1)) {
    }
    bool goes_on = type == YAML_MAPPING_START_EVENT;
    while (goes_on && yaml_parser_parse(&walk->parser, &event)) {
        goes_on = event.type == YAML_SCALAR_EVENT;
        char *inner = goes_on && key ? format_text("%s%s%s", key, *key ? "." : "",
                                                   (const char *)event.data.scalar.value)
                                     : NULL;
        yaml_event_delete(&event);
        goes_on = goes_on && visit(walk, inner, depth + 1);
        free(inner);
    }
    if (type == YAML_STREAM_START_EVENT || type == YAML_DOCUMENT_START_EVENT) {
        return visit(walk, key, depth);
    }
    return type == YAML_SCALAR_EVENT || type == YAML_ALIAS_EVENT ||
           type == YAML_SEQUENCE_START_EVENT || type == YAML_MAPPING_START_EVENT;
}

void visit_leaves(const char *folder, const char *name, LeafSink sink, void *context) {
    char *path = format_text("%s/%s", folder, name);
    struct stat status;
    FILE *file = stat(path, &status) == 0 && S_ISREG(status.st_mode) ? fopen(path, "re") : NULL;
    Walk walk = {.sink = sink, .context = context};
    if (file && yaml_parser_initialize(&walk.parser)) {
        yaml_parser_set_input_file(&walk.parser, file);
        visit(&walk, "", 0);
        yaml_parser_delete(&walk.parser);
    }
    if (file) {
        fclose(file);
    }
    free(path);
}
