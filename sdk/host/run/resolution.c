/* Warnings of what a stage's step, or the numbers themselves, are too coarse for. */
#include "physics/fields.h"
#include "run/run.h"
#include "stepping/extremes.h"

/* In steps that `auto` would allow soft spheres, so a tenth of a radian. */
static const double LONGEST_STEP = 10.0 / 3;

/* In the smallest radius. Contacts at rest are often not much deeper. */
static const double COARSEST_PLACE = 1e-6;

static void check_orbits(Run *run, Extremes found) {
    const Stage *stage = run->sim.world.stage;
    ScreeFrame frame = view_bare_frame(&run->sim);
    double densest = lesser(found.densest, found.largest_mass / pow(frame.softening, 3));
    double safe = fields_longest_step(&run->sim.world, densest);
    if (frame.attraction > 0 && frame.softening == 0 && stage->collision->collision.transparent) {
        summary_warn_at(run, stage->collision,
                        copy_text("particles that pass through each other attract without limit, "
                                  "and no step keeps their energy. Give the field a `softening`"));
    } else if (run->sim.step > LONGEST_STEP * safe) {
        summary_warn_at(run, stage->integrator,
                        format_text("the step %g is too long for the frame's turning, or for "
                                    "bodies that attract each other at close range. Shorten it to "
                                    "%.2g, or less for a pile",
                                    run->sim.step, safe));
    }
}

static void check_places(Run *run, Extremes found) {
    double distance = scree_norm(found.places.mean) - found.places.farthest;
    if (DBL_EPSILON * distance > COARSEST_PLACE * found.smallest_radius) {
        summary_warn(run, format_text("the particles are %.3g from the origin, where places are "
                                      "rounded by %.1g of a radius. That is too coarse for soft "
                                      "contacts; move the scene to the origin",
                                      distance, DBL_EPSILON * distance / found.smallest_radius));
    }
}

static void check_seams(Run *run) {
    const World *world = &run->sim.world;
    for (int axis = 0; axis < 3; axis++) {
        if (world->has_false_seam[axis]) {
            summary_warn(
                run,
                format_text("the box is periodic in %c, across the axis of the rotating frame, "
                            "whose centrifugal force does not repeat. The run will stop "
                            "if a particle crosses that seam",
                            "xyz"[axis]));
        }
    }
}

void resolution_warn(Run *run) {
    const World *world = &run->sim.world;
    check_seams(run);
    if (!world->is_soft && !world->has_particle_fields) {
        return;
    }
    Extremes found = find_extremes(&run->sim);
    if (isfinite(found.smallest_radius)) {
        check_orbits(run, found);
    }
    if (isfinite(found.smallest_radius) && world->is_soft) {
        check_places(run, found);
    }
}
