/* Telling the user why the engine could not go on. */
#include "engine/overlap.h"
#include "run/simulation.h"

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
static void explain_stall(Simulation *sim, bool *pinching, int64_t id, bool saved) {
    const World *world = &sim->world;
    size_t walls = 0;
    bool any_moves = false;
    for (size_t wall = 0; wall < world->wall_count; wall++) {
        walls += pinching[wall];
        any_moves = any_moves || (pinching[wall] && wall_is_moving(&world->walls[wall]));
    }
    char *message = NULL;
    size_t size = 0;
    FILE *text = open_memstream(&message, &size);
    if (!text) {
        out_of_memory(0);
    }
    fprintf(text, "time cannot advance beyond %.12g: ", cursor_time(&sim->cursor));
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
    fclose(text);
    fail(sim->error, STATUS_FAILED, "%s%s", message,
         saved ? ". A checkpoint holds this state" : "");
    free(message);
}

/* A cluster may span ranks, so each looks from those of its particles that collide fastest. */
static void find_pinching_walls(Simulation *sim, bool everywhere, bool *pinching) {
    Engine *engine = &sim->domain.engine;
    const World *world = &sim->world;
    Indices starts = {0};
    for (uint32_t index = 0; index < world->count; index++) {
        const Body *body = &world->bodies[index];
        bool is_halted = isfinite(engine->halt.time) && index == engine->halt.index;
        if (is_halted ||
            (body->host == HOST_NONE && (everywhere || body->burst > world->patience.crush / 64))) {
            *ARRAY_PUSH(starts) = index;
        }
    }
    overlap_find_pinching_walls(engine, &starts, pinching);
    free(starts.items);
    uint64_t *votes = allocate(world->wall_count, sizeof *votes);
    for (size_t id = 0; id < world->wall_count; id++) {
        votes[id] = pinching[id];
    }
    ranks_add_counts(sim->ranks, votes, world->wall_count);
    for (size_t id = 0; id < world->wall_count; id++) {
        pinching[id] = votes[id] > 0;
    }
    free(votes);
}

void halt_explain(Simulation *sim) {
    const Halt *halt = &sim->domain.engine.halt;
    bool is_here = isfinite(halt->time);
    int64_t id = is_here ? sim->world.bodies[halt->index].id : 0;
    if (is_here && halt->fault.cause) {
        const Instance *plugin = halt->fault.plugin;
        fail(sim->error, STATUS_FAILED,
             "the %s plugin '%s' (%s) %s, for particle %" PRId64 " at time %.9g",
             plugin->plugin.kind == SCREE_WALL ? "wall" : "collision", plugin->plugin.name,
             plugin->path, halt->fault.cause, id, cursor_time(&sim->cursor));
    }
    if (!all_agree(sim)) {
        return;
    }
    bool *pinching = allocate(sim->world.wall_count, sizeof *pinching);
    find_pinching_walls(sim, false, pinching);
    bool saved = checkpoint_save(sim);
    *sim->error = (Error){0};
    if (is_here) {
        explain_stall(sim, pinching, id, saved);
    }
    free(pinching);
    all_agree(sim);
}

void halt_crush(Simulation *sim) {
    bool *pinching = allocate(sim->world.wall_count, sizeof *pinching);
    find_pinching_walls(sim, true, pinching);
    bool saved = checkpoint_save(sim);
    *sim->error = (Error){0};
    explain_stall(sim, pinching, -1, saved);
    free(pinching);
}
