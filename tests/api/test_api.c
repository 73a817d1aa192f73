#include <pthread.h>
#include <sched.h>
#include <stdlib.h>
#include <string.h>

#include "fatou/fatou.h"
#include "support/check.h"

static void draws_into_memory(UNUSED_STATE)
{
    FatouScene *scene = fatou_scene_new();
    FatouRenderer *renderer = fatou_renderer_new();
    assert_int_equal(fatou_scene_load(scene, "mandelbrot-two-tone", NULL), FATOU_OK);
    assert_int_equal(fatou_scene_set(scene, "size", "3x1", NULL), FATOU_OK);
    assert_int_equal(fatou_scene_set(scene, "bounds", "-0.5,2.5,-0.5,0.5", NULL), FATOU_OK);
    assert_true(fatou_scene_width(scene) == 3 && fatou_scene_height(scene) == 1);

    /* c = 0 stays; 1 goes 1, 2, 5; 2 goes 2, 6. */
    static const char *const backends[] = {"cpu", "gpu", "reference"};
    for (int k = 0; k < 3; k++) {
        int32_t counts[3];
        uint8_t pixels[9];
        assert_int_equal(fatou_renderer_set(renderer, "backend", backends[k], NULL), FATOU_OK);
        assert_int_equal(fatou_render_counts(renderer, scene, counts, 3, NULL), FATOU_OK);
        assert_memory_equal(counts, ((int32_t[]){-1, 3, 2}), sizeof counts);
        assert_int_equal(fatou_render_rgb(renderer, scene, pixels, 9, NULL), FATOU_OK);
        assert_true(pixels[0] == 0 && pixels[3] > 200 && pixels[6] == pixels[3]);
    }
    fatou_renderer_free(renderer);
    fatou_scene_free(scene);
}

static void refusals_name_the_cause_and_change_nothing(UNUSED_STATE)
{
    FatouError error;
    FatouScene *scene = fatou_scene_new();
    FatouRenderer *renderer = fatou_renderer_new();
    uint8_t pixels[9];
    assert_int_equal(fatou_scene_set(scene, "radius", "1e-400", &error), FATOU_OK);
    assert_int_equal(fatou_scene_set(scene, "radius", "-3", &error), FATOU_BAD_INPUT);
    assert_non_null(strstr(error.message, "-3"));
    assert_int_equal(fatou_scene_load(scene, "no such file", &error), FATOU_BAD_INPUT);
    char *radius = fatou_scene_get(scene, "radius");
    assert_string_equal(radius, "1e-400");
    free(radius);
    assert_null(fatou_scene_get(scene, "nothing"));

    assert_int_equal(fatou_renderer_set(renderer, "threads", "0", &error), FATOU_BAD_INPUT);
    assert_int_equal(fatou_render_rgb(renderer, scene, pixels, 9, &error), FATOU_BAD_INPUT);
    assert_non_null(strstr(error.message, "1920x1080"));

    assert_int_equal(fatou_scene_load(scene, "mandelbrot", &error), FATOU_OK);
    assert_int_equal(fatou_scene_set(scene, "size", "3x1", &error), FATOU_OK);
    assert_int_equal(fatou_renderer_set(renderer, "device", "voodoo", &error), FATOU_OK);
    assert_int_equal(fatou_renderer_set(renderer, "threads", "1", &error), FATOU_OK);
    assert_int_equal(fatou_render_rgb(renderer, scene, pixels, 9, &error), FATOU_BAD_INPUT);
    assert_non_null(strstr(error.message, "no device 'voodoo'"));
    assert_int_equal(fatou_renderer_set(renderer, "device", "", &error), FATOU_OK);
    assert_int_equal(fatou_render_rgb(renderer, scene, pixels, 9, &error), FATOU_OK);
    fatou_renderer_free(renderer);
    fatou_scene_free(scene);
}

static FatouScene *scene_with(const char *const *settings)
{
    FatouScene *scene = fatou_scene_new();
    for (; *settings; settings += 2)
        assert_int_equal(fatou_scene_set(scene, settings[0], settings[1], NULL), FATOU_OK);
    return scene;
}

#define SCENE(...) scene_with((const char *const[]){__VA_ARGS__, NULL})

