/*
 * Newton's method on a polynomial in the type Real: the definition of its count, with the tables
 * of plan/newton.h. Included once for float and once for double, after pair.inc.
 */

typedef struct {
    Pair z; /* from the anchor */
    int anchor;
    int32_t n;
} NAME(Orbit);

/* z from one of the points of newton_offsets. */
static Pair NAME(from_point)(const Plan *plan, const NAME(Orbit) * orbit, int point)
{
    return NAME(add)(orbit->z, NAME(from)(newton_offsets(plan, orbit->anchor)[point]));
}

/* The squared distance to the nearest root, and of equals the first. */
static Real NAME(nearest_root)(const Plan *plan, const NAME(Orbit) * orbit, int *root)
{
    Real least = NAME(norm)(NAME(from_point)(plan, orbit, 0));
    *root = 0;
    for (int k = 1; k < plan->anchor_count; k++) {
        const Real distance = NAME(norm)(NAME(from_point)(plan, orbit, k));
        if (distance < least) {
            least = distance;
            *root = k;
        }
    }
    return least;
}

static Pair NAME(shifted)(Pair a, int exponent)
{
    return (Pair){(Real)ldexp(a.re, exponent), (Real)ldexp(a.im, exponent)};
}

/* Brings the larger part into [1, 2), and adds what that takes out to the exponent. */
static Pair NAME(normalized)(Pair a, int *exponent)
{
    const int shift = NAME(extent)(a) > 0 ? ilogb((double)NAME(extent)(a)) : 0;
    *exponent += shift;
    return NAME(shifted)(a, -shift);
}

static Pair NAME(inverse)(Pair a)
{
    return NAME(scale)((Pair){a.re, -a.im}, 1 / NAME(norm)(a));
}

static Pair NAME(times_scaled)(Pair a, Scaled factor, int *exponent)
{
    *exponent += factor.exponent;
    return NAME(normalized)(NAME(mul)(a, NAME(from)(scaled_mantissa(factor))), exponent);
}

/* Takes z 2^exponent, far from the centroid, through the steps that only multiply it. */
static bool NAME(leap)(const Plan *plan, NAME(Orbit) * orbit, int exponent)
{
    const NewtonTables *tables = newton_tables(plan);
    if (exponent >= tables->far_exponent) {
        for (int j = tables->leap_count - 1; j >= 0; j--) {
            int after = exponent;
            const Pair next = NAME(times_scaled)(orbit->z, tables->leaps[j], &after);
            if (after >= tables->far_exponent && 1 << j < plan->iterations - orbit->n) {
                orbit->z = next;
                orbit->n += 1 << j;
                exponent = after;
            }
        }
        orbit->z = NAME(times_scaled)(orbit->z, tables->leaps[0], &exponent);
        orbit->n++;
    }
    orbit->z = NAME(shifted)(orbit->z, exponent);
    return exponent <= tables->far_exponent + NEWTON_TOO_FAR && orbit->n <= plan->iterations;
}

/* False at a pole, and where the orbit does not come back within the limit. */
static bool NAME(step_by_factors)(const Plan *plan, NAME(Orbit) * orbit, int nearest)
{
    const NewtonTables *tables = newton_tables(plan);
    const int roots = plan->anchor_count;
    Pair top = NAME(from)(scaled_mantissa(tables->pull)), bottom = {1, 0};
    int above = tables->pull.exponent, below = 0;
    for (int k = 0; k < roots; k++)
        top = NAME(normalized)(NAME(mul)(top, NAME(from_point)(plan, orbit, k)), &above);
    for (int k = roots; k < 2 * roots - 1; k++)
        bottom = NAME(normalized)(NAME(mul)(bottom, NAME(from_point)(plan, orbit, k)), &below);
    /* Tested before dividing, because shaders need not propagate infinities or NaN. */
    if (!(NAME(norm)(bottom) >= 1))
        return false;
    const Pair move = NAME(mul)(top, NAME(inverse)(bottom));
    int exponent = above - below;

    *orbit = (NAME(Orbit)){NAME(from_point)(plan, orbit, nearest), nearest, orbit->n + 1};
    if (exponent <= tables->far_exponent + NEWTON_LONG_STEP) {
        orbit->z = NAME(add)(orbit->z, NAME(shifted)(move, exponent));
        return true;
    }
    const Pair centered = NAME(from_point)(plan, orbit, 2 * roots - 1);
    orbit->z = NAME(normalized)(NAME(add)(move, NAME(shifted)(centered, -exponent)), &exponent);
    orbit->anchor = roots;
    return NAME(leap)(plan, orbit, exponent);
}

