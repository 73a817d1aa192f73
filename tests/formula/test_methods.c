/* What the general path draws, against what mathematics says it should. */
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "dynamics/infinity.h"
#include "scene/presets.h"
#include "support/expressions.h"
#include "support/scenes.h"

static int open_cpu(void **state)
{
    *state = test_backend((BackendOptions){.kind = BACKEND_CPU});
    return 0;
}

static int close_cpu(void **state)
{
    backend_close(*state);
    return 0;
}

/* Settings come after these defaults. */
#define JULIA(function, ...)                                                                       \
    SETTINGS("fractal", "julia", "function", function, "iterations", "200", "size", "41x41",       \
             __VA_ARGS__)
#define NEWTON(function, ...) JULIA(function, "fractal", "newton", __VA_ARGS__)
#define PLANE(function, ...) JULIA(function, "fractal", "mandelbrot", __VA_ARGS__)

static Plan *plan_of(const char *const *settings, Error *error)
{
    Scene scene = test_scene(settings);
    Plan *plan = plan_new(&scene, &(PlanOptions){0}, NULL, error);
    scene_free(&scene);
    return plan;
}

static Field field_of(Backend *backend, const char *const *settings)
{
    Scene scene = test_scene(settings);
    const Field field = test_field(backend, &scene, (PlanOptions){0});
    scene_free(&scene);
    return field;
}

/* The sample at the center of the view. */
static Sample sample_of(Backend *backend, const char *const *settings)
{
    Field field = field_of(backend, settings);
    const Sample sample = field_get(&field, field.width / 2, field.height / 2);
    field_free(&field);
    return sample;
}

static void infinity_is_classified(UNUSED_STATE)
{
    static const struct {
        const char *text;
        InfinityKind kind;
        double degree, least_bailout;
    } cases[] = {
        {"z^3-c", INFINITY_ATTRACTS, 3, 2},
        {"z^2+c/z^2", INFINITY_ATTRACTS, 2, 2},
        {"z^2.5+c", INFINITY_ATTRACTS, 2.5, 2},
        {"conj(z)^2+c", INFINITY_ATTRACTS, 2, 2},
        {"z^200+c", INFINITY_ATTRACTS, 200, 2},
        {"3z+c/z", INFINITY_ATTRACTS, 1, 2},
        {"z^2+exp(1/z)", INFINITY_ATTRACTS, 2, 2},
        {"1e-6z^2+c", INFINITY_ATTRACTS, 2, 1e6},    /* a fixed point lies that far out */
        {"z^2(z-5000)", INFINITY_ATTRACTS, 3, 5000}, /* and here a zero */
        {"c exp(z)", INFINITY_ESSENTIAL, 0, 1e15},
        {"z^2+cos(z)", INFINITY_ESSENTIAL, 0, 1e15},
        {"2^z", INFINITY_ESSENTIAL, 0, 1e15},
        {"(z^3+c)/(z^3-c)", INFINITY_ORDINARY, 0, 2},
        {"z/2+c/z", INFINITY_ORDINARY, 0, 2},
        {"c tan(z)", INFINITY_ORDINARY, 0, 2},
    };
    for (int k = 0; k < COUNT_OF(cases); k++) {
        Error error;
        Expr *function = expr_parse(cases[k].text, &error);
        assert_ok(function, &error);
        const Infinity got = infinity_of(function, &(Complex){0.3, 0.2});
        if (got.kind != cases[k].kind || got.degree != cases[k].degree ||
            got.bailout <= cases[k].least_bailout * 0.99)
            fail_msg("%s: kind %d, degree %g, bailout %g", cases[k].text, got.kind, got.degree,
                     got.bailout);
        expr_free(function);
    }
}

