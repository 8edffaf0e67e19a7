/* `pair_time` in vector lanes, for a file that has defined SCAN_TARGET, LANES, `Lanes`, `Mask` and
   the few operations on them that C lacks. Each lane does what `pair_time_of_image` does. */

SCAN_TARGET static inline Lanes lanes_dot(const Lanes *a, const Lanes *b) {
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

/* What is known of the stamps. It spares flights of zero length, which change no bit of a time. */
typedef enum {
    STAMPS_ANY,
    STAMPS_OWN_LAST, /* the particle's own is `now` */
    STAMPS_ZERO      /* all are, as the drift starts */
} Stamps;

#define SCAN_INLINE SCAN_TARGET static inline __attribute__((always_inline))

typedef struct {
    Lanes start, offset[3], velocity[3], reach;
} Pairs;

SCAN_INLINE Pairs pairs_of(const World *world, const Track *own, const uint32_t *neighbours,
                           double now, bool periodic, Stamps stamps) {
    Lanes other[8]; /* as in a Track */
    lanes_of_tracks(world->tracks, neighbours, other);
    Pairs pairs;
    pairs.start = stamps == STAMPS_ANY ? lanes_max(other[3], lanes_of(own->stamp)) : lanes_of(now);
    pairs.reach = own->radius + other[7];
#pragma GCC unroll 3
    for (int axis = 0; axis < 3; axis++) {
        double own_velocity = scree_component(own->velocity, axis);
        Lanes here = lanes_of(scree_component(own->position, axis));
        Lanes there = other[axis];
        if (stamps == STAMPS_ANY) {
            here += own_velocity * (pairs.start - own->stamp);
        }
        if (stamps != STAMPS_ZERO) {
            there += other[4 + axis] * (pairs.start - other[3]);
        }
        Lanes offset = there - here;
        pairs.velocity[axis] = other[4 + axis] - own_velocity;
        if (periodic) {
            /* Only the choice of image is made with fused operations. */
            Lanes ahead = stamps == STAMPS_ANY
                              ? lanes_fused(pairs.velocity[axis], now - pairs.start, offset)
                              : offset;
            Lanes inverse = lanes_of(scree_component(world->space.inverse, axis));
            Lanes turns = lanes_fused(ahead, inverse, lanes_of(ROUNDER)) - ROUNDER;
            offset -= turns * scree_component(world->space.period, axis);
        }
        pairs.offset[axis] = offset;
    }
    return pairs;
}

SCAN_INLINE Meeting scan_pairs(const World *world, uint32_t index, const uint32_t *neighbours,
                               size_t count, double now, bool periodic, Stamps stamps) {
    const Track *own = &world->tracks[index];
    Lanes first = lanes_of(INFINITY);
    Lanes partners = lanes_of(0);
    Mask unusual = mask_none();
    for (size_t i = 0; i < count; i += LANES) {
        Pairs pairs = pairs_of(world, own, neighbours + i, now, periodic, stamps);
        Lanes closing = lanes_dot(pairs.offset, pairs.velocity);
        Lanes gap = lanes_dot(pairs.offset, pairs.offset) - pairs.reach * pairs.reach;
        Lanes discriminant = closing * closing - lanes_dot(pairs.velocity, pairs.velocity) * gap;
        Mask closes = lanes_less(closing, lanes_of(0));
        Mask hits = mask_and(closes, lanes_less(lanes_of(0), discriminant));
        Lanes delay = gap / (lanes_sqrt(discriminant) - closing);
        Lanes time = lanes_max(pairs.start + delay, pairs.start * TICK_FACTOR + TICK_FLOOR);

        Mask far = mask_and(closes, lanes_less(FAR_SQUARED * (pairs.reach * pairs.reach), gap));
        unusual = mask_or(mask_or(unusual, far), mask_and(hits, lanes_equal(time, first)));
        Mask sooner = mask_and(hits, lanes_less(time, first));
        first = lanes_where(sooner, time, first);
        partners = lanes_where(sooner, lanes_of_indices(neighbours + i), partners);
    }

    Lanes least = lanes_least(first);
    unsigned winners = mask_bits(lanes_equal(first, least));
    bool tied = (least[0] < INFINITY) & ((winners & (winners - 1)) != 0);
    if (tied | (mask_bits(unusual) != 0)) {
        return scan_pairs_portable(world, index, neighbours, count, now);
    }
    return (Meeting){least[0], lanes_index(partners, winners)};
}

SCAN_INLINE Meeting scan_any(const World *world, uint32_t index, const uint32_t *neighbours,
                             size_t count, double now, bool periodic) {
    if (now == 0) {
        return scan_pairs(world, index, neighbours, count, 0, periodic, STAMPS_ZERO);
    }
    if (world->tracks[index].stamp == now) {
        return scan_pairs(world, index, neighbours, count, now, periodic, STAMPS_OWN_LAST);
    }
    return scan_pairs(world, index, neighbours, count, now, periodic, STAMPS_ANY);
}

SCAN_TARGET static Meeting scan_open(const World *world, uint32_t index, const uint32_t *neighbours,
                                     size_t count, double now) {
    return scan_any(world, index, neighbours, count, now, false);
}

SCAN_TARGET static Meeting scan_periodic(const World *world, uint32_t index,
                                         const uint32_t *neighbours, size_t count, double now) {
    return scan_any(world, index, neighbours, count, now, true);
}
