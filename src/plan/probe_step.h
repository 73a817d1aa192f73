/* The steps of one orbit of any function, each with its Jacobian and a bound on its rounding. */
#pragma once

#include "plan/plan.h"

/* A map that is linear over the reals: the images of 1 and I. */
typedef struct Jacobian {
    Complex of_1, of_i;
} Jacobian;

static inline Complex jacobian_apply(Jacobian jacobian, Complex v)
{
    return complex_add(complex_scale(jacobian.of_1, v.re), complex_scale(jacobian.of_i, v.im));
}

typedef struct Step {
    Complex z; /* where it ends */
    Jacobian by_z, by_c;
    double error;                /* what rounding in the plan's type adds to z, c's included */
    double length, length_error; /* of Newton's step */
    double from_mark;            /* the distance from z to the marked point */
    bool overflows;              /* a value on the way is too large for the type */
} Step;

typedef struct Stepper Stepper;

/* Starts at the sample (x, y), in pixels, and marks its first point. */
Stepper *stepper_new(const Plan *plan, double x, double y);
void stepper_free(Stepper *stepper);
Step stepper_step(Stepper *stepper);

/* Marks the point that the orbit has reached. */
void stepper_mark(Stepper *stepper);

/* Of all steps so far, in the unit of Probe.steps. */
int64_t stepper_cost(const Stepper *stepper);
