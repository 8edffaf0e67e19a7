/* The fcc sites nearest to a centre. Sites are the integer points with an even sum, and a shell
   is those at one squared distance. */
#include <scree/grains.h>

#include <stdlib.h>

#define MOST_PARTICLES 1e10

typedef struct {
    int64_t count;
    double ball_radius, radius, density, gap, jitter;
    ScreeList mass;
    ScreeVec origin, velocity, spin;

    const ScreeHost *host;
    double step; /* from one integer to the next */
} Ball;

/* What is still to be handed out. Each draw takes its fair chance, so the totals come out exact. */
typedef struct {
    ScreeRandom random;
    int64_t last_shell, last_sites, last_wanted;
    int64_t particles;
    int64_t *of_mass;
} Remaining;

static const ScreeParam params[] = {
    SCREE_PARAM(Ball, count, SCREE_INTEGER, "[0, 1e10]", "0", "how many; or give `ball_radius`"),
    SCREE_PARAM(Ball, ball_radius, SCREE_NUMBER, "(0, inf)", "none",
                "as many as fit within this; or give `count`"),
    SCREE_PARAM(Ball, origin, SCREE_VECTOR, NULL, "[0, 0, 0]", "the ball's centre"),
    SCREE_PARAM(Ball, radius, SCREE_NUMBER, "(0, inf)", NULL, "of each particle"),
    SCREE_PARAM(Ball, mass, SCREE_NUMBERS, "(0, inf)", "none",
                "of each; a list is shared out evenly, at random"),
    SCREE_PARAM(Ball, density, SCREE_NUMBER, "(0, inf)", "none", "of each; or give `mass`"),
    SCREE_PARAM(Ball, gap, SCREE_NUMBER, "[0, inf)", "0.02", "between neighbours, in diameters"),
    SCREE_PARAM(Ball, jitter, SCREE_NUMBER, "[0, 1]", "0.5",
                "how much of the gap random shifts may close; they break the symmetry"),
    SCREE_PARAM(Ball, velocity, SCREE_VECTOR, NULL, "[0, 0, 0]", "of every particle"),
    SCREE_PARAM(Ball, spin, SCREE_VECTOR, NULL, "[0, 0, 0]",
                "it turns as one body, about `origin`"),
    SCREE_PARAMS_END,
};

static double furthest_shift(const Ball *ball) { return ball->jitter * ball->gap * ball->radius; }

static bool init(void *self, const ScreeHost *host) {
    Ball *ball = self;
    ball->host = host;
    ball->step = sqrt(2) * ball->radius * (1 + ball->gap);
    if (ball->ball_radius < ball->radius + furthest_shift(ball)) {
        return host->fail(host, "ball_radius", "`ball_radius` leaves no room for one particle");
    }
    if (scree_sphere_volume(ball->ball_radius / ball->step) / 2 > MOST_PARTICLES) {
        return host->fail(host, "ball_radius", "the ball would have more than %g particles",
                          MOST_PARTICLES);
    }
    return scree_one_of(host, "count", ball->count > 0, "ball_radius", !isnan(ball->ball_radius)) &&
           scree_one_of(host, "mass", ball->mass.count > 0, "density", !isnan(ball->density));
}

static int64_t root(int64_t square) { return (int64_t)sqrt((double)square); }

static int64_t sites_within(int64_t shell) {
    int64_t sites = 0;
    for (int64_t k = shell < 0 ? 1 : -root(shell); k * k <= shell; k++) {
        for (int64_t j = -root(shell - k * k); j * j + k * k <= shell; j++) {
            int64_t last = root(shell - j * j - k * k);
            sites += last + ((last + j + k) % 2 == 0);
        }
    }
    return sites;
}

static int64_t last_shell(const Ball *ball) {
    if (ball->count == 0) {
        double reach = (ball->ball_radius - ball->radius - furthest_shift(ball)) / ball->step;
        return (int64_t)(reach * reach);
    }
    int64_t short_of = -1;
    int64_t enough = (int64_t)pow(cbrt((double)ball->count) + 2, 2);
    while (enough - short_of > 1) {
        int64_t middle = (short_of + enough) / 2;
        *(sites_within(middle) < ball->count ? &short_of : &enough) = middle;
    }
    return enough;
}

