/* What the gpu back end does around its kernels: dispatches, surfaces, colors and contexts. */
#include <pthread.h>
#include <stdlib.h>
#include <unistd.h>

#include "gpu/fixture.h"
#include "gpu/naive.h"

#define SPIRALS "center", "-0.7463+0.1102i", "radius", "0.005", "iterations", "9000"

static const PlanOptions in_double = {.precision = PRECISION_F64};

static Frame *frame_of(Backend *backend, const char *const *settings)
{
    Error error;
    Scene scene = test_scene(settings);
    Frame *frame = frame_new(backend, &scene, &(FrameOptions){.plan = in_double}, NULL, &error);
    assert_ok(frame, &error);
    scene_free(&scene);
    return frame;
}

static Surface *surface_of(Backend *backend, const Plan *plan, Region region, Control *control)
{
    Error error;
    Surface *surface =
        backend->ops->surface_new(backend, region.width, region.height, plan->detail, &error);
    assert_ok(surface, &error);
    assert_ok(backend->ops->iterate(backend, plan, region, (Placement){surface, .step = 1}, control,
                                    &error),
              &error);
    return surface;
}

/* Frees the surface. */
static Field field_of(Backend *backend, Surface *surface)
{
    Error error;
    Field field;
    assert_ok(field_init(&field, surface->width, surface->height, surface->detail, &error), &error);
    assert_ok(backend->ops->read(backend, surface, &field, &error), &error);
    backend->ops->surface_free(backend, surface);
    return field;
}

static void assert_same_and_free(Field got, Field want)
{
    assert_same_samples(&got, &want);
    field_free(&got);
    field_free(&want);
}

static void tilings_and_limits_change_nothing(void **state)
{
    const Fixture *fixture = *state;
    static const struct {
        int tile, side;
        GpuLimits limits;
        double slice;
    } cases[] = {
        {1, 999, {1 << 24, 65535, 16384, 65536}, 1},
        {19, 999, {1 << 24, 65535, 16384, 65536}, 1e-9},
        {0, 13, {1 << 24, 65535, 16384, 65536}, 1},
        {0, 999, {9000, 65535, 16384, 65536}, 1e-9},
        {0, 999, {1 << 24, 2, 16384, 65536}, 1e-9},
    };
    Scene scene = test_scene(SETTINGS(SPIRALS, "size", "47x29"));
    Field want = test_field(fixture->reference, &scene, in_double);
    for (int turn = 0; turn < 2 * COUNT_OF(cases); turn++) {
        const int k = turn / 2;
        Gpu *gpu = (Gpu *)test_backend((BackendOptions){BACKEND_GPU, .tile = cases[k].tile});
        gpu->base.software = turn % 2; /* a card has several dispatches in flight */
        gpu->limits = cases[k].limits;
        gpu->base.max_side = cases[k].side;
        gpu_set_slice(&gpu->base, cases[k].slice);
        Field got = test_field(&gpu->base, &scene, in_double);
        assert_same_samples(&got, &want);
        assert_true(gpu->states[0].size <= gpu->limits.block);
        assert_true(gpu->states[1].size <= gpu->limits.block);
        field_free(&got);
        backend_close(&gpu->base);
    }
    field_free(&want);
    scene_free(&scene);
}

static void every_state_survives_resuming(void **state)
{
    const Fixture *fixture = *state;
    const char *const *const scenes[] = {
        SETTINGS(SPIRALS, "size", "33x21", "method", "distance"),
        SETTINGS("fractal", "julia", "size", "33x21", "iterations", "9000"),
        SETTINGS("fractal", "newton", "size", "33x21", "iterations", "900", "omega", "9"),
    };
    gpu_set_slice(fixture->gpu, 1e-9);
    for (int k = 0; k < COUNT_OF(scenes); k++) {
        Scene scene = test_scene(scenes[k]);
        assert_same_and_free(test_field(fixture->gpu, &scene, in_double),
                             test_field(fixture->reference, &scene, in_double));
        scene_free(&scene);
    }
    gpu_set_slice(fixture->gpu, 0.04);
}

static void assert_counted(Backend *gpu)
{
    Frame *frame = frame_of(gpu, SETTINGS("fractal", "julia", "c", "-0.75+0.11i", "size", "131x77",
                                          "iterations", "9000"));
    Control control = {0};
    const uint64_t before = gpu->iterations;
    Field field = field_of(gpu, surface_of(gpu, frame->plan, plan_region(frame->plan), &control));
    uint64_t sum = 0;
    for (int at = 0; at < 131 * 77; at++) {
        assert_true(field.count[at] >= 0);
        sum += (uint64_t)field.count[at];
    }
    assert_int_equal(control.done, 131 * 77);
    assert_int_equal(gpu->iterations - before, sum);
    field_free(&field);
    frame_free(frame);
}

