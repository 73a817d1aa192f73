#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "explorer/controls/controls.h"
#include "explorer/documents.h"
#include "explorer/stage.h"
#include "scene/palette.h"

/* A key that is held this long goes on at so many presses a second. */
static const double HOLD_SECONDS = 0.18, HOLD_RATE = 7;

bool set_option(Explorer *explorer, const char *name, const char *value)
{
    Error error;
    session_record(&explorer->session);
    return report(explorer, session_set(&explorer->session, name, value, &error), &error);
}

void ask_to_quit(Explorer *explorer)
{
    bool exporting = false;
    for (int i = 0; i < explorer->task_count; i++)
        exporting = exporting || (explorer->tasks[i]->path && !explorer->tasks[i]->brief);
    explorer->ended = !exporting || explorer->may_quit;
    explorer->may_quit = true;
    if (!explorer->ended)
        notify(explorer, NOTICE_NEWS, "A file is still being rendered. Quit again to abandon it.");
}

static void toggle_cycle(Explorer *explorer)
{
    Session *session = &explorer->session;
    const bool starts = session->scene.cycle == 0;
    if (set_option(explorer, "cycle", starts ? "2" : "0") && starts)
        session_play(session, true);
}

void circle_parameter(Explorer *explorer)
{
    const Complex at = path_anchor(&explorer->session.still);
    Buffer path = {0};
    buffer_printf(&path, "circle %.6g%+.6gi %.2g", at.re, at.im, fmax(complex_abs(at), 1) / 10);
    Error error;
    report(explorer, session_follow(&explorer->session, path.text, &error), &error);
    buffer_free(&path);
}

void toggle_play(Explorer *explorer)
{
    Session *session = &explorer->session;
    Error error;
    if (session->motion)
        session_play(session, !session->playing);
    else if (session->scene.fractal > FRACTAL_NEWTON)
        toggle_cycle(explorer);
    else if (path_moves_omega(&session->scene))
        report(explorer, session_follow(session, "circle 1 0.4", &error), &error);
    else if (path_target(&session->scene).parameter)
        circle_parameter(explorer);
    else
        report(explorer, session_tour(session, &error), &error);
}

void travel(Explorer *explorer, int direction)
{
    if (!session_travel(&explorer->session, direction))
        notify(explorer, NOTICE_ASIDE, "Nothing to %s", direction < 0 ? "undo" : "redo");
}

static void undo(Explorer *explorer)
{
    travel(explorer, explorer->shifted ? 1 : -1);
}

static void redo(Explorer *explorer)
{
    travel(explorer, 1);
}

static void go_home(Explorer *explorer)
{
    session_home(&explorer->session);
}

static void jump(Explorer *explorer)
{
    const Scene *still = &explorer->session.still;
    const Point middle = {still->width / 2.0, still->height / 2.0};
    Error error;
    report(explorer,
           session_jump(&explorer->session, explorer->pointer.free ? explorer->pointer.at : middle,
                        &error),
           &error);
}

/* Takes the next of an option's words, or with Shift the one before, that suits the scene. */
static void step_through(Explorer *explorer, const char *name, const char *const *words,
                         const char *present)
{
    int count = 0, index = -1;
    for (; words[count]; count++)
        if (strcmp(words[count], present) == 0)
            index = count;
    session_record(&explorer->session);
    Error error;
    for (int tries = 0; tries < count; tries++) {
        index = !explorer->shifted ? (index + 1) % count : index > 0 ? index - 1 : count - 1;
        if (session_set(&explorer->session, name, words[index], &error)) {
            notify(explorer, NOTICE_ASIDE, "%s: %s", name, words[index]);
            return;
        }
    }
}

static void next_palette(Explorer *explorer)
{
    step_through(explorer, "palette", palette_names, coloring_palette(&explorer->session.scene));
}

static void next_method(Explorer *explorer)
{
    char *present = scene_get(&explorer->session.scene, "method");
    step_through(explorer, "method", option_named("method")->choices, present);
    free(present);
}

