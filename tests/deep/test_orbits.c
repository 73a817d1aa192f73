/* Reference orbits against MPC at twice their precision. */

#include "base/memory.h"
#include "deep/power.h"
#include "deep/spread.h"
#include "support/deep.h"

static PowerOrbit *orbit_of(const char *start, const char *c, int degree, long bits, double bailout)
{
    Scene scene = test_scene(SETTINGS("start", start, "c", c));
    PowerOrbit *orbit =
        power_orbit_new(&(PowerOrbitKey){scene.start, scene.c, degree, bits, bailout});
    scene_free(&scene);
    return orbit;
}

static void grow_to(PowerOrbit **orbit, int32_t last)
{
    while ((*orbit)->points.count <= last && !(*orbit)->escaped && !(*orbit)->period)
        assert_true(power_orbit_grow(orbit, last, NULL));
}

/*
 * Holds each point, and its gap, to the error that the header allows: every step adds
 * 2^-bits max(1, |dz/dc|). Goes on until that has grown to 2^-10, and returns the steps taken.
 */
static int32_t check_orbit(PowerOrbit **orbit, int32_t limit)
{
    const PowerOrbitKey *key = &(*orbit)->key;
    const int degree = key->degree;
    const Scaled unit = {1, 0, (int32_t)-key->bits};
    mpc_t z, c;
    mpfr_t gap;
    mpc_init2(z, 2 * key->bits);
    mpc_init2(c, 2 * key->bits);
    mpfr_init2(gap, 2 * key->bits);
    decimal_complex_to_mpc(z, &key->start);
    decimal_complex_to_mpc(c, &key->c);
    Scaled slope = SCALED_ZERO, allowed = unit;
    int32_t n = 0;
    for (; n < limit && allowed.exponent < -10; n++) {
        grow_to(orbit, n);
        if (n == (*orbit)->points.count && (*orbit)->escaped)
            break;
        const Scaled want = big_to_scaled(z), size = scaled_abs(want);
        const Scaled off = scaled_abs(scaled_sub(power_orbit_z(*orbit, n), want));
        assert_false(scaled_less(scaled_add(allowed, scaled_scale(size, 0x1p-51)), off));

        mpc_norm(gap, z, MPFR_RNDN);
        mpfr_d_sub(gap, key->bailout * key->bailout, gap, MPFR_RNDN);
        const Scaled want_gap = big_real_to_scaled(gap);
        const Scaled got_gap = orbit_gap(&(*orbit)->points, power_orbit_index(*orbit, n));
        assert_false(scaled_less(scaled_add(scaled_scale(scaled_mul(allowed, size), 3),
                                            scaled_scale(scaled_abs(want_gap), 0x1p-38)),
                                 scaled_sub(got_gap, want_gap)));

        const Scaled rate = power_derivative(want, degree);
        slope = scaled_add(scaled_mul(rate, slope), SCALED_ONE);
        allowed = scaled_add(scaled_mul(scaled_abs(rate), allowed),
                             scaled_mul(unit, scaled_max(scaled_abs(slope), SCALED_ONE)));
        mpc_pow_ui(z, z, (unsigned long)degree, MPC_RNDNN);
        mpc_add(z, z, c, MPC_RNDNN);
    }
    mpc_clear(z);
    mpc_clear(c);
    mpfr_clear(gap);
    return n;
}

static void orbits_keep_to_their_error_bound(UNUSED_STATE)
{
    static const struct {
        const char *start, *c;
        int degree, bits;
        double bailout;
        int32_t least_steps;
    } cases[] = {
        {"0", "-1.9", 2, 2048, 64, 2000},                    /* chaos, on the real axis */
        {"0", "-1.9,1e-400", 2, 1472, 64, 1000},             /* one part far below the other */
        {"0", "1e-200,1", 2, 768, 64, 400},                  /* off a cycle that repels */
        {"0", "-1.99999999999999999999", 2, 512, 2, 300},    /* grazing the bailout circle */
        {"0.6,0.8", "0", 2, 256, 1, 200},                    /* on it */
        {"0.28,0.96", "0", 7, 1024, 2, 300},                 /* a degree with products */
        {"0.28,0.96", "0", 64, 1024, 1e30, 150},             /* the highest */
        {"1e-400,1e-400", "0", 3, 8192, 2, 3000},            /* below the range of doubles */
        {"0", "-0.75,0.001", 2, 128, 1e30, 3000},            /* a slow escape, beyond fixed point */
        {"3", "-6", 2, 256, 64, 80},                         /* too far out for it */
        {"2.7", "-4.590000000000000000001", 2, 256, 64, 25}, /* likewise, but not exact */
        {"2.7", "-5.5", 2, 256, 1e6, 6},                     /* out, in, and out again */
        {"0", "-0.12,0.75", 2, 256, 64, 3000},               /* into a cycle */
        {"0.6,0.8", "1e-9000", 2, 28032, 2, 3000},           /* from GMP's products to columns */
    };
    for (int k = 0; k < COUNT_OF(cases); k++) {
        PowerOrbit *orbit =
            orbit_of(cases[k].start, cases[k].c, cases[k].degree, cases[k].bits, cases[k].bailout);
        assert_in_range(check_orbit(&orbit, 3000), cases[k].least_steps, 3000);
        power_orbit_release(orbit);
    }
}

static void periods_are_found(UNUSED_STATE)
{
    static const struct {
        const char *c;
        int32_t period;
    } cases[] = {{"0", 1},          {"-1", 2},      {"-2", 1},   {"i", 2},
                 {"-0.12,0.75", 3}, {"-1.7549", 3}, {"0.25", 0}, {"-1.9", 0}};
    for (int k = 0; k < COUNT_OF(cases); k++) {
        PowerOrbit *orbit = orbit_of("0", cases[k].c, 2, 4096, 64);
        grow_to(&orbit, cases[k].period ? 20000 : 3000);
        assert_int_equal(orbit->period, cases[k].period);
        power_orbit_release(orbit);
    }
}

static void points_ignore_how_an_orbit_was_grown(UNUSED_STATE)
{
    enum { LAST = 100 };
    Pool *pool = pool_new(2);
    PowerOrbit *whole = orbit_of("0", "-1.9,1e-300", 2, 80128, 64);
    PowerOrbit *pieces = orbit_of("0", "-1.9,1e-300", 2, 80128, 64);
    grow_to(&whole, LAST);
    for (int32_t n = 1; n <= LAST; n++) {
        PowerOrbit *shared = n % 20 ? NULL : power_orbit_share(pieces);
        assert_true(power_orbit_grow(&pieces, n, pool));
        assert_true(!shared || shared->points.count == n);
        power_orbit_release(shared);
    }
    assert_memory_equal(pieces->points.z, whole->points.z, (LAST + 1) * sizeof(Complex));
    power_orbit_release(whole);
    power_orbit_release(pieces);
    pool_free(pool);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(orbits_keep_to_their_error_bound),
        cmocka_unit_test(periods_are_found),
        cmocka_unit_test(points_ignore_how_an_orbit_was_grown),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
