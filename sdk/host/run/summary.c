/* summary.json, and the closing line on the terminal. */
#include "loader/manifest.h"
#include "run/run.h"
#include "run/view.h"
#include "system/path.h"

#include <scree/print.h>

#include <inttypes.h>
#include <string.h>

static void put_text(FILE *file, const char *text) {
    fputc('"', file);
    for (const unsigned char *at = (const unsigned char *)text; *at; at++) {
        if (*at < ' ') {
            fprintf(file, "\\u%04x", *at);
        } else {
            fprintf(file, *at == '"' || *at == '\\' ? "\\%c" : "%c", *at);
        }
    }
    fputc('"', file);
}

static void put_named_text(FILE *file, const char *before, const char *text) {
    fputs(before, file);
    put_text(file, text);
}

static void put_number(FILE *file, const char *before, double value) {
    fprintf(file, "%s%s", before, isfinite(value) ? scree_numeral(value).text : "null");
}

static void put_vector(FILE *file, const char *before, ScreeVec vector) {
    put_number(file, before, vector.x);
    put_number(file, ", ", vector.y);
    put_number(file, ", ", vector.z);
    fputc(']', file);
}

static void put_walls(FILE *file, const ScreeFrame *frame) {
    fputs(",\n  \"walls\": [", file);
    for (size_t i = 0; i < frame->wall_count; i++) {
        const ScreeWallView *wall = frame->walls[i];
        put_named_text(file, i ? ",\n    {\"name\": " : "\n    {\"name\": ", wall->name);
        put_named_text(file, ", \"type\": ", wall->type);
        fprintf(file, ", \"collisions\": %" PRIu64 ", \"absorbed\": %" PRIu64, wall->collisions,
                wall->absorbed);
        if (wall->mass > 0) {
            put_vector(file, ", \"origin\": [", wall->origin);
            put_vector(file, ", \"velocity\": [", wall->velocity);
        }
        fputc('}', file);
    }
    fputs("\n  ]", file);
}

static void put_inlets(FILE *file, const Inlets *inlets) {
    fputs(",\n  \"inflows\": [", file);
    for (size_t i = 0; i < inlets->count; i++) {
        const Inlet *inlet = &inlets->items[i];
        fprintf(file, "%s\n    {\"particles\": %.0f", i ? "," : "", inlet->entered);
        put_number(file, ", \"mass\": ", inlet->mass);
        put_number(file, ", \"shortfall\": ", inlet->table.shortfall);
        put_number(file, ", \"mass_shortfall\": ", inlet->table.mass_shortfall);
        fputc('}', file);
    }
    fputs(inlets->count ? "\n  ]" : "]", file);
}

static void put_measurements(FILE *file, const Measurements *measurements) {
    fputs(",\n  \"measurements\": {", file);
    for (size_t i = 0; i < measurements->count; i++) {
        const Measurement *measurement = &measurements->items[i];
        bool opens = i == 0 || measurement->output != measurement[-1].output;
        if (opens) {
            put_named_text(file, i ? "\n    },\n    " : "\n    ", measurement->output);
        }
        put_named_text(file, opens ? ": {\n      " : ",\n      ", measurement->name);
        put_number(file, ": ", measurement->value);
    }
    fputs(measurements->count ? "\n    }\n  }" : "}", file);
}

static void put_plugins(FILE *file, const Setup *setup) {
    ARRAY(const struct Manifest *) listed = {0};
    fputs(",\n  \"plugins\": [", file);
    for (size_t i = 0; i < setup->instance_count; i++) {
        const Instance *instance = setup->instances[i];
        size_t seen = 0;
        while (seen < listed.count && listed.items[seen] != instance->manifest) {
            seen++;
        }
        if (seen == listed.count) {
            put_named_text(file, seen ? ",\n    {\"kind\": " : "\n    {\"kind\": ",
                           kind_name(instance->plugin.kind));
            put_named_text(file, ", \"name\": ", instance->plugin.name);
            put_named_text(file, ", \"version\": ", instance->version);
            put_named_text(file, ", \"path\": ", instance->path);
            fputc('}', file);
            *ARRAY_PUSH(listed) = instance->manifest;
        }
    }
    fputs("\n  ]", file);
    free((void *)listed.items);
}

