/* The mesh's geometry: its tree and flights against every triangle in turn, and its seams against
   a plane. */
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

static ScreeVec on_side(ScreeVec point, ScreeVec a, ScreeVec b) {
    ScreeVec side = scree_sub(b, a);
    double part =
        scree_is_zero(side) ? 0 : scree_dot(scree_sub(point, a), side) / scree_dot(side, side);
    return scree_add_scaled(a, side, scree_clamp(part, 0, 1));
}

static ScreeVec nearer(ScreeVec point, ScreeVec a, ScreeVec b) {
    return scree_distance(point, a) <= scree_distance(point, b) ? a : b;
}

/* A triangle with next to no area is its sides. */
static ScreeVec on_triangle(ScreeVec p, Corners t) {
    ScreeVec normal = scree_cross(scree_sub(t.b, t.a), scree_sub(t.c, t.a));
    if (scree_norm(normal) > 1e-9 &&
        scree_dot(scree_cross(scree_sub(t.b, t.a), scree_sub(p, t.a)), normal) > 0 &&
        scree_dot(scree_cross(scree_sub(t.c, t.b), scree_sub(p, t.b)), normal) > 0 &&
        scree_dot(scree_cross(scree_sub(t.a, t.c), scree_sub(p, t.c)), normal) > 0) {
        return scree_add(t.a, scree_across(scree_sub(p, t.a), scree_unit_or(normal, normal)));
    }
    return nearer(p, on_side(p, t.a, t.b), nearer(p, on_side(p, t.b, t.c), on_side(p, t.c, t.a)));
}

typedef struct {
    Corners triangles[SOUP_SIZE];
    size_t count;
} Soup;

