/* Scene to file to scene, for seeded random scenes. */
#include <locale.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/random.h"
#include "io/formats.h"
#include "io/picture.h"
#include "scene/palette.h"
#include "scene/path.h"

typedef struct Dice {
    uint32_t scene, throws;
} Dice;

static int below(Dice *dice, int limit)
{
    return (int)(random_bits(7, dice->scene, dice->throws++) % (uint32_t)limit);
}

/* With all 53 bits in use. */
static double between(Dice *dice, double low, double high)
{
    return low + (high - low) * (below(dice, 1 << 30) + below(dice, 1 << 30) / 0x1p30) / 0x1p30;
}

static void random_decimal(Dice *dice, Decimal *number, int digits, int exponent)
{
    Buffer text = {0};
    buffer_printf(&text, "%d.", 1 + below(dice, 9));
    for (int i = below(dice, digits); i > 0; i--)
        buffer_printf(&text, "%d", below(dice, 10));
    buffer_printf(&text, "e%d", exponent);
    Error error;
    assert_ok(decimal_parse(number, text.text, &error), &error);
    buffer_free(&text);
}

static void random_complex(Dice *dice, DecimalComplex *number)
{
    random_decimal(dice, &number->re, 400, -below(dice, 9));
    random_decimal(dice, &number->im, 400, -below(dice, 900));
    decimal_scale(&number->re, below(dice, 2) ? 1 : -1);
    decimal_scale(&number->im, below(dice, 3) - 1);
}

/* Members are written directly, as the explorer does. Only what a .kfr holds is set here. */
static Scene random_location(Dice *dice)
{
    Scene scene;
    scene_init(&scene);
    random_complex(dice, &scene.center);
    random_complex(dice, &scene.start);
    random_decimal(dice, &scene.radius, 20, -below(dice, 6000));
    scene.iterations = 1 + below(dice, SCENE_MAX_ITERATIONS);
    scene.bailout = between(dice, 2, 1e4);
    scene.rotate = between(dice, -360, 360);
    scene.stretch = 1 << (1 + below(dice, 5));
    scene.stretch_angle = between(dice, -90, 90);
    scene.flip = below(dice, 2);
    scene.inside = (uint32_t)below(dice, 1 << 24);
    scene.color_period = between(dice, 1, 1e5);
    scene.color_offset = below(dice, 1024) / 1024.0;
    test_set(&scene, "palette", "#%06x #%06x", below(dice, 1 << 24), below(dice, 1 << 24));
    if (below(dice, 2))
        test_set(&scene, "function", "z^%d+c", 3 + below(dice, 6));
    return scene;
}

static void add_palette_and_path(Dice *dice, Scene *scene)
{
    ColorStop stops[5];
    Complex points[5];
    for (int i = 0; i < COUNT_OF(stops); i++) {
        stops[i] =
            (ColorStop){between(dice, i, i + 1) / COUNT_OF(stops), (uint32_t)below(dice, 1 << 24)};
        points[i] = (Complex){between(dice, -1, 1), between(dice, -1e-6, 1e-6)};
    }
    free(scene->palette);
    scene->palette = palette_text(&(Palette){COUNT_OF(stops), .stops = stops});
    scene->path = path_spline_text(points, COUNT_OF(points), below(dice, 2));
}

static Scene random_scene(Dice *dice)
{
    Scene scene = random_location(dice);
    add_palette_and_path(dice, &scene);
    scene.fractal = below(dice, 2) ? FRACTAL_JULIA : FRACTAL_NEWTON;
    scene.method = below(dice, 2) ? METHOD_FINAL : METHOD_ESCAPE;
    scene.coloring = (ColorStyle)below(dice, STYLE_BASINS);
    scene.repeat = (Repeat)below(dice, 3);
    random_complex(dice, &scene.c);
    random_complex(dice, &scene.omega);
    random_complex(dice, &scene.zoom_center);
    random_decimal(dice, &scene.zoom_to, 300, -below(dice, 1000000));
    scene.width = 1 + below(dice, SCENE_MAX_SIDE);
    scene.height = 1 + below(dice, SCENE_MAX_SIDE);
    scene.samples = 1 + below(dice, SCENE_MAX_SAMPLES);
    scene.points = below(dice, 3);
    scene.iterations *= below(dice, 2);
    scene.seed = random_bits(8, dice->scene, 0);
    double *reals[] = {&scene.tolerance,    &scene.aspect, &scene.stretch, &scene.color_density,
                       &scene.color_offset, &scene.relief, &scene.light,   &scene.cycle,
                       &scene.duration,     &scene.time};
    for (int i = 0; i < COUNT_OF(reals); i++)
        *reals[i] = below(dice, 4) ? between(dice, 0.001, 1) : *reals[i];
    return scene;
}

static void assert_comes_back(Scene *scene, const char *path)
{
    Error error;
    if (is_scene_path(path)) {
        assert_ok(save_scene(scene, path, NULL, &error), &error);
    } else {
        Image image = {0};
        char *text = scene_to_text(scene);
        assert_ok(image_init(&image, 1, 1, PIXELS_RGB8, &error), &error);
        memset(image.pixels, 0, 3);
        assert_ok(picture_save(path, &image, text, &error), &error);
        image_free(&image);
        free(text);
    }
    Scene back = opened(path, NULL);
    assert_same_scene(&back, scene);
    scene_free(&back);
    scene_free(scene);
}

static void random_scenes_come_back_exactly(UNUSED_STATE)
{
    for (uint32_t i = 0; i < 150; i++) {
        Dice dice = {i, 0};
        Scene scene = random_scene(&dice), location = random_location(&dice);
        assert_comes_back(&scene, i % 5 ? "a.fatou" : "a.png");
        assert_comes_back(&location, "a.kfr");
    }
}

