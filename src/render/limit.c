/*
 * While samples escape near the limit, it grows. When they have stopped, or not begun, and many are
 * still undecided, a few scouts go far ahead: orbits can linger for any time, as in a nearly
 * parabolic gate or by a miniature set, and then all leave at once. Both are bounded by steps, not
 * by seconds, so that the limit is the same on every machine.
 */
#include "render/limit.h"

#include <math.h>

#include "base/integer.h"
#include "deep/power.h"
#include "plan/formula.h"

enum {
    FIRST_LIMIT = 1000,
    GROWTH = 4,
    SCOUTS = 32, /* undecided samples, about */
    SCOUT_GROWTH = 16,
    /* Scouts may cost so many times what the undecided samples did: 5% of theirs at 1920x1080. */
    SCOUT_EFFORT = 64,
    MOST_STEPS = 1 << 20, /* of the average sample in a look at the whole grid */
    FORMULA_STEP = 8,     /* costs at least this many of z^2 + c */
    WIDE_STEP = 16,       /* and so many times more in a wide type */
    DRAFT_SAVING = 16,
    FUTILE_SAVING = 16,
    /* Points of a reference orbit that has yet to open out the view; fewer if it shows no sign to.
     */
    MOST_POINTS = 1 << 26,
    MOST_STALLED_POINTS = 1 << 24,
};

/* Counts grow at least in step with the halvings of the radius. */
static int64_t first_limit(const Scene *scene)
{
    int64_t limit = FIRST_LIMIT;
    while ((double)limit < 10 * (1 - decimal_log2(&scene->radius)))
        limit *= GROWTH;
    return least(limit, SCENE_MAX_ITERATIONS);
}

static int64_t grown(int64_t limit, int factor)
{
    return least(limit * factor, SCENE_MAX_ITERATIONS);
}

/* So many samples may be left out. At depth, skips make a higher limit nearly free. */
static int few(const Look *look)
{
    return look->total / (plan_is_deep(look->plan) ? 1000 : 400);
}

static bool serves(const Look *look, int64_t limit)
{
    return look_count(look, limit / 2, limit) <= few(look) &&
           look_count(look, limit, INT32_MAX) <= few(look);
}

static double saving(const Looker *looker)
{
    return looker->options.draft ? DRAFT_SAVING : 1;
}

/* The steps that each undecided sample took, or somewhat more. */
static double steps_each(const Look *look)
{
    return fmin(look->steps / fmax(look->undecided, 1), look->plan->iterations);
}

/*
 * Until its reference orbit has opened out a deep view, all samples move as one, for next to
 * nothing: the cost of a higher limit is that of the orbit, which stops growing once it has.
 */
static bool orbit_may_reach(const Looker *looker, const Plan *plan, int64_t limit)
{
    if (plan->kernel != KERNEL_DEEP_POWER || deep_power_tables(plan)->count <= plan->iterations)
        return true;
    return (double)limit * saving(looker) <=
           (deep_has_stalled(plan) ? MOST_STALLED_POINTS : MOST_POINTS);
}

static double step_cost(const Plan *plan)
{
    if (plan->kernel != KERNEL_FORMULA)
        return 1;
    return fmax(FORMULA_STEP, 2 * program_cost(&formula_tables(plan)->program)) *
           (plan_is_wide(plan) ? WIDE_STEP : 1);
}

/* Orbits that a function flings far out may walk back for any time: each growth ends only a few. */
static bool gains_little(const Look *look)
{
    const int64_t now = look->plan->iterations;
    return plan_runner(look->plan) == KERNEL_FORMULA && look->escaped > few(look) &&
           8 * look_count(look, now / GROWTH, now) < look->undecided;
}

/* Whether the whole grid can be taken to a limit at which an undecided sample takes `steps`. */
static bool is_affordable(const Looker *looker, const Look *look, double steps)
{
    const double weight = step_cost(look->plan) * (gains_little(look) ? FUTILE_SAVING : 1);
    return steps * look->undecided * weight * saving(looker) <= (double)MOST_STEPS * look->total;
}

/* A higher limit can be refused, or run out of memory, where a lower one was not. */
static bool is_cancelled(const Looker *looker)
{
    return looker->error->kind == ERROR_CANCELLED;
}

