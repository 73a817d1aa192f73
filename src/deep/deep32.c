#include "deep/deep32.h"

#include "deep/newton.h"
#include "plan/precision.h"

enum {
    PAIR_BITS = 46,  /* that a sum or product in pairs of floats gets right */
    SPARE_BITS = 10, /* errors may move a sample by a thousandth of a pixel */
    RANGE = 110,     /* of exponents: that of floats, less room for sums of products */
};

static double pixel_bits(const DeepGrid *grid)
{
    return log2(grid->reach / grid->pixel);
}

static double largest_of(const Complex *values, int count)
{
    double largest = 0;
    for (int k = 0; k < count; k++)
        largest = fmax(largest, complex_abs(values[k]));
    return largest;
}

/* From the largest root down to the tolerance. */
static double root_bits(const Plan *plan)
{
    return log2(1 + largest_of(plan->anchors, plan->anchor_count) / plan->scene.tolerance);
}

/*
 * The journey ends in a w + b, where b takes up leading bits, and perhaps a step over a pole. The
 * steps after it lose what cancels in f, once over for each order of a root.
 */
static double newton_bits(const Plan *plan)
{
    const DeepNewtonTables *tables = deep_newton_tables(plan);
    const NewtonStage *last = &tables->stages[tables->stage_count - 1];
    const NewtonStage *linear = last->top == 2 && last->bottom == 1 ? last : last - 1;
    const Complex *terms = tables->terms + linear->first;
    const double shared = log2(largest_of(terms, 2) / complex_abs(terms[0]));
    const double view = pixel_bits(&tables->grid) + shared + log2(plan->iterations) / 2;
    const double cancelled = log2(largest_of(tables->plain.coefficients, plan->degree + 1));
    return cancelled + fmax(view, (plan->degree - plan->anchor_count + 1) * root_bits(plan));
}

static bool newton_fits(const Plan *plan)
{
    return root_bits(plan) < PAIR_BITS - 4 &&
           largest_of(plan->anchors, plan->anchor_count) < exp2(RANGE / 2.0);
}

bool deep32_settle(Plan *plan, const PlanOptions *options, Error *error)
{
    if (options->direct)
        return true;
    const bool fits = newton_fits(plan);
    if (plan->precision == PRECISION_DEEP32 && !fits)
        return fail_input(
            error,
            "precision deep32 cannot hold this tolerance at these roots: use --precision deep");
    if (options->precision == PRECISION_AUTO && options->floats_only && fits &&
        newton_bits(plan) + SPARE_BITS <= PAIR_BITS)
        plan->precision = PRECISION_DEEP32;
    return true;
}
