/* The point is followed in MPFR as c moves, and its form is told from the samples. */
#include "dynamics/critical_formula.h"

#include "dynamics/critical.h"
#include "dynamics/graph_big.h"
#include "formula/polynomial.h"

#define NEAR MPC_RNDNN

enum {
    SECANT_STEPS = 60,
    HIGHEST_ROOT = 2 * POLYNOMIAL_MAX_DEGREE,
    PARTNERS = 6,
    /* A zero of f' of order m is found to only one in m of the bits. */
    HIGHEST_ORDER = 8,
};

typedef struct Tracker {
    const Expr *function;
    Graph graph;
    int value, slope, bend; /* the nodes of f, f' and f'' */
    long bits;
} Tracker;

static bool is_finite(Complex z)
{
    return isfinite(z.re) && isfinite(z.im);
}

/* f'/f'', which has a simple zero at a critical point of any order. */
static void evaluate_ratio(const Tracker *tracker, BigGraph *big, mpc_ptr ratio)
{
    big_graph_evaluate(big, USES_Z);
    mpc_set(ratio, big->values[tracker->slope], NEAR);
    if (mpc_cmp_si(ratio, 0) != 0)
        big_div(ratio, big->values[tracker->bend], &big->scratch);
}

/* Moves big->z to the critical point, by the secant method. */
static bool polish(const Tracker *tracker, BigGraph *big)
{
    mpc_t ratio, before, step;
    const long bits = mpc_get_prec(big->z);
    mpc_init2(ratio, bits);
    mpc_init2(before, bits);
    mpc_init2(step, bits);
    bool arrived = false;
    for (int k = 0; k < SECANT_STEPS && !arrived; k++) {
        evaluate_ratio(tracker, big, ratio);
        if (!mpfr_number_p(mpc_realref(ratio)) || !mpfr_number_p(mpc_imagref(ratio)))
            break;
        arrived = mpc_cmp_si(ratio, 0) == 0 || big_to_scaled(ratio).exponent < 20 - tracker->bits;
        if (k == 0 || arrived) {
            mpc_set(step, ratio, NEAR);
        } else {
            mpc_sub(before, before, ratio, NEAR);
            big_mul(step, ratio, &big->scratch);
            big_div(step, before, &big->scratch);
        }
        mpc_sub(big->z, big->z, step, NEAR);
        mpc_swap(before, ratio);
    }
    mpc_clear(ratio);
    mpc_clear(before);
    mpc_clear(step);
    return arrived;
}

/* Stops early, with every sample the same, where the point does not move. */
static bool track(const Tracker *tracker, Complex point, FitSamples *samples)
{
    const bool finite = is_finite(point);
    const bool multiple = finite && critical_is_multiple(tracker->function, point, fit_place(0));
    BigGraph big;
    big_graph_init(&big, &tracker->graph, tracker->bits * (multiple ? HIGHEST_ORDER : 1));
    mpc_set_d_d(big.z, isinf(point.re) ? 1 : point.re, isinf(point.im) ? 1 : point.im, NEAR);
    mpc_mul_2ui(big.z, big.z, finite ? 0 : (unsigned long)tracker->bits, NEAR);
    bool ok = true, moves = true;
    for (int k = 0; k < FIT_SAMPLES && ok; k++) {
        if (moves) {
            mpc_set_d_d(big.c, fit_place(k).re, fit_place(k).im, NEAR);
            big_graph_evaluate(&big, USES_C);
            if (finite)
                ok = polish(tracker, &big);
            else
                big_graph_evaluate(&big, USES_Z);
        }
        mpc_set(samples->at[k], finite ? big.z : big.values[tracker->value], NEAR);
        moves = k == 0 || !fit_samples_agree(samples->at[0], samples->at[1]);
    }
    big_graph_free(&big);
    return ok;
}

static bool is_constant(CriticalFormula *formula, const FitSamples *own, long bits)
{
    formula->fixed = fit_samples_agree(own->at[0], own->at[1]);
    if (!formula->fixed)
        return false;
    spelling_add_number(&formula->text, own->at[0]);
    mpfr_srcptr const parts[] = {mpc_realref(own->at[0]), mpc_imagref(own->at[0])};
    for (int k = 0; k < 2; k++)
        if (mpfr_regular_p(parts[k]) && mpfr_get_exp(parts[k]) > -bits)
            decimal_from_mpfr(k ? &formula->point.im : &formula->point.re, parts[k],
                              (size_t)(0.302 * (double)bits));
    return true;
}

static void add_spelling(Spelling *to, const Spelling *part)
{
    buffer_add(&to->exact, part->exact.text);
    buffer_add(&to->brief, part->brief.text);
}

