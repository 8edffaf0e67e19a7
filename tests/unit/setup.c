/* What stages inherit, and what counts as physics. */
#include "setup/setup.h"
#include "base/memory.h"
#include "support/suite.h"

#include <string.h>

static const char CONFIG[] =
    "particles: [{type: list, rows: [{position: [0, 0, 1], radius: 0.1, mass: 1}]}]\n"
    "fields: [{type: uniform, acceleration: [0, 0, -1]}]\n"
    "walls:\n"
    "  - {type: plane, normal: [0, 0, 1]}\n"
    "  - {type: plane, normal: [0, 0, 1], origin: [0, 0, 5], collisions: {type: sticky}}\n"
    "  - {name: drum, type: cylinder, axis: [0, 1, 0], radius: 3, motion: {ramp: 2}}\n"
    "stages:\n"
    "  - {name: a, duration: 1, particles: [{type: list, rows: []}]}\n"
    "  - name: b\n"
    "    duration: 2\n"
    "    collisions: {normal_restitution: 0.5}\n"
    "    walls: [{name: drum, motion: {spin: 3}}, {name: plane, remove: true}]\n"
    "  - name: c\n"
    "    duration: 4\n"
    "    fields: []\n"
    "    walls: [{name: drum, radius: 4}, {name: plane, type: sphere, radius: 9}]\n"
    "outputs: [{type: log, stage: b, from: 0.5}, {type: log, stage: c}]\n";

static Setup *load(const char *setting, Error *error) {
    Setup *setup = setup_load_text("test.yaml", CONFIG, strlen(CONFIG), &setting, !!setting, error);
    if (!setup) {
        fprintf(stderr, "%s\n", error->message);
        exit(1);
    }
    return setup;
}

static void stages_share_what_they_do_not_change(void) {
    Error error = {0};
    Setup *setup = load(NULL, &error);
    const Stage *a = &setup->scene.stages[0];
    const Stage *b = a + 1;
    const Stage *c = a + 2;
    CU_ASSERT(setup->scene.stage_count == 3 && setup->scene.duration == 7 && c->start == 3);
    CU_ASSERT(a->source_count == 2 && b->source_count == 0);
    CU_ASSERT(a->fields[0] == b->fields[0] && c->field_count == 0);
    CU_ASSERT(a->integrator == c->integrator && b->collision == c->collision);
    CU_ASSERT(a->collision != b->collision);
    CU_ASSERT_STRING_EQUAL(a->integrator->plugin.name, "ballistic");
    CU_ASSERT(setup->outputs[0].from == 1.5 && setup->outputs[0].until == 3);
    CU_ASSERT_STRING_EQUAL(setup->outputs[1].name, "log-1");
    setup_free(setup);
}

static void walls_change_by_name(void) {
    Error error = {0};
    Setup *setup = load(NULL, &error);
    const Stage *stages = setup->scene.stages;
    const WallSetup *drum[] = {&stages[0].walls[2], &stages[1].walls[1], &stages[2].walls[2]};
    CU_ASSERT(setup->scene.wall_count == 3 && stages[1].wall_count == 2 && drum[1]->id == 2);
    CU_ASSERT_STRING_EQUAL(setup->wall_names[1], "plane-1");
    CU_ASSERT(drum[0]->placed && drum[0]->motion_changed && drum[0]->motion.ramp == 2);
    CU_ASSERT(!drum[1]->placed && drum[1]->motion_changed && drum[1]->motion.ramp == 0);
    CU_ASSERT(!drum[2]->motion_changed && drum[2]->motion.spin == 3);
    CU_ASSERT(drum[2]->motion.amplitude == 0 && drum[2]->motion.phase == 0);
    CU_ASSERT(drum[0]->shape == drum[1]->shape && drum[1]->shape != drum[2]->shape);
    CU_ASSERT(drum[0]->collision == stages[0].collision &&
              drum[1]->collision == stages[1].collision);
    CU_ASSERT(stages[1].walls[0].collision == stages[0].walls[1].collision);
    CU_ASSERT(stages[2].walls[0].id == 0 && stages[2].walls[0].placed);

    const Instance *shape = drum[2]->shape;
    CU_ASSERT(shape->wall.nearest(shape->self, scree_vec(1, 2, 0)).x == 4);
    setup_free(setup);
}

