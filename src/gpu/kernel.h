/*
 * One iteration on the device. gpu/kernels/NAME.c defines gpu_kernel_NAME.
 *
 * A kernel supplies a shader that advances samples by a bounded number of steps: the contract is
 * at the top of shaders/iterate.glsl. gpu/iterate.c starts the samples, keeps the unfinished ones
 * between dispatches, sizes the dispatches, and sees to progress and cancellation.
 */
#pragma once

#include "gpu/device.h"

/* A step is what the shader's `advance` counts: usually one iteration. */
typedef struct GpuJob {
    const char *shader;
    Buffer defines;   /* DOUBLE, DETAIL, JULIA and LANES are added from the plan and from here */
    Buffer generated; /* what `#include "generated"` stands for */
    int lanes;        /* samples for each invocation: 1 (the default), 2 or 4 */
    int trips;        /* the most loop trips that a step takes, inner loops included; default 1 */
    int pass; /* steps worth saving and loading a State for; twice this may run unbroken; default
                 256 */
    /* Steps within which every sample finishes; by default one more than the iteration limit. */
    int64_t most_steps;
} GpuJob;

typedef struct GpuKernel {
    Kernel kernel;

    /*
     * Fills in a job that holds the defaults; the caller frees its buffers. It may run on the
     * compiler's thread, so it makes no GL call and reads only what is constant of the Gpu.
     */
    bool (*describe)(const Gpu *gpu, const Plan *plan, GpuJob *job, Error *error);

    /*
     * Optional: sets the kernel's own uniforms and tables, with its program in use. Those of
     * plan.glsl are already set.
     */
    bool (*bind)(Gpu *gpu, const Plan *plan, const Region *region, Error *error);

    /* In place of the two above, where samples are not independent: all of BackendOps.iterate. */
    bool (*region)(Gpu *gpu, const Plan *plan, Region region, Placement to, Control *control,
                   Error *error);
} GpuKernel;

/* Sets the uniforms of shaders/plan.glsl in gpu->program. */
void gpu_bind_plan(const Gpu *gpu, const Plan *plan, const Region *region);

/* BackendOps.iterate with a kernel that need not be a registered one. */
bool gpu_run_kernel(Gpu *gpu, const GpuKernel *kernel, const Plan *plan, Region region,
                    Placement to, Control *control, Error *error);

/* Compiles what that would, on the compiler's thread. */
void gpu_prepare_kernel(const Gpu *gpu, const GpuKernel *kernel, const Plan *plan);
