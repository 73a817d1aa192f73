/* Finding a plan's kernel, and the uniforms that all kernels share. */
#include "gpu/kernel.h"

#include "base/memory.h"
#include "gpu/ops.h"

#define ENTRY(name) extern const GpuKernel gpu_kernel_##name;
#include "gpu_kernels.inc"
#undef ENTRY

static const GpuKernel *const kernels[] = {
#define ENTRY(name) &gpu_kernel_##name,
#include "gpu_kernels.inc"
#undef ENTRY
};

static void bind_gather(const Gpu *gpu, const Gather *gather)
{
    glUniform1f(gpu_uniform(gpu, "gather_keep"), (float)gather->keep);
    glUniform1f(gpu_uniform(gpu, "gather_gate"), (float)gather->gate);
    glUniform1f(gpu_uniform(gpu, "gather_neutral"), (float)gather->neutral);
    glUniform1f(gpu_uniform(gpu, "gather_first"), (float)gather->first);
    glUniform1f(gpu_uniform(gpu, "gather_escape"), (float)gather->escape);
    glUniform1i(gpu_uniform(gpu, "gather_lead"), gather->lead);
    glUniform1f(gpu_uniform(gpu, "trap_size"), (float)gather->size);
    glUniform2f(gpu_uniform(gpu, "trap_at"), (float)gather->at.re, (float)gather->at.im);
    glUniform2f(gpu_uniform(gpu, "trap_turn"), (float)gather->turn.re, (float)gather->turn.im);
}

void gpu_bind_plan(const Gpu *gpu, const Plan *plan, const Region *region)
{
    const Grid *grid = &plan->grid;
    const Complex offset = {region->dx + 0.5 - grid->width / 2.0,
                            region->dy + 0.5 - grid->height / 2.0};
    glUniform3i(gpu_uniform(gpu, "region"), region->x, region->y, region->step);
    gpu_set_pairs(gpu, plan, "grid_offset", &offset, 1);
    gpu_set_pairs(gpu, plan, "grid_center", &grid->center, 1);
    gpu_set_pairs(gpu, plan, "grid_rest", &grid->rest, 1);
    gpu_set_pairs(gpu, plan, "grid_right", &grid->right, 1);
    gpu_set_pairs(gpu, plan, "grid_down", &grid->down, 1);
    gpu_set_real(gpu, plan, "grid_pixel", grid->pixel);

    glUniform1i(gpu_uniform(gpu, "plan_iterations"), plan->iterations);
    gpu_set_pairs(gpu, plan, "plan_c", &plan->c, 1);
    gpu_set_pairs(gpu, plan, "plan_start", &plan->start, 1);
    gpu_set_real(gpu, plan, "plan_escape", plan->escape);
    glUniform1f(gpu_uniform(gpu, "smooth_base"), plan->smooth_base);
    glUniform1f(gpu_uniform(gpu, "smooth_scale"), plan->smooth_scale);
    if (plan->gather.kind != GATHER_NOTHING)
        bind_gather(gpu, &plan->gather);
}

static const GpuKernel *kernel_of(const Gpu *gpu, const Plan *plan, Error *error)
{
    if (!gpu_check_doubles(gpu, plan, error))
        return NULL;
    for (int k = 0; k < COUNT_OF(kernels); k++)
        if (kernels[k]->kernel == plan_runner(plan))
            return kernels[k];
    error_set(error, ERROR_RUN, "the gpu back end has no kernel for this scene");
    return NULL;
}

bool gpu_iterate(Backend *backend, const Plan *plan, Region region, Placement to, Control *control,
                 Error *error)
{
    Gpu *gpu = (Gpu *)backend;
    const GpuKernel *kernel = kernel_of(gpu, plan, error);
    if (kernel && kernel->region)
        return gpu_enter(gpu, error) && kernel->region(gpu, plan, region, to, control, error);
    return kernel && gpu_run_kernel(gpu, kernel, plan, region, to, control, error) &&
           (!plan->studies_inside || gpu_fill_inside(gpu, plan, region, to, control, error));
}

void gpu_prepare_plan(void *context, const Plan *plan)
{
    const Gpu *gpu = context;
    Error ignored;
    const GpuKernel *kernel = plan->cpu_only ? NULL : kernel_of(gpu, plan, &ignored);
    if (kernel && kernel->describe)
        gpu_prepare_kernel(gpu, kernel, plan);
}
