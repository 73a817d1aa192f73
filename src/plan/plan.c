#include "plan/plan.h"

#include <assert.h>
#include <float.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/log2.h"
#include "base/memory.h"
#include "dynamics/finder.h"
#include "dynamics/infinity.h"
#include "dynamics/newton_tolerance.h"
#include "plan/kind.h"
#include "plan/newton.h"
#include "plan/precision.h"
#include "plan/recast.h"
#include "plan/wide.h"
#include "scene/bailout.h"
#include "scene/function.h"
#include "scene/view.h"

/* Nearer than this to an attractor, further steps add only a constant to the count. */
#define INTERIOR_TOLERANCE 0.01

#define ENTRY(name) extern const PlanKind plan_kind_##name;
#include "plan_kinds.inc"
#undef ENTRY

const PlanKind *plan_kind(const Plan *plan)
{
#define ENTRY(name) &plan_kind_##name,
    static const PlanKind *const kinds[] = {
#include "plan_kinds.inc"
    };
#undef ENTRY
    for (int i = 0; i < COUNT_OF(kinds); i++)
        if (kinds[i]->kernel == plan_runner(plan))
            return kinds[i];
    abort(); /* every kernel has a kind */
}

static double round_to(Precision precision, mpfr_srcptr value)
{
    return precision == PRECISION_F32 ? mpfr_get_flt(value, MPFR_RNDN)
                                      : mpfr_get_d(value, MPFR_RNDN);
}

static void split(Precision precision, const Decimal *exact, double *high, double *rest)
{
    MPFR_DECL_INIT(value, 128);
    decimal_to_mpfr(value, exact);
    *high = round_to(precision, value);
    mpfr_sub_d(value, value, *high, MPFR_RNDN);
    *rest = round_to(precision, value);
}

void plan_set_precision(Plan *plan, Precision precision)
{
    const Scene *scene = &plan->scene;
    const ViewAxes axes = view_axes(scene);
    Grid *grid = &plan->grid;
    plan->precision = precision;
    plan->bits = precision == PRECISION_F32 ? FLT_MANT_DIG : DBL_MANT_DIG;
    grid->width = scene->width;
    grid->height = scene->height;
    grid->pixel = 2 * decimal_to_double(&scene->radius) / scene->height;
    grid->right = complex_scale(axes.right, grid->pixel);
    grid->down = complex_scale(axes.down, grid->pixel);
    split(precision, &scene->center.re, &grid->center.re, &grid->rest.re);
    split(precision, &scene->center.im, &grid->center.im, &grid->rest.im);
}

void plan_set_bailout(Plan *plan, double bailout, double degree)
{
    plan->bailout = bailout;
    plan->escape = bailout * bailout;
    /* Well below it, since last points are rounded, and held to 1e15. */
    plan->gather.escape = fmin(plan->escape, 1e29) / 2;
    plan->smooth_base = log2_float(fmaxf(log2_double(plan->escape), 0x1p-10F));
    plan->smooth_scale = (float)(1 / log2(degree));
}

static void choose_bailout(Plan *plan)
{
    const int degree = plan->degree > 2 ? plan->degree : 2;
    const double largest_c = plan->julia ? complex_abs(plan->c) : view_reach(&plan->scene);
    const double bailout = scene_bailout(&plan->scene, degree, largest_c);
    plan_set_bailout(plan, bailout, degree);

    /* Beyond max(|c|, 2) an orbit grows. From 0, a larger c is itself the point that escapes. */
    const bool from_zero = !plan->julia && plan->start.re == 0 && plan->start.im == 0;
    const bool clear_of_rounding = bailout > 2.01 || largest_c < 1.99;
    plan->monotone = bailout >= 2 && (from_zero || (largest_c <= bailout && clear_of_rounding));
}

static Kernel choose_kernel(const Plan *plan, const PlanOptions *options)
{
    const Scene *scene = &plan->scene;
    if (is_point_scene(scene))
        return KERNEL_POINTS;
    if (options->general || plan->degree == 0 || plan->detail == DETAIL_POINT ||
        (scene->fractal == FRACTAL_NEWTON && plan->gather.kind != GATHER_NOTHING) ||
        scene->method == METHOD_SENSITIVITY || plan->basins.arrives)
        return KERNEL_FORMULA;
    return scene->fractal == FRACTAL_NEWTON ? KERNEL_NEWTON : KERNEL_POWER;
}

static bool wants_cycles(Detail detail)
{
    return detail == DETAIL_PERIOD || detail == DETAIL_MULTIPLIER;
}

