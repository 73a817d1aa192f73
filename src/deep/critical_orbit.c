#include "deep/critical_orbit.h"

#include <float.h>
#include <stdlib.h>

#include "base/memory.h"
#include "dynamics/graph_big.h"
#include "formula/expr_build.h"
#include "plan/kind.h"

enum { GERM_BITS = 4096, GERM_STEP = -24 };

struct CriticalOrbit {
    const Family *family;
    int turn;
    mpc_t c, z, origin;
    mpc_t slope[2], origin_slope[2]; /* by c along 1 and I; a power needs only the first */
    mpc_t sum, term;
    BigScratch fine, rough;
    BigGraph steps[EXPR_MAX_TURNS + 1];
};

static void set_rate(mpc_ptr rate, const BigGraph *big, const int *nodes, int way)
{
    if (nodes[way] != GRAPH_ZERO)
        mpc_set(rate, big->values[nodes[way]], MPC_RNDNN);
    else if (way == 1 && nodes[0] != GRAPH_ZERO)
        mpc_mul_i(rate, big->values[nodes[0]], 1, MPC_RNDNN);
    else
        mpc_set_ui(rate, 0, MPC_RNDNN);
}

/* Returns the step's derivative by z. */
static Linear take_step(CriticalOrbit *orbit, int index)
{
    const FamilyStep *step = &orbit->family->steps[index];
    BigGraph *big = &orbit->steps[index];
    mpc_set(big->z, orbit->z, MPC_RNDNN);
    big_graph_evaluate(big, USES_Z);
    mpc_set(orbit->z, big->values[step->value], MPC_RNDNN);
    Scaled by_z[2];
    for (int way = 0; way < 2; way++) {
        set_rate(orbit->sum, big, step->by_c, way);
        for (int part = 0; part < 2; part++) {
            set_rate(orbit->term, big, step->by_z, part);
            by_z[part] = big_to_scaled(orbit->term);
            mpc_mul_fr(orbit->term, orbit->term,
                       part ? mpc_imagref(orbit->slope[way]) : mpc_realref(orbit->slope[way]),
                       MPC_RNDNN);
            mpc_add(orbit->sum, orbit->sum, orbit->term, MPC_RNDNN);
        }
        mpc_swap(orbit->slope[way], orbit->sum);
    }
    return (Linear){by_z[0], by_z[1]};
}

/* On an axis a fold has no derivative. That just below it is taken, where the ships have their
 * hulls. */
static void leave_axis(mpfr_ptr part)
{
    if (mpfr_zero_p(part))
        mpfr_set_si_2exp(part, -1, -2 * mpfr_get_prec(part), MPFR_RNDN);
}

static void start_map(CriticalOrbit *orbit, long bits)
{
    const Family *family = orbit->family;
    if (!family->germ.analytic) {
        leave_axis(mpc_realref(orbit->c));
        leave_axis(mpc_imagref(orbit->c));
    }
    for (int k = 0; k <= family->turns; k++) {
        big_graph_init(&orbit->steps[k], &family->steps[k].graph, bits);
        mpc_set(orbit->steps[k].c, orbit->c, MPC_RNDNN);
        big_graph_evaluate(&orbit->steps[k], USES_C);
    }
    decimal_complex_to_mpc(orbit->z, &family->start);
    take_step(orbit, family->turns);
    mpc_set(orbit->origin, orbit->z, MPC_RNDNN);
    for (int way = 0; way < 2; way++)
        mpc_set(orbit->origin_slope[way], orbit->slope[way], MPC_RNDNN);
}

static void init_zero(mpc_ptr number, long bits)
{
    mpc_init2(number, bits);
    mpc_set_ui(number, 0, MPC_RNDNN);
}

CriticalOrbit *critical_orbit_new(const Family *family, mpc_srcptr c, long slope_bits)
{
    const long bits = mpfr_get_prec(mpc_realref(c));
    CriticalOrbit *orbit = allocate(1, sizeof *orbit);
    orbit->family = family;
    const mpc_ptr fine[] = {orbit->c, orbit->z, orbit->origin};
    const mpc_ptr rough[] = {orbit->slope[0],        orbit->slope[1], orbit->origin_slope[0],
                             orbit->origin_slope[1], orbit->sum,      orbit->term};
    for (int k = 0; k < COUNT_OF(fine); k++)
        init_zero(fine[k], bits);
    for (int k = 0; k < COUNT_OF(rough); k++)
        init_zero(rough[k], slope_bits);
    big_scratch_init(&orbit->fine, bits);
    big_scratch_init(&orbit->rough, slope_bits);
    mpc_set(orbit->c, c, MPC_RNDNN);
    if (!family->power)
        start_map(orbit, bits);
    return orbit;
}

