#include "plan/precision.h"

#include <float.h>
#include <math.h>

#include "plan/newton_loss.h"
#include "scene/view.h"

const char *const precision_names[] = {"auto",   "f32",     "f64",  "deep",   "deep32",
                                       "floats", "delta32", "wide", "wide32", NULL};

/*
 * The bits of a type that must be left over below one pixel. Rounding acts like moving the sample
 * by a few last places, and a count is trusted if it is that of a point within a thousandth of a
 * pixel: ten bits, and some more for errors that add up.
 */
enum { SPARE_F32 = 14, SPARE_F64 = 12, SPARE_BLOCKS = 2, F32_MAX_ITERATIONS = 4096 };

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

static Complex power(Complex z, int degree)
{
    Complex result = z;
    for (int k = 1; k < degree; k++)
        result = complex_mul(result, z);
    return result;
}

/*
 * A Julia view that passes near the critical point is squeezed there, and neighboring pixels need
 * more bits than they started with. Follows a disc about the view, and returns the bits lost by the
 * time that it grows large or escapes. A disc that never does lies inside the set, and loses none.
 */
static double bits_squeezed(const Plan *plan)
{
    const Scene *scene = &plan->scene;
    const double first = decimal_to_double(&scene->radius) * half_diagonal(scene);
    Complex z = decimal_complex_to_complex(&scene->center);
    double radius = first, least = first;
    for (int32_t n = 0; n < plan->iterations && n < 100000 && radius > 0; n++) {
        const double modulus = complex_abs(z);
        /* Pixels well within the disc are squeezed more than its rim. */
        if (radius > 0.5 || modulus > plan->bailout)
            return log2(first / least) + (first > 4 * least ? 6 : 0);
        radius *= plan->degree * pow(modulus + radius, plan->degree - 1);
        least = fmin(least, radius);
        z = complex_add(power(z, plan->degree), plan->c);
    }
    return 0;
}

/* The bits that it takes to tell one pixel from the next, among numbers as large as an orbit's. */
static double bits_needed(const Scene *scene)
{
    const ViewAxes axes = view_axes(scene);
    const double narrowest = fmin(complex_abs(axes.right), complex_abs(axes.down));
    const double size = fmax(1, complex_abs(decimal_complex_to_complex(&scene->center)));
    return log2(size / narrowest) - view_log2_pixel(scene);
}

static bool floats_hold(const Plan *plan)
{
    const int degree = plan->degree > 2 ? plan->degree : 2;
    if (plan->scene.fractal == FRACTAL_NEWTON)
        return view_reach(&plan->scene) < 0x1p40;
    /* |z|^2 just after escaping must be finite for smooth color. */
    return degree * log2(fmax(plan->bailout, view_reach(&plan->scene))) < 63;
}

static bool check_named(const Plan *plan, Precision wanted, double bits, Error *error)
{
    const Scene *scene = &plan->scene;
    const int available = wanted == PRECISION_F32 ? FLT_MANT_DIG : DBL_MANT_DIG;
    if (bits + SPARE_BLOCKS > available)
        return fail_input(error,
                          "precision %s cannot tell the pixels apart at radius %s: they need %.0f "
                          "bits and it has %d; use --precision auto",
                          precision_names[wanted], excerpt(decimal_text(&scene->radius)).text,
                          ceil(bits + SPARE_BLOCKS), available);
    if (wanted == PRECISION_F32 && fmax(plan->bailout, view_reach(scene)) > 1e18)
        return fail_input(error, "precision f32 cannot hold a bailout or a view beyond 1e18");
    return true;
}

bool precision_choose(Plan *plan, Precision wanted, bool can_go_deep, Error *error)
{
    const Scene *scene = &plan->scene;
    double bits = bits_needed(scene);
    plan->precision = wanted;
    if (wanted == PRECISION_F32 || wanted == PRECISION_F64)
        return check_named(plan, wanted, bits, error);

    if (!can_go_deep && (wanted != PRECISION_AUTO || bits + 2 * SPARE_BLOCKS > DBL_MANT_DIG))
        return fail_input(
            error,
            "this scene has no deep zoom, which is for z^d+c and for Newton on "
            "polynomials, by the methods escape and distance: at this size its "
            "radius must be at least %.1e, in precision f32 or f64",
            1.05 * exp2(decimal_log2(&scene->radius) + bits + 2 * SPARE_BLOCKS - DBL_MANT_DIG));
    if (wanted != PRECISION_AUTO)
        return true;

    if (scene->fractal == FRACTAL_JULIA && plan->degree > 0 && bits < DBL_MANT_DIG)
        bits += bits_squeezed(plan);
    if (plan->kernel == KERNEL_NEWTON && bits < DBL_MANT_DIG)
        bits += newton_bits_lost(plan);
    if (bits + SPARE_F32 <= FLT_MANT_DIG && plan->iterations <= F32_MAX_ITERATIONS &&
        floats_hold(plan))
        plan->precision = PRECISION_F32;
    else if (bits + SPARE_F64 <= DBL_MANT_DIG || !can_go_deep)
        plan->precision = PRECISION_F64;
    else
        plan->precision = PRECISION_DEEP;
    return true;
}
