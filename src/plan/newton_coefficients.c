/* The form of Newton's step with coefficients, and what rounding does to it at roots and poles. */
#include "plan/newton.h"

typedef struct Limits {
    double range;    /* of a modulus whose square must be a normal number */
    double root;     /* the most that rounding may move an orbit near a root, over the tolerance */
    double pole;     /* and a pole, over its distance from the roots */
    double harmless; /* a disc so small holds no stable pixel */
} Limits;

/* Probes judge floats further. Doubles get a wide margin, as a deep view is not probed. */
static const Limits FLOAT_LIMITS = {0x1p60, 0x1p-8, 0x1p-18, 0x1p-26};
static const Limits DOUBLE_LIMITS = {0x1p500, 0x1p-28, 0x1p-36, 0x1p-56};

/* From coefficients of z^k in a quantity that grows as z^degree. */
static NewtonSum sum_of(const Scaled *coefficients, int count, int degree, Scaled factor,
                        int32_t unit)
{
    NewtonSum sum = {0};
    for (int k = count - 1; k >= 0; k--) {
        if (sum.count > 0)
            sum.powers[sum.count - 1]++;
        if (!scaled_is_zero(coefficients[k]))
            sum.terms[sum.count++] =
                scaled_in_units(scaled_mul(coefficients[k], factor), (degree - k) * unit);
    }
    sum.count += sum.count == 0;
    return sum;
}

static bool is_real(const NewtonSum *sum)
{
    bool real = true;
    for (int k = 0; k < sum->count; k++)
        real &= sum->terms[k].im == 0;
    return real;
}

double newton_sum_magnitude(const NewtonSum *sum, double modulus)
{
    double total = 0;
    for (int k = 0; k < sum->count; k++) {
        total += sqrt(complex_norm(sum->terms[k]));
        for (int power = 0; power < sum->powers[k]; power++)
            total *= modulus;
    }
    return total;
}

/* Rounding errors at a root add up while the orbit creeps in, and blur the step that arrives. */
static bool roots_are_sharp(const Plan *plan, double roundoff, double allowed)
{
    const NewtonTables *tables = newton_tables(plan);
    const int roots = plan->anchor_count;
    const Complex pull = scaled_to_complex(tables->pull);
    for (int k = 0; k < roots; k++) {
        const Complex *offsets = newton_offsets(plan, k);
        const double size = complex_abs(offsets[2 * roots - 1]) + sqrt(tables->arrival);
        double bottom = 1;
        for (int j = roots; j < 2 * roots - 1; j++)
            bottom *= complex_abs(offsets[j]);
        const double sums = newton_sum_magnitude(&tables->top, size) +
                            complex_abs(pull) * size * newton_sum_magnitude(&tables->bottom, size);
        const double share = (double)plan->degree / plan->factors->roots.orders[k];
        const double rate = complex_abs(complex_add((Complex){1, 0}, complex_scale(pull, share)));
        const double gain = rate < 1 ? fmin(1, -log(rate)) : 1;
        if (!(roundoff * (size + sums / bottom) <= allowed * sqrt(tables->arrival) * gain))
            return false;
    }
    return true;
}

/* |Q| at about `distance` from a pole. */
static double bottom_near(const Complex *poles, int count, int pole, double distance)
{
    double product = 1;
    for (int j = 0; j < count; j++)
        product *= fmax(complex_abs(complex_sub(poles[pole], poles[j])), distance);
    return product;
}

static bool poles_are_sharp(const Plan *plan, double roundoff, const Limits *limits)
{
    NewtonTables *tables = plan->tables;
    const int roots = plan->anchor_count;
    const Complex *poles = newton_offsets(plan, roots) + roots;
    for (int k = 0; k < roots - 1; k++) {
        double nearest = INFINITY;
        for (int j = 0; j < roots; j++)
            nearest = fmin(nearest, complex_abs(newton_offsets(plan, j)[roots + k]));
        const double blur = limits->pole * nearest;
        const double noise =
            roundoff * newton_sum_magnitude(&tables->bottom, complex_abs(poles[k]));
        if (!(noise <= bottom_near(poles, roots - 1, k, blur)))
            return false;
        tables->careful |= bottom_near(poles, roots - 1, k, limits->harmless) * limits->range < 1;
    }
    return true;
}

static bool is_mirrored(const Complex *roots, int count, Complex signs)
{
    int pairs = 0;
    for (int k = 0; k < count; k++)
        for (int j = 0; j < count; j++)
            pairs += roots[j].re == signs.re * roots[k].re && roots[j].im == signs.im * roots[k].im;
    return pairs == count;
}

static NewtonWatch watch_of(const Complex *offsets, int count)
{
    NewtonWatch watch = {.fold_re = is_mirrored(offsets, count, (Complex){-1, 1}),
                         .fold_im = is_mirrored(offsets, count, (Complex){1, -1})};
    for (int k = 0; k < count; k++)
        if ((!watch.fold_re || offsets[k].re <= 0) && (!watch.fold_im || offsets[k].im <= 0))
            watch.roots[watch.count++] = complex_scale(offsets[k], -1);
    return watch;
}

bool newton_set_coefficients(Plan *plan)
{
    NewtonTables *tables = plan->tables;
    const NewtonFactors *factors = plan->factors;
    const int roots = plan->anchor_count;
    const Limits *limits = newton_bits(plan) == 24 ? &FLOAT_LIMITS : &DOUBLE_LIMITS;
    const double roundoff = power_of_two(-newton_bits(plan));
    tables->top = sum_of(factors->top, roots, roots, scaled_scale(tables->pull, -1), tables->unit);
    tables->bottom = sum_of(factors->bottom, roots, roots - 1, SCALED_ONE, tables->unit);
    tables->real = tables->shrink.im == 0 && is_real(&tables->top) && is_real(&tables->bottom);
    tables->tiny = 1 / (limits->range * limits->range);
    tables->watch = watch_of(newton_offsets(plan, roots), roots);

    /* A view about a pole at the centroid may have pixels finer than any step could make. */
    tables->careful = plan->kernel == KERNEL_NEWTON &&
                      ldexp(plan->grid.pixel, -tables->unit) < 0x1p8 * limits->harmless;
    return tables->leap_count > 0 &&
           newton_sum_magnitude(&tables->bottom, M_SQRT2 * tables->far) < 8 * limits->range &&
           roots_are_sharp(plan, roundoff, limits->root) && poles_are_sharp(plan, roundoff, limits);
}
