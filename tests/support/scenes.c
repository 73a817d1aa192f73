#include "support/scenes.h"

#include <stdio.h>
#include <stdlib.h>

#include "gpu/arithmetic.h"

Scene test_scene(const char *const *settings)
{
    Scene scene;
    Error error;
    scene_init(&scene);
    for (; *settings; settings += 2)
        assert_ok(scene_set(&scene, settings[0], settings[1], &error), &error);
    return scene;
}

void test_set(Scene *scene, const char *name, const char *format, ...)
{
    char *value = NULL;
    Error error;
    va_list arguments;
    va_start(arguments, format);
    assert_true(vasprintf(&value, format, arguments) >= 0);
    va_end(arguments);
    assert_ok(scene_set(scene, name, value, &error), &error);
    free(value);
}

Backend *test_backend(BackendOptions options)
{
    Error error;
    if (options.kind == BACKEND_GPU && !options.device)
        options.device = getenv("FATOU_TEST_DEVICE");
    Backend *backend = backend_open(&options, &error);
    assert_ok(backend, &error);
    return backend;
}

bool test_gpu_is_exact(const Backend *gpu)
{
    return gpu->software && arithmetic_coarseness() == COARSE_OFF;
}

static Frame *test_frame(Backend *backend, const Scene *scene, FrameOptions options)
{
    Error error;
    Frame *frame = frame_new(backend, scene, &options, NULL, &error);
    assert_ok(frame, &error);
    return frame;
}

Field test_field(Backend *backend, const Scene *scene, PlanOptions options)
{
    Error error;
    Field field;
    Frame *frame = test_frame(backend, scene, (FrameOptions){options, .field_only = true});
    const Plan *plan = frame->plan;
    assert_ok(field_init(&field, scene->width, scene->height, plan->detail, &error), &error);
    assert_ok(render_field(backend, plan, plan_region(plan), &field, NULL, &error), &error);
    frame_free(frame);
    return field;
}

Image test_image(Backend *backend, const Scene *scene, PlanOptions options)
{
    Error error;
    Image image;
    Frame *frame = test_frame(backend, scene, (FrameOptions){.plan = options});
    assert_ok(image_init(&image, scene->width, scene->height, PIXELS_RGB8, &error), &error);
    assert_ok(render_image(backend, frame, plan_region(frame->plan), &image, NULL, &error), &error);
    frame_free(frame);
    return image;
}

int count_differences(const Field *got, const Field *want)
{
    assert_int_equal(got->width, want->width);
    assert_int_equal(got->height, want->height);
    int differences = 0;
    for (int y = 0; y < want->height; y++) {
        for (int x = 0; x < want->width; x++) {
            const int32_t is = public_count(field_get(got, x, y).count);
            const int32_t should = public_count(field_get(want, x, y).count);
            if (is != should && differences++ < 5)
                print_error("pixel %d,%d should be %d, is %d\n", x, y, should, is);
        }
    }
    return differences;
}

int image_difference(const Image *got, const Image *want)
{
    assert_int_equal(got->width, want->width);
    assert_int_equal(got->height, want->height);
    assert_true(got->format != PIXELS_RGB16 && want->format != PIXELS_RGB16);
    int largest = 0;
    for (int y = 0; y < want->height; y++) {
        for (int x = 0; x < want->width; x++) {
            for (int part = 0; part < 3; part++) {
                const int difference = abs(image_at(got, x, y)[part] - image_at(want, x, y)[part]);
                largest = difference > largest ? difference : largest;
            }
        }
    }
    return largest;
}