void summary_warn(Run *run, char *warning) {
    *ARRAY_PUSH(run->warnings) = warning;
    if (is_leader(run)) {
        progress_clear(&run->progress);
        fprintf(stderr, "scree: warning: %s\n", warning);
    }
}

void summary_take_warnings(Run *run) {
    for (size_t i = 0; i < run->sim.warnings.count; i++) {
        summary_warn(run, run->sim.warnings.items[i]);
    }
    run->sim.warnings.count = 0;
}

void summary_warn_at(Run *run, const Instance *plugin, char *warning) {
    summary_warn(run, format_text("%s:%ld: %s: %s", path_base(plugin->where.file),
                                  plugin->where.line, plugin->plugin.name, warning));
    free(warning);
}

/* What it means if the guards changed most contacts, or else NULL. */
static char *guard_advice(const ScreeFrame *frame) {
    double share = (double)frame->guarded_collisions /
                   (double)(frame->pair_collisions + frame->wall_collisions);
    return share > 0.5
               ? format_text("The guards against collapse changed %.0f%% of all contacts. Grains "
                             "that should lie still were kept rattling, so heaps creep, and slow "
                             "motion, friction at rest and the energy that is left depend on the "
                             "guard. Fast flow and mean forces hardly do. To tell, run again with "
                             "collisions.elastic_below halved (auto is 0.2 sqrt(gravity radius)), "
                             "and trust what stays the same.",
                             floor(100 * share))
               : NULL;
}

static char *overlap_advice(const ScreeFrame *frame) {
    return frame->has_soft_stage && frame->max_overlap > DEEP_OVERLAP
               ? format_text(
                     "The deepest overlap was %.2g radii. To tell whether that matters, run "
                     "again with a stiffer law.",
                     frame->max_overlap)
               : NULL;
}

static void put_warnings(FILE *file, const Run *run, const char *advice) {
    fputs(",\n  \"warnings\": [", file);
    for (size_t i = 0; i < run->warnings.count; i++) {
        put_named_text(file, i ? ", " : "", run->warnings.items[i]);
    }
    if (advice) {
        put_named_text(file, run->warnings.count ? ", " : "", advice);
    }
    fputc(']', file);
}

enum { PEAK_BYTES, STAYS, GHOSTS, PEERS, BYTES_SENT, LOAD_KINDS };

static void put_engine(FILE *file, const Run *run, const double *load) {
    static const char *const widths[] = {"auto", "portable", "avx2", "avx512"};
    const Windows *windows = &run->sim.windows;
    put_named_text(file, ",\n  \"engine\": {\"vector\": ", widths[run->sim.width]);
    put_number(file, ", \"peak_bytes\": ", load[PEAK_BYTES]);
    put_number(file, ", \"stays_in_cells\": ", load[STAYS]);
    if (run->sim.world.is_soft) {
        put_number(file, ", \"step\": ", run->sim.step);
        fprintf(file, ", \"steps\": %" PRIu64 ", \"listings\": %" PRIu64,
                run->sim.soft_cursor.steps, run->sim.soft.listings);
    }
    if (run->ranks->count > 1) {
        fprintf(file,
                ", \"windows\": %" PRIu64 ", \"rollbacks\": %" PRIu64 ", \"layouts\": %" PRIu64,
                windows->count, windows->rollbacks, run->sim.domain.layouts);
        put_number(file, ", \"halo\": ", windows->pacing.depth);
        put_number(file, ", \"ghosts\": ", load[GHOSTS]);
        put_number(file, ", \"peers\": ", load[PEERS]);
        put_number(file, ", \"bytes_sent\": ", load[BYTES_SENT]);
    }
    fputc('}', file);
}

