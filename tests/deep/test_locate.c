#include "base/memory.h"
#include "deep/locate.h"
#include "number/big.h"
#include "support/deep.h"

static Miniature locate(const char *const *settings)
{
    Error error;
    Miniature found;
    Scene scene = test_scene(settings);
    assert_ok(locate_miniature(&scene, &found, NULL, &error), &error);
    scene_free(&scene);
    return found;
}

/* The real root of c^3 + 2c^2 + c + 1, whose cardioid has its cusp at -1.75. */
static void period_three_at_any_radius(UNUSED_STATE)
{
    static const char *const radii[] = {"2", "0.1", "0.01", "0.001"};
    for (int k = 0; k < COUNT_OF(radii); k++) {
        Miniature found = locate(SETTINGS("center", "-1.75", "radius", radii[k]));
        assert_int_equal(found.period, 3);
        assert_near(decimal_to_double(&found.nucleus.re), -1.7548776662466927, 0);
        assert_int_equal(decimal_sign(&found.nucleus.im), 0);
        assert_near(decimal_to_double(&found.size) / 4, 1.7548776662466927 - 1.75, 2e-4);
        assert_near(found.angle, 0, 0);
        miniature_free(&found);
    }
}

static void the_component_under_the_center(UNUSED_STATE)
{
    static const struct {
        const char *function, *center, *radius;
        int period;
        Complex nucleus;
    } cases[] = {
        {"z^2+c", "-0.5", "1.25", 1, {0, 0}},
        {"z^2+c", "100", "1", 1, {0, 0}},
        {"z^2+c", "-1.1", "0.3", 2, {-1, 0}},
        {"z^2+c", "-1.772", "0.05", 3, {-1.7548776662466927, 0}}, /* on its bulb of period 6 */
        {"z^3+c", "0.02+0.97i", "0.2", 2, {0, 1}},
    };
    for (int k = 0; k < COUNT_OF(cases); k++) {
        Miniature found = locate(SETTINGS("function", cases[k].function, "center", cases[k].center,
                                          "radius", cases[k].radius));
        assert_int_equal(found.period, cases[k].period);
        assert_near(decimal_to_double(&found.nucleus.re), cases[k].nucleus.re, 1e-15);
        assert_near(decimal_to_double(&found.nucleus.im), cases[k].nucleus.im, 1e-15);
        miniature_free(&found);
    }
}

/* At a high degree, every component of low period is shaped like a bulb. */
static void a_view_of_the_boundary_holds_its_answer(UNUSED_STATE)
{
    static const int degrees[] = {2, 3, 8, 33};
    for (int k = 0; k < COUNT_OF(degrees); k++) {
        Error error;
        Miniature found;
        Scene scene = test_scene(SETTINGS("iterations", "2000"));
        test_set(&scene, "function", "z^%d+c", degrees[k]);
        deep_dive(&scene, 8, 1);
        assert_ok(locate_miniature(&scene, &found, NULL, &error), &error);
        const Complex offset = complex_sub(decimal_complex_to_complex(&found.nucleus),
                                           decimal_complex_to_complex(&scene.center));
        assert_true(complex_abs(offset) < 2 * decimal_to_double(&scene.radius));
        miniature_free(&found);
        scene_free(&scene);
    }
}

/* Where the orbit of 0 is after some periods, at the place w of a miniature. */
static Scaled orbit_end(const Miniature *found, double w, int periods)
{
    mpc_t c, z;
    mpc_init2(c, 4096);
    mpc_init2(z, 4096);
    const Complex offset = complex_polar(w, found->angle * M_PI / 180);
    mpc_set_d_d(z, offset.re, offset.im, MPC_RNDNN);
    decimal_to_mpfr(mpc_realref(c), &found->size);
    mpc_mul_fr(z, z, mpc_realref(c), MPC_RNDNN);
    decimal_complex_to_mpc(c, &found->nucleus);
    mpc_add(c, c, z, MPC_RNDNN);
    mpc_set_ui(z, 0, MPC_RNDNN);
    for (int n = 0; n < periods * found->period; n++) {
        mpc_sqr(z, z, MPC_RNDNN);
        mpc_add(z, z, c, MPC_RNDNN);
    }
    const Scaled end = big_to_scaled(z);
    mpc_clear(c);
    mpc_clear(z);
    return end;
}

/* A true copy has its own nucleus of twice the period at -1, as the whole set does. */
static void a_deep_miniature_is_a_copy_of_the_set(UNUSED_STATE)
{
    Miniature found = locate(SETTINGS("center", "i", "radius", "1e-200"));
    assert_in_range(found.period, 500, 560);
    assert_true(decimal_log2(&found.nucleus.re) < -199 * M_LN10 / M_LN2);
    const int32_t scale = orbit_end(&found, -1, 1).exponent;
    assert_true(orbit_end(&found, 0, 1).exponent < scale - 55);
    assert_true(orbit_end(&found, -1, 2).exponent < scale - 10);

    Scene scene = test_scene(SETTINGS("iterations", "1000"));
    miniature_frame(&found, &scene);
    assert_true(decimal_complex_equal(&scene.center, &found.nucleus));
    assert_near(decimal_log2(&scene.radius), decimal_log2(&found.size) + 1, 1e-9);
    assert_true(scene.iterations > 100 * found.period);
    scene_free(&scene);
    miniature_free(&found);
}

static void refusals_and_cancelling(UNUSED_STATE)
{
    static const char *const changes[][3] = {{"fractal", "julia", "mandelbrot"},
                                             {"function", "z^2+c+prev/2", "variables"},
                                             {"start", "0.1", "critical point"}};
    Error error;
    Miniature found;
    for (int k = 0; k < COUNT_OF(changes); k++) {
        Scene scene = test_scene(SETTINGS(changes[k][0], changes[k][1]));
        assert_refused(locate_miniature(&scene, &found, NULL, &error), &error, changes[k][2]);
        scene_free(&scene);
    }
    Scene scene = test_scene(SETTINGS("center", "-1.75"));
    assert_false(locate_miniature(&scene, &found, &(Control){.cancelled = true}, &error));
    assert_int_equal(error.kind, ERROR_CANCELLED);
    scene_free(&scene);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(period_three_at_any_radius),
        cmocka_unit_test(the_component_under_the_center),
        cmocka_unit_test(a_view_of_the_boundary_holds_its_answer),
        cmocka_unit_test(a_deep_miniature_is_a_copy_of_the_set),
        cmocka_unit_test(refusals_and_cancelling),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
