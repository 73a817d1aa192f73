/* The parser, the tree's value and derivative, and its expansion as a polynomial. */
#include <stdlib.h>
#include <string.h>

#include "base/buffer.h"
#include "base/memory.h"
#include "base/random.h"
#include "formula/expr.h"
#include "formula/polynomial.h"
#include "formula/translate.h"
#include "support/check.h"
#include "support/expressions.h"

static Expr *parse(const char *text)
{
    Error error;
    Expr *expr = expr_parse(text, &error);
    assert_ok(expr, &error);
    return expr;
}

static void reads_what_users_type(UNUSED_STATE)
{
    static const struct {
        const char *text;
        Complex value; /* at z = 2, c = 3i */
    } cases[] = {
        {"z^3-2z+2", {6, 0}},
        {"2iz", {0, 4}},
        {"(1+2i)z", {2, 4}},
        {"zc", {0, 6}},
        {"1e-3z", {0.002, 0}},
        {"2e", {2 * M_E, 0}},
        {"2e-z", {2 * M_E - 2, 0}},
        {"2e+1", {20, 0}},
        {"2E−1", {0.2, 0}},
        {"2exp(0)", {2, 0}},
        {".5z+1.", {2, 0}},
        {"z**3", {8, 0}},
        {"z³ − 1", {7, 0}},
        {"z⁻²", {0.25, 0}},
        {"z¹⁰", {1024, 0}},
        {"-z^2", {-4, 0}},
        {"z^-1", {0.5, 0}},
        {"z^3^2", {512, 0}},
        {"z^2c", {0, 12}},
        {"1/2z", {1, 0}},
        {"8/z/z", {2, 0}},
        {"1-z-z", {-3, 0}},
        {"z*-c", {0, -6}},
        {"(z-1)(z+1)", {3, 0}},
        {"z^{1+2}[z]", {16, 0}},
        {"Z·C×2÷4", {0, 3}},
        {"pi z", {2 * M_PI, 0}},
        {"πj", {0, M_PI}},
        {"e^(i pi z/2)", {-1, 0}},
        {"csin(pi/z)", {0, 3}},
        {"cos(pi z)^2", {1, 0}},
        {"tan(pi/z^2)", {1, 0}},
        {"cosh(ln(z))", {1.25, 0}},
        {"sinh(log(z))", {0.75, 0}},
        {"tanh(log(z))", {0.6, 0}},
        {"sqrt(-z^2)", {0, 2}},
        {"√(z)", {M_SQRT2, 0}},
        {"log(1-z)", {0, M_PI}},
        {"(z-2)^2.5", {0, 0}},
        {"(z-2)^0", {1, 0}},
        {"conj(c)", {0, -3}},
        {"abs(2z+c)", {5, 0}},
        {"re(z+c)+2im(z+c)", {8, 0}},
        {"2|c||z-|c||", {6, 0}},
        {"\tz\u00A0+ 1 ", {3, 0}},
    };
    for (int k = 0; k < COUNT_OF(cases); k++) {
        Expr *expr = parse(cases[k].text);
        const Complex got = expr_evaluate(expr, (Complex){2, 0}, (Complex){0, 3}, NULL);
        if (!(complex_abs(complex_sub(got, cases[k].value)) < 1e-14))
            fail_msg("%s gave %g%+gi", cases[k].text, got.re, got.im);
        expr_free(expr);
    }
}

static void errors_point_at_their_column(UNUSED_STATE)
{
    static const char *const cases[][2] = {
        {"", "column 1: expected a number"},
        {"z^2+", "column 5: expected a number"},
        {"z^2+*c", "column 5: expected a number"},
        {"z² − )", "column 6: expected a number"},
        {"sin(z", "column 4: this ( is never closed"},
        {"z)", "column 2: this closes nothing"},
        {"(z]", "column 3: expected )"},
        {"z2+c", "column 2: expected an operator"},
        {"1.2.3", "column 4: expected an operator"},
        {"z+erf(z)", "column 3: unknown name 'erf'"},
        {"x^2", "column 1: unknown name 'x'"},
        {"sin z", "column 5: sin needs brackets"},
        {"z+0,5", "column 4: a comma"},
        {"z^3=1", "column 4: only a name can stand before =; write == to compare, and z^3-1 for"},
        {"z;}void main(){", "column 3: expected a number"},
        {"z\n+c", "column 2: this character"},
        {"z/(1-1)", "column 2: division by zero"},
        {"z+1e999", "column 3: this constant is infinite"},
        {"z+log(0)", "column 3: this constant is infinite"},
        {"z²²²²²²²²²²²²", "column 2: write an exponent"},
        {"z²+$", "\n  z²+$\n     ^"},
    };
    for (int k = 0; k < COUNT_OF(cases); k++) {
        Error error;
        assert_refused(expr_parse(cases[k][0], &error), &error, cases[k][1]);
    }
}

