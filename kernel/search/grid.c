#include "search/grid.h"

#include "base/memory.h"
#include "base/pages.h"
#include "base/threshold.h"

#include <string.h>

#if defined(__x86_64__)
#include <immintrin.h>
#endif

#define INLINE static inline __attribute__((always_inline))

/* Cells that may be stored: for any number of particles, and at most. */
enum { CELLS_FOR_ANY = THRESHOLD(1 << 14, 1), MOST_CELLS = THRESHOLD(1 << 24, 16) };

/* In the grid's units. A particle finds no place if it is further from the origin, or faster, or if
   its coordinates are larger. */
static const double LARGEST = 0x1p19;
static const double FURTHEST = 1e9;
static const double FASTEST = 1e15;
static const double LONGEST_STAY = 64;

/* In cell widths: how far ahead of a sphere a cell is entered. */
static const double MARGIN = 1.0 / 64;

/* What single precision may hide: a share of a coordinate, and part of a squared distance. */
static const double ROUNDING = 0x1p-21;
static const float SLACK = 0x1p-14F;

/* A squared speed, so that tracks which fly alike are told apart by their gap. */
static const float SLOWEST = 0x1p-60F;

void grid_free(Grid *grid) {
    for (size_t i = 0; grid->cells && i <= grid->mask; i++) {
        free(grid->cells[i].sheaves);
    }
    pages_free(grid->cells);
    pages_free(grid->stays);
    *grid = (Grid){.world = grid->world, .visit = grid->visit};
}

void grid_reset(Grid *grid, double width, double speed, ScreeVec extent, size_t count) {
    grid_free(grid);
    grid->width = grid->furthest = width;
    grid->crossing = lesser(width / speed, 1e100);
    grid->inverse_width = 1 / width;
    grid->inverse_crossing = 1 / grid->crossing;
    double cells = 1;
    for (int axis = 0; axis < 3; axis++) {
        double period = scree_component(grid->world->space.period, axis);
        double round = floor(period / width);
        grid->side[axis] = period > 0 ? period / round : width;
        grid->inverse_side[axis] = 1 / grid->side[axis];
        grid->round[axis] = round;
        grid->inverse_round[axis] = period > 0 ? 1 / round : 0;
        grid->stride[axis] = (uint32_t)cells;
        double across = floor(lesser(scree_component(extent, axis) / width, 1e3)) + 3;
        cells *= period > 0 ? lesser(round, across) : across;
    }
    size_t stored = 1;
    while ((double)stored < cells && stored < count + CELLS_FOR_ANY && stored < MOST_CELLS) {
        stored *= 2;
    }
    grid->mask = (uint32_t)stored - 1;
    grid->cells = pages_resize(NULL, stored, sizeof *grid->cells);
    grid->stays = pages_resize(NULL, count, sizeof *grid->stays);
}

/* A cell's last track fills the gap. */
INLINE void remove_entries(Grid *grid, uint32_t index) {
    Stay *stay = &grid->stays[index];
    for (unsigned left = stay->placed; left; left &= left - 1) {
        uint32_t entry = stay->entries[__builtin_ctz(left)];
        Cell *cell = &grid->cells[entry >> 8U];
        uint32_t last = --cell->count;
        float *to = &cell->sheaves[(entry & 0xffU) / SHEAF].columns[0][entry % SHEAF];
        const float *from = &cell->sheaves[last / SHEAF].columns[0][last % SHEAF];
        uint32_t item = cell->sheaves[last / SHEAF].items[last % SHEAF];
#pragma GCC unroll 7
        for (size_t column = 0; column < CELL_COLUMNS; column++) {
            to[column * SHEAF] = from[column * SHEAF];
        }
        cell->sheaves[(entry & 0xffU) / SHEAF].items[entry % SHEAF] = item;
        grid->stays[item / 8].entries[item % 8] = entry;
    }
    stay->placed = 0;
}

void grid_remove(Grid *grid, uint32_t index) { remove_entries(grid, index); }

__attribute__((noinline)) static bool enlarge(Cell *cell) {
    if (cell->capacity == FULLEST_CELL) {
        return false;
    }
    size_t count = cell->capacity / SHEAF;
    size_t more = count < 16 ? count + 2 : (FULLEST_CELL + 1) / SHEAF;
    Sheaf *sheaves = aligned_alloc(64, more * sizeof *sheaves);
    if (!sheaves) {
        out_of_memory(more * sizeof *sheaves);
    }
    memset(sheaves, 0, more * sizeof *sheaves);
    if (count) {
        memcpy(sheaves, cell->sheaves, count * sizeof *sheaves);
    }
    free(cell->sheaves);
    cell->sheaves = sheaves;
    cell->capacity = count < 16 ? (uint32_t)more * SHEAF : FULLEST_CELL;
    return true;
}

