/* Any function, by any method with counts, iterated in MPFR from the decimals that were typed. */
#pragma once

#include "plan/plan.h"

typedef struct Exact Exact;

/*
 * The function, c and view are those of `typed`, the scene that the plan was made from; limits,
 * roots and the kind of detail are the plan's, of any type. Both must outlive the result.
 */
Exact *exact_new(const Plan *plan, const Scene *typed);
void exact_free(Exact *exact);

/* Bits that are enough for nearly every sample. */
long exact_bits(const Exact *exact);

/* A sample, and how its orbit went. */
typedef struct ExactSample {
    Sample sample;
    Complex end; /* stands for the last points: orbits that stay together have nearly the same */
    uint64_t steps;
} ExactSample;

/* Sample (i, j) of a region. Any thread; gives up once cancelled. */
ExactSample exact_sample(const Exact *exact, const Region *region, int i, int j, long bits,
                         const Control *control);

/* Doubles the bits of a sample made with exact_bits until it stays the same. Returns how many did.
 */
long exact_confirm(const Exact *exact, const Region *region, int i, int j, ExactSample *outcome,
                   const Control *control);

/* About how many products of doubles one step of a checked sample is worth. */
double exact_cost(const Exact *exact);

/* Whether two samples have the same count, and the same root or nearly the same final point. */
bool samples_match(const Plan *plan, Sample got, Sample want);
