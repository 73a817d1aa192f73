#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/memory.h"
#include "explorer/model/orbit_cache.h"
#include "explorer/model/session.h"
#include "explorer/model/shelf.h"
#include "explorer/model/stroke.h"
#include "formula/expr.h"
#include "support/scenes.h"

static Session *open_session(const char *const *settings)
{
    Session *session = allocate(1, sizeof *session);
    Scene scene = test_scene(settings);
    Error error;
    assert_ok(session_init(session, &scene, 100, &error), &error);
    scene_free(&scene);
    return session;
}

static void close_session(Session *session)
{
    session_free(session);
    free(session);
}

static void assert_option(const Scene *scene, const char *name, const char *want)
{
    char *got = scene_get(scene, name);
    assert_string_equal(got, want);
    free(got);
}

static void set(Session *session, const char *name, const char *value)
{
    Error error;
    session_record(session);
    assert_ok(session_set(session, name, value, &error), &error);
}

static void assert_c(const Session *session, double re, double im)
{
    assert_near(session_moved_value(session).re, re, 1e-4);
    assert_near(session_moved_value(session).im, im, 1e-4);
}

static void history_walks_both_ways_and_forgets_the_undone(UNUSED_STATE)
{
    Session *session = open_session(SETTINGS("iterations", "1"));
    set(session, "iterations", "2");
    set(session, "iterations", "3");
    session_resize(session, 50, 40);
    assert_true(session_travel(session, -1) && session->scene.iterations == 2);
    assert_true(session_travel(session, -1) && session->scene.iterations == 1);
    assert_false(session_travel(session, -1));
    assert_int_equal(session->scene.width, 50);
    assert_true(session_travel(session, 1) && session->scene.iterations == 2);
    set(session, "iterations", "4");
    assert_false(session_travel(session, 1));
    assert_true(session_travel(session, -1) && session->scene.iterations == 2);
    close_session(session);
}

static void a_full_history_loses_its_oldest_scenes(UNUSED_STATE)
{
    Session *session = open_session(SETTINGS("seed", "0"));
    for (int seed = 1; seed <= 300; seed++) {
        char text[16];
        snprintf(text, sizeof text, "%d", seed);
        set(session, "seed", text);
    }
    while (session_travel(session, -1))
        continue;
    assert_int_equal(session->scene.seed, 301 - HISTORY_LENGTH);
    close_session(session);
}

static void notch(Session *session, double now)
{
    session_advance(session, now);
    session_steer(session);
    glide_zoom(&session->glide, &session->scene, 1, (Point){3, 4});
}

static void one_run_of_the_wheel_is_one_step(UNUSED_STATE)
{
    Session *session = open_session(SETTINGS("radius", "1"));
    notch(session, 101);
    notch(session, 101.1);
    notch(session, 110);
    assert_true(session_travel(session, -1));
    assert_option(&session->scene, "radius", "0.01");
    assert_true(session_travel(session, -1));
    assert_option(&session->scene, "radius", "1");
    assert_true(session_travel(session, 1) && session_travel(session, 1));
    assert_option(&session->scene, "radius", "0.001");
    close_session(session);
}

static void a_bad_entry_changes_nothing(UNUSED_STATE)
{
    Session *session = open_session(SETTINGS("fractal", "julia"));
    Scene before;
    scene_clone(&before, &session->scene);
    Error error;
    assert_refused(session_set(session, "function", "z^^2", &error), &error, "function");
    assert_refused(session_set(session, "radius", "-1", &error), &error, "radius");
    assert_refused(session_follow(session, "bulb 1/0", &error), &error, "1/0");
    assert_true(scene_equal(&before, &session->scene));
    scene_free(&before);
    close_session(session);
}

static void time_follows_the_clock_and_stops_with_a_pause(UNUSED_STATE)
{
    Session *session = open_session(
        SETTINGS("fractal", "julia", "c", "1", "path", "circle 0 0.5", "duration", "8"));
    for (int frame = 1; frame <= 7; frame++)
        session_advance(session, 100 + 2.0 * frame * frame / 49);
    assert_c(session, 0, 0.5);
    session_play(session, false);
    session_advance(session, 555);
    assert_c(session, 0, 0.5);
    set(session, "duration", "16");
    assert_c(session, 0, 0.5);
    session_play(session, true);
    session_advance(session, 555 + 16 + 4);
    assert_c(session, -0.5, 0);

    set(session, "repeat", "once");
    session_advance(session, 1000);
    assert_false(session->playing);
    assert_c(session, 0.5, 0);
    close_session(session);
}

static void the_view_can_move_while_a_path_plays(UNUSED_STATE)
{
    Session *session =
        open_session(SETTINGS("fractal", "julia", "path", "cardioid", "radius", "1"));
    notch(session, 101);
    session_advance(session, 105);
    assert_true(session->playing);
    assert_option(&session->still, "radius", "0.1");
    close_session(session);
}

