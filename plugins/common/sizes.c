#include "sizes.h"

/* Where a log-normal distribution is cut off by default. */
#define SIGMAS 3

const ScreeParam sizes_params[] = {
    SCREE_PARAM(Sizes, type, SCREE_CHOICE, "listed|uniform|power-law|log-normal", "listed",
                "`listed` takes them from `radius`"),
    SCREE_PARAM(Sizes, min, SCREE_NUMBER, "(0, inf)", "none",
                "the least radius; a log-normal's default is 3 sigma below the median"),
    SCREE_PARAM(Sizes, max, SCREE_NUMBER, "(0, inf)", "none",
                "the greatest radius; a log-normal's default is 3 sigma above the median"),
    SCREE_PARAM(Sizes, exponent, SCREE_NUMBER, "[-20, 20]", "none",
                "of a power law: dN/dr goes as r to this power, such as -3.5"),
    SCREE_PARAM(Sizes, median, SCREE_NUMBER, "(0, inf)", "none", "of a log-normal's radii"),
    SCREE_PARAM(Sizes, sigma, SCREE_NUMBER, "(0, 10]", "none",
                "a log-normal's standard deviation of ln r"),
    SCREE_PARAMS_END,
};

/* A log-normal's bound, in standard deviations. */
static double score(const Sizes *sizes, double radius, double fallback) {
    return isnan(radius) ? fallback : log(radius / sizes->median) / sizes->sigma;
}

bool sizes_check(const Sizes *sizes, const ScreeHost *host) {
    static const char *const takes[] = {
        "`sizes` needs a `type`: uniform, power-law or log-normal",
        "uniform sizes take `min` and `max`",
        "a power law takes `min`, `max` and `exponent`",
        "log-normal sizes take `median` and `sigma`, and optionally `min` and `max`",
    };
    bool log_normal = sizes->type == SIZES_LOG_NORMAL;
    bool ranged = sizes->type != SIZES_LISTED;
    if (!isnan(sizes->median) != log_normal || !isnan(sizes->sigma) != log_normal ||
        !isnan(sizes->exponent) != (sizes->type == SIZES_POWER_LAW) ||
        (!log_normal && (!isnan(sizes->min) != ranged || !isnan(sizes->max) != ranged))) {
        return host->fail(host, "sizes", "%s", takes[sizes->type]);
    }
    if (log_normal && (sizes->min > sizes->median || sizes->max < sizes->median)) {
        return host->fail(host, "sizes", "`median` must lie between `min` and `max`");
    }
    return !(sizes->min > sizes->max) || host->fail(host, "sizes", "`min` is above `max`");
}

static double lowest_score(const Sizes *sizes) {
    return fmax(score(sizes, sizes->min, -SIGMAS), -10);
}
static double highest_score(const Sizes *sizes) {
    return fmin(score(sizes, sizes->max, SIGMAS), 10);
}

double sizes_least(const Sizes *sizes) {
    return sizes->type == SIZES_LOG_NORMAL ? sizes->median * exp(sizes->sigma * lowest_score(sizes))
                                           : sizes->min;
}

double sizes_greatest(const Sizes *sizes) {
    return sizes->type == SIZES_LOG_NORMAL
               ? sizes->median * exp(sizes->sigma * highest_score(sizes))
               : sizes->max;
}

static double draw_log_normal(const Sizes *sizes, ScreeRandom *random) {
    /* Uniform proposals are accepted often, however narrow the range. */
    double low = lowest_score(sizes);
    double high = highest_score(sizes);
    for (;;) {
        double z = scree_uniform(random, low, high);
        if (scree_uniform(random, 0, 1) < exp(-z * z / 2)) {
            return sizes->median * exp(sizes->sigma * z);
        }
    }
}

double sizes_draw(const Sizes *sizes, ScreeRandom *random) {
    if (sizes->type == SIZES_LOG_NORMAL) {
        return draw_log_normal(sizes, random);
    }
    double power = sizes->type == SIZES_UNIFORM ? 1 : sizes->exponent + 1;
    double span = log(sizes->max / sizes->min);
    double share = scree_uniform(random, 0, 1);
    double growth = power == 0 ? share * span : log1p(share * expm1(power * span)) / power;
    return fmin(sizes->min * exp(growth), sizes->max);
}
