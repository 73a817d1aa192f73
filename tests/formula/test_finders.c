/* Root finders besides Newton's, and their parameter planes. */
#include "base/memory.h"
#include "dynamics/finder.h"
#include "support/judged.h"

#define ROOTS(finder, ...)                                                                         \
    SETTINGS("fractal", "newton", "finder", finder, "iterations", "100", "size", "24x14",          \
             __VA_ARGS__)
#define PLANE(finder, ...) ROOTS(finder, "fractal", "mandelbrot", __VA_ARGS__)

static const char *const finders[] = {"halley", "householder", "schroeder", "secant"};

static double after_steps(const char *const *settings, int steps)
{
    Error error;
    Scene scene = test_scene(settings);
    Expr *map = scene_map(&scene, &error);
    assert_ok(map, &error);
    ExprState state = expr_begin(map, (Complex){2, 0}, (Complex){0, 0});
    for (int n = 0; n < steps; n++)
        expr_advance(map, &state);
    expr_free(map);
    scene_free(&scene);
    return state.z.re;
}

/* For z^2 - 2 at 2, f = 2, f' = 4 and f'' = 2. Newton's step ends at 3/2. */
static void steps_are_those_of_the_definitions(UNUSED_STATE)
{
    assert_near(after_steps(ROOTS("halley", "function", "z^2-2"), 1), 10.0 / 7, 1e-15);
    assert_near(after_steps(ROOTS("householder", "function", "z^2-2"), 1), 23.0 / 16, 1e-15);
    assert_near(after_steps(ROOTS("schroeder", "function", "z^2-2"), 1), 4.0 / 3, 1e-15);
    assert_near(after_steps(ROOTS("secant", "function", "z^2-2"), 2), 10.0 / 7, 1e-15);
    assert_near(after_steps(ROOTS("halley", "function", "z^2-2", "omega", "2"), 1), 12.0 / 7,
                1e-15);
    assert_near(after_steps(ROOTS("schroeder", "function", "(z-1)^9"), 1), 1, 1e-14);
}

static void orbits_end_at_roots_on_every_back_end(void **state)
{
    const Backends *backends = *state;
    for (int k = 0; k < COUNT_OF(finders); k++) {
        const char *const *settings = ROOTS(finders[k], "center", "0.1+0.03i");
        Judged judged = judged_new(backends->cpu, settings, PRECISION_AUTO);
        int arrived = 0;
        for (int at = 0; at < 24 * 14; at++) {
            const Complex z = {judged.field.a[at], judged.field.b[at]};
            const Complex cube = complex_mul(z, complex_mul(z, z));
            arrived += judged.field.count[at] >= 0;
            assert_true(judged.field.count[at] < 0 || hypot(cube.re - 1, cube.im) < 1e-3);
        }
        assert_true(arrived > 24 * 14 * 9 / 10);
        assert_int_equal(judged.plan->anchor_count, 3);
        judged_free(&judged);
        assert_exact_everywhere(backends, settings, 40);
    }
}

/* Halley's map of z^3 - 1 takes the cube root of -2 to its repelling fixed point. */
static void deep_views_are_exact(void **state)
{
    const Backends *backends = *state;
    Judged judged = judged_new(backends->cpu,
                               ROOTS("halley", "center", "-1.259921049894873164767210607278228",
                                     "radius", "1e-28", "iterations", "200", "omega", "1"),
                               PRECISION_AUTO);
    assert_true(judged.field.count[0] > 80);
    assert_exact(&judged, 40);
    judged_free(&judged);
}

/*
 * Newton's free critical point for z^3 - 2z + c is 0. At c = 2 it is on the cycle 0, 1; at c = 1 it
 * goes to the root (sqrt 5 - 1) / 2.
 */
static void the_parameter_plane_follows_the_free_critical_point(void **state)
{
    const Backends *backends = *state;
#define CUBIC(center) PLANE("newton", "function", "z^3-2z+c", "size", "3x3", "center", center)
    assert_true(middle_sample(backends->cpu, CUBIC("2")).count < 0);
    assert_near(middle_sample(backends->cpu, CUBIC("1")).a, (sqrt(5) - 1) / 2, 1e-6);
    assert_exact_everywhere(backends, PLANE("halley", "center", "0.1i"), 40);
}

static void senseless_finders_are_refused(UNUSED_STATE)
{
    const struct {
        const char *const *settings, *words;
    } cases[] = {{ROOTS("halley", "function", "z^3-conj(z)"), "complex derivative"},
                 {PLANE("secant", "method", "distance"), "makes no sense"},
                 {PLANE("newton", "function", "z^2+c+prev"), "one function of z"}};
    for (int k = 0; k < COUNT_OF(cases); k++) {
        Error error;
        Scene scene = test_scene(cases[k].settings);
        assert_refused(scene_check(&scene, &error), &error, cases[k].words);
        scene_free(&scene);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(steps_are_those_of_the_definitions),
        cmocka_unit_test(orbits_end_at_roots_on_every_back_end),
        cmocka_unit_test(deep_views_are_exact),
        cmocka_unit_test(the_parameter_plane_follows_the_free_critical_point),
        cmocka_unit_test(senseless_finders_are_refused),
    };
    return cmocka_run_group_tests(tests, backends_setup, backends_teardown);
}
