/* `pair_time` in vector lanes, for a file that has defined SCAN_TARGET, LANES, `Lanes`, `Mask` and
   the few operations on them that C lacks. Each lane does what `pair_time_of_image` does. */

#define SCAN_INLINE SCAN_TARGET static inline __attribute__((always_inline))

enum { HALF = LANES / 2, LOW_HALF = (1 << HALF) - 1 };

/* The columns of a Track. */
enum { POSITION = 0, STAMP = 3, VELOCITY = 4, RADIUS = 7, COLUMNS = 8 };

/* So far in each lane: the earliest contact and its round, the next earliest, and the widest gap.
 */
typedef struct {
    Lanes time, round, second, gap;
} Earliest;

SCAN_INLINE Lanes lanes_dot(const Lanes *a, const Lanes *b) {
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

/* `closing` is positive where they approach. */
typedef struct {
    Lanes start, closing, gap, discriminant;
} Quadratic;

/* For the tracks `own` against the neighbours at `low` and `high`, half the lanes each. If they
   have `just_collided`, their stamps are `now`: a flight of no length changes no bit of a time. */
SCAN_INLINE Quadratic set_up(const World *world, const Lanes *own, const uint32_t *low,
                             const uint32_t *high, double now, bool periodic, bool just_collided) {
    Lanes other[COLUMNS];
    lanes_of_tracks(world->tracks, low, high, other);
    Lanes start = just_collided ? lanes_of(now) : lanes_max(other[STAMP], own[STAMP]);
    Lanes offset[3];
    Lanes approach[3];
#pragma GCC unroll 3
    for (int axis = 0; axis < 3; axis++) {
        Lanes here = own[POSITION + axis];
        if (!just_collided) {
            here += own[VELOCITY + axis] * (start - own[STAMP]);
        }
        offset[axis] =
            (other[POSITION + axis] + other[VELOCITY + axis] * (start - other[STAMP])) - here;
        approach[axis] = own[VELOCITY + axis] - other[VELOCITY + axis];
        if (periodic) {
            /* Only the choice of image is made with fused operations. */
            Lanes ahead = just_collided ? offset[axis]
                                        : lanes_fused(approach[axis], start - now, offset[axis]);
            Lanes turns = lanes_round(ahead * scree_component(world->space.inverse, axis));
            offset[axis] -= turns * scree_component(world->space.period, axis);
        }
    }
    Lanes reach = own[RADIUS] + other[RADIUS];
    Lanes closing = lanes_dot(offset, approach);
    Lanes gap = lanes_dot(offset, offset) - reach * reach;
    return (Quadratic){start, closing, gap,
                       closing * closing - lanes_dot(approach, approach) * gap};
}

SCAN_INLINE void solve(Quadratic q, Lanes round, Earliest *earliest) {
    Lanes delay = q.gap / (lanes_sqrt(q.discriminant) + q.closing);
    Lanes time = lanes_max(q.start + delay, q.start * TICK_FACTOR + TICK_FLOOR);
    time = lanes_nan_unless_positive(lanes_min(q.closing, q.discriminant), time);

    /* Where either is NaN, `lanes_min` and `lanes_max` give their second. */
    earliest->gap = lanes_max(earliest->gap, q.gap);
    earliest->second = lanes_min(lanes_max(earliest->time, time), earliest->second);
    earliest->round = lanes_where(lanes_less(time, earliest->time), round, earliest->round);
    earliest->time = lanes_min(time, earliest->time);
}

/* Each half of the lanes goes through a list of its own, and then through padding. A round's loads
   are issued before the last round's roots, or they would wait behind them. */
SCAN_INLINE Earliest scan_lanes(const World *world, const Lanes *own, const Scanned *halves,
                                double now, bool periodic, bool just_collided) {
    const uint32_t stride = just_collided ? HALF : LANES;
    uint32_t count = halves[0].count > halves[1].count ? halves[0].count : halves[1].count;
    uint32_t padding[2][HALF];
    for (int lane = 0; lane < HALF; lane++) {
        padding[0][lane] = halves[0].index;
        padding[1][lane] = halves[1].index;
    }
    Earliest earliest = {lanes_of(INFINITY), lanes_of(0), lanes_of(INFINITY), lanes_of(0)};
    Lanes round = lanes_of(0);
    Quadratic pending =
        set_up(world, own, halves[0].count ? halves[0].neighbours : padding[0],
               halves[1].count ? halves[1].neighbours : padding[1], now, periodic, just_collided);
    for (size_t i = stride; i < count; i += stride) {
        const uint32_t *low = halves[0].neighbours + i;
        const uint32_t *high = halves[1].neighbours + i;
        if (just_collided) {
            const uint32_t *choices[2][2] = {{padding[0], low}, {padding[1], high}};
            low = choices[0][i < halves[0].count];
            high = choices[1][i < halves[1].count];
        }
        Quadratic next = set_up(world, own, low, high, now, periodic, just_collided);
        solve(pending, round, &earliest);
        round += stride;
        pending = next;
    }
    solve(pending, round, &earliest);
    return earliest;
}

/* The lanes that need the reference: for a tie within one, or a pair that may be distant. */
SCAN_INLINE unsigned unusual_lanes(const Earliest *earliest, Lanes least, Lanes radius) {
    Lanes limit = lanes_min(least, lanes_of(DBL_MAX));
    return mask_bits(lanes_equal(earliest->second, limit)) |
           mask_bits(lanes_less(FAR_SQUARED * (radius * radius), earliest->gap));
}

/* From the lanes whose time is `least`, counted from `first`. Returns false for a tie. */
SCAN_INLINE bool pick(const Earliest *earliest, Scanned particle, double least, unsigned winners,
                      unsigned first, Meeting *meeting) {
    unsigned lane = (unsigned)__builtin_ctz(winners);
    bool meets = least < INFINITY;
    const uint32_t *choices[2] = {&particle.index,
                                  particle.neighbours + (int)earliest->round[first + lane] + lane};
    *meeting = (Meeting){least, *choices[meets]};
    return !(meets & ((winners & (winners - 1)) != 0));
}

SCAN_INLINE Lanes least_of_all(Lanes lanes) {
    lanes = lanes_least_of_halves(lanes);
    return lanes_min(lanes, lanes_swap_halves(lanes));
}

SCAN_INLINE Meeting scan_one(const World *world, Scanned particle, double now, double *second,
                             bool periodic) {
    if (particle.count == 0) {
        *second = INFINITY;
        return (Meeting){INFINITY, particle.index};
    }
    Lanes own[COLUMNS];
#pragma GCC unroll 8
    for (int column = 0; column < COLUMNS; column++) {
        own[column] = lanes_of(((const double *)&world->tracks[particle.index])[column]);
    }
    Scanned halves[2] = {particle, {particle.neighbours + HALF, particle.count, particle.index}};
    Earliest earliest = scan_lanes(world, own, halves, now, periodic, false);
    Lanes least = least_of_all(earliest.time);
    Mask winners = lanes_equal(earliest.time, least);
    *second = least_of_all(lanes_where(winners, earliest.second, earliest.time))[0];
    Meeting meeting;
    bool is_usual = pick(&earliest, particle, least[0], mask_bits(winners), 0, &meeting);
    is_usual &= !unusual_lanes(&earliest, least, own[RADIUS]);
    return is_usual ? meeting : scan_portable(world, particle, now, second);
}

/* The two particles of a collision take half the lanes each. That wastes fewer on short lists, and
   their roots are on the way together. */
SCAN_INLINE void scan_two(const World *world, const Scanned *pair, double now, bool periodic,
                          Meeting *meetings, double *seconds) {
    Lanes own[COLUMNS];
#pragma GCC unroll 8
    for (int column = 0; column < COLUMNS; column++) {
        own[column] = lanes_of_halves(((const double *)&world->tracks[pair[0].index])[column],
                                      ((const double *)&world->tracks[pair[1].index])[column]);
    }
    Earliest earliest = scan_lanes(world, own, pair, now, periodic, true);
    Lanes least = lanes_least_of_halves(earliest.time);
    Mask is_least = lanes_equal(earliest.time, least);
    Lanes second = lanes_least_of_halves(lanes_where(is_least, earliest.second, earliest.time));
    seconds[0] = second[0];
    seconds[1] = second[HALF];
    unsigned winners = mask_bits(is_least);
    bool is_usual = pick(&earliest, pair[0], least[0], winners & LOW_HALF, 0, &meetings[0]);
    is_usual &= pick(&earliest, pair[1], least[HALF], winners >> HALF, HALF, &meetings[1]);
    if (!is_usual || unusual_lanes(&earliest, least, own[RADIUS])) {
        scan_two_portable(world, pair, now, meetings, seconds);
    }
}

SCAN_TARGET static Meeting scan_one_open(const World *world, Scanned particle, double now,
                                         double *second) {
    return scan_one(world, particle, now, second, false);
}

SCAN_TARGET static Meeting scan_one_periodic(const World *world, Scanned particle, double now,
                                             double *second) {
    return scan_one(world, particle, now, second, true);
}

SCAN_TARGET static void scan_two_open(const World *world, const Scanned *pair, double now,
                                      Meeting *meetings, double *seconds) {
    scan_two(world, pair, now, false, meetings, seconds);
}

SCAN_TARGET static void scan_two_periodic(const World *world, const Scanned *pair, double now,
                                          Meeting *meetings, double *seconds) {
    scan_two(world, pair, now, true, meetings, seconds);
}

#define PAIR_SCANS                                                                                 \
    {scan_one_open, scan_two_open}, { scan_one_periodic, scan_two_periodic }
