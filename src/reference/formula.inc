/*
 * The iterations of any function in the type Real: the definition of their counts and of the
 * methods final and sensitivity. Included once for float and once for double, after pair.inc.
 */
#include "reference/tree.inc"

/*
 * f / f'. Without a complex derivative, the x + iy that solves x along_x + y along_y = f.
 * Also gives the value of the function.
 */
static Pair NAME(newton_step)(const Expr *function, Pair z, Pair c, Pair *f)
{
    Pair values[EXPR_MAX_NODES], none[EXPR_MAX_VARIABLES] = {0};
    const Pair zero = {0, 0};
    *f = NAME(evaluate)(function, z, c, none, values);
    const Pair along_x = NAME(change)(function, values, (Pair){1, 0}, zero, none);
    const Pair q = NAME(quotient)(*f, along_x);
    if (expr_is_holomorphic(function, USES_Z))
        return q;
    const Pair r =
        NAME(quotient)(NAME(change)(function, values, (Pair){0, 1}, zero, none), along_x);
    const Real y = NAME(quotient)((Pair){q.im, 0}, (Pair){r.im, 0}).re;
    return (Pair){q.re - y * r.re, y};
}

static Pair NAME(relaxed)(const Plan *plan, Pair z, Pair step)
{
    return NAME(sub)(z, NAME(mul)(step, NAME(from)(formula_tables(plan)->relax)));
}

/* What an orbit carries besides z. The rates, only for distances, are by a pixel along each axis.
 */
typedef struct NAME(Carried) {
    Pair variables[EXPR_MAX_VARIABLES];
    int axes; /* 1 is enough where there is a complex derivative */
    Pair slopes[2], rates[2][EXPR_MAX_VARIABLES];
} NAME(Carried);

/* One step of the plan's function, or of its start. */
static Pair NAME(advance)(const Plan *plan, const Expr *function, Pair z, Pair c,
                          NAME(Carried) * carried)
{
    Pair values[EXPR_MAX_NODES];
    const Real pixel = plan->julia ? 0 : (Real)plan->grid.pixel;
    const Pair dc[2] = {{pixel, 0}, {0, pixel}};
    z = NAME(evaluate)(function, z, c, carried->variables, values);
    for (int k = 0; k < carried->axes; k++)
        carried->slopes[k] =
            NAME(change)(function, values, carried->slopes[k], dc[k], carried->rates[k]);
    return z;
}

static bool NAME(beyond)(const Plan *plan, Pair z)
{
    return !(NAME(norm)(z) <= (Real)plan->escape);
}

/* Takes a step, and returns the squared length by which arrival is told. */
static Real NAME(measured_step)(const Plan *plan, Pair *z, Pair c, NAME(Carried) * carried)
{
    const Pair from = *z, one = {1, 0};
    if (!plan->basins.arrives) {
        Pair f;
        const Pair step = NAME(newton_step)(plan->function, from, c, &f);
        *z = NAME(relaxed)(plan, from, step);
        return NAME(norm)(NAME(add)(step, NAME(scale)(f, (Real)formula_tables(plan)->distrust)));
    }
    *z = NAME(advance)(plan, plan->function, from, c, carried);
    if (!basins_have_cycles(&plan->basins))
        return NAME(norm)(NAME(sub)(*z, from));
    Pair sum = NAME(quotient)(one, NAME(sub)(*z, from));
    for (int k = 0; k < plan->basins.count; k++) {
        const Sink *sink = &plan->basins.sinks[k];
        if (sink->weight > 0)
            sum = NAME(add)(sum, NAME(quotient)((Pair){(Real)sink->weight, 0},
                                                NAME(sub)(from, NAME(from)(sink->point))));
    }
    return NAME(norm)(NAME(quotient)(one, sum));
}

/* For an orbit that was to arrive, and has passed the bailout at step n. */
static End NAME(left)(const Plan *plan, int32_t n, Pair before, Pair z)
{
    if (formula_tables(plan)->orbit == ORBIT_NEWTON || n > plan->iterations)
        return (End){.sample.count = COUNT_UNDECIDED, .z = NAME(widen)(z)};
    return (End){{n, formula_fraction(plan, LOG2(NAME(norm)(before)), LOG2(NAME(norm)(z))), 0, 0},
                 {INFINITY, 0}};
}

static End NAME(follow_to_root)(const Plan *plan, Pair z, Pair c, NAME(Carried) * carried,
                                Work *work)
{
    const FormulaTables *tables = formula_tables(plan);
    const Real arrival = (Real)tables->arrival;
    Real before = (Real)tables->first_w.re, last = before; /* squared steps */
    Pair mark = z;
    int32_t count = COUNT_UNDECIDED;
    if (tables->orbit == ORBIT_SETTLE && NAME(beyond)(plan, z))
        return NAME(left)(plan, 0, (Pair){0, 0}, z);

    for (int32_t n = 1; n <= tables->steps && take_step(work); n++) {
        const Pair from = z;
        const Real length = NAME(measured_step)(plan, &z, c, carried);
        note_step(work, NAME(widen)(z));
        if (NAME(beyond)(plan, z))
            return NAME(left)(plan, n, from, z);
        const Real noise = (Real)tables->noise * (NAME(norm)(z) + arrival);
        if (last <= arrival + noise && length <= last + noise)
            return (End){
                {n - NEWTON_LAG, formula_arrival_fraction(plan, LOG2(before), LOG2(last)), 0, 0},
                NAME(widen)(z)};
        before = last;
        last = length;

        /* Brent's test: an orbit that returns exactly to z_m, m a power of two, is in a cycle. */
        if (z.re == mark.re && z.im == mark.im && plan->function->variables == 0)
            count = COUNT_CYCLE;
        if ((n & (n - 1)) == 0)
            mark = z;
    }
    return (End){.sample.count = count, .z = NAME(widen)(z)};
}

