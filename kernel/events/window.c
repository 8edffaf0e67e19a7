#include "events/window.h"

#include "base/threshold.h"

/* Events between two looks at the clock and at signals. */
enum { BUDGET = THRESHOLD(1 << 15, 50) };

/* What each rank says of a window. One reduction takes the least of each, so the greatest of those
   that are negated. */
enum { SAID_WRONG, SAID_REACHED, SAID_HALTED, SAID_EVENTS, SAID_UNTIDY, SAID_WORN, SAID_CALLS };

/* Every so many changes in the journal count toward a particle's weight. */
enum { ACTIVITY_SAMPLE = 4 };

void windows_init(Windows *windows, Domain *domain, Totals *totals, VectorWidth width) {
    *windows = (Windows){
        .domain = domain,
        .verifier = {.halo = &domain->halo, .engine = &windows->engine},
        .pacing = pacing_new(&domain->scene->tuning),
    };
    domain->near.method = domain->scene->tuning.search;
    engine_init(&windows->engine, &domain->near, totals, width);
    windows->engine.journal = domain->ranks->count > 1 ? &windows->journal : NULL;
}

void windows_free(Windows *windows) {
    engine_forget(&windows->engine);
    verifier_free(&windows->verifier);
    free(windows->journal.changes.items);
    free(windows->journal.predictions.items);
    free(windows->journal.impacts.items);
}

void windows_lay_out(Windows *windows, double now) {
    /* A drift looks at every particle, at an eighth of the cost of its part in a collision. */
    double base = 1 + windows->pacing.drifts / (8 * ACTIVITY_SAMPLE);
    engine_forget(&windows->engine);
    domain_lay_out(windows->domain, now, base, windows->pacing.depth);
    pacing_restart(&windows->pacing, &windows->engine);
}

static void lay_out_again(Windows *windows) {
    double now = windows->domain->near.now;
    windows_lay_out(windows, now);
    engine_start(&windows->engine, now);
}

void windows_start_drift(Windows *windows, double now) {
    windows->pacing.drifts++;
    engine_start(&windows->engine, now);
}

static void confer(Windows *windows, double start, double end, bool *calls, double *said) {
    Engine *engine = &windows->engine;
    Journal *journal = &windows->journal;
    uint64_t events_before = engine->events;
    journal->changes.count = journal->predictions.count = journal->impacts.count = 0;
    said[SAID_REACHED] = engine_advance(engine, windows->domain->halo.is_outgrown ? start : end,
                                        pacing_budget(&windows->pacing, engine));
    said[SAID_WRONG] = verify_window(&windows->verifier, start, said[SAID_REACHED]);
    said[SAID_HALTED] = engine->halt.time;
    said[SAID_EVENTS] = -(double)(engine->events - events_before);
    said[SAID_UNTIDY] = -(windows->domain->halo.is_outgrown || neighbours_are_untidy(engine->near));
    said[SAID_WORN] = -tree_wear(&engine->near->trees[LISTED]);
    for (int call = 0; call < CALL_COUNT; call++) {
        said[SAID_CALLS + call] = -calls[call];
    }
    ranks_min(windows->domain->ranks, said, SAID_CALLS + CALL_COUNT);
    for (int call = 0; call < CALL_COUNT; call++) {
        calls[call] = said[SAID_CALLS + call] < 0;
    }
}

static void sample_activity(Windows *windows) {
    const Journal *journal = &windows->journal;
    domain_reserve_activity(windows->domain);
    for (size_t i = 0; i < journal->changes.count; i += ACTIVITY_SAMPLE) {
        windows->domain->activity[journal->changes.items[i].index / ACTIVITY_GROUP]++;
    }
}

static void prepare_next(Windows *windows, double start, double end, const double *said) {
    Engine *engine = &windows->engine;
    Pacing *pacing = &windows->pacing;
    windows->count++;
    windows->rollbacks += said[SAID_WRONG] < said[SAID_REACHED];
    bool is_untidy = said[SAID_UNTIDY] < 0;
    if (!is_untidy) {
        double length = greater(said[SAID_REACHED] - start, 0.1 * (end - start));
        pacing_note_window(pacing, length, engine->near->now < end, -said[SAID_EVENTS]);
    }
    /* Contacts at one instant can hang on each other in a chain of any length. */
    bool is_stuck_fast = said[SAID_WRONG] <= start && said[SAID_REACHED] > start;
    pacing->depth *= is_stuck_fast ? 1.5 : 1;
    if (is_untidy || is_stuck_fast ||
        pacing_review(pacing, windows->domain->ranks, engine, windows->domain->particles)) {
        lay_out_again(windows);
        return;
    }
    /* Ranks rebuild their trees together, or each would wait for the others'. */
    if (said[SAID_WORN] < -0.9 && tree_wear(&engine->near->trees[LISTED]) > 0.5) {
        neighbours_plant_tree(engine->near, LISTED);
    }
    halo_update(&windows->domain->halo);
    engine_mend_all(engine, &windows->domain->halo.relisted);
}

static bool run_window(Windows *windows, double until, bool *calls) {
    Engine *engine = &windows->engine;
    double start = engine->near->now;
    double end = lesser(after_tick(start, windows->pacing.window), until);
    if (until - end < 0.3 * windows->pacing.window) {
        end = until;
    }
    double said[SAID_CALLS + CALL_COUNT];
    confer(windows, start, end, calls, said);

    /* A halt counts only if all that led to it has held. */
    double time = lesser(said[SAID_WRONG], said[SAID_REACHED]);
    bool halts = said[SAID_HALTED] <= start ||
                 (said[SAID_HALTED] <= time && said[SAID_HALTED] < said[SAID_WRONG]);
    if (!halts || engine->halt.time > time) {
        engine->halt.time = INFINITY;
    }
    sample_activity(windows);
    settle_window(&windows->verifier, time);
    if (!halts) {
        prepare_next(windows, start, end, said);
    }
    return !halts;
}

bool windows_advance(Windows *windows, double until, bool *calls) {
    if (windows->domain->ranks->count > 1) {
        return run_window(windows, until, calls);
    }
    Engine *engine = &windows->engine;
    if (neighbours_are_untidy(engine->near)) {
        lay_out_again(windows);
    }
    engine_advance(engine, until, BUDGET);
    return isinf(engine->halt.time);
}
