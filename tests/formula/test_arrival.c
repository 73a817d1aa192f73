/* Orbits that end by arriving at an attractor. */
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "io/load.h"
#include "plan/formula.h"
#include "support/judged.h"
#include "support/options.h"

#define NOVA "z-(z^3-1)/(3z^2)+c"
#define MAGNET "((z^2+c-1)/(2z+c-2))^2"
#define PLANE(function, ...)                                                                       \
    SETTINGS("function", function, "iterations", "200", "size", "25x15", __VA_ARGS__)
#define JULIA(function, ...) PLANE(function, "fractal", "julia", __VA_ARGS__)

static int arrivals(const Field *field)
{
    int count = 0;
    for (int k = 0; k < field->width * field->height; k++)
        count += field->count[k] >= 0 && field->a && field->a[k] < POINT_INFINITY;
    return count;
}

/* z_n = 2^-n, and its step 2^-(n+1) is 0.001 where n = log2 500. */
static void the_count_is_where_the_step_passes_the_tolerance(void **state)
{
    const Backends *backends = *state;
    Backend *const each[] = {backends->cpu, backends->gpu, backends->reference};
    for (int k = 0; k < COUNT_OF(each); k++) {
        const Sample sample =
            middle_sample(each[k], JULIA("z/2", "ending", "arrival", "center", "1"));
        assert_int_equal(sample.count, 9);
        assert_near(sample.count - 1 + sample.fraction, log2(500), 1e-3);
    }
}

/* Newton's map of z^2 - 1 takes each half plane to the root in it. */
static void orbits_end_at_their_attractor(void **state)
{
    const Backends *backends = *state;
    Judged judged = judged_new(backends->cpu, JULIA("(z+1/z)/2", "size", "24x14"), PRECISION_AUTO);
    assert_int_equal(judged.plan->basins.attractors, 2);
    for (int k = 0; k < 24 * 14; k++) {
        assert_true(judged.field.count[k] >= 0);
        assert_near(judged.field.a[k], k % 24 < 12 ? -1 : 1, 1e-3);
    }
    judged_free(&judged);
}

/* The cycle of z^2 - 0.9 solves z^2 + z + 0.1 = 0. */
static void a_cycle_is_one_attractor(void **state)
{
    const Backends *backends = *state;
    Judged judged =
        judged_new(backends->cpu, JULIA("z^2+c", "c", "-0.9", "ending", "arrival"), PRECISION_AUTO);
    assert_int_equal(judged.plan->basins.attractors, 1);
    const Sample sample = field_get(&judged.field, 12, 7);
    assert_true(sample.count > 0);
    assert_near(fabs(sample.a + 0.5), sqrt(0.15), 2e-3);
    judged_free(&judged);
}

/* Steps are short near the fixed point 1 of z^2 too, but they grow. */
static void no_orbit_arrives_at_a_repelling_point(void **state)
{
    const Backends *backends = *state;
    const Sample sample = middle_sample(
        backends->cpu, JULIA("z^2", "ending", "arrival", "center", "1.000001", "radius", "1e-7"));
    assert_true(sample.a == POINT_INFINITY);
    assert_int_equal(sample.count, ceil(log2(log(256) / log(1.000001))));
}

static void well_known_maps_are_exact_and_not_black(void **state)
{
    const Backends *backends = *state;
    const char *const *const scenes[] = {
        PLANE(NOVA, "start", "1", "center", "-0.31+0.01i", "radius", "0.9"),
        PLANE(MAGNET, "center", "1.3", "radius", "2.4"),
        JULIA("z^-2+c", "c", "0.3+0.4i"),
        JULIA("z(z^3+2)/(2z^3+1)", "center", "-1.2599210498948731647672106", "radius", "1e-20"),
    };
    for (int k = 0; k < COUNT_OF(scenes); k++) {
        Judged judged = judged_new(backends->cpu, scenes[k], PRECISION_AUTO);
        assert_true(arrivals(&judged.field) > 25 * 15 / 2);
        judged_free(&judged);
        assert_exact_everywhere(backends, scenes[k], 40);
    }
}

