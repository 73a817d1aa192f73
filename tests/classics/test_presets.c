/* Each classic preset has its textbook parameters, and its picture a property that must hold. */
#include <complex.h>
#include <stdlib.h>

#include "base/memory.h"
#include "scene/presets.h"
#include "support/scenes.h"

typedef struct Figure {
    Scene scene;
    Field field;
    Image image;
    int pixels;
    double complex center, c;
    double radius;
} Figure;

static double complex to_c99(const DecimalComplex *number)
{
    return decimal_to_double(&number->re) + I * decimal_to_double(&number->im);
}

/* Loads a preset, checks that the settings are already its own, and draws it, perhaps smaller. */
static Figure figure_of(const char *name, const char *const *settings, int shrink)
{
    Figure figure;
    Scene *scene = &figure.scene;
    assert_non_null(preset_find(name));
    scene_init(scene);
    preset_load(preset_find(name), scene);
    for (; *settings; settings += 2) {
        Scene stated;
        scene_clone(&stated, scene);
        test_set(&stated, settings[0], "%s", settings[1]);
        if (!scene_equal(&stated, scene))
            fail_msg("%s does not have %s = %s", name, settings[0], settings[1]);
        scene_free(&stated);
    }
    test_set(scene, "size", "%dx%d", scene->width / shrink, scene->height / shrink);
    Backend *backend = test_backend((BackendOptions){.kind = BACKEND_CPU});
    figure.field = test_field(backend, scene, (PlanOptions){0});
    figure.image = test_image(backend, scene, (PlanOptions){0});
    figure.pixels = scene->width * scene->height;
    figure.center = to_c99(&scene->center);
    figure.c = to_c99(&scene->c);
    figure.radius = decimal_to_double(&scene->radius);
    backend_close(backend);
    return figure;
}

static void figure_free(Figure *figure)
{
    scene_free(&figure->scene);
    field_free(&figure->field);
    image_free(&figure->image);
}

static double complex point_of(const Figure *figure, int at)
{
    const Scene *scene = &figure->scene;
    const int x = at % scene->width, y = at / scene->width;
    const double aspect = scene->aspect > 0 ? scene->aspect : (double)scene->width / scene->height;
    return figure->center + figure->radius * (aspect * ((2.0 * x + 1) / scene->width - 1) +
                                              I * (1 - (2.0 * y + 1) / scene->height));
}

static uint32_t color_of(const Figure *figure, int at)
{
    const uint8_t *pixel = figure->image.pixels + 3 * at;
    return (uint32_t)(pixel[0] << 16 | pixel[1] << 8 | pixel[2]);
}

/* Up to 256. */
static int count_colors(const Figure *figure)
{
    uint32_t seen[256];
    int count = 0;
    for (int at = 0; at < figure->pixels && count < COUNT_OF(seen); at++) {
        int k = 0;
        while (k < count && seen[k] != color_of(figure, at))
            k++;
        seen[k] = color_of(figure, at);
        count += k == count;
    }
    return count;
}

/* The textbook's loop. Rounding may differ on the boundary, in one pixel of a thousand. */
static void assert_textbook_counts(const Figure *figure)
{
    const Scene *scene = &figure->scene;
    const bool julia = scene->fractal == FRACTAL_JULIA;
    int wrong = 0;
    for (int at = 0; at < figure->pixels; at += 7) {
        const double complex c = julia ? figure->c : point_of(figure, at);
        double complex z = julia ? point_of(figure, at) : 0;
        int n = 0;
        for (; n <= scene->iterations && cabs(z) <= scene->bailout; n++)
            z = z * z + c;
        wrong += public_count(figure->field.count[at]) != (n > scene->iterations ? -1 : n);
    }
    assert_in_range(wrong, 0, figure->pixels / 7000);
}

static void two_tones_tell_escape(UNUSED_STATE)
{
    Figure figures[] = {
        figure_of("mandelbrot-two-tone",
                  SETTINGS("fractal", "mandelbrot", "bounds", "-2,2,-2,2", "size", "800x800",
                           "iterations", "40", "bailout", "2"),
                  1),
        figure_of("julia-two-tone",
                  SETTINGS("fractal", "julia", "c", "-1.1+0.125i", "bounds", "-2,2,-2,2", "size",
                           "800x800", "iterations", "20", "bailout", "2"),
                  1)};
    for (Figure *figure = figures; figure < figures + COUNT_OF(figures); figure++) {
        assert_textbook_counts(figure);
        assert_int_equal(count_colors(figure), 2);
        for (int at = 0; at < figure->pixels; at++)
            assert_int_equal(color_of(figure, at) == color_of(figure, 0),
                             figure->field.count[at] >= 0);
        figure_free(figure);
    }
}

