/* The disc of plan/trap.h against mathematics and brute force, and what it does for back ends. */
#include <fenv.h>
#include <math.h>

#include "base/memory.h"
#include "base/random.h"
#include "cpu/levels.h"
#include "plan/trap.h"
#include "support/scenes.h"

#define JULIA(c) "fractal", "julia", "c", c

typedef const char *const Settings[12];

static Trap trap_of(Complex c, int degree, int32_t limit, double bailout)
{
    Plan plan = {.julia = true, .c = c, .degree = degree, .iterations = limit, .bailout = bailout};
    plan.scene.width = 1920;
    plan.scene.height = 1080;
    return trap_find(&plan, 0x1p-24);
}

/* The c of z^d + c that has a fixed point w with the multiplier d w^(d-1). */
static Complex with_multiplier(int degree, double modulus, double angle)
{
    const double size = pow(modulus / degree, 1.0 / (degree - 1)), turn = angle / (degree - 1);
    return complex_sub(complex_polar(size, turn), complex_polar(pow(size, degree), degree * turn));
}

/* Every step is pushed outward from the disc's center by as much as a float's rounding of c. */
static void assert_rim_stays(Trap trap, Complex c, int degree, int32_t steps, double bailout)
{
    for (int k = 0; k < 96; k++) {
        Complex z = complex_add(trap.center, complex_polar(sqrt(trap.norm), k * M_PI / 48));
        for (int32_t n = 0; n <= steps; n++) {
            if (!(complex_norm(z) <= bailout * bailout))
                check_fail(__FILE__, __LINE__, "z^%d + %.17g,%.17g: point %d escapes at step %d",
                           degree, c.re, c.im, k, n);
            Complex power = z;
            for (int d = 1; d < degree; d++)
                power = complex_mul(power, z);
            z = complex_add(power, c);
            z.re += copysign(0x1p-24 * c.re, z.re - trap.center.re);
            z.im += copysign(0x1p-24 * c.im, z.im - trap.center.im);
        }
    }
}

static void known_basins_are_nearly_filled(UNUSED_STATE)
{
    /* The unit disc; then the disc that reaches to the repelling fixed point 0.6. */
    Trap trap = trap_of((Complex){0, 0}, 2, 1000, 256);
    assert_near(sqrt(trap.norm), 0.9, 0.1);
    trap = trap_of((Complex){0.24, 0}, 2, 1000, 256);
    assert_near(trap.center.re + sqrt(trap.norm), 0.55, 0.05);
    assert_int_equal(trap.count, COUNT_CYCLE);
    trap = trap_of((Complex){0, 0}, 2, 1000, 0.5);
    assert_near(sqrt(trap.norm), 0.45, 0.05);

    assert_int_equal(trap_of((Complex){-1, 0}, 2, 1000, 256).period, 2);
    assert_int_equal(trap_of((Complex){-0.1226, 0.7449}, 2, 1000, 256).period, 3);
    assert_int_equal(trap_of((Complex){-1.985424253, 0}, 2, 1000, 256).period, 5);
}

static void sets_without_an_inside_have_none(UNUSED_STATE)
{
    static const Complex none[] = {{0, 1}, {-2, 0}, {0.26, 0}, {-0.8, 0.156}, {3, 0}, {1e50, 0}};
    for (int k = 0; k < COUNT_OF(none); k++)
        assert_true(trap_of(none[k], 2, 1000, 256).norm == 0);
    /* The orbit of 0 takes about pi / sqrt(c - 1/4) = 3142 steps to escape. */
    assert_true(trap_of((Complex){0.250001, 0}, 2, 4000, 256).norm == 0);
}

/* Rounding can carry an orbit through a parabolic point, so nothing there holds forever. */
static void neutral_cycles_hold_up_to_the_limit(UNUSED_STATE)
{
    const Complex neutral[] = {{0.25, 0}, {-0.75, 0}, with_multiplier(2, 1, M_PI * (sqrt(5) - 1))};
    for (int k = 0; k < COUNT_OF(neutral); k++) {
        const Trap trap = trap_of(neutral[k], 2, 1000, 256);
        assert_true(trap.norm > 0.01);
        assert_int_equal(trap.count, COUNT_UNDECIDED);
        assert_rim_stays(trap, neutral[k], 2, 1000, 2);
    }
}

static void no_rim_escapes(UNUSED_STATE)
{
    int found = 0;
    for (uint32_t seed = 0; seed < 300; seed++) {
        const int degree = seed % 3 ? 2 : 3 + (int)seed / 3 % 6;
        const double off = pow(10, -0.5 - 4 * random_unit(seed, 0, 0));
        const double modulus = seed % 2 ? 1 - off : 1 + off, bailout = seed % 7 ? 2 : 0.9;
        const Complex c = with_multiplier(degree, modulus, 2 * M_PI * random_unit(seed, 0, 1));
        const Trap trap = trap_of(c, degree, 500, bailout);
        if (modulus < 0.99 && bailout == 2)
            assert_true(trap.norm > 0 && trap.count == COUNT_CYCLE);
        if (trap.norm > 0)
            assert_rim_stays(trap, c, degree, trap.count == COUNT_CYCLE ? 4000 : 500, bailout);
        found += trap.norm > 0;
    }
    assert_in_range(found, 150, 300);
}

