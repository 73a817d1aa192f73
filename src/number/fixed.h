/*
 * Complex numbers in fixed point, for iterating z^d + c where z is near 1. There is no exponent to
 * align and no sign to branch on, and the number of digits can change from step to step.
 */
#pragma once

#include "number/big.h"
#include "number/columns.h"

/* Digit k counts 2^(-k DIGIT_BITS), so digit 0 is the nearest whole number. */
typedef struct Fixed {
    Digits digits;
    int length; /* later digits are 0 */
} Fixed;

/* The length whose last digit counts 2^-bits or less. */
static inline int fixed_length(long bits)
{
    return (int)((unsigned long)(bits + 2 * DIGIT_BITS - 1) / DIGIT_BITS);
}

/* Zero, with room for any length up to `capacity`. */
Fixed fixed_new(int capacity);
void fixed_free(Fixed *z);
void fixed_copy(Fixed *to, const Fixed *from);

/* Cuts off what `length` digits do not hold. Both parts must be below 2^25. */
void fixed_from_mpc(Fixed *z, mpc_srcptr value, int length);
void fixed_to_mpc(mpc_ptr value, const Fixed *z);

/* Each part to a double's precision, however small it is. */
Scaled fixed_to_scaled(const Fixed *z);

/* The same sooner, except that a part below FIXED_ROUGH has lost bits. */
#define FIXED_ROUGH 0x1p-24
static inline Complex fixed_rough(const Fixed *z)
{
    const int64_t *re = z->digits.re, *im = z->digits.im, base = 1 << DIGIT_BITS;
    const double unit = 1.0 / (double)base, low = unit * unit * unit;
    return (Complex){(double)(re[0] * base + re[1]) * unit + (double)(re[2] * base + re[3]) * low,
                     (double)(im[0] * base + im[1]) * unit + (double)(im[2] * base + im[3]) * low};
}

/* Whether both parts agree to within about 2^-bits, which their capacity must hold. */
bool fixed_is_near(const Fixed *a, const Fixed *b, long bits);

typedef struct FixedScratch {
    const ColumnOps *ops;
    Fixed columns, base;
    mpc_t wide; /* beyond MOST_COLUMNS, GMP's products are the faster */
    BigScratch big;
} FixedScratch;

void fixed_scratch_init(FixedScratch *scratch, int capacity);
void fixed_scratch_free(FixedScratch *scratch);

/*
 * z = z^degree + c in `length` digits, where |z|^degree and |c| are below 2^20. Each product is off
 * by a few units of the last digit, and by `length` of them at the very worst.
 */
void fixed_step(Fixed *z, int degree, const Fixed *c, int length, FixedScratch *scratch)
    __attribute__((nonnull));
