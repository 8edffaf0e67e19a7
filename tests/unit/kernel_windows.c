/* Two ranks against one, in scenes that are built to mislead their windows.

   Space is cut at x = 0, and the halo is six diameters deep. So a rank keeps its own spheres up to
   3.5 beyond the cut, sees the other's up to 11, and knows nothing of those further off. */
#include "support/lab.h"
#include "support/ranked_suite.h"

typedef void (*Builder)(Lab *lab, int variant);

static bool same_particle(const ScreeParticle *a, const ScreeParticle *b) {
    return a->id == b->id && !a->stuck == !b->stuck &&
           scree_is_zero(scree_sub(a->position, b->position)) &&
           scree_is_zero(scree_sub(a->velocity, b->velocity)) &&
           scree_is_zero(scree_sub(a->spin, b->spin));
}

static void compare_totals(const Lab *alone, const Lab *shared) {
    Totals wanted = simulation_totals(&alone->sim);
    Totals got = simulation_totals(&shared->sim);
    CU_ASSERT(!memcmp(got.counts, wanted.counts, totals_count_size(&got) * sizeof *got.counts));
    for (size_t i = 0; i < 3 * got.wall_count; i++) {
        CU_ASSERT(sum_value(&got.impulses[i]) == sum_value(&wanted.impulses[i]));
    }
    totals_free(&wanted);
    totals_free(&got);
}

/* A window ends at `pause`. Returns the count of collisions between particles. */
static uint64_t compare_with_one_rank(Builder build, int variant, double pause) {
    Lab alone;
    Lab shared;
    build(&alone, variant);
    lab_run(&alone);
    build(&shared, variant);
    properties_register(&shared.scene.properties, "tag", 0);
    lab_fill(&shared, &all_ranks);
    shared.sim.pause = pause;
    lab_run_stage(&shared);

    uint64_t unowned = 0;
    size_t wrong = 0;
    for (int64_t id = 0; id < (int64_t)alone.grains.count; id++) {
        ScreeParticle wanted = lab_particle(&alone, id);
        ScreeParticle got = lab_particle(&shared, id);
        wrong += got.id == id && !(same_particle(&got, &wanted) && *got.properties == lab_tag(id));
        unowned += (uint64_t)(all_ranks.rank == 0 && wanted.id == id) - (got.id == id);
    }
    ranks_add_counts(&all_ranks, &unowned, 1);
    CU_ASSERT_EQUAL(wrong, 0);
    CU_ASSERT_EQUAL(unowned, 0);
    compare_totals(&alone, &shared);
    uint64_t collisions = lab_count(&alone, COUNT_PAIR);
    lab_close(&alone);
    lab_close(&shared);
    return collisions;
}

/* Idle spheres fix the cut: two far out choose its axis, and a column holds the median. */
static void open_with_cut(Lab *lab, double duration) {
    lab_open(lab, duration);
    lab->scene.tuning.halo = 6;
    lab->scene.tuning.window = 1000;
    ScreeVec rest = {0, 0, 0};
    lab_sphere(lab, scree_vec(-1000, 0, 100), rest);
    lab_sphere(lab, scree_vec(1000, 0, 100), rest);
    for (int i = 0; i < 9; i++) {
        lab_sphere(lab, scree_vec(0, 0, 100 + 2 * i), rest);
    }
}

/* A sphere that the other rank sees at rest is struck toward the origin by one that it cannot see.
 */
static void strike_unseen(Lab *lab, ScreeVec side) {
    lab_sphere(lab, scree_scale(side, 9), scree_vec(0, 0, 0));
    lab_sphere(lab, scree_scale(side, 12), scree_scale(side, -1));
}

static void struck_from_one_side(Lab *lab, int side) {
    open_with_cut(lab, 13);
    strike_unseen(lab, scree_vec(side, 0, 0));
    lab_sphere(lab, scree_vec(-side, 0.25, 0), scree_vec(0, 0, 0));
}

static void a_ghost_that_was_struck_unseen_still_strikes(void) {
    CU_ASSERT_EQUAL(compare_with_one_rank(struck_from_one_side, 1, INFINITY), 2);
    CU_ASSERT_EQUAL(compare_with_one_rank(struck_from_one_side, -1, INFINITY), 2);
}

/* The unseen sphere is light, and rebounds: were it to near the cut, it would end the window. */
static void turned_aside(Lab *lab, int side) {
    open_with_cut(lab, 13);
    lab_sphere(lab, scree_vec(10 * side, 0, 0), scree_vec(-side, 0, 0));
    lab_sphere(lab, scree_vec(13.6 * side, 4.8, 0), scree_vec(-4 * side, -4, 0))->body.mass = 0.07;
    lab_sphere(lab, scree_vec(-0.25 * side, 0, 0), scree_vec(0, 0, 0));
}

static void a_ghost_that_was_turned_aside_strikes_nothing(void) {
    CU_ASSERT_EQUAL(compare_with_one_rank(turned_aside, 1, INFINITY), 1);
    CU_ASSERT_EQUAL(compare_with_one_rank(turned_aside, -1, INFINITY), 1);
}

