/* All roots of a polynomial, by the Ehrlich-Aberth iteration. */
#pragma once

#include "base/control.h"
#include "formula/polynomial.h"
#include "number/scaled.h"

/* The distinct roots, anticlockwise from the positive real axis. */
typedef struct Roots {
    int count;
    mpc_t exact[POLYNOMIAL_MAX_DEGREE]; /* to 2^-120 of the root's size, and of its gap */
    Complex at[POLYNOMIAL_MAX_DEGREE];
    int orders[POLYNOMIAL_MAX_DEGREE];
    Scaled gaps[POLYNOMIAL_MAX_DEGREE]; /* to the nearest other root; SCALED_HUGE if none */
} Roots;

/* polynomial_init with the bits that it takes to recognize multiple roots. */
void roots_expand(Polynomial *polynomial, const Expr *function, const DecimalComplex *c);

/* The degree must be at least 0. False, with no roots, if cancelled or if they cannot be found. */
bool roots_find(Roots *roots, const Polynomial *polynomial, const Control *control);
void roots_free(Roots *roots);

/* The index of the root nearest to z, and of equals the first. Sets z less that root. */
int roots_nearest(const Roots *roots, mpc_srcptr z, Scaled *offset);

/*
 * |z - root k| - radius, to the precision of z, at which `polynomial` must have been expanded. The
 * radius stands for its shortest decimal.
 */
Scaled roots_beyond(const Roots *roots, int k, const Polynomial *polynomial, mpc_srcptr z,
                    double radius);

/* a - b, right to a double's last place however much of them cancels. */
Scaled exact_difference(mpc_srcptr a, mpc_srcptr b);
