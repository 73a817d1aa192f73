/* Hybrids of other programs give the orbits that their manuals describe. */
#include <complex.h>

#include "io/formats.h"
#include "scene/function.h"

#define HYBRID "Re: 0\nUseHybridFormula: 1\nHybridFormula: "
#define SQUARE "0,0,0,0,2,1,0;0,0,0,0,0,0,0;0"
#define SHIP "1,1,0,0,2,1,0;0,0,0,0,0,0,0;0"

typedef double complex Step(double complex z, int n);

static double complex fold(double complex z)
{
    return fabs(creal(z)) + I * fabs(cimag(z));
}

static void assert_orbit(const char *name, const char *text, Step *step)
{
    Error error;
    Scene scene = opened_text(name, text);
    Expr *function = scene_parse(&scene, &error);
    assert_ok(function, &error);
    ExprState state = expr_begin(function, (Complex){0, 0}, (Complex){-0.21, -0.17});
    double complex z = 0;
    for (int n = 0; n < 210; n++) {
        z = step(z, n) - 0.21 - 0.17 * I;
        expr_advance(function, &state);
        assert_near(cabs(z - (state.z.re + I * state.z.im)), 0, 1e-14);
    }
    expr_free(function);
    scene_free(&scene);
}

static double complex ship_every_third(double complex z, int n)
{
    return n % 3 == 2 ? fold(z) * fold(z) : z * z;
}

static double complex ship_after_three(double complex z, int n)
{
    return n >= 3 && n % 2 ? fold(z) * fold(z) : z * z;
}

static double complex ship_every_hundredth(double complex z, int n)
{
    return n % 100 == 99 ? fold(z) * fold(z) : z * z;
}

static void formulas_take_turns(UNUSED_STATE)
{
    assert_orbit("a.toml", "[[formula]]\n[[formula]]\n[[formula]]\nabs_x = true\nabs_y = true",
                 ship_every_third);
    assert_orbit("a.kfr", HYBRID "0/2|" SQUARE "/1|" SHIP, ship_every_third);
    assert_orbit("a.kfr", HYBRID "1/3|" SQUARE "/1|" SHIP "/1|" SQUARE, ship_after_three);
    assert_orbit("a.kfr", HYBRID "0/99|" SQUARE "/1|" SHIP, ship_every_hundredth);
}

static double complex perpendicular_ship(double complex z, int n)
{
    (void)n;
    return conj(creal(z) + I * fabs(cimag(z))) * conj(creal(z) + I * fabs(cimag(z)));
}

static double complex rider(double complex z, int n)
{
    (void)n;
    return (0.5 - 0.25 * I) * z * z - z * z * z * z;
}

/* Halley's method on w^3 - 1, for w = z + 1. */
static double complex halley(double complex z, int n)
{
    (void)n;
    const double complex w = z + 1;
    return w * (w * w * w + 2) / (2 * w * w * w + 1) - 1;
}

static void numbered_types_have_their_formulas(UNUSED_STATE)
{
    assert_orbit("a.kfr", "FractalType: 7", perpendicular_ship);
    assert_orbit("a.kfr", "FractalType: 46\nFactorAR: 0.5\nFactorAI: -0.25", rider);
    assert_orbit("a.kfr", "FractalType: 99\nPower: 3", halley);
    for (int type = 0; type <= 102; type++) {
        Buffer text = {0};
        buffer_printf(&text, "FractalType: %d", type);
        Scene scene = opened_text("a.kfr", text.text);
        Error error;
        assert_ok(scene_check(&scene, &error), &error);
        scene_free(&scene);
        buffer_free(&text);
    }
}

static double complex two_lines(double complex z, int n)
{
    (void)n;
    const double complex w = (0.5 + 0.25 * I) * z * z + 2 * conj(z * z * z);
    return w * (-fabs(creal(w)) + I * cimag(w));
}

static double complex quotient(double complex z, int n)
{
    (void)n;
    return z * z / 1.5;
}

static void terms_combine(UNUSED_STATE)
{
    assert_orbit("a.kfr",
                 HYBRID "0/1|0,0,0,0,2,0.5,0.25;0,0,0,1,3,-2,0;1|0,0,0,0,1,1,0;1,0,1,0,1,1,0;2",
                 two_lines);
    assert_orbit("a.kfr", HYBRID "0/1|0,0,0,0,2,1,0;0,0,0,0,0,1.5,0;3", quotient);
}

/* The floats nearest to the cosine and sine of the float 0.52359879. */
static double complex turned_product(double complex z, int n)
{
    (void)n;
    const double complex turned = z * (0x1.bb67aep-1 + 0.5 * I);
    const double complex w = fold(turned * turned) * turned;
    return conj(fold(w)) * turned;
}

static double complex ship(double complex z, int n)
{
    (void)n;
    return fold(z) * fold(z);
}

static void opcodes_run_in_order(UNUSED_STATE)
{
    assert_orbit("a.toml",
                 "[[formula]]\nopcodes = 'rot{30} store sqr absx absy mul absx absy negy mul add'",
                 turned_product);
    assert_orbit("a.toml", "real = '0'\nopcodes = 'absx absy sqr add'", ship);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        folder_test(formulas_take_turns),
        folder_test(numbered_types_have_their_formulas),
        folder_test(terms_combine),
        folder_test(opcodes_run_in_order),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
