/* The collision models against conservation laws and closed forms. */
#include "support/rig.h"
#include "support/suite.h"

typedef struct {
    ScreeBody a, b;
    ScreeVec normal;
    double gravity, streak, calm;
    bool hopping, guarded;
} Pair;

static Pair collide(const Rig *rig, Pair pair) {
    ScreeContact contact = {.size = sizeof contact,
                            .a = &pair.a,
                            .b = &pair.b,
                            .normal = pair.normal,
                            .gravity = pair.gravity,
                            .streak = pair.streak,
                            .calm = pair.calm,
                            .hopping = pair.hopping};
    const ScreeCollision *model = rig->plugin->table;
    CU_ASSERT_EQUAL(model->collide(rig->self, &contact), SCREE_BOUNCE);
    pair.guarded = contact.guarded;
    return pair;
}

static Pair collide_once(const char *plugin, const char *settings, Pair pair) {
    Rig rig;
    rig_open(&rig, plugin, settings);
    pair = collide(&rig, pair);
    rig_close(&rig);
    return pair;
}

/* A sphere of radius 1 that lands on a floor. */
static Pair landing(double sliding, double falling, double gravity, double since_contact) {
    return (Pair){.a = {.since_contact = INFINITY},
                  .b = {{sliding, 0, -falling}, {0, 0, 0}, 1, 0.5, since_contact},
                  .normal = {0, 0, 1},
                  .gravity = gravity};
}

static double energy(const ScreeBody *body) {
    double rim = body->radius * scree_norm(body->spin);
    double twice = scree_dot(body->velocity, body->velocity) + 0.4 * rim * rim;
    return body->inverse_mass > 0 ? twice / (2 * body->inverse_mass) : 0;
}

/* About the point of contact, from which the centre lies along `toward`. */
static ScreeVec angular_momentum(const ScreeBody *body, ScreeVec toward) {
    ScreeVec orbit = scree_cross(scree_scale(toward, body->radius), body->velocity);
    ScreeVec whole = scree_add_scaled(orbit, body->spin, 0.4 * body->radius * body->radius);
    return scree_scale(whole, 1 / body->inverse_mass);
}

static ScreeBody random_body(ScreeRandom *random) {
    ScreeBody body = {.velocity = scree_gaussian_vec(random)};
    body.spin = scree_gaussian_vec(random);
    body.radius = pow(10, scree_uniform(random, -1, 1));
    body.inverse_mass = pow(10, scree_uniform(random, -3, 3));
    body.since_contact = pow(10, scree_uniform(random, -8, 0));
    return body;
}

static void check_conservation(const Pair *before, const Pair *after) {
    double total = energy(&before->a) + energy(&before->b);
    CU_ASSERT(energy(&after->a) + energy(&after->b) <= total * (1 + 1e-14));
    CU_ASSERT(scree_dot(scree_sub(after->b.velocity, after->a.velocity), after->normal) > -1e-14);
    CU_ASSERT(scree_distance(angular_momentum(&before->b, before->normal),
                             angular_momentum(&after->b, after->normal)) <
              1e-12 / before->b.inverse_mass);
    if (before->a.inverse_mass == 0) {
        CU_ASSERT(scree_is_zero(after->a.velocity) && scree_is_zero(after->a.spin));
        return;
    }
    ScreeVec back = scree_scale(before->normal, -1);
    CU_ASSERT(scree_distance(angular_momentum(&before->a, back),
                             angular_momentum(&after->a, back)) < 1e-12 / before->a.inverse_mass);
    ScreeVec given =
        scree_scale(scree_sub(after->b.velocity, before->b.velocity), 1 / before->b.inverse_mass);
    ScreeVec taken =
        scree_scale(scree_sub(before->a.velocity, after->a.velocity), 1 / before->a.inverse_mass);
    CU_ASSERT(scree_distance(given, taken) <
              1e-14 * (1 / before->a.inverse_mass + 1 / before->b.inverse_mass));
}

