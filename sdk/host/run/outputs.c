/* When outputs are due, and calling them. */
#include "loader/manifest.h"
#include "loader/params.h"
#include "run/run.h"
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

bool outputs_check_names(const Run *run) {
    for (size_t i = 0; i < run->setup->output_count; i++) {
        const OutputSetup *output = &run->setup->outputs[i];
        Where where = output->instance->where;
        bool writes_frames = output->instance->manifest->extensions[0];
        char *table = format_text("%s.csv", output->name);
        bool clashes = !writes_frames && is_runs_own(table);
        free(table);
        if (clashes) {
            return fail_at(
                run->error, where,
                "the output '%s' would write %s.csv, which is the run's own; give it another name",
                output->name, output->name);
        }
        const OutputSetup *other = namesake(run->setup, output);
        if (other) {
            return fail_at(
                run->error, where,
                "the outputs '%s' and '%s' would write the same files; give one another name",
                other->name, output->name);
        }
        if (is_runs_own(output->folder)) {
            return fail_at(
                run->error, where,
                "the folder '%s' has the name of one of the run's own files; choose another",
                output->folder);
        }
    }
    return true;
}

void outputs_start(Run *run) {
    const Setup *setup = run->setup;
    run->clocks = allocate(setup->output_count, sizeof *run->clocks);
    for (size_t i = 0; i < setup->output_count; i++) {
        const OutputSetup *output = &setup->outputs[i];
        double span = lesser(setup->scene.duration, output->until) - output->from;
        double automatic = span > 0 ? span / AUTO_OBSERVATIONS : INFINITY;
        run->clocks[i].every = isnan(output->every) ? automatic : output->every;
        run->clocks[i].from = output->from;
    }
}

static double count_between(double start, double end, double every) {
    return end >= start ? floor((end - start) / every + 1e-9) + 1 : 0;
}

double output_count_left(const Run *run, size_t i) {
    const OutputSetup *output = &run->setup->outputs[i];
    const OutputClock *clock = &run->clocks[i];
    double next = time_of(output, clock);
    double end = lesser(run->setup->scene.duration, output->until) * (1 + 8 * DBL_EPSILON);
    if (clock->new_every == 0) {
        return count_between(next, end, clock->every);
    }
    return count_between(next, lesser(end, clock->old_until), clock->every) +
           count_between(greater(next, output->from), end, clock->new_every);
}

void outputs_warn(Run *run) {
    for (size_t i = 0; i < run->setup->output_count; i++) {
        const Instance *plugin = run->setup->outputs[i].instance;
        const ScreeParam *row = param_find(plugin->plugin.params, "settle");
        double settle = NAN;
        if (row && row->type == SCREE_AUTO) {
            memcpy(&settle, (const char *)plugin->self + row->offset, sizeof settle);
        }
        if (settle > run->setup->scene.duration) {
            summary_warn_at(
                run, plugin,
                format_text(
                    "its 'settle' is %g, and the run ends at %g, so it will average nothing",
                    settle, run->setup->scene.duration));
        }
    }
}