void critical_orbit_free(CriticalOrbit *orbit)
{
    const mpc_ptr numbers[] = {orbit->c,        orbit->z,        orbit->origin,
                               orbit->slope[0], orbit->slope[1], orbit->origin_slope[0],
                               orbit->sum,      orbit->term,     orbit->origin_slope[1]};
    for (int k = 0; k < COUNT_OF(numbers); k++)
        mpc_clear(numbers[k]);
    for (int k = 0; !orbit->family->power && k <= orbit->family->turns; k++)
        big_graph_free(&orbit->steps[k]);
    big_scratch_free(&orbit->fine);
    big_scratch_free(&orbit->rough);
    free(orbit);
}

static Scaled difference(CriticalOrbit *orbit, mpc_srcptr a, mpc_srcptr b)
{
    mpc_sub(orbit->term, a, b, MPC_RNDNN);
    return big_to_scaled(orbit->term);
}

void critical_orbit_step(CriticalOrbit *orbit, Atom *atom)
{
    const Germ *germ = &orbit->family->germ;
    if (orbit->family->power) {
        mpc_set(orbit->term, orbit->z, MPC_RNDNN);
        big_power(orbit->term, germ->degree - 1, &orbit->rough);
        big_mul(orbit->slope[0], orbit->term, &orbit->rough);
        mpc_mul_si(orbit->slope[0], orbit->slope[0], germ->degree, MPC_RNDNN);
        mpc_add_ui(orbit->slope[0], orbit->slope[0], 1, MPC_RNDNN);
        big_power(orbit->z, germ->degree, &orbit->fine);
        mpc_add(orbit->z, orbit->z, orbit->c, MPC_RNDNN);
        atom_advance_power(atom, germ, big_to_scaled(orbit->z));
        return;
    }
    const Linear by_z = take_step(orbit, orbit->turn);
    orbit->turn = (orbit->turn + 1) % orbit->family->turns;
    const Linear slope = {difference(orbit, orbit->slope[0], orbit->origin_slope[0]),
                          difference(orbit, orbit->slope[1], orbit->origin_slope[1])};
    atom_advance(atom, germ, difference(orbit, orbit->z, orbit->origin), by_z, slope);
}

/* a.re b.im - a.im b.re */
static void cross(mpfr_ptr result, mpc_srcptr a, mpc_srcptr b)
{
    mpfr_fmms(result, mpc_realref(a), mpc_imagref(b), mpc_imagref(a), mpc_realref(b), MPFR_RNDN);
}

void critical_orbit_correct(CriticalOrbit *orbit, mpc_ptr c)
{
    mpc_sub(orbit->z, orbit->z, orbit->origin, MPC_RNDNN);
    for (int way = 0; way < 2; way++)
        mpc_sub(orbit->slope[way], orbit->slope[way], orbit->origin_slope[way], MPC_RNDNN);
    if (orbit->family->germ.analytic) {
        big_div(orbit->z, orbit->slope[0], &orbit->fine);
    } else {
        cross(mpc_realref(orbit->origin), orbit->z, orbit->slope[1]);
        cross(mpc_imagref(orbit->origin), orbit->slope[0], orbit->z);
        cross(mpc_realref(orbit->term), orbit->slope[0], orbit->slope[1]);
        mpc_div_fr(orbit->z, orbit->origin, mpc_realref(orbit->term), MPC_RNDNN);
    }
    if (mpfr_number_p(mpc_realref(orbit->z)) && mpfr_number_p(mpc_imagref(orbit->z)))
        mpc_sub(c, c, orbit->z, MPC_RNDNN);
}

/* The part of `function` that gives this node, or with no function, z itself. */
static bool step_init(FamilyStep *step, const Expr *function, int node, Error *error)
{
    if (function) {
        Expr alone = *function;
        alone.variables = alone.turn_count = 0;
        alone.phase = -1;
        alone.start = NULL;
        step->tree = expr_cut(&alone, node);
    } else {
        step->tree = expr_parse("z", error);
    }
    if (!step->tree)
        return fail_input(error, "the function is too long");
    step->value = graph_init(&step->graph, step->tree);
    for (int k = 0; k < 2; k++) {
        const bool analytic = expr_is_holomorphic(step->tree, k ? USES_C : USES_Z);
        for (int way = 0; way < 2; way++)
            (k ? step->by_c : step->by_z)[way] =
                way && analytic ? GRAPH_ZERO
                                : graph_derive(&step->graph, step->value, k ? EXPR_C : EXPR_Z, way);
    }
    return true;
}

