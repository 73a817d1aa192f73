#include "scene/motion.h"
#include "scene/view.h"
#include "support/scenes.h"

static Motion *motion_of(const char *const *settings)
{
    Error error;
    Scene scene = test_scene(settings);
    Motion *motion = motion_new(&scene, &error);
    assert_ok(motion && scene_moves(&scene), &error);
    scene_free(&scene);
    return motion;
}

static Scene scene_at(const char *const *settings, double seconds)
{
    Motion *motion = motion_of(settings);
    Scene still;
    scene_init(&still);
    motion_scene_at(motion, seconds, &still);
    assert_false(scene_moves(&still));
    motion_free(motion);
    return still;
}

static double share_at(const char *const *settings, double seconds)
{
    Motion *motion = motion_of(settings);
    const double share = motion_share(motion, seconds);
    motion_free(motion);
    return share;
}

static bool closes(const char *const *settings)
{
    Motion *motion = motion_of(settings);
    const bool result = motion_closes(motion);
    motion_free(motion);
    return result;
}

static void time_repeats_as_asked(UNUSED_STATE)
{
    assert_near(share_at(SETTINGS("cycle", "1", "duration", "4"), 5), 0.25, 0);
    assert_near(share_at(SETTINGS("cycle", "1", "duration", "4"), 4), 0, 0);
    assert_near(share_at(SETTINGS("zoom-to", "0.1", "duration", "4"), 4), 1, 0);
    assert_near(share_at(SETTINGS("cycle", "1", "duration", "4", "repeat", "once"), 5), 1, 0);
    assert_near(share_at(SETTINGS("cycle", "1", "duration", "4", "repeat", "ping-pong"), 2), 1, 0);
    assert_near(share_at(SETTINGS("cycle", "1", "duration", "4", "repeat", "ping-pong"), 3), 0.5,
                0);
}

static void only_what_returns_to_its_start_closes(UNUSED_STATE)
{
    assert_true(closes(SETTINGS("fractal", "julia", "path", "cardioid", "cycle", "-2")));
    assert_true(closes(SETTINGS("zoom-to", "0.1", "repeat", "ping-pong")));
    assert_true(closes(SETTINGS("keyframes", "1: radius=0.1; 2: radius=1.25 rotate=360")));
    assert_false(closes(SETTINGS("fractal", "julia", "path", "line 0 1")));
    assert_false(closes(SETTINGS("cycle", "0.5")));
    assert_false(closes(SETTINGS("zoom-to", "0.1")));
    assert_false(closes(SETTINGS("keyframes", "2: rotate=180")));
}

static void a_path_moves_the_parameter_that_matters(UNUSED_STATE)
{
    Scene still = scene_at(SETTINGS("fractal", "newton", "path", "line 1 3"), 10);
    assert_near(decimal_to_double(&still.omega.re), 2, 1e-9);
    scene_free(&still);
    still = scene_at(SETTINGS("fractal", "newton", "function", "z^3-c", "path", "line 1 3"), 10);
    assert_near(decimal_to_double(&still.c.re), 2, 1e-9);
    assert_near(decimal_to_double(&still.omega.re), 1, 0);
    scene_free(&still);
}

static void a_zoom_is_even_eased_and_steady_at_any_depth(UNUSED_STATE)
{
    const char *const *zoom =
        SETTINGS("center", "-0.5", "radius", "1", "zoom-to", "1e-5000", "zoom-center", "-0.1+0.8i",
                 "size", "300x200", "duration", "100");
    Scene last = scene_at(zoom, 100);
    assert_string_equal(decimal_text(&last.radius), "1e-5000");
    mpc_t target;
    mpc_init2(target, view_bits(&last));
    decimal_complex_to_mpc(target, &last.center);
    const double cruise = 5000 * log2(10) / 90; /* each ramp of 10 s loses 5 s */
    double before = 0;
    for (int second = 1; second < 100; second++) {
        Scene still = scene_at(zoom, second);
        const double speed = before - decimal_log2(&still.radius);
        if (second > 10 && second <= 90)
            assert_near(speed, cruise, 1e-6);
        else
            assert_true(speed > 0 && speed < (second == 1 || second == 99 ? 0.1 : 1) * cruise);
        double x, y;
        view_pixel(&still, target, &x, &y);
        if (second < 99) {
            assert_near(x, 150 + 40, 0.01);
            assert_near(y, 100 - 80, 0.01);
        }
        before = decimal_log2(&still.radius);
        scene_free(&still);
    }
    mpc_clear(target);
    scene_free(&last);
}

static void keyframes_are_met_and_inherit(UNUSED_STATE)
{
    const char *const *tour = SETTINGS("fractal", "julia", "duration", "12", "keyframes",
                                       "0: c=0 radius=1; 2: c=1+2i radius=1e-4; 6: rotate=90");
    Scene still = scene_at(tour, 2);
    assert_near(decimal_to_double(&still.radius), 1e-2, 1e-15);
    assert_near(decimal_to_double(&still.c.im), 1, 1e-12);
    scene_free(&still);
    still = scene_at(tour, 8);
    assert_near(still.rotate, 45, 1e-12);
    assert_near(decimal_to_double(&still.radius), 1e-4, 0);
    assert_near(decimal_to_double(&still.c.im), 2, 0);
    scene_free(&still);
}

static void refuse(const char *keyframes, const char *words)
{
    Error error;
    Scene scene = test_scene(SETTINGS("keyframes", keyframes));
    assert_refused(motion_new(&scene, &error), &error, words);
    scene_free(&scene);
}

static void bad_keyframes_are_named(UNUSED_STATE)
{
    refuse("radius=1", "does not start with a time");
    refuse("2: radius=1; 2: radius=2", "keyframe 2: its time must be later");
    refuse("1: radius=0", "radius");
    refuse("1: inside=ffffff", "inside");
    refuse("1: palette=embers", "ember");
    refuse("1: radius", "NAME=VALUE");
    refuse("1: fractal=julia", "cannot change to julia");
    refuse("1: color-period=5", "auto");
    refuse("0: radius=1", "none is later");
    refuse("nan: radius=1", "nan");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(time_repeats_as_asked),
        cmocka_unit_test(only_what_returns_to_its_start_closes),
        cmocka_unit_test(a_path_moves_the_parameter_that_matters),
        cmocka_unit_test(a_zoom_is_even_eased_and_steady_at_any_depth),
        cmocka_unit_test(keyframes_are_met_and_inherit),
        cmocka_unit_test(bad_keyframes_are_named),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
