/* A scene that is put together in C from the built-in plugins, and the kernel's simulation of it.
 */
#ifndef TESTS_SUPPORT_LAB_H
#define TESTS_SUPPORT_LAB_H

#include "loader/library.h"
#include "stepping/simulation.h"
#include "support/rig.h"

enum { LAB_WALLS = 4 };

static const Ranks ONE_RANK = {.count = 1};

/* It points into itself, so it must stay where it was opened. */
typedef struct {
    Arena arena;
    Error error;
    ARRAY(Instance *) instances;
    Scene scene;
    Stage stages[2];
    WallSetup walls[LAB_WALLS];
    Instance *field;
    ARRAY(Grain) grains; /* by id, as they start */
    Simulation sim;
} Lab;

static inline void lab_require(const Lab *lab, bool done) {
    if (!done) {
        (void)fprintf(stderr, "the kernel failed: %s\n", lab->error.message);
        abort();
    }
}

/* `settings` are those of `rig_fill`. */
static inline Instance *lab_plugin(Lab *lab, ScreeKind kind, const char *name,
                                   const char *settings) {
    Where where = {"lab", 0};
    const char *build = getenv("SCREE_BUILD");
    const char *folder = arena_adopt(&lab->arena, realpath(build ? build : ".", NULL));
    const char *path =
        ARENA_FORMAT(&lab->arena, "%s/builtin/%ss/%s.ini", folder, kind_name(kind), name);
    Manifest *manifest = arena_allocate(&lab->arena, 1, sizeof *manifest);
    lab_require(lab, manifest_read(&lab->arena, path, manifest) && !manifest->problem &&
                         library_load(manifest, where, &lab->error));
    Instance *instance = instance_new(manifest, where, &lab->error);
    *ARRAY_PUSH(lab->instances) = instance;
    rig_fill(instance->self, instance->plugin.params, settings);
    lab_require(lab, instance_init(instance));
    return instance;
}

static inline Instance *lab_hard_spheres(Lab *lab, const char *settings) {
    return lab_plugin(lab, SCREE_COLLISION, "hard-sphere", settings);
}

/* One stage of smooth elastic spheres in empty space, under `ballistic`. */
static inline void lab_open(Lab *lab, double duration) {
    *lab =
        (Lab){.scene = {.path = "lab",
                        .duration = duration,
                        .tuning = {.vector = VECTOR_AUTO, .skin = NAN, .halo = NAN, .window = NAN},
                        .stages = lab->stages,
                        .stage_count = 1}};
    lab->stages[0] =
        (Stage){.name = "", .end = duration, .fields = &lab->field, .walls = lab->walls};
    lab->stages[0].collision = lab_hard_spheres(lab, "");
    lab->stages[0].integrator = lab_plugin(lab, SCREE_INTEGRATOR, "ballistic", "");
}

static inline void lab_field(Lab *lab, const char *name, const char *settings) {
    lab->field = lab_plugin(lab, SCREE_FIELD, name, settings);
    lab->stages[0].field_count = 1;
}

static inline void lab_period(Lab *lab, int axis, double low, double high) {
    lab->scene.box.periodic[axis] = true;
    lab->scene.box.low[axis] = low;
    lab->scene.box.high[axis] = high;
}

/* A wall at rest, with the particles' collision model. */
static inline WallSetup *lab_wall(Lab *lab, const char *shape, const char *settings,
                                  ScreeVec origin) {
    size_t id = lab->scene.wall_count++;
    lab->stages[0].wall_count++;
    lab->walls[id] = (WallSetup){.name = shape,
                                 .id = id,
                                 .shape = lab_plugin(lab, SCREE_WALL, shape, settings),
                                 .collision = lab->stages[0].collision,
                                 .origin = origin,
                                 .motion.size = sizeof(ScreeMotion),
                                 .placed = true,
                                 .motion_changed = true};
    return &lab->walls[id];
}

