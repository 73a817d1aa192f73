#include "explorer/model/session.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "explorer/model/framing.h"
#include "explorer/model/scene_diff.h"
#include "io/load.h"
#include "scene/function.h"

static const double STEP_GAP_SECONDS = 0.6;

bool session_steers_itself(const Session *session)
{
    return decimal_sign(&session->scene.zoom_to) != 0 || session->scene.keyframes;
}

static void update_still(Session *session)
{
    if (!session->motion) {
        scene_copy(&session->still, &session->scene);
        return;
    }
    /* The motion holds the view as it was when its path was measured. */
    motion_scene_at(session->motion, session->scene.time, &session->still);
    if (!session_steers_itself(session))
        view_copy(&session->still, &session->scene);
}

static void take_story(Session *session)
{
    const Keyframes *given = motion_keyframes(session->motion);
    const double pace = session->scene.duration / given->keys[given->count - 1].seconds;
    keyframes_free(&session->story);
    for (int k = 0; k < given->count; k++) {
        keyframes_add(&session->story, given->keys[k].seconds * pace, &given->keys[k].scene);
        Error ignored;
        scene_set(&session->story.keys[k].scene, "keyframes", "none", &ignored);
    }
}

/* Takes over the scene, and frees it on failure. */
static bool adopt(Session *session, Scene *scene, Error *error)
{
    view_resize(scene, session->scene.width, session->scene.height);
    Motion *motion = NULL;
    if (!scene_check(scene, error) ||
        (scene_moves(scene) && !(motion = motion_new(scene, error)))) {
        scene_free(scene);
        return false;
    }
    if (!decimal_equal(&scene->radius, &session->scene.radius) ||
        !decimal_complex_equal(&scene->center, &session->scene.center) ||
        scene->rotate != session->scene.rotate)
        glide_reset(&session->glide);
    motion_free(session->motion);
    scene_free(&session->scene);
    session->scene = *scene;
    session->scene.time = motion ? scene->time : 0;
    session->motion = motion;
    session->playing = session->playing && motion;
    session->unrecorded = true;
    session->steered_at = 0;
    if (motion && scene->keyframes)
        take_story(session);
    update_still(session);
    return true;
}

bool session_replace(Session *session, const Scene *scene, Error *error)
{
    Scene copy;
    scene_clone(&copy, scene);
    return adopt(session, &copy, error);
}

bool session_open(Session *session, const Scene *scene, Error *error)
{
    session_record(session);
    if (!session_replace(session, scene, error))
        return false;
    /* A picture saved in mid-animation reopens at its moment. */
    session_play(session, scene->time == 0);
    return true;
}

bool session_load(Session *session, const char *path, Buffer *warnings, Error *error)
{
    Scene scene;
    scene_clone(&scene, &session->scene);
    const bool was_playing = session->playing;
    const bool ok = load_any(&scene, path, &(LoadOptions){.warnings = warnings}, error) &&
                    session_open(session, &scene, error);
    if (ok && was_playing)
        session_play(session, true);
    scene_free(&scene);
    return ok;
}

bool session_init(Session *session, const Scene *scene, double now, Error *error)
{
    *session = (Session){.now = now};
    scene_clone(&session->scene, scene);
    scene_init(&session->still);
    scene_init(&session->left);
    if (!session_open(session, scene, error)) {
        session_free(session);
        return false;
    }
    session_record(session);
    return true;
}

void session_free(Session *session)
{
    motion_free(session->motion);
    scene_free(&session->scene);
    scene_free(&session->still);
    scene_free(&session->left);
    glide_reset(&session->glide);
    history_free(&session->history);
    keyframes_free(&session->story);
}

void session_advance(Session *session, double now)
{
    const double seconds = now - session->now;
    Scene *scene = &session->scene;
    session->now = now;
    if (glide_active(&session->glide)) {
        glide_advance(&session->glide, scene, seconds);
        session->unrecorded = true;
    }
    if (session->playing) {
        scene->time += seconds;
        if (scene->repeat == REPEAT_ONCE && scene->time >= scene->duration) {
            scene->time = scene->duration;
            session->playing = false;
        }
        if (scene->time > scene->duration)
            scene->time = fmod(scene->time, scene->duration);
    }
    update_still(session);
}

