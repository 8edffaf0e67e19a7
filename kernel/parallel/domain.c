#include "parallel/domain.h"

#include "base/pages.h"

/* Events between two looks at the clock and at signals. */
enum { BUDGET = 1 << 15 };

/* Every so many changes in the journal count toward a particle's weight. */
enum { ACTIVITY_SAMPLE = 4 };

/* In mean diameters. A thinner halo cuts leashes so short that it costs more than it saves. */
static const double THINNEST_HALO = 0.6;

/* Events on the busiest rank for each window that is cut short. Outside these the halo changes. */
static const double FEWEST_EVENTS = 3e3;
static const double MOST_EVENTS = 5e4;

/* Costs, in events: of a window's messages, and of a layout for each particle. */
static const double WINDOW_COST = 50;
static const double LAYOUT_COST = 8;

/* A window of more events than this saves no time, and its journal crowds the cache. */
static const double WINDOW_EVENTS = 1500;
static const double WINDOW_GROWTH = 1.02;
static const double WINDOW_CUT = 0.7;

static bool is_alone(const Domain *domain) { return domain->ranks->count == 1; }

bool domain_init(Domain *domain, const Ranks *ranks, const Setup *setup, World *world, Tally *tally,
                 Error *error) {
    *domain = (Domain){
        .ranks = ranks,
        .setup = setup,
        .window = INFINITY,
        .halo = isnan(setup->tuning.halo) ? THINNEST_HALO : setup->tuning.halo,
        .patience = 1,
    };
    bool ready = engine_init(&domain->engine, world, tally, &setup->tuning, error);
    if (!is_alone(domain)) {
        border_init(&domain->border, ranks, &domain->engine);
        domain->verifier.border = &domain->border;
        domain->engine.journal = &domain->journal;
    }
    return ranks_agree(ranks, error) && ready;
}

void domain_free(Domain *domain) {
    if (!is_alone(domain)) {
        border_free(&domain->border);
        verifier_free(&domain->verifier);
    }
    engine_free(&domain->engine);
    pages_free(domain->activity);
    free(domain->journal.changes.items);
    free(domain->journal.replans.items);
    free(domain->journal.impacts.items);
}

static void forget_activity(Domain *domain) {
    pages_free(domain->activity);
    domain->activity = NULL;
    domain->activity_size = 0;
}

static void reserve_activity(Domain *domain) {
    if (domain->activity_size <= domain->engine.world->capacity) {
        domain->activity_size = domain->engine.world->capacity + 1;
        domain->activity = pages_resize(domain->activity, domain->activity_size, sizeof(uint32_t));
    }
}

void domain_unload(Domain *domain) {
    engine_unload(&domain->engine);
    forget_activity(domain);
    world_keep_owned(domain->engine.world);
}

/* The two largest radii on any rank, added. */
static double widest_pair(const Domain *domain, double largest) {
    const World *world = domain->engine.world;
    double second = 0;
    uint64_t as_large = 0;
    for (uint32_t index = 0; index < world->count; index++) {
        double radius = world->tracks[index].radius;
        as_large += radius == largest;
        second = radius < largest ? greater(second, radius) : second;
    }
    ranks_max(domain->ranks, &second, 1);
    ranks_add_counts(domain->ranks, &as_large, 1);
    return largest + (as_large > 1 ? largest : second);
}

static bool measure_scales(Domain *domain, Error *error) {
    const World *world = domain->engine.world;
    Sum radii = {0};
    uint64_t count = world->count;
    double largest = 0;
    for (uint32_t index = 0; index < world->count; index++) {
        sum_add(&radii, world->tracks[index].radius);
        largest = greater(largest, world->tracks[index].radius);
    }
    ranks_add_sums(domain->ranks, &radii, 1);
    ranks_add_counts(domain->ranks, &count, 1);
    ranks_max(domain->ranks, &largest, 1);
    domain->particles = (double)count;
    domain->scales = (Scales){count ? sum_value(&radii) / (double)count : 1, largest, INFINITY};

    double pair = widest_pair(domain, largest);
    for (int axis = 0; axis < 3; axis++) {
        double period = scree_component(world->space.period, axis);
        if (period > 0 && period < 2.01 * pair) {
            return fail_at(
                error, (Where){domain->setup->path, 0},
                "periodic.%c: the period %g is too short; it must be at least %g, a little "
                "over the two largest diameters together",
                "xyz"[axis], period, 2.01 * pair);
        }
        if (period > 0) {
            domain->scales.longest_leash =
                lesser(domain->scales.longest_leash, 0.24 * (period / 2 - pair));
        }
    }
    return true;
}

