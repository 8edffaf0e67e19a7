#include "site.h"

#include <stdlib.h>

bool site_out_of_memory(const Site *site) {
    return site->recipe->host->fail(site->recipe->host, NULL, "out of memory");
}

static SiteWall *find_wall(const Site *site, const char *name, size_t length) {
    for (size_t i = 0; i < site->frame->wall_count; i++) {
        const char *known = site->frame->walls[i]->name;
        if (strlen(known) == length && strncmp(known, name, length) == 0) {
            return &site->walls[i];
        }
    }
    return NULL;
}

static bool name_walls(const Site *site, const char *param, const char *names, Stay stay) {
    const ScreeHost *host = site->recipe->host;
    while (names != NULL) {
        size_t length = find_wall(site, names, strlen(names)) ? strlen(names) : strcspn(names, ",");
        SiteWall *wall = find_wall(site, names, length);
        if (wall == NULL) {
            return host->fail(host, param, "there is no wall named '%.*s'", (int)length, names);
        }
        const ScreeWallView *view = wall->enclosure.wall;
        if (is_plane(view)) {
            return host->fail(
                host, param, "the plane '%s' encloses nothing: end the `region` there", view->name);
        }
        if (wall->stay != STAY_ANYWHERE) {
            return host->fail(host, param, "the wall '%s' is named twice", view->name);
        }
        wall->stay = stay;
        names = names[length] ? names + length + 1 + strspn(names + length + 1, " ") : NULL;
    }
    return true;
}

bool site_open(Site *site, const Recipe *recipe, const ScreeFrame *frame, double count,
               double largest) {
    const ScreeHost *host = recipe->host;
    *site = (Site){.recipe = recipe, .frame = frame, .region = recipe->region};
    const Region *region = &site->region;
    if (!region_settle(&site->region, frame, host)) {
        return false;
    }
    if (largest > region_room(region)) {
        return host->fail(host, "region", "a particle of radius %g does not fit in the region",
                          largest);
    }
    if (largest < 1e-12 * region_edge(region, 1)) {
        return host->fail(host, "region", "the region is over 1e12 radii wide: check the units");
    }
    site->walls = calloc(frame->wall_count + 1, sizeof *site->walls);
    if (site->walls == NULL) {
        return site_out_of_memory(site);
    }
    double memos = 16 + fmin(64 * count, 0x1p18);
    Enclosure enclosure = {.thickness = 1e-3 * recipe_smallest(recipe),
                           .cell = fmin(region_edge(region, memos / 2), 8 * largest),
                           .span = scree_distance(region->low, region->high),
                           .memo_count = (size_t)memos};
    for (size_t i = 0; i < frame->wall_count; i++) {
        enclosure.wall = frame->walls[i];
        site->walls[i].enclosure = enclosure;
    }
    return name_walls(site, "inside", recipe->inside, STAY_INSIDE) &&
           name_walls(site, "outside", recipe->outside, STAY_OUTSIDE);
}

void site_close(Site *site) {
    for (size_t i = 0; site->walls != NULL && i < site->frame->wall_count; i++) {
        enclosure_free(&site->walls[i].enclosure);
    }
    free(site->walls);
    grid_free(&site->grid);
}

static bool reaches_region(const Site *site, const ScreeParticle *particle, double largest) {
    ScreeVec below = scree_sub(site->region.low, particle->position);
    ScreeVec above = scree_sub(particle->position, site->region.high);
    for (int axis = 0; axis < 3; axis++) {
        if (!site->frame->periodic[axis] &&
            fmax(scree_component(below, axis), scree_component(above, axis)) >
                particle->radius + largest) {
            return false;
        }
    }
    return true;
}

bool site_survey(Site *site, ScreeFrame *frame, uint64_t count, double largest) {
    for (const ScreeParticle *p = frame->next(frame); p != NULL; p = frame->next(frame)) {
        count += reaches_region(site, p, largest);
    }
    double edge = fmin(region_edge(&site->region, (double)count), 4 * largest);
    if (!grid_init(&site->grid, frame, count, edge)) {
        return site_out_of_memory(site);
    }
    frame->rewind(frame);
    for (const ScreeParticle *p = frame->next(frame); p != NULL; p = frame->next(frame)) {
        if (reaches_region(site, p, largest)) {
            grid_add(&site->grid, p->position, p->radius);
        }
    }
    return true;
}

static bool meets_wall(const ScreeWallView *wall, ScreeVec centre, double radius) {
    return scree_distance(centre, wall->origin) < wall->bound + radius &&
           scree_distance(centre, wall->nearest(wall, centre)) < radius;
}

bool site_has_room(Site *site, ScreeVec centre, double radius) {
    const ScreeFrame *frame = site->frame;
    centre = grid_wrap(frame, centre);
    if (grid_search(&site->grid, centre, radius, NULL, NULL)) {
        return false;
    }
    for (size_t i = 0; i < frame->wall_count; i++) {
        const ScreeWallView *wall = frame->walls[i];
        if (site_is_barred_by(site, i) &&
            meets_wall(wall, site->is_lining ? centre : wall->image(wall, centre), radius)) {
            return false;
        }
    }
    for (SiteWall *wall = site->walls; wall < site->walls + frame->wall_count; wall++) {
        if (wall->stay != STAY_ANYWHERE && (enclosure_side(&wall->enclosure, centre) == SIDE_OUT) !=
                                               (wall->stay == STAY_OUTSIDE)) {
            wall->has_barred = true;
            return false;
        }
    }
    return true;
}

void site_take(Site *site, ScreeVec centre, double radius) {
    if (!site->frame->transparent) {
        grid_add(&site->grid, grid_wrap(site->frame, centre), radius);
    }
}

size_t site_count_sealed(SiteWall *wall, const Grain *grains, size_t count) {
    if (wall->stay != STAY_ANYWHERE || wall->enclosure.wall->transparent) {
        return 0;
    }
    size_t counts[SIDE_SEALED + 1] = {0};
    for (size_t i = 0; i < count; i++) {
        counts[enclosure_side(&wall->enclosure, grains[i].position)]++;
    }
    return counts[SIDE_OUT] > 0 && counts[SIDE_SEALED] > counts[SIDE_IN] ? count - counts[SIDE_OUT]
                                                                         : 0;
}
