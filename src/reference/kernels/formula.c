#include "plan/formula.h"
#include "reference/gather.h"
#include "reference/kernel.h"

/* How an orbit ended. */
typedef struct End {
    Sample sample;
    Complex z;
} End;

typedef struct Work {
    const Control *control;
    uint64_t steps;
    Gatherer gatherer;
    Complex last, c; /* the orbit's newest point */
} Work;

static void note_step(Work *work, Complex next)
{
    gatherer_step(&work->gatherer, work->last, next, work->c);
    work->last = next;
}

static bool take_step(Work *work)
{
    work->steps++;
    return !control_cancelled(work->control);
}

#define TEMPLATE "reference/formula.inc"
#include "reference/each_type.inc"

static End follow(const Plan *plan, Complex point, Complex jitter, Work *work)
{
    return (plan->precision == PRECISION_F32 ? follow_f32 : follow_f64)(plan, point, jitter, work);
}

static Sample single_sample(const Plan *plan, Complex point, Work *work)
{
    End end = follow(plan, point, (Complex){0, 0}, work);
    const float a = (float)end.z.re, b = (float)end.z.im;
    if (plan->detail == DETAIL_POINT) {
        const bool held = fabsf(a) < POINT_INFINITY && fabsf(b) < POINT_INFINITY;
        end.sample.a = held ? a : POINT_INFINITY;
        end.sample.b = held ? b : 0;
    }
    return gatherer_finish(&work->gatherer, end.sample, work->last, work->c);
}

static Sample paired_sample(const Plan *plan, const Region *region, int i, int j, Work *work)
{
    const uint32_t seed = formula_seed(plan, region);
    const int column = region->x + i * region->step, row = region->y + j * region->step;
    End ends[2];
    for (int k = 0; k < 2; k++) {
        const Complex jitter = {formula_jitter(seed, column, row, k, 0),
                                formula_jitter(seed, column, row, k, 1)};
        ends[k] = follow(plan, plan_point(plan, region, i, j), jitter, work);
    }
    const bool together = plan->precision == PRECISION_F32 ? stay_together_f32(ends[0], ends[1])
                                                           : stay_together_f64(ends[0], ends[1]);
    return (Sample){.count = together ? 0 : COUNT_UNDECIDED};
}

static Sample sample(const Plan *plan, const Region *region, int i, int j, const Control *control,
                     uint64_t *iterations)
{
    Work work = {control, .gatherer = gatherer_new(plan)};
    const Sample result = formula_tables(plan)->paired
                              ? paired_sample(plan, region, i, j, &work)
                              : single_sample(plan, plan_point(plan, region, i, j), &work);
    *iterations += work.steps;
    return result;
}

const ReferenceKernel reference_kernel_formula = {.kernel = KERNEL_FORMULA, .sample = sample};
