/* Small simulations, and single contacts, against closed forms. */
#include "physics/pair.h"
#include "support/lab.h"
#include "support/suite.h"

#include <unistd.h>

#define ASSERT_NEAR(vector, x, y, z, tolerance)                                                    \
    CU_ASSERT(scree_distance(vector, scree_vec(x, y, z)) <= (tolerance))

static const ScreeVec ZERO = {0, 0, 0};

static void two_spheres_collide_as_they_fall(void) {
    Lab lab;
    lab_open(&lab, 3);
    lab.stages[0].collision = lab_hard_spheres(&lab, " normal_restitution=0.5");
    lab_field(&lab, "uniform", " acceleration=0,0,-2");
    lab_sphere(&lab, ZERO, scree_vec(2, 0, 0));
    lab_sphere(&lab, scree_vec(3, 0, 0), ZERO)->body.mass = 3;
    lab_run(&lab);
    ASSERT_NEAR(lab_particle(&lab, 0).velocity, -0.25, 0, -6, 1e-13);
    ASSERT_NEAR(lab_particle(&lab, 0).position, 1.5, 0, -9, 1e-13);
    ASSERT_NEAR(lab_particle(&lab, 1).position, 4.5, 0, -9, 1e-13);
    CU_ASSERT_EQUAL(lab_count(&lab, COUNT_PAIR), 1);
    lab_close(&lab);
}

/* It lands at times 1, 2 and 2.5, and leaves at speeds 1, 1/2 and 1/4. */
static void a_ball_bounces_round_a_period(void) {
    Lab lab;
    lab_open(&lab, 2.625);
    lab_period(&lab, 0, -2, 2);
    lab_field(&lab, "uniform", " acceleration=0,0,-2");
    lab_wall(&lab, "plane", " normal=0,0,1", ZERO)->collision =
        lab_hard_spheres(&lab, " normal_restitution=0.5");
    lab_sphere(&lab, scree_vec(0, 0, 1.5), scree_vec(4, 0, 0))->body.mass = 3;
    lab_run(&lab);
    ASSERT_NEAR(lab_particle(&lab, 0).position, -1.5, 0, 0.5 + 1.0 / 64, 1e-13);
    ASSERT_NEAR(lab_particle(&lab, 0).velocity, 4, 0, 0, 1e-13);
    CU_ASSERT_EQUAL(lab_count(&lab, COUNT_WALL), 3);
    CU_ASSERT_DOUBLE_EQUAL(sum_value(&lab.sim.totals.impulses[2]), -3 * 2 * 2.625, 1e-12);
    lab_close(&lab);
}

static double error_of_orbit(const char *step) {
    Lab lab;
    lab_open(&lab, 2);
    lab.stages[0].integrator = lab_plugin(&lab, SCREE_INTEGRATOR, "leapfrog", step);
    lab_field(&lab, "point-mass", " gm=1");
    lab_sphere(&lab, scree_vec(1, 0, 0), scree_vec(0, 1, 0));
    lab_run(&lab);
    double error = scree_distance(lab_particle(&lab, 0).position, scree_vec(cos(2), sin(2), 0));
    lab_close(&lab);
    return error;
}

static void half_the_step_leaves_a_quarter_of_the_error(void) {
    CU_ASSERT_DOUBLE_EQUAL(error_of_orbit(" step=0.02") / error_of_orbit(" step=0.01"), 4, 0.01);
}

static void a_resting_sphere_hops_and_is_not_braked(void) {
    Lab lab;
    lab_open(&lab, 1);
    lab_field(&lab, "uniform", " acceleration=0,0,-10");
    lab_wall(&lab, "plane", " normal=0,0,1", ZERO);
    lab_sphere(&lab, scree_vec(0, 0, 0.5), scree_vec(1, 0, 0));
    lab_run(&lab);
    ASSERT_NEAR(lab_particle(&lab, 0).position, 1, 0, 0.5 + 2.5e-6, 2.6e-6);
    /* A hop of 1e-5 radii takes 0.002. */
    CU_ASSERT_DOUBLE_EQUAL(lab_count(&lab, COUNT_WALL), 500, 1);
    lab_close(&lab);
}

static void a_sphere_slides_round_a_tube(void) {
    Lab lab;
    lab_open(&lab, 2);
    lab_wall(&lab, "cylinder", " axis=0,0,1 radius=2.5", ZERO);
    lab_sphere(&lab, scree_vec(2, 0, 0), scree_vec(0, 1, 0));
    lab_run(&lab);
    ASSERT_NEAR(lab_particle(&lab, 0).position, 2 * cos(1), 2 * sin(1), 0, 1e-4);
    CU_ASSERT(lab_count(&lab, COUNT_WALL) < 300);
    lab_close(&lab);
}

