/* Distances for maps without a complex derivative. */
#include "base/memory.h"
#include "support/judged.h"

#define VIEW(function, ...)                                                                        \
    SETTINGS("function", function, "method", "distance", "iterations", "100", "size", "5x5",       \
             __VA_ARGS__)

static void assert_distance(Sample sample, Complex want, double share)
{
    assert_true(sample.count > 0);
    assert_near(hypot(sample.a - want.re, sample.b - want.im), 0, share * complex_abs(want));
}

/* |z_n| is |z|^(2^n), so the distance is |z| ln |z|, straight outwards. A pixel is 0.1. */
static void folds_leave_the_distance_to_the_circle(void **state)
{
    static const char *const functions[] = {"conj(z)^2", "fold(z)^2", "z^2 then fold(z)^2"};
    const Backends *backends = *state;
    Backend *const each[] = {backends->cpu, backends->gpu, backends->reference};
    for (int k = 0; k < COUNT_OF(functions) * COUNT_OF(each); k++)
        assert_distance(middle_sample(each[k % 3], VIEW(functions[k / 3], "fractal", "julia",
                                                        "center", "-1.2+0.9i", "radius", "0.25")),
                        complex_scale((Complex){-1.2, 0.9}, 10 * log(1.5)), 1e-4);
}

/* ln ln |z_n| for the burning ship, with a memory of the step before. */
static double log_potential(double a, double b, double memory, int steps)
{
    double x = 0, y = 0, earlier = 0;
    for (int n = 0; n < steps; n++) {
        const double next = x * x - y * y + a + memory * earlier;
        y = 2 * fabs(x * y) + b;
        earlier = x;
        x = next;
    }
    return log(log(hypot(x, y)));
}

static void the_ships_distance_is_the_potential_over_its_gradient(void **state)
{
    static const char *const functions[] = {"fold(z)^2+c", "fold(z)^2+c+re(prev)/8"};
    static const Precision precisions[] = {PRECISION_F32, PRECISION_F64, PRECISION_WIDE32};
    const Backends *backends = *state;
    Backend *const each[] = {backends->cpu, backends->gpu, backends->reference};
    const double a = -0.9, b = 0.4, h = 1e-6;
    for (int k = 0; k < 2 * 3 * 3; k++) {
        const double memory = k < 9 ? 0 : 0.125;
        Judged judged =
            judged_new(each[k % 3], VIEW(functions[k / 9], "center", "-0.9+0.4i", "radius", "0.25"),
                       precisions[k / 3 % 3]);
        const Sample sample = field_get(&judged.field, 2, 2);
        const int n = sample.count;
        const Complex rise = {
            log_potential(a + h, b, memory, n) - log_potential(a - h, b, memory, n),
            log_potential(a, b + h, memory, n) - log_potential(a, b - h, memory, n)};
        assert_distance(sample, complex_scale(rise, 20 * h / complex_norm(rise)), 1e-3);
        judged_free(&judged);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(folds_leave_the_distance_to_the_circle),
        cmocka_unit_test(the_ships_distance_is_the_potential_over_its_gradient),
    };
    return cmocka_run_group_tests(tests, backends_setup, backends_teardown);
}
