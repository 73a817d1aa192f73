/* The wide types, grade by grade on both fast back ends, against MPC and the reference's MPFR. */
#include <stdlib.h>

#include "base/buffer.h"
#include "base/memory.h"
#include "base/random.h"
#include "cpu/levels.h"
#include "plan/formula.h"
#include "plan/kind.h"
#include "support/scenes.h"

typedef struct Backends {
    Backend *reference, *gpu, *cpu;
    Backend *least; /* the cpu without fused operations, and with odd tiles */
} Backends;

typedef struct Type {
    Precision precision;
    int grade;
} Type;

static int open_backends(void **state)
{
    Backends *all = *state = allocate(1, sizeof *all);
    all->reference = test_backend((BackendOptions){.kind = BACKEND_REFERENCE});
    all->gpu = test_backend((BackendOptions){.kind = BACKEND_GPU});
    all->cpu = test_backend((BackendOptions){.kind = BACKEND_CPU});
    all->least =
        test_backend((BackendOptions){.kind = BACKEND_CPU, .simd = cpu_level_names[0], .tile = 7});
    return 0;
}

static int close_backends(void **state)
{
    Backends *all = *state;
    backend_close(all->reference);
    backend_close(all->gpu);
    backend_close(all->cpu);
    backend_close(all->least);
    free(all);
    return 0;
}

static Field field_in(Backend *backend, const Scene *scene, Type type, Detail detail)
{
    Error error;
    Field field;
    const PlanOptions options = {.precision = type.precision, .detail = detail, .general = true};
    Plan *outline = plan_outline(scene, &options, NULL, &error);
    assert_ok(outline, &error);
    Plan *plan = plan_build(outline, type.precision, type.grade, &options, NULL, &error);
    assert_ok(plan, &error);
    assert_int_equal(plan->grade, type.grade);
    assert_ok(field_init(&field, scene->width, scene->height, plan->detail, &error), &error);
    assert_ok(render_field(backend, plan, plan_region(plan), &field, NULL, &error), &error);
    plan_free(plan);
    plan_free(outline);
    return field;
}

typedef struct Function {
    const char *name;
    int (*exact)(mpc_ptr, mpc_srcptr, mpc_rnd_t);
} Function;

static int exact_inverse(mpc_ptr to, mpc_srcptr z, mpc_rnd_t rounding)
{
    return mpc_ui_div(to, 1, z, rounding);
}

static int exact_abs(mpc_ptr to, mpc_srcptr z, mpc_rnd_t rounding)
{
    (void)rounding;
    mpfr_set_zero(mpc_imagref(to), 1);
    return mpc_abs(mpc_realref(to), z, MPFR_RNDN);
}

/* z (0.1 + pi i) / 3, with no constant that a double holds. */
static int exact_scaled(mpc_ptr to, mpc_srcptr z, mpc_rnd_t rounding)
{
    mpfr_set_str(mpc_realref(to), "0.1", 10, MPFR_RNDN);
    mpfr_const_pi(mpc_imagref(to), MPFR_RNDN);
    mpc_mul(to, to, z, rounding);
    return mpc_div_ui(to, to, 3, rounding);
}

static const Function functions[] = {{"exp", mpc_exp},
                                     {"log", mpc_log},
                                     {"sqrt", mpc_sqrt},
                                     {"sin", mpc_sin},
                                     {"abs", exact_abs},
                                     {"1/", exact_inverse},
                                     {"(0.1+pi i)/3*", exact_scaled},
                                     {"cos", mpc_cos},
                                     {"tanh", mpc_tanh}};

/*
 * One step of the sum of `count` functions less its true value leaves the error, in units of the
 * type's last place, at points all over the plane and on its axes.
 */
