#include "bins.h"

#include <scree/random.h>

#define MOST_BINS 100000
#define HALVINGS 10 /* of an arm, to find where it leaves a bin */
#define VOLUME_POINTS 8
#define ROUNDING 1e-9

typedef struct {
    double at[2]; /* indices; -1 below the range, and the count above it */
} Cell;

static bool check_range(const Ruler *ruler, const char *key, const ScreeHost *host) {
    const double *range = ruler->range.items;
    return ruler->range.count == 0 || (ruler->range.count == 2 && range[0] < range[1]) ||
           host->fail(host, key, "range must be [low, high], with low below high");
}

static const char *layout_fault(const Bins *bins, const char **key) {
    const Layout *layout = &bins->layout;
    bool has_area = bins->shape == SLABS && !is_grid(bins);
    bool has_depth = bins->shape == (is_grid(bins) ? SLABS : RINGS);
    const double *range = layout->first.range.items;
    const struct {
        bool holds;
        const char *key, *cause;
    } faults[] = {
        {bins->shape != SLABS && scree_is_finite(layout->first.along), "along",
         "give `along` for slabs, `around` for rings, or `center` alone for shells"},
        {bins->shape != SLABS && layout->first.range.count > 0 && range[0] < 0, "range",
         "a radius is never negative"},
        {!is_grid(bins) && layout->second.range.count > 0, "second", "`second` needs `along`"},
        {is_grid(bins) && bins->shape == SHELLS, "second", "shells have no `second`; use `around`"},
        {is_grid(bins) && bins->shape == RINGS &&
             scree_norm(scree_cross(layout->second.along, layout->around)) > ROUNDING,
         "second", "the second direction of rings must be their axis"},
        {is_grid(bins) && bins->shape == SLABS &&
             !(fabs(scree_dot(layout->second.along, layout->first.along)) <= ROUNDING),
         "second", "a grid needs `along`, and a second direction at right angles to it"},
        {!has_area && !isnan(layout->area), "area", "only slabs have an `area`"},
        {!has_depth && !isnan(layout->depth), "depth",
         "only rings without `second`, and a grid of two directions, have a `depth`"},
    };
    for (size_t i = 0; i < sizeof faults / sizeof faults[0]; i++) {
        if (faults[i].holds) {
            *key = faults[i].key;
            return faults[i].cause;
        }
    }
    return NULL;
}

bool bins_init(Bins *bins, const ScreeHost *host) {
    Layout *layout = &bins->layout;
    bool has_center = scree_is_finite(layout->center);
    bins->shape = scree_is_finite(layout->around) ? RINGS : has_center ? SHELLS : SLABS;
    layout->center = has_center ? layout->center : scree_vec(0, 0, 0);
    bins->counts[0] = (size_t)layout->first.bins;
    bins->counts[1] = is_grid(bins) ? (size_t)layout->second.bins : 1;
    bins->total = bins->counts[0] * bins->counts[1];
    for (int side = 0; side < OUTLINE_SIDES; side++) {
        bins->turns[side][0] = cos(2 * M_PI * side / OUTLINE_SIDES);
        bins->turns[side][1] = sin(2 * M_PI * side / OUTLINE_SIDES);
    }
    if (!check_range(&layout->first, "range", host) ||
        !check_range(&layout->second, "second", host)) {
        return false;
    }
    const char *key = NULL;
    const char *fault = layout_fault(bins, &key);
    if (fault) {
        return host->fail(host, key, "%s", fault);
    }
    return bins->total <= MOST_BINS ||
           host->fail(host, "bins", "there would be %zu bins, and the limit is %d", bins->total,
                      MOST_BINS);
}

static double fold(double value, double low, double period) {
    return period > 0 && (value < low || value >= low + period)
               ? value - period * floor((value - low) / period)
               : value;
}

/* A point's two coordinates. Rings and shells see its image that is nearest to their centre, and
   for them this returns its offset from the centre or the axis. */
static ScreeVec measure(const Bins *bins, ScreeVec point, double at[2]) {
    const double *low = bins->placing->box_low;
    const double *period = bins->placing->period;
    ScreeVec axis = bins->placing->axes[0];
    point = scree_vec(fold(point.x, low[0], period[0]), fold(point.y, low[1], period[1]),
                      fold(point.z, low[2], period[2]));
    at[0] = scree_dot(point, axis);
    at[1] = is_grid(bins) ? scree_dot(point, bins->layout.second.along) : 0;
    if (bins->shape != SLABS) {
        point = scree_sub(point, bins->layout.center);
        point = scree_vec(fold(point.x, -period[0] / 2, period[0]),
                          fold(point.y, -period[1] / 2, period[1]),
                          fold(point.z, -period[2] / 2, period[2]));
        point = bins->shape == RINGS ? scree_across(point, axis) : point;
        at[0] = scree_norm(point);
    }
    return point;
}