typedef int64_t AxesMask __attribute__((vector_size(32)));
typedef int32_t SignedAxes __attribute__((vector_size(16)));
typedef float ShortAxes __attribute__((vector_size(16)));

/* Functions cannot pass these vectors alike on every processor. */
#define AXES(vector) ((Axes){(vector).x, (vector).y, (vector).z, 0})
#define WHERE(mask, a, b) ((Axes)(((AxesMask)(a) & (mask)) | ((AxesMask)(b) & ~(mask))))
#define KEEP(mask, a) ((Axes)((AxesMask)(a) & (mask)))
#define ABSOLUTE(a) KEEP(INT64_MAX, a)
#define FLOOR(a) (((a)-0.5 + ROUNDER) - ROUNDER) /* at a whole number, perhaps one less */

/* A sphere in the laboratory, and its block. */
typedef struct {
    Axes position, velocity, low, length;
    double radius;
} Passage;

INLINE void follow(const World *world, const Track *track, double now, Passage *passage) {
    passage->velocity = AXES(track->velocity);
    passage->position = AXES(track->position) + passage->velocity * (now - track->stamp);
    passage->radius = track->radius;
    if (world->drift.has_frame) {
        double elapsed = now - world->frame.time;
        Axes gain = AXES(world->drift.fall) * elapsed;
        passage->position +=
            AXES(world->frame.shift) + (AXES(world->frame.boost) + 0.5 * gain) * elapsed;
        passage->velocity += AXES(world->frame.boost) + gain;
    }
}

static inline double least_of(const Axes *times) {
    return lesser((*times)[0], lesser((*times)[1], lesser((*times)[2], INFINITY)));
}

/* How long the sphere is sure to stay within its block. */
INLINE double delay_of(const Grid *grid, const Passage *passage) {
    double reach = passage->radius + MARGIN / 2 * grid->width;
    Axes behind = passage->position - passage->low * grid->side - reach;
    Axes ahead = passage->length - 2 * reach - behind;
    Axes furthest = {grid->furthest, grid->furthest, grid->furthest, 0};
    Axes velocity = passage->velocity;
    if (!grid->world->drift.falling) {
        Axes room = WHERE(velocity < 0, behind, ahead);
        Axes times = WHERE(room < furthest, room, furthest) / ABSOLUTE(velocity);
        return least_of(&times);
    }
    double delay = INFINITY;
#pragma GCC unroll 2
    for (int way = -1; way <= 1; way += 2) {
        Axes room = way < 0 ? behind : ahead;
        room = WHERE(room < furthest, KEEP(room > 0, room), furthest);
        Axes last = velocity * velocity + 2.0 * way * AXES(grid->world->drift.fall) * room;
        last = (Axes){sqrt(last[0]), sqrt(last[1]), sqrt(last[2]), sqrt(last[3])};
        Axes speed = 0.5 * ((double)way * velocity + last);
        Axes times = room / KEEP(speed > 0, speed);
        delay = lesser(least_of(&times), delay);
    }
    return delay;
}

double grid_stay_end(const Grid *grid, uint32_t index, double now) {
    const World *world = grid->world;
    const Stay *stay = &grid->stays[index];
    const Track *track = &world->tracks[index];
    if (!stay->placed) {
        return now;
    }
    /* Most stays outlast a short step, which shows without a root. */
    ScreeVec last = scree_add(track_at(track, world->drift.end), world->drift.last_shift);
    double reach = track->radius + MARGIN / 2 * grid->width;
    bool outlasts = world->drift.sag < MARGIN / 4 * grid->width;
    Passage passage = {0};
#pragma GCC unroll 3
    for (int axis = 0; axis < 3; axis++) {
        double length = grid->side[axis] * (1 + (stay->placed >> (1 << axis) & 1));
        double at = scree_component(last, axis) - stay->low[axis] * grid->side[axis];
        outlasts &= (at > reach) & (at < length - reach);
        passage.low[axis] = stay->low[axis];
        passage.length[axis] = length;
    }
    if (outlasts) {
        return stay->until;
    }
    follow(world, track, now, &passage);
    return lesser(after_tick(now, delay_of(grid, &passage)), stay->until);
}

/* For each axis, what a cell with these numbers and the next add to its place in storage. */
INLINE void find_offsets(const Grid *grid, const Axes *low, WholeAxes *offsets) {
    Axes turns = ((*low * grid->inverse_round) + ROUNDER) - ROUNDER;
    SignedAxes number = __builtin_convertvector(*low - grid->round * turns, SignedAxes);
    SignedAxes round = __builtin_convertvector(grid->round, SignedAxes);
    offsets[0] = (WholeAxes)(number + (round & (number < 0))) * grid->stride;
    offsets[1] = (WholeAxes)(number + 1 + (round & (number < -1))) * grid->stride;
}

