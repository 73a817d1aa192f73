/* Miniatures of other maps than z^d + c. */
#include <complex.h>

#include "base/memory.h"
#include "deep/locate.h"
#include "support/scenes.h"

#define SHIP "fold(z)^2+c"

static Miniature locate(const char *const *settings)
{
    Error error;
    Miniature found;
    Scene scene = test_scene(settings);
    assert_ok(locate_miniature(&scene, &found, NULL, &error), &error);
    scene_free(&scene);
    return found;
}

static double complex nucleus_of(const Miniature *found)
{
    return decimal_to_double(&found->nucleus.re) + I * decimal_to_double(&found->nucleus.im);
}

/* Each is z^2 + q(c) in another coordinate, whose miniature of period 3 has q = -1.7548... */
static void conjugate_maps_have_the_same_miniature(UNUSED_STATE)
{
    const double q = -1.7548776662466927, size = 0.019036, lambda = 1 + sqrt(1 - 4 * q);
    const struct {
        const char *function, *start, *center;
        double nucleus, size;
    } cases[] = {
        {"c z(1-z)", "0.5", "3.83", lambda, size / (lambda - 1) * 2},
        {"z^2+2c z", "-c", "1.915", lambda / 2, size / (lambda - 1)},
        {"3z^2+c", "0", "-0.584", q / 3, size / 3},
    };
    for (int k = 0; k < COUNT_OF(cases); k++) {
        Miniature found = locate(SETTINGS("function", cases[k].function, "start", cases[k].start,
                                          "center", cases[k].center, "radius", "0.01"));
        assert_int_equal(found.period, 3);
        assert_near(cabs(nucleus_of(&found) - cases[k].nucleus), 0, 1e-15);
        assert_near(decimal_to_double(&found.size) / cases[k].size, 1, 1e-4);
        assert_false(found.folded);
        miniature_free(&found);
    }
}

/* Bit n of `folds` says whether step n of every eight folds. */
static double complex iterate(double complex c, int steps, unsigned folds)
{
    double complex z = 0;
    for (int n = 0; n < steps && cabs(z) < 100; n++) {
        z = folds >> n % 8 & 1 ? fabs(creal(z)) + I * fabs(cimag(z)) : z;
        z = z * z + c;
    }
    return z;
}

static double complex turned(double complex z, double degrees)
{
    return z * cexp(I * degrees * M_PI / 180);
}

static double complex placed(const Miniature *found, double complex c)
{
    c = turned(found->mirrored ? conj(c) : c, found->angle - found->stretch_angle);
    c = turned(creal(c) * found->stretch + I * cimag(c) / found->stretch, found->stretch_angle);
    return nucleus_of(found) + decimal_to_double(&found->size) * c;
}

/* One period takes 0 to a point as far out as c is, in the units of the miniature, all round. */
static void assert_round(const Miniature *found, unsigned folds)
{
    assert_near(cabs(iterate(nucleus_of(found), found->period, folds)), 0, 1e-9);
    const double unit = cabs(iterate(placed(found, 1e-3), found->period, folds));
    for (int degrees = 0; degrees < 360; degrees += 30) {
        const double complex c = placed(found, turned(1e-3, degrees));
        assert_near(cabs(iterate(c, found->period, folds)) / unit, 1, 0.01);
    }
}

static void a_skewed_ship_is_a_ship(UNUSED_STATE)
{
    Miniature found = locate(SETTINGS("function", SHIP, "center", "0.87-1.53i", "radius", "0.01"));
    assert_true(found.period == 3 && found.stretch > 1.2);
    assert_round(&found, 0xFF);
    int inside = 0, differing = 0;
    for (int k = 0; k < 40 * 30; k++) {
        const int column = k % 40, row = k / 40;
        const double complex c = -1.96 + 0.08 * column + I * (0.6 - 0.08 * row);
        const bool whole = cabs(iterate(c, 30, 0xFF)) < 100;
        inside += whole;
        differing += whole != (cabs(iterate(placed(&found, c), 30 * 3, 0xFF)) < 100);
    }
    assert_true(inside > 200 && differing < inside / 5);
    miniature_free(&found);
}

static void a_hybrid_has_whole_rounds_and_no_skew_left(UNUSED_STATE)
{
    Miniature found = locate(
        SETTINGS("function", "z^2+c then fold(z)^2+c", "center", "-1.75-0.03i", "radius", "0.05"));
    assert_true(found.period % 2 == 0 && found.stretch > 1.1);
    assert_round(&found, 0xAA);
    miniature_free(&found);
}

/* On the real axis the ship is z^2 + c. */
static void a_nucleus_on_the_fold(UNUSED_STATE)
{
    Miniature found = locate(SETTINGS("function", SHIP, "center", "-1.94", "radius", "0.002"));
    assert_int_equal(found.period, 4);
    assert_near(cabs(nucleus_of(&found) + 1.9407998065294847), 0, 1e-15);
    assert_int_equal(decimal_sign(&found.nucleus.im), 0);
    miniature_free(&found);
}

/* The tip -2 is a repelling point with the multiplier 4: a miniature lies within every factor of
 * it. */
static void a_deep_ship(UNUSED_STATE)
{
    Miniature ship = locate(SETTINGS("function", SHIP, "center", "-2", "radius", "1e-200"));
    Miniature plain = locate(SETTINGS("center", "-2", "radius", "1e-200"));
    assert_near(ship.period, 200 / log10(4), 4);
    assert_int_equal(ship.period, plain.period);
    assert_memory_equal(decimal_text(&ship.nucleus.re), decimal_text(&plain.nucleus.re), 410);
    miniature_free(&ship);
    miniature_free(&plain);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(conjugate_maps_have_the_same_miniature),
        cmocka_unit_test(a_skewed_ship_is_a_ship),
        cmocka_unit_test(a_hybrid_has_whole_rounds_and_no_skew_left),
        cmocka_unit_test(a_nucleus_on_the_fold),
        cmocka_unit_test(a_deep_ship),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
