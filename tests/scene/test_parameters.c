/* A function's parameters as options of a scene, at rest and in motion. */
#include <stdlib.h>

#include "base/memory.h"
#include "io/load.h"
#include "scene/function.h"
#include "scene/motion.h"
#include "support/options.h"

#define FAMILY "function", "param p = 1; param q = 2; z^2+c+p z+q"

static void settings_add_up(UNUSED_STATE)
{
    Scene scene = test_scene(SETTINGS("set", "Q = 1 + 2i, p=0.5,1", FAMILY));
    assert_option(&scene, "set", "p=0.5+1i q=1+2i");
    test_set(&scene, "set", "p=2/6");
    assert_option(&scene, "set", "p=1/3 q=1+2i");
    static const char *const refused[][2] = {
        {"p", "expected NAME=Z"},      {"p=", "needs a value"},
        {"p=q=1", "needs a value"},    {"=1", "cannot be a parameter"},
        {"c=1", "meaning of its own"}, {"q=3 p=x", "not a complex number"},
        {"p=1e101", "too large"}};
    Error error;
    for (int k = 0; k < COUNT_OF(refused); k++)
        assert_refused(scene_set(&scene, "set", refused[k][0], &error), &error, refused[k][1]);
    assert_option(&scene, "set", "p=1/3 q=1+2i");

    test_set(&scene, "set", "q=auto");
    Expr *function = scene_parse(&scene, &error);
    assert_ok(function, &error);
    assert_int_equal(function->parameter_count, 2);
    assert_true(function->parameters[0].value.re == 1.0 / 3 &&
                function->parameters[1].value.re == 2);
    expr_free(function);
    scene_free(&scene);
}

static void a_new_function_keeps_the_settings_that_it_uses(UNUSED_STATE)
{
    Scene scene = test_scene(SETTINGS(FAMILY, "set", "p=5 q=6"));
    test_set(&scene, "function", "z^2+qc");
    assert_option(&scene, "set", "q=6");
    test_set(&scene, "function", "auto");
    assert_option(&scene, "set", "none");
    scene_free(&scene);
}

static void a_file_may_set_several(UNUSED_STATE)
{
    Scene scene = test_scene(SETTINGS(FAMILY));
    Error error;
    assert_ok(load_scene_text(&scene, "function = a = z; a^2+p+qc\nset = p=1\nset = q = 1/3\n",
                              "text", &error),
              &error);
    assert_option(&scene, "set", "p=1 q=1/3");
    assert_ok(scene_check(&scene, &error), &error);
    scene_free(&scene);
}

static void what_cannot_be_drawn_is_refused(UNUSED_STATE)
{
    const struct {
        const char *const *settings, *words;
    } cases[] = {
        {SETTINGS("function", "z^2+c+p"), "unknown name 'p'"},
        {SETTINGS(FAMILY, "set", "r=1"), "has no parameter r"},
        {SETTINGS("fractal", "julia", "start", "nan"), "unknown name 'nan'"},
        {SETTINGS("fractal", "newton", "function", "z^2-prev"), "no room for prev"},
        {SETTINGS("method", "cloud", "start", "c"), "one map of z"},
        {SETTINGS("function", "z^2+c until z > 2", "bailout", "1e19"), "at most 1e18"},
        {SETTINGS(FAMILY, "path", "circle", "moves", "r"), "has no parameter r"},
        {SETTINGS(FAMILY, "path", "circle", "moves", "c"), "a path makes no sense"},
    };
    for (int k = 0; k < COUNT_OF(cases); k++) {
        Scene scene = test_scene(cases[k].settings);
        Error error;
        assert_refused(scene_check(&scene, &error), &error, cases[k].words);
        scene_free(&scene);
    }
}

static void assert_halfway(const char *const *settings, Complex p, Complex q)
{
    Scene scene = test_scene(settings);
    Error error;
    Motion *motion = scene_check(&scene, &error) ? motion_new(&scene, &error) : NULL;
    assert_ok(motion, &error);
    motion_scene_at_share(motion, 0.5, &scene);
    Expr *function = scene_parse(&scene, &error);
    assert_ok(function, &error);
    assert_near(complex_abs(complex_sub(function->parameters[0].value, p)), 0, 1e-9);
    assert_near(complex_abs(complex_sub(function->parameters[1].value, q)), 0, 1e-9);
    expr_free(function);
    motion_free(motion);
    scene_free(&scene);
}

static void parameters_follow_paths_and_keyframes(UNUSED_STATE)
{
    const Complex one = {1, 0}, two = {2, 0};
    assert_halfway(SETTINGS(FAMILY, "path", "line 3"), two, two);
    assert_halfway(SETTINGS(FAMILY, "fractal", "julia", "path", "line 3"), one, two);
    assert_halfway(SETTINGS(FAMILY, "path", "circle", "moves", "Q", "set", "q=3i"), one,
                   (Complex){0, -3});
    assert_halfway(SETTINGS(FAMILY, "keyframes", "4: p=3 set=q=2+2i"), two, (Complex){2, 1});
    assert_halfway(SETTINGS(FAMILY, "set", "p=3", "keyframes", "4: p=auto"), two, two);

    Error error;
    Scene scene = test_scene(SETTINGS(FAMILY, "keyframes", "4: set=r=1"));
    assert_refused(motion_new(&scene, &error), &error, "has no parameter r");
    test_set(&scene, "keyframes", "4: start=c");
    assert_refused(motion_new(&scene, &error), &error, "cannot change gradually");
    scene_free(&scene);
}

static int degree_of(const char *setting, const char *radius)
{
    Scene scene = test_scene(SETTINGS("function", "z^(p+1)+c", "set", setting, "radius", radius));
    Error error;
    Expr *function = scene_parse(&scene, &error);
    assert_ok(function, &error);
    const int degree = expr_power_degree(function);
    expr_free(function);
    scene_free(&scene);
    return degree;
}

static void a_whole_exponent_is_multiplied_out_at_depth(UNUSED_STATE)
{
    assert_int_equal(degree_of("p=2", "1e-300"), 3);
    assert_int_equal(degree_of("p=2", "1"), 0);
    assert_int_equal(
        degree_of("p=2.00000000000000000000000000000000000000000000000000001", "1e-300"), 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(settings_add_up),
        cmocka_unit_test(a_new_function_keeps_the_settings_that_it_uses),
        cmocka_unit_test(a_file_may_set_several),
        cmocka_unit_test(what_cannot_be_drawn_is_refused),
        cmocka_unit_test(parameters_follow_paths_and_keyframes),
        cmocka_unit_test(a_whole_exponent_is_multiplied_out_at_depth),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
