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

void coefficient_add(mpc_ptr sum, mpc_srcptr term)
{
    mpc_add(sum, sum, term, MPC_RNDNN);
    if (exponent_of(sum) < exponent_of(term) - mpfr_get_prec(mpc_realref(sum)) / 2)
        mpc_set_ui(sum, 0, MPC_RNDNN);
}

/* Long division, which leaves the remainder in `rest`. */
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
            mpc_mul(term, factor, divisor->coefficients[k], MPC_RNDNN);
            mpc_neg(term, term, MPC_RNDNN);
            coefficient_add(rest->coefficients[shift + k], term);
        }
    }
    rest->degree = divisor->degree - 1;
    while (rest->degree >= 0 && mpc_cmp_si(rest->coefficients[rest->degree], 0) == 0)
        rest->degree--;
    mpc_clear(term);
}

static void init_derivative(Polynomial *derivative, const Polynomial *polynomial)
{
    init_zero(derivative, bits_of(polynomial));
    derivative->degree = polynomial->degree - 1;
    for (int k = 1; k <= polynomial->degree; k++)
        mpc_mul_si(derivative->coefficients[k - 1], polynomial->coefficients[k], k, MPC_RNDNN);
}

/* Frees `whole`. */
static void set_monic_quotient(Polynomial *quotient, Polynomial *whole, const Polynomial *divisor)
{
    divide(whole, divisor, quotient);
    polynomial_free(whole);
    for (int k = 0; k <= quotient->degree; k++)
        mpc_div(quotient->coefficients[k], quotient->coefficients[k],
                quotient->coefficients[quotient->degree], MPC_RNDNN);
}

void polynomial_over_derivative(Polynomial *top, Polynomial *bottom, const Polynomial *polynomial)
{
    Polynomial pair[2];
    init_zero(top, bits_of(polynomial));
    init_zero(bottom, bits_of(polynomial));
    init_copy(&pair[0], polynomial);
    init_derivative(&pair[1], polynomial);

    int divisor = 1; /* Euclid's algorithm */
    for (; pair[divisor].degree >= 0; divisor = !divisor)
        divide(&pair[!divisor], &pair[divisor], top);

    Polynomial whole;
    init_copy(&whole, polynomial);
    set_monic_quotient(top, &whole, &pair[!divisor]);
    init_derivative(&whole, polynomial);
    set_monic_quotient(bottom, &whole, &pair[!divisor]);
    polynomial_free(&pair[0]);
    polynomial_free(&pair[1]);
}

/* By repeated synthetic division. */
void polynomial_shift(Polynomial *polynomial, mpc_srcptr origin)
{
    mpc_t term;
    mpc_init2(term, bits_of(polynomial));
    for (int done = 0; done < polynomial->degree && mpc_cmp_si(origin, 0) != 0; done++) {
        for (int k = polynomial->degree; k > done; k--) {
            mpc_mul(term, polynomial->coefficients[k], origin, MPC_RNDNN);
            coefficient_add(polynomial->coefficients[k - 1], term);
        }
    }
    mpc_clear(term);
}
