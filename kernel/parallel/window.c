/* Advancing a domain: on several ranks, by one window. */
#include "parallel/domain.h"

/* Events between two looks at the clock and at signals. */
enum { BUDGET = 1 << 15 };

/* What each rank says of a window. One reduction takes the least of each, so the greatest of those
   that are negated. */
enum { SAID_WRONG, SAID_REACHED, SAID_HALTED, SAID_EVENTS, SAID_UNTIDY, SAID_WORN, SAID_CALLS };

static void confer(Domain *domain, double start, double end, bool *calls, double *said) {
    Engine *engine = &domain->engine;
    Journal *journal = &domain->journal;
    uint64_t events_before = engine->events;
    journal->changes.count = journal->replans.count = journal->impacts.count = 0;
    said[SAID_REACHED] = engine_advance(engine, domain->border.is_outgrown ? start : end,
                                        pacing_budget(&domain->pacing, engine));
    said[SAID_WRONG] = verify_window(&domain->verifier, start, said[SAID_REACHED]);
    said[SAID_HALTED] = engine->halt.time;
    said[SAID_EVENTS] = -(double)(engine->events - events_before);
    said[SAID_UNTIDY] = -(domain->border.is_outgrown || engine_is_untidy(engine));
    said[SAID_WORN] = -tree_wear(&engine->tree);
    for (int call = 0; call < CALL_KINDS; call++) {
        said[SAID_CALLS + call] = -calls[call];
    }
    ranks_min(domain->ranks, said, SAID_CALLS + CALL_KINDS);
    for (int call = 0; call < CALL_KINDS; call++) {
        calls[call] = said[SAID_CALLS + call] < 0;
    }
}

static void sample_activity(Domain *domain) {
    const Journal *journal = &domain->journal;
    domain_reserve_activity(domain);
    for (size_t i = 0; i < journal->changes.count; i += ACTIVITY_SAMPLE) {
        domain->activity[journal->changes.items[i].index / ACTIVITY_GROUP]++;
    }
}

static void prepare_next(Domain *domain, double start, double end, const double *said) {
    Engine *engine = &domain->engine;
    Pacing *pacing = &domain->pacing;
    domain->counts.windows++;
    domain->counts.rollbacks += said[SAID_WRONG] < said[SAID_REACHED];
    bool is_untidy = said[SAID_UNTIDY] < 0;
    if (!is_untidy) {
        double length = greater(said[SAID_REACHED] - start, 0.1 * (end - start));
        pacing_note_window(pacing, length, engine->now < end, -said[SAID_EVENTS]);
    }
    /* Contacts at one instant can hang on each other in a chain of any length. */
    bool is_stuck_fast = said[SAID_WRONG] <= start && said[SAID_REACHED] > start;
    pacing->halo *= is_stuck_fast ? 1.5 : 1;
    if (is_untidy || is_stuck_fast ||
        pacing_review(pacing, domain->ranks, engine, domain->particles)) {
        domain_lay_out_again(domain);
        return;
    }
    /* Ranks rebuild their trees together, or each would wait for the others'. */
    if (said[SAID_WORN] < -0.9 && tree_wear(&engine->tree) > 0.5) {
        engine_plant_tree(engine);
    }
    border_update(&domain->border);
}

static bool run_window(Domain *domain, double until, bool *calls) {
    Engine *engine = &domain->engine;
    double start = engine->now;
    double end = lesser(after_tick(start, domain->pacing.window), until);
    if (until - end < 0.3 * domain->pacing.window) {
        end = until;
    }
    double said[SAID_CALLS + CALL_KINDS];
    confer(domain, start, end, calls, said);

    /* A halt counts only if all that led to it has held. */
    double time = lesser(said[SAID_WRONG], said[SAID_REACHED]);
    bool halts = said[SAID_HALTED] <= start ||
                 (said[SAID_HALTED] <= time && said[SAID_HALTED] < said[SAID_WRONG]);
    if (!halts || engine->halt.time > time) {
        engine->halt.time = INFINITY;
    }
    sample_activity(domain);
    settle_window(&domain->verifier, time);
    if (!halts) {
        prepare_next(domain, start, end, said);
    }
    return !halts;
}

bool domain_advance(Domain *domain, double until, bool *calls) {
    if (domain->ranks->count > 1) {
        return run_window(domain, until, calls);
    }
    Engine *engine = &domain->engine;
    if (engine_is_untidy(engine)) {
        domain_lay_out_again(domain);
    }
    engine_advance(engine, until, BUDGET);
    return isinf(engine->halt.time);
}
