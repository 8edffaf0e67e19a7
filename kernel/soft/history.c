/* Taking the contacts' history out of the lists, and putting it into new ones. */
#include "base/pages.h"
#include "soft/soft.h"

static const uint64_t LAW_BITS = ~(uint64_t)UINT32_MAX;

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
        out_of_memory(columns * sizeof(ScreeBatchColumn));
    }
    touching->history = pages_resize(touching->history, columns, sizeof(ScreeBatchColumn));
}

static void export_pairs(const Soft *soft, bool own_only, Memos *into) {
    const Body *bodies = soft->world->bodies;
    uint64_t sole_mark = soft->sole_law ? law_mark(soft->sole_law) : 0;
    size_t number = 0;
    for (size_t word = 0; word < words_for(soft->pair_count); word++) {
        for (uint64_t left = soft->touching.bits[word]; left; left &= left - 1, number++) {
            Couple couple = soft->pairs[64 * word + (size_t)__builtin_ctzll(left)];
            if (own_only && !is_owned(&bodies[couple.b])) {
                continue;
            }
            Memo *memo = memos_add(into);
            *memo = (Memo){bodies[couple.a].id, bodies[couple.b].id,
                           sole_mark ? sole_mark : law_mark(soft_law(soft->world, couple, false))};
            const double *history =
                (const double *)soft->touching.history + soft_history_at(soft, number);
            for (size_t k = 0; k < soft->history_size; k++) {
                memo->history[k] = history[k * SCREE_BATCH];
            }
        }
    }
}

static void export_wall_contact(const Soft *soft, const Memo *contact, Memos *into) {
    Couple couple = {(uint32_t)(-1 - contact->a), (uint32_t)contact->b};
    Memo *memo = memos_add(into);
    *memo = (Memo){contact->a, soft->world->bodies[couple.b].id,
                   law_mark(soft_law(soft->world, couple, true))};
    memcpy(memo->history, contact->history + NORMAL_SIZE, soft->history_size * sizeof(double));
    Memo *normal = memset(memos_add(into), 0, memo_size(into));
    *normal = (Memo){contact->a, soft->world->bodies[couple.b].id, 0};
    memcpy(normal->history, contact->history, sizeof(ScreeVec));
}

void soft_export(const Soft *soft, bool own_only, Memos *into) {
    size_t count = 2 * memos_count(&soft->wall_contacts);
    for (size_t word = 0; word < words_for(soft->pair_count); word++) {
        count += (size_t)__builtin_popcountll(soft->touching.bits[word]);
    }
    ARRAY_RESERVE(into->bytes, into->bytes.count + count * memo_size(into));
    export_pairs(soft, own_only, into);
    for (size_t i = 0; i < memos_count(&soft->wall_contacts); i++) {
        export_wall_contact(soft, memos_at(&soft->wall_contacts, i), into);
    }
}

/* Its place among couples that lie in the order of their particles, or `end`. */
static size_t find_couple(const Couple *couples, size_t first, size_t end, Couple wanted) {
    while (first < end && (couples[first].a != wanted.a || couples[first].b != wanted.b)) {
        first++;
    }
    return first;
}

static double history_of(const Soft *soft, const Memo *memo, size_t k) {
    return k < soft->memos.history_size ? memo->history[k] : 0;
}

static ScreeVec saved_normal(const Soft *soft, size_t number) {
    const Memo *memo = memos_at(&soft->memos, number);
    const Memo *next = memos_at(&soft->memos, number + 1);
    if (number + 1 < memos_count(&soft->memos) && next->mark == 0) {
        return scree_vec(history_of(soft, next, 0), history_of(soft, next, 1),
                         history_of(soft, next, 2));
    }
    ScreeVec rough = {(double)(memo->mark & 255U) - 128, (double)(memo->mark >> 8U & 255U) - 128,
                      (double)(memo->mark >> 16U & 255U) - 128};
    return scree_unit_or(rough, rough);
}

