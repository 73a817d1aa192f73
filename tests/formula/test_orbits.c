/*
 * Orbits with variables, turns, conditions and starts, on every back end. The counts are held
 * against loops that are written out here, and owe nothing to the parser.
 */
#include <complex.h>
#include <stdlib.h>

#include "base/buffer.h"
#include "base/memory.h"
#include "cpu/levels.h"
#include "gpu/device.h"
#include "plan/formula.h"
#include "plan/kind.h"
#include "scene/view.h"
#include "support/scenes.h"

enum { REFERENCE, CPU, LEAST_CPU, GPU, BACKENDS };

static int open_backends(void **state)
{
    Backend **all = *state = allocate(BACKENDS, sizeof(Backend *));
    all[REFERENCE] = test_backend((BackendOptions){.kind = BACKEND_REFERENCE});
    all[CPU] = test_backend((BackendOptions){.kind = BACKEND_CPU});
    all[LEAST_CPU] =
        test_backend((BackendOptions){.kind = BACKEND_CPU, .simd = cpu_level_names[0], .tile = 7});
    all[GPU] = test_backend((BackendOptions){.kind = BACKEND_GPU});
    return 0;
}

static int close_backends(void **state)
{
    Backend **all = *state;
    for (int k = 0; k < BACKENDS; k++)
        backend_close(all[k]);
    free((void *)all);
    return 0;
}

typedef double complex Z;

/* Gives z_n from z_n-1; `kept` is what else the orbit remembers. For n = 0, z is the sample. */
typedef Z Rule(int n, Z z, Z sample, Z *kept);

static Z phoenix(int n, Z z, Z sample, Z *kept)
{
    const Z before = *kept;
    *kept = n == 0 ? 0 : z;
    return n == 0 ? sample : z * z + 0.5667 - 0.5 * before;
}

static Z secant(int n, Z z, Z sample, Z *kept)
{
    const Z before = *kept;
    *kept = n == 0 ? sample + 0.1 : z;
    if (n == 0)
        return sample;
    const Z next = z - (z * z * z - 1) * (z - before) / (z * z * z - before * before * before);
    return cabs(next - z) < 0.01 ? INFINITY : next;
}

static Z hybrid(int n, Z z, Z sample, Z *kept)
{
    *kept = n % 2 ? z : fabs(creal(z)) + I * fabs(cimag(z));
    return n == 0 ? 0 : *kept * *kept + sample;
}

static Z barnsley(int n, Z z, Z sample, Z *kept)
{
    *kept = creal(z) >= 0 ? z - 1 : z + 1;
    return n == 0 ? sample : *kept * (0.6 + 1.1 * I);
}

static Z mcmullen(int n, Z z, Z sample, Z *kept)
{
    *kept = z * z * z;
    return n == 0 ? cpow(sample, 1.0 / 6) : *kept + sample / *kept;
}

static Z spider(int n, Z z, Z sample, Z *kept)
{
    const Z next = n == 0 ? 1 / sample : z * z + *kept;
    *kept = n == 0 ? next : *kept / 2 + next;
    return next;
}

static Z inverted(int n, Z z, Z sample, Z *kept)
{
    *kept = z * z - 0.8 + 0.2 * I + floor(creal(z)) / 8;
    return n == 0 ? 1 / sample : *kept;
}

typedef struct Case {
    Rule *rule;
    const char *settings[11];
} Case;

static const Case cases[] = {
    {phoenix, {"fractal", "julia", "function", "z^2+c+p prev", "c", "0.5667", "set", "p=-1/2"}},
    {secant,
     {"fractal", "julia", "function",
      "init prev = z+0.1; z - (z^3-1)(z-prev)/(z^3-prev^3) until |z-prev| < 0.01"}},
    {hybrid, {"function", "z^2+c then (abs(re(z))+i abs(im(z)))^2+c"}},
    {barnsley,
     {"fractal", "julia", "function", "if z >= 0; (z-1)c; else; (z+1)c; end", "c", "0.6+1.1i",
      "radius", "6"}},
    {mcmullen, {"function", "z^3+c/z^3", "start", "c^(1/6)", "radius", "0.2"}},
    {spider,
     {"function", "plane 1/c; init z = c; init k = c; z = z^2+k; k = k/2+z", "radius", "4"}},
    {inverted,
     {"fractal", "julia", "function", "plane 1/z; z^2+c+floor(re(z))/8", "c", "-0.8+0.2i"}},
};