static void colors_agree_between_back_ends(void **state)
{
    const Backends *backends = *state;
    Scene scene = test_scene(JULIA(MAGNET, "c", "1.2+1.5i", "center", "-2", "radius", "1"));
    Image cpu = test_image(backends->cpu, &scene, (PlanOptions){0});
    Image gpu = test_image(backends->gpu, &scene, (PlanOptions){0});
    assert_true(image_difference(&cpu, &gpu) <= 1);
    image_free(&cpu);
    image_free(&gpu);
    scene_free(&scene);
}

static int32_t first_count(Backend *backend, const char *const *settings)
{
    Scene scene = test_scene(settings);
    Field field = test_field(backend, &scene, (PlanOptions){0});
    const int32_t count = public_count(field.count[0]);
    field_free(&field);
    scene_free(&scene);
    return count;
}

/* Far out in Magnet's plane, orbits fall to 1. */
static void numbers_count_escapes_wherever_there_are_any(void **state)
{
    Backend *cpu = ((const Backends *)*state)->cpu;
    assert_int_equal(first_count(cpu, PLANE(MAGNET, "center", "20")), -1);
    assert_true(first_count(cpu, PLANE(MAGNET, "center", "20", "ending", "arrival")) >= 0);
    assert_true(first_count(cpu, JULIA("(z+1/z)/2", "center", "9")) > 0);
    assert_int_equal(first_count(cpu, JULIA("(z+1/z)/2", "center", "9", "bailout", "64")), -1);
    assert_true(middle_sample(cpu, JULIA("z^3+c z", "c", "0.5")).count < 0);
}

/* With omega = 1/2 the step for z^3 - 1 has the multiplier -1 at each root. */
static void neutral_roots_are_reached(void **state)
{
    const Backends *backends = *state;
    const char *const *settings =
        PLANE("z^3-1", "fractal", "newton", "omega", "0.5", "iterations", "1000", "size", "24x14");
    Judged judged = judged_new(backends->cpu, settings, PRECISION_AUTO);
    assert_true(arrivals(&judged.field) > 24 * 14 * 9 / 10);
    assert_exact(&judged, 20);
    judged_free(&judged);
}

static void version_1_counts_only_escapes(UNUSED_STATE)
{
    Error error;
    Scene scene = test_scene(SETTINGS("function", MAGNET));
    char *text = scene_to_text(&scene);
    assert_ptr_equal(strstr(text, "version = 2\n"), text);
    assert_ok(load_scene_text(&scene, text, "text", &error), &error);
    assert_option(&scene, "ending", "auto");
    text[strlen("version = ")] = '1';
    assert_ok(load_scene_text(&scene, text, "text", &error), &error);
    assert_option(&scene, "ending", "escape");
    free(text);
    scene_free(&scene);
}

static void arrival_has_no_distance(UNUSED_STATE)
{
    Error error;
    Scene scene = test_scene(PLANE(MAGNET, "ending", "arrival", "relief", "1"));
    assert_refused(scene_check(&scene, &error), &error, "--ending escape");
    scene_free(&scene);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_count_is_where_the_step_passes_the_tolerance),
        cmocka_unit_test(orbits_end_at_their_attractor),
        cmocka_unit_test(a_cycle_is_one_attractor),
        cmocka_unit_test(no_orbit_arrives_at_a_repelling_point),
        cmocka_unit_test(well_known_maps_are_exact_and_not_black),
        cmocka_unit_test(colors_agree_between_back_ends),
        cmocka_unit_test(numbers_count_escapes_wherever_there_are_any),
        cmocka_unit_test(neutral_roots_are_reached),
        cmocka_unit_test(version_1_counts_only_escapes),
        cmocka_unit_test(arrival_has_no_distance),
    };
    return cmocka_run_group_tests(tests, backends_setup, backends_teardown);
}
