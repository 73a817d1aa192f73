#include <stdlib.h>

#include "explorer/model/navigate.h"
#include "explorer/paint/canvas.h"
#include "explorer/paint/damping.h"
#include "explorer/paint/refiner.h"
#include "explorer/window/layers.h"
#include "support/scenes.h"

enum { WIDTH = 101, HEIGHT = 67, PIXELS = WIDTH * HEIGHT };

/* The cpu back end, counting the samples that it is asked for. */
typedef struct Rig {
    BackendOps ops;
    struct Rig *self; /* for the operations, which see the rig only as a constant table */
    const BackendOps *real;
    Backend *backend;
    Refiner *refiner;
    Request request;
    int64_t samples;
    int cancel_every, calls;
    Picture *last;
    int steps[64], count; /* of the pictures since the last request */
} Rig;

static bool counting_iterate(Backend *backend, const Plan *plan, Region region, Placement to,
                             Control *control, Error *error)
{
    Rig *rig = ((const Rig *)backend->ops)->self;
    /* A survey has a small surface of its own. */
    if (to.surface->width == WIDTH) {
        if (rig->cancel_every && ++rig->calls % rig->cancel_every == 0)
            return fail_cancelled(error);
        rig->samples += (int64_t)region.width * region.height;
    }
    return rig->real->iterate(backend, plan, region, to, control, error);
}

static void rig_open(Rig *rig, const char *const *settings)
{
    Backend *backend = test_backend((BackendOptions){.kind = BACKEND_CPU, .threads = 1});
    *rig = (Rig){.ops = *backend->ops, .self = rig, .real = backend->ops, .backend = backend};
    rig->ops.iterate = counting_iterate;
    backend->ops = &rig->ops;
    rig->refiner = refiner_new(backend, &(PlanOptions){0}, picture_fill_image);
    rig->request = (Request){.scene = test_scene(settings), .samples = 1};
    test_set(&rig->request.scene, "size", "%dx%d", WIDTH, HEIGHT);
    scene_init(&rig->request.still);
}

static void rig_close(Rig *rig)
{
    picture_free(rig->last);
    refiner_free(rig->refiner);
    request_free(&rig->request);
    backend_close(rig->backend);
}

/* A budget of 0 makes every level a picture, and an endless one only the finest. */
static void draw(Rig *rig, Pace pace, double budget, int most_pictures)
{
    scene_copy(&rig->request.still, &rig->request.scene);
    rig->request.pace = pace;
    rig->request.budget = budget;
    rig->samples = rig->count = 0;
    refiner_aim(rig->refiner, &rig->request);
    while (refiner_busy(rig->refiner) && rig->count < most_pictures) {
        Picture *picture;
        Error error;
        assert_ok(refiner_step(rig->refiner, &picture, NULL, &error) ||
                      error.kind == ERROR_CANCELLED,
                  &error);
        if (picture) {
            picture_free(rig->last);
            rig->last = picture;
            rig->steps[rig->count++] = picture->step;
        }
    }
}

static void assert_is_render(Rig *rig, int samples)
{
    Scene scene;
    scene_clone(&scene, &rig->request.scene);
    scene.samples = samples;
    Backend *reference = test_backend((BackendOptions){.kind = BACKEND_CPU, .threads = 1});
    Image want = test_image(reference, &scene, (PlanOptions){0});
    assert_true(rig->last->step == 1 && rig->last->samples == samples);
    for (int i = 0; i < PIXELS; i++)
        assert_memory_equal(image_at(&rig->last->image, i % WIDTH, i / WIDTH),
                            image_at(&want, i % WIDTH, i / WIDTH), 3);
    image_free(&want);
    backend_close(reference);
    scene_free(&scene);
}

static void levels_go_coarse_to_fine_and_repeat_no_sample(UNUSED_STATE)
{
    Rig rig;
    rig_open(&rig, SETTINGS("center", "-0.75+0.1i", "radius", "0.05"));
    draw(&rig, PACE_REST, 0, 64);
    assert_int_equal(rig.count, CANVAS_LEVELS);
    for (int i = 0; i < rig.count; i++)
        assert_int_equal(rig.steps[i], 1 << (CANVAS_LEVELS - 1 - i));
    assert_int_equal(rig.samples, PIXELS);
    assert_true(rig.last->exact && rig.last->final);
    assert_is_render(&rig, 1);
    rig_close(&rig);
}

static void more_samples_follow_and_new_colors_iterate_nothing(UNUSED_STATE)
{
    Rig rig;
    rig_open(&rig, SETTINGS("fractal", "julia", "coloring", "two-tone"));
    rig.request.samples = 9;
    draw(&rig, PACE_REST, 0, 64);
    assert_int_equal(rig.samples, 9 * PIXELS);
    assert_is_render(&rig, 9);
    static const char *const changes[][2] = {{"coloring", "smooth"},  {"palette", "#f00 #00f"},
                                             {"color-offset", "0.3"}, {"color-density", "3"},
                                             {"inside", "123456"},    {"color-period", "20"}};
    for (int i = 0; i < 6; i++) {
        test_set(&rig.request.scene, changes[i][0], "%s", changes[i][1]);
        draw(&rig, i % 2 ? PACE_COLORS : PACE_REST, 0, 64);
        assert_true(rig.samples == 0 && rig.count > 0);
        draw(&rig, PACE_REST, 0, 64);
        assert_int_equal(rig.samples, 0);
        assert_is_render(&rig, 9);
    }
    rig_close(&rig);
}

