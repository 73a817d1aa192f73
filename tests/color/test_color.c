#include <math.h>
#include <stdlib.h>

#include "color/oklab.h"
#include "color/rows.h"
#include "support/scenes.h"

/* The pixel that these samples make under a scene's colors, as 0xRRGGBB. */
static uint32_t pixel_of(const char *const *settings, const Sample *samples, int count)
{
    Scene scene = test_scene(settings);
    Error error;
    Coloring coloring;
    scene.iterations = scene.iterations ? scene.iterations : 100;
    Plan *plan = plan_new(&scene, &(PlanOptions){0}, NULL, &error);
    assert_ok(plan, &error);
    assert_ok(coloring_init(&coloring, &scene, plan, PLAIN_TONE, &error), &error);

    Sample copies[2];
    Field fields[2];
    for (int k = 0; k < count; k++) {
        copies[k] = samples[k];
        fields[k] =
            (Field){1, 1, 1, &copies[k].count, &copies[k].fraction, &copies[k].a, &copies[k].b};
    }
    uint8_t rgb[3] = {0};
    color_rows(&coloring, fields, count, 1, &(Image){1, 1, PIXELS_RGB8, 3, rgb});
    plan_free(plan);
    scene_free(&scene);
    return (uint32_t)(rgb[0] << 16 | rgb[1] << 8 | rgb[2]);
}

static uint32_t color_of(const char *const *settings, Sample sample)
{
    return pixel_of(settings, &sample, 1);
}

static void every_byte_survives_linear_light(UNUSED_STATE)
{
    for (uint32_t byte = 0; byte < 256; byte++) {
        const uint32_t color = byte << 16 | (255 - byte) << 8 | (byte * 37 & 255);
        uint16_t linear[3];
        oklab_to_linear(oklab_from_srgb(color), linear);
        for (int part = 0; part < 3; part++)
            assert_int_equal(srgb_to_byte(srgb_encoding()[linear[part]]),
                             color >> (16 - 8 * part) & 255);
    }
}

/* Half the light of white is 188 in sRGB, not 128. */
static void samples_are_averaged_in_linear_light(UNUSED_STATE)
{
    const Sample halves[] = {{.count = 3}, {.count = COUNT_UNDECIDED}};
    assert_int_equal(pixel_of(SETTINGS("coloring", "two-tone", "palette", "gray"), halves, 2),
                     0xBCBCBC);
}

/* Oklab's lightness 1/2 is an eighth of white's light: 99 in sRGB. */
static void palettes_are_interpolated_in_oklab(UNUSED_STATE)
{
    const char *const *settings =
        SETTINGS("coloring", "bands", "palette", "#000 #fff", "color-period", "4");
    assert_int_equal(color_of(settings, (Sample){.count = 1}), 0x636363);
    assert_int_equal(color_of(settings, (Sample){.count = 2, .fraction = 0.9F}), 0xFFFFFF);
    assert_int_equal(color_of(settings, (Sample){.count = 2000000003}), 0x636363);
}

static void gray_is_one_minus_the_share_of_the_limit(UNUSED_STATE)
{
    for (int count = 0; count <= 60; count++)
        assert_near(
            color_of(SETTINGS("coloring", "bands", "palette", "gray", "color-period", "120"),
                     (Sample){.count = count}) &
                255,
            255 * (1 - count / 60.0), 1);
}

static void smooth_color_is_continuous_across_counts(UNUSED_STATE)
{
    const char *const *settings = SETTINGS("coloring", "smooth");
    assert_int_equal(color_of(settings, (Sample){.count = 6, .fraction = 1}),
                     color_of(settings, (Sample){.count = 7}));
    assert_int_not_equal(color_of(settings, (Sample){.count = 6}),
                         color_of(settings, (Sample){.count = 7}));
}

static void filaments_take_the_inside_color(UNUSED_STATE)
{
    const char *const *settings = SETTINGS("method", "distance", "coloring", "two-tone", "palette",
                                           "gray", "inside", "ff0000");
    assert_int_equal(color_of(settings, (Sample){.count = 50, .a = 1e-6F}), 0xFF0000);
    assert_int_equal(color_of(settings, (Sample){.count = 50, .a = 2}), 0xFFFFFF);
}

