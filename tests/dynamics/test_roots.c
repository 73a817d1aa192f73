#include "base/buffer.h"
#include "base/random.h"
#include "dynamics/roots.h"
#include "support/check.h"

static int find(const char *function, int degree, Complex *roots)
{
    Error error;
    Expr *expr = expr_parse(function, &error);
    assert_ok(expr, &error);
    Polynomial polynomial;
    roots_expand(&polynomial, expr, &(DecimalComplex){{0}, {0}});
    assert_int_equal(polynomial.degree, degree);
    Roots found;
    assert_true(roots_find(&found, &polynomial, NULL));
    const int count = found.count;
    memcpy(roots, found.at, (size_t)count * sizeof *roots);
    roots_free(&found);
    polynomial_free(&polynomial);
    expr_free(expr);
    return count;
}

static void expect(const char *function, int degree, const Complex *want, int count)
{
    Complex roots[POLYNOMIAL_MAX_DEGREE];
    assert_int_equal(find(function, degree, roots), count);
    for (int k = 0; k < count; k++) {
        double nearest = INFINITY;
        for (int j = 0; j < count; j++)
            nearest = fmin(nearest, complex_abs(complex_sub(roots[j], want[k])));
        assert_near(nearest, 0, 1e-15 * complex_abs(want[k]));
    }
}

static void roots_of_unity_come_in_order(UNUSED_STATE)
{
    for (int degree = 1; degree <= POLYNOMIAL_MAX_DEGREE; degree += degree < 4 ? 1 : 12) {
        Buffer text = {0};
        Complex roots[POLYNOMIAL_MAX_DEGREE];
        buffer_printf(&text, "z^%d-1", degree);
        assert_int_equal(find(text.text, degree, roots), degree);
        for (int k = 0; k < degree; k++)
            assert_near(complex_abs(complex_sub(roots[k], complex_polar(1, 2 * M_PI * k / degree))),
                        0, 2e-15);
        buffer_free(&text);
    }
}

static void multiple_roots_count_once(UNUSED_STATE)
{
    expect("z^5", 5, (Complex[]){{0, 0}}, 1);
    expect("(z-0.1)^16", 16, (Complex[]){{0.1, 0}}, 1);
    expect("z^2(z-1)^3(z+0.3i)^4(z-2)", 10, (Complex[]){{0, 0}, {1, 0}, {0, -0.3}, {2, 0}}, 4);
}

static void orders_and_gaps_are_exact(UNUSED_STATE)
{
    Error error;
    Expr *expr = expr_parse("(z-0.3)^5(z-0.3-1e-22i)^2(z+1e9)", &error);
    assert_ok(expr, &error);
    Polynomial polynomial;
    roots_expand(&polynomial, expr, &(DecimalComplex){{0}, {0}});
    Roots roots;
    assert_true(roots_find(&roots, &polynomial, NULL));
    assert_true(roots.count == 3 && roots.orders[0] == 5 && roots.orders[1] == 2);
    assert_near(scaled_to_complex(roots.gaps[0]).re, 1e-22, 1e-37);
    roots_free(&roots);
    polynomial_free(&polynomial);
    expr_free(expr);
}

static void close_and_far_roots_are_told_apart(UNUSED_STATE)
{
    expect("(z-1)(z-1.000000001)(z+1)", 3, (Complex[]){{1, 0}, {1.000000001, 0}, {-1, 0}}, 3);
    expect("(z-1e-12)(z-1)(z-1e12i)", 3, (Complex[]){{1e-12, 0}, {1, 0}, {0, 1e12}}, 3);
}

/* Its roots move by more than 0.1 when the coefficients are rounded to double. */
static void wilkinsons_polynomial(UNUSED_STATE)
{
    Buffer text = {0};
    Complex want[24];
    for (int k = 1; k <= 24; k++) {
        buffer_printf(&text, "(z-%d)", k);
        want[k - 1] = (Complex){k, 0};
    }
    expect(text.text, 24, want, 24);
    buffer_free(&text);
}

static void random_roots_are_found(UNUSED_STATE)
{
    for (uint32_t trial = 0; trial < 30; trial++) {
        const int degree = 2 + (int)trial;
        Buffer text = {0};
        Complex want[POLYNOMIAL_MAX_DEGREE];
        for (int k = 0; k < degree; k++) {
            want[k] = (Complex){4.0 * random_unit(1, trial, 2 * k) - 2,
                                4.0 * random_unit(1, trial, 2 * k + 1) - 2};
            buffer_printf(&text, "(z-(%.17g%+.17gi))", want[k].re, want[k].im);
        }
        expect(text.text, degree, want, degree);
        buffer_free(&text);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(roots_of_unity_come_in_order),
        cmocka_unit_test(multiple_roots_count_once),
        cmocka_unit_test(orders_and_gaps_are_exact),
        cmocka_unit_test(close_and_far_roots_are_told_apart),
        cmocka_unit_test(wilkinsons_polynomial),
        cmocka_unit_test(random_roots_are_found),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
