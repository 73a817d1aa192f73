#include "plan/formula.h"

#include <float.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/memory.h"
#include "dynamics/attractors.h"
#include "dynamics/critical.h"
#include "dynamics/infinity.h"
#include "formula/expr_build.h"
#include "formula/translate.h"
#include "plan/kind.h"
#include "plan/precision.h"
#include "plan/probe.h"

/* What counts as infinite, where orbits must be followed to the end. Its square fits a float. */
#define VAST 1e19

static bool is_newton(const Plan *plan)
{
    return plan->scene.fractal == FRACTAL_NEWTON;
}

/* The methods that look at where orbits end, and not at when. */
static bool looks_at_ends(const Plan *plan)
{
    return plan->scene.method == METHOD_FINAL || plan->scene.method == METHOD_SENSITIVITY;
}

/* Whether the function takes the plane to no more than a curve, as one with real values does. */
static bool is_flat(const Plan *plan)
{
    for (int k = 0; k < CRITICAL_SEEDS; k++) {
        Complex along_x, along_y;
        expr_evaluate(plan->function, critical_seed(k), plan->c, &along_x);
        expr_evaluate_along(plan->function, critical_seed(k), plan->c, (Complex){0, 1},
                            (Complex){0, 0}, &along_y);
        const double area = along_x.re * along_y.im - along_x.im * along_y.re;
        if (!(fabs(area) <= 1e-9 * complex_abs(along_x) * complex_abs(along_y)))
            return false;
    }
    return true;
}

static bool check_function(const Plan *plan, const PlanOptions *options, Error *error)
{
    const Excerpt name = excerpt(scene_function(&plan->scene));
    const int uses = expr_uses(plan->function);
    if (!(uses & USES_Z))
        return fail_input(error, "function '%s' does not use z, so there is nothing to iterate",
                          name.text);
    if (!plan->julia && !(uses & USES_C))
        return fail_input(error,
                          "function '%s' does not use c, so every point of the parameter plane "
                          "would be the same: use --fractal julia or --fractal newton",
                          name.text);
    if (!plan->julia && plan->scene.method == METHOD_SENSITIVITY)
        return fail_input(error, "method sensitivity makes no sense for mandelbrot: it compares "
                                 "two orbits of one map; use --fractal julia");
    if (plan->detail == DETAIL_DISTANCE && plan->function->until)
        return fail_input(error, "distance and relief need orbits that pass the bailout, and until "
                                 "ends them sooner: use --method escape and --relief 0");
    if (options->detail == DETAIL_ROOT)
        return fail_input(error, "the general path numbers no roots: use --field final");
    if (is_newton(plan) && !expr_is_holomorphic(plan->function, USES_Z) && is_flat(plan))
        return fail_input(error,
                          "Newton's method needs roots that are points, but the values of '%s' lie "
                          "on a curve, and so would its roots",
                          name.text);
    return true;
}

/* An orbit that does not depend on c would leave the parameter plane blank. */
static bool settle_start(Plan *plan, Error *error)
{
    if (plan->julia || !expr_is_plain(plan->function) || start_serves(plan->function, plan->start))
        return true;
    /* Where orbits go on from infinity, a pole is as good a start as infinity is. */
    const Complex next = expr_evaluate(plan->function, plan->start, critical_seed(0), NULL);
    if (formula_tables(plan)->orbit == ORBIT_SPHERE && !isfinite(complex_abs(next)) &&
        start_serves(plan->function, (Complex){1e9, 0}))
        return true;
    Complex start;
    const bool critical = start_suggest(plan->function, &start);
    if (!start_serves(plan->function, start))
        return fail_input(error, "the orbits of '%s' do not depend on c: use --fractal julia",
                          excerpt(scene_function(&plan->scene)).text);
    if (plan->start.re != 0 || plan->start.im != 0)
        return fail_input(error,
                          "the orbit of this start is the same for every c, as from a pole "
                          "or a fixed point: try --start %.12g%+.12gi",
                          start.re, start.im);
    plan->start = start;
    snprintf(plan->note, sizeof plan->note,
             "the orbit of 0 is the same for every c, so orbits start at %.9g%+.9gi, %s; --start "
             "chooses another point",
             start.re, start.im,
             critical ? "a critical point" : "for want of a point that is critical for every c");
    return true;
}