static void momenta_are_kept_and_no_energy_is_gained(void) {
    static const char *const models[][2] = {
        {"collisions/hard-sphere", ""},
        {"collisions/hard-sphere", " normal_restitution=0 tangential_restitution=0"},
        {"collisions/hard-sphere", " normal_restitution=1 tangential_restitution=-1"},
        {"collisions/walton", " normal_restitution=0.7 friction=0.3 tangential_restitution=-0.4"},
        {"collisions/walton", " friction=10 tangential_restitution=-1"},
        {"collisions/speed-dependent", " reference_speed=0.3 tangential_restitution=0.5"},
    };
    for (size_t model = 0; model < sizeof models / sizeof models[0]; model++) {
        Rig rig;
        rig_open(&rig, models[model][0], models[model][1]);
        ScreeRandom random = scree_random(2, model);
        for (int i = 0; i < 6000; i++) {
            Pair pair = {.a = {.since_contact = INFINITY},
                         .b = random_body(&random),
                         .gravity = i % 2,
                         .streak = i % 37,
                         .calm = i % 3};
            pair.a = i % 3 == 0 ? pair.a : random_body(&random);
            pair.normal = scree_random_direction(&random);
            double closing = scree_dot(scree_sub(pair.a.velocity, pair.b.velocity), pair.normal);
            pair.normal = scree_scale(pair.normal, closing > 0 ? 1 : -1);
            Pair after = collide(&rig, pair);
            check_conservation(&pair, &after);
        }
        rig_close(&rig);
    }
}

static void restitutions_scale_the_contact_velocity(void) {
    Pair pair =
        collide_once("collisions/hard-sphere",
                     " normal_restitution=0.5 tangential_restitution=-0.25", landing(4, 2, 0, 1));
    CU_ASSERT_DOUBLE_EQUAL(pair.b.velocity.z, 1, 1e-15);
    CU_ASSERT_DOUBLE_EQUAL(pair.b.velocity.x - pair.b.spin.y, -1, 1e-15);
    CU_ASSERT_FALSE(pair.guarded);
}

static void the_guard_holds_where_it_should(void) {
    static const struct {
        const char *settings;
        double falling, gravity, since_contact, streak;
        double restitution, slip_kept;
    } cases[] = {
        {"", 0.39, 4, 0.24, 0, 1, 1},
        {"", 0.39, 4, 0.26, 0, 0.5, 0},
        {"", 0.41, 4, 1e-9, 8, 0.5, 0},
        {"", 0.79, 4, 1e-9, 16, 1, 1},
        {"", 0.81, 4, 1e-9, 16, 0.5, 0.5},
        {"", 1e3, 0, 0, 80, 0.9, 0.9},
        {"", 1e-5, 0, INFINITY, 0, 0.5, 0},
        {"", 1e-6, 0, INFINITY, 0, 1, 1},
        {" contact_time=0", 1, 0, 1e-9, 80, 0.5, 0},
        {" elastic_below=0", 1e-9, 4, 0, 80, 0.5, 0},
        {" elastic_below=0", 1, 0, 0, 80, 0.5, 0},
        {" elastic_below=2", 1.9, 0, 1, 0, 1, 1},
        {" elastic_below=2", 2.1, 1e9, 0, 0, 0.5, 0},
        {" elastic_below=0 contact_time=0.1", 50, 4, 0.09, 0, 1, 1},
        {" elastic_below=0 contact_time=0.1", 1e-9, 4, 0.11, 0, 0.5, 0},
    };
    for (size_t i = 0; i < sizeof cases / sizeof cases[0]; i++) {
        char settings[200];
        (void)snprintf(settings, sizeof settings,
                       " normal_restitution=0.5 tangential_restitution=0%s", cases[i].settings);
        Pair pair = landing(7, cases[i].falling, cases[i].gravity, cases[i].since_contact);
        pair.streak = cases[i].streak;
        pair.calm = cases[i].since_contact;
        pair = collide_once("collisions/hard-sphere", settings, pair);
        CU_ASSERT_EQUAL(pair.guarded, cases[i].slip_kept > 0);
        CU_ASSERT_DOUBLE_EQUAL(pair.b.velocity.z / cases[i].falling, cases[i].restitution, 1e-15);
        CU_ASSERT_DOUBLE_EQUAL(pair.b.velocity.x, 5 + 2 * cases[i].slip_kept, 1e-15);
    }
}