bool outputs_check_counts(const Run *run) {
    const Setup *setup = run->setup;
    double checkpoints =
        (setup->scene.duration - cursor_time(&run->sim.cursor)) / setup->checkpoint_every;
    if (checkpoints > MOST_FILES) {
        return fail_at(run->error, (Where){setup->path, 0},
                       "checkpoint.every is %g, which would write %.3g checkpoints by the time %g; "
                       "the limit is %g",
                       setup->checkpoint_every, checkpoints, setup->scene.duration, MOST_FILES);
    }
    for (size_t i = 0; i < setup->output_count; i++) {
        const OutputSetup *output = &setup->outputs[i];
        const OutputClock *clock = &run->clocks[i];
        bool writes_frames = output->instance->manifest->extensions[0];
        double count = output_count_left(run, i);
        double most = writes_frames ? MOST_FILES : MOST_ROWS;
        if (count > most) {
            return fail_at(run->error, output->instance->where,
                           "the interval %g is too short to reach the time %g: the output '%s' "
                           "would write %.3g %s, and the limit is %g; give it a longer `every`",
                           clock->new_every > 0 ? clock->new_every : clock->every,
                           setup->scene.duration, output->name, count,
                           writes_frames ? "frames" : "rows", most);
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

void outputs_restore(Run *run, const SavedState *state, double reached) {
    double now = cursor_time(&state->snapshot.cursor);
    for (size_t i = 0; i < run->setup->output_count; i++) {
        const OutputSetup *output = &run->setup->outputs[i];
        const OutputState *saved = state_output(state, output->name, output->instance->plugin.name);
        OutputClock *clock = &run->clocks[i];
        double every = clock->every;
        if (saved) {
            every = isnan(output->every) && saved->every > 0 && isfinite(saved->every)
                        ? saved->every
                        : every;
            *clock = (OutputClock){saved->every, saved->from, saved->tick, saved->index, 0, 0};
        }
        if (saved && is_leader(run)) {
            plugin_state_restore(output->instance, saved->plugin, run->error);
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

void outputs_save(const Run *run, SavedState *state) {
    for (size_t i = 0; i < run->setup->output_count; i++) {
        const OutputSetup *output = &run->setup->outputs[i];
        const OutputClock *clock = &run->clocks[i];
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
static double due_time(const Run *run, size_t i) {
    const OutputSetup *output = &run->setup->outputs[i];
    bool is_for_later = run->sim.cursor.stage + 1 < run->setup->scene.stage_count &&
                        run->clocks[i].from >= current_stage(&run->sim)->end;
    return is_for_later ? INFINITY : time_of(output, &run->clocks[i]);
}

double outputs_next_time(const Run *run) {
    double next = INFINITY;
    for (size_t i = 0; i < run->setup->output_count; i++) {
        next = lesser(next, due_time(run, i));
    }
    return next;
}

void output_call(Run *run, size_t i, OutputCall call, ScreeFrame *frame) {
    const OutputSetup *output = &run->setup->outputs[i];
    Writer writer = writer_for_run(&run->folder, run->error);
    writer.table.index = run->clocks[i].index;
    writer.table.folder = output->folder;
    writer.table.name = output->name;
    writer.gzip = output->gzip;
    writer.quiet = run->options->quiet;
    writer.measurements = &run->measurements;
    frame->rewind(frame);
    if (call && run->error->status == STATUS_DONE) {
        writer_call(&writer, output->instance, call, frame);
    }
}

Selection output_selection(const Setup *setup, const OutputSetup *output) {
    Selection selection;
    memset(selection.hides, output->materials != NULL, sizeof selection.hides);
    for (const char **name = output->materials; name && *name; name++) {
        size_t number = materials_find(setup, *name);
        selection.hides[number] = number == 0;
    }
    return selection;
}

static bool needs_links(const OutputSetup *output) {
    const Instance *plugin = output->instance;
    return plugin->output.needs_links && plugin->output.needs_links(plugin->self);
}

/* Observes with those that are due, or finishes those that have begun. Neighbours in the list that
   see the same particles share a view. */
static bool call_outputs(Run *run, double time, bool finishes) {
    const Setup *setup = run->setup;
    const OutputSetup *viewer = NULL;
    View view;
    bool leads = false;
    for (size_t i = 0; i < setup->output_count; i++) {
        const OutputSetup *output = &setup->outputs[i];
        if (finishes ? run->clocks[i].index == 0 : due_time(run, i) != time) {
            continue;
        }
        if (!viewer || viewer->materials != output->materials ||
            (needs_links(output) && !needs_links(viewer))) {
            if (leads) {
                view_close(&view);
            }
            Selection selection = output_selection(setup, output);
            selection.with_links = needs_links(output);
            leads =
                view_open_some(&view, &run->sim, lesser(time, setup->scene.duration), &selection);
            viewer = output;
        }
        const ScreeOutput *table = &output->instance->output;
        if (leads) {
            output_call(run, i, finishes ? table->finish : table->observe, &view.frame);
        }
        if (!finishes) {
            run->clocks[i].tick++;
            run->clocks[i].index++;
            change_times(output, &run->clocks[i], time * (1 + 1e-12));
        }
    }
    if (leads) {
        view_close(&view);
    }
    return all_agree(run);
}

bool outputs_observe(Run *run, double up_to) {
    for (double time; (time = outputs_next_time(run)) <= up_to;) {
        if (!records_flush(run) || !call_outputs(run, time, false)) {
            return false;
        }
    }
    return true;
}

bool outputs_finish(Run *run) { return call_outputs(run, run->setup->scene.duration, true); }

bool output_alone(Run *run, const Instance *output, Folder *folder, const char *path) {
    View view;
    if (view_open(&view, &run->sim, cursor_time(&run->sim.cursor))) {
        Writer writer = writer_for_file(path, run->error);
        writer.folder = folder;
        writer_call(&writer, output, output->output.observe, &view.frame);
        view_close(&view);
    }
    return all_agree(run);
}