/* Every 23rd sample of a picture, which is large so that a long proof pays. */
static Field sparse_field(Backend *backend, const Plan *plan)
{
    const Region region = {.width = 83, .height = 46, .step = 23};
    Error error;
    Field field;
    assert_ok(field_init(&field, region.width, region.height, plan->detail, &error), &error);
    assert_ok(render_field(backend, plan, region, &field, NULL, &error), &error);
    return field;
}

/* Holds a back end to the reference, and returns its steps for each sample that is inside. */
static double steps_inside(Backend *backend, const Plan *plan, const Field *want)
{
    const uint64_t before = backend->iterations;
    Field got = sparse_field(backend, plan);
    assert_int_equal(count_differences(&got, want), 0);
    double steps = (double)(backend->iterations - before), inside = 0;
    for (int i = 0; i < got.width * got.height; i++) {
        steps -= got.count[i] > 0 ? got.count[i] : 0;
        inside += got.count[i] < 0;
    }
    field_free(&got);
    assert_true(inside > 50);
    return steps / inside;
}

/* All but the last would take the whole limit, or most of it, to repeat exactly. */
static void back_ends_stop_early_and_change_no_count(UNUSED_STATE)
{
    static Settings scenes[] = {
        {JULIA("-0.7301")},                              /* multiplier -0.98 */
        {JULIA("0.2826+0.442i"), "method", "distance"},  /* about 0.98 i */
        {JULIA("-0.47293+0.58426i")},                    /* period 5, modulus 0.98 */
        {JULIA("-1.24")},                                /* period 2, which divides blocks */
        {JULIA("-0.3905408702184+0.5867879073469687i")}, /* a Siegel disc */
        {JULIA("0.384"), "function", "z^3+c"},           /* beside the cusp 0.3849 */
        {JULIA("-0.12+0.75i"), "bailout", "1.1", "rotate", "9"},
    };
    Backend *reference = test_backend((BackendOptions){.kind = BACKEND_REFERENCE});
    Backend *backends[] = {test_backend((BackendOptions){.kind = BACKEND_CPU}),
                           test_backend((BackendOptions){.kind = BACKEND_GPU})};
    for (int k = 0; k < 2 * COUNT_OF(scenes); k++) {
        const Precision precision = k % 2 ? PRECISION_F64 : PRECISION_F32;
        Scene scene = test_scene(scenes[k / 2]);
        Error error;
        test_set(&scene, "size", "1920x1080");
        test_set(&scene, "iterations", "1000");
        Plan *plan = plan_new(&scene, &(PlanOptions){.precision = precision}, NULL, &error);
        assert_ok(plan, &error);
        Field want = sparse_field(reference, plan);
        for (int b = 0; b < COUNT_OF(backends); b++)
            assert_near(steps_inside(backends[b], plan, &want), 0, 250);
        field_free(&want);
        plan_free(plan);
        scene_free(&scene);
    }
    backend_close(backends[0]);
    backend_close(backends[1]);
    backend_close(reference);
}

/* On one thread the work is the caller's, and so is the flag that a denormal result raises. */
static bool underflows(Backend *backend, const Scene *scene, Precision precision)
{
    Error error;
    Field field;
    Plan *plan = plan_new(scene, &(PlanOptions){.precision = precision}, NULL, &error);
    assert_ok(plan, &error);
    assert_ok(field_init(&field, scene->width, scene->height, plan->detail, &error), &error);
    feclearexcept(FE_UNDERFLOW);
    assert_ok(render_field(backend, plan, plan_region(plan), &field, NULL, &error), &error);
    const bool raised = fetestexcept(FE_UNDERFLOW);
    field_free(&field);
    plan_free(plan);
    return raised;
}

static void no_orbit_sinks_into_the_denormals(UNUSED_STATE)
{
    static Settings scenes[] = {
        {JULIA("0.24")}, {JULIA("-0.7")}, {JULIA("-1.2")}, {JULIA("-1.77")}, {"center", "-0.7"}};
    Backend *reference = test_backend((BackendOptions){BACKEND_REFERENCE, .threads = 1});
    Scene scene = test_scene(SETTINGS(JULIA("0.24"), "size", "9x6", "iterations", "5000"));
    assert_true(underflows(reference, &scene, PRECISION_F32));
    scene_free(&scene);
    backend_close(reference);

    for (const char *const *level = cpu_level_names; *level; level++) {
        if (!cpu_level_available(*level))
            continue;
        Backend *cpu = test_backend((BackendOptions){BACKEND_CPU, .threads = 1, .simd = *level});
        for (int k = 0; k < 4 * COUNT_OF(scenes); k++) {
            scene = test_scene(scenes[k / 4]);
            test_set(&scene, "size", "321x181");
            test_set(&scene, "iterations", "5000");
            test_set(&scene, "method", k & 1 ? "distance" : "escape");
            if (underflows(cpu, &scene, k & 2 ? PRECISION_F64 : PRECISION_F32))
                check_fail(__FILE__, __LINE__, "%s underflows in case %d", *level, k);
            scene_free(&scene);
        }
        backend_close(cpu);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(known_basins_are_nearly_filled),
        cmocka_unit_test(sets_without_an_inside_have_none),
        cmocka_unit_test(neutral_cycles_hold_up_to_the_limit),
        cmocka_unit_test(no_rim_escapes),
        cmocka_unit_test(back_ends_stop_early_and_change_no_count),
        cmocka_unit_test(no_orbit_sinks_into_the_denormals),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
