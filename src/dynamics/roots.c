#include "dynamics/roots.h"

#include <stdlib.h>

#include "base/integer.h"
#include "base/memory.h"
#include "number/big.h"

enum {
    MOST_BITS = 4096,
    QUICK_SWEEPS = 60,
    /* Exponents of a last step over the root's size or gap. A step is right to 50 bits or so. */
    QUICK_ACCURACY = -40,
    EXACT_ACCURACY = -76,
    NOISE = -112,
};

/* The roots of a monic polynomial that has only simple ones, and none at 0. */
typedef struct Search {
    const Polynomial *polynomial;
    Scaled rounded[POLYNOMIAL_MAX_DEGREE + 1], near[POLYNOMIAL_MAX_DEGREE];
    Scaled scales[POLYNOMIAL_MAX_DEGREE]; /* the least of a root's size and gap */
    mpc_t *exact;                         /* NULL while doubles do the search */
    mpc_t point, value, slope;
    BigScratch scratch;
} Search;

/* No less than the degree of the function, if it is a polynomial. */
static int degree_bound(const Expr *function)
{
    int degrees[EXPR_MAX_NODES], degree = 0;
    for (int k = 0; k < function->count; k++) {
        const ExprNode *node = &function->nodes[k];
        const int left = node->left < 0 ? node->op == EXPR_Z : degrees[node->left];
        const int right = node->right < 0 ? 0 : degrees[node->right];
        degree = node->op == EXPR_MUL    ? left + right
                 : node->op == EXPR_POWI ? left * abs(node->exponent)
                                         : (left > right ? left : right);
        degree = degrees[k] = (int)least(degree, POLYNOMIAL_MAX_DEGREE);
    }
    return degree;
}

/* The octaves that some numbers cover, from 1 or the largest down to 1 or their last digits. */
typedef struct Span {
    double low, high;
} Span;

static void cover(Span *span, double octave, const char *digits)
{
    if (!isfinite(octave))
        return;
    span->high = fmax(span->high, octave);
    span->low = fmin(span->low, octave - (double)strcspn(digits + 1, "e") * M_LN10 / M_LN2);
}

/* In (z - 1e20)^3 - 1, a coefficient cancels over the span of the numbers once for each degree. */
void roots_expand(Polynomial *polynomial, const Expr *function, const DecimalComplex *c)
{
    Span span = {0, 0};
    for (const ExprNode *node = function->nodes; node < function->nodes + function->count; node++)
        if (node->op == EXPR_NUMBER)
            cover(&span, log2(complex_abs(node->value)), node->digits);
    if (expr_uses(function) & USES_C) {
        cover(&span, decimal_log2(&c->re), decimal_text(&c->re));
        cover(&span, decimal_log2(&c->im), decimal_text(&c->im));
    }
    const int degree = degree_bound(function);
    const double spanned = fmin(2 * (degree * (span.high - span.low) + 64), MOST_BITS);
    polynomial_init(polynomial, function, c, (long)fmax(256 + 32 * degree, spanned));
}

Scaled exact_difference(mpc_srcptr a, mpc_srcptr b)
{
    MPFR_DECL_INIT(part, 53);
    mpfr_sub(part, mpc_imagref(a), mpc_imagref(b), MPFR_RNDN);
    const Scaled im = big_real_to_scaled(part);
    mpfr_sub(part, mpc_realref(a), mpc_realref(b), MPFR_RNDN);
    return scaled_add(big_real_to_scaled(part), (Scaled){0, im.re, im.exponent});
}

static void add_scaled(mpc_ptr sum, Scaled term)
{
    MPFR_DECL_INIT(part, 53);
    mpfr_ptr parts[] = {mpc_realref(sum), mpc_imagref(sum)};
    for (int k = 0; k < COUNT_OF(parts); k++) {
        mpfr_set_d(part, k == 0 ? term.re : term.im, MPFR_RNDN);
        mpfr_mul_2si(part, part, term.exponent, MPFR_RNDN);
        mpfr_add(parts[k], parts[k], part, MPFR_RNDN);
    }
}

