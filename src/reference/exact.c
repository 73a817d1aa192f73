#include "reference/exact.h"

#include <stdlib.h>

#include "base/memory.h"
#include "dynamics/finder.h"
#include "dynamics/graph_big.h"
#include "dynamics/infinity.h"
#include "formula/polynomial.h"
#include "plan/formula.h"
#include "plan/formula_nodes.h"
#include "plan/newton.h"
#include "reference/gather.h"
#include "scene/view.h"

enum { MOST_DOUBLINGS = 4 };

struct Exact {
    const Plan *plan;
    const Scene *scene;
    Expr *function;
    Graph graph, start; /* the second has no nodes where the function has no start */
    int f, step, next;  /* nodes: the function, Newton's step, and the next z */
    int axes,
        slopes[2]; /* for distances: the variables that are z's rates by the sample along each */
    long bits;     /* to begin with */
};

/* One orbit under way. */
typedef struct Run {
    const Exact *exact;
    BigGraph big;
    const Control *control;
    uint64_t steps;
    Complex end; /* as in ExactSample */
    Gatherer gatherer;
} Run;

typedef struct End {
    Sample sample;
    Complex z;
} End;

static bool is_general(const Plan *plan)
{
    return plan->kernel == KERNEL_FORMULA;
}

/* A view that passes over a critical point of order k needs its depth k times over. */
static long first_bits(const Exact *exact)
{
    enum { SPARE = 64, HIGHEST_ORDER = 8 };
    const Plan *plan = exact->plan;
    const double order =
        plan->kernel == KERNEL_DEEP_POWER || plan->kernel == KERNEL_POWER
            ? plan->degree
            : fmin(HIGHEST_ORDER, fmax(2, infinity_of(exact->function, NULL).peak));
    return SPARE + lround((double)(view_bits(exact->scene) - SPARE) * (plan->julia ? order : 1));
}

Exact *exact_new(const Plan *plan, const Scene *typed)
{
    Error unused; /* the plan shows that the function parses */
    Exact *exact = allocate(1, sizeof *exact);
    /* A tuned kernel's scene may have been recast. Any other has the start that the plan chose. */
    const Scene *scene = plan->degree > 0 ? typed : &plan->scene;
    *exact = (Exact){plan, scene, .function = plan_parse(plan, scene, &unused)};
    exact->f = graph_init(&exact->graph, exact->function);
    const NewtonNodes nodes = formula_nodes(&exact->graph, exact->f, plan);
    exact->step = nodes.step;
    exact->next = nodes.next;
    if (exact->function->start)
        graph_init(&exact->start, exact->function->start);
    exact->axes = (plan->detail == DETAIL_DISTANCE) + formula_needs_jacobian(plan);
    for (int axis = 0; axis < exact->axes; axis++) {
        const Complex dc = {!plan->julia && axis == 0, !plan->julia && axis == 1};
        exact->slopes[axis] = graph_carry_rates(&exact->graph, dc);
        if (exact->start.nodes)
            graph_carry_rates(&exact->start, dc);
    }
    exact->bits = first_bits(exact);
    return exact;
}

void exact_free(Exact *exact)
{
    if (!exact)
        return;
    graph_free(&exact->graph);
    graph_free(&exact->start);
    expr_free(exact->function);
    free(exact);
}

double exact_cost(const Exact *exact)
{
    double products = 0;
    for (int k = 0; k < exact->graph.count; k++) {
        const ExprNode *node = &exact->graph.nodes[k];
        const bool series = node->op == EXPR_POW || (node->op > EXPR_NEG && node->op < EXPR_CONJ);
        products += !(node->uses & USES_Z) ? 0 : series ? 40 : 1;
    }
    return products * (200 + pow((double)exact->bits / 16, 1.7));
}

/* False once cancelled. */
static bool advance(Run *run)
{
    BigGraph *big = &run->big;
    big_graph_evaluate(big, USES_Z);
    if (run->gatherer.gather->kind != GATHER_NOTHING)
        gatherer_step(&run->gatherer, complex_from_mpc(big->z),
                      big_graph_value(big, run->exact->next), complex_from_mpc(big->c));
    big_graph_advance(big, run->exact->next);
    run->steps++;
    return !control_cancelled(run->control);
}

