#include "explorer/window/screen.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/memory.h"
#include "explorer/window/icon.h"
#include "gpu/shader.h"

enum { MIN_SIDE = 64, REOPENING_TRIES = 20, REOPENING_PAUSE = 250000 /* microseconds */ };

static void push(GLFWwindow *window, Event event)
{
    Screen *screen = glfwGetWindowUserPointer(window);
    event.at = screen->cursor;
    event.control = screen->control;
    event.shift = screen->shift;
    if (screen->event_count == screen->event_capacity) {
        screen->event_capacity = 2 * screen->event_capacity + 64;
        screen->events = reallocate(screen->events, (size_t)screen->event_capacity, sizeof event);
    }
    screen->events[screen->event_count++] = event;
}

static void on_move(GLFWwindow *window, double x, double y)
{
    Screen *screen = glfwGetWindowUserPointer(window);
    /* The cursor comes in screen units, and names the corner of the pixel that it points at. */
    const double factor = screen->pixels_per_unit;
    screen->cursor = (Point){floor(x * factor) + 0.5, floor(y * factor) + 0.5};
    push(window, (Event){.kind = EVENT_MOVE});
}

static void on_enter(GLFWwindow *window, int entered)
{
    double x, y;
    glfwGetCursorPos(window, &x, &y);
    if (entered)
        on_move(window, x, y);
    else
        push(window, (Event){.kind = EVENT_LEAVE});
}

static void note_modifiers(GLFWwindow *window, int modifiers)
{
    Screen *screen = glfwGetWindowUserPointer(window);
    screen->control = modifiers & (GLFW_MOD_CONTROL | GLFW_MOD_SUPER);
    screen->shift = modifiers & GLFW_MOD_SHIFT;
}

static void on_button(GLFWwindow *window, int button, int action, int modifiers)
{
    note_modifiers(window, modifiers);
    push(window, (Event){.kind = EVENT_BUTTON, .code = button, .down = action == GLFW_PRESS});
}

static void on_wheel(GLFWwindow *window, double across, double notches)
{
    (void)across;
    push(window, (Event){.kind = EVENT_WHEEL, .notches = notches});
}

/* GLFW names keys by their place on an American keyboard; shortcuts go by their labels. */
static int key_by_label(int key, int scancode, int modifiers)
{
    static const int unlocked[] = {
        GLFW_KEY_INSERT,  GLFW_KEY_END,   GLFW_KEY_DOWN, GLFW_KEY_PAGE_DOWN, GLFW_KEY_LEFT,
        GLFW_KEY_UNKNOWN, GLFW_KEY_RIGHT, GLFW_KEY_HOME, GLFW_KEY_UP,        GLFW_KEY_PAGE_UP};
    if (key >= GLFW_KEY_KP_0 && key <= GLFW_KEY_KP_9)
        return modifiers & GLFW_MOD_NUM_LOCK ? GLFW_KEY_0 + key - GLFW_KEY_KP_0
                                             : unlocked[key - GLFW_KEY_KP_0];
    if (key == GLFW_KEY_KP_ENTER)
        return GLFW_KEY_ENTER;
    if (key == GLFW_KEY_KP_ADD || key == GLFW_KEY_KP_SUBTRACT)
        return key == GLFW_KEY_KP_ADD ? GLFW_KEY_EQUAL : GLFW_KEY_MINUS;
    const char *name = key < GLFW_KEY_ESCAPE ? glfwGetKeyName(key, scancode) : NULL;
    if (!name || name[1] != '\0')
        return key;
    if (name[0] >= 'a' && name[0] <= 'z')
        return GLFW_KEY_A + (name[0] - 'a');
    if (name[0] == '+' || name[0] == '=')
        return GLFW_KEY_EQUAL;
    if (name[0] == '-')
        return GLFW_KEY_MINUS;
    return key >= GLFW_KEY_0 && key <= GLFW_KEY_9 ? key : GLFW_KEY_UNKNOWN;
}

