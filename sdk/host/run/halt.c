/* Telling the user why the engine could not go on. */
#include "run/run.h"
#include "search/overlap.h"

#include <inttypes.h>

enum { MOST_NAMED = 8 };

static void name_pinching_walls(const World *world, const bool *pinching, FILE *text) {
    int named = 0;
    for (size_t id = 0; id < world->wall_count && named < MOST_NAMED; id++) {
        if (pinching[id]) {
            fprintf(text, "%s'%s'", named++ ? ", " : "", world->walls[id].setup->name);
        }
    }
}

/* `id` is negative for a whole bed. */
static void explain_stall(Run *run, bool *pinching, int64_t id, bool saved) {
    const World *world = &run->sim.world;
    size_t walls = 0;
    bool any_moves = false;
    for (size_t wall = 0; wall < world->wall_count; wall++) {
        walls += pinching[wall];
        any_moves = any_moves || (pinching[wall] && wall_is_moving(&world->walls[wall]));
    }
    TextStream stream;
    FILE *text = text_open(&stream);
    fprintf(text, "time cannot advance beyond %.12g: ", cursor_time(&run->sim.cursor));
    if (id >= 0) {
        fprintf(text, "particle %" PRId64, id);
    }
    if (walls > 1 || any_moves || id < 0) {
        fprintf(text, "%s jammed or crushed %s ",
                id < 0 ? "the particles are" : ", with any that it touches, is",
                walls > 1 ? "between the walls" : "against the wall");
        name_pinching_walls(world, pinching, text);
        fputs(". Hard spheres cannot give way: leave them more room, or shorten the walls' travel "
              "or the duration. Where friction locks one in a wedge, lower the friction, or make "
              "the gap too narrow to enter or wide enough to pass",
              text);
    } else {
        fputs(" collides without end", text);
        fputs(walls ? " on the wall " : "", text);
        name_pinching_walls(world, pinching, text);
        fputs(". Either the particles are jammed and need more room, or this is inelastic "
              "collapse: set collisions.elastic_below to auto, or raise it",
              text);
    }
    char *message = text_close(&stream);
    fail(run->error, STATUS_FAILED, "%s%s", message,
         saved ? ". A checkpoint holds this state" : "");
    free(message);
}

/* A cluster may span ranks, so each looks from those of its particles that collide fastest. */
static void find_pinching_walls(Run *run, bool everywhere, bool *pinching) {
    const Halt *halt = &run->sim.windows.engine.halt;
    const World *world = &run->sim.world;
    Indices starts = {0};
    for (uint32_t index = 0; index < world->count; index++) {
        const Body *body = &world->bodies[index];
        bool is_halted = isfinite(halt->time) && index == halt->index;
        if (is_halted ||
            (body->host == HOST_NONE && (everywhere || body->burst > world->patience.crush / 64))) {
            *ARRAY_PUSH(starts) = index;
        }
    }
    overlap_find_pinching_walls(&run->sim.domain.near, &starts, pinching);
    free(starts.items);
    uint64_t *votes = allocate(world->wall_count, sizeof *votes);
    for (size_t id = 0; id < world->wall_count; id++) {
        votes[id] = pinching[id];
    }
    ranks_add_counts(run->ranks, votes, world->wall_count);
    for (size_t id = 0; id < world->wall_count; id++) {
        pinching[id] = votes[id] > 0;
    }
    free(votes);
}

void halt_explain(Run *run) {
    const Halt *halt = &run->sim.windows.engine.halt;
    bool is_here = isfinite(halt->time);
    int64_t id = is_here ? run->sim.world.bodies[halt->index].id : 0;
    if (is_here && halt->fault.cause) {
        const Instance *plugin = halt->fault.plugin;
        fail(run->error, STATUS_FAILED,
             "the %s plugin '%s' (%s) %s, for particle %" PRId64 " at time %.9g",
             plugin->plugin.kind == SCREE_WALL ? "wall" : "collision", plugin->plugin.name,
             plugin->path, halt->fault.cause, id, cursor_time(&run->sim.cursor));
    }
    if (!all_agree(run)) {
        return;
    }
    bool *pinching = allocate(run->sim.world.wall_count, sizeof *pinching);
    find_pinching_walls(run, false, pinching);
    bool saved = checkpoint_save(run);
    *run->error = (Error){0};
    if (is_here) {
        explain_stall(run, pinching, id, saved);
    }
    free(pinching);
    all_agree(run);
}

void halt_crush(Run *run) {
    bool *pinching = allocate(run->sim.world.wall_count, sizeof *pinching);
    find_pinching_walls(run, true, pinching);
    bool saved = checkpoint_save(run);
    *run->error = (Error){0};
    explain_stall(run, pinching, -1, saved);
    free(pinching);
}

/* The `--set` key of the step that is in force, for the caller to free. */
static char *step_key(const Run *run) {
    for (size_t i = run->sim.cursor.stage + 1; i-- > 0;) {
        char *line = format_text("stages.%s.integrator.type=", run->setup->scene.stages[i].name);
        bool is_given = strstr(run->setup->physics, line);
        free(line);
        if (is_given) {
            return format_text("stages.%zu.integrator.step", i);
        }
    }
    return copy_text("integrator.step");
}

void halt_advise_step(Run *run) {
    char *message = run->error->message;
    size_t length = strlen(message);
    if (run->options->command && strcmp(message, run->sim.long_step.message) == 0) {
        char *key = step_key(run);
        snprintf(message + length, sizeof run->error->message - length,
                 ". A checkpoint holds this state. To go on from it: %s --resume --set %s=%.3g",
                 run->options->command, key, run->sim.soft_cursor.contact_step);
        free(key);
    }
}