/* Leaves p(z) and p'(z) in the search. Products with the few bits that z really has are cheap. */
static void evaluate(Search *search, const Polynomial *polynomial, mpc_srcptr z)
{
    mpfr_set_prec(mpc_realref(search->point), mpfr_min_prec(mpc_realref(z)) + MPFR_PREC_MIN);
    mpfr_set_prec(mpc_imagref(search->point), mpfr_min_prec(mpc_imagref(z)) + MPFR_PREC_MIN);
    mpc_set(search->point, z, MPC_RNDNN);
    mpc_set_ui(search->value, 0, MPC_RNDNN);
    mpc_set_ui(search->slope, 0, MPC_RNDNN);
    for (int k = polynomial->degree; k >= 0; k--) {
        big_mul(search->slope, search->point, &search->scratch);
        mpc_add(search->slope, search->slope, search->value, MPC_RNDNN);
        big_mul(search->value, search->point, &search->scratch);
        mpc_add(search->value, search->value, polynomial->coefficients[k], MPC_RNDNN);
    }
}

/* p / p' at root k. */
static Scaled newton_ratio(Search *search, int k)
{
    if (search->exact) {
        evaluate(search, search->polynomial, search->exact[k]);
        return scaled_div(big_to_scaled(search->value), big_to_scaled(search->slope));
    }
    Scaled value = SCALED_ONE, slope = SCALED_ZERO;
    for (int power = search->polynomial->degree - 1; power >= 0; power--) {
        slope = scaled_add(scaled_mul(slope, search->near[k]), value);
        value = scaled_add(scaled_mul(value, search->near[k]), search->rounded[power]);
    }
    return scaled_div(value, slope);
}

/* Newton's step for root k, on p divided by the factors of all the others. */
static Scaled aberth_step(Search *search, int k)
{
    Scaled repulsion = SCALED_ZERO, scale = search->near[k];
    for (int j = 0; j < search->polynomial->degree; j++) {
        if (j == k)
            continue;
        Scaled apart = scaled_sub(search->near[k], search->near[j]);
        if (search->exact && apart.exponent < search->near[k].exponent - 8)
            apart = exact_difference(search->exact[k], search->exact[j]);
        repulsion = scaled_add(repulsion, scaled_div(SCALED_ONE, apart));
        scale = scaled_less(apart, scale) ? apart : scale;
    }
    search->scales[k] = scale;
    const Scaled newton = newton_ratio(search, k);
    return scaled_div(newton, scaled_sub(scaled_mul(newton, repulsion), SCALED_ONE));
}

static bool converge(Search *search, int accuracy, long sweeps, const Control *control)
{
    bool settled[POLYNOMIAL_MAX_DEGREE] = {0};
    int left = search->polynomial->degree;
    for (; left > 0 && sweeps > 0 && !control_cancelled(control); sweeps--) {
        for (int k = 0; k < search->polynomial->degree; k++) {
            if (settled[k])
                continue;
            const Scaled step = aberth_step(search, k);
            if (step.exponent > SCALED_MOST / 2)
                continue;
            settled[k] = step.exponent < search->scales[k].exponent + accuracy;
            left -= settled[k];
            if (search->exact)
                add_scaled(search->exact[k], step);
            search->near[k] =
                search->exact ? big_to_scaled(search->exact[k]) : scaled_add(search->near[k], step);
        }
    }
    return left == 0;
}

static double scaled_log2(Scaled a)
{
    return a.exponent + log2(complex_abs(scaled_mantissa(a)));
}

/*
 * Each edge of the upper hull of the points (k, log |a_k|) stands for as many roots as it is wide,
 * with the size that its slope gives. They start on that circle, off every axis of symmetry.
 */
static void guess(Search *search)
{
    const int degree = search->polynomial->degree;
    for (int from = 0, to = 0; from < degree; from = to) {
        double steepest = -INFINITY;
        for (int k = from + 1; k <= degree; k++) {
            const double rise =
                (scaled_log2(search->rounded[k]) - scaled_log2(search->rounded[from])) / (k - from);
            to = rise >= steepest ? k : to;
            steepest = fmax(steepest, rise);
        }
        const double whole = floor(-steepest);
        for (int k = from; k < to; k++)
            search->near[k] =
                scaled_make(complex_polar(exp2(-steepest - whole) * (1 + 0.1 / (k + 1)),
                                          2 * M_PI * (k - from) / (to - from) + 0.4 + 2.4 * from),
                            (int32_t)whole);
    }
}