static int64_t draw_below(Remaining *left, int64_t count) {
    return (int64_t)scree_uniform(&left->random, 0, (double)count);
}

static double draw_mass(const Ball *ball, Remaining *left) {
    if (ball->mass.count == 0) {
        return ball->density * scree_sphere_volume(ball->radius);
    }
    size_t kind = 0;
    for (int64_t lot = draw_below(left, left->particles--); lot >= left->of_mass[kind]; kind++) {
        lot -= left->of_mass[kind];
    }
    left->of_mass[kind]--;
    return ((const double *)ball->mass.items)[kind];
}

static bool visit(const Ball *ball, Remaining *left, ScreeVec site, ScreeSink *sink) {
    if ((int64_t)scree_dot(site, site) == left->last_shell) {
        if (draw_below(left, left->last_sites--) >= left->last_wanted) {
            return true;
        }
        left->last_wanted--;
    }
    double shift = furthest_shift(ball) * cbrt(scree_uniform(&left->random, 0, 1));
    ScreeVec position = scree_add_scaled(ball->origin, site, ball->step);
    position = scree_add_scaled(position, scree_random_direction(&left->random), shift);
    ScreeParticle particle = scree_particle(position, ball->radius, draw_mass(ball, left));
    particle.velocity = ball->velocity;
    scree_add_turning(&particle, ball->spin, ball->origin);
    return sink->add(sink, &particle, NULL, 0);
}

static bool visit_all(const Ball *ball, Remaining *left, ScreeSink *sink) {
    int64_t shell = left->last_shell;
    for (int64_t k = -root(shell); k * k <= shell; k++) {
        for (int64_t j = -root(shell - k * k); j * j + k * k <= shell; j++) {
            int64_t last = root(shell - j * j - k * k);
            for (int64_t i = -last + ((last + j + k) % 2 != 0); i <= last; i += 2) {
                if (!visit(ball, left, scree_vec((double)i, (double)j, (double)k), sink)) {
                    return false;
                }
            }
        }
    }
    return true;
}

static bool produce(void *self, ScreeSink *sink) {
    const Ball *ball = self;
    Remaining left = {.random = scree_random(ball->host->seed, (uint64_t)sink->next_id),
                      .last_shell = last_shell(ball)};
    int64_t inner = sites_within(left.last_shell - 1);
    left.last_sites = sites_within(left.last_shell) - inner;
    left.last_wanted = ball->count > 0 ? ball->count - inner : left.last_sites;
    left.particles = inner + left.last_wanted;

    int64_t kinds = (int64_t)ball->mass.count;
    left.of_mass = calloc(ball->mass.count + 1, sizeof *left.of_mass);
    if (left.of_mass == NULL) {
        return ball->host->fail(ball->host, NULL, "out of memory");
    }
    for (int64_t kind = 0; kind < kinds; kind++) {
        left.of_mass[kind] = left.particles / kinds + (kind < left.particles % kinds);
    }
    bool made = visit_all(ball, &left, sink);
    free(left.of_mass);
    return made;
}

static void forecast(const void *self, const ScreeFrame *frame, ScreeSupply *supply) {
    (void)frame;
    const Ball *ball = self;
    int64_t shell = last_shell(ball);
    supply->count = (double)sites_within(shell);
    supply->smallest_radius = supply->largest_radius = ball->radius;
    supply->largest_mass = ball->mass.count ? 0 : ball->density * scree_sphere_volume(ball->radius);
    for (size_t kind = 0; kind < ball->mass.count; kind++) {
        supply->largest_mass = fmax(supply->largest_mass, ((const double *)ball->mass.items)[kind]);
    }
    supply->centre = ball->origin;
    supply->extent = ball->step * sqrt((double)shell);
    supply->velocity = ball->velocity;
    supply->speed_spread = scree_norm(ball->spin) * supply->extent;
}

static const ScreeSource source = {.size = sizeof source, .produce = produce, .forecast = forecast};

const ScreePlugin scree_plugin = {
    SCREE_PLUGIN_HEAD, .kind = SCREE_SOURCE,          .name = "ball",
    .table = &source,  .instance_size = sizeof(Ball), .params = params,
    .init = init,
};