static void a_pan_computes_only_what_is_new(UNUSED_STATE)
{
    Rig rig;
    rig_open(&rig, SETTINGS("center", "-0.75+0.1i", "radius", "0.05", "iterations", "300"));
    draw(&rig, PACE_REST, INFINITY, 64);
    for (int i = 0; i < 4; i++) {
        const int dx = i & 1 ? 7 : -12, dy = i & 2 ? 3 : -5;
        view_pan(&rig.request.scene, dx, dy);
        draw(&rig, PACE_FIELD, INFINITY, 64);
        assert_int_equal(rig.samples, PIXELS - (WIDTH - abs(dx)) * (HEIGHT - abs(dy)));
        assert_false(rig.last->exact);
    }
    draw(&rig, PACE_REST, INFINITY, 64);
    assert_int_equal(rig.samples, PIXELS);
    assert_is_render(&rig, 1);
    rig_close(&rig);
}

/* With these numbers every sample is exact in a float, so a shifted one equals a new one. */
static void a_coarse_pan_puts_every_sample_in_its_place(UNUSED_STATE)
{
    Rig rig;
    rig_open(&rig, SETTINGS("radius", "1.046875", "iterations", "50", "coloring", "bands"));
    draw(&rig, PACE_REST, 0, 4);
    for (int i = 0; i < 5; i++) {
        test_set(&rig.request.scene, "center", "%.5f%+.5fi", (i * 37 % 50 - 30) / 32.0,
                 (i * 19 % 23) / 32.0);
        draw(&rig, PACE_FIELD, 0, 1 + i);
    }
    draw(&rig, PACE_FIELD, 0, 64);
    assert_true(rig.samples < PIXELS);
    scene_copy(&rig.request.scene, &rig.last->request.still);
    assert_is_render(&rig, 1);
    rig_close(&rig);
}

static void any_journey_ends_at_the_picture_of_render(UNUSED_STATE)
{
    const char *const *const scenes[] = {
        SETTINGS("center", "-0.75+0.1i", "radius", "0.05", "relief", "0.5", "samples", "4"),
        SETTINGS("fractal", "newton", "samples", "17"),
        SETTINGS("center", "i", "radius", "1e-40", "method", "distance"),
        SETTINGS("fractal", "julia", "function", "c*sin(z)", "c", "1+0.3i", "iterations", "30"),
        SETTINGS("fractal", "julia", "method", "inverse"),
        SETTINGS("fractal", "sierpinski"),
    };
    for (int i = 0; i < 6; i++) {
        Rig rig;
        rig_open(&rig, scenes[i]);
        rig.cancel_every = 5;
        Scene *scene = &rig.request.scene;
        for (int move = 0; move < 6; move++) {
            if (move % 3 == 1)
                view_zoom_box(scene, (Point){5, 9}, (Point){90, 50});
            else
                view_pan(scene, 5 - move, 2 * move + 1);
            draw(&rig, move == 3 ? PACE_REST : PACE_FIELD, move % 2 ? 0 : INFINITY, 1 + move / 2);
        }
        draw(&rig, PACE_REST, 0, 64);
        assert_true(rig.last->final);
        assert_is_render(&rig, scene->samples);
        rig_close(&rig);
    }
}

static void animation_frames_are_whole_pictures(UNUSED_STATE)
{
    const char *const *const scenes[] = {
        SETTINGS("fractal", "julia", "rotate", "20", "method", "distance"),
        SETTINGS("fractal", "julia", "function", "z^3+c"),
        SETTINGS("fractal", "julia", "relief", "1"),
        SETTINGS("fractal", "julia", "center", "0.1i"),
    };
    for (int i = 0; i < 4; i++) {
        Rig rig;
        rig_open(&rig, scenes[i]);
        test_set(&rig.request.scene, "iterations", "100");
        test_set(&rig.request.scene, "color-period", "30");
        draw(&rig, PACE_REST, INFINITY, 64);
        test_set(&rig.request.scene, "c", "0.3+0.5i");
        draw(&rig, PACE_FIELD, INFINITY, 64);
        assert_true(rig.count == 1 && rig.samples == 0);
        assert_is_render(&rig, 1);
        rig_close(&rig);
    }
}