static ScreeVec on_soup(const void *self, ScreeVec point) {
    const Soup *soup = self;
    ScreeVec nearest = soup->triangles[0].a;
    for (size_t i = 0; i < soup->count; i++) {
        nearest = nearer(point, nearest, on_triangle(point, soup->triangles[i]));
    }
    return nearest;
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

static void fill_awkwardly(Soup *soup, ScreeRandom *random, size_t count) {
    soup->count = count;
    for (size_t i = 0; i < count; i++) {
        soup->triangles[i] =
            i % 11 == 10 ? soup->triangles[0] : awkward_triangle(random, i + count);
    }
}

static ScreeVec on_gourd(int ring, int side, int rings) {
    double polar = SCREE_PI * ring / rings;
    double azimuth = SCREE_PI * (side % (2 * rings)) / rings;
    double across = ring < rings ? sin(polar) * (1 + 0.15 * ((ring + side) % 2)) : 0;
    return scree_vec(across * cos(azimuth), across * sin(azimuth), cos(polar));
}

/* A closed surface of ridges, creases, peaks and pits, with lines at its poles. */
static size_t make_gourd(Corners *triangles, int rings) {
    size_t count = 0;
    for (int ring = 0; ring < rings; ring++) {
        for (int side = 0; side < 2 * rings; side++) {
            ScreeVec first = on_gourd(ring, side, rings);
            ScreeVec last = on_gourd(ring + 1, side + 1, rings);
            triangles[count++] = (Corners){first, last, on_gourd(ring, side + 1, rings)};
            triangles[count++] = (Corners){first, last, on_gourd(ring + 1, side, rings)};
        }
    }
    return count;
}

static void fill_gourd(Soup *soup, int rings) { soup->count = make_gourd(soup->triangles, rings); }

static void the_tree_finds_the_nearest_of_any_triangles(void) {
    ScreeRandom random = scree_random(3, 0);
    Soup soup;
    for (size_t count = 1; count <= SOUP_SIZE; count += 1 + count / 3) {
        fill_awkwardly(&soup, &random, count);
        Rig rig;
        open_mesh(&rig, soup.triangles, count);
        for (int trial = 0; trial < 300; trial++) {
            ScreeVec point = scree_gaussian_vec(&random);
            CU_ASSERT_DOUBLE_EQUAL(scree_distance(point, rig_nearest(&rig, point)),
                                   scree_distance(point, on_soup(&soup, point)), 1e-13);
        }
        rig_close(&rig);
    }
}

/* In turn straight and falling, past a mesh that stands, has turned or spins. At time 1 the sphere
   is within about a radius of a corner, a side or a face. */
static ScreeFlight aimed_flight(const Soup *soup, ScreeRandom *random, int index) {
    ScreeFlight flight = {.horizon = 3, .axis = scree_random_direction(random)};
    flight.radius = pow(10, scree_uniform(random, -4, 0.5));
    flight.turned = index % 3 > 0;
    flight.angle = flight.turned ? scree_uniform(random, -3, 3) : 0;
    flight.spin =
        index % 3 == 2 ? scree_gaussian(random) * pow(10, scree_uniform(random, -3, 1)) : 0;
    Corners aim = soup->triangles[(size_t)scree_uniform(random, 0, (double)soup->count)];
    ScreeVec targets[] = {aim.a, on_side(scree_gaussian_vec(random), aim.a, aim.b),
                          scree_scale(scree_add(aim.a, scree_add(aim.b, aim.c)), 1.0 / 3)};
    ScreeVec target = scree_rotate(targets[index / 6 % 3], flight.axis, flight.angle);
    flight.position = scree_add_scaled(target, scree_random_direction(random), 1.1 * flight.radius);
    double speed = flight.radius * pow(10 / flight.radius, scree_uniform(random, 0, 1));
    flight.velocity = scree_scale(scree_gaussian_vec(random), speed);
    flight.acceleration = scree_scale(scree_gaussian_vec(random), index % 2 * 3 * speed);
    return flight_after(flight, -1);
}

static void check_horizons(const Rig *rig, ScreeFlight flight, double time) {
    const double horizons[] = {time, 1.01 * time, 40, INFINITY};
    for (size_t i = 0; i < sizeof horizons / sizeof *horizons; i++) {
        flight.horizon = horizons[i];
        CU_ASSERT(rig_predict(rig, &flight) == time);
    }
    flight.horizon = nextafter(time, 0);
    CU_ASSERT(rig_predict(rig, &flight) >= time);
}

/* Returns how many flights ended in a contact. */
static int check_flights(const Soup *soup, ScreeRandom *random, int count) {
    Rig rig;
    open_mesh(&rig, soup->triangles, soup->count);
    int contacts = 0;
    for (int trial = 0; trial < count; trial++) {
        ScreeFlight flight = aimed_flight(soup, random, trial);
        if (scree_probe(on_soup, soup, &flight, 0).distance <= flight.radius) {
            continue;
        }
        double time = rig_predict(&rig, &flight);
        double wanted = scree_march(on_soup, soup, &flight);
        CU_ASSERT_DOUBLE_EQUAL(fmin(time, flight.horizon), fmin(wanted, flight.horizon), 1e-9);
        if (time <= flight.horizon) {
            contacts++;
            check_horizons(&rig, flight, time);
        }
    }
    rig_close(&rig);
    return contacts;
}

static void flights_end_where_a_march_past_every_triangle_does(void) {
    ScreeRandom random = scree_random(3, 2);
    Soup soup;
    for (size_t count = 1; count <= SOUP_SIZE; count += 1 + count) {
        fill_awkwardly(&soup, &random, count);
        CU_ASSERT(check_flights(&soup, &random, 180) > 30);
    }
    fill_gourd(&soup, 8);
    CU_ASSERT(check_flights(&soup, &random, 720) > 360);
}

/* The triangle swollen by the radius is a slab, three rods and three balls. */
static double straight_contact(const Soup *soup, const ScreeFlight *flight) {
    double first = INFINITY;
    for (size_t i = 0; i < 3 * soup->count; i++) {
        Corners t = soup->triangles[i / 3];
        ScreeVec corners[] = {t.a, t.b, t.c, t.a, t.b};
        ScreeVec side = scree_sub(corners[i % 3 + 1], corners[i % 3]);
        ScreeVec along = scree_unit_or(side, flight->axis);
        ScreeVec normal = scree_cross(side, scree_sub(corners[i % 3 + 2], corners[i % 3]));
        ScreeVec offset = scree_sub(flight->position, corners[i % 3]);
        double times[] = {scree_enters_ball_from_afar(offset, flight->velocity, flight->radius),
                          scree_enters_ball_from_afar(scree_across(offset, along),
                                                      scree_across(flight->velocity, along),
                                                      flight->radius),
                          scree_enters_slab(offset, flight->velocity, flight->acceleration,
                                            scree_unit_or(normal, along), flight->radius)};
        for (int k = 0; k < 3; k++) {
            ScreeVec at = scree_flight_position(flight, times[k]);
            if (times[k] < first &&
                scree_distance(at, on_triangle(at, t)) < flight->radius + 1e-13) {
                first = times[k];
            }
        }
    }
    return first;
}

/* Each flight passes its nearest side or corner at time 1, a hair inside or outside the radius. */
static void grazes_end_where_the_closed_forms_say(void) {
    ScreeRandom random = scree_random(3, 5);
    Soup soup;
    fill_gourd(&soup, 4);
    Rig rig;
    open_mesh(&rig, soup.triangles, soup.count);
    int grazes = 0;
    for (int trial = 0; trial < 4000; trial++) {
        ScreeVec far = scree_scale(scree_random_direction(&random), 3);
        ScreeVec foot = on_soup(&soup, far);
        ScreeVec normal = scree_unit_or(scree_sub(far, foot), far);
        ScreeFlight flight = {.radius = scree_uniform(&random, 0.1, 1), .horizon = 2};
        double depth = (trial % 2 ? 1 : -1) * pow(10, scree_uniform(&random, -9, -2));
        flight.axis = normal;
        flight.velocity = scree_scale(scree_outward(scree_gaussian_vec(&random), normal), 4);
        flight.position = scree_add_scaled(foot, normal, flight.radius * (1 - depth));
        flight = flight_after(flight, -1);
        double time = fmin(rig_predict(&rig, &flight), 2);
        CU_ASSERT_DOUBLE_EQUAL(time, fmin(straight_contact(&soup, &flight), 2), 1e-9);
        grazes += fabs(time - 1) < 0.05;
    }
    CU_ASSERT(grazes > 1500);
    rig_close(&rig);
}

static ScreeVec on_rig(const void *rig, ScreeVec point) { return rig_nearest(rig, point); }

/* The tree has five levels, and the mesh may turn many times before the sphere reaches it. */
static void long_flights_in_a_fine_mesh_end_where_the_march_does(void) {
    enum { RINGS = 36 };
    Corners *triangles = malloc(sizeof *triangles * 4 * RINGS * RINGS);
    Rig rig;
    open_mesh(&rig, triangles, make_gourd(triangles, RINGS));
    free(triangles);
    ScreeRandom random = scree_random(3, 6);
    for (int trial = 0; trial < 600; trial++) {
        ScreeFlight flight = {.horizon = 30, .turned = trial % 3 > 0};
        flight.axis = scree_random_direction(&random);
        flight.radius = pow(10, scree_uniform(&random, -4, -0.5));
        flight.position = scree_scale(scree_random_direction(&random), 0.6);
        flight.velocity = scree_random_direction(&random);
        flight.acceleration = scree_scale(scree_gaussian_vec(&random), trial % 2);
        flight.spin = flight.turned * scree_gaussian(&random) * (trial % 3 == 1 ? 1 : 20);
        double time = rig_predict(&rig, &flight);
        CU_ASSERT_DOUBLE_EQUAL(time, scree_march(on_rig, &rig, &flight), 1e-11);
        check_horizons(&rig, flight, time);
    }
    rig_close(&rig);
}

static void an_overlap_collides_now_if_it_closes(void) {
    ScreeRandom random = scree_random(3, 7);
    Soup soup;
    fill_gourd(&soup, 4);
    Rig rig;
    open_mesh(&rig, soup.triangles, soup.count);
    int closing = 0;
    for (int trial = 0; trial < 540; trial++) {
        ScreeFlight flight = flight_after(aimed_flight(&soup, &random, trial), 1);
        ScreeProbe start = scree_probe(on_soup, &soup, &flight, 0);
        flight.radius = start.distance * (1 + pow(10, scree_uniform(&random, -8, -1)));
        double time = rig_predict(&rig, &flight);
        CU_ASSERT((time == 0) == (start.rate < 0));
        closing += time == 0;
        if (time > 0 && time <= flight.horizon) {
            /* It is the nearest facet that closes, or `resolve` would find nothing to reflect. */
            ScreeProbe after = scree_probe(on_soup, &soup, &flight, time + 1e-7);
            CU_ASSERT(scree_probe_collides(&after, flight.radius));
            check_horizons(&rig, flight, time);
        }
    }
    CU_ASSERT(closing > 180 && closing < 360);
    rig_close(&rig);
}

/* A power of two changes no digit, unless something has a unit of its own. */
static void units_make_no_difference(void) {
    ScreeRandom random = scree_random(3, 3);
    Soup soup;
    Soup scaled;
    fill_gourd(&soup, 4);
    Rig rigs[2];
    open_mesh(&rigs[0], soup.triangles, soup.count);
    for (int power = -100; power <= 100; power += 200) {
        double metre = ldexp(1, power);
        double second = ldexp(1, -power / 2);
        for (size_t i = 0; i < soup.count; i++) {
            Corners t = soup.triangles[i];
            scaled.triangles[i] = (Corners){scree_scale(t.a, metre), scree_scale(t.b, metre),
                                            scree_scale(t.c, metre)};
        }
        open_mesh(&rigs[1], scaled.triangles, soup.count);
        for (int trial = 0; trial < 600; trial++) {
            ScreeFlight flight = aimed_flight(&soup, &random, trial);
            if (scree_probe(on_soup, &soup, &flight, 0).distance <= flight.radius) {
                continue;
            }
            double time = fmin(rig_predict(&rigs[0], &flight), flight.horizon);
            flight.position = scree_scale(flight.position, metre);
            flight.velocity = scree_scale(flight.velocity, metre / second);
            flight.acceleration = scree_scale(flight.acceleration, metre / second / second);
            flight.radius *= metre;
            flight.spin /= second;
            flight.horizon *= second;
            CU_ASSERT(fmin(rig_predict(&rigs[1], &flight), flight.horizon) == time * second);
        }
        rig_close(&rigs[1]);
    }
    rig_close(&rigs[0]);
}

/* Nearly dead bounces drive the sphere into creases and pits, where it touches several faces. */
static void a_sphere_that_settles_in_creases_never_sinks(void) {
    ScreeRandom random = scree_random(3, 4);
    Soup soup;
    fill_gourd(&soup, 4);
    Rig rig;
    open_mesh(&rig, soup.triangles, soup.count);
    for (int trial = 0; trial < 60; trial++) {
        ScreeFlight flight = {.radius = scree_uniform(&random, 0.01, 0.4),
                              .horizon = 100,
                              .axis = {0.6, 0, 0.8},
                              .velocity = scree_gaussian_vec(&random),
                              .acceleration = scree_random_direction(&random),
                              .spin = trial % 2 * 0.1,
                              .turned = trial % 2};
        for (int bounce = 0; bounce < 300; bounce++) {
            double time = rig_predict(&rig, &flight);
            CU_ASSERT_FATAL(time <= flight.horizon);
            CU_ASSERT(scree_probe(on_soup, &soup, &flight, time / 2).distance >
                      flight.radius - 1e-10);
            flight = flight_after(flight, time);
            CU_ASSERT_DOUBLE_EQUAL(scree_probe(on_soup, &soup, &flight, 0).distance, flight.radius,
                                   1e-10);
            ScreeTouch touch = rig_resolve(&rig, &flight);
            double closing =
                scree_dot(scree_sub(touch.surface_velocity, flight.velocity), touch.normal);
            CU_ASSERT(closing > 0);
            flight.velocity =
                scree_add_scaled(flight.velocity, touch.normal, 1.05 * closing + 1e-3);
        }
    }
    rig_close(&rig);
}

/* It rises by a hair more than round-off, as the kernel leaves it. */
static void a_sphere_in_a_floor_slides_over_its_seams_to_the_wall(void) {
    const Corners room[] = {{{0, 0, 0}, {1, 0, 0}, {1, 1, 0}},
                            {{0, 0, 0}, {1, 1, 0}, {0, 1, 0}},
                            {{1, -1, -1}, {1, 2, -1}, {1, 0.5, 2}}};
    Rig rig;
    open_mesh(&rig, room, 3);
    for (int power = 1; power <= 15; power += 7) {
        ScreeFlight flight = {.position = {0.4, 0.5, 0.125 - pow(0.1, power)},
                              .velocity = {1, 0, 5e-14},
                              .radius = 0.125,
                              .horizon = 1};
        double as_near_as_the_floor = (0.6 - flight.position.z) / (1 + flight.velocity.z);
        CU_ASSERT_DOUBLE_EQUAL(rig_predict(&rig, &flight), fmax(as_near_as_the_floor, 0.475),
                               1e-14);
    }
    rig_close(&rig);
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
        TEST(flights_end_where_a_march_past_every_triangle_does),
        TEST(grazes_end_where_the_closed_forms_say),
        TEST(long_flights_in_a_fine_mesh_end_where_the_march_does),
        TEST(an_overlap_collides_now_if_it_closes),
        TEST(units_make_no_difference),
        TEST(a_sphere_that_settles_in_creases_never_sinks),
        TEST(a_sphere_in_a_floor_slides_over_its_seams_to_the_wall),
        TEST(seams_and_slivers_bounce_as_a_plane),
    };
    return RUN_SUITE("mesh", tests);
}
