/* The power and Newton shaders against the reference. */
#include <math.h>

#include "base/random.h"
#include "gpu/fixture.h"

/* Of the pixels that differ, those where the reference's count holds within a thousandth of one. */
static int stable_differences(Backend *reference, const Scene *scene, Precision precision,
                              const Field *got, const Field *want)
{
    Error error;
    Field moved;
    Plan *plan = plan_new(scene, &(PlanOptions){.precision = precision}, NULL, &error);
    assert_ok(plan && field_init(&moved, 1, 1, plan->detail, &error), &error);
    int differences = 0;
    for (int at = 0; at < want->width * want->height; at++) {
        const int32_t count = public_count(want->count[at]);
        bool counts = public_count(got->count[at]) != count;
        for (int side = 0; side < 4 && counts; side++) {
            const Region near = {at % want->width,
                                 at / want->width,
                                 1,
                                 1,
                                 1,
                                 side & 1 ? 1e-3F : -1e-3F,
                                 .dy = side & 2 ? 1e-3F : -1e-3F};
            assert_ok(render_field(reference, plan, near, &moved, NULL, &error), &error);
            counts = public_count(moved.count[0]) == count;
        }
        differences += counts;
    }
    field_free(&moved);
    plan_free(plan);
    return differences;
}

/*
 * GLSL rounds sums and products exactly but lets a quotient be 2.5 units in the last place off.
 * Counts of z^d + c involve none. Newton's steps do, and are then held to the standard.
 */
static void check_scene(const Fixture *fixture, const Scene *scene, Precision precision)
{
    Field got = test_field(fixture->gpu, scene, (PlanOptions){.precision = precision});
    Field want = test_field(fixture->reference, scene, (PlanOptions){.precision = precision});
    if (test_gpu_is_exact(fixture->gpu))
        assert_same_samples(&got, &want);
    else if (scene->fractal != FRACTAL_NEWTON)
        assert_int_equal(count_differences(&got, &want), 0);
    else
        assert_in_range(stable_differences(fixture->reference, scene, precision, &got, &want), 0,
                        want.width * want.height / 1000);
    field_free(&got);
    field_free(&want);
}

static void check(void **state, const char *const *settings)
{
    Scene scene = test_scene(settings);
    check_scene(*state, &scene, PRECISION_F32);
    check_scene(*state, &scene, PRECISION_F64);
    scene_free(&scene);
}

static void mandelbrot_and_julia(void **state)
{
    check(state, SETTINGS("size", "101x67", "iterations", "3000"));
    check(state,
          SETTINGS("size", "67x101", "iterations", "700", "fractal", "julia", "rotate", "31"));
    check(state, SETTINGS("size", "1x1", "iterations", "1"));
}

static void every_limit_around_a_block(void **state)
{
    Scene scene = test_scene(SETTINGS("size", "23x17", "center", "-0.75+0.1i", "radius", "0.1"));
    for (int limit = 1; limit < 70; limit++) {
        test_set(&scene, "iterations", "%d", limit);
        check_scene(*state, &scene, limit % 2 ? PRECISION_F32 : PRECISION_F64);
    }
    scene_free(&scene);
}

static void distances(void **state)
{
    check(state, SETTINGS("size", "61x43", "iterations", "2500", "method", "distance"));
    check(state, SETTINGS("size", "43x31", "iterations", "200", "method", "distance", "fractal",
                          "julia", "function", "z^3+c", "c", "0.4+0.1i"));
}

static void higher_degrees(void **state)
{
    check(state, SETTINGS("size", "45x31", "iterations", "150", "function", "z^7+c"));
    check(state, SETTINGS("size", "45x31", "iterations", "90", "function", "z^64+c"));
}

/* Orbits that pass the bailout and return, and bulbs that are not inside: no shortcut applies. */
static void scenes_without_shortcuts(void **state)
{
    check(state, SETTINGS("size", "51x37", "iterations", "300", "bailout", "1.1"));
    check(state, SETTINGS("size", "51x37", "iterations", "300", "start", "0.6+0.4i"));
    check(state, SETTINGS("size", "51x37", "iterations", "300", "fractal", "julia", "c", "-4",
                          "bailout", "2", "radius", "3"));
    check(state, SETTINGS("size", "51x37", "iterations", "300", "bailout", "1e15"));
    check(state, SETTINGS("size", "51x37", "iterations", "300", "radius", "300"));
}

