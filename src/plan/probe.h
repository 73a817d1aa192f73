/* Measuring what a number type loses in a view, by following a few of its samples. */
#pragma once

#include "plan/kind.h"

typedef struct Loss {
    double share;   /* of the stable pixels, that are expected to be wrong */
    bool blot;      /* somewhere neighboring pixels merge, and their counts are lost */
    bool overflows; /* the blot is of orbits that leave the range of the type */
    bool holds;     /* the standard is met, with a margin for what probes miss */
} Loss;

/* Depends on the plan and on options->draft alone. Meaningless once cancelled. */
Loss probe_view(const Plan *plan, const PlanOptions *options, const Control *control);

/* The probes of z^d + c in f32 and f64, and of any function in a type of plan->bits bits. */
Probe probe_power(const Plan *plan, double x, double y, const Control *control);
Probe probe_formula(const Plan *plan, double x, double y, const Control *control);

enum { LONGEST_PROBE = 1 << 20 }; /* steps */

/* For an orbit that is left undecided after n steps: errors that add up grow with its length. */
static inline Probe probe_cut_short(Probe probe, const Plan *plan, int32_t n)
{
    probe.move *= (double)plan->iterations / n;
    return probe;
}

/* Between |z| and 1.42 |z|. */
static inline double rough_abs(Complex z)
{
    return fabs(z.re) + fabs(z.im);
}

/* From grid.center, which is rounded, to the point at (x, y). */
static inline Complex probe_offset(const Plan *plan, double x, double y)
{
    const Grid *grid = &plan->grid;
    return complex_add(grid->rest, complex_add(complex_scale(grid->right, x - grid->width / 2.0),
                                               complex_scale(grid->down, y - grid->height / 2.0)));
}

static inline Complex probe_point(const Plan *plan, double x, double y)
{
    return complex_add(plan->grid.center, probe_offset(plan, x, y));
}
