#include "inside/fill.h"

#include <stdlib.h>

#include "base/memory.h"
#include "deep/map_value.h"
#include "inside/attractor.h"
#include "plan/spots.h"

enum {
    /* Neighbors this many doublings apart for each pixel are in no one component. */
    CHAOS_BITS = 14,
    TRAP_STEPS = 48,
};

static Tracker tracker_new(const Plan *plan, const Control *control)
{
    const Scene *scene = &plan->scene;
    const Kernel kernel = plan_runner(plan);
    const double pixel = decimal_log2(&scene->radius) + log2(2.0 / scene->height);
    Tracker tracker = {kernel == KERNEL_DEEP_POWER ? &track_deep_power
                       : kernel == KERNEL_DEEP_MAP ? &track_deep_map
                                                   : &track_directly,
                       plan, control, plan->function->phase < 0 ? 1 : plan->function->turn_count,
                       .most_gain = CHAOS_BITS + (int32_t)fmax(-pixel, 0)};
    int longest = 0;
    for (int k = 0; kernel == KERNEL_DEEP_MAP && k < 2 * plan->map->turn_count; k++) {
        const int length = plan->map->turns[k / 2].probed[k % 2].length;
        longest = length > longest ? length : longest;
    }
    tracker.values = allocate((size_t)longest, sizeof *tracker.values);
    for (int k = 0; k < longest; k++)
        tracker.values[k] = (MapValue){SCALED_ZERO, SCALED_ZERO};
    return tracker;
}

/*
 * In its own scale, the returns of any cycle's critical orbit are nearly those of z^2 + c, for the
 * c of the cardioid that has the same multiplier. So every component shows the trap alike.
 */
static double trap_look(const Scene *scene, Complex multiplier)
{
    const Complex half = complex_scale(multiplier, 0.5),
                  c = complex_sub(half, complex_mul(half, half));
    Gather gather = gather_trap(scene);
    gather.keep = 1;
    double nearest = gather.neutral;
    Complex z = c;
    for (int k = 0; k < TRAP_STEPS; k++, z = complex_add(complex_mul(z, z), c))
        nearest = gather_point(&gather, nearest, z, c);
    return sqrt(nearest / (nearest + gather.size));
}

static float look_of(const Plan *plan, Attractor found)
{
    const Scene *scene = &plan->scene;
    const double size = complex_abs(found.multiplier);
    double hue, level;
    if (scene->interior == INTERIOR_PERIOD) {
        hue = 0.6180339887498949 * found.period;
        level = 1 - 0.8 * size * size * size;
    } else if (scene->interior == INTERIOR_MULTIPLIER) {
        hue = atan2(found.multiplier.im, found.multiplier.re) / (2 * M_PI);
        level = pow(size, 0.8);
    } else if (scene->interior == INTERIOR_DISTANCE) {
        const double share = found.distance / scene->height;
        hue = -0.11 * log2(share + 1e-5);
        level = sqrt(share / (share + 0.02));
    } else {
        const double look = trap_look(scene, found.multiplier);
        hue = 0.5 + 0.55 * look;
        level = 1 - 0.6 * look;
    }
    return fraction_with_look((float)(hue - floor(hue)), (float)fmax(level, 0.01));
}

void inside_fill(const Plan *plan, const Region *region, const Field *field, const Control *control)
{
    Tracker tracker = tracker_new(plan, control);
    const bool numbers = plan->detail == DETAIL_PERIOD || plan->detail == DETAIL_MULTIPLIER;
    for (int j = 0; j < region->height; j++) {
        for (int i = 0; i < region->width && !control_cancelled(control); i++) {
            Sample sample = field_get(field, i, j);
            if (sample.count >= 0)
                continue;
            const Region at = region_single(region, i, j);
            const Attractor found =
                attractor_at(&tracker, at.x + 0.5 + at.dx, at.y + 0.5 + at.dy,
                             !numbers && plan->scene.interior == INTERIOR_DISTANCE);
            if (plan->detail == DETAIL_PERIOD) {
                const div_t parts = div(found.period, PERIOD_UNIT);
                sample.a = (float)parts.quot;
                sample.b = (float)parts.rem;
            } else if (numbers) {
                sample.a = (float)found.multiplier.re;
                sample.b = (float)found.multiplier.im;
            } else if (found.period > 0) {
                sample.fraction = look_of(plan, found);
            }
            field_set(field, i, j, sample);
        }
    }
    free(tracker.values);
}