/* The first step answers two small moves of the start, one twice the other. */
bool family_measure(Family *family, const DecimalComplex *center, Error *error)
{
    const Complex direction = {0.8125, 0.5625};
    mpc_t c, first;
    mpc_init2(c, GERM_BITS);
    mpc_init2(first, GERM_BITS);
    decimal_complex_to_mpc(c, center);
    mpc_set_d_d(first, 0x1p-30, 0x1p-31, MPC_RNDNN); /* a round center may be a degenerate map */
    mpc_add(c, c, first, MPC_RNDNN);
    CriticalOrbit *orbit = critical_orbit_new(family, c, DBL_MANT_DIG);
    Scaled answers[3];
    for (int k = 0; k < 3; k++) {
        mpc_set_d_d(orbit->z, ldexp(k * direction.re, GERM_STEP),
                    ldexp(k * direction.im, GERM_STEP), MPC_RNDNN);
        mpc_add(orbit->z, orbit->z, orbit->origin, MPC_RNDNN);
        take_step(orbit, 0);
        if (k == 0)
            mpc_set(first, orbit->z, MPC_RNDNN);
        answers[k] = difference(orbit, orbit->z, first);
    }
    critical_orbit_free(orbit);
    mpc_clear(c);
    mpc_clear(first);
    const double degree = log2(complex_abs(scaled_to_complex(scaled_div(answers[2], answers[1]))));
    if (!(degree > 1.5 && degree < POLYNOMIAL_MAX_DEGREE + 0.5 &&
          fabs(remainder(degree, 1)) < 0.01))
        return fail_input(error, "miniature sets can be located only where orbits start at a "
                                 "critical point");
    Germ *germ = &family->germ;
    germ->degree = (int)lround(degree);
    germ->lead =
        scaled_div(answers[1], scaled_power(scaled_make(direction, GERM_STEP), germ->degree));
    germ->lead = germ->analytic ? germ->lead : scaled_abs(germ->lead);
    return true;
}

static bool read_map(Family *family, const Plan *plan, Error *error)
{
    const Expr *function = plan->function, *start = function->start;
    if (function->variables > (function->phase >= 0) || function->until)
        return fail_input(error, "miniature sets cannot be located for a function with variables "
                                 "that last, or with 'until'");
    family->germ.analytic = expr_is_holomorphic(function, USES_Z | USES_C);
    family->turns = function->turn_count > 1 ? function->turn_count : 1;
    for (int k = 0; k < family->turns; k++)
        if (!step_init(&family->steps[k], function,
                       family->turns > 1 ? function->turns[k] : function->count - 1, error))
            return false;
    decimal_complex_copy(&family->start, &plan->scene.start);
    return step_init(&family->steps[family->turns], start, start ? start->count - 1 : 0, error) &&
           family_measure(family, &plan->scene.center, error);
}

bool family_init(Family *family, const Scene *scene, Control *control, Error *error)
{
    *family = (Family){.turns = 1};
    if (scene->fractal != FRACTAL_MANDELBROT)
        return fail_input(error, "miniature sets can be located only in the fractal mandelbrot");
    Scene limited = *scene; /* borrows, and is only read */
    limited.iterations = 1;
    limited.method = METHOD_ESCAPE;
    Plan *plan = plan_outline(&limited, &(PlanOptions){0}, control, error);
    if (!plan)
        return false;
    const int degree = expr_power_degree(plan->function);
    family->power =
        degree > 0 && !decimal_sign(&scene->start.re) && !decimal_sign(&scene->start.im);
    family->germ = (Germ){degree, SCALED_ONE, true};
    const bool ok = family->power || read_map(family, plan, error);
    plan_free(plan);
    if (!ok)
        family_free(family);
    return ok;
}

void family_free(Family *family)
{
    for (FamilyStep *step = family->steps; step <= family->steps + family->turns; step++) {
        if (!step->tree)
            continue;
        graph_free(&step->graph);
        expr_free(step->tree);
    }
    decimal_complex_free(&family->start);
}