/* Like a bead on a turning rod, it slides out as 3 cosh t + sinh t. Only the turning presses it to
   the paddle, by less than 9, so hops of 1e-5 radii last at least 0.002. */
static void a_paddle_sweeps_a_dead_sphere_outward_in_hops(void) {
    Lab lab;
    lab_open(&lab, 1);
    WallSetup *paddle =
        lab_wall(&lab, "rectangle", " normal=0,0,1 along=1,0,0 length=20 width=2", ZERO);
    paddle->collision = lab_hard_spheres(&lab, " normal_restitution=1e-9 elastic_below=0");
    paddle->motion.spin = 1;
    lab_sphere(&lab, scree_vec(3, 1.5, 0), scree_vec(-0.5, 3, 0));
    lab_run(&lab);
    ScreeVec place = scree_rotate(lab_particle(&lab, 0).position, scree_vec(0, 0, 1), -1);
    ASSERT_NEAR(place, 3 * cosh(1) + sinh(1), 1.5, 0, 2e-3);
    CU_ASSERT(lab_count(&lab, COUNT_WALL) < 500);
    lab_close(&lab);
}

/* The seat is 2 from the axis of a disk that rises at 1 and turns at 3. */
static void add_rider(Lab *lab) {
    WallSetup *disk = lab_wall(lab, "disk", " normal=0,0,1 radius=0.1", ZERO);
    disk->motion.spin = 3;
    disk->motion.velocity = scree_vec(0, 0, 1);
    Grain *rider = lab_sphere(lab, scree_vec(2, 0, 0), ZERO);
    rider->body.host = 0;
    rider->body.seat = rider->track.position;
}

static Stage *add_stage(Lab *lab, double start) {
    lab->stages[1] = lab->stages[0];
    lab->stages[0].end = lab->stages[1].start = start;
    lab->scene.stage_count = 2;
    return &lab->stages[1];
}

static void a_wall_turns_on_from_where_the_last_stage_left_it(void) {
    Lab lab;
    lab_open(&lab, 2);
    add_rider(&lab);
    WallSetup slower = lab.walls[0];
    slower.placed = false;
    slower.motion.spin = 0.5;
    add_stage(&lab, 1)->walls = &slower;
    lab_run(&lab);
    CU_ASSERT(simulation_enter_stage(&lab.sim, 1));
    lab_run_stage(&lab);
    ASSERT_NEAR(lab_particle(&lab, 0).position, 2 * cos(3.5), 2 * sin(3.5), 2, 1e-12);
    lab_close(&lab);
}

/* Over 0.06 radians, a chord strays from the circle by 9e-4 and a parabola by 3e-5. */
static void a_rider_is_on_its_seat_at_the_end_of_a_drift(void) {
    for (int quartic = 0; quartic < 2; quartic++) {
        Lab lab;
        lab_open(&lab, 1);
        lab.scene.stuck_prediction = quartic ? STUCK_QUARTIC : STUCK_CHORD;
        add_rider(&lab);
        lab_fill(&lab, &ONE_RANK);
        World *world = &lab.sim.world;
        world_begin_drift(world, 0, 0.02, false);
        ASSERT_NEAR(world_sphere(world, 0, 0.01).position, 2 * cos(0.03), 2 * sin(0.03), 0.01,
                    quartic ? 3e-5 : 1e-3);
        ASSERT_NEAR(world_sphere(world, 0, 0.02).position, 2 * cos(0.06), 2 * sin(0.06), 0.02,
                    1e-14);
        lab_close(&lab);
    }
}

/* A stuck sphere at the origin, which its wall turns about z. */
static void add_knob(Lab *lab, double spin) {
    lab_wall(lab, "disk", " normal=0,0,1 radius=0.1", ZERO)->motion.spin = spin;
    lab_sphere(lab, ZERO, ZERO)->body.host = 0;
}

/* A solid sphere that grips takes 2/7 of the surface's speed. */
static void a_turning_knob_throws_a_rough_sphere_aside(void) {
    Lab lab;
    lab_open(&lab, 1.5);
    lab.stages[0].collision = lab_hard_spheres(&lab, " tangential_restitution=0");
    add_knob(&lab, 7);
    lab_sphere(&lab, scree_vec(2, 0, 0), scree_vec(-1, 0, 0));
    lab_run(&lab);
    ASSERT_NEAR(lab_particle(&lab, 1).velocity, 1, 1, 0, 1e-12);
    ASSERT_NEAR(lab_particle(&lab, 1).spin, 0, 0, -5, 1e-12);
    lab_close(&lab);
}

