/* Cuts, streams and halos on three ranks, without the event loop. */
#include "parallel/stream.h"
#include "search/skin.h"
#include "support/lab.h"
#include "support/ranked_suite.h"

static void an_id_map_keeps_the_latest_index_as_it_grows(void) {
    enum { IDS = 3000 };
    IdMap map = {0};
    for (uint32_t i = 0; i < IDS + IDS / 2; i++) {
        id_map_set(&map, (int64_t)(i % IDS) << (i % IDS % 2 ? 40 : 0), i);
    }
    int wrong = 0;
    for (uint32_t i = 0; i < IDS; i++) {
        wrong += id_map_get(&map, (int64_t)i << (i % 2 ? 40 : 0)) != (i < IDS / 2 ? i + IDS : i);
    }
    CU_ASSERT_EQUAL(wrong, 0);
    id_map_free(&map);
}

static void a_region_is_as_near_as_its_nearest_image(void) {
    Space space = {.period = {8, 0, 0}, .inverse = {0.125, 0, 0}, .periodic = true};
    Region region = {{0, 0, -INFINITY}, {2, 4, INFINITY}};
    Region across = {{6, 0, 0}, {7, 1, 1}};
    CU_ASSERT(region_distance(&region, &space, scree_vec(5, 8, 99)) == 5);
    CU_ASSERT(region_distance(&region, &space, scree_vec(7, 1, 0)) == 1);
    CU_ASSERT(region_distance(&region, &space, scree_vec(8.5, 2, 0)) == -0.5);
    CU_ASSERT(regions_are_near(&region, &across, &space, 1.1));
    CU_ASSERT_FALSE(regions_are_near(&region, &across, &space, 0.9));
}

/* The first rank's particles are busy, so they weigh four times as much. */
static void cuts_share_the_weight_equally(void) {
    enum { EACH = 2000 };
    World world;
    world_init(&world, &(Scene){.duration = 1});
    uint32_t activity[EACH / ACTIVITY_GROUP];
    for (int i = 0; i < EACH; i++) {
        ScreeRandom random = scree_random((uint64_t)all_ranks.rank, (uint64_t)i);
        Grain grain = {.track.position = scree_gaussian_vec(&random), .body.host = HOST_NONE};
        grain.track.position.y = 2 * grain.track.position.y + 3 * all_ranks.rank;
        world_add(&world, &grain, NULL);
        activity[i / ACTIVITY_GROUP] = all_ranks.rank == 0 ? 3 : 0;
    }
    Cut cuts[3];
    bisect(&all_ranks, &world, 0, 1, activity, cuts);
    CU_ASSERT_EQUAL(cuts[1].axis, 1);
    double weights[3] = {0};
    int misplaced = 0;
    for (int i = 0; i < EACH; i++) {
        int owner = cuts_owner(cuts, 3, world.tracks[i].position);
        weights[owner] += 1 + activity[0];
        for (int rank = 0; rank < 3; rank++) {
            Region cell = cuts_cell(cuts, 3, &world.space, rank);
            misplaced += (region_distance(&cell, &world.space, world.tracks[i].position) < 0) !=
                         (rank == owner);
        }
    }
    ranks_add(&all_ranks, weights, 3);
    CU_ASSERT_EQUAL(misplaced, 0);
    for (int rank = 0; rank < 3; rank++) {
        CU_ASSERT_DOUBLE_EQUAL(weights[rank], 2 * EACH, 0.01 * EACH);
    }
    world_free(&world);
}

enum { STREAMED = 9001 };

/* Far apart, so that sorting them takes several passes. */
static int64_t streamed_id(int64_t place) { return place * 1000003; }

static void read_stream(Stream *stream, int64_t count) {
    int wrong = 0;
    for (int64_t place = 0; place < count; place++) {
        const Grain *grain = stream_next(stream);
        wrong += !grain || grain->body.id != streamed_id(place) ||
                 *packed_properties(grain) != lab_tag(grain->body.id);
    }
    CU_ASSERT_EQUAL(wrong, 0);
}

static void stream_through(const Ranks *ranks) {
    Scene scene = {.duration = 1};
    properties_register(&scene.properties, "tag", 0);
    World world;
    world_init(&world, &scene);
    Stream stream;
    if (stream_open(&stream, ranks, &world)) {
        for (int64_t i = 0; i < STREAMED; i++) {
            Grain grain = {.body = {.id = streamed_id(i * 4099 % STREAMED), .host = HOST_NONE}};
            stream_add(&stream, &grain, &(double){lab_tag(grain.body.id)});
        }
        CU_ASSERT_PTR_NULL(stream_next(&stream));
        stream_close(&stream);
    }
    CU_ASSERT(world.count > STREAMED / 2 / (unsigned)ranks->count);
    world_add(&world, &(Grain){.body = {.id = 1, .host = HOST_GONE}}, NULL);
    world_add(&world, &(Grain){.body = {.id = 2, .host = HOST_NONE, .role = ROLE_GHOST}}, NULL);
    if (stream_open(&stream, ranks, &world)) {
        read_stream(&stream, STREAMED / 2);
        stream_rewind(&stream);
        read_stream(&stream, STREAMED);
        CU_ASSERT_PTR_NULL(stream_next(&stream));
        stream_close(&stream);
    }
    world_free(&world);
    properties_free(&scene.properties);
}

