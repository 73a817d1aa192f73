/* The type that `floats` takes for z^d + c, and that it draws what MPFR does. */
#include "gpu/fixture.h"
#include "support/deep.h"

static void check_floats(const Fixture *fixture, Precision expected, int samples,
                         const char *const *settings)
{
    Error error;
    const PlanOptions floats = {.precision = PRECISION_FLOATS};
    Scene scene = test_scene(settings);
    test_set(&scene, "size", "1920x1080");
    Plan *plan = plan_new(&scene, &floats, NULL, &error);
    assert_ok(plan, &error);
    assert_string_equal(precision_names[plan->precision], precision_names[expected]);
    plan_free(plan);

    const DeepTally tally = deep_check(fixture->gpu, &scene, floats, samples);
    assert_int_equal(tally.wrong, 0);
    assert_true(tally.agreed > samples / 4 && tally.least < tally.most);
    scene_free(&scene);
}

/* With one reference at the center, single floats get 1 in 60 of these pixels wrong. */
static void single_floats_hold_the_elephant_valley(void **state)
{
    check_floats(*state, PRECISION_DELTA32, 600,
                 SETTINGS("center", "0.2549870375144766-0.0005679790528465i", "radius", "1e-8",
                          "iterations", "2000"));
}

/* A float cannot hold this c to the 1e-9 that the time in the gate needs. */
static void single_floats_pass_a_parabolic_gate(void **state)
{
    check_floats(
        *state, PRECISION_DELTA32, 100,
        SETTINGS("fractal", "julia", "c", "0.250001", "radius", "1.25", "iterations", "4000"));
}

/* Orbits stay near the critical one for thousands of steps without opening out. */
static void the_feigenbaum_point_takes_pairs(void **state)
{
    check_floats(*state, PRECISION_DEEP32, 40,
                 SETTINGS("center", "-1.401155189092", "radius", "1e-7", "iterations", "20000"));
}

/* The multiplier is 0.98: creeping to an exact repeat would take each sample some 500 steps. */
static void the_inside_of_a_julia_set_ends_in_the_trap(void **state)
{
    const Fixture *fixture = *state;
    Scene scene = test_scene(SETTINGS("fractal", "julia", "c", "0.2499", "center", "0.05+0.1i",
                                      "radius", "0.2", "iterations", "1e6", "size", "16x16"));
    const uint64_t before = fixture->gpu->iterations;
    Field field = test_field(fixture->gpu, &scene, (PlanOptions){.precision = PRECISION_DELTA32});
    for (int at = 0; at < 16 * 16; at++)
        assert_int_equal(field.count[at], COUNT_CYCLE);
    assert_in_range(fixture->gpu->iterations - before, 1, 16 * 16 * 200);
    field_free(&field);
    scene_free(&scene);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(single_floats_hold_the_elephant_valley),
        cmocka_unit_test(single_floats_pass_a_parabolic_gate),
        cmocka_unit_test(the_feigenbaum_point_takes_pairs),
        cmocka_unit_test(the_inside_of_a_julia_set_ends_in_the_trap),
    };
    return cmocka_run_group_tests(tests, open_backends, close_backends);
}