static void on_key(GLFWwindow *window, int key, int scancode, int action, int modifiers)
{
    /* X11 reports the modifiers as they were before the event. */
    const int own = key == GLFW_KEY_LEFT_CONTROL || key == GLFW_KEY_RIGHT_CONTROL ? GLFW_MOD_CONTROL
                    : key == GLFW_KEY_LEFT_SUPER || key == GLFW_KEY_RIGHT_SUPER   ? GLFW_MOD_SUPER
                    : key == GLFW_KEY_LEFT_SHIFT || key == GLFW_KEY_RIGHT_SHIFT   ? GLFW_MOD_SHIFT
                                                                                  : 0;
    note_modifiers(window, action == GLFW_RELEASE ? modifiers & ~own : modifiers | own);
    push(window, (Event){.kind = EVENT_KEY,
                         .code = key_by_label(key, scancode, modifiers),
                         .down = action != GLFW_RELEASE,
                         .repeated = action == GLFW_REPEAT});
}

static void on_character(GLFWwindow *window, unsigned code)
{
    push(window, (Event){.kind = EVENT_CHARACTER, .code = (int)code});
}

static void on_drop(GLFWwindow *window, int count, const char **paths)
{
    for (int i = 0; i < count; i++)
        push(window, (Event){.kind = EVENT_DROP, .path = duplicate(paths[i])});
}

static void on_expose(GLFWwindow *window)
{
    Screen *screen = glfwGetWindowUserPointer(window);
    screen->exposed = true;
}

static void on_resize(GLFWwindow *window, int width, int height)
{
    Screen *screen = glfwGetWindowUserPointer(window);
    int units, unused;
    glfwGetWindowSize(window, &units, &unused);
    if (width > 0 && height > 0 && units > 0) {
        screen->width = width;
        screen->height = height;
        screen->pixels_per_unit = (double)width / units;
    }
    screen->exposed = true;
}

/* The monitor that shows most of the window, or NULL where there is none. */
static GLFWmonitor *monitor_of(GLFWwindow *window)
{
    int x = 0, y = 0, width, height, count;
    glfwGetWindowPos(window, &x, &y);
    glfwGetWindowSize(window, &width, &height);
    GLFWmonitor **monitors = glfwGetMonitors(&count), *best = glfwGetPrimaryMonitor();
    double most = 0;
    for (int i = 0; i < count; i++) {
        int left, top;
        glfwGetMonitorPos(monitors[i], &left, &top);
        const GLFWvidmode *mode = glfwGetVideoMode(monitors[i]);
        const double shared = !mode ? 0
                                    : fdim(fmin(x + width, left + mode->width), fmax(x, left)) *
                                          fdim(fmin(y + height, top + mode->height), fmax(y, top));
        if (shared > most) {
            most = shared;
            best = monitors[i];
        }
    }
    return best;
}

/* A monitor with many rows gets large controls even where the desktop asks for none. */
static void suit_monitor(GLFWwindow *window)
{
    Screen *screen = glfwGetWindowUserPointer(window);
    GLFWmonitor *monitor = monitor_of(window);
    const GLFWvidmode *mode = monitor ? glfwGetVideoMode(monitor) : NULL;
    float scale = 1;
    glfwGetWindowContentScale(window, &scale, NULL);
    screen->scale = fminf(fmaxf(scale, mode && mode->height >= 2000 ? 1.5F : 0.75F), 8);
    screen->refresh = 1.0 / (mode && mode->refreshRate >= 24 ? mode->refreshRate : 60);
    screen->exposed = true;
}

static void on_scale(GLFWwindow *window, float across, float down)
{
    (void)across, (void)down;
    suit_monitor(window);
}

static void on_place(GLFWwindow *window, int x, int y)
{
    (void)x, (void)y;
    suit_monitor(window);
}

