/* With n the outward normal at s, the pull at p is minus the integral of n / |s - p|, and the
   potential is half that of n . (p - s) / |s - p|. So the surface bears four charges, n and n . s,
   and each has the potential of a charged sheet. */
#include "patches.h"

#include "common/mesh/boxes.h"

#include <stdlib.h>

typedef double Charges __attribute__((vector_size(32), aligned(8)));

/* Of the expansion: 1; x, y, z; xx, yy, zz, xy, xz, yz. */
enum { TERMS = 10 };

/* With so few faces the sum is exact, as far out as its round-off allows. */
enum { FEW = 64 };
static const double FINEST = 1e-9;

/* A patch's reach over its distance, beyond which the expansion converges too slowly. */
static const double WIDEST_ANGLE = 0.6;

/* The bound on a patch's error, over the error that is asked for. It is far above the true one. */
static const double ALLOWANCE = 1.25;

struct Plate {
    ScreeVec corners[3];
    ScreeVec outwards[3]; /* in its plane, from the edge that begins at each corner */
    double lengths[3];
    ScreeVec normal, centre;
    Charges charges;
    double area;
    double key; /* for sorting */
};

struct Patch {
    ScreeVec centre;
    double nearest; /* the least squared distance for the expansion */
    double excess;  /* the square of a bound on its third moments */
    size_t after;   /* the next patch that is not part of it */
    const Plate *sole;
    Charges moments[TERMS];
};

/* The mean over the middles of a triangle's edges is exact up to second moments. */
static void add_moments(Patch *patch, const Plate *plate) {
    for (int edge = 0; edge < 3; edge++) {
        ScreeVec ends = scree_add(plate->corners[edge], plate->corners[(edge + 1) % 3]);
        ScreeVec s = scree_sub(scree_scale(ends, 0.5), patch->centre);
        double third = scree_dot(s, s) / 3;
        const double terms[TERMS] = {1,
                                     s.x,
                                     s.y,
                                     s.z,
                                     1.5 * (s.x * s.x - third),
                                     1.5 * (s.y * s.y - third),
                                     1.5 * (s.z * s.z - third),
                                     3 * s.x * s.y,
                                     3 * s.x * s.z,
                                     3 * s.y * s.z};
        for (int i = 0; i < TERMS; i++) {
            patch->moments[i] += plate->area / 3 * terms[i] * plate->charges;
        }
        patch->excess += plate->area * third;
    }
}

static int by_key(const void *a, const void *b) {
    double first = ((const Plate *)a)->key;
    double second = ((const Plate *)b)->key;
    return (first > second) - (first < second);
}

/* Along the axis in which they spread most. */
static void sort_plates(Plate *plates, size_t count, ScreeVec centre) {
    double spreads[3] = {0};
    for (size_t i = 0; i < 3 * count; i++) {
        double offset = scree_component(scree_sub(plates[i / 3].centre, centre), (int)(i % 3));
        spreads[i % 3] += offset * offset;
    }
    int axis = spreads[0] >= fmax(spreads[1], spreads[2]) ? 0 : spreads[1] >= spreads[2] ? 1 : 2;
    for (size_t i = 0; i < count; i++) {
        plates[i].key = scree_component(plates[i].centre, axis);
    }
    qsort(plates, count, sizeof *plates, by_key);
}

static void add_patch(Surface *surface, Plate *plates, size_t count) {
    Patch *patch = &surface->patches[surface->patch_count++];
    double area = 0;
    double reach = 0;
    for (const Plate *plate = plates; plate < plates + count; plate++) {
        patch->centre = scree_add_scaled(patch->centre, plate->centre, plate->area);
        area += plate->area;
    }
    patch->centre = scree_scale(patch->centre, 1 / area);
    for (const Plate *plate = plates; plate < plates + count; plate++) {
        add_moments(patch, plate);
        for (int corner = 0; corner < 3; corner++) {
            reach = fmax(reach, scree_distance(plate->corners[corner], patch->centre));
        }
    }
    patch->nearest = reach * reach / (WIDEST_ANGLE * WIDEST_ANGLE);
    patch->excess *= patch->excess * reach * reach;
    if (count == 1) {
        patch->sole = plates;
    } else {
        sort_plates(plates, count, patch->centre);
        add_patch(surface, plates, count / 2);
        add_patch(surface, plates + count / 2, count - count / 2);
    }
    patch->after = surface->patch_count;
}

