/* The facts that a course in complex dynamics teaches, as fatou finds them. */
#include <stdlib.h>

#include "base/memory.h"
#include "dynamics/periodic.h"
#include "points/walk.h"
#include "support/maps.h"

static const Complex zero = {0, 0};

static Field field_of(const char *const *settings, PlanOptions options)
{
    Backend *backend = test_backend((BackendOptions){.kind = BACKEND_CPU});
    Scene scene = test_scene(settings);
    const Field field = test_field(backend, &scene, options);
    scene_free(&scene);
    backend_close(backend);
    return field;
}

static void squaring_sends_two_away(UNUSED_STATE)
{
    const double want[] = {2, 4, 16, 256, 65536};
    Complex z[8];
    Map map = test_map(SETTINGS("c", "0"));
    const Orbit orbit = orbit_follow(&map, (Complex){2, 0}, 100);
    assert_int_equal(orbit.fate, FATE_ESCAPES);
    assert_int_equal(orbit_points(&map, (Complex){2, 0}, &orbit, z, COUNT_OF(z)), COUNT_OF(want));
    for (int n = 0; n < COUNT_OF(want); n++)
        assert_true(z[n].re == want[n] && z[n].im == 0);
    map_free(&map);
}

static void under_squaring_zero_attracts_and_one_repels(UNUSED_STATE)
{
    const Orbit inner = test_orbit(SETTINGS("c", "0"), (Complex){1 - 1e-9, 0}, 100);
    assert_cycle(inner, 1, zero, CYCLE_SUPERATTRACTING);
    assert_near(complex_abs(inner.cycle.point), 0, 1e-15);
    assert_cycle(test_orbit(SETTINGS("c", "0"), (Complex){1, 0}, 100), 1, (Complex){2, 0},
                 CYCLE_REPELLING);
    assert_int_equal(test_orbit(SETTINGS("c", "0"), (Complex){1 + 1e-9, 0}, 100).fate,
                     FATE_ESCAPES);
}

static void roots_of_unity_are_periodic_and_repel(UNUSED_STATE)
{
    Map map = test_map(SETTINGS("c", "0"));
    for (int p = 1; p <= 8; p++) {
        const int order = (1 << p) - 1;
        int exact = 0;
        for (int k = 0; k < order; k++) {
            int period = 1;
            while ((k << period) % order != k)
                period++;
            const long double angle = 2 * M_PIl * k / order;
            const Complex start = {(double)cosl(angle), (double)sinl(angle)};
            assert_int_equal(p % period, 0);
            assert_cycle(orbit_follow(&map, start, 1000), period, (Complex){1 << period, 0},
                         CYCLE_REPELLING);
            exact += period == p;
        }

        /* And but for 0 there are no others. */
        Periodic found;
        Error error;
        assert_ok(periodic_find(&found, &map, p, zero, 0, &error), &error);
        assert_int_equal(found.count * p, exact + (p == 1));
        for (int k = p == 1; k < found.count * p; k++) {
            const double turns = atan2(found.points[k].im, found.points[k].re) * order / (2 * M_PI);
            assert_near(complex_abs(found.points[k]), 1, 1e-14);
            assert_near(turns, round(turns), 1e-11);
        }
        periodic_free(&found);
    }
    map_free(&map);
}

static void the_multiplier_is_the_product_of_slopes_and_gives_the_class(UNUSED_STATE)
{
    Map map = test_map(SETTINGS("c", "-0.12+0.74i"));
    Periodic found;
    Error error;
    assert_ok(periodic_find(&found, &map, 3, zero, 0, &error), &error);
    assert_int_equal(found.count, 2);
    for (int k = 0; k < found.count; k++) {
        Complex product = {1, 0};
        for (int j = 0; j < 3; j++)
            product = complex_mul(product, complex_scale(found.points[3 * k + j], 2));
        assert_near(complex_abs(complex_sub(product, found.cycles[k].multiplier)), 0, 1e-12);
        assert_int_equal(complex_abs(product) < 1, k == 0);
        assert_int_equal(found.cycles[k].kind, k == 0 ? CYCLE_ATTRACTING : CYCLE_REPELLING);

        /* One turn changes a small offset by that factor. */
        const Complex point = found.points[3 * k], near = {point.re + 1e-7, point.im};
        const Complex offset = complex_sub(iterate_times(&map, near, 3).value, point);
        assert_near(complex_abs(offset) / 1e-7, complex_abs(product), 1e-4);
    }
    periodic_free(&found);
    map_free(&map);
}

