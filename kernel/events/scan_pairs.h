/* `pair_time` in vector lanes, for a file that has defined SCAN_TARGET, LANES, `Lanes`, `Mask` and
   the few operations on them that C lacks. Each lane does what `pair_time_of_image` does. */

#define SCAN_INLINE SCAN_TARGET static inline __attribute__((always_inline))

enum { HALF = LANES / 2, LOW_HALF = (1 << HALF) - 1 };

/* The columns of a Track. */
enum { POSITION = 0, STAMP = 3, VELOCITY = 4, RADIUS = 7, COLUMNS = 8 };

/* The earliest contact in each lane so far. */
typedef struct {
    Lanes time, partners;
    Mask unusual; /* a tie, or a distant pair */
} Earliest;

SCAN_INLINE Lanes lanes_dot(const Lanes *a, const Lanes *b) {
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

typedef struct {
    Lanes start, closing, gap, speed_squared, reach_squared, partners;
} Quadratic;

/* For the tracks `own` against the neighbours at `low` and `high`, half the lanes each. If they
   have `just_collided`, their stamps are `now`: a flight of no length changes no bit of a time. */
SCAN_INLINE Quadratic set_up(const World *world, const Lanes *own, const uint32_t *low,
                             const uint32_t *high, double now, bool periodic, bool just_collided) {
    Lanes other[COLUMNS];
    lanes_of_tracks(world->tracks, low, high, other);
    Lanes start = just_collided ? lanes_of(now) : lanes_max(other[STAMP], own[STAMP]);
    Lanes offset[3];
    Lanes velocity[3];
#pragma GCC unroll 3
    for (int axis = 0; axis < 3; axis++) {
        Lanes here = own[POSITION + axis];
        if (!just_collided) {
            here += own[VELOCITY + axis] * (start - own[STAMP]);
        }
        offset[axis] =
            (other[POSITION + axis] + other[VELOCITY + axis] * (start - other[STAMP])) - here;
        velocity[axis] = other[VELOCITY + axis] - own[VELOCITY + axis];
        if (periodic) {
            /* Only the choice of image is made with fused operations. */
            Lanes ahead = just_collided ? offset[axis]
                                        : lanes_fused(velocity[axis], now - start, offset[axis]);
            Lanes inverse = lanes_of(scree_component(world->space.inverse, axis));
            Lanes turns = lanes_fused(ahead, inverse, lanes_of(ROUNDER)) - ROUNDER;
            offset[axis] -= turns * scree_component(world->space.period, axis);
        }
    }
    Lanes reach = own[RADIUS] + other[RADIUS];
    Lanes closing = lanes_dot(offset, velocity);
    Lanes gap = lanes_dot(offset, offset) - reach * reach;
    return (Quadratic){start,         closing,
                       gap,           lanes_dot(velocity, velocity),
                       reach * reach, lanes_of_indices(low, high)};
}

SCAN_INLINE void solve(Quadratic q, Earliest *earliest) {
    Lanes start = q.start;
    Lanes closing = q.closing;
    Lanes gap = q.gap;
    Lanes discriminant = closing * closing - q.speed_squared * gap;
    Mask closes = lanes_less(closing, lanes_of(0));
    Mask hits = mask_and(closes, lanes_less(lanes_of(0), discriminant));
    Lanes delay = gap / (lanes_sqrt(discriminant) - closing);
    Lanes time = lanes_max(start + delay, start * TICK_FACTOR + TICK_FLOOR);

    Mask far = mask_and(closes, lanes_less(FAR_SQUARED * q.reach_squared, gap));
    Mask tied = mask_and(hits, lanes_equal(time, earliest->time));
    Mask sooner = mask_and(hits, lanes_less(time, earliest->time));
    earliest->unusual = mask_or(mask_or(earliest->unusual, far), tied);
    earliest->time = lanes_where(sooner, time, earliest->time);
    earliest->partners = lanes_where(sooner, q.partners, earliest->partners);
}

/* Each half of the lanes goes through a list of its own, and then through padding. A round's loads
   are issued before the last round's roots, or they would wait behind them. */
SCAN_INLINE Earliest scan_lanes(const World *world, const Lanes *own, const Scanned *halves,
                                size_t stride, double now, bool periodic, bool just_collided) {
    uint32_t padding[2][HALF];
    for (int lane = 0; lane < HALF; lane++) {
        padding[0][lane] = halves[0].index;
        padding[1][lane] = halves[1].index;
    }
    Earliest earliest = {lanes_of(INFINITY), lanes_of(0), mask_none()};
    Quadratic pending =
        set_up(world, own, halves[0].count ? halves[0].neighbours : padding[0],
               halves[1].count ? halves[1].neighbours : padding[1], now, periodic, just_collided);
    size_t count = halves[0].count > halves[1].count ? halves[0].count : halves[1].count;
    for (size_t i = stride; i < count; i += stride) {
        const uint32_t *low[2] = {padding[0], halves[0].neighbours + i};
        const uint32_t *high[2] = {padding[1], halves[1].neighbours + i};
        Quadratic next = set_up(world, own, low[i < halves[0].count], high[i < halves[1].count],
                                now, periodic, just_collided);
        solve(pending, &earliest);
        pending = next;
    }
    solve(pending, &earliest);
    return earliest;
}

/* From the lanes in `share`, whose least time is `least`. Returns false if they need the reference.
 */
SCAN_INLINE bool pick(const Earliest *earliest, double least, unsigned winners, unsigned share,
                      Meeting *meeting) {
    winners &= share;
    *meeting = (Meeting){least, lanes_index(earliest->partners, winners)};
    bool tied = (least < INFINITY) & ((winners & (winners - 1)) != 0);
    return !(tied | ((mask_bits(earliest->unusual) & share) != 0));
}

SCAN_INLINE Meeting scan_one(const World *world, Scanned particle, double now, bool periodic) {
    if (particle.count == 0) {
        return (Meeting){INFINITY, particle.index};
    }
    Lanes own[COLUMNS];
#pragma GCC unroll 8
    for (int column = 0; column < COLUMNS; column++) {
        own[column] = lanes_of(((const double *)&world->tracks[particle.index])[column]);
    }
    Scanned halves[2] = {particle, {particle.neighbours + HALF, particle.count, particle.index}};
    Earliest earliest = scan_lanes(world, own, halves, LANES, now, periodic, false);
    Lanes least = lanes_least_of_halves(earliest.time);
    least = lanes_min(least, lanes_swap_halves(least));
    Meeting meeting;
    bool is_usual = pick(&earliest, least[0], mask_bits(lanes_equal(earliest.time, least)),
                         (1U << LANES) - 1, &meeting);
    return is_usual ? meeting : scan_portable(world, particle, now);
}

/* The two particles of a collision take half the lanes each. That wastes fewer on short lists, and
   their roots are on the way together. */
SCAN_INLINE void scan_two(const World *world, const Scanned *pair, double now, bool periodic,
                          Meeting *meetings) {
    Lanes own[COLUMNS];
#pragma GCC unroll 8
    for (int column = 0; column < COLUMNS; column++) {
        own[column] = lanes_of_halves(((const double *)&world->tracks[pair[0].index])[column],
                                      ((const double *)&world->tracks[pair[1].index])[column]);
    }
    Earliest earliest = scan_lanes(world, own, pair, HALF, now, periodic, true);
    Lanes least = lanes_least_of_halves(earliest.time);
    unsigned winners = mask_bits(lanes_equal(earliest.time, least));
    bool is_usual = pick(&earliest, least[0], winners, LOW_HALF, &meetings[0]);
    is_usual &= pick(&earliest, least[HALF], winners, LOW_HALF << HALF, &meetings[1]);
    if (!is_usual) {
        scan_two_portable(world, pair, now, meetings);
    }
}

SCAN_TARGET static Meeting scan_one_open(const World *world, Scanned particle, double now) {
    return scan_one(world, particle, now, false);
}

SCAN_TARGET static Meeting scan_one_periodic(const World *world, Scanned particle, double now) {
    return scan_one(world, particle, now, true);
}

SCAN_TARGET static void scan_two_open(const World *world, const Scanned *pair, double now,
                                      Meeting *meetings) {
    scan_two(world, pair, now, false, meetings);
}

SCAN_TARGET static void scan_two_periodic(const World *world, const Scanned *pair, double now,
                                          Meeting *meetings) {
    scan_two(world, pair, now, true, meetings);
}

#define PAIR_SCANS                                                                                 \
    {scan_one_open, scan_two_open}, { scan_one_periodic, scan_two_periodic }