static void the_unit_circle_is_exact(UNUSED_STATE)
{
    Figure figure = figure_of("unit-circle", SETTINGS("fractal", "julia", "c", "0"), 1);
    for (int at = 0; at < figure.pixels; at++)
        assert_int_equal(color_of(&figure, at) != color_of(&figure, 0),
                         cabs(point_of(&figure, at)) <= 1);
    figure_free(&figure);
}

static void bands_have_one_color_a_count(UNUSED_STATE)
{
    Figure figures[] = {figure_of("mandelbrot-bands",
                                  SETTINGS("fractal", "mandelbrot", "bounds", "-1.5,0.5,-1,1",
                                           "iterations", "16", "bailout", "100"),
                                  1),
                        figure_of("julia-bands",
                                  SETTINGS("fractal", "julia", "c", "0.32+0.043i", "bounds",
                                           "-1,1,-1.2,1.2", "iterations", "16", "bailout", "100"),
                                  1)};
    for (Figure *figure = figures; figure < figures + COUNT_OF(figures); figure++) {
        int first[18] = {0}, counts = 0; /* one more than a pixel that has each count, from -1 */
        for (int at = 0; at < figure->pixels; at++) {
            int *known = &first[public_count(figure->field.count[at]) + 1];
            counts += *known == 0;
            *known = *known ? *known : at + 1;
            assert_int_equal(color_of(figure, at), color_of(figure, *known - 1));
        }
        assert_in_range(counts, 13, 18);
        assert_int_equal(count_colors(figure), counts);
        assert_textbook_counts(figure);
        figure_free(figure);
    }
}

static void assert_gray(const Figure *figure, int at, int count)
{
    const uint32_t color = color_of(figure, at);
    assert_int_equal(color, (color & 0xFF) * 0x010101);
    assert_near(color & 0xFF, 255 * (1 - count / 60.0), 1);
}

static void gray_is_one_less_the_count_over_sixty(UNUSED_STATE)
{
    Figure figure = figure_of(
        "mandelbrot-gray",
        SETTINGS("fractal", "mandelbrot", "bounds", "-2.1,0.8,-1.2,1.2", "iterations", "60"), 1);
    assert_int_equal(figure.scene.width, 150);
    assert_textbook_counts(&figure);
    for (int at = 0; at < figure.pixels; at++)
        assert_gray(&figure, at, figure.field.count[at] < 0 ? 60 : figure.field.count[at]);
    figure_free(&figure);
}

static void the_cloud_has_the_same_grays(UNUSED_STATE)
{
    Figure figure = figure_of("mandelbrot-cloud",
                              SETTINGS("fractal", "mandelbrot", "method", "cloud", "points",
                                       "20000", "bounds", "-2.1,0.8,-1.2,1.2", "iterations", "60"),
                              1);
    int black = 0;
    for (int at = 0; at < figure.pixels; at++) {
        const int count = figure.field.count[at];
        if (count >= 0)
            assert_gray(&figure, at, count);
        /* Well inside the main cardioid, no point escapes. */
        if (cabs(point_of(&figure, at) + 0.25) < 0.45 && count >= 0)
            assert_int_equal(count, 60);
        black += count == 60;
    }
    assert_true(black > figure.pixels / 20);
    assert_int_not_equal(figure.scene.inside, 0); /* black points would not show */
    figure_free(&figure);
}

/* z and -z have one image, so a picture about 0 is the same upside down. */
static void assert_symmetric(const Figure *figure)
{
    for (int at = 0; at < figure->pixels; at++)
        assert_int_equal(color_of(figure, at), color_of(figure, figure->pixels - 1 - at));
    assert_in_range(count_colors(figure), 100, 256);
}

static int lightness_of(const Figure *figure, int low, int high)
{
    int sum = 0, pixels = 0;
    for (int at = 0; at < figure->pixels; at++) {
        const bool counted = figure->field.count[at] >= low && figure->field.count[at] <= high;
        sum += counted ? (int)(color_of(figure, at) >> 8 & 0xFF) : 0;
        pixels += counted;
    }
    return pixels > 0 ? sum / pixels : -1;
}

static void twilight_runs_dark_light_dark(UNUSED_STATE)
{
    Figure figure = figure_of(
        "julia-twilight",
        SETTINGS("fractal", "julia", "c", "-0.162+1.04i", "size", "600x395", "iterations", "70"),
        1);
    const double complex corner = (599.0 + 394.0 * I) / 2800;
    assert_near(cabs(point_of(&figure, 599) - corner), 0, 1e-15);
    assert_symmetric(&figure);
    assert_in_range(lightness_of(&figure, 0, 10), 0, 90);
    assert_in_range(lightness_of(&figure, 32, 38), 180, 255);
    assert_in_range(lightness_of(&figure, 62, 70), 0, 90);
    figure_free(&figure);
}