/* Its owner has nothing to tell of the sphere in between, which is never struck. */
static void turned_aside_from_a_row(Lab *lab, int side) {
    turned_aside(lab, side);
    lab_sphere(lab, scree_vec(4 * side, 0, 0), scree_vec(0, 0, 0));
}

static void nor_does_a_ghost_that_it_would_have_struck(void) {
    CU_ASSERT_EQUAL(compare_with_one_rank(turned_aside_from_a_row, 1, INFINITY), 1);
}

static ScreeOutcome fail_if_head_on(const void *self, ScreeContact *contact) {
    (void)self;
    scree_push(contact, contact->normal.y == 0 ? NAN : 2 * scree_closing_speed(contact));
    return SCREE_BOUNCE;
}

static void turned_aside_from_a_fault(Lab *lab, int side) {
    turned_aside(lab, side);
    lab->stages[0].collision->collision.collide = fail_if_head_on;
}

static void a_fault_in_a_false_contact_halts_nothing(void) {
    CU_ASSERT_EQUAL(compare_with_one_rank(turned_aside_from_a_fault, 1, INFINITY), 1);
}

static void a_fault_in_a_true_contact_halts_every_rank(void) {
    Lab lab;
    open_with_cut(&lab, 13);
    lab.stages[0].collision->collision.collide = fail_if_head_on;
    strike_unseen(&lab, scree_vec(1, 0, 0));
    lab_fill(&lab, &all_ranks);
    lab_require(&lab, simulation_load(&lab.sim) && simulation_plan(&lab.sim));
    CU_ASSERT_FALSE(simulation_run_stage(&lab.sim));
    CU_ASSERT(lab.sim.has_halted && cursor_time(&lab.sim.cursor) == 2);
    lab_close(&lab);
}

static ScreeOutcome swap_spins(const void *self, ScreeContact *contact) {
    (void)self;
    ScreeVec spin = contact->a->spin;
    contact->a->spin = contact->b->spin;
    contact->b->spin = spin;
    scree_push(contact, 2 * scree_closing_speed(contact));
    return SCREE_BOUNCE;
}

/* An unseen speck changes no path, but its spin is handed along a row to the other rank. */
static void spun_unseen(Lab *lab, int side) {
    open_with_cut(lab, 9);
    lab->stages[0].collision->collision.collide = swap_spins;
    Grain *speck = lab_sphere(lab, scree_vec(14 * side, 0, 0), scree_vec(-3 * side, 0, 0));
    speck->body.mass = 1e-30;
    speck->body.spin = scree_vec(1, 2, 3);
    lab_sphere(lab, scree_vec(9 * side, 0, 0), scree_vec(-side, 0, 0));
    lab_sphere(lab, scree_vec(4 * side, 0, 0), scree_vec(0, 0, 0));
    lab_sphere(lab, scree_vec(-side, 0, 0), scree_vec(0, 0, 0));
}

static void a_ghost_can_be_false_in_its_spin_alone(void) {
    CU_ASSERT_EQUAL(compare_with_one_rank(spun_unseen, 1, INFINITY), 3);
}

/* The blow is passed on to a sphere that crosses far from the cut. In the window that is taken
   back, that one has flown on untouched, through many skins. */
static void passed_on(Lab *lab, int side) {
    open_with_cut(lab, 60);
    lab->scene.tuning.skin = 1;
    strike_unseen(lab, scree_vec(side, 0, 0));
    lab_sphere(lab, scree_vec(-side, 0, 0), scree_vec(0, 0, 0));
    lab_sphere(lab, scree_vec(-20 * side, 29.2, 0), scree_vec(0, -1, 0));
}

static void a_bystander_is_taken_back_too(void) {
    CU_ASSERT_EQUAL(compare_with_one_rank(passed_on, 1, INFINITY), 3);
}

static void shot_across(Lab *lab, int side) {
    open_with_cut(lab, 1);
    lab_sphere(lab, scree_vec(30 * side, 0, 0), scree_vec(-100 * side, 0, 0));
    lab_sphere(lab, scree_vec(-30 * side, 0.3, 0), scree_vec(0, 0, 0));
}

static void a_bullet_cannot_cross_the_halo_unseen(void) {
    CU_ASSERT_EQUAL(compare_with_one_rank(shot_across, 1, INFINITY), 1);
}

enum { ABSORBED, FLOWN_AWAY, UNHINDERED };

/* Both ranks' spheres are struck unseen, so neither rank finds that the two meet at the origin.
   Each flies on to a disk that absorbs it, or that sends it far along z. */
static void crossing(Lab *lab, int fate) {
    open_with_cut(lab, 60);
    for (int side = -1; side <= 1; side += 2) {
        strike_unseen(lab, scree_vec(side, 1, 0));
        if (fate != UNHINDERED) {
            const char *shape = side > 0 ? " radius=0.4 normal=1,1,1.41421356"
                                         : " radius=0.4 normal=-1,1,1.41421356";
            WallSetup *disk = lab_wall(lab, "disk", shape, scree_vec(-2.25 * side, -2.25, -0.35));
            if (fate == ABSORBED) {
                disk->collision = lab_plugin(lab, SCREE_COLLISION, "absorbing", "");
            }
        }
    }
}