static void the_duration_cuts_or_stretches(void) {
    Error error = {0};
    Setup *cut = load("duration=3", &error);
    Setup *stretched = load("duration=10", &error);
    CU_ASSERT(cut->scene.stage_count == 2 && cut->scene.stages[1].end == 3 &&
              isinf(cut->outputs[1].from));
    CU_ASSERT(stretched->scene.stages[2].end == 10 && stretched->outputs[1].until == 10);
    setup_free(cut);
    setup_free(stretched);
}

/* `line` is what the physics must gain, or NULL if it must not change. */
static void expect_physics(const char *setting, const char *line) {
    Error error = {0};
    Setup *plain = load(NULL, &error);
    Setup *changed = load(setting, &error);
    CU_ASSERT((strcmp(plain->physics, changed->physics) == 0) == !line);
    CU_ASSERT(!line || strstr(changed->physics, line));

    Setup *again = setup_load_text("again", changed->yaml, strlen(changed->yaml), NULL, 0, &error);
    CU_ASSERT(again && strcmp(again->physics, changed->physics) == 0 &&
              strcmp(again->yaml, changed->yaml) == 0);
    setup_free(again);
    setup_free(plain);
    setup_free(changed);
}

static void physics_is_what_the_trajectory_depends_on(void) {
    static const char *const harmless[] = {"duration=20",
                                           "stages.c.duration=9",
                                           "outputs=[]",
                                           "engine.skin=2",
                                           "checkpoint.every=1",
                                           "walls.drum.color=red",
                                           "walls.drum.radius=30e-1",
                                           "walls.drum.motion.spin=0",
                                           "particles.0.rows.0.radius=1e-1",
                                           "collisions.type=hard-sphere"};
    for (size_t i = 0; i < COUNT_OF(harmless); i++) {
        expect_physics(harmless[i], NULL);
    }
    expect_physics("seed=9007199254740993", "seed=9007199254740993\n");
    expect_physics("walls.drum.radius=3.0000000000000004",
                   "walls.drum.radius=3.0000000000000004\n");
    expect_physics("stages.b.duration=3", "stages.b.duration=3\n");
    expect_physics("stages.b.fields=[]", "stages.b.fields=[]\n");
    expect_physics("stages.b.walls.drum.collisions=none", "stages.b.walls.drum.collisions=null\n");
    expect_physics("periodic.x=[-9, 9]", "periodic.x=[-9, 9]\n");
    expect_physics("particles.0.rows.0.position.2=2", "particles.0.rows=1 rows");
}

/* Checkpoints hold these texts. The SDK's printer writes the first three otherwise. */
static void physics_writes_numbers_as_release_1_did(void) {
    expect_physics("walls.drum.radius=2.5e15", "radius=2.5e+15\n");
    expect_physics("walls.drum.radius=12345678901234568", "radius=12345678901234568\n");
    expect_physics("walls.drum.radius=1.00000762939453125", "radius=1.0000076293945312\n");
    expect_physics("walls.drum.radius=0.7999999999999999", "radius=0.7999999999999999\n");
    expect_physics("walls.drum.motion.spin=-1e-5", "spin=-1e-05\n");
}

int main(void) {
    static const CU_TestInfo tests[] = {
        TEST(stages_share_what_they_do_not_change),
        TEST(walls_change_by_name),
        TEST(the_duration_cuts_or_stretches),
        TEST(physics_is_what_the_trajectory_depends_on),
        TEST(physics_writes_numbers_as_release_1_did),
    };
    char *builtin = format_text("%s/builtin", getenv("SCREE_BUILD") ? getenv("SCREE_BUILD") : ".");
    setenv("SCREE_PLUGIN_PATH", builtin, 1);
    free(builtin);
    return RUN_SUITE("setup", tests);
}