static void draws_fields_and_regions(UNUSED_STATE)
{
    /* c = -2.1 escapes; -1.1 has period 2 and the multiplier 4 (c + 1); -0.1 has period 1. */
    FatouScene *scene = SCENE("size", "3x1", "bounds", "-2.6,0.4,-0.5,0.5");
    FatouRenderer *renderer = fatou_renderer_new();
    FatouError error;
    int32_t periods[3];
    float multiplier[2];
    const FatouRegion middle = {1, 0, 1, 1};
    assert_int_equal(
        fatou_render_field(renderer, scene, "period", NULL, periods, sizeof periods, NULL),
        FATOU_OK);
    assert_memory_equal(periods, ((int32_t[]){0, 2, 1}), sizeof periods);
    assert_int_equal(
        fatou_render_field(renderer, scene, "multiplier", &middle, multiplier, 8, NULL), FATOU_OK);
    assert_near(multiplier[0], -0.4, 1e-5);
    assert_string_equal(fatou_field_type("multiplier"), "c8");
    assert_null(fatou_field_type("mass"));
    assert_int_equal(
        fatou_render_field(renderer, scene, "multiplier", &middle, multiplier, 7, NULL),
        FATOU_BAD_INPUT);
    assert_int_equal(fatou_render_field(renderer, scene, "count", &(FatouRegion){2, 0, 2, 1},
                                        periods, 12, &error),
                     FATOU_BAD_INPUT);
    assert_non_null(strstr(error.message, "no part"));
    fatou_scene_free(scene);

    scene = SCENE("size", "40x30", "samples", "auto", "dither", "true");
    uint8_t whole[30][40][3], part[7][9][3];
    assert_int_equal(fatou_render_rgb(renderer, scene, **whole, sizeof whole, NULL), FATOU_OK);
    assert_int_equal(fatou_render_region(renderer, scene, &(FatouRegion){11, 5, 9, 7}, **part,
                                         sizeof part, NULL),
                     FATOU_OK);
    for (int y = 0; y < 7; y++)
        assert_memory_equal(part[y], whole[5 + y][11], sizeof part[y]);
    fatou_renderer_free(renderer);
    fatou_scene_free(scene);
}

static void assert_seeks(FatouScene *scene, const char *time)
{
    assert_int_equal(fatou_scene_seek(scene, 5, 5, NULL), FATOU_BAD_INPUT);
    assert_int_equal(fatou_scene_seek(scene, 1, 5, NULL), FATOU_OK);
    char *got = fatou_scene_get(scene, "time");
    assert_string_equal(got, time);
    free(got);
    fatou_scene_free(scene);
}

static void a_loop_leaves_out_its_last_frame_and_a_zoom_does_not(UNUSED_STATE)
{
    assert_seeks(SCENE("fractal", "julia", "path", "cardioid", "duration", "20"), "4");
    assert_seeks(SCENE("zoom-to", "0.1", "duration", "20"), "5");
}

static void warnings_are_kept(UNUSED_STATE)
{
    FatouScene *scene = SCENE("keyframes", "4: burning-ship");
    assert_non_null(strstr(fatou_scene_warnings(scene), "is not used"));
    fatou_scene_free(scene);

    /* Within a Siegel disc nothing escapes, and nothing proves that. */
    scene = SCENE("fractal", "julia", "c", "-0.39054087021840+0.58678790734697i", "size", "8x8");
    FatouRenderer *renderer = fatou_renderer_new();
    int32_t counts[64];
    assert_int_equal(fatou_render_counts(renderer, scene, counts, 64, NULL), FATOU_OK);
    assert_non_null(strstr(fatou_renderer_warnings(renderer), "undecided"));
    assert_int_equal(fatou_scene_set(scene, "c", "1", NULL), FATOU_OK);
    assert_int_equal(fatou_render_counts(renderer, scene, counts, 64, NULL), FATOU_OK);
    assert_string_equal(fatou_renderer_warnings(renderer), "");
    fatou_renderer_free(renderer);
    fatou_scene_free(scene);
}

static void *cancel_once_begun(void *watch)
{
    for (const char *stage = ""; !*stage; sched_yield())
        fatou_watch_progress(watch, &stage);
    fatou_watch_cancel(watch);
    return NULL;
}

/* A test that fails here never ends: the second drawing would take days. */
static void a_watch_follows_and_cancels(UNUSED_STATE)
{
    FatouScene *scene =
        SCENE("fractal", "julia", "c", "-0.39054087021840+0.58678790734697i", "center",
              "-0.37+0.34i", "radius", "0.01", "size", "300x300", "iterations", "10");
    FatouRenderer *renderer = fatou_renderer_new();
    FatouWatch *first = fatou_watch_new(), *second = fatou_watch_new();
    static uint8_t pixels[300 * 300 * 3];
    fatou_renderer_watch(renderer, first);
    assert_int_equal(fatou_render_rgb(renderer, scene, pixels, sizeof pixels, NULL), FATOU_OK);
    assert_true(fatou_watch_progress(first, NULL) == 1);

    assert_int_equal(fatou_scene_set(scene, "iterations", "2e9", NULL), FATOU_OK);
    fatou_renderer_watch(renderer, second);
    pthread_t thread;
    assert_int_equal(pthread_create(&thread, NULL, cancel_once_begun, second), 0);
    assert_int_equal(fatou_render_rgb(renderer, scene, pixels, sizeof pixels, NULL),
                     FATOU_CANCELLED);
    pthread_join(thread, NULL);
    fatou_renderer_free(renderer);
    fatou_watch_free(first);
    fatou_watch_free(second);
    fatou_scene_free(scene);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(draws_into_memory),
        cmocka_unit_test(draws_fields_and_regions),
        cmocka_unit_test(a_loop_leaves_out_its_last_frame_and_a_zoom_does_not),
        cmocka_unit_test(warnings_are_kept),
        cmocka_unit_test(a_watch_follows_and_cancels),
        cmocka_unit_test(refusals_name_the_cause_and_change_nothing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
