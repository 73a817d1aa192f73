/* The rule on views whose needs can be worked out by hand. tests/truth holds it to the standard. */
#include <string.h>

#include "base/memory.h"
#include "support/scenes.h"

#define JULIA "fractal", "julia"

static Plan *try_plan(const char *const *settings, PlanOptions options, Error *error)
{
    Scene scene = test_scene(settings);
    scene.iterations = scene.iterations ? scene.iterations : 1000;
    Plan *plan = plan_new(&scene, &options, NULL, error);
    scene_free(&scene);
    return plan;
}

static Precision chosen(const char *const *settings, PlanOptions options)
{
    Error error;
    Plan *plan = try_plan(settings, options, &error);
    assert_ok(plan, &error);
    const Precision precision = plan->precision;
    plan_free(plan);
    return precision;
}

#define assert_takes(type, ...)                                                                    \
    assert_int_equal(chosen(SETTINGS(__VA_ARGS__), (PlanOptions){0}), PRECISION_##type)

static void wide_views_stay_in_floats(UNUSED_STATE)
{
    assert_takes(F32, "radius", "1.25", "size", "1920x1080");
    assert_takes(F32, JULIA, "c", "-0.8+0.156i", "radius", "1", "size", "1920x1080");
    assert_takes(F32, JULIA, "c", "-0.3536+0.6036i", "size", "1920x1080");
    assert_takes(F32, "function", "(abs(re(z))+i abs(im(z)))^2+c", "size", "1920x1080");
    assert_takes(F32, "fractal", "newton", "size", "1920x1080");
}

/* Counts near pi / sqrt(c - 1/4) change by hundredths as a float rounds c, or become infinite. */
static void rounding_c_counts(UNUSED_STATE)
{
    assert_takes(F64, JULIA, "c", "0.250001", "iterations", "4000");
    assert_takes(F64, JULIA, "c", "0.25000001", "iterations", "1e7", "size", "52x29");
    assert_takes(F64, JULIA, "function", "z^2+c+1e-30z", "c", "0.250001", "iterations", "4000",
                 "size", "52x29");
}

/* Within 0.01 of 0, z^8 is below a double's last place of c: a few pixels of the wider view. */
static void a_small_blot_at_a_critical_point_is_found(UNUSED_STATE)
{
    assert_takes(DEEP, JULIA, "function", "z^8-c", "c", "1.1040895136738123", "radius", "0.1");
    assert_takes(DEEP, JULIA, "function", "z^8-c", "c", "1.1040895136738123", "center", "0.3-0.2i",
                 "radius", "1");
    assert_takes(WIDE, JULIA, "function", "z^8-c+1e-40z", "c", "1.1040895136738123", "center",
                 "0.3-0.2i", "radius", "1");
}

/* z^2 + c in a variable, beside one that is tiny: z never moves, and tells nothing. */
static void an_orbit_may_be_in_variables_alone(UNUSED_STATE)
{
    static const char function[] =
        "q = a^2-b^2+c; b = 3a b+1e-100; a = q until norm(a)+norm(b) > 100";
    assert_takes(F64, "function", function, "center", "-0.75+0.1i", "radius", "0.03", "size",
                 "160x120");
    assert_takes(F32, "function", "init a = c; a = a^2 until norm(a) > 2", "size", "160x120");
    assert_takes(WIDE, "function", function, "center", "i", "radius", "1e-14", "size", "160x120");
}

static void cancellation_inside_a_function_counts(UNUSED_STATE)
{
    assert_takes(F32, JULIA, "function", "z^2+c+sin(z)/1e9", "c", "-1");
    assert_takes(F64, JULIA, "function", "(z+1e3)^2-2e3z-1e6+c+sin(z)/1e9", "c", "-1");
    assert_takes(WIDE, JULIA, "function", "(z+1e8)^2-2e8z-1e16+c+sin(z)/1e9", "c", "-1");
}

static void a_recast_constant_is_exact(UNUSED_STATE)
{
    Error error;
    Plan *plan =
        try_plan(SETTINGS(JULIA, "function", "z*z-c/2-1e-70", "c", "0.1-2i", "radius", "1e-40"),
                 (PlanOptions){0}, &error);
    assert_ok(plan, &error);
    assert_int_equal(plan->kernel, KERNEL_DEEP_POWER);
    Scene want = test_scene(SETTINGS(
        "c", "-0.0500000000000000000000000000000000000000000000000000000000000000000001+i"));
    assert_true(decimal_complex_equal(&plan->scene.c, &want.c));
    scene_free(&want);
    plan_free(plan);
}

/* The squeeze asks for eight times 100 bits, which no type for this function has. */
#define HOPELESS                                                                                   \
    JULIA, "function", "z^8-2^(1/7)+1e-290sqrt(z+9)", "size", "64x36", "iterations", "300"

static void what_no_type_holds_is_refused_with_a_radius_that_works(UNUSED_STATE)
{
    Error error;
    assert_refused(try_plan(SETTINGS(HOPELESS, "radius", "1e-30"), (PlanOptions){0}, &error),
                   &error, "must be at least ");
    const char *radius = strrchr(error.message, ' ') + 1;
    assert_int_equal(chosen(SETTINGS(HOPELESS, "radius", radius), (PlanOptions){0}),
                     PRECISION_WIDE);

    Plan *plan =
        try_plan(SETTINGS(HOPELESS, "radius", "1e-30"), (PlanOptions){.best_effort = true}, &error);
    assert_ok(plan, &error);
    assert_int_equal(plan->grade, plan->grades - 1);
    assert_non_null(strstr(plan->note, "finest type"));
    plan_free(plan);
}

/* Far to the right exp(z)^2 overflows. Only wide types take its inverse for 0, and none divides
 * two. */
static void overflow_within_a_function_counts(UNUSED_STATE)
{
    Error error;
    assert_takes(F64, JULIA, "function", "z/2+exp(z)^2", "center", "500", "method", "distance");
    assert_takes(WIDE, JULIA, "function", "z/2+exp(z)^-2", "center", "500", "iterations", "20");
    assert_refused(
        try_plan(SETTINGS(JULIA, "function", "z/2+exp(z)^2/(1+exp(z)^2)", "center", "500"),
                 (PlanOptions){0}, &error),
        &error, "overflow");
}

/* The first step takes 2 to the bailout, and the pixels differ only far below a double's last
 * place. */
static void the_test_for_escape_counts(UNUSED_STATE)
{
    Error error;
    assert_refused(try_plan(SETTINGS(JULIA, "function", "z^2+sqrt(z^2)", "bailout", "6", "center",
                                     "2", "radius", "1e-25"),
                            (PlanOptions){0}, &error),
                   &error, "at least 1e-1");
}

static void what_floats_cannot_hold_may_go_to_the_cpu(UNUSED_STATE)
{
    Error error;
    const char *const *const deepest =
        SETTINGS("function", "c-z^2+1e-290sqrt(z+9)", "center", "2", "radius", "1e-113", "size",
                 "32x18", "iterations", "300");
    assert_refused(try_plan(deepest, (PlanOptions){.floats_only = true}, &error), &error,
                   "--precision");
    Plan *plan =
        try_plan(deepest, (PlanOptions){.floats_only = true, .cpu_fallback = true}, &error);
    assert_ok(plan, &error);
    assert_true(plan->cpu_only && plan->precision == PRECISION_WIDE);
    plan_free(plan);
}

/* On a zoom through the change of type, where the least difference would tip the choice. */
static void threads_change_no_choice(UNUSED_STATE)
{
    Pool *pool = pool_new(3);
    unsigned seen = 0;
    for (int k = 0; k < 6; k++) {
        const char radius[] = {(char)('1' + k), 'e', '-', '3', 0};
        const char *const *const view = SETTINGS("center", "-0.75+0.002i", "radius", radius, "size",
                                                 "96x54", "iterations", "20000");
        const Precision alone = chosen(view, (PlanOptions){0});
        assert_int_equal(chosen(view, (PlanOptions){.pool = pool}), alone);
        seen |= 1U << alone;
    }
    assert_int_equal(seen, 1U << PRECISION_F32 | 1U << PRECISION_F64);
    pool_free(pool);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(wide_views_stay_in_floats),
        cmocka_unit_test(rounding_c_counts),
        cmocka_unit_test(a_small_blot_at_a_critical_point_is_found),
        cmocka_unit_test(an_orbit_may_be_in_variables_alone),
        cmocka_unit_test(cancellation_inside_a_function_counts),
        cmocka_unit_test(a_recast_constant_is_exact),
        cmocka_unit_test(what_no_type_holds_is_refused_with_a_radius_that_works),
        cmocka_unit_test(overflow_within_a_function_counts),
        cmocka_unit_test(the_test_for_escape_counts),
        cmocka_unit_test(what_floats_cannot_hold_may_go_to_the_cpu),
        cmocka_unit_test(threads_change_no_choice),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