static void listen_to(Screen *screen)
{
    GLFWwindow *window = screen->window;
    glfwSetWindowUserPointer(window, screen);
    glfwSetCursorPosCallback(window, on_move);
    glfwSetCursorEnterCallback(window, on_enter);
    glfwSetMouseButtonCallback(window, on_button);
    glfwSetScrollCallback(window, on_wheel);
    glfwSetKeyCallback(window, on_key);
    glfwSetInputMode(window, GLFW_LOCK_KEY_MODS, GLFW_TRUE);
    glfwSetCharCallback(window, on_character);
    glfwSetDropCallback(window, on_drop);
    glfwSetWindowRefreshCallback(window, on_expose);
    glfwSetWindowContentScaleCallback(window, on_scale);
    glfwSetFramebufferSizeCallback(window, on_resize);
    glfwSetWindowPosCallback(window, on_place);

    int width, height;
    glfwGetFramebufferSize(window, &width, &height);
    on_resize(window, width, height);
    suit_monitor(window);
}

static GLFWwindow *create_hidden(int width, int height, int version, GLFWwindow *share)
{
    glfwWindowHint(GLFW_VISIBLE, GLFW_FALSE);
    glfwWindowHint(GLFW_CONTEXT_VERSION_MAJOR, version / 10);
    glfwWindowHint(GLFW_CONTEXT_VERSION_MINOR, version % 10);
    glfwWindowHint(GLFW_OPENGL_PROFILE, GLFW_OPENGL_CORE_PROFILE);
    glfwWindowHint(GLFW_OPENGL_FORWARD_COMPAT, GLFW_TRUE);
    glfwWindowHint(GLFW_OPENGL_DEBUG_CONTEXT, gl_debugging());
    glfwWindowHint(GLFW_DEPTH_BITS, 0);
    glfwWindowHint(GLFW_STENCIL_BITS, 0);
    glfwWindowHint(GLFW_AUTO_ICONIFY, GLFW_FALSE); /* a projector keeps showing it */
    glfwWindowHintString(GLFW_X11_CLASS_NAME, "fatou");
    glfwWindowHintString(GLFW_X11_INSTANCE_NAME, "fatou");
    return glfwCreateWindow(width, height, "fatou", NULL, share);
}

static const char *last_problem(void)
{
    const char *description = NULL;
    glfwGetError(&description);
    return description ? description : "no reason given";
}

/* Keeps the shape of a size that is too large for the desktop. */
static void fit_monitor(int *width, int *height, bool exact)
{
    GLFWmonitor *monitor = glfwGetPrimaryMonitor();
    int room[2] = {0};
    float scale = 1;
    if (monitor) {
        glfwGetMonitorWorkarea(monitor, NULL, NULL, &room[0], &room[1]);
        glfwGetMonitorContentScale(monitor, &scale, NULL);
    }
    if (room[0] <= 0 || room[1] <= 0)
        return;
    const double share = exact ? 1 : 0.92 / scale;
    const double factor =
        fmin(1, share * fmin((double)room[0] / *width, (double)room[1] / *height));
    *width = (int)fmax(MIN_SIDE, round(*width * factor));
    *height = (int)fmax(MIN_SIDE, round(*height * factor));
}

/* Without a robust context a reset goes unseen, or ends the process. Shared ones keep the hint. */
static GLFWwindow *create_main(int width, int height)
{
    GLFWwindow *window = NULL;
    for (int attempt = 0; !window && attempt < 4; attempt++) {
        glfwWindowHint(GLFW_CONTEXT_ROBUSTNESS,
                       attempt % 2 == 0 ? GLFW_LOSE_CONTEXT_ON_RESET : GLFW_NO_ROBUSTNESS);
        window = create_hidden(width, height, attempt < 2 ? 43 : 33, NULL);
    }
    return window;
}

static bool adopt_window(Screen *screen, GLFWwindow *window, Error *error)
{
    if (!window)
        return fail_run(error, "cannot open a window with OpenGL 3.3 (%s)", last_problem());
    glfwDestroyWindow(screen->window);
    screen->window = window;
    glfwMakeContextCurrent(window);
    screen->gl_version = gl_load(glfwGetProcAddress);
    if (screen->gl_version < 33)
        return fail_run(error, "cannot load OpenGL 3.3");
    screen->software = gl_is_software();
    glfwSwapInterval(1);
    glfwSetWindowSizeLimits(window, MIN_SIDE, MIN_SIDE, GLFW_DONT_CARE, GLFW_DONT_CARE);
    icon_set(window);
    listen_to(screen);
    return true;
}

