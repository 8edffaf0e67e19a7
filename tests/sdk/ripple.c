/* A correct wall z = height + amplitude sin(wavenumber x + phase), whose nearest point is found by
   a numerical search, as a user's would be. */
#include <scree/scree.h>

typedef struct {
    double amplitude, wavenumber, phase, height;
    bool coarse, upright;
} Ripple;

static const ScreeParam params[] = {
    SCREE_PARAM(Ripple, amplitude, SCREE_NUMBER, NULL, NULL, "of the ripples"),
    SCREE_PARAM(Ripple, wavenumber, SCREE_NUMBER, "(0, inf)", NULL, "of the ripples"),
    SCREE_PARAM(Ripple, phase, SCREE_NUMBER, NULL, "0", "at x = 0"),
    SCREE_PARAM(Ripple, height, SCREE_NUMBER, NULL, "0", "of the mean surface"),
    SCREE_PARAM(Ripple, coarse, SCREE_FLAG, NULL, "false", "compare distances, to half the digits"),
    SCREE_PARAM(Ripple, upright, SCREE_FLAG, NULL, "false", "a flaw: project along z"),
    SCREE_PARAMS_END,
};

enum { CELLS = 24 };

static ScreeVec surface(const Ripple *ripple, double x, double y) {
    double angle = ripple->wavenumber * x + ripple->phase;
    return scree_vec(x, y, ripple->height + ripple->amplitude * sin(angle));
}

static double distance(const Ripple *ripple, ScreeVec point, double x) {
    return scree_distance(point, surface(ripple, x, point.y));
}

static bool recedes(const Ripple *ripple, ScreeVec point, double x) {
    double slope =
        ripple->amplitude * ripple->wavenumber * cos(ripple->wavenumber * x + ripple->phase);
    return x - point.x + (surface(ripple, x, 0).z - point.z) * slope > 0;
}

static double minimum(const Ripple *ripple, ScreeVec point, double low, double high) {
    for (int i = 0; i < 50; i++) {
        double left = low + 0.45 * (high - low);
        double right = low + 0.55 * (high - low);
        bool is_left = ripple->coarse
                           ? distance(ripple, point, left) < distance(ripple, point, right)
                           : recedes(ripple, point, 0.5 * (low + high));
        *(is_left ? &high : &low) = is_left ? right : left;
    }
    return 0.5 * (low + high);
}

/* It lies within half a wavelength. */
static ScreeVec nearest(const void *self, ScreeVec point) {
    const Ripple *ripple = self;
    double cell = 6.4 / ripple->wavenumber / CELLS;
    double low = point.x - cell * (0.5 * CELLS + 0.3);
    double best = ripple->upright ? point.x : low;
    bool receded = recedes(ripple, point, low);
    for (int i = 0; i <= CELLS && !ripple->upright; i++) {
        bool receding = recedes(ripple, point, low + cell);
        if (receding && !receded) {
            double x = minimum(ripple, point, low, low + cell);
            best = distance(ripple, point, x) < distance(ripple, point, best) ? x : best;
        }
        receded = receding;
        low += cell;
    }
    return surface(ripple, best, point.y);
}

static const ScreeWall wall = {.size = sizeof wall, .nearest = nearest};

const ScreePlugin scree_plugin = {
    SCREE_PLUGIN_HEAD,
    .kind = SCREE_WALL,
    .name = "ripple",
    .table = &wall,
    .instance_size = sizeof(Ripple),
    .params = params,
};