uint32_t grid_crowd(const Grid *grid, ScreeVec point) {
    if (!grid->cells || !(scree_norm(point) < FURTHEST * grid->width)) {
        return 0;
    }
    Axes low = FLOOR(AXES(point) * grid->inverse_side);
    WholeAxes offsets[2];
    find_offsets(grid, &low, offsets);
    return grid->cells[(offsets[0][0] + offsets[0][1] + offsets[0][2]) & grid->mask].count;
}

/* A track's columns, the time, and the length of its stay. */
typedef struct {
    float columns[CELL_COLUMNS], now, span;
} Probe;

/* A bit for each track whose squared gap to the probe's, at its least within the span, is not
   positive. Both sides are times the squared speed, which saves a division. NaN counts as a hit. */
typedef unsigned (*SheafTest)(const Sheaf *sheaf, const Probe *probe);

/* Writes the hits among fewer than 64 tracks. Two that share several cells meet in the first only.
 */
INLINE uint32_t *collect(const Sheaf *sheaves, uint32_t count, const Probe *probe, uint32_t skipped,
                         unsigned which, uint32_t *out, SheafTest test) {
    uint64_t hits = 0;
    for (const Sheaf *sheaf = sheaves + (count + SHEAF - 1) / SHEAF; sheaf != sheaves;) {
        hits = hits << SHEAF | test(--sheaf, probe);
    }
    for (hits &= (UINT64_C(1) << count) - 1; hits; hits &= hits - 1) {
        unsigned hit = (unsigned)__builtin_ctzll(hits);
        uint32_t item = sheaves[hit / SHEAF].items[hit % SHEAF];
        *out = item / 8;
        out += (item / 8 != skipped) & !(item & which);
    }
    return out;
}

INLINE size_t visit(Grid *grid, uint32_t index, uint32_t skipped, double now, uint32_t *found,
                    SheafTest test) {
    const Track *track = &grid->world->tracks[index];
    Stay *stay = &grid->stays[index];
    remove_entries(grid, index);

    Passage passage;
    follow(grid->world, track, now, &passage);
    double reach = track->radius + MARGIN * grid->width;
    passage.low = FLOOR((passage.position - reach) * grid->inverse_side);
    Axes corner = passage.low * grid->side;
    AxesMask is_wide = passage.position + reach > corner + grid->side;
    passage.length = grid->side + KEEP(is_wide, grid->side);
    double span = lesser(delay_of(grid, &passage), LONGEST_STAY * grid->crossing);
    stay->until = after_tick(now, span);

    Axes start = AXES(track->position) - AXES(track->velocity) * track->stamp - corner;
    Axes pace = AXES(track->velocity) * (grid->inverse_width * grid->crossing);
    Axes sizes = ABSOLUTE(start) * grid->inverse_width +
                 ABSOLUTE(pace) * (stay->until * grid->inverse_crossing + LARGEST / FASTEST) +
                 ABSOLUTE(passage.low) * (LARGEST / FURTHEST);
    double size = 8 + sizes[0] + sizes[1] + sizes[2];
    if (!(size < LARGEST) || track->radius > LARGEST_IN_GRID * grid->width) {
        return 0;
    }
    SignedAxes bits = __builtin_convertvector(KEEP(is_wide, ((Axes){1, 2, 4, 0})), SignedAxes);
    unsigned wide = (unsigned)(bits[0] | bits[1] | bits[2]);
    SignedAxes low = __builtin_convertvector(passage.low, SignedAxes);
    memcpy(stay->low, &low, sizeof stay->low);

    WholeAxes offsets[2];
    find_offsets(grid, &passage.low, offsets);
    ShortAxes places[2] = {
        __builtin_convertvector(start * grid->inverse_width, ShortAxes),
        __builtin_convertvector((start - grid->side) * grid->inverse_width, ShortAxes)};
    ShortAxes velocity = __builtin_convertvector(pace, ShortAxes);
    Probe probe = {{0, 0, 0, velocity[0], velocity[1], velocity[2],
                    (float)(track->radius * grid->inverse_width + ROUNDING * size)},
                   (float)(now * grid->inverse_crossing),
                   (float)(1.001 * (stay->until - now) * grid->inverse_crossing)};

    uint32_t *out = found;
    unsigned placed = 0;
    for (unsigned which = wide;; which = (which - 1) & wide) {
        uint32_t number = 0;
#pragma GCC unroll 3
        for (unsigned axis = 0; axis < 3; axis++) {
            number += offsets[which >> axis & 1U][axis];
            probe.columns[CELL_PLACE + axis] = places[which >> axis & 1U][axis];
        }
        number &= grid->mask;
        Cell *cell = &grid->cells[number];
        uint32_t count = cell->count;
        const Sheaf *sheaves = cell->sheaves;
        uint32_t left = count;
        for (; __builtin_expect(left >= 64, 0); left -= 56, sheaves += 56 / SHEAF) {
            out = collect(sheaves, 56, &probe, skipped, which, out, test);
        }
        out = collect(sheaves, left, &probe, skipped, which, out, test);
        if (count == cell->capacity && !enlarge(cell)) {
            stay->placed = placed & 0xffU;
            grid_remove(grid, index);
            return 0;
        }
        Sheaf *sheaf = &cell->sheaves[cell->count++ / SHEAF];
#pragma GCC unroll 7
        for (size_t column = 0; column < CELL_COLUMNS; column++) {
            sheaf->columns[column][count % SHEAF] = probe.columns[column];
        }
        sheaf->items[count % SHEAF] = index * 8 + which;
        stay->entries[which] = number << 8U | count;
        placed |= 1U << which;
        if (!which) {
            stay->placed = placed & 0xffU;
            return (size_t)(out - found);
        }
    }
}

