/* Periods, multipliers and distances of the inside, against closed forms and known centers. */
#include <complex.h>
#include <stdlib.h>

#include "base/memory.h"
#include "support/scenes.h"

/* The multiplier of the cycle with this period, which attracts where it is below 1. */
typedef double complex Multiplier(double complex c, int period);

static double complex of_square(double complex c, int period)
{
    return period == 1 ? 1 - csqrt(1 - 4 * c) : 4 * (c + 1);
}

static double complex of_logistic(double complex c, int period)
{
    return period == 2 ? 4 + 2 * c - c * c : cabs(c) < 1 ? c : 2 - c;
}

static void assert_closed_forms(Backend *backend, const Scene *scene, PlanOptions options,
                                Multiplier *multiplier)
{
    options.detail = DETAIL_PERIOD;
    Field periods = test_field(backend, scene, options);
    options.detail = DETAIL_MULTIPLIER;
    Field found = test_field(backend, scene, options);
    const double pixel = 2 * decimal_to_double(&scene->radius) / scene->height;
    int seen[3] = {0};
    for (int k = 0; k < scene->width * scene->height; k++) {
        const int x = k % scene->width, y = k / scene->width;
        const double complex c =
            decimal_to_double(&scene->center.re) +
            pixel * (x + 0.5 - scene->width / 2.0 + I * (scene->height / 2.0 - y - 0.5));
        const int want = cabs(multiplier(c, 1)) < 1 ? 1 : cabs(multiplier(c, 2)) < 1 ? 2 : 0;
        const int32_t got = sample_period(field_get(&periods, x, y));
        seen[want]++;
        if (want ? got != want : got == 1 || got == 2)
            fail_msg("%s: period %d at %g%+gi in %s", backend->device, got, creal(c), cimag(c),
                     precision_names[options.precision]);
        assert_true((got == 0) == (periods.count[k] >= 0));
        if (want)
            assert_near(cabs(found.a[k] + I * found.b[k] - multiplier(c, want)), 0, 1e-5);
    }
    assert_true(seen[1] > 100 && seen[2] > 10);
    field_free(&periods);
    field_free(&found);
}

static void periods_one_and_two_have_their_closed_forms(UNUSED_STATE)
{
    Scene square = test_scene(
        SETTINGS("center", "-0.5", "radius", "0.7", "size", "63x48", "iterations", "300"));
    Scene logistic = test_scene(SETTINGS("function", "c z(1-z)", "center", "1", "radius", "1.1",
                                         "size", "101x42", "iterations", "300"));
    for (BackendKind kind = BACKEND_GPU; kind <= BACKEND_REFERENCE; kind++) {
        Backend *backend = test_backend((BackendOptions){.kind = kind});
        assert_closed_forms(backend, &square, (PlanOptions){0}, of_square);
        assert_closed_forms(backend, &square, (PlanOptions){.precision = PRECISION_DEEP},
                            of_square);
        assert_closed_forms(backend, &logistic, (PlanOptions){0}, of_logistic);
        if (kind == BACKEND_CPU)
            assert_closed_forms(backend, &square,
                                (PlanOptions){.precision = PRECISION_DEEP, .general = true},
                                of_square);
        backend_close(backend);
    }
    scene_free(&logistic);
    scene_free(&square);
}

