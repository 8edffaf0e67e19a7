/* A recipe's region in one frame, and what a new particle must keep clear of there. */
#ifndef COMMON_SITE_H
#define COMMON_SITE_H

#include "enclosure.h"
#include "grid.h"
#include "recipe.h"

typedef struct {
    ScreeVec position; /* in the region, which may reach out of the periodic box */
    double radius;
    uint64_t id;
} Grain;

typedef enum { STAY_ANYWHERE, STAY_INSIDE, STAY_OUTSIDE } Stay;

typedef struct {
    Enclosure enclosure;
    Stay stay;
    bool has_barred; /* it has kept a particle out */
} SiteWall;

typedef struct {
    const Recipe *recipe;
    const ScreeFrame *frame;
    Region region;
    SiteWall *walls; /* as in the frame */
    bool is_lining;  /* with stuck particles, which may overlap the images of walls */
    Grid grid;       /* the particles that were there, and then the new ones */
} Site;

/* For about `count` new particles, none above `largest`. Close it also if this fails. */
bool site_open(Site *site, const Recipe *recipe, const ScreeFrame *frame, double count,
               double largest);
void site_close(Site *site);

/* Makes the grid, with the frame's particles and room for `count` more. */
bool site_survey(Site *site, ScreeFrame *frame, uint64_t count, double largest);

/* Particles may overlap a wall that is transparent to them, unless they keep to one side of it. */
static inline bool site_is_barred_by(const Site *site, size_t wall) {
    return !site->frame->walls[wall]->transparent || site->walls[wall].stay != STAY_ANYWHERE;
}

/* Whether a sphere overlaps no particle of the grid and no wall, and is on the right sides. */
bool site_has_room(Site *site, ScreeVec centre, double radius);

void site_take(Site *site, ScreeVec centre, double radius);

/* How many are inside a closed wall, if that is by chance: others are outside, and no side was
   chosen. SIDE_ADVICE takes the wall's name twice. */
size_t site_count_sealed(SiteWall *wall, const Grain *grains, size_t count);
#define SIDE_ADVICE "To keep to one side, give `outside: %s` or `inside: %s`"

bool site_out_of_memory(const Site *site);

#endif