/* `before` and `after` each `times` over, around z. */
static Expr *parse_repeated(const char *before, const char *after, int times, Error *error)
{
    Buffer text = {0};
    for (int k = 0; k <= 2 * times; k++)
        buffer_add(&text, k < times ? before : k == times ? "z" : after);
    Expr *expr = expr_parse(text.text, error);
    buffer_free(&text);
    return expr;
}

static void limits_are_kept(UNUSED_STATE)
{
    Error error;
    Expr *deepest = parse_repeated("(", ")", EXPR_MAX_NESTING, &error);
    assert_ok(deepest, &error);
    expr_free(deepest);
    assert_refused(parse_repeated("(", ")", EXPR_MAX_NESTING + 1, &error), &error, "too deeply");
    assert_refused(parse_repeated("-", "", 5000, &error), &error, "too deeply");
    assert_refused(parse_repeated("z^", "", 300, &error), &error, "too deeply");
    assert_refused(parse_repeated("sin(", ")", 300, &error), &error, "too deeply");
    assert_refused(parse_repeated("z+", "", EXPR_MAX_NODES, &error), &error, "too long");
    assert_refused(parse_repeated(" ", "", EXPR_MAX_LENGTH, &error), &error, "too long");
}

static void powers_are_recognized_in_any_spelling(UNUSED_STATE)
{
    static const struct {
        const char *text;
        int degree;
    } cases[] = {
        {"z^2+c", 2},
        {"c+zz", 2},
        {"z³+c", 3},
        {"(z+1)^2-2z-1+c", 2},
        {"(2z^4+2c)/2", 4},
        {"(z^8)^8+c", 64},
        {"z^(6/2)+c", 3},
        {"z^2.0+c", 2},
        {"z^65+c", 0},
        {"z+c", 0},
        {"z^2-c", 0},
        {"z^2+c^2", 0},
        {"z^2+conj(c)", 0},
        {"z^2+sqrt(c^2)", 0},
        {"cz^2+c", 0},
        {"z^2+c+1e-400", 0},
        {"(1+1e-400)z^2+c", 0},
        {"z^2.00000000000000000001+c", 0},
        {"z^2", 0},
    };
    for (int k = 0; k < COUNT_OF(cases); k++) {
        Expr *expr = parse(cases[k].text);
        if (expr_power_degree(expr) != cases[k].degree)
            fail_msg("%s has degree %d", cases[k].text, expr_power_degree(expr));
        expr_free(expr);
    }
}

static Polynomial expand(const char *text, long bits)
{
    Expr *expr = parse(text);
    DecimalComplex c = {0};
    decimal_complex_from_complex(&c, (Complex){0, 2});
    Polynomial polynomial;
    polynomial_init(&polynomial, expr, &c, bits);
    decimal_complex_free(&c);
    expr_free(expr);
    return polynomial;
}

static void polynomials_keep_every_digit(UNUSED_STATE)
{
    Polynomial p = expand("(z-c)^2 pi/4 + 0.1z^3 - sqrt(-4)z^5/i + 2z^5", 1000);
    assert_int_equal(p.degree, 3);
    MPFR_DECL_INIT(want, 1000);
    mpfr_set_str(want, "0.1", 10, MPFR_RNDN);
    assert_true(mpfr_equal_p(mpc_realref(p.coefficients[3]), want));
    mpfr_const_pi(want, MPFR_RNDN);
    mpfr_neg(want, want, MPFR_RNDN);
    assert_true(mpfr_equal_p(mpc_realref(p.coefficients[0]), want));
    assert_true(mpfr_equal_p(mpc_imagref(p.coefficients[1]), want));
    polynomial_free(&p);

    static const char *const others[] = {"sin(z)", "1/z",     "z^-1", "z^0.5",
                                         "z^65",   "conj(z)", "2^z",  "z/(c-2i)"};
    for (int k = 0; k < COUNT_OF(others); k++) {
        p = expand(others[k], 64);
        assert_int_equal(p.degree, -1);
        polynomial_free(&p);
    }
}

static Complex random_point(uint32_t seed, uint32_t stream)
{
    return (Complex){3 * random_unit(seed, stream, 0) - 1.5,
                     3 * random_unit(seed, stream, 1) - 1.5};
}

