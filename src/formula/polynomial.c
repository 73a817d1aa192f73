#include "formula/polynomial.h"

#include <limits.h>

static long bits_of(const Polynomial *polynomial)
{
    return mpfr_get_prec(mpc_realref(polynomial->coefficients[0]));
}

static void init_zero(Polynomial *polynomial, long bits)
{
    polynomial->degree = -1;
    for (int k = 0; k <= POLYNOMIAL_MAX_DEGREE; k++) {
        mpc_init2(polynomial->coefficients[k], bits);
        mpc_set_ui(polynomial->coefficients[k], 0, MPC_RNDNN);
    }
}

static void init_copy(Polynomial *copy, const Polynomial *from)
{
    init_zero(copy, bits_of(from));
    copy->degree = from->degree;
    for (int k = 0; k <= from->degree; k++)
        mpc_set(copy->coefficients[k], from->coefficients[k], MPC_RNDNN);
}

void polynomial_init(Polynomial *polynomial, const Expr *function, const DecimalComplex *c,
                     long bits)
{
    mpc_t parameter;
    mpc_init2(parameter, bits);
    decimal_complex_to_mpc(parameter, c);
    init_zero(polynomial, bits);
    polynomial->degree = expr_polynomial(function, parameter, polynomial->coefficients);
    mpc_clear(parameter);
}

void polynomial_free(Polynomial *polynomial)
{
    for (int k = 0; k <= POLYNOMIAL_MAX_DEGREE; k++)
        mpc_clear(polynomial->coefficients[k]);
}

static long exponent_of(mpc_srcptr value)
{
    const long zero = LONG_MIN / 2;
    const long re = mpfr_regular_p(mpc_realref(value)) ? mpfr_get_exp(mpc_realref(value)) : zero;
    const long im = mpfr_regular_p(mpc_imagref(value)) ? mpfr_get_exp(mpc_imagref(value)) : zero;
    return re > im ? re : im;
}

/*
 * Long division, which leaves the remainder in `rest`. A difference that cancels half of its bits
 * would be zero in exact arithmetic, and is made so.
 */
static void divide(Polynomial *rest, const Polynomial *divisor, Polynomial *quotient)
{
    const long bits = bits_of(rest);
    mpc_t term;
    mpc_init2(term, bits);
    quotient->degree = rest->degree - divisor->degree;
    for (int shift = quotient->degree; shift >= 0; shift--) {
        mpc_ptr factor = quotient->coefficients[shift];
        mpc_div(factor, rest->coefficients[shift + divisor->degree],
                divisor->coefficients[divisor->degree], MPC_RNDNN);
        for (int k = 0; k < divisor->degree; k++) {
            mpc_ptr target = rest->coefficients[shift + k];
            mpc_mul(term, factor, divisor->coefficients[k], MPC_RNDNN);
            mpc_sub(target, target, term, MPC_RNDNN);
            if (exponent_of(target) < exponent_of(term) - bits / 2)
                mpc_set_ui(target, 0, MPC_RNDNN);
        }
    }
    rest->degree = divisor->degree - 1;
    while (rest->degree >= 0 && mpc_cmp_si(rest->coefficients[rest->degree], 0) == 0)
        rest->degree--;
    mpc_clear(term);
}

void polynomial_square_free(Polynomial *simple, const Polynomial *polynomial)
{
    Polynomial pair[2];
    init_zero(simple, bits_of(polynomial));
    init_copy(&pair[0], polynomial);
    init_zero(&pair[1], bits_of(polynomial));
    pair[1].degree = polynomial->degree - 1;
    for (int k = 1; k <= polynomial->degree; k++)
        mpc_mul_si(pair[1].coefficients[k - 1], polynomial->coefficients[k], k, MPC_RNDNN);

    int divisor = 1; /* Euclid's algorithm */
    for (; pair[divisor].degree >= 0; divisor = !divisor)
        divide(&pair[!divisor], &pair[divisor], simple);

    Polynomial whole;
    init_copy(&whole, polynomial);
    divide(&whole, &pair[!divisor], simple);
    polynomial_free(&whole);
    polynomial_free(&pair[0]);
    polynomial_free(&pair[1]);
}
