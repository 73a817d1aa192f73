/* Fixed point against MPC, and each kind of short product against whole numbers. */
#include "base/memory.h"
#include "base/random.h"
#include "number/fixed.h"
#include "support/check.h"

enum { HALF = 1 << (DIGIT_BITS - 1) };

/* Random digits; or with seeds 0 and 1, those that make the columns largest. */
static Fixed make_number(int length, uint32_t seed)
{
    Fixed z = fixed_new(length);
    z.length = length;
    for (int k = 0; k < length; k++) {
        z.digits.re[k] = seed < 2 ? -HALF : (int64_t)(random_bits(seed, 0, k) % (2 * HALF)) - HALF;
        z.digits.im[k] =
            seed < 2 ? (seed ? -HALF : 0) : (int64_t)(random_bits(seed, 1, k) % (2 * HALF)) - HALF;
    }
    return z;
}

static void assert_columns(Digits got, Digits a, Digits b, int count)
{
    __extension__ typedef __int128 Exact;
    for (int k = 0; k < count; k++) {
        Exact re = 0, im = 0;
        for (int i = 0; i <= k; i++) {
            re += (Exact)a.re[i] * b.re[k - i] - (Exact)a.im[i] * b.im[k - i];
            im += (Exact)a.re[i] * b.im[k - i] + (Exact)a.im[i] * b.re[k - i];
        }
        assert_true(got.re[k] == re && got.im[k] == im);
    }
}

static void columns_are_exact(UNUSED_STATE)
{
    const ColumnOps *const kinds[] = {&columns_plain, columns_best()};
    for (int count = 1; count <= MOST_COLUMNS; count = count == 40 ? MOST_COLUMNS : count + 1) {
        for (uint32_t seed = 0; seed < 3; seed++) {
            Fixed a = make_number(count, seed), b = make_number(count, seed * seed);
            for (int kind = 0; kind < COUNT_OF(kinds); kind++) {
                Fixed columns = fixed_new(count);
                kinds[kind]->square(columns.digits, a.digits, count);
                assert_columns(columns.digits, a.digits, a.digits, count);
                kinds[kind]->product(columns.digits, a.digits, b.digits, count);
                assert_columns(columns.digits, a.digits, b.digits, count);
                fixed_free(&columns);
            }
            fixed_free(&a);
            fixed_free(&b);
        }
    }
}

/* Parts of either sign, below 0.7 2^exponent. */
static void set_random(mpc_ptr z, gmp_randstate_t random, long exponent)
{
    mpc_urandom(z, random);
    for (int part = 0; part < 2; part++) {
        mpfr_ptr x = part ? mpc_imagref(z) : mpc_realref(z);
        mpfr_sub_d(x, x, 0.5, MPFR_RNDN);
        mpfr_mul_d(x, x, 1.4, MPFR_RNDN);
        mpfr_mul_2si(x, x, exponent, MPFR_RNDN);
    }
}

static int32_t distance_exponent(const Fixed *z, mpc_srcptr want)
{
    mpc_t got;
    mpc_init2(got, mpc_get_prec(want));
    fixed_to_mpc(got, z);
    mpc_sub(got, got, want, MPC_RNDNN);
    const int32_t exponent = big_to_scaled(got).exponent;
    mpc_clear(got);
    return exponent;
}

/* From a number of one length to another, on either side of the change to GMP's products. */
static void a_step_is_right_to_its_last_digit(UNUSED_STATE)
{
    static const int lengths[][2] = {{4, 4},     {5, 9},      {30, 7},     {187, 186},
                                     {999, 999}, {990, 1000}, {1003, 999}, {3100, 3000}};
    static const int degrees[] = {2, 3, 4, 7, 12, 63};
    gmp_randstate_t random;
    gmp_randinit_default(random);
    Pool *pool = pool_new(2);
    for (int k = 0; k < COUNT_OF(lengths) * COUNT_OF(degrees); k++) {
        const int *pair = lengths[k / COUNT_OF(degrees)], degree = degrees[k % COUNT_OF(degrees)];
        const int from = pair[0], to = pair[1], capacity = from > to ? from : to;
        mpc_t want, term;
        mpc_init2(want, (long)(capacity + 2) * DIGIT_BITS);
        mpc_init2(term, mpc_get_prec(want));
        Fixed z = fixed_new(capacity), c = fixed_new(capacity);
        FixedScratch scratch;
        fixed_scratch_init(&scratch, capacity);
        scratch.big.pool = pool;
        set_random(want, random, 0);
        set_random(term, random, 2);
        fixed_from_mpc(&z, want, from);
        fixed_from_mpc(&c, term, capacity);
        assert_true(distance_exponent(&z, want) < -(from - 1) * DIGIT_BITS);

        fixed_to_mpc(want, &z);
        mpc_pow_ui(want, want, (unsigned long)degree, MPC_RNDNN);
        mpc_add(want, want, term, MPC_RNDNN);
        fixed_step(&z, degree, &c, to, &scratch);
        assert_int_equal(z.length, to);
        assert_true(distance_exponent(&z, want) < 3 + exponent_of(degree) - (to - 1) * DIGIT_BITS);
        fixed_scratch_free(&scratch);
        fixed_free(&z);
        fixed_free(&c);
        mpc_clear(want);
        mpc_clear(term);
    }
    pool_free(pool);
    gmp_randclear(random);
}

static void small_numbers_keep_a_doubles_precision(UNUSED_STATE)
{
    enum { LENGTH = 60 };
    gmp_randstate_t random;
    gmp_randinit_default(random);
    mpc_t value;
    mpc_init2(value, 100);
    Fixed z = fixed_new(LENGTH), zero = fixed_new(LENGTH);
    for (int exponent = 8; exponent > -1400; exponent--) {
        set_random(value, random, exponent);
        fixed_from_mpc(&z, value, LENGTH);
        const Scaled want = big_to_scaled(value);
        assert_true(scaled_sub(fixed_to_scaled(&z), want).exponent <= want.exponent - 52);
        if (power_of_two(want.exponent) >= FIXED_ROUGH)
            assert_true(scaled_sub(scaled_make(fixed_rough(&z), 0), want).exponent <=
                        want.exponent - 52);
        if (want.exponent < -4) {
            assert_true(fixed_is_near(&z, &zero, -want.exponent - 2));
            assert_false(fixed_is_near(&z, &zero, -want.exponent + 2));
        }
    }
    assert_true(scaled_is_zero(fixed_to_scaled(&zero)));
    fixed_free(&z);
    fixed_free(&zero);
    mpc_clear(value);
    gmp_randclear(random);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(columns_are_exact),
        cmocka_unit_test(a_step_is_right_to_its_last_digit),
        cmocka_unit_test(small_numbers_keep_a_doubles_precision),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
