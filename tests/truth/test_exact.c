/* The reference in MPFR, against orbits that are known in closed form. */
#include <stdlib.h>

#include "dynamics/graph_big.h"
#include "reference/exact.h"
#include "support/expressions.h"
#include "support/scenes.h"

/* The exact count of the center of a view. */
static int32_t count_at_center(const char *const *settings)
{
    Error error;
    Scene scene = test_scene(settings);
    test_set(&scene, "size", "1x1");
    const PlanOptions options = {.precision = PRECISION_WIDE, .direct = true};
    Plan *plan = plan_new(&scene, &options, NULL, &error);
    assert_ok(plan, &error);
    Exact *exact = exact_new(plan, &scene);
    const Region whole = plan_region(plan);
    ExactSample outcome = exact_sample(exact, &whole, 0, 0, exact_bits(exact), NULL);
    exact_confirm(exact, &whole, 0, 0, &outcome, NULL);
    exact_free(exact);
    plan_free(plan);
    scene_free(&scene);
    return outcome.sample.count;
}

#define JULIA "fractal", "julia", "iterations", "1000", "bailout", "4"

/* (1 + x)^(2^n) passes 4 where n > log2(ln 4 / x): 100.13 for x = 1e-30. */
static void the_users_decimals_are_kept(UNUSED_STATE)
{
    assert_int_equal(
        count_at_center(SETTINGS(JULIA, "function", "exp(2log(z))", "center",
                                 "1.000000000000000000000000000001", "radius", "1e-31")),
        101);
    /* The bits that this view asks for lose the constant, and doubling them finds it. */
    assert_int_equal(
        count_at_center(SETTINGS(JULIA, "function", "1.000000000000000000000000000001z^2", "center",
                                 "1", "radius", "1")),
        101);
}

/* On (z - 1)^m a step leaves 1 - 1/m of the way. */
static void newton_is_iterated_as_typed(UNUSED_STATE)
{
    /* The step from z_n is (7/8)^n / 8, which is within 1e-6 from n = 88. */
    assert_int_equal(count_at_center(SETTINGS("fractal", "newton", "function", "(z-1)^8", "center",
                                              "2", "tolerance", "1e-6", "iterations", "1000")),
                     88);
    /* With omega = 2, z^2 keeps 3/4 a step, and its step is z / 2: within 1e-6 from n = 46. */
    assert_int_equal(
        count_at_center(SETTINGS("fractal", "newton", "function", "z^2", "omega", "2", "center",
                                 "i", "tolerance", "1e-6", "iterations", "1000")),
        46);
}

static void assert_close(Complex got, Complex want, const char *text)
{
    if (!(complex_abs(complex_sub(got, want)) <= 1e-9 * (1 + complex_abs(want))))
        fail_msg("%s is %g%+gi, and should be %g%+gi", text, got.re, got.im, want.re, want.im);
}

static void values_and_derivatives_are_the_c_librarys(UNUSED_STATE)
{
    const Complex z = {-0.43, 0.71}, c = {0.29, -0.37}, none = {0, 0};
    for (uint32_t seed = 0; seed < 400; seed++) {
        Error error;
        char *text = random_function(seed, FUNCTIONS_ANY, 2);
        Expr *function = expr_parse(text, &error);
        assert_ok(function, &error);
        Graph graph;
        const int f = graph_init(&graph, function);
        const int by_z = graph_derive(&graph, f, EXPR_Z, seed % 2);
        const int by_c = graph_derive(&graph, f, EXPR_C, seed % 2);
        BigGraph big;
        big_graph_init(&big, &graph, 100);
        mpc_set_d_d(big.z, z.re, z.im, MPC_RNDNN);
        mpc_set_d_d(big.c, c.re, c.im, MPC_RNDNN);
        big_graph_evaluate(&big, USES_C);
        big_graph_evaluate(&big, USES_Z);

        const Complex way = {1 - seed % 2, seed % 2};
        Complex along_z, along_c;
        const Complex value = expr_evaluate_along(function, z, c, way, none, &along_z);
        expr_evaluate_along(function, z, c, none, way, &along_c);
        if (isfinite(complex_abs(value))) {
            assert_close(big_graph_value(&big, f), value, text);
            assert_close(big_graph_value(&big, by_z), along_z, text);
            assert_close(big_graph_value(&big, by_c), along_c, text);
        }
        big_graph_free(&big);
        graph_free(&graph);
        expr_free(function);
        free(text);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_users_decimals_are_kept),
        cmocka_unit_test(newton_is_iterated_as_typed),
        cmocka_unit_test(values_and_derivatives_are_the_c_librarys),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
