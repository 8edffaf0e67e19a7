#include "events/verify.h"

#include "base/pages.h"
#include "physics/predict.h"

#include <string.h>

#define ASTRAY 0x80000000U

/* A window pushes its own journal out of the cache, so that is asked for so many changes ahead. */
enum { CHANGES_AHEAD = 24 };

void verifier_free(Verifier *verifier) {
    pages_free(verifier->cursors);
    free(verifier->next.items);
    free(verifier->linked.items);
    free(verifier->absorbed.items);
    free(verifier->touched.items);
    free(verifier->legs.items);
}

static const Change *change_at(const Verifier *verifier, uint32_t link) {
    return &verifier->engine->journal->changes.items[link - 1];
}

/* The state that a particle had until the change `link`; with 0, the present one. */
static inline Grain state_before(const Verifier *verifier, uint32_t index, uint32_t link) {
    return link ? change_at(verifier, link)->before : world_grain(verifier->engine->world, index);
}

static void link_changes(Verifier *verifier) {
    const Engine *engine = verifier->engine;
    const Journal *journal = engine->journal;
    if (verifier->capacity <= engine->world->capacity) {
        verifier->capacity = engine->world->capacity + 1;
        verifier->cursors =
            pages_resize_sparse(verifier->cursors, verifier->capacity, sizeof(uint32_t));
    }
    ARRAY_RESERVE(verifier->next, journal->changes.count + 1);
    ARRAY_RESERVE(verifier->linked, journal->changes.count + 1);
    verifier->linked.count = verifier->legs.count = verifier->absorbed.count = 0;
    for (uint32_t link = (uint32_t)journal->changes.count; link > 0; link--) {
        fetch_ahead(&change_at(verifier, link > CHANGES_AHEAD ? link - CHANGES_AHEAD : 1)->time);
        verifier->linked.items[verifier->linked.count] = link;
        verifier->linked.count += change_at(verifier, link)->before.body.role != ROLE_PRIVATE;
    }
    for (size_t i = 0; i < verifier->linked.count; i++) {
        const Change *change = change_at(verifier, verifier->linked.items[i]);
        fetch_ahead(&verifier->cursors[change->index]);
        fetch_ahead(&verifier->halo->holders[change->index]);
        if (change->before.body.role == ROLE_SHARED) {
            fetch_ahead(&engine->world->tracks[change->index]);
            fetch_ahead(&engine->world->bodies[change->index]);
        }
    }
    for (size_t i = 0; i < verifier->linked.count; i++) {
        uint32_t link = verifier->linked.items[i];
        uint32_t index = change_at(verifier, link)->index;
        verifier->next.items[link] = verifier->cursors[index];
        verifier->cursors[index] = link;
        fetch_ahead(list_items(&verifier->halo->lists, verifier->halo->holders[index]));
    }
}

/* Each state that a shared particle took on goes to the ranks that hold it, in order of time. */
static void post_histories(Verifier *verifier) {
    Halo *halo = verifier->halo;
    for (size_t i = verifier->linked.count; i-- > 0;) {
        uint32_t link = verifier->linked.items[i];
        const Change *change = change_at(verifier, link);
        if (change->before.body.role != ROLE_SHARED) {
            continue;
        }
        Grain after = state_before(verifier, change->index, verifier->next.items[link]);
        if (after.track.stamp != change->time) {
            continue; /* a plugin failed, and changed nothing */
        }
        if (is_gone(&after.body)) {
            *ARRAY_PUSH(verifier->absorbed) = change->index;
        }
        List holders = halo->holders[change->index];
        for (size_t k = 0; k < holders.count; k++) {
            Bytes *out = &halo->peers[list_items(&halo->lists, holders)[k]].out;
            bytes_append(out, &after, sizeof after);
            verifier->bytes_sent += sizeof after;
        }
    }
}

/* Bits are compared, since equal numbers may still differ in the sign of a zero. */
static bool same_bits(const void *a, const void *b, size_t size) { return memcmp(a, b, size) == 0; }

static bool same_state(const Grain *a, const Grain *b) {
    return same_bits(&a->track, &b->track, sizeof a->track) &&
           same_bits(&a->body.spin, &b->body.spin, sizeof a->body.spin) &&
           a->body.host == b->body.host && a->body.streak == b->body.streak &&
           a->body.last_surface == b->body.last_surface && a->body.calm == b->body.calm;
}

static void add_leg(Verifier *verifier, uint32_t index, const Grain *grain, double from,
                    uint32_t first_false) {
    *ARRAY_PUSH(verifier->legs) = (Leg){*grain, from, INFINITY, index, first_false};
    verifier->cursors[index] = ASTRAY | (uint32_t)verifier->legs.count;
}

