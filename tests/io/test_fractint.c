/* Fractint's formulas and color modes give the color numbers that its manual defines. */
#include <complex.h>

#include "io/formats.h"

enum { WIDTH = 40, HEIGHT = 30, MAXITER = 50 };

/* The color of a pixel. */
typedef int Rule(double complex pixel);

/* Color k has the six-bit levels k % 64, k / 64 and 0. */
static Scene entry_with(const char *settings, const char *formula)
{
    Buffer text = {0};
    buffer_printf(&text,
                  "a { reset=2004 center-mag=-0.31/0.013/0.6 maxiter=%d inside=0 %s\n"
                  "colors=000<62>z00010<62>z10020<62>z20030<62>z30 }\nfrm:f {\n%s\n}",
                  MAXITER, settings, formula);
    Scene scene = opened_text("a.par", text.text);
    buffer_free(&text);
    return scene;
}

static void assert_colors(const char *settings, const char *formula, Rule *rule)
{
    Scene scene = entry_with(settings, formula);
    test_set(&scene, "size", "%dx%d", WIDTH, HEIGHT);
    Backend *backend = test_backend((BackendOptions){.kind = BACKEND_CPU});
    Image image = test_image(backend, &scene, (PlanOptions){.precision = PRECISION_F64});
    bool varied = false;
    for (int k = 0; k < WIDTH * HEIGHT; k++) {
        const int x = k % WIDTH, y = k / WIDTH;
        const uint8_t *color = image_at(&image, x, y);
        const int got = color[0] / 4 + 64 * (color[1] / 4);
        const int want =
            rule(-0.31 + 0.013 * I +
                 (x + 0.5 - WIDTH / 2.0 + I * (HEIGHT / 2.0 - y - 0.5)) / (0.3 * HEIGHT));
        if (got != want)
            fail_msg("%s %s: color %d, not %d, at %d, %d", settings, formula, got, want, x, y);
        varied |= memcmp(color, image_at(&image, 0, 0), 3) != 0;
    }
    assert_true(varied);
    image_free(&image);
    backend_close(backend);
    scene_free(&scene);
}

static double norm(double complex z)
{
    return creal(z) * creal(z) + cimag(z) * cimag(z);
}

/* All that the modes ask of an orbit of z^2 + c. It takes a step before it is first tested. */
typedef struct Orbit {
    int count; /* 0 inside */
    double complex z;
    double length, least, near;
} Orbit;

static Orbit orbit_of(double complex z, double complex c, int first)
{
    Orbit orbit = {.z = z, .least = 1e5};
    for (int n = first; n < MAXITER; n++) {
        const double complex before = orbit.z;
        orbit.z = before * before + c;
        orbit.count = norm(orbit.z) < 4 ? 0 : n > 0 ? n : 1;
        if (orbit.count > 0)
            break;
        orbit.length += cabs(orbit.z - before);
        orbit.near = norm(orbit.z) < 0.5 ? norm(orbit.z) : orbit.near;
        orbit.least = fmin(orbit.least, norm(orbit.z));
    }
    return orbit;
}

#define RULE(name, start, c, first, color)                                                         \
    static int name(double complex pixel)                                                          \
    {                                                                                              \
        const Orbit o = orbit_of(start, c, first);                                                 \
        return (int)(color);                                                                       \
    }

static int kept(double color)
{
    return color >= 1 && color < MAXITER + 1 ? (int)color : 1;
}

