#include "scene/tween.h"

#include <float.h>
#include <stdlib.h>

#include "scene/function.h"
#include "scene/palette.h"

enum { BITS = 96, DIGITS = 17 };

const char *const tween_options[] = {"set",
                                     "c",
                                     "start",
                                     "omega",
                                     "iterations",
                                     "center",
                                     "radius",
                                     "rotate",
                                     "stretch",
                                     "stretch-angle",
                                     "color-period",
                                     "color-density",
                                     "color-offset",
                                     "relief",
                                     "light",
                                     "palette",
                                     NULL};

static const double ramp = 0.1; /* the share of the time spent gathering speed, and losing it */

double tween_ease(double share)
{
    const double from_end = fmin(share, 1 - share), u = from_end / ramp;
    /* The speed rises as 3u^2 - 2u^3, whose integral is u^3 - u^4 / 2. */
    const double way = u < 1 ? ramp * u * u * u * (1 - u / 2) : from_end - ramp / 2;
    return share <= 0.5 ? way / (1 - ramp) : 1 - way / (1 - ramp);
}

double tween_share_at(double way)
{
    if (way <= 0 || way >= 1)
        return way <= 0 ? 0 : 1;
    double low = 0, high = 1;
    for (int i = 0; i < DBL_MANT_DIG; i++) {
        const double middle = (low + high) / 2;
        *(tween_ease(middle) < way ? &low : &high) = middle;
    }
    return high;
}

/* near + weight * (far - near). Only the offset is rounded, so `near` keeps all its digits. */
static void blend(Decimal *result, const Decimal *near, const Decimal *far, mpfr_srcptr weight)
{
    MPFR_DECL_INIT(value, BITS);
    Decimal offset = {0};
    decimal_sub(&offset, far, near);
    decimal_to_mpfr(value, &offset);
    mpfr_mul(value, value, weight, MPFR_RNDN);
    decimal_from_mpfr(&offset, value, DIGITS);
    decimal_add(result, near, &offset);
    decimal_free(&offset);
}

static void blend_complex(DecimalComplex *result, const DecimalComplex *near,
                          const DecimalComplex *far, mpfr_srcptr weight)
{
    blend(&result->re, &near->re, &far->re, weight);
    blend(&result->im, &near->im, &far->im, weight);
}

static void blend_parameters(Scene *still, const Scene *from, const Scene *to, mpfr_srcptr weight)
{
    Error unused;
    Expr *function = scene_same_function(from, to) ? NULL : scene_parse(from, &unused);
    DecimalComplex near = {0}, far = {0};
    for (int k = 0; function && k < function->parameter_count; k++) {
        const char *name = function->parameters[k].name;
        if (scene_get_parameter(from, name, &near) && scene_get_parameter(to, name, &far) &&
            !decimal_complex_equal(&near, &far)) {
            blend_complex(&near, &near, &far, weight);
            scene_set_parameter(still, name, &near);
        }
    }
    decimal_complex_free(&near);
    decimal_complex_free(&far);
    expr_free(function);
}

/*
 * With g = ln(far radius / near radius), the radius is near * e^(g share). The center moves in
 * proportion to the radius, which makes the whole motion a scaling about one point.
 */
static void zoom_out(Scene *still, const Scene *near, const Scene *far, double share)
{
    MPFR_DECL_INIT(radius, BITS);
    MPFR_DECL_INIT(growth, BITS);
    MPFR_DECL_INIT(weight, BITS);
    decimal_to_mpfr(radius, &near->radius);
    decimal_to_mpfr(growth, &far->radius);
    mpfr_log(growth, growth, MPFR_RNDN);
    mpfr_log(weight, radius, MPFR_RNDN);
    mpfr_sub(growth, growth, weight, MPFR_RNDN);
    if (mpfr_zero_p(growth)) {
        decimal_copy(&still->radius, &near->radius);
        mpfr_set_d(weight, share, MPFR_RNDN);
    } else {
        mpfr_mul_d(weight, growth, share, MPFR_RNDN);
        mpfr_expm1(weight, weight, MPFR_RNDN);
        mpfr_fma(radius, radius, weight, radius, MPFR_RNDN);
        decimal_from_mpfr(&still->radius, radius, DIGITS);
        mpfr_expm1(growth, growth, MPFR_RNDN);
        mpfr_div(weight, weight, growth, MPFR_RNDN);
    }
    blend_complex(&still->center, &near->center, &far->center, weight);
}

static double evenly(double from, double to, double way)
{
    return from + (to - from) * way;
}

/* Zero stands for "auto", which has no scale. */
static double in_log_scale(double from, double to, double way)
{
    return from > 0 && to > 0 ? from * pow(to / from, way) : from;
}

void tween_scene(Scene *still, const Scene *from, const Scene *to, double way)
{
    scene_copy(still, way < 1 ? from : to);
    if (way <= 0 || way >= 1)
        return;
    if (decimal_log2(&to->radius) < decimal_log2(&from->radius))
        zoom_out(still, to, from, 1 - way);
    else
        zoom_out(still, from, to, way);

    MPFR_DECL_INIT(weight, BITS);
    mpfr_set_d(weight, way, MPFR_RNDN);
    blend_complex(&still->c, &from->c, &to->c, weight);
    blend_complex(&still->start, &from->start, &to->start, weight);
    blend_complex(&still->omega, &from->omega, &to->omega, weight);
    blend_parameters(still, from, to, weight);
    still->iterations =
        llround(in_log_scale((double)from->iterations, (double)to->iterations, way));
    still->rotate = evenly(from->rotate, to->rotate, way);
    still->stretch = in_log_scale(from->stretch, to->stretch, way);
    still->stretch_angle = evenly(from->stretch_angle, to->stretch_angle, way);
    still->color_period = in_log_scale(from->color_period, to->color_period, way);
    still->color_density = in_log_scale(from->color_density, to->color_density, way);
    still->color_offset = evenly(from->color_offset, to->color_offset, way);
    still->relief = evenly(from->relief, to->relief, way);
    still->light = evenly(from->light, to->light, way);
    if (!palette_same(from->palette, to->palette)) {
        free(still->palette);
        still->palette = palette_blend(from->palette, to->palette, way);
    }
}