/* From here on the ghost's changes are false. Returns the first that struck an owned particle. */
static double go_astray(Verifier *verifier, uint32_t index, double true_change) {
    const World *world = verifier->engine->world;
    uint32_t link = verifier->cursors[index];
    Grain before = state_before(verifier, index, link);
    add_leg(verifier, index, &before,
            link ? lesser(change_at(verifier, link)->time, true_change) : true_change, link);
    for (; link; link = verifier->next.items[link]) {
        const Change *change = change_at(verifier, link);
        if (change->partner < WALL_BIT && world->bodies[change->partner].role != ROLE_GHOST) {
            return change->time;
        }
    }
    return INFINITY;
}

static double match(Verifier *verifier, uint32_t index, Grain *truth) {
    uint32_t link = verifier->cursors[index];
    double wrong = INFINITY;
    if (!(link & ASTRAY)) {
        if (link) {
            Grain after = state_before(verifier, index, verifier->next.items[link]);
            if (same_state(&after, truth)) {
                verifier->cursors[index] = verifier->next.items[link];
                return INFINITY;
            }
        }
        wrong = go_astray(verifier, index, truth->track.stamp);
    }
    truth->body.role = ROLE_GHOST;
    Leg *last = &verifier->legs.items[(verifier->cursors[index] & ~ASTRAY) - 1];
    last->until = truth->track.stamp;
    add_leg(verifier, index, truth, truth->track.stamp, last->first_false);
    return wrong;
}

/* In three passes, so that each one's cache misses overlap. */
static double match_all(Verifier *verifier, Grain *truths, size_t count) {
    const IdMap *ghosts = &verifier->halo->ghosts;
    const Engine *engine = verifier->engine;
    Indices *indices = &verifier->touched;
    ARRAY_RESERVE(*indices, count);
    for (size_t i = 0; i < count; i++) {
        id_map_prefetch(ghosts, truths[i].body.id);
    }
    for (size_t i = 0; i < count; i++) {
        uint32_t index = indices->items[i] = id_map_get(ghosts, truths[i].body.id);
        fetch_ahead(&verifier->cursors[index]);
        fetch_ahead(&engine->world->tracks[index]);
        fetch_ahead(&engine->world->bodies[index]);
        fetch_ahead(&engine->near->vicinities[index]);
    }
    double wrong = INFINITY;
    for (size_t i = 0; i < count; i++) {
        wrong = lesser(wrong, match(verifier, indices->items[i], &truths[i]));
    }
    return wrong;
}

/* No point of a particle's path from `from` to `until` is further than this from any other. */
static double path_length(const World *world, const Grain *grain, double from, double until) {
    Sphere sphere = any_sphere(world, &grain->track, &grain->body, from);
    double time = until - from;
    return (scree_norm(sphere.velocity) + scree_norm(sphere.acceleration) * time) * time;
}

/* How far from its present skin an owned particle near another rank has been in this window. */
static double wander(const Verifier *verifier, const Indices *relisted, double start, double end) {
    const World *world = verifier->engine->world;
    double furthest = 0;
    for (size_t i = 0; i < relisted->count; i++) {
        uint32_t index = relisted->items[i];
        for (uint32_t link = verifier->cursors[index];; link = verifier->next.items[link]) {
            Grain grain = state_before(verifier, index, link);
            furthest = greater(furthest, path_length(world, &grain, start, end));
            if (!link) {
                break;
            }
        }
    }
    return furthest;
}

/* The first time at which a leg touches the path that an owned particle took. */
static double first_touch(const Verifier *verifier, const Leg *leg, uint32_t index, double end) {
    const World *world = verifier->engine->world;
    for (uint32_t link = verifier->cursors[index];; link = verifier->next.items[link]) {
        Grain own = state_before(verifier, index, link);
        double from = greater(leg->from, own.track.stamp);
        double until = link ? lesser(change_at(verifier, link)->time, end) : end;
        if (from <= until && !is_gone(&own.body)) {
            double time = grains_time(world, &own, &leg->grain, from, until);
            if (time >= leg->from && time <= until) {
                return time;
            }
        }
        if (!link) {
            return INFINITY;
        }
    }
}