static void the_other_julia_sets_are_whole_and_symmetric(UNUSED_STATE)
{
    const char *const sets[][2] = {{"julia-spirals", "-0.8+0.156i"},
                                   {"julia-lightning", "-0.8i"},
                                   {"julia-golden", "-0.6180339887498948482"},
                                   {"julia-dragon", "-0.835-0.2321i"},
                                   {"julia-cauliflower", "0.285"}};
    assert_near(strtod(sets[2][1], NULL), 1 - (1 + sqrt(5)) / 2, 1e-15);
    for (int k = 0; k < COUNT_OF(sets); k++) {
        Figure figure = figure_of(sets[k][0], SETTINGS("fractal", "julia", "c", sets[k][1]), 4);
        assert_symmetric(&figure);
        for (int x = 0; x < figure.scene.width; x++)
            assert_in_range(figure.field.count[x], 1, 8);
        figure_free(&figure);
    }
}

static void the_filled_set_and_its_inverse_coincide(UNUSED_STATE)
{
    Figure filled = figure_of("julia-filled",
                              SETTINGS("fractal", "julia", "c", "-0.4538+0.55946i", "bounds",
                                       "-1.5,1.5,-1.5,1.5", "iterations", "1001", "bailout", "4"),
                              4);
    Figure inverse = figure_of("julia-inverse",
                               SETTINGS("fractal", "julia", "c", "-0.4538+0.55946i", "bounds",
                                        "-1.5,1.5,-1.5,1.5", "method", "inverse"),
                               4);
    assert_symmetric(&filled);
    int slow = 0;
    for (int at = 0; at < filled.pixels; at++) {
        /* The eyes of the spirals, which plain inverse iteration leaves empty. */
        const int count = filled.field.count[at];
        slow += count < 0 || count > 400;
        assert_true((count >= 0 && count <= 400) || inverse.field.count[at] >= 0);
        assert_true(count < 0 || count > 5 || inverse.field.count[at] < 0);
    }
    assert_true(slow > 100);
    figure_free(&filled);
    figure_free(&inverse);
}

static int omega_steps(double complex z)
{
    const double complex root = cexp(2 * M_PI * I / 3);
    int n = 0;
    for (; n < 10000 && fmin(cabs(z - 1), fmin(cabs(z - root), cabs(z - conj(root)))) > 0.001; n++)
        z -= (z * z * z - 1) / ((0.54 + 0.5 * I) * 3 * z * z);
    return n;
}

static void newton_omega_counts_its_steps(UNUSED_STATE)
{
    Figure figure = figure_of("newton-omega",
                              SETTINGS("fractal", "newton", "omega", "0.54+0.5i", "bounds",
                                       "-1000.5,1000.5,-1000.5,1000.5", "iterations", "10000",
                                       "tolerance", "0.001", "coloring", "smooth"),
                              10);
    assert_string_equal(scene_function(&figure.scene), "z^3-1");
    Backend *backend = test_backend((BackendOptions){.kind = BACKEND_CPU});
    Field doubles = test_field(backend, &figure.scene, (PlanOptions){.precision = PRECISION_F64});
    const double nudge = 1e-3 * 2 * figure.radius / figure.scene.height;
    int wrong = 0, stable = 0, missed = 0;
    for (int at = 0; at < figure.pixels; at += 10) {
        const int pixel = at + at / 100 % 10;
        const double complex z = point_of(&figure, pixel);
        const int n = omega_steps(z);
        /* The last approach is so slow that rounding may shift it by a step. */
        wrong += abs(doubles.count[pixel] - n) > 1;
        int side = 0;
        while (side < 4 && omega_steps(z + nudge * cexp(side * M_PI / 2 * I)) == n)
            side++;
        stable += side == 4;
        missed += side == 4 && figure.field.count[pixel] != n;
    }
    assert_in_range(wrong, 0, figure.pixels / 1000);
    assert_true(stable > figure.pixels / 20 && missed <= stable / 1000);
    field_free(&doubles);
    backend_close(backend);
    figure_free(&figure);
}