static void assert_last_places(Backend *backend, Type type, const Function *first, int count)
{
    Buffer sum = {0};
    for (int k = 0; k < count; k++)
        buffer_printf(&sum, "+%s(z)", first[k].name);
    const int bits = wide_bits(type.precision, type.grade);
    Scene scene = test_scene(SETTINGS("fractal", "julia", "bailout", "1e15", "size", "1x1",
                                      "iterations", "1", "ending", "escape"));
    test_set(&scene, "function", "(0%s-c)*2^%d", sum.text, bits - 40);
    mpc_t z, term, want;
    mpc_init2(z, 600);
    mpc_init2(term, 600);
    mpc_init2(want, 600);
    for (uint32_t k = 0; k < 16; k++) {
        const double reach = k % 4 == 3 ? 1e-3 : 7;
        test_set(&scene, "center", "%.7f,%.7f", k == 1 ? 0 : reach * (2 * random_unit(k, 0, 0) - 1),
                 k % 8 == 2 ? 0 : reach * (2 * random_unit(k, 0, 1) - 1));
        decimal_complex_to_mpc(z, &scene.center);
        mpc_set_ui(want, 0, MPC_RNDNN);
        double size = 1;
        for (const Function *function = first; function < first + count; function++) {
            function->exact(term, z, MPC_RNDNN);
            mpc_add(want, want, term, MPC_RNDNN);
            size += hypot(mpfr_get_d(mpc_realref(term), MPFR_RNDN),
                          mpfr_get_d(mpc_imagref(term), MPFR_RNDN));
        }
        decimal_from_mpfr(&scene.c.re, mpc_realref(want), 0);
        decimal_from_mpfr(&scene.c.im, mpc_imagref(want), 0);
        Field got = field_in(backend, &scene, type, DETAIL_POINT);
        /* Rounding z alone moves exp z by up to |z| last places. */
        const double places = hypotf(got.a[0], got.b[0]) * 0x1p40 / size;
        if (!(places <= 10))
            fail_msg("%s is %g last places off at point %u in %d bits on %s", sum.text, places, k,
                     bits, backend->device);
        field_free(&got);
    }
    mpc_clear(z);
    mpc_clear(term);
    mpc_clear(want);
    scene_free(&scene);
    buffer_free(&sum);
}

static void the_cpu_has_every_function_in_every_grade(void **state)
{
    const Backends *all = *state;
    for (Precision precision = PRECISION_WIDE; precision <= PRECISION_WIDE32; precision++)
        for (int grade = 0; grade < wide_grades(precision); grade++)
            for (int k = 0; k < COUNT_OF(functions); k++)
                assert_last_places(k % 2 ? all->cpu : all->least, (Type){precision, grade},
                                   &functions[k], 1);
}

/* The short sums are printed as GLSL, and the whole one is interpreted. */
static void shaders_have_every_function(void **state)
{
    Backend *gpu = ((const Backends *)*state)->gpu;
    assert_last_places(gpu, (Type){PRECISION_WIDE32, 0}, functions, 4);
    assert_last_places(gpu, (Type){PRECISION_WIDE32, 2}, functions + 5, 2);
    assert_last_places(gpu, (Type){PRECISION_WIDE32, 6}, functions, COUNT_OF(functions));
    if (gpu->doubles != DOUBLES_EMULATED)
        assert_last_places(gpu, (Type){PRECISION_WIDE, 0}, functions + 2, 4);
}

static bool samples_agree(Sample got, Sample want)
{
    const double size = hypotf(want.a, want.b);
    return public_count(got.count) == public_count(want.count) &&
           fabsf(got.fraction - want.fraction) < 1e-3F &&
           hypotf(got.a - want.a, got.b - want.b) <= 1e-4 * size + 1e-30;
}

static void assert_fields_agree(const Field *got, const Field *want, const char *what)
{
    int differing = 0, changes = 0;
    for (int k = 0; k < want->width * want->height; k++) {
        const Sample should = field_get(want, k % want->width, k / want->width);
        const Sample is = field_get(got, k % want->width, k / want->width);
        if (!samples_agree(is, should) && differing++ < 3)
            print_error("sample %d should be %d %g %g %g, is %d %g %g %g\n", k, should.count,
                        should.fraction, should.a, should.b, is.count, is.fraction, is.a, is.b);
        changes += !samples_agree(should, field_get(want, 0, 0));
    }
    if (differing > 0 || changes == 0)
        fail_msg("%s: %d samples differ, and %d from the first", what, differing, changes);
}

typedef struct View {
    const char *const *settings;
    Type type;
} View;