static void toggle_orbit(Explorer *explorer)
{
    explorer->orbit = !explorer->orbit;
}

static void toggle_inset(Explorer *explorer)
{
    explorer->inset.wanted = !explorer->inset.wanted;
}

static void switch_backend(Explorer *explorer)
{
    const Side other = !explorer->stage.side;
    stage_choose(explorer, other);
    if (explorer->stage.side == other)
        notify(explorer, NOTICE_ASIDE, "Drawing on the %s", stage_name(explorer, other));
}

static void toggle_split(Explorer *explorer)
{
    stage_split(explorer, !explorer->stage.split);
}

static void toggle_highlight(Explorer *explorer)
{
    explorer->stage.highlight = !explorer->stage.highlight || !explorer->stage.split;
    stage_split(explorer, true);
}

static void export_shown(Explorer *explorer)
{
    if (explorer->session.playing)
        export_film(explorer);
    else
        export_picture(explorer);
}

static void toggle_controls(Explorer *explorer)
{
    explorer->controls = !explorer->controls;
    explorer->help = false;
    explorer->notice.until = 0;
}

static void toggle_help(Explorer *explorer)
{
    explorer->help = !explorer->help;
}

static void toggle_fullscreen(Explorer *explorer)
{
    screen_set_fullscreen(&explorer->screen, !screen_is_fullscreen(&explorer->screen));
}

static void escape(Explorer *explorer)
{
    Pointer *pointer = &explorer->pointer;
    bool stopped = explorer->help || pointer->drawing || pointer->gesture != GESTURE_NONE;
    explorer->help = pointer->drawing = false;
    pointer->gesture = GESTURE_NONE;
    for (int i = 0; i < explorer->task_count; i++)
        if (explorer->tasks[i]->kind == TASK_LOCATE)
            explorer->tasks[i]->control.cancelled = stopped = true;
    if (!stopped)
        screen_set_fullscreen(&explorer->screen, false);
}

static const Shortcut SHORTCUTS[] = {
    {.meaning = "Move"},
    {"Wheel", "zoom about the cursor; with Ctrl, tenfold", 0, false, NULL},
    {"Drag, arrows", "pan", 0, false, NULL},
    {"Right drag", "zoom to a box", 0, false, NULL},
    {"+  -", "zoom", 0, false, NULL},
    {"PgUp  PgDn", "zoom tenfold", 0, false, NULL},
    {"R  Shift+R", "rotate", 0, false, NULL},
    {"Home", "the whole fractal", GLFW_KEY_HOME, false, go_home},
    {"L", "the nearest miniature set", GLFW_KEY_L, false, locate_nearest},
    {"Ctrl+Z", "undo", GLFW_KEY_Z, true, undo},
    {"Ctrl+Y", "redo", GLFW_KEY_Y, true, redo},
    {.meaning = "Explore"},
    {"1  2  3", "Mandelbrot, Julia, Newton", 0, false, NULL},
    {"4  5", "Sierpinski, random walk", 0, false, NULL},
    {"J", "the Julia set under the cursor, and back", GLFW_KEY_J, false, jump},
    {"Space", "play or pause", GLFW_KEY_SPACE, false, toggle_play},
    {"Shift+drag", "draw a path for c", 0, false, NULL},
    {"O", "the orbit of the point under the cursor", GLFW_KEY_O, false, toggle_orbit},
    {"M", "the next method", GLFW_KEY_M, false, next_method},
    {.meaning = "Look"},
    {"P", "the next palette", GLFW_KEY_P, false, next_palette},
    {"C", "cycle the colors", GLFW_KEY_C, false, toggle_cycle},
    {"I", "show or hide the inset", GLFW_KEY_I, false, toggle_inset},
    {"Tab", "show or hide all controls", GLFW_KEY_TAB, false, toggle_controls},
    {"F11", "fullscreen", GLFW_KEY_F11, false, toggle_fullscreen},
    {"Esc", "cancel, or leave fullscreen", GLFW_KEY_ESCAPE, false, escape},
    {"F1", "this list", GLFW_KEY_F1, false, toggle_help},
    {.meaning = "Compare"},
    {"B", "the other back end", GLFW_KEY_B, false, switch_backend},
    {"V", "cpu beside gpu", GLFW_KEY_V, false, toggle_split},
    {"D", "light up pixels that differ", GLFW_KEY_D, false, toggle_highlight},
    {.meaning = "Keep"},
    {"S", "save a PNG, with its scene", GLFW_KEY_S, false, save_picture},
    {"E", "export a picture, or what is playing", GLFW_KEY_E, false, export_shown},
    {"Ctrl+C", "copy the scene as text", GLFW_KEY_C, true, copy_scene},
    {"Ctrl+V", "paste a scene", GLFW_KEY_V, true, paste_scene},
    {"Ctrl+D", "add a bookmark", GLFW_KEY_D, true, add_bookmark},
    {"Q", "quit", GLFW_KEY_Q, false, ask_to_quit},
};

