#include "plan/newton.h"

#include <stdlib.h>

#include "base/log2.h"
#include "base/memory.h"
#include "dynamics/roots.h"
#include "plan/kind.h"

/* Returns the largest modulus among them. */
static double set_coefficients(NewtonTables *tables, const Polynomial *polynomial)
{
    double largest = 0;
    mpc_t ratio;
    mpc_init2(ratio, 53);
    for (int k = 0; k <= polynomial->degree; k++) {
        mpc_div(ratio, polynomial->coefficients[k], polynomial->coefficients[polynomial->degree],
                MPC_RNDNN);
        tables->coefficients[k] = complex_from_mpc(ratio);
        largest = fmax(largest, complex_abs(tables->coefficients[k]));
    }
    mpc_clear(ratio);
    return largest;
}

static bool settle_precision(Plan *plan, Precision wanted, double largest_coefficient, Error *error)
{
    double largest_root = 0;
    for (int k = 0; k < plan->anchor_count; k++)
        largest_root = fmax(largest_root, complex_abs(plan->anchors[k]));
    const double share = plan->scene.tolerance / largest_root;

    /* High degrees cancel and overflow in floats, and a multiple root hides in their noise. */
    const bool floats_serve = plan->degree <= 4 && plan->anchor_count == plan->degree &&
                              largest_coefficient < 64 && share > 0x1p-13;
    if (wanted == PRECISION_AUTO && plan->precision == PRECISION_F32 && !floats_serve)
        plan_set_precision(plan, PRECISION_F64);

    const bool single = plan->precision == PRECISION_F32;
    if (!(largest_coefficient < (single ? 0x1p60 : 0x1p500)))
        return fail_input(error, "the coefficients of '%s' are too large for precision %s",
                          excerpt(scene_function(&plan->scene)).text,
                          precision_names[plan->precision]);
    if (share < (single ? 0x1p-21 : 0x1p-50))
        return fail_input(error,
                          "tolerance %g is finer than precision %s resolves at a root: use "
                          "at least %.1e",
                          plan->scene.tolerance, precision_names[plan->precision],
                          largest_root * (single ? 0x1.1p-21 : 0x1.1p-50));
    return true;
}

bool newton_build(Plan *plan, const PlanOptions *options, Control *control, Error *error)
{
    (void)control;
    const Scene *scene = &plan->scene;
    NewtonTables *tables = plan->tables = allocate(1, sizeof *tables);

    Polynomial polynomial;
    polynomial_init(&polynomial, plan->function, &scene->c, roots_bits(plan->degree));
    const double largest = set_coefficients(tables, &polynomial);
    plan->anchor_count = roots_find(&polynomial, plan->anchors);
    polynomial_free(&polynomial);
    if (plan->anchor_count == 0)
        return fail_input(error, "cannot tell the roots of '%s' apart in double precision",
                          excerpt(scene_function(scene)).text);
    if (!settle_precision(plan, options->precision, largest, error))
        return false;

    const Complex omega = decimal_complex_to_complex(&scene->omega);
    const double range = plan->precision == PRECISION_F32 ? 60 : 500;
    tables->relax = complex_div((Complex){1, 0}, omega);
    tables->arrival = scene->tolerance * scene->tolerance;
    tables->far = exp2(range / plan->degree);
    tables->lost = exp2(range);

    const bool quadratic = omega.re == 1 && omega.im == 0 && plan->anchor_count == plan->degree;
    plan->smooth_base = log2_double(tables->arrival);
    plan->smooth_scale = quadratic && scene->tolerance < 0.5 ? 1 : 0;
    return true;
}

static void release(Plan *plan)
{
    free(plan->tables);
}

const PlanKind plan_kind_newton = {
    .kernel = KERNEL_NEWTON, .build = newton_build, .release = release};