/* Of diameter 1 and mass 1, with the next id. Valid until the next is added. */
static inline Grain *lab_sphere(Lab *lab, ScreeVec position, ScreeVec velocity) {
    int64_t id = (int64_t)lab->grains.count;
    Grain *grain = ARRAY_PUSH(lab->grains);
    *grain = (Grain){
        .track = {.position = position, .velocity = velocity, .radius = 0.5},
        .body = {.mass = 1, .last_contact = -INFINITY, .id = id, .host = HOST_NONE},
    };
    return grain;
}

/* Spheres of several sizes and masses on a grid of `counts` cells, with random velocities. */
static inline void lab_gas(Lab *lab, const int counts[3], double spacing, uint64_t seed) {
    for (int i = 0; i < counts[0] * counts[1] * counts[2]; i++) {
        ScreeRandom random = scree_random(seed, (uint64_t)i);
        int cell[] = {i % counts[0], i / counts[0] % counts[1], i / counts[0] / counts[1]};
        ScreeVec place = scree_vec(cell[0] + 0.5, cell[1] + 0.5, cell[2] + 0.5);
        Grain *grain = lab_sphere(lab, scree_scale(place, spacing), scree_gaussian_vec(&random));
        grain->track.radius = scree_uniform(&random, 0.3, 0.5);
        grain->body.mass = scree_uniform(&random, 0.5, 1.5);
        double shake = scree_uniform(&random, 0, 0.5 * spacing - 0.5);
        grain->track.position = scree_add_scaled(grain->track.position, scree_vec(1, -1, 1), shake);
    }
}

/* Every particle carries this, in a lab that has registered one property. */
static inline double lab_tag(int64_t id) { return 0.25 + (double)id; }

/* Begins the first stage, with all particles on the first rank. */
static inline void lab_fill(Lab *lab, const Ranks *ranks) {
    lab_require(lab, simulation_init(&lab->sim, &lab->scene, ranks, &lab->error) &&
                         simulation_enter_stage(&lab->sim, 0));
    for (size_t i = 0; ranks->rank == 0 && i < lab->grains.count; i++) {
        double tag = lab_tag(lab->grains.items[i].body.id);
        world_add(&lab->sim.world, &lab->grains.items[i], &tag);
    }
}

static inline void lab_run_stage(Lab *lab) {
    Simulation *sim = &lab->sim;
    lab_require(lab, simulation_load(sim) && simulation_plan(sim) && simulation_run_stage(sim));
    stand_still(sim);
}

static inline void lab_run(Lab *lab) {
    lab_fill(lab, &ONE_RANK);
    lab_run_stage(lab);
}

/* As it now is. Its id is SCREE_NO_ID unless this rank owns it. */
static inline ScreeParticle lab_particle(const Lab *lab, int64_t id) {
    const World *world = &lab->sim.world;
    for (uint32_t index = 0; index < world->count; index++) {
        if (world->bodies[index].id == id && is_owned(&world->bodies[index])) {
            return simulation_particle(&lab->sim, &world->tracks[index], &world->bodies[index],
                                       world_properties(world, index));
        }
    }
    return (ScreeParticle){.id = SCREE_NO_ID};
}

/* Over all ranks. `kind` is one such as COUNT_PAIR. */
static inline uint64_t lab_count(const Lab *lab, int kind) {
    Totals totals = simulation_totals(&lab->sim);
    uint64_t count = totals.counts[kind];
    totals_free(&totals);
    return count;
}

static inline void lab_close(Lab *lab) {
    simulation_free(&lab->sim);
    for (size_t i = 0; i < lab->instances.count; i++) {
        Library *library = lab->instances.items[i]->manifest->loaded;
        instance_free(lab->instances.items[i]);
        library_close(library);
    }
    free((void *)lab->instances.items);
    free(lab->grains.items);
    properties_free(&lab->scene.properties);
    arena_free(&lab->arena);
}

#endif
