/* --samples auto. */
#include <stdlib.h>

#include "base/memory.h"
#include "support/scenes.h"

static const char *const views[][12] = {
    {"iterations", "200"},
    {"center", "-0.743643887037151+0.13182590420533i", "radius", "1e-12", "iterations", "5000"},
    {"fractal", "newton"},
    {"fractal", "julia", "function", "z^2+c/z^2", "c", "-0.0625", "coloring", "stripes"},
    {"function", "fold(z)^2+c", "center", "-1.8", "radius", "1e-20", "iterations", "200"},
    {"interior", "multiplier", "iterations", "100", "relief", "0.5"},
};

static Scene view_at(int index, const char *samples)
{
    Scene scene = test_scene(views[index]);
    test_set(&scene, "size", "45x27");
    test_set(&scene, "samples", "%s", samples);
    return scene;
}

static double squared_error(const Image *got, const Image *want)
{
    double sum = 0;
    for (size_t at = 0; at < got->stride * (size_t)got->height; at++)
        sum += (got->pixels[at] - want->pixels[at]) * (got->pixels[at] - want->pixels[at]);
    return sum;
}

static Image draw(Backend *backend, int index, const char *samples)
{
    Scene scene = view_at(index, samples);
    test_set(&scene, "size", "%s",
             index == 0 ? "120x68" : "45x27"); /* first samples must meet its filaments */
    const Image image = test_image(backend, &scene, (PlanOptions){0});
    scene_free(&scene);
    return image;
}

static void it_is_nearer_to_many_samples_than_nine_are(UNUSED_STATE)
{
    Backend *cpu = test_backend((BackendOptions){.kind = BACKEND_CPU});
    Backend *gpu = test_backend((BackendOptions){.kind = BACKEND_GPU});
    for (int k = 0; k < COUNT_OF(views); k++) {
        Image images[] = {draw(cpu, k, "256"), draw(cpu, k, "9"), draw(cpu, k, "auto"),
                          draw(gpu, k, "auto")};
        const double nine = squared_error(&images[1], images);
        for (int own = 2; own < 4; own++)
            if (!(squared_error(&images[own], images) <= nine))
                fail_msg("view %d, picture %d: %g against %g", k, own,
                         squared_error(&images[own], images), nine);
        for (int i = 0; i < COUNT_OF(images); i++)
            image_free(&images[i]);
    }
    backend_close(gpu);
    backend_close(cpu);
}

static void no_pixel_depends_on_regions_tiles_or_threads(UNUSED_STATE)
{
    Error error;
    Backend *one = test_backend((BackendOptions){.kind = BACKEND_CPU, .threads = 1});
    Backend *many = test_backend((BackendOptions){.kind = BACKEND_CPU, .threads = 3, .tile = 7});
    for (int k = 0; k < COUNT_OF(views); k++) {
        Scene scene = view_at(k, "auto");
        Image want = test_image(one, &scene, (PlanOptions){0}), got;
        Frame *frame = frame_new(many, &scene, &(FrameOptions){0}, NULL, &error);
        assert_ok(frame, &error);
        assert_ok(image_init(&got, 45, 27, PIXELS_RGB8, &error), &error);
        for (int part = 0; part < 9; part++) {
            const int x = part % 3 * 15, y = part / 3 * 9;
            const Image piece = image_part(&got, x, y, 15, 9);
            const Region region = region_part(plan_region(frame->plan), x, y, 15, 9);
            assert_ok(render_image(many, frame, region, &piece, NULL, &error), &error);
        }
        assert_int_equal(image_difference(&got, &want), 0);
        image_free(&got);
        image_free(&want);
        frame_free(frame);
        scene_free(&scene);
    }
    backend_close(many);
    backend_close(one);
}

static void a_smooth_picture_keeps_its_true_samples(UNUSED_STATE)
{
    Backend *cpu = test_backend((BackendOptions){.kind = BACKEND_CPU});
    Scene scene = test_scene(SETTINGS("center", "1+i", "radius", "0.1", "size", "90x60"));
    Image want = test_image(cpu, &scene, (PlanOptions){0});
    const uint64_t once = cpu->iterations;
    test_set(&scene, "samples", "auto");
    Image got = test_image(cpu, &scene, (PlanOptions){0});
    assert_int_equal(image_difference(&got, &want), 0);
    assert_int_equal(cpu->iterations, 2 * once);
    image_free(&got);
    image_free(&want);
    scene_free(&scene);
    backend_close(cpu);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(it_is_nearer_to_many_samples_than_nine_are),
        cmocka_unit_test(no_pixel_depends_on_regions_tiles_or_threads),
        cmocka_unit_test(a_smooth_picture_keeps_its_true_samples),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
