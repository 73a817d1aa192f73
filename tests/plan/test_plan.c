#include <math.h>

#include "support/scenes.h"

static Plan *try_plan(const char *const *settings, Precision precision, Error *error)
{
    Scene scene = test_scene(settings);
    scene.iterations = scene.iterations ? scene.iterations : 1000;
    Plan *plan = plan_new(&scene, &(PlanOptions){.precision = precision}, NULL, error);
    scene_free(&scene);
    return plan;
}

static Precision automatic(const char *const *settings)
{
    Error error;
    Plan *plan = try_plan(settings, PRECISION_AUTO, &error);
    assert_ok(plan, &error);
    const Precision precision = plan->precision;
    plan_free(plan);
    return precision;
}

static void auto_takes_the_cheapest_type(UNUSED_STATE)
{
    assert_int_equal(automatic(SETTINGS("radius", "1.25")), PRECISION_F32);
    assert_int_equal(automatic(SETTINGS("center", "i", "radius", "1e-4")), PRECISION_F64);
    assert_int_equal(automatic(SETTINGS("center", "i", "radius", "1e-9")), PRECISION_F64);
    assert_int_equal(automatic(SETTINGS("center", "i", "radius", "1e-13")), PRECISION_DEEP);
    assert_int_equal(automatic(SETTINGS("fractal", "newton")), PRECISION_F32);
    assert_int_equal(automatic(SETTINGS("fractal", "newton", "function", "z^2+1", "center", "0.3",
                                        "radius", "1e-4")),
                     PRECISION_F64);
}

/* Pixels 1e-11 apart about 0 are 1e-19 apart after one step, and round to the same double. */
static void a_view_of_the_critical_point_needs_more_bits(UNUSED_STATE)
{
    assert_int_equal(
        automatic(SETTINGS("fractal", "julia", "c", "i", "center", "i", "radius", "1e-8")),
        PRECISION_F64);
    assert_int_equal(
        automatic(SETTINGS("fractal", "julia", "c", "i", "center", "0", "radius", "1e-8")),
        PRECISION_DEEP);
}

static void a_view_beyond_the_type_is_refused(UNUSED_STATE)
{
    Error error;
    assert_refused(try_plan(SETTINGS("radius", "1e-9"), PRECISION_F32, &error), &error, "1e-9");
    assert_refused(try_plan(SETTINGS("radius", "1e-14"), PRECISION_F64, &error), &error, "f64");
    assert_refused(
        try_plan(SETTINGS("function", "z^2.5+c", "radius", "1e-400"), PRECISION_AUTO, &error),
        &error, "must be at least");
}

static void points_follow_the_grid(UNUSED_STATE)
{
    Error error;
    Plan *plan = try_plan(SETTINGS("center", "0.25-i", "radius", "1.5", "size", "7x3"),
                          PRECISION_F64, &error);
    assert_ok(plan, &error);
    const Region region = {.x = 1, .step = 2};
    for (int i = 0; i < 3; i++) {
        for (int j = 0; j < 2; j++) {
            const Complex point = plan_point(plan, &region, i, j);
            assert_near(point.re, 0.25 + (1 + 2 * i + 0.5 - 3.5), 0);
            assert_near(point.im, -1 + (1.5 - 2 * j - 0.5), 0);
        }
    }
    plan_free(plan);
}

static void the_default_bailout_exceeds_c(UNUSED_STATE)
{
    Error error;
    Plan *plan = try_plan(SETTINGS("fractal", "julia", "c", "3000+4000i"), PRECISION_AUTO, &error);
    assert_ok(plan, &error);
    assert_true(plan->bailout >= 5000 && plan->monotone);
    plan_free(plan);
    plan = try_plan(SETTINGS("bailout", "1.5"), PRECISION_AUTO, &error);
    assert_ok(plan, &error);
    assert_false(plan->monotone);
    plan_free(plan);
}

static void samples_spread_evenly_over_a_pixel(UNUSED_STATE)
{
    for (int samples = 1; samples <= 64; samples++) {
        double mean_x = 0, mean_y = 0;
        for (int k = 0; k < samples; k++) {
            const Region own = region_sample((Region){0}, k, samples);
            assert_true(fabsf(own.dx) < 0.5F && fabsf(own.dy) < 0.5F);
            assert_true(k > 0 || samples % 2 == 0 || (own.dx == 0 && own.dy == 0));
            mean_x += own.dx / (float)samples;
            mean_y += own.dy / (float)samples;
            for (int j = 0; j < k; j++) {
                const Region other = region_sample((Region){0}, j, samples);
                assert_true(own.dx != other.dx && own.dy != other.dy);
            }
        }
        assert_near(mean_x, 0, 1e-6);
        assert_near(mean_y, 0, 1e-6);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(auto_takes_the_cheapest_type),
        cmocka_unit_test(a_view_of_the_critical_point_needs_more_bits),
        cmocka_unit_test(a_view_beyond_the_type_is_refused),
        cmocka_unit_test(points_follow_the_grid),
        cmocka_unit_test(the_default_bailout_exceeds_c),
        cmocka_unit_test(samples_spread_evenly_over_a_pixel),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
