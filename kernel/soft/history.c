/* Taking the contacts' history out of the lists, and putting it into new ones. */
#include "base/pages.h"
#include "soft/soft.h"

static const uint64_t NORMAL_BITS = UINT32_MAX;

/* A stage that brings another plugin starts its contacts afresh. FNV-1a, of the name. */
static uint64_t law_mark(const Instance *law) {
    uint32_t hash = 2166136261U;
    for (const char *c = law->plugin.name; *c; c++) {
        hash = (hash ^ (unsigned char)*c) * 16777619U;
    }
    return (uint64_t)hash << 32U;
}

void soft_reserve_history(Soft *soft, Touching *touching, size_t contacts) {
    size_t columns = (contacts / SCREE_BATCH + 2) * soft->history_size;
    if (columns * SCREE_BATCH > UINT32_MAX) {
        out_of_memory(columns * sizeof(ScreeColumn));
    }
    touching->history = pages_resize(touching->history, columns, sizeof(ScreeColumn));
}

static void export_pairs(const Soft *soft, bool own_only, Records *into) {
    const Body *bodies = soft->world->bodies;
    uint64_t sole_mark = soft->sole_law ? law_mark(soft->sole_law) : 0;
    size_t number = 0;
    for (size_t word = 0; word < soft_words(soft); word++) {
        for (uint64_t left = soft->touching.bits[word]; left; left &= left - 1, number++) {
            Couple couple = soft->pairs[64 * word + (size_t)__builtin_ctzll(left)];
            if (own_only && !is_owned(&bodies[couple.b])) {
                continue;
            }
            Record *record = records_add(into);
            *record =
                (Record){bodies[couple.a].id, bodies[couple.b].id,
                         sole_mark ? sole_mark : law_mark(soft_law(soft->world, couple, false))};
            const double *history =
                (const double *)soft->touching.history + soft_history_at(soft, number);
            for (size_t k = 0; k < soft->history_size; k++) {
                record->history[k] = history[k * SCREE_BATCH];
            }
        }
    }
}

void soft_export(const Soft *soft, bool own_only, Records *into) {
    size_t count = records_count(&soft->wall_contacts);
    for (size_t word = 0; word < soft_words(soft); word++) {
        count += (size_t)__builtin_popcountll(soft->touching.bits[word]);
    }
    ARRAY_RESERVE(into->bytes, into->bytes.count + count * record_size(into));
    export_pairs(soft, own_only, into);
    for (size_t i = 0; i < records_count(&soft->wall_contacts); i++) {
        Record *record =
            memcpy(records_add(into), records_at(&soft->wall_contacts, i), record_size(into));
        Couple couple = {(uint32_t)(-1 - record->a), (uint32_t)record->b};
        record->b = soft->world->bodies[couple.b].id;
        record->mark |= law_mark(soft_law(soft->world, couple, true));
    }
}

/* Its place among couples that lie in the order of their particles, or `end`. */
static size_t find_couple(const Couple *couples, size_t first, size_t end, Couple wanted) {
    while (first < end && (couples[first].a != wanted.a || couples[first].b != wanted.b)) {
        first++;
    }
    return first;
}

static double history_of(const Soft *soft, const Record *record, size_t k) {
    return k < soft->records.history_size ? record->history[k] : 0;
}

static int by_particle(const void *first, const void *second) {
    const Record *a = first;
    const Record *b = second;
    return a->b != b->b   ? (a->b > b->b) - (a->b < b->b)
           : a->a != b->a ? (a->a < b->a) - (a->a > b->a)
                          : (a->mark > b->mark) - (a->mark < b->mark);
}

/* Keeps those that have a listed wall, in the order of that list. */
static void tidy_wall_contacts(Soft *soft) {
    Records *contacts = &soft->wall_contacts;
    size_t count = records_count(contacts);
    if (count) {
        qsort(contacts->bytes.items, count, record_size(contacts), by_particle);
    }
    contacts->bytes.count = 0;
    for (size_t i = 0, first = 0; i < count; i++) {
        const Record *record = records_at(contacts, i);
        const Couple *listed = soft->wall_pairs.items;
        while (first < soft->wall_pairs.count && listed[first].b < record->b) {
            first++;
        }
        for (size_t k = first; k < soft->wall_pairs.count && listed[k].b == record->b; k++) {
            if (-1 - (int64_t)listed[k].a == record->a &&
                law_mark(soft_law(soft->world, listed[k], true)) == (record->mark & ~NORMAL_BITS)) {
                Record *kept = memmove(records_add(contacts), record, record_size(contacts));
                kept->mark &= NORMAL_BITS;
            }
        }
    }
}

static void fill_history(Soft *soft, const uint32_t *sources) {
    size_t number = 0;
    soft_reserve_history(soft, &soft->touching, records_count(&soft->records));
    soft_reserve_history(soft, &soft->spare, 0);
    memset(soft->touching.history, 0, soft->history_size * sizeof(ScreeColumn));
    memset(soft->spare.history, 0, soft->history_size * sizeof(ScreeColumn));
    for (size_t word = 0; word < soft_words(soft); word++) {
        for (uint64_t left = soft->touching.bits[word]; left; left &= left - 1) {
            const Record *record =
                records_at(&soft->records, sources[64 * word + (size_t)__builtin_ctzll(left)]);
            double *history = (double *)soft->touching.history + soft_history_at(soft, number++);
            for (size_t k = 0; k < soft->history_size; k++) {
                history[k * SCREE_BATCH] = history_of(soft, record, k);
            }
        }
    }
}

void soft_import(Soft *soft, const IdMap *indices, const uint32_t *starts) {
    free(soft->touching.bits);
    soft->touching.bits = allocate(soft_words(soft), sizeof(uint64_t));
    soft->spare.bits = reallocate(soft->spare.bits, soft_words(soft), sizeof(uint64_t));
    soft->wall_contacts.bytes.count = 0;
    soft->wall_contacts.history_size = soft->spare_wall_contacts.history_size = soft->history_size;
    uint64_t sole_mark = soft->sole_law ? law_mark(soft->sole_law) : 0;
    uint32_t *sources = allocate(soft->pair_count, sizeof *sources);
    for (uint32_t i = 0; i < records_count(&soft->records); i++) {
        const Record *record = records_at(&soft->records, i);
        Couple couple = {record->a < 0 ? NO_INDEX : id_map_find(indices, record->a),
                         id_map_find(indices, record->b)};
        if (record->a < 0 && couple.b != NO_INDEX) {
            Record *contact = records_add(&soft->wall_contacts);
            *contact = (Record){record->a, couple.b, record->mark};
            for (size_t k = 0; k < soft->history_size; k++) {
                contact->history[k] = history_of(soft, record, k);
            }
        } else if (couple.a != NO_INDEX && couple.b != NO_INDEX) {
            const uint32_t *start = starts + (couple.a < couple.b ? couple.a : couple.b);
            size_t at = find_couple(soft->pairs, start[0], start[1], couple);
            if (at < start[1] &&
                record->mark ==
                    (sole_mark ? sole_mark : law_mark(soft_law(soft->world, couple, false)))) {
                soft->touching.bits[at / 64] |= UINT64_C(1) << at % 64;
                sources[at] = i;
            }
        }
    }
    fill_history(soft, sources);
    tidy_wall_contacts(soft);
    free(sources);
}
