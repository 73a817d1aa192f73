/* Where the marks of sierpinski, walk and cloud fall, against geometry done here. */
#include "points/walk.h"
#include "support/scenes.h"

enum { SIDE = 200 };

/* A square view, SIDE pixels high. */
static Field field_of(const char *const *settings)
{
    Backend *backend = test_backend((BackendOptions){.kind = BACKEND_CPU});
    Scene scene = test_scene(settings);
    test_set(&scene, "size", "%dx%d", SIDE, SIDE);
    const Field field = test_field(backend, &scene, (PlanOptions){0});
    scene_free(&scene);
    backend_close(backend);
    return field;
}

static Complex point_of(int at, Complex center, double radius)
{
    const int x = at % SIDE, y = at / SIDE;
    const Complex offset = {x + 0.5 - SIDE / 2.0, SIDE / 2.0 - y - 0.5};
    return complex_add(center, complex_scale(offset, 2 * radius / SIDE));
}

static double distance_to_line(Complex at, Complex from, Complex to)
{
    const Complex local = complex_div(complex_sub(at, from), complex_sub(to, from));
    return hypot(fmax(0, fmax(-local.re, local.re - 1)), local.im) *
           complex_abs(complex_sub(to, from));
}

/* The smallest mark reaches 0.72 pixels; a hundredth either way is left to rounding. */
static void a_walk_is_a_line_colored_by_step(UNUSED_STATE)
{
    enum { STEPS = 12 };
    Complex corners[STEPS + 1] = {{0, 0}}, low = {0, 0}, high = {0, 0};
    for (int n = 1; n <= STEPS; n++) {
        corners[n] = complex_add(corners[n - 1], walk_step(7, 0, (uint32_t)n - 1));
        assert_near(complex_abs(complex_sub(corners[n], corners[n - 1])), 1, 1e-14);
        low = (Complex){fmin(low.re, corners[n].re), fmin(low.im, corners[n].im)};
        high = (Complex){fmax(high.re, corners[n].re), fmax(high.im, corners[n].im)};
    }
    /* The view cuts off the walk's ends. */
    const double radius = 0.8 * fmax(high.re - low.re, high.im - low.im) / 2;
    Field field =
        field_of(SETTINGS("fractal", "walk", "points", "12", "seed", "7", "radius", "0.8"));
    for (int at = 0; at < SIDE * SIDE; at++) {
        const Complex point = point_of(at, complex_scale(complex_add(low, high), 0.5), radius);
        int least = -1, most = -1;
        for (int n = 0; n < STEPS; n++) {
            const double pixels =
                distance_to_line(point, corners[n], corners[n + 1]) * SIDE / (2 * radius);
            least = pixels < 0.71 ? n : least;
            most = pixels < 0.73 ? n : most;
        }
        assert_true(field.count[at] >= least && field.count[at] <= most);
    }
    field_free(&field);
}

/* To within `size`: the nearest of the three halves is taken, until they are that small. */
static double distance_to_sierpinski(Complex at, double size, int *corner)
{
    const Complex corners[] = {{0, sqrt(0.75)}, {-1, -sqrt(0.75)}, {1, -sqrt(0.75)}};
    double distance = 0;
    *corner = -1;
    for (int level = 0; ldexp(size, level) < 1; level++) {
        int nearest = 0;
        for (int k = 1; k < 3; k++)
            if (complex_norm(complex_sub(at, corners[k])) <
                complex_norm(complex_sub(at, corners[nearest])))
                nearest = k;
        *corner = *corner < 0 ? nearest : *corner;
        distance = ldexp(complex_abs(complex_sub(at, corners[nearest])), -level);
        at = complex_sub(complex_scale(at, 2), corners[nearest]);
    }
    return distance;
}

static void check_sierpinski(const char *const *settings, Complex center, double radius)
{
    Field field = field_of(settings);
    const double pixel = 2 * radius / SIDE;
    int near = 0, drawn = 0;
    for (int at = 0; at < SIDE * SIDE; at++) {
        int corner;
        const double pixels =
            distance_to_sierpinski(point_of(at, center, radius), pixel / 100, &corner) / pixel;
        near += pixels < 0.25;
        drawn += pixels < 0.25 && field.count[at] == corner;
        assert_true(field.count[at] < 0 || pixels < 0.75);
    }
    /* All but those where two corners' parts touch, or that chance has missed. */
    assert_true(near > 1000 && drawn > 0.98 * near);
    field_free(&field);
}

static void the_chaos_game_fills_the_triangle_at_any_zoom(UNUSED_STATE)
{
    check_sierpinski(SETTINGS("fractal", "sierpinski", "radius", "1.1"), (Complex){0, 0}, 1.1);
    check_sierpinski(SETTINGS("fractal", "sierpinski", "center", "0.3", "radius", "1e-10"),
                     (Complex){0.3, 0}, 1e-10);
}

/* Under z^2, |z| passes 256 at the least n with 2^n log |z| > log 256. */
static int count_under_squaring(double modulus, int limit)
{
    return modulus <= 1 ? limit : (int)fmin(floor(log2(log(256) / log(modulus))) + 1, limit);
}

static void a_cloud_is_even_and_shows_each_count(UNUSED_STATE)
{
    Field field = field_of(SETTINGS("fractal", "julia", "c", "0", "method", "cloud", "points",
                                    "20000", "radius", "2", "iterations", "50"));
    const double reach = 0.72 * 4 / SIDE;
    int hits[4] = {0};
    for (int at = 0; at < SIDE * SIDE; at++) {
        const Complex point = point_of(at, (Complex){0, 0}, 2);
        if (field.count[at] < 0)
            continue;
        hits[(point.re > 0) + 2 * (point.im > 0)]++;
        assert_in_range(field.count[at], count_under_squaring(complex_abs(point) + reach, 50),
                        count_under_squaring(complex_abs(point) - reach, 50));
    }
    /* Independent discs leave a share exp(-density * area) bare; 0.025 is four deviations. */
    for (int quarter = 0; quarter < 4; quarter++)
        assert_near(hits[quarter] / (SIDE * SIDE / 4.0), 1 - exp(-0.5 * M_PI * 0.72 * 0.72), 0.025);
    field_free(&field);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_walk_is_a_line_colored_by_step),
        cmocka_unit_test(the_chaos_game_fills_the_triangle_at_any_zoom),
        cmocka_unit_test(a_cloud_is_even_and_shows_each_count),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