INLINE unsigned test_portable(const Sheaf *sheaf, const Probe *probe) {
    unsigned hits = 0;
    for (unsigned lane = 0; lane < SHEAF; lane++) {
        float reach = sheaf->columns[CELL_RADIUS][lane] + probe->columns[CELL_RADIUS];
        float gap = -SLACK - reach * reach;
        float closing = 0;
        float speed_squared = SLOWEST;
        for (int axis = 0; axis < 3; axis++) {
            float velocity =
                probe->columns[CELL_VELOCITY + axis] - sheaf->columns[CELL_VELOCITY + axis][lane];
            float offset =
                probe->columns[axis] - sheaf->columns[axis][lane] + velocity * probe->now;
            gap += offset * offset;
            closing -= offset * velocity;
            speed_squared += velocity * velocity;
        }
        float most = speed_squared * probe->span;
        float used = closing < 0 ? 0 : closing < most ? closing : most;
        hits |= (unsigned)!(speed_squared * gap > used * (closing + closing - used)) << lane;
    }
    return hits;
}

static size_t visit_portable(Grid *grid, uint32_t index, uint32_t skipped, double now,
                             uint32_t *found) {
    return visit(grid, index, skipped, now, found, test_portable);
}

#if defined(__x86_64__)
#define AVX2 __attribute__((target("avx2,fma,bmi,bmi2")))

AVX2 INLINE unsigned test_avx2(const Sheaf *sheaf, const Probe *probe) {
    const __m256 *columns = (const __m256 *)(const void *)sheaf->columns;
    __m256 reach = columns[CELL_RADIUS] + probe->columns[CELL_RADIUS];
    __m256 gap = _mm256_fnmsub_ps(reach, reach, _mm256_set1_ps(SLACK));
    __m256 closing = _mm256_setzero_ps();
    __m256 speed_squared = _mm256_set1_ps(SLOWEST);
#pragma GCC unroll 3
    for (int axis = 0; axis < 3; axis++) {
        __m256 velocity = probe->columns[CELL_VELOCITY + axis] - columns[CELL_VELOCITY + axis];
        __m256 offset = _mm256_fmadd_ps(velocity, _mm256_set1_ps(probe->now),
                                        probe->columns[axis] - columns[axis]);
        gap = _mm256_fmadd_ps(offset, offset, gap);
        closing = _mm256_fnmadd_ps(offset, velocity, closing);
        speed_squared = _mm256_fmadd_ps(velocity, velocity, speed_squared);
    }
    __m256 used =
        _mm256_min_ps(_mm256_max_ps(closing, _mm256_setzero_ps()), speed_squared * probe->span);
    __m256 fall = used * _mm256_fmsub_ps(closing, _mm256_set1_ps(2), used);
    return (unsigned)_mm256_movemask_ps(_mm256_cmp_ps(speed_squared * gap, fall, _CMP_NGT_UQ));
}

AVX2 static size_t visit_avx2(Grid *grid, uint32_t index, uint32_t skipped, double now,
                              uint32_t *found) {
    return visit(grid, index, skipped, now, found, test_avx2);
}
#endif

void grid_init(Grid *grid, const World *world, VectorWidth width) {
    *grid = (Grid){.world = world, .visit = visit_portable};
#if defined(__x86_64__)
    grid->visit = width == VECTOR_PORTABLE ? visit_portable : visit_avx2;
#endif
}
