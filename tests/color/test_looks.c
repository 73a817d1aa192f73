/* Colorings that watch the orbit: against sums written out here, at seams, and at depth. */
#include <complex.h>
#include <stdlib.h>

#include "base/memory.h"
#include "render/audit.h"
#include "support/scenes.h"

typedef long double complex Point;

enum { LONGEST = 64 };

/* `nudge` is that of region_nudged, or negative for none. */
static Field nudged_field(Backend *backend, const Scene *scene, PlanOptions options, int nudge)
{
    Error error;
    Field field;
    Frame *frame =
        frame_new(backend, scene, &(FrameOptions){options, .tone = &PLAIN_TONE}, NULL, &error);
    assert_ok(frame, &error);
    const Plan *plan = frame->plan;
    assert_ok(field_init(&field, scene->width, scene->height, plan->detail, &error), &error);
    const Region region = nudge < 0 ? plan_region(plan) : region_nudged(plan_region(plan), nudge);
    assert_ok(render_field(backend, plan, region, &field, NULL, &error), &error);
    frame_free(frame);
    return field;
}

static Field look_field(Backend *backend, const Scene *scene, PlanOptions options)
{
    return nudged_field(backend, scene, options, -1);
}

static long double term_of(const Scene *scene, Point z, Point c)
{
    const Point p = (z - (0.25L + 0.5L * I)) * cexpl(-I * M_PI / 6);
    const long double a = cabsl(z - c), b = cabsl(c);
    const long double distances[] = {[TRAP_CROSS] = fminl(fabsl(creall(p)), fabsl(cimagl(p))),
                                     [TRAP_POINT] = cabsl(p),
                                     [TRAP_LINE] = fabsl(cimagl(p)),
                                     [TRAP_CIRCLE] = fabsl(cabsl(p) - 0.75L)};
    switch (scene->coloring) {
    case STYLE_STRIPES:
        return sinl((long double)scene->stripes * cargl(z));
    case STYLE_TRIANGLE:
        return (cabsl(z) - fmaxl(a, b)) / (fminl(a, b) + 0.001L);
    case STYLE_TRAP:
        return distances[scene->trap];
    default:
        return cosl((long double)scene->stripes * cargl(z));
    }
}

/* For z^2 + c from 0, with the bailout 256 and a memory of 8. Negative for a long orbit. */
static double expected_look(const Scene *scene, Point c)
{
    long double terms[LONGEST];
    Point z = 0, before = 0;
    int n = 0;
    for (; cabsl(z) <= 256; n++) {
        if (n == 20)
            return -1;
        before = z;
        z = z * z + c;
        terms[n] = term_of(scene, z, c);
    }
    if (n < 2)
        return -1;
    const long double low = logl(logl(cabsl(before)));
    const long double share = (logl(logl(256)) - low) / (logl(logl(cabsl(z))) - low);
    if (scene->coloring == STYLE_DECOMPOSITION)
        return (double)fmodl((long double)scene->stripes * (cargl(z) / (2 * M_PI) + 1), 1);
    if (scene->coloring == STYLE_ANGLE)
        return (double)(1 - sqrtl((1 - (1 - share) * terms[n - 2] - share * terms[n - 1]) / 2));

    long double sum = 0, weight = 0, nearest = 0;
    for (int last = n - 2; last < n; last++) {
        const long double part = last == n - 1 ? share : 1 - share;
        long double least = INFINITY;
        for (int k = 0; k <= last; k++) {
            sum += part * powl(7 / 8.0L, last - k) * terms[k];
            weight += part * powl(7 / 8.0L, last - k);
            least = fminl(least, powl(9 / 8.0L, last - k) * terms[k]);
        }
        nearest += part * least;
    }
    return (double)(scene->coloring == STYLE_TRAP ? sqrtl(nearest / (nearest + 0.75L))
                                                  : (1 + sum / weight) / 2);
}

static double gap_between(const Scene *scene, double a, double b)
{
    const double gap = fabs(a - b);
    return scene->coloring == STYLE_DECOMPOSITION ? fmin(gap, 1 - gap) : gap;
}

static void assert_expected(Backend *backend, const Scene *scene, PlanOptions options)
{
    Field field = look_field(backend, scene, options);
    int compared = 0;
    for (int k = 0; k < field.width * field.height; k++) {
        const int x = k % field.width, y = k / field.width;
        const Point c = -0.3L + 0.9L * I + ((x + 0.5L - 12) + I * (8 - y - 0.5L)) / 32;
        const double want = expected_look(scene, c),
                     got = look_in(field_get(&field, x, y).fraction);
        compared += want >= 0;
        if (want >= 0 && !(gap_between(scene, got, want) < 0.002))
            fail_msg("%s in %s: pixel %d,%d has the look %g, not %g, in %s", backend->device,
                     precision_names[options.precision], x, y, got, want, scene_to_text(scene));
    }
    assert_true(compared > 200);
    field_free(&field);
}