RULE(mandel, pixel, pixel, 1, o.count)
RULE(moved, pixel + 0.25 * I, pixel, 1, o.count)
RULE(begun, 0.5 + 0.25 * I, pixel, 1, o.count)
RULE(julia, pixel, -0.8 + 0.156 * I, 0, o.count)
RULE(inverted, 0.5 / conj(pixel), 0.5 / conj(pixel), 1, o.count)
RULE(by_real, pixel, pixel, 1, o.count ? kept(o.count + (int)creal(o.z) + 7) : 0)
RULE(by_length, pixel, pixel, 1, o.count ? kept(o.length) : 0)
RULE(by_nearness, pixel, pixel, 1, o.count ? 9 : o.near * 512)
RULE(by_least, 0, pixel, 0, o.count ? o.count : 75 * sqrt(o.least))
RULE(by_size, pixel, pixel, 1, o.count ? o.count : 25 * norm(o.z) + 1)
RULE(by_ranges, pixel, pixel, 1,
     !o.count        ? 0
     : o.count <= 2  ? 1
     : o.count <= 10 ? 2 + (o.count - 3) / 2 % 2
                     : 4)
RULE(by_logarithm, pixel, pixel, 1, o.count ? 255 * log(o.count) / log(MAXITER) + 1 : 0)
RULE(from_five, pixel, pixel, 1, !o.count ? 0 : o.count <= 6 ? 1 : o.count - 5)

static void types_count_as_fractint_does(UNUSED_STATE)
{
    assert_colors("type=mandel", "", mandel);
    assert_colors("type=mandel params=0/0.25", "", moved);
    assert_colors("type=mandel initorbit=0.5/0.25", "", begun);
    assert_colors("type=julia params=-0.8/0.156", "", julia);
    assert_colors("type=manzpower params=0/0/2/", "", mandel);
    assert_colors("type=mandel invert=0.5/0/0", "", inverted);
}

static void modes_give_their_colors(UNUSED_STATE)
{
    assert_colors("outside=real", "", by_real);
    assert_colors("outside=tdis", "", by_length);
    assert_colors("outside=9 inside=fmod proximity=0.5", "", by_nearness);
    assert_colors("inside=bof60", "", by_least);
    assert_colors("inside=zmag", "", by_size);
    assert_colors("ranges=0/2/-2/10/20", "", by_ranges);
    assert_colors("logmap=old", "", by_logarithm);
    assert_colors("logmap=5", "", from_five);
}

/* An orbit may start beyond the bailout, and come back. */
static int returning(double complex pixel)
{
    double complex z = 10 * pixel;
    for (int n = 1; n < 6; n++)
        if (norm(z = 1 / z + 0.3 * pixel * n) >= 4)
            return n;
    return 0;
}

static int branching(double complex pixel)
{
    double complex z = pixel;
    for (int n = 1; n < 9; n++) {
        const double before = norm(z);
        z = creal(z) > 0.5 ? z * z
            : cimag(z) < 0 ? fabs(creal(z)) + I * fabs(cimag(z)) - pixel
                           : 2 * z;
        if (before > 3)
            return n;
    }
    return 0;
}

static void formulas_keep_their_meanings(UNUSED_STATE)
{
    static const char *const squares[] = {
        "z = pixel: z = z*z + pixel, |z| < 4",
        "Z = C = Pixel, I = 2, E = (0,0):\nZ = FN1(Z) + C + E\nI*I > |Z|",
        "z = pixel, outside = 2: z = -z^outside + pixel, cabs(z) < 2", /* (-z)^2 */
        "a = pixel: a = a^(p1^1^0.5) - (-pixel), |a| < 4 && 1",        /* (4^1)^0.5 */
        "z = 2*pixel, c = z/2, z = 0: z = z*z + c, if (k == 0), z = z*z + c, endif, k = 1, |z| < 4",
        "z = 0: if (k == 0), z = log(z) + pixel, endif, k = 1, z = z*z + pixel, |z| < 4",
        "z = pixel: z = z*(z = 2*z) + (z = 1)*(z = pixel)*2, z = z*ident(0.5,0), |z| < 4",
        "z = pixel: z = z^2 + pixel, if (z > 0), |z| < 4, else, sqr(z), lastsqr < 4, endif",
        "z = pixel, if (p1 == (4,9)), k = 1, else, k = rand, endif: z = k*z^2 + pixel, |z| < 4",
    };
    for (int k = 0; k < COUNT_OF(squares); k++)
        assert_colors("type=formula formulaname=F function=sqr params=4", squares[k], mandel);
    assert_colors("type=formula formulaname=f maxiter=6",
                  "z = 10*pixel: n = n + 1, z = 1/z + 0.3*pixel*n, |z| < 4", returning);
    assert_colors("type=formula formulaname=f maxiter=9",
                  "z = pixel:\nw = sqr(z)\nif (z > 0.5)\nz = w\nelseif (imag(z) < 0)\n"
                  "z = abs(z) - pixel\nelse\nz = 2*z\nendif\nlastsqr <= 3",
                  branching);
}