static void a_stream_gives_back_by_id_what_it_was_given(void) {
    stream_through(&ONE_RANK);
    stream_through(&all_ranks);
}

/* A time-stepped loop, as soft spheres need. These fly straight through each other, so every rank
   can work out where all of them are. */
static const double STEP = 0.01;

static ScreeVec true_place(const Lab *lab, size_t id, double time) {
    return track_at(&lab->grains.items[id].track, time);
}

static bool touch(const Lab *lab, size_t a, size_t b, double time) {
    ScreeVec offset = scree_sub(true_place(lab, a, time), true_place(lab, b, time));
    return a != b && scree_norm(space_shortest(&lab->sim.world.space, offset)) <
                         lab->grains.items[a].track.radius + lab->grains.items[b].track.radius;
}

static size_t touches_in(const Lab *lab, size_t id, List list) {
    const Neighbours *near = &lab->sim.domain.near;
    size_t count = 0;
    for (size_t i = 0; i < list.count; i++) {
        uint32_t other = list_items(&near->lists, list)[i];
        count += touch(lab, id, (size_t)near->world->bodies[other].id, near->now);
    }
    return count;
}

/* But for the least skin that a particle is always allowed. */
static bool may_leave_home(const Domain *domain, uint32_t index) {
    const Halo *halo = &domain->halo;
    Ball reach = skin_ball(&domain->near, index);
    return domain->ranks->count > 1 && region_distance(&halo->homes[domain->ranks->rank],
                                                       &domain->near.world->space, reach.centre) +
                                               reach.radius >
                                           halo->margin / 4;
}

typedef struct {
    uint64_t owned, touches, wrong;
} Census;

static void take_census(const Lab *lab, Census *census) {
    const Neighbours *near = &lab->sim.domain.near;
    const World *world = near->world;
    for (uint32_t index = 0; index < world->count; index++) {
        if (!is_owned(&world->bodies[index])) {
            continue;
        }
        size_t id = (size_t)world->bodies[index].id;
        size_t wanted = 0;
        for (size_t other = 0; other < lab->grains.count; other++) {
            wanted += touch(lab, id, other, near->now);
        }
        size_t listed = touches_in(lab, id, near->vicinities[index].pairs) +
                        touches_in(lab, id, near->others[index]);
        census->owned++;
        census->wrong += may_leave_home(&lab->sim.domain, index);
        census->touches += wanted;
        census->wrong +=
            listed != wanted || *world_properties(world, index) != lab_tag((int64_t)id);
    }
}

static void lay_out(Domain *domain, double now) {
    domain_lay_out(domain, now, 1, 1.5);
    neighbours_list(&domain->near);
}

static void step_to(Domain *domain, double time) {
    domain->near.now = time;
    for (uint32_t index = 0; index < domain->near.world->count; index++) {
        neighbours_mend(&domain->near, index);
    }
    if (domain->ranks->count > 1) {
        halo_update(&domain->halo);
        double is_outgrown = domain->halo.is_outgrown;
        ranks_max(domain->ranks, &is_outgrown, 1);
        if (is_outgrown > 0) {
            lay_out(domain, time);
        }
    }
}

static void step_through(const Ranks *ranks, bool has_large, double skin) {
    enum { STEPS = 100, STRIDE = 4 };
    Lab lab;
    lab_open(&lab, STEPS * STEP);
    lab.scene.tuning.skin = skin;
    lab_period(&lab, 0, 0, 36);
    lab_gas(&lab, (const int[]){24, 3, 3}, 1.5, 7);
    for (size_t id = 0; id < lab.grains.count; id++) {
        lab.grains.items[id].track.velocity.x += 4;
    }
    if (has_large) {
        lab_sphere(&lab, scree_vec(9, 2, 2), scree_vec(6, 0, 0))->track.radius = 6;
    }
    properties_register(&lab.scene.properties, "tag", 0);
    lab_fill(&lab, ranks);
    Domain *domain = &lab.sim.domain;
    lab_require(&lab, domain_measure(domain, &lab.error));
    lay_out(domain, 0);
    Census census = {0};
    for (int step = 1; step <= STEPS; step++) {
        step_to(domain, step * STEP);
        if (step % STRIDE == 0) {
            take_census(&lab, &census);
        }
    }
    CU_ASSERT_EQUAL(census.wrong, 0);
    CU_ASSERT(census.touches > 100);
    ranks_add_counts(ranks, &census.owned, 1);
    CU_ASSERT_EQUAL(census.owned, STEPS / STRIDE * lab.grains.count);
    lab_close(&lab);
}

static void a_stepped_loop_finds_every_touching_pair(void) {
    step_through(&ONE_RANK, all_ranks.rank == 0, NAN);
    step_through(&all_ranks, false, NAN);
    step_through(&all_ranks, false, 6);
    step_through(&all_ranks, true, NAN);
}

int main(int count, char **words) {
    (void)count;
    static const CU_TestInfo tests[] = {
        TEST(an_id_map_keeps_the_latest_index_as_it_grows),
        TEST(a_region_is_as_near_as_its_nearest_image),
        TEST(cuts_share_the_weight_equally),
        TEST(a_stream_gives_back_by_id_what_it_was_given),
        TEST(a_stepped_loop_finds_every_touching_pair),
    };
    return run_on_ranks(words[0], "3", "parallel", tests, COUNT_OF(tests));
}