static void exp_and_sin_escape_only_where_they_grow(void **state)
{
    /* 0.3 exp(z) takes all of the left half plane to its attracting fixed point. */
    assert_true(sample_of(*state, JULIA("0.3exp(z)", "center", "-1e6")).count < 0);
    /* 20 + pi i goes to -1.5e8, and from there to 0. */
    assert_true(sample_of(*state, JULIA("0.3exp(z)", "center", "20+3.14159i")).count < 0);
    /* 3, 6.03, 124, 2e53 */
    assert_int_equal(sample_of(*state, JULIA("0.3exp(z)", "center", "3")).count, 3);
    assert_true(sample_of(*state, JULIA("0.9sin(z)", "center", "5000")).count < 0);
    assert_int_equal(sample_of(*state, JULIA("0.9sin(z)", "center", "50i")).count, 1);
}

static void a_pole_leads_to_infinity_and_on(void **state)
{
    assert_int_equal(sample_of(*state, JULIA("z^2+1/z", "center", "0")).count, 1);

    /* This is z^2 / (z^2 + 1), and 0 attracts: the pole of a part is none of the whole. */
    assert_true(sample_of(*state, JULIA("1/(1+1/z^2)", "center", "0.3")).count < 0);

    /* In the parameter plane: 0, infinity, c. */
    assert_near(sample_of(*state, PLANE("z^-2+c", "start", "0", "center", "0.7", "method", "final",
                                        "iterations", "2"))
                    .a,
                0.7, 1e-6);

    /* 1, infinity, 1, ... */
    const char *map = "(z+1)/(z-1)";
    assert_true(sample_of(*state, JULIA(map, "center", "1", "method", "final", "iterations", "101"))
                    .count >= 0);
    const Sample back =
        sample_of(*state, JULIA(map, "center", "1", "method", "final", "iterations", "100"));
    assert_true(back.count < 0);
    assert_near(hypotf(back.a - 1, back.b), 0, 1e-6);
}

static void smooth_counts_have_no_steps(void **state)
{
    static const char *const functions[] = {"5z^2+0.1", "z^2.5+0.1/z", "3z+0.1/z"};
    for (int k = 0; k < COUNT_OF(functions); k++) {
        Field row =
            field_of(*state, JULIA(functions[k], "bounds", "1.2,40,0.3,0.31", "size", "4000x1"));
        assert_true(row.count[0] > row.count[row.width - 1]);
        for (int x = 1; x < row.width; x++)
            assert_near(row.count[x] + row.fraction[x], row.count[x - 1] + row.fraction[x - 1],
                        0.04);
        field_free(&row);
    }
}

/* 2z^2 is conjugate to z^2, with the circle of radius 1/2 for its Julia set. */
static void distance_is_to_the_julia_set(void **state)
{
    const Sample got = sample_of(
        *state, JULIA("2z^2", "method", "distance", "center", "0.501i", "radius", "0.00205"));
    assert_near(got.a, 0, 0.01);
    assert_near(got.b, 10, 1.3); /* pixels; ln |z| stands for ln |2z| at a bailout of 256 */
}

static void newton_arrives_at_roots_only(void **state)
{
    Field field = field_of(*state, NEWTON("sin(z)", "center", "0.01", "radius", "4"));
    for (int at = 0; at < field.width * field.height; at++) {
        assert_true(field.count[at] >= 0);
        assert_near(hypot(remainder(field.a[at], M_PI), field.b[at]), 0, 1e-3);
    }
    field_free(&field);

    assert_int_equal(sample_of(*state, NEWTON("sin(z)^2", "center", "0")).count, 0);
    assert_true(sample_of(*state, NEWTON("z exp(z)", "center", "-3", "iterations", "2000")).count <
                0);
    assert_true(sample_of(*state, NEWTON("1/z", "center", "1", "iterations", "2000")).count < 0);
    assert_true(sample_of(*state, NEWTON("exp(z^2)-1", "center", "5000")).count < 0);
    assert_true(sample_of(*state, NEWTON("conj(tan(z))-2", "center", "900i")).count < 0);
    /* The step is short beside a pole, too. */
    assert_near(sample_of(*state, NEWTON("1/z-1", "center", "1e-6")).a, 1, 1e-5);
    /* 0, 1, 0, ... */
    assert_int_equal(sample_of(*state, NEWTON("z^3-2z+2+0sin(z)", "center", "0.01")).count,
                     COUNT_CYCLE);

    /* One step solves linear equations, whether or not they are holomorphic. */
    const Sample linear = sample_of(*state, NEWTON("2z+conj(z)-3-2i", "center", "-4"));
    assert_int_equal(linear.count, 1);
    assert_near(hypotf(linear.a - 1, linear.b - 2), 0, 1e-5);
}

