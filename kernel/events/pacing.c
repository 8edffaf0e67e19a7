#include "events/pacing.h"

/* In mean diameters. A shallower halo makes skins so thin that it costs more than it saves. */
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

Pacing pacing_new(const Tuning *tuning) {
    return (Pacing){
        .tuning = tuning,
        .window = INFINITY,
        .depth = isnan(tuning->halo) ? THINNEST_HALO : tuning->halo,
        .patience = 1,
    };
}

void pacing_restart(Pacing *pacing, const Engine *engine) {
    pacing->review = (Review){.events_before = engine->events};
    pacing->drifts = pacing->imbalance = 0;
}

uint64_t pacing_budget(const Pacing *pacing, const Engine *engine) {
    double events = pacing->tuning->window;
    return isnan(events) ? (uint64_t)(4 * WINDOW_EVENTS)
                         : 1 + (uint64_t)lesser(events * engine->world->count, 1e7);
}

void pacing_note_window(Pacing *pacing, double length, bool is_cut, double events) {
    pacing->review.windows++;
    pacing->review.cut_short += is_cut;
    pacing->review.busiest_events += events;
    if (!isnan(pacing->tuning->window)) {
        return;
    }
    if (is_cut) {
        pacing->window = greater(WINDOW_CUT * length, 0x1p-300);
    } else if (events > WINDOW_EVENTS) {
        pacing->window = length / WINDOW_GROWTH;
    } else if (length >= 0.5 * pacing->window) {
        pacing->window *= events < 16 ? 2 : WINDOW_GROWTH;
    }
}

bool pacing_review(Pacing *pacing, const Ranks *ranks, const Engine *engine, double particles) {
    Review *seen = &pacing->review;
    double layout = LAYOUT_COST * particles / ranks->count + 20 * WINDOW_COST;
    if (seen->busiest_events + WINDOW_COST * seen->windows < 4 * layout) {
        return false;
    }
    double own = (double)(engine->events - seen->events_before);
    uint64_t totals[2] = {engine->events - seen->events_before,
                          engine->world->count - engine->near->gone};
    ranks_max(ranks, &own, 1);
    ranks_add_counts(ranks, totals, 2);
    double ghosts = (double)totals[1] - particles;
    double events = seen->busiest_events;
    double halo = pacing->depth;
    if (isnan(pacing->tuning->halo)) {
        if (events < FEWEST_EVENTS * seen->cut_short &&
            ghosts < particles / 2 + 32.0 * ranks->count) {
            pacing->depth *= events < FEWEST_EVENTS / 8 * seen->cut_short ? 2 : 1.3;
        } else if (events > MOST_EVENTS * (seen->cut_short + 1) && halo > THINNEST_HALO) {
            pacing->depth = greater(halo / 1.3, THINNEST_HALO);
        }
    }
    pacing->imbalance += own - (double)totals[0] / ranks->count;
    *seen = (Review){.events_before = engine->events};
    if (pacing->imbalance > pacing->patience * layout) {
        /* Some imbalance has no cure, so each attempt waits longer. */
        pacing->patience = lesser(1.5 * pacing->patience, 16);
        return true;
    }
    return pacing->depth != halo;
}
