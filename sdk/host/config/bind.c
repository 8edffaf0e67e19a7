#include "config/bind.h"

#include "base/spelling.h"
#include "config/parse.h"
#include "config/value.h"
#include "system/path.h"

#include <string.h>

void binder_free(Binder *binder) {
    arena_free(&binder->scratch);
    free(binder->fallbacks.items);
}

bool param_is_optional(const ScreeParam *param) {
    return param->fallback && strcmp(param->fallback, "none") == 0;
}

static void offer_names(Spelling *spelling, const ScreeParam *table) {
    for (; table && table->name; table++) {
        spelling_offer(spelling, table->name);
    }
}

bool bind_check_keys(Binder *binder, const Node *map, const ScreeParam *table,
                     const ScreeParam *second, const char *owner) {
    for (size_t i = 0; i < map->count; i++) {
        const Node *item = &map->items[i];
        if (!param_find(table, item->key) && !param_find(second, item->key)) {
            Spelling spelling = {.wrong = item->key};
            offer_names(&spelling, table);
            offer_names(&spelling, second);
            return fail_at(binder->error, node_where(item), "unknown key '%.80s' in %s%s",
                           item->key, owner, spelling_advice(&spelling));
        }
    }
    return true;
}

static const Node *fallback_node(Binder *binder, const ScreeParam *param) {
    for (size_t i = 0; i < binder->fallbacks.count; i++) {
        if (binder->fallbacks.items[i].param == param) {
            return binder->fallbacks.items[i].node;
        }
    }
    Node *node = arena_allocate(&binder->scratch, 1, sizeof *node);
    Where where = {ARENA_FORMAT(&binder->scratch, "the default of '%s'", param->name), 0};
    if (param->fallback[0] == '#') {
        *node = node_scalar(NODE_QUOTED, param->fallback, where);
    } else if (!config_parse(&binder->scratch, param->fallback, strlen(param->fallback), where,
                             node, binder->error)) {
        return NULL;
    }
    *ARRAY_PUSH(binder->fallbacks) = (Fallback){param, node};
    return node;
}

static void set_absent(const ScreeParam *param, void *field) {
    if (param->type == SCREE_NUMBER || param->type == SCREE_AUTO) {
        *(double *)field = NAN;
    } else if (param->type >= SCREE_VECTOR && param->type <= SCREE_COLOR) {
        *(ScreeVec *)field = scree_vec(NAN, NAN, NAN);
    } else if (param->type == SCREE_GROUP) {
        for (const ScreeParam *member = param->members; member->name; member++) {
            set_absent(member, (char *)field + member->offset);
        }
    }
}

static bool bind_group(Binder *binder, const ScreeParam *param, Node *node, void *target) {
    if (node->kind != NODE_MAP) {
        return value_refuse(param->name, node, "a mapping, as {key: value}", binder->error);
    }
    Node given = *node;
    node->count = 0;
    return bind_check_keys(binder, &given, param->members, NULL, param->name) &&
           bind_members(binder, &given, param->members, param->name, target, node);
}

static bool bind_list(Binder *binder, const ScreeParam *param, Node *node, ScreeList *list) {
    bool rows = param->type == SCREE_ROWS;
    if (node->kind != NODE_LIST && rows) {
        return value_refuse(param->name, node, "a list, each item after a dash", binder->error);
    }
    size_t size = rows ? param->row_size : sizeof(double);
    size_t count = node->kind == NODE_LIST ? node->count : 1;
    char *values = arena_allocate(binder->keep, count, size);
    int *lines = arena_allocate(binder->keep, count, sizeof *lines);
    Node *items = arena_allocate(&binder->scratch, count, sizeof *items);
    for (size_t i = 0; i < count; i++) {
        void *value = values + i * size;
        items[i] = node->kind == NODE_LIST ? node->items[i] : *node;
        lines[i] = items[i].line;
        if (!(rows ? bind_group(binder, param, &items[i], value)
                   : value_number(param, &items[i], value, binder->error))) {
            return false;
        }
    }
    *list = (ScreeList){count, values, lines};
    node->kind = NODE_LIST;
    node->items = items;
    node->count = (uint32_t)count;
    return true;
}

static bool bind_text(Binder *binder, const ScreeParam *param, Node *node, const char **text) {
    bool path = param->type == SCREE_PATH;
    if (!node_is_scalar(node) || node_is_word(node, "") || (path && !node->text[0])) {
        return value_refuse(param->name, node, path ? "a file's name" : "a text", binder->error);
    }
    *text = path ? arena_adopt(binder->keep, path_absolute(binder->folder, node->text))
                 : arena_text(binder->keep, node->text);
    node->text = *text;
    node->kind = NODE_QUOTED;
    return true;
}