static Complex difference_quotient(const Expr *expr, const Complex at[4], double h)
{
    Complex values[2];
    for (int k = 0; k < 2; k++)
        values[k] = expr_evaluate(expr, complex_add(at[0], complex_scale(at[2], k ? h : -h)),
                                  complex_add(at[1], complex_scale(at[3], k ? h : -h)), NULL);
    return complex_scale(complex_sub(values[1], values[0]), 0.5 / h);
}

/* A quotient is trusted where halving the step hardly changes it. */
static void derivatives_agree_with_differences(UNUSED_STATE)
{
    enum { FUNCTIONS = 3000 };
    int checked = 0;
    for (uint32_t seed = 0; seed < FUNCTIONS; seed++) {
        char *text = random_function(seed, FUNCTIONS_ANY, 3);
        Expr *expr = parse(text);
        const Complex at[] = {random_point(seed, 1), random_point(seed, 2), random_point(seed, 3),
                              random_point(seed, 4)};
        Complex slope;
        const Complex value = expr_evaluate_along(expr, at[0], at[1], at[2], at[3], &slope);
        const Complex want = difference_quotient(expr, at, 1e-6);
        const double size = complex_abs(want) + complex_abs(value) + 1;
        if (complex_abs(complex_sub(want, difference_quotient(expr, at, 2e-6))) < 1e-7 * size) {
            checked++;
            if (!(complex_abs(complex_sub(slope, want)) < 1e-6 * size))
                fail_msg("%s: slope %g%+gi, not %g%+gi", text, slope.re, slope.im, want.re,
                         want.im);
        }
        expr_free(expr);
        free(text);
    }
    assert_true(checked > FUNCTIONS * 95 / 100);
}

static void check_nodes(const Expr *expr)
{
    assert_in_range(expr->count, 1, EXPR_MAX_NODES);
    assert_in_range(expr->variables, 0, EXPR_MAX_VARIABLES);
    for (int k = 0; k < expr->variables; k++)
        assert_in_range(expr->next[k], 0, expr->count - 1);
    for (int k = 0; k < expr->count; k++) {
        const ExprNode *node = &expr->nodes[k];
        assert_true(node->left < k && node->right < k);
        assert_true((node->left >= 0) == (node->op >= EXPR_ADD));
        assert_true((node->right >= 0) ==
                    ((node->op >= EXPR_ADD && node->op <= EXPR_POW) || node->op == EXPR_WHEN));
        assert_true(isfinite(node->value.re) && isfinite(node->value.im));
        assert_true(node->op != EXPR_VARIABLE || node->exponent < expr->variables);
    }
    Program program;
    Error error;
    program_init(&program);
    Translation translation = {.program = &program, .function = expr};
    const int z = translate_value(&translation);
    if (!program_finish(&program, z, translate_orbit_change(&translation, OP_W, OP_C), &error))
        assert_refused(false, &error, "too long");
    program_free(&program);
}

static void check_tree(const Expr *expr, const char *text)
{
    check_nodes(expr);
    if (expr->start) {
        check_nodes(expr->start);
        assert_int_equal(expr->start->variables, expr->variables);
    }
    ExprState orbit = expr_begin(expr, (Complex){0.3, 0.4}, (Complex){0, 2});
    expr_advance(expr, &orbit);
    Polynomial p = expand(text, 64);
    const int degree = expr_power_degree(expr);
    assert_true(degree == 0 || degree == p.degree);
    polynomial_free(&p);
    expr_evaluate(expr, (Complex){0.3, 0.4}, (Complex){0, 2}, &(Complex){0});
}

/* FATOU_FUZZ_RUNS asks for a longer run. */
static void any_text_is_parsed_or_refused(UNUSED_STATE)
{
    const char *asked = getenv("FATOU_FUZZ_RUNS");
    const uint32_t runs = asked ? (uint32_t)strtoul(asked, NULL, 10) : 20000;
    uint32_t parsed = 0;
    for (uint32_t seed = 0; seed < runs; seed++) {
        char *text = mutated_function(seed);
        Error error;
        Expr *expr = expr_parse(text, &error);
        if (expr) {
            parsed++;
            check_tree(expr, text);
        } else {
            assert_refused(expr, &error, "column ");
            assert_in_range(strtol(error.message + strlen("column "), NULL, 10), 1,
                            strlen(text) + 1);
        }
        expr_free(expr);
        free(text);
    }
    assert_in_range(parsed, runs / 10, runs - runs / 10);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(reads_what_users_type),
        cmocka_unit_test(errors_point_at_their_column),
        cmocka_unit_test(limits_are_kept),
        cmocka_unit_test(powers_are_recognized_in_any_spelling),
        cmocka_unit_test(polynomials_keep_every_digit),
        cmocka_unit_test(derivatives_agree_with_differences),
        cmocka_unit_test(any_text_is_parsed_or_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