static Scene scene_of(const Case *which)
{
    Scene scene = test_scene(which->settings);
    static const char *const usual[][2] = {
        {"size", "29x21"}, {"center", "0.011+0.007i"}, {"iterations", "70"}, {"bailout", "1000"}};
    for (int k = 0; k < COUNT_OF(usual); k++)
        test_set(&scene, usual[k][0], "%s", usual[k][1]);
    return scene;
}

/* Moved from the pixel's center by so many pixels. */
static Z sample_at(const Scene *scene, int k, Z move)
{
    const Complex center = decimal_complex_to_complex(&scene->center);
    const int column = k % scene->width, row = k / scene->width;
    const Z offset = column + 0.5 - scene->width / 2.0 + I * (scene->height / 2.0 - row - 0.5);
    return center.re + I * center.im +
           (offset + move) * 2 * decimal_to_double(&scene->radius) / scene->height;
}

static int count_by(Rule *rule, const Scene *scene, Z sample, Z *end)
{
    Z kept = 0;
    *end = sample;
    for (int n = 0; n <= scene->iterations; n++) {
        *end = rule(n, *end, sample, &kept);
        if (!(cabs(*end) <= scene->bailout))
            return n;
    }
    return -1;
}

static void assert_counts(const Case *which, const Scene *scene, Backend *backend,
                          PlanOptions options)
{
    Field got = test_field(backend, scene, options);
    const int pixels = scene->width * scene->height;
    int stable = 0, ended = 0;
    for (int k = 0; k < pixels; k++) {
        Z end;
        const int want = count_by(which->rule, scene, sample_at(scene, k, 0), &end);
        bool holds = true;
        for (int way = 0; way < 4; way++)
            holds &= want ==
                     count_by(which->rule, scene, sample_at(scene, k, 1e-3 * cpow(I, way)), &end);
        const int count = public_count(field_get(&got, k % got.width, k / got.width).count);
        if (holds && count != want)
            fail_msg("%s in %s on %s: pixel %d has %d, not %d", scene_function(scene),
                     precision_names[options.precision], backend->device, k, count, want);
        stable += holds;
        ended += want > 1;
    }
    if (stable < pixels * 9 / 10 || ended < pixels / 4)
        fail_msg("%s shows little: %d stable, %d ended", scene_function(scene), stable, ended);
    field_free(&got);
}

static void counts_are_those_of_plain_loops(void **state)
{
    Backend **all = *state;
    for (int k = 0; k < COUNT_OF(cases); k++) {
        Scene scene = scene_of(&cases[k]);
        for (int on = 0; on < GPU; on++) {
            assert_counts(&cases[k], &scene, all[on], (PlanOptions){.precision = PRECISION_AUTO});
            assert_counts(&cases[k], &scene, all[on], (PlanOptions){.precision = PRECISION_WIDE});
        }
        const Precision types[] = {PRECISION_FLOATS, PRECISION_WIDE32};
        assert_counts(&cases[k], &scene, all[GPU], (PlanOptions){.precision = types[k % 3 == 1]});
        scene_free(&scene);
    }
}

static void assert_all_count(Backend **all, const char *function, const char *limit, int want)
{
    Scene scene = test_scene(SETTINGS("fractal", "julia", "function", function, "size", "5x3",
                                      "iterations", limit, "bailout", "10", "radius", "1"));
    for (int k = 0; k < 2 * BACKENDS; k++) {
        Field got =
            test_field(all[k / 2], &scene,
                       (PlanOptions){.precision = k % 2 ? PRECISION_WIDE32 : PRECISION_F32});
        for (int at = 0; at < got.width * got.height; at++)
            assert_int_equal(public_count(got.count[at]), want);
        field_free(&got);
    }
    scene_free(&scene);
}

