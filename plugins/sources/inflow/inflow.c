/* Feeds particles in by random sequential addition. Time is cut into intervals, and what is due in
   each enters at its middle. */
#include "common/site.h"

#include <stdio.h>

/* For each particle, before it is left to wait. */
enum { TRIES = 500 };

/* What finds no room waits for so many intervals, and is then given up. So a chance crowd costs
   nothing, and an inlet that was long blocked does not gush. */
static const double WAITING_INTERVALS = 16;

/* In one interval the stream moves by this share of the region's depth, or by a radius. Each batch
   looks at all that is in the region, so shorter intervals would cost more, and be no smoother. */
static const double STRIDE_SHARE = 0.125;

/* No interval of more than one particle is longer than this share of the time before it. */
static const double COARSEST_SHARE = 0.01;

/* The state. Amounts are numbers of particles, or with `mass_rate` masses. */
enum {
    COVERED,
    FIRST_ID,
    FEEDS,
    ENTERED,
    AMOUNT_GIVEN,
    AMOUNT_LOST,
    AMOUNT_WAITING,
    HAS_WARNED,
    STATE_COUNT
};

typedef struct {
    Recipe recipe;
    double rate, mass_rate, from, until, every;

    double flow; /* the amount in unit time */
    double mean_radius, mean_mass;
    double stride_time;
    double state[STATE_COUNT];
} Inflow;

static const ScreeParam params[] = {
    SCREE_PARAM(Inflow, rate, SCREE_NUMBER, "(0, inf)", "none",
                "particles in unit time; or give `mass_rate`"),
    SCREE_PARAM(Inflow, mass_rate, SCREE_NUMBER, "(0, inf)", "none",
                "mass in unit time; or give `rate`"),
    SCREE_PARAM(Inflow, from, SCREE_NUMBER, "[0, inf)", "0",
                "when it begins, from its stage's start"),
    SCREE_PARAM(
        Inflow, until, SCREE_NUMBER, "(0, inf)", "none",
        "when it ends, likewise; at the latest with its stage, or at the top level with the run"),
    SCREE_PARAM(Inflow, every, SCREE_AUTO, "(0, inf)", "auto",
                "the time between batches; `auto` makes a steady stream"),
    RECIPE_PARAMS("kT: velocities are drawn from Maxwell's distribution"),
    SCREE_PARAMS_END,
};

/* Sizes come in a fixed order, so a crowded inlet does not favour the small. Multiples of the
   golden ratio keep listed sizes close to their shares at all times. */
static double radius_of(const Inflow *inflow, double number) {
    ScreeRandom stream =
        scree_random(inflow->recipe.host->seed + 0x512e5, (uint64_t)inflow->state[FIRST_ID]);
    return recipe_radius(&inflow->recipe, fmod(0.5 + 0.6180339887498949 * number, 1),
                         scree_random(stream.state, (uint64_t)number));
}

static double amount_of(const Inflow *inflow, double mass) {
    return isnan(inflow->rate) ? mass : 1;
}

static bool init(void *self, const ScreeHost *host) {
    enum { SAMPLES = 4096 };
    Inflow *inflow = self;
    if (!recipe_check(&inflow->recipe, host) ||
        !scree_one_of(host, "rate", !isnan(inflow->rate), "mass_rate", !isnan(inflow->mass_rate))) {
        return false;
    }
    if (inflow->until <= inflow->from) {
        return host->fail(host, "until", "`until` must be later than `from`");
    }
    inflow->flow = isnan(inflow->rate) ? inflow->mass_rate : inflow->rate;
    for (int i = 0; i < SAMPLES; i++) {
        double radius = radius_of(inflow, i);
        inflow->mean_radius += radius / SAMPLES;
        inflow->mean_mass += recipe_mass(&inflow->recipe, radius) / SAMPLES;
    }
    return true;
}

static double time_for_one(const Inflow *inflow) {
    return amount_of(inflow, inflow->mean_mass) / inflow->flow;
}

static double next_interval(const Inflow *inflow) {
    double steady = fmin(inflow->stride_time, COARSEST_SHARE * inflow->state[COVERED]);
    return fmax(isnan(inflow->every) ? steady : inflow->every, time_for_one(inflow));
}

/* Of the next interval, counted from `from`. What would be left as a sliver joins it. */
static double next_end(const Inflow *inflow) {
    double interval = next_interval(inflow);
    double end = inflow->state[COVERED] + interval;
    return end + interval / 2 > inflow->until - inflow->from ? inflow->until - inflow->from : end;
}

