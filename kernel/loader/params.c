#include "loader/params.h"

#include "loader/manifest.h"

#include <scree/vec.h>

#include <string.h>

bool interval_parse(const char *text, Interval *interval) {
    *interval = (Interval){-INFINITY, INFINITY, true, true};
    if (!text) {
        return true;
    }
    if (text[0] != '(' && text[0] != '[') {
        return false;
    }
    char *end = NULL;
    interval->low_open = text[0] == '(';
    interval->low = strtod(text + 1, &end);
    if (end == text + 1 || *end != ',') {
        return false;
    }
    text = end + 1;
    interval->high = strtod(text, &end);
    interval->high_open = *end == ')';
    return end != text && (*end == ')' || *end == ']') && interval->low <= interval->high;
}

const ScreeParam *param_find(const ScreeParam *table, const char *name) {
    for (; table && table->name; table++) {
        if (strcmp(table->name, name) == 0) {
            return table;
        }
    }
    return NULL;
}

enum { MAX_NESTING = 8 };

typedef struct {
    Arena *arena;
    size_t stride;
    Where where;
    Error *error;
} Adoption;

static size_t field_size(ScreeType type) {
    static const size_t sizes[] = {
        [SCREE_NUMBER] = sizeof(double),     [SCREE_AUTO] = sizeof(double),
        [SCREE_INTEGER] = sizeof(int64_t),   [SCREE_FLAG] = sizeof(bool),
        [SCREE_VECTOR] = sizeof(ScreeVec),   [SCREE_DIRECTION] = sizeof(ScreeVec),
        [SCREE_COLOR] = sizeof(ScreeVec),    [SCREE_TEXT] = sizeof(char *),
        [SCREE_PATH] = sizeof(char *),       [SCREE_CHOICE] = sizeof(int),
        [SCREE_NUMBERS] = sizeof(ScreeList), [SCREE_ROWS] = sizeof(ScreeList),
    };
    return sizes[type];
}

static const char *flaw(const ScreeParam *param, size_t room, int depth) {
    Interval interval;
    if (!is_plugin_name(param->name)) {
        return PLUGIN_NAME_RULE;
    }
    if (param->type < SCREE_NUMBER || param->type > SCREE_ROWS) {
        return "its type is unknown to this version of Scree";
    }
    if (param->offset > room || field_size(param->type) > room - param->offset) {
        return "its field lies outside the struct; check .instance_size and the type";
    }
    if (param->type == SCREE_CHOICE) {
        return param->range ? NULL : "a choice needs words such as \"a|b\" as its range";
    }
    if (param->type >= SCREE_GROUP && (!param->members || depth == MAX_NESTING)) {
        return "it has no members, or they nest too deeply";
    }
    return interval_parse(param->range, &interval)
               ? NULL
               : "its range is not an interval such as \"[0, 1]\" or \"(0, inf)\"";
}

static const ScreeParam *adopt_table(const Adoption *adoption, const void *given, size_t room,
                                     int depth) {
    const char *rows = given;
    size_t count = 0;
    while (rows && *(const char *const *)(rows + count * adoption->stride)) {
        count++;
    }
    ScreeParam *table = arena_allocate(adoption->arena, count + 1, sizeof *table);
    for (size_t i = 0; i < count; i++) {
        ScreeParam param = {0};
        memcpy(&param, rows + i * adoption->stride,
               adoption->stride < sizeof param ? adoption->stride : sizeof param);
        param.help = param.help ? param.help : "";
        const char *cause =
            param_find(table, param.name) ? "it is declared twice" : flaw(&param, room, depth);
        if (cause) {
            fail_at(adoption->error, adoption->where, "parameter '%s': %s", param.name, cause);
            return NULL;
        }
        if (param.type >= SCREE_GROUP) {
            size_t inner = param.type == SCREE_ROWS ? param.row_size : room - param.offset;
            param.members = adopt_table(adoption, param.members, inner, depth + 1);
            if (!param.members) {
                return NULL;
            }
        }
        table[i] = param;
    }
    return table;
}

bool params_adopt(Arena *arena, ScreePlugin *plugin, Where where, Error *error) {
    if (plugin->param_size < offsetof(ScreeParam, range)) {
        return fail_at(error, where, "scree_plugin must begin with SCREE_PLUGIN_HEAD");
    }
    Adoption adoption = {arena, plugin->param_size, where, error};
    plugin->params = adopt_table(&adoption, plugin->params, plugin->instance_size, 0);
    plugin->param_size = sizeof(ScreeParam);
    return plugin->params != NULL;
}