static void a_ball_falls_on_a_knob_and_rises_again(void) {
    Lab lab;
    lab_open(&lab, 2);
    lab_field(&lab, "uniform", " acceleration=0,0,-2");
    add_knob(&lab, 0);
    lab_sphere(&lab, scree_vec(0, 0, 2), ZERO);
    lab_run(&lab);
    ASSERT_NEAR(lab_particle(&lab, 1).position, 0, 0, 2, 1e-9);
    lab_close(&lab);
}

static void a_moving_wall_absorbs_the_momentum_that_it_sees(void) {
    Lab lab;
    lab_open(&lab, 1);
    WallSetup *wall = lab_wall(&lab, "plane", " normal=0,0,1", ZERO);
    wall->collision = lab_plugin(&lab, SCREE_COLLISION, "absorbing", "");
    wall->motion.velocity = scree_vec(0, 0, 1);
    lab_sphere(&lab, scree_vec(0, 0, 2), scree_vec(0, 0, -2))->body.mass = 5;
    lab_run(&lab);
    CU_ASSERT_EQUAL(lab_particle(&lab, 0).id, SCREE_NO_ID);
    CU_ASSERT_EQUAL(lab_count(&lab, COUNT_ABSORBED), 1);
    CU_ASSERT(sum_value(&lab.sim.totals.impulses[2]) == -15);
    lab_close(&lab);
}

static void a_released_sphere_keeps_the_motion_of_its_wall(void) {
    Lab lab;
    lab_open(&lab, 3);
    add_rider(&lab);
    add_stage(&lab, 1)->wall_count = 0;
    lab_run(&lab);
    ASSERT_NEAR(lab_particle(&lab, 0).position, 2 * cos(3), 2 * sin(3), 1, 1e-12);
    CU_ASSERT(simulation_enter_stage(&lab.sim, 1));
    lab_run_stage(&lab);
    ScreeParticle released = lab_particle(&lab, 0);
    CU_ASSERT_PTR_NULL(released.stuck);
    ASSERT_NEAR(released.spin, 0, 0, 3, 0);
    ASSERT_NEAR(released.velocity, -6 * sin(3), 6 * cos(3), 1, 1e-12);
    ASSERT_NEAR(released.position, 2 * cos(3) - 12 * sin(3), 2 * sin(3) + 12 * cos(3), 3, 1e-11);
    lab_close(&lab);
}

static void a_sphere_sticks_where_it_lands_and_is_carried_round(void) {
    Lab lab;
    lab_open(&lab, 2);
    WallSetup *floor = lab_wall(&lab, "plane", " normal=0,0,1", ZERO);
    floor->collision = lab_plugin(&lab, SCREE_COLLISION, "sticky", "");
    floor->motion.spin = 2;
    lab_sphere(&lab, scree_vec(3, 0, 1.2525), scree_vec(0, 0, -1));
    lab_run(&lab);
    double angle = 2 * (2 - 0.7525);
    ASSERT_NEAR(lab_particle(&lab, 0).position, 3 * cos(angle), 3 * sin(angle), 0.5, 1e-12);
    CU_ASSERT_PTR_NOT_NULL(lab_particle(&lab, 0).stuck);
    lab_close(&lab);
}

static Track random_track(ScreeRandom *random, double spread) {
    Track track = {.position = scree_scale(scree_gaussian_vec(random), spread)};
    track.stamp = scree_uniform(random, 0, 1);
    track.velocity = scree_gaussian_vec(random);
    track.radius = scree_uniform(random, 0.1, 1);
    return track;
}

static double gap_at(const Track *a, const Track *b, double time) {
    return scree_distance(track_at(a, time), track_at(b, time)) - a->radius - b->radius;
}

static void a_pair_touches_when_its_gap_first_closes(void) {
    Space open = {0};
    int hits = 0;
    int wrong = 0;
    for (uint64_t seed = 0; seed < 3000; seed++) {
        ScreeRandom random = scree_random(1, seed);
        Track a = random_track(&random, 1.5);
        Track b = random_track(&random, 1.5);
        double start = greater(a.stamp, b.stamp);
        double time = pair_time(&open, &a, &b, start);
        wrong += time != pair_time(&open, &b, &a, start + 1);
        if (gap_at(&a, &b, start) > 0) {
            hits += isfinite(time);
            wrong += isfinite(time) && fabs(gap_at(&a, &b, time)) > 1e-13;
            for (int i = 0; i < 200; i++) {
                wrong += gap_at(&a, &b, start + (lesser(time, 20) - start) * i / 200) < 0;
            }
        }
    }
    CU_ASSERT(hits > 100);
    CU_ASSERT_EQUAL(wrong, 0);
}