/* Adds the root of `radicand` that is `point` at the first sample, where its power is `power`. */
static void add_root(Spelling *text, const Spelling *radicand, int order, Complex point,
                     Complex power)
{
    const double angle = order * atan2(point.im, point.re) - atan2(power.im, power.re);
    const long turn = (lround(angle / (2 * M_PI)) + order) % order;
    const bool bare = order > 2 && radicand->exact.length == 1;
    Buffer before = {0}, after = {0};
    buffer_add(&before, 2 * turn == order ? "-" : text->exact.length > 0 ? "+" : "");
    if (turn > 0 && 2 * turn != order)
        buffer_printf(&before, "exp(%ldpi i/%d)", 2 * turn, order);
    buffer_add(&before, order == 2 ? "sqrt(" : bare ? "" : "(");
    buffer_add(&after, bare ? "" : ")");
    if (order > 2)
        buffer_printf(&after, "^(1/%d)", order);
    spelling_add(text, before.text);
    add_spelling(text, radicand);
    spelling_add(text, after.text);
    buffer_free(&before);
    buffer_free(&after);
}

/* Adds the samples as a root of this order of a rational function, if they are one. */
static bool fit_root(Spelling *text, const FitSamples *samples, int order)
{
    const long bits = mpc_get_prec(samples->at[0]);
    FitSamples powers;
    BigScratch scratch;
    fit_samples_init(&powers, bits);
    big_scratch_init(&scratch, bits);
    for (int k = 0; k < FIT_SAMPLES; k++) {
        mpc_set(powers.at[k], samples->at[k], NEAR);
        big_power(powers.at[k], order, &scratch);
    }
    Spelling radicand = {0};
    const bool found = ratio_fit(&powers, &radicand);
    if (found)
        add_root(text, &radicand, order, complex_from_mpc(samples->at[0]),
                 complex_from_mpc(powers.at[0]));
    spelling_free(&radicand);
    big_scratch_free(&scratch);
    fit_samples_free(&powers);
    return found;
}

/* The other roots of the same function are critical points too. */
static bool is_root(Spelling *text, const Expr *function, const FitSamples *own)
{
    const Complex point = complex_from_mpc(own->at[0]);
    for (int order = 2; order <= HIGHEST_ROOT; order++) {
        Complex slope;
        expr_evaluate(function, complex_mul(point, complex_polar(1, 2 * M_PI / order)),
                      fit_place(0), &slope);
        if (complex_abs(slope) < 1e-6 && fit_root(text, own, order))
            return true;
    }
    return false;
}

/* Whether this point and `partner` are the two solutions of a quadratic equation. */
static bool is_paired(Spelling *text, const Tracker *tracker, const FitSamples *own,
                      Complex partner)
{
    FitSamples mean, offset;
    fit_samples_init(&mean, tracker->bits);
    fit_samples_init(&offset, tracker->bits);
    bool found = track(tracker, partner, &mean);
    for (int k = 0; k < FIT_SAMPLES; k++) {
        mpc_add(mean.at[k], mean.at[k], own->at[k], NEAR);
        mpc_div_2ui(mean.at[k], mean.at[k], 1, NEAR);
        mpc_sub(offset.at[k], own->at[k], mean.at[k], NEAR);
    }
    found = found && ratio_fit(&mean, text) && fit_root(text, &offset, 2);
    if (!found)
        spelling_free(text);
    fit_samples_free(&mean);
    fit_samples_free(&offset);
    return found;
}

bool critical_formula(CriticalFormula *formula, const Expr *function, const Complex *points,
                      int count, int which, long bits)
{
    *formula = (CriticalFormula){0};
    Tracker tracker = {.function = function, .bits = bits + FIT_GUARD_BITS};
    tracker.value = graph_init(&tracker.graph, function);
    tracker.slope = graph_derive(&tracker.graph, tracker.value, EXPR_Z, false);
    tracker.bend = graph_derive(&tracker.graph, tracker.slope, EXPR_Z, false);
    FitSamples own;
    fit_samples_init(&own, tracker.bits);

    const bool tracked = track(&tracker, points[which], &own);
    const bool finite = tracked && is_finite(points[which]);
    bool found = tracked && (is_constant(formula, &own, bits) || ratio_fit(&own, &formula->text));
    found = found || (finite && is_root(&formula->text, function, &own));
    for (int k = 0; k < count && k < PARTNERS && finite && !found; k++)
        found = k != which && is_finite(points[k]) &&
                is_paired(&formula->text, &tracker, &own, points[k]);

    fit_samples_free(&own);
    graph_free(&tracker.graph);
    return found;
}

void critical_formula_free(CriticalFormula *formula)
{
    spelling_free(&formula->text);
    decimal_complex_free(&formula->point);
}