/* Each style goes through every kernel of the cpu, and through some of the gpu's. */
static void looks_are_the_sums_of_the_manual(UNUSED_STATE)
{
    static const char *const styles[][3] = {
        {"stripes", "4", "cross"}, {"triangle", "1", "cross"},      {"trap", "1", "cross"},
        {"angle", "3", "cross"},   {"decomposition", "2", "cross"}, {"stripes", "7", "cross"},
        {"trap", "1", "point"},    {"trap", "1", "line"},           {"trap", "1", "circle"}};
    static const PlanOptions ways[] = {
        {.precision = PRECISION_F32},  {.precision = PRECISION_DELTA32},
        {.precision = PRECISION_F64},  {.precision = PRECISION_DEEP32, .general = true},
        {.precision = PRECISION_DEEP}, {.precision = PRECISION_WIDE32}};
    Backend *cpu = test_backend((BackendOptions){.kind = BACKEND_CPU});
    Backend *gpu = test_backend((BackendOptions){.kind = BACKEND_GPU});
    Backend *reference = test_backend((BackendOptions){.kind = BACKEND_REFERENCE});
    for (int k = 0; k < COUNT_OF(styles); k++) {
        Scene scene = test_scene(SETTINGS(
            "coloring", styles[k][0], "stripes", styles[k][1], "trap", styles[k][2], "memory", "8",
            "trap-at", "0.25+0.5i", "trap-angle", "30", "trap-size", "0.75", "center", "-0.3+0.9i",
            "radius", "0.25", "size", "24x16", "iterations", "100", "bailout", "256"));
        for (int way = 0; way < COUNT_OF(ways); way++)
            assert_expected(cpu, &scene, ways[way]);
        assert_expected(reference, &scene, ways[2]);
        assert_expected(reference, &scene, ways[4]);
        assert_expected(gpu, &scene, ways[0]);
        assert_expected(gpu, &scene, ways[1 + k % 5]);
        scene_free(&scene);
    }
    backend_close(reference);
    backend_close(gpu);
    backend_close(cpu);
}

/* Where neighbors have different counts, their looks differ no more than those beside them do. */
static void no_look_has_a_seam_at_the_edge_of_a_band(UNUSED_STATE)
{
    static const char *const styles[] = {"stripes", "triangle", "trap", "angle"};
    const char *const *const lines[] = {
        SETTINGS("bounds", "0.4,1.6,0.7,0.7001"),
        SETTINGS("fractal", "julia", "function", "z^3+c/z", "c", "0.1", "bounds",
                 "1.05,2,0.3,0.3001"),
        SETTINGS("fractal", "newton", "bounds", "0.6,4,0.3,0.3001")};
    Backend *cpu = test_backend((BackendOptions){.kind = BACKEND_CPU});
    for (int k = 0; k < COUNT_OF(styles) * COUNT_OF(lines); k++) {
        Scene scene = test_scene(lines[k / COUNT_OF(styles)]);
        test_set(&scene, "coloring", "%s", styles[k % COUNT_OF(styles)]);
        test_set(&scene, "size", "20000x1");
        Field field = look_field(cpu, &scene, (PlanOptions){.precision = PRECISION_F64});
        int edges = 0;
        for (int x = 2; x + 1 < field.width; x++) {
            if (field.count[x] == field.count[x - 1])
                continue;
            double gaps[3];
            for (int i = 0; i < 3; i++)
                gaps[i] =
                    fabsf(look_in(field.fraction[x - 1 + i]) - look_in(field.fraction[x - 2 + i]));
            if (!(gaps[1] < 2 * fmax(gaps[0], gaps[2]) + 0.002))
                fail_msg("a seam of %g at column %d of %s", gaps[1], x, scene_to_text(&scene));
            edges++;
        }
        assert_true(edges >= 2);
        field_free(&field);
        scene_free(&scene);
    }
    backend_close(cpu);
}

static bool alike(const Scene *scene, const Field *a, const Field *b, int k)
{
    return a->count[k] == b->count[k] &&
           gap_between(scene, look_in(a->fraction[k]), look_in(b->fraction[k])) <= 0.002;
}

/* `want` is the exact field, then two nudged ones. As for counts, every stable pixel must match. */
static void assert_like_exact(Backend *backend, const Scene *scene, PlanOptions options,
                              const Field *want)
{
    Field got = look_field(backend, scene, options);
    const int pixels = want->width * want->height;
    int differing = 0, stable = 0;
    double low = 1, high = 0;
    for (int k = 0; k < pixels; k++) {
        const double look = look_in(want->fraction[k]);
        const bool holds = alike(scene, want, &want[1], k) && alike(scene, want, &want[2], k);
        stable += holds;
        differing += holds && !alike(scene, &got, want, k);
        low = want->count[k] < 0 ? low : fmin(low, look);
        high = fmax(high, look);
    }
    if (differing > 0 || stable < pixels / 3 || high - low < 0.02)
        fail_msg("%s in %s: %d of %d looks differ, and they span %g, in %s", backend->device,
                 precision_names[options.precision], differing, stable, high - low,
                 scene_to_text(scene));
    field_free(&got);
}

