#include "support/hard_scenes.h"

#include <stdlib.h>

#include "base/buffer.h"
#include "base/memory.h"
#include "base/random.h"
#include "scene/view.h"
#include "support/expressions.h"

typedef struct Maker {
    Backend *cpu;
    Scene *scene;
    uint32_t seed, counter;
    bool floats_only;
} Maker;

static double uniform(Maker *maker, double low, double high)
{
    return low + (high - low) * random_unit(maker->seed, 11, maker->counter++);
}

static int choose(Maker *maker, int choices)
{
    return (int)uniform(maker, 0, choices);
}

#define ONE_OF(maker, list) ((list)[choose(maker, COUNT_OF(list))])

static Complex anywhere(Maker *maker, double modulus)
{
    return complex_polar(modulus, uniform(maker, 0, 2 * M_PI));
}

static void set_point(Maker *maker, const char *name, Complex z)
{
    test_set(maker->scene, name, "%.17g,%.17g", z.re, z.im);
}

static void set_decades(Scene *scene, double decades)
{
    test_set(scene, "radius", "%.4fe%.0f", pow(10, ceil(decades) - decades), -ceil(decades));
}

static double decades_of(const Scene *scene)
{
    return -decimal_log2(&scene->radius) * M_LN2 / M_LN10;
}

/* How much a sample differs from its neighbors. Counts that are all alike leave only chance. */
static double contrast(const Field *field, int x, int y)
{
    const int at[] = {-1, 1, -(int)field->stride, (int)field->stride};
    const size_t own = (size_t)y * field->stride + (size_t)x;
    int unlike = 0;
    for (int k = 0; k < COUNT_OF(at); k++)
        unlike += public_count(field->count[own + at[k]]) != public_count(field->count[own]) ||
                  (field->a && fabsf(field->a[own + at[k]] - field->a[own]) > 0.5F);
    return field->count[own] < 0 && unlike < 2 ? 0.1 * unlike : unlike;
}

/* Zooms in by 5 on a sample near the boundary. False where the view cannot be drawn. */
static bool zoom_on_boundary(Maker *maker, Scene *small)
{
    Error error;
    Field field;
    const PlanOptions options = {.draft = true, .best_effort = true};
    Plan *plan = plan_new(small, &options, NULL, &error);
    if (!plan)
        return false;
    assert_ok(field_init(&field, small->width, small->height, plan->detail, &error), &error);
    assert_ok(render_field(maker->cpu, plan, plan_region(plan), &field, NULL, &error), &error);
    double best = -1, best_x = 0, best_y = 0;
    for (int y = 1; y + 1 < field.height; y++) {
        for (int x = 1; x + 1 < field.width; x++) {
            const double count = fmax(1, field_get(&field, x, y).count);
            const double merit = (contrast(&field, x, y) + uniform(maker, 0, 1)) *
                                 (count < plan->iterations / 4.0 ? sqrt(count) : 1);
            if (merit > best) {
                best = merit;
                best_x = x + uniform(maker, 0.4, 0.6);
                best_y = y + uniform(maker, 0.4, 0.6);
            }
        }
    }
    field_free(&field);
    plan_free(plan);
    mpc_t point;
    mpc_init2(point, view_bits(small) - 40);
    view_point(point, small, best_x, best_y);
    decimal_from_mpfr(&small->center.re, mpc_realref(point), 0);
    decimal_from_mpfr(&small->center.im, mpc_imagref(point), 0);
    mpc_clear(point);
    decimal_scale(&small->radius, 0.2);
    return true;
}

/* Moves the center onto the boundary, to within 10^-decades. */
static void dive(Maker *maker, double decades)
{
    Scene small;
    scene_clone(&small, maker->scene);
    small.width = small.height = 14;
    while (decades_of(&small) < decades - 1 && zoom_on_boundary(maker, &small))
        decimal_complex_copy(&maker->scene->center, &small.center);
    scene_free(&small);
}

/* A number for each type and grade, or -1 for a refusal. */
static int rung_at(const Maker *maker, double decades)
{
    Error error;
    set_decades(maker->scene, decades);
    Plan *plan =
        plan_new(maker->scene, &(PlanOptions){.floats_only = maker->floats_only}, NULL, &error);
    const int rung = plan ? 100 * (int)plan->precision + plan->grade : -1;
    plan_free(plan);
    return rung;
}

/* Takes a radius up to 10^-deepest, and then the nearest smaller one at which the type changes. */
static void go_to_change(Maker *maker, double deepest)
{
    double low = uniform(maker, fmin(decades_of(maker->scene), deepest), deepest), high = deepest;
    if (choose(maker, 3) == 0)
        low = decades_of(maker->scene);
    const int rung = rung_at(maker, low);
    if (rung < 0 || rung == rung_at(maker, high))
        high = low;
    while (high - low > 0.03)
        *(rung_at(maker, (low + high) / 2) == rung ? &low : &high) = (low + high) / 2;
    set_decades(maker->scene, choose(maker, 8) == 0 ? high : low);
}

