#include "plan/precision.h"

#include <float.h>
#include <math.h>

#include "scene/view.h"

const char *const precision_names[] = {"auto",   "f32",     "f64",  "deep",   "deep32",
                                       "floats", "delta32", "wide", "wide32", NULL};

/* With fewer bits than this below one pixel, a picture is made of blocks. */
enum { SPARE_BITS = 2 };

static double half_diagonal(const Scene *scene)
{
    const ViewAxes axes = view_axes(scene);
    const Complex across = complex_scale(axes.right, (double)scene->width / scene->height);
    return fmax(complex_abs(complex_add(across, axes.down)),
                complex_abs(complex_sub(across, axes.down)));
}

double view_reach(const Scene *scene)
{
    return complex_abs(decimal_complex_to_complex(&scene->center)) +
           decimal_to_double(&scene->radius) * half_diagonal(scene);
}

double view_bits_needed(const Scene *scene)
{
    const ViewAxes axes = view_axes(scene);
    const double narrowest = fmin(complex_abs(axes.right), complex_abs(axes.down));
    const double size = fmax(1, complex_abs(decimal_complex_to_complex(&scene->center)));
    return log2(size / narrowest) - view_log2_pixel(scene);
}

bool precision_resolves(const Plan *outline, Precision precision, Error *error)
{
    if (!precision_is_plain(precision))
        return true;
    const Scene *scene = &outline->scene;
    const int available = precision == PRECISION_F32 ? FLT_MANT_DIG : DBL_MANT_DIG;
    const double bits = view_bits_needed(scene) + SPARE_BITS;
    if (bits > available)
        return fail_input(error,
                          "precision %s cannot tell the pixels apart at radius %s: they need %.0f "
                          "bits and it has %d",
                          precision_names[precision], excerpt(decimal_text(&scene->radius)).text,
                          ceil(bits), available);
    if (precision == PRECISION_F32 && fmax(outline->bailout, view_reach(scene)) > 1e18)
        return fail_input(error, "precision f32 cannot hold a bailout or a view beyond 1e18");
    return true;
}