bool session_set(Session *session, const char *name, const char *value, Error *error)
{
    Scene scene;
    scene_clone(&scene, &session->scene);
    if (!load_option(&scene, name, value, NULL, error)) {
        scene_free(&scene);
        return false;
    }
    /* A new function has another home. */
    if ((strcmp(name, "function") == 0 || strcmp(name, "finder") == 0) &&
        scene.fractal != FRACTAL_NEWTON && session_is_home(session))
        view_home(&scene, session->hidden);
    /* The animation keeps its place when its speed changes. */
    if (scene.duration != session->scene.duration)
        scene.time *= scene.duration / session->scene.duration;
    return adopt(session, &scene, error);
}

/* For a value that cannot be refused. */
static void set_sure(Scene *scene, const char *name, const char *value)
{
    Error error;
    scene_set(scene, name, value, &error);
}

void session_steer(Session *session)
{
    if (session->steered_at == 0 ||
        (session->now - session->steered_at > STEP_GAP_SECONDS && !glide_active(&session->glide)))
        session_record(session);
    if (session_steers_itself(session)) {
        Scene scene;
        scene_clone(&scene, session->scene.keyframes ? &session->still : &session->scene);
        view_copy(&scene, &session->still);
        decimal_free(&scene.zoom_to);
        Error error;
        adopt(session, &scene, &error);
    }
    session->unrecorded = true;
    session->steered_at = session->now;
}

void session_fly(Session *session, double thrust, Point anchor)
{
    if (thrust != 0)
        session_steer(session);
    glide_fly(&session->glide, thrust, anchor);
}

void session_look_ahead(const Session *session, Scene *scene, Scene *still)
{
    scene_clone(scene, &session->scene);
    scene_clone(still, &session->still);
    glide_look_ahead(&session->glide, scene);
    glide_look_ahead(&session->glide, still);
}

void session_inherit(Session *session, const History *earlier)
{
    history_free(&session->history);
    for (int k = 0; k < earlier->count; k++) {
        Scene sized = earlier->scenes[k]; /* borrows, and is only read */
        view_resize(&sized, session->scene.width, session->scene.height);
        history_add(&session->history, &sized);
    }
    history_add(&session->history, &session->scene);
    session->unrecorded = false;
    update_still(session);
}

bool session_is_home(const Session *session)
{
    Scene home;
    scene_clone(&home, &session->scene);
    view_home(&home, session->hidden);
    const bool same = scene_equal(&home, &session->scene);
    scene_free(&home);
    return same;
}

void session_resize(Session *session, int width, int height)
{
    view_resize(&session->scene, width, height);
    if (session_steers_itself(session)) {
        Error error;
        session_replace(session, &session->scene, &error);
    }
    update_still(session);
}

void session_home(Session *session)
{
    session_record(session);
    session_steer(session);
    glide_reset(&session->glide);
    view_home(&session->scene, session->hidden);
    session->steered_at = 0;
    update_still(session);
}

void session_record(Session *session)
{
    if (session->unrecorded)
        history_add(&session->history, &session->scene);
    session->unrecorded = false;
}

static void restore(Session *session, const Scene *scene)
{
    Error error;
    session_replace(session, scene, &error);
    glide_reset(&session->glide);
}

bool session_travel(Session *session, int direction)
{
    if (glide_active(&session->glide)) {
        glide_advance(&session->glide, &session->scene, INFINITY);
        session->unrecorded = true;
    }
    session_record(session);
    const Scene *scene = history_step(&session->history, direction);
    if (scene)
        restore(session, scene);
    session->unrecorded = false;
    return scene;
}

void session_retreat(Session *session, const Scene *good)
{
    if (!session->unrecorded)
        history_step(&session->history, -1);
    restore(session, good);
    session->playing = false;
}

void session_play(Session *session, bool playing)
{
    Scene *scene = &session->scene;
    session->playing = playing && session->motion;
    if (session->playing && scene->repeat == REPEAT_ONCE && scene->time >= scene->duration)
        scene->time = 0;
}

static bool is_plane(Fractal fractal)
{
    return fractal == FRACTAL_MANDELBROT || fractal == FRACTAL_JULIA;
}

