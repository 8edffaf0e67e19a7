#include <scree/grains.h>

#define MOST_SITES 1e12

enum { FCC, CUBIC };

typedef struct {
    int structure;
    ScreeList cells;
    double spacing, packing, radius, mass, density, temperature;
    ScreeVec origin, velocity;

    const ScreeHost *host;
    uint64_t counts[3], per_cell;
} Lattice;

typedef struct {
    double corner[3], edge[3];
    double radius;
} Layout;

static const ScreeParam params[] = {
    SCREE_PARAM(Lattice, structure, SCREE_CHOICE, "fcc|cubic", "fcc", "4 particles a cell, or 1"),
    SCREE_PARAM(Lattice, cells, SCREE_NUMBERS, "[1, 1e9]", NULL,
                "along x, y and z; or one number for all"),
    SCREE_PARAM(Lattice, spacing, SCREE_NUMBER, "(0, inf)", "none",
                "a cell's edge; by default the cells fill the periodic box"),
    SCREE_PARAM(Lattice, packing, SCREE_NUMBER, "(0, 1)", "none",
                "the fraction of space filled; it sets the spacing, or without `radius` that"),
    SCREE_PARAM(Lattice, radius, SCREE_NUMBER, "(0, inf)", "none", "of each particle"),
    SCREE_PARAM(Lattice, mass, SCREE_NUMBER, "(0, inf)", "none", "of each; or give `density`"),
    SCREE_PARAM(Lattice, density, SCREE_NUMBER, "(0, inf)", "none", "of each; or give `mass`"),
    SCREE_PARAM(Lattice, origin, SCREE_VECTOR, NULL, "none",
                "the lowest corner; by default the periodic box's, else 0"),
    SCREE_PARAM(Lattice, temperature, SCREE_NUMBER, "[0, inf)", "0",
                "kT: the kinetic energy is exactly 3/2 N kT, with no net momentum"),
    SCREE_PARAM(Lattice, velocity, SCREE_VECTOR, NULL, "[0, 0, 0]", "added to every particle's"),
    SCREE_PARAMS_END,
};

static bool count_cells(Lattice *lattice) {
    const ScreeHost *host = lattice->host;
    if (lattice->cells.count != 1 && lattice->cells.count != 3) {
        return host->fail(host, "cells", "`cells` takes one number or three");
    }
    double sites = (double)lattice->per_cell;
    for (size_t axis = 0; axis < 3; axis++) {
        double cells = ((const double *)lattice->cells.items)[axis % lattice->cells.count];
        if (cells != floor(cells)) {
            return host->fail(host, "cells", "`cells` must be whole numbers, not %g", cells);
        }
        lattice->counts[axis] = (uint64_t)cells;
        sites *= cells;
    }
    return sites <= MOST_SITES ||
           host->fail(host, "cells", "%g particles are beyond the limit of %g", sites, MOST_SITES);
}

static bool init(void *self, const ScreeHost *host) {
    Lattice *lattice = self;
    lattice->host = host;
    lattice->per_cell = lattice->structure == FCC ? 4 : 1;
    double densest = SCREE_PI / (lattice->structure == FCC ? sqrt(18) : 6);
    if (lattice->packing > densest) {
        return host->fail(host, "packing", "this structure packs at most %.4f", densest);
    }
    if (isnan(lattice->radius) && isnan(lattice->packing)) {
        return host->fail(host, NULL, "give `radius`, or `packing` to derive it from");
    }
    if (!isnan(lattice->radius) && !isnan(lattice->packing) && !isnan(lattice->spacing)) {
        return host->fail(host, "packing", "give at most two of `radius`, `spacing` and `packing`");
    }
    return count_cells(lattice) &&
           scree_one_of(host, "mass", !isnan(lattice->mass), "density", !isnan(lattice->density));
}

