/* From sums over time to the table and the measurements. */
#ifndef PROFILE_RESULTS_H
#define PROFILE_RESULTS_H

#include "bins.h"

#include <scree/output.h>

/* A part of the averaging time. Only doubles, for a checkpoint. FLUX holds what is summed at the
   samples, which includes soft contacts; CONTACT holds the impulses between them. */
typedef struct {
    double from, duration, samples;
    double outside, links; /* particles in no bin, and soft contacts, summed over the samples */
    double sums[][SUMS];
} Spell;

bool describe_plots(const Bins *bins, ScreeWriter *writer);
bool write_table(const Bins *bins, const Spell *whole, ScreeWriter *writer);

/* Over all the bins, with the scatter among the spells that make up the whole. */
void measure_means(const Bins *bins, const Spell *whole, const Spell *const *spells, size_t count,
                   ScreeWriter *writer);

#endif
