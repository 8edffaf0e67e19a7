/* Walls that stick or absorb, among soft spheres. */
#include "physics/contact.h"
#include "soft/soft.h"

void soft_ask_catcher(Soft *soft, const Instance *model, Couple couple, const Touch *touch) {
    const Wall *wall = &soft->world->walls[couple.a];
    const Ball *ball = &soft->balls[couple.b];
    const Pace *pace = &soft->paces[couple.b];
    bool is_caught =
        soft->catches.count && soft->catches.items[soft->catches.count - 1].index == couple.b;
    if (soft->sweep.is_trial || is_caught || touch->distance > ball->radius) {
        return;
    }
    ScreeBody a = {.velocity = soft_surface_velocity(touch, touch->normal, soft->sweep.time),
                   .since_contact = INFINITY};
    ScreeBody b = {pace->velocity, pace->spin, ball->radius, pace->inverse_mass, INFINITY};
    ScreeContact contact = {.size = sizeof contact,
                            .a = &a,
                            .b = &b,
                            .normal = touch->normal,
                            .gravity = soft->world->gravity_strength,
                            .calm = INFINITY};
    ScreeMeeting meeting;
    soft->world->tracks[couple.b].position = ball->centre;
    contact_introduce(soft->world, -1, (int32_t)couple.a, couple.b, 0, &contact, &meeting);
    ScreeOutcome outcome = model->collision.collide(model->self, &contact);
    if (outcome == SCREE_STICK && wall->setup->is_belt && !wall->conveys) {
        fail_at(&soft->fault, wall->plugin->where, "the wall '%s': " BELT_RIDERS,
                wall->setup->name);
    }
    if (outcome != SCREE_BOUNCE ||
        scree_dot(scree_sub(pace->velocity, a.velocity), touch->normal) < 0) {
        ScreeVec clear =
            scree_add_scaled(ball->centre, touch->normal, ball->radius - touch->distance);
        *ARRAY_PUSH(soft->catches) = (Catch){
            couple.b, couple.a, outcome, clear, outcome == SCREE_BOUNCE ? b.velocity : a.velocity,
            b.spin};
    }
}

static void carry_out(Soft *soft, const Catch *catch) {
    World *world = soft->world;
    const Wall *wall = &world->walls[catch->wall];
    Body *body = &world->bodies[catch->index];
    Ball *ball = &soft->balls[catch->index];
    Pace *pace = &soft->paces[catch->index];
    bool bounces = catch->outcome == SCREE_BOUNCE;
    ScreeVec arm = wall_nearest_image(wall, &world->space, wall->angle,
                                      scree_sub(catch->position, wall->origin));
    ScreeVec velocity = catch->outcome == SCREE_STICK ? wall_carries(wall, arm) : catch->velocity;
    ScreeVec spin = bounces ? catch->spin : scree_scale(wall->shape.axis, wall->spin);
    soft_load_wall(soft, catch->wall, catch->position,
                   scree_scale(scree_sub(pace->velocity, velocity), body->mass),
                   scree_scale(scree_sub(pace->spin, spin), 1 / pace->inverse_inertia));
    world->tracks[catch->index] = (Track){catch->position, 0, pace->velocity, ball->radius};
    body->spin = pace->spin;
    if (bounces) {
        *pace = (Pace){velocity, pace->inverse_mass, spin, pace->inverse_inertia};
    } else if (catch->outcome == SCREE_STICK) {
        *pace = (Pace){0};
        world_stick(world, catch->index, catch->wall, arm, 0);
    } else {
        *pace = (Pace){0};
        body->host = HOST_GONE;
        ball->radius = NO_RADIUS;
    }
    soft->is_stale |= catch->outcome == SCREE_STICK;
    totals_add(
        soft->totals,
        &(Impact){.wall = (int32_t) catch->wall, .index = catch->index, .absorbed = is_gone(body)});
}

void soft_catch(Soft *soft) {
    for (size_t i = 0; i < soft->catches.count; i++) {
        carry_out(soft, &soft->catches.items[i]);
    }
    soft->catches.count = 0;
}