static End NAME(follow_on_sphere)(const Plan *plan, Pair z, Pair c, NAME(Carried) * carried,
                                  Work *work)
{
    const Real far = (Real)formula_tables(plan)->far;
    Pair f;
    bool infinite = false;
    for (int32_t n = 0; n < plan->iterations && take_step(work); n++) {
        z = plan->scene.fractal == FRACTAL_NEWTON
                ? NAME(relaxed)(plan, z, NAME(newton_step)(plan->function, z, c, &f))
                : NAME(advance)(plan, plan->function, z, c, carried);
        infinite = !(fabs((double)z.re) < far && fabs((double)z.im) < far);
        if (infinite)
            z = (Pair){far, 0};
    }
    return (End){.sample.count = infinite ? plan->iterations : COUNT_UNDECIDED,
                 .z = NAME(widen)(z)};
}

/* g / |g|^2, for the gradient g of ln |z|. */
static Pair NAME(inverse_gradient)(Pair z, const Pair *slopes)
{
    const Pair mirrored = {NAME(quotient)(slopes[0], z).re, -NAME(quotient)(slopes[1], z).re};
    return NAME(div)((Pair){1, 0}, mirrored);
}

static End NAME(escaped)(const Plan *plan, int32_t count, Pair before, Pair z,
                         const NAME(Carried) * carried)
{
    const float log_norm = LOG2(NAME(norm)(z));
    End end = {{count, formula_fraction(plan, LOG2(NAME(norm)(before)), log_norm), 0, 0},
               NAME(widen)(z)};
    if (plan->detail == DETAIL_DISTANCE) {
        const Pair ratio = carried->axes == 1 ? NAME(div)(z, carried->slopes[0])
                                              : NAME(inverse_gradient)(z, carried->slopes);
        const float log_modulus = log_norm * 0.34657359F; /* ln 2 / 2 */
        const float a = (float)ratio.re * log_modulus, b = (float)ratio.im * log_modulus;
        if (fabsf(a) + fabsf(b) < 1e18F) {
            end.sample.a = a;
            end.sample.b = b;
        }
    }
    return end;
}

static End NAME(follow_to_escape)(const Plan *plan, Pair z, Pair c, NAME(Carried) * carried,
                                  Work *work)
{
    Pair before = {0, 0};
    for (int32_t n = 0;; n++) {
        if (NAME(beyond)(plan, z))
            return NAME(escaped)(plan, n, before, z, carried);
        if (n == plan->iterations || !take_step(work))
            return (End){.sample.count = COUNT_UNDECIDED, .z = NAME(widen)(z)};
        before = z;
        z = NAME(advance)(plan, plan->function, z, c, carried);
        note_step(work, NAME(widen)(z));
    }
}

/* The orbit of a sample, with its start moved by `jitter` times the spread. */
static End NAME(follow)(const Plan *plan, Complex point, Complex jitter, Work *work)
{
    const FormulaTables *tables = formula_tables(plan);
    const Pair c = NAME(from)(plan->julia ? plan->c : point);
    Pair z = NAME(add)(NAME(from)(plan->julia ? point : plan->start),
                       NAME(scale)(NAME(from)(jitter), (Real)tables->spread));
    const Real pixel = plan->julia ? (Real)plan->grid.pixel : 0;
    NAME(Carried)
    carried = {.axes = (plan->detail == DETAIL_DISTANCE) + formula_needs_jacobian(plan),
               .slopes = {{pixel, 0}, {0, pixel}}};
    if (plan->function->start)
        z = NAME(advance)(plan, plan->function->start, z, c, &carried);
    work->last = NAME(widen)(z);
    work->c = NAME(widen)(c);
    End end = orbit_arrives(tables->orbit)    ? NAME(follow_to_root)(plan, z, c, &carried, work)
              : tables->orbit == ORBIT_SPHERE ? NAME(follow_on_sphere)(plan, z, c, &carried, work)
                                              : NAME(follow_to_escape)(plan, z, c, &carried, work);
    float *const values[SHOWN_COUNT] = {&end.sample.a, &end.sample.b};
    for (int k = 0; k < SHOWN_COUNT; k++)
        if (plan->function->shown[k] >= 0)
            *values[k] = (float)carried.variables[plan->function->shown[k]].re;
    return end;
}

static bool NAME(stay_together)(End first, End second)
{
    if (first.sample.count >= 0 || second.sample.count >= 0)
        return first.sample.count >= 0 && second.sample.count >= 0;
    return NAME(norm)(NAME(sub)(NAME(from)(first.z), NAME(from)(second.z))) < (Real)TOGETHER_NORM;
}
