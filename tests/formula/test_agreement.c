/*
 * The fast back ends against the reference. Rational maps are rounded alike everywhere, and must
 * give the same bits. Other functions are held to the rule of `fatou compare`: of the pixels whose
 * result is the same a thousandth of a pixel away, at most one in a thousand may differ.
 */
#include <float.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/random.h"
#include "cpu/levels.h"
#include "gpu/device.h"
#include "render/compare.h"
#include "support/expressions.h"
#include "support/scenes.h"

typedef struct Backends {
    Backend *reference, *gpu;
    Backend *cpus[4]; /* each level, with its own threads and tiles */
    int cpu_count;
} Backends;

static int open_backends(void **state)
{
    Backends *all = *state = allocate(1, sizeof *all);
    all->reference = test_backend((BackendOptions){.kind = BACKEND_REFERENCE});
    all->gpu = test_backend((BackendOptions){.kind = BACKEND_GPU});
    for (int k = 0; cpu_level_names[k]; k++)
        if (cpu_level_available(cpu_level_names[k]))
            all->cpus[all->cpu_count++] = test_backend((BackendOptions){
                .kind = BACKEND_CPU, .threads = 1 + k, .simd = cpu_level_names[k], .tile = 13 * k});
    return 0;
}

static int close_backends(void **state)
{
    Backends *all = *state;
    backend_close(all->reference);
    backend_close(all->gpu);
    for (int k = 0; k < all->cpu_count; k++)
        backend_close(all->cpus[k]);
    free(all);
    return 0;
}

/* Returns how many pixels were set aside as ill conditioned. */
static int64_t assert_agreement(const Backends *all, const Scene *scene, Precision precision,
                                uint32_t level, bool gpu)
{
    Error error;
    const FrameOptions options = {.plan = {.precision = precision, .general = true}};
    Frame *frame = frame_new(all->cpus[0], scene, &options, NULL, &error);
    assert_ok(frame, &error);
    Comparison comparison = {
        .trials = {{.backend = all->cpus[level % (uint32_t)all->cpu_count]}, {.backend = all->gpu}},
        .trial_count = gpu ? 2 : 1,
        .reference.backend = all->reference};
    assert_ok(compare_run(&comparison, frame, &options.plan, NULL, &error), &error);
    for (int k = 0; k < comparison.trial_count; k++)
        if (!trial_agrees(&comparison.trials[k]))
            fail_msg("%s: %d pixels differ in %s on %s", comparison.trials[k].backend->device,
                     (int)comparison.trials[k].differing, precision_names[precision],
                     scene_to_text(scene));
    const int64_t aside = comparison.trials[comparison.trial_count - 1].set_aside;
    compare_free(&comparison);
    frame_free(frame);
    return aside;
}

/* A fraction is a quotient, which a device may leave `slack` off. */
static void assert_same_bits(Backend *backend, const Scene *scene, PlanOptions options,
                             const Field *want, float slack)
{
    Field got = test_field(backend, scene, options);
    int differing = count_differences(&got, want);
    for (int k = 0; k < want->width * want->height; k++) {
        const Sample a = field_get(&got, k % want->width, k / want->width);
        const Sample b = field_get(want, k % want->width, k / want->width);
        /* Denormal numbers are flushed by all but the reference. */
        differing += !(fabsf(a.fraction - b.fraction) <= slack) ||
                     fabsf(a.a - b.a) + fabsf(a.b - b.b) > 1e-30F;
    }
    if (differing > 0)
        fail_msg("%s differs on %s", backend->device, scene_to_text(scene));
    field_free(&got);
}

static void assert_all_same_bits(const Backends *all, const Scene *scene, Precision precision,
                                 bool gpu)
{
    const PlanOptions options = {.precision = precision, .general = true};
    Field want = test_field(all->reference, scene, options);
    for (int k = 0; k < all->cpu_count; k++)
        assert_same_bits(all->cpus[k], scene, options, &want, 0);
    const bool exact = test_gpu_is_exact(all->gpu), divides = strchr(scene_function(scene), '/');
    if (gpu && (exact || !divides))
        assert_same_bits(all->gpu, scene, options, &want, exact ? 0 : 3 * FLT_EPSILON);
    else if (gpu)
        assert_agreement(all, scene, precision, 0, true);
    field_free(&want);
}

/* Small, of odd size, and off the axes, on which branch cuts lie. */
static Scene random_scene(uint32_t seed, FunctionKind kind, const char *fractal, const char *method)
{
    Scene scene =
        test_scene(SETTINGS("fractal", fractal, "method", method, "size", "45x31", "center",
                            "0.11+0.07i", "radius", "1.6", "start", "0.4+0.3i"));
    char *text = random_function(seed, kind, 2);
    test_set(&scene, "function", "%s", text);
    free(text);
    decimal_complex_from_complex(
        &scene.c, (Complex){2 * random_unit(seed, 1, 0) - 1, 2 * random_unit(seed, 1, 1) - 1});
    return scene;
}