static void deep_looks_are_those_of_exact_orbits(UNUSED_STATE)
{
    const char *const *const views[] = {
        SETTINGS("coloring", "stripes", "center", "i", "radius", "1e-320", "iterations", "2000"),
        SETTINGS("coloring", "triangle", "center", "-0.743643887037151+0.13182590420533i", "radius",
                 "1e-9", "iterations", "1300", "relief", "0.5"),
        SETTINGS("coloring", "trap", "fractal", "julia", "c", "i", "center", "0", "radius", "1e-40",
                 "iterations", "1000", "trap-at", "0.3+0.4i"),
        SETTINGS("coloring", "stripes", "function", "fold(z)^2+c", "center", "-1.8", "radius",
                 "1e-25", "iterations", "300"),
        SETTINGS("coloring", "angle", "fractal", "newton", "function", "cos(z)", "center",
                 "0.40523514158768531239740371368119077", "radius", "1e-25", "iterations", "200"),
        SETTINGS("coloring", "trap", "fractal", "newton", "center", "0.3", "iterations", "100")};
    Backend *cpu = test_backend((BackendOptions){.kind = BACKEND_CPU});
    Backend *gpu = test_backend((BackendOptions){.kind = BACKEND_GPU});
    Backend *reference = test_backend((BackendOptions){.kind = BACKEND_REFERENCE});
    for (int k = 0; k < COUNT_OF(views); k++) {
        Scene scene = test_scene(views[k]);
        test_set(&scene, "size", "20x12");
        Field want[3];
        for (int i = 0; i < 3; i++)
            want[i] =
                nudged_field(reference, &scene, (PlanOptions){.precision = PRECISION_DEEP}, i - 1);
        assert_like_exact(cpu, &scene, (PlanOptions){0}, want);
        assert_like_exact(cpu, &scene, (PlanOptions){.general = true}, want);
        assert_like_exact(gpu, &scene, (PlanOptions){.precision = PRECISION_FLOATS}, want);
        for (int i = 0; i < 3; i++)
            field_free(&want[i]);
        scene_free(&scene);
    }
    backend_close(reference);
    backend_close(gpu);
    backend_close(cpu);
}

static void the_gpu_shades_looks_as_the_cpu_does(UNUSED_STATE)
{
    const char *const *const views[] = {
        SETTINGS("coloring", "stripes", "relief", "0.6", "interior", "period"),
        SETTINGS("coloring", "trap", "method", "distance", "interior", "trap"),
        SETTINGS("coloring", "histogram", "interior", "distance", "samples", "3"),
        SETTINGS("fractal", "newton", "coloring", "stripes"),
        SETTINGS("fractal", "julia", "c", "-0.12+0.75i", "interior", "period", "coloring", "angle"),
        SETTINGS("fractal", "julia", "c", "-1.1+0.1i", "interior", "trap")};
    Backend *cpu = test_backend((BackendOptions){.kind = BACKEND_CPU});
    Backend *gpu = test_backend((BackendOptions){.kind = BACKEND_GPU});
    for (int k = 0; k < COUNT_OF(views); k++) {
        Scene scene = test_scene(views[k]);
        test_set(&scene, "size", "65x41");
        Image want = test_image(cpu, &scene, (PlanOptions){.precision = PRECISION_F64});
        Image got = test_image(gpu, &scene, (PlanOptions){.precision = PRECISION_F64});
        if (image_difference(&got, &want) > 2)
            fail_msg("%d levels apart in %s", image_difference(&got, &want), scene_to_text(&scene));
        image_free(&want);
        image_free(&got);
        scene_free(&scene);
    }
    backend_close(gpu);
    backend_close(cpu);
}

/* With four stepped colors, each takes a quarter of a picture that has no inside. */
static void a_histogram_spreads_the_palette_evenly(UNUSED_STATE)
{
    Backend *cpu = test_backend((BackendOptions){.kind = BACKEND_CPU});
    Scene scene = test_scene(SETTINGS("fractal", "julia", "c", "-0.8+0.18i", "size", "200x120",
                                      "coloring", "histogram", "stepped", "true", "palette",
                                      "#200000 #600000 #a00000 #e00000"));
    Image image = test_image(cpu, &scene, (PlanOptions){0});
    int shares[4] = {0};
    for (size_t k = 0; k < (size_t)200 * 120; k++)
        shares[image.pixels[3 * k] / 64]++;
    for (int k = 0; k < 4; k++)
        assert_near(shares[k] / 24000.0, 0.25, 0.04);
    image_free(&image);
    scene_free(&scene);
    backend_close(cpu);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(looks_are_the_sums_of_the_manual),
        cmocka_unit_test(no_look_has_a_seam_at_the_edge_of_a_band),
        cmocka_unit_test(deep_looks_are_those_of_exact_orbits),
        cmocka_unit_test(the_gpu_shades_looks_as_the_cpu_does),
        cmocka_unit_test(a_histogram_spreads_the_palette_evenly),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
