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

/* Initializes `simple` with the same roots, each once: p divided by gcd(p, p'). */
void polynomial_square_free(Polynomial *simple, const Polynomial *polynomial);

static inline Complex complex_from_mpc(mpc_srcptr value)
{
    return (Complex){mpfr_get_d(mpc_realref(value), MPFR_RNDN),
                     mpfr_get_d(mpc_imagref(value), MPFR_RNDN)};
}
