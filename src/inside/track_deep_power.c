/* Trails along the tables of deep/power.h. They are measured from 0, whatever the scene's start. */
#include "deep/move.h"
#include "inside/trail.h"

static void place(Tracker *tracker, double x, double y)
{
    place_first(tracker->plan, x, y, &tracker->dc);
}

static bool follow(const Tracker *tracker, Trail *trail, Goal goal)
{
    const Plan *plan = tracker->plan;
    /* Counted so that the goal is the limit, which no skip passes. */
    Place place = {plan->iterations - (goal.end - trail->n), trail->at, trail->delta};
    const Scaled nearer = scaled_norm(goal.nearer), escape = scaled_real(plan->escape);
    Scaled gain = trail->gain.x;
    while (place.n < plan->iterations) {
        gain =
            scaled_mul(gain, place_advance(plan, &place, trail->z, tracker->dc, SCALED_ZERO).rate);
        trail->z = place_z(plan, &place);
        const Scaled norm = scaled_norm(trail->z);
        if (scaled_less(escape, norm) || gain.exponent > tracker->most_gain ||
            control_cancelled(tracker->control))
            return false;
        if (scaled_less(norm, nearer))
            break;
    }
    trail->n = goal.end - (plan->iterations - place.n);
    trail->at = place.at;
    trail->delta = place.delta;
    trail->gain = linear_of(gain);
    return true;
}

const TrackerOps track_deep_power = {place, follow};
