/* Iterating in MPFR: quicker than MPC, which pays to round each part correctly. */
#pragma once

#include <mpc.h>

#include "base/pool.h"
#include "number/decimal.h"
#include "number/scaled.h"

/* Scratch numbers for operations at one precision. */
typedef struct BigScratch {
    mpfr_t first, second;
    mpc_t base;
    Pool *pool; /* NULL at first; shares out the products of a very long square */
} BigScratch;

void big_scratch_init(BigScratch *scratch, long bits);
void big_scratch_set_bits(BigScratch *scratch, long bits);
void big_scratch_free(BigScratch *scratch);

/* In place: z times or over a number other than z, and z to a positive power. */
void big_mul(mpc_ptr z, mpc_srcptr factor, BigScratch *scratch);
void big_div(mpc_ptr z, mpc_srcptr divisor, BigScratch *scratch);
void big_power(mpc_ptr z, int exponent, BigScratch *scratch);

Scaled big_to_scaled(mpc_srcptr z);
Scaled big_real_to_scaled(mpfr_srcptr x);
Scaled scaled_from_decimal(const Decimal *number);
