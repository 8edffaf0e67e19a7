/* The `walls` of the top level and of stages. */
#include "base/spelling.h"
#include "setup/motion.h"

#include <string.h>

static WallState *find_wall(const Loading *loading, const char *name) {
    for (size_t i = 0; name && i < loading->walls.count; i++) {
        if (strcmp(loading->walls.items[i].setup.name, name) == 0) {
            return &loading->walls.items[i];
        }
    }
    return NULL;
}

static WallState *add_wall(Loading *loading, const char *name) {
    Setup *setup = loading->setup;
    *ARRAY_PUSH(setup->store->wall_names) = name;
    setup->wall_names = setup->store->wall_names.items;
    setup->scene.wall_count = setup->store->wall_names.count;
    WallState *wall = ARRAY_PUSH(loading->walls);
    *wall = (WallState){.setup = {.name = name, .id = loading->walls.count - 1}};
    return wall;
}

static bool refuse_stranger(const Loading *loading, const Node *entry, const char *name) {
    Spelling spelling = {.wrong = name};
    for (size_t i = 0; i < loading->walls.count; i++) {
        if (loading->walls.items[i].stands) {
            spelling_offer(&spelling, loading->walls.items[i].setup.name);
        }
    }
    return fail_at(loading->binder.error, node_where(entry),
                   "a new wall needs a 'type', and no wall named '%.80s' stands to be changed%s",
                   name, spelling_advice(&spelling));
}

static bool is_host_key(const char *key) { return param_find(entry_keys(SCREE_WALL), key); }

/* The wall's entry with the given keys replaced. Another type starts from a blank shape. */
static Node merged_entry(Loading *loading, const WallState *wall, const Node *given) {
    const char *type = node_get_text(given, "type");
    bool same_type = !type || strcmp(type, wall->setup.shape->plugin.name) == 0;
    Node entry = *given;
    for (size_t i = 0; i < wall->entry.count; i++) {
        const Node *item = &wall->entry.items[i];
        if (!node_get(given, item->key) && (same_type || is_host_key(item->key))) {
            node_put(&loading->binder.scratch, &entry, item->key, *item);
        }
    }
    return entry;
}

static bool changes_shape(const Node *given) {
    for (size_t i = 0; i < given->count; i++) {
        if (!is_host_key(given->items[i].key)) {
            return true;
        }
    }
    return node_get(given, "type");
}

/* To give a key is to change it, so a stage's entry must not gain keys that it left out. */
static Node only_changes(Loading *loading, const Node *resolved, const Node *given) {
    Arena *scratch = &loading->binder.scratch;
    Node changes = node_collection(NODE_MAP, node_where(given));
    for (size_t i = 0; i < resolved->count; i++) {
        const Node *item = &resolved->items[i];
        if (node_get(given, item->key) || !is_host_key(item->key)) {
            Node change = *item;
            change.is_default &= !is_host_key(item->key);
            node_put(scratch, &changes, item->key, change);
        }
    }
    for (size_t i = 0; i < given->count; i++) {
        if (!node_get(&changes, given->items[i].key)) {
            node_put(scratch, &changes, given->items[i].key,
                     node_scalar(NODE_PLAIN, "null", node_where(given)));
        }
    }
    return changes;
}

static void take_keys(WallSetup *wall, const WallKeys *keys) {
    wall->origin = keys->origin;
    wall->color = keys->color;
    wall->opacity = keys->opacity;
}

static bool read_own_collisions(Loading *loading, WallSetup *wall, const Node *entry,
                                Node *resolved) {
    wall->collision = NULL;
    if (!entry) {
        return true;
    }
    Node model = {0};
    loading->on_wall = true;
    Node whole = entry_with_law(loading, entry);
    wall->collision = entry_read(loading, SCREE_COLLISION, &whole, &model);
    loading->on_wall = false;
    node_put(&loading->binder.scratch, resolved, "collisions", model);
    return wall->collision;
}

static bool read_wall(Loading *loading, WallState *wall, const Node *given, Node *resolved) {
    bool is_new = !wall->stands;
    WallKeys keys = {0};
    wall->entry = is_new ? *given : merged_entry(loading, wall, given);
    Manifest *manifest = entry_begin(loading, SCREE_WALL, &wall->entry, &keys, resolved);
    if (!manifest) {
        return false;
    }
    if (keys.remove) {
        if (is_new || given->count != 2) {
            return fail_at(loading->binder.error, node_where(given),
                           "to remove a wall, a stage gives just its name and 'remove: true'");
        }
        wall->stands = false;
        *resolved = only_changes(loading, resolved, given);
        return true;
    }
    WallSetup *setup = &wall->setup;
    take_keys(setup, &keys);
    setup->placed |= is_new || node_get(given, "origin");
    setup->motion_changed |= is_new || node_get(given, "motion");
    if (changes_shape(given)) {
        setup->shape = entry_finish(loading, manifest, &wall->entry, resolved);
    }
    if (!setup->shape ||
        !motion_read(loading, setup, &keys.motion, node_get(&wall->entry, "motion")) ||
        ((is_new || node_get(given, "collisions")) &&
         !read_own_collisions(loading, setup, keys.collisions, resolved))) {
        return false;
    }
    if (!is_new) {
        *resolved = only_changes(loading, resolved, given);
    }
    wall->stands = true;
    return true;
}

bool walls_apply(Loading *loading, const Node *list, Node *parent) {
    Node *resolved = entries_begin(loading, list, parent);
    for (size_t i = 0; resolved && i < list->count; i++) {
        const Node *given = &list->items[i];
        const char *name = entry_name(given);
        const char *type = node_get_text(given, "type");
        WallState *wall = find_wall(loading, name);
        if (name && !node_get(given, "type") && !(wall && wall->stands)) {
            return refuse_stranger(loading, given, name);
        }
        if (!wall) {
            const Setup *setup = loading->setup;
            wall = add_wall(loading,
                            name ? arena_text(loading->binder.keep, name)
                                 : entry_default_name(loading, list, i, type ? type : "",
                                                      setup->wall_names, setup->scene.wall_count));
        }
        if (!read_wall(loading, wall, given, &resolved[i])) {
            return false;
        }
        entry_set_name(loading, &resolved[i], wall->setup.name);
    }
    return resolved;
}

void walls_commit(Loading *loading, Stage *stage) {
    stage->walls = arena_allocate(loading->binder.keep, loading->walls.count, sizeof *stage->walls);
    stage->wall_count = 0;
    for (size_t i = 0; i < loading->walls.count; i++) {
        WallState *wall = &loading->walls.items[i];
        if (wall->stands) {
            WallSetup *copy = &stage->walls[stage->wall_count++];
            *copy = wall->setup;
            copy->collision = copy->collision ? copy->collision : stage->collision;
        }
        wall->setup.placed = wall->setup.motion_changed = false;
    }
}
