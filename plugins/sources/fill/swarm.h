/* One round of growth, event by event. Each particle bounces within a leash of where the round
   found it, so its list of neighbours holds. Only towards each other are particles small: they meet
   walls, the region's faces and fixed particles at their full size. All have one mass. */
#ifndef FILL_SWARM_H
#define FILL_SWARM_H

#include "common/site.h"

typedef struct {
    ScreeVec position, velocity;
    double stamp, radius;
} Mover;

/* `other` counts the movers, and then the site's spheres. */
typedef struct {
    uint32_t other, image;
} Link;

typedef struct {
    ScreeVec anchor;
    Link partner;
    uint32_t turns,
        partner_turns; /* changes of course; the event is stale if the partner has more */
    size_t first_link; /* the next mover's ends them */
    bool is_near_face;
} Plan;

typedef struct {
    double time;
    uint32_t mover;
} Turn;

typedef struct {
    const Site *site;
    uint32_t count;
    Mover *movers;
    ScreeVec *unwraps; /* from each mover to its place in the region */
    Plan *plans;
    Link *links;
    Turn *turns; /* a tournament: each node is the earlier of its two children, and 1 is the root */
    Face *faces;
    ScreeVec shifts[GRID_IMAGES];

    double leash;
    double scale, rate; /* radii are multiplied by scale + rate * time */
    double hits;        /* in the last round, counted for each mover */
} Swarm;

/* With links in place. Runs until `end`, or for `budget` events, and returns the time reached. All
   movers are then at that time. */
double swarm_run(Swarm *swarm, double end, uint64_t budget);

#endif