static ScreeVec angular_momentum(const World *world, double time) {
    ScreeVec total = ZERO;
    for (uint32_t i = 0; i < world->count; i++) {
        const Track *track = &world->tracks[i];
        ScreeVec own = scree_add_scaled(scree_cross(track_at(track, time), track->velocity),
                                        world->bodies[i].spin, 0.4 * track->radius * track->radius);
        total = scree_add_scaled(total, own, world->bodies[i].mass);
    }
    return total;
}

/* Two spheres that touch at time 1. */
static void open_pair(Lab *lab) {
    lab_open(lab, 2);
    lab->stages[0].collision =
        lab_hard_spheres(lab, " normal_restitution=0.7 tangential_restitution=-0.4");
    lab_sphere(lab, scree_vec(0, 2, 3), scree_vec(1, 0, 0))->body.spin = scree_vec(1, 2, 3);
    Grain *other = lab_sphere(lab, scree_vec(1.75, 3, 2.5), scree_vec(0, 0, 0.5));
    other->track.radius = 0.75;
    other->body.mass = 2.5;
    lab_fill(lab, &ONE_RANK);
}

static void a_contact_keeps_angular_momentum_whoever_finds_it(void) {
    Lab labs[2];
    for (uint32_t finder = 0; finder < 2; finder++) {
        open_pair(&labs[finder]);
        World *world = &labs[finder].sim.world;
        ScreeVec before = angular_momentum(world, 1);
        Impact impact;
        CU_ASSERT_PTR_NULL(contact_pair(world, finder, 1 - finder, 1, &impact).cause);
        CU_ASSERT(scree_distance(angular_momentum(world, 1), before) < 1e-14);
        CU_ASSERT(scree_norm(world->bodies[1].spin) > 0.1);
        CU_ASSERT(isinf(pair_time(&world->space, &world->tracks[0], &world->tracks[1], 1)));
    }
    for (int i = 0; i < 2; i++) {
        CU_ASSERT(scree_is_zero(
            scree_sub(labs[0].sim.world.tracks[i].velocity, labs[1].sim.world.tracks[i].velocity)));
    }
    lab_close(&labs[0]);
    lab_close(&labs[1]);
}

static ScreeOutcome do_nothing(const void *self, ScreeContact *contact) {
    (void)self, (void)contact;
    return SCREE_BOUNCE;
}

static void a_pair_parts_whatever_its_model_does(void) {
    Lab lab;
    open_pair(&lab);
    lab.stages[0].collision->collision.collide = do_nothing;
    World *world = &lab.sim.world;
    Impact impact;
    CU_ASSERT_PTR_NULL(contact_pair(world, 0, 1, 1, &impact).cause);
    CU_ASSERT(isinf(pair_time(&world->space, &world->tracks[0], &world->tracks[1], 1)));
    ScreeVec momentum = scree_add_scaled(world->tracks[0].velocity, world->tracks[1].velocity, 2.5);
    ASSERT_NEAR(momentum, 1, 0, 1.25, 1e-15);
    lab_close(&lab);
}

int main(void) {
    static const CU_TestInfo tests[] = {
        TEST(two_spheres_collide_as_they_fall),
        TEST(a_ball_bounces_round_a_period),
        TEST(half_the_step_leaves_a_quarter_of_the_error),
        TEST(a_resting_sphere_hops_and_is_not_braked),
        TEST(a_sphere_slides_round_a_tube),
        TEST(a_paddle_sweeps_a_dead_sphere_outward_in_hops),
        TEST(a_wall_turns_on_from_where_the_last_stage_left_it),
        TEST(a_rider_is_on_its_seat_at_the_end_of_a_drift),
        TEST(a_turning_knob_throws_a_rough_sphere_aside),
        TEST(a_ball_falls_on_a_knob_and_rises_again),
        TEST(a_moving_wall_absorbs_the_momentum_that_it_sees),
        TEST(a_released_sphere_keeps_the_motion_of_its_wall),
        TEST(a_sphere_sticks_where_it_lands_and_is_carried_round),
        TEST(a_pair_touches_when_its_gap_first_closes),
        TEST(a_contact_keeps_angular_momentum_whoever_finds_it),
        TEST(a_pair_parts_whatever_its_model_does),
    };
    alarm(120); /* a contact that does not part its bodies repeats for ever */
    return RUN_SUITE("physics", tests);
}
