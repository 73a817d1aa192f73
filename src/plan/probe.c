#include "plan/probe.h"

#include <stdlib.h>

#include "base/memory.h"
#include "plan/precision.h"
#include "plan/standard.h"

enum {
    DRAFT_PROBES = 12,
    FIRST_PROBES = 32, /* and then GROWTH times as many, while the margin is small */
    GROWTH = 4,
    MOST_PROBES = 512,
    HUNTS = 2,
    LONGEST_HUNT = 96,
    PIXELS_A_PROBE = 1000, /* more probes than this are taken only ... */
    FREE_STEPS = 4000000,  /* ... while all of them together cost next to nothing */
    THREADED_STEPS = 5000, /* shorter probes are not worth waking a thread */
};

/* Slopes have a long tail that a few probes underrate, so the estimate must stay well below. */
#define ALLOWED_SHARE (WRONG_SHARE / 4)

/* A move of so many pixels shows as blocks. */
#define BLOT_MOVE 0.25

typedef struct Spot {
    int column, row;
    Probe probe;
} Spot;

typedef struct Sampling {
    const Plan *plan;
    const Control *control;
    Spot spots[MOST_PROBES];
    int count;
    int64_t steps;
    bool blot;
} Sampling;

/* Off the pixel's center, which in a symmetric view may be a critical point or lie on an axis. */
static Spot visit(const Sampling *sampling, int column, int row)
{
    const Plan *plan = sampling->plan;
    return (Spot){column, row,
                  probe_hook(plan)(plan, column + 0.6875, row + 0.34375, sampling->control)};
}

/* Counts change every 1 / slope pixels, and a stable sample has no change near it. */
static double chance_stable(Probe probe)
{
    return fmax(0, 1 - 2 * STABLE_WITHIN * probe.slope);
}

static void record(Sampling *sampling, Probe probe)
{
    sampling->steps += probe.steps;
    sampling->blot |=
        !isfinite(probe.move) ||
        (probe.move > BLOT_MOVE && chance_stable(probe) > 0 && probe.move * probe.slope > 0.5);
}

/* The R2 sequence, of which every beginning covers the picture evenly. */
static void take_probe(void *context, int64_t task, int worker)
{
    (void)worker;
    Sampling *sampling = context;
    const Grid *grid = &sampling->plan->grid;
    const int k = sampling->count + (int)task;
    sampling->spots[k] = visit(sampling, (int)(fmod(0.5 + k * 0.7548776662, 1) * grid->width),
                               (int)(fmod(0.5 + k * 0.5698402910, 1) * grid->height));
}

static void take_probes(Sampling *sampling, int total, Pool *pool)
{
    while (sampling->count < total && !sampling->blot) {
        const int batch = sampling->count < FIRST_PROBES ? DRAFT_PROBES : FIRST_PROBES;
        const int more = total - sampling->count < batch ? total - sampling->count : batch;
        if (pool && sampling->steps > (int64_t)THREADED_STEPS * sampling->count)
            pool_run(pool, more, take_probe, sampling);
        else
            for (int k = 0; k < more; k++)
                take_probe(sampling, k, 0);
        for (int k = 0; k < more; k++)
            record(sampling, sampling->spots[sampling->count++].probe);
    }
}

/* The mean of how far a move goes beyond STABLE_WITHIN, if moves like this one are normal. */
static double likely_excess(double move)
{
    const double u = STABLE_WITHIN / (M_SQRT2 * move);
    return u < 6 ? move * sqrt(2 / M_PI) * exp(-u * u) - STABLE_WITHIN * erfc(u) : 0;
}

/* The same if one in k^2 is k times as long, as where orbits pass a critical point. */
static double feared_excess(double move)
{
    return move * move / (move + STABLE_WITHIN);
}