static void minus_one_is_superattracting_and_a_quarter_neutral(UNUSED_STATE)
{
    const Orbit basilica = test_orbit(SETTINGS("c", "-1"), (Complex){0.2, 0.1}, 1000);
    assert_cycle(basilica, 2, zero, CYCLE_SUPERATTRACTING);
    assert_near(fabs(basilica.cycle.point.re + 0.5), 0.5, 1e-15);
    assert_near(basilica.cycle.point.im, 0, 1e-15);

    const Orbit cauliflower = test_orbit(SETTINGS("c", "0.25"), zero, 1000);
    assert_cycle(cauliflower, 1, (Complex){1, 0}, CYCLE_NEUTRAL);
    assert_near(cauliflower.cycle.point.re, 0.5, 1e-12);
}

static void an_orbit_beyond_c_and_two_escapes(UNUSED_STATE)
{
    Map map = test_map(SETTINGS("bailout", "1e18"));
    for (uint32_t k = 0; k < 2000; k++) {
        map.c = complex_polar(5 * random_unit(1, 0, k), 7 * random_unit(1, 1, k));
        /* Every other start is the one that grows least: its square points against c. */
        const double angle = k % 2 ? 7 * random_unit(1, 2, k) : atan2(-map.c.im, -map.c.re) / 2;
        const Complex start = complex_polar(fmax(complex_abs(map.c), 2) * (1 + 1e-9), angle);
        assert_int_equal(orbit_follow(&map, start, 100).fate, FATE_ESCAPES);
    }
    map_free(&map);
    /* The bound cannot be lowered: for c = -2 the point 2 is fixed. */
    assert_int_equal(test_orbit(SETTINGS("c", "-2"), (Complex){2, 0}, 100).fate, FATE_CYCLE);
}

static void comparing_the_norm_with_two_loses_part_of_the_set(UNUSED_STATE)
{
    /* With an odd height, the middle row is the real axis. */
    Field right = field_of(SETTINGS("size", "321x201", "iterations", "300", "bailout", "2"),
                           (PlanOptions){0});
    Field wrong =
        field_of(SETTINGS("size", "321x201", "iterations", "300", "bailout", "1.4142135623730951"),
                 (PlanOptions){0});
    for (int x = 0; x < 321; x++) {
        const double c = -0.5 + (x - 160) * 2.5 / 201;
        assert_int_equal(field_get(&right, x, 100).count < 0, c >= -2 && c <= 0.25);
        assert_int_equal(field_get(&wrong, x, 100).count < 0, c >= -sqrt(2) && c <= 0.25);
    }
    field_free(&right);
    field_free(&wrong);
}

/* Pieces of the pixels that stay or are within a pixel of the set, joined at edges or corners. */
static int count_pieces(const Field *field)
{
    const int width = field->width, size = width * field->height;
    bool *left = allocate((size_t)size, sizeof *left);
    int *stack = allocate((size_t)size, sizeof *stack), pieces = 0;
    for (int at = 0; at < size; at++)
        left[at] = field->count[at] < 0 || hypotf(field->a[at], field->b[at]) < 2;
    for (int first = 0; first < size; first++) {
        int height = left[first];
        pieces += height;
        left[first] = false;
        for (stack[0] = first; height > 0;) {
            const int at = stack[--height];
            for (int k = 0; k < 9; k++) {
                const int next = at + (k / 3 - 1) * width + k % 3 - 1;
                if (next >= 0 && next < size && left[next]) {
                    left[next] = false;
                    stack[height++] = next;
                }
            }
        }
    }
    free(left);
    free(stack);
    return pieces;
}

static void julia_sets_are_connected_exactly_inside_the_mandelbrot_set(UNUSED_STATE)
{
    const char *const inside[] = {"0", "-1", "0.25", "-0.12+0.74i", "i", "-1.755", "-2"};
    const char *const outside[] = {"0.4", "-2.1", "0.5+0.5i", "-1+0.5i", "1.2i", "-0.7+0.5i"};
    for (int k = 0; k < COUNT_OF(inside) + COUNT_OF(outside); k++) {
        const bool member = k < COUNT_OF(inside);
        const char *c = member ? inside[k] : outside[k - COUNT_OF(inside)];
        Map map = test_map(SETTINGS("c", c, "bailout", "1"));
        assert_int_equal(julia_connectivity(&map, 1000), member ? JULIA_CONNECTED : JULIA_DUST);
        map_free(&map);

        Field pixel =
            field_of(SETTINGS("center", c, "size", "1x1", "iterations", "1000"), (PlanOptions){0});
        assert_int_equal(pixel.count[0] < 0, member);
        Field julia = field_of(SETTINGS("fractal", "julia", "c", c, "radius", "2.2", "size",
                                        "400x400", "iterations", "500"),
                               (PlanOptions){.detail = DETAIL_DISTANCE});
        assert_int_equal(count_pieces(&julia) == 1, member);
        field_free(&pixel);
        field_free(&julia);
    }
}

