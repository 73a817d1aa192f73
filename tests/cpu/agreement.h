/* Scenes on which a cpu back end must give the reference's samples, bit for bit. */
#pragma once

#include <math.h>

#include "base/memory.h"
#include "base/random.h"
#include "cpu/levels.h"
#include "support/scenes.h"

typedef const char *const Settings[18];

#define JULIA(c) "fractal", "julia", "c", c
#define NEWTON(function) "fractal", "newton", "function", function
#define VIEW(center, radius) "center", center, "radius", radius

static Settings fixed_scenes[] = {
    {"iterations", "1000"},
    {"iterations", "1"},
    {"iterations", "23", "bailout", "2"},
    {"iterations", "25", "method", "distance"},
    {"iterations", "397", "bailout", "1"},
    {"iterations", "397", "bailout", "1.5", "method", "distance"},
    {"iterations", "301", "bailout", "1e17"},
    {"iterations", "301", "start", "0.3-0.4i"},
    {"iterations", "301", "start", "0.3-0.4i", "bailout", "2", "radius", "3"},
    {"iterations", "4001", VIEW("-0.7436,0.1318", "0.002"), "rotate", "33"},
    {"iterations", "901", VIEW("-0.7436,0.1318", "0.002"), "method", "distance"},
    {"iterations", "501", VIEW("-2", "0.001"), "bailout", "2"},
    {"iterations", "101", "radius", "1e6", "bailout", "2"},
    {"iterations", "301", "function", "z^3+c", "center", "0"},
    {"iterations", "301", "function", "z^7+c", "center", "0", "method", "distance"},
    {"iterations", "101", "function", "z^16+c", "center", "0"},
    {"iterations", "1000", JULIA("-0.8+0.156i"), "radius", "1"},
    {"iterations", "1000", JULIA("-0.8+0.156i"), "method", "distance"},
    {"iterations", "301", JULIA("0")},
    {"iterations", "3001", JULIA("-0.7")}, /* imaginary parts decay through the denormals */
    {"iterations", "301", JULIA("-2"), "bailout", "2"},
    {"iterations", "301", JULIA("-3"), "bailout", "2", "radius", "2"}, /* orbits come back */
    {"iterations", "301", JULIA("-0.12+0.75i"), "bailout", "1.1"},
    {"iterations", "301", JULIA("0.6+0.55i"), "function", "z^4+c", "method", "distance"},
    {"iterations", "100", NEWTON("z^3-1")},
    {"iterations", "3", NEWTON("z^3-1")},
    {"iterations", "100", NEWTON("z^3-1"), "radius", "1e9"},
    {"iterations", "300", NEWTON("z^3-2z+2"), "radius", "1.2"},
    {"iterations", "300", NEWTON("z^3-1"), "omega", "0.7+0.3i"},
    {"iterations", "60", NEWTON("z^3-1"), "omega", "0.4"},
    {"iterations", "100", NEWTON("z^2+1")},
    {"iterations", "100", NEWTON("(z-1)^2*(z+i)")},
    {"iterations", "200", NEWTON("3z^16-2i")},
    {"iterations", "900", NEWTON("z^16-1"), "radius", "0.1"},
    {"iterations", "4000", NEWTON("z^16-1"), "radius", "1e-4", "omega", "0.1"},
    {"iterations", "200", NEWTON("z^8+15z^4-16")},
    {"iterations", "200", NEWTON("(z-1)^3(z+i)(z-2)"), "tolerance", "1e-12"},
    {"iterations", "300", NEWTON("z^3-2z+2"), "tolerance", "1e-12"},
    {"iterations", "300", NEWTON("z^3-1"), "omega", "0.1"},
    {"iterations", "30", NEWTON("(z-i)^2")},
};

static bool same_sample(Sample got, Sample want, Kernel kernel)
{
    /* Only Newton's kernels must agree on which orbits are known to be cycles. */
    const bool counts = kernel == KERNEL_NEWTON
                            ? got.count == want.count
                            : public_count(got.count) == public_count(want.count);
    return counts && got.fraction == want.fraction && got.a == want.a && got.b == want.b;
}

static void assert_same_samples(const Field *got, const Field *want, const Scene *scene,
                                const Backend *backend, Precision precision)
{
    const Kernel kernel = scene->fractal == FRACTAL_NEWTON ? KERNEL_NEWTON : KERNEL_POWER;
    for (int y = 0; y < want->height; y++) {
        for (int x = 0; x < want->width; x++) {
            const Sample is = field_get(got, x, y), should = field_get(want, x, y);
            if (!same_sample(is, should, kernel))
                check_fail(__FILE__, __LINE__,
                           "%s, %s: sample %d,%d should be %d %a %a %a, is %d %a %a %a in\n%s",
                           backend->device, precision_names[precision], x, y, should.count,
                           should.fraction, should.a, should.b, is.count, is.fraction, is.a, is.b,
                           scene_to_text(scene));
        }
    }
}

