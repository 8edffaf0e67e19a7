/* The `pairs` of the top level and of stages. */
#include "setup/store.h"

/* A material, and another or a wall. */
typedef struct {
    size_t material, other;
    long wall;
    Instance *model;
} Pair;

long wall_id(const Setup *setup, const char *name) {
    long id = (long)setup->scene.wall_count - 1;
    while (id >= 0 && strcmp(setup->wall_names[id], name) != 0) {
        id--;
    }
    return id;
}

const char *mention(Loading *loading, const Node *name, bool in_pairs) {
    const char *text = arena_text(loading->binder.keep, name->text);
    *ARRAY_PUSH(loading->setup->materials.mentions) = (Mention){text, node_where(name), in_pairs};
    return text;
}

static bool read_names(Loading *loading, const Node *between, Pair *pair) {
    Setup *setup = loading->setup;
    Error *error = loading->binder.error;
    if (between->kind != NODE_LIST || between->count != 2) {
        return fail_at(error, node_where(between),
                       "'between' must be two names: [MATERIAL, MATERIAL] or [MATERIAL, WALL]");
    }
    *pair = (Pair){.wall = -1};
    for (const Node *node = between->items; node < between->items + 2; node++) {
        const char *name = mention(loading, node, true);
        long wall = wall_id(setup, name);
        if (wall >= 0) {
            pair->wall = wall;
            continue;
        }
        pair->other = pair->material;
        pair->material = materials_add(setup, name, MATERIAL_ASKED, node_where(node), error);
        if (!pair->material) {
            return false;
        }
    }
    return pair->material || (materials_check(setup, 0, error) &&
                              fail_at(error, node_where(between),
                                      "'%s' and '%s' are both walls, and a pair needs a material",
                                      between->items[0].text, between->items[1].text));
}

static bool read_pair(Loading *loading, const Node *entry, Node *resolved, Pair *pair) {
    EntryKeys keys = {0};
    Manifest *manifest =
        entry_begin_with(loading, SCREE_COLLISION, pair_keys(), entry, &keys, resolved);
    if (!manifest || !read_names(loading, keys.between, pair)) {
        return false;
    }
    loading->on_wall = pair->wall >= 0;
    pair->model = entry_finish(loading, manifest, entry, resolved);
    loading->on_wall = false;
    if (pair->model && pair->model->collision.walls_only && pair->wall < 0) {
        return fail_at(loading->binder.error, node_where(entry),
                       "'%s' is for walls only, and neither '%s' nor '%s' is a wall",
                       manifest->name, keys.between->items[0].text, keys.between->items[1].text);
    }
    return pair->model;
}

static bool enter(Loading *loading, Pairs *pairs, const Pair *pair) {
    Instance **place = &pairs->between[pair->material * pairs->count + pair->other];
    if (pair->wall >= 0) {
        Instance ***row = &pairs->with_wall[pair->wall];
        *row = *row ? *row : arena_allocate(loading->binder.keep, pairs->count, sizeof(Instance *));
        place = *row + pair->material;
    }
    if (*place) {
        return fail_at(loading->binder.error, pair->model->where,
                       "this pair is given twice, first at line %ld", (*place)->where.line);
    }
    *place = pair->model;
    if (pair->wall < 0) {
        pairs->between[pair->other * pairs->count + pair->material] = pair->model;
    }
    return true;
}

bool pairs_read(Loading *loading, const Node *list, Node *parent, Pairs *pairs) {
    Binder *binder = &loading->binder;
    const Scene *scene = &loading->setup->scene;
    Node *resolved = entries_begin(loading, list, parent);
    Pair *all = arena_allocate(&binder->scratch, list->count, sizeof *all);
    bool good = resolved;
    for (size_t i = 0; good && i < list->count; i++) {
        Node whole = entry_with_law(loading, &list->items[i]);
        good = read_pair(loading, &whole, &resolved[i], &all[i]);
    }
    size_t count = list->count ? scene->materials.count + 1 : 0;
    *pairs = (Pairs){count, arena_allocate(binder->keep, count * count, sizeof(Instance *)),
                     arena_allocate(binder->keep, scene->wall_count, sizeof(Instance **))};
    for (size_t i = 0; good && i < list->count; i++) {
        good = enter(loading, pairs, &all[i]);
    }
    return good;
}