/* Where the box sets the cells' edges, an open direction takes the longest of them. */
static bool lay_out(const Lattice *lattice, const ScreeFrame *frame, Layout *layout) {
    double per_cell = (double)lattice->per_cell;
    double spacing = lattice->spacing;
    if (isnan(spacing)) {
        spacing = cbrt(per_cell * scree_sphere_volume(lattice->radius) / lattice->packing);
    }
    double longest = spacing;
    for (int axis = 0; axis < 3; axis++) {
        double corner = frame->periodic[axis] ? frame->low[axis] : 0;
        layout->corner[axis] =
            isnan(lattice->origin.x) ? corner : scree_component(lattice->origin, axis);
        layout->edge[axis] = spacing;
        if (isnan(spacing) && frame->periodic[axis]) {
            layout->edge[axis] = (frame->high[axis] - corner) / (double)lattice->counts[axis];
            longest = fmax(longest, layout->edge[axis]);
        }
    }
    double volume = 1;
    for (int axis = 0; axis < 3; axis++) {
        layout->edge[axis] = isnan(layout->edge[axis]) ? longest : layout->edge[axis];
        volume *= layout->edge[axis];
    }
    layout->radius = isnan(lattice->radius)
                         ? cbrt(lattice->packing * volume / per_cell / scree_sphere_volume(1))
                         : lattice->radius;
    return !isnan(longest) ||
           lattice->host->fail(lattice->host, NULL,
                               "there is no periodic box to fill: give `spacing`, or both "
                               "`radius` and `packing`");
}

/* Sites keep off the cells' faces, so that a wall on a face has room. */
static ScreeVec site(const Lattice *lattice, const Layout *layout, uint64_t index) {
    static const double fcc[4][3] = {
        {0.25, 0.25, 0.25}, {0.75, 0.75, 0.25}, {0.75, 0.25, 0.75}, {0.25, 0.75, 0.75}};
    uint64_t cell = index / lattice->per_cell;
    double at[3];
    for (int axis = 0; axis < 3; axis++) {
        double within = lattice->structure == FCC ? fcc[index % 4][axis] : 0.5;
        double cells = (double)(cell % lattice->counts[axis]) + within;
        at[axis] = layout->corner[axis] + cells * layout->edge[axis];
        cell /= lattice->counts[axis];
    }
    return scree_vec(at[0], at[1], at[2]);
}

static uint64_t count_sites(const Lattice *lattice) {
    return lattice->per_cell * lattice->counts[0] * lattice->counts[1] * lattice->counts[2];
}

static bool produce(void *self, ScreeSink *sink) {
    const Lattice *lattice = self;
    Layout layout;
    if (!lay_out(lattice, sink->frame, &layout)) {
        return false;
    }
    double mass = scree_mass(lattice->mass, lattice->density, layout.radius);
    uint64_t sites = count_sites(lattice);
    uint64_t first = (uint64_t)sink->next_id;
    ScreeThermal thermal = scree_thermal(lattice->host->seed, lattice->temperature);
    for (uint64_t i = 0; i < sites; i++) {
        scree_thermal_count(&thermal, first + i, mass);
    }
    for (uint64_t i = 0; i < sites; i++) {
        ScreeParticle particle = scree_particle(site(lattice, &layout, i), layout.radius, mass);
        particle.velocity =
            scree_add(lattice->velocity, scree_thermal_velocity(&thermal, first + i, mass));
        if (!sink->add(sink, &particle, NULL, 0)) {
            return false;
        }
    }
    return true;
}

static void forecast(const void *self, const ScreeFrame *frame, ScreeSupply *supply) {
    const Lattice *lattice = self;
    Layout layout;
    if (lay_out(lattice, frame, &layout)) {
        ScreeVec first = site(lattice, &layout, 0);
        ScreeVec last = site(lattice, &layout, count_sites(lattice) - 1);
        supply->count = (double)count_sites(lattice);
        supply->smallest_radius = supply->largest_radius = layout.radius;
        supply->largest_mass = scree_mass(lattice->mass, lattice->density, layout.radius);
        supply->centre = scree_scale(scree_add(first, last), 0.5);
        supply->extent = scree_distance(first, last) / 2;
        supply->velocity = lattice->velocity;
        supply->speed_spread = scree_top_thermal_speed(lattice->temperature, supply->largest_mass);
    }
}

static const ScreeSource source = {.size = sizeof source, .produce = produce, .forecast = forecast};

const ScreePlugin scree_plugin = {
    SCREE_PLUGIN_HEAD,
    .kind = SCREE_SOURCE,
    .name = "lattice",
    .table = &source,
    .instance_size = sizeof(Lattice),
    .params = params,
    .init = init,
};
