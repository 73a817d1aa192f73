#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "scene/options.h"
#include "scene/view.h"
#include "support/options.h"

static void assert_view(const char *const *settings, const char *center, const char *radius)
{
    Scene scene = test_scene(settings);
    assert_option(&scene, "center", center);
    assert_option(&scene, "radius", radius);
    scene_free(&scene);
}

static void the_view_follows_the_fractal_unless_given(UNUSED_STATE)
{
    assert_view(SETTINGS("fractal", "mandelbrot"), "-0.5", "1.25");
    assert_view(SETTINGS("fractal", "julia"), "0", "1.25");
    assert_view(SETTINGS("function", "z^3+c"), "0", "1.5");
    assert_view(SETTINGS("function", "sin(z)", "fractal", "newton"), "0", "1.5");
    assert_view(SETTINGS("center", "-0.5", "fractal", "newton"), "-0.5", "1.5");
    assert_view(SETTINGS("fractal", "newton", "radius", "1.5", "fractal", "mandelbrot"), "-0.5",
                "1.5");

    Scene scene = test_scene(SETTINGS("fractal", "mandelbrot"));
    decimal_from_double(&scene.radius, 0.01);
    test_set(&scene, "function", "z^4+c");
    assert_option(&scene, "radius", "0.01");
    scene_free(&scene);
}

static void bounds_choose_a_size_only_where_none_is_given(UNUSED_STATE)
{
    static const char *const spellings[] = {"-2.5,1.5,-0.5,1.5", "[-2,5; 1,5; -0,5; 1,5]",
                                            "-2,5, 1,5, -0,5, 1,5", "-2,5,1,5,-0,5,1,5"};
    for (int i = 0; i < COUNT_OF(spellings); i++) {
        Scene scene = test_scene(SETTINGS("bounds", spellings[i]));
        assert_option(&scene, "size", "1920x960");
        assert_option(&scene, "bounds", spellings[0]);
        test_set(&scene, "size", "30x70");
        assert_shows(&scene, 0, 0, point_at(-2.5, 1.5), 1e-15);
        assert_shows(&scene, 1, 1, point_at(1.5, -0.5), 1e-15);
        test_set(&scene, "bounds", "0,1,0,1");
        assert_option(&scene, "size", "30x70");
        test_set(&scene, "center", "2");
        assert_option(&scene, "bounds", "1.5,2.5,-0.5,0.5");
        test_set(&scene, "radius", "7");
        assert_shows(&scene, 1, 0, point_at(5, 7), 1e-15);
        scene_free(&scene);
    }
}

static void a_refusal_names_the_value_and_changes_nothing(UNUSED_STATE)
{
    static const char *const cases[][3] = {{"radius", "0", "radius: '0' is not greater than 0"},
                                           {"radius", "-1", "'-1'"},
                                           {"radius", "NaN", "'NaN'"},
                                           {"radius", " ", "empty"},
                                           {"radius", "1e101", "1e100"},
                                           {"center", "1e400", "1e100"},
                                           {"omega", "0", "'0'"},
                                           {"size", "0x5", "'0x5'"},
                                           {"size", "5x1000001", "1000000"},
                                           {"size", "640", "such as"},
                                           {"iterations", "0", "1 to 2100000000"},
                                           {"points", "3e9", "'3e9'"},
                                           {"samples", "1025", "1024"},
                                           {"bounds", "1,0,0,1", "X0 < X1"},
                                           {"bounds", "0,1,2", "four numbers"},
                                           {"bounds", "0,1,0,1e-9", "1e6"},
                                           {"fractal", "julai", "did you mean julia?"},
                                           {"raduis", "1", "did you mean radius?"},
                                           {"function", "z^^2", "column"},
                                           {"palette", "#12 #fff", "'#12'"},
                                           {"path", "square", "cardioid"},
                                           {"inside", "mauve", "'mauve'"},
                                           {"flip", "maybe", "'maybe'"},
                                           {"seed", "4294967296", "4294967295"}};
    Scene scene = test_scene(SETTINGS("fractal", "julia")), before;
    scene_clone(&before, &scene);
    for (int i = 0; i < COUNT_OF(cases); i++) {
        Error error;
        assert_refused(scene_set(&scene, cases[i][0], cases[i][1], &error), &error, cases[i][2]);
        assert_same_scene(&scene, &before);
        assert_int_equal(scene.given, before.given);
    }
    scene_free(&scene);
    scene_free(&before);
}

