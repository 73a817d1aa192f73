/* The looks of plan/gather.h by their definitions, in doubles and with the C library's angles. */
#pragma once

#include "plan/plan.h"

typedef struct Witness {
    const Gather *gather;
    bool waiting; /* for the first point that counts */
    double sum, weight;
} Witness;

Witness witness_new(const Plan *plan);
void witness_step(Witness *witness, Complex z, Complex next, Complex c);

/* The sample with its look, where it has a count and the plan gathers. `z` is the last point. */
Sample witness_finish(const Witness *witness, Sample sample, Complex z, Complex c);