static void tell(const Inflow *inflow, ScreeInlet *inlet) {
    const double *state = inflow->state;
    double end = next_end(inflow);
    inlet->time =
        end > state[COVERED] ? inlet->start + inflow->from + (state[COVERED] + end) / 2 : INFINITY;
    double particles =
        (state[AMOUNT_LOST] + state[AMOUNT_WAITING]) / amount_of(inflow, inflow->mean_mass);
    inlet->shortfall = particles > 0 ? fmax(round(particles), 1) : 0;
    inlet->mass_shortfall = particles * inflow->mean_mass;
}

static double depth_along(const ScreeInlet *inlet, ScreeVec way) {
    ScreeVec size = scree_sub(inlet->high, inlet->low);
    return scree_is_zero(way)
               ? INFINITY
               : (fabs(way.x) * size.x + fabs(way.y) * size.y + fabs(way.z) * size.z) /
                     scree_norm(way);
}

static bool open_inlet(void *self, const ScreeFrame *frame, ScreeInlet *inlet) {
    Inflow *inflow = self;
    const Recipe *recipe = &inflow->recipe;
    inlet->smallest_radius = recipe_smallest(recipe);
    inlet->largest_radius = recipe_largest(recipe);
    inlet->speed = scree_norm(recipe->velocity) + sqrt(recipe->temperature / inflow->mean_mass);
    inlet->mean_mass = inflow->mean_mass;
    inlet->across = recipe->region.across;

    Site site;
    bool is_good = site_open(&site, recipe, frame, 1, inlet->largest_radius);
    inlet->low = site.region.low;
    inlet->high = site.region.high;
    if (is_good) {
        ScreeRandom random = scree_random(0, 0);
        ScreeVec point = region_draw(&site.region, inlet->smallest_radius, &random);
        inlet->level = scree_dot(grid_wrap(frame, point), inlet->across);
    }
    site_close(&site);

    double depth = fmin(depth_along(inlet, recipe->velocity), depth_along(inlet, frame->gravity));
    double stride = fmax(inflow->mean_radius,
                         STRIDE_SHARE * (isinf(depth) ? 2 * region_room(&site.region) : depth));
    double fall = 2 * scree_norm(frame->gravity) * stride;
    inflow->stride_time = 2 * stride / (inlet->speed + sqrt(inlet->speed * inlet->speed + fall));
    tell(inflow, inlet);
    if (is_good && time_for_one(inflow) < 1e-12 * frame->duration) {
        return recipe->host->fail(recipe->host, isnan(inflow->rate) ? "mass_rate" : "rate",
                                  "this is over 1e12 particles in the run: check the units");
    }
    return is_good;
}

static bool find_room(Site *site, ScreeParticle *particle, ScreeRandom *random) {
    for (int try = 0; try < TRIES; try++) {
        particle->position = region_draw(&site->region, particle->radius, random);
        if (site_has_room(site, particle->position, particle->radius)) {
            site_take(site, particle->position, particle->radius);
            return true;
        }
    }
    return false;
}

/* Gives particles until no more than half of one is owed, or there is no room. */
static bool give(Inflow *inflow, Site *site, ScreeSink *sink, double due, uint64_t most) {
    const Recipe *recipe = &inflow->recipe;
    double *state = inflow->state;
    state[AMOUNT_WAITING] = 0;
    for (uint64_t count = 0;; count++) {
        double radius = radius_of(inflow, state[ENTERED]);
        ScreeParticle particle =
            scree_particle(recipe->velocity, radius, recipe_mass(recipe, radius));
        double owed = due - state[AMOUNT_GIVEN] - state[AMOUNT_LOST];
        if (owed < amount_of(inflow, particle.mass) / 2) {
            return true;
        }
        ScreeRandom random =
            scree_random(scree_random(recipe->host->seed, (uint64_t)state[FEEDS]).state,
                         (uint64_t)sink->next_id);
        if (count == most || !find_room(site, &particle, &random)) {
            state[AMOUNT_WAITING] = owed;
            return true;
        }
        particle.velocity = recipe->velocity;
        if (recipe->temperature > 0) {
            ScreeVec heat = scree_across(scree_gaussian_vec(&random), site->region.across);
            particle.velocity =
                scree_add_scaled(recipe->velocity, heat, sqrt(recipe->temperature / particle.mass));
        }
        if (!sink->add(sink, &particle, NULL, 0)) {
            return false;
        }
        state[ENTERED]++;
        state[AMOUNT_GIVEN] += amount_of(inflow, particle.mass);
    }
}

/* How many are owed, but no more than the region could hold. */
static uint64_t count_owed(const Inflow *inflow, const Site *site, double due) {
    const Region *region = &site->region;
    double owed = due - inflow->state[AMOUNT_GIVEN] - inflow->state[AMOUNT_LOST];
    double room = site->frame->transparent ? INFINITY : region_volume(region);
    uint64_t count = 0;
    for (; owed > 0 && room > 0 && count < INT32_MAX; count++) {
        double radius = radius_of(inflow, inflow->state[ENTERED] + (double)count);
        owed -= amount_of(inflow, recipe_mass(&inflow->recipe, radius));
        room -= region_taken_by(region, radius);
    }
    return count;
}