static Cell cell_of(const Bins *bins, ScreeVec point) {
    const Placing *placing = bins->placing;
    Cell cell;
    measure(bins, point, cell.at);
    for (int i = 0; i < 1 + is_grid(bins); i++) {
        double count = (double)bins->counts[i];
        double place =
            (cell.at[i] - placing->low[i]) * count / (placing->high[i] - placing->low[i]);
        cell.at[i] = place >= count ? count : place >= 0 ? (int)place : -1;
    }
    return cell;
}

static double *sums_of(const Bins *bins, Cell cell, double (*sums)[SUMS]) {
    bool is_within = cell.at[0] >= 0 && cell.at[0] < (double)bins->counts[0] && cell.at[1] >= 0 &&
                     cell.at[1] < (double)bins->counts[1];
    return is_within ? sums[(size_t)cell.at[0] * bins->counts[1] + (size_t)cell.at[1]] : NULL;
}

/* Outward, round the axis, and along it or toward its pole. Slabs keep x, y and z. */
static ScreeVec in_own_axes(const Bins *bins, ScreeVec point, ScreeVec vector) {
    if (bins->shape == SLABS) {
        return vector;
    }
    double at[2];
    const ScreeVec *axes = bins->placing->axes;
    ScreeVec outward = scree_unit_or(measure(bins, point, at), axes[1]);
    ScreeVec round = scree_unit_or(scree_cross(axes[0], outward), axes[2]);
    return scree_vec(scree_dot(vector, outward), scree_dot(vector, round),
                     scree_dot(vector, scree_cross(outward, round)));
}

/* The period along a direction: 0 if it is open, and NaN if it is neither. */
static double period_along(const Placing *placing, ScreeVec direction) {
    double period = 0;
    for (int axis = 0; axis < 3; axis++) {
        double part = fabs(scree_component(direction, axis));
        if (placing->period[axis] > 0 && part > ROUNDING) {
            period += part > 1 - ROUNDING ? placing->period[axis] : NAN;
        }
    }
    return period;
}

static void choose_axes(const Bins *bins, const ScreeFrame *frame, Placing *placing) {
    const Layout *layout = &bins->layout;
    for (int axis = 0; axis < 3; axis++) {
        placing->box_low[axis] = frame->low[axis];
        placing->period[axis] = frame->periodic[axis] ? frame->high[axis] - frame->low[axis] : 0;
    }
    ScreeVec *axes = placing->axes;
    ScreeVec up = scree_unit_or(scree_scale(frame->gravity, -1), scree_vec(0, 0, 1));
    axes[0] = bins->shape == RINGS                                        ? layout->around
              : scree_is_finite(layout->first.along)                      ? layout->first.along
              : bins->shape == SLABS && !isnan(period_along(placing, up)) ? up
                                                                          : scree_vec(0, 0, 1);
    axes[1] = scree_perpendicular(axes[0]);
    for (int axis = 0; axis < 3; axis++) {
        ScreeVec line = scree_vec(axis == 0, axis == 1, axis == 2);
        if (frame->periodic[axis] && fabs(scree_dot(line, axes[0])) < ROUNDING) {
            axes[1] = line;
        }
    }
    axes[1] = is_grid(bins) && bins->shape == SLABS ? layout->second.along : axes[1];
    axes[2] = scree_cross(axes[0], axes[1]);
}

/* Without a range: the period, or else all that the particles fill. */
static void choose_range(const Bins *bins, ScreeFrame *frame, int i) {
    const Ruler *ruler = i == 0 ? &bins->layout.first : &bins->layout.second;
    Placing *placing = bins->placing;
    ScreeVec direction = i == 0 ? placing->axes[0] : ruler->along;
    bool is_radius = i == 0 && bins->shape != SLABS;
    double low = INFINITY;
    double high = -INFINITY;
    if (ruler->range.count > 0) {
        low = ((const double *)ruler->range.items)[0];
        high = ((const double *)ruler->range.items)[1];
    } else if (!is_radius && period_along(placing, direction) > 0) {
        double a = scree_dot(direction, scree_vec(frame->low[0], frame->low[1], frame->low[2]));
        double b = scree_dot(direction, scree_vec(frame->high[0], frame->high[1], frame->high[2]));
        low = fmin(a, b);
        high = fmax(a, b);
    } else {
        frame->rewind(frame);
        for (const ScreeParticle *p = frame->next(frame); p; p = frame->next(frame)) {
            double at[2];
            measure(bins, p->position, at);
            low = is_radius ? 0 : p->stuck ? low : fmin(low, at[i] - p->radius);
            high = p->stuck ? high : fmax(high, at[i] + p->radius);
        }
        for (int axis = 0; is_radius && axis < 3; axis++) {
            bool cuts = bins->shape == SHELLS || fabs(scree_component(direction, axis)) < 0.5;
            high = frame->periodic[axis] && cuts ? fmin(high, placing->period[axis] / 2) : high;
        }
    }
    placing->low[i] = low;
    placing->high[i] = high;
}

