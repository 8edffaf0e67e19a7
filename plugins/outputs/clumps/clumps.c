/* Friends of friends; and then each clump, from the heaviest down, gathers those that are bound to
   it, as in Leinhardt, Richardson and Quinn (Icarus, 2000). */
#include "common/axes.h"
#include "common/grid.h"

#include <scree/grains.h>
#include <scree/plot.h>

#include <stdlib.h>

enum { TOUCHING, BOUND };

typedef struct {
    int link;
    double gap;
    int64_t smallest, most;
    const ScreeHost *host;
} Clumps;

/* A particle, or several. */
typedef struct {
    double mass, count;
    int64_t id; /* the lowest */
    ScreeVec position, velocity;
    ScreeVec momentum; /* angular, about its centre */
    Spread spread;
} Clump;

typedef struct {
    ScreeFrame *frame;
    Grid grid;
    Clump *all; /* one that has joined another has no mass */
    size_t count;
    uint32_t *queue, queued;
    bool *is_found;
    ScreeVec from; /* where the sphere that is searched from lies in its clump */
} Search;

static const ScreeParam params[] = {
    SCREE_PARAM(Clumps, link, SCREE_CHOICE, "touching|bound", "touching",
                "`bound` also joins clumps that move too slowly to escape each other's gravity"),
    SCREE_PARAM(Clumps, gap, SCREE_NUMBER, "[0, 100]", "0.1",
                "particles touch if the gap between them is under this share of their two radii"),
    SCREE_PARAM(Clumps, smallest, SCREE_INTEGER, "[1, inf)", "2",
                "the fewest particles of a clump that is listed"),
    SCREE_PARAM(Clumps, most, SCREE_INTEGER, "[1, inf)", "100",
                "only so many of the heaviest are listed, or gather bound ones"),
    SCREE_PARAMS_END,
};

static const ScreePlot plots[] = {
    {.title = "Clumps' masses", .x = "time", .y_label = "mass", .dots = "mass"},
    {.title = "The heaviest clump's semi-axes",
     .table = "-heaviest",
     .x = "time",
     .y_label = "length",
     .lines = "a b c"},
    {.title = "The heaviest clump's spin",
     .table = "-heaviest",
     .x = "time",
     .y_label = "angular velocity",
     .lines = "spin"},
};

#define HEADER                                                                                     \
    "time,clump,id,particles,mass,x,y,z,vx,vy,vz,wx,wy,wz,spin,a,b,c,density,ax,ay,az,cx,cy,cz\n"
enum { COLUMNS = 24 };

static bool init(void *self, const ScreeHost *host) {
    ((Clumps *)self)->host = host;
    return true;
}

/* A frame's turning is added to the velocities, so that spins and binding are the true ones. */
static Clump clump_of(const ScreeParticle *p, ScreeVec frame_spin) {
    double moment = 0.2 * p->mass * p->radius * p->radius;
    return (Clump){
        .mass = p->mass,
        .count = 1,
        .id = p->id,
        .position = p->position,
        .velocity = scree_add(p->velocity, scree_cross(frame_spin, p->position)),
        .momentum = scree_scale(scree_add(p->spin, frame_spin), 2 * moment),
        .spread = {{{moment, 0, 0}, {0, moment, 0}, {0, 0, moment}}},
    };
}

static void join(Clump *clump, Clump *other) {
    double share = other->mass / (clump->mass + other->mass);
    ScreeVec arm = scree_sub(other->position, clump->position);
    ScreeVec passing = scree_sub(other->velocity, clump->velocity);
    clump->momentum = scree_add_scaled(scree_add(clump->momentum, other->momentum),
                                       scree_cross(arm, passing), share * clump->mass);
    for (int i = 0; i < 3; i++) {
        clump->spread.rows[i] = scree_add(clump->spread.rows[i], other->spread.rows[i]);
    }
    spread_add(&clump->spread, arm, share * clump->mass);
    clump->position = scree_add_scaled(clump->position, arm, share);
    clump->velocity = scree_add_scaled(clump->velocity, passing, share);
    clump->mass += other->mass;
    clump->count += other->count;
    clump->id = other->id < clump->id ? other->id : clump->id;
    other->mass = 0;
}

/* Moves it to the periodic image that touches. */
static bool find(void *context, uint32_t sphere, unsigned image) {
    Search *search = context;
    uint32_t index = sphere - 1;
    if (!search->is_found[index]) {
        search->is_found[index] = true;
        search->queue[search->queued++] = index;
        search->all[index].position = scree_add(
            search->all[index].position, scree_sub(search->from, grid_shift(search->frame, image)));
    }
    return false;
}

static void join_touching(Search *search) {
    for (uint32_t seed = 0, next = 0; seed < search->count; seed++) {
        search->from = scree_vec(0, 0, 0);
        for (find(search, seed + 1, GRID_IMAGES / 2); next < search->queued; next++) {
            uint32_t index = search->queue[next];
            const GridSphere *sphere = &search->grid.spheres[index + 1];
            search->from = scree_sub(search->all[index].position, sphere->centre);
            grid_search(&search->grid, sphere->centre, sphere->radius, find, search);
            if (index != seed) {
                join(&search->all[seed], &search->all[index]);
            }
        }
    }
}

