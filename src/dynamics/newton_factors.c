#include "dynamics/newton_factors.h"

#include <stdlib.h>

#include "base/memory.h"
#include "number/big.h"

enum { NOISE = -104 }; /* the exponent of an offset's error over the gap between roots */

/* What is left of an exact zero, as between two roots with the same real part, is made zero. */
static Scaled without_noise(Scaled offset, Scaled gap)
{
    const int32_t scale = gap.exponent < offset.exponent ? gap.exponent : offset.exponent;
    const double noise = power_of_two(scale + NOISE - offset.exponent);
    return (Scaled){fabs(offset.re) > noise ? offset.re : 0,
                    fabs(offset.im) > noise ? offset.im : 0, offset.exponent};
}

static void set_offsets(NewtonFactors *factors, const Roots *poles)
{
    const Roots *roots = &factors->roots;
    mpc_srcptr points[2 * POLYNOMIAL_MAX_DEGREE];
    Scaled least = SCALED_HUGE;
    int count = 0;
    for (int k = 0; k < roots->count; k++) {
        points[count++] = roots->exact[k];
        least = scaled_less(roots->gaps[k], least) ? roots->gaps[k] : least;
    }
    for (int k = 0; k < poles->count; k++)
        for (int copy = 0; copy < poles->orders[k]; copy++)
            points[count++] = poles->exact[k];
    points[count++] = factors->centroid;

    Scaled *offset = factors->offsets =
        allocate((size_t)(roots->count + 1) * count, sizeof(Scaled));
    for (int anchor = 0; anchor <= roots->count; anchor++) {
        for (int k = 0; k < count; k++, offset++) {
            *offset =
                without_noise(exact_difference(newton_anchor(factors, anchor), points[k]), least);
            if (roots->count == 1 || offset->exponent < least.exponent + NOISE)
                *offset = SCALED_ZERO;
        }
    }
}

static void set_coefficients(NewtonFactors *factors, Polynomial *top, Polynomial *bottom)
{
    polynomial_shift(top, factors->centroid);
    polynomial_shift(bottom, factors->centroid);
    for (int k = 0; k < top->degree; k++) {
        mpc_neg(top->coefficients[k], top->coefficients[k], MPC_RNDNN);
        if (k > 0)
            coefficient_add(top->coefficients[k], bottom->coefficients[k - 1]);
        factors->top[k] = k < top->degree - 1 ? big_to_scaled(top->coefficients[k]) : SCALED_ZERO;
        factors->bottom[k] = big_to_scaled(bottom->coefficients[k]);
    }
}

NewtonFactors *newton_factors_new(const Polynomial *polynomial, const Control *control)
{
    NewtonFactors *factors = allocate(1, sizeof *factors);
    const int degree = factors->degree = polynomial->degree;
    factors->owners = 1;
    mpc_init2(factors->centroid, mpfr_get_prec(mpc_realref(polynomial->coefficients[0])));
    mpc_mul_si(factors->centroid, polynomial->coefficients[degree], -degree, MPC_RNDNN);
    mpc_div(factors->centroid, polynomial->coefficients[degree - 1], factors->centroid, MPC_RNDNN);

    Polynomial top, bottom;
    polynomial_over_derivative(&top, &bottom, polynomial);
    Roots poles = {0};
    const bool found =
        roots_find(&factors->roots, polynomial, control) && roots_find(&poles, &bottom, control);
    if (found) {
        set_offsets(factors, &poles);
        set_coefficients(factors, &top, &bottom);
    }
    roots_free(&poles);
    polynomial_free(&top);
    polynomial_free(&bottom);
    if (found)
        return factors;
    newton_factors_release(factors);
    return NULL;
}

NewtonFactors *newton_factors_share(NewtonFactors *factors)
{
    if (factors)
        factors->owners++;
    return factors;
}

void newton_factors_release(NewtonFactors *factors)
{
    if (!factors || --factors->owners > 0)
        return;
    roots_free(&factors->roots);
    mpc_clear(factors->centroid);
    free(factors->offsets);
    free(factors);
}
