#include <scree/table.h>

static void put_link(FILE *file, const ScreeLink *link) {
    char row[18 * SCREE_NUMBER_ROOM];
    char *end = scree_print_integer(row, link->a_id);
    *end++ = ',';
    end = scree_print_integer(end, link->b_id);
    end = scree_print_vec(end, ',', link->point);
    end = scree_print_vec(end, ',', link->normal);
    end = scree_print_field(end, ',', link->depth);
    end = scree_print_vec(end, ',', link->force);
    end = scree_print_field(end, ',', scree_dot(link->force, link->normal));
    end = scree_print_field(end, ',', scree_norm(scree_across(link->force, link->normal)));
    end = scree_print_vec(end, ',', link->torque);
    *end++ = ',';
    fwrite(row, 1, (size_t)(end - row), file);
    if (link->wall) {
        scree_write_cell(file, link->wall);
    }
    fputc('\n', file);
}

static bool observe(void *self, ScreeFrame *frame, ScreeWriter *writer) {
    (void)self;
    FILE *file = writer->frame_file(writer, "contacts.csv");
    if (!file) {
        return false;
    }
    fputs("a,b,x,y,z,nx,ny,nz,depth,fx,fy,fz,normal_force,tangential_force,tx,ty,tz,wall\n", file);
    for (size_t i = 0; i < frame->link_count; i++) {
        put_link(file, frame->link(frame, i));
    }
    return true;
}

static bool finish(void *self, ScreeFrame *frame, ScreeWriter *writer) {
    (void)self;
    if (!frame->has_soft_stage) {
        writer->say(writer,
                    "%s: the tables are empty, since only soft spheres have lasting contacts",
                    writer->name);
    }
    return true;
}

static bool needs_links(const void *self) {
    (void)self;
    return true;
}

static const ScreeOutput output = {
    .size = sizeof output, .observe = observe, .finish = finish, .needs_links = needs_links};

const ScreePlugin scree_plugin = {
    SCREE_PLUGIN_HEAD,
    .kind = SCREE_OUTPUT,
    .name = "contacts",
    .table = &output,
};