/* Squares and multiplies from the highest bit of a positive exponent down. */
static Pair NAME(raised)(Pair z, int exponent)
{
    if (exponent == 1)
        return z;
    const Pair even = NAME(square)(NAME(raised)(z, exponent / 2));
    return exponent % 2 ? NAME(mul)(even, z) : even;
}

static Pair NAME(sum_at)(const NewtonSum *sum, Pair z)
{
    Pair value = {0, 0};
    for (int k = 0; k < sum->count; k++) {
        value = NAME(add)(value, NAME(from)(sum->terms[k]));
        if (sum->powers[k] > 0)
            value = NAME(mul)(value, NAME(raised)(z, sum->powers[k]));
    }
    return value;
}

static bool NAME(step_by_coefficients)(const Plan *plan, NAME(Orbit) * orbit, int nearest)
{
    const NewtonTables *tables = newton_tables(plan);
    const Real far = (Real)tables->far;
    const Pair z = orbit->z;
    const Pair near = {(Real)fmin(fmax((double)z.re, -far), far),
                       (Real)fmin(fmax((double)z.im, -far), far)};
    const Pair bottom = NAME(sum_at)(&tables->bottom, near);
    if (NAME(norm)(bottom) >= (Real)tables->tiny) {
        orbit->z = NAME(add)(NAME(mul)(z, NAME(from)(tables->shrink)),
                             NAME(mul)(NAME(sum_at)(&tables->top, near), NAME(inverse)(bottom)));
        orbit->n++;
        return true;
    }
    if (!tables->careful || !NAME(step_by_factors)(plan, orbit, nearest))
        return false;
    orbit->z = NAME(from_point)(plan, orbit, 2 * plan->anchor_count - 1);
    orbit->anchor = plan->anchor_count;
    return true;
}

static Sample NAME(iterate_newton)(const Plan *plan, Complex point, const Control *control,
                                   uint64_t *iterations)
{
    const NewtonTables *tables = newton_tables(plan);
    NAME(Orbit) orbit = {NAME(from)(point), tables->anchor, 0}, mark = {.anchor = -1};
    Real before = (Real)tables->before;

    for (int32_t taken = 0;; taken++, ++*iterations) {
        int root;
        const Real distance = NAME(nearest_root)(plan, &orbit, &root);
        if (distance <= (Real)tables->arrival)
            return (Sample){orbit.n,
                            arrival_fraction(plan, LOG2(before) + tables->log_square,
                                             LOG2(distance) + tables->log_square),
                            (float)root, 0};

        /* Brent's test: an orbit that returns exactly to a marked point is in a cycle. */
        if (orbit.anchor == mark.anchor && orbit.z.re == mark.z.re && orbit.z.im == mark.z.im)
            return (Sample){.count = COUNT_CYCLE};
        if (taken >= NEWTON_FIRST_MARK && (taken & (taken - 1)) == 0)
            mark = orbit;
        if (orbit.n == plan->iterations || control_cancelled(control) ||
            !(tables->factored ? NAME(step_by_factors)(plan, &orbit, root)
                               : NAME(step_by_coefficients)(plan, &orbit, root)))
            return (Sample){.count = COUNT_UNDECIDED};
        before = distance;
    }
}
