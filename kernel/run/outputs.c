/* When outputs are due, and calling them. */
#include "loader/manifest.h"
#include "run/view.h"

#include <scree/plot.h>

#include <string.h>

/* Observations in a run with `every: auto`. */
static const double AUTO_OBSERVATIONS = 100;

static double time_of(const OutputSetup *output, const OutputClock *clock) {
    double time = clock->tick ? output->from + (double)clock->tick * clock->every : output->from;
    return time <= output->until * (1 + 8 * DBL_EPSILON) ? time : INFINITY;
}

static bool is_runs_own(const char *path) {
    static const char *const own[] = {CONFIG_FILE, SUMMARY_FILE,    FRAME_TIMES_FILE,
                                      FINAL_FILE,  CHECKPOINT_FILE, EARLIER_CHECKPOINT_FILE};
    size_t length = strcspn(path, "/");
    for (size_t i = 0; i < COUNT_OF(own); i++) {
        if (strlen(own[i]) == length && strncmp(path, own[i], length) == 0) {
            return true;
        }
    }
    return false;
}

/* In a file's name, a slash becomes an underscore. */
static const OutputSetup *namesake(const Setup *setup, const OutputSetup *output) {
    char own[256];
    char others[256];
    scree_own_file(&(ScreeWriter){.name = output->name}, NULL, "", own);
    for (size_t i = 0; strchr(output->name, '/') && i < setup->output_count; i++) {
        const OutputSetup *other = &setup->outputs[i];
        scree_own_file(&(ScreeWriter){.name = other->name}, NULL, "", others);
        if (other != output && strcmp(own, others) == 0) {
            return other;
        }
    }
    return NULL;
}

bool outputs_check_names(const Simulation *sim) {
    for (size_t i = 0; i < sim->setup->output_count; i++) {
        const OutputSetup *output = &sim->setup->outputs[i];
        Where where = output->instance->where;
        bool writes_frames = output->instance->manifest->extensions[0];
        char *table = format_text("%s.csv", output->name);
        bool clashes = !writes_frames && is_runs_own(table);
        free(table);
        if (clashes) {
            return fail_at(
                sim->error, where,
                "the output '%s' would write %s.csv, which is the run's own; give it another name",
                output->name, output->name);
        }
        const OutputSetup *other = namesake(sim->setup, output);
        if (other) {
            return fail_at(
                sim->error, where,
                "the outputs '%s' and '%s' would write the same files; give one another name",
                other->name, output->name);
        }
        if (is_runs_own(output->folder)) {
            return fail_at(
                sim->error, where,
                "the folder '%s' has the name of one of the run's own files; choose another",
                output->folder);
        }
    }
    return true;
}

void outputs_start(Simulation *sim) {
    const Setup *setup = sim->setup;
    sim->clocks = allocate(setup->output_count, sizeof *sim->clocks);
    for (size_t i = 0; i < setup->output_count; i++) {
        const OutputSetup *output = &setup->outputs[i];
        double span = lesser(setup->duration, output->until) - output->from;
        double automatic = span > 0 ? span / AUTO_OBSERVATIONS : INFINITY;
        sim->clocks[i].every = isnan(output->every) ? automatic : output->every;
    }
}

static const OutputState *saved_output(const SavedState *state, const OutputSetup *output) {
    for (size_t i = 0; i < state->outputs.count; i++) {
        const OutputState *saved = &state->outputs.items[i];
        if (strcmp(saved->name, output->name) == 0 &&
            strcmp(saved->type, output->instance->plugin.name) == 0) {
            return saved;
        }
    }
    return NULL;
}