/* The highest limit, up to SCOUT_GROWTH times that of `last`, to send scouts to; or 0. */
static int64_t scouts_reach(const Looker *looker, const Look *whole, const Look *last)
{
    const double share = (double)whole->undecided / whole->total;
    const double each = fmax(steps_each(whole), FIRST_LIMIT);
    const double growth = share * LOOK_SAMPLES * SCOUT_EFFORT / SCOUTS / saving(looker);
    for (int factor = SCOUT_GROWTH; factor > 1; factor /= GROWTH) {
        const int64_t limit = grown(last->plan->iterations, factor);
        if (limit > last->plan->iterations && orbit_may_reach(looker, last->plan, limit) &&
            steps_each(last) * factor <= each * fmax(growth, GROWTH) * 2)
            return limit;
    }
    return 0;
}

/*
 * Scouts beyond `whole` until enough escape, too few are left, or the effort is spent. `scouts` is
 * the last look, or stays empty.
 */
static bool scout(const Looker *looker, const Look *whole, Look *scouts, Limit *limit)
{
    const int stride = (int)fmax(1, sqrt((double)whole->undecided / SCOUTS) + 0.5);
    Looker hasty = *looker;
    hasty.options.draft = hasty.options.best_effort = true;
    if (whole->plan->precision == PRECISION_F32)
        hasty.options.precision = PRECISION_F64;
    for (const Look *last = whole;; last = scouts) {
        const int64_t reach = scouts_reach(looker, whole, last);
        Look next;
        if (reach == 0)
            return true;
        if (!look_take(&next, &hasty, reach, stride, last->plan))
            return !is_cancelled(looker);
        look_free(scouts);
        *scouts = next;
        const int late = look_count(scouts, whole->plan->iterations, INT32_MAX);
        limit->searched = (int32_t)reach;
        limit->escaping = late * whole->total > few(whole) * scouts->total;
        limit->left = fmin(limit->left, (double)(late + scouts->undecided) / scouts->total);
        if (limit->escaping || scouts->undecided * whole->total <= few(whole) * scouts->total)
            return true;
    }
}

/* The least limit that lets half of the late scouts escape. */
static int64_t limit_for(const Look *scouts, int64_t limit)
{
    const int late = look_count(scouts, limit, INT32_MAX);
    do
        limit = grown(limit, GROWTH);
    while (2 * look_count(scouts, limit, INT32_MAX) > late);
    return limit;
}

/*
 * Where a map folds, orbits in whole regions stay bounded and chaotic, and nothing proves them
 * inside. Beside many that have escaped, those that show no sign to are taken for such.
 */
static bool rest_is_chaos(const Look *look)
{
    return look->plan->kernel == KERNEL_FORMULA && 2 * look->undecided < look->total &&
           !expr_is_holomorphic(look->plan->function, USES_Z);
}

/* Replaces the look with one at a higher limit, where that is called for and can be had. */
static bool look_further(const Looker *looker, Look *look, Limit *limit, bool *further)
{
    const int64_t now = look->plan->iterations;
    *limit = (Limit){.searched = (int32_t)now,
                     .left = look->undecided / fmax(look->total, 1),
                     .escaping = !serves(look, now)};
    if (!limit->escaping && rest_is_chaos(look))
        limit->left = 0;
    Look scouts = {0}, next = {0};
    bool ok = limit->escaping || look->undecided <= few(look) || limit->left == 0 ||
              scout(looker, look, &scouts, limit);
    if (ok && limit->escaping && now < SCENE_MAX_ITERATIONS) {
        const Look *last = scouts.plan ? &scouts : look;
        const int64_t higher = scouts.plan ? limit_for(&scouts, now) : grown(now, GROWTH);
        const int unfinished = last->undecided + look_count(last, now, INT32_MAX);
        const double steps = scouts.plan ? fmin(scouts.steps / unfinished, (double)higher)
                                         : steps_each(look) * GROWTH;
        if (is_affordable(looker, look, steps) &&
            (scouts.plan || orbit_may_reach(looker, look->plan, higher)))
            ok = look_take(&next, looker, higher, 1, last->plan) || !is_cancelled(looker);
    }
    look_free(&scouts);
    *further = next.plan != NULL;
    if (*further) {
        look_free(look);
        *look = next;
    }
    return ok;
}

bool limit_search(const Looker *looker, Limit *limit, Look *look)
{
    int64_t enough = first_limit(looker->scene);
    bool ok = look_take(look, looker, enough, 1, NULL);
    for (bool further = ok; ok && further;)
        ok = look_further(looker, look, limit, &further);
    if (!ok) {
        look_free(look);
        return false;
    }
    /* Scouts may have led further than was needed. */
    while (enough < look->plan->iterations && !serves(look, enough))
        enough = grown(enough, GROWTH);
    limit->iterations = (int32_t)enough;
    return true;
}
