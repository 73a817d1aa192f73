#include "plan/newton.h"

#include "base/memory.h"
#include "deep/newton_probe.h"
#include "plan/precision.h"
#include "scene/view.h"

/*
 * A view smaller than 2^-SHALLOW of its distance from the roots spends most of its steps growing,
 * which perturbation takes at no cost to the samples.
 */
enum { SHALLOW = 16 };

static void split(const Plan *plan, mpfr_ptr value, double *high, double *rest)
{
    const bool single = plan->precision == PRECISION_F32;
    *high = single ? mpfr_get_flt(value, MPFR_RNDN) : mpfr_get_d(value, MPFR_RNDN);
    mpfr_sub_d(value, value, *high, MPFR_RNDN);
    *rest = mpfr_get_d(value, MPFR_RNDN);
}

/* Returns the distance from the view's center to the nearest root. */
static Scaled set_grid(const Plan *plan, NewtonTables *tables)
{
    const NewtonFactors *factors = plan->factors;
    mpc_t center;
    mpc_init2(center, mpfr_get_prec(mpc_realref(factors->centroid)));
    decimal_complex_to_mpc(center, &plan->scene.center);
    Scaled offset;
    const int nearest = roots_nearest(&factors->roots, center, &offset);
    tables->anchor = tables->factored ? nearest : plan->anchor_count;
    mpc_sub(center, center, newton_anchor(factors, tables->anchor), MPC_RNDNN);
    mpc_mul_2si(center, center, -tables->unit, MPC_RNDNN);

    Grid *grid = &tables->grid;
    const double factor = power_of_two(-tables->unit);
    *grid = plan->grid;
    grid->pixel *= factor;
    grid->right = complex_scale(grid->right, factor);
    grid->down = complex_scale(grid->down, factor);
    split(plan, mpc_realref(center), &grid->center.re, &grid->rest.re);
    split(plan, mpc_imagref(center), &grid->center.im, &grid->rest.im);
    mpc_clear(center);
    return offset;
}

static bool build(Plan *plan, const PlanOptions *options, Control *control, Error *error)
{
    (void)control;
    NewtonTables *tables = plan->tables = allocate(1, sizeof *tables);
    if (!newton_tables_init(plan, options, error))
        return false;
    const Scaled distance = set_grid(plan, tables);
    const Grid *grid = &tables->grid;
    const double range = plan->precision == PRECISION_F32 ? 0x1p60 : 0x1p500;
    const double reach = complex_abs(grid->center) + complex_abs(grid->right) * grid->width +
                         complex_abs(grid->down) * grid->height;
    if (!(reach < range && grid->pixel * range > 1))
        return fail_input(error, "precision %s cannot hold both this view and these roots",
                          precision_names[plan->precision]);
    if (options->precision == PRECISION_AUTO && !options->direct &&
        decimal_log2(&plan->scene.radius) < distance.exponent - SHALLOW)
        return fail_input(error, "perturbation draws this view sooner");
    return true;
}

const PlanKind plan_kind_newton = {
    .kernel = KERNEL_NEWTON, .build = build, .release = newton_tables_free, .probe = newton_probe};
