/* All roots of a polynomial, by the Ehrlich-Aberth iteration. */
#pragma once

#include "formula/polynomial.h"

/* The precision to expand a polynomial at, so that its multiple roots are recognized. */
long roots_bits(int degree);

/*
 * Writes the distinct roots, to a double's last places, anticlockwise from the positive real axis,
 * and returns their number: 0 if they cannot be found. The degree must be at least 1.
 */
int roots_find(const Polynomial *polynomial, Complex *roots);
