/* Real 2x2 matrices of any size, as maps of the complex plane. */
#pragma once

#include "number/scaled.h"

typedef struct Linear {
    Scaled x, y; /* the images of 1 and of I */
} Linear;

static inline Scaled scaled_turned(Scaled a)
{
    return (Scaled){-a.im, a.re, a.exponent};
}

/* The real number a.re b.re + a.im b.im. */
static inline Scaled scaled_dot(Scaled a, Scaled b)
{
    return scaled_make((Complex){a.re * b.re + a.im * b.im, 0}, a.exponent + b.exponent);
}

/* Multiplication by a complex number. */
static inline Linear linear_of(Scaled factor)
{
    return (Linear){factor, scaled_turned(factor)};
}

static inline Scaled linear_apply(Linear m, Scaled v)
{
    return scaled_add(scaled_mul(m.x, (Scaled){v.re, 0, v.exponent}),
                      scaled_mul(m.y, (Scaled){v.im, 0, v.exponent}));
}

/* `inner` and then `outer`. */
static inline Linear linear_after(Linear outer, Linear inner)
{
    return (Linear){linear_apply(outer, inner.x), linear_apply(outer, inner.y)};
}

static inline Linear linear_add(Linear a, Linear b)
{
    return (Linear){scaled_add(a.x, b.x), scaled_add(a.y, b.y)};
}

/* The most that it stretches: written as P v + Q conj v, that is |P| + |Q|. */
static inline Scaled linear_most(Linear m)
{
    const Scaled turned = scaled_turned(m.y);
    return scaled_scale(
        scaled_add(scaled_abs(scaled_sub(m.x, turned)), scaled_abs(scaled_add(m.x, turned))), 0.5);
}

static inline Scaled linear_determinant(Linear m)
{
    return scaled_dot(scaled_turned(m.x), m.y);
}

static inline Scaled linear_least(Linear m)
{
    const Scaled area = scaled_abs(linear_determinant(m));
    return scaled_is_zero(area) ? area : scaled_div(area, linear_most(m));
}

/* The v that the matrix takes to `image`; vast if there is none. */
static inline Scaled linear_solve(Linear m, Scaled image)
{
    const Scaled x = linear_determinant((Linear){image, m.y});
    const Scaled y = linear_determinant((Linear){m.x, image});
    return scaled_div(scaled_add(x, scaled_turned(y)), linear_determinant(m));
}

static inline Scaled scaled_min(Scaled a, Scaled b)
{
    return scaled_less(a, b) ? a : b;
}