/* z rests at 0 for longer than any test for cycles waits. */
static void an_orbit_repeats_only_with_all_its_variables(void **state)
{
    assert_all_count(*state, "n = n+1; n < 3000 ? 0z : 11", "4000", 3000);
    Buffer turns = {0};
    for (int k = 0; k < 52; k++)
        buffer_add(&turns, "0z then ");
    buffer_add(&turns, "11");
    assert_all_count(*state, turns.text, "100", 53);
    buffer_free(&turns);
}

/* Taking every step would not end within the hour. The limit is 1 more than a multiple of 5. */
static void whole_periods_of_turns_are_skipped(void **state)
{
    Backend **all = *state;
    Scene scene =
        test_scene(SETTINGS("fractal", "julia", "function", "0z+1 then 2 then 2 then 2 then 2",
                            "method", "final", "size", "40x30", "iterations", "2000000001"));
    for (int k = 0; k < 4; k++) {
        const PlanOptions options = {.precision = k % 2 ? PRECISION_WIDE32 : PRECISION_F32};
        Field got = test_field(all[k < 2 ? CPU : GPU], &scene, options);
        for (int at = 0; at < got.width * got.height; at++)
            assert_true(got.a[at] == 1 && got.b[at] == 0);
        field_free(&got);
    }
    scene_free(&scene);
}

/* The field holds z ln|z| over dz/dpixel, which a difference of two orbits gives. */
static void assert_distances(const Case *which, Backend *backend, Precision precision)
{
    Scene scene = scene_of(which);
    test_set(&scene, "iterations", "9");
    Field got =
        test_field(backend, &scene, (PlanOptions){precision, DETAIL_DISTANCE, .general = true});
    int checked = 0;
    for (int k = 0; k < got.width * got.height; k++) {
        Z z, left, right;
        const double h = 1e-7;
        if (count_by(which->rule, &scene, sample_at(&scene, k, 0), &z) < 1)
            continue;
        count_by(which->rule, &scene, sample_at(&scene, k, -h), &left);
        count_by(which->rule, &scene, sample_at(&scene, k, h), &right);
        const Z want = z * log(cabs(z)) / ((right - left) / (2 * h));
        assert_near(cabs(got.a[k] + I * got.b[k] - want), 0, 1e-4 * cabs(want));
        checked++;
    }
    assert_true(checked > 100);
    field_free(&got);
    scene_free(&scene);
}

static void distances_follow_variables_and_starts(void **state)
{
    Backend **all = *state;
    for (const Case *which = cases; which < cases + COUNT_OF(cases); which++) {
        if (which->rule != phoenix && which->rule != spider && which->rule != mcmullen)
            continue;
        for (int on = 0; on < GPU; on++) {
            assert_distances(which, all[on], PRECISION_F64);
            assert_distances(which, all[on], PRECISION_WIDE);
        }
        if (which->rule == spider)
            assert_distances(which, all[GPU], PRECISION_WIDE32);
    }
}

static void assert_as_reference(Backend **all, const char *const *settings, Precision precision)
{
    Scene scene = test_scene(settings);
    const PlanOptions options = {.precision = precision, .general = true};
    Field want = test_field(all[REFERENCE], &scene, options);
    int changes = 0;
    for (int k = 1; k < want.width * want.height; k++)
        changes += want.count[k] != want.count[k - 1];
    assert_true(changes > 10);
    for (int on = CPU; on < BACKENDS; on++) {
        Field got = test_field(all[on], &scene, options);
        assert_int_equal(count_differences(&got, &want), 0);
        field_free(&got);
    }
    field_free(&want);
    scene_free(&scene);
}

static void each_orbit_of_a_pair_has_its_own_variables(void **state)
{
    const char *const *settings =
        SETTINGS("fractal", "julia", "function", "init prev = z; z^2+c-prev/2", "c", "0.5667",
                 "method", "sensitivity", "size", "41x31", "radius", "0.9", "iterations", "30");
    assert_as_reference(*state, settings, PRECISION_F32);
    assert_as_reference(*state, settings, PRECISION_WIDE32);
}