static void senseless_combinations_are_refused(UNUSED_STATE)
{
    static const char *const cases[][3] = {
        {"mandelbrot", "method", "inverse"}, {"newton", "method", "inverse"},
        {"newton", "method", "distance"},    {"sierpinski", "method", "final"},
        {"walk", "function", "z^3+c"},       {"mandelbrot", "path", "circle"},
        {"walk", "path", "circle"},          {"mandelbrot", "coloring", "basins"}};
    for (int i = 0; i < COUNT_OF(cases); i++) {
        Scene scene = test_scene(SETTINGS("fractal", cases[i][0]));
        Error error;
        assert_ok(scene_check(&scene, &error), &error);
        test_set(&scene, cases[i][1], "%s", cases[i][2]);
        assert_refused(scene_check(&scene, &error), &error, cases[i][0]);
        scene_free(&scene);
    }
}

static void zero_is_a_center_to_zoom_to(UNUSED_STATE)
{
    Scene plain = test_scene(SETTINGS("zoom-to", "0.1")),
          aimed = test_scene(SETTINGS("zoom-to", "0.1", "zoom-center", "0"));
    assert_false(scene_equal(&plain, &aimed));
    assert_string_equal(decimal_text(&scene_zoom_center(&plain)->re), "-0.5");
    assert_string_equal(decimal_text(&scene_zoom_center(&aimed)->re), "0");
    test_set(&aimed, "zoom-center", "auto");
    assert_same_scene(&aimed, &plain);
    scene_free(&plain);
    scene_free(&aimed);
}

static void the_view_turns_then_stretches_then_flips(UNUSED_STATE)
{
    Scene scene = test_scene(SETTINGS("center", "1+2i", "radius", "1", "size", "40x20"));
    assert_shows(&scene, 1, 0, point_at(3, 3), 0);
    test_set(&scene, "rotate", "90");
    assert_shows(&scene, 1, 0, point_at(0, 4), 0);
    test_set(&scene, "stretch", "2");
    assert_shows(&scene, 1, 0, point_at(-1, 3), 0);
    test_set(&scene, "stretch-angle", "-270");
    assert_shows(&scene, 1, 0, point_at(0.5, 6), 0);
    test_set(&scene, "flip", "true");
    assert_shows(&scene, 1, 0, point_at(0.5, -2), 0);
    scene_free(&scene);
}

static void pixels_are_found_again_at_any_depth(UNUSED_STATE)
{
    Scene scene = test_scene(SETTINGS("center", "-0.7+0.3i", "radius", "3e-5000", "size", "101x57",
                                      "rotate", "33", "stretch", "900", "stretch-angle", "12",
                                      "flip", "true", "aspect", "0.6"));
    assert_near(view_log2_pixel(&scene), log2(6.0 / 57) - 5000 * log2(10), 1e-9);
    mpc_t point;
    mpc_init2(point, view_bits(&scene));
    view_point(point, &scene, 7.25, 50.5);
    double x, y;
    view_pixel(&scene, point, &x, &y);
    assert_near(x, 7.25, 1e-6);
    assert_near(y, 50.5, 1e-6);
    mpc_set_ui(point, 1, MPC_RNDNN);
    view_pixel(&scene, point, &x, &y);
    assert_true(fabs(x) > 1e100 && fabs(y) > 1e100);
    mpc_clear(point);
    scene_free(&scene);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_view_follows_the_fractal_unless_given),
        cmocka_unit_test(bounds_choose_a_size_only_where_none_is_given),
        cmocka_unit_test(a_refusal_names_the_value_and_changes_nothing),
        cmocka_unit_test(senseless_combinations_are_refused),
        cmocka_unit_test(zero_is_a_center_to_zoom_to),
        cmocka_unit_test(the_view_turns_then_stretches_then_flips),
        cmocka_unit_test(pixels_are_found_again_at_any_depth),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