/* The largest of a number's magnitude and its inverse; 1 for 0. */
static double extremity(Complex value)
{
    const double size = complex_abs(value);
    return size > 0 ? fmax(size, 1 / size) : 1;
}

static double most_extreme(const Expr *function)
{
    double most = function->start ? most_extreme(function->start) : 1;
    for (int k = 0; k < function->count; k++)
        most = fmax(most, extremity(function->nodes[k].value));
    return most;
}

/* The lower half of a pair of floats needs room below it. */
static bool floats_have_range(const Plan *plan)
{
    if (most_extreme(plan->function) > (plan_is_wide(plan) ? 1e22 : 1e30))
        return false;
    return !plan_is_wide(plan) || fmax(plan->bailout, view_reach(&plan->scene)) <= VAST;
}

/* Passes over the grades that cannot hold the constants, or even tell the pixels apart. */
static bool settle_type(Plan *plan, const PlanOptions *options, Error *error)
{
    const bool fits = !formula_float_range(plan) || floats_have_range(plan);
    if (plan->precision == PRECISION_F32 && plan->detail == DETAIL_VALUES &&
        plan->iterations > 1 << FLT_MANT_DIG)
        return fail_input(error, "a variable in precision f32 cannot count so many steps");
    if (!plan_is_wide(plan))
        return fits ||
               fail_input(error, "the constants of '%s' are beyond the range of precision f32",
                          excerpt(scene_function(&plan->scene)).text);
    const double needed = view_bits_needed(&plan->scene) + 2;
    plan->grades = wide_grades(plan->precision);
    plan->grade += !fits;
    while (plan->grade + 1 < plan->grades && wide_bits(plan->precision, plan->grade) < needed)
        plan->grade++;
    plan->bits = wide_bits(plan->precision, plan->grade);
    return plan->bits >= needed || options->direct ||
           fail_input(error,
                      "without perturbation this view needs over %.0f bits, where precision %s has "
                      "%d",
                      floor(needed), precision_names[plan->precision], plan->bits);
}

static void choose_orbit(Plan *plan, const Infinity *infinity)
{
    const Scene *scene = &plan->scene;
    FormulaTables *tables = plan->tables;
    const bool finds = is_newton(plan) || scene->finder != FINDER_AUTO;
    const bool comes_back = finds || infinity->kind == INFINITY_ORDINARY;
    tables->orbit = looks_at_ends(plan) && comes_back ? ORBIT_SPHERE
                    : finds                           ? ORBIT_NEWTON
                    : plan->basins.arrives            ? ORBIT_SETTLE
                                                      : ORBIT_ESCAPE;
    if (plan->detail == DETAIL_ROOT)
        plan->detail = DETAIL_POINT;
    tables->paired = scene->method == METHOD_SENSITIVITY;
    tables->keeps_end =
        tables->paired || plan->detail == DETAIL_POINT || plan->function->shown[SHOWN_INSIDE] >= 0;
    tables->steps = plan->iterations + (orbit_arrives(tables->orbit) ? NEWTON_LAG : 0);
    if (tables->orbit == ORBIT_ESCAPE && !tables->paired && plan->detail != DETAIL_VALUES)
        tables->symmetry = symmetry_of(plan->function);
    tables->spread = fmin(0.005, decimal_to_double(&scene->radius) / 200);

    if (tables->orbit == ORBIT_SPHERE || tables->orbit == ORBIT_NEWTON || scene->bailout > 0)
        return;
    if (tables->paired && !plan->function->until)
        plan->bailout = VAST;
    else if (plan->degree == 0)
        plan->bailout = infinity->bailout;
    if (infinity->kind == INFINITY_ATTRACTS && !plan->julia)
        plan->bailout = fmax(plan->bailout, view_reach(scene));
    if (infinity->kind == INFINITY_ORDINARY && tables->orbit == ORBIT_ESCAPE)
        snprintf(
            plan->note, sizeof plan->note,
            "infinity does not attract this function, so the count is of steps until |z| first "
            "passes %g; --method final or sensitivity may show more",
            plan->bailout);
}

/*
 * Whether only an orbit that is lost passes the bailout. In the parameter plane, returns to a
 * critical point at infinity do count: they show the cycles, which are not known there.
 */
static bool never_escapes(const Plan *plan, const Infinity *infinity)
{
    const OrbitKind orbit = formula_tables(plan)->orbit;
    return orbit == ORBIT_NEWTON || (orbit == ORBIT_SETTLE && plan->scene.bailout == 0 &&
                                     infinity->kind == INFINITY_ORDINARY &&
                                     (plan->julia || !infinity_is_critical(plan->function)));
}