static void rational_maps_give_the_same_bits(void **state)
{
    static const char *const methods[] = {"escape", "final", "sensitivity"};
    for (uint32_t seed = 0; seed < 60; seed++) {
        Scene scene =
            random_scene(seed, FUNCTIONS_RATIONAL,
                         seed % 9 > 5 && seed % 3 < 2 ? "mandelbrot" : "julia", methods[seed % 3]);
        test_set(&scene, "iterations", "%u", 1 + random_bits(seed, 1, 2) % 150);
        assert_all_same_bits(*state, &scene, seed % 2 ? PRECISION_F32 : PRECISION_F64,
                             seed < 3 || seed == 7);
        scene_free(&scene);
    }
}

static void statements_give_the_same_bits(void **state)
{
    for (uint32_t seed = 0; seed < 40; seed++) {
        Scene scene = random_scene(seed, FUNCTIONS_RATIONAL, seed % 3 ? "julia" : "mandelbrot",
                                   seed % 5 ? "escape" : "final");
        char *text = random_statements(seed, 2);
        test_set(&scene, "function", "%s", text);
        free(text);
        test_set(&scene, "ending", "escape");
        test_set(&scene, "iterations", "%u", 1 + random_bits(seed, 1, 2) % 90);
        assert_all_same_bits(*state, &scene, seed % 2 ? PRECISION_F32 : PRECISION_F64, seed < 3);
        scene_free(&scene);
    }
}

/* The cpu back end copies half of a picture that it takes to be symmetric. */
static void centered_views_give_the_same_bits(void **state)
{
    static const char *const functions[] = {"z^3+cz",
                                            "z^3+c",
                                            "z^2+c/z^2",
                                            "z^2+z+c",
                                            "z^3+c/z",
                                            "iz^2+c",
                                            "conj(z)^2+c",
                                            "z^2+im(z)+c",
                                            "(abs(re(z))+i abs(im(z)))^2+c",
                                            "z^2+re(z)+c",
                                            "z^4/(z^2+z)+c",
                                            "z^2+c+prev/2",
                                            "z^2+c then z^3+c",
                                            "init prev = i; z^2+c+prev/2",
                                            "plane c+0.1; z^2+c",
                                            "z < 0 ? z^2+c : z^2-c",
                                            "z^2+c+floor(z)/9",
                                            "z^2+c until z > 1"};
    for (int k = 0; k < 3 * COUNT_OF(functions); k++) {
        Scene scene = test_scene(SETTINGS("fractal", k % 3 ? "julia" : "mandelbrot", "function",
                                          functions[k / 3], "c", k % 3 == 1 ? "-0.3" : "-0.3+0.4i",
                                          "center", "0", "size", "32x25", "iterations", "40"));
        test_set(&scene, "start", "0"); /* a critical point may need sqrt, and other bits */
        assert_all_same_bits(*state, &scene, PRECISION_F32, false);
        scene_free(&scene);
    }
}

/* The fast back ends skip the periods of an orbit that cycles; the reference takes every step. */
static void long_orbits_end_at_the_same_point(void **state)
{
    Scene scene = test_scene(
        SETTINGS("fractal", "julia", "c", "-0.1226+0.7449i", "method", "final", "size", "15x11"));
    for (int limit = 70001; limit <= 70003; limit++) {
        test_set(&scene, "iterations", "%d", limit);
        assert_all_same_bits(*state, &scene, PRECISION_F32, true);
    }
    /* A rotation never repeats, and so passes the number of trips that one dispatch may take. */
    test_set(&scene, "function", "z(0.6+0.8i)+0c");
    test_set(&scene, "size", "5x3");
    assert_all_same_bits(*state, &scene, PRECISION_F64, true);
    scene_free(&scene);
}

static void the_general_path_counts_as_the_tuned_kernel(void **state)
{
    const Backends *all = *state;
    static const char *const functions[] = {"z^2+c", "z^5+c"};
    for (int k = 0; k < 4; k++) {
        Scene scene = test_scene(SETTINGS("fractal", k % 2 ? "julia" : "mandelbrot", "function",
                                          functions[k / 2], "size", "67x41", "iterations", "500"));
        Field want = test_field(all->reference, &scene, (PlanOptions){0});
        Field got =
            test_field(k == 0 ? all->gpu : all->cpus[0], &scene, (PlanOptions){.general = true});
        assert_int_equal(count_differences(&got, &want), 0);
        field_free(&got);
        field_free(&want);
        scene_free(&scene);
    }
}