/* Whether z, of which `rough` is the nearest double, is within the bailout. */
static bool is_within(Run *run, Complex rough)
{
    const Plan *plan = run->exact->plan;
    if (!(fabs(complex_norm(rough) / plan->escape - 1) < 0x1p-32))
        return complex_norm(rough) < plan->escape;
    mpc_abs(run->big.scratch.first, run->big.z, MPFR_RNDN);
    return mpfr_cmp_d(run->big.scratch.first, plan->bailout) <= 0;
}

static End undecided(const Run *run)
{
    return (End){.sample.count = COUNT_UNDECIDED, .z = complex_from_mpc(run->big.z)};
}

/* dz / dpixel, or what stands for it as in translate_orbit_gradient. */
static Scaled slope_of(const Run *run)
{
    const Scene *scene = run->exact->scene;
    const Scaled pixel = scaled_scale(scaled_from_decimal(&scene->radius), 2.0 / scene->height);
    const Scaled z = big_to_scaled(run->big.z);
    Scaled rates[2] = {SCALED_ZERO, SCALED_ZERO};
    for (int axis = 0; axis < run->exact->axes; axis++)
        rates[axis] =
            scaled_mul(pixel, big_to_scaled(run->big.variables[run->exact->slopes[axis]]));
    if (run->exact->axes == 1)
        return rates[0];
    const Complex mirrored = {scaled_to_complex(scaled_div(rates[0], z)).re,
                              -scaled_to_complex(scaled_div(rates[1], z)).re};
    return isfinite(complex_abs(mirrored)) ? scaled_mul(z, scaled_make(mirrored, 0)) : SCALED_ZERO;
}

static End escaped(Run *run, int32_t count, Complex before)
{
    const Plan *plan = run->exact->plan;
    const Scaled slope = plan->detail == DETAIL_DISTANCE ? slope_of(run) : SCALED_ZERO;
    const Complex z = complex_from_mpc(run->big.z);
    const float log_norm = log2_double(complex_norm(z));
    End end = {{count,
                is_general(plan)
                    ? formula_fraction(plan, log2_double(complex_norm(before)), log_norm)
                    : escape_fraction(plan, log_norm),
                0, 0},
               z};
    if (!scaled_is_zero(slope)) {
        const Complex ratio = scaled_to_complex(scaled_div(big_to_scaled(run->big.z), slope));
        const Complex distance = complex_scale(ratio, log_norm * M_LN2 / 2);
        if (fabs(distance.re) + fabs(distance.im) < 1e18) {
            end.sample.a = (float)distance.re;
            end.sample.b = (float)distance.im;
        }
    }
    return end;
}

static End follow_to_escape(Run *run)
{
    const Plan *plan = run->exact->plan;
    Complex before = {0, 0};
    for (int32_t n = 0;; n++) {
        const Complex z = complex_from_mpc(run->big.z);
        if (!is_within(run, z))
            return escaped(run, n, before);
        if (n == plan->iterations || !advance(run))
            return undecided(run);
        before = z;
    }
}

/* Whether z is within the tolerance of a root that is `distance` away, to a double's last places.
 */
static bool has_arrived(const Run *run, int root, double distance)
{
    const Exact *exact = run->exact;
    const double tolerance = exact->plan->scene.tolerance;
    if (fabs(distance / tolerance - 1) > 0x1p-32)
        return distance < tolerance;
    Polynomial f;
    polynomial_init(&f, exact->function, &exact->scene->c, mpc_get_prec(run->big.z));
    const Scaled beyond =
        roots_beyond(&exact->plan->factors->roots, root, &f, run->big.z, tolerance);
    polynomial_free(&f);
    return beyond.re <= 0;
}

/* Newton on a polynomial. */
static End follow_to_anchor(Run *run)
{
    const Plan *plan = run->exact->plan;
    double before = newton_start_distance(plan);
    for (int32_t n = 0;; n++) {
        Scaled offset;
        const int root = roots_nearest(&plan->factors->roots, run->big.z, &offset);
        const double distance = fmin(complex_abs(scaled_to_complex(offset)), 1e150);
        if (has_arrived(run, root, distance)) {
            const float fraction = arrival_fraction(plan, log2_double(before * before),
                                                    log2_double(distance * distance));
            return (End){{n, fraction, (float)root, 0}, complex_from_mpc(run->big.z)};
        }
        if (n == plan->iterations || !advance(run))
            return undecided(run);
        before = distance;
    }
}

