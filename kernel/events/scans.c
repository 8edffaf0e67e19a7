#include "events/scans.h"

#include "physics/pair.h"

Meeting scan_portable(const World *world, Scanned particle, double now, double *second) {
    uint32_t index = particle.index;
    const Track *tracks = world->tracks;
    Meeting first = {INFINITY, index};
    *second = INFINITY;
    for (size_t i = 0; i < particle.count; i++) {
        uint32_t other = particle.neighbours[i];
        double time = pair_time(&world->space, &tracks[index], &tracks[other], now);
        *second = lesser(*second, greater(time, first.time));
        if (time < first.time || (time == first.time && time < INFINITY &&
                                  world->bodies[other].id < world->bodies[first.partner].id)) {
            first = (Meeting){time, other};
        }
    }
    return first;
}

void scan_two_portable(const World *world, const Scanned *pair, double now, Meeting *meetings,
                       double *seconds) {
    meetings[0] = scan_portable(world, pair[0], now, &seconds[0]);
    meetings[1] = scan_portable(world, pair[1], now, &seconds[1]);
}

PairScans scans_for(VectorWidth width, bool periodic) {
    static const Scans portable = {{scan_portable, scan_two_portable},
                                   {scan_portable, scan_two_portable}};
    const Scans *scans = &portable;
#if defined(__x86_64__)
    scans = width == VECTOR_AVX512 ? &scans_avx512 : width == VECTOR_AVX2 ? &scans_avx2 : scans;
#endif
    return periodic ? scans->periodic : scans->open;
}
