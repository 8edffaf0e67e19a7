/* The top level and the `stages`, each applied to what came before. */
#include "setup/store.h"

/* Adds to the instances, in a new array, since the stage before may share the old one. */
static bool read_list(Loading *loading, ScreeKind kind, const Node *list, Node *parent,
                      Instance ***instances, size_t *count) {
    Node *resolved = entries_begin(loading, list, parent);
    Instance **all = arena_allocate(loading->binder.keep, *count + list->count, sizeof(Instance *));
    for (size_t i = 0; i < *count; i++) {
        all[i] = (*instances)[i];
    }
    *instances = all;
    for (size_t i = 0; resolved && i < list->count; i++) {
        all[*count] = entry_read(loading, kind, &list->items[i], &resolved[i]);
        if (!all[(*count)++]) {
            return false;
        }
    }
    return resolved;
}

/* What the stage has stays unless the entry is given. If it has none, it gets the default. */
static bool read_single(Loading *loading, ScreeKind kind, const char *key, const Node *entry,
                        Node *parent, Instance **instance) {
    if (!entry && *instance) {
        return true;
    }
    Node blank = node_collection(NODE_MAP, (Where){loading->setup->path, 0});
    Node resolved = {0};
    *instance = entry_read(loading, kind, entry ? entry : &blank, &resolved);
    node_put(&loading->binder.scratch, parent, key, resolved);
    return *instance;
}

static bool read_parts(Loading *loading, const PartKeys *parts, Stage *stage, Node *resolved) {
    if (parts->particles && !read_list(loading, SCREE_SOURCE, parts->particles, resolved,
                                       &stage->sources, &stage->source_count)) {
        return false;
    }
    if (parts->fields) {
        stage->field_count = 0;
        if (!read_list(loading, SCREE_FIELD, parts->fields, resolved, &stage->fields,
                       &stage->field_count)) {
            return false;
        }
    }
    Node *law = NULL;
    if (parts->collisions) {
        law = arena_allocate(&loading->binder.scratch, 1, sizeof *law);
        *law = entry_with_law(loading, parts->collisions);
    }
    if (!read_single(loading, SCREE_COLLISION, "collisions", law, resolved, &stage->collision)) {
        return false;
    }
    if (law) {
        loading->law = stage->collision->collision.press ? law : NULL;
    }
    if (stage->collision->collision.walls_only) {
        return fail_at(loading->binder.error, stage->collision->where,
                       "'%s' is for walls only, not between particles; give it as a wall's "
                       "'collisions'",
                       stage->collision->plugin.name);
    }
    return (!parts->walls || walls_apply(loading, parts->walls, resolved)) &&
           read_single(loading, SCREE_INTEGRATOR, "integrator", parts->integrator, resolved,
                       &stage->integrator);
}

static bool read_stage(Loading *loading, const TopKeys *top, size_t index, Stage *stage,
                       Node *resolved, const Node **pairs) {
    Binder *binder = &loading->binder;
    const Node *entry = &top->stages->items[index];
    StageKeys keys = {0};
    *resolved = node_collection(NODE_MAP, node_where(entry));
    if (!bind_check_keys(binder, entry, stage_keys(), NULL, "a stage") ||
        !bind_members(binder, entry, stage_keys(), "a stage", &keys, resolved)) {
        return false;
    }
    stage->name = keys.name;
    stage->shrinks = keys.shrink;
    *pairs = keys.parts.pairs;
    if (!stage->name) {
        const char *base = ARENA_FORMAT(&binder->scratch, "stage-%zu", index);
        stage->name = entry_default_name(loading, top->stages, index, base, NULL, 0);
        entry_set_name(loading, resolved, stage->name);
    }
    bool open_ended = index + 1 == top->stages->count && !isnan(top->duration);
    if (isnan(keys.duration) && !open_ended) {
        return fail_at(binder->error, node_where(entry), "the stage '%s' needs a 'duration'",
                       stage->name);
    }
    stage->end = stage->start + keys.duration;
    if (stage->end <= stage->start || isinf(stage->end)) {
        return fail_at(binder->error, node_where(node_get(entry, "duration")),
                       "this duration cannot be added to the stage's start, %g", stage->start);
    }
    return read_parts(loading, &keys.parts, stage, resolved);
}

