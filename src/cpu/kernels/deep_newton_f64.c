/* Newton's method by perturbation: deep/newton.h, for a few vectors of samples at a time. */
#include "cpu/kernel.h"
#include "cpu/newton_step.h"
#include "deep/newton.h"
#include "plan/smooth.h"

enum { VECTORS = NEWTON_VECTORS, GROUP = VECTORS * LANES, POLL_STEPS = 1024 };

typedef struct Group {
    Pair z[VECTORS];
    int32_t first[GROUP]; /* the n of each sample when plain steps begin */
    unsigned live;        /* a bit for each sample that is not settled */
    Sample samples[GROUP];
    uint64_t iterations;
} Group;

SIMD_INLINE Pair horner(const Complex *terms, int count, Pair w)
{
    Pair sum = pair_set(terms[0]);
    for (int k = 1; k < count; k++)
        sum = pair_add(pair_mul(sum, w), pair_set(terms[k]));
    return sum;
}

static void run_stages(const DeepNewtonTables *tables, Group *group, const Control *control)
{
    for (int32_t s = 0; s < tables->stage_count; s++) {
        const NewtonStage stage = tables->stages[s];
        const Complex *terms = tables->terms + stage.first;
        UNROLL
        for (int v = 0; v < VECTORS; v++) {
            const Pair bottom = horner(terms + stage.top, stage.bottom, group->z[v]);
            group->live &= ~(mask_bits(pair_extent(bottom) < DEEP_NEWTON_POLE) << v * LANES);
            group->z[v] = pair_div(horner(terms, stage.top, group->z[v]), bottom);
        }
        if (s % POLL_STEPS == 0 && control_cancelled(control))
            return;
    }
}

/* Brings z back from far out, and returns the steps that takes. */
static int64_t leap(const DeepNewtonTables *tables, Scaled *z)
{
    int64_t steps = 0;
    for (int j = DEEP_NEWTON_LEAPS - 1; j >= 0 && z->exponent >= tables->far; j--) {
        if (z->exponent + tables->leaps[j].exponent + 3 < tables->far)
            continue;
        const Scaled next = scaled_mul(*z, tables->leaps[j]);
        if (next.exponent >= tables->far) {
            *z = next;
            steps += (int64_t)1 << j;
        }
    }
    return steps;
}

static void come_back(const Plan *plan, Group *group)
{
    const DeepNewtonTables *tables = deep_newton_tables(plan);
    for (int k = 0; k < GROUP; k++) {
        Pair *lanes = &group->z[k / LANES];
        Scaled z =
            scaled_make((Complex){lanes->re[k % LANES], lanes->im[k % LANES]}, tables->exponent);
        const int64_t n = tables->steps + leap(tables, &z);
        if (n > plan->iterations || z.exponent > DEEP_NEWTON_FARTHEST)
            group->live &= ~(1U << k);
        group->first[k] = n > plan->iterations ? 0 : (int32_t)n;
        lanes->re[k % LANES] = scaled_to_complex(z).re;
        lanes->im[k % LANES] = scaled_to_complex(z).im;
    }
}

/* Gives up the samples that have reached the limit, and returns the step when the next will. */
static int32_t drop_finished(const Plan *plan, Group *group, int32_t steps)
{
    int32_t next = INT32_MAX;
    for (int k = 0; k < GROUP; k++) {
        const int32_t allowed = plan->iterations - group->first[k];
        if (allowed <= steps)
            group->live &= ~(1U << k);
        else if (allowed < next)
            next = allowed;
    }
    return next;
}

/* Settles the live samples of vector v that have arrived, repeated or been lost. */
static void settle(const Plan *plan, const Newton *newton, Group *group, int v, unsigned lanes,
                   Wide before, int32_t steps)
{
    Wide root;
    const Wide distance = nearest_root(newton, group->z[v], &root);
    for (; lanes; lanes &= lanes - 1) {
        const int lane = __builtin_ctz(lanes), k = v * LANES + lane;
        if (distance[lane] <= newton->arrival)
            group->samples[k] = (Sample){
                group->first[k] + steps,
                arrival_fraction(plan, log2_double(before[lane]), log2_double(distance[lane])),
                (float)root[lane], 0};
        else if (!isnan(distance[lane]))
            group->samples[k].count = COUNT_CYCLE;
        group->live &= ~(1U << k);
    }
}

static void converge(const Plan *plan, const Newton *newton, Group *group, const Control *control)
{
    Pair mark[VECTORS];
    Wide before[VECTORS];
    for (int v = 0; v < VECTORS; v++) {
        mark[v] = pair_set((Complex){NAN, NAN});
        before[v] = wide_set(deep_newton_tables(plan)->before);
    }
    for (int32_t steps = 0, due = 0; group->live; steps++) {
        group->iterations += (uint64_t)__builtin_popcount(group->live);
        UNROLL
        for (int v = 0; v < VECTORS; v++) {
            const Wide distance = nearest_distance(newton, group->z[v]);
            const Mask ended = ~(distance > newton->arrival) | pair_equal(group->z[v], mark[v]);
            const unsigned lanes = mask_bits(ended) & group->live >> v * LANES;
            if (lanes)
                settle(plan, newton, group, v, lanes, before[v], steps);
            if ((steps & (steps - 1)) == 0)
                mark[v] = group->z[v];
            before[v] = distance;
        }
        if (steps == due)
            due = drop_finished(plan, group, steps);
        if (steps % POLL_STEPS == 0 && control_cancelled(control))
            return;
        newton_step(newton, group->z);
    }
}

static uint64_t iterate_tile(const Plan *plan, const Region *region, const Field *field,
                             const Control *control)
{
    const DeepNewtonTables *tables = deep_newton_tables(plan);
    const int width = region->width, samples = width * region->height;
    Newton newton;
    newton_init(&newton, plan);
    Group group = {.iterations = (uint64_t)samples * (uint64_t)tables->stage_count};
    for (int first = 0; first < samples && !control_cancelled(control); first += GROUP) {
        const int count = samples - first < GROUP ? samples - first : GROUP;
        for (int k = 0; k < GROUP; k++) {
            const int index = first + (k < count ? k : 0);
            const Complex w =
                deep_offset(plan, &tables->grid, region, index % width, index / width);
            group.z[k / LANES].re[k % LANES] = w.re;
            group.z[k / LANES].im[k % LANES] = w.im;
            group.samples[k] = (Sample){.count = COUNT_UNDECIDED};
        }
        group.live = (1U << count) - 1;
        run_stages(tables, &group, control);
        come_back(plan, &group);
        converge(plan, &newton, &group, control);
        for (int k = 0; k < count; k++)
            field_set(field, (first + k) % width, (first + k) / width, group.samples[k]);
    }
    return group.iterations;
}

const CpuKernel CPU_KERNEL = {.kernel = KERNEL_DEEP_NEWTON, .tile = iterate_tile};