static void gather_bound(Clump *clump, Clump *end, const ScreeFrame *frame) {
    for (double before = 0; clump->mass > before;) {
        before = clump->mass;
        for (Clump *other = clump + 1; other < end; other++) {
            double speed = scree_distance(clump->velocity, other->velocity);
            ScreeVec arm = scree_sub(clump->position, other->position);
            double distance = sqrt(scree_dot(arm, arm) + frame->softening * frame->softening);
            if (other->mass > 0 &&
                speed * speed * distance < 2 * frame->attraction * (clump->mass + other->mass)) {
                join(clump, other);
            }
        }
    }
}

static int heaviest_first(const void *a, const void *b) {
    const Clump *first = a;
    const Clump *second = b;
    return first->mass != second->mass ? (first->mass < second->mass) - (first->mass > second->mass)
                                       : (first->id > second->id) - (first->id < second->id);
}

static void sort(Search *search) {
    qsort(search->all, search->count, sizeof(Clump), heaviest_first);
    while (search->count > 0 && search->all[search->count - 1].mass == 0) {
        search->count--;
    }
}

static bool find_clumps(const Clumps *clumps, Search *search) {
    ScreeFrame *frame = search->frame;
    double radii = 0;
    for (const ScreeParticle *p = frame->next(frame); p != NULL; p = frame->next(frame)) {
        radii += p->radius * (1 + clumps->gap);
        search->count++;
    }
    size_t room = search->count + 1;
    search->all = calloc(room, sizeof(Clump));
    search->queue = calloc(room, sizeof(uint32_t));
    search->is_found = calloc(room, sizeof(bool));
    if (!search->all || !search->queue || !search->is_found ||
        !grid_init(&search->grid, frame, room, radii > 0 ? 4 * radii / (double)room : 1)) {
        return clumps->host->fail(clumps->host, NULL, "out of memory");
    }
    frame->rewind(frame);
    for (const ScreeParticle *p = frame->next(frame); p != NULL; p = frame->next(frame)) {
        search->all[search->grid.count] = clump_of(p, frame->spin);
        grid_add(&search->grid, p->position, p->radius * (1 + clumps->gap));
    }
    join_touching(search);
    sort(search);
    for (size_t i = 0, seeds = 0; clumps->link == BOUND && i < search->count; i++) {
        if (search->all[i].mass > 0 && seeds++ < (size_t)clumps->most) {
            gather_bound(&search->all[i], search->all + search->count, frame);
        }
    }
    sort(search);
    return true;
}

/* Its axes are those of the uniform ellipsoid with the same mass and moments. */
static void put_clump(FILE *file, const ScreeFrame *frame, const Clump *clump, double rank) {
    ScreeVec axes[3];
    double moments[3];
    spread_axes(&clump->spread, 6, axes);
    int longest = 0;
    int shortest = 2;
    for (int i = 0; i < 3; i++) {
        moments[i] = spread_moment(&clump->spread, axes[i], axes[i]);
    }
    ScreeVec spin = {0, 0, 0};
    for (int i = 0; i < 3; i++) {
        longest = moments[i] > moments[longest] ? i : longest;
        shortest = moments[i] < moments[shortest] ? i : shortest;
        double inertia = moments[(i + 1) % 3] + moments[(i + 2) % 3];
        spin = scree_add_scaled(spin, axes[i], scree_dot(clump->momentum, axes[i]) / inertia);
    }
    double a = sqrt(5 * moments[longest] / clump->mass);
    double b = sqrt(5 * moments[(6 - longest - shortest) % 3] / clump->mass);
    double c = sqrt(5 * moments[shortest] / clump->mass);
    ScreeVec at = grid_wrap(frame, clump->position);
    ScreeVec velocity = scree_sub(clump->velocity, scree_cross(frame->spin, clump->position));
#define PARTS(v) (v).x, (v).y, (v).z
    const double row[COLUMNS] = {rank,
                                 (double)clump->id,
                                 clump->count,
                                 clump->mass,
                                 PARTS(at),
                                 PARTS(velocity),
                                 PARTS(spin),
                                 scree_norm(spin),
                                 a,
                                 b,
                                 c,
                                 clump->mass / (scree_sphere_volume(1) * a * b * c),
                                 PARTS(axes[longest]),
                                 PARTS(axes[shortest])};
    scree_put_row(file, frame->time, row, COLUMNS);
}

static bool put_table(const Search *search, ScreeWriter *writer, const char *suffix,
                      int64_t smallest, int64_t most) {
    FILE *file = scree_table(writer, suffix, HEADER);
    int64_t listed = 0;
    for (size_t i = 0; file && i < search->count && listed < most; i++) {
        if (search->all[i].count >= (double)smallest) {
            put_clump(file, search->frame, &search->all[i], (double)listed++);
        }
    }
    return file;
}

static bool observe(void *self, ScreeFrame *frame, ScreeWriter *writer) {
    const Clumps *clumps = self;
    Search search = {.frame = frame};
    bool done = find_clumps(clumps, &search) &&
                put_table(&search, writer, NULL, clumps->smallest, clumps->most) &&
                put_table(&search, writer, "-heaviest", 1, 1) &&
                scree_describe_plots(writer, plots, sizeof plots / sizeof plots[0]);
    grid_free(&search.grid);
    free(search.all);
    free(search.queue);
    free(search.is_found);
    return done;
}

static const ScreeOutput output = {.size = sizeof output, .observe = observe};

const ScreePlugin scree_plugin = {
    SCREE_PLUGIN_HEAD,
    .kind = SCREE_OUTPUT,
    .name = "clumps",
    .table = &output,
    .instance_size = sizeof(Clumps),
    .params = params,
    .init = init,
};