/* Points that outlast a limit n but escape add about 4 / n; the grid's error is about 5e-4. */
static void the_area_of_the_mandelbrot_set(UNUSED_STATE)
{
    Field field =
        field_of(SETTINGS("bounds", "-2,0.5,0,1.25", "size", "1400x700", "iterations", "30000"),
                 (PlanOptions){.precision = PRECISION_F64});
    int inside = 0;
    for (int at = 0; at < 1400 * 700; at++)
        inside += field.count[at] < 0;
    assert_near(2 * inside * pow(2.5 / 1400, 2), 1.5066, 0.001);
    field_free(&field);
}

static void counts_in_the_neck_tend_to_pi(UNUSED_STATE)
{
    const char *const points[] = {"-0.75+0.1i",    "-0.75+0.01i",    "-0.75+0.001i",
                                  "-0.75+0.0001i", "-0.75+0.00001i", "-0.75+0.000001i"};
    for (int k = 0; k < COUNT_OF(points); k++) {
        const double epsilon = pow(10, -k - 1);
        Field pixel = field_of(
            SETTINGS("center", points[k], "size", "1x1", "iterations", "1e7", "bailout", "2"),
            (PlanOptions){.precision = PRECISION_F64});
        assert_near(pixel.count[0] * epsilon, M_PI, 2 * epsilon);
        assert_int_equal(test_orbit(SETTINGS("c", points[k], "bailout", "2"), zero, 10000000).steps,
                         pixel.count[0]);
        field_free(&pixel);
    }
}

/* A mean of 2000 walks is good to about 1%; the tolerances are four deviations. */
static void a_walk_strays_as_the_root_of_its_steps(UNUSED_STATE)
{
    WalkReport report;
    Error error;
    Pool *pool = pool_new(0);
    assert_ok(walk_measure(&report, 1, 2000, 4096, pool, NULL, &error), &error);
    pool_free(pool);
    assert_near(report.exponent, 0.5, 0.02);
    for (const WalkRow *row = report.rows; row < report.rows + report.row_count; row++)
        assert_near(row->rms / sqrt((double)row->steps), 1, 0.045);
}

static int boxes_hit(const Field *field, int side)
{
    int boxes = 0;
    for (int top = 0; top < field->height; top += side) {
        for (int left = 0; left < field->width; left += side) {
            bool hit = false;
            for (int at = 0; at < side * side && !hit; at++)
                hit = field_get(field, left + at % side, top + at / side).count >= 0;
            boxes += hit;
        }
    }
    return boxes;
}

/*
 * The boxes start at the picture's corner and have nothing to do with the triangle's own. Those
 * along its outline make the estimate some hundredths too small.
 */
static void sierpinski_has_dimension_log_3_over_log_2(UNUSED_STATE)
{
    Field field = field_of(SETTINGS("fractal", "sierpinski", "size", "2048x2048", "radius", "1.05"),
                           (PlanOptions){0});
    assert_near(log2((double)boxes_hit(&field, 8) / boxes_hit(&field, 64)) / 3, log(3) / log(2),
                0.04);
    field_free(&field);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(squaring_sends_two_away),
        cmocka_unit_test(under_squaring_zero_attracts_and_one_repels),
        cmocka_unit_test(roots_of_unity_are_periodic_and_repel),
        cmocka_unit_test(the_multiplier_is_the_product_of_slopes_and_gives_the_class),
        cmocka_unit_test(minus_one_is_superattracting_and_a_quarter_neutral),
        cmocka_unit_test(an_orbit_beyond_c_and_two_escapes),
        cmocka_unit_test(comparing_the_norm_with_two_loses_part_of_the_set),
        cmocka_unit_test(julia_sets_are_connected_exactly_inside_the_mandelbrot_set),
        cmocka_unit_test(the_area_of_the_mandelbrot_set),
        cmocka_unit_test(counts_in_the_neck_tend_to_pi),
        cmocka_unit_test(a_walk_strays_as_the_root_of_its_steps),
        cmocka_unit_test(sierpinski_has_dimension_log_3_over_log_2),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
