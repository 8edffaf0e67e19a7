/* Every built-in shape against a distance that is written here, sampled along random flights. */
#include "support/rig.h"
#include "support/suite.h"

#define TILT "=2,-1,2"
#define FAR 1e3
#define SAMPLES 200

static const ScreeVec tilt = {2.0 / 3, -1.0 / 3, 2.0 / 3};

typedef struct Shape {
    const char *plugin, *settings;
    double (*distance)(const struct Shape *shape, ScreeVec point);
    double r0, h0, r1, h1;
    double area; /* 0 for a wire or an endless shape */
} Shape;

static double from_segment(const Shape *s, ScreeVec point) {
    double r = scree_norm(scree_cross(point, tilt)) - s->r0;
    double h = scree_dot(point, tilt) - s->h0;
    double dr = s->r1 - s->r0;
    double dh = s->h1 - s->h0;
    double along = r * dr + h * dh;
    if (along > 0 && along < dr * dr + dh * dh) {
        return fabs(r * dh - h * dr) / sqrt(dr * dr + dh * dh);
    }
    return along <= 0 ? hypot(r, h) : hypot(r - dr, h - dh);
}

static double from_sphere(const Shape *s, ScreeVec point) {
    return fabs(scree_norm(point) - s->r0);
}

static double from_box(ScreeVec point, ScreeVec half) {
    ScreeVec out = scree_sub(scree_vec(fabs(point.x), fabs(point.y), fabs(point.z)), half);
    double most = fmax(out.x, fmax(out.y, out.z));
    return most < 0 ? -most : scree_norm(scree_vec(fmax(out.x, 0), fmax(out.y, 0), fmax(out.z, 0)));
}

static double from_rectangle(const Shape *s, ScreeVec point) {
    ScreeVec along = {1.0 / 3, -2.0 / 3, -2.0 / 3};
    ScreeVec local = {scree_dot(point, along), scree_dot(point, scree_cross(tilt, along)),
                      scree_dot(point, tilt)};
    return from_box(local, scree_vec(s->r0, s->h0, 0));
}

static double from_cube(const Shape *s, ScreeVec point) {
    return from_box(point, scree_vec(s->r0, s->r0, s->r0));
}

static const Shape shapes[] = {
    {"walls/plane", " normal" TILT, from_segment, 0, 0, FAR, 0, 0},
    {"walls/disk", " radius=1 normal" TILT, from_segment, 0, 0, 1, 0, SCREE_PI},
    {"walls/disk", " radius=0.1 normal" TILT, from_segment, 0, 0, 0.1, 0, 0.01 * SCREE_PI},
    {"walls/ring", " radius=1 axis" TILT, from_segment, 1, 0, 1, 0, 0},
    {"walls/ring", " radius=0.1 axis" TILT, from_segment, 0.1, 0, 0.1, 0, 0},
    {"walls/ring", " radius=0 axis" TILT, from_segment, 0, 0, 0, 0, 0},
    {"walls/cylinder", " radius=1 axis" TILT, from_segment, 1, -FAR, 1, FAR, 0},
    {"walls/cylinder", " radius=0 axis" TILT, from_segment, 0, -FAR, 0, FAR, 0},
    {"walls/cylinder", " radius=1 length=1 axis" TILT, from_segment, 1, -0.5, 1, 0.5, 2 * SCREE_PI},
    {"walls/cylinder", " radius=0.1 length=1 axis" TILT, from_segment, 0.1, -0.5, 0.1, 0.5,
     0.2 * SCREE_PI},
    {"walls/cylinder", " radius=0 length=2 axis" TILT, from_segment, 0, -1, 0, 1, 0},
    {"walls/cylinder", " radius=1 length=0 axis" TILT, from_segment, 1, 0, 1, 0, 0},
    {"walls/sphere", " radius=1 axis" TILT, from_sphere, 1, 0, 0, 0, 4 * SCREE_PI},
    {"walls/cone", " bottom_radius=0.25 top_radius=1 length=1 axis" TILT, from_segment, 0.25, -0.5,
     1, 0.5, 1.5625 * SCREE_PI},
    {"walls/cone", " bottom_radius=1.2 top_radius=0 length=1.6 axis" TILT, from_segment, 1.2, -0.8,
     0, 0.8, 2.4 * SCREE_PI},
    {"walls/rectangle", " length=2 width=0.5 along=3,-3,0 normal" TILT, from_rectangle, 1, 0.25, 0,
     0, 1},
    {"walls/mesh", " scale=0.75 axis" TILT " path=" TEST_DATA "/cube.obj", from_cube, 0.75, 0, 0, 0,
     13.5},
};