static void relief_is_lit_from_the_light_on_the_screen(UNUSED_STATE)
{
    const Sample facing_up = {.count = 5, .b = 3}, facing_down = {.count = 5, .b = -3};
    const char *const *plain = SETTINGS("relief", "1", "light", "90", "palette", "#808080");
    const char *const *flipped =
        SETTINGS("relief", "1", "light", "90", "palette", "#808080", "flip", "true");
    assert_true(color_of(plain, facing_up) > 0x808080 && color_of(plain, facing_down) < 0x808080);
    assert_int_equal(color_of(flipped, facing_down), color_of(plain, facing_up));
}

static void basins_show_root_speed_and_cycles(UNUSED_STATE)
{
    const char *const *newton = SETTINGS("fractal", "newton");
    const uint32_t colors[] = {color_of(newton, (Sample){.count = 2, .a = 0}),
                               color_of(newton, (Sample){.count = 2, .a = 1}),
                               color_of(newton, (Sample){.count = 2, .a = 2}),
                               color_of(newton, (Sample){.count = COUNT_CYCLE}),
                               color_of(newton, (Sample){.count = COUNT_UNDECIDED})};
    for (int k = 0; k < 5; k++) {
        for (int j = 0; j < k; j++) {
            const Oklab a = oklab_from_srgb(colors[k]), b = oklab_from_srgb(colors[j]);
            assert_true(hypot(a.lightness - b.lightness, hypot(a.a - b.a, a.b - b.b)) > 0.1);
        }
    }
    assert_true(oklab_from_srgb(color_of(newton, (Sample){.count = 20})).lightness <
                oklab_from_srgb(colors[0]).lightness - 0.2);
}

static void built_in_palettes_loop_without_a_seam(UNUSED_STATE)
{
    enum { STEPS = 512 };
    int count = 0;
    for (; palette_names[count]; count++) {
        Palette palette;
        Error error;
        Oklab colors[STEPS];
        assert_ok(palette_parse(&palette, palette_names[count], &error), &error);
        palette_sample(&palette, false, colors, STEPS);
        for (int i = 0; i < STEPS; i++)
            assert_near(colors[i].lightness, colors[(i + 1) % STEPS].lightness, 0.07);
        palette_free(&palette);
    }
    assert_true(count >= 8);
}

/* Red-green blindness takes away Oklab's axis a: the palette must not lean on it. */
static void beacon_varies_in_lightness_and_blue_yellow_alone(UNUSED_STATE)
{
    enum { STEPS = 16 };
    Palette palette;
    Error error;
    Oklab colors[STEPS];
    assert_ok(palette_parse(&palette, "beacon", &error), &error);
    palette_sample(&palette, false, colors, STEPS);
    for (int k = 0; k < STEPS; k++)
        for (int j = 0; j < k; j++)
            assert_true(
                hypot(colors[k].lightness - colors[j].lightness, colors[k].b - colors[j].b) > 0.05);
    palette_free(&palette);
}

static void bad_palettes_are_refused(UNUSED_STATE)
{
    Palette palette;
    Error error;
    assert_refused(palette_parse(&palette, "twilite", &error), &error, "twilight");
    assert_refused(palette_parse(&palette, "#000 #12345", &error), &error, "#12345");
    assert_refused(palette_parse(&palette, "#000@0.5 #fff@0.2", &error), &error, "stop 2");
    assert_refused(palette_parse(&palette, "#000@2", &error), &error, "2");
    assert_refused(palette_parse(&palette, " ", &error), &error, "no colors");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_byte_survives_linear_light),
        cmocka_unit_test(samples_are_averaged_in_linear_light),
        cmocka_unit_test(palettes_are_interpolated_in_oklab),
        cmocka_unit_test(gray_is_one_minus_the_share_of_the_limit),
        cmocka_unit_test(smooth_color_is_continuous_across_counts),
        cmocka_unit_test(filaments_take_the_inside_color),
        cmocka_unit_test(relief_is_lit_from_the_light_on_the_screen),
        cmocka_unit_test(basins_show_root_speed_and_cycles),
        cmocka_unit_test(built_in_palettes_loop_without_a_seam),
        cmocka_unit_test(beacon_varies_in_lightness_and_blue_yellow_alone),
        cmocka_unit_test(bad_palettes_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