static void lay_out(Domain *domain, double now) {
    Engine *engine = &domain->engine;
    Border *border = &domain->border;
    if (is_alone(domain)) {
        bool keep_leashes = engine->plans && engine->gone == 0;
        world_keep_owned(engine->world);
        engine_load(engine, domain->scales, now, keep_leashes);
        return;
    }
    engine_unload(engine);
    reserve_activity(domain);
    /* A drift predicts every particle once, at a third of the cost of its part in a collision. */
    double base = 1 + domain->review.drifts / (3 * ACTIVITY_SAMPLE);
    bisect(domain->ranks, engine->world, now, base, domain->activity, border->cuts);
    forget_activity(domain);
    border->depth = domain->halo * 2 * domain->scales.mean_radius;
    border->margin = border->depth * 2 / 3;
    border_lay_out(border, domain->scales, now);
    domain->review = (Review){.events_before = engine->events};
    domain->counts.layouts++;
}

bool domain_load(Domain *domain, double now, Error *error) {
    if (!measure_scales(domain, error)) {
        return false;
    }
    lay_out(domain, now);
    return true;
}

static void lay_out_again(Domain *domain) {
    double now = domain->engine.now;
    lay_out(domain, now);
    engine_list(&domain->engine);
    engine_start(&domain->engine, now);
}

void domain_start_drift(Domain *domain, double now) {
    domain->review.drifts++;
    engine_start(&domain->engine, now);
}

/* Returns whether the halo or the load calls for a new layout. */
static bool review(Domain *domain) {
    const Engine *engine = &domain->engine;
    Review *seen = &domain->review;
    double ranks = domain->ranks->count;
    double layout = LAYOUT_COST * domain->particles / ranks + 20 * WINDOW_COST;
    if (seen->busiest_events + WINDOW_COST * seen->windows < 4 * layout) {
        return false;
    }
    double own = (double)(engine->events - seen->events_before);
    uint64_t totals[2] = {engine->events - seen->events_before,
                          engine->world->count - engine->gone};
    ranks_max(domain->ranks, &own, 1);
    ranks_add_counts(domain->ranks, totals, 2);
    double ghosts = (double)totals[1] - domain->particles;
    double events = seen->busiest_events;
    double halo = domain->halo;
    if (isnan(domain->setup->tuning.halo)) {
        if (events < FEWEST_EVENTS * seen->cut_short &&
            ghosts < domain->particles / 2 + 32 * ranks) {
            domain->halo *= events < FEWEST_EVENTS / 8 * seen->cut_short ? 2 : 1.3;
        } else if (events > MOST_EVENTS * (seen->cut_short + 1) && halo > THINNEST_HALO) {
            domain->halo = greater(halo / 1.3, THINNEST_HALO);
        }
    }
    double imbalance = seen->imbalance + own - (double)totals[0] / ranks;
    *seen =
        (Review){.events_before = engine->events, .drifts = seen->drifts, .imbalance = imbalance};
    if (imbalance > domain->patience * layout) {
        /* Some imbalance has no cure, so each attempt waits longer. */
        domain->patience = lesser(1.5 * domain->patience, 16);
        return true;
    }
    return domain->halo != halo;
}

enum { SAID_WRONG, SAID_REACHED, SAID_HALTED, SAID_EVENTS, SAID_UNTIDY, SAID_WORN, SAID_CALLS };

static uint64_t window_budget(const Domain *domain) {
    double events = domain->setup->tuning.window;
    return isnan(events) ? (uint64_t)(4 * WINDOW_EVENTS)
                         : 1 + (uint64_t)lesser(events * domain->engine.world->count, 1e7);
}