static void two_ghosts_astray_still_meet(void) {
    CU_ASSERT_EQUAL(compare_with_one_rank(crossing, UNHINDERED, INFINITY), 3);
}

static void they_meet_though_both_were_later_absorbed(void) {
    CU_ASSERT_EQUAL(compare_with_one_rank(crossing, ABSORBED, INFINITY), 3);
}

static void they_meet_though_both_have_since_flown_far(void) {
    CU_ASSERT_EQUAL(compare_with_one_rank(crossing, FLOWN_AWAY, INFINITY), 3);
}

/* The two meet in other images than those that were nearest when they set off. */
static void crossing_periods(Lab *lab, int period) {
    open_with_cut(lab, 14);
    lab_period(lab, 1, -0.5 * period, 0.5 * period);
    strike_unseen(lab, scree_vec(1, 1, 0));
    strike_unseen(lab, scree_vec(-1, -1, 0));
}

static void they_meet_across_a_period(void) {
    CU_ASSERT_EQUAL(compare_with_one_rank(crossing_periods, 10, INFINITY), 3);
    CU_ASSERT_EQUAL(compare_with_one_rank(crossing_periods, 25, INFINITY), 3);
}

/* An unseen blow is level, and all times are exact. So the ghost sticks to the floor at its true
   time, 10, but in a false place, which a sphere of the other rank reaches at 10.25. */
static void sticking_astray(Lab *lab, int skin) {
    open_with_cut(lab, 11);
    lab->scene.tuning.skin = 0.5 * skin;
    lab_wall(lab, "plane", " normal=0,0,1", scree_vec(0, 0, 0))->collision =
        lab_plugin(lab, SCREE_COLLISION, "sticky", "");
    lab_sphere(lab, scree_vec(10, 0, 1.75), scree_vec(-1, 0, -0.125))->body.mass = 31;
    lab_sphere(lab, scree_vec(13.75, 5, 1.75), scree_vec(-4, -4, -0.125))->track.radius = 0.75;
    lab_sphere(lab, scree_vec(-0.5, 11.08, 0.75), scree_vec(0, -1, 0));
}

static void a_false_state_under_a_true_stamp_is_forgotten(void) {
    for (int skin = 1; skin <= 3; skin++) {
        CU_ASSERT_EQUAL(compare_with_one_rank(sticking_astray, skin, 10.2), 1);
    }
}

/* Rough spheres fall on a floor, a sticky disk and a hole, in a halo that is far too thin. */
static void gas(Lab *lab, int seed) {
    lab_open(lab, 2);
    lab->scene.tuning.halo = seed % 2 ? 1 : NAN;
    lab->scene.tuning.window = seed % 2 ? 4 : NAN;
    lab->stages[0].collision =
        lab_hard_spheres(lab, " normal_restitution=0.95 tangential_restitution=0.3");
    if (seed > 1) {
        lab->stages[0].integrator = lab_plugin(lab, SCREE_INTEGRATOR, "leapfrog", " step=0.3");
    }
    lab_period(lab, 0, 0, 18);
    lab_period(lab, 1, 0, 6);
    lab_field(lab, "uniform", " acceleration=0,0,-2");
    lab_wall(lab, "plane", " normal=0,0,1", scree_vec(0, 0, -0.2));
    lab_wall(lab, "disk", " normal=0,0,1 radius=2", scree_vec(9, 3, -0.1))->collision =
        lab_plugin(lab, SCREE_COLLISION, "sticky", "");
    lab_wall(lab, "disk", " normal=0,0,1 radius=1.5", scree_vec(1, 3, -0.1))->collision =
        lab_plugin(lab, SCREE_COLLISION, "absorbing", "");
    lab_gas(lab, (const int[]){15, 5, 4}, 1.2, (uint64_t)seed);
}

static void a_gas_is_the_same_on_two_ranks(void) {
    for (int seed = 0; seed < 4; seed++) {
        CU_ASSERT(compare_with_one_rank(gas, seed, INFINITY) > 500);
    }
}

int main(int count, char **words) {
    (void)count;
    static const CU_TestInfo tests[] = {
        TEST(a_ghost_that_was_struck_unseen_still_strikes),
        TEST(a_ghost_that_was_turned_aside_strikes_nothing),
        TEST(nor_does_a_ghost_that_it_would_have_struck),
        TEST(a_fault_in_a_false_contact_halts_nothing),
        TEST(a_fault_in_a_true_contact_halts_every_rank),
        TEST(a_ghost_can_be_false_in_its_spin_alone),
        TEST(a_bystander_is_taken_back_too),
        TEST(a_bullet_cannot_cross_the_halo_unseen),
        TEST(two_ghosts_astray_still_meet),
        TEST(they_meet_though_both_were_later_absorbed),
        TEST(they_meet_though_both_have_since_flown_far),
        TEST(they_meet_across_a_period),
        TEST(a_false_state_under_a_true_stamp_is_forgotten),
        TEST(a_gas_is_the_same_on_two_ranks),
    };
    return run_on_ranks(words[0], "2", "windows", tests, COUNT_OF(tests));
}