static void steering_stops_a_zoom_film_where_it_is(UNUSED_STATE)
{
    Session *session = open_session(SETTINGS("radius", "1", "zoom-to", "1e-20", "duration", "10"));
    session_advance(session, 105);
    session_steer(session);
    session_advance(session, 108);
    assert_null(session->motion);
    assert_near(decimal_log2(&session->still.radius), -10 * log2(10), 1e-3);
    close_session(session);
}

static void a_jump_to_the_julia_set_and_back_keeps_the_view(UNUSED_STATE)
{
    Session *session = open_session(
        SETTINGS("function", "z^3+c", "center", "0.3+0.5i", "radius", "1e-30", "size", "200x100"));
    Error error;
    assert_ok(session_jump(session, (Point){150, 50}, &error), &error);
    assert_option(&session->scene, "fractal", "julia");
    assert_option(&session->scene, "function", "z^3+c");
    assert_option(&session->scene, "c", "0.300000000000000000000000000001+0.5i");
    assert_ok(session_jump(session, (Point){0, 0}, &error), &error);
    assert_option(&session->scene, "center", "0.3+0.5i");
    assert_option(&session->scene, "radius", "1e-30");
    assert_ok(session_choose(session, FRACTAL_NEWTON, &error), &error);
    assert_string_equal(scene_function(&session->scene), "z^3-1");
    assert_refused(session_jump(session, (Point){0, 0}, &error), &error, "Julia");
    close_session(session);
}

static void a_drawn_loop_is_a_closed_path_along_the_stroke(UNUSED_STATE)
{
    Session *session = open_session(SETTINGS("center", "0", "radius", "1", "size", "200x200"));
    Stroke stroke = {0};
    stroke_add(&stroke, (Point){150, 100}, 12);
    assert_null(stroke_path(&stroke, &session->still, 12));
    for (int degree = 0; degree <= 360; degree++) {
        const Complex at = complex_polar(50, degree * M_PI / 180);
        stroke_add(&stroke, (Point){100 + at.re, 100 - at.im}, 12);
        if (degree == 180 || degree == 360) {
            char *text = stroke_path(&stroke, &session->still, 12);
            assert_memory_equal(text, degree == 180 ? "spline" : "closed", 6);
            free(text);
        }
    }
    char *text = stroke_path(&stroke, &session->still, 12);
    Error error;
    assert_ok(session_follow(session, text, &error), &error);
    for (int second = 1; second < 20; second++) {
        session_advance(session, 100 + second);
        const Complex want = complex_polar(0.5, second * M_PI / 10);
        assert_near(complex_abs(complex_sub(session_moved_value(session), want)), 0, 3e-3);
    }
    free(text);
    close_session(session);
}

static void dragged_roots_become_their_polynomial(UNUSED_STATE)
{
    char *text = roots_function((Complex[]){{1, 1e-17}, {-0.5, 0.25}, {0, 0}}, 3);
    assert_string_equal(text, "(z-1)(z+0.5-0.25i)(z)");
    Error error;
    Expr *expr = expr_parse(text, &error);
    assert_ok(expr, &error);
    expr_free(expr);
    free(text);
}

static void orbits_and_connectedness_are_those_of_the_textbook(UNUSED_STATE)
{
    OrbitCache *orbits = allocate(1, sizeof *orbits);
    Scene scene = test_scene(SETTINGS("center", "0", "radius", "2", "size", "400x400"));
    orbit_cache_follow(orbits, &scene, (Point){100, 200}, 1000);
    assert_non_null(strstr(orbits->fate.text, "period 2"));
    assert_true(orbits->cycle_count == 2 && orbits->points[0].re == 0 &&
                orbits->points[1].re == -1);
    test_set(&scene, "bailout", "2");
    orbit_cache_follow(orbits, &scene, (Point){300, 200}, 1000); /* 0, 1, 2, 5 */
    assert_non_null(strstr(orbits->fate.text, "escapes at step 3"));

    Connectivity answer;
    test_set(&scene, "fractal", "julia");
    test_set(&scene, "c", "-1");
    assert_true(orbit_cache_connectivity(orbits, &scene, 100, &answer) &&
                answer == JULIA_CONNECTED);
    test_set(&scene, "c", "-0.75+0.01i"); /* escapes after about 100 pi steps */
    assert_true(orbit_cache_connectivity(orbits, &scene, 100, &answer) &&
                answer == JULIA_UNDECIDED);
    assert_true(orbit_cache_connectivity(orbits, &scene, 400, &answer) && answer == JULIA_DUST);
    test_set(&scene, "function", "c*sin(z)");
    assert_false(orbit_cache_connectivity(orbits, &scene, 400, &answer));
    orbit_cache_free(orbits);
    free(orbits);
    scene_free(&scene);
}

