#include "number/big.h"

/* From here on a product takes several times as long as waking a thread. */
enum { SHARED_BITS = 80000 };

void big_scratch_init(BigScratch *scratch, long bits)
{
    mpfr_init2(scratch->first, bits);
    mpfr_init2(scratch->second, bits);
    mpc_init2(scratch->base, bits);
    scratch->pool = NULL;
}

void big_scratch_set_bits(BigScratch *scratch, long bits)
{
    mpfr_set_prec(scratch->first, bits);
    mpfr_set_prec(scratch->second, bits);
    mpc_set_prec(scratch->base, bits);
}

void big_scratch_free(BigScratch *scratch)
{
    mpfr_clear(scratch->first);
    mpfr_clear(scratch->second);
    mpc_clear(scratch->base);
}

void big_mul(mpc_ptr z, mpc_srcptr factor, BigScratch *scratch)
{
    mpfr_ptr x = mpc_realref(z), y = mpc_imagref(z);
    mpfr_mul(scratch->first, x, mpc_imagref(factor), MPFR_RNDN);
    mpfr_mul(scratch->second, y, mpc_imagref(factor), MPFR_RNDN);
    mpfr_mul(x, x, mpc_realref(factor), MPFR_RNDN);
    mpfr_mul(y, y, mpc_realref(factor), MPFR_RNDN);
    mpfr_sub(x, x, scratch->second, MPFR_RNDN);
    mpfr_add(y, y, scratch->first, MPFR_RNDN);
}

void big_div(mpc_ptr z, mpc_srcptr divisor, BigScratch *scratch)
{
    mpc_conj(scratch->base, divisor, MPC_RNDNN);
    big_mul(z, scratch->base, scratch);
    mpfr_sqr(scratch->first, mpc_realref(divisor), MPFR_RNDN);
    mpfr_sqr(scratch->second, mpc_imagref(divisor), MPFR_RNDN);
    mpfr_add(scratch->first, scratch->first, scratch->second, MPFR_RNDN);
    mpc_div_fr(z, z, scratch->first, MPC_RNDNN);
}

typedef struct Product {
    mpfr_ptr into;
    mpfr_srcptr factor;
} Product;

static void multiply(void *products, int64_t index, int worker)
{
    (void)worker;
    const Product *product = (const Product *)products + index;
    mpfr_mul(product->into, product->into, product->factor, MPFR_RNDN);
}

/* (x + y)(x - y) + 2xy I: two products. If no other thread comes in time, this one takes both. */
static void square(mpc_ptr z, BigScratch *scratch)
{
    mpfr_ptr x = mpc_realref(z), y = mpc_imagref(z);
    mpfr_mul_2ui(scratch->first, x, 1, MPFR_RNDN);
    mpfr_sub(scratch->second, x, y, MPFR_RNDN);
    mpfr_add(x, x, y, MPFR_RNDN);
    Product products[] = {{x, scratch->second}, {y, scratch->first}};
    if (scratch->pool && mpfr_get_prec(x) >= SHARED_BITS && mpfr_buildopt_tls_p()) {
        pool_run(scratch->pool, 2, multiply, products);
    } else {
        multiply(products, 0, 0);
        multiply(products, 1, 0);
    }
}

void big_power(mpc_ptr z, int exponent, BigScratch *scratch)
{
    if (exponent & (exponent - 1))
        mpc_set(scratch->base, z, MPC_RNDNN);
    for (int bit = (1 << (31 - __builtin_clz((unsigned)exponent))) / 2; bit > 0; bit /= 2) {
        square(z, scratch);
        if (exponent & bit)
            big_mul(z, scratch->base, scratch);
    }
}

Scaled big_real_to_scaled(mpfr_srcptr x)
{
    if (!mpfr_number_p(x))
        return SCALED_HUGE;
    long exponent;
    const double mantissa = mpfr_get_d_2exp(&exponent, x, MPFR_RNDN);
    exponent = exponent < SCALED_LEAST ? SCALED_LEAST : exponent;
    exponent = exponent > SCALED_MOST ? SCALED_MOST : exponent;
    return scaled_make((Complex){mantissa, 0}, (int32_t)exponent);
}

Scaled big_to_scaled(mpc_srcptr z)
{
    const Scaled im = big_real_to_scaled(mpc_imagref(z));
    return scaled_add(big_real_to_scaled(mpc_realref(z)), (Scaled){0, im.re, im.exponent});
}

Scaled scaled_from_decimal(const Decimal *number)
{
    MPFR_DECL_INIT(value, 53);
    decimal_to_mpfr(value, number);
    return big_real_to_scaled(value);
}
