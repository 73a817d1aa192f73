/* Polynomials in z with coefficients of any precision. */
#pragma once

#include "formula/expr.h"
#include "number/decimal.h"

typedef struct Polynomial {
    int degree;                                    /* -1: the function is no polynomial */
    mpc_t coefficients[POLYNOMIAL_MAX_DEGREE + 1]; /* of z^k */
} Polynomial;

/* Expands a function for the given c. To be freed whatever its degree. */
void polynomial_init(Polynomial *polynomial, const Expr *function, const DecimalComplex *c,
                     long bits);
void polynomial_free(Polynomial *polynomial);

/*
 * Initializes two monic polynomials without a common factor, for which p / p' = top / (d bottom).
 * So `top` has each root of p once. The degree d must be at least 1.
 */
void polynomial_over_derivative(Polynomial *top, Polynomial *bottom, const Polynomial *polynomial);

/* Makes p(z) into p(z + origin). */
void polynomial_shift(Polynomial *polynomial, mpc_srcptr origin);

/* A sum that cancels half of its bits would be zero in exact arithmetic, and is made so. */
void coefficient_add(mpc_ptr sum, mpc_srcptr term);

static inline Complex complex_from_mpc(mpc_srcptr value)
{
    return (Complex){mpfr_get_d(mpc_realref(value), MPFR_RNDN),
                     mpfr_get_d(mpc_imagref(value), MPFR_RNDN)};
}
