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
    LONGEST_HUNT = 96,
    MOST_HUNTS = 12,
    STEEP = 10000, /* times the usual move: more than a simple critical point gives */
    LANDMARKS = 2,
    RING_PROBES = 4,
    PIXELS_A_PROBE = 4000, /* more probes than this are taken only ... */
    CHEAP_STEPS = 150000,  /* ... if together they take a millisecond */
    FREE_STEPS = 10000,    /* so many are taken even without a doubt */
    THREADED_STEPS = 5000, /* shorter probes are not worth waking a thread */
};

/* Slopes have a long tail that a few probes underrate, so the estimate must stay well below. */
#define ALLOWED_SHARE (WRONG_SHARE / 4)

/*
 * Probes may miss a small island of detail in a smooth or empty view, and cannot tell whether a
 * wrong count will be the inside's. So most moves must be short, whatever their slopes.
 */
#define USUAL_MOVE (STABLE_WITHIN / 2)
#define RARE_MOVE (2 * STABLE_WITHIN) /* that no more than a quarter may pass */

/* Few probes are enough where even the rare moves are so many times shorter than they may be. */
#define WIDE_MARGIN 8

/* A move of so many pixels, or that part of the picture's height, can be seen if it changes the
   smooth count by so much. */
#define BLOT_MOVE 0.25
#define BLOT_PART 0x1p-14
#define BLOT_COUNT 0.5

typedef struct Spot {
    int column, row;
    Probe probe;
} Spot;

typedef struct Sampling {
    const Plan *plan;
    const Control *control;
    Spot spots[MOST_PROBES + LANDMARKS];
    int count, visits; /* of the even sample, and of all probes */
    int64_t steps;
    bool blot, overflows;
} Sampling;

/* Just off the pixel's center, which in a symmetric view may be a critical point or on an axis. */
static Spot visit(const Sampling *sampling, int column, int row)
{
    const Plan *plan = sampling->plan;
    return (Spot){column, row,
                  plan_kind(plan)->probe(plan, column + 0.5007, row + 0.5004, sampling->control)};
}

/* Counts change every 1 / slope pixels, and a stable sample has no change near it. */
static double chance_stable(Probe probe)
{
    return fmax(0, 1 - 2 * STABLE_WITHIN * probe.slope);
}

static void record(Sampling *sampling, Probe probe)
{
    sampling->visits++;
    sampling->overflows |= isinf(probe.move);
    sampling->steps += probe.steps;
    const double seen = fmin(BLOT_MOVE, BLOT_PART * fmax(sampling->plan->grid.height, 180));
    sampling->blot |= !isfinite(probe.move) || (probe.move > seen && chance_stable(probe) > 0 &&
                                                probe.move * probe.slope > BLOT_COUNT);
}

