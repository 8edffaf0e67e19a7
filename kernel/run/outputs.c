/* When outputs are due, and calling them. */
#include "loader/manifest.h"
#include "run/view.h"

#include <scree/plot.h>

#include <string.h>

/* Observations in a run with `every: auto`. */
static const double AUTO_OBSERVATIONS = 100;

/* More in one run than these are a slip in an exponent. */
static const double MOST_FILES = 1e7;
static const double MOST_ROWS = 1e8;

static double time_of(const OutputSetup *output, const OutputClock *clock) {
    double time = clock->tick ? clock->from + (double)clock->tick * clock->every : clock->from;
    return time <= output->until * (1 + 8 * DBL_EPSILON) ? time : INFINITY;
}

static bool is_in_files(const OutputSetup *output, const char *stem, const char *ending) {
    const Manifest *manifest = output->instance->manifest;
    const char *usual = manifest->extensions[0] ? "" : "NAME.csv NAME.plots.json";
    char *files = format_text(" %s ", manifest->files ? manifest->files : usual);
    char *word = format_text(" %s%s ", stem, ending);
    bool found = strstr(files, word) && !strchr(ending, ' ');
    free(files);
    free(word);
    return found;
}

bool output_has_file(const OutputSetup *output, const char *name) {
    char stem[256];
    scree_own_file(&(ScreeWriter){.name = output->name}, NULL, "", stem);
    size_t length = strlen(stem) - 1;
    return strncmp(name, stem, length) == 0 && is_in_files(output, "NAME", name + length);
}

double output_frame_index(const OutputSetup *output, const char *name) {
    size_t length = strlen(output->folder);
    if (strncmp(name, output->folder, length) != 0 || name[length] != '/') {
        return -1;
    }
    const char *number = name + length + 1;
    size_t digits = strspn(number, "0123456789");
    char *ending = copy_text(number + digits);
    char *last = strrchr(ending, '.');
    bool is_packed = last && strcmp(last, ".gz") == 0;
    if (is_packed) {
        *last = '\0';
    }
    bool is_frame = (digits == 6 || (digits > 6 && *number != '0')) && *ending == '.' &&
                    is_packed == output->gzip &&
                    (manifest_claims(output->instance->manifest, ending + 1) ||
                     is_in_files(output, "FRAME", ending));
    free(ending);
    return is_frame ? (double)strtoull(number, NULL, 10) : -1;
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
        sim->clocks[i].from = output->from;
    }
}

static double count_between(double start, double end, double every) {
    return end >= start ? floor((end - start) / every + 1e-9) + 1 : 0;
}

double output_count_left(const Simulation *sim, size_t i) {
    const OutputSetup *output = &sim->setup->outputs[i];
    const OutputClock *clock = &sim->clocks[i];
    double next = time_of(output, clock);
    double end = lesser(sim->setup->duration, output->until) * (1 + 8 * DBL_EPSILON);
    if (clock->new_every == 0) {
        return count_between(next, end, clock->every);
    }
    return count_between(next, lesser(end, clock->old_until), clock->every) +
           count_between(greater(next, output->from), end, clock->new_every);
}

bool outputs_check_counts(const Simulation *sim) {
    const Setup *setup = sim->setup;
    double checkpoints = (setup->duration - cursor_time(&sim->cursor)) / setup->checkpoint_every;
    if (checkpoints > MOST_FILES) {
        return fail_at(sim->error, (Where){setup->path, 0},
                       "checkpoint.every is %g, which would write %.3g checkpoints by the time %g; "
                       "the limit is %g",
                       setup->checkpoint_every, checkpoints, setup->duration, MOST_FILES);
    }
    for (size_t i = 0; i < setup->output_count; i++) {
        const OutputSetup *output = &setup->outputs[i];
        const OutputClock *clock = &sim->clocks[i];
        bool writes_frames = output->instance->manifest->extensions[0];
        double count = output_count_left(sim, i);
        double most = writes_frames ? MOST_FILES : MOST_ROWS;
        if (count > most) {
            return fail_at(sim->error, output->instance->where,
                           "the interval %g is too short to reach the time %g: the output '%s' "
                           "would write %.3g %s, and the limit is %g; give it a longer `every`",
                           clock->new_every > 0 ? clock->new_every : clock->every, setup->duration,
                           output->name, count, writes_frames ? "frames" : "rows", most);
        }
    }
    return true;
}

/* Once the old times have run out, the new begin with the first of them after `now`. */
static void change_times(const OutputSetup *output, OutputClock *clock, double now) {
    if (clock->new_every > 0 && time_of(output, clock) > clock->old_until) {
        clock->every = clock->new_every;
        clock->from = output->from;
        clock->new_every = 0;
        clock->tick =
            now < clock->from ? 0 : (uint64_t)lesser((now - clock->from) / clock->every, 1e18) + 1;
    }
}

void outputs_restore(Simulation *sim, const SavedState *state, double reached) {
    double now = cursor_time(&state->cursor);
    for (size_t i = 0; i < sim->setup->output_count; i++) {
        const OutputSetup *output = &sim->setup->outputs[i];
        const OutputState *saved = state_output(state, output->name, output->instance->plugin.name);
        OutputClock *clock = &sim->clocks[i];
        double every = clock->every;
        if (saved) {
            every = isnan(output->every) && saved->every > 0 && isfinite(saved->every)
                        ? saved->every
                        : every;
            *clock = (OutputClock){saved->every, saved->from, saved->tick, saved->index, 0, 0};
        }
        if (saved && is_leader(sim)) {
            plugin_state_restore(output->instance, saved->plugin, sim->error);
        }
        if (!saved || saved->every != every || saved->from != output->from) {
            bool was_going =
                saved && saved->every > 0 && time_of(output, clock) >= now * (1 - 1e-12);
            clock->new_every = every;
            clock->old_until = was_going ? reached * (1 + 1e-12) : -INFINITY;
            change_times(output, clock, now);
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
                                                    clock->from,
                                                    clock->tick,
                                                    clock->index,
                                                    plugin_state_save(output->instance)};
    }
}

/* An output that begins with the next stage waits to see that stage's walls and particles. */
static double due_time(const Simulation *sim, size_t i) {
    const OutputSetup *output = &sim->setup->outputs[i];
    bool is_for_later = sim->cursor.stage + 1 < sim->setup->stage_count &&
                        sim->clocks[i].from >= current_stage(sim)->end;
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
            change_times(&sim->setup->outputs[i], &sim->clocks[i], time * (1 + 1e-12));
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
