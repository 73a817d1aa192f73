/* The looks of plan/gather.h by their definitions, in doubles and with the C library's angles. */
#pragma once

#include "plan/plan.h"

typedef struct Gatherer {
    const Gather *gather;
    bool waiting; /* for the first point that counts */
    double sum, weight;
} Gatherer;

Gatherer gatherer_new(const Plan *plan);
void gatherer_step(Gatherer *gatherer, Complex z, Complex next, Complex c);

/* The sample with its look, where it has a count and the plan gathers. `z` is the last point. */
Sample gatherer_finish(const Gatherer *gatherer, Sample sample, Complex z, Complex c);