static void end_at(Setup *setup, double duration) {
    Stage *stages = setup->scene.stages;
    setup->scene.duration = isnan(duration) ? stages[setup->scene.stage_count - 1].end : duration;
    while (setup->scene.stage_count > 1 &&
           stages[setup->scene.stage_count - 1].start >= setup->scene.duration) {
        setup->scene.stage_count--;
    }
    stages[setup->scene.stage_count - 1].end = setup->scene.duration;
}

/* The last stage with a source that cannot be read ahead: a pipe, or one that is never reached. */
static size_t last_unseen(const Scene *scene, size_t stages_given) {
    size_t last = 0;
    for (size_t i = 1; i < stages_given; i++) {
        for (size_t k = 0; k < scene->stages[i].source_count; k++) {
            const Instance *source = scene->stages[i].sources[k];
            if (source->source.can_repeat &&
                (i >= scene->stage_count || !source->source.can_repeat(source->self))) {
                last = i;
            }
        }
    }
    return last;
}

/* The `pairs` that a stage or the top level gives, and its contact law. Either may be NULL. */
typedef struct {
    const Node *list, *law;
} GivenPairs;

static bool read_pairs(Loading *loading, GivenPairs given, Node *resolved, Pairs *pairs) {
    loading->law = given.law;
    return !given.list || pairs_read(loading, given.list, resolved, pairs);
}

bool stages_read(Loading *loading, const TopKeys *top, Node *resolved) {
    Setup *setup = loading->setup;
    Stage stage = {.name = ""};
    size_t count = top->stages ? top->stages->count : 0;
    if (!read_parts(loading, &top->parts, &stage, resolved)) {
        return false;
    }
    setup->top_source_count = stage.source_count;
    GivenPairs top_pairs = {top->parts.pairs, loading->law};
    if (count == 0 && isnan(top->duration)) {
        return fail_at(loading->binder.error, node_where(resolved),
                       "the config needs a 'duration', the time at which the run ends");
    }
    Node *items = count ? entries_begin(loading, top->stages, resolved) : NULL;
    loading->stages_given = count;
    setup->scene.stage_count = setup->scene.planned_stage_count = count ? count : 1;
    setup->scene.stages =
        arena_allocate(loading->binder.keep, setup->scene.stage_count, sizeof stage);
    GivenPairs *pairs = arena_allocate(&loading->binder.scratch, count + 1, sizeof *pairs);
    for (size_t i = 0; i < setup->scene.stage_count; i++) {
        if (count && !(items && read_stage(loading, top, i, &stage, &items[i], &pairs[i].list))) {
            return false;
        }
        if (loading->walls.count > MAX_ENTRIES || loading->walls.count * count > MAX_WALL_STAGES) {
            return fail_at(loading->binder.error, node_where(resolved),
                           "more than the limit of %d walls, or of %d walls times stages",
                           MAX_ENTRIES, MAX_WALL_STAGES);
        }
        pairs[i].law = loading->law;
        walls_commit(loading, &stage);
        setup->scene.stages[i] = stage;
        stage.start = stage.end;
        stage.source_count = 0;
    }
    setup->materials.known_at = SIZE_MAX;
    bool good = read_pairs(loading, top_pairs, resolved, &stage.pairs);
    for (size_t i = 0; good && i < setup->scene.stage_count; i++) {
        good = !items || read_pairs(loading, pairs[i], &items[i], &stage.pairs);
        setup->scene.stages[i].pairs = stage.pairs;
    }
    end_at(setup, top->duration);
    setup->materials.known_at = last_unseen(&setup->scene, count);
    return good;
}