static bool search_roots(Search *search, mpc_t *exact, long bits, const Control *control)
{
    const int degree = search->polynomial->degree;
    for (int k = 0; k <= degree; k++)
        search->rounded[k] = big_to_scaled(search->polynomial->coefficients[k]);
    guess(search);
    converge(search, QUICK_ACCURACY, QUICK_SWEEPS, control);

    /* Doubles may have brought two together, which would then never part. */
    search->exact = exact;
    for (int k = 0; k < degree; k++) {
        add_scaled(exact[k], search->near[k]);
        add_scaled(exact[k],
                   scaled_mul(search->near[k], scaled_make(complex_polar(1, k + 1), -50)));
    }
    /* A cluster is neared by a bit or so a sweep. */
    if (!converge(search, EXACT_ACCURACY, 2 * bits, control))
        return false;

    /* A part below the root's accuracy is what is left of an exact zero. */
    for (int k = 0; k < degree; k++) {
        mpfr_ptr parts[] = {mpc_realref(exact[k]), mpc_imagref(exact[k])};
        for (int j = 0; j < COUNT_OF(parts); j++)
            if (big_real_to_scaled(parts[j]).exponent < search->scales[k].exponent + NOISE)
                mpfr_set_zero(parts[j], 1);
    }
    return true;
}

static double turn_of(Complex z)
{
    const double angle = atan2(z.im, z.re);
    return angle < 0 ? angle + 2 * M_PI : angle;
}

static bool comes_before(Complex a, Complex b)
{
    return turn_of(a) != turn_of(b) ? turn_of(a) < turn_of(b) : complex_abs(a) < complex_abs(b);
}

static void put_in_order(Roots *roots)
{
    for (int k = 0; k < roots->count; k++) {
        const Complex root = complex_from_mpc(roots->exact[k]);
        int place = k;
        for (; place > 0 && comes_before(root, roots->at[place - 1]); place--) {
            roots->at[place] = roots->at[place - 1];
            mpc_swap(roots->exact[place], roots->exact[place - 1]);
        }
        roots->at[place] = root;
    }
    for (int k = 0; k < roots->count; k++) {
        roots->gaps[k] = SCALED_HUGE;
        for (int j = 0; j < k; j++) {
            const Scaled gap = scaled_abs(exact_difference(roots->exact[k], roots->exact[j]));
            roots->gaps[k] = scaled_less(gap, roots->gaps[k]) ? gap : roots->gaps[k];
            roots->gaps[j] = scaled_less(gap, roots->gaps[j]) ? gap : roots->gaps[j];
        }
    }
}

/* The residues of p' / p = d bottom / top. False unless they add up to d. */
static bool count_orders(Roots *roots, Search *search, const Polynomial *top,
                         const Polynomial *bottom, int degree)
{
    int sum = 0;
    for (int k = 0; k < roots->count; k++) {
        double order = 1;
        if (top->degree < degree) {
            evaluate(search, top, roots->exact[k]);
            const Scaled slope = big_to_scaled(search->slope);
            evaluate(search, bottom, roots->exact[k]);
            order = degree * scaled_to_complex(scaled_div(big_to_scaled(search->value), slope)).re;
        }
        if (!(order > 0.5 && order < degree + 0.5))
            return false;
        sum += roots->orders[k] = (int)lround(order);
    }
    return sum == degree;
}

