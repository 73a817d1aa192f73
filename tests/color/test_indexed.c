/* Numbered colors, and the variables that choose them, against orbits that are followed here. */
#include <complex.h>

#include "base/memory.h"
#include "scene/ranges.h"
#include "support/scenes.h"

enum { WIDTH = 37, HEIGHT = 23, LIMIT = 1001 };

static void ranges_give_their_entries(UNUSED_STATE)
{
    static const int32_t cases[][2] = {{-2000000000, 7}, {-5, 7},  {9, 7},   {10, 1},
                                       {14, 1},          {15, 2},  {20, 1},  {99, 2},
                                       {100, 3},         {102, 5}, {103, 3}, {2100000000, 5}};
    Range ranges[RANGES_MAX];
    Error error;
    const int count = ranges_parse("-5:7 10:1-2/5, 100:3-5", ranges, &error);
    assert_int_equal(count, 3);
    for (int k = 0; k < COUNT_OF(cases); k++)
        assert_int_equal(ranges_entry(ranges, count, cases[k][0]), cases[k][1]);
    assert_refused(ranges_parse("1", ranges, &error), &error, "FROM:FIRST");
    assert_refused(ranges_parse("1:5-4", ranges, &error), &error, "'4'");
    assert_refused(ranges_parse("1:5/0", ranges, &error), &error, "'0'");
    assert_refused(ranges_parse("2:1 2:3", ranges, &error), &error, "range 2");
}

/* The Julia set of z^2 - 1, whose inside takes turns between 0 and -1. */
static Scene basilica(const char *function)
{
    return test_scene(SETTINGS("fractal", "julia", "c", "-1", "function", function, "center",
                               "0.013+0.007i", "radius", "0.9", "size", "37x23", "iterations",
                               "1001", "bailout", "3", "coloring", "indexed", "color-period", "4",
                               "palette", "#ff0000 #00ff00 #0000ff #102030", "inside", "ffffff"));
}

/* The count, or -1, and the last point. */
static int follow(int x, int y, double complex *z)
{
    *z = 0.013 + 0.007 * I + 1.8 / HEIGHT * (x + 0.5 - WIDTH / 2.0 + I * (HEIGHT / 2.0 - y - 0.5));
    for (int n = 0; n < LIMIT; n++, *z = *z * *z - 1)
        if (cabs(*z) > 3)
            return n;
    return -1;
}

typedef int Entry(int count, double complex z);

static void assert_entries(const Scene *scene, Entry *entry)
{
    static const uint8_t colors[][3] = {
        {255, 0, 0}, {0, 255, 0}, {0, 0, 255}, {16, 32, 48}, {255, 255, 255}};
    static const Precision types[] = {PRECISION_F32, PRECISION_F64, PRECISION_WIDE,
                                      PRECISION_WIDE32};
    for (BackendKind kind = BACKEND_GPU; kind <= BACKEND_REFERENCE; kind++) {
        Backend *backend = test_backend((BackendOptions){.kind = kind});
        for (int type = 0; type < COUNT_OF(types); type++) {
            Image image = test_image(backend, scene, (PlanOptions){.precision = types[type]});
            for (int k = 0; k < WIDTH * HEIGHT; k++) {
                double complex z;
                const int count = follow(k % WIDTH, k / WIDTH, &z);
                assert_memory_equal(image_at(&image, k % WIDTH, k / WIDTH), colors[entry(count, z)],
                                    3);
            }
            image_free(&image);
        }
        backend_close(backend);
    }
}

static int by_ranges(int count, double complex z)
{
    (void)z;
    return count < 0 ? 4 : count < 3 ? 3 : (count - 3) / 2 % 3;
}

static int by_both(int count, double complex z)
{
    return count < 0 ? creal(z) < -0.5 : (count + (cimag(z) > 0 ? 2 : 0)) % 4;
}

static int by_inside(int count, double complex z)
{
    return count < 0 ? 3 * (creal(z) < -0.5) : count % 4;
}

static void counts_take_their_ranges(UNUSED_STATE)
{
    Scene scene = basilica("z^2+c");
    test_set(&scene, "ranges", "0:3 3:0-2/2");
    assert_entries(&scene, by_ranges);
    scene_free(&scene);
}

/* The periods of the inside are skipped, though a counter runs on; its last point must be right. */
static void variables_choose_the_color(UNUSED_STATE)
{
    Scene both = basilica("z^2+c; n = n+1; outside = n+2(im(z) > 0)-8; inside = z < -0.5");
    Scene inside = basilica("z^2+c; inside = z < -0.5 ? -1 : 0");
    assert_entries(&both, by_both);
    assert_entries(&inside, by_inside);
    scene_free(&both);
    scene_free(&inside);
}

static void other_colorings_do_not_pay_for_them(UNUSED_STATE)
{
    Scene scene = basilica("z^2+c; n = n+1; outside = n");
    Error error;
    for (int numbers = 0; numbers < 2; numbers++) {
        test_set(&scene, "coloring", numbers ? "indexed" : "smooth");
        Plan *plan = plan_new(&scene, &(PlanOptions){.numbers = numbers}, NULL, &error);
        assert_ok(plan, &error);
        assert_int_equal(plan->kernel, KERNEL_POWER);
        plan_free(plan);
    }
    test_set(&scene, "relief", "1");
    Plan *lit = plan_new(&scene, &(PlanOptions){0}, NULL, &error);
    assert_ok(lit, &error);
    assert_int_equal(lit->detail, DETAIL_DISTANCE);
    plan_free(lit);
    scene_free(&scene);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(ranges_give_their_entries),
                                       cmocka_unit_test(counts_take_their_ranges),
                                       cmocka_unit_test(variables_choose_the_color),
                                       cmocka_unit_test(other_colorings_do_not_pay_for_them)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
