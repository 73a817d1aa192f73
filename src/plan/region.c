#include <assert.h>
#include <math.h>

#include "plan/spots.h"

enum { EVEN_SAMPLES = 9 }; /* for `auto`, where a plan cannot adapt */

Region plan_region(const Plan *plan)
{
    return (Region){.width = plan->grid.width, .height = plan->grid.height, .step = 1};
}

Region region_part(Region region, int i, int j, int width, int height)
{
    region.x += i * region.step;
    region.y += j * region.step;
    region.width = width;
    region.height = height;
    return region;
}

/* The squared distance between the nearest points of the lattice (k, k * stride) mod n. */
static int lattice_gap(int stride, int n)
{
    int least = n * n;
    for (int k = 1; k * k < least && k < n; k++) {
        const int up = k * stride % n, rise = up < n - up ? up : n - up;
        least = k * k + rise * rise < least ? k * k + rise * rise : least;
    }
    return least;
}

static int common_divisor(int a, int b)
{
    return b == 0 ? a : common_divisor(b, a % b);
}

static int widest_lattice(int n)
{
    int best = 1, widest = 0;
    for (int stride = 1; stride <= n / 2; stride++) {
        const int gap = common_divisor(n, stride) == 1 ? lattice_gap(stride, n) : 0;
        if (gap > widest) {
            widest = gap;
            best = stride;
        }
    }
    return best;
}

/* Place k of n evenly spaced ones about 0, counted from the middle and wrapping round. */
static float offset(int k, int n)
{
    const int place = (k + n / 2) % n;
    return (float)(round(((place + 0.5) / n - 0.5) * 256) / 256);
}

/* A rank-1 lattice: no two samples share a row or a column, and they lie as far apart as can be. */
Region region_sample(Region region, int index, int samples)
{
    static _Thread_local int known_samples, stride;
    assert(samples > 0);
    if (known_samples != samples) {
        stride = widest_lattice(samples);
        known_samples = samples;
    }
    region.dx += offset(index, samples);
    region.dy += offset(index * stride % samples, samples);
    return region;
}

/* A point method draws whole pictures, and each sample of sensitivity is a throw of dice. */
bool plan_adapts(const Plan *plan)
{
    return plan->scene.samples == SAMPLES_AUTO && plan->kernel != KERNEL_POINTS &&
           plan->scene.method != METHOD_SENSITIVITY;
}

int plan_samples(const Plan *plan)
{
    if (plan->scene.samples != SAMPLES_AUTO)
        return plan->scene.samples;
    return plan_adapts(plan) ? 1 : EVEN_SAMPLES;
}

#define GRID_POINT(T, part)                                                                        \
    ((T)grid->center.part + ((T)grid->rest.part + (((T)column + (T)left) * (T)grid->right.part +   \
                                                   ((T)row + (T)top) * (T)grid->down.part)))

Complex grid_point(const Grid *grid, Precision precision, const Region *region, int i, int j)
{
    const Region single = region_single(region, i, j);
    const int column = single.x, row = single.y;
    const double left = single.dx + 0.5 - grid->width / 2.0;
    const double top = single.dy + 0.5 - grid->height / 2.0;
    if (precision == PRECISION_F32)
        return (Complex){GRID_POINT(float, re), GRID_POINT(float, im)};
    return (Complex){GRID_POINT(double, re), GRID_POINT(double, im)};
}

Complex plan_point(const Plan *plan, const Region *region, int i, int j)
{
    return grid_point(&plan->grid, plan->precision, region, i, j);
}
