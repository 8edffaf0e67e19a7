/* A hard sphere's blow on a free wall. */
#ifndef KERNEL_PHYSICS_RECOIL_H
#define KERNEL_PHYSICS_RECOIL_H

#include "physics/wall.h"

/* Turns a bounce off an immovable surface into one between two bodies. `contact` holds that bounce,
   and gets the new one; `before` is the sphere as it came. */
void recoil_bounce(const Wall *wall, const Instance *model, const ScreeBody *before,
                   ScreeContact *contact);

#endif
