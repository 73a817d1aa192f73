/*
 * A disc inside the Julia set of z^d + c, about its attracting or neutral cycle. It is proven that
 * no orbit which enters it passes the bailout afterwards: neither the exact one for the c that the
 * user gave, nor one whose every step is rounded.
 */
#pragma once

#include "plan/plan.h"

typedef struct Trap {
    Complex center; /* its parts are floats */
    /* z is caught where |z - center|^2 < norm, computed in float or better. 0 without a trap. */
    double norm;
    int period; /* of the cycle: an orbit near it comes by once in so many steps */

    /* Of a caught orbit: COUNT_CYCLE, or COUNT_UNDECIDED where the proof holds only for as many
       steps as the plan's limit, as it does about a neutral cycle. */
    int32_t count;
} Trap;

/*
 * For any plan of z^d + c, and steps whose operations each have at most the relative error
 * `roundoff`: 2^-24 in float, 2^-53 in double. Mandelbrot plans have no trap. The search takes a
 * small share of the time that the plan's picture can take, and at most a few milliseconds.
 */
Trap trap_find(const Plan *plan, double roundoff);

static inline bool trap_holds(const Trap *trap, Complex z)
{
    return complex_norm(complex_sub(z, trap->center)) < trap->norm;
}

/* How many steps in a row to test. A few at least, as an orbit may circle about a fixed point. */
static inline int trap_look(const Trap *trap)
{
    return trap->period > 4 ? trap->period : 4;
}

/* The tables of KERNEL_POWER: the trap for the plan's type. */
static inline const Trap *power_trap(const Plan *plan)
{
    return plan->tables;
}
