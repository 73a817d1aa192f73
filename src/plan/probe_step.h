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
    Complex z;                   /* where it ends */
    Jacobian by_z;               /* with the variables held */
    double error;                /* what rounding in the plan's type adds to z, c's included */
    double length, length_error; /* of Newton's step */
    double from_mark;            /* the most that z or a variable is from its mark */
    bool overflows;              /* a value on the way is too large for the type */
} Step;

typedef struct Stepper Stepper;

/*
 * Starts at the sample (x, y), in pixels, and marks its first point. Where the function has a
 * start, that is the first step, and stepper_leave_start must follow it.
 */
Stepper *stepper_new(const Plan *plan, double x, double y);
void stepper_free(Stepper *stepper);
Step stepper_step(Stepper *stepper);

void stepper_leave_start(Stepper *stepper);

/* A small change of the variables, beside one of z. */
typedef struct Changes {
    Complex at[EXPR_MAX_VARIABLES];
} Changes;

/* Carries a change through the last step: returns that of z, and replaces those of the variables.
 */
Complex stepper_carry(const Stepper *stepper, Complex dz, Complex dc, Changes *changes);

/* What the last step's rounding added to a variable. */
double stepper_variable_error(const Stepper *stepper, int variable);
Complex stepper_variable(const Stepper *stepper, int variable);

/* The comparisons of `until`. Each asks whether a real number, its gap, is above 0. */
int stepper_test_count(const Stepper *stepper);
double stepper_test_gap(const Stepper *stepper, int test, double *error);

/* What a change before the last step does to a gap. */
double stepper_test_change(const Stepper *stepper, int test, Complex dz, Complex dc,
                           const Changes *changes);

/* Marks the point that the orbit has reached. */
void stepper_mark(Stepper *stepper);

/* Of all steps so far, in the unit of Probe.steps. */
int64_t stepper_cost(const Stepper *stepper);
