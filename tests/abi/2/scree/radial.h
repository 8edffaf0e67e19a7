/* A field's `pull`, from its law for one pair. Cells are expanded to their second moments. */
#ifndef SCREE_RADIAL_H
#define SCREE_RADIAL_H

#include <scree/field.h>

/* The potential of a unit mass at a distance r. Each further member is the derivative by r of the
   one before, over r. For -1/r they are 1/r^3, -3/r^5 and 15/r^7. */
typedef struct ScreeRadial {
    double potential, first, second, third;
} ScreeRadial;

/* Takes r^2. Make it `static inline`, and the compiler can put it into vector lanes. */
typedef ScreeRadial (*ScreeRadialLaw)(const void *self, double square);

#define SCREE_RADIAL_LANES_ 8

/* Each lane is one particle, so no width changes the order of a sum. */
typedef struct ScreeLanes_ {
    double place[SCREE_RADIAL_LANES_]; /* among the bodies */
    double x[SCREE_RADIAL_LANES_], y[SCREE_RADIAL_LANES_], z[SCREE_RADIAL_LANES_];
    double ax[SCREE_RADIAL_LANES_], ay[SCREE_RADIAL_LANES_], az[SCREE_RADIAL_LANES_];
    double potential[SCREE_RADIAL_LANES_];
} ScreeLanes_;

__attribute__((always_inline)) static inline void scree_add_body_(ScreeLanes_ *on, ScreeMass body,
                                                                  double place, ScreeRadialLaw law,
                                                                  const void *self) {
    for (int i = 0; i < SCREE_RADIAL_LANES_; i++) {
        ScreeVec to = scree_sub(body.position, scree_vec(on->x[i], on->y[i], on->z[i]));
        double apart = fabs(on->place[i] - place);
        double is_other = (apart + 1 - fabs(apart - 1)) / 2; /* 0 or 1, without a branch */
        ScreeRadial unit = law(self, scree_dot(to, to) + (1 - is_other));
        double mass = body.mass * is_other;
        on->ax[i] += mass * unit.first * to.x;
        on->ay[i] += mass * unit.first * to.y;
        on->az[i] += mass * unit.first * to.z;
        on->potential[i] += mass * unit.potential;
    }
}

__attribute__((always_inline)) static inline void
scree_add_cell_(ScreeLanes_ *on, ScreeCell cell, ScreeRadialLaw law, const void *self) {
    double mass = cell.centre.mass;
    double trace = cell.xx + cell.yy + cell.zz;
    for (int i = 0; i < SCREE_RADIAL_LANES_; i++) {
        ScreeVec to = scree_sub(cell.centre.position, scree_vec(on->x[i], on->y[i], on->z[i]));
        ScreeVec skew = scree_vec(cell.xx * to.x + cell.xy * to.y + cell.xz * to.z,
                                  cell.xy * to.x + cell.yy * to.y + cell.yz * to.z,
                                  cell.xz * to.x + cell.yz * to.y + cell.zz * to.z);
        double along = scree_dot(to, skew);
        ScreeRadial unit = law(self, scree_dot(to, to));
        double central = unit.first + 0.5 * (unit.second * trace + unit.third * along);
        on->ax[i] += mass * (central * to.x + unit.second * skew.x);
        on->ay[i] += mass * (central * to.y + unit.second * skew.y);
        on->az[i] += mass * (central * to.z + unit.second * skew.z);
        on->potential[i] +=
            mass * (unit.potential + 0.5 * (unit.first * trace + unit.second * along));
    }
}

__attribute__((always_inline)) static inline void
scree_radial_pull(ScreeRadialLaw law, const void *self, const ScreeGroup *group) {
    for (size_t first = 0; first < group->count; first += SCREE_RADIAL_LANES_) {
        ScreeLanes_ on;
        for (size_t i = 0; i < SCREE_RADIAL_LANES_; i++) {
            size_t place = first + i < group->count ? first + i : first;
            on.place[i] = (double)place;
            on.x[i] = group->bodies[place].position.x;
            on.y[i] = group->bodies[place].position.y;
            on.z[i] = group->bodies[place].position.z;
            on.ax[i] = on.ay[i] = on.az[i] = on.potential[i] = 0;
        }
        for (size_t k = 0; k < group->cell_count; k++) {
            scree_add_cell_(&on, *group->cells[k], law, self);
        }
        for (size_t k = 0; k < group->body_count; k++) {
            scree_add_body_(&on, group->bodies[k], (double)k, law, self);
        }
        for (size_t i = 0; i < SCREE_RADIAL_LANES_ && first + i < group->count; i++) {
            group->accelerations[first + i] = scree_vec(on.ax[i], on.ay[i], on.az[i]);
            if (group->potentials) {
                group->potentials[first + i] = on.potential[i];
            }
        }
    }
}

#endif
