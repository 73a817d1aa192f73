/* What the cpu back end does around its kernels: levels, placement, painting and cancelling. */
#include <pthread.h>
#include <string.h>
#include <unistd.h>

#include "backend/memory_surface.h"
#include "base/memory.h"
#include "cpu/levels.h"
#include "render/mirrored.h"
#include "support/scenes.h"

typedef const char *const Settings[12];

static Settings scenes[] = {
    {"iterations", "300"},
    {"iterations", "300", "center", "-0.6", "relief", "0.8", "method", "distance"},
    {"iterations", "300", "fractal", "julia", "c", "-0.8+0.156i"},
    {"iterations", "300", "fractal", "julia", "c", "-0.8+0.156i", "method", "distance"},
    {"iterations", "50", "fractal", "newton", "function", "z^3-2z+2"},
};

static void levels_are_chosen_by_name(UNUSED_STATE)
{
    Error error;
    const CpuLevel *best = NULL;
    for (const char *const *name = cpu_level_names; *name; name++) {
        const CpuLevel *level = cpu_level_find(*name, &error);
        if (cpu_level_available(*name)) {
            assert_ok(level, &error);
            assert_ptr_not_equal(level, best);
            best = level;
        } else {
            assert_refused(level, &error, "lacks");
        }
    }
    assert_non_null(best);
    assert_ptr_equal(cpu_level_find("auto", &error), best);
    assert_ptr_equal(cpu_level_find(NULL, &error), best);
    assert_false(cpu_level_available("mmx"));
    assert_refused(cpu_open(&(BackendOptions){.simd = "mmx"}, &error), &error, "'mmx'");
}

enum { SIDE = 150, UNTOUCHED = -77 };

static Surface *place(Backend *backend, const Plan *plan, Region region, Placement to)
{
    Error error;
    Control control = {0};
    to.surface = backend->ops->surface_new(backend, SIDE, SIDE, plan->detail, &error);
    assert_ok(to.surface, &error);
    for (int i = 0; i < SIDE * SIDE; i++)
        field_set(memory_surface_field(to.surface), i % SIDE, i / SIDE,
                  (Sample){UNTOUCHED, 7, 7, 7});
    assert_ok(backend->ops->iterate(backend, plan, region, to, &control, &error), &error);
    assert_int_equal(control.done, region.width * region.height);
    return to.surface;
}

static void assert_placed_alike(Backend *cpu, Backend *reference, const Plan *plan, Region region,
                                Placement to)
{
    Surface *got = place(cpu, plan, region, to), *want = place(reference, plan, region, to);
    for (int i = 0; i < SIDE * SIDE; i++) {
        const Sample is = field_get(memory_surface_field(got), i % SIDE, i / SIDE);
        const Sample should = field_get(memory_surface_field(want), i % SIDE, i / SIDE);
        assert_int_equal(is.count == UNTOUCHED, should.count == UNTOUCHED);
        assert_int_equal(public_count(is.count), public_count(should.count));
        assert_true(is.fraction == should.fraction && is.a == should.a && is.b == should.b);
    }
    cpu->ops->surface_free(cpu, got);
    reference->ops->surface_free(reference, want);
}

static void regions_go_where_they_are_placed(UNUSED_STATE)
{
    static const struct {
        Region region;
        Placement to;
    } cases[] = {
        {{0, 0, 141, 99, .step = 1}, {NULL, 3, 5, 1}},
        {{10, 9, 61, 41, .step = 2}, {NULL, 3, 5, 1}},
        {{5, 20, 77, 59, .step = 1}, {NULL, 3, 5, 1}},
        {{1, 2, 45, 31, .step = 3}, {NULL, 1, 2, 3}},
        {{4, 0, 31, 23, 4, 0.25F, .dy = -0.375F}, {NULL, 7, 1, 1}},
        {{60, 0, 1, 99, .step = 1}, {NULL, 149, 0, 1}},
        {{0, 49, 141, 1, .step = 1}, {NULL, 0, 149, 1}},
        {{70, 30, 1, 1, .step = 1}, {NULL, 8, 8, 2}},
    };
    Error error;
    Backend *cpu = test_backend((BackendOptions){BACKEND_CPU, .threads = 3});
    Backend *reference = test_backend((BackendOptions){.kind = BACKEND_REFERENCE});
    for (int k = 0; k < COUNT_OF(scenes); k++) {
        Scene scene = test_scene(scenes[k]);
        test_set(&scene, "size", "141x99");
        Plan *plan = plan_new(&scene, &(PlanOptions){0}, NULL, &error);
        assert_ok(plan, &error);
        for (int i = 0; i < COUNT_OF(cases); i++)
            assert_placed_alike(cpu, reference, plan, cases[i].region, cases[i].to);
        plan_free(plan);
        scene_free(&scene);
    }
    backend_close(reference);
    backend_close(cpu);
}

static void assert_painted_alike(const Scene *scene, const Image *want, BackendOptions options)
{
    Backend *cpu = test_backend(options);
    Image got = test_image(cpu, scene, (PlanOptions){0});
    assert_int_equal(image_difference(&got, want), 0);
    image_free(&got);
    backend_close(cpu);
}

