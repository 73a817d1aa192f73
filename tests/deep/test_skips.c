/* Every skip keeps its error bound at the edge of its reach, against steps taken in MPFR. */
#include "deep/power.h"
#include "support/deep.h"

enum { BITS = 1024 };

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
        set_scaled(base, orbit_point_z(&deep_power_tables(plan)->points[k]));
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

/* Relative to the size of the skip's two parts. */
static double skip_error(const Plan *plan, int32_t at, const Skip *skip, double angle)
{
    const DeepGrid *grid = &deep_power_tables(plan)->grid;
    const Complex t = complex_polar(skip->reach & 1 ? M_SQRT2 : 1, angle);
    const Scaled delta = scaled_make(t, skip->reach >> 1);
    const Scaled dc =
        scaled_make(complex_polar(plan->julia ? 0 : grid->reach, 3 * angle), grid->exponent);
    Complex bend = complex_mul(complex_add(skip->q, complex_mul(skip->r, t)), t);
    bend.re += 1;
    const Scaled own = scaled_mul(scaled_make(complex_mul(skip->a, bend), skip->a_exponent), delta);
    const Scaled driven = scaled_mul(scaled_make(skip->b, skip->b_exponent), dc);
    const Scaled miss =
        scaled_sub(scaled_add(own, driven), exact_skip(plan, at, skip->length, delta, dc));
    const Scaled size = scaled_add(scaled_abs(own), scaled_abs(driven));
    return scaled_to_complex(scaled_div(scaled_abs(miss), size)).re;
}

static void check_skips(const char *const *settings)
{
    Error error;
    Scene scene = test_scene(settings);
    test_set(&scene, "iterations", "5000");
    deep_dive(&scene, 40, 5);
    Plan *plan = plan_new(&scene, &(PlanOptions){0}, NULL, &error);
    assert_ok(plan, &error);
    const DeepPowerTables *tables = deep_power_tables(plan);
    double worst = 0;
    for (int32_t at = 0; at < tables->count; at++) {
        const SkipChain chain = tables->chains[at];
        for (int32_t k = chain.first; k < chain.first + chain.count; k++) {
            const Skip *skip = &tables->skips.skips[k];
            assert_true(k == chain.first ||
                        (skip->length > skip[-1].length && skip->reach < skip[-1].reach));
            for (int turn = 0; turn < 4; turn++)
                worst = fmax(worst, skip_error(plan, at, skip, k + 1.1 * turn));
        }
    }
    /* The bound holds, and is not so slack that skips are taken too seldom. */
    const double tolerance = deep_tolerance(&tables->grid);
    assert_true(worst <= tolerance);
    assert_true(worst > tolerance / 1000);
    plan_free(plan);
    scene_free(&scene);
}

static void skips_keep_their_bound(UNUSED_STATE)
{
    check_skips(SETTINGS("center", "-0.745,0.113", "radius", "0.001"));
    check_skips(SETTINGS("function", "z^5+c"));
    check_skips(SETTINGS("fractal", "julia", "c", "-0.8,0.156"));
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(skips_keep_their_bound)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