/* `backends` ends with NULL. */
static void assert_agreement(Backend *const *backends, const Scene *scene, Precision precision)
{
    const PlanOptions options = {.precision = precision};
    Backend *reference = test_backend((BackendOptions){BACKEND_REFERENCE, .threads = 1});
    Field want = test_field(reference, scene, options);
    for (; *backends; backends++) {
        Field got = test_field(*backends, scene, options);
        assert_same_samples(&got, &want, scene, *backends, precision);
        field_free(&got);
    }
    field_free(&want);
    backend_close(reference);
}

static void assert_fixed_scenes_agree(Backend *const *backends)
{
    for (int i = 0; i < COUNT_OF(fixed_scenes); i++) {
        Scene scene = test_scene(fixed_scenes[i]);
        test_set(&scene, "size", "67x41");
        assert_agreement(backends, &scene, PRECISION_F32);
        assert_agreement(backends, &scene, PRECISION_F64);
        scene_free(&scene);
    }
}

typedef struct Dice {
    uint32_t seed, counter;
} Dice;

static double between(Dice *dice, double low, double high)
{
    return low + (high - low) * random_unit(dice->seed, 0, dice->counter++);
}

static int whole(Dice *dice, int low, int high)
{
    return (int)floor(between(dice, low, high + 1));
}

static void set_complex(Scene *scene, const char *name, Dice *dice, Complex middle, double reach)
{
    const double re = between(dice, -reach, reach), im = between(dice, -reach, reach);
    test_set(scene, name, "%.9f,%.9f", middle.re + re, middle.im + im);
}

static void randomize_newton(Scene *scene, Dice *dice)
{
    const int degree = whole(dice, 3, 12), middle = whole(dice, 1, degree - 1);
    const double real = between(dice, 0.1, 3), imaginary = between(dice, 0.5, 2);
    test_set(scene, "fractal", "newton");
    test_set(scene, "function", "z^%d-%.3fz^%d+%.3fi", degree, real, middle, imaginary);
    test_set(scene, "iterations", "%d", whole(dice, 1, 150));
    set_complex(scene, "center", dice, (Complex){0, 0}, 0.5);
    if (whole(dice, 0, 1))
        set_complex(scene, "omega", dice, (Complex){1, 0}, 0.45);
}

/* c is near the edge of the main component, w - w^d with |d w^(d-1)| = 1, where counts vary. */
static void randomize_power(Scene *scene, Dice *dice)
{
    const int degree = whole(dice, 0, 1) ? 2 : whole(dice, 3, 9);
    const double angle = between(dice, 0, 2 * M_PI), size = pow(degree, 1.0 / (1 - degree));
    const Complex edge = {size * (cos(angle) - cos(degree * angle) / degree),
                          size * (sin(angle) - sin(degree * angle) / degree)};
    const bool julia = whole(dice, 0, 1);
    test_set(scene, "fractal", julia ? "julia" : "mandelbrot");
    test_set(scene, "function", "z^%d+c", degree);
    test_set(scene, "iterations", "%d", (int)exp(between(dice, 0, 7.5)));
    set_complex(scene, julia ? "c" : "center", dice, edge, 0.02);
    if (julia)
        set_complex(scene, "center", dice, (Complex){0, 0}, 0.8 * whole(dice, 0, 1));
    if (whole(dice, 0, 2) == 0)
        test_set(scene, "method", "distance");
    if (whole(dice, 0, 2) == 0)
        test_set(scene, "bailout", "%.3f", between(dice, 1, 4));
}

static void assert_random_scenes_agree(Backend *const *backends, uint32_t scenes)
{
    for (uint32_t seed = 0; seed < scenes; seed++) {
        Dice dice = {seed, 0};
        Scene scene;
        scene_init(&scene);
        if (seed % 4 == 0)
            randomize_newton(&scene, &dice);
        else
            randomize_power(&scene, &dice);
        const int width = whole(&dice, 1, 90), height = whole(&dice, 1, 50);
        test_set(&scene, "size", "%dx%d", width, height);
        test_set(&scene, "radius", "%.4f", exp(between(&dice, -4, 0.7)));
        test_set(&scene, "rotate", "%d", whole(&dice, 0, 1) ? 0 : whole(&dice, 0, 359));
        assert_agreement(backends, &scene, whole(&dice, 0, 1) ? PRECISION_F32 : PRECISION_F64);
        scene_free(&scene);
    }
}

static void close_all(Backend *const *backends)
{
    for (; *backends; backends++)
        backend_close(*backends);
}