static void a_scene_that_cannot_be_drawn_fails_once(UNUSED_STATE)
{
    Rig rig;
    rig_open(&rig, SETTINGS("function", "z^2.5+c", "center", "1", "radius", "1e-400"));
    scene_copy(&rig.request.still, &rig.request.scene);
    refiner_aim(rig.refiner, &rig.request);
    Picture *picture;
    Error error;
    assert_refused(refiner_step(rig.refiner, &picture, NULL, &error), &error, "no deep zoom");
    assert_false(picture || refiner_busy(rig.refiner));
    test_set(&rig.request.scene, "radius", "1");
    draw(&rig, PACE_REST, 0, 64);
    assert_is_render(&rig, 1);
    rig_close(&rig);
}

static void the_tone_and_the_limit_do_not_flicker(UNUSED_STATE)
{
    Damping damping = {0};
    damping_aim(&damping, 1000, (Tone){.low = 10, .spread = 100}, 0);
    damping_aim(&damping, 1000, (Tone){.low = 20, .spread = 120}, 0);
    damping_ease(&damping, 0);
    assert_true(damping.tone.low == 10 && damping.tone.spread == 100);
    for (int frame = 1; frame <= 120; frame++) {
        const double now = frame / 60.0, before = damping.tone.spread;
        damping_aim(&damping, frame % 2 ? 4000 : 1000,
                    (Tone){.low = 10, .spread = frame % 2 ? 200 : 100}, now);
        damping_ease(&damping, now);
        assert_int_equal(damping.limit, 4000);
        assert_near(damping.tone.spread / before, 1, 0.06);
    }
    for (int frame = 121; frame <= 300; frame++) {
        damping_aim(&damping, 1000, (Tone){.low = 50, .spread = 30}, frame / 60.0);
        damping_ease(&damping, frame / 60.0);
    }
    assert_int_equal(damping.limit, 1000);
    assert_near(damping.tone.low, 50, 0.01);
    assert_near(damping.tone.spread, 30, 0.01);
}

/* The root that starts at 1 goes once round the origin, and so passes the other in angle. */
static void a_moving_root_keeps_its_color(UNUSED_STATE)
{
    Rig rig;
    rig_open(&rig, SETTINGS("fractal", "newton", "function", "(z-c)(z-0.3i)", "c", "1"));
    int first_order[2] = {0};
    for (int step = 0; step < 24; step++) {
        const Complex c = complex_polar(1, step * M_PI / 12);
        test_set(&rig.request.scene, "c", "%.6f%+.6fi", c.re, c.im);
        draw(&rig, step == 0 ? PACE_REST : PACE_FIELD, INFINITY, 64);
        const Affine map = view_from_plane(&rig.request.scene);
        const Point at = affine_apply(&map, (Point){c.re, c.im});
        const uint8_t *color = image_at(&rig.last->image, (int)at.x, (int)at.y);
        for (int part = 0; part < 2; part++) {
            const int order = color[part] > color[part + 1];
            first_order[part] = step == 0 ? order : first_order[part];
            assert_int_equal(order, first_order[part]);
        }
    }
    rig_close(&rig);
}

static void show(Layers *layers, Rig *rig, Pace pace, double budget)
{
    draw(rig, pace, budget, 1);
    layers_add(layers, rig->last, &rig->request.still, false, 0);
    rig->last = NULL;
}

static void an_old_picture_stays_while_it_is_sharper(UNUSED_STATE)
{
    Rig rig;
    rig_open(&rig, SETTINGS("iterations", "50"));
    Layers layers = {0};
    show(&layers, &rig, PACE_REST, INFINITY);
    view_zoom_box(&rig.request.scene, (Point){0, 0}, (Point){WIDTH / 2.0, HEIGHT / 2.0});
    show(&layers, &rig, PACE_FIELD, 0);
    assert_true(layers.count == 2 && layers.layers[1].picture->step == 1);
    assert_near(affine_apply(&layers.layers[1].map, (Point){10, 10}).x, 20, 1e-3);
    for (int level = CANVAS_LEVELS - 2; level >= 0; level--) {
        show(&layers, &rig, PACE_FIELD, 0);
        assert_int_equal(layers.count, level > 1 ? 2 : 1);
    }
    test_set(&rig.request.scene, "iterations", "5");
    show(&layers, &rig, PACE_FIELD, 0);
    assert_true(layers.count == 1 && layers.latest->step > 1);
    layers_free(&layers);
    rig_close(&rig);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(levels_go_coarse_to_fine_and_repeat_no_sample),
        cmocka_unit_test(more_samples_follow_and_new_colors_iterate_nothing),
        cmocka_unit_test(a_pan_computes_only_what_is_new),
        cmocka_unit_test(a_coarse_pan_puts_every_sample_in_its_place),
        cmocka_unit_test(any_journey_ends_at_the_picture_of_render),
        cmocka_unit_test(animation_frames_are_whole_pictures),
        cmocka_unit_test(a_scene_that_cannot_be_drawn_fails_once),
        cmocka_unit_test(the_tone_and_the_limit_do_not_flicker),
        cmocka_unit_test(a_moving_root_keeps_its_color),
        cmocka_unit_test(an_old_picture_stays_while_it_is_sharper),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