/* Under z^2 the Julia set is the unit circle. */
static void sensitivity_marks_the_julia_set(void **state)
{
    Field field = field_of(
        *state, JULIA("z^2", "method", "sensitivity", "bounds", "0.9,1.1,-1,1", "size", "400x1"));
    int marked = 0;
    for (int x = 0; x < field.width; x++) {
        marked += field.count[x] < 0;
        assert_true(field.count[x] >= 0 || abs(x - 200) <= 10); /* 0.005 is ten pixels */
    }
    assert_in_range(marked, 2, 14); /* a third of twenty are expected */

    Field other = field_of(*state, JULIA("z^2", "method", "sensitivity", "bounds", "0.9,1.1,-1,1",
                                         "size", "400x1", "seed", "77"));
    assert_memory_not_equal(field.count, other.count, 400 * sizeof *field.count);
    field_free(&field);
    field_free(&other);
}

static int cycle_period(Complex c)
{
    Complex z = {0, 0};
    for (int n = 0; n < 100000; n++)
        z = complex_add(complex_mul(z, z), c);
    Complex later = z;
    int period = 0;
    do {
        later = complex_add(complex_mul(later, later), c);
        period++;
    } while (complex_abs(complex_sub(later, z)) > 1e-9 && period < 1000);
    return period;
}

static void fatou_components_has_a_color_for_each_point_of_its_cycle(void **state)
{
    Scene scene;
    scene_init(&scene);
    preset_load(preset_find("fatou-components"), &scene);
    test_set(&scene, "size", "240x200");
    test_set(&scene, "samples", "1");
    Image image = test_image(*state, &scene, (PlanOptions){0});
    const uint8_t white[] = {255, 255, 255}, *colors[256] = {white};
    int count = 1;
    for (int at = 0; at < image.width * image.height && count < COUNT_OF(colors); at++) {
        const uint8_t *pixel = image_at(&image, at % image.width, at / image.width);
        int k = 0;
        while (k < count && memcmp(colors[k], pixel, 3) != 0)
            k++;
        colors[k] = pixel;
        count += k == count;
    }
    assert_memory_equal(image_at(&image, 0, 0), white, 3);
    assert_int_equal(count, cycle_period((Complex){-0.21, -0.7}) + 1);
    image_free(&image);
    scene_free(&scene);
}

static void every_attracting_cycle_gets_colors(UNUSED_STATE)
{
    Error error;
    /* Both critical points, 1 and -1, are fixed. */
    Plan *plan = plan_of(JULIA("(3z-z^3)/2", "method", "final"), &error);
    assert_ok(plan, &error);
    assert_int_equal(plan->anchor_count, 2);
    assert_near(plan->anchors[0].re * plan->anchors[1].re, -1, 1e-9);
    plan_free(plan);
}

static void a_useless_start_is_replaced_with_a_note(UNUSED_STATE)
{
    static const struct {
        const char *function;
        double start;
    } cases[] = {{"c sin(z)", M_PI_2}, {"cz(1-z)", 0.5}, {"c(z+1/z)", 1},
                 {"z^2+c/z^2", 1},     {"c exp(z)", 0},  {"z^3-c", 0}};
    for (int k = 0; k < COUNT_OF(cases); k++) {
        Error error;
        Plan *plan = plan_of(PLANE(cases[k].function, "start", "0"), &error);
        assert_ok(plan, &error);
        assert_near(hypot(plan->start.re - cases[k].start, plan->start.im), 0, 1e-9);
        assert_true((strstr(plan->note, "--start") != NULL) == (cases[k].start != 0));
        plan_free(plan);
    }
}

