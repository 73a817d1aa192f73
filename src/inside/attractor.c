/*
 * An orbit comes nearer to its start than ever before at the period of its cycle, among other
 * steps. At each such step Newton's method seeks a cycle of that length, and the first that
 * attracts is taken. So nothing waits for an orbit to settle, which near an edge takes for ever.
 */
#include "inside/attractor.h"

#include "base/integer.h"

enum {
    NEWTON_STEPS = 40,
    MOST_STALLS = 3,   /* steps that are hardly shorter than the last */
    SETTLED_BITS = 26, /* of a step beside the point's distance from the start */
    NOISY_BITS = 10,   /* from here on, a step that is no shorter than the last is noise */
    SAME_BITS = 18,    /* to which a point returns after a shorter period */
    WILD_GAIN = 4,     /* exponent of a multiplier that tells a false period */
    FADED_GAIN = -40,
    STRIDE = 64,
};

/* Of the neighbor whose multiplier gives the distance. */
#define NEIGHBOR 0.25

typedef struct Lap {
    Scaled point; /* of the cycle, less the start */
    int32_t period;
    Linear gain;
} Lap;

/* Goes round once, and gives how far from its point that ends. */
static bool go_round(const Tracker *tracker, Lap *lap, Scaled *miss)
{
    Trail trail = trail_at(lap->point);
    if (!tracker->ops->follow(tracker, &trail, (Goal){lap->period, SCALED_ZERO}))
        return false;
    lap->gain = trail.gain;
    *miss = scaled_sub(trail.z, lap->point);
    return trail_gain(&trail) < WILD_GAIN;
}

/* In doubles, no step is much shorter than the last place of the start. */
static int32_t scale_of(const Tracker *tracker, Scaled point)
{
    const int32_t floor = scaled_make(tracker->start, 0).exponent - 20;
    return point.exponent > floor ? point.exponent : floor;
}

static bool close_lap(const Tracker *tracker, Lap *lap)
{
    int32_t last = INT32_MAX;
    int stalls = 0;
    for (int k = 0; k < NEWTON_STEPS; k++) {
        Scaled miss;
        if (!go_round(tracker, lap, &miss))
            return false;
        const Complex x = complex_sub(scaled_to_complex(lap->gain.x), (Complex){1, 0});
        const Complex y = complex_sub(scaled_to_complex(lap->gain.y), (Complex){0, 1});
        const double area = x.re * y.im - x.im * y.re;
        const Complex move = {(miss.re * y.im - miss.im * y.re) / area,
                              (x.re * miss.im - x.im * miss.re) / area};
        if (!isfinite(move.re + move.im))
            return false;
        const Scaled step = scaled_make(move, miss.exponent);
        const int32_t scale = scale_of(tracker, lap->point);
        if (scaled_is_zero(step) || step.exponent < scale - SETTLED_BITS ||
            (step.exponent < scale - NOISY_BITS && step.exponent >= last))
            return true;
        if (step.exponent - 1 > last || (step.exponent >= last && ++stalls > MOST_STALLS))
            return false;
        last = step.exponent;
        lap->point = scaled_sub(lap->point, step);
    }
    return false;
}

/* The greater eigenvalue. For an analytic map that is the multiplier, given the sense of its turn.
 */
static Complex multiplier_of(Linear gain)
{
    const Complex x = scaled_to_complex(gain.x), y = scaled_to_complex(gain.y);
    const double mean = (x.re + y.im) / 2, half = (x.re - y.im) / 2;
    const double square = half * half + x.im * y.re;
    return square < 0 ? (Complex){mean, copysign(sqrt(-square), x.im)}
                      : (Complex){mean + copysign(sqrt(square), mean), 0};
}

static bool attracts(const Tracker *tracker, Lap *lap)
{
    return close_lap(tracker, lap) && complex_norm(multiplier_of(lap->gain)) < 1;
}

/* The cycle that was found may be a shorter one, taken several times. */
static void shorten(const Tracker *tracker, Lap *lap)
{
    for (int32_t rest = lap->period / tracker->turns, prime = 2; rest > 1;) {
        prime = prime > rest / prime ? rest : prime;
        if (rest % prime != 0) {
            prime++;
            continue;
        }
        rest /= prime;
        Lap part = {lap->point, .period = lap->period / prime};
        Scaled miss;
        if (go_round(tracker, &part, &miss) &&
            miss.exponent < scale_of(tracker, lap->point) - SAME_BITS && attracts(tracker, &part))
            *lap = part;
    }
}

/*
 * Follows the orbit of the start up to step `end`, or until it has settled on a cycle that lies
 * elsewhere. Its gain is taken from the first step on, since at a critical point that is 0.
 */
static bool search(const Tracker *tracker, int32_t end, Lap *lap, Trail *trail)
{
    *trail = trail_at(SCALED_ZERO);
    if (!tracker->ops->follow(tracker, trail, (Goal){tracker->turns, SCALED_ZERO}))
        return false;
    trail->gain = linear_of(SCALED_ONE);
    const bool may_move = tracker->ops == &track_directly && tracker->plan->degree == 0;
    for (Scaled nearest = SCALED_HUGE;;) {
        if (scaled_less(scaled_norm(trail->z), scaled_norm(nearest))) {
            nearest = scaled_abs(trail->z);
            *lap = (Lap){trail->z, .period = trail->n};
            if (attracts(tracker, lap))
                return true;
        }
        const int64_t next = may_move ? trail->n + (int64_t)STRIDE * tracker->turns : end;
        if (trail->n >= end || (may_move && trail_gain(trail) < FADED_GAIN))
            return false;
        if (!tracker->ops->follow(tracker, trail, (Goal){(int32_t)least(next, end), nearest})) {
            trail->gain = linear_of(SCALED_ONE);
            return false;
        }
    }
}

/* Where a map has several critical points, the start may fall into the cycle of another. */
static bool find_lap(Tracker *tracker, Lap *lap)
{
    const int32_t end = tracker->plan->iterations / tracker->turns * tracker->turns;
    Trail trail;
    if (end == 0)
        return false;
    if (search(tracker, end, lap, &trail))
        return true;
    if (trail_gain(&trail) >= FADED_GAIN || tracker->ops != &track_directly ||
        tracker->plan->degree > 0)
        return false;
    tracker->start = complex_add(tracker->start, scaled_to_complex(trail.z));
    return search(tracker, end, lap, &trail);
}

/* The multiplier maps a component onto the unit disc, so its slope tells the distance to the edge.
 */
static double distance_of(Tracker *tracker, double x, double y, Lap lap, Complex multiplier)
{
    const Complex start = tracker->start;
    tracker->ops->place(tracker, x + NEIGHBOR, y);
    tracker->start = start;
    if (!close_lap(tracker, &lap))
        return 0;
    const double change = complex_abs(complex_sub(multiplier_of(lap.gain), multiplier));
    return (1 - complex_norm(multiplier)) * NEIGHBOR / fmax(2 * change, 1e-15);
}

Attractor attractor_at(Tracker *tracker, double x, double y, bool with_distance)
{
    Lap lap;
    tracker->ops->place(tracker, x, y);
    if (!find_lap(tracker, &lap))
        return (Attractor){0};
    shorten(tracker, &lap);
    const Complex multiplier = multiplier_of(lap.gain);
    return (Attractor){lap.period, multiplier,
                       with_distance ? distance_of(tracker, x, y, lap, multiplier) : 0};
}
