/* Programs, run by the interpreter on portable vectors of doubles, against the C library. */
#define REAL_BITS 64

#include "cpu/interpreter.h"
#include "formula/translate.h"
#include "support/check.h"
#include "support/expressions.h"

typedef enum Second { NOTHING, CHANGE, NEWTON_STEP } Second;

/* The next z is the function, and the next w its change when z changes by w, or Newton's step. */
static Program compile(const Expr *function, Second second)
{
    Program program;
    program_init(&program);
    Translation translation = {.program = &program, .function = function};
    const int value = translate_value(&translation);
    const int w = second == CHANGE
                      ? translate_change(&translation, OP_W, program_constant(&program, 0, 0))
                  : second == NEWTON_STEP ? translate_newton(&translation)
                                          : -1;
    Error error;
    assert_ok(program_finish(&program, value, w, &error), &error);
    return program;
}

static Expr *parse(const char *text)
{
    Error error;
    Expr *expr = expr_parse(text, &error);
    assert_ok(expr, &error);
    return expr;
}

static Dual run(const Program *program, Complex z, Complex w, Complex c)
{
    Pairs zs[2], ws[2], cs;
    for (unsigned at = 0; at < 2 * LANES; at += LANES) {
        pairs_store(zs, at, pair_set(z));
        pairs_store(ws, at, pair_set(w));
        pairs_store(ws + 1, at, pair_set(w));
        pairs_store(&cs, at, pair_set(c));
    }
    Machine machine = machine_new(program);
    machine_set_c(&machine, &cs, 1);
    machine_step(&machine, zs, ws, 1);
    machine_free(&machine);
    return (Dual){{zs[1].re[0], zs[1].im[0]}, {ws[1].re[0], ws[1].im[0]}};
}

static Complex random_point(uint32_t seed, uint32_t stream, double radius)
{
    return (Complex){radius * (2.0 * random_unit(seed, stream, 0) - 1),
                     radius * (2.0 * random_unit(seed, stream, 1) - 1)};
}

static double distance(Complex a, Complex b)
{
    return complex_abs(complex_sub(a, b));
}

static void functions_are_good_to_the_last_places(UNUSED_STATE)
{
    static const char *const names[] = {"exp(z)",  "sin(z)",  "cos(z)", "tan(z)",  "sinh(z)",
                                        "cosh(z)", "tanh(z)", "log(z)", "sqrt(z)", "abs(z)"};
    const Complex zero = {0, 0};
    for (int k = 0; k < COUNT_OF(names); k++) {
        Expr *function = parse(names[k]);
        Program program = compile(function, NOTHING);
        const bool any_size = k >= 7;
        for (uint32_t seed = 0; seed < 4000; seed++) {
            const double radius =
                any_size && seed % 2 ? exp2((int)(seed % 1800) - 900) : exp2(9 - (int)(seed % 31));
            Complex z = random_point(seed, 0, radius);
            z.im = seed % 7 == 0 ? 0 : z.im;
            z.re = seed % 7 == 1 ? 0 : z.re;
            const Complex want = expr_evaluate(function, z, zero, NULL);
            const double size = complex_abs(want) + (k == 7); /* log is near 0 at 1 */
            if (!(distance(run(&program, z, zero, zero).value, want) <= 6 * DBL_EPSILON * size))
                fail_msg("%s is off at %a%+ai", names[k], z.re, z.im);
        }
        program_free(&program);
        expr_free(function);
    }
}

static Dual run_text(const char *text, Second second, Complex z, Complex w)
{
    Expr *function = parse(text);
    Program program = compile(function, second);
    const Dual result = run(&program, z, w, (Complex){0, 0});
    program_free(&program);
    expr_free(function);
    return result;
}

