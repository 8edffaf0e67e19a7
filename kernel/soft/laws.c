/* Calling the laws, and keeping count of what they are called for. */
#include "soft/soft.h"

#include <inttypes.h>

void law_press(const Instance *law, ScreeBatch *batch, size_t count, size_t history_size,
               double elapsed) {
    batch->elapsed = elapsed;
    for (batch->count = count; batch->count % SCREE_LANES; batch->count++) {
        scree_batch_set(batch, batch->count, scree_batch_get(batch, 0));
        for (size_t k = 0; k < history_size; k++) {
            batch->history[k][batch->count] = batch->history[k][0];
        }
    }
    law->collision.press(law->self, batch);
}

ScreeLoad law_try(const Instance *law, ScreeBatch *batch, ScreePress press) {
    scree_batch_set(batch, 0, press);
    for (size_t k = 0; k < SCREE_MOST_HISTORY; k++) {
        batch->history[k][0] = 0;
    }
    law_press(law, batch, 1, SCREE_MOST_HISTORY, press.elapsed);
    return scree_batch_load(batch, 0);
}

ScreeNeeds law_needs(const Instance *law, double largest_radius) {
    ScreeNeeds needs = {.size = sizeof needs, .largest_radius = largest_radius};
    if (law->collision.needs) {
        law->collision.needs(law->self, &needs);
    }
    return needs;
}

static void pick(ScreeBatchColumn *to, ScreeBatchColumn *from, size_t columns,
                 const uint8_t *places, size_t count) {
    for (size_t k = 0; k < columns; k++) {
        for (size_t i = 0; i < count; i++) {
            to[k][i] = from[k][places[i]];
        }
    }
}

static void put_back(ScreeBatchColumn *to, ScreeBatchColumn *from, size_t columns,
                     const uint8_t *places, size_t count) {
    for (size_t k = 0; k < columns; k++) {
        for (size_t i = 0; i < count; i++) {
            to[k][places[i]] = from[k][i];
        }
    }
}

/* Those contacts of the batch that have one law, and lie within its reach. */
static void press_part(Soft *soft, const Instance *law, size_t first, size_t count,
                       const Instance **laws) {
    ScreeBatch *batch = soft->batch;
    ScreeBatch *part = soft->part;
    uint8_t places[SCREE_BATCH] = {0};
    size_t taken = 0;
    bool reaches =
        soft->reach == 0 || law_needs(law, soft->domain->scales.largest_radius).reach > 0;
    for (size_t i = first; !reaches && i < count; i++) {
        if (laws[i] == law && batch->depth[i] < 0) {
            laws[i] = NULL;
            scree_batch_answer(batch, i, (ScreeLoad){0});
            for (size_t k = 0; k < soft->history_size; k++) {
                batch->history[k][i] = 0;
            }
        }
    }
    for (size_t i = first; i < count; i++) {
        uintptr_t is_taken = laws[i] == law;
        places[taken] = (uint8_t)i;
        taken += is_taken;
        laws[i] = is_taken ? NULL : laws[i];
    }
    pick(part->history, batch->history, soft->history_size, places, taken);
    pick(part->normal, batch->normal, 3, places, taken);
    pick(part->swing, batch->swing, 3, places, taken);
    pick(part->velocity, batch->velocity, 3, places, taken);
    pick(part->spin, batch->spin, soft->rolls ? 3 : 0, places, taken);
    pick(&part->depth, &batch->depth, 1, places, taken);
    pick(&part->radius, &batch->radius, 1, places, taken);
    pick(&part->mass, &batch->mass, 1, places, taken);
    pick(&part->turn, &batch->turn, 1, places, taken);
    law_press(law, part, taken, soft->history_size, soft->sweep.elapsed);
    put_back(batch->history, part->history, soft->history_size, places, taken);
    put_back(batch->force, part->force, 3, places, taken);
    put_back(batch->torque, part->torque, soft->rolls ? 3 : 0, places, taken);
    put_back(&batch->energy, &part->energy, 1, places, taken);
}

void soft_press(Soft *soft, size_t count, const Instance *law, const Instance **laws) {
    size_t alike = 0;
    while (laws && alike < count && laws[alike] == laws[0]) {
        alike++;
    }
    if (!laws || (alike == count && soft->reach == 0)) {
        law_press(laws ? laws[0] : law, soft->batch, count, soft->history_size,
                  soft->sweep.elapsed);
        return;
    }
    for (size_t i = 0; i < count; i++) {
        if (laws[i]) {
            press_part(soft, laws[i], i, count, laws);
        }
    }
}