const Shortcut *shortcut_at(int index)
{
    return index < COUNT_OF(SHORTCUTS) ? &SHORTCUTS[index] : NULL;
}

/* What one press of a key does to the view. Pans are in heights of the window. */
typedef struct Steering {
    int key;
    double right, down, decades, degrees;
} Steering;

static const Steering STEERINGS[HELD_KEYS] = {
    {GLFW_KEY_LEFT, .right = 0.125},    {GLFW_KEY_RIGHT, .right = -0.125},
    {GLFW_KEY_UP, .down = 0.125},       {GLFW_KEY_DOWN, .down = -0.125},
    {GLFW_KEY_EQUAL, .decades = 0.125}, {GLFW_KEY_MINUS, .decades = -0.125},
    {GLFW_KEY_PAGE_UP, .decades = 1},   {GLFW_KEY_PAGE_DOWN, .decades = -1},
    {GLFW_KEY_R, .degrees = 7.5},
};

static void steer(Explorer *explorer, const Steering *steering, double presses)
{
    Session *session = &explorer->session;
    session_steer(session);
    const Scene *scene = &session->scene;
    const double reach = presses * scene->height;
    glide_pan(&session->glide, steering->right * reach, steering->down * reach);
    if (steering->decades != 0)
        glide_zoom(&session->glide, scene, steering->decades * presses,
                   (Point){scene->width / 2.0, scene->height / 2.0});
    if (steering->degrees != 0)
        glide_turn(&session->glide, scene,
                   steering->degrees * (explorer->shifted ? -presses : presses));
}

void keys_hold(Explorer *explorer)
{
    for (int i = 0; i < HELD_KEYS; i++) {
        if (explorer->held_since[i] == 0)
            continue;
        explorer_due(explorer, explorer->now);
        /* Events that are waiting their turn may hold its release. */
        if (explorer->now - explorer->held_since[i] > HOLD_SECONDS &&
            explorer->screen.event_count == 0)
            steer(explorer, &STEERINGS[i],
                  ceil(fmin(explorer->elapsed, 0.1) * HOLD_RATE * 64) / 64);
    }
}

void keys_handle(Explorer *explorer, const Event *event)
{
    explorer->shifted = event->shift;
    if (event->repeated)
        return;
    for (int i = 0; i < HELD_KEYS; i++) {
        if (STEERINGS[i].key != event->code)
            continue;
        explorer->held_since[i] = event->down ? explorer->now : 0;
        if (event->down)
            steer(explorer, &STEERINGS[i], 1);
    }
    if (!event->down)
        return;
    Error error;
    if (event->code >= GLFW_KEY_1 && event->code <= GLFW_KEY_1 + FRACTAL_WALK)
        report(explorer, session_choose(&explorer->session, event->code - GLFW_KEY_1, &error),
               &error);
    for (const Shortcut *shortcut = SHORTCUTS; shortcut < SHORTCUTS + COUNT_OF(SHORTCUTS);
         shortcut++)
        if (shortcut->act && shortcut->key == event->code && shortcut->control == event->control)
            shortcut->act(explorer);
}
