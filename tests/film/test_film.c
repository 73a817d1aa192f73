#include <stdlib.h>
#include <string.h>

#include "deep/deep.h"
#include "film/camera.h"
#include "film/compose.h"
#include "film/export.h"
#include "support/folder.h"
#include "support/scenes.h"

typedef struct Studio {
    Backend *backend;
    Scene scene;
    Film *film;
} Studio;

static Studio studio_of(const char *const *settings)
{
    Error error;
    Studio studio = {test_backend((BackendOptions){.kind = BACKEND_CPU}),
                     .scene = test_scene(settings)};
    studio.film = film_new(studio.backend, &studio.scene, &(FrameOptions){0}, &error);
    assert_ok(studio.film, &error);
    return studio;
}

static void studio_free(Studio *studio)
{
    film_free(studio->film);
    scene_free(&studio->scene);
    backend_close(studio->backend);
}

static Frame *frame_at(const Studio *studio, double share)
{
    Error error;
    Shot shot;
    assert_ok(film_shot(studio->film, share, &shot, NULL, &error), &error);
    Frame *frame = film_frame(studio->film, &shot, NULL, &error);
    assert_ok(frame, &error);
    scene_free(&shot.scene);
    return frame;
}

typedef struct Roughness {
    double limit, spread; /* the largest second differences of their logarithms */
    double range;         /* the highest limit over the lowest */
} Roughness;

static Roughness roughness(const Studio *studio, int frames, int extra)
{
    Roughness result = {0};
    double limits[3] = {0}, spreads[3] = {0}, lowest = INFINITY, highest = 0;
    for (int k = 0; k <= frames + extra; k++) {
        Error error;
        Shot shot;
        const double share = (double)(k > frames ? k - frames : k) / frames;
        assert_ok(film_shot(studio->film, share, &shot, NULL, &error), &error);
        const int now = k % 3, before = (k + 2) % 3, first = (k + 1) % 3;
        limits[now] = log((double)shot.scene.iterations);
        spreads[now] = log(shot.tone.spread);
        lowest = fmin(lowest, limits[now]);
        highest = fmax(highest, limits[now]);
        if (k >= 2) {
            result.limit =
                fmax(result.limit, fabs(limits[now] - 2 * limits[before] + limits[first]));
            result.spread =
                fmax(result.spread, fabs(spreads[now] - 2 * spreads[before] + spreads[first]));
        }
        scene_free(&shot.scene);
    }
    result.range = exp(highest - lowest);
    return result;
}

/* A survey of each frame would make the limit jump fourfold: a second difference of 1.39. */
static void limit_and_tone_do_not_flicker(UNUSED_STATE)
{
    Studio zoom = studio_of(
        SETTINGS("zoom-center", "-0.743643887+0.131825904i", "zoom-to", "1e-4", "size", "48x27"));
    Studio loop =
        studio_of(SETTINGS("fractal", "julia", "path", "circle -0.75 0.1", "size", "48x27"));
    const Roughness in_zoom = roughness(&zoom, 600, 0), across_seam = roughness(&loop, 600, 2);
    assert_true(in_zoom.range > 2);
    assert_true(in_zoom.limit < 0.03 && in_zoom.spread < 0.03);
    assert_true(across_seam.limit < 0.03 && across_seam.spread < 0.03);
    studio_free(&zoom);
    studio_free(&loop);
}

/* As c goes round, the roots of z^3 - c turn by a third, and each passes the positive real axis. */
static void basins_keep_their_colors_as_roots_trade_places(UNUSED_STATE)
{
    enum { FRAMES = 240 };
    Studio studio = studio_of(SETTINGS("fractal", "newton", "function", "z^3-c", "path",
                                       "circle 0 1", "palette", "gray", "size", "16x9"));
    Complex root = {0.5, 0.1};
    uint8_t before = 0;
    for (int k = 0; k <= FRAMES + 1; k++) {
        Frame *frame = frame_at(&studio, (double)(k % FRAMES) / FRAMES);
        const Complex *roots = frame->plan->anchors;
        int nearest = 0;
        for (int j = 1; j < frame->plan->anchor_count; j++)
            if (complex_abs(complex_sub(roots[j], root)) <
                complex_abs(complex_sub(roots[nearest], root)))
                nearest = j;
        root = roots[nearest];
        const uint8_t gray = frame->coloring.direct[nearest * frame->coloring.params.class_size][0];
        assert_true(k == 0 || abs(gray - before) <= 2);
        before = gray;
        frame_free(frame);
    }
    studio_free(&studio);
}

