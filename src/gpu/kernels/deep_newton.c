#include "base/log2.h"
#include "deep/newton.h"
#include "gpu/kernel.h"
#include "gpu/texels.h"

static bool describe(const Gpu *gpu, const Plan *plan, GpuJob *job, Error *error)
{
    (void)gpu, (void)error;
    job->shader = "deep_newton.comp";
    /* Samples in lockstep may spend one step on a stage and on Newton's map both. */
    job->trips = 3 * plan->degree + plan->anchor_count + 8;
    job->pass = 64;
    job->most_steps += deep_newton_tables(plan)->stage_count;
    return true;
}

static Texel stage_texel(const Plan *plan, int32_t index)
{
    const NewtonStage stage = deep_newton_tables(plan)->stages[index];
    return (Texel){{stage.first, stage.top, stage.bottom}};
}

static int32_t first_leap(const Plan *plan)
{
    return deep_newton_tables(plan)->term_count + plan->degree + 1;
}

static Texel term_texel(const Plan *plan, int32_t half)
{
    const int32_t index = half / 2;
    const DeepNewtonTables *tables = deep_newton_tables(plan);
    const int32_t leap = index - first_leap(plan);
    const Scaled term = index < tables->term_count ? scaled_make(tables->terms[index], 0)
                        : leap < 0 ? scaled_make(tables->plain.coefficients[-1 - leap], 0)
                                   : tables->leaps[leap];
    return half % 2 ? (Texel){{term.exponent}} : texel_of(plan, scaled_mantissa(term));
}

static bool bind(Gpu *gpu, const Plan *plan, const Region *region, Error *error)
{
    const DeepNewtonTables *tables = deep_newton_tables(plan);
    const Scaled relax = scaled_make(tables->plain.relax, 0);
    gpu_bind_deep(gpu, plan, &tables->grid, region);
    glUniform1i(gpu_uniform(gpu, "degree"), plan->degree);
    glUniform1i(gpu_uniform(gpu, "root_count"), plan->anchor_count);
    glUniform1i(gpu_uniform(gpu, "stage_count"), tables->stage_count);
    glUniform1i(gpu_uniform(gpu, "first_coefficient"), tables->term_count);
    glUniform1i(gpu_uniform(gpu, "first_leap"), first_leap(plan));
    glUniform1i(gpu_uniform(gpu, "journey_steps"), tables->steps);
    glUniform1i(gpu_uniform(gpu, "journey_exponent"), tables->exponent);
    glUniform1f(gpu_uniform(gpu, "journey_log_before"), log2_double(tables->before));
    glUniform1i(gpu_uniform(gpu, "far_exponent"), tables->far);
    gpu_set_numbers(gpu, plan, "roots", plan->anchors, plan->anchor_count);
    gpu_set_numbers(gpu, plan, "arrival", &(Complex){tables->plain.arrival, 0}, 1);
    gpu_set_numbers(gpu, plan, "relax", &(Complex){relax.re, relax.im}, 1);
    glUniform1i(gpu_uniform(gpu, "relax_exponent"), relax.exponent);
    const int64_t terms = first_leap(plan) + DEEP_NEWTON_LEAPS;
    return gpu_bind_texels(gpu, plan, 1, tables->stage_count, stage_texel, error) &&
           gpu_bind_texels(gpu, plan, 2, 2 * terms, term_texel, error);
}

const GpuKernel gpu_kernel_deep_newton = {
    .kernel = KERNEL_DEEP_NEWTON, .describe = describe, .bind = bind};