static void bookmarks_keep_scenes_and_replace_none(UNUSED_STATE)
{
    Shelf bookmarks = {.folder = "bookmarks"};
    char folder[] = "/tmp/fatou-bookmarks-XXXXXX", path[128];
    assert_non_null(mkdtemp(folder));
    setenv("XDG_DATA_HOME", folder, 1);
    Scene first = test_scene(SETTINGS("radius", "1e-999")), second = test_scene(SETTINGS("c", "i"));
    Error error;
    assert_ok(shelf_add(&bookmarks, "100% v1.5", &first, &error), &error);
    assert_ok(shelf_add(&bookmarks, "100% v1.5", &second, &error), &error);
    assert_refused(shelf_add(&bookmarks, "../up", &first, &error), &error, "name");
    snprintf(path, sizeof path, "%s/fatou/bookmarks/100%% v1.5-2.fatou", folder);
    assert_int_equal(access(path, R_OK), 0);

    shelf_read(&bookmarks);
    assert_int_equal(bookmarks.count, 2);
    assert_ok(shelf_load(&bookmarks, bookmarks.items[0].name, &second, &error), &error);
    assert_true(scene_equal(&first, &second));

    /* A bookmark is a scene file, such as a user would drop on the window. */
    Session *session = open_session(SETTINGS("fractal", "newton"));
    assert_ok(session_load(session, path, NULL, &error), &error);
    assert_c(session, 0, 1);
    close_session(session);

    for (int i = 0; i < 2; i++)
        assert_ok(shelf_remove(&bookmarks, i, &error), &error);
    shelf_read(&bookmarks);
    assert_int_equal(bookmarks.count, 0);
    shelf_free(&bookmarks);
    snprintf(path, sizeof path, "%s/fatou/bookmarks/deleted/100%% v1.5-2.fatou", folder);
    assert_int_equal(unlink(path), 0);
    snprintf(path, sizeof path, "%s/fatou/bookmarks/deleted/100%% v1.5.fatou", folder);
    assert_int_equal(unlink(path), 0);
    for (int level = 0; level < 4; level++) {
        *strrchr(path, '/') = '\0';
        assert_int_equal(rmdir(path), 0);
    }
    scene_free(&first);
    scene_free(&second);
}

/* A picture at rest is drawn from the one, and placed by the other. */
static void a_zoom_out_widens_the_scene_and_its_still_alike(UNUSED_STATE)
{
    Session *session = open_session(SETTINGS("radius", "0.1"));
    glide_zoom(&session->glide, &session->scene, -0.125, (Point){10, 20});
    Scene scene, still;
    session_look_ahead(session, &scene, &still);
    assert_near(decimal_to_double(&still.radius), 0.1 * pow(10, 0.125), 1e-6);
    assert_true(scene_equal(&scene, &still));
    scene_free(&scene);
    scene_free(&still);
    close_session(session);
}

/* With inertia, a flight covers in all what its thrust would have without. */
static void a_flight_starts_and_ends_gently(UNUSED_STATE)
{
    Session *session = open_session(SETTINGS("radius", "1"));
    const double start = session->now;
    for (int frame = 1; frame <= 300; frame++) {
        session_fly(session, frame <= 100 ? 0.5 : 0, (Point){10, 20});
        session_advance(session, start + frame / 50.0);
        const double speed = session->glide.speed;
        assert_true(frame != 1 || speed < 0.1);
        assert_true(frame != 101 || speed > 0.4);
    }
    assert_false(glide_active(&session->glide));
    assert_near(log10(decimal_to_double(&session->scene.radius)), -1, 0.01);
    close_session(session);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_zoom_out_widens_the_scene_and_its_still_alike),
        cmocka_unit_test(a_flight_starts_and_ends_gently),
        cmocka_unit_test(history_walks_both_ways_and_forgets_the_undone),
        cmocka_unit_test(a_full_history_loses_its_oldest_scenes),
        cmocka_unit_test(one_run_of_the_wheel_is_one_step),
        cmocka_unit_test(a_bad_entry_changes_nothing),
        cmocka_unit_test(time_follows_the_clock_and_stops_with_a_pause),
        cmocka_unit_test(the_view_can_move_while_a_path_plays),
        cmocka_unit_test(steering_stops_a_zoom_film_where_it_is),
        cmocka_unit_test(a_jump_to_the_julia_set_and_back_keeps_the_view),
        cmocka_unit_test(a_drawn_loop_is_a_closed_path_along_the_stroke),
        cmocka_unit_test(dragged_roots_become_their_polynomial),
        cmocka_unit_test(orbits_and_connectedness_are_those_of_the_textbook),
        cmocka_unit_test(bookmarks_keep_scenes_and_replace_none),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