static void a_zoom_ends_as_the_still_of_its_target(UNUSED_STATE)
{
    Error error;
    Studio studio =
        studio_of(SETTINGS("zoom-center", "-0.745+0.113i", "zoom-to", "1e-3", "size", "48x27"));
    Scene target =
        test_scene(SETTINGS("center", "-0.745+0.113i", "radius", "1e-3", "size", "48x27"));
    Frame *want = frame_new(studio.backend, &target, &(FrameOptions){0}, NULL, &error);
    assert_ok(want, &error);
    Frame *got = frame_at(&studio, 1);
    assert_int_equal(got->plan->iterations, want->plan->iterations);
    assert_near(got->tone.low, want->tone.low, 0);
    assert_near(got->tone.spread, want->tone.spread, 1e-9);
    frame_free(got);
    frame_free(want);
    scene_free(&target);
    studio_free(&studio);
}

static void a_deep_zoom_has_one_reference_orbit(UNUSED_STATE)
{
    Studio studio = studio_of(SETTINGS("zoom-center", "i", "zoom-to", "1e-400", "size", "16x9"));
    Frame *first = frame_at(&studio, 0.2);
    for (int tenths = 4; tenths <= 10; tenths += 3) {
        Frame *later = frame_at(&studio, tenths / 10.0);
        assert_true(deep_shares_orbit(first->plan, later->plan));
        frame_free(later);
    }
    frame_free(first);
    studio_free(&studio);
}

static Camera *camera_of(const Studio *studio, int frames, bool fast)
{
    Error error;
    const CameraOptions options = {.frames = frames, .fast = fast};
    Camera *camera = camera_new(studio->backend, &studio->scene, &options, &error);
    assert_ok(camera, &error);
    return camera;
}

/* Adds the iterations that it took to `work`. */
static Image draw(const Studio *studio, Camera *camera, int index, uint64_t *work)
{
    Error error;
    Image image;
    const uint64_t before = studio->backend->iterations;
    assert_ok(image_init(&image, studio->scene.width, studio->scene.height, PIXELS_RGB8, &error) &&
                  camera_draw(camera, index, &image, NULL, &error),
              &error);
    *work += studio->backend->iterations - before;
    return image;
}

enum { FAST_FRAMES = 80 };

/* Outside the set colors are smooth, so a composed frame must be near the exact one everywhere. */
static void check_fast(Studio studio, unsigned gain)
{
    Camera *exact = camera_of(&studio, FAST_FRAMES, false),
           *fast = camera_of(&studio, FAST_FRAMES, true);
    uint64_t exact_work = 0, fast_work = 0;
    for (int index = 0; index < FAST_FRAMES; index++) {
        Image want = draw(&studio, exact, index, &exact_work);
        Image got = draw(&studio, fast, index, &fast_work);
        assert_in_range(image_difference(&got, &want), 0, 3);
        image_free(&got);
        image_free(&want);
    }
    assert_true(exact_work >= gain * fast_work);
    camera_free(exact);
    camera_free(fast);
    studio_free(&studio);
}

static void check_fast_zoom(const char *from, const char *to, const char *rotate)
{
    check_fast(studio_of(SETTINGS("center", "0.8+0.7i", "radius", from, "zoom-center",
                                  "0.801+0.701i", "zoom-to", to, "rotate", rotate, "size", "101x75",
                                  "cycle", "1", "color-period", "8", "iterations", "50")),
               5);
}

static void fast_frames_are_near_exact_ones_for_a_fifth_of_the_work(UNUSED_STATE)
{
    check_fast_zoom("0.15", "0.005", "0");
    check_fast_zoom("0.005", "0.15", "30");
}

static void fast_frames_follow_keyframes(UNUSED_STATE)
{
    static const struct {
        const char *keyframes, *stretch, *flip;
        unsigned gain;
    } tours[] = {
        {"1: radius=0.01 rotate=200", "1", "false", 4},
        {"1: rotate=-400", "1.3", "true", 4},
        {"1: center=1.1+0.9i", "1", "false", 4},
        {"1: center=1.05+0.7i radius=0.03 rotate=40", "1", "false", 4},
        {"2: radius=0.02 palette=ember; 3:; 5: radius=0.1 rotate=90", "1", "true", 3},
        {"3: radius=0.02; 4: start=0.1; 7: rotate=45", "1", "false", 2},
    };
    for (int i = 0; i < (int)(sizeof tours / sizeof *tours); i++)
        check_fast(studio_of(SETTINGS("center", "0.8+0.7i", "radius", "0.1", "keyframes",
                                      tours[i].keyframes, "stretch", tours[i].stretch, "flip",
                                      tours[i].flip, "size", "101x75", "color-period", "8",
                                      "iterations", "50")),
                   tours[i].gain);
}