/* For an orbit that was to arrive, and has passed the bailout at step n. */
static End left(Run *run, int32_t n, Complex before)
{
    const Plan *plan = run->exact->plan;
    if (formula_tables(plan)->orbit == ORBIT_NEWTON || n > plan->iterations)
        return undecided(run);
    return (End){escaped(run, n, before).sample, {POINT_INFINITY, 0}};
}

/* Newton on any function, or a map whose orbits settle, as plan/formula.h defines arrival. */
static End follow_to_root(Run *run)
{
    const Exact *exact = run->exact;
    const Plan *plan = exact->plan;
    const FormulaTables *tables = formula_tables(plan);
    const int32_t bits = (int32_t)mpc_get_prec(run->big.z);
    const Scaled noise = {1, 0, plan->basins.arrives ? 8 - 2 * bits : -bits};
    /* Squared steps, which by a repelling point in a deep view are too short for doubles. */
    Scaled before = scaled_real(tables->first_w.re), last = before;
    const double distrust = plan->basins.arrives ? 0 : 1e-200;
    Complex z = complex_from_mpc(run->big.z);
    if (plan->basins.arrives && !is_within(run, z))
        return left(run, 0, (Complex){0, 0});
    for (int32_t n = 1; n <= tables->steps && advance(run); n++) {
        const Complex from = z;
        z = complex_from_mpc(run->big.z);
        const Scaled length = scaled_norm(
            scaled_add(big_to_scaled(run->big.values[exact->step]),
                       scaled_scale(big_to_scaled(run->big.values[exact->f]), distrust)));
        if (!is_within(run, z))
            return left(run, n, from);
        const Scaled slack = scaled_scale(noise, complex_norm(z) + tables->arrival);
        if (!scaled_less(scaled_real(tables->arrival), last) &&
            !scaled_less(scaled_add(last, slack), length))
            return (End){{n - NEWTON_LAG,
                          formula_arrival_fraction(plan, log2_double(scaled_to_complex(before).re),
                                                   log2_double(scaled_to_complex(last).re)),
                          0, 0},
                         z};
        before = last;
        last = length;
    }
    return undecided(run);
}

static End follow_on_sphere(Run *run)
{
    const Plan *plan = run->exact->plan;
    const double far = formula_tables(plan)->far;
    bool infinite = false;
    for (int32_t n = 0; n < plan->iterations && advance(run); n++) {
        const Complex z = complex_from_mpc(run->big.z);
        infinite = !(fabs(z.re) < far && fabs(z.im) < far);
        if (infinite)
            mpc_set_d(run->big.z, far, MPC_RNDNN);
    }
    return (End){.sample.count = infinite ? plan->iterations : COUNT_UNDECIDED,
                 .z = complex_from_mpc(run->big.z)};
}

/* The orbit of the point (x, y), in pixels, with its start moved by `jitter`. */
static End follow(Run *run, double x, double y, Complex jitter)
{
    const Plan *plan = run->exact->plan;
    const Scene *scene = run->exact->scene;
    BigGraph *big = &run->big;
    view_point(plan->julia ? big->z : big->c, scene, x, y);
    decimal_complex_to_mpc(plan->julia ? big->c : big->z, plan->julia ? &scene->c : &scene->start);
    if (!plan->julia && mpc_cmp_si(big->z, 0) == 0) /* the plan may have chosen a start */
        mpc_set_d_d(big->z, plan->start.re, plan->start.im, MPC_RNDNN);
    mpc_set_d_d(big->spare, jitter.re, jitter.im, MPC_RNDNN);
    mpc_add(big->z, big->z, big->spare, MPC_RNDNN);
    for (int k = 0; k < big->graph->variables; k++)
        mpc_set_ui(big->variables[k], 0, MPC_RNDNN);
    for (int axis = 0; axis < run->exact->axes && plan->julia; axis++)
        mpc_set_si_si(big->variables[run->exact->slopes[axis]], !axis, axis, MPC_RNDNN);
    if (run->exact->start.nodes)
        big_graph_begin(big, &run->exact->start);
    big_graph_evaluate(big, USES_C);
    if (!is_general(plan))
        return scene_is_newton(scene) ? follow_to_anchor(run) : follow_to_escape(run);
    const OrbitKind orbit = formula_tables(plan)->orbit;
    return orbit_arrives(orbit)    ? follow_to_root(run)
           : orbit == ORBIT_SPHERE ? follow_on_sphere(run)
                                   : follow_to_escape(run);
}