bool roots_find(Roots *roots, const Polynomial *polynomial, const Control *control)
{
    roots->count = 0;
    if (polynomial->degree == 0)
        return true;
    const long bits = mpfr_get_prec(mpc_realref(polynomial->coefficients[0]));
    Polynomial top, bottom;
    polynomial_over_derivative(&top, &bottom, polynomial);
    for (; roots->count < top.degree; roots->count++) {
        mpc_init2(roots->exact[roots->count], bits);
        mpc_set_ui(roots->exact[roots->count], 0, MPC_RNDNN);
    }

    /* A root at 0 has no last place to settle in, and is left out. This copy owns nothing. */
    Polynomial rest = top;
    if (mpc_cmp_si(top.coefficients[0], 0) == 0)
        memcpy(rest.coefficients, top.coefficients + 1, (size_t)rest.degree-- * sizeof(mpc_t));
    Search search = {.polynomial = &rest};
    mpc_init2(search.point, bits);
    mpc_init2(search.value, bits);
    mpc_init2(search.slope, bits);
    big_scratch_init(&search.scratch, bits);
    bool found = search_roots(&search, roots->exact, bits, control);
    if (found)
        put_in_order(roots);
    found = found && count_orders(roots, &search, &top, &bottom, polynomial->degree);
    big_scratch_free(&search.scratch);
    mpc_clear(search.point);
    mpc_clear(search.value);
    mpc_clear(search.slope);
    polynomial_free(&top);
    polynomial_free(&bottom);
    if (!found)
        roots_free(roots);
    return found;
}

void roots_free(Roots *roots)
{
    while (roots->count > 0)
        mpc_clear(roots->exact[--roots->count]);
}

int roots_nearest(const Roots *roots, mpc_srcptr z, Scaled *offset)
{
    int nearest = 0;
    *offset = exact_difference(z, roots->exact[0]);
    for (int k = 1; k < roots->count; k++) {
        const Scaled other = exact_difference(z, roots->exact[k]);
        if (scaled_less(scaled_norm(other), scaled_norm(*offset))) {
            *offset = other;
            nearest = k;
        }
    }
    return nearest;
}

/* Newton's method on the derivative of which the root is a simple one: each step doubles the bits.
 */
static void polish(mpc_ptr root, const Roots *roots, int k, const Polynomial *polynomial)
{
    const long bits = mpfr_get_prec(mpc_realref(root));
    const int order = roots->orders[k] - 1;
    mpc_t value, slope, term;
    BigScratch scratch;
    mpc_init2(value, bits);
    mpc_init2(slope, bits);
    mpc_init2(term, bits);
    big_scratch_init(&scratch, bits);
    mpc_set(root, roots->exact[k], MPC_RNDNN);
    for (long right = 64; right < bits; right *= 2) {
        mpc_set_ui(value, 0, MPC_RNDNN);
        mpc_set_ui(slope, 0, MPC_RNDNN);
        for (int power = polynomial->degree; power >= order; power--) {
            mpc_set(term, polynomial->coefficients[power], MPC_RNDNN);
            for (int j = 0; j < order; j++)
                mpc_mul_si(term, term, power - j, MPC_RNDNN);
            big_mul(slope, root, &scratch);
            mpc_add(slope, slope, value, MPC_RNDNN);
            big_mul(value, root, &scratch);
            mpc_add(value, value, term, MPC_RNDNN);
        }
        if (mpc_cmp_si(slope, 0) == 0)
            break;
        big_div(value, slope, &scratch);
        mpc_sub(root, root, value, MPC_RNDNN);
    }
    big_scratch_free(&scratch);
    mpc_clear(value);
    mpc_clear(slope);
    mpc_clear(term);
}

Scaled roots_beyond(const Roots *roots, int k, const Polynomial *polynomial, mpc_srcptr z,
                    double radius)
{
    mpc_t root;
    mpc_init2(root, mpfr_get_prec(mpc_realref(z)));
    polish(root, roots, k, polynomial);
    mpc_sub(root, z, root, MPC_RNDNN);
    mpfr_ptr distance = mpc_realref(root), edge = mpc_imagref(root);
    mpfr_hypot(distance, mpc_realref(root), mpc_imagref(root), MPFR_RNDN);
    Decimal digits = {0};
    decimal_from_double(&digits, radius);
    decimal_to_mpfr(edge, &digits);
    decimal_free(&digits);
    mpfr_sub(distance, distance, edge, MPFR_RNDN);
    const Scaled beyond = big_real_to_scaled(distance);
    mpc_clear(root);
    return beyond;
}
