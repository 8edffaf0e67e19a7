#include "config/override.h"

#include "base/spelling.h"
#include "config/parse.h"

#include <string.h>

typedef struct {
    Arena *arena;
    const char *path;
    Node value;
    Where where;
    Error *error;
} Override;

/* The length of `name` if the path goes on with it, else 0. A name may hold dots. */
static size_t match(const char *rest, const char *name) {
    size_t length = name ? strlen(name) : 0;
    bool same = length && strncmp(rest, name, length) == 0;
    return same && (rest[length] == '.' || rest[length] == '\0') ? length : 0;
}

/* An item without a name answers to its type, as its default name does. */
static const char *label(const Node *item, bool by_type) {
    const char *name = node_get_text(item, "name");
    return name || !by_type ? name : node_get_text(item, "type");
}

static size_t find_label(const Node *list, const char *rest, bool by_type, size_t *index) {
    size_t longest = 0;
    for (size_t i = 0; i < list->count; i++) {
        size_t length = match(rest, label(&list->items[i], by_type));
        if (length > longest) {
            longest = length;
            *index = i;
        }
    }
    return longest;
}

/* Returns how much of `rest` picks the item, or 0. The index after the last adds an item. */
static size_t find_item(const Override *set, const Node *list, const char *rest, size_t *index) {
    size_t length = find_label(list, rest, false, index);
    length = length ? length : find_label(list, rest, true, index);
    if (length) {
        return length;
    }
    length = strcspn(rest, ".");
    int before = (int)(rest - set->path) - 1;
    if (strspn(rest, "0123456789") == length) {
        *index = strtoul(rest, NULL, 10);
        if (*index <= list->count) {
            return length;
        }
        fail_at(set->error, set->where, "'%.*s' has no item %.*s: it has %u, counted from 0",
                before, set->path, (int)length, rest, list->count);
        return 0;
    }
    Spelling spelling = {.wrong = arena_slice(set->arena, rest, length)};
    for (size_t i = 0; i < list->count; i++) {
        const char *name = label(&list->items[i], true);
        spelling_offer(&spelling, name ? name : ARENA_FORMAT(set->arena, "%zu", i));
    }
    fail_at(set->error, set->where, "'%.*s' has no item named '%.80s'%s", before, set->path,
            spelling.wrong, spelling_advice(&spelling));
    return 0;
}

static bool descend(const Override *set, Node *node, const char *rest, int depth) {
    size_t length = strcspn(rest, ".");
    if (length == 0 || depth >= CONFIG_MAX_DEPTH) {
        return fail_at(set->error, set->where, "the key must be a dotted path, such as a.b.c");
    }
    if (node_is_null(node) || node_is_word(node, "none")) {
        *node = node_collection(match(rest, "0") ? NODE_LIST : NODE_MAP, set->where);
    }
    if (node_is_scalar(node)) {
        return fail_at(set->error, set->where, "'%.*s' is a single value, with nothing inside",
                       (int)(rest - set->path) - 1, set->path);
    }
    size_t index = node->count;
    const char *key = NULL;
    if (node->kind == NODE_MAP) {
        key = arena_slice(set->arena, rest, length);
        const Node *old = node_get(node, key);
        index = old ? (size_t)(old - node->items) : index;
    } else {
        length = find_item(set, node, rest, &index);
        if (length == 0) {
            return false;
        }
    }
    Node item = set->value;
    if (rest[length] == '.') {
        item = index < node->count ? node->items[index] : node_scalar(NODE_PLAIN, "", set->where);
        if (!descend(set, &item, rest + length + 1, depth + 1)) {
            return false;
        }
    }
    item.key = key;
    node_put_at(set->arena, node, index, item);
    return true;
}

bool config_override(Arena *arena, Node *root, const char *setting, const char *origin,
                     Error *error) {
    Override set = {.arena = arena, .where = {origin, 0}, .error = error};
    const char *equals = strchr(setting, '=');
    if (!equals) {
        return fail_at(error, set.where, "write KEY=VALUE, such as --set duration=2");
    }
    set.path = arena_slice(arena, setting, (size_t)(equals - setting));
    return config_parse(arena, equals + 1, strlen(equals + 1), set.where, &set.value, error) &&
           descend(&set, root, set.path, 0);
}