static void progress_and_iterations_are_counted(void **state)
{
    const Fixture *fixture = *state;
    assert_counted(fixture->gpu);
    /* Empty dispatches, of which a card gets some, add nothing. */
    Backend *card = test_backend((BackendOptions){BACKEND_GPU, .tile = 30});
    card->software = false;
    assert_counted(card);
    backend_close(card);
}

/* A picture in four interleaved passes, and then moved. */
static Field interleave_and_shift(Backend *backend, const Plan *plan, int dx, int dy)
{
    Error error;
    Surface *surface = backend->ops->surface_new(backend, 38, 22, plan->detail, &error);
    assert_ok(surface, &error);
    for (int pass = 0; pass < 4; pass++) {
        const int x = pass % 2, y = pass / 2;
        const Region region = {5 + 3 * x, -7 + 3 * y, 19, 11, 6, 0.25F, .dy = -0.125F};
        assert_ok(backend->ops->iterate(backend, plan, region, (Placement){surface, x, y, 2}, NULL,
                                        &error),
                  &error);
    }
    assert_ok(backend->ops->shift(backend, surface, dx, dy, &error), &error);
    return field_of(backend, surface);
}

static void regions_placements_and_shifts(void **state)
{
    const Fixture *fixture = *state;
    Frame *frame = frame_of(fixture->gpu, SETTINGS(SPIRALS, "size", "99x55", "method", "distance"));
    Field want = interleave_and_shift(fixture->reference, frame->plan, 0, 0);
    static const int shifts[][2] = {{0, 0}, {3, -5}, {-37, 21}, {0, 1}};
    for (int k = 0; k < COUNT_OF(shifts); k++) {
        const int dx = shifts[k][0], dy = shifts[k][1], width = 38 - abs(dx), height = 22 - abs(dy);
        Field got = interleave_and_shift(fixture->gpu, frame->plan, dx, dy);
        const Field moved = field_part(&got, dx > 0 ? dx : 0, dy > 0 ? dy : 0, width, height);
        const Field kept = field_part(&want, dx < 0 ? -dx : 0, dy < 0 ? -dy : 0, width, height);
        assert_same_samples(&moved, &kept);
        field_free(&got);
    }
    field_free(&want);
    frame_free(frame);
}

static Image image_of(Backend *backend, const Frame *frame, PixelFormat format)
{
    Error error;
    Image image;
    const Region region = plan_region(frame->plan);
    assert_ok(image_init(&image, region.width, region.height, format, &error), &error);
    assert_ok(render_image(backend, frame, region, &image, NULL, &error), &error);
    return image;
}

static void colors_equal_the_reference(void **state)
{
    const Fixture *fixture = *state;
#define SMALL "size", "35x19", "iterations", "200"
    const char *const *const scenes[] = {
        SETTINGS(SMALL),
        SETTINGS(SMALL, "coloring", "bands", "color-period", "7", "samples", "3"),
        SETTINGS(SMALL, "coloring", "two-tone", "inside", "123456", "samples", "16"),
        SETTINGS(SMALL, "method", "distance", "relief", "0.7", "samples", "37"),
        SETTINGS(SMALL, "fractal", "newton", "function", "z^3-2z+2"),
    };
    for (int k = 0; k < COUNT_OF(scenes); k++) {
        Frame *frame = frame_of(fixture->gpu, scenes[k]);
        for (PixelFormat format = PIXELS_RGB8; format <= PIXELS_RGB16; format++) {
            Image got = image_of(fixture->gpu, frame, format);
            Image want = image_of(fixture->reference, frame, format);
            assert_memory_equal(got.pixels, want.pixels, want.stride * (size_t)want.height);
            image_free(&got);
            image_free(&want);
        }
        frame_free(frame);
    }
}

static void colors_go_to_a_larger_texture(void **state)
{
    const Fixture *fixture = *state;
    Error error;
    Frame *frame = frame_of(fixture->gpu, SETTINGS(SMALL));
    Image want = image_of(fixture->reference, frame, PIXELS_RGBA8);
    Surface *surface = surface_of(fixture->gpu, frame->plan, plan_region(frame->plan), NULL);
    const GLuint texture = gpu_texture_new(GL_RGBA8, 64, 64);
    assert_ok(
        gpu_color_texture(fixture->gpu, &frame->coloring, &surface, 1, 2, texture, 18, 10, &error),
        &error);
    uint8_t got[10][18][4];
    gpu_texture_read((Gpu *)fixture->gpu, texture, 0, 18, 10, GL_RGBA, GL_UNSIGNED_BYTE, got);
    for (int y = 0; y < 10; y++)
        for (int x = 0; x < 18; x++)
            assert_memory_equal(got[y][x], image_at(&want, 2 * x, 2 * y), 4);
    glDeleteTextures(1, &texture);
    fixture->gpu->ops->surface_free(fixture->gpu, surface);
    image_free(&want);
    frame_free(frame);
}

static void *cancel_soon(void *control)
{
    usleep(200000);
    ((Control *)control)->cancelled = true;
    return NULL;
}

