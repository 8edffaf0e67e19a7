#include "run/run.h"
#include "run/lone_file.h"
#include "run/view.h"
#include "search/overlap.h"

#include <inttypes.h>

static bool open_run(Run *run, Setup *setup, const RunOptions *options, const Ranks *ranks,
                     Error *error) {
    *run = (Run){
        .setup = setup,
        .options = options,
        .ranks = ranks,
        .error = error,
        .folder = {options->folder, {.folder = options->folder}, setup_inputs(setup)},
        .progress.started = real_time(),
    };
    outputs_start(run);
    inlets_start(run);
    bool is_ready = simulation_init(&run->sim, &setup->scene, ranks, error);
    impacts_listen(run);
    return is_ready && outputs_check_names(run) && simulation_rehearse(&run->sim) &&
           inlets_rehearse(run);
}

static bool close_run(Run *run) {
    for (size_t i = 0; i < run->measurements.count; i++) {
        free(run->measurements.items[i].name);
    }
    free(run->measurements.items);
    warnings_free(&run->warnings);
    free(run->inlets.items);
    free(run->clocks);
    free(run->absorbed.items);
    free(run->impacts.items);
    free(run->fingerprint);
    ledger_close(&run->folder.ledger);
    free((void *)run->folder.inputs);
    simulation_free(&run->sim);
    return run->error->status == STATUS_DONE;
}

static bool lock_folder(Run *run) {
    if (is_leader(run)) {
        takeover_lock(run);
    }
    return all_agree(run);
}

static bool start_afresh(Run *run) {
    View view;
    if (!outputs_check_counts(run) || !stages_try_sources(run) || !stage_begin(run, 0)) {
        return false;
    }
    if (view_open(&view, &run->sim, 0)) {
        run->initial_energy = frame_energy(&view.frame);
        energy_note(run, &view.frame);
        view_close(&view);
    }
    if (is_leader(run)) {
        takeover(run, NULL);
    }
    return all_agree(run);
}

/* NULL if the folder's config is being run, and says it all. */
static const char *config_name(const Run *run) {
    char *path = folder_path(&run->folder, CONFIG_FILE);
    const char *name = CONFIG_FILE;
    if (is_among(path, run->folder.inputs)) {
        bool is_same = digests_match(digest_of(path, WHOLE_FILE), digest_of_text(run->setup->yaml));
        name = is_same ? NULL : SPARE_CONFIG_FILE;
        if (name && !run->options->quiet) {
            fprintf(stderr, "scree: %s is an input, so the config as run goes to %s\n", path, name);
        }
    }
    free(path);
    return name;
}

static bool write_config(Run *run) {
    const char *name = is_leader(run) ? config_name(run) : NULL;
    PendingFile pending;
    if (name && folder_begin_file(&run->folder, name, WRITE_WHOLE, &pending, run->error)) {
        fputs(run->setup->yaml, pending.file);
        pending_close(&pending, run->error);
    }
    return all_agree(run);
}

static bool run_stages(Run *run) {
    while (stage_run(run)) {
        if (run->sim.cursor.stage + 1 == run->setup->scene.stage_count) {
            return run->setup->scene.duration > 0 || checkpoint_save(run);
        }
        energy_look(run);
        if (!stage_begin(run, run->sim.cursor.stage + 1)) {
            break;
        }
        energy_look(run);
    }
    return false;
}

static void run_to_end(Run *run, const Instance *table) {
    progress_start(&run->progress, &run->sim);
    bool is_complete = run_stages(run);
    progress_clear(&run->progress);
    if (is_complete && !run->sim.world.is_soft) {
        stand_still(&run->sim);
        run->sim.domain.near.now = run->sim.cursor.now;
        double overlap = overlap_find(&run->sim.domain.near, false).depth;
        run->sim.totals.max_overlap = greater(run->sim.totals.max_overlap, overlap);
        simulation_unload(&run->sim);
    }
    if (is_complete && output_alone(run, table, &run->folder, FINAL_FILE)) {
        outputs_finish(run);
    }
    /* Whatever its cause, a failure from here on is one of a run that had started. */
    if (run->error->status == STATUS_BAD_INPUT) {
        run->error->status = STATUS_FAILED;
    }
    inlets_warn(run);
    summary_write(run);
}

bool run_simulation(Setup *setup, const RunOptions *options, const Ranks *ranks, Error *error) {
    Run run;
    bool resumed = false;
    progress_catch_signals();
    const Instance *table = setup_instance(setup, SCREE_OUTPUT, NULL, FINAL_FILE, NULL, error);
    bool opened = open_run(&run, setup, options, ranks, error);
    run.fingerprint = opened && is_leader(&run) ? setup_fingerprint(setup) : NULL;
    if (opened && lock_folder(&run) && (!options->resume || checkpoint_resume(&run, &resumed)) &&
        (resumed || start_afresh(&run)) && write_config(&run)) {
        run_to_end(&run, table);
    }
    return close_run(&run);
}

static bool may_draw(const Run *run, const char *picture) {
    if (is_leader(run)) {
        lone_file_check(picture, run->folder.inputs,
                        run->options->force || lone_file_is_stamped(picture), run->error);
    }
    return all_agree(run);
}

bool run_check(Setup *setup, const char *picture, bool force, const Ranks *ranks, Error *error) {
    Run run;
    View view;
    const Instance *painter =
        picture ? setup_instance(setup, SCREE_OUTPUT, NULL, picture, NULL, error) : NULL;
    RunOptions options = {.folder = "", .force = force};
    if (open_run(&run, setup, &options, ranks, error) && outputs_check_counts(&run) &&
        (!painter || may_draw(&run, picture)) && stages_try_sources(&run) && stage_begin(&run, 0) &&
        (!painter || output_alone(&run, painter, NULL, picture))) {
        if (view_open(&view, &run.sim, 0)) {
            printf("%s is good: %" PRIu64 " particles and %zu walls at the start, to time %g\n",
                   setup->path, view.frame.particles, view.frame.wall_count, setup->scene.duration);
            view_close(&view);
        }
        survey_print(&run);
    }
    return close_run(&run);
}
