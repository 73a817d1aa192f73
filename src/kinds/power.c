#include <stdlib.h>

#include "base/memory.h"
#include "plan/probe.h"
#include "plan/trap.h"

static bool build(Plan *plan, const PlanOptions *options, Control *control, Error *error)
{
    (void)options, (void)control, (void)error;
    Trap *trap = allocate(1, sizeof *trap);
    *trap = trap_find(plan, plan->precision == PRECISION_F32 ? 0x1p-24 : 0x1p-53);
    plan->tables = trap;
    return true;
}

static void release(Plan *plan)
{
    free(plan->tables);
}

const PlanKind plan_kind_power = {
    .kernel = KERNEL_POWER, .build = build, .release = release, .probe = probe_power};
