/* The point methods give one field, whatever draws it and however it is cut up. */
#include "base/memory.h"
#include "cpu/levels.h"
#include "gpu/device.h"
#include "support/scenes.h"

static const char *const *const scenes[] = {
    SETTINGS("fractal", "sierpinski", "points", "3000"),
    SETTINGS("fractal", "sierpinski", "center", "-0.5", "radius", "1e-9", "rotate", "20"),
    SETTINGS("fractal", "sierpinski", "points", "2e5", "center", "0.8660254i", "radius", "0.02"),
    SETTINGS("fractal", "walk", "points", "30", "seed", "4294967295"),
    SETTINGS("fractal", "walk", "points", "9000", "stretch", "1.5", "flip", "true"),
    SETTINGS("method", "cloud", "points", "5000", "iterations", "200"),
    SETTINGS("method", "cloud", "points", "40", "iterations", "150000", "center", "-0.75+0.00003i",
             "radius", "1e-5"),
    SETTINGS("method", "cloud", "fractal", "julia", "function", "z^5+c", "c", "0.6+0.55i",
             "bailout", "1.2", "iterations", "3"),
    SETTINGS("method", "cloud", "function", "z^3+c", "start", "0.1i", "iterations", "2000"),
    SETTINGS("method", "cloud", "fractal", "newton", "iterations", "40"),
    SETTINGS("method", "cloud", "fractal", "julia", "function", "c*cos(z)", "iterations", "20"),
    SETTINGS("method", "inverse", "fractal", "julia"),
    SETTINGS("method", "inverse", "fractal", "julia", "c", "i", "center", "i", "radius", "1e-8"),
};

static Scene scene_at(int index)
{
    Scene scene = test_scene(scenes[index]);
    test_set(&scene, "size", "%dx%d", 97 + index, 61 - index);
    if (scene.iterations == 0)
        test_set(&scene, "iterations", "100");
    return scene;
}

static int hits_of(const Field *field)
{
    int hits = 0;
    for (int y = 0; y < field->height; y++)
        for (int x = 0; x < field->width; x++)
            hits += field_get(field, x, y).count >= 0;
    return hits;
}

static void check_backend(Backend *backend, Precision precision)
{
    Backend *reference = test_backend((BackendOptions){.kind = BACKEND_REFERENCE, .threads = 1});
    for (int k = 0; k < COUNT_OF(scenes); k++) {
        Scene scene = scene_at(k);
        Field want = test_field(reference, &scene, (PlanOptions){0});
        Field got = test_field(backend, &scene, (PlanOptions){.precision = precision});
        assert_in_range(hits_of(&want), 30, scene.width * scene.height - 30);
        if (count_differences(&got, &want) != 0)
            fail_msg("scene %d differs on %s", k, backend->device);
        field_free(&got);
        field_free(&want);
        scene_free(&scene);
    }
    backend_close(reference);
    backend_close(backend);
}

static void every_cpu_level_agrees(UNUSED_STATE)
{
    for (int level = 0; cpu_level_names[level]; level++)
        if (cpu_level_available(cpu_level_names[level]))
            check_backend(test_backend((BackendOptions){.kind = BACKEND_CPU,
                                                        .threads = 1 + 2 * level,
                                                        .simd = cpu_level_names[level]}),
                          PRECISION_AUTO);
}

static void the_gpu_agrees_also_with_small_buffers(UNUSED_STATE)
{
    check_backend(test_backend((BackendOptions){.kind = BACKEND_GPU}), PRECISION_AUTO);
    Backend *backend = test_backend((BackendOptions){.kind = BACKEND_GPU});
    ((Gpu *)backend)->limits = (GpuLimits){.block = 8192, .groups = 16};
    check_backend(backend, PRECISION_AUTO);
}

static void the_gpu_agrees_without_doubles(UNUSED_STATE)
{
    Backend *backend = test_backend((BackendOptions){.kind = BACKEND_GPU});
    backend->doubles = DOUBLES_EMULATED; /* refuses any plan that needs them */
    ((Gpu *)backend)->limits.block = 8192;
    check_backend(backend, PRECISION_FLOATS);
}

static Field field_of(Backend *backend, const Plan *plan, Region region)
{
    Error error;
    Field field;
    Control control = {0};
    assert_ok(field_init(&field, region.width, region.height, DETAIL_NONE, &error), &error);
    assert_ok(render_field(backend, plan, region, &field, &control, &error), &error);
    assert_int_equal(control.done, region.width * region.height);
    return field;
}

/* Half a pixel to the right of one column is half a pixel to the left of the next. */
static void check_regions(Backend *backend, Backend *reference, const Plan *plan)
{
    Region all = plan_region(plan);
    all.dx = 0.5F;
    all.dy = -0.30078125F;
    const Region part = {.x = 8, .y = 5, .width = 25, .height = 13, .step = 3, -0.5F, all.dy};
    Field whole = field_of(reference, plan, all), some = field_of(backend, plan, part);
    for (int j = 0; j < part.height; j++)
        for (int i = 0; i < part.width; i++)
            assert_int_equal(field_get(&some, i, j).count,
                             field_get(&whole, 7 + 3 * i, 5 + 3 * j).count);
    field_free(&whole);
    field_free(&some);

    Error error;
    Control cancelled = {.cancelled = true};
    assert_ok(field_init(&some, part.width, part.height, DETAIL_NONE, &error), &error);
    assert_false(render_field(backend, plan, part, &some, &cancelled, &error));
    assert_int_equal(error.kind, ERROR_CANCELLED);
    field_free(&some);
}

static void any_region_is_part_of_the_whole(UNUSED_STATE)
{
    Backend *reference = test_backend((BackendOptions){.kind = BACKEND_REFERENCE});
    for (BackendKind kind = BACKEND_GPU; kind <= BACKEND_REFERENCE; kind++) {
        Backend *backend = test_backend((BackendOptions){.kind = kind});
        for (int k = 0; k < COUNT_OF(scenes); k++) {
            Error error;
            Scene scene = scene_at(k);
            Plan *plan = plan_new(&scene, &(PlanOptions){0}, NULL, &error);
            assert_ok(plan, &error);
            check_regions(backend, reference, plan);
            plan_free(plan);
            scene_free(&scene);
        }
        backend_close(backend);
    }
    backend_close(reference);
}

static void the_seed_chooses_the_points(UNUSED_STATE)
{
    Backend *backend = test_backend((BackendOptions){.kind = BACKEND_CPU});
    static const int indices[] = {0, 3, 5};
    for (int k = 0; k < COUNT_OF(indices); k++) {
        Scene scene = scene_at(indices[k]);
        test_set(&scene, "points", "50");
        Image first = test_image(backend, &scene, (PlanOptions){0});
        test_set(&scene, "seed", "2");
        Image second = test_image(backend, &scene, (PlanOptions){0});
        assert_true(image_difference(&first, &second) > 100);
        image_free(&first);
        image_free(&second);
        scene_free(&scene);
    }
    backend_close(backend);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_cpu_level_agrees),
        cmocka_unit_test(the_gpu_agrees_also_with_small_buffers),
        cmocka_unit_test(the_gpu_agrees_without_doubles),
        cmocka_unit_test(any_region_is_part_of_the_whole),
        cmocka_unit_test(the_seed_chooses_the_points),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
