/* What a frame says of the contacts of soft spheres. */
#include "run/view.h"

static void add_up_contacts(const Simulation *sim, ScreeFrame *frame) {
    Tally tally = sim->soft.tally;
    ranks_add_sums(sim->ranks, &tally.energy, 1);
    ranks_add_sums(sim->ranks, &tally.overlaps, 1);
    ranks_add_counts(sim->ranks, &tally.contacts, 1);
    ranks_max(sim->ranks, &tally.deepest, 1);
    frame->contacts = tally.contacts;
    frame->elastic_energy = sum_value(&tally.energy);
    frame->overlap = tally.deepest;
    frame->mean_overlap = sum_value(&tally.overlaps) / greater((double)tally.contacts, 1);
    frame->max_overlap = greater(frame->max_overlap, tally.deepest);
}

static int by_normal(ScreeVec a, ScreeVec b) {
    double lead = a.x != b.x ? a.x - b.x : a.y != b.y ? a.y - b.y : a.z - b.z;
    return (lead > 0) - (lead < 0);
}

static int by_ids(const void *first, const void *second) {
    const Link *a = first;
    const Link *b = second;
    return a->b != b->b   ? (a->b > b->b) - (a->b < b->b)
           : a->a != b->a ? (a->a > b->a) - (a->a < b->a)
                          : by_normal(a->normal, b->normal);
}

static void gather_links(View *view) {
    if (ranks_gather(view->sim->ranks, &view->links) && view->links.count) {
        view->frame.link_count = view->links.count / sizeof(Link);
        qsort(view->links.items, view->frame.link_count, sizeof(Link), by_ids);
    }
}

static const ScreeLink *link_at(ScreeFrame *frame, size_t number) {
    View *view = (View *)frame;
    const World *world = &view->sim->world;
    const Link *link = (const Link *)(const void *)view->links.items + number;
    view->link = (ScreeLink){
        .size = sizeof view->link,
        .a_id = link->a < 0 ? SCREE_NO_ID : link->a,
        .b_id = link->b,
        .wall = link->wall < 0 ? NULL : world->walls[link->wall].setup->name,
        .a_material = material_name(world, link->materials[0]),
        .b_material = material_name(world, link->materials[1]),
        .point = link->point,
        .normal = link->normal,
        .depth = link->depth,
        .a_arm = link->arms[0],
        .b_arm = link->arms[1],
        .force = link->force,
        .torque = link->torque,
    };
    return &view->link;
}

void view_add_contacts(View *view) {
    view->frame.link = link_at;
    if (view->sim->soft.is_loaded) {
        add_up_contacts(view->sim, &view->frame);
    }
    if (view->selection.with_links) {
        gather_links(view);
    }
}