static void put_all(FILE *file, const Run *run, const ScreeFrame *frame, const double *load,
                    const char *advice) {
    Status status = run->error->status;
    put_named_text(file, "{\n  \"status\": ",
                   status == STATUS_DONE      ? "complete"
                   : status == STATUS_STOPPED ? "stopped"
                                              : "failed");
    if (status != STATUS_DONE && status != STATUS_STOPPED) {
        put_named_text(file, ",\n  \"error\": ", run->error->message);
    }
    put_named_text(file, ",\n  \"version\": ", PACKAGE_VERSION);
    put_number(file, ",\n  \"time\": ", frame->time);
    fprintf(file, ",\n  \"ranks\": %d,\n  \"seconds\": %.6f", run->ranks->count,
            progress_seconds(&run->progress));
    fprintf(file,
            ",\n  \"particles\": {\"free\": %" PRIu64 ", \"stuck\": %" PRIu64
            ", \"absorbed\": %" PRIu64 "}",
            frame->particles - frame->stuck, frame->stuck, frame->absorbed);
    fprintf(file,
            ",\n  \"collisions\": {\"pair\": %" PRIu64 ", \"wall\": %" PRIu64
            ", \"guarded\": %" PRIu64 "}",
            frame->pair_collisions, frame->wall_collisions, frame->guarded_collisions);
    put_number(file, ",\n  \"energy\": {\"initial\": ", run->initial_energy);
    put_number(file, ", \"final\": ", frame_energy(frame));
    put_number(file, "},\n  \"max_overlap\": ", frame->max_overlap);
    put_warnings(file, run, advice);
    put_walls(file, frame);
    put_inlets(file, &run->inlets);
    put_measurements(file, &run->measurements);
    put_plugins(file, run->setup);
    put_engine(file, run, load);
    fputs("\n}\n", file);
}

/* Not from getrusage, whose peak may be that of the process that started this one. */
static double peak_bytes(void) {
    static const char key[] = "VmHWM:";
    FILE *status = fopen("/proc/self/status", "re");
    char line[256];
    double kilobytes = 0;
    while (status && fgets(line, sizeof line, status)) {
        kilobytes =
            strncmp(line, key, strlen(key)) == 0 ? strtod(line + strlen(key), NULL) : kilobytes;
    }
    if (status) {
        fclose(status);
    }
    return 1024 * kilobytes;
}

/* The greatest on any rank. */
static void measure_load(const Run *run, double *load) {
    load[PEAK_BYTES] = peak_bytes();
    load[STAYS] = (double)run->sim.domain.near.stays;
    load[PEERS] = (double)run->sim.domain.halo.peer_count;
    load[BYTES_SENT] = (double)run->sim.windows.verifier.bytes_sent;
    load[GHOSTS] = 0;
    for (uint32_t index = 0; index < run->sim.world.count; index++) {
        const Body *body = &run->sim.world.bodies[index];
        load[GHOSTS] += !is_owned(body) && !is_gone(body);
    }
    ranks_max(run->ranks, load, LOAD_KINDS);
}

void summary_write(Run *run) {
    double load[LOAD_KINDS];
    View view;
    summary_take_warnings(run);
    measure_load(run, load);
    if (view_open(&view, &run->sim, cursor_time(&run->sim.cursor))) {
        Error error = {0};
        PendingFile pending;
        energy_note(run, &view.frame);
        char *advice = overlap_advice(&view.frame);
        advice = advice ? advice : guard_advice(&view.frame);
        if (folder_begin_file(&run->folder, SUMMARY_FILE, WRITE_WHOLE, &pending, &error)) {
            put_all(pending.file, run, &view.frame, load, advice);
            pending_close(&pending, &error);
        }
        if (run->error->status == STATUS_DONE) {
            *run->error = error;
        }
        if (run->error->status == STATUS_DONE && !run->options->quiet) {
            double collisions = (double)(view.frame.pair_collisions + view.frame.wall_collisions);
            double seconds = progress_seconds(&run->progress);
            if (advice) {
                puts(advice);
            }
            if (run->sim.world.is_soft) {
                printf("The last step was %.3g.\n", run->sim.step);
            }
            printf("Reached time %g: %" PRIu64
                   " particles, %.0f collisions in %.3g s (%.3g collisions/s). Results are in %s\n",
                   view.frame.time, view.frame.particles, collisions, seconds, collisions / seconds,
                   run->folder.path);
        }
        free(advice);
        view_close(&view);
    }
    all_agree(run);
}