/* A stable sample is wrong if its move reaches a change of count. */
static double share_wrong(const Sampling *sampling, double (*excess)(double))
{
    double wrong = 0, stable = 0;
    for (int k = 0; k < sampling->count; k++) {
        const Probe probe = sampling->spots[k].probe;
        if (!isfinite(probe.move))
            return 1;
        if (probe.move > 0)
            wrong += fmin(chance_stable(probe), probe.slope * excess(probe.move));
        stable += chance_stable(probe);
    }
    return wrong / fmax(stable, 1);
}

static bool can_afford(const Sampling *sampling, int probes)
{
    const Grid *grid = &sampling->plan->grid;
    return (double)sampling->steps / sampling->count * probes < FREE_STEPS ||
           probes < (double)grid->width * grid->height / PIXELS_A_PROBE;
}

static int clamp_index(int index, int size)
{
    return index < 0 ? 0 : index < size ? index : size - 1;
}

/* Moves grow like a power of the nearness to a critical point or pole: a compass search finds it.
 */
static void hunt(Sampling *sampling, Spot best)
{
    static const int ways[][2] = {{1, 0}, {0, 1}, {-1, 0}, {0, -1}};
    const Grid *grid = &sampling->plan->grid;
    int stride = (grid->width + grid->height) / 16 + 1, way = 0, failures = 0;
    for (int k = 0; k < LONGEST_HUNT && stride > 0 && !sampling->blot; k++) {
        const Spot next =
            visit(sampling, clamp_index(best.column + stride * ways[way][0], grid->width),
                  clamp_index(best.row + stride * ways[way][1], grid->height));
        record(sampling, next.probe);
        if (next.probe.move > best.probe.move) {
            best = next;
            failures = 0;
            continue;
        }
        way = (way + 1) % COUNT_OF(ways);
        if (++failures == COUNT_OF(ways)) {
            stride /= 2;
            failures = 0;
        }
    }
}

static void hunt_from_worst(Sampling *sampling)
{
    double below = INFINITY;
    for (int round = 0; round < HUNTS; round++) {
        const Spot *worst = NULL;
        for (const Spot *spot = sampling->spots; spot < sampling->spots + sampling->count; spot++)
            if (spot->probe.move < below && spot->probe.move > (worst ? worst->probe.move : 0))
                worst = spot;
        if (!worst || !can_afford(sampling, (round + 1) * LONGEST_HUNT / 2))
            return;
        below = worst->probe.move;
        hunt(sampling, *worst);
    }
}

Loss probe_view(const Plan *plan, const PlanOptions *options, const Control *control)
{
    Sampling *sampling = allocate(1, sizeof *sampling);
    sampling->plan = plan;
    sampling->control = control;
    Loss loss = {0};
    for (int total = options->draft ? DRAFT_PROBES : FIRST_PROBES;; total *= GROWTH) {
        take_probes(sampling, total, options->pool);
        loss.share = share_wrong(sampling, likely_excess);
        const bool last = options->draft || total == MOST_PROBES;
        loss.holds = (last ? loss.share : share_wrong(sampling, feared_excess)) <= ALLOWED_SHARE;
        const bool hopeless = sampling->blot || loss.share * total > ALLOWED_SHARE * MOST_PROBES;
        if (last || loss.holds || hopeless || !can_afford(sampling, GROWTH * total))
            break;
    }
    if (loss.holds && !options->draft)
        hunt_from_worst(sampling);
    loss.blot = sampling->blot;
    loss.holds &= !loss.blot;
    free(sampling);
    return loss;
}

static Probe probe_grid(const Plan *plan, double x, double y, const Control *control)
{
    (void)x, (void)y, (void)control;
    return (Probe){exp2(view_bits_needed(&plan->scene) + 2 - plan->bits), 10, 100000};
}

ProbeHook *probe_hook(const Plan *plan)
{
    if (plan_kind(plan)->probe)
        return plan_kind(plan)->probe;
    if (plan->kernel == KERNEL_FORMULA)
        return probe_formula;
    if (plan->kernel == KERNEL_NEWTON)
        return probe_grid;
    return NULL;
}