/* A power of 0 is 0, and a negative zero puts a negative number below the cut. */
static void constants_are_worked_out_as_in_fractint(UNUSED_STATE)
{
    Scene zero = entry_with("type=formula formulaname=f", "z = 0: z = z^-2 + pixel, |z| < 9");
    Scene below = entry_with("type=formula formulaname=f params=4",
                             "z = imag((-real(p1))^0.5): z = z*z + pixel, |z| < 9");
    assert_option(&zero, "function", "init z = c; z = z^(-2)+c");
    assert_option(&below, "start", "-2");
    scene_free(&zero);
    scene_free(&below);
}

static void formulas_are_found_in_files_beside(UNUSED_STATE)
{
    static const char *const cases[][4] = {
        {"a.par", "a { type=formula formulafile=C:\\FRM\\ONE.FRM formulaname=cube }", "function",
         "z = z^3+c"},
        {"a.par", "a { type=formula formulafile=lost.frm formulaname=Fifth }", "function",
         "z = z^5+c"},
        {"b.frm", "Only(XAXIS) { z = z^7 + pixel, |z| < 4 }", "function", "z = z^7+c"},
    };
    static const char one[] = "Cube { z = 0: z = z^3 + pixel, |z| < 4 }";
    static const char two[] =
        "Cube { z = 1 }\nFifth (xaxis) [float=y] { z = z^5 + pixel, |z| < 4 }";
    file_put("one.frm", one, strlen(one));
    file_put("another.frm", two, strlen(two));
    assert_all_give(cases, COUNT_OF(cases));
}

static void faults_of_formulas_are_named(UNUSED_STATE)
{
#define FORMULA(text) "a {\ntype=formula formulaname=f }\nfrm:f { " text " }"
    static const char *const cases[][3] = {
        {"a.par", FORMULA("z = z*rand, |z| < 4"), "a.par:2: the formula 'f': it uses rand"},
        {"a.par", FORMULA("z = gamma(z), |z| < 4"), "the function gamma"},
        {"a.par", FORMULA("z = (z + 1, |z| < 4"), "expected ')'"},
        {"a.par", FORMULA("if (z), z = 1"), "expected endif"},
        {"a.par", FORMULA("z = z*z + pixel/p1, |z| < 4"), "infinite"},
        {"a.par", FORMULA("z = z $ 2"), "at '$ 2"},
        {"a.par", FORMULA("z = ((((((((((((((((((((((((((((((((((((z"), "deeper than 32"},
        {"a.par", "a { type=formula formulaname=Glass }",
         "the formula 'Glass' is not in this file"},
        {"a.par", "a { type=formula }", "needs a formulaname"},
        {"a.par", "a { type=fn*fn function=sin/gamma }", "no function 'gamma'"},
        {"a.par", "a { passes=o }", "passes=o"},
    };
    assert_all_refused(cases, COUNT_OF(cases));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        folder_test(types_count_as_fractint_does),
        folder_test(modes_give_their_colors),
        folder_test(formulas_keep_their_meanings),
        folder_test(constants_are_worked_out_as_in_fractint),
        folder_test(formulas_are_found_in_files_beside),
        folder_test(faults_of_formulas_are_named),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