static void give_up_waiting(Inflow *inflow, double time) {
    const Recipe *recipe = &inflow->recipe;
    double *state = inflow->state;
    double patience = fmax(WAITING_INTERVALS * inflow->flow * next_interval(inflow),
                           amount_of(inflow, recipe_mass(recipe, recipe_largest(recipe))));
    double lost = fmax(state[AMOUNT_WAITING] - patience, 0);
    if (lost > 0 && state[AMOUNT_LOST] == 0 && recipe->host->note_at != NULL) {
        char text[128];
        (void)snprintf(text, sizeof text,
                       "inflow: at time %.6g the inlet is blocked, and falls behind", time);
        recipe->host->note_at(recipe->host, NULL, 0, text);
    }
    state[AMOUNT_LOST] += lost;
    state[AMOUNT_WAITING] -= lost;
}

/* A batch is too small to tell, so this tries places of its own. Walls move, so it looks again,
   ever more rarely. */
static void warn_of_sides(Inflow *inflow, Site *site, ScreeSink *sink) {
    enum { PLACES = 256 };
    uint64_t feeds = (uint64_t)inflow->state[FEEDS];
    if (inflow->state[HAS_WARNED] != 0 || (feeds & (feeds - 1)) != 0 || sink->warn == NULL) {
        return;
    }
    Grain trials[PLACES];
    size_t count = 0;
    ScreeRandom random = scree_random(inflow->recipe.host->seed + 0x51de, feeds);
    for (int i = 0; i < PLACES; i++) {
        Grain *trial = &trials[count];
        trial->radius = radius_of(inflow, i);
        trial->position = region_draw(&site->region, trial->radius, &random);
        count += site_has_room(site, trial->position, trial->radius);
    }
    for (SiteWall *wall = site->walls; wall < site->walls + site->frame->wall_count; wall++) {
        if (site_count_sealed(wall, trials, count) > 0) {
            const char *name = wall->enclosure.wall->name;
            char text[1024];
            (void)snprintf(
                text, sizeof text,
                "particles can enter both inside and outside the closed wall '%s'. " SIDE_ADVICE,
                name, name, name);
            sink->warn(sink, text);
            inflow->state[HAS_WARNED] = 1;
        }
    }
}

static bool feed(void *self, ScreeSink *sink, ScreeInlet *inlet) {
    Inflow *inflow = self;
    double *state = inflow->state;
    state[FIRST_ID] = state[FEEDS]++ == 0 ? (double)sink->next_id : state[FIRST_ID];
    state[COVERED] = next_end(inflow);
    double due = inflow->flow * state[COVERED];

    Site site;
    bool is_good = site_open(&site, &inflow->recipe, sink->frame, 1, inlet->largest_radius);
    uint64_t most = is_good ? count_owed(inflow, &site, due) : 0;
    is_good = is_good && site_survey(&site, sink->frame, most + 1, inlet->largest_radius);
    if (is_good) {
        warn_of_sides(inflow, &site, sink);
        is_good = give(inflow, &site, sink, due, most);
    }
    site_close(&site);
    give_up_waiting(inflow, inlet->time);
    tell(inflow, inlet);
    return is_good;
}

static size_t save(void *self, const double **values) {
    *values = ((Inflow *)self)->state;
    return STATE_COUNT;
}

static bool restore(void *self, const double *values, size_t count) {
    for (size_t i = 0; count == STATE_COUNT && i < count; i++) {
        bool is_count = i == FIRST_ID || i == FEEDS || i == ENTERED;
        if (!(values[i] >= 0 && values[i] < (is_count ? 0x1p53 : INFINITY))) {
            return false;
        }
        ((Inflow *)self)->state[i] = values[i];
    }
    return count == STATE_COUNT;
}

static void forecast(const void *self, const ScreeFrame *frame, ScreeSupply *supply) {
    recipe_forecast(&((const Inflow *)self)->recipe, frame, supply);
    supply->count = INFINITY;
}

static const ScreeSource source = {
    .size = sizeof source, .open_inlet = open_inlet, .feed = feed, .forecast = forecast};

const ScreePlugin scree_plugin = {
    SCREE_PLUGIN_HEAD,
    .kind = SCREE_SOURCE,
    .name = "inflow",
    .table = &source,
    .instance_size = sizeof(Inflow),
    .params = params,
    .init = init,
    .destroy = recipe_destroy,
    .save = save,
    .restore = restore,
};
