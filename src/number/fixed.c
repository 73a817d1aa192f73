#include "number/fixed.h"

#include <stdlib.h>

#include "base/memory.h"

enum { BASE = 1 << DIGIT_BITS, HALF = BASE / 2, MASK = BASE - 1 };

Fixed fixed_new(int capacity)
{
    /* One digit more, for the column that guards the last. */
    const size_t stride = (size_t)capacity + 1 + 2 * DIGIT_MARGIN;
    int64_t *re = (int64_t *)allocate(2 * stride, sizeof *re) + DIGIT_MARGIN;
    return (Fixed){.digits = {re, re + stride}};
}

void fixed_free(Fixed *z)
{
    free(z->digits.re - DIGIT_MARGIN);
}

static void set_length(Fixed *z, int length)
{
    for (int k = length; k < z->length; k++)
        z->digits.re[k] = z->digits.im[k] = 0;
    z->length = length;
}

void fixed_copy(Fixed *to, const Fixed *from)
{
    set_length(to, from->length);
    memcpy(to->digits.re, from->digits.re, (size_t)from->length * sizeof(int64_t));
    memcpy(to->digits.im, from->digits.im, (size_t)from->length * sizeof(int64_t));
}

/* Splits a sum into a digit, which it returns, and the carry for the next column. */
static inline int64_t take_digit(int64_t sum, int64_t *carry)
{
    /* The casts keep the constant out of the chain of carries. */
    const int64_t raised = (int64_t)((uint64_t)sum + HALF) + *carry;
    *carry = raised >> DIGIT_BITS;
    return (raised & MASK) - HALF;
}

static void digits_from_mpfr(int64_t *digits, int length, mpfr_srcptr x)
{
    mpz_t whole;
    mpz_init(whole);
    if (!mpfr_zero_p(x)) {
        const long shift = mpfr_get_z_2exp(whole, x) + (long)(length - 1) * DIGIT_BITS;
        (shift < 0 ? mpz_tdiv_q_2exp : mpz_mul_2exp)(whole, whole, (mp_bitcnt_t)labs(shift));
    }
    int64_t carry = 0;
    for (long k = length - 1, bit = 0; k >= 0; k--, bit += DIGIT_BITS) {
        const long limb = bit / GMP_NUMB_BITS, offset = bit % GMP_NUMB_BITS;
        mp_limb_t bits = mpz_getlimbn(whole, limb) >> offset;
        if (offset + DIGIT_BITS > GMP_NUMB_BITS)
            bits |= mpz_getlimbn(whole, limb + 1) << (GMP_NUMB_BITS - offset);
        digits[k] = take_digit(mpz_sgn(whole) * (int64_t)(bits & MASK), &carry);
    }
    mpz_clear(whole);
}

/* The first digit that is not 0, which has the number's sign; or `length`. */
static int leading(const int64_t *digits, int length)
{
    int first = 0;
    while (first < length && digits[first] == 0)
        first++;
    return first;
}

static void digits_to_mpfr(mpfr_ptr x, const int64_t *digits, int length)
{
    const int sign = digits[leading(digits, length)] < 0 ? -1 : 1;
    const mp_size_t size = (long)length * DIGIT_BITS / GMP_NUMB_BITS + 1;
    mpz_t whole;
    mpz_init(whole);
    mp_limb_t *limbs = mpz_limbs_write(whole, size);
    mpn_zero(limbs, size);
    int64_t sum = 0;
    for (long k = length - 1, bit = 0; k >= 0; k--, bit += DIGIT_BITS) {
        const long limb = bit / GMP_NUMB_BITS, offset = bit % GMP_NUMB_BITS;
        sum = (sum >> DIGIT_BITS) + sign * digits[k];
        limbs[limb] |= (mp_limb_t)(sum & MASK) << offset;
        if (offset + DIGIT_BITS > GMP_NUMB_BITS)
            limbs[limb + 1] = (mp_limb_t)(sum & MASK) >> (GMP_NUMB_BITS - offset);
    }
    mpz_limbs_finish(whole, sign * size);
    mpfr_set_z_2exp(x, whole, -(long)(length - 1) * DIGIT_BITS, MPFR_RNDN);
    mpz_clear(whole);
}

