#include "plan/newton.h"

#include <stdlib.h>

#include "base/log2.h"
#include "base/memory.h"
#include "dynamics/newton_tolerance.h"
#include "number/big.h"
#include "scene/function.h"

static bool same_function(const Scene *a, const Scene *b)
{
    return scene_same_function(a, b) && decimal_complex_equal(&a->c, &b->c);
}

static bool find_factors(Plan *plan, Control *control, Error *error)
{
    Polynomial polynomial;
    roots_expand(&polynomial, plan->function, &plan->scene.c);
    const bool has_roots = polynomial.degree > 0;
    if (has_roots)
        plan->factors = newton_factors_new(&polynomial, control);
    polynomial_free(&polynomial);
    if (!has_roots || plan->factors)
        return true;
    if (control_cancelled(control))
        return fail_cancelled(error);
    return fail_input(error, "cannot tell the roots of '%s' apart",
                      excerpt(scene_function(&plan->scene)).text);
}

bool newton_outline(Plan *plan, const PlanOptions *options, Control *control, Error *error)
{
    Scene *scene = &plan->scene;
    const Plan *previous = options->previous;
    if (previous && previous->factors && same_function(&previous->scene, scene))
        plan->factors = newton_factors_share(previous->factors);
    else if (!find_factors(plan, control, error))
        return false;
    if (scene->tolerance == 0)
        scene->tolerance = omega_slack(decimal_complex_to_complex(&scene->omega)) *
                           (plan->factors ? tolerance_of_roots(&plan->factors->roots)
                                          : tolerance_of_function(plan->function, plan->c));
    if (plan->factors) {
        plan->degree = plan->factors->degree;
        plan->anchor_count = plan->factors->roots.count;
        memcpy(plan->anchors, plan->factors->roots.at, sizeof plan->anchors);
    }
    return true;
}

static double in_units(const NewtonTables *tables, Scaled length)
{
    return scaled_in_units(length, tables->unit).re;
}

/* The unit makes the farthest root's distance from the centroid, or the tolerance, about 1. */
static void set_offsets(Plan *plan, NewtonTables *tables)
{
    const int roots = plan->anchor_count, count = (roots + 1) * 2 * roots;
    const Scaled *offsets = plan->factors->offsets;
    Scaled size = scaled_real(plan->scene.tolerance);
    for (int k = 0; k < roots; k++)
        size = scaled_max(size, scaled_abs(offsets[roots * 2 * roots + k]));
    tables->unit = scaled_scale(size, M_SQRT2).exponent;
    tables->offsets = allocate((size_t)count, sizeof(Complex));
    for (int k = 0; k < count; k++)
        tables->offsets[k] = scaled_in_units(offsets[k], tables->unit);
}

static void set_leaps(const Plan *plan, NewtonTables *tables)
{
    mpc_t factor;
    mpc_init2(factor, 512); /* omega may be 1e100 */
    decimal_complex_to_mpc(factor, &plan->scene.omega);
    mpc_mul_si(factor, factor, -plan->degree, MPC_RNDNN);
    mpc_ui_div(factor, 1, factor, MPC_RNDNN);
    tables->pull = big_to_scaled(factor);
    mpc_add_ui(factor, factor, 1, MPC_RNDNN);
    tables->shrink = complex_from_mpc(factor);

    BigScratch scratch;
    big_scratch_init(&scratch, 512);
    for (int j = 0; j < NEWTON_LEAPS; j++) {
        tables->leaps[j] = big_to_scaled(factor);
        if (abs(tables->leaps[j].exponent) < SCALED_MOST / 2)
            big_power(factor, 2, &scratch);
    }
    tables->leap_count = complex_norm(tables->shrink) < 1 ? NEWTON_LEAPS : 0;
    big_scratch_free(&scratch);
    mpc_clear(factor);
}

