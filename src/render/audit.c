#include "render/audit.h"

#include <stdlib.h>

#include "base/clock.h"
#include "base/memory.h"
#include "base/random.h"
#include "plan/standard.h"
#include "reference/exact.h"

/* A pixel that is a coin toss would pass four nudges one time in sixteen. That matters
   unless most pixels are in dispute. */
enum { FEW_NUDGES = 4, FEW_DISPUTES = 40 };

typedef struct Hearing {
    Audit *audit;
    Exact *exact;
    Control *control;
    int nudges;
    _Atomic uint64_t iterations;
} Hearing;

int64_t audit_size(const Plan *plan, const Scene *typed, const Field *field)
{
    enum { LEAST = 100, MOST = 1000 };
    double steps = 0;
    for (int y = 0; y < field->height; y++) {
        for (int x = 0; x < field->width; x++) {
            const int32_t count = field_get(field, x, y).count;
            steps += 10 + (double)(count < 0 ? plan->iterations : count);
        }
    }
    Exact *exact = exact_new(plan, typed);
    const double cost = exact_cost(exact) * steps / field->width / field->height;
    exact_free(exact);
    return lround(fmax(1, floor(fmin(MOST, 2e9 / cost) / LEAST))) * LEAST;
}

Witness *audit_sample(const Plan *plan, int64_t count)
{
    const int64_t total = (int64_t)plan->grid.width * plan->grid.height;
    Witness *witnesses = allocate((size_t)count, sizeof *witnesses);
    for (int64_t k = 0; k < count; k++) {
        const int64_t first = k * total / count, length = (k + 1) * total / count - first;
        const int64_t at = first + random_bits((uint32_t)plan->scene.seed, 0, (uint32_t)k) % length;
        witnesses[k] = (Witness){(int)(at % plan->grid.width), .y = (int)(at / plan->grid.width)};
    }
    return witnesses;
}

Region region_nudged(Region region, int k)
{
    const Complex move = k < FEW_NUDGES ? complex_polar(STABLE_WITHIN, k * M_PI / 2)
                                        : complex_polar(STABLE_WITHIN * (1 - k / 64.0), 2.4 * k);
    region.dx += (float)move.re;
    region.dy += (float)move.im;
    return region;
}

static void iterate_witness(void *context, int64_t task, int worker)
{
    (void)worker;
    Hearing *hearing = context;
    Witness *witness = &hearing->audit->witnesses[task];
    witness->bits = exact_bits(hearing->exact);
    const Region whole = plan_region(hearing->audit->plan);
    const ExactSample outcome = exact_sample(hearing->exact, &whole, witness->x, witness->y,
                                             witness->bits, hearing->control);
    witness->exact = outcome.sample;
    hearing->iterations += outcome.steps;
    control_advance(hearing->control, 1);
}

static void confirm_witness(void *context, int64_t task, int worker)
{
    (void)worker;
    Hearing *hearing = context;
    const Audit *audit = hearing->audit;
    Witness *witness = &audit->witnesses[task];
    const Region whole = plan_region(audit->plan);
    ExactSample outcome = {.sample = witness->exact};
    witness->bits =
        exact_confirm(hearing->exact, &whole, witness->x, witness->y, &outcome, hearing->control);
    witness->exact = outcome.sample;
    witness->end = outcome.end;
    for (int k = 0; k < audit->field_count; k++)
        witness->disputed |= !samples_match(
            audit->plan, field_get(audit->fields[k], witness->x, witness->y), witness->exact);
    control_advance(hearing->control, 1);
}

/*
 * Where nearly all orbits reach the limit, the nudged ones agree by chance. If they end far apart,
 * there is chaos between them, and other counts.
 */
static void test_stability(void *context, int64_t task, int worker)
{
    (void)worker;
    Hearing *hearing = context;
    const Plan *plan = hearing->audit->plan;
    Witness *witness = &hearing->audit->witnesses[task];
    witness->stable = true;
    for (int k = 0; witness->disputed && witness->stable && k < hearing->nudges; k++) {
        const Region moved = region_nudged(plan_region(plan), k);
        const ExactSample near = exact_sample(hearing->exact, &moved, witness->x, witness->y,
                                              witness->bits, hearing->control);
        const double apart = complex_abs(complex_sub(near.end, witness->end));
        witness->stable = samples_match(plan, near.sample, witness->exact) &&
                          !(apart > 0.25 * (1 + complex_abs(witness->end)));
    }
    control_advance(hearing->control, 1);
}

static void hear_all(Hearing *hearing, Pool *pool, PoolTask *task)
{
    if (pool)
        pool_run(pool, hearing->audit->count, task, hearing);
    for (int64_t k = 0; !pool && k < hearing->audit->count; k++)
        task(hearing, k, 0);
}

void audit_run(Audit *audit, Pool *pool, Control *control)
{
    Hearing hearing = {audit, exact_new(audit->plan, audit->typed), .control = control};
    control_begin(control, "exact arithmetic", 3 * (uint64_t)audit->count);
    const double started = clock_seconds();
    hear_all(&hearing, pool, iterate_witness);
    audit->seconds = clock_seconds() - started;
    audit->iterations = hearing.iterations;
    hear_all(&hearing, pool, confirm_witness);
    int64_t disputes = 0;
    for (int64_t k = 0; k < audit->count; k++)
        disputes += audit->witnesses[k].disputed;
    hearing.nudges = disputes > FEW_DISPUTES + audit->count / 2 ? FEW_NUDGES : MOST_NUDGES;
    hear_all(&hearing, pool, test_stability);
    exact_free(hearing.exact);
}

void score_add(Score *score, const Plan *plan, Sample got, Sample want)
{
    const int64_t gap = llabs((int64_t)(got.count < 0 ? plan->iterations : got.count) -
                              (want.count < 0 ? plan->iterations : want.count));
    score->wrong++;
    score->drawn_inside +=
        got.count < 0 && want.count >= 0 && plan->scene.method != METHOD_SENSITIVITY;
    score->largest = gap > score->largest ? gap : score->largest;
}

Score audit_score(const Audit *audit, const Field *field)
{
    Score score = {0};
    for (const Witness *witness = audit->witnesses; witness < audit->witnesses + audit->count;
         witness++) {
        const Sample got = field_get(field, witness->x, witness->y);
        if (samples_match(audit->plan, got, witness->exact))
            continue;
        if (witness->stable)
            score_add(&score, audit->plan, got, witness->exact);
        else
            score.set_aside++;
    }
    return score;
}