/* Its number becomes its mark, by which a particle's contacts keep their order. */
static void import_wall_contact(Soft *soft, size_t number, uint32_t index) {
    const World *world = soft->world;
    const Memo *memo = memos_at(&soft->memos, number);
    Couple couple = {(uint32_t)(-1 - memo->a), index};
    if (is_owned(&world->bodies[index]) && couple.a < world->wall_count &&
        world->walls[couple.a].setup &&
        law_mark(soft_law(world, couple, true)) == (memo->mark & LAW_BITS)) {
        Memo *contact = memos_add(&soft->wall_contacts);
        *contact = (Memo){memo->a, index, number};
        ScreeVec normal = saved_normal(soft, number);
        memcpy(contact->history, &normal, sizeof normal);
        for (size_t k = 0; k < soft->history_size; k++) {
            contact->history[NORMAL_SIZE + k] = history_of(soft, memo, k);
        }
    }
}

static int by_particle(const void *first, const void *second) {
    const Memo *a = first;
    const Memo *b = second;
    return a->b != b->b ? (a->b > b->b) - (a->b < b->b) : (a->mark > b->mark) - (a->mark < b->mark);
}

static void fill_history(Soft *soft, const uint32_t *sources) {
    size_t number = 0;
    soft_reserve_history(soft, &soft->touching, memos_count(&soft->memos));
    soft_reserve_history(soft, &soft->spare, 0);
    memset(soft->touching.history, 0, soft->history_size * sizeof(ScreeBatchColumn));
    memset(soft->spare.history, 0, soft->history_size * sizeof(ScreeBatchColumn));
    for (size_t word = 0; word < words_for(soft->listed_count); word++) {
        for (uint64_t left = soft->touching.bits[word]; left; left &= left - 1) {
            const Memo *memo =
                memos_at(&soft->memos, sources[64 * word + (size_t)__builtin_ctzll(left)]);
            double *history = (double *)soft->touching.history + soft_history_at(soft, number++);
            for (size_t k = 0; k < soft->history_size; k++) {
                history[k * SCREE_BATCH] = history_of(soft, memo, k);
            }
        }
    }
}

void soft_import(Soft *soft, const IdMap *indices, const uint32_t *starts) {
    size_t words = words_for(soft->listed_count);
    free(soft->touching.bits);
    soft->touching.bits = allocate(words, sizeof(uint64_t));
    soft->spare.bits = reallocate(soft->spare.bits, words, sizeof(uint64_t));
    soft->kept = reallocate(soft->kept, words, sizeof(uint64_t));
    memset(soft->kept, 0xff, words * sizeof(uint64_t));
    soft->wall_contacts.bytes.count = 0;
    soft->wall_contacts.history_size = soft->spare_wall_contacts.history_size =
        NORMAL_SIZE + soft->history_size;
    uint64_t sole_mark = soft->sole_law ? law_mark(soft->sole_law) : 0;
    uint32_t *sources = allocate(soft->listed_count, sizeof *sources);
    for (uint32_t i = 0; i < memos_count(&soft->memos); i++) {
        const Memo *memo = memos_at(&soft->memos, i);
        Couple couple = {memo->a < 0 ? NO_INDEX : id_map_find(indices, memo->a),
                         id_map_find(indices, memo->b)};
        if (memo->a < 0 && couple.b != NO_INDEX) {
            import_wall_contact(soft, i, couple.b);
        } else if (couple.a != NO_INDEX && couple.b != NO_INDEX) {
            const uint32_t *start = starts + (couple.a < couple.b ? couple.a : couple.b);
            size_t at = find_couple(soft->listed, start[0], start[1], couple);
            if (at < start[1] &&
                memo->mark ==
                    (sole_mark ? sole_mark : law_mark(soft_law(soft->world, couple, false)))) {
                soft->touching.bits[at / 64] |= UINT64_C(1) << at % 64;
                sources[at] = i;
            }
        }
    }
    fill_history(soft, sources);
    if (soft->wall_contacts.bytes.count) {
        qsort(soft->wall_contacts.bytes.items, memos_count(&soft->wall_contacts),
              memo_size(&soft->wall_contacts), by_particle);
    }
    free(sources);
}