/* Where (z Q - P) / Q is below the last place of z, and Q is near its highest power. */
static void set_far(const Plan *plan, NewtonTables *tables)
{
    const NewtonFactors *factors = plan->factors;
    const int roots = plan->anchor_count;
    double octaves = -INFINITY;
    for (int k = 0; k < roots - 1; k++) {
        const double top = factors->top[k].exponent + 1.5 + newton_bits(plan) + 1;
        octaves = fmax(octaves, top / (roots - k) - tables->unit);
        octaves =
            fmax(octaves, (factors->bottom[k].exponent + 4.0) / (roots - 1 - k) - tables->unit);
    }
    double reach = 0;
    for (int k = 0; k < roots; k++)
        reach = fmax(reach, complex_abs(newton_offsets(plan, roots)[k]));
    tables->far = fmax(exp2(octaves), 1.125 * (reach + sqrt(tables->arrival)));
    tables->far_exponent = exponent_of(tables->far) + 2;
}

double newton_start_distance(const Plan *plan)
{
    const Scene *scene = &plan->scene;
    const bool scaled = !scene_given(scene, "tolerance") || scene->tolerance > 1;
    return scaled ? scene->tolerance / USUAL_TOLERANCE : 1;
}

/*
 * Convergence is quadratic only in units of the gap between roots. Where the scene names its
 * tolerance, that unit is 1.
 */
static void set_smoothing(Plan *plan, NewtonTables *tables)
{
    const Scene *scene = &plan->scene;
    const Roots *roots = &plan->factors->roots;
    const bool automatic = !scene_given(scene, "tolerance");
    const Complex omega = decimal_complex_to_complex(&scene->omega);
    bool quadratic =
        omega.re == 1 && omega.im == 0 && roots->count == plan->degree && scene->tolerance < 0.5;
    for (int k = 0; k < roots->count && roots->count > 1 && automatic; k++)
        quadratic &= gap_scale(roots->gaps[k]) == 1;
    plan->smooth_base = log2_double(scene->tolerance * scene->tolerance);
    plan->smooth_scale = quadratic ? 1 : 0;
    tables->log_square = 2.0F * (float)tables->unit;
    tables->before =
        fmin(pow(in_units(tables, scaled_real(newton_start_distance(plan))), 2), 0x1p100);
}

static bool check_tolerance(const Plan *plan, const PlanOptions *options, Error *error)
{
    const NewtonTables *tables = newton_tables(plan);
    const Roots *roots = &plan->factors->roots;
    const double tolerance = plan->scene.tolerance;
    if (tables->unit > 400)
        return fail_input(error, "the roots of '%s' lie more than 1e120 apart",
                          excerpt(scene_function(&plan->scene)).text);
    double widest = 0, narrowest = INFINITY;
    for (int k = 0; k < roots->count && roots->count > 1; k++) {
        widest = fmax(widest, scaled_to_complex(roots->gaps[k]).re);
        narrowest = fmin(narrowest, scaled_to_complex(roots->gaps[k]).re);
    }
    const bool single = newton_bits(plan) == 24;
    const double finest =
        fmax(FINEST_TOLERANCE * widest, power_of_two(tables->unit - (single ? 56 : 480)));
    if (tolerance < finest)
        return fail_input(error,
                          "tolerance %g is finer than precision %s resolves at a root: use "
                          "at least %.1e",
                          tolerance, precision_names[plan->precision], 1.06 * finest);
    if (single && options->precision == PRECISION_AUTO && narrowest < 0x1p-10 * tolerance)
        return fail_input(error, "floats cannot tell which of a cluster of roots is the nearest");
    return true;
}

bool newton_tables_init(Plan *plan, const PlanOptions *options, Error *error)
{
    NewtonTables *tables = plan->tables;
    set_offsets(plan, tables);
    if (!check_tolerance(plan, options, error))
        return false;
    tables->arrival = pow(in_units(tables, scaled_real(plan->scene.tolerance)), 2);
    set_smoothing(plan, tables);
    set_leaps(plan, tables);
    set_far(plan, tables);

    /* Grade 0 has coefficients, and grade 1 factors. */
    plan->bits = newton_bits(plan);
    plan->grades = 2;
    if (plan->grade == 0 && (plan->precision == PRECISION_DEEP32 || !newton_set_coefficients(plan)))
        plan->grade = 1;
    tables->factored = plan->grade == 1;
    return true;
}

void newton_tables_free(Plan *plan)
{
    NewtonTables *tables = plan->tables;
    free(tables->offsets);
    free(tables);
}
