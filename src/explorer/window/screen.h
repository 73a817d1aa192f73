/* The window and its input. Positions and sizes are framebuffer pixels. */
#pragma once

#include <glad/gl.h>

#include <GLFW/glfw3.h>

#include "explorer/model/navigate.h"

typedef enum EventKind {
    EVENT_MOVE,
    EVENT_LEAVE,
    EVENT_BUTTON,
    EVENT_WHEEL,
    EVENT_KEY,
    EVENT_CHARACTER,
    EVENT_DROP,
} EventKind;

typedef struct Event {
    EventKind kind;
    int code; /* GLFW's button or key, by what the key is labelled; or a code point */
    bool down, repeated;
    bool control, shift;
    Point at;
    double notches;
    char *path; /* of a drop, for whoever takes the event to free */
} Event;

typedef struct Screen {
    GLFWwindow *window;
    int width, height;
    double pixels_per_unit; /* of the units that GLFW gives positions in */
    float scale;            /* pixels for each that an ordinary monitor would use */
    int gl_version;         /* such as 43 */
    bool software;          /* GL runs on the processor */
    bool exposed;           /* the window must be drawn again */
    double refresh;         /* seconds from one frame of the monitor to the next */
    int windowed[4];        /* the position and size to return to from fullscreen */
    Point cursor;
    bool control, shift;
    Event *events;
    int event_count, event_capacity;
} Screen;

/* The size is in pixels if `exact`, and else scaled for the monitor. The screen must not move. */
bool screen_open(Screen *screen, int width, int height, bool exact, Error *error);

/* GLFW stays: ending it unloads GL, whose entry points are looked up only once. */
void screen_close(Screen *screen);

/* Whether the window's context, which is current, has been lost to a reset of the GPU. */
bool screen_was_reset(void);

/* Puts a new window and context in place of the old, which stay if that fails. */
bool screen_reopen(Screen *screen, Error *error);

/* A hidden window whose GL 4.3 context shares textures with the screen's, to destroy; or NULL. */
GLFWwindow *screen_share(const Screen *screen, Error *error);

/* Gathers input, waiting for some at most `seconds`, which may be INFINITY. */
void screen_wait(double seconds);

/* Takes the oldest event; false when there is none. */
bool screen_next(Screen *screen, Event *event);

/* As far as the desktop has room. */
void screen_resize(Screen *screen, int width, int height);

bool screen_is_fullscreen(const Screen *screen);
void screen_set_fullscreen(Screen *screen, bool fullscreen);