/* The still scene as another fractal at its home. */
static void make_related(Scene *related, Session *session, Fractal fractal)
{
    const Scene *still = &session->still;
    if (still->fractal == FRACTAL_MANDELBROT && fractal == FRACTAL_JULIA) {
        scene_copy(&session->left, still);
        session->has_left = true;
    }
    if (is_plane(fractal) && is_plane(still->fractal) && fractal != still->fractal) {
        scene_clone(related, still);
        set_sure(related, "iterations", "auto");
        set_sure(related, "moves", "auto");
        set_sure(related, "start", "auto");
        if (fractal == FRACTAL_JULIA && (still->relief > 0 || still->method == METHOD_DISTANCE))
            related->interior = INTERIOR_FLAT;
        if (still->method == METHOD_INVERSE || still->method == METHOD_CLOUD)
            related->method = METHOD_ESCAPE;
    } else {
        scene_init(related);
        decimal_complex_copy(&related->c, &still->c);
        char *samples = scene_get(still, "samples");
        if (scene_given(still, "samples"))
            set_sure(related, "samples", samples);
        free(samples);
    }
    related->fractal = fractal;
    related->time = 0;
    view_resize(related, still->width, still->height);
    view_home(related, session->hidden);
}

bool session_choose(Session *session, Fractal fractal, Error *error)
{
    if (fractal == session->scene.fractal && !session->scene.function) {
        session_home(session);
        return true;
    }
    session_record(session);
    Scene scene;
    make_related(&scene, session, fractal);
    return adopt(session, &scene, error);
}

bool session_jump(Session *session, Point cursor, Error *error)
{
    const Scene *still = &session->still;
    if (!is_plane(still->fractal))
        return fail_input(error, "only Mandelbrot and Julia sets have a counterpart to jump to");
    session_record(session);
    Scene scene;
    if (still->fractal == FRACTAL_MANDELBROT) {
        make_related(&scene, session, FRACTAL_JULIA);
        view_coordinate(&scene.c, still, cursor);
    } else if (session->has_left &&
               strcmp(scene_function(&session->left), scene_function(still)) == 0) {
        scene_clone(&scene, &session->left);
        free(scene.set);
        scene.set = duplicate(still->set);
        colors_copy(&scene, still);
        decimal_complex_copy(&scene.c, &still->c);
    } else {
        make_related(&scene, session, FRACTAL_MANDELBROT);
    }
    return adopt(session, &scene, error);
}

Complex session_moved_value(const Session *session)
{
    Scene moment = session->still; /* borrows, and is only read */
    moment.moves = session->scene.moves;
    return path_anchor(&moment);
}

bool session_place(Session *session, const char *name, const DecimalComplex *value, Error *error)
{
    Scene scene;
    scene_clone(&scene, &session->scene);
    if (strcmp(path_target(&scene).name, name) == 0)
        set_sure(&scene, "path", "none");
    DecimalComplex earlier = {0};
    Buffer text = {0};
    const bool own = scene_get_parameter(&scene, name, &earlier);
    if (own)
        buffer_printf(&text, "%s=", name);
    char *digits = decimal_complex_text(value);
    buffer_add(&text, digits);
    const bool set = scene_set(&scene, own ? "set" : name, text.text, error);
    free(digits);
    buffer_free(&text);
    decimal_complex_free(&earlier);
    if (!set) {
        scene_free(&scene);
        return false;
    }
    return adopt(session, &scene, error);
}

static bool follow(Session *session, const char *path, bool lights_inside, Error *error)
{
    Scene scene;
    if (session->scene.fractal == FRACTAL_MANDELBROT && !path_target(&session->scene).parameter)
        make_related(&scene, session, FRACTAL_JULIA);
    else
        scene_clone(&scene, &session->scene);
    scene.time = 0;
    if (lights_inside)
        set_sure(&scene, "interior", "distance");
    const bool ok =
        load_option(&scene, "path", path, NULL, error) && session_open(session, &scene, error);
    scene_free(&scene);
    return ok;
}

bool session_follow(Session *session, const char *path, Error *error)
{
    return follow(session, path, false, error);
}

/* Where the inside cannot be lit, the sets just outside the cardioid are the finer sight. */
bool session_tour(Session *session, Error *error)
{
    const Scene *scene = &session->scene;
    const bool can_light = is_plane(scene->fractal) && !scene->function &&
                           scene->finder == FINDER_AUTO && scene->method == METHOD_ESCAPE &&
                           scene->relief == 0;
    return follow(session, can_light ? "cardioid 0.95" : "cardioid outside",
                  can_light && scene->interior == INTERIOR_FLAT, error);
}