static void extremes_stay_meaningful(UNUSED_STATE)
{
    const Complex zero = {0, 0}, one = {1, 0};
    assert_near(
        distance(run_text("exp(z)/(exp(z)+1)", NOTHING, (Complex){1e9, 2}, zero).value, one), 0,
        1e-15);
    assert_near(distance(run_text("tan(z)/i", NOTHING, (Complex){3, 1e200}, zero).value, one), 0,
                1e-15);
    assert_near(complex_abs(run_text("exp(z)", NOTHING, (Complex){0, 1e300}, zero).value), 1,
                1e-12);
    assert_near(distance(run_text("z^z", NOTHING, zero, zero).value, one), 0, 1e-15);
    assert_near(run_text("sqrt(-z)", NOTHING, one, zero).value.im, 1, 0);

    assert_near(complex_abs(run_text("1/(1+1/z)+z^3/z", NOTHING, zero, zero).value), 0, 1e-200);

    const Dual at_branch = run_text("z^2.5+sqrt(z)", CHANGE, zero, zero);
    assert_near(complex_abs(at_branch.value) + complex_abs(at_branch.slope), 0, 1e-200);
    assert_near(complex_abs(run_text("z^3", NEWTON_STEP, zero, zero).slope), 0, 0);
}

static Complex difference_quotient(const Expr *function, Complex z, Complex w, Complex c, double h)
{
    const Complex step = complex_scale(w, h);
    return complex_scale(complex_sub(expr_evaluate(function, complex_add(z, step), c, NULL),
                                     expr_evaluate(function, complex_sub(z, step), c, NULL)),
                         0.5 / h);
}

/* Along Newton's step a function changes at the rate of its own value, holomorphic or not. */
static void derivatives_agree_with_differences(UNUSED_STATE)
{
    enum { FUNCTIONS = 4000 };
    int checked = 0;
    for (uint32_t seed = 0; seed < FUNCTIONS; seed++) {
        char *text = random_function(seed, FUNCTIONS_ANY, 3);
        Expr *function = parse(text);
        const Second second = seed % 2 ? CHANGE : NEWTON_STEP;
        Program program = compile(function, second);
        const Complex z = random_point(seed, 1, 1.5), c = random_point(seed, 2, 1.5);
        const Complex w = random_point(seed, 3, 1), value = expr_evaluate(function, z, c, NULL);
        const Dual got = run(&program, z, w, c);

        const Complex along = second == CHANGE ? w : got.slope;
        const Complex want = difference_quotient(function, z, along, c, 1e-6);
        const double size = complex_abs(want) + complex_abs(value) + 1;
        const bool flat = complex_abs(difference_quotient(function, z, w, c, 1e-6)) < 1e-6;
        if (!flat && size < 1e6 && complex_abs(along) < 1e3 &&
            distance(want, difference_quotient(function, z, along, c, 2e-6)) < 1e-7 * size) {
            checked++;
            if (!(distance(got.value, value) < 1e-11 * size &&
                  distance(second == CHANGE ? got.slope : value, want) < 1e-6 * size))
                fail_msg("%s is off, with seed %u", text, seed);
        }
        program_free(&program);
        expr_free(function);
        free(text);
    }
    assert_true(checked > FUNCTIONS * 90 / 100);
}

static int operations_each_step(const char *text, Second second)
{
    Expr *function = parse(text);
    Program program = compile(function, second);
    Machine machine = machine_new(&program);
    const int count = machine.varying;
    machine_free(&machine);
    program_free(&program);
    expr_free(function);
    return count;
}

static void work_is_not_done_twice(UNUSED_STATE)
{
    assert_int_equal(operations_each_step("z*z*1+0+c", NOTHING), 1);
    assert_int_equal(operations_each_step("z^2+sin(c)/(1+2pi)", NOTHING), 1);
    /* A square, a product, a sum, a difference and a quotient. */
    assert_int_equal(operations_each_step("(z^3+c)/(z^3-c)", NOTHING), 5);
    /* One circle and one hyperbola, the sine, three for the cosine, and the quotient. */
    assert_int_equal(operations_each_step("sin(z)", NEWTON_STEP), 7);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(functions_are_good_to_the_last_places),
        cmocka_unit_test(extremes_stay_meaningful),
        cmocka_unit_test(derivatives_agree_with_differences),
        cmocka_unit_test(work_is_not_done_twice),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
