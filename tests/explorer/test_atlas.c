/* Sheets: what a moving view is shown, and what is kept. */
#include "explorer/dive.h"
#include "explorer/paint/forecast.h"
#include "explorer/paint/refiner.h"
#include "explorer/window/layers.h"
#include "support/scenes.h"

enum { WIDTH = 160, HEIGHT = 90 };

/* A refiner and the layers that a window would make of its pictures. */
typedef struct Rig {
    Backend *backend;
    Refiner *refiner;
    Layers layers;
    Scene view;
    uint64_t serial;
} Rig;

/* With a budget of 0, every view is a slow one. */
static void show(Rig *rig, Pace pace, int most_steps)
{
    rig->serial++;
    refiner_aim(rig->refiner, &(Request){rig->view, rig->view, pace, 1, 0, rig->serial,
                                         .at = (double)rig->serial / 30, .roams = true});
    for (int k = 0; k < most_steps && refiner_busy(rig->refiner); k++) {
        Picture *picture;
        Error error;
        assert_ok(refiner_step(rig->refiner, &picture, NULL, &error), &error);
        if (picture)
            layers_add(&rig->layers, picture, &rig->view, false, 0);
    }
    layers_update(&rig->layers, &rig->view, 0);
}

static void rig_open(Rig *rig, const char *const *settings)
{
    *rig = (Rig){test_backend((BackendOptions){.kind = BACKEND_CPU}), .view = test_scene(settings)};
    rig->refiner = refiner_new(rig->backend, &(PlanOptions){0}, picture_fill_image);
    view_resize(&rig->view, WIDTH, HEIGHT);
    show(rig, PACE_REST, 1000);
}

static void rig_close(Rig *rig)
{
    layers_free(&rig->layers);
    refiner_free(rig->refiner);
    scene_free(&rig->view);
    backend_close(rig->backend);
}

static void zoom(Scene *view, double doublings)
{
    Decimal radius = {0};
    radius_scale(&radius, &view->radius, -doublings * log10(2));
    view_zoom(view, &radius, (Point){0.6 * WIDTH, 0.4 * HEIGHT});
    decimal_free(&radius);
}

/* Each sample of each layer has the color that a picture of that layer's own view has there. */
static void assert_true_picture(Rig *rig)
{
    for (int k = 0; k < rig->layers.count; k++) {
        const Picture *picture = rig->layers.layers[k].picture;
        Image want = test_image(rig->backend, &picture->request.still, (PlanOptions){0});
        int differing = 0;
        for (int y = 0; y < picture->height; y++)
            for (int x = 0; x < picture->width; x++)
                differing += *image_at(&picture->image, x, y) !=
                             *image_at(&want, x * picture->step, y * picture->step);
        /* A sheet may have another reference orbit, and so other counts where they are not stable.
         */
        assert_true(differing <= picture->width * picture->height / 200);
        image_free(&want);
    }
}

static void a_move_uncovers_true_picture_at_any_depth_and_angle(UNUSED_STATE)
{
    static const char *const radii[] = {"0.01", "1e-13", "1e-400"};
    for (int k = 0; k < 3; k++) {
        Rig rig;
        rig_open(&rig, SETTINGS("center", "i", "radius", radii[k], "rotate", "33", "coloring",
                                "bands", "color-period", "7", "iterations", "2000"));
        for (int move = 0; move < 24; move++) {
            zoom(&rig.view, move < 12 ? -0.7 : 0.3);
            view_pan(&rig.view, 9, -4);
            rig.view.rotate += 5;
            layers_update(&rig.layers, &rig.view, 0);
            assert_true(layers_fill(&rig.layers, &rig.view));
            show(&rig, PACE_FIELD, 12);
        }
        assert_true(rig.layers.latest->is_sheet);
        assert_true_picture(&rig);
        rig_close(&rig);
    }
}

static void going_back_iterates_nothing(UNUSED_STATE)
{
    Rig rig;
    rig_open(&rig, SETTINGS("center", "-0.75+0.1i", "radius", "0.05"));
    Scene start;
    scene_clone(&start, &rig.view);
    for (int move = 0; move < 30; move++) {
        zoom(&rig.view, 0.25);
        show(&rig, PACE_FIELD, 12);
    }
    scene_copy(&rig.view, &start);
    const uint64_t before = rig.backend->iterations;
    show(&rig, PACE_FIELD, 1);
    assert_int_equal(rig.backend->iterations, before);
    assert_near(layers_nearest(&rig.layers, (Point){0.5, 0.5}), 0, 1e-6);
    assert_near(layers_spacing(&rig.layers, (Point){WIDTH - 0.5, HEIGHT - 0.5}), 1, 1e-6);

    test_set(&rig.view, "function", "z^3+c");
    show(&rig, PACE_REST, 1000);
    for (int k = 0; k < rig.layers.count; k++)
        assert_non_null(rig.layers.layers[k].picture->request.still.function);
    scene_free(&start);
    rig_close(&rig);
}

/* An even zoom about a point is foreseen exactly. */
static void the_forecast_is_the_later_view(UNUSED_STATE)
{
    Scene view = test_scene(SETTINGS("size", "160x90", "rotate", "20")), next, ordered;
    scene_clone(&next, &view);
    zoom(&next, 0.1);
    Course course = {0};
    course_follow(&course, &view, &next, 0.05);
    scene_clone(&ordered, &next);
    order_view(&(Order){course_ahead(&course, &next, 0.5), .samples = WIDTH * HEIGHT + 1},
               &ordered);
    zoom(&next, 1);
    const Affine map = view_map(&ordered, &next);
    assert_near(hypot(map.origin.x, map.origin.y), 0, 0.05);
    assert_near(map.down.y, 1, 1e-3);
    scene_free(&ordered);
    scene_free(&next);
    scene_free(&view);
}

static void the_autopilot_sees_no_blank_view_and_memory_is_bounded(UNUSED_STATE)
{
    enum { MEMORY = 200000 };
    const char *const *const scenes[] = {SETTINGS("size", "64x36"),
                                         SETTINGS("size", "64x36", "fractal", "julia"),
                                         SETTINGS("size", "64x36", "fractal", "newton")};
    Backend *cpu = test_backend((BackendOptions){.kind = BACKEND_CPU});
    for (uint32_t seed = 0; seed < 5; seed++) {
        Scene scene = test_scene(scenes[seed < 3 ? 0 : seed - 2]);
        const DiveOptions options = {seed, seed < 3 ? 1000 : 100, MEMORY};
        Dive dive;
        Error error;
        assert_ok(dive_run(cpu, &scene, &options, &dive, &error), &error);
        assert_near(dive.depth, options.doublings, 0.1);
        assert_true(dive.least_edges > 0.03 && dive.most_inside < 0.5);
        assert_in_range(dive.most_memory, MEMORY / 2, MEMORY);
        scene_free(&scene);
    }
    backend_close(cpu);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_move_uncovers_true_picture_at_any_depth_and_angle),
        cmocka_unit_test(going_back_iterates_nothing),
        cmocka_unit_test(the_forecast_is_the_later_view),
        cmocka_unit_test(the_autopilot_sees_no_blank_view_and_memory_is_bounded),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