static void edges_of_the_bulbs(void **state)
{
    check(state,
          SETTINGS("size", "31x31", "iterations", "4000", "center", "0.25", "radius", "0.01"));
    check(state,
          SETTINGS("size", "31x31", "iterations", "4000", "center", "-1.25", "radius", "0.01"));
}

/* From -3/4 + ei an orbit takes about pi / e steps, here far beyond llvmpipe's loop cap. */
static void counts_beyond_the_loop_cap(void **state)
{
    const Fixture *fixture = *state;
    Scene scene = test_scene(SETTINGS("size", "9x7", "iterations", "2000000", "center",
                                      "-0.75+0.000002i", "radius", "1e-11", "bailout", "2"));
    Field field = test_field(fixture->gpu, &scene, (PlanOptions){.precision = PRECISION_F64});
    assert_near(field_get(&field, 4, 3).count, M_PI / 2e-6, 3);
    check_scene(fixture, &scene, PRECISION_F64);
    field_free(&field);
    scene_free(&scene);
}

static void interior_costs_little(void **state)
{
    const Fixture *fixture = *state;
    static const char *const centers[] = {"-0.1", "-1", "-0.1226+0.7449i", "-1.7549"};
    Scene scene = test_scene(SETTINGS("size", "9x7", "iterations", "1e6", "radius", "0.001"));
    for (int k = 0; k < COUNT_OF(centers); k++) {
        test_set(&scene, "center", "%s", centers[k]);
        const uint64_t before = fixture->gpu->iterations;
        Field field = test_field(fixture->gpu, &scene, (PlanOptions){.precision = PRECISION_F64});
        assert_int_equal(field_get(&field, 4, 3).count, COUNT_CYCLE);
        assert_in_range(fixture->gpu->iterations - before, 0, k < 2 ? 0 : 9 * 7 * 20000);
        field_free(&field);
    }
    scene_free(&scene);
}

static void newton(void **state)
{
    check(state, SETTINGS("fractal", "newton", "size", "61x43", "iterations", "100"));
    check(state, SETTINGS("fractal", "newton", "size", "61x43", "iterations", "2000", "function",
                          "z^3-2z+2"));
    check(state,
          SETTINGS("fractal", "newton", "size", "61x43", "iterations", "500", "omega", "0.6+0.3i"));
    check(state, SETTINGS("fractal", "newton", "size", "31x21", "iterations", "900", "function",
                          "z^16-1"));
    check(state, SETTINGS("fractal", "newton", "size", "31x21", "iterations", "200", "function",
                          "(z-1)^3(z+i)(z-2)", "tolerance", "1e-12"));
}

static void random_scenes(void **state)
{
    static const char *const fractals[] = {"mandelbrot", "julia", "newton"};
    for (uint32_t seed = 0; seed < 30; seed++) {
        uint32_t draw = 0;
#define UNIFORM(low, high) ((low) + ((high) - (low)) * (double)random_unit(seed, 0, draw++))
        Scene scene = test_scene(SETTINGS("fractal", fractals[seed % 3]));
        const int width = 2 * (int)UNIFORM(0, 35) + 1, height = 2 * (int)UNIFORM(0, 25) + 1;
        const Complex center = complex_polar(0.8, 0.2 * seed), c = complex_polar(0.78, 0.21 * seed);
        test_set(&scene, "size", "%dx%d", width, height);
        test_set(&scene, "center", "%.9f,%.9f", center.re, center.im);
        test_set(&scene, "c", "%.9f,%.9f", c.re, c.im);
        test_set(&scene, "radius", "%.9f", exp(UNIFORM(-3, 0.5)));
        test_set(&scene, "rotate", "%d", (int)UNIFORM(0, 360));
        test_set(&scene, "iterations", "%d", (int)UNIFORM(1, 3000));
#undef UNIFORM
        check_scene(*state, &scene, seed % 2 ? PRECISION_F32 : PRECISION_F64);
        scene_free(&scene);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(mandelbrot_and_julia),
        cmocka_unit_test(every_limit_around_a_block),
        cmocka_unit_test(distances),
        cmocka_unit_test(higher_degrees),
        cmocka_unit_test(scenes_without_shortcuts),
        cmocka_unit_test(edges_of_the_bulbs),
        cmocka_unit_test(counts_beyond_the_loop_cap),
        cmocka_unit_test(interior_costs_little),
        cmocka_unit_test(newton),
        cmocka_unit_test(random_scenes),
    };
    return cmocka_run_group_tests(tests, open_backends, close_backends);
}