typedef struct {
    const Shape *shape;
    Rig rig;
    ScreeRandom random;
} Trial;

static void for_each_shape(void (*check)(Trial *trial)) {
    for (size_t i = 0; i < sizeof shapes / sizeof shapes[0]; i++) {
        Trial trial = {.shape = &shapes[i], .random = scree_random(1, i)};
        unsigned before = CU_get_number_of_failures();
        rig_open(&trial.rig, shapes[i].plugin, shapes[i].settings);
        CU_ASSERT_STRING_EQUAL_FATAL(trial.rig.failure, "");
        check(&trial);
        rig_close(&trial.rig);
        if (CU_get_number_of_failures() > before) {
            printf("\n    failed:%s for %s", shapes[i].settings, shapes[i].plugin);
        }
    }
}

static double gap_at(const Trial *trial, const ScreeFlight *flight, double time) {
    ScreeFlight then = flight_after(*flight, time);
    ScreeVec point =
        flight->turned ? scree_rotate(then.position, tilt, -then.angle) : then.position;
    return trial->shape->distance(trial->shape, point) - flight->radius;
}

/* A free sphere, aimed near the shape, that flies straight, falls along the axis or falls askew. */
static ScreeFlight random_flight(Trial *trial, int index) {
    ScreeRandom *random = &trial->random;
    ScreeFlight flight = {.size = sizeof flight, .horizon = 2, .axis = tilt};
    flight.acceleration =
        index % 3 == 2 ? scree_gaussian_vec(random) : scree_scale(tilt, -2.0 * (index % 3));
    if (index % 2 == 1) {
        flight.angle = scree_uniform(random, -3, 3);
        flight.spin = 4 * scree_gaussian(random);
        flight.turned = !rig_shape(&trial->rig).symmetric;
    }
    do {
        flight.radius = scree_uniform(random, 0.02, 0.4);
        flight.position = scree_scale(scree_gaussian_vec(random), 0.8);
    } while (gap_at(trial, &flight, 0) <= 0);
    ScreeVec target = rig_nearest(&trial->rig, scree_gaussian_vec(random));
    target = scree_add_scaled(target, scree_gaussian_vec(random), flight.radius);
    flight.velocity =
        scree_scale(scree_sub(target, flight.position), scree_uniform(random, 0.5, 4));
    return flight;
}

static double closing_speed(const ScreeFlight *flight, const ScreeTouch *touch) {
    return scree_dot(scree_sub(touch->surface_velocity, flight->velocity), touch->normal);
}

/* Predicts, and checks the way there, the contact, and that the horizon has no say. */
static double checked_prediction(const Trial *trial, const ScreeFlight *flight, int samples) {
    double time = rig_predict(&trial->rig, flight);
    double least = INFINITY;
    for (int i = 0; i <= samples; i++) {
        least = fmin(least, gap_at(trial, flight, fmin(time, flight->horizon) * i / samples));
    }
    CU_ASSERT(time >= 0 && least > -1e-9 * flight->radius);
    if (time <= flight->horizon) {
        ScreeFlight then = flight_after(*flight, time);
        ScreeTouch touch = rig_resolve(&trial->rig, &then);
        double gap = gap_at(trial, flight, time);
        CU_ASSERT(gap < 1e-12);
        CU_ASSERT_DOUBLE_EQUAL(touch.distance, flight->radius + gap, 1e-12);
        CU_ASSERT_DOUBLE_EQUAL(scree_norm(touch.normal), 1, 1e-15);
        CU_ASSERT(closing_speed(&then, &touch) > -1e-12);

        ScreeFlight other = *flight;
        other.horizon = time;
        CU_ASSERT(rig_predict(&trial->rig, &other) == time);
        other.horizon = 100;
        CU_ASSERT(rig_predict(&trial->rig, &other) == time);
        other.horizon = time / 2;
        CU_ASSERT(time == 0 || rig_predict(&trial->rig, &other) > other.horizon);
    }
    return time;
}