/* The limits that depend on the precision, and the constants of smooth color. */
static void set_limits(Plan *plan, const Infinity *infinity)
{
    FormulaTables *tables = plan->tables;
    const bool single = formula_float_range(plan);
    const double far = fmin(VAST / 10, pow(1e280, 1 / infinity->peak));
    /* A float, so that the leading part of a wide number tells whether it is there. */
    tables->far = (float)(single ? fmin(far, pow(1e30, 1 / infinity->peak)) : far);
    const double bailout = tables->orbit == ORBIT_SPHERE   ? VAST
                           : never_escapes(plan, infinity) ? fmin(far, 1e14)
                                                           : plan->bailout;
    plan_set_bailout(plan, bailout, fmax(2, infinity->degree));

    const bool essential = infinity->kind == INFINITY_ESSENTIAL;
    const float span = log2f((float)fmax(2, infinity->degree)) + 0.5F;
    tables->low_level = essential ? fminf(0, plan->smooth_base - span) : plan->smooth_base - span;
    tables->high_level = plan->smooth_base + (essential ? 0.35F : span);
    if (plan->function->until)
        tables->low_level = plan->smooth_base; /* its counts have no fraction */

    tables->relax = complex_div((Complex){1, 0}, decimal_complex_to_complex(&plan->scene.omega));
    tables->arrival = plan->scene.tolerance * plan->scene.tolerance;
    tables->distrust = single ? 1e-24 : 1e-200;
    /* Steps that are lost in the noise pass for arrivals, even by a repelling point of a map. */
    const int noisy_bits = plan->precision == PRECISION_F32 || plan->basins.arrives ? 4 : 9;
    tables->noise = ldexp(1, 2 * (noisy_bits - plan->bits));
    tables->arrival_level = log2_double(tables->arrival);
}

/* Cycles move with c, and shape no shader unless they have more points than it has room for. */
static int sink_number(Program *program, const Basins *basins, Complex value)
{
    return basins->count <= PROGRAM_MAX_PARAMETERS / 4
               ? program_setting(program, value)
               : program_constant(program, value.re, value.im);
}

/* What ORBIT_SETTLE takes the length of, given the instruction of the next z. */
static int settling_step(Program *program, const Basins *basins, int next)
{
    const int step = program_binary(program, OP_SUB, next, OP_Z);
    if (!basins_have_cycles(basins))
        return step;
    const int one = program_constant(program, 1, 0);
    int sum = program_binary(program, OP_DIV, one, step);
    for (const Sink *sink = basins->sinks; sink < basins->sinks + basins->count; sink++) {
        if (sink->weight == 0)
            continue;
        const int point = sink_number(program, basins, sink->point);
        const int weight = sink_number(program, basins, (Complex){sink->weight, 0});
        const int gap = program_binary(program, OP_SUB, OP_Z, point);
        sum = program_binary(program, OP_ADD, sum, program_binary(program, OP_DIV, weight, gap));
    }
    return program_binary(program, OP_DIV, one, sum);
}

/* The next w, which is dz/dpixel. */
static int translate_distance(const Plan *plan, Translation *translation, bool is_start)
{
    Program *program = translation->program;
    const Complex pixel = {plan->grid.pixel, 0};
    const int dc =
        plan->julia ? program_constant(program, 0, 0) : program_parameter(program, pixel);
    return formula_needs_jacobian(plan) ? translate_orbit_gradient(translation, is_start, OP_W, dc)
                                        : translate_orbit_change(translation, OP_W, dc);
}

/* The next w, for DETAIL_VALUES. */
static int translate_shown(const Plan *plan, Program *program)
{
    int parts[SHOWN_COUNT];
    for (int k = 0; k < SHOWN_COUNT; k++) {
        const int variable = plan->function->shown[k];
        parts[k] = variable < 0 ? program_constant(program, 0, 0)
                                : program_unary(program, OP_RE, program->next_state[variable]);
    }
    return program_binary(program, OP_ADD, parts[SHOWN_OUTSIDE],
                          program_unary(program, OP_SWAP, parts[SHOWN_INSIDE]));
}