static bool bind_value(Binder *binder, const ScreeParam *param, Node *node, void *field) {
    switch (param->type) {
    case SCREE_AUTO:
        if (node_is_scalar(node) && strcasecmp(node->text, "auto") == 0) {
            *(double *)field = NAN;
            node->text = "auto";
            return true;
        }
        return value_number(param, node, field, binder->error);
    case SCREE_NUMBER:
        return value_number(param, node, field, binder->error);
    case SCREE_INTEGER:
        return value_integer(param, node, field, binder->error);
    case SCREE_FLAG:
        if (!value_flag(param, node, field, binder->error)) {
            return false;
        }
        node->text = *(bool *)field ? "true" : "false";
        return true;
    case SCREE_VECTOR:
        return value_vector(param, node, field, binder->error);
    case SCREE_DIRECTION:
        return value_direction(param, node, field, binder->error);
    case SCREE_COLOR:
        return value_color(param, node, field, binder->error);
    case SCREE_TEXT:
    case SCREE_PATH:
        return bind_text(binder, param, node, field);
    case SCREE_CHOICE:
        return value_choice(param, node, field, binder->error);
    case SCREE_NUMBERS:
    case SCREE_ROWS:
        return bind_list(binder, param, node, field);
    case SCREE_GROUP:
        return bind_group(binder, param, node, field);
    }
    return false;
}

static bool bind_entry(Binder *binder, const ScreeParam *param, const Node *node) {
    if (param->type == PARAM_NAMES) {
        bool is_list = node->kind == NODE_LIST && node->count > 0;
        for (size_t i = 0; i < (is_list ? node->count : 1); i++) {
            const Node *name = is_list ? &node->items[i] : node;
            if (!node_is_scalar(name) || node_is_null(name)) {
                return value_refuse(param->name, name, "one or more names", binder->error);
            }
        }
        return true;
    }
    if (param->type == PARAM_ENTRIES) {
        return node->kind == NODE_LIST ||
               value_refuse(param->name, node, "a list, each item after a dash", binder->error);
    }
    return node->kind == NODE_MAP ||
           value_refuse(param->name, node, "a mapping, as {type: NAME}", binder->error);
}

/* A null stands for the default. So does a blank where a collection may be, but a blank number is
   more likely a slip. */
static bool is_given(const ScreeParam *param, const Node *node) {
    if (!node || (param_is_optional(param) && node_is_word(node, "none"))) {
        return false;
    }
    return node_is_word(node, "") ? param->type < SCREE_NUMBERS : !node_is_null(node);
}

/* Whether a value is written as its default is, as in the config.yaml of a run. */
static bool says_default(const Node *node, const Node *fallback) {
    if (!fallback || node_is_scalar(node) || node_is_scalar(fallback)) {
        return fallback && node_is_scalar(node) && node_is_scalar(fallback) &&
               strcmp(node->text, fallback->text) == 0;
    }
    bool same = node->kind == NODE_MAP ? fallback->count == 0 : node->count == fallback->count;
    for (size_t i = 0; same && i < node->count; i++) {
        same = node->kind == NODE_MAP ? node->items[i].is_default
                                      : says_default(&node->items[i], &fallback->items[i]);
    }
    return same;
}

/* Leaves `resolved` without a key if the parameter is absent. */
static bool bind_member(Binder *binder, const Node *map, const ScreeParam *param, const char *owner,
                        void *field, Node *resolved) {
    const Node *node = node_get(map, param->name);
    bool given = is_given(param, node);
    bool entry = param->type >= PARAM_ENTRY;
    if (!given && !param->fallback) {
        return fail_at(binder->error, node_where(node ? node : map), "%s needs '%s' (%s)", owner,
                       param->name, param->help);
    }
    if (!given && (entry || param_is_optional(param))) {
        set_absent(param, field);
        return true;
    }
    node = given ? node : fallback_node(binder, param);
    if (!node) {
        return false;
    }
    *resolved = *node;
    if (!given && node->kind == NODE_MAP) {
        resolved->file = map->file;
        resolved->line = map->line;
    }
    resolved->key = param->name;
    resolved->type = (int)param->type;
    resolved->is_default = !given;
    if (entry) {
        *(const Node **)field = node;
        return bind_entry(binder, param, node);
    }
    if (!bind_value(binder, param, resolved, field)) {
        return false;
    }
    resolved->is_default |= param->fallback && !param_is_optional(param) &&
                            says_default(resolved, fallback_node(binder, param));
    return true;
}

bool bind_members(Binder *binder, const Node *map, const ScreeParam *table, const char *owner,
                  void *target, Node *resolved) {
    size_t members = 0;
    while (table && table[members].name) {
        members++;
    }
    Node *items = arena_allocate(&binder->scratch, resolved->count + members, sizeof *items);
    uint32_t count = 0;
    for (; count < resolved->count; count++) {
        items[count] = resolved->items[count];
    }
    for (size_t i = 0; i < members; i++) {
        if (!bind_member(binder, map, &table[i], owner, (char *)target + table[i].offset,
                         &items[count])) {
            return false;
        }
        count += items[count].key != NULL;
    }
    resolved->items = items;
    resolved->count = count;
    return true;
}