static void check_nearest(Trial *trial) {
    const Shape *shape = trial->shape;
    for (int i = 0; i < 2000; i++) {
        /* Every other point lies on the axis, or a hair beside it. */
        ScreeVec point =
            scree_scale(scree_gaussian_vec(&trial->random), i % 2 ? 1 : pow(0.1, i % 40));
        point = scree_add_scaled(point, tilt, scree_gaussian(&trial->random));
        ScreeVec nearest = rig_nearest(&trial->rig, point);
        CU_ASSERT(shape->distance(shape, nearest) < 1e-14);
        CU_ASSERT_DOUBLE_EQUAL(scree_distance(point, nearest), shape->distance(shape, point),
                               1e-14);
        CU_ASSERT(scree_norm(nearest) <= rig_shape(&trial->rig).bound * (1 + 1e-14));
    }
}

static void check_flights(Trial *trial) {
    int contacts = 0;
    for (int i = 0; i < 600; i++) {
        ScreeFlight flight = random_flight(trial, i);
        double time = checked_prediction(trial, &flight, SAMPLES);
        if (time <= flight.horizon) {
            contacts++;
            ScreeFlight then = flight_after(flight, time);
            ScreeTouch touch = rig_resolve(&trial->rig, &then);
            double rate = (gap_at(trial, &then, 1e-7) - gap_at(trial, &then, -1e-7)) / 2e-7;
            CU_ASSERT_DOUBLE_EQUAL(closing_speed(&then, &touch), -rate, 1e-5);
            ScreeVec point = scree_add_scaled(then.position, touch.normal, -then.radius);
            ScreeVec carried = scree_scale(scree_cross(tilt, point), then.spin);
            CU_ASSERT(scree_distance(touch.surface_velocity, carried) < 1e-11);
        }
    }
    CU_ASSERT(contacts > 100);
}

/* From each contact the sphere leaves as `parting` says: with a bounce, a hop, or not at all. */
static void check_touching_starts(Trial *trial) {
    static const double partings[] = {1, 1e-2, 1e-5, 1e-9, 0};
    for (int i = 0; i < 3000; i++) {
        ScreeFlight flight = random_flight(trial, i);
        double parting = partings[i % 5];
        for (int bounce = 0; bounce < 8 && scree_norm(flight.velocity) < 30; bounce++) {
            double time = checked_prediction(trial, &flight, SAMPLES / 8);
            if (time > flight.horizon) {
                break;
            }
            flight = flight_after(flight, time);
            ScreeTouch touch = rig_resolve(&trial->rig, &flight);
            flight.velocity = scree_add_scaled(flight.velocity, touch.normal,
                                               closing_speed(&flight, &touch) + parting);
            if (i % 7 == 0) {
                flight.velocity = scree_add_scaled(touch.surface_velocity, touch.normal, parting);
            }
            flight.horizon = fmin(2, 1e-3 + 1e3 * parting);
        }
    }
}