bool bins_fit_box(const Bins *bins, const ScreeFrame *frame, const ScreeHost *host) {
    Placing placing;
    choose_axes(bins, frame, &placing);
    for (int i = 0; i < (bins->shape == SLABS ? 3 : bins->shape == RINGS); i++) {
        if (isnan(period_along(&placing, placing.axes[i]))) {
            return host->fail(host, NULL,
                              "the bins must run along each periodic direction, or at right angles "
                              "to it");
        }
    }
    return true;
}

void bins_place(const Bins *bins, ScreeFrame *frame) {
    choose_axes(bins, frame, bins->placing);
    for (int i = 0; i < 1 + is_grid(bins); i++) {
        choose_range(bins, frame, i);
    }
    for (int side = 0; side < OUTLINE_SIDES; side++) {
        bins->placing->outline[side] = -INFINITY;
    }
}

static void add_product(double *tensor, ScreeVec a, ScreeVec b, double factor) {
    tensor[0] += factor * a.x * b.x;
    tensor[1] += factor * a.y * b.y;
    tensor[2] += factor * a.z * b.z;
    tensor[3] += factor * 0.5 * (a.x * b.y + a.y * b.x);
    tensor[4] += factor * 0.5 * (a.x * b.z + a.z * b.x);
    tensor[5] += factor * 0.5 * (a.y * b.z + a.z * b.y);
}

static double width(const Bins *bins, int ruler) {
    return (bins->placing->high[ruler] - bins->placing->low[ruler]) / (double)bins->counts[ruler];
}

/* The share of a sphere that lies below a height, in radii from its centre, less a half. */
static double share_below(double height) {
    height = scree_clamp(height, -1, 1);
    return height * (3 - height * height) / 4;
}

static void add_slices(const Bins *bins, double centre, double radius, double volume,
                       double (*sums)[SUMS]) {
    double step = width(bins, 0);
    double offset = centre - bins->placing->low[0];
    size_t bin = (size_t)scree_clamp((offset - radius) / step, 0, (double)bins->total);
    for (; bin < bins->total && (double)bin * step < offset + radius; bin++) {
        double base = (double)bin * step - offset;
        sums[bin][VOLUME] +=
            volume * (share_below((base + step) / radius) - share_below(base / radius));
    }
}

void bins_add_volume(const Bins *bins, const ScreeParticle *particle, uint64_t sample,
                     double (*sums)[SUMS]) {
    double radius = particle->radius;
    double volume = 4 * M_PI / 3 * radius * radius * radius;
    if (bins->shape == SLABS && !is_grid(bins)) {
        double centre = scree_dot(particle->position, bins->placing->axes[0]);
        double period = period_along(bins->placing, bins->placing->axes[0]);
        for (int image = period > 0 ? -1 : 0; image <= (period > 0); image++) {
            add_slices(bins, centre + image * period, radius, volume, sums);
        }
        return;
    }
    ScreeRandom random = scree_random(sample, (uint64_t)particle->id);
    for (int i = 0; i < VOLUME_POINTS; i++) {
        double reach = radius * cbrt(scree_uniform(&random, i, i + 1) / VOLUME_POINTS);
        ScreeVec point =
            scree_add_scaled(particle->position, scree_random_direction(&random), reach);
        double *own = sums_of(bins, cell_of(bins, point), sums);
        if (own) {
            own[VOLUME] += volume / VOLUME_POINTS;
        }
    }
}