/* Every kind of orbit and of detail, and every kind of number. */
static void views_are_those_of_exact_arithmetic(void **state)
{
    const Backends *all = *state;
    const View views[] = {
        /* The edge of a band, where the bailout is met. */
        {SETTINGS("function", "z^2+c", "center", "1.5615528128088", "radius", "1e-9", "bailout",
                  "4"),
         {PRECISION_WIDE32, 0}},
        {SETTINGS("fractal", "julia", "function", "(z^4-0.3)^2+c", "c", "1.22475+0.1i", "center",
                  "0.7400828044922852", "radius", "1e-2", "method", "distance"),
         {PRECISION_WIDE32, 1}},
        {SETTINGS("fractal", "newton", "function", "z^2-1/z", "omega", "1.1", "center",
                  "-1.20507113208761499306418483380", "radius", "1e-17"),
         {PRECISION_WIDE32, 3}},
        {SETTINGS(
             "fractal", "julia", "function", "z^2+c/z^2", "c", "-0.0625", "center",
             "0.809832261828128893714417576248132505851,0.432271482626061216301447082520863949020",
             "radius", "1e-30"),
         {PRECISION_WIDE, 1}},
        {SETTINGS("fractal", "julia", "function", "(z^3+c)/(z^3-c)", "c", "0.45+0.2i", "method",
                  "sensitivity", "radius", "2", "iterations", "20"),
         {PRECISION_WIDE32, 0}},
        {SETTINGS("fractal", "julia", "c", "-0.1226+0.7449i", "method", "final", "iterations",
                  "1001"),
         {PRECISION_WIDE32, 1}},
    };
    for (const View *view = views; view < views + COUNT_OF(views); view++) {
        Scene scene = test_scene(view->settings);
        test_set(&scene, "size", "13x10");
        if (scene.iterations == 0)
            test_set(&scene, "iterations", "300");
        Field want = field_in(all->reference, &scene, view->type, DETAIL_NONE);
        Backend *const fast[] = {all->cpu, all->least, all->gpu};
        for (int k = 0; k < COUNT_OF(fast); k++) {
            Field got = field_in(fast[k], &scene, view->type, DETAIL_NONE);
            assert_fields_agree(&got, &want, scene_function(&scene));
            field_free(&got);
        }
        field_free(&want);
        scene_free(&scene);
    }
}

/* What would differ between types, were the rule blind to it, and so flicker in a film. */
static void the_rule_sees_squeezes_and_limits(void **state)
{
    const Backends *all = *state;
    const char *const *const views[] = {
        /* The center is a critical point, and goes to c and then to the repelling fixed point -c.
         */
        SETTINGS("fractal", "julia", "function", "(z^4-0.3)^2+c", "c",
                 "-1.162232708485825260743311874265050044901837666481928319463611529", "center",
                 "0.7400828044922852505667899661638368", "radius", "1e-12"),
        /* Orbits leap from the pole to beyond 1e6, and to beyond what a float takes for infinity.
         */
        SETTINGS("fractal", "newton", "radius", "1e-4"),
        SETTINGS("fractal", "newton", "radius", "1e-5", "method", "final"),
    };
    for (int k = 0; k < COUNT_OF(views); k++) {
        Scene scene = test_scene(views[k]);
        test_set(&scene, "size", "12x10");
        test_set(&scene, "iterations", "300");
        Field want = field_in(all->reference, &scene, (Type){PRECISION_WIDE, 1}, DETAIL_POINT);
        Field got =
            test_field(all->cpu, &scene, (PlanOptions){.detail = DETAIL_POINT, .general = true});
        assert_int_equal(count_differences(&got, &want), 0);
        for (int at = 0; at < want.width * want.height && k > 0; at++)
            assert_near(hypotf(got.a[at] - want.a[at], got.b[at] - want.b[at]), 0, 1e-5);
        field_free(&got);
        field_free(&want);
        scene_free(&scene);
    }
}

/* At z = 500 the square of exp(z) overflows a double, and its inverse is nothing beside z / 2. */
static void a_divisor_that_overflows_gives_zero(void **state)
{
    Scene scene = test_scene(SETTINGS("fractal", "julia", "function", "z/2+1/exp(z)^2", "center",
                                      "500+3i", "size", "1x1", "iterations", "1", "bailout", "1e3",
                                      "ending", "escape"));
    Field got =
        field_in(((const Backends *)*state)->cpu, &scene, (Type){PRECISION_WIDE, 0}, DETAIL_POINT);
    assert_true(got.a[0] == 250 && got.b[0] == 1.5F);
    field_free(&got);
    scene_free(&scene);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_cpu_has_every_function_in_every_grade),
        cmocka_unit_test(shaders_have_every_function),
        cmocka_unit_test(a_divisor_that_overflows_gives_zero),
        cmocka_unit_test(the_rule_sees_squeezes_and_limits),
        cmocka_unit_test(views_are_those_of_exact_arithmetic),
    };
    return cmocka_run_group_tests(tests, open_backends, close_backends);
}
