#include "deep/map_build.h"
#include "deep/map_probe.h"
#include "plan/precision.h"

/* Down to here pairs of floats serve without perturbation, and are quicker. */
enum { SHALLOW_BITS = 33 };

extern const PlanKind plan_kind_formula;

static bool build(Plan *plan, const PlanOptions *options, Control *control, Error *error)
{
    if (options->precision == PRECISION_AUTO && plan->precision == PRECISION_DEEP32 &&
        view_bits_needed(&plan->scene) < SHALLOW_BITS)
        return fail_input(error, "this view is too shallow for precision deep32");
    if (!plan_kind_formula.build(plan, options, control, error))
        return false;
    plan->grades = MAP_GRADES;
    return map_build(plan, options, control, error);
}

static void release(Plan *plan)
{
    map_free_tables(plan->map);
    plan_kind_formula.release(plan);
}

const PlanKind plan_kind_deep_map = {
    .kernel = KERNEL_DEEP_MAP, .build = build, .release = release, .probe = map_probe};