static void painting_gives_the_pixels_of_the_reference(UNUSED_STATE)
{
    static const struct {
        const char *size, *samples;
    } shapes[] = {
        {"161x77", "1"}, {"160x90", "1"}, {"53x31", "4"}, {"40x21", "9"}, {"11x7", "300"}};
    Backend *reference = test_backend((BackendOptions){.kind = BACKEND_REFERENCE});
    for (int k = 0; k < COUNT_OF(scenes) * COUNT_OF(shapes); k++) {
        Scene scene = test_scene(scenes[k / COUNT_OF(shapes)]);
        test_set(&scene, "size", "%s", shapes[k % COUNT_OF(shapes)].size);
        test_set(&scene, "samples", "%s", shapes[k % COUNT_OF(shapes)].samples);
        Image want = test_image(reference, &scene, (PlanOptions){0});
        for (int i = 0; cpu_level_names[i]; i++)
            if (cpu_level_available(cpu_level_names[i]))
                assert_painted_alike(
                    &scene, &want,
                    (BackendOptions){BACKEND_CPU, 1 + i, .simd = cpu_level_names[i]});
        assert_painted_alike(&scene, &want, (BackendOptions){BACKEND_CPU, 5, .tile = 9});
        image_free(&want);
        scene_free(&scene);
    }
    backend_close(reference);
}

static bool append_strip(void *context, const Image *strip, Error *error)
{
    (void)error;
    Image *whole = context;
    for (int y = 0; y < strip->height; y++)
        memcpy(image_at(whole, 0, whole->height++), image_at(strip, 0, y), whole->stride);
    return true;
}

static void mirrored_strips_give_the_pixels_of_the_reference(UNUSED_STATE)
{
    static const char *const sizes[] = {"61x41", "50x38", "7x1", "5x2", "1x3", "6x9"};
    static const PixelFormat formats[] = {PIXELS_RGB8, PIXELS_RGBA8, PIXELS_RGB16};
    Error error;
    Backend *cpu = test_backend((BackendOptions){.kind = BACKEND_CPU});
    Backend *reference = test_backend((BackendOptions){.kind = BACKEND_REFERENCE});
    for (int k = 0; k < 6 * COUNT_OF(sizes); k++) {
        Scene scene = test_scene(scenes[k % 2 * 2]);
        test_set(&scene, "size", "%s", sizes[k / 6]);
        Frame *frame = frame_new(cpu, &scene, &(FrameOptions){0}, NULL, &error);
        assert_ok(frame, &error);
        const Region region = plan_region(frame->plan);
        assert_true(render_can_mirror(cpu, frame->plan, region));
        assert_false(render_can_mirror(reference, frame->plan, region));

        Image got, want;
        assert_ok(image_init(&got, region.width, region.height, formats[k % 3], &error), &error);
        assert_ok(image_init(&want, region.width, region.height, got.format, &error), &error);
        assert_ok(render_image(reference, frame, region, &want, NULL, &error), &error);
        got.height = 0;
        assert_ok(render_mirrored_strips(cpu, frame, region, 1 + k % 7, got.format, append_strip,
                                         &got, NULL, &error),
                  &error);
        assert_int_equal(got.height, want.height);
        assert_memory_equal(got.pixels, want.pixels, want.stride * (size_t)want.height);
        image_free(&got);
        image_free(&want);
        frame_free(frame);
        scene_free(&scene);
    }
    backend_close(reference);
    backend_close(cpu);
}

static void *cancel_soon(void *control)
{
    usleep(100000);
    ((Control *)control)->cancelled = true;
    return NULL;
}

/* Orbits in a Siegel disc never end, and these would take days: returning at all is the test. */
static void endless_orbits_can_be_cancelled(UNUSED_STATE)
{
    static Settings endless[] = {
        {"fractal", "julia", "c", "-0.3905408702184,0.5867879073469687", "center", "-0.37,0.34",
         "radius", "0.05"},
        {"fractal", "newton", "function", "z^2+1", "omega", "0.5+0.3i", "center", "3", "radius",
         "1"},
    };
    Backend *cpu = test_backend((BackendOptions){.kind = BACKEND_CPU});
    for (int k = 0; k < COUNT_OF(endless); k++) {
        Error error;
        Field field;
        Control control = {0};
        pthread_t thread;
        Scene scene = test_scene(endless[k]);
        test_set(&scene, "iterations", "2e9");
        test_set(&scene, "size", "400x300");
        Plan *plan = plan_new(&scene, &(PlanOptions){.precision = PRECISION_F64}, NULL, &error);
        assert_ok(plan, &error);
        assert_ok(field_init(&field, 400, 300, plan->detail, &error), &error);
        assert_int_equal(pthread_create(&thread, NULL, cancel_soon, &control), 0);
        const bool finished = render_field(cpu, plan, plan_region(plan), &field, &control, &error);
        pthread_join(thread, NULL);
        assert_false(finished);
        assert_int_equal(error.kind, ERROR_CANCELLED);
        field_free(&field);
        plan_free(plan);
        scene_free(&scene);
    }
    backend_close(cpu);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(levels_are_chosen_by_name),
        cmocka_unit_test(regions_go_where_they_are_placed),
        cmocka_unit_test(painting_gives_the_pixels_of_the_reference),
        cmocka_unit_test(mirrored_strips_give_the_pixels_of_the_reference),
        cmocka_unit_test(endless_orbits_can_be_cancelled),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
