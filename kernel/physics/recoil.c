/* A collision model knows only immovable walls. A free wall's recoil along its line changes both
   the closing speed and the slip, so the two parts of the impulse are coupled. The impulse here is
   always a multiple of one that the model gave, with no more friction, so it keeps the model's
   Coulomb limit. Impulses are per mass of the sphere. */
#include "physics/recoil.h"

#include "physics/grain.h"

#include <scree/guard.h>

/* A slip of this share of the closing speed is slow enough for any friction to grip. */
static const double SLOW_SLIP = 1e-3;

/* What a bounce adds to the sphere's motion. */
typedef struct {
    ScreeVec velocity, spin;
} Change;

typedef struct {
    const Instance *model;
    ScreeContact contact; /* as it began */
    ScreeVec line;
    double mass_ratio; /* of the sphere to the wall */
    double rebound;    /* the change that the normal speed between the two is to have */
} Blow;

static Change change_from(const ScreeBody *before, const ScreeBody *after) {
    return (Change){scree_sub(after->velocity, before->velocity),
                    scree_sub(after->spin, before->spin)};
}

/* The model's answer to the same contact with another slip. */
static Change answer_to(const Blow *blow, ScreeVec slip) {
    ScreeContact contact = blow->contact;
    ScreeBody surface = *contact.a;
    ScreeBody sphere = *contact.b;
    surface.velocity = scree_add(surface.velocity, scree_sub(scree_slip(&contact), slip));
    contact.a = &surface;
    contact.b = &sphere;
    blow->model->collision.collide(blow->model->self, &contact);
    return change_from(blow->contact.b, &sphere);
}

/* Solves the coupled blow as if it gripped, and has the model limit that by its friction. */
static Change find_direction(const Blow *blow, Change immovable) {
    ScreeVec normal = blow->contact.normal;
    double closing = scree_closing_speed(&blow->contact);
    ScreeVec slow = scree_scale(scree_perpendicular(normal), SLOW_SLIP * closing);
    double grip =
        closing > 0 ? -scree_dot(answer_to(blow, slow).velocity, slow) / scree_dot(slow, slow) : 0;
    if (!(grip > 1e-9)) {
        return immovable;
    }
    double facing = scree_dot(blow->line, normal);
    ScreeVec along = scree_across(blow->line, normal);
    ScreeVec rub = scree_scale(scree_slip(&blow->contact), -grip);
    double recoil = blow->mass_ratio * (facing * blow->rebound + scree_dot(along, rub)) /
                    (1 + blow->mass_ratio * (facing * facing + scree_dot(along, along) / 3.5));
    double push = greater(blow->rebound - facing * recoil, SLOW_SLIP * blow->rebound);
    rub = scree_add_scaled(rub, along, -recoil / 3.5);
    Change found = answer_to(blow, scree_scale(rub, -blow->rebound / (push * grip)));
    /* The model's answer lacks a lift into a hop. */
    double lacking = greater(blow->rebound - scree_dot(found.velocity, normal), 0);
    found.velocity = scree_add_scaled(found.velocity, normal, lacking);
    return found;
}

/* With a multiple s of a change, the energy per mass rises by s (linear + s quadratic). */
typedef struct {
    double linear, quadratic;
} Gain;

static Gain gain_of(const Blow *blow, Change change, double mass_ratio) {
    const ScreeBody *sphere = blow->contact.b;
    double inertia = 0.4 * sphere->radius * sphere->radius;
    double recoil = scree_dot(change.velocity, blow->line);
    return (Gain){
        scree_dot(change.velocity, scree_sub(sphere->velocity, blow->contact.a->velocity)) +
            inertia * scree_dot(change.spin, sphere->spin),
        (scree_dot(change.velocity, change.velocity) +
         inertia * scree_dot(change.spin, change.spin) + mass_ratio * recoil * recoil) /
            2};
}

void recoil_bounce(const Wall *wall, const Instance *model, const ScreeBody *before,
                   ScreeContact *contact) {
    ScreeBody incoming = *before;
    ScreeVec normal = contact->normal;
    Change immovable = change_from(before, contact->b);
    Blow blow = {model, *contact, wall->line, 1 / (before->inverse_mass * wall->mass),
                 scree_dot(immovable.velocity, normal)};
    blow.contact.b = &incoming;
    if (!(blow.rebound > 0)) {
        return;
    }
    /* Only a lift, or the model itself, may add energy. */
    Gain own = gain_of(&blow, immovable, 0);
    double allowed = greater(own.linear + own.quadratic, 0);
    double least_rebound = (blow.rebound + scree_closing_speed(&blow.contact)) / 2;

    /* The restitution yields to the energy. Where the two would then hardly part, friction yields.
     */
    Change whole = find_direction(&blow, immovable);
    for (int eighths = 8; eighths >= 0; eighths--) {
        Change change = {scree_add_scaled(whole.velocity, scree_across(whole.velocity, normal),
                                          eighths / 8.0 - 1),
                         scree_scale(whole.spin, eighths / 8.0)};
        double rebound =
            scree_dot(change.velocity, normal) +
            blow.mass_ratio * scree_dot(blow.line, normal) * scree_dot(blow.line, change.velocity);
        Gain gain = gain_of(&blow, change, blow.mass_ratio);
        double most =
            (sqrt(gain.linear * gain.linear + 4 * gain.quadratic * allowed) - gain.linear) /
            (2 * gain.quadratic);
        double multiple = lesser(blow.rebound / rebound, most);
        if (eighths == 0 || (rebound > 0 && multiple * rebound >= least_rebound * (1 - 1e-12))) {
            contact->b->velocity = scree_add_scaled(before->velocity, change.velocity, multiple);
            contact->b->spin = scree_add_scaled(before->spin, change.spin, multiple);
            return;
        }
    }
}