static bool choose_detail(Plan *plan, Detail wanted, Error *error)
{
    const Scene *scene = &plan->scene;
    const bool newton = scene->fractal == FRACTAL_NEWTON;
    const bool counted = !is_point_scene(scene) && scene->method != METHOD_FINAL &&
                         scene->method != METHOD_SENSITIVITY;
    if (wanted == DETAIL_DISTANCE && (newton || !counted))
        return fail_input(error, "only mandelbrot and julia, by the methods escape and distance, "
                                 "have a distance field");
    if (wanted == DETAIL_DISTANCE && plan->basins.arrives)
        return fail_input(error, "orbits that arrive have no distance field: use --ending escape");
    if (wanted == DETAIL_ROOT && !(newton && counted && plan->degree > 0))
        return fail_input(error, "only newton on a polynomial has a root field, and only with "
                                 "Newton's own finder: use --field final");
    if (wanted == DETAIL_POINT && (is_point_scene(scene) || scene->method == METHOD_SENSITIVITY))
        return fail_input(error, "this fractal or method has no final field");

    if (wants_cycles(wanted) && (newton || !counted || scene->finder != FINDER_AUTO))
        return fail_input(error, "only mandelbrot and julia, by the methods escape and distance, "
                                 "have periods and multipliers");

    if (wanted != DETAIL_NONE)
        plan->detail = wanted;
    else if (expr_shows_values(plan->function))
        plan->detail = DETAIL_VALUES;
    else if (scene->method == METHOD_FINAL || plan->basins.arrives)
        plan->detail = DETAIL_POINT;
    else if (counted && newton)
        plan->detail = DETAIL_ROOT;
    else if (counted && (scene->method == METHOD_DISTANCE || scene->relief > 0))
        plan->detail = DETAIL_DISTANCE;
    return true;
}

/* Numbers cannot tell an arrival from an escape, so they are of escapes wherever there are any. */
static bool wants_escapes(const Plan *plan, const PlanOptions *options)
{
    return options->detail == DETAIL_DISTANCE ||
           (options->numbers &&
            (plan->scene.bailout > 0 ||
             infinity_of(plan->function, plan->julia ? &plan->c : NULL).kind != INFINITY_ORDINARY));
}

static bool choose_ending(Plan *plan, const PlanOptions *options, Error *error)
{
    Scene *scene = &plan->scene;
    if (scene->finder != FINDER_AUTO && scene->fractal != FRACTAL_NEWTON) {
        plan->basins.arrives = scene->method == METHOD_ESCAPE;
        if (scene->tolerance == 0)
            scene->tolerance =
                USUAL_TOLERANCE * omega_slack(decimal_complex_to_complex(&scene->omega));
        return true;
    }
    /* The inside of a Julia set is shown by arrival; that of the parameter plane, by its cycles. */
    if (scene->interior != INTERIOR_FLAT && scene->fractal == FRACTAL_JULIA && !options->numbers) {
        scene->ending = ENDS_ARRIVAL;
        scene->tolerance = scene->tolerance > 0 ? scene->tolerance : INTERIOR_TOLERANCE;
    }
    if (scene->fractal > FRACTAL_JULIA || scene->method != METHOD_ESCAPE ||
        wants_cycles(options->detail) ||
        (scene->ending == ENDS_AUTO && wants_escapes(plan, options)))
        return true;
    if (!basins_find(&plan->basins, scene, plan->function, error))
        return false;
    if (scene->interior != INTERIOR_FLAT && plan->julia && plan->function->variables == 0)
        plan->basins.arrives = plan->basins.count > 0;
    if (plan->basins.arrives && scene->tolerance == 0)
        scene->tolerance = USUAL_TOLERANCE;
    return true;
}

/* Another finder has the roots and the tolerance of Newton's method, and is then a map like any. */
static bool choose_finder(Plan *plan, const PlanOptions *options, Control *control, Error *error)
{
    Scene *scene = &plan->scene;
    char *function = duplicate(scene_function(scene));
    free(scene->function);
    scene->function = function;
    scene->fractal = scene_is_newton(scene) ? FRACTAL_NEWTON : FRACTAL_JULIA;
    plan->function = scene_parse(scene, error);
    if (!plan->function || !newton_outline(plan, options, control, error))
        return false;
    if (scene->fractal == FRACTAL_NEWTON)
        return true;
    plan->degree = 0;
    newton_factors_release(plan->factors);
    plan->factors = NULL;
    expr_free(plan->function);
    return (plan->function = scene_map(scene, error)) != NULL;
}

static bool choose_start(Plan *plan, const PlanOptions *options, Error *error)
{
    Scene *scene = &plan->scene;
    const long bits = lround(fmax((double)view_bits(scene), (double)options->orbit_bits));
    if (!start_choose(scene, bits, plan->start_note, error))
        return false;
    return (plan->function = scene_map(scene, error)) != NULL;
}