static void random_functions_agree(void **state)
{
    static const char *const kinds[][2] = {{"julia", "escape"},      {"newton", "escape"},
                                           {"mandelbrot", "escape"}, {"julia", "final"},
                                           {"julia", "distance"},    {"julia", "sensitivity"},
                                           {"newton", "final"}};
    enum { SCENES = 140, ON_GPU = 7 };
    int64_t aside = 0, pixels = 0;
    for (uint32_t seed = 0; seed < SCENES; seed++) {
        const char *const *kind = kinds[seed % COUNT_OF(kinds)];
        const bool distance = seed % COUNT_OF(kinds) == 4;
        Scene scene = random_scene(1000 + seed, distance ? FUNCTIONS_HOLOMORPHIC : FUNCTIONS_ANY,
                                   kind[0], kind[1]);
        test_set(&scene, "iterations", "25");
        aside += assert_agreement(*state, &scene, seed % 2 ? PRECISION_F32 : PRECISION_F64,
                                  seed / 2, seed < ON_GPU);
        pixels += scene.width * scene.height;
        scene_free(&scene);
    }
    assert_true(aside < pixels / 20);
}

/* After one step of the sum less its true value, the field holds the error. */
static void shaders_have_every_function_to_the_last_places(void **state)
{
    const Backends *all = *state;
    static const char sum[] = "exp(z)+2log(z)+3sqrt(z)+4sin(z)+5cos(z)+6tan(z)+7sinh(z)+8cosh(z)+"
                              "9tanh(z)+abs(z)+re(z)conj(z)-im(z)";
    Error error;
    Expr *function = expr_parse(sum, &error);
    assert_ok(function, &error);
    Scene scene = test_scene(
        SETTINGS("fractal", "julia", "method", "final", "size", "1x1", "iterations", "1"));
    test_set(&scene, "function", "%s-c", sum);
    for (uint32_t k = 0; k < 80; k++) {
        const bool single = k % 2;
        const Complex z = {random_bits(k, 0, 0) % 512 / 64.0 - 3.99F,
                           random_bits(k, 0, 1) % 512 / 64.0 - 4};
        const Complex exact = {(float)z.re, z.im},
                      want = expr_evaluate(function, exact, exact, NULL);
        decimal_complex_from_complex(&scene.center, exact);
        decimal_complex_from_complex(&scene.c, want);
        Field got = test_field(all->gpu, &scene,
                               (PlanOptions){.precision = single ? PRECISION_F32 : PRECISION_F64});
        /* The terms add up to at most about 1000. */
        assert_near(hypotf(got.a[0], got.b[0]), 0, single ? 2e-4 : 4e-13);
        field_free(&got);
    }
    scene_free(&scene);
    expr_free(function);
}

static void distances_agree(void **state)
{
    const Backends *all = *state;
    Scene scene = test_scene(SETTINGS("function", "z^3/(1+0.1z)+sqrt(c+4)c", "method", "distance",
                                      "size", "41x29", "iterations", "12"));
    const PlanOptions options = {.precision = PRECISION_F64};
    Field want = test_field(all->reference, &scene, options);
    for (int k = 0; k < 2; k++) {
        Field got = test_field(k ? all->gpu : all->cpus[0], &scene, options);
        for (int at = 0; at < want.width * want.height; at++)
            assert_near(hypotf(got.a[at] - want.a[at], got.b[at] - want.b[at]), 0,
                        1e-5 * hypotf(want.a[at], want.b[at]));
        field_free(&got);
    }
    field_free(&want);
    scene_free(&scene);
}

static void moving_c_and_omega_compiles_nothing(void **state)
{
    const Backends *all = *state;
    Scene scene = test_scene(
        SETTINGS("fractal", "newton", "function", "z^2-c/z", "size", "9x7", "iterations", "20"));
    GLuint first = 0;
    for (int k = 0; k < 4; k++) {
        test_set(&scene, "c", "%d+0.5i", k);
        test_set(&scene, "omega", "1+0.%di", k);
        Field field = test_field(all->gpu, &scene, (PlanOptions){.precision = PRECISION_F32});
        const GLuint name = ((const Gpu *)all->gpu)->program->name;
        first = k == 0 ? name : first;
        assert_int_equal(name, first);
        field_free(&field);
    }
    scene_free(&scene);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(rational_maps_give_the_same_bits),
        cmocka_unit_test(statements_give_the_same_bits),
        cmocka_unit_test(centered_views_give_the_same_bits),
        cmocka_unit_test(long_orbits_end_at_the_same_point),
        cmocka_unit_test(the_general_path_counts_as_the_tuned_kernel),
        cmocka_unit_test(random_functions_agree),
        cmocka_unit_test(shaders_have_every_function_to_the_last_places),
        cmocka_unit_test(distances_agree),
        cmocka_unit_test(moving_c_and_omega_compiles_nothing),
    };
    return cmocka_run_group_tests(tests, open_backends, close_backends);
}