static void note_end(Run *run, End end)
{
    const Complex mark = end.sample.count < 0 ? end.z : complex_polar(1, 2.4 * end.sample.count);
    run->end = complex_add(complex_scale(run->end, 2), mark);
}

static Sample paired_sample(Run *run, const Region *region, int column, int row)
{
    const Plan *plan = run->exact->plan;
    const uint32_t seed = formula_seed(plan, region);
    End ends[2];
    for (int k = 0; k < 2; k++) {
        const Complex jitter = {formula_jitter(seed, column, row, k, 0),
                                formula_jitter(seed, column, row, k, 1)};
        ends[k] = follow(run, column + 0.5 + region->dx, row + 0.5 + region->dy,
                         complex_scale(jitter, formula_tables(plan)->spread));
        note_end(run, ends[k]);
    }
    const int gone = (ends[0].sample.count >= 0) + (ends[1].sample.count >= 0);
    const bool together =
        gone ? gone == 2 : complex_norm(complex_sub(ends[0].z, ends[1].z)) < TOGETHER_NORM;
    return (Sample){.count = together ? 0 : COUNT_UNDECIDED};
}

static Sample single_sample(Run *run, const Region *region, int column, int row)
{
    End end = follow(run, column + 0.5 + region->dx, row + 0.5 + region->dy, (Complex){0, 0});
    note_end(run, end);
    if (run->exact->plan->detail == DETAIL_POINT) {
        const bool held = fabs(end.z.re) < POINT_INFINITY && fabs(end.z.im) < POINT_INFINITY;
        end.sample.a = held ? (float)end.z.re : POINT_INFINITY;
        end.sample.b = held ? (float)end.z.im : 0;
    }
    const int *shown = run->exact->function->shown;
    float *const values[SHOWN_COUNT] = {&end.sample.a, &end.sample.b};
    for (int k = 0; k < SHOWN_COUNT; k++)
        if (shown[k] >= 0)
            *values[k] = (float)complex_from_mpc(run->big.variables[shown[k]]).re;
    return gatherer_finish(&run->gatherer, end.sample, complex_from_mpc(run->big.z),
                           complex_from_mpc(run->big.c));
}

bool samples_match(const Plan *plan, Sample got, Sample want)
{
    if (public_count(got.count) != public_count(want.count))
        return false;
    if (plan->detail == DETAIL_ROOT)
        return got.a == want.a;
    if (plan->detail == DETAIL_VALUES) {
        const float value = want.count < 0 ? want.b : want.a;
        return !(fabsf((want.count < 0 ? got.b : got.a) - value) > 0.5F + 1e-4F * fabsf(value));
    }
    if (plan->detail == DETAIL_POINT && (want.count < 0) == (plan->scene.method == METHOD_FINAL))
        return hypotf(got.a - want.a, got.b - want.b) <= 0.01F * (1 + hypotf(want.a, want.b));
    return true;
}

long exact_bits(const Exact *exact)
{
    return exact->bits;
}

ExactSample exact_sample(const Exact *exact, const Region *region, int i, int j, long bits,
                         const Control *control)
{
    const Plan *plan = exact->plan;
    Run run = {.exact = exact, .control = control, .gatherer = gatherer_new(plan)};
    big_graph_init(&run.big, &exact->graph, bits);
    const bool paired = is_general(plan) && formula_tables(plan)->paired;
    const Sample sample = (paired ? paired_sample : single_sample)(
        &run, region, region->x + i * region->step, region->y + j * region->step);
    big_graph_free(&run.big);
    return (ExactSample){sample, run.end, run.steps};
}

long exact_confirm(const Exact *exact, const Region *region, int i, int j, ExactSample *outcome,
                   const Control *control)
{
    long bits = exact->bits;
    for (int k = 0; k < MOST_DOUBLINGS; k++, bits *= 2) {
        const Sample coarser = outcome->sample;
        *outcome = exact_sample(exact, region, i, j, 2 * bits, control);
        if (samples_match(exact->plan, coarser, outcome->sample))
            break;
    }
    return bits;
}
