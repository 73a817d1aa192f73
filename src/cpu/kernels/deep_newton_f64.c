/* Newton's method by perturbation: the stages of deep/newton.h, and then the plain steps. */
#include "cpu/newton_tile.h"
#include "deep/newton.h"

enum { POLL_STAGES = 1024 };

SIMD_INLINE void horner(const Complex *terms, int count, const Pair *w, Pair *sum)
{
    EACH_VECTOR
    sum[v] = pair_set(terms[0]);
    for (int k = 1; k < count; k++)
        EACH_VECTOR
    sum[v] = pair_add(pair_mul(sum[v], w[v]), pair_set(terms[k]));
}

/* A sample at a pole is lost. */
SIMD_INLINE void run_stage(const Complex *terms, NewtonStage stage, Pair *w, Mask *lost)
{
    Pair top[NEWTON_VECTORS], bottom[NEWTON_VECTORS];
    horner(terms, stage.top, w, top);
    if (stage.bottom > 0) {
        horner(terms + stage.top, stage.bottom, w, bottom);
        EACH_VECTOR
        {
            lost[v] |= pair_extent(bottom[v]) < DEEP_NEWTON_POLE;
            top[v] = pair_div(top[v], bottom[v]);
        }
    }
    EACH_VECTOR
    w[v] = top[v];
}

static void start(Newton *newton, Lanes *group, const Control *control)
{
    const DeepNewtonTables *tables = deep_newton_tables(newton->plan);
    Pair w[NEWTON_VECTORS];
    Mask lost[NEWTON_VECTORS] = {0};
    EACH_VECTOR
    w[v] = group[v].orbits.z;
    for (int32_t s = 0; s < tables->stage_count; s++) {
        run_stage(tables->terms + tables->stages[s].first, tables->stages[s], w, lost);
        if ((s + 1) % POLL_STAGES == 0 && control_cancelled(control))
            break;
    }
    EACH_VECTOR
    {
        Orbits *orbits = &group[v].orbits;
        orbits->z = (Pair){(Wide)lost[v], wide_set(0)};
        orbits->n = mask_set(tables->steps);
        Mask exponent = mask_set(tables->exponent);
        const Pair move = normalized(w[v], &exponent);
        land(newton, orbits, ~lost[v], move, exponent);
    }
}

static uint64_t iterate_tile(const Plan *plan, const Region *region, const Field *field,
                             const Control *control)
{
    const uint64_t samples = (uint64_t)region->width * (uint64_t)region->height;
    return newton_tile(plan, region, field, start, control) +
           samples * (uint64_t)deep_newton_tables(plan)->stage_count;
}

const CpuKernel CPU_KERNEL = {.kernel = KERNEL_DEEP_NEWTON, .tile = iterate_tile};
