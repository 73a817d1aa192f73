/* The reference back end: one sample at a time, on threads. */
#include <stdio.h>
#include <stdlib.h>

#include "backend/memory_surface.h"
#include "base/memory.h"
#include "color/rows.h"
#include "inside/fill.h"
#include "plan/precision.h"
#include "plan/spots.h"
#include "reference/exact.h"
#include "reference/kernel.h"

#define ENTRY(name) extern const ReferenceKernel reference_kernel_##name;
#include "reference_kernels.inc"
#undef ENTRY

static Sample sample_exactly(const Plan *plan, const Region *region, int i, int j,
                             const Control *control, uint64_t *iterations)
{
    Exact *exact = exact_new(plan, &plan->scene);
    ExactSample outcome = exact_sample(exact, region, i, j, exact_bits(exact), control);
    *iterations += outcome.steps;
    exact_confirm(exact, region, i, j, &outcome, control);
    exact_free(exact);
    return outcome.sample;
}

const ReferenceKernel *reference_kernel(const Plan *plan)
{
    static const ReferenceKernel wide = {.kernel = KERNEL_FORMULA, .sample = sample_exactly};
    if ((plan->kernel == KERNEL_FORMULA || plan->gather.kind != GATHER_NOTHING) &&
        !precision_is_plain(plan->precision))
        return &wide;
#define ENTRY(name) &reference_kernel_##name,
    static const ReferenceKernel *const kernels[] = {
#include "reference_kernels.inc"
    };
#undef ENTRY
    for (int i = 0; i < COUNT_OF(kernels); i++)
        if (kernels[i]->kernel == plan->kernel)
            return kernels[i];
    abort(); /* every kernel has a reference */
}

typedef struct Job {
    const ReferenceKernel *kernel;
    const Plan *plan;
    Region region;
    Placement to;
    Control *control;
    int run; /* samples in a task */
    _Atomic uint64_t iterations;
} Job;

static void iterate_run(void *context, int64_t task, int worker)
{
    (void)worker;
    Job *job = context;
    const Placement *to = &job->to;
    const int64_t total = (int64_t)job->region.width * job->region.height;
    uint64_t iterations = 0;
    int64_t at = task * job->run;
    for (; at < (task + 1) * job->run && at < total && !control_cancelled(job->control); at++) {
        const int i = (int)(at % job->region.width), j = (int)(at / job->region.width);
        const Region single = region_single(&job->region, i, j);
        const Field one = field_part(memory_surface_field(to->surface), to->x + i * to->step,
                                     to->y + j * to->step, 1, 1);
        field_set(&one, 0, 0,
                  job->kernel->sample(job->plan, &single, 0, 0, job->control, &iterations));
        if (job->plan->studies_inside)
            inside_fill(job->plan, &single, &one, job->control);
    }
    control_advance(job->control, (uint64_t)(at - task * job->run));
    job->iterations += iterations;
}

static bool iterate_region(Backend *backend, const Job *job, Error *error)
{
    Field field;
    if (!field_init(&field, job->region.width, job->region.height, job->plan->detail, error))
        return false;
    const bool ok =
        job->kernel->region(backend, job->plan, job->region, &field, job->control, error);
    if (ok)
        memory_surface_place(&job->to, 0, 0, &field);
    field_free(&field);
    return ok;
}

static bool iterate(Backend *backend, const Plan *plan, Region region, Placement to,
                    Control *control, Error *error)
{
    const int run = precision_is_plain(plan->precision) ? 128 : 1;
    Job job = {reference_kernel(plan), plan, region, to, control, run, 0};
    if (job.kernel->region)
        return iterate_region(backend, &job, error);
    const int64_t total = (int64_t)region.width * region.height;
    pool_run(backend->pool, (total + job.run - 1) / job.run, iterate_run, &job);
    backend->iterations += job.iterations;
    return !control_cancelled(control) || fail_cancelled(error);
}

static bool color(Backend *backend, const Coloring *coloring, Surface *const *surfaces, int count,
                  int step, const Image *image, Error *error)
{
    (void)error;
    memory_surface_color(backend, color_rows, coloring, surfaces, count, step, image);
    return true;
}

static void close_reference(Backend *backend)
{
    pool_free(backend->pool);
    free(backend);
}

Backend *reference_open(const BackendOptions *options, Error *error)
{
    static const BackendOps ops = {
        .close = close_reference,
        .surface_new = memory_surface_new,
        .surface_free = memory_surface_free,
        .shift = memory_surface_shift,
        .iterate = iterate,
        .read = memory_surface_read,
        .color = color,
    };
    (void)error;
    Backend *backend = allocate(1, sizeof *backend);
    *backend = (Backend){.ops = &ops,
                         .kind = BACKEND_REFERENCE,
                         .max_side = SCENE_MAX_SIDE,
                         .pool = pool_new(options->threads)};
    const int threads = pool_size(backend->pool);
    snprintf(backend->device, sizeof backend->device, "scalar, %d thread%s", threads,
             threads == 1 ? "" : "s");
    return backend;
}
