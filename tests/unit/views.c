/* The SDK's helpers for outputs that measure and draw. */
#include "support/suite.h"

#include <scree/tally.h>
#include <scree/triangles.h>

static void a_tally_equals_two_passes_over_its_samples(void) {
    for (int count = 1; count < 3000; count += 1 + count / 3) {
        ScreeTally tally = {0};
        for (int i = 0; i < count; i++) {
            scree_tally_add(&tally, NAN, i, 1e6 + sin(i * i), 1 + i % 3);
            scree_tally_add(&tally, NAN, i, NAN, 1);
        }
        ScreeMean later = scree_tally_mean(&tally, NAN);
        CU_ASSERT(later.from <= count / 2.0 && later.from >= count * (0.5 - 1.0 / 32) - 0.5);
        double weight = 0;
        double sum = 0;
        double squares = 0;
        for (int i = (int)later.from; i < count; i++) {
            weight += 1 + i % 3;
            sum += (1 + i % 3) * sin(i * i);
        }
        for (int i = (int)later.from; i < count; i++) {
            squares += (1 + i % 3) * pow(sin(i * i) - sum / weight, 2);
        }
        CU_ASSERT_DOUBLE_EQUAL(later.mean, 1e6 + sum / weight, 1e-8);
        CU_ASSERT_DOUBLE_EQUAL(scree_mean_scatter(later), sqrt(squares / weight), 1e-8);
    }
}

static void a_tally_leaves_out_the_settling(void) {
    ScreeTally tally = {0};
    CU_ASSERT(scree_tally_mean(&tally, 100).weight == 0);
    for (int i = 0; i <= 1000; i++) {
        scree_tally_add(&tally, 100, i, i, 1);
    }
    CU_ASSERT(scree_tally_mean(&tally, 100).from == 100);
    CU_ASSERT_DOUBLE_EQUAL(scree_tally_mean(&tally, 100).mean, 550, 1e-9);
}

static void a_sample_of_a_sorted_stream_has_its_quantiles(void) {
    ScreeSample sample;
    scree_sample_begin(&sample);
    for (int i = 0; i < 1000000; i++) {
        scree_sample_add(&sample, i * 1e-6);
    }
    double low;
    double high;
    scree_sample_range(&sample, 0.1, &low, &high);
    CU_ASSERT_DOUBLE_EQUAL(low, 0.1, 0.02);
    CU_ASSERT_DOUBLE_EQUAL(high, 0.9, 0.02);
}

static ScreeVec on_ball(const ScreeWallView *wall, ScreeVec point) {
    return scree_add(wall->origin, scree_unit_or(scree_sub(point, wall->origin), wall->axis));
}

static ScreeVec on_plane(const ScreeWallView *wall, ScreeVec point) {
    return scree_add(wall->origin, scree_across(scree_sub(point, wall->origin), wall->axis));
}

static ScreeVec on_disk(const ScreeWallView *wall, ScreeVec point) {
    ScreeVec out = scree_sub(on_plane(wall, point), wall->origin);
    return scree_add_scaled(wall->origin, out, fmin(1, 1 / scree_norm(out)));
}

static ScreeVec on_ring(const ScreeWallView *wall, ScreeVec point) {
    ScreeVec out = scree_sub(on_plane(wall, point), wall->origin);
    return scree_add(wall->origin, scree_unit_or(out, scree_perpendicular(wall->axis)));
}

typedef struct {
    const ScreeWallView *wall;
    double area, furthest;
} Skin;

static void add_triangle(void *context, ScreeVec a, ScreeVec b, ScreeVec c) {
    Skin *skin = context;
    skin->area += scree_norm(scree_cross(scree_sub(b, a), scree_sub(c, a))) / 2;
    skin->furthest = fmax(skin->furthest, scree_distance(a, skin->wall->nearest(skin->wall, a)));
}

static Skin wrap(ScreeVec (*nearest)(const ScreeWallView *, ScreeVec), ScreeVec axis) {
    ScreeWallView wall = {
        .origin = {0.3, 0, 0.1}, .axis = axis, .bound = INFINITY, .nearest = nearest};
    ScreeBounds region = {{-2, -2, -2}, {2, 2, 2}};
    Skin skin = {.wall = &wall};
    scree_wall_triangles(&wall, &region, add_triangle, &skin);
    CU_ASSERT(skin.furthest < 0.01);
    skin.wall = NULL;
    return skin;
}

static void a_wrapped_wall_has_twice_its_area(void) {
    ScreeVec axes[] = {{0, 0, 1}, {0.28, 0, 0.96}, {0.36, 0.48, 0.8}};
    for (size_t i = 0; i < 3; i++) {
        CU_ASSERT_DOUBLE_EQUAL(wrap(on_ball, axes[i]).area / (8 * SCREE_PI), 1, 0.01);
        CU_ASSERT_DOUBLE_EQUAL(wrap(on_disk, axes[i]).area / (2 * SCREE_PI), 1, 0.02);
    }
    CU_ASSERT_DOUBLE_EQUAL(wrap(on_plane, axes[0]).area, 2 * 16, 1e-9);
    CU_ASSERT_DOUBLE_EQUAL(wrap(on_plane, axes[1]).area, 2 * 16 / 0.96, 1e-9);
}

static void a_wrapped_curve_is_a_wire(void) {
    double torus = 4 * SCREE_PI * SCREE_PI * 0.15 * 2 / SCREE_WRAP_CELLS;
    CU_ASSERT_DOUBLE_EQUAL(wrap(on_ring, scree_vec(0, 0, 1)).area / torus, 1, 0.05);
}

int main(void) {
    static const CU_TestInfo tests[] = {
        TEST(a_tally_equals_two_passes_over_its_samples),
        TEST(a_tally_leaves_out_the_settling),
        TEST(a_sample_of_a_sorted_stream_has_its_quantiles),
        TEST(a_wrapped_wall_has_twice_its_area),
        TEST(a_wrapped_curve_is_a_wire),
    };
    return RUN_SUITE("views", tests);
}
