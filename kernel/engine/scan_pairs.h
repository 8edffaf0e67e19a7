/* `pair_time` in vector lanes, for a file that has defined SCAN_TARGET, LANES, `Lanes`, `Mask` and
   the few operations on them that C lacks. Each lane does what `pair_time_of_image` does. */

SCAN_TARGET static inline Lanes lanes_dot(const Lanes *a, const Lanes *b) {
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

SCAN_TARGET static inline __attribute__((always_inline)) Meeting
scan_pairs(const World *world, uint32_t index, const uint32_t *neighbours, size_t count, double now,
           bool periodic) {
    const Track *own = &world->tracks[index];
    const Space *space = &world->space;
    Lanes first = lanes_of(INFINITY);
    Lanes partners = first;
    Mask unusual = mask_none();

    for (size_t i = 0; i < count; i += LANES) {
        Lanes other[8]; /* as in a Track */
        lanes_of_tracks(world->tracks, neighbours + i, other);
        Lanes start = lanes_max(other[3], lanes_of(own->stamp));
        Lanes own_flight = start - own->stamp;
        Lanes other_flight = start - other[3];
        Lanes offset[3];
        Lanes velocity[3];
#pragma GCC unroll 3
        for (int axis = 0; axis < 3; axis++) {
            double own_velocity = scree_component(own->velocity, axis);
            offset[axis] = (other[axis] + other[4 + axis] * other_flight) -
                           (scree_component(own->position, axis) + own_velocity * own_flight);
            velocity[axis] = other[4 + axis] - own_velocity;
            if (periodic) {
                /* Only the choice of image is made with fused operations. */
                Lanes ahead = lanes_fused(velocity[axis], now - start, offset[axis]);
                Lanes inverse = lanes_of(scree_component(space->inverse, axis));
                Lanes turns = lanes_fused(ahead, inverse, lanes_of(ROUNDER)) - ROUNDER;
                offset[axis] -= turns * scree_component(space->period, axis);
            }
        }
        Lanes closing = lanes_dot(offset, velocity);
        Lanes reach = own->radius + other[7];
        Lanes gap = lanes_dot(offset, offset) - reach * reach;
        Lanes discriminant = closing * closing - lanes_dot(velocity, velocity) * gap;
        Mask closes = lanes_less(closing, lanes_of(0));
        Mask hits = mask_and(closes, lanes_less(lanes_of(0), discriminant));
        Lanes delay = gap / (lanes_sqrt(discriminant) - closing);
        Lanes time = lanes_max(start + delay, start * TICK_FACTOR + TICK_FLOOR);

        Mask far = mask_and(closes, lanes_less(FAR_SQUARED * (reach * reach), gap));
        unusual = mask_or(unusual, mask_or(far, mask_and(hits, lanes_equal(time, first))));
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

SCAN_TARGET static Meeting scan_open(const World *world, uint32_t index, const uint32_t *neighbours,
                                     size_t count, double now) {
    return scan_pairs(world, index, neighbours, count, now, false);
}

SCAN_TARGET static Meeting scan_periodic(const World *world, uint32_t index,
                                         const uint32_t *neighbours, size_t count, double now) {
    return scan_pairs(world, index, neighbours, count, now, true);
}