/* The R2 sequence, of which every beginning covers the picture evenly. */
static void take_probe(void *context, int64_t task, int worker)
{
    (void)worker;
    Sampling *sampling = context;
    const Grid *grid = &sampling->plan->grid;
    const int k = sampling->count + (int)task;
    sampling->spots[k] = visit(sampling, (int)(fmod(0.3 + k * 0.7548776662, 1) * grid->width),
                               (int)(fmod(0.1 + k * 0.5698402910, 1) * grid->height));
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
static double chance_wrong(Probe probe, double (*excess)(double))
{
    if (!isfinite(probe.move))
        return 1;
    return probe.move > 0 ? fmin(chance_stable(probe), probe.slope * excess(probe.move)) : 0;
}

static double share_wrong(const Sampling *sampling, double (*excess)(double))
{
    double wrong = 0, stable = 0;
    for (int k = 0; k < sampling->count; k++) {
        wrong += chance_wrong(sampling->spots[k].probe, excess);
        stable += chance_stable(sampling->spots[k].probe);
    }
    return wrong / fmax(stable, 1);
}

/*
 * Whether half of the moves are within `usual`, and three quarters within `rare`. Where neighbors
 * end nearer together than they began, the picture is flat, and a move may be longer by as much.
 */
static bool moves_within(const Sampling *sampling, double usual, double rare)
{
    const double flat = exp2(-view_bits_needed(&sampling->plan->scene)) / 16;
    int unusual = 0, long_ones = 0;
    for (int k = 0; k < sampling->count; k++) {
        const Probe probe = sampling->spots[k].probe;
        const double move = probe.slope > 0 ? probe.move * fmin(1, probe.slope / flat) : probe.move;
        unusual += move > usual;
        long_ones += move > rare;
    }
    return 2 * unusual <= sampling->count && 4 * long_ones <= sampling->count;
}

static double cost_of(const Sampling *sampling, int probes)
{
    return (double)sampling->steps / sampling->visits * probes;
}

static bool can_afford(const Sampling *sampling, int probes)
{
    const Grid *grid = &sampling->plan->grid;
    return cost_of(sampling, probes) < CHEAP_STEPS ||
           probes < (double)grid->width * grid->height / PIXELS_A_PROBE;
}

static int clamp_index(int index, int size)
{
    return index < 0 ? 0 : index < size ? index : size - 1;
}

/* Moves grow like a power of the nearness to a critical point or pole: a compass search finds it.
 */
static Spot hunt(Sampling *sampling, Spot best, double steep)
{
    static const int ways[][2] = {{1, 0}, {0, 1}, {-1, 0}, {0, -1}};
    const Grid *grid = &sampling->plan->grid;
    int stride = (grid->width + grid->height) / 16 + 1, way = 0, failures = 0;
    /* Near a neutral cycle moves are long because orbits are, and there is nothing to find. */
    const double enough = (double)sampling->steps + FREE_STEPS + cost_of(sampling, LONGEST_HUNT);
    for (int k = 0; k < LONGEST_HUNT && stride > 0 && !sampling->blot; k++) {
        if ((double)sampling->steps > enough && best.probe.move < steep)
            break;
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
    return best;
}

/* The share of the picture that is wrong in rings about a spot, out to where the sample tells. */
static double share_about(Sampling *sampling, Spot spot)
{
    const Grid *grid = &sampling->plan->grid;
    const double pixels = (double)grid->width * grid->height;
    double share = 0;
    for (int radius = 2 + (int)sqrt(pixels) / 256, turn = 0; !sampling->blot; radius *= 2) {
        const double area = 1.5 * M_PI * radius * radius / pixels;
        if (area * sampling->count > 2)
            break;
        for (int k = 0; k < RING_PROBES; k++) {
            const Complex way = complex_polar(radius, 2.4 * turn++);
            const int column = spot.column + (int)lround(way.re),
                      row = spot.row + (int)lround(way.im);
            if (column != clamp_index(column, grid->width) || row != clamp_index(row, grid->height))
                continue;
            const Probe probe = visit(sampling, column, row).probe;
            record(sampling, probe);
            share += chance_wrong(probe, likely_excess) * area / RING_PROBES;
        }
    }
    return share;
}

static int by_move(const void *a, const void *b)
{
    const Spot *first = a, *second = b;
    if (first->probe.move != second->probe.move)
        return first->probe.move < second->probe.move ? 1 : -1;
    return first->row != second->row ? first->row - second->row : first->column - second->column;
}

/* Where what is singular tends to be: the center of the view, and in a dynamic plane 0. */
static void add_landmarks(Sampling *sampling)
{
    const Grid *grid = &sampling->plan->grid;
    const double area = grid->right.re * grid->down.im - grid->right.im * grid->down.re;
    const Complex way = grid->center;
    const double x = grid->width / 2.0 - (way.re * grid->down.im - way.im * grid->down.re) / area;
    const double y =
        grid->height / 2.0 - (way.im * grid->right.re - way.re * grid->right.im) / area;
    Spot *spot = sampling->spots + sampling->count;
    spot[0] = visit(sampling, grid->width / 2, grid->height / 2);
    const bool in_view = x >= 0 && x < grid->width && y >= 0 && y < grid->height;
    spot[1] = sampling->plan->julia && in_view ? visit(sampling, (int)x, (int)y) : (Spot){0};
    for (int k = 0; k < LANDMARKS; k++)
        record(sampling, spot[k].probe);
}

/*
 * A hunt that climbs steeply has met a singular point, but perhaps only one of its many small
 * preimages: then more hunts follow.
 */
static double share_at_worst(Sampling *sampling)
{
    add_landmarks(sampling);
    qsort(sampling->spots, (size_t)sampling->count + LANDMARKS, sizeof(Spot), by_move);
    const double steep = STEEP * sampling->spots[sampling->count / 2].probe.move;
    Spot worst = {0};
    for (int k = 0; k < MOST_HUNTS && can_afford(sampling, (k + 1) * FIRST_PROBES); k++) {
        const Spot found = hunt(sampling, sampling->spots[k], steep);
        worst = found.probe.move > worst.probe.move ? found : worst;
        if (sampling->blot || worst.probe.move <= steep)
            break;
    }
    return worst.probe.move > 4 * RARE_MOVE ? share_about(sampling, worst) : 0;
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
        const bool short_moves = moves_within(sampling, USUAL_MOVE, RARE_MOVE);
        const bool last = options->draft || total == MOST_PROBES;
        const double feared = last ? loss.share : share_wrong(sampling, feared_excess);
        loss.holds = short_moves && feared <= ALLOWED_SHARE;
        const bool sure = loss.holds && cost_of(sampling, GROWTH * total) > FREE_STEPS &&
                          moves_within(sampling, USUAL_MOVE, RARE_MOVE / WIDE_MARGIN);
        const bool hopeless =
            !short_moves || sampling->blot || loss.share * total > ALLOWED_SHARE * MOST_PROBES;
        if (last || sure || hopeless || !can_afford(sampling, GROWTH * total))
            break;
    }
    if (loss.holds && !options->draft) {
        loss.share += share_at_worst(sampling);
        loss.holds = loss.share <= 2 * ALLOWED_SHARE;
    }
    loss.overflows = sampling->overflows;
    loss.blot = sampling->blot;
    loss.holds &= !loss.blot;
    free(sampling);
    return loss;
}