static void guarded_friction_grips_and_keeps_the_energy(void) {
    Pair before = landing(0.1, 0.1, 1, 0);
    Pair after = collide_once("collisions/walton", " normal_restitution=0.5 friction=1", before);
    CU_ASSERT_DOUBLE_EQUAL(after.b.velocity.x, 0.1 * 5 / 7, 1e-16);
    CU_ASSERT_DOUBLE_EQUAL(energy(&after.b), energy(&before.b), 1e-16);
}

static void a_guard_that_changes_nothing_is_not_counted(void) {
    const char *rough = " tangential_restitution=0";
    CU_ASSERT_FALSE(collide_once("collisions/hard-sphere", "", landing(1, 0.01, 1, 1)).guarded);
    CU_ASSERT_FALSE(collide_once("collisions/hard-sphere", rough, landing(0, 0.01, 1, 1)).guarded);
    CU_ASSERT_TRUE(collide_once("collisions/hard-sphere", rough, landing(1, 0.01, 1, 1)).guarded);
}

static void friction_slides_at_its_limit_or_grips(void) {
    const char *settings = " normal_restitution=0.5 friction=0.2 tangential_restitution=-0.4";
    Pair slid = collide_once("collisions/walton", settings, landing(10, 2, 0, 1));
    CU_ASSERT_DOUBLE_EQUAL(slid.b.velocity.z, 1, 1e-15);
    CU_ASSERT_DOUBLE_EQUAL(slid.b.velocity.x, 10 - 0.2 * 3, 1e-14);
    Pair gripped = collide_once("collisions/walton", settings, landing(1, 2, 0, 1));
    CU_ASSERT_DOUBLE_EQUAL(gripped.b.velocity.x - gripped.b.spin.y, -0.4, 1e-15);
}

static void guarded_hops_bring_a_sliding_sphere_to_roll(void) {
    Rig rig;
    rig_open(&rig, "collisions/walton", " normal_restitution=0.5 friction=0.3 elastic_below=0.01");
    Pair pair = landing(7, 0.001, 1, 1);
    pair.hopping = true;
    pair.calm = INFINITY;
    for (int hop = 0; hop < 5000; hop++) {
        pair = collide(&rig, pair);
        pair.b.velocity.z *= -1;
    }
    CU_ASSERT_DOUBLE_EQUAL(pair.b.velocity.x, 5, 1e-12);
    CU_ASSERT_DOUBLE_EQUAL(pair.b.velocity.z, -0.001, 1e-15);
    rig_close(&rig);
}

static void restitution_follows_its_power_law_within_limits(void) {
    static const double cases[][2] = {{2, 0.6}, {8, 0.3}, {0.5, 0.9}, {2e4, 0.1}};
    for (size_t i = 0; i < sizeof cases / sizeof cases[0]; i++) {
        Pair pair = collide_once("collisions/speed-dependent",
                                 " reference_speed=2 normal_restitution=0.6 exponent=0.5 "
                                 "min_restitution=0.1 max_restitution=0.9",
                                 landing(0, cases[i][0], 0, 1));
        CU_ASSERT_DOUBLE_EQUAL(pair.b.velocity.z / cases[i][0], cases[i][1], 1e-15);
    }
}

int main(void) {
    static const CU_TestInfo tests[] = {
        TEST(momenta_are_kept_and_no_energy_is_gained),
        TEST(restitutions_scale_the_contact_velocity),
        TEST(the_guard_holds_where_it_should),
        TEST(guarded_friction_grips_and_keeps_the_energy),
        TEST(a_guard_that_changes_nothing_is_not_counted),
        TEST(friction_slides_at_its_limit_or_grips),
        TEST(guarded_hops_bring_a_sliding_sphere_to_roll),
        TEST(restitution_follows_its_power_law_within_limits),
    };
    return RUN_SUITE("collisions", tests);
}