/*
 * With c = -4/3 and p = -1/3, the map has the repelling fixed point 2. The view is of orbits that
 * start beside it, which a third that was rounded would leave far behind. The start is so long that
 * the gpu interprets it.
 */
static void fractions_and_starts_are_exact_at_depth(void **state)
{
    Backend **all = *state;
    const char *const *settings = SETTINGS(
        "fractal", "julia", "function", "init prev = exp(log(2+0z)); z^2+c+p prev", "c", "-4/3",
        "set", "p=-1/3", "center", "2", "radius", "1e-40", "size", "13x10", "iterations", "200");
    assert_as_reference(all, settings, PRECISION_FLOATS);

    /* The offset grows by the larger root of m^2 = 4m - 1/3, which is 3.915, at each step. */
    Scene scene = test_scene(settings);
    Field got = test_field(all[CPU], &scene, (PlanOptions){0});
    assert_in_range(field_get(&got, 12, 5).count, 40 * log(10) / log(3.915),
                    40 * log(10) / log(3.915) + 5);
    field_free(&got);
    scene_free(&scene);
}

static Precision chosen_for(const char *until)
{
    Error error;
    Scene scene = test_scene(SETTINGS("fractal", "julia", "iterations", "100", "size", "320x200"));
    test_set(&scene, "function", "z-(z^3-1)/(3z^2) until |z-prev| < %s", until);
    Plan *plan = plan_new(&scene, &(PlanOptions){0}, NULL, &error);
    assert_ok(plan, &error);
    const Precision precision = plan->precision;
    plan_free(plan);
    scene_free(&scene);
    return precision;
}

static void the_type_resolves_the_condition_of_until(UNUSED_STATE)
{
    assert_int_equal(chosen_for("1e-7"), PRECISION_F64);
    assert_int_equal(chosen_for("1e-17"), PRECISION_WIDE);
}

/* The values are those at which a constant would be folded away, or shared with another. */
static void moving_a_parameter_compiles_nothing(void **state)
{
    Backend *gpu = ((Backend **)*state)[GPU];
    static const char *const values[] = {"0.3+0.2i", "0", "1", "2", "-1", "i", "1/3", "14"};
    static const struct {
        const char *function, *method;
        Precision precision;
    } scenes[] = {{"init w = p z; z^2/(p+3) + 2 prev p + w^2 + c + 1", "escape", PRECISION_F32},
                  {"z^(p+2)/(z^(p+3)+c)", "final", PRECISION_F32},
                  {"init w = p z; z^2 + 2 prev p + w", "escape", PRECISION_WIDE32}};
    for (int k = 0; k < COUNT_OF(scenes); k++) {
        Scene scene =
            test_scene(SETTINGS("fractal", "julia", "function", scenes[k].function, "method",
                                scenes[k].method, "size", "9x7", "iterations", "20"));
        GLuint first = 0;
        for (int at = 0; at < COUNT_OF(values); at++) {
            test_set(&scene, "set", "p=%s", values[at]);
            Field field = test_field(gpu, &scene, (PlanOptions){.precision = scenes[k].precision});
            const GLuint name = ((const Gpu *)gpu)->program->name;
            first = at == 0 ? name : first;
            if (name != first)
                fail_msg("%s was compiled again for p=%s", scenes[k].function, values[at]);
            field_free(&field);
        }
        scene_free(&scene);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(counts_are_those_of_plain_loops),
        cmocka_unit_test(an_orbit_repeats_only_with_all_its_variables),
        cmocka_unit_test(whole_periods_of_turns_are_skipped),
        cmocka_unit_test(distances_follow_variables_and_starts),
        cmocka_unit_test(each_orbit_of_a_pair_has_its_own_variables),
        cmocka_unit_test(fractions_and_starts_are_exact_at_depth),
        cmocka_unit_test(the_type_resolves_the_condition_of_until),
        cmocka_unit_test(moving_a_parameter_compiles_nothing),
    };
    return cmocka_run_group_tests(tests, open_backends, close_backends);
}