static void settle_on_boundary(Maker *maker, double deepest)
{
    const double decades = choose(maker, 2) ? uniform(maker, 3, 6) : deepest;
    dive(maker, decades);
    go_to_change(maker, decades);
}

/* A c near the edge of the main component of z^d + c, at a root of unity for its multiplier. */
static Complex near_parabolic(Maker *maker, int degree)
{
    const int q = 1 + choose(maker, 7);
    const double angle = 2 * M_PI * choose(maker, q) / q / (degree - 1);
    const double modulus = pow(degree, -1.0 / (degree - 1));
    const Complex edge = complex_sub(complex_polar(modulus, angle),
                                     complex_polar(pow(modulus, degree), degree * angle));
    const double size = pow(10, -uniform(maker, 1.5, 7));
    return complex_add(edge, choose(maker, 2) ? complex_scale(edge, size) : anywhere(maker, size));
}

static int set_power(Maker *maker)
{
    static const int degrees[] = {2, 2, 2, 2, 3, 4, 5, 8};
    const int degree = ONE_OF(maker, degrees);
    test_set(maker->scene, "function", "z^%d+c", degree);
    return degree;
}

static void parabolic(Maker *maker)
{
    const bool julia = choose(maker, 3) > 0;
    test_set(maker->scene, "fractal", julia ? "julia" : "mandelbrot");
    test_set(maker->scene, "iterations", "4000");
    set_point(maker, julia ? "c" : "center", near_parabolic(maker, set_power(maker)));
    if (!julia)
        set_decades(maker->scene, uniform(maker, 0, 2));
    settle_on_boundary(maker, 13);
}

static void misiurewicz(Maker *maker)
{
    static const char *const cases[][2] = {
        {"z^2+c", "i"},
        {"z^2+c", "-1.9999999999"},
        {"z^2+c", "-1.54368901269207636157085597"},
        {"z^2+c", "-0.10109636384562216+0.95628651080914150i"},
        {"z^2+c", "-0.77568377+0.13646737i"},
        {"z^3+c", "0.34062501931660664+1.2712298784187062i"},
        {"z^8+c", "-1.1040895136738123"},
        {"z^2-c", "0.801030596311150589-0.156495138793530941i"},
        {"z^4-2c", "0.62996052494743658"},
        {"c(1-z^2)", "1.4142135623730951"},
        {"z^6/2+c", "-1.3195079107728942"},
    };
    const char *const *one = ONE_OF(maker, cases);
    const bool julia = choose(maker, 3) > 0;
    test_set(maker->scene, "fractal", julia ? "julia" : "mandelbrot");
    test_set(maker->scene, "function", "%s", one[0]);
    test_set(maker->scene, "c", "%s", one[1]);
    test_set(maker->scene, "center", "%s", julia && choose(maker, 4) ? "0" : one[1]);
    if (choose(maker, 3) == 0)
        set_point(maker, "center",
                  complex_add(decimal_complex_to_complex(&maker->scene->center),
                              anywhere(maker, pow(10, -uniform(maker, 0.5, 6)))));
    go_to_change(maker, 15);
}

static void power_boundary(Maker *maker)
{
    static const char *const bailouts[] = {"2", "4", "1e6"};
    set_power(maker);
    if (choose(maker, 2)) {
        dive(maker, uniform(maker, 2, 6));
        decimal_complex_copy(&maker->scene->c, &maker->scene->center);
        test_set(maker->scene, "fractal", "julia");
        test_set(maker->scene, "center", "0");
    }
    if (choose(maker, 3) == 0)
        test_set(maker->scene, "bailout", "%s", ONE_OF(maker, bailouts));
    if (choose(maker, 4) == 0)
        test_set(maker->scene, "rotate", "%.1f", uniform(maker, 0, 360));
    settle_on_boundary(maker, 18);
}

/* Roots that are multiple, clustered, in a row or widely spread. */
static void ill_conditioned(Maker *maker)
{
    Buffer text = {0};
    const int style = choose(maker, 4), count = 2 + choose(maker, style == 2 ? 14 : 4);
    Complex root = anywhere(maker, 1);
    for (int k = 0; k < count; k++) {
        if (style == 1 && k % 3)
            root = complex_add(root, anywhere(maker, pow(10, -uniform(maker, 1, 7))));
        else if (style == 2)
            root = (Complex){(k + 1) / 8.0, 0};
        else
            root = anywhere(maker,
                            style == 3 ? pow(10, uniform(maker, -5, 5)) : uniform(maker, 0.3, 1.2));
        buffer_printf(&text, "(z-(%.9g%+.9gi))^%d", root.re, root.im,
                      style ? 1 : 1 + choose(maker, 6));
    }
    char *function = buffer_take(&text);
    test_set(maker->scene, "fractal", "newton");
    test_set(maker->scene, "function", "%s", function);
    test_set(maker->scene, "iterations", "300");
    free(function);
    if (choose(maker, 4) == 0)
        set_point(maker, "omega", complex_add((Complex){1, 0}, anywhere(maker, 0.3)));
    settle_on_boundary(maker, 16);
}

