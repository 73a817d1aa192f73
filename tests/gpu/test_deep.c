/* Every form of the deep shaders against direct iteration in MPFR. */
#include "gpu/fixture.h"
#include "support/newton_views.h"

#define SIZE "size", "65x37"
#define AT_I "center", "0+1i", "iterations", "9000"
#define NEWTON "fractal", "newton", "iterations", "9000"

static const Precision forms[] = {PRECISION_DEEP, PRECISION_DEEP32, PRECISION_DELTA32};

static void check_views(const Fixture *fixture, const DeepView *views)
{
    for (const DeepView *view = views; view->name; view++) {
        deep_check_view(fixture->gpu, view, (PlanOptions){.precision = PRECISION_DEEP});
        deep_check_view(fixture->gpu, view, (PlanOptions){.precision = PRECISION_DEEP32});
    }
}

static void hard_views_of_powers(void **state)
{
    const Fixture *fixture = *state;
    check_views(fixture, deep_power_views);
    for (const DeepView *view = deep_power_views; view->name; view++)
        deep_check_view(fixture->gpu, view, (PlanOptions){.precision = PRECISION_DELTA32});
}

static void check_in_floats(const Fixture *fixture, const DeepView *views)
{
    for (; views->name; views++)
        deep_check_view(fixture->gpu, views, (PlanOptions){.precision = PRECISION_FLOATS});
}

static void hard_views_of_newton(void **state)
{
    const Fixture *fixture = *state;
    check_views(fixture, deep_newton_views);
    check_in_floats(fixture, deep_newton_views);
    check_in_floats(fixture, hard_newton_views);
}

/* On either side of the limits of floats and of doubles, and of their squares. */
static void one_center_at_every_depth(void **state)
{
    static const int decades[] = {1, 8, 11, 18, 21, 37, 46, 119, 125, 153, 163, 306, 326, 1000};
    const Fixture *fixture = *state;
    Scene scene = test_scene(SETTINGS(SIZE, AT_I));
    for (int k = 0; k < COUNT_OF(decades) * COUNT_OF(forms); k++) {
        test_set(&scene, "radius", "1e-%d", decades[k / COUNT_OF(forms)]);
        const DeepTally tally = deep_check(
            fixture->gpu, &scene, (PlanOptions){.precision = forms[k % COUNT_OF(forms)]}, 24);
        assert_int_equal(tally.wrong, 0);
        assert_true(tally.agreed > 3 * tally.set_aside && tally.least < tally.most);
    }
    scene_free(&scene);
}

/* The miniature of period 3, at a limit that only detecting cycles makes affordable. */
static void miniatures_do_not_cost_the_limit(void **state)
{
    const Fixture *fixture = *state;
    Scene scene = test_scene(SETTINGS("size", "15x9", "center", "-1.7548776662466927", "radius",
                                      "0.002", "iterations", "1e7"));
    for (int k = 0; k < COUNT_OF(forms); k++) {
        const uint64_t before = fixture->gpu->iterations;
        Field field = test_field(fixture->gpu, &scene, (PlanOptions){.precision = forms[k]});
        for (int at = 0; at < 15 * 9; at++)
            assert_int_equal(field.count[at], COUNT_CYCLE);
        assert_in_range(fixture->gpu->iterations - before, 1, 15 * 9 * 10000);
        field_free(&field);
    }
    scene_free(&scene);
}

/* Some 300,000 plain steps, far beyond what one dispatch may take. */
static void no_cap_on_steps(void **state)
{
    const Fixture *fixture = *state;
    Scene scene = test_scene(SETTINGS("size", "3x3", "center", "-0.75+0.00001i", "radius", "1e-13",
                                      "iterations", "400000"));
    for (int k = 0; k < COUNT_OF(forms); k++) {
        const DeepTally tally =
            deep_check(fixture->gpu, &scene, (PlanOptions){.precision = forms[k]}, 9);
        assert_int_equal(tally.wrong + tally.inside, 0);
        assert_true(tally.agreed > 0 && tally.least > 300000);
    }
    scene_free(&scene);
}

/* Small tables, and dispatches of the fewest steps. */
static void limits_change_nothing(void **state)
{
    const Fixture *fixture = *state;
    const char *const *const scenes[] = {SETTINGS(SIZE, AT_I, "radius", "1e-150"),
                                         SETTINGS(SIZE, NEWTON, "center", "0", "radius", "1e-40")};
    Gpu *small = (Gpu *)test_backend((BackendOptions){.kind = BACKEND_GPU});
    small->limits = (GpuLimits){.block = 1 << 16, .groups = 4, .side = 33, .texels = 1024};
    gpu_set_slice(&small->base, 1e-9);
    for (int k = 0; k < COUNT_OF(scenes) * COUNT_OF(forms); k++) {
        const PlanOptions options = {.precision = forms[k % COUNT_OF(forms)]};
        Scene scene = test_scene(scenes[k / COUNT_OF(forms)]);
        Field got = test_field(&small->base, &scene, options);
        Field want = test_field(fixture->gpu, &scene, options);
        assert_same_samples(&got, &want);
        field_free(&got);
        field_free(&want);
        scene_free(&scene);
    }

    Error error;
    Scene scene = test_scene(SETTINGS(SIZE, AT_I, "radius", "1e-1000"));
    Plan *plan = plan_new(&scene, &(PlanOptions){0}, NULL, &error);
    Field field;
    assert_ok(plan && field_init(&field, 65, 37, DETAIL_NONE, &error), &error);
    assert_refused(render_field(&small->base, plan, plan_region(plan), &field, NULL, &error),
                   &error, "this GPU holds 1024");
    field_free(&field);
    plan_free(plan);
    scene_free(&scene);
    backend_close(&small->base);
}

static Precision chosen(bool floats_only, const char *const *settings)
{
    Error error;
    Scene scene = test_scene(settings);
    Plan *plan = plan_new(&scene, &(PlanOptions){.floats_only = floats_only}, NULL, &error);
    assert_ok(plan, &error);
    const Precision precision = plan->precision;
    plan_free(plan);
    scene_free(&scene);
    return precision;
}

static void auto_takes_floats_only_where_they_serve(UNUSED_STATE)
{
#define POLE NEWTON, "center", "0", "radius", "1e-30"
    assert_int_equal(chosen(true, SETTINGS(POLE)), PRECISION_DELTA32);
    assert_int_equal(chosen(true, SETTINGS(POLE, "function", "(z^3-1)^4")), PRECISION_DELTA32);
    assert_int_equal(chosen(true, SETTINGS(POLE, "tolerance", "1e-20")), PRECISION_DEEP32);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(one_center_at_every_depth),
        cmocka_unit_test(hard_views_of_powers),
        cmocka_unit_test(hard_views_of_newton),
        cmocka_unit_test(miniatures_do_not_cost_the_limit),
        cmocka_unit_test(no_cap_on_steps),
        cmocka_unit_test(limits_change_nothing),
        cmocka_unit_test(auto_takes_floats_only_where_they_serve),
    };
    return cmocka_run_group_tests(tests, open_backends, close_backends);
}
