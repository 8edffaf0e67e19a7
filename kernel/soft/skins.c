/* Two skins for each particle, as in Pall and others (Journal of Chemical Physics, 2020). A thick
   one makes listings rare. A thin one within it picks the few listed pairs that a sweep must test.
 */
#include "base/pages.h"
#include "soft/close.h"

/* The steps that each is meant to last. A listing costs about ten steps, and a pruning one. */
static const double STEPS_IN_SKIN[] = {[THICK] = 256, [THIN] = 24};

/* In mean radii. */
static const double THINNEST[] = {[THICK] = 0.1, [THIN] = 0.01};
static const double THICKEST_AT_REST = 0.5;
static const double THICKEST = 1;

static double skin_for(const Soft *soft, SkinKind kind, ScreeVec velocity, double radius) {
    double unit = soft->domain->scales.mean_radius;
    double fixed = soft->domain->scene->tuning.skin * radius;
    double travel = scree_norm(velocity) * soft->step;
    double skin = lesser(soft->slacks[kind] * unit + STEPS_IN_SKIN[kind] * travel, THICKEST * unit);
    return greater(isnan(fixed) || kind == THIN ? skin : fixed, lesser(2 * travel, 16 * unit));
}

double soft_skin(const Soft *soft, uint32_t index) {
    const Track *track = &soft->world->tracks[index];
    return skin_for(soft, THICK, track->velocity, track->radius);
}

Ball soft_skin_ball(const Soft *soft, uint32_t index) {
    const Track *track = &soft->world->tracks[index];
    return (Ball){space_wrap(&soft->world->space, track->position),
                  (1 + 1e-9) * (track->radius + soft->reach + soft_skin(soft, index))};
}

void soft_tune_skin(Soft *soft, SkinKind kind) {
    double lasted = (double)soft->ages[kind] / STEPS_IN_SKIN[kind];
    double factor = lasted < 0.5 ? 1.25 : lasted > 0.8 ? 0.8 : 1;
    soft->slacks[kind] = scree_clamp(factor * soft->slacks[kind], THINNEST[kind], THICKEST_AT_REST);
    soft->ages[kind] = 0;
}

bool soft_fit_skins(Soft *soft) {
    bool has_room = true;
    soft_tune_skin(soft, THIN);
    for (uint32_t index = 0; index < soft->world->count; index++) {
        Ball ball = soft->balls[index];
        const Ball *anchor = &soft->anchors[index];
        double skin = skin_for(soft, THIN, soft->paces[index].velocity, ball.radius);
        double room = anchor->radius - scree_distance(ball.centre, anchor->centre);
        has_room &= room >= 0.25 * lesser(skin, anchor->radius) || ball.radius < 0;
        soft->skins[index] = (Ball){ball.centre, ball.radius + lesser(skin, greater(room, 0))};
    }
    soft->skins[soft->world->count] = soft->balls[soft->world->count];
    return has_room;
}

static void prune_walls(Soft *soft) {
    const World *world = soft->world;
    size_t words = words_for(world->count + 1);
    soft->near_wall = reallocate(soft->near_wall, words, sizeof *soft->near_wall);
    memset(soft->near_wall, 0, words * sizeof *soft->near_wall);
    soft->wall_pairs.count = 0;
    for (size_t i = 0; i < soft->listed_walls.count; i++) {
        WallPair pair = {.couple = soft->listed_walls.items[i]};
        const ListedPose *pose = &soft->walls.poses[pair.couple.a];
        const Ball *skin = &soft->skins[pair.couple.b];
        if (wall_is_near(&world->walls[pair.couple.a], &world->space, pose->angle,
                         scree_sub(skin->centre, pose->origin),
                         (1 + 1e-9) * (skin->radius + soft->reach + pose->slack), &pair.parts)) {
            *ARRAY_PUSH(soft->wall_pairs) = pair;
            soft->near_wall[pair.couple.b / 64] |= UINT64_C(1) << pair.couple.b % 64;
        }
    }
}

WITH_AVX2 static uint64_t find_with_avx2(const Soft *soft, const Ball *balls, const Couple *couples,
                                         double reach) {
    return soft->world->space.periodic ? find_close(soft, balls, couples, reach, PERIODIC)
                                       : find_close(soft, balls, couples, reach, OPEN);
}

static uint64_t find_near(const Soft *soft, const Ball *balls, const Couple *couples,
                          double reach) {
    return soft->width == VECTOR_PORTABLE ? find_close(soft, balls, couples, reach, PERIODIC)
                                          : find_with_avx2(soft, balls, couples, reach);
}

/* The next `count` bits of a row. */
static uint64_t take_bits(const uint64_t *bits, size_t *at, size_t count) {
    size_t word = *at / 64;
    size_t shift = *at % 64;
    *at += count;
    uint64_t taken = count ? bits[word] >> shift : 0;
    taken |= shift + count > 64 ? bits[word + 1] << (64 - shift) : 0;
    return count < 64 ? taken & ((UINT64_C(1) << count) - 1) : taken;
}

/* Puts the lowest bits where the mask has ones. */
static uint64_t spread_bits(uint64_t bits, uint64_t mask) {
    uint64_t spread = 0;
    for (; bits; bits >>= 1U, mask &= mask - 1) {
        spread |= mask & -mask & -(bits & 1U);
    }
    return spread;
}

/* What touched stays, and in its order, so its history stays where it is. */
void soft_prune(Soft *soft) {
    double reach = soft->reach + 1e-9 * soft->domain->scales.largest_radius;
    size_t words = words_for(soft->listed_count);
    uint64_t *touching = memset(soft->spare.bits, 0, words * sizeof *touching);
    size_t count = 0;
    for (size_t word = 0, at = 0; word < words; word++) {
        const Couple *listed = soft->listed + 64 * word;
        uint64_t kept = soft->kept[word];
        uint64_t touched = spread_bits(
            take_bits(soft->touching.bits, &at, (size_t)__builtin_popcountll(kept)), kept);
        kept = soft->kept[word] = touched | find_near(soft, soft->skins, listed, reach);
        soft->pairs = pages_resize(soft->pairs, count + 128, sizeof(Couple));
        for (; kept; kept &= kept - 1, count++) {
            unsigned bit = (unsigned)__builtin_ctzll(kept);
            soft->pairs[count] = listed[bit];
            touching[count / 64] |= (touched >> bit & 1U) << count % 64;
        }
    }
    soft->pair_count = count;
    soft_pad(soft, soft->pairs, count);
    soft->spare.bits = soft->touching.bits;
    soft->touching.bits = touching;
    prune_walls(soft);
    soft->is_worn = false;
}