static double smaller_radius(const Soft *soft, Couple couple, bool is_wall) {
    double radius = soft->balls[couple.b].radius;
    return is_wall ? radius : lesser(radius, soft->balls[couple.a].radius);
}

/* The wall that a contact loads, or -1. */
static int32_t wall_of(const World *world, Couple couple, bool is_wall) {
    return is_wall                              ? (int32_t)couple.a
           : is_stuck(&world->bodies[couple.a]) ? world->bodies[couple.a].host
                                                : world->bodies[couple.b].host;
}

static void report_overlap(Soft *soft, Couple couple, bool is_wall, double overlap) {
    const World *world = soft->world;
    const Instance *law = soft_law(world, couple, is_wall);
    bool is_fatal = overlap >= FATAL_OVERLAP;
    char *other = is_wall ? format_text("the wall '%s'", world->walls[couple.a].setup->name)
                          : format_text("particle %" PRId64, world->bodies[couple.a].id);
    fail(is_fatal ? &soft->fault : &soft->warning, STATUS_FAILED,
         "at time %.9g particle %" PRId64
         " overlaps %s by %.2g radii%s. The contact is too soft for "
         "the speed or the load: make its '%s' stiffer, or leave the particles more "
         "room. If they gain energy from nowhere, shorten the step",
         soft->sweep.time, world->bodies[couple.b].id, other, overlap,
         is_fatal && is_wall ? ", and is being pushed through it" : "", law->plugin.name);
    free(other);
}

void soft_note_overlap(Soft *soft, Couple couple, bool is_wall, double depth) {
    double radius = smaller_radius(soft, couple, is_wall);
    if (depth < 0.99 * radius * lesser(soft->totals->max_overlap, FATAL_OVERLAP)) {
        return;
    }
    double overlap = depth / radius;
    if (overlap > soft->totals->max_overlap || overlap >= FATAL_OVERLAP) {
        soft->totals->max_overlap = greater(soft->totals->max_overlap, overlap);
        if (overlap > DEEP_OVERLAP) {
            report_overlap(soft, couple, is_wall, overlap);
        }
    }
}

void soft_count_contact(Soft *soft, Couple couple, bool is_wall) {
    const World *world = soft->world;
    /* These two tests spare most contacts a look at their bodies, which are not in the cache. */
    bool is_alone = soft->domain->ranks->count == 1;
    bool are_free =
        !is_wall && soft->paces[couple.a].inverse_mass * soft->paces[couple.b].inverse_mass > 0;
    if (!soft->sweep.is_trial && (is_alone || is_owned(&world->bodies[couple.b]))) {
        totals_add(soft->totals, &(Impact){.wall = are_free ? -1 : wall_of(world, couple, is_wall),
                                           .pair = !is_wall});
    }
}

void soft_tally(Soft *soft, Couple couple, bool is_wall, size_t i, const double *arms) {
    const World *world = soft->world;
    ScreePress press = scree_batch_get(soft->batch, i);
    ScreeLoad load = scree_batch_load(soft->batch, i);
    bool is_seen = soft_is_seen(soft, couple.b) || (!is_wall && soft_is_seen(soft, couple.a));
    if (!is_seen || !is_owned(&world->bodies[couple.b]) ||
        (press.depth < 0 && scree_is_zero(load.force))) {
        return;
    }
    double overlap = press.depth / smaller_radius(soft, couple, is_wall);
    soft->tally.contacts++;
    soft->tally.deepest = greater(soft->tally.deepest, overlap);
    sum_add(&soft->tally.overlaps, overlap);
    if (soft->sweep.links) {
        ScreeVec point = scree_add_scaled(soft->balls[couple.b].centre, press.normal, -arms[1]);
        *(Link *)bytes_extend(soft->sweep.links, sizeof(Link)) = (Link){
            .a = is_wall ? -1 - (int64_t)couple.a : world->bodies[couple.a].id,
            .b = world->bodies[couple.b].id,
            .wall = wall_of(world, couple, is_wall),
            .materials = {is_wall ? 0 : (uint16_t)material_of(world, couple.a),
                          (uint16_t)material_of(world, couple.b)},
            .point = space_wrap(&world->space, point),
            .normal = press.normal,
            .force = load.force,
            .torque = load.torque,
            .depth = press.depth,
            .arms = {arms[0], arms[1]},
        };
    }
}