/* Orbits at the parabolic point 1/4 neither escape nor repeat: this would take days. */
static void cancelling_stops_endless_work(void **state)
{
    const Fixture *fixture = *state;
    Error error;
    Field field;
    Scene scene = test_scene(SETTINGS("fractal", "julia", "c", "0.25", "center", "0", "radius",
                                      "0.1", "size", "256x256", "iterations", "2e9"));
    Plan *plan = plan_new(&scene, &in_double, NULL, &error);
    assert_ok(plan && field_init(&field, 256, 256, DETAIL_NONE, &error), &error);
    Control control = {0};
    pthread_t thread;
    assert_int_equal(pthread_create(&thread, NULL, cancel_soon, &control), 0);
    assert_false(render_field(fixture->gpu, plan, plan_region(plan), &field, &control, &error));
    assert_int_equal(error.kind, ERROR_CANCELLED);
    pthread_join(thread, NULL);
    field_free(&field);
    plan_free(plan);

    /* Nothing of it is left to disturb the next picture. */
    test_set(&scene, "size", "9x9");
    test_set(&scene, "radius", "1");
    test_set(&scene, "iterations", "99");
    assert_same_and_free(test_field(fixture->gpu, &scene, in_double),
                         test_field(fixture->reference, &scene, in_double));
    scene_free(&scene);
}

typedef struct Errand {
    const Plan *plan;
    Field field;
    bool ok;
    Error error;
} Errand;

static void *run_errand(void *context)
{
    Errand *errand = context;
    Backend *backend = gpu_open(&(BackendOptions){0}, &errand->error);
    errand->ok = backend && render_field(backend, errand->plan, plan_region(errand->plan),
                                         &errand->field, NULL, &errand->error);
    backend_close(backend);
    return NULL;
}

static void back_ends_work_on_several_threads(void **state)
{
    const Fixture *fixture = *state;
    Frame *frame = frame_of(fixture->gpu, SETTINGS(SPIRALS, "size", "47x29"));
    Errand errands[3];
    pthread_t threads[COUNT_OF(errands)];
    for (int k = 0; k < COUNT_OF(errands); k++) {
        errands[k].plan = frame->plan;
        assert_true(field_init(&errands[k].field, 47, 29, DETAIL_NONE, &errands[k].error));
        assert_int_equal(pthread_create(&threads[k], NULL, run_errand, &errands[k]), 0);
    }
    for (int k = 0; k < COUNT_OF(errands); k++) {
        Field want = test_field(fixture->gpu, &frame->plan->scene, in_double);
        pthread_join(threads[k], NULL);
        assert_ok(errands[k].ok, &errands[k].error);
        assert_same_and_free(errands[k].field, want);
    }
    frame_free(frame);
}

/* The benchmark's yardstick does the same work as the kernels. */
static void the_naive_shader_counts_alike(void **state)
{
    const Fixture *fixture = *state;
    Error error;
    Frame *frame = frame_of(fixture->gpu, SETTINGS(SPIRALS, "size", "47x29"));
    Surface *surface = fixture->gpu->ops->surface_new(fixture->gpu, 47, 29, DETAIL_NONE, &error);
    assert_ok(surface && gpu_iterate_naively(fixture->gpu, frame->plan, surface, &error), &error);
    Field got = field_of(fixture->gpu, surface);
    Field want = test_field(fixture->reference, &frame->plan->scene, in_double);
    assert_int_equal(count_differences(&got, &want), 0);
    field_free(&got);
    field_free(&want);
    frame_free(frame);
}

static void shaders_are_assembled_by_name(UNUSED_STATE)
{
    Error error;
    Buffer text = {0};
    assert_ok(shader_assemble(&(ShaderSource){"power.comp", "#define A 1\n", NULL}, &text, &error),
              &error);
    assert_ptr_equal(strstr(text.text, "#version 430\n#define A 1\n"), text.text);
    assert_null(strstr(text.text, "\n#include"));
    /* Two files include this one. */
    assert_null(strstr(strstr(text.text, "#define REPEAT_1") + 1, "#define REPEAT_1"));
    assert_false(shader_assemble(&(ShaderSource){.name = "absent.comp"}, &text, &error));
    assert_non_null(strstr(error.message, "absent.comp"));
    buffer_free(&text);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(tilings_and_limits_change_nothing),
        cmocka_unit_test(every_state_survives_resuming),
        cmocka_unit_test(progress_and_iterations_are_counted),
        cmocka_unit_test(regions_placements_and_shifts),
        cmocka_unit_test(colors_equal_the_reference),
        cmocka_unit_test(colors_go_to_a_larger_texture),
        cmocka_unit_test(cancelling_stops_endless_work),
        cmocka_unit_test(back_ends_work_on_several_threads),
        cmocka_unit_test(the_naive_shader_counts_alike),
        cmocka_unit_test(shaders_are_assembled_by_name),
    };
    return cmocka_run_group_tests(tests, open_backends, close_backends);
}