/* The Jacobian needs a start to set its states, if only one that leaves z alone. */
static bool compile_start(Plan *plan, Error *error)
{
    if (!plan->function->start && formula_needs_jacobian(plan))
        plan->function->start = expr_idle_start(plan->function->variables);
    if (!plan->function->start)
        return true;
    Program *program = &((FormulaTables *)plan->tables)->begin;
    program_init(program);
    program->exact = plan_is_wide(plan);
    Translation translation = {.program = program, .function = plan->function->start};
    const int z = translate_value(&translation);
    const int w = plan->detail == DETAIL_DISTANCE ? translate_distance(plan, &translation, true)
                  : plan->detail == DETAIL_VALUES ? translate_shown(plan, program)
                                                  : -1;
    return program_finish(program, z, w, error);
}

static bool compile(Plan *plan, Error *error)
{
    FormulaTables *tables = plan->tables;
    Program *program = &tables->program;
    program_init(program);
    program->exact = plan_is_wide(plan);
    Translation translation = {.program = program, .function = plan->function};
    const int f = translate_value(&translation);
    int z = f, w = -1;
    tables->watched = program->states - plan->function->unwatched;
    if (is_newton(plan)) {
        const int step = translate_newton(&translation);
        const int back = program_parameter(program, complex_scale(tables->relax, -1));
        z = program_binary(program, OP_ADD, OP_Z, program_binary(program, OP_MUL, step, back));
        if (tables->orbit == ORBIT_NEWTON) {
            const int doubt =
                program_binary(program, OP_MUL, f, program_constant(program, tables->distrust, 0));
            w = program_binary(program, OP_PUSH, program_binary(program, OP_ADD, step, doubt),
                               OP_W);
            tables->first_w = (Complex){1e30, 1e30};
        }
    } else if (plan->basins.arrives) {
        w = program_binary(program, OP_PUSH, settling_step(program, &plan->basins, f), OP_W);
        tables->first_w = (Complex){1e30, 1e30};
    } else if (plan->detail == DETAIL_DISTANCE) {
        tables->first_w = (Complex){plan->julia ? plan->grid.pixel : 0, 0};
        w = translate_distance(plan, &translation, false);
    } else if (plan->detail == DETAIL_VALUES) {
        w = translate_shown(plan, program);
    }
    if (tables->orbit == ORBIT_SPHERE)
        z = program_binary(program, OP_SPHERE, z,
                           program_setting(program, (Complex){tables->far, 0}));
    return program_finish(program, z, w, error) && compile_start(plan, error) &&
           (!program->exact || wide_build(plan, error));
}

/* The points that get a color each. A transcendental function may have roots without end. */
static bool find_anchors(Plan *plan, Error *error)
{
    const Scene *scene = &plan->scene;
    if (formula_tables(plan)->paired) {
        plan->anchor_count = 0;
    } else if (scene->finder == FINDER_AUTO && scene->fractal == FRACTAL_JULIA &&
               scene->method == METHOD_FINAL && plan->function->variables == 0) {
        Map map;
        if (!map_init(&map, scene, error))
            return false;
        map.bailout = plan->bailout;
        plan->anchor_count = attractors_find(&map, plan->anchors, COUNT_OF(plan->anchors));
        map_free(&map);
    }
    return true;
}

static bool build(Plan *plan, const PlanOptions *options, Control *control, Error *error)
{
    (void)control;
    if (!check_function(plan, options, error))
        return false;
    plan->tables = allocate(1, sizeof(FormulaTables));
    plan->monotone = false;
    const Infinity infinity = infinity_of(plan->function, plan->julia ? &plan->c : NULL);
    choose_orbit(plan, &infinity);
    if (!settle_start(plan, error) || !settle_type(plan, options, error))
        return false;
    set_limits(plan, &infinity);
    if (plan->detail == DETAIL_DISTANCE && infinity.kind == INFINITY_ESSENTIAL &&
        plan->scene.bailout == 0)
        snprintf(plan->note, sizeof plan->note,
                 "points that escape under exp or sin lie in the Julia set, so their distances are "
                 "near 0; a --bailout such as 50 gives distance and relief more to show");
    return compile(plan, error) && find_anchors(plan, error);
}

static void release(Plan *plan)
{
    FormulaTables *tables = plan->tables;
    program_free(&tables->program);
    program_free(&tables->begin);
    routine_free(&tables->start);
    routine_free(&tables->step);
    free(tables);
}

const PlanKind plan_kind_formula = {
    .kernel = KERNEL_FORMULA, .build = build, .release = release, .probe = probe_formula};