/* Compiles the locale into the scratch folder, so that the test needs none installed. */
static void use_german(void)
{
    char words[][16] = {"localedef", "-i", "de_DE", "-f", "ISO-8859-1", "./de_DE"};
    char *arguments[] = {words[0], words[1], words[2], words[3], words[4], words[5], NULL};
    pid_t child;
    int status;
    assert_int_equal(posix_spawnp(&child, arguments[0], NULL, NULL, arguments, environ), 0);
    assert_int_equal(waitpid(child, &status, 0), child);
    assert_int_equal(status, 0);
    char *folder = getcwd(NULL, 0);
    setenv("LOCPATH", folder, 1);
    free(folder);
    assert_non_null(setlocale(LC_ALL, "de_DE"));
    unsetenv("LOCPATH"); /* with it set, glibc leaks a little in each newlocale */
    assert_string_equal(localeconv()->decimal_point, ",");
}

static void a_german_locale_changes_nothing(void **state)
{
    Scene plain[COUNT_OF(fixtures)];
    char *texts[COUNT_OF(fixtures)];
    for (int i = 0; i < COUNT_OF(fixtures); i++) {
        plain[i] = opened(fixtures[i].path, fixtures[i].entry);
        texts[i] = scene_to_text(&plain[i]);
    }
    use_german();
    random_scenes_come_back_exactly(state);
    for (int i = 0; i < COUNT_OF(fixtures); i++) {
        Scene german = opened(fixtures[i].path, fixtures[i].entry);
        char *text = scene_to_text(&german);
        assert_same_scene(&german, &plain[i]);
        assert_string_equal(text, texts[i]);
        free(text);
        free(texts[i]);
        scene_free(&german);
        scene_free(&plain[i]);
    }
    setlocale(LC_ALL, "C");
}

static void a_kfr_keeps_the_corners_of_oblong_pixels(UNUSED_STATE)
{
    Scene scene = test_scene(
        SETTINGS("bounds", "-2,1,-1,3", "size", "160x90", "relief", "1", "iterations", "9"));
    Buffer warnings = {0};
    Error error;
    assert_ok(save_scene(&scene, "a.kfr", &warnings, &error), &error);
    assert_string_equal(warnings.text, "a .kfr file cannot hold: relief\n");
    Scene back = opened("a.kfr", NULL);
    assert_shows(&back, 0, 0, point_at(-2, 3), 1e-12);
    assert_shows(&back, 1, 1, point_at(1, -1), 1e-12);
    test_set(&scene, "fractal", "julia");
    assert_refused(save_scene(&scene, "b.kfr", NULL, &error), &error, "only Mandelbrot");
    assert_int_equal(folder_entries(), 1);
    buffer_free(&warnings);
    scene_free(&back);
    scene_free(&scene);
}

static void version_1_files_open_for_ever(UNUSED_STATE)
{
    Scene want = test_scene(
        SETTINGS("fractal", "julia", "function", "z^3 + c", "c", "0.4+0.3i", "iterations", "80",
                 "bailout", "64", "center", "0.1000000000000000000000000000001-0.05i", "radius",
                 "1.3", "rotate", "20", "stretch", "1.25", "stretch-angle", "40", "flip", "true",
                 "size", "48x27", "coloring", "bands", "palette", "#102040 #f0e0a0@0.4 #c03020",
                 "color-period", "12", "color-offset", "0.25", "inside", "080810", "path",
                 "closed 0.4+0.3i 0.5 0.3-0.2i", "duration", "8", "repeat", "ping-pong"));
    /* A file leaves out what is at its default, so the defaults are part of the version. */
    static const char *const defaults[][2] = {
        {"method", "escape"},   {"start", "0"},  {"omega", "1"},     {"tolerance", "auto"},
        {"points", "auto"},     {"seed", "1"},   {"aspect", "auto"}, {"samples", "1"},
        {"color-density", "1"}, {"relief", "0"}, {"light", "135"},   {"time", "0"}};
    for (int i = 0; i < COUNT_OF(defaults); i++)
        assert_option(&want, defaults[i][0], defaults[i][1]);
    Scene text = opened(FIXTURES "/version-1.fatou", NULL),
          picture = opened(FIXTURES "/version-1.png", NULL);
    assert_same_scene(&text, &want);
    assert_same_scene(&picture, &want);
    scene_free(&want);
    scene_free(&text);
    scene_free(&picture);
}

/* Opened, and saved again, a scene of version 1 keeps the tolerance that it was drawn with. */
static void newtons_tolerance_follows_the_version(UNUSED_STATE)
{
    static const char *const stored[] = {FIXTURES "/version-1-newton.fatou",
                                         FIXTURES "/version-1-newton.png"};
    for (int i = 0; i < COUNT_OF(stored); i++) {
        Scene scene = opened(stored[i], NULL);
        assert_option(&scene, "tolerance", "0.001");
        char *text = scene_to_text(&scene);
        assert_ptr_equal(strstr(text, "version = 1\n"), text);
        assert_non_null(strstr(text, "tolerance = 0.001\n"));
        free(text);
        scene_free(&scene);
    }
    Scene scene = opened(FIXTURES "/version-2.fatou", NULL);
    assert_option(&scene, "tolerance", "auto");
    char *text = scene_to_text(&scene);
    assert_ptr_equal(strstr(text, "version = 2\n"), text);
    free(text);
    scene_free(&scene);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        folder_test(random_scenes_come_back_exactly),
        folder_test(a_german_locale_changes_nothing),
        folder_test(a_kfr_keeps_the_corners_of_oblong_pixels),
        folder_test(version_1_files_open_for_ever),
        folder_test(newtons_tolerance_follows_the_version),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
