/* The mesh's geometry: its tree against every triangle in turn, and its seams against a plane. */
#include "support/rig.h"
#include "support/suite.h"

#include <unistd.h>

#define SOUP_SIZE 300
#define FAN_SIZE 40

typedef struct {
    ScreeVec a, b, c;
} Corners;

static void open_mesh(Rig *rig, const Corners *triangles, size_t count) {
    char settings[] = " path=mesh-XXXXXX";
    char *path = strchr(settings, '=') + 1;
    FILE *file = fdopen(mkstemp(path), "w");
    for (size_t i = 0; i < count; i++) {
        ScreeVec corners[] = {triangles[i].a, triangles[i].b, triangles[i].c};
        for (int k = 0; k < 3; k++) {
            (void)fprintf(file, "v %.17g %.17g %.17g\n", corners[k].x, corners[k].y, corners[k].z);
        }
        (void)fputs("f -3 -2 -1\n", file);
    }
    (void)fclose(file);
    rig_open(rig, "walls/mesh", settings);
    unlink(path);
    CU_ASSERT_STRING_EQUAL_FATAL(rig->failure, "");
}

static double from_side(ScreeVec point, ScreeVec a, ScreeVec b) {
    ScreeVec side = scree_sub(b, a);
    double part =
        scree_is_zero(side) ? 0 : scree_dot(scree_sub(point, a), side) / scree_dot(side, side);
    return scree_distance(point, scree_add_scaled(a, side, scree_clamp(part, 0, 1)));
}

/* A triangle with next to no area is its sides. */
static double from_triangle(ScreeVec p, Corners t) {
    ScreeVec normal = scree_cross(scree_sub(t.b, t.a), scree_sub(t.c, t.a));
    if (scree_norm(normal) > 1e-9 &&
        scree_dot(scree_cross(scree_sub(t.b, t.a), scree_sub(p, t.a)), normal) > 0 &&
        scree_dot(scree_cross(scree_sub(t.c, t.b), scree_sub(p, t.b)), normal) > 0 &&
        scree_dot(scree_cross(scree_sub(t.a, t.c), scree_sub(p, t.c)), normal) > 0) {
        return fabs(scree_dot(scree_sub(p, t.a), normal)) / scree_norm(normal);
    }
    return fmin(from_side(p, t.a, t.b), fmin(from_side(p, t.b, t.c), from_side(p, t.c, t.a)));
}

/* In turn: a plain triangle, a sliver, a needle, a line, a repeated corner and a point. */
static Corners awkward_triangle(ScreeRandom *random, size_t index) {
    ScreeVec a = scree_gaussian_vec(random);
    ScreeVec b = scree_add_scaled(a, scree_gaussian_vec(random), 0.4);
    ScreeVec between = scree_add_scaled(a, scree_sub(b, a), 0.3);
    ScreeVec off = scree_gaussian_vec(random);
    Corners kinds[] = {{a, b, scree_add_scaled(a, off, 0.4)},
                       {a, scree_add_scaled(between, off, 1e-14), b},
                       {scree_add_scaled(b, off, 1e-14), a, b},
                       {between, a, b},
                       {a, a, b},
                       {a, a, a}};
    return kinds[index % 6];
}

static void the_tree_finds_the_nearest_of_any_triangles(void) {
    ScreeRandom random = scree_random(3, 0);
    Corners triangles[SOUP_SIZE];
    for (size_t count = 1; count <= SOUP_SIZE; count += 1 + count / 3) {
        for (size_t i = 0; i < count; i++) {
            triangles[i] = i % 11 == 10 ? triangles[0] : awkward_triangle(&random, i + count);
        }
        Rig rig;
        open_mesh(&rig, triangles, count);
        for (int trial = 0; trial < 300; trial++) {
            ScreeVec point = scree_gaussian_vec(&random);
            double least = INFINITY;
            for (size_t i = 0; i < count; i++) {
                least = fmin(least, from_triangle(point, triangles[i]));
            }
            CU_ASSERT_DOUBLE_EQUAL(scree_distance(point, rig_nearest(&rig, point)), least, 1e-13);
        }
        rig_close(&rig);
    }
}

static void seams_and_slivers_bounce_as_a_plane(void) {
    ScreeRandom random = scree_random(3, 1);
    ScreeVec normal = {2.0 / 7, 3.0 / 7, 6.0 / 7};
    ScreeVec hub = {0, 0, 0};
    ScreeVec spokes[FAN_SIZE];
    Corners fan[FAN_SIZE];
    for (int i = 0; i < FAN_SIZE; i++) {
        double angle =
            4 * SCREE_PI * (i - i % 2) / (2 * FAN_SIZE) + (i % 2) * pow(0.1, i / 2.0 + 1);
        spokes[i] = scree_scale(scree_rotate(scree_perpendicular(normal), normal, angle), 2);
    }
    for (int i = 0; i < FAN_SIZE; i++) {
        fan[i] = (Corners){hub, spokes[i], spokes[(i + 1) % FAN_SIZE]};
    }
    Rig rig;
    open_mesh(&rig, fan, FAN_SIZE);
    for (int trial = 0; trial < 2000; trial++) {
        double side = trial % 3 ? 1 : -1;
        ScreeFlight flight = {.radius = pow(10, scree_uniform(&random, -4, -1)), .horizon = 2};
        ScreeVec target = scree_scale(spokes[trial % FAN_SIZE], trial % 7 / 10.0);
        double steepness = pow(10, scree_uniform(&random, -3, 0));
        flight.velocity = scree_add_scaled(scree_across(scree_gaussian_vec(&random), normal),
                                           normal, -side * steepness);
        flight.position =
            scree_sub(scree_add_scaled(target, normal, side * flight.radius), flight.velocity);
        CU_ASSERT_DOUBLE_EQUAL(rig_predict(&rig, &flight), 1, 1e-14 / steepness);
        flight = flight_after(flight, 1);
        CU_ASSERT(scree_distance(rig_resolve(&rig, &flight).normal, scree_scale(normal, side)) <
                  1e-6);
    }
    rig_close(&rig);
}

int main(void) {
    static const CU_TestInfo tests[] = {
        TEST(the_tree_finds_the_nearest_of_any_triangles),
        TEST(seams_and_slivers_bounce_as_a_plane),
    };
    return RUN_SUITE("mesh", tests);
}
