/* The scene being explored, with its history and its clock. It knows no window. */
#pragma once

#include "base/buffer.h"
#include "explorer/model/glide.h"
#include "explorer/model/history.h"
#include "scene/motion.h"

typedef struct Session {
    Scene scene;    /* as it is saved; its size is the window's, and its time the clock's */
    Scene still;    /* what it shows at this moment */
    Motion *motion; /* NULL where the scene does not move */
    Glide glide;
    History history;
    bool unrecorded; /* the scene has changed since the history last saw it */
    bool playing;
    double now;
    double steered_at; /* when the view was last moved, if that was the last change; else 0 */
    Scene left;        /* the Mandelbrot scene that the last jump to a Julia set left */
    bool has_left;
    double hidden;   /* pixels on the left, which a home view keeps clear of */
    Keyframes story; /* see story.h */
} Session;

/* A scene that moves starts playing. On failure there is nothing to free. */
bool session_init(Session *session, const Scene *scene, double now, Error *error);
void session_free(Session *session);

/* Brings the glide and the animation up to the clock, and `still` up to the scene. */
void session_advance(Session *session, double now);

/*
 * These check the new scene and on failure change nothing. What they replace stays in `scene` only:
 * call session_record first to make it a step of the history.
 */
bool session_replace(Session *session, const Scene *scene, Error *error);
bool session_set(Session *session, const char *name, const char *value, Error *error);

/* Replaces the scene as a step of the history, and plays it if it moves. */
bool session_open(Session *session, const Scene *scene, Error *error);

/* Applies a file of any kind: a scene, a palette or a path. */
bool session_load(Session *session, const char *path, Buffer *warnings, Error *error);

/* Whether the animation moves the view, as a zoom or keyframes do. */
bool session_steers_itself(const Session *session);

/*
 * Call it before changing the view of `scene` or sending `glide` somewhere. It stops such an
 * animation where it is, and after a pause it begins a new step of the history.
 */
void session_steer(Session *session);

/* Sets the thrust of a flight towards a point, in decades a second; the same rules hold. */
void session_fly(Session *session, double thrust, Point anchor);

/* Clones of `scene` and `still` to draw: both widened alike, where the view is zooming out. */
void session_look_ahead(const Session *session, Scene *scene, Scene *still);

/* Puts earlier scenes before the history, which must hold only the first scene. */
void session_inherit(Session *session, const History *earlier);

/* Whether the view is the one that session_home gives. */
bool session_is_home(const Session *session);

void session_resize(Session *session, int width, int height);
void session_home(Session *session);

void session_record(Session *session);

/* Undoes (-1) or redoes (+1). False at the end of the history. */
bool session_travel(Session *session, int direction);

/* Takes back what led to a scene that could not be drawn. */
void session_retreat(Session *session, const Scene *good);

void session_play(Session *session, bool playing);

/*
 * Another fractal at its home, with the function and colors kept between Mandelbrot and Julia. The
 * same fractal again goes back to its usual function.
 */
bool session_choose(Session *session, Fractal fractal, Error *error);

/* From the Mandelbrot set to the Julia set of the point at `cursor`, or back to the view it left.
 */
bool session_jump(Session *session, Point cursor, Error *error);

/* The value at this moment of what a path would move. */
Complex session_moved_value(const Session *session);

/* Sets c, omega or a parameter of the function, and ends a path that moves it. */
bool session_place(Session *session, const char *name, const DecimalComplex *value, Error *error);

/* Plays a path from its start. For c over the Mandelbrot set, it goes to the Julia sets first. */
bool session_follow(Session *session, const char *path, Error *error);

/* Sends c round the cardioid. */
bool session_tour(Session *session, Error *error);