static void cycling_iterates_once(UNUSED_STATE)
{
    Studio studio = studio_of(SETTINGS("cycle", "1", "size", "33x17", "samples", "3"));
    Camera *camera = camera_of(&studio, 4, false);
    uint64_t first_work = 0, later_work = 0;
    Image first = draw(&studio, camera, 0, &first_work),
          later = draw(&studio, camera, 1, &later_work);
    assert_true(first_work > 0 && later_work == 0 && image_difference(&first, &later) > 0);
    image_free(&first);
    image_free(&later);
    camera_free(camera);
    studio_free(&studio);
}

static double level_at(const Image *image, int x, int y, int part)
{
    uint16_t words[3];
    if (image->format != PIXELS_RGB16)
        return image_at(image, x, y)[part];
    memcpy(words, image_at(image, x, y), sizeof words);
    return words[part];
}

/* Bilinear resampling keeps a ramp exactly: any shift or wrong scale shows. */
static void check_layers(bool wide, double lean)
{
    Error error;
    Image ramp, frame;
    assert_ok(image_init(&ramp, 31, 21, wide ? PIXELS_RGB16 : PIXELS_RGBA8, &error) &&
                  image_init(&frame, 40, 30, wide ? PIXELS_RGB16 : PIXELS_RGB8, &error),
              &error);
    const int slope = wide ? 2001 : 8;
    for (int y = 0; y < 21; y++)
        for (int x = 0; x < 31; x++) {
            const uint16_t words[3] = {(uint16_t)(slope * x), (uint16_t)(slope * y)};
            const uint8_t bytes[4] = {(uint8_t)words[0], (uint8_t)words[1]};
            memcpy(image_at(&ramp, x, y), wide ? (const void *)words : bytes,
                   pixel_size(ramp.format));
        }
    Pool *pool = pool_new(2);
    const Layer outer = {&ramp, {5.1, 2.8}, {0.52, lean}, {-lean, 0.47}},
                inner = {&ramp, {-5.2, -2.8}, {1.03, -lean}, {lean, 0.93}};
    compose_layers(pool, &outer, &inner, 1, &frame);
    static const int probes[][3] = {{0, 0, 0}, {39, 29, 0}, {2, 15, 0}, {20, 15, 1}, {9, 22, 1}};
    for (int i = 0; i < 5; i++) {
        const int x = probes[i][0], y = probes[i][1];
        const Layer *layer = probes[i][2] ? &inner : &outer;
        const Complex at =
            complex_add(layer->corner, complex_add(complex_scale(layer->right, x + 0.5),
                                                   complex_scale(layer->down, y + 0.5)));
        assert_near(level_at(&frame, x, y, 0), slope * (at.re - 0.5), 0.6);
        assert_near(level_at(&frame, x, y, 1), slope * (at.im - 0.5), 0.6);
    }
    pool_free(pool);
    image_free(&ramp);
    image_free(&frame);
}

static void layers_land_where_they_are_put(UNUSED_STATE)
{
    for (int wide = 0; wide <= 1; wide++) {
        check_layers(wide, 0);
        check_layers(wide, 0.05);
    }
}

static void a_cancelled_export_leaves_the_old_file(UNUSED_STATE)
{
    Error error;
    Studio studio = studio_of(SETTINGS("cycle", "1", "size", "32x18"));
    Control control = {.cancelled = true};
    file_put("a.mp4", "old", 3);
    assert_false(film_export(studio.backend, &studio.scene, &(ExportOptions){.path = "a.mp4"},
                             &control, &error));
    assert_int_equal(error.kind, ERROR_CANCELLED);
    char *kept = file_get("a.mp4", NULL);
    assert_string_equal(kept, "old");
    assert_int_equal(folder_entries(), 1);
    free(kept);
    studio_free(&studio);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(limit_and_tone_do_not_flicker),
        cmocka_unit_test(basins_keep_their_colors_as_roots_trade_places),
        cmocka_unit_test(a_zoom_ends_as_the_still_of_its_target),
        cmocka_unit_test(a_deep_zoom_has_one_reference_orbit),
        cmocka_unit_test(fast_frames_are_near_exact_ones_for_a_fifth_of_the_work),
        cmocka_unit_test(fast_frames_follow_keyframes),
        cmocka_unit_test(cycling_iterates_once),
        cmocka_unit_test(layers_land_where_they_are_put),
        folder_test(a_cancelled_export_leaves_the_old_file),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