static void tune_window(Domain *domain, double length, bool is_cut, double events) {
    if (!isnan(domain->setup->tuning.window)) {
        return;
    }
    if (is_cut) {
        domain->window = greater(WINDOW_CUT * length, 0x1p-300);
    } else if (events > WINDOW_EVENTS) {
        domain->window = length / WINDOW_GROWTH;
    } else if (length >= 0.5 * domain->window) {
        domain->window *= events < 16 ? 2 : WINDOW_GROWTH;
    }
}

static bool run_window(Domain *domain, double until, bool *calls) {
    Engine *engine = &domain->engine;
    Journal *journal = &domain->journal;
    double start = engine->now;
    double end = lesser(after_tick(start, domain->window), until);
    if (until - end < 0.3 * domain->window) {
        end = until;
    }
    uint64_t events_before = engine->events;
    journal->changes.count = journal->replans.count = journal->impacts.count = 0;
    double reached =
        engine_advance(engine, domain->border.is_outgrown ? start : end, window_budget(domain));

    /* One reduction a window: the least of each, so the greatest of those that are negated. */
    double said[SAID_CALLS + CALL_KINDS] = {
        [SAID_WRONG] = verify_window(&domain->verifier, start, reached),
        [SAID_REACHED] = reached,
        [SAID_HALTED] = engine->halt.time,
        [SAID_EVENTS] = -(double)(engine->events - events_before),
        [SAID_UNTIDY] = -(domain->border.is_outgrown || engine_is_untidy(engine)),
        [SAID_WORN] = -tree_wear(&engine->tree),
    };
    for (int call = 0; call < CALL_KINDS; call++) {
        said[SAID_CALLS + call] = -calls[call];
    }
    ranks_min(domain->ranks, said, COUNT_OF(said));
    for (int call = 0; call < CALL_KINDS; call++) {
        calls[call] = said[SAID_CALLS + call] < 0;
    }

    double time = lesser(said[SAID_WRONG], said[SAID_REACHED]);
    bool halts = said[SAID_HALTED] <= start ||
                 (said[SAID_HALTED] <= time && said[SAID_HALTED] < said[SAID_WRONG]);
    if (!halts || engine->halt.time > time) {
        engine->halt.time = INFINITY;
    }
    reserve_activity(domain);
    for (size_t i = 0; i < journal->changes.count; i += ACTIVITY_SAMPLE) {
        domain->activity[journal->changes.items[i].index]++;
    }
    settle_window(&domain->verifier, time);
    if (halts) {
        return false;
    }

    bool is_cut = time < end;
    domain->counts.windows++;
    domain->counts.rollbacks += said[SAID_WRONG] < said[SAID_REACHED];
    domain->review.windows++;
    domain->review.cut_short += is_cut;
    domain->review.busiest_events -= said[SAID_EVENTS];
    bool is_untidy = said[SAID_UNTIDY] < 0;
    if (!is_untidy) {
        double tried =
            isinf(domain->window) || said[SAID_REACHED] > start ? said[SAID_REACHED] : end;
        tune_window(domain, greater(tried - start, 0.1 * lesser(domain->window, end - start)),
                    is_cut, -said[SAID_EVENTS]);
    }
    /* Contacts at one instant can hang on each other in a chain of any length. */
    bool is_stuck_fast = said[SAID_WRONG] <= start && said[SAID_REACHED] > start;
    domain->halo *= is_stuck_fast ? 1.5 : 1;
    if (is_untidy || is_stuck_fast || review(domain)) {
        lay_out_again(domain);
    } else {
        /* Ranks rebuild their trees together, or each would wait for the others'. */
        if (said[SAID_WORN] < -0.9 && tree_wear(&engine->tree) > 0.5) {
            engine_plant_tree(engine);
        }
        border_update(&domain->border);
    }
    return true;
}

bool domain_advance(Domain *domain, double until, bool *calls) {
    if (!is_alone(domain)) {
        return run_window(domain, until, calls);
    }
    Engine *engine = &domain->engine;
    if (engine_is_untidy(engine)) {
        lay_out_again(domain);
    }
    engine_advance(engine, until, BUDGET);
    return isinf(engine->halt.time);
}