static bool draw_outline(Plan *plan, const PlanOptions *options, Control *control, Error *error)
{
    const Scene *scene = &plan->scene;
    plan->iterations = (int32_t)scene->iterations;
    plan->julia = scene->fractal != FRACTAL_MANDELBROT;
    plan->c = decimal_complex_to_complex(&scene->c);
    if (!(view_reach(scene) <= 1e100 && complex_abs(plan->c) <= 1e100))
        return fail_input(error, "center, radius and c must stay within 1e100 of the origin");
    if (scene_finds_roots(scene) ? !choose_finder(plan, options, control, error)
                                 : !choose_start(plan, options, error))
        return false;
    plan->start = decimal_complex_to_complex(&scene->start);
    const bool shows =
        !options->numbers && options->detail == DETAIL_NONE && scene_shows_values(scene);
    if (shows) {
        expr_free(plan->function);
        plan->function = scene_parse_shown(scene, error);
    } else if (!choose_ending(plan, options, error)) {
        return false;
    }
    if (!options->general && options->detail != DETAIL_POINT && !plan->basins.arrives)
        recast_as_power(plan, options->orbit_bits);
    if (scene->fractal != FRACTAL_NEWTON)
        plan->degree = expr_power_degree(plan->function);
    if (!choose_detail(plan, options->detail, error))
        return false;
    if (!options->numbers)
        plan->gather = gather_of(scene, plan->basins.arrives || scene->fractal == FRACTAL_NEWTON);
    plan->studies_inside = wants_cycles(plan->detail) ||
                           (scene->interior != INTERIOR_FLAT && !plan->julia && !options->numbers);
    if (plan->studies_inside && plan->function->variables > (plan->function->phase >= 0))
        return fail_input(error, "the inside cannot be studied where a function has prev or a "
                                 "variable that lasts: use --interior flat");
    plan->kernel = choose_kernel(plan, options);
    choose_bailout(plan);
    return true;
}

Plan *plan_outline(const Scene *scene, const PlanOptions *options, Control *control, Error *error)
{
    assert(scene->iterations > 0 && scene->iterations <= SCENE_MAX_ITERATIONS);
    if (!scene_check(scene, error))
        return NULL;
    Plan *plan = allocate(1, sizeof *plan);
    scene_clone(&plan->scene, scene);
    if (draw_outline(plan, options, control, error))
        return plan;
    plan_free(plan);
    return NULL;
}

Expr *plan_parse(const Plan *plan, const Scene *scene, Error *error)
{
    return plan->detail == DETAIL_VALUES ? scene_parse_shown(scene, error)
                                         : scene_map(scene, error);
}

/* Cycles are sought in doubles, or along the routes of the parameter plane. */
static void note_unseen_cycles(Plan *plan)
{
    const bool too_deep = plan_is_wide(plan) && view_bits_needed(&plan->scene) > DBL_MANT_DIG - 8;
    if (plan->studies_inside &&
        (too_deep || (plan->julia && plan_runner(plan) == KERNEL_DEEP_MAP))) {
        plan->studies_inside = false;
        snprintf(plan->note, sizeof plan->note,
                 "at this depth no cycles are sought for this function, so the inside is flat");
    }
}

Plan *plan_build(const Plan *outline, Precision precision, int grade, const PlanOptions *options,
                 Control *control, Error *error)
{
    static _Atomic uint64_t serials;
    Plan *plan = allocate(1, sizeof *plan);
    *plan = *outline;
    plan->serial = ++serials;
    newton_factors_share(plan->factors);
    scene_clone(&plan->scene, &outline->scene);
    plan->function = plan_parse(plan, &plan->scene, error);
    plan_set_precision(plan, precision);
    plan->grade = grade;
    plan->grades = 1;
    if (precision_perturbs(precision) && plan->kernel != KERNEL_FORMULA)
        plan->kernel = plan->kernel == KERNEL_POWER ? KERNEL_DEEP_POWER : KERNEL_DEEP_NEWTON;
    else if (plan->kernel == KERNEL_POWER && plan->gather.kind != GATHER_NOTHING)
        plan->kernel = KERNEL_FORMULA; /* the tuned kernel sees only where its blocks end */

    PlanOptions own = *options;
    own.direct &= !plan->studies_inside; /* which is done along the tables */
    const PlanKind *kind = plan_kind(plan);
    if (!kind->build || kind->build(plan, &own, control, error)) {
        note_unseen_cycles(plan);
        return plan;
    }
    plan_free(plan);
    return NULL;
}

void plan_free(Plan *plan)
{
    if (!plan)
        return;
    if (plan->tables)
        plan_kind(plan)->release(plan);
    if (plan->function)
        expr_free(plan->function);
    newton_factors_release(plan->factors);
    scene_free(&plan->scene);
    free(plan);
}