static void senseless_scenes_are_refused_with_the_reason(UNUSED_STATE)
{
    Error error;
    assert_refused(plan_of(PLANE("sin(z)", "start", "1"), &error), &error, "does not use c");
    assert_refused(plan_of(PLANE("cz(1-z)", "start", "1"), &error), &error, "--start 0.5");
    assert_refused(plan_of(JULIA("c+1", "c", "1"), &error), &error, "does not use z");
    assert_refused(plan_of(PLANE("z^2+c", "method", "sensitivity"), &error), &error, "one map");
    assert_refused(plan_of(NEWTON("abs(z)-1", "c", "0"), &error), &error, "on a curve");
    assert_refused(plan_of(JULIA("z^2.5", "radius", "1e-200"), &error), &error, "no deep zoom");
}

/* Whatever parses is refused as bad input, or drawn with numbers that colors can use. */
static void any_function_is_drawn_or_refused(void **state)
{
    static const char *const kinds[][2] = {{"julia", "escape"},     {"mandelbrot", "distance"},
                                           {"newton", "escape"},    {"julia", "final"},
                                           {"mandelbrot", "final"}, {"newton", "sensitivity"},
                                           {"mandelbrot", "escape"}};
    int drawn = 0;
    for (uint32_t seed = 0; seed < 3000; seed++) {
        const char *const *kind = kinds[seed % COUNT_OF(kinds)];
        Scene scene = test_scene(
            JULIA("z", "fractal", kind[0], "method", kind[1], "size", "5x3", "iterations", "30"));
        char *text = mutated_function(seed);
        Error error;
        Plan *plan = scene_set(&scene, "function", text, &error)
                         ? plan_new(&scene, &(PlanOptions){.general = true}, NULL, &error)
                         : NULL;
        Field field = {0};
        if (plan) {
            drawn++;
            assert_ok(field_init(&field, 5, 3, plan->detail, &error) &&
                          render_field(*state, plan, plan_region(plan), &field, NULL, &error),
                      &error);
        } else {
            assert_int_equal(error.kind, ERROR_INPUT);
        }
        for (int at = 0; at < field.width * field.height; at++) {
            const Sample got = field_get(&field, at % field.width, at / field.width);
            if (got.count < COUNT_CYCLE || got.count > 30 ||
                !(got.fraction >= 0 && got.fraction <= 1) || !isfinite(got.a) || !isfinite(got.b))
                fail_msg("%s gave count %d, fraction %g", text, got.count, got.fraction);
        }
        field_free(&field);
        plan_free(plan);
        free(text);
        scene_free(&scene);
    }
    assert_true(drawn > 300);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(infinity_is_classified),
        cmocka_unit_test(exp_and_sin_escape_only_where_they_grow),
        cmocka_unit_test(a_pole_leads_to_infinity_and_on),
        cmocka_unit_test(smooth_counts_have_no_steps),
        cmocka_unit_test(distance_is_to_the_julia_set),
        cmocka_unit_test(newton_arrives_at_roots_only),
        cmocka_unit_test(sensitivity_marks_the_julia_set),
        cmocka_unit_test(fatou_components_has_a_color_for_each_point_of_its_cycle),
        cmocka_unit_test(every_attracting_cycle_gets_colors),
        cmocka_unit_test(a_useless_start_is_replaced_with_a_note),
        cmocka_unit_test(senseless_scenes_are_refused_with_the_reason),
        cmocka_unit_test(any_function_is_drawn_or_refused),
    };
    return cmocka_run_group_tests(tests, open_cpu, close_cpu);
}