/* Views of a pole or a critical point of the map: fractal, function, c, center. */
static void singular(Maker *maker)
{
    static const char *const cases[][4] = {
        {"newton", "z^3-1", "0", "0"},
        {"newton", "z^5-1", "0", "0"},
        {"newton", "z^3-3z+3", "0", "0"},
        {"newton", "z^3-2z+2", "0", "0.816496580927726"},
        {"newton", "(z-1)^4-1", "0", "1"},
        {"newton", "z^3-1", "0", "-0.7937005259840997"},
        {"newton", "sin(z)", "0", "1.5707963267948966"},
        {"newton", "cosh(z)-1", "0", "3.141592653589793i"},
        {"newton", "z^2-1/z", "0", "0"},
        {"newton", "z^3-1+0.1conj(z)", "0", "0.18257418583505536"},
        {"julia", "z^2+c/z^2", "-0.01", "0.31622776601683794i"},
        {"julia", "z^3+c/z^3", "0.02+0.01i", "0"},
        {"julia", "z^3-3z+c", "1e-9i", "1"},
        {"julia", "c*sin(z)", "3.141592653589793", "1.5707963267948966"},
        {"julia", "c*tan(z)", "1.2+0.4i", "1.5707963267948966"},
        {"julia", "(z+1000)^2-2000z-1000000+c", "-0.8+0.156i", "0.3+0.2i"},
        {"julia", "z+z^2+c", "0.00001", "-0.5"},
        {"julia", "conj(z)^2+c", "-1.54368901269207636", "0"},
    };
    const char *const *one = ONE_OF(maker, cases);
    static const char *const names[] = {"fractal", "function", "c", "center"};
    for (int k = 0; k < COUNT_OF(names); k++)
        test_set(maker->scene, names[k], "%s", one[k]);
    test_set(maker->scene, "iterations", "400");
    go_to_change(maker, 15);
}

static void any_function(Maker *maker)
{
    static const char *const fractals[] = {"mandelbrot", "julia", "julia", "newton"};
    static const char *const known[] = {
        "c*z(1-z)", "(abs(re(z))+i abs(im(z)))^2+c", "c*exp(z)", "conj(z)^2+c",
        "c*cos(z)", "((z^2+c-1)/(2z+c-2))^2",        "z^2.5+c",  "z^2+c/z"};
    char *random =
        random_function(maker->seed, (FunctionKind)choose(maker, 3), 1 + choose(maker, 2));
    test_set(maker->scene, "fractal", "%s", ONE_OF(maker, fractals));
    test_set(maker->scene, "function", "%s", choose(maker, 3) ? random : ONE_OF(maker, known));
    test_set(maker->scene, "iterations", "150");
    free(random);
    set_point(maker, "c", anywhere(maker, uniform(maker, 0.2, 1.2)));
    settle_on_boundary(maker, choose(maker, 4) ? 13 : 32);
}

static void other_method(Maker *maker)
{
    static const char *const methods[] = {"final", "sensitivity", "distance"};
    static const char *const functions[] = {"z^2+c", "z^3+c z", "c(z+1/z)", "c*sin(z)"};
    test_set(maker->scene, "fractal", "julia");
    test_set(maker->scene, "function", "%s", ONE_OF(maker, functions));
    test_set(maker->scene, "iterations", "120");
    set_point(maker, "c", choose(maker, 2) ? near_parabolic(maker, 2) : anywhere(maker, 1.05));
    dive(maker, 13);
    test_set(maker->scene, "method", "%s", ONE_OF(maker, methods));
    go_to_change(maker, 13);
}

HardScene hard_scene(Backend *cpu, uint32_t number, bool floats_only)
{
    static const struct {
        const char *name;
        void (*make)(Maker *maker);
        bool quick; /* enough for larger pictures, in which a small blot can hide */
    } families[] = {{"parabolic", parabolic, false},    {"misiurewicz", misiurewicz, true},
                    {"boundary", power_boundary, true}, {"polynomial", ill_conditioned, false},
                    {"singular", singular, true},       {"function", any_function, false},
                    {"method", other_method, false}};
    const uint32_t family = number % COUNT_OF(families);
    HardScene hard = {families[family].name, test_scene(SETTINGS("iterations", "1500"))};
    Maker maker = {cpu, &hard.scene, number, 0, floats_only};
    static const char *const sizes[] = {"112x63", "110x64", "111x63", "384x216"};
    test_set(&hard.scene, "size", "%s", sizes[choose(&maker, families[family].quick ? 4 : 3)]);
    families[family].make(&maker);
    return hard;
}
