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

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(draws_into_memory),
        cmocka_unit_test(refusals_name_the_cause_and_change_nothing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
