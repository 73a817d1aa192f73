/*
 * One point on its way along the tables of deep/power.h, with what each move does to its
 * surroundings. Plans follow a few points like this; the back ends have kernels of their own.
 */
#pragma once

#include "deep/power.h"

typedef struct Place {
    int32_t n, at;
    Scaled delta;
} Place;

/*
 * A skip or a step. It makes delta into own + drive dc. A neighbor, whose delta is larger by h,
 * gets an `own` that is larger by rate h (1 + b[0] e + b[1] e^2 + ...), where e = h / unit.
 */
typedef struct Move {
    Scaled own, drive, rate, unit;
    const Skip *skip; /* or NULL for a step, whose b are those of the binomial theorem */
    Complex b[2];
    Complex entry; /* the mantissa, from the tables, that `own` is most sensitive to */
} Move;

/* Of the point (x, y), in pixels from the top left corner, before its first step; and its dc. */
Place place_first(const Plan *plan, double x, double y, Scaled *dc);

Scaled place_z(const Plan *plan, const Place *place);

/* The longest skip from a point that holds where |delta|^2 has the exponent `size`, or NULL. */
const Skip *skip_for(const Plan *plan, int32_t at, int32_t n, int32_t size);

/*
 * Rebases if that is due and takes a move, which also holds for neighbors within `spread`. `z` is
 * place_z's, and has neither escaped nor met the limit.
 */
Move place_advance(const Plan *plan, Place *place, Scaled z, Scaled dc, Scaled spread);

/* Floats rebase where |z|^2 <= this |delta|^2, before Z^d can be much larger than z^d. */
static inline int rebase_factor(int degree)
{
    return (degree - 1) * (degree - 1);
}
