#include "dynamics/basins.h"

#include "base/memory.h"
#include "dynamics/attractors.h"
#include "dynamics/infinity.h"
#include "dynamics/newton_tolerance.h"

/* A cycle with a point beyond this passes through infinity, and its orbits count as escaping. */
#define FARTHEST_SINK 1e12

typedef struct Found {
    int count;
    Complex points[POLYNOMIAL_MAX_DEGREE];
    bool taken[POLYNOMIAL_MAX_DEGREE];
} Found;

/* The nearest of the points but for `other_than`; -1 if there is none. */
static int nearest(const Found *found, Complex z, int other_than)
{
    int best = -1;
    double least = INFINITY;
    for (int k = 0; k < found->count; k++) {
        const double distance = complex_abs(complex_sub(z, found->points[k]));
        if (k != other_than && distance < least) {
            least = distance;
            best = k;
        }
    }
    return best;
}

/*
 * Gives the points discs of which each is mapped into the next, so that the count has no jumps. A
 * disc spans at most the tolerance on the sphere, and is small beside the gap to any other point.
 */
static void weigh_cycle(Sink *sinks, int period, const double *slopes, double tolerance)
{
    double shrink = 1;
    for (int k = 0; k < period; k++) {
        shrink *= pow(slopes[k], 1.0 / period);
        sinks[k].weight = fmin(1 + complex_norm(sinks[k].point), sinks[k].reach / 8 / tolerance);
    }
    shrink = fmax(shrink, 0.7);
    for (int k = 2 * period - 1; k >= 0; k--) {
        Sink *sink = &sinks[k % period];
        sink->weight =
            fmin(sink->weight, shrink * sinks[(k + 1) % period].weight / slopes[k % period]);
    }
}

static void add_cycle(Basins *basins, const Map *map, Found *found, int first, double tolerance)
{
    Sink *sinks = &basins->sinks[basins->count];
    double slopes[POLYNOMIAL_MAX_DEGREE];
    int period = 0;
    bool finite = true;
    MapStep step = {0};
    Complex multiplier = {1, 0};
    for (int k = first; k >= 0 && !found->taken[k]; k = nearest(found, step.value, -1)) {
        const Complex point = found->points[k];
        const int other = nearest(found, point, k);
        const double gap =
            other < 0 ? INFINITY : complex_abs(complex_sub(point, found->points[other]));
        found->taken[k] = true;
        finite &= complex_abs(point) < FARTHEST_SINK;
        step = map_step(map, point);
        slopes[period] = fmax(complex_abs(step.slope), 1e-9);
        multiplier = complex_mul(multiplier, step.slope);
        sinks[period++] = (Sink){point, basins->attractors, .reach = gap / 2};
    }
    for (int k = 0; k < period; k++)
        sinks[k].multiplier = multiplier;
    if (!finite)
        return;
    if (period > 1) {
        weigh_cycle(sinks, period, slopes, tolerance);
    } else if (map->holomorphic) { /* a step is (1 - multiplier) times the way that is left */
        const double share = complex_abs(complex_sub((Complex){1, 0}, step.slope));
        sinks->reach = 4 * tolerance / fmax(fmin(share, 1), sqrt(tolerance) / 4);
    }
    basins->count += period;
    basins->attractors++;
}

/* As the point 1 of the magnetic models does, where the escapes alone are half of the picture. */
static bool attracts_for_every_c(Map *map)
{
    static const Complex typical[] = {{3.1, -2.3}, {-2.1, 1.7}, {0.31, 0.23}};
    Complex points[POLYNOMIAL_MAX_DEGREE];
    for (int k = 0; k < COUNT_OF(typical); k++) {
        map->c = typical[k];
        if (attractors_find(map, points, COUNT_OF(points)) == 0)
            return false;
    }
    return true;
}

bool basins_find(Basins *basins, const Scene *scene, const Expr *function, Error *error)
{
    *basins = (Basins){.arrives = scene->ending == ENDS_ARRIVAL};
    if (!basins->arrives && !scene_may_arrive(scene))
        return true;
    if (function->variables > 0) { /* no critical point leads to its attractors */
        basins->arrives |= infinity_of(function, NULL).kind == INFINITY_ORDINARY;
        return true;
    }
    Map map;
    if (!map_init(&map, scene, error))
        return false;
    map.bailout = 0;
    if (scene->fractal == FRACTAL_MANDELBROT) {
        basins->alike = map.far > 0;
        basins->arrives = basins->arrives || map.far > 0 || attracts_for_every_c(&map);
    } else {
        Found found = {0};
        found.count = attractors_find(&map, found.points, COUNT_OF(found.points));
        basins->arrives |= found.count > 0;
        for (int k = 0; k < found.count; k++)
            if (!found.taken[k])
                add_cycle(basins, &map, &found, k,
                          scene->tolerance > 0 ? scene->tolerance : USUAL_TOLERANCE);
        basins->alike = map.far > 0 && basins->attractors == 1;
    }
    map_free(&map);
    return true;
}