/* Each center is a root of z_period(c) = 0, and the view lies well within its component. */
static void known_centers_have_their_periods(UNUSED_STATE)
{
    static const struct {
        int period;
        const char *settings[12];
    } centers[] = {
        {3, {"center", "-1.754877666246693", "radius", "1e-4"}},
        {3, {"center", "-0.122561166876654+0.744861766619744i", "radius", "1e-3"}},
        {4, {"center", "-1.310702641336833", "radius", "1e-3"}},
        {8, {"center", "-1.381547484432061", "radius", "1e-4"}},
        {2, {"function", "z^3+c", "center", "i", "radius", "1e-3"}},
        {3, {"fractal", "julia", "c", "-0.122561166876654+0.744861766619744i", "radius", "0.1"}},
        {998,
         {"center", "-0.74364388703715887077806454349364258+0.1318259042053122928210973548747673i",
          "radius", "1e-17", "iterations", "20000"}},
        {89,
         {"function", "fold(z)^2+c", "center",
          "-1.8000000000000000060550020242409557969325959604441", "radius", "1e-32", "iterations",
          "2000"}},
    };
    Backend *const backends[] = {test_backend((BackendOptions){.kind = BACKEND_CPU}),
                                 test_backend((BackendOptions){.kind = BACKEND_GPU})};
    for (int k = 0; k < 2 * COUNT_OF(centers); k++) {
        Scene scene = test_scene(centers[k / 2].settings);
        test_set(&scene, "size", "5x3");
        Field periods = test_field(backends[k % 2], &scene,
                                   (PlanOptions){PRECISION_FLOATS, .detail = DETAIL_PERIOD});
        Field multipliers = test_field(
            backends[k % 2], &scene, (PlanOptions){PRECISION_FLOATS, .detail = DETAIL_MULTIPLIER});
        for (int at = 0; at < 15; at++)
            assert_int_equal(sample_period(field_get(&periods, at % 5, at / 5)),
                             centers[k / 2].period);
        assert_near(hypotf(multipliers.a[7], multipliers.b[7]), 0, 1e-6);
        field_free(&multipliers);
        field_free(&periods);
        scene_free(&scene);
    }
    backend_close(backends[0]);
    backend_close(backends[1]);
}

/*
 * In the disc of period 2, at r from its center, the estimate is (1/16 - r^2) / (1/2), which tends
 * to the true 1/4 - r at the edge. It shows as the level sqrt(s / (s + 0.02)), for a share s of the
 * picture's height.
 */
static void the_distance_in_a_disc_is_that_of_its_formula(UNUSED_STATE)
{
    Error error;
    Backend *cpu = test_backend((BackendOptions){.kind = BACKEND_CPU});
    Scene scene = test_scene(
        SETTINGS("center", "-1", "radius", "0.25", "size", "1x40", "interior", "distance"));
    Frame *frame = frame_new(cpu, &scene, &(FrameOptions){0}, NULL, &error);
    assert_ok(frame, &error);
    Field field;
    assert_ok(field_init(&field, 1, 40, DETAIL_NONE, &error), &error);
    assert_ok(render_field(cpu, frame->plan, plan_region(frame->plan), &field, NULL, &error),
              &error);
    for (int y = 0; y < 40; y++) {
        const double r = (y - 19.5) / 80, share = 2 * (1.0 / 16 - r * r) / 0.5;
        assert_near(look_in(field.fraction[y]), sqrt(share / (share + 0.02)), 1e-3);
    }
    field_free(&field);
    frame_free(frame);
    scene_free(&scene);
    backend_close(cpu);
}

/* The rabbit's three cycle points lie in three components, which take three colors. */
static void a_julia_set_shows_the_basins_of_its_cycle(UNUSED_STATE)
{
    Backend *cpu = test_backend((BackendOptions){.kind = BACKEND_CPU});
    Scene scene = test_scene(SETTINGS("fractal", "julia", "c", "-0.1226+0.7449i", "interior",
                                      "period", "radius", "1", "size", "101x101"));
    Image image = test_image(cpu, &scene, (PlanOptions){0});
    const uint8_t *const at[] = {image_at(&image, 50, 50), image_at(&image, 44, 12),
                                 image_at(&image, 17, 22)};
    for (int k = 0; k < 3; k++) {
        const uint8_t *a = at[k], *b = at[(k + 1) % 3];
        assert_true(a[0] + a[1] + a[2] > 200);
        assert_true(abs(a[0] - b[0]) + abs(a[1] - b[1]) + abs(a[2] - b[2]) > 80);
    }
    image_free(&image);
    scene_free(&scene);
    backend_close(cpu);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(periods_one_and_two_have_their_closed_forms),
        cmocka_unit_test(known_centers_have_their_periods),
        cmocka_unit_test(the_distance_in_a_disc_is_that_of_its_formula),
        cmocka_unit_test(a_julia_set_shows_the_basins_of_its_cycle),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