static void check_fast_and_far(Trial *trial) {
    for (int i = 0; i < 60; i++) {
        ScreeFlight flight = random_flight(trial, 0);
        ScreeVec target = rig_nearest(&trial->rig, flight.position);
        flight.radius = 1e-6;
        flight.position = scree_add_scaled(target, scree_random_direction(&trial->random), 500);
        flight.velocity = scree_scale(scree_sub(target, flight.position), 1e9);
        double time = rig_predict(&trial->rig, &flight);
        CU_ASSERT(time < 1e-9);
        CU_ASSERT_DOUBLE_EQUAL(gap_at(trial, &flight, time), 0, 1e-11);
    }
}

typedef struct {
    const Shape *shape;
    double area, worst;
} Drawing;

static void draw(void *context, ScreeVec a, ScreeVec b, ScreeVec c) {
    Drawing *drawing = context;
    drawing->area += scree_norm(scree_cross(scree_sub(b, a), scree_sub(c, a))) / 2;
    ScreeVec centre = scree_scale(scree_add(scree_add(a, b), c), 1.0 / 3);
    drawing->worst = fmax(drawing->worst, drawing->shape->distance(drawing->shape, centre));
}

static void check_triangles(Trial *trial) {
    Drawing drawing = {trial->shape, 0, 0};
    ((const ScreeWall *)trial->rig.plugin->table)->tessellate(trial->rig.self, 2, draw, &drawing);
    CU_ASSERT(drawing.area > 0 && drawing.worst < 0.021);
    CU_ASSERT(trial->shape->area == 0 || fabs(drawing.area / trial->shape->area - 1) < 0.003);
}

static void nearest_points_are_nearest(void) { for_each_shape(check_nearest); }
static void flights_stop_at_the_first_contact(void) { for_each_shape(check_flights); }
static void resting_rolling_and_grazing_never_sink(void) { for_each_shape(check_touching_starts); }
static void a_tiny_fast_sphere_never_tunnels(void) { for_each_shape(check_fast_and_far); }
static void triangles_cover_the_shape(void) { for_each_shape(check_triangles); }

static void a_sphere_on_the_axis_meets_the_whole_ring(void) {
    Rig rig;
    rig_open(&rig, "walls/ring", " radius=3 axis" TILT);
    ScreeFlight flight = {.position = scree_scale(tilt, -10),
                          .velocity = scree_scale(tilt, 2),
                          .radius = 5,
                          .horizon = 9,
                          .axis = tilt,
                          .spin = 1};
    CU_ASSERT_DOUBLE_EQUAL(rig_predict(&rig, &flight), 3, 1e-14);
    flight = flight_after(flight, 3);
    ScreeTouch touch = rig_resolve(&rig, &flight);
    CU_ASSERT(scree_norm(scree_add(touch.normal, tilt)) < 1e-15);
    CU_ASSERT(scree_is_zero(touch.surface_velocity));
    rig_close(&rig);
}

static void a_corner_gives_the_face_that_lies_ahead(void) {
    Rig rig;
    rig_open(&rig, "walls/mesh", " path=" TEST_DATA "/cube.obj");
    for (int face = 0; face < 3; face++) {
        ScreeVec ahead = {face == 0, face == 1, face == 2};
        ScreeFlight flight = {.position = {0.75, 0.75, 0.75}, .radius = 0.25, .horizon = 1};
        flight.velocity = scree_add_scaled(scree_vec(-1, -1, -1), ahead, 1.5);
        CU_ASSERT(rig_predict(&rig, &flight) < 1e-14);
        CU_ASSERT(scree_norm(scree_add(rig_resolve(&rig, &flight).normal, ahead)) < 1e-14);
    }
    rig_close(&rig);
}

int main(void) {
    static const CU_TestInfo tests[] = {
        TEST(nearest_points_are_nearest),
        TEST(flights_stop_at_the_first_contact),
        TEST(resting_rolling_and_grazing_never_sink),
        TEST(a_tiny_fast_sphere_never_tunnels),
        TEST(triangles_cover_the_shape),
        TEST(a_sphere_on_the_axis_meets_the_whole_ring),
        TEST(a_corner_gives_the_face_that_lies_ahead),
    };
    return RUN_SUITE("walls", tests);
}