void outputs_restore(Simulation *sim, const SavedState *state) {
    double now = cursor_time(&state->cursor);
    for (size_t i = 0; i < sim->setup->output_count; i++) {
        const OutputSetup *output = &sim->setup->outputs[i];
        const OutputState *saved = saved_output(state, output);
        OutputClock *clock = &sim->clocks[i];
        if (saved) {
            bool keeps_interval =
                isnan(output->every) && saved->every > 0 && isfinite(saved->every);
            *clock = (OutputClock){keeps_interval ? saved->every : clock->every, saved->tick,
                                   saved->index};
        }
        if (saved && is_leader(sim)) {
            plugin_state_restore(output->instance, saved->plugin, sim->error);
        }
        /* An output that is new, or has new times, begins with the next of them. */
        if (!saved || saved->every != clock->every || saved->from != output->from) {
            clock->tick = now < output->from
                              ? 0
                              : (uint64_t)lesser((now - output->from) / clock->every, 1e18) + 1;
        }
    }
}

void outputs_save(const Simulation *sim, SavedState *state) {
    for (size_t i = 0; i < sim->setup->output_count; i++) {
        const OutputSetup *output = &sim->setup->outputs[i];
        const OutputClock *clock = &sim->clocks[i];
        *ARRAY_PUSH(state->outputs) = (OutputState){copy_text(output->name),
                                                    copy_text(output->instance->plugin.name),
                                                    clock->every,
                                                    output->from,
                                                    clock->tick,
                                                    clock->index,
                                                    plugin_state_save(output->instance)};
    }
}

/* An output that begins with the next stage waits to see that stage's walls and particles. */
static double due_time(const Simulation *sim, size_t i) {
    const OutputSetup *output = &sim->setup->outputs[i];
    bool is_for_later =
        sim->cursor.stage + 1 < sim->setup->stage_count && output->from >= current_stage(sim)->end;
    return is_for_later ? INFINITY : time_of(output, &sim->clocks[i]);
}

double outputs_next_time(const Simulation *sim) {
    double next = INFINITY;
    for (size_t i = 0; i < sim->setup->output_count; i++) {
        next = lesser(next, due_time(sim, i));
    }
    return next;
}

static void call_output(Simulation *sim, size_t i, OutputCall call, View *view) {
    const OutputSetup *output = &sim->setup->outputs[i];
    Writer writer = writer_for_run(&sim->folder, sim->error);
    writer.table.index = sim->clocks[i].index;
    writer.table.folder = output->folder;
    writer.table.name = output->name;
    writer.gzip = output->gzip;
    writer.quiet = sim->options->quiet;
    writer.measurements = &sim->measurements;
    view->frame.rewind(&view->frame);
    if (call && sim->error->status == STATUS_DONE) {
        writer_call(&writer, output->instance, call, &view->frame);
    }
}

bool outputs_observe(Simulation *sim, double up_to) {
    for (double time; (time = outputs_next_time(sim)) <= up_to;) {
        View view;
        bool leads = view_open(&view, sim, lesser(time, sim->setup->duration));
        for (size_t i = 0; i < sim->setup->output_count; i++) {
            if (due_time(sim, i) != time) {
                continue;
            }
            if (leads) {
                call_output(sim, i, sim->setup->outputs[i].instance->output.observe, &view);
            }
            sim->clocks[i].tick++;
            sim->clocks[i].index++;
        }
        if (leads) {
            view_close(&view);
        }
        if (!all_agree(sim)) {
            return false;
        }
    }
    return true;
}

bool outputs_finish(Simulation *sim) {
    View view;
    if (sim->setup->output_count && view_open(&view, sim, sim->setup->duration)) {
        for (size_t i = 0; i < sim->setup->output_count; i++) {
            if (sim->clocks[i].index > 0) {
                call_output(sim, i, sim->setup->outputs[i].instance->output.finish, &view);
            }
        }
        view_close(&view);
    }
    return all_agree(sim);
}

bool output_alone(Simulation *sim, const Instance *output, Folder *folder, const char *path) {
    View view;
    if (view_open(&view, sim, cursor_time(&sim->cursor))) {
        Writer writer = writer_for_file(path, sim->error);
        writer.folder = folder;
        writer_call(&writer, output, output->output.observe, &view.frame);
        view_close(&view);
    }
    return all_agree(sim);
}