/* Where the orbit of a pixel contracts, it is not sensitive, and its end is well defined. */
static void the_rational_map_by_two_methods(UNUSED_STATE)
{
    Figure figures[2];
    for (int k = 0; k < 2; k++)
        figures[k] = figure_of(k ? "rational-final" : "rational-sensitivity",
                               SETTINGS("fractal", "julia", "function", "(z^3+c)/(z^3-c)", "c",
                                        "0.45+0.2i", "bounds", "-2.7,3.5,-3.1,3.1", "iterations",
                                        "100", "method", k ? "final" : "sensitivity"),
                               4);
    assert_int_equal(count_colors(&figures[0]), 2);
    int calm = 0, sensitive = 0, ends_agree = 0, straddling = 0;
    for (int at = 0; at < figures[0].pixels; at++) {
        double complex z = point_of(&figures[0], at), slope = 1;
        const double complex c = 0.45 + 0.2 * I;
        for (int n = 0; n < 100; n++) {
            const double complex cube = z * z * z;
            slope *= -6 * c * z * z / ((cube - c) * (cube - c));
            z = (cube + c) / (cube - c);
        }
        const bool is_calm = color_of(&figures[0], at) == color_of(&figures[0], 0);
        if (cabs(slope) < 0.05) {
            calm++;
            straddling += !is_calm;
            ends_agree += cabs(figures[1].field.a[at] + I * figures[1].field.b[at] - z) < 0.001;
        }
        sensitive += !is_calm;
    }
    assert_int_equal(ends_agree, calm);
    /* The two starts can still fall on either side of a component's edge. */
    assert_in_range(straddling, 0, calm / 100);
    assert_true(calm > figures[0].pixels / 4 && sensitive > figures[0].pixels / 20);
    figure_free(&figures[0]);
    figure_free(&figures[1]);
}

static void fatou_components_have_a_color_for_each_point_of_the_cycle(UNUSED_STATE)
{
    const double complex c = -0.21 - 0.7 * I;
    double complex z = 0;
    for (int n = 0; n < 10000; n++)
        z = z * z + c;
    int period = 1;
    for (double complex w = z * z + c; cabs(w - z) > 1e-9 && period < 1000; period++)
        w = w * w + c;

    Figure figure = figure_of(
        "fatou-components", SETTINGS("fractal", "julia", "c", "-0.21-0.7i", "method", "final"), 1);
    assert_int_equal(count_colors(&figure), period + 1);
    for (int at = 0; at < figure.pixels; at++)
        assert_int_equal(color_of(&figure, at) == 0xFFFFFF, figure.field.count[at] >= 0);
    figure_free(&figure);
}

static void the_chaos_game_leaves_the_middle_empty(UNUSED_STATE)
{
    Figure figure =
        figure_of("sierpinski", SETTINGS("fractal", "sierpinski", "points", "20000"), 1);
    int hits[3] = {0}, all = 0;
    for (int at = 0; at < figure.pixels; at++) {
        if (figure.field.count[at] < 0)
            continue;
        /* The circle in the largest hole has radius sqrt(3)/6, about the triangle's center. */
        assert_true(cabs(point_of(&figure, at) + I * sqrt(3) / 6) > sqrt(3) / 6 - 0.004);
        hits[figure.field.count[at]]++;
        all++;
    }
    assert_true(all > 20000);
    for (int corner = 0; corner < 3; corner++)
        assert_near((double)hits[corner] / all, 1.0 / 3, 0.015);
    figure_free(&figure);
}

static void the_walk_is_unbroken_and_fits_its_square(UNUSED_STATE)
{
    Figure figure = figure_of("walk", SETTINGS("fractal", "walk", "points", "10000"), 1);
    const int width = figure.scene.width;
    double extent = 0;
    int last = 0;
    for (int at = 0; at < figure.pixels; at++) {
        const int32_t *count = figure.field.count + at;
        if (*count < 0)
            continue;
        const double complex z = point_of(&figure, at);
        extent = fmax(extent, fmax(fabs(creal(z)), fabs(cimag(z))));
        last = *count > last ? *count : last;
        assert_true(extent < 1.005);
        assert_true(count[-1] >= 0 || count[1] >= 0 || count[-width] >= 0 || count[width] >= 0);
    }
    assert_true(extent > 0.995);
    assert_int_equal(last, 9999);
    figure_free(&figure);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(two_tones_tell_escape),
        cmocka_unit_test(the_unit_circle_is_exact),
        cmocka_unit_test(bands_have_one_color_a_count),
        cmocka_unit_test(gray_is_one_less_the_count_over_sixty),
        cmocka_unit_test(the_cloud_has_the_same_grays),
        cmocka_unit_test(twilight_runs_dark_light_dark),
        cmocka_unit_test(the_other_julia_sets_are_whole_and_symmetric),
        cmocka_unit_test(the_filled_set_and_its_inverse_coincide),
        cmocka_unit_test(newton_omega_counts_its_steps),
        cmocka_unit_test(the_rational_map_by_two_methods),
        cmocka_unit_test(fatou_components_have_a_color_for_each_point_of_the_cycle),
        cmocka_unit_test(the_chaos_game_leaves_the_middle_empty),
        cmocka_unit_test(the_walk_is_unbroken_and_fits_its_square),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