bool screen_open(Screen *screen, int width, int height, bool exact, Error *error)
{
    *screen = (Screen){.width = width, .height = height, .pixels_per_unit = 1};
    if (!glfwInit())
        return fail_run(error, "cannot open a window (%s)", last_problem());
    fit_monitor(&width, &height, exact);
    glfwWindowHint(GLFW_SCALE_TO_MONITOR, !exact);
    if (!adopt_window(screen, create_main(width, height), error)) {
        glfwDestroyWindow(screen->window);
        return false;
    }
    glfwShowWindow(screen->window);
    return true;
}

bool screen_was_reset(void)
{
    return gl_was_reset() || glGetError() == CONTEXT_LOST;
}

bool screen_reopen(Screen *screen, Error *error)
{
    const bool fullscreen = screen_is_fullscreen(screen);
    int *place = screen->windowed;
    if (!fullscreen) {
        glfwGetWindowPos(screen->window, &place[0], &place[1]);
        glfwGetWindowSize(screen->window, &place[2], &place[3]);
    }
    glfwWindowHint(GLFW_SCALE_TO_MONITOR, GLFW_FALSE);
    GLFWwindow *window = create_main(place[2], place[3]);
    /* The device may still be starting up. */
    for (int tries = 1; !window && tries < REOPENING_TRIES; tries++) {
        usleep(REOPENING_PAUSE);
        window = create_main(place[2], place[3]);
    }
    if (!adopt_window(screen, window, error))
        return false;
    glfwSetWindowPos(window, place[0], place[1]);
    glfwShowWindow(window);
    screen_set_fullscreen(screen, fullscreen);
    return true;
}

void screen_close(Screen *screen)
{
    for (Event event; screen_next(screen, &event);)
        free(event.path);
    free(screen->events);
    glfwDestroyWindow(screen->window);
}

GLFWwindow *screen_share(const Screen *screen, Error *error)
{
    if (screen->gl_version < 43) {
        error_set(
            error, ERROR_RUN,
            "the gpu back end needs OpenGL 4.3 for compute shaders, and this display has %d.%d",
            screen->gl_version / 10, screen->gl_version % 10);
        return NULL;
    }
    GLFWwindow *hidden = create_hidden(1, 1, 43, screen->window);
    if (!hidden)
        error_set(error, ERROR_RUN, "cannot make a GL context for the gpu back end (%s)",
                  last_problem());
    return hidden;
}

void screen_wait(double seconds)
{
    if (seconds <= 0)
        glfwPollEvents();
    else if (isinf(seconds))
        glfwWaitEvents();
    else
        glfwWaitEventsTimeout(seconds);
}

bool screen_next(Screen *screen, Event *event)
{
    if (screen->event_count == 0)
        return false;
    *event = screen->events[0];
    memmove(screen->events, screen->events + 1, (size_t)--screen->event_count * sizeof *event);
    return true;
}

void screen_resize(Screen *screen, int width, int height)
{
    screen_set_fullscreen(screen, false);
    width = (int)round(width / screen->pixels_per_unit);
    height = (int)round(height / screen->pixels_per_unit);
    fit_monitor(&width, &height, true);
    glfwSetWindowSize(screen->window, width, height);
}

bool screen_is_fullscreen(const Screen *screen)
{
    return glfwGetWindowMonitor(screen->window);
}

void screen_set_fullscreen(Screen *screen, bool fullscreen)
{
    int *saved = screen->windowed;
    if (fullscreen == screen_is_fullscreen(screen))
        return;
    if (!fullscreen) {
        glfwSetWindowMonitor(screen->window, NULL, saved[0], saved[1], saved[2], saved[3], 0);
        return;
    }
    GLFWmonitor *monitor = monitor_of(screen->window);
    const GLFWvidmode *mode = monitor ? glfwGetVideoMode(monitor) : NULL;
    if (!mode)
        return;
    glfwGetWindowPos(screen->window, &saved[0], &saved[1]);
    glfwGetWindowSize(screen->window, &saved[2], &saved[3]);
    glfwSetWindowMonitor(screen->window, monitor, 0, 0, mode->width, mode->height,
                         mode->refreshRate);
}