static Plate plate_of(const Triangle *triangle, ScreeVec origin) {
    const ScreeVec *corners = triangle->corners;
    ScreeVec twice = triangle_twice_area(triangle);
    Plate plate = {.normal = scree_unit_or(twice, twice), .area = scree_norm(twice) / 2};
    for (int i = 0; i < 3; i++) {
        ScreeVec edge = scree_sub(corners[(i + 1) % 3], corners[i]);
        plate.corners[i] = scree_sub(corners[i], origin);
        plate.lengths[i] = scree_norm(edge);
        plate.outwards[i] = scree_cross(scree_unit_or(edge, edge), plate.normal);
        plate.centre = scree_add_scaled(plate.centre, plate.corners[i], 1.0 / 3);
    }
    ScreeVec n = plate.normal;
    plate.charges = (Charges){n.x, n.y, n.z, scree_dot(n, plate.centre)};
    return plate;
}

bool surface_build(Surface *surface, const Solid *solid, double tolerance) {
    const Soup *soup = &solid->soup;
    *surface = (Surface){.plates = calloc(soup->count, sizeof(Plate)),
                         .patches = calloc(2 * soup->count, sizeof(Patch)),
                         .centre = solid->centre,
                         .volume = solid->volume};
    if (!surface->plates || !surface->patches) {
        return false;
    }
    size_t count = 0;
    for (size_t i = 0; i < soup->count; i++) {
        surface->plates[count] = plate_of(&soup->triangles[i], solid->centre);
        count += surface->plates[count].area > 0;
    }
    add_patch(surface, surface->plates, count);
    surface->radius = sqrt(surface->patches->nearest) * WIDEST_ANGLE;
    surface->tolerance = ALLOWANCE * (count > FEW ? tolerance : fmin(tolerance, FINEST));
    return true;
}

void surface_free(Surface *surface) {
    free(surface->plates);
    free(surface->patches);
}

/* The integral of 1 / distance. On an edge the logarithm is infinite, but its factor is 0. */
static double exact_sheet(const Plate *plate, ScreeVec point) {
    ScreeVec arms[3];
    double lengths[3];
    for (int i = 0; i < 3; i++) {
        arms[i] = scree_sub(plate->corners[i], point);
        lengths[i] = scree_norm(arms[i]);
    }
    double height = scree_dot(plate->normal, arms[0]);
    double below = lengths[0] * lengths[1] * lengths[2];
    double sum = 0;
    for (int i = 0; i < 3; i++) {
        int next = (i + 1) % 3;
        double slack = lengths[i] + lengths[next] - plate->lengths[i];
        if (slack > 0) {
            sum += scree_dot(plate->outwards[i], arms[i]) * log1p(2 * plate->lengths[i] / slack);
        }
        below += scree_dot(arms[i], arms[next]) * lengths[(i + 2) % 3];
    }
    return sum - 2 * height * atan2(2 * plate->area * height, below);
}

SEARCH static Field add_up(const Surface *surface, ScreeVec point) {
    double range = scree_dot(point, point) + surface->radius * surface->radius;
    double allowed = surface->tolerance * surface->volume / range;
    Charges sums = {0};
    for (size_t next = 0; next < surface->patch_count;) {
        const Patch *patch = &surface->patches[next++];
        ScreeVec away = scree_sub(point, patch->centre);
        double square = scree_dot(away, away);
        double bound = allowed * square * square;
        if (square > patch->nearest && patch->excess < bound * bound) {
            double step = 1 / square;
            ScreeVec u = scree_scale(away, step);
            const Charges *m = patch->moments;
            sums +=
                sqrt(square) * step *
                (m[0] + u.x * (m[1] + m[4] * u.x + m[7] * u.y) +
                 u.y * (m[2] + m[5] * u.y + m[9] * u.z) + u.z * (m[3] + m[6] * u.z + m[8] * u.x));
            next = patch->after;
        } else if (patch->sole) {
            sums += exact_sheet(patch->sole, point) * patch->sole->charges;
        }
    }
    ScreeVec normals = {sums[0], sums[1], sums[2]};
    return (Field){scree_scale(normals, -1), (scree_dot(normals, point) - sums[3]) / 2};
}

Field surface_field(const Surface *surface, ScreeVec point) {
    return add_up(surface, scree_sub(point, surface->centre));
}
