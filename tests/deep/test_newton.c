/* Newton's method on hard polynomials, and its default tolerance. */
#include "base/memory.h"
#include "dynamics/newton_tolerance.h"
#include "plan/newton.h"
#include "support/newton_views.h"

#define NEWTON "fractal", "newton", "iterations", "500", "size", "48x27", "function"

static void hard_views_are_true(UNUSED_STATE)
{
    Backend *cpu = test_backend((BackendOptions){.kind = BACKEND_CPU});
    for (const DeepView *view = hard_newton_views; view->name; view++)
        deep_check_view(cpu, view, (PlanOptions){0});
    backend_close(cpu);
}

static Plan *plan_of(const char *const *settings, PlanOptions options)
{
    Error error;
    Scene scene = test_scene(settings);
    Plan *plan = plan_new(&scene, &options, NULL, &error);
    assert_ok(plan, &error);
    scene_free(&scene);
    return plan;
}

static double tolerance_of(const char *function)
{
    Error error;
    Scene scene = test_scene(SETTINGS(NEWTON, function));
    Plan *plan = plan_outline(&scene, &(PlanOptions){0}, NULL, &error);
    assert_ok(plan, &error);
    scene_free(&scene);
    const double tolerance = plan->scene.tolerance;
    assert_true(default_tolerance(plan->function, &plan->scene.c) == tolerance);
    plan_free(plan);
    return tolerance;
}

static void usual_roots_keep_the_usual_tolerance(UNUSED_STATE)
{
    static const char *const functions[] = {
        "z^3-1",  "z^40-1", "z^3-2z+2", "z^3-1000",        "(z-1)^6(z+1)", "(z-1e9)^2",
        "sin(z)", "exp(z)", "z^3-1/z",  "z^3-conj(z)+0.3", "cosh(z)-1",    "sin(1/z)"};
    for (int k = 0; k < COUNT_OF(functions); k++)
        if (tolerance_of(functions[k]) != 0.001)
            fail_msg("%s has the tolerance %g", functions[k], tolerance_of(functions[k]));
}

static void the_tolerance_follows_the_least_gap(UNUSED_STATE)
{
    assert_near(tolerance_of("z^3-1e-12") / (sqrt(3) * 1e-4), 1e-3, 1e-12);
    assert_near(tolerance_of("z^3-1e30") / (sqrt(3) * 1e10), 1e-3, 1e-12);
    assert_near(tolerance_of("(z-1)(z-1.000001)(z+1)") / 1e-6, 1e-3, 1e-12);
    /* Other functions are measured to within a few octaves. */
    assert_near(log2(tolerance_of("sin(1e6z)") / (M_PI * 1e-6)), log2(1e-3), 3);
    assert_near(log2(tolerance_of("cos(z/1e6)") / (M_PI * 1e6)), log2(1e-3), 3);
    assert_near(log2(tolerance_of("z^2-1e-18/z") / (sqrt(3) * 1e-6)), log2(1e-3), 3);
}

/* So that a film in which roots meet does not flicker. */
static void the_tolerance_has_no_jumps(UNUSED_STATE)
{
    for (int k = -1500; k < 1500; k++) {
        const double ratio =
            gap_scale(scaled_real(exp2((k + 1) / 100.0))) / gap_scale(scaled_real(exp2(k / 100.0)));
        assert_true(ratio >= 1 && ratio < 1.014);
    }
}

/* The roots of z^2 - 1 are 2 apart, so those of z^2 - s^2 get s times a tolerance of 0.002. */
static void scaled_roots_give_the_same_picture(UNUSED_STATE)
{
    Backend *cpu = test_backend((BackendOptions){.kind = BACKEND_CPU});
    Scene unit = test_scene(SETTINGS(NEWTON, "z^2-1", "tolerance", "0.002", "radius", "3"));
    Scene small = test_scene(SETTINGS(NEWTON, "z^2-1e-40", "radius", "3e-20"));
    Scene large = test_scene(SETTINGS(NEWTON, "z^2-1e40", "radius", "3e20"));
    Field want = test_field(cpu, &unit, (PlanOptions){.precision = PRECISION_F64});
    for (int k = 0; k < 2; k++) {
        Field got = test_field(cpu, k ? &large : &small, (PlanOptions){0});
        assert_int_equal(count_differences(&got, &want), 0);
        field_free(&got);
    }
    field_free(&want);
    scene_free(&unit);
    scene_free(&small);
    scene_free(&large);
    backend_close(cpu);
}

static void roots_are_found_once(UNUSED_STATE)
{
    Plan *first = plan_of(SETTINGS(NEWTON, "z^3-c"), (PlanOptions){0});
    const PlanOptions after = {.previous = first};
    Plan *zoomed = plan_of(SETTINGS(NEWTON, "z^3-c", "radius", "1e-30"), after);
    Plan *moved = plan_of(SETTINGS(NEWTON, "z^3-c", "c", "8"), after);
    assert_ptr_equal(zoomed->factors, first->factors);
    assert_near(moved->anchors[0].re, 2, 0);
    plan_free(first);
    plan_free(zoomed);
    plan_free(moved);
}

static void refusals_name_the_cause(UNUSED_STATE)
{
    Error error;
    Control control = {.cancelled = true};
    Scene scene = test_scene(SETTINGS(NEWTON, "z^64-z-1"));
    assert_null(plan_outline(&scene, &(PlanOptions){0}, &control, &error));
    assert_int_equal(error.kind, ERROR_CANCELLED);
    scene_free(&scene);
    scene = test_scene(SETTINGS(NEWTON, "z^3-1", "tolerance", "1e-40"));
    assert_refused(plan_new(&scene, &(PlanOptions){0}, NULL, &error), &error, "use at least");
    scene_free(&scene);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(hard_views_are_true),
        cmocka_unit_test(usual_roots_keep_the_usual_tolerance),
        cmocka_unit_test(the_tolerance_follows_the_least_gap),
        cmocka_unit_test(the_tolerance_has_no_jumps),
        cmocka_unit_test(scaled_roots_give_the_same_picture),
        cmocka_unit_test(roots_are_found_once),
        cmocka_unit_test(refusals_name_the_cause),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
