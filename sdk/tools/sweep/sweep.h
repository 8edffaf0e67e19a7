/* A grid of settings, and a run for each of its points. */
#ifndef TOOLS_SWEEP_SWEEP_H
#define TOOLS_SWEEP_SWEEP_H

#include "run/folder.h"
#include "setup/setup.h"

#define SWEEP_FILE "sweep.csv"

typedef ARRAY(char *) Texts;

typedef struct {
    char *key;
    Texts values;
} Axis;

typedef struct {
    char *name, *folder;
    Texts settings;     /* KEY=VALUE: those of all runs, and then one for each axis */
    const char *status; /* as in summary.json, or "waiting" */
    char *error;        /* if it failed */
    Texts results;      /* by the sweep's columns; it may be short, and hold NULL */
    int process;        /* 0 unless it is running */
    FILE *said;         /* on its standard error */
} Job;

typedef struct {
    const char *config;
    bool resume, force, quiet;
    size_t most_at_once;
    Folder folder;
    Texts common; /* settings */
    ARRAY(Axis) axes;
    ARRAY(Job) jobs;
    Texts columns; /* of results, by their paths in summary.json */
    Error *error;
} Sweep;

void texts_free(Texts *texts);

/* grid.c */
bool sweep_add_axis(Sweep *sweep, const char *text); /* KEY=A,B,C */
bool sweep_make_jobs(Sweep *sweep);
Setup *job_setup(const Sweep *sweep, const Job *job, Error *error);
void sweep_free(Sweep *sweep);

/* jobs.c: runs all that are not complete, and keeps the table up to date. */
bool sweep_run_jobs(Sweep *sweep);

/* table.c */
void job_read_results(Sweep *sweep, Job *job);
bool sweep_write_table(Sweep *sweep);

/* Appends the folders of those runs in a sweep's table that have one. False if it has no table. */
bool sweep_list_runs(const char *folder, Texts *runs);

#endif
