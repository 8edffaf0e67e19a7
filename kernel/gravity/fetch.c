/* The owner prunes a branch for those who want it, as in the locally essential trees of Warren and
   Salmon (Proc. Supercomputing, 1992). A cell at which it stops can be fetched in its turn. */
#include "gravity/fetch.h"

void fetch_later(Cells *tree, const Cell *cell, Viewer viewer) {
    Branch *branch = &tree->branches.items[cell->first];
    if (branch->is_wanted) {
        viewer = (Viewer){bounds_join(viewer.from, branch->viewer.from),
                          lesser(viewer.allowed, branch->viewer.allowed)};
    }
    branch->viewer = viewer;
    branch->is_wanted = true;
}

/* Only a cell's owner needs its bounds. */
enum { SENT = offsetof(Cell, bounds) };

/* Depth first. A closed cell has neither children nor points, and its index here as `first`. */
static void pack(const Cells *tree, uint32_t index, Viewer viewer, bool is_asked_for, Bytes *out) {
    Cell cell = tree->cells.items[index];
    if (!is_asked_for && is_far(&cell, viewer)) {
        cell.child = cell.held = 0;
        cell.first = index;
    }
    bytes_append(out, &cell, SENT);
    if (cell.child) {
        pack(tree, cell.child, viewer, false, out);
        pack(tree, cell.child + 1, viewer, false, out);
        return;
    }
    for (uint32_t i = 0; i < cell.held; i++) {
        bytes_append(out, &tree->points.items[cell.first + i].body, sizeof(ScreeMass));
    }
}

/* Returns where the next cell begins. */
static const unsigned char *unpack(Cells *tree, uint32_t index, int owner,
                                   const unsigned char *from) {
    Cell *cell = memcpy(&tree->cells.items[index], from, SENT);
    from += SENT;
    if (cell->child) {
        uint32_t child = cell->child = (uint32_t)tree->cells.count;
        tree->cells.count += 2;
        ARRAY_RESERVE(tree->cells, tree->cells.count);
        return unpack(tree, child + 1, owner, unpack(tree, child, owner, from));
    }
    if (cell->held == 0) {
        *ARRAY_PUSH(tree->branches) =
            (Branch){.cell = index, .owners_cell = cell->first, .owner = owner};
    }
    cell->first = (uint32_t)(cell->held ? tree->points.count : tree->branches.count - 1);
    for (uint32_t i = 0; i < cell->held; i++, from += sizeof(ScreeMass)) {
        memcpy(&ARRAY_PUSH(tree->points)->body, from, sizeof(ScreeMass));
    }
    return from;
}

typedef struct {
    uint64_t cell, owners_cell;
    Viewer viewer;
} Request;

bool fetch_wanted(Cells *tree) {
    double any = 0;
    for (size_t i = 0; i < tree->branches.count; i++) {
        Branch *branch = &tree->branches.items[i];
        if (branch->is_wanted) {
            Request request = {branch->cell, branch->owners_cell, branch->viewer};
            bytes_append(&cells_mail(tree, branch->owner)->out, &request, sizeof request);
            branch->is_wanted = false;
            any = 1;
        }
    }
    ranks_max(tree->ranks, &any, 1);
    if (any == 0) {
        return false;
    }
    cells_post(tree);
    for (Mail *mail = tree->mail; mail < tree->mail + tree->ranks->count; mail++) {
        for (size_t at = 0; at < mail->in.count; at += sizeof(Request)) {
            const Request *request = (const Request *)(const void *)(mail->in.items + at);
            bytes_append(&mail->out, &request->cell, sizeof request->cell);
            pack(tree, (uint32_t)request->owners_cell, request->viewer, true, &mail->out);
        }
    }
    cells_post(tree);
    for (const Mail *mail = tree->mail; mail < tree->mail + tree->ranks->count; mail++) {
        for (size_t at = 0; at < mail->in.count;) {
            const uint64_t *cell = (const uint64_t *)(const void *)(mail->in.items + at);
            const unsigned char *end =
                unpack(tree, (uint32_t)*cell, mail->rank, (const unsigned char *)(cell + 1));
            at = (size_t)(end - mail->in.items);
        }
    }
    return true;
}
