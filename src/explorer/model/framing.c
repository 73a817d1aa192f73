#include "explorer/model/framing.h"

#include <math.h>

/* A panel that leaves less of the window is one that the user will hide. */
static const double LEAST_FREE = 0.4;

/* The sets of a centered Julia view are computed by halves, which is worth hiding their tips. */
static const double JULIA_CORE = 0.7;

void view_home(Scene *scene, double hidden)
{
    const bool flip = scene->flip;
    scene_home(scene);
    scene->flip = flip;
    const double center = decimal_to_double(&scene->center.re),
                 radius = decimal_to_double(&scene->radius);
    const bool julia = scene->fractal == FRACTAL_JULIA, has_antenna = center != 0;
    const double middle = has_antenna ? -0.75 : 0;
    const double reach = has_antenna ? 1.35
                         : julia     ? fmax(1.6, radius)
                                     : radius * (scene->fractal == FRACTAL_NEWTON ? 0.75 : 1);

    const double width = scene->width, pixel = 2 * radius / scene->height;
    hidden = hidden < (1 - LEAST_FREE) * width ? hidden : 0;
    const double at = width / 2 + (middle - center) / pixel;
    if (at - reach / pixel >= 0 && at + reach / pixel <= width &&
        at - (julia ? JULIA_CORE : 1) * reach / pixel >= hidden)
        return;
    const double fitted = ceil(100 * fmax(radius, reach * scene->height / (width - hidden))) / 100;
    decimal_from_double(&scene->radius, fitted);
    /* No further from the window's middle than it must be. */
    const double unit = 2 * fitted / scene->height;
    const double placed = fmin(fmax(at, hidden + reach / unit), width - reach / unit);
    decimal_from_double(&scene->center.re,
                        round(100 * (middle - (placed - width / 2) * unit)) / 100);
}