void fixed_from_mpc(Fixed *z, mpc_srcptr value, int length)
{
    set_length(z, length);
    digits_from_mpfr(z->digits.re, length, mpc_realref(value));
    digits_from_mpfr(z->digits.im, length, mpc_imagref(value));
}

void fixed_to_mpc(mpc_ptr value, const Fixed *z)
{
    digits_to_mpfr(mpc_realref(value), z->digits.re, z->length);
    digits_to_mpfr(mpc_imagref(value), z->digits.im, z->length);
}

static Scaled digits_to_scaled(const int64_t *digits, int length)
{
    const int first = leading(digits, length);
    const int64_t *d = digits + first;
    const double value =
        (double)(d[0] * BASE + d[1]) + (double)(d[2] * BASE + d[3]) / ((double)BASE * BASE);
    return scaled_make((Complex){value, 0}, -(first + 1) * DIGIT_BITS);
}

Scaled fixed_to_scaled(const Fixed *z)
{
    const Scaled im = digits_to_scaled(z->digits.im, z->length);
    return scaled_add(digits_to_scaled(z->digits.re, z->length), (Scaled){0, im.re, im.exponent});
}

static bool digits_are_near(const int64_t *a, const int64_t *b, long bits)
{
    const int last = fixed_length(bits) - 1;
    int64_t difference = a[0] - b[0];
    for (int k = 1; k <= last; k++) {
        if (llabs(difference) > 1)
            return false;
        difference = difference * BASE + a[k] - b[k];
    }
    return llabs(difference) <= 1 << ((long)last * DIGIT_BITS - bits);
}

bool fixed_is_near(const Fixed *a, const Fixed *b, long bits)
{
    return digits_are_near(a->digits.re, b->digits.re, bits) &&
           digits_are_near(a->digits.im, b->digits.im, bits);
}

void fixed_scratch_init(FixedScratch *scratch, int capacity)
{
    scratch->ops = columns_best();
    scratch->columns = fixed_new(MOST_COLUMNS);
    scratch->base = fixed_new(capacity);
    mpc_init2(scratch->wide, MPFR_PREC_MIN);
    big_scratch_init(&scratch->big, MPFR_PREC_MIN);
}

void fixed_scratch_free(FixedScratch *scratch)
{
    fixed_free(&scratch->columns);
    fixed_free(&scratch->base);
    mpc_clear(scratch->wide);
    big_scratch_free(&scratch->big);
}

/* z = sums + c, or just the sums, of which column `length` gives only its carry. */
__attribute__((always_inline)) static inline void carry_into(Fixed *z, Digits sums, const Fixed *c,
                                                             int length)
{
    const Digits to = z->digits, term = c ? c->digits : sums;
    int64_t re = 0, im = 0;
    take_digit(sums.re[length], &re);
    take_digit(sums.im[length], &im);
    for (int k = length - 1; k >= 0; k--) {
        to.re[k] = take_digit(sums.re[k] + (c ? term.re[k] : 0), &re);
        to.im[k] = take_digit(sums.im[k] + (c ? term.im[k] : 0), &im);
    }
    set_length(z, length);
}

static void long_step(Fixed *z, int degree, const Fixed *c, int length, FixedScratch *scratch)
{
    const long bits = (long)length * DIGIT_BITS;
    mpc_set_prec(scratch->wide, bits);
    big_scratch_set_bits(&scratch->big, bits);
    fixed_to_mpc(scratch->wide, z);
    big_power(scratch->wide, degree, &scratch->big);
    fixed_from_mpc(z, scratch->wide, length);
    carry_into(z, z->digits, c, length);
}

void fixed_step(Fixed *z, int degree, const Fixed *c, int length, FixedScratch *scratch)
{
    if (length >= MOST_COLUMNS) {
        long_step(z, degree, c, length, scratch);
        return;
    }
    const Digits columns = scratch->columns.digits;
    if (degree & (degree - 1))
        fixed_copy(&scratch->base, z);
    for (int bit = (1 << (31 - __builtin_clz((unsigned)degree))) / 2; bit > 0; bit /= 2) {
        scratch->ops->square(columns, z->digits, length + 1);
        if (degree & bit) {
            carry_into(z, columns, NULL, length);
            scratch->ops->product(columns, z->digits, scratch->base.digits, length + 1);
        }
        if (bit > 1)
            carry_into(z, columns, NULL, length);
    }
    carry_into(z, columns, c, length);
}