static double check_leg(Verifier *verifier, const Leg *leg, double end, double wandered) {
    const Halo *halo = verifier->halo;
    Engine *engine = verifier->engine;
    const World *world = engine->world;
    end = lesser(end, leg->until);
    if (is_gone(&leg->grain.body) || leg->from > end) {
        return INFINITY;
    }
    Sphere sphere = any_sphere(world, &leg->grain.track, &leg->grain.body, leg->from);
    double length = path_length(world, &leg->grain, leg->from, end);
    Ball ball = {space_wrap(&world->space, sphere.position), 1.001 * (sphere.radius + length)};
    if (region_distance(&halo->homes[halo->ranks->rank], &world->space, ball.centre) >
        ball.radius) {
        return INFINITY;
    }
    if (length + wandered > 2 * engine->near->scales.longest_skin) {
        return leg->from; /* it could have met another image */
    }
    ball.radius += wandered;
    neighbours_find(engine->near, ball);
    double first = INFINITY;
    for (size_t i = 0; i < engine->near->found.count + verifier->absorbed.count; i++) {
        uint32_t index = i < engine->near->found.count
                             ? item_index(engine->near->found.items[i])
                             : verifier->absorbed.items[i - engine->near->found.count];
        if (world->bodies[index].role == ROLE_SHARED) {
            first = lesser(first, first_touch(verifier, leg, index, end));
        }
    }
    return first;
}

double verify_window(Verifier *verifier, double start, double end) {
    Halo *halo = verifier->halo;
    link_changes(verifier);
    post_histories(verifier);
    ranks_swap(halo->ranks, halo->peers, halo->peer_count);

    double wrong = INFINITY;
    for (size_t peer = 0; peer < halo->peer_count; peer++) {
        const Bytes *in = &halo->peers[peer].in;
        wrong = lesser(wrong,
                       match_all(verifier, (Grain *)(void *)in->items, in->count / sizeof(Grain)));
    }
    /* What is left unmatched never happened. */
    for (size_t i = 0; i < verifier->linked.count; i++) {
        const Change *change = change_at(verifier, verifier->linked.items[i]);
        uint32_t link = verifier->cursors[change->index];
        if (change->before.body.role == ROLE_GHOST && link && !(link & ASTRAY)) {
            wrong = lesser(wrong, go_astray(verifier, change->index, INFINITY));
        }
    }
    double wandered = greater(wander(verifier, &halo->moved, start, end),
                              wander(verifier, &halo->tight, start, end));
    for (size_t i = 0; i < verifier->legs.count; i++) {
        const Leg *leg = &verifier->legs.items[i];
        wrong = lesser(wrong, check_leg(verifier, leg, lesser(end, wrong), wandered));
    }
    return wrong;
}

/* An event is known to be stale by its partner's stamp, so a ghost that had a false state under its
   true stamp must take a new index. */
static uint32_t correct(const Verifier *verifier, const Leg *leg) {
    Halo *halo = verifier->halo;
    Engine *engine = verifier->engine;
    uint32_t link = leg->first_false;
    while (link && change_at(verifier, link)->time != leg->grain.track.stamp) {
        link = verifier->next.items[link];
    }
    if (!link) {
        neighbours_replace(engine->near, leg->index, &leg->grain);
        return leg->index;
    }
    neighbours_remove(engine->near, leg->index);
    uint32_t index = neighbours_add(engine->near, &leg->grain, NULL);
    for (size_t i = 0; i < engine->world->property_count; i++) {
        world_properties(engine->world, index)[i] = world_properties(engine->world, leg->index)[i];
    }
    halo_reserve(halo);
    id_map_set(&halo->ghosts, leg->grain.body.id, index);
    return index;
}

void settle_window(Verifier *verifier, double time) {
    Engine *engine = verifier->engine;
    Journal *journal = engine->journal;
    Indices *touched = &verifier->touched;
    touched->count = 0;
    for (size_t i = 0; i < verifier->linked.count; i++) {
        verifier->cursors[change_at(verifier, verifier->linked.items[i])->index] = 0;
    }
    for (size_t i = 0; i < journal->impacts.count && journal->impacts.items[i].time < time; i++) {
        totals_add(engine->totals, &journal->impacts.items[i].impact);
    }
    for (size_t i = journal->changes.count; i-- > 0 && journal->changes.items[i].time >= time;) {
        neighbours_replace(engine->near, journal->changes.items[i].index,
                           &journal->changes.items[i].before);
        *ARRAY_PUSH(*touched) = journal->changes.items[i].index;
    }
    for (size_t i = journal->predictions.count;
         i-- > 0 && journal->predictions.items[i].time >= time;) {
        *ARRAY_PUSH(*touched) = journal->predictions.items[i].index;
    }
    for (size_t i = 0; i < verifier->legs.count; i++) {
        const Leg *leg = &verifier->legs.items[i];
        verifier->cursors[leg->index] = 0;
        if (leg->from < time && time <= leg->until) {
            uint32_t index = correct(verifier, leg);
            *ARRAY_PUSH(*touched) = index;
        }
    }
    engine->near->now = time;
    engine_check_walls(engine);
    engine_mend_all(engine, touched);
}