bool bins_add_particle(const Bins *bins, const ScreeParticle *particle, double (*sums)[SUMS]) {
    double *own = sums_of(bins, cell_of(bins, particle->position), sums);
    if (!own) {
        return false;
    }
    ScreeVec velocity = in_own_axes(bins, particle->position, particle->velocity);
    own[COUNT]++;
    own[MASS] += particle->mass;
    own[MOTION] += particle->mass * scree_dot(velocity, velocity);
    for (int axis = 0; axis < 3; axis++) {
        own[MOMENTUM + axis] += particle->mass * scree_component(velocity, axis);
    }
    add_product(own + FLUX, velocity, velocity, particle->mass);

    Placing *placing = bins->placing;
    double u = scree_dot(particle->position, placing->axes[bins->shape == RINGS ? 0 : 1]);
    double v = scree_dot(particle->position, placing->axes[2]);
    for (int side = 0; side < OUTLINE_SIDES; side++) {
        double reach = u * bins->turns[side][0] + v * bins->turns[side][1] + particle->radius;
        placing->outline[side] = reach > placing->outline[side] ? reach : placing->outline[side];
    }
    return true;
}

typedef struct {
    const Bins *bins;
    ScreeVec centre, arm, push;
    double (*sums)[SUMS];
    int first;
} Sharing;

static void add_piece(const Sharing *sharing, Cell cell, double from, double to) {
    const Bins *bins = sharing->bins;
    double *own = sums_of(bins, cell, sharing->sums);
    if (own) {
        ScreeVec middle = scree_add_scaled(sharing->centre, sharing->arm, (from + to) / 2);
        add_product(own + sharing->first, in_own_axes(bins, middle, sharing->arm),
                    in_own_axes(bins, middle, sharing->push), from - to);
    }
}

static bool is_same(Cell a, Cell b) { return a.at[0] == b.at[0] && a.at[1] == b.at[1]; }

void bins_add_contact(const Bins *bins, ScreeVec centre, ScreeVec arm, ScreeVec push,
                      double (*sums)[SUMS], int first) {
    Sharing sharing = {bins, centre, arm, push, sums, first};
    Cell cell = cell_of(bins, centre);
    Cell last = cell_of(bins, scree_add(centre, arm));
    double from = 0;
    while (!is_same(cell, last)) {
        double inside = from;
        double beyond = 1;
        Cell next = last;
        for (int i = 0; i < HALVINGS; i++) {
            double middle = (inside + beyond) / 2;
            Cell found = cell_of(bins, scree_add_scaled(centre, arm, middle));
            *(is_same(found, cell) ? &inside : &beyond) = middle;
            next = is_same(found, cell) ? next : found;
        }
        add_piece(&sharing, cell, from, (inside + beyond) / 2);
        from = (inside + beyond) / 2;
        cell = next;
    }
    add_piece(&sharing, cell, from, 1);
}

double bins_middle(const Bins *bins, size_t bin, int ruler) {
    size_t index = ruler == 0 ? bin / bins->counts[1] : bin % bins->counts[1];
    return bins->placing->low[ruler] + ((double)index + 0.5) * width(bins, ruler);
}

static double breadth(const Placing *placing, int axis, int side) {
    double period = period_along(placing, placing->axes[axis]);
    return period > 0 ? period
                      : placing->outline[side] + placing->outline[side + OUTLINE_SIDES / 2];
}

/* Of the polygon whose sides touch the outline. */
static double outlined_area(const Bins *bins) {
    const double *reach = bins->placing->outline;
    double area = 0;
    for (int side = 0; side < OUTLINE_SIDES; side++) {
        double beside =
            reach[(side + 1) % OUTLINE_SIDES] + reach[(side + OUTLINE_SIDES - 1) % OUTLINE_SIDES];
        area += reach[side] * (beside - 2 * reach[side] * bins->turns[1][0]);
    }
    return area / (2 * bins->turns[1][1]);
}

double bins_section(const Bins *bins) {
    const Layout *layout = &bins->layout;
    const Placing *placing = bins->placing;
    if (!isnan(layout->area) || !isnan(layout->depth)) {
        return isnan(layout->area) ? layout->depth : layout->area;
    }
    if (bins->shape != SLABS) {
        return bins->shape == RINGS && !is_grid(bins) ? breadth(placing, 0, 0) : 1;
    }
    double depth = breadth(placing, 2, OUTLINE_SIDES / 4);
    if (is_grid(bins)) {
        return depth;
    }
    return period_along(placing, placing->axes[1]) > 0 ? depth * breadth(placing, 1, 0)
                                                       : outlined_area(bins);
}

double bins_volume(const Bins *bins, size_t bin) {
    double step = width(bins, 0);
    double radius = bins_middle(bins, bin, 0);
    double face = bins->shape == SLABS   ? 1
                  : bins->shape == RINGS ? 2 * M_PI * radius
                                         : 4 * M_PI * (radius * radius + step * step / 12);
    return face * step * (is_grid(bins) ? width(bins, 1) : 1);
}
