/* Statements, and the functions that are defined by others. */
#include <complex.h>
#include <stdlib.h>

#include "base/buffer.h"
#include "base/memory.h"
#include "base/random.h"
#include "formula/expr.h"
#include "support/check.h"

static Expr *parse_in(const char *text, ExprContext context)
{
    Error error;
    Expr *expr = expr_parse_in(text, &context, &error);
    assert_ok(expr, &error);
    return expr;
}

static double complex value_of(const char *text, double complex z)
{
    Expr *expr = parse_in(text, (ExprContext){0});
    const Complex got = expr_evaluate(expr, (Complex){creal(z), cimag(z)}, (Complex){0, 3}, NULL);
    expr_free(expr);
    return got.re + I * got.im;
}

static void inverse_functions_are_those_of_the_c_library(UNUSED_STATE)
{
    static const struct {
        const char *of_z, *of_inverse;
        double complex (*library)(double complex);
    } functions[] = {{"asin(z)", "acsc(1/z)", casin},    {"acos(z)", "asec(1/z)", cacos},
                     {"atan(z)", "acot(1/z)", catan},    {"asinh(z)", "acsch(1/z)", casinh},
                     {"acosh(z)", "asech(1/z)", cacosh}, {"atanh(z)", "acoth(1/z)", catanh}};
    for (uint32_t k = 0; k < 600; k++) {
        const double complex z =
            pow(10, 14 * random_unit(k, 0, 0) - 7) * cexp(I * 6.28 * random_unit(k, 0, 1));
        const int which = (int)(k % COUNT_OF(functions));
        const double complex want = functions[which].library(z);
        assert_near(cabs(value_of(functions[which].of_z, z) - want), 0, 2e-14);
        assert_near(cabs(value_of(functions[which].of_inverse, z) - want), 0, 2e-14);
    }
}

static void expressions_have_their_values(UNUSED_STATE)
{
    const struct {
        const char *text;
        double complex value; /* at z = -1.5 + 2i, c = 3i */
    } cases[] = {
        {"floor(z)", -2 + 2 * I},
        {"ceil(z+0.1i)", -1 + 3 * I},
        {"round(z-0.6i)", -1 + I},
        {"trunc(z+0.7i)", -1 + 2 * I},
        {"frac(z)", 0.5},
        {"mod(re(z), 4)", 2.5},
        {"fold(z)", 1.5 + 2 * I},
        {"flip(z)", 2 - 1.5 * I},
        {"norm(z)", 6.25},
        {"sqr(z)", -1.75 - 6 * I},
        {"sign(z)", -0.6 + 0.8 * I},
        {"sign(re(z))+sign(0z)", -1},
        {"arg(c)", M_PI / 2},
        {"arg(re(z))", M_PI},
        {"atan2(-1, 0z)", -M_PI / 2},
        {"real(z)+imag(z)", 0.5},
        {"min(z, c)+2max(z, c)", -1.5 + 8 * I},
        {"log2(8+0z)+log10(100+0z)", 5},
        {"cot(z)tan(z)+sec(z)cos(z)+csc(z)sin(z)", 3},
        {"coth(z)tanh(z)+sech(z)cosh(z)+csch(z)sinh(z)", 3},
        {"arcsin(sin(z))+arccos(cos(-z))+arctan(tan(z))", -1.5 + 2 * I},
        /* Order is of real parts, and equality of both. */
        {"(z < -1.5)+2(z <= -1.5)+4(z > -1.5)+8(z ≥ -1.5)", 10},
        {"(z == -1.5)+2(z != -1.5)+4(z == z)", 6},
        {"z > 0 or c and not 0", 1},
        {"not z < 0 and z", 0},
        {"z > 0 ? 1 : z > -2 ? 2 : 3", 2},
        /* What is not chosen may overflow. */
        {"z < 0 ? 7 : exp(exp(1e3-z))/(z-z)", 7},
        /* These were products before any name could be read in them. */
        {"ceiln(z/z)", 0},
        {"csinh(0z)+ccosh(0z)+csqrt(z/z)", 6 * I},
        {"ire(z)+eim(z)", 2 * M_E - 1.5 * I},
        {"a = 2; ab = 5; a z+ab+aab+abs(c)", 15 + 4 * I},
    };
    for (int k = 0; k < COUNT_OF(cases); k++) {
        const double complex got = value_of(cases[k].text, -1.5 + 2 * I);
        if (!(cabs(got - cases[k].value) < 1e-14))
            fail_msg("%s gave %g%+gi", cases[k].text, creal(got), cimag(got));
    }
}

