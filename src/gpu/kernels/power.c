#include <math.h>

#include "base/integer.h"
#include "gpu/kernel.h"
#include "plan/precision.h"
#include "plan/trap.h"

enum { MAX_REPEAT = 8 }; /* of repeat.glsl */
enum { LONGEST_LOOK = 256 };

/*
 * Blocks stop at this radius. The smaller it is, the more steps fit between tests; and with
 * |c| <= 3, each step beyond 4 more than triples |z|.
 */
static double guard_radius(const Plan *plan)
{
    const double largest_c = plan->julia ? complex_abs(plan->c) : view_reach(&plan->scene);
    return largest_c <= 3 ? fmin(plan->bailout, 4) : plan->bailout;
}

/*
 * Steps between tests for escape. An orbit that passed one test must still be finite at the next,
 * because GLSL does not promise that NaN propagates; and it must not be able to come back.
 */
static int safe_stride(const Plan *plan)
{
    const double range = gpu_uses_doubles(plan) ? 1023 : 127;
    /* In a monotone plan |c| <= radius^d + radius, so a step at most triples |z|^d. */
    const double growth = log2(3);
    double bits = plan->degree * log2(fmax(guard_radius(plan), 1)) + growth;
    int stride = 1;
    while (plan->monotone && stride < MAX_REPEAT && (bits = plan->degree * bits + growth) < range)
        stride++;
    return stride;
}

static bool describe(const Gpu *gpu, const Plan *plan, GpuJob *job, Error *error)
{
    (void)error;
    const bool plain = plan->degree == 2 && plan->detail == DETAIL_NONE;
    const bool bulbs = plan->degree == 2 && !plan->julia && plan->bailout >= 2 &&
                       plan->start.re == 0 && plan->start.im == 0;
    /* Long blocks spread the cost of their bookkeeping, but take long to compile. */
    const int block = plain ? 48 : plan->degree <= 4 ? 8 : 2;
    const int stride = safe_stride(plan), strides = (block + stride - 1) / stride;

    job->shader = "power.comp";
    job->lanes = plain ? 2 : 1;
    /* llvmpipe moves a State one word of one sample at a time. */
    job->pass = gpu->base.software ? 4096 : 512;
    shader_define(&job->defines, "DEGREE", plan->degree);
    shader_define(&job->defines, "BULBS", bulbs);
    shader_define(&job->defines, "STRIDE", stride);
    shader_define(&job->defines, "STRIDES", strides < MAX_REPEAT ? strides : MAX_REPEAT);
    return true;
}

/* Blocks are all alike, so one look of a period could meet an orbit on the same side each time. */
static int look_length(const Trap *trap)
{
    return trap->period > 2 ? 3 * trap->period : trap_look(trap);
}

/* The interval is a power of two. Looks then add a quarter at most to the steps of a dispatch. */
static void bind_trap(const Gpu *gpu, const Plan *plan)
{
    const Trap *trap = power_trap(plan);
    const int look = trap->norm > 0 ? least(look_length(trap), LONGEST_LOOK) : 0;
    int interval = 1;
    while (interval < 4 * look)
        interval *= 2;
    gpu_set_pairs(gpu, plan, "trap_center", &trap->center, 1);
    gpu_set_real(gpu, plan, "trap_norm", trap->norm);
    glUniform1i(gpu_uniform(gpu, "trap_look"), look);
    glUniform1i(gpu_uniform(gpu, "trap_interval"), interval);
    glUniform1i(gpu_uniform(gpu, "trap_count"), trap->count);
}

static bool bind(Gpu *gpu, const Plan *plan, const Region *region, Error *error)
{
    (void)region, (void)error;
    gpu_set_real(gpu, plan, "guard", guard_radius(plan) * guard_radius(plan));
    if (plan->julia)
        bind_trap(gpu, plan);
    return true;
}

const GpuKernel gpu_kernel_power = {.kernel = KERNEL_POWER, .describe = describe, .bind = bind};
