/* The parameter plane starts at a critical point. */
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "dynamics/map.h"
#include "io/load.h"
#include "support/judged.h"
#include "support/options.h"

#define PLANE(function, ...)                                                                       \
    SETTINGS("function", function, "iterations", "200", "size", "24x14", __VA_ARGS__)

static Plan *plan_of(const char *const *settings, Error *error)
{
    Scene scene = test_scene(settings);
    Plan *plan = plan_new(&scene, &(PlanOptions){0}, NULL, error);
    scene_free(&scene);
    return plan;
}

static void assert_starts_at(const char *const *settings, const char *expected)
{
    static const Complex places[] = {{0.3, 0.2}, {-1.7, 0.6}, {2.2, -3.1}};
    Error error;
    Plan *plan = plan_of(settings, &error);
    Expr *start = expr_parse(expected, &error);
    assert_ok(plan && start, &error);
    for (int k = 0; k < COUNT_OF(places); k++) {
        const Complex got = expr_begin(plan->function, plan->start, places[k]).z;
        const Complex want = expr_evaluate(start, places[k], places[k], NULL);
        if (!(complex_abs(complex_sub(got, want)) < 1e-14))
            fail_msg("%s should start at %s: %s", settings[1], expected, plan->start_note);
    }
    expr_free(start);
    plan_free(plan);
}

static void well_known_families_start_where_the_books_do(UNUSED_STATE)
{
    static const char *const cases[][3] = {
        {"z^2+z+c", "auto", "-1/2"},
        {"z^3-3z+c", "auto", "1"},
        {"z^3-3z+c", "2", "-1"},
        {"z^-2+c", "auto", "c"},
        {"z^2+c z", "auto", "-c/2"},
        {"z^3+c/z^3", "auto", "c^(1/6)"},
        {"z^3+c/z^3", "2", "exp(-pi i/3) c^(1/6)"},
        {"z-(z^3-1)/(3z^2)+c", "auto", "1"},
        {"z(z^3+2)/(2z^3+1)+c", "auto", "1"},
        {"((z^2+c-1)/(2z+c-2))^2", "auto", "0"},
        {"((z^2+c-1)/(2z+c-2))^2", "2", "1-c"},
        {"c z(1-z)", "auto", "1/2"},
        {"c sin(z)", "auto", "pi/2"},
        {"c exp(z)", "auto", "0"},
        {"c tan(z)", "auto", "i c"},
        {"(z-1)^5+c", "auto", "1"},
        {"z^3+c z^2", "auto", "-2c/3"},
        {"z^3+c z^2+z", "auto", "(sqrt(c^2-3)-c)/3"},
        {"z^2(z-c)/(1-c z)", "auto", "(3+c^2)/(4c)-sqrt(((3+c^2)/(4c))^2-1)"},
        {"z^2+(pi+i)c z/(c+2)", "auto", "-(pi+i)c/(2c+4)"},
        {"param p=0.3; z^2+p c z+c", "auto", "-0.15c"},
        {"plane 1/c; z^2+c z", "auto", "-1/(2c)"},
        {"conj(z)^2+z+c", "auto", "0"},
    };
    for (int k = 0; k < COUNT_OF(cases); k++)
        assert_starts_at(PLANE(cases[k][0], "critical", cases[k][1]), cases[k][2]);
    assert_starts_at(PLANE("z^2+z+c", "start", "0"), "0");
}

static void the_choice_is_told_or_refused(UNUSED_STATE)
{
    static const char *const cases[][2] = {{"z^2+c z", "at -c/2, a critical point"},
                                           {"z^3-3z+c", "number 1 of the 2"},
                                           {"z^4+c z^2+z+c", "no formula"}};
    Error error;
    for (int k = 0; k < COUNT_OF(cases); k++) {
        Plan *plan = plan_of(PLANE(cases[k][0], "start", "auto"), &error);
        assert_ok(plan, &error);
        assert_non_null(strstr(plan->start_note, cases[k][1]));
        plan_free(plan);
    }
    assert_refused(plan_of(PLANE("z^3-3z+c", "critical", "3"), &error), &error, "among the 2");
    assert_refused(plan_of(PLANE("z^3-3z+c", "critical", "1", "start", "1"), &error), &error,
                   "cannot go with a start");
}

/*
 * With w = z + k/2, z^2 + k z + b is w^2 + b + k/2 - k^2/4, whose critical orbit is that of 0. Each
 * function here is so w^2 + c, but for the bailout, which a few counts feel.
 */
static void deep_views_are_those_of_the_conjugate_map(void **state)
{
    static const char *const functions[] = {"z^2+pi z+c-pi/2+pi^2/4",
                                            "z^2+e c z+c-e c/2+(e c)^2/4"};
    const Backends *backends = *state;
#define DEEP "center", "i", "radius", "1e-60", "bailout", "1e9", "iterations", "400"
    Judged want = judged_new(backends->cpu, PLANE("z^2+c", DEEP), PRECISION_AUTO);
    for (int k = 0; k < COUNT_OF(functions); k++) {
        Judged got = judged_new(backends->cpu, PLANE(functions[k], DEEP), PRECISION_AUTO);
        assert_true(got.field.count[0] > 100);
        assert_int_equal(count_differences(&got.field, &want.field), 0);
        judged_free(&got);
    }
    judged_free(&want);
}

static void moving_starts_are_exact_everywhere(void **state)
{
    assert_exact_everywhere(*state, PLANE("z^3+c/z^3", "radius", "0.25"), 40);
    assert_exact_everywhere(*state, PLANE("z^-2+c", "center", "0.01i"), 40);
}

static void single_orbits_start_there_too(UNUSED_STATE)
{
    Error error;
    Map map;
    Scene scene = test_scene(PLANE("z^2+c z", "c", "3"));
    assert_ok(map_init(&map, &scene, &error), &error);
    assert_near(map_begin(&map, map.start).re, -1.5, 0);
    map_free(&map);
    scene_free(&scene);
}

static void stored_scenes_keep_their_start(UNUSED_STATE)
{
    static const char *const cases[][2] = {{"version = 1\nfunction = z^2+z+c", "0"},
                                           {"version = 2\nfunction = z^2+z+c", "auto"},
                                           {"version = 2\nfunction = z^2+z+c\nstart = 0", "0"}};
    for (int k = 0; k < COUNT_OF(cases); k++) {
        Error error;
        Scene scene;
        scene_init(&scene);
        assert_ok(load_scene_text(&scene, cases[k][0], "text", &error), &error);
        assert_option(&scene, "start", cases[k][1]);
        char *text = scene_to_text(&scene);
        assert_ok(load_scene_text(&scene, text, "text", &error), &error);
        assert_option(&scene, "start", cases[k][1]);
        free(text);
        scene_free(&scene);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(well_known_families_start_where_the_books_do),
        cmocka_unit_test(the_choice_is_told_or_refused),
        cmocka_unit_test(deep_views_are_those_of_the_conjugate_map),
        cmocka_unit_test(moving_starts_are_exact_everywhere),
        cmocka_unit_test(single_orbits_start_there_too),
        cmocka_unit_test(stored_scenes_keep_their_start),
    };
    return cmocka_run_group_tests(tests, backends_setup, backends_teardown);
}