static void orbits_are_as_written(UNUSED_STATE)
{
    static const struct {
        const char *text;
        int variables;
        double orbit[6]; /* from z = 1, with c = 2 */
    } cases[] = {
        {"z = 2z; z+1", 0, {1, 3, 7, 15, 31, 63}},
        {"z+prev", 1, {1, 1, 2, 3, 5, 8}},
        {"init prev = c; z+z_prev", 1, {1, 3, 4, 7, 11, 18}},
        {"n = n+1; n z", 1, {1, 1, 2, 6, 24, 120}},
        {"t = z+1; t t-z^2-z", 0, {1, 2, 3, 4, 5, 6}},
        {"init a = c+1; z+a", 0, {1, 4, 7, 10, 13, 16}},
        {"init a = z; z+a", 1, {1, 2, 3, 4, 5, 6}},
        {"init b = 5; z = a; a = b; b = z", 2, {1, 0, 5, 0, 5, 0}},
        {"z+1 then 2z then -z", 1, {1, 2, 4, -4, -3, -6}},
        {"k = k+1; z+k then z k", 2, {1, 2, 2, 4, 8, 11}},
        {"if mod(z, 2) == 0; z/2; else; 3z+1; end", 0, {1, 4, 2, 1, 4, 2}},
        {"IF z < 2; 3 ELSEIF z < 4; if z > 2; 5 end ELSE z+1 ENDIF", 0, {1, 3, 5, 6, 7, 8}},
        {"param p = 3; param q = p+1; z+q", 0, {1, 5, 9, 13, 17, 21}},
        {"plane 1/c; init z = c; z+c", 0, {0.5, 1, 1.5, 2, 2.5, 3}},
        {"2z until z-prev > 10", 0, {1, 2, 4, 8, 16, (double)EXPR_ENDED}},
    };
    for (int k = 0; k < COUNT_OF(cases); k++) {
        Expr *expr = parse_in(cases[k].text, (ExprContext){0});
        assert_int_equal(expr->variables, cases[k].variables);
        ExprState orbit = expr_begin(expr, (Complex){1, 0}, (Complex){2, 0});
        for (int n = 0; n < COUNT_OF(cases[k].orbit); n++, expr_advance(expr, &orbit))
            if (orbit.z.re != cases[k].orbit[n] || orbit.z.im != 0)
                fail_msg("%s has z_%d = %g%+gi", cases[k].text, n, orbit.z.re, orbit.z.im);
        expr_free(expr);
    }
}

static void the_plane_maps_the_sample_and_a_start_follows_it(UNUSED_STATE)
{
    for (int julia = 0; julia < 2; julia++) {
        Expr *expr = parse_in("plane 1/z; z+c", (ExprContext){.julia = julia, .start = "3c"});
        ExprState orbit = expr_begin(expr, (Complex){4, 0}, (Complex){2, 0});
        assert_true(orbit.z.re == (julia ? 0.25 : 1.5));
        expr_advance(expr, &orbit);
        assert_true(orbit.z.re == (julia ? 2.25 : 2));
        expr_free(expr);
    }
}

static void faults_are_named(UNUSED_STATE)
{
    static const char *const cases[][2] = {
        {"c = z; z", "column 1: c cannot be assigned"},
        {"prev = z; z", "can be assigned only after 'init'"},
        {"sin = z; z", "column 1: this name has a meaning of its own"},
        {"param p = 1; p = 2; z", "column 14: a parameter cannot be assigned"},
        {"param p = z; z", "must be constant"},
        {"param p = 1; param p = 2; z", "expected a new name"},
        {"init a = p; param p = 1; z+a", "column 13: the order is"},
        {"plane a/c; init a = 2; z+c", "column 7: a plane can depend only"},
        {"z+p", "--set p=1"},
        {"if z > 0; z", "expected 'end'"},
        {"if z > 0 then z", "expected ; after the condition"},
        {"z; end", "column 4: this belongs to no 'if'"},
        {"z then", "column 7: expected a number"},
        {"z until z > 1; z", "expected nothing after"},
        {"0 < z < 1", "column 7: join two comparisons"},
        {"z > 0 ? 1", "expected : and the value otherwise"},
        {"mod(z)", "a second argument"},
        {"z+acot(0)", "column 3: division by zero"},
    };
    Error error;
    for (int k = 0; k < COUNT_OF(cases); k++)
        assert_refused(expr_parse(cases[k][0], &error), &error, cases[k][1]);
    assert_refused(expr_parse_in("z+c", &(ExprContext){.start = "c+z"}, &error), &error,
                   "in the start, column 3: a start can depend only on c");
}

/* Each piece is given its number, for every # in it. The last count is one too many. */
static void assert_limit(const char *piece, int most, const char *words)
{
    for (int count = most; count <= most + 1; count++) {
        Buffer text = {0};
        for (int k = 0; k < count; k++)
            for (const char *at = piece; *at; at++)
                *at == '#' ? buffer_printf(&text, "%d", k) : buffer_add_bytes(&text, at, 1);
        buffer_add(&text, "z");
        Error error;
        Expr *expr = expr_parse(text.text, &error);
        if (count == most)
            assert_ok(expr, &error);
        else
            assert_refused(expr, &error, words);
        expr_free(expr);
        buffer_free(&text);
    }
}

static void limits_are_as_stated(UNUSED_STATE)
{
    assert_limit("z+1 then ", 63, "too many turns");
    assert_limit("v# = z; ", 64, "too many names");
    assert_limit("v# = v#+1; z+v#; ", 16, "too many variables");
    assert_limit("z ? 1 : ", 50, "too deeply");
    assert_limit("z+", 1999, "too long");
    Error error;
    assert_refused(expr_parse("a2345678901234567890123456789012 = z", &error), &error,
                   "up to 30 more");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(inverse_functions_are_those_of_the_c_library),
        cmocka_unit_test(expressions_have_their_values),
        cmocka_unit_test(orbits_are_as_written),
        cmocka_unit_test(the_plane_maps_the_sample_and_a_start_follows_it),
        cmocka_unit_test(faults_are_named),
        cmocka_unit_test(limits_are_as_stated),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
