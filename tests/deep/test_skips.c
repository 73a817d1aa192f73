/* Every skip keeps its error bound at the edge of its reach, against steps taken in MPFR. */
#include "deep/power.h"
#include "support/deep.h"

enum { BITS = 320 };

static void set_scaled(mpc_ptr z, Scaled value)
{
    mpc_set_d_d(z, value.re, value.im, MPC_RNDNN);
    mpc_mul_2si(z, z, value.exponent, MPC_RNDNN);
}

/* What delta becomes over a skip's steps. */
static Scaled exact_skip(const Plan *plan, int32_t at, int32_t length, Scaled delta, Scaled dc)
{
    mpc_t base, z, offset;
    mpc_init2(base, BITS);
    mpc_init2(z, BITS);
    mpc_init2(offset, BITS);
    set_scaled(offset, delta);
    for (int32_t k = at; k < at + length; k++) {
        set_scaled(base, orbit_z(&deep_power_tables(plan)->orbit, k));
        mpc_add(z, base, offset, MPC_RNDNN);
        mpc_pow_ui(z, z, (unsigned long)plan->degree, MPC_RNDNN);
        mpc_pow_ui(base, base, (unsigned long)plan->degree, MPC_RNDNN);
        mpc_sub(z, z, base, MPC_RNDNN);
        set_scaled(offset, dc);
        mpc_add(offset, offset, z, MPC_RNDNN);
    }
    const Scaled result = big_to_scaled(offset);
    mpc_clear(base);
    mpc_clear(z);
    mpc_clear(offset);
    return result;
}

/* (first + second s) s */
static Complex quadratic(Complex first, Complex second, Complex s)
{
    return complex_mul(complex_add(first, complex_mul(second, s)), s);
}

/* Relative to the size of the skip's two parts. */
static double skip_error(const Plan *plan, int32_t at, const Skip *skip, double angle)
{
    const DeepPowerTables *tables = deep_power_tables(plan);
    const Drift drift = skip->drift < 0 ? (Drift){0} : tables->skips.drifts[skip->drift];
    const Complex one = {1, 0}, t = complex_polar(skip->reach & 1 ? M_SQRT2 : 1, angle);
    const Complex s = complex_polar(plan->julia ? 0 : tables->grid.reach, 3 * angle);
    const Scaled delta = scaled_make(t, skip->reach >> 1),
                 dc = scaled_make(s, tables->grid.exponent);
    const Complex q = complex_add(skip->q, complex_mul(drift.q1, s));
    const Complex a = complex_add(quadratic(drift.a1, drift.a2, s), quadratic(q, skip->r, t));
    const Complex b = quadratic(drift.b1, drift.b2, s);
    const Scaled own =
        scaled_mul(scaled_make(complex_mul(skip->a, complex_add(one, a)), skip->a_exponent), delta);
    const Scaled driven =
        scaled_mul(scaled_make(complex_mul(skip->b, complex_add(one, b)), skip->b_exponent), dc);
    const Scaled miss =
        scaled_sub(scaled_add(own, driven), exact_skip(plan, at, skip->length, delta, dc));
    const Scaled size = scaled_add(scaled_abs(own), scaled_abs(driven));
    return scaled_to_complex(scaled_div(scaled_abs(miss), size)).re;
}

/* Raises worst[0] to the errors of the leg's linear skips, and worst[1] to those of the others. */
static void check_leg(const Plan *plan, const Leg *leg, double worst[2])
{
    const SkipTable *table = &deep_power_tables(plan)->skips;
    const SkipChain chain = skips_chain_at(table, leg->start);
    assert_int_equal(chain.count, leg->linear);
    for (int k = 0; k < leg->count; k++) {
        const Skip *skip = &table->skips[leg->first + k];
        const bool drifts = k >= leg->linear;
        assert_int_equal(skip->drift >= 0, drifts);
        assert_true(drifts || skip == &table->skips[chain.first + k]);
        assert_true(k == 0 || skip->length > skip[-1].length);
        assert_true(k == 0 || k == leg->linear || skip->reach < skip[-1].reach);
        assert_in_range(table->legs[skip->leg].start - (leg->start + skip->length), 0, 1);
        for (int turn = 0; turn < 4; turn++)
            worst[drifts] = fmax(worst[drifts], skip_error(plan, leg->start, skip, k + 1.1 * turn));
    }
}

static void check_skips(const char *const *settings, int decades, bool drifts)
{
    Error error;
    Scene scene = test_scene(settings);
    test_set(&scene, "iterations", "5000");
    deep_dive(&scene, decades, 5);
    Plan *plan = plan_new(&scene, &(PlanOptions){.precision = PRECISION_DEEP}, NULL, &error);
    assert_ok(plan, &error);
    const DeepPowerTables *tables = deep_power_tables(plan);
    double worst[2] = {0, 0};
    for (int32_t k = 0; k < tables->skips.leg_count; k++)
        check_leg(plan, &tables->skips.legs[k], worst);
    /* The bound holds, and is not so slack that skips are taken too seldom. */
    const double tolerance = deep_tolerance(&tables->grid);
    for (int kind = 0; kind < 2; kind++) {
        assert_true(worst[kind] <= tolerance);
        assert_true(kind != drifts || worst[kind] > tolerance / 1000);
    }
    plan_free(plan);
    scene_free(&scene);
}

static void skips_keep_their_bound(UNUSED_STATE)
{
    check_skips(SETTINGS("center", "-0.745,0.113", "radius", "0.001"), 40, false);
    check_skips(SETTINGS("function", "z^5+c"), 40, false);
    check_skips(SETTINGS("fractal", "julia", "c", "-0.8,0.156"), 40, false);
    check_skips(SETTINGS("center", "-1.40115518909205060052", "radius", "1e-12"), 0, true);
    check_skips(SETTINGS("center", "-0.7436438870371587,0.131825904205312", "radius", "1e-12"), 0,
                true);
    check_skips(SETTINGS("center", "-0.75,0.01", "radius", "1e-3"), 10, true);
    check_skips(SETTINGS("function", "z^3+c", "center", "0.3849,0.001", "radius", "1e-3"), 8, true);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(skips_keep_their_bound)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
